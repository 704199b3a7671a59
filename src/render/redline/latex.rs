//! Marks in LaTeX. Old text is quoted, never executed, so that nothing deleted can break the build.

use foldhash::HashSet;

use super::{Frame, Ink, Notation};
use crate::span::{Side, Span};
use crate::tree::{Kind, NodeId, Tree, excerpt, tokens};

const PACKAGES: &str = r"\makeatletter
\@ifpackageloaded{xcolor}{}{\@ifpackageloaded{color}{}{\RequirePackage{color}}}
\@ifpackageloaded{ulem}{}{\IfFileExists{ulem.sty}{\RequirePackage[normalem]{ulem}}{}}
\makeatother
";

/// They also work without the packages, as in a chapter that another file includes, and in math mode.
const DEFINITIONS: &str = r"\protected\def\RLink#1{\ifdefined\color\color[rgb]{#1}\fi}
\protected\def\RLline#1#2{\ifmmode#2\else\ifdefined#1#1{#2}\else#2\fi\fi}
\protected\def\RLadd#1{\ifmmode\else\leavevmode\fi{\RLink{0,0.3,0.8}\RLline\uline{#1}}}
\protected\def\RLdel#1{\ifmmode\else\leavevmode\fi{\RLink{0.8,0.1,0.1}\ifmmode\mbox{#1}\else\RLline\sout{#1}\fi}}
\protected\def\RLmove#1{\ifmmode\else\leavevmode\fi{\RLink{0,0.45,0.2}#1}}
\protected\def\RLnote#1{\leavevmode{\RLink{0,0.45,0.2}\textsf{\footnotesize[#1]}}}
\protected\def\RLbegin{\ifmmode\else\leavevmode\fi\begingroup\RLink{0,0.3,0.8}}
\protected\def\RLend{\endgroup}
";

const BOOKMARKS: &str = r"\AtBeginDocument{\ifdefined\pdfstringdefDisableCommands\pdfstringdefDisableCommands{%
\def\RLadd#1{#1}\def\RLmove#1{#1}\def\RLdel#1{}\def\RLnote#1{}\def\RLbegin{}\def\RLend{}}\fi}
";

/// Math commands that LaTeX itself defines.
const KERNEL_MATH: &str = r"\frac \sqrt \sum \prod \int \lim \sin \cos \tan \log \ln \exp \min \max \left \right \cdot \times
\leq \geq \neq \pm \infty \in \to \ldots \cdots \mathrm \mathbf \mathcal \alpha \beta \gamma \delta \epsilon \theta
\lambda \mu \pi \rho \sigma \tau \phi \omega";

/// What only works in the display that it was written in.
const DISPLAY_ONLY: [&str; 8] = [
    "\\tag",
    "intertext",
    "\\qedhere",
    "{split}",
    "\\shove",
    "\\displaybreak",
    "eqno",
    "\\omit",
];

pub struct Latex<'t> {
    /// The commands that the new version uses, and so defines.
    known: HashSet<&'t str>,
    has_amsmath: bool,
}

impl<'t> Latex<'t> {
    pub fn new(new: &'t Tree) -> Latex<'t> {
        let live = || {
            new.leaves_in(new.whole())
                .filter(|&leaf| new[leaf].kind != Kind::Verbatim && !new.is_commented(leaf))
        };
        let used = live()
            .flat_map(|leaf| tokens::tokens(new.text(), new[leaf].span))
            .map(|token| token.of(new.text()));
        Latex {
            known: used
                .filter(|token| token.starts_with('\\'))
                .chain(KERNEL_MATH.split_whitespace())
                .collect(),
            has_amsmath: live().any(|leaf| new.text_of(leaf).starts_with("\\begin{align")),
        }
    }

    /// An old formula typeset in a box, without its number and label, if that is sure to work.
    fn boxed(&self, old: &Tree, formula: NodeId) -> Option<String> {
        let (source, value) = (
            old.text_of(formula),
            old.children(formula)
                .find(|&id| old[id].kind == Kind::Value)?,
        );
        let mut math: String = old
            .text_of(value)
            .replace("\\nonumber", "")
            .replace("\\notag", "");
        while let Some(start) = math.find("\\label{") {
            math.replace_range(start..=start + math[start..].find('}')?, "");
        }
        let is_known = |token: Span| {
            !token.of(&math).starts_with('\\')
                || self.known.contains(token.of(&math))
                || !token.of(&math).ends_with(char::is_alphabetic)
        };
        let works: bool = !source.contains(['%', '#'])
            && !source.starts_with("\\begin{alignat")
            && !math.contains("\\begin")
            && !DISPLAY_ONLY.iter().any(|name| math.contains(name))
            && tokens::tokens(&math, Span::new(0, math.len())).all(is_known);
        match math.contains('&') || math.contains("\\\\") {
            _ if !works => None,
            true => self
                .has_amsmath
                .then(|| format!("\\mbox{{$\\begin{{aligned}}{{}}{math}\\end{{aligned}}$}}")),
            false => Some(format!("\\mbox{{${math} $}}")),
        }
    }
}

impl Notation for Latex<'_> {
    fn is_open(&self, tree: &Tree, node: NodeId) -> bool {
        match tree[node].kind {
            Kind::Code | Kind::Literal | Kind::Formula | Kind::Comment | Kind::Link => false,
            // A group that is nobody's argument only scopes a declaration.
            Kind::Group => {
                tree.text_of(node).starts_with('{')
                    && tree.text()[..tree[node].span.start()].ends_with([' ', '\n'])
                    && !follows_command(tree, node)
            }
            _ => true,
        }
    }

