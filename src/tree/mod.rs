//! The document tree that every format maps to.
//!
//! Nodes sit in an arena in document order and hold byte ranges. The leaves tile the text: joined,
//! they give it back byte for byte. A tree is frozen once built.

mod blanks;
mod builder;
mod citations;
mod fillers;
mod joint;
mod lines;
mod margins;
mod names;
mod outline;
mod properties;
mod prose;
mod references;
mod signs;
pub mod tokens;

use std::borrow::Cow;
use std::ops::Index;
use std::sync::OnceLock;

pub use blanks::Blanks;
pub use builder::Builder;
pub use citations::{Citation, Family};
pub use joint::{Joint, Spacing};
pub use margins::{Counter, is_below};
pub use names::Name;
pub use outline::{Heading, excerpt};
pub use properties::{Escapes, Property};
pub use prose::reads_as_prose;
pub use signs::UnknownSigns;

use crate::span::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    /// Text compared by word.
    Prose,
    /// Syntax, such as `**` or `</p>`. Blanks that matter, such as a hard break, are markup too.
    Markup,
    /// A URL, label, attribute value or the like: compared by token, merged whole.
    Value,
    /// One line of code, in which blanks count.
    Verbatim,
    /// Bytes that change nothing a reader sees.
    Layout,

    Document,
    Section,
    Heading,
    Paragraph,
    List,
    Item,
    Quote,
    Table,
    Row,
    Cell,
    Code,
    /// Any other block.
    Block,

    Emphasis,
    Strong,
    Link,
    /// Inline code.
    Literal,
    Formula,
    Comment,
    /// Any other inline element whose content is running text.
    Inline,
    /// An argument or template that may hold anything.
    Group,
    /// Markup inside which blanks mean nothing: a start tag, a rule or the name of a parameter.
    Tag,
    Attribute,
}

impl Kind {
    pub fn is_leaf(self) -> bool {
        matches!(
            self,
            Kind::Prose | Kind::Markup | Kind::Value | Kind::Verbatim | Kind::Layout
        )
    }

    pub fn is_block(self) -> bool {
        matches!(
            self,
            Kind::Document
                | Kind::Section
                | Kind::Heading
                | Kind::Paragraph
                | Kind::List
                | Kind::Item
                | Kind::Quote
                | Kind::Table
                | Kind::Row
                | Kind::Cell
                | Kind::Code
                | Kind::Block
        )
    }

    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

/// A node's place in its tree. Ids follow document order, and a subtree's are consecutive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(u32);

impl NodeId {
    pub const ROOT: NodeId = NodeId(0);

    pub fn from_index(index: usize) -> NodeId {
        NodeId(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The next node in document order.
    pub fn next(self) -> NodeId {
        NodeId(self.0 + 1)
    }
}

#[derive(Clone, Debug)]
pub struct Node {
    pub span: Span,
    pub kind: Kind,
    /// Whether an opening and a closing piece of markup enclose the content.
    pub paired: bool,
    pub depth: u16,
    /// Tells elements of one kind apart: the name of the tag, environment or attribute.
    pub name: Name,
    /// The level of a section or a heading, counted from 1. Other nodes have 0.
    pub level: u8,
    /// The references that a leaf's text may hold. An inner node has those that its text inherits.
    pub escapes: Escapes,
    /// Which blanks count in a leaf. An inner node has the rule that its children inherit.
    pub blanks: Blanks,
    properties: properties::Properties,
    /// The root is its own parent.
    pub parent: NodeId,
    /// The first node after this subtree.
    pub after: NodeId,
    /// A hash of the kinds, names and bytes of the subtree.
    pub hash: u64,
}

/// A name that identifies a node, such as an `id` or a `\label`.
#[derive(Clone, Copy, Debug)]
pub struct Key {
    pub owner: NodeId,
    /// Keys are the same if this text is. It starts with any sign that sets one family of keys
    /// apart.
    pub name: Span,
    /// The name without that sign, for messages.
    pub shown: Span,
}

/// A name that may stand once in its scope, and again in another. The matcher does not use these.
#[derive(Clone, Copy, Debug)]
pub struct LocalKey {
    /// Any number that the keys of one scope share, such as the offset at which it starts.
    pub scope: usize,
    /// Keys clash only if they are of one family, as those of elements with one name are.
    pub family: Name,
    pub name: Span,
}

#[derive(Debug)]
pub struct Tree {
    text: String,
    nodes: Vec<Node>,
    names: names::Names,
    pub headings: Vec<Heading>,
    pub keys: Vec<Key>,
    pub local_keys: Vec<LocalKey>,
    labels: citations::Labels,
    /// Markup that lacks its partner, or makes the document ill-formed where it stands.
    pub unbalanced: Vec<Span>,
    /// The markup that is shown only where it changes, in order.
    quiet: Vec<Span>,
    unknown_signs: UnknownSigns,
    /// Whether any leaf is a [`Property::Filler`]. Most trees are spared the search for one.
    has_fillers: bool,
    /// The reader's search for the comments of templates, which only a merge needs.
    find_template_comments: fn(&Tree) -> Vec<Span>,
    line_starts: OnceLock<Vec<u32>>,
}

impl Index<NodeId> for Tree {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }
}

impl Tree {
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn whole(&self) -> Span {
        Span::new(0, self.text.len())
    }

