//! What a browser makes of each node of a document: text that can be marked, a thing that it shows
//! as a whole, or nothing.

use crate::span::Span;
use crate::tree::{Kind, NodeId, Property, Tree, excerpt};

/// Elements in which a browser would show a mark as text, or not at all.
const SHOWN_WHOLE: [&str; 14] = [
    "title",
    "textarea",
    "select",
    "svg",
    "math",
    "iframe",
    "object",
    "video",
    "audio",
    "canvas",
    "picture",
    "xmp",
    "plaintext",
    "option",
];
const NOT_SHOWN: [&str; 11] = [
    "template", "noscript", "noframes", "noembed", "datalist", "meta", "link", "base", "map",
    "colgroup", "col",
];
/// Elements without content that a reader sees.
const SHOWN_EMPTY: [&str; 5] = ["img", "input", "embed", "hr", "br"];
const OTHER_EMPTY: [&str; 5] = ["wbr", "source", "track", "param", "area"];

/// No more leaves than these are read for the first words of an element.
const QUOTED_LEAVES: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sight {
    Text,
    /// It is, or is in, this element, which is shown and takes no marks.
    Whole(NodeId),
    /// It is, or is in, this node, which is not shown.
    Hidden(NodeId),
}

/// What may stand directly in an element.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// Text and inline elements alone.
    Words,
    Anything,
    Items,
    Terms,
    Rows,
    Cells,
}

impl Content {
    pub fn of(name: &str) -> Content {
        match name {
            "p" | "h1" | "h2" | "h3" | "h4" | "h5" | "h6" | "pre" | "listing" | "summary"
            | "legend" | "button" => Content::Words,
            "ul" | "ol" | "menu" => Content::Items,
            "dl" => Content::Terms,
            "table" | "thead" | "tbody" | "tfoot" => Content::Rows,
            "tr" => Content::Cells,
            _ => Content::Anything,
        }
    }

    /// The content that an element must stand in.
    pub fn around(name: &str) -> Content {
        match name {
            "li" => Content::Items,
            "dt" | "dd" => Content::Terms,
            "tr" | "thead" | "tbody" | "tfoot" | "caption" => Content::Rows,
            "td" | "th" => Content::Cells,
            _ => Content::Anything,
        }
    }

    pub fn takes_text(self) -> bool {
        matches!(self, Content::Words | Content::Anything)
    }
}

pub struct Document<'t> {
    pub tree: &'t Tree,
    sights: Vec<Sight>,
}