    fn is_text(&self, tree: &Tree, leaf: NodeId) -> bool {
        // These signs show an environment that aligns or holds math. A command may take what touches it as its argument.
        let touches_command: bool =
            follows_command(tree, leaf) && tree.text_of(leaf).starts_with(['=', '*', '<', '[']);
        tree[leaf].kind == Kind::Prose
            && !tree.text_of(leaf).contains(['&', '#', '^', '_'])
            && !touches_command
    }

    fn wrap(&self, ink: Ink) -> [&'static str; 2] {
        match ink {
            Ink::Inserted => ["\\RLadd{", "}"],
            Ink::Deleted => ["\\RLdel{", "}"],
            Ink::Moved => ["\\RLmove{", "}"],
        }
    }

    fn wrap_whole(&self, tree: &Tree, node: NodeId) -> Option<[&'static str; 2]> {
        let prints: bool = [
            "\\cite",
            "\\ref",
            "\\eqref",
            "\\cref",
            "\\Cref",
            "\\autoref",
            "\\pageref",
            "\\url",
            "\\verb",
        ]
        .iter()
        .any(|name| tree.text_of(node).starts_with(name));
        (tree[node].kind == Kind::Formula || prints).then_some(["\\RLbegin{}", "\\RLend{}"])
    }

    fn quote(&self, old: &Tree, span: Span) -> String {
        let (mut out, mut at): (String, usize) = (String::new(), span.start());
        for leaf in old.leaves_in(span).filter(|&leaf| !old.is_commented(leaf)) {
            let (parent, piece) = (&old[old[leaf].parent], old[leaf].span.clip(span));
            let (text, source) = (piece.of(old.text()), parent.span.of(old.text()));
            let is_whole_formula: bool = parent.kind == Kind::Formula && span.contains(parent.span);
            if piece.start() < at {
            } else if is_whole_formula
                && piece.start() == parent.span.start()
                && let Some(math) = self.boxed(old, old[leaf].parent)
            {
                out += &math;
                at = parent.span.end();
            } else if old[leaf].kind == Kind::Value && source.starts_with("\\cite") {
                out += &format!("[{}]", escaped(text, false));
            } else if old[leaf].kind != Kind::Markup {
                out += &escaped(text, old[leaf].kind == Kind::Prose);
            } else if ["\\%", "\\&", "\\$", "\\#", "\\_"].contains(&text) {
                out += text;
            } else if parent.kind == Kind::Group && source.starts_with('{')
                || !parent.paired
                    && text.starts_with('\\')
                    && !source.starts_with("\\item")
                    && text != "\\\\"
            {
                out += &escaped(text, false);
            } else if parent.kind.is_block() {
                out.push(' ');
            }
        }
        excerpt(&out, usize::MAX)
    }

    fn label(&self, text: &str, _: usize, _: Side) -> String {
        format!(
            "\\RLnote{{{}}}",
            escaped(
                &text
                    .replace('…', "...")
                    .replacen('"', "``", 1)
                    .replace('"', "''"),
                false
            )
        )
    }

    fn block(&self, kind: Kind, parts: &[String]) -> String {
        match kind {
            Kind::Row => format!("{} \\\\\n", parts.join(" & ")),
            Kind::Heading => format!(
                "\\par\\medskip\\noindent\\textbf{{{}}}\\par\n",
                parts.concat()
            ),
            Kind::Item => format!("\\item[] {}\n", parts.concat()),
            _ => format!("\\par {}\\par\n", parts.concat()),
        }
    }

    fn frame(&self, tree: &Tree) -> Frame {
        let Some(document) = tree
            .ids()
            .find(|&id| tree.name(id) == "document" && tree[id].kind == Kind::Block)
        else {
            return Frame {
                definitions: vec![(0, DEFINITIONS.to_owned())],
                body: tree.whole(),
                also_shown: Vec::new(),
            };
        };
        let (span, closer) = (
            tree[document].span,
            if tree[document].paired {
                "\\end{document}".len()
            } else {
                0
            },
        );
        let preamble = || tree.ids().take_while(|&id| id < document);
        // Editors and TeX itself read settings from the comments that open a file.
        let first: Option<NodeId> =
            preamble().find(|&id| tree[id].kind == Kind::Markup && !tree.is_commented(id));
        let titles = preamble().filter(|&id| ["title", "author"].contains(&tree.name(id)));
        Frame {
            definitions: vec![
                (
                    first.map_or(span.start(), |id| tree[id].span.start()),
                    DEFINITIONS.to_owned(),
                ),
                (span.start(), [PACKAGES, BOOKMARKS].concat()),
            ],
            body: Span::new(tree[document.next()].span.end(), span.end() - closer),
            also_shown: titles.take(16).map(|id| tree[id].span).collect(),
        }
    }
}

/// Whether the last thing before a node is a command or a group, which may take it as an argument.
fn follows_command(tree: &Tree, node: NodeId) -> bool {
    let before: usize = tree.gap_at(tree[node].span.start()).start();
    before > 0
        && tree[tree.leaf_at(before - 1)].kind == Kind::Markup
        && !tree.text()[..before].ends_with('$')
}

/// Text that prints as itself. In prose, a tie stays a tie.
fn escaped(text: &str, prose: bool) -> String {
    let escape = |c: char| match c {
        '\\' => "\\textbackslash{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '~' if !prose => "\\textasciitilde{}".to_owned(),
        '|' => "\\textbar{}".to_owned(),
        '<' => "\\textless{}".to_owned(),
        '>' => "\\textgreater{}".to_owned(),
        '{' | '}' | '$' | '&' | '#' | '_' | '%' => format!("\\{c}"),
        _ => c.to_string(),
    };
    text.chars().map(escape).collect()
}