    pub fn text_of(&self, id: NodeId) -> &str {
        self[id].span.of(self.text())
    }

    /// Every node, in document order.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    /// The node and all below it, in document order.
    pub fn subtree(&self, id: NodeId) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (id.0..self[id].after.0).map(NodeId)
    }

    /// The children that are not layout.
    pub fn children(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        let end = self[id].after;
        let mut next = id.next();
        std::iter::from_fn(move || {
            if next >= end {
                return None;
            }
            let child = next;
            next = self[child].after;
            Some(child)
        })
        .filter(|&child| self[child].kind != Kind::Layout)
    }

    /// The node and its later siblings.
    pub fn siblings_from(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        let end = self[self[id].parent].after;
        std::iter::successors(Some(id), move |&node| {
            Some(self[node].after).filter(|&next| next < end)
        })
    }

    /// The earlier siblings of a node, nearest first.
    pub fn siblings_before(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        let parent = self[id].parent;
        let previous = move |node: NodeId| {
            let last = NodeId(node.0.checked_sub(1)?);
            let mut above = self.ancestors(last).take_while(|&above| above != parent);
            above.find(|&above| self[above].parent == parent)
        };
        std::iter::successors(previous(id), move |&node| previous(node))
    }

    /// The node and all above it, upwards.
    pub fn ancestors(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(id), |&node| {
            (node != NodeId::ROOT).then(|| self[node].parent)
        })
    }

    /// The nearest node of a wanted kind at or above `id`.
    pub fn enclosing(&self, id: NodeId, wanted: impl Fn(Kind) -> bool) -> Option<NodeId> {
        self.ancestors(id).find(|&node| wanted(self[node].kind))
    }

    /// The innermost block that holds the byte at `offset`.
    pub fn block_at(&self, offset: usize) -> NodeId {
        self.enclosing(self.leaf_at(offset), Kind::is_block)
            .unwrap_or(NodeId::ROOT)
    }

    /// The leaf that holds the byte at `offset`; past the end, the last node.
    pub fn leaf_at(&self, offset: usize) -> NodeId {
        let started = self
            .nodes
            .partition_point(|node| node.span.start() <= offset);
        NodeId(started as u32 - 1)
    }

    /// The leaves that share a byte with `span`.
    pub fn leaves_in(&self, span: Span) -> impl Iterator<Item = NodeId> {
        (self.leaf_at(span.start()).0..self.nodes.len() as u32)
            .map(NodeId)
            .take_while(move |&id| !span.is_empty() && self[id].span.start() < span.end())
            .filter(|&id| self[id].kind.is_leaf())
    }

    /// The innermost node that holds all of `span`.
    pub fn node_around(&self, span: Span) -> NodeId {
        self.ancestors(self.leaf_at(span.start()))
            .find(|&id| self[id].span.contains(span))
            .unwrap_or(NodeId::ROOT)
    }

    /// The outermost node, the root aside, that starts where `span` does and ends within it.
    pub fn node_opening(&self, span: Span) -> Option<NodeId> {
        self.ancestors(self.leaf_at(span.start()))
            .take_while(|&id| {
                id != NodeId::ROOT && span.contains(self[id].span.trimmed(self.text()))
            })
            .last()
    }

    /// The elements that have exactly one of their two ends inside `span`.
    pub fn pairs_cut_by(&self, span: Span) -> impl Iterator<Item = NodeId> {
        let ends = [span.start(), span.end().saturating_sub(1)];
        ends.into_iter()
            .flat_map(|offset| self.ancestors(self.leaf_at(offset)))
            .filter(move |&id| {
                let whole = self[id].span;
                let holds_start = span.range().contains(&whole.start());
                self[id].paired && holds_start != span.range().contains(&(whole.end() - 1))
            })
    }

