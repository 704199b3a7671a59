//! Marks in HTML: `ins` and `del` around text alone, so that they always nest well.

use super::{Frame, Ink, Notation};
use crate::render::escape;
use crate::span::{Pair, Side, Span};
use crate::tree::{Kind, NodeId, Tree, excerpt};

/// Elements that take no child elements, or show no text.
const CLOSED: [&str; 7] = [
    "head", "title", "script", "style", "textarea", "option", "noscript",
];

const STYLE: &str = "<style>ins.redleaf{background:#d4f4dd;color:#0b4d1e}del.redleaf{background:#fde0dd;color:#8a1c12}\
mark.redleaf{background:#dde8fd;color:inherit}a.redleaf{font:italic small sans-serif;color:#1a4fa3}</style>";

pub struct Html;

impl Notation for Html {
    fn is_open(&self, tree: &Tree, node: NodeId) -> bool {
        !matches!(
            tree[node].kind,
            Kind::Tag | Kind::Attribute | Kind::Comment | Kind::Group
        ) && !CLOSED.iter().any(|name| *name == tree.name(node))
            && !tree.text_of(node).starts_with("<![")
            && (!tree.name(node).is_empty()
                || matches!(tree[node].kind, Kind::Document | Kind::Section))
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

    fn quote(&self, old: &Tree, span: Span) -> String {
        let shown = |&leaf: &NodeId| old[leaf].kind != Kind::Markup && !old.is_commented(leaf);
        let leaves: Vec<NodeId> = old.leaves_in(span).filter(shown).collect();
        let is_running =
            |&leaf: &NodeId| old.ancestors(leaf).skip(1).all(|id| self.is_open(old, id));
        let any_running: bool = leaves
            .iter()
            .any(|leaf| is_running(leaf) && !old[*leaf].span.clip(span).is_blank(old.text()));
        let text = |leaf: &NodeId| match old[*leaf].span.clip(span).of(old.text()) {
            text if is_running(leaf) => text.replace('<', "&lt;").replace('>', "&gt;"),
            text => escape::html(text),
        };
        excerpt(
            &leaves
                .iter()
                .filter(|leaf| is_running(leaf) || !any_running)
                .map(text)
                .collect::<String>(),
            usize::MAX,
        )
    }

    fn label(&self, text: &str, number: usize, end: Side) -> String {
        let names: Pair<&str> = Pair::new("from", "to");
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

    fn frame(&self, tree: &Tree) -> Frame {
        let find = |name: &str| {
            tree.ids()
                .find(|&id| tree.name(id) == name && tree[id].kind == Kind::Block)
        };
        let inside = |id: NodeId| {
            Span::new(
                tree[id.next()].span.end(),
                if tree[id].paired {
                    tree[tree.leaf_at(tree[id].span.end() - 1)].span.start()
                } else {
                    tree[id].span.end()
                },
            )
        };
        let body: Span = find("body")
            .or_else(|| find("html"))
            .map_or(tree.whole(), inside);
        let at: usize = find("head").map_or(body.end(), |head| inside(head).end());
        Frame {
            definitions: vec![(at, STYLE.to_owned())],
            body,
            also_shown: Vec::new(),
        }
    }
}
