//! Marks in LaTeX. Old text is quoted, never executed, so that nothing deleted can break the build.

use foldhash::HashSet;

use super::{Notation, Survey, named_block};
use crate::render::ink::Ink;
use crate::span::{Side, Span};
use crate::tree::{Kind, NodeId, Property, Tree, excerpt, tokens};

/// Loads the packages for colour and for striking out, unless the document has them already.
const PACKAGES: &str = r"\makeatletter
\@ifpackageloaded{xcolor}{}{\@ifpackageloaded{color}{}{\RequirePackage{color}}}
\@ifpackageloaded{ulem}{}{\IfFileExists{ulem.sty}{\RequirePackage[normalem]{ulem}}{}}
\makeatother
";

/// The marks. They also work without the packages, as in a chapter that another file includes, and
/// in math mode.
const DEFINITIONS: &str = r"\protected\def\RLink#1{\ifdefined\color\color[rgb]{#1}\fi}
\protected\def\RLline#1#2{\ifmmode#2\else\ifdefined#1#1{#2}\else#2\fi\fi}
\protected\def\RLadd#1{\ifmmode\else\leavevmode\fi{\RLink{0,0.3,0.8}\RLline\uline{#1}}}
\protected\def\RLdel#1{\ifmmode\else\leavevmode\fi{\RLink{0.8,0.1,0.1}\ifmmode\mbox{#1}\else\RLline\sout{#1}\fi}}
\protected\def\RLmove#1{\ifmmode\else\leavevmode\fi{\RLink{0,0.45,0.2}#1}}
\protected\def\RLnote#1{\leavevmode{\RLink{0,0.45,0.2}\textsf{\footnotesize[#1]}}}
\protected\def\RLbegin{\ifmmode\else\leavevmode\fi\begingroup\RLink{0,0.3,0.8}}
\protected\def\RLend{\endgroup}
";

/// Keeps the marks in a heading out of the bookmarks that hyperref makes.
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

/// Commands that print something in running text, besides those for citations.
const PRINTING_COMMANDS: [&str; 8] = [
    "ref", "eqref", "cref", "Cref", "autoref", "pageref", "url", "verb",
];

/// Signs that the source escapes, and that print as themselves.
const ESCAPED_SIGNS: [&str; 5] = ["\\%", "\\&", "\\$", "\\#", "\\_"];

/// At most this many titles and authors of a preamble can be marked, because every leaf is checked
/// against each.
const MAX_TITLES: usize = 16;

pub struct Latex<'t> {
    /// The commands that the new version uses, and so defines.
    known: HashSet<&'t str>,
    has_amsmath: bool,
}

impl<'t> Latex<'t> {
    pub fn new(new: &'t Tree) -> Latex<'t> {
        let known = new
            .leaves_in(new.whole())
            .filter(|&leaf| new[leaf].kind != Kind::Verbatim && !new.is_commented(leaf))
            .flat_map(|leaf| tokens::tokens(new.text(), new[leaf].span))
            .map(|token| token.of(new.text()))
            .filter(|token| token.starts_with('\\'))
            .chain(KERNEL_MATH.split_whitespace())
            .collect();
        // A chapter has no preamble to tell, but only amsmath defines these environments.
        let has_amsmath = new
            .ids()
            .any(|id| new[id].kind == Kind::Formula && new.name(id).starts_with("align"));
        Latex { known, has_amsmath }
    }

    /// An old formula typeset in a box, without its number and label, if that is sure to work.
    fn boxed(&self, old: &Tree, formula: NodeId) -> Option<String> {
        // A comment would swallow the end of the box, `#` belongs in a definition, and `alignat`
        // takes an argument.
        if old.text_of(formula).contains(['%', '#']) || old.name(formula).starts_with("alignat") {
            return None;
        }
        let value = old
            .children(formula)
            .find(|&id| old[id].kind == Kind::Value)?;
        let math = without_numbering(old.text_of(value))?;
        if !self.works_in_a_box(&math) {
            return None;
        }
        let is_aligned = math.contains('&') || math.contains("\\\\");
        if !is_aligned {
            Some(format!("\\mbox{{${math} $}}"))
        } else if self.has_amsmath {
            Some(format!(
                "\\mbox{{$\\begin{{aligned}}{{}}{math}\\end{{aligned}}$}}"
            ))
        } else {
            None
        }
    }

    /// Whether math needs no display, and no command that the new version may lack.
    fn works_in_a_box(&self, math: &str) -> bool {
        let needs_display =
            math.contains("\\begin") || DISPLAY_ONLY.iter().any(|name| math.contains(name));
        let mut commands = tokens::tokens(math, Span::new(0, math.len()))
            .map(|token| token.of(math))
            .filter(|token| token.starts_with('\\') && token.ends_with(char::is_alphabetic));
        !needs_display && commands.all(|command| self.known.contains(command))
    }
}

impl Notation for Latex<'_> {
    fn is_open(&self, tree: &Tree, node: NodeId) -> bool {
        match tree[node].kind {
            Kind::Code | Kind::Literal | Kind::Formula | Kind::Comment | Kind::Link => false,
            // An unknown command may do anything with its argument.
            Kind::Group => tree.has(node, Property::Scope),
            _ => true,
        }
    }

    fn is_text(&self, tree: &Tree, leaf: NodeId) -> bool {
        let text = tree.text_of(leaf);
        // These signs belong to an alignment or to math, and would fail inside a mark.
        let has_special_signs = text.contains(['&', '#', '^', '_']);
        // A mark would cut this text off from a command that may be looking for it.
        let may_be_argument = text.starts_with(['=', '*', '<', '[']) && follows_command(tree, leaf);
        tree[leaf].kind == Kind::Prose && !has_special_signs && !may_be_argument
    }

