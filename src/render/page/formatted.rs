//! The new version as formatted text with the changes marked.
//!
//! It is built from the tree's kinds, with a fixed set of tags and no attribute of the document's,
//! so nothing in a document can run or load.

use super::links::{MoveLinks, View};
use crate::delta::{Delta, Step, StepKind};
use crate::render::escape::{self, Reveal};
use crate::render::ink::{self, Ink};
use crate::span::{Side, Span};
use crate::tree::{Escapes, Kind, NodeId, Property, Tree};

pub fn write(delta: &Delta, links: &MoveLinks) -> String {
    let mut writer = Writer::inside(delta.trees().new, NodeId::ROOT);
    for step in delta.flow_as_shown() {
        match (step.kind, step.moved()) {
            (StepKind::Kept, None) => writer.text(step.spans.new, None),
            (StepKind::Kept, Some(_)) => writer.text(step.spans.new, Some(Ink::Moved)),
            (StepKind::Inserted, _) => writer.text(step.spans.new, Some(Ink::Inserted)),
            (StepKind::Deleted, _) => writer.deleted(&step),
            (StepKind::Left, Some(moved)) => {
                let label = format!("#{} moved away: {}", moved.number, delta.subject(moved));
                let label = escape::html(&escape::line(&label));
                writer.go_between_blocks(step.spans.new.start());
                writer.out += &links.link(View::Formatted, moved.number, Side::Old, &label);
            }
            (StepKind::Enter, Some(moved)) => {
                let label = format!("#{} moved here", moved.number);
                writer.waiting += &links.link(View::Formatted, moved.number, Side::New, &label);
            }
            (StepKind::Left | StepKind::Enter | StepKind::Exit, _) => {}
        }
    }
    writer.finish()
}

/// Writes stretches of one tree in order, opening and closing the elements around them.
struct Writer<'t> {
    tree: &'t Tree,
    out: String,
    /// The open nodes, outermost first, each with the tag that was written for it.
    open: Vec<(NodeId, Option<&'static str>)>,
    /// Links that go before the next marked text.
    waiting: String,
}

impl<'t> Writer<'t> {
    /// A writer for text inside `node`. It writes no tags for that node or those above it.
    fn inside(tree: &'t Tree, node: NodeId) -> Writer<'t> {
        let mut open: Vec<_> = tree.ancestors(node).map(|id| (id, None)).collect();
        open.reverse();
        Writer {
            tree,
            out: String::new(),
            open,
            waiting: String::new(),
        }
    }

    fn finish(mut self) -> String {
        self.enter(NodeId::ROOT);
        self.out + &self.waiting
    }

    fn text(&mut self, span: Span, ink: Option<Ink>) {
        let tree = self.tree;
        // What the formatted text does not show is written as source, if nothing else would tell of
        // the change.
        let needs_source = is_edit(ink) && !has_visible_text(tree, span);
        for leaf in tree.leaves_in(span) {
            let part = tree[leaf].span.clip(span);
            let is_blank = part.is_blank(tree.text());
            self.enter(tree[leaf].parent);
            if is_visible(tree, leaf) {
                let html = escaped(part.of(tree.text()), tree[leaf].escapes, ink);
                match ink {
                    Some(ink) if !is_blank => self.marked(ink, "", &html),
                    _ => self.out += &html,
                }
            } else if is_blank {
                self.space(leaf);
            } else if needs_source && let Some(ink) = ink {
                let html = escaped(part.of(tree.text()), Escapes::None, Some(ink));
                self.marked(ink, " class=\"syntax\"", &html);
            }
        }
    }

    fn marked(&mut self, ink: Ink, attributes: &str, html: &str) {
        let tag = match ink {
            Ink::Inserted => "ins",
            Ink::Deleted => "del",
            Ink::Moved => "mark",
        };
        self.out += &std::mem::take(&mut self.waiting);
        self.out += &format!("<{tag}{attributes}>{html}</{tag}>");
    }

    /// Writes what a blank leaf that is not text stands for. Blanks that are markup break the line.
    fn space(&mut self, leaf: NodeId) {
        if self.open.iter().any(|&(_, tag)| tag == Some("pre")) {
            return;
        }
        let breaks_line = self.tree[leaf].kind == Kind::Markup && !self.tree.is_commented(leaf);
        self.out += if breaks_line { "<br>" } else { " " };
    }

    /// Writes old text where it stood, with the elements that went with it.
    fn deleted(&mut self, step: &Step<'_>) {
        let old = step.trees.old;
        let span = step.spans.old.trimmed(old.text());
        let first = match ink::block_opening(old, span) {
            Some(block) => {
                self.go_between_blocks(step.spans.new.start());
                block
            }
            None => {
                self.go_into_text(step.spans.new.start());
                old.leaf_at(span.start())
            }
        };
        let mut inner = Writer::inside(old, old[first].parent);
        inner.text(step.spans.old, Some(Ink::Deleted));
        self.out += &inner.finish();
    }

    /// Goes to the node that holds the text on both sides of `offset`.
    fn go_between_blocks(&mut self, offset: usize) {
        self.go_to(ink::node_across(self.tree, self.tree.gap_at(offset)));
    }

    /// Goes to the running text at `offset`: that which starts there, or else that which ends
    /// before it.
    fn go_into_text(&mut self, offset: usize) {
        let tree = self.tree;
        let gap = tree.gap_at(offset);
        let across = ink::node_across(tree, gap);
        if !tree[across].kind.is_block() {
            self.go_to(across);
        } else if offset == gap.end() {
            self.go_to(tree.leaf_at(offset));
        } else {
            self.go_to(tree.leaf_at(gap.start().saturating_sub(1)));
        }
    }

    /// Enters a node, or its parent if it is a leaf.
    fn go_to(&mut self, node: NodeId) {
        if self.tree[node].kind.is_leaf() {
            self.enter(self.tree[node].parent);
        } else {
            self.enter(node);
        }
    }

    /// Closes and opens nodes until `node` is the innermost.
    fn enter(&mut self, node: NodeId) {
        let tree = self.tree;
        while let Some((_, tag)) = self.open.pop_if(|(id, _)| !holds(tree, *id, node)) {
            if let Some(tag) = tag {
                self.out += &format!("</{tag}>");
            }
        }
        let innermost = self.open.last().map_or(NodeId::ROOT, |&(id, _)| id);
        let missing: Vec<NodeId> = tree
            .ancestors(node)
            .take_while(|&id| id != innermost)
            .collect();
        for &id in missing.iter().rev() {
            let tag = tag(tree, id);
            if let Some(tag) = tag {
                self.out += &format!("<{tag}>");
            }
            self.open.push((id, tag));
        }
    }
}

/// Whether `inner` is `outer` or lies below it.
fn holds(tree: &Tree, outer: NodeId, inner: NodeId) -> bool {
    outer <= inner && inner < tree[outer].after
}

/// The element that stands for a node, if it needs one.
fn tag(tree: &Tree, node: NodeId) -> Option<&'static str> {
    if tree.has(node, Property::Hidden) {
        return None;
    }
    let mut kinds_below = tree.children(node).map(|child| tree[child].kind);
    Some(match tree[node].kind {
        Kind::Heading => heading_tag(tree[node].level),
        // A browser ends a `p` at the first block inside it.
        Kind::Paragraph if kinds_below.any(Kind::is_block) => "div",
        Kind::Paragraph => "p",
        Kind::List if tree.has(node, Property::Numbered) => "ol",
        Kind::List => "ul",
        Kind::Item => "li",
        Kind::Quote => "blockquote",
        Kind::Table => "table",
        Kind::Row => "tr",
        Kind::Cell => "td",
        Kind::Code => "pre",
        // A browser moves a `div` around rows out of its table.
        Kind::Block if kinds_below.all(|kind| kind != Kind::Row) => "div",
        Kind::Emphasis => "em",
        Kind::Strong => "strong",
        Kind::Link => "u",
        Kind::Literal | Kind::Formula => "code",
        _ => return None,
    })
}

