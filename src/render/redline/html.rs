//! Marks in HTML: `ins` and `del` around text alone, so that they always nest well.

use super::{Notation, Survey, named_block};
use crate::render::escape;
use crate::render::ink::Ink;
use crate::span::{Pair, Side, Span, is_blank};
use crate::tree::{Kind, NodeId, Property, Tree, excerpt};

/// Elements in which a browser would show a mark as text, or not at all.
const TAKE_NO_MARKS: [&str; 4] = ["title", "textarea", "option", "noscript"];

const STYLE: &str = "<style>ins.redleaf{background:#d4f4dd;color:#0b4d1e}del.redleaf{background:#fde0dd;color:#8a1c12}\
mark.redleaf{background:#dde8fd;color:inherit}a.redleaf{font:italic small sans-serif;color:#1a4fa3}</style>";

pub struct Html;

impl Notation for Html {
    fn is_open(&self, tree: &Tree, node: NodeId) -> bool {
        let name = tree.name(node);
        match tree[node].kind {
            _ if tree.has(node, Property::Hidden) => false,
            Kind::Tag | Kind::Attribute | Kind::Group => false,
            Kind::Document | Kind::Section if name.is_empty() => true,
            // Any other node without a name is not an element, but something like a declaration.
            _ => !name.is_empty() && !TAKE_NO_MARKS.contains(&name),
        }
    }

    fn is_text(&self, tree: &Tree, leaf: NodeId) -> bool {
        matches!(tree[leaf].kind, Kind::Prose | Kind::Value | Kind::Verbatim)
    }

    fn wrap(&self, ink: Ink) -> [&'static str; 2] {
        match ink {
            Ink::Inserted => ["<ins class=\"redleaf\">", "</ins>"],
            Ink::Deleted => ["<del class=\"redleaf\">", "</del>"],
            Ink::Moved => ["<mark class=\"redleaf\">", "</mark>"],
        }
    }

    fn wrap_whole(&self, _: &Tree, _: NodeId) -> Option<[&'static str; 2]> {
        None
    }

    /// Quotes the running text of a span. If it has none, its attribute values and the like are
    /// quoted instead.
    fn quote(&self, tree: &Tree, span: Span) -> String {
        let mut running = String::new();
        let mut all = String::new();
        for leaf in tree.leaves_in(span) {
            if tree[leaf].kind == Kind::Markup || tree.is_commented(leaf) {
                continue;
            }
            let text = tree[leaf].span.clip(span).of(tree.text());
            if tree
                .ancestors(leaf)
                .skip(1)
                .all(|id| self.is_open(tree, id))
            {
                let html = escape::html_with_references(text);
                running += &html;
                all += &html;
            } else {
                all += &escape::html(text);
            }
        }
        let has_none = running.bytes().all(is_blank);
        excerpt(if has_none { &all } else { &running }, usize::MAX)
    }

    fn label(&self, text: &str, number: usize, end: Side) -> String {
        let names = Pair::new("from", "to");
        format!(
            "<a class=\"redleaf\" id=\"redleaf-{}-{number}\" href=\"#redleaf-{}-{number}\">[{}]</a>",
            names[end],
            names[end.other()],
            escape::html(text)
        )
    }

    fn block(&self, kind: Kind, parts: &[String]) -> String {
        match kind {
            Kind::Row => format!("<tr><td>{}</td></tr>", parts.join("</td><td>")),
            Kind::Heading => format!("<div><b>{}</b></div>", parts.concat()),
            Kind::Item => format!("<li>{}</li>", parts.concat()),
            _ => format!("<div>{}</div>", parts.concat()),
        }
    }

    fn survey(&self, tree: &Tree) -> Survey {
        let body = named_block(tree, "body").or_else(|| named_block(tree, "html"));
        let body = body.map_or(tree.whole(), |(_, content)| content);
        let style_at = named_block(tree, "head").map_or(body.end(), |(_, content)| content.end());
        Survey {
            definitions: vec![(style_at, STYLE.to_owned())],
            body,
            also_shown: Vec::new(),
        }
    }
}