    /// How many containers around a node are held open by indentation or a prefix rather than by
    /// tags.
    pub fn indentation_depth(&self, id: NodeId) -> usize {
        self.ancestors(id)
            .filter(|&above| self.is_open_by_indentation(above))
            .count()
    }

    /// Whether a node is a container that has neither a start tag nor closing markup.
    fn is_open_by_indentation(&self, id: NodeId) -> bool {
        let (node, first_child) = (&self[id], id.next());
        matches!(node.kind, Kind::Item | Kind::Quote | Kind::Block)
            && !node.paired
            && first_child < node.after
            && self[first_child].kind != Kind::Tag
    }

    /// Whether a node follows from the text at its place, so that no distant change explains it.
    ///
    /// A section, a list without tags and a paragraph in a list item also depend on their
    /// neighbours. A reference link depends on a definition elsewhere.
    pub fn depends_on_own_text_alone(&self, id: NodeId) -> bool {
        let node = &self[id];
        let is_named = !self.name(id).is_empty();
        match node.kind {
            Kind::Document | Kind::Section | Kind::Tag => false,
            Kind::List => is_named,
            Kind::Paragraph => is_named || self[node.parent].kind != Kind::Item,
            Kind::Link => !self.has(id, Property::Reference),
            kind => !kind.is_leaf() && !node.span.is_empty(),
        }
    }

    /// A node's kind as far as its own text settles it. An element of unknown meaning is read as
    /// inline or as a block by what surrounds it.
    pub fn settled_kind(&self, id: NodeId) -> Kind {
        match self[id].kind {
            Kind::Inline if !self.name(id).is_empty() => Kind::Block,
            kind => kind,
        }
    }

    /// Whether a node is an element's start tag. A rule and the other tags have no name.
    pub fn is_start_tag(&self, id: NodeId) -> bool {
        self[id].kind == Kind::Tag && !self.name(id).is_empty()
    }

    /// Whether a node is inside a comment.
    pub fn is_commented(&self, id: NodeId) -> bool {
        self.enclosing(id, |kind| kind == Kind::Comment).is_some()
    }

    /// The comments of template languages, such as `{# … #}`, in order. They are not nodes, and
    /// each call searches the text.
    pub fn template_comments(&self) -> Vec<Span> {
        (self.find_template_comments)(self)
    }

    /// The rows of a table, each as its cells. Nested tables are left out.
    pub fn rows(&self, table: NodeId) -> Vec<Vec<NodeId>> {
        let mut rows = Vec::new();
        let mut id = table.next();
        while id < self[table].after {
            if self[id].kind == Kind::Row {
                rows.push(
                    self.children(id)
                        .filter(|&cell| self[cell].kind == Kind::Cell)
                        .collect(),
                );
            }
            id = if matches!(self[id].kind, Kind::Row | Kind::Table) {
                self[id].after
            } else {
                id.next()
            };
        }
        rows
    }

    /// Whether a span lies in [quiet](Builder::quiet) markup.
    pub fn is_quiet(&self, span: Span) -> bool {
        let next = self.quiet.partition_point(|own| own.end() <= span.start());
        self.quiet.get(next).is_some_and(|own| own.contains(span))
    }

    /// The text of a span, without the [quiet](Builder::quiet) markup that lies wholly in it.
    pub fn without_quiet_markup(&self, span: Span) -> Cow<'_, str> {
        let first = self.quiet.partition_point(|own| own.start() < span.start());
        let later = self.quiet[first..].iter().copied();
        self.text_without(span, later.take_while(|own| own.end() <= span.end()))
    }

    /// The text of a span without some parts of it, which are in order.
    fn text_without(&self, span: Span, parts: impl Iterator<Item = Span>) -> Cow<'_, str> {
        let mut text = Cow::Borrowed("");
        let mut at = span.start();
        for part in parts {
            text += &self.text[at..part.start()];
            at = part.end();
        }
        text + &self.text[at..span.end()]
    }

    /// The node's name if it has one, and otherwise its kind.
    pub fn name_or_kind(&self, id: NodeId) -> String {
        match self.name(id) {
            "" => self[id].kind.name(),
            name => name.to_owned(),
        }
    }
}