fn heading_tag(level: u8) -> &'static str {
    match level {
        1 => "h1",
        2 => "h2",
        3 => "h3",
        // A title without a level gets about the size of the text.
        0 | 4 => "h4",
        5 => "h5",
        _ => "h6",
    }
}

fn has_visible_text(tree: &Tree, span: Span) -> bool {
    tree.leaves_in(span)
        .any(|leaf| is_visible(tree, leaf) && !tree[leaf].span.clip(span).is_blank(tree.text()))
}

/// Whether a reader of the formatted document sees a leaf's text.
fn is_visible(tree: &Tree, leaf: NodeId) -> bool {
    let parent = tree[leaf].parent;
    let is_text = match (tree[leaf].kind, tree[parent].kind) {
        (Kind::Prose | Kind::Verbatim, _) => true,
        // A link shows its target if it has nothing else to show.
        (Kind::Value, Kind::Link) => !tree
            .subtree(parent)
            .any(|id| id != leaf && matches!(tree[id].kind, Kind::Prose | Kind::Value)),
        (Kind::Value, kind) => !kind.is_block(),
        _ => false,
    };
    is_text
        && !tree.has(leaf, Property::Hidden)
        && tree.enclosing(parent, |kind| kind == Kind::Tag).is_none()
}

fn is_edit(ink: Option<Ink>) -> bool {
    matches!(ink, Some(Ink::Inserted | Ink::Deleted))
}

/// Text as HTML. Character references stay if the document's format has them here.
fn escaped(text: &str, escapes: Escapes, ink: Option<Ink>) -> String {
    let reveal = if is_edit(ink) {
        Reveal::Invisible
    } else {
        Reveal::Controls
    };
    let mut shown = String::new();
    for line in text.split_inclusive('\n') {
        escape::push(&mut shown, line.trim_end_matches(['\r', '\n']), reveal);
        if line.ends_with('\n') {
            shown.push('\n');
        }
    }
    match escapes {
        Escapes::None => escape::html(&shown),
        Escapes::Xml | Escapes::Html => escape::html_with_references(&shown),
    }
}
