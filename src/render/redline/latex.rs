//! Marks in LaTeX. Old text is quoted, never executed, so that nothing deleted can break the build.

use super::{Ink, Notation};
use crate::span::{Side, Span};
use crate::tree::{Kind, NodeId, Tree, excerpt, label, tokens};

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

pub struct Latex;

impl Notation for Latex {
    fn is_open(&self, tree: &Tree<'_>, node: NodeId) -> bool {
        match tree[node].kind {
            Kind::Code | Kind::Literal | Kind::Formula | Kind::Comment | Kind::Link => false,
            // A group that is nobody's argument only scopes a declaration.
            Kind::Group => {
                tree.text_of(node).starts_with('{')
                    && tree.text[..tree[node].span.start()].ends_with([' ', '\n'])
                    && !follows_command(tree, node)
            }
            _ => true,
        }
    }

    fn is_text(&self, tree: &Tree<'_>, leaf: NodeId) -> bool {
        // These signs show an environment that aligns or holds math. A command may take what touches it as its argument.
        let touches_command: bool = follows_command(tree, leaf) && tree.text_of(leaf).starts_with(['=', '*', '<', '[']);
        tree[leaf].kind == Kind::Prose && !tree.text_of(leaf).contains(['&', '#', '^', '_']) && !touches_command
    }

    fn wrap(&self, ink: Ink) -> [&'static str; 2] {
        match ink {
            Ink::Inserted => ["\\RLadd{", "}"],
            Ink::Deleted => ["\\RLdel{", "}"],
            Ink::Moved => ["\\RLmove{", "}"],
        }
    }

    fn wrap_whole(&self, tree: &Tree<'_>, node: NodeId) -> Option<[&'static str; 2]> {
        let prints: bool =
            ["\\cite", "\\ref", "\\eqref", "\\cref", "\\Cref", "\\autoref", "\\pageref", "\\url", "\\verb"]
                .iter()
                .any(|name| tree.text_of(node).starts_with(name));
        (tree[node].kind == Kind::Formula || prints).then_some(["\\RLbegin{}", "\\RLend{}"])
    }

    fn quote(&self, old: &Tree<'_>, span: Span, new: &Tree<'_>) -> String {
        let (mut out, mut at): (String, usize) = (String::new(), span.start());
        for leaf in old.leaves_in(span).filter(|&leaf| !old.is_commented(leaf)) {
            let (parent, piece) = (&old[old[leaf].parent], old[leaf].span.clip(span));
            let source: &str = parent.span.of(old.text);
            // Inline math is typeset if the new version still uses, and so defines, all its commands.
            let is_known = |token: Span| !token.of(old.text).starts_with('\\') || new.text.contains(token.of(old.text));
            let inline: bool = parent.kind == Kind::Formula
                && span.contains(parent.span)
                && source.starts_with('$')
                && !source.starts_with("$$")
                && !source.contains(['%', '#']);
            if piece.start() < at {
            } else if inline && !source.contains("\\label") && tokens::tokens(old.text, parent.span).all(is_known) {
                out += &format!("\\mbox{{{source}}}");
                at = parent.span.end();
            } else if old[leaf].kind != Kind::Markup
                || !parent.paired
                    && old.text_of(leaf).starts_with('\\')
                    && !parent.span.of(old.text).starts_with("\\item")
                    && old.text_of(leaf) != "\\\\"
            {
                out += &escaped(piece.of(old.text), old[leaf].kind == Kind::Prose);
            } else if parent.kind.is_block() {
                out.push(' ');
            }
        }
        excerpt(&out, usize::MAX)
    }

    fn label(&self, text: &str, _: usize, _: Side) -> String {
        format!("\\RLnote{{{}}}", escaped(&text.replace('…', "...").replacen('"', "``", 1).replace('"', "''"), false))
    }

    fn block(&self, kind: Kind, parts: &[String]) -> String {
        match kind {
            Kind::Row => format!("{} \\\\\n", parts.join(" & ")),
            Kind::Item => format!("\\item[] {}\n", parts.concat()),
            _ => format!("\\par {}\\par\n", parts.concat()),
        }
    }

    fn frame(&self, tree: &Tree<'_>) -> (usize, String, Span) {
        let Some(document) = tree.ids().find(|&id| tree[id].label == label("document") && tree[id].kind == Kind::Block)
        else {
            return (0, DEFINITIONS.to_owned(), tree.whole());
        };
        let (span, closer) = (tree[document].span, if tree[document].paired { "\\end{document}".len() } else { 0 });
        (
            span.start(),
            [PACKAGES, DEFINITIONS, BOOKMARKS].concat(),
            Span::new(tree[document.next()].span.end(), span.end() - closer),
        )
    }
}

/// Whether the last thing before a node is a command or a group, which may take it as an argument.
fn follows_command(tree: &Tree<'_>, node: NodeId) -> bool {
    let before: usize = tree.gap_at(tree[node].span.start()).start();
    before > 0 && tree[tree.leaf_at(before - 1)].kind == Kind::Markup && !tree.text[..before].ends_with('$')
}

/// Text that prints as itself. In prose, a tie stays a tie.
fn escaped(text: &str, prose: bool) -> String {
    let escape = |c: char| match c {
        '\\' => "\\textbackslash{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '~' if !prose => "\\textasciitilde{}".to_owned(),
        '<' => "\\textless{}".to_owned(),
        '>' => "\\textgreater{}".to_owned(),
        '{' | '}' | '$' | '&' | '#' | '_' | '%' => format!("\\{c}"),
        _ => c.to_string(),
    };
    text.chars().map(escape).collect()
}