impl<'t> Document<'t> {
    pub fn new(tree: &'t Tree) -> Document<'t> {
        let mut document = Document {
            tree,
            sights: vec![Sight::Text; tree.len()],
        };
        for id in tree.ids().skip(1) {
            document.sights[id.index()] = document.find_sight(id);
        }
        document
    }

    fn find_sight(&self, id: NodeId) -> Sight {
        let (tree, name) = (self.tree, self.tree.name(id));
        let inherited = self.sight(tree[id].parent);
        let is_element = self.is_element(id);
        match (inherited, tree[id].kind) {
            // A browser shows the title, though not on the page.
            (Sight::Hidden(outer), _)
                if is_element && name == "title" && tree[id].parent == outer =>
            {
                Sight::Whole(id)
            }
            (Sight::Whole(_) | Sight::Hidden(_), _) => inherited,
            (_, Kind::Section | Kind::Tag | Kind::Attribute) => Sight::Text,
            (_, kind) if kind.is_leaf() => Sight::Text,
            _ if !is_element || tree.has(id, Property::Hidden) => Sight::Hidden(id),
            _ if NOT_SHOWN.contains(&name) => Sight::Hidden(id),
            _ if SHOWN_WHOLE.contains(&name) => Sight::Whole(id),
            _ => Sight::Text,
        }
    }

    pub fn sight(&self, id: NodeId) -> Sight {
        self.sights[id.index()]
    }

    pub fn is_element(&self, id: NodeId) -> bool {
        let tag = id.next();
        self.tree[id].kind != Kind::Section
            && tag < self.tree[id].after
            && self.tree.is_start_tag(tag)
    }

    /// Whether an element stands within a line of text.
    pub fn is_inline(&self, id: NodeId) -> bool {
        !self.tree[id].kind.is_block() || matches!(self.tree.name(id), "br" | "textarea")
    }

    /// Whether an element is shown and has no text to mark, as an image.
    pub fn is_object(&self, id: NodeId) -> bool {
        match self.sight(id) {
            Sight::Text => self.is_element(id) && SHOWN_EMPTY.contains(&self.tree.name(id)),
            Sight::Whole(outer) => outer == id,
            Sight::Hidden(_) => false,
        }
    }

    /// Whether an element goes on after its last byte, until a tag implies its end.
    pub fn is_left_open(&self, id: NodeId) -> bool {
        let name = self.tree.name(id);
        let is_empty = SHOWN_EMPTY.contains(&name) || OTHER_EMPTY.contains(&name);
        self.is_element(id)
            && self.sight(id) == Sight::Text
            && !self.tree[id].paired
            && !is_empty
            && !self.tree.text_of(id.next()).ends_with("/>")
    }

    /// Whether a `span` can go around an element and change nothing else.
    pub fn can_be_outlined(&self, id: NodeId) -> bool {
        let tree = self.tree;
        let is_flat = || {
            let mut below = tree.subtree(id).take(QUOTED_LEAVES);
            below.all(|node| self.is_inline(node))
        };
        tree.name(id) != "br" && !self.is_left_open(id) && self.holds_words(id) && is_flat()
    }

    /// Whether a leaf is text or blanks that a mark can go around.
    pub fn is_text(&self, leaf: NodeId) -> bool {
        let node = &self.tree[leaf];
        matches!(
            node.kind,
            Kind::Prose | Kind::Value | Kind::Verbatim | Kind::Layout
        ) && self.sight(leaf) == Sight::Text
            && !matches!(self.tree[node.parent].kind, Kind::Tag | Kind::Attribute)
    }

    /// As much of a stretch of text as a mark can go around.
    pub fn markable_part(&self, span: Span) -> Span {
        let (whole, text) = (self.tree.text(), span.of(self.tree.text()));
        // A browser drops the line end after `<pre>`, but not if a mark stands between them.
        let follows_tag = whole[..span.start()].ends_with('>') && text.starts_with('\n');
        // A tag that lacks its `>` would swallow the end of the mark.
        let opens_tag = |c: char| c.is_ascii_alphabetic() || "/!?".contains(c);
        let mut signs = text.match_indices('<').map(|(at, _)| span.start() + at);
        let broken_tag = signs.find(|&at| whole[at + 1..].starts_with(opens_tag));
        Span::new(
            span.start() + usize::from(follows_tag),
            broken_tag.unwrap_or(span.end()),
        )
    }

    /// Whether the parent of a node may hold text.
    pub fn holds_words(&self, id: NodeId) -> bool {
        let mut above = self.tree.ancestors(self.tree[id].parent);
        let parent = above.find(|&node| self.is_element(node));
        parent.is_none_or(|parent| {
            let name = self.tree.name(parent);
            name != "html" && Content::of(name).takes_text()
        })
    }

    /// The element that a leaf is text or markup of, or the outermost that takes no marks.
    pub fn owner(&self, leaf: NodeId) -> NodeId {
        match self.sight(leaf) {
            Sight::Whole(outer) | Sight::Hidden(outer) => outer,
            Sight::Text => {
                let mut above = self.tree.ancestors(leaf);
                above
                    .find(|&id| self.is_element(id))
                    .unwrap_or(NodeId::ROOT)
            }
        }
    }

    /// What stands between an element's tags.
    pub fn inside(&self, id: NodeId) -> Span {
        let tree = self.tree;
        let mut end = tree[id].span.end();
        if tree[id].paired {
            end = tree[tree.leaf_at(end - 1)].span.start();
        }
        Span::new(tree[id.next()].span.end(), end)
    }

    /// An element's attributes, each with its value on one line.
    pub fn attributes(&self, id: NodeId) -> impl Iterator<Item = (&'t str, String)> {
        let tree = self.tree;
        let all = tree.children(id.next());
        all.filter(|&child| tree[child].kind == Kind::Attribute)
            .map(|attribute| {
                let values = tree
                    .children(attribute)
                    .filter(|&leaf| tree[leaf].kind == Kind::Value);
                let value = values.map(|leaf| tree[leaf].span).reduce(Span::union);
                let value = value.unwrap_or_default().of(tree.text());
                let value = tree[attribute].escapes.decode(value);
                (tree.name(attribute), excerpt(&value, usize::MAX))
            })
    }

    pub fn attribute(&self, id: NodeId, name: &str) -> Option<String> {
        let mut attributes = self.attributes(id);
        attributes
            .find(|(own, _)| *own == name)
            .map(|(_, value)| value)
    }

    /// The first words of an element, as they read.
    pub fn words(&self, id: NodeId, limit: usize) -> String {
        let tree = self.tree;
        let mut words = String::new();
        for leaf in tree.leaves_in(tree[id].span).take(QUOTED_LEAVES) {
            let parent = &tree[tree[leaf].parent];
            let is_markup = tree[leaf].kind == Kind::Markup
                || matches!(parent.kind, Kind::Tag | Kind::Attribute);
            if !is_markup && self.sight(leaf) == self.sight(id) {
                let text = tree.text_of(leaf);
                words += &tree[leaf]
                    .escapes
                    .decode(&text[..text.floor_char_boundary(limit * 8)]);
            } else if parent.kind == Kind::Tag && !self.is_inline(parent.parent) {
                words.push(' ');
            }
        }
        excerpt(&words, limit)
    }
}