    fn wrap(&self, ink: Ink) -> [&'static str; 2] {
        match ink {
            Ink::Inserted => ["\\RLadd{", "}"],
            Ink::Deleted => ["\\RLdel{", "}"],
            Ink::Moved => ["\\RLmove{", "}"],
        }
    }

    fn wrap_whole(&self, tree: &Tree, node: NodeId) -> Option<[&'static str; 2]> {
        let can_be_coloured = match tree[node].kind {
            Kind::Formula => true,
            Kind::Link | Kind::Literal => {
                is_citation(tree, node) || PRINTING_COMMANDS.contains(&tree.name(node))
            }
            _ => false,
        };
        can_be_coloured.then_some(["\\RLbegin{}", "\\RLend{}"])
    }

    fn quote(&self, tree: &Tree, span: Span) -> String {
        let mut out = String::new();
        let mut formula_end = span.start();
        for leaf in tree.leaves_in(span) {
            let part = tree[leaf].span.clip(span);
            if part.start() < formula_end || tree.is_commented(leaf) {
                continue;
            }
            let parent = tree[leaf].parent;
            let opens_whole_formula = tree[parent].kind == Kind::Formula
                && span.contains(tree[parent].span)
                && part.start() == tree[parent].span.start();
            if opens_whole_formula && let Some(math) = self.boxed(tree, parent) {
                out += &math;
                formula_end = tree[parent].span.end();
            } else {
                out += &quote_leaf(tree, leaf, part.of(tree.text()));
            }
        }
        excerpt(&out, usize::MAX)
    }

    fn label(&self, text: &str, _: usize, _: Side) -> String {
        let typeset = text
            .replace('…', "...")
            .replacen('"', "``", 1)
            .replace('"', "''");
        format!("\\RLnote{{{}}}", escaped(&typeset))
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

    fn survey(&self, tree: &Tree) -> Survey {
        let Some((document, body)) = named_block(tree, "document") else {
            return Survey {
                definitions: vec![(0, DEFINITIONS.to_owned())],
                body: tree.whole(),
                also_shown: Vec::new(),
            };
        };
        let preamble: Vec<NodeId> = tree.ids().take_while(|&id| id < document).collect();
        // Editors and TeX itself read settings from the comments that open a file, so those stay
        // first.
        let first_command = preamble
            .iter()
            .copied()
            .find(|&id| tree[id].kind == Kind::Markup && !tree.is_commented(id))
            .unwrap_or(document);
        let titles = preamble
            .iter()
            .filter(|&&id| matches!(tree.name(id), "title" | "author"));
        Survey {
            definitions: vec![
                (tree[first_command].span.start(), DEFINITIONS.to_owned()),
                (tree[document].span.start(), [PACKAGES, BOOKMARKS].concat()),
            ],
            body,
            also_shown: titles.take(MAX_TITLES).map(|&id| tree[id].span).collect(),
        }
    }
}

/// Math without its labels and the commands about its number, or `None` if a label has no end.
fn without_numbering(math: &str) -> Option<String> {
    let mut math = math.replace("\\nonumber", "").replace("\\notag", "");
    while let Some(start) = math.find("\\label{") {
        let close = start + math[start..].find('}')?;
        math.replace_range(start..=close, "");
    }
    Some(math)
}

/// What is printed for `text`, which is all or part of a leaf.
fn quote_leaf(tree: &Tree, leaf: NodeId, text: &str) -> String {
    let parent = tree[leaf].parent;
    match tree[leaf].kind {
        Kind::Value if is_citation(tree, parent) => format!("[{}]", escaped(text)),
        // In prose, a tie stays a tie.
        Kind::Prose => text.split('~').map(escaped).collect::<Vec<_>>().join("~"),
        Kind::Markup if ESCAPED_SIGNS.contains(&text) => text.to_owned(),
        Kind::Markup if is_unknown_markup(tree, parent, text) => escaped(text),
        Kind::Markup if tree[parent].kind.is_block() => " ".to_owned(),
        Kind::Markup => String::new(),
        _ => escaped(text),
    }
}

/// Whether markup is a command that may print anything, or part of its arguments in braces. Its
/// source is shown.
fn is_unknown_markup(tree: &Tree, parent: NodeId, text: &str) -> bool {
    if tree[parent].kind == Kind::Group && tree.name(parent).is_empty() {
        return !matches!(text, "[" | "]");
    }
    let is_bullet = tree[parent].kind == Kind::Item && text == "\\item";
    !tree[parent].paired && text.starts_with('\\') && text != "\\\\" && !is_bullet
}

fn is_citation(tree: &Tree, node: NodeId) -> bool {
    tree[node].kind == Kind::Link && tree.name(node).starts_with("cite")
}

/// Whether the last thing before a node is a command or a group, which may take it as an argument.
fn follows_command(tree: &Tree, node: NodeId) -> bool {
    let before = tree.gap_at(tree[node].span.start()).start();
    before > 0
        && tree[tree.leaf_at(before - 1)].kind == Kind::Markup
        && !tree.text()[..before].ends_with('$')
}

/// Text that prints as itself.
fn escaped(text: &str) -> String {
    let mut out = String::new();
    for c in text.chars() {
        match c {
            '\\' => out += "\\textbackslash{}",
            '^' => out += "\\textasciicircum{}",
            '~' => out += "\\textasciitilde{}",
            '|' => out += "\\textbar{}",
            '<' => out += "\\textless{}",
            '>' => out += "\\textgreater{}",
            '{' | '}' | '$' | '&' | '#' | '_' | '%' => out.extend(['\\', c]),
            _ => out.push(c),
        }
    }
    out
}
