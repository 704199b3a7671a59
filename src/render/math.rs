//! Formulas as MathML, by `math-core`. One that it cannot read is shown as its TeX.

use math_core::{LatexToMathML, MathCoreConfig, MathDisplay};

use crate::limits::guarded;
use crate::reading::Formula;
use crate::render::escape;

/// A longer formula is shown as its TeX. A page of aligned equations has about half as much.
const LONGEST_BYTES: usize = 8 << 10;
/// The converter recurses at each of these signs, and has no limit of its own.
const NESTING_SIGNS: [char; 4] = ['\\', '{', '^', '_'];
/// A formula with more of them is converted on a stack of its own, with so much room for each.
const SHALLOW_SIGNS: usize = 16;
const STACK_BYTES_PER_SIGN: usize = 64 << 10;

/// How the converter starts a command that it does not know.
const UNKNOWN: &str = r#"<merror class="math-core-unknown-cmd"><mtext>\"#;

/// What the converter writes for a formula without labels.
const ELEMENTS: &str = "math menclose merror mfrac mi mmultiscripts mn mo mover mpadded mphantom \
    mprescripts mroot mrow mspace msqrt msub msubsup msup mtable mtd mtext mtr munder munderover b \
    code em i s span u";
const ATTRIBUTES: &str = "accent accentunder class depth display displaystyle form height largeop \
    linethickness lspace mathvariant maxsize minsize movablelimits notation rspace scriptlevel \
    stretchy style symmetric voffset width";

pub struct Math(Option<LatexToMathML>);

impl Math {
    pub fn new() -> Math {
        let config = MathCoreConfig {
            ignore_unknown_commands: true,
            ..MathCoreConfig::default()
        };
        Math(LatexToMathML::new(config).ok())
    }

    pub fn html(&self, formula: &Formula) -> String {
        self.converted(formula).unwrap_or_else(|| {
            let tex = escape::html(escape::lines(formula.tex.trim()).trim_end());
            let class = if formula.is_displayed {
                "tex displayed"
            } else {
                "tex"
            };
            format!("<code class=\"{class}\">{tex}</code>")
        })
    }

    /// Well-nested MathML without references to anything, if the formula can be read.
    pub fn converted(&self, formula: &Formula) -> Option<String> {
        if formula.tex.len() > LONGEST_BYTES {
            return None;
        }
        let signs = formula.tex.matches(NESTING_SIGNS).count();
        if signs <= SHALLOW_SIGNS {
            return self.convert(formula);
        }
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().stack_size(signs * STACK_BYTES_PER_SIGN);
            thread
                .spawn_scoped(scope, || self.convert(formula))
                .ok()?
                .join()
                .ok()?
        })
    }

    fn convert(&self, formula: &Formula) -> Option<String> {
        let display = if formula.is_displayed {
            MathDisplay::Block
        } else {
            MathDisplay::Inline
        };
        let converter = self.0.as_ref()?;
        let result = guarded(|| Ok(converter.convert_with_local_state(&formula.tex, display)));
        let mathml = result.ok()?.ok()?.mathml;
        // An unknown command is shown by its name, and the backslash would only look like a fault.
        is_plain_mathml(&mathml).then(|| mathml.replace(UNKNOWN, "<merror><mtext>"))
    }
}

/// Whether a text is well-nested MathML and nothing else. The converter escapes neither control
/// characters nor some arguments, such as that of `\operatorname`. A label would put a name of the
/// document's choosing among the page's own.
fn is_plain_mathml(mathml: &str) -> bool {
    let mut open = Vec::new();
    for part in mathml.split('<').skip(1) {
        let Some((tag, _)) = part.split_once('>') else {
            return false;
        };
        if let Some(name) = tag.strip_prefix('/') {
            if open.pop() != Some(name) {
                return false;
            }
            continue;
        }
        let (name, attributes) = tag.split_at(tag.find([' ', '/']).unwrap_or(tag.len()));
        let is_known = ELEMENTS.split(' ').any(|known| known == name);
        if !is_known || !are_plain_attributes(attributes.trim_end_matches('/')) {
            return false;
        }
        // A browser takes `<b/>` for a start tag, and only a MathML element for an empty one.
        if !(tag.ends_with('/') && name.starts_with('m')) {
            open.push(name);
        }
    }
    open.is_empty() && !mathml.contains(char::is_control)
}

fn are_plain_attributes(attributes: &str) -> bool {
    attributes.split('"').step_by(2).all(|before_value| {
        let name = before_value.trim_start_matches(' ').trim_end_matches('=');
        name.is_empty() || ATTRIBUTES.split(' ').any(|known| known == name)
    })
}
