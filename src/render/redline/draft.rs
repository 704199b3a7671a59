//! The new document with what is to be added to it. It knows which places can take a mark or a
//! note.

use std::cell::Cell;
use std::collections::BTreeMap;

use super::Notation;
use crate::span::Span;
use crate::tree::{Kind, NodeId, Tree};

/// How many leaves further on a note may stand from its change. This bounds the search that each
/// note makes.
const NOTE_REACH: usize = 200;
/// A node's rows are sought among this many of its children, so that a change does not cost a walk
/// over a long list.
const SAMPLE_CHILDREN: usize = 64;

pub struct Draft<'d> {
    pub notation: &'d dyn Notation,
    pub tree: &'d Tree,
    /// The stretch that readers see.
    pub body: Span,
    also_shown: Vec<Span>,
    additions: Vec<Addition>,
    /// Notes that get a paragraph of their own, by its offset.
    asides: BTreeMap<usize, Vec<String>>,
    /// Notes on changes outside the body. They share a paragraph at its end.
    outside: Vec<String>,
    /// The last answer of `is_markable`. Finding it takes a look at the whole leaf, which may hold
    /// many changes.
    last_judged: Cell<Option<(NodeId, bool)>>,
}

/// Text to put into the new document.
struct Addition {
    offset: usize,
    slot: Slot,
    text: String,
}

/// The order of the additions at one offset.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Slot {
    /// What belongs to the text before, such as the end of a mark.
    Closing,
    Between,
    /// The start of a mark on the text after.
    Opening,
}

impl<'d> Draft<'d> {
    pub fn new(tree: &'d Tree, notation: &'d dyn Notation) -> Draft<'d> {
        let survey = notation.survey(tree);
        let mut draft = Draft {
            notation,
            tree,
            body: survey.body,
            also_shown: survey.also_shown,
            additions: Vec::new(),
            asides: BTreeMap::new(),
            outside: Vec::new(),
            last_judged: Cell::new(None),
        };
        for (offset, text) in survey.definitions {
            draft.add(offset, Slot::Closing, text);
        }
        draft
    }

    /// The document with all additions in it.
    pub fn finish(mut self) -> String {
        for (offset, notes) in std::mem::take(&mut self.asides) {
            self.add_paragraph(offset, notes.join(" "));
        }
        if !self.outside.is_empty() {
            let text = format!("Outside the text: {}", self.outside.join(" "));
            self.add_paragraph(self.body.end(), text);
        }
        self.additions
            .sort_by_key(|addition| (addition.offset, addition.slot));
        let text = self.tree.text();
        let mut out = String::new();
        let mut at = 0;
        for addition in &self.additions {
            out += &text[at..addition.offset];
            out += &addition.text;
            at = addition.offset;
        }
        out + &text[at..]
    }

    pub fn surround(&mut self, span: Span, [open, close]: [&str; 2]) {
        self.add(span.start(), Slot::Opening, open.to_owned());
        self.add(span.end(), Slot::Closing, close.to_owned());
    }

    /// Adds a block at an offset that lies between blocks.
    pub fn add_block(&mut self, offset: usize, kind: Kind, parts: &[String]) {
        self.add(offset, Slot::Between, self.notation.block(kind, parts));
    }

    /// Adds running text at `position`, or at the next place in its block that can take it, or else
    /// after that block.
    pub fn note(&mut self, position: usize, mut text: String) {
        if text.is_empty() {
            return;
        }
        if self.takes_text_at(position) {
            if needs_space_after(self.tree.text(), position) {
                text.push(' ');
            }
            self.add(position, Slot::Between, text);
            return;
        }
        if !self.body.contains(Span::at(position)) {
            self.outside.push(text);
            return;
        }
        let block = self.block_around(position).clip(self.body);
        if let Some(offset) = self.first_text_in(Span::new(position, block.end())) {
            self.add(offset, Slot::Between, text + " ");
        } else {
            let after_block = self.tree.gap_at(block.end()).end().min(self.body.end());
            self.asides.entry(after_block).or_default().push(text);
        }
    }

    /// Whether a leaf is running text that readers see.
    pub fn is_markable(&self, leaf: NodeId) -> bool {
        if let Some((last, markable)) = self.last_judged.get()
            && last == leaf
        {
            return markable;
        }
        let tree = self.tree;
        let span = tree[leaf].span.trimmed(tree.text());
        let is_shown = self.body.contains(span) || self.also_shown.iter().any(|s| s.contains(span));
        let markable = is_shown
            && self.notation.is_text(tree, leaf)
            && self.is_open_throughout(tree[leaf].parent);
        self.last_judged.set(Some((leaf, markable)));
        markable
    }

    /// Whether a node and all above it are open.
    pub fn is_open_throughout(&self, node: NodeId) -> bool {
        let mut ancestors = self.tree.ancestors(node);
        ancestors.all(|id| self.notation.is_open(self.tree, id))
    }

    /// The outermost closed node of either version at or above `node`, if it can be wrapped as a
    /// whole.
    pub fn whole(&self, tree: &Tree, node: NodeId) -> Option<NodeId> {
        let outermost = tree
            .ancestors(node)
            .filter(|&id| !tree[id].kind.is_leaf() && !self.notation.is_open(tree, id))
            .last()?;
        self.notation.wrap_whole(tree, outermost)?;
        Some(outermost)
    }

    /// The same for a node of the new version, if readers see it.
    pub fn whole_in_body(&self, node: NodeId) -> Option<NodeId> {
        self.whole(self.tree, node)
            .filter(|&whole| self.body.contains(self.tree[whole].span))
    }

    fn add(&mut self, offset: usize, slot: Slot, text: String) {
        self.additions.push(Addition { offset, slot, text });
    }

    fn add_paragraph(&mut self, offset: usize, text: String) {
        let mut paragraph = self.notation.block(Kind::Paragraph, &[text]);
        // A last line without an end may be a comment, which would swallow the paragraph.
        if offset == self.tree.text().len() {
            paragraph.insert(0, '\n');
        }
        self.add(offset, Slot::Closing, paragraph);
    }

    /// Whether running text touches `position`, or a node that stands in running text starts there.
    fn takes_text_at(&self, position: usize) -> bool {
        let tree = self.tree;
        let next = tree.leaf_at(position);
        position < tree.text().len() && self.is_markable(next)
            || position > 0 && self.is_markable(tree.leaf_at(position - 1))
            || self
                .whole_in_body(next)
                .is_some_and(|whole| tree[whole].span.start() == position)
    }

    /// Where the first running text in a span starts.
    fn first_text_in(&self, span: Span) -> Option<usize> {
        let tree = self.tree;
        let leaf = tree
            .leaves_in(span)
            .take(NOTE_REACH)
            .find(|&leaf| self.is_markable(leaf) && !tree[leaf].span.is_blank(tree.text()))?;
        let start = tree[leaf].span.trimmed(tree.text()).start();
        Some(start.max(span.start()))
    }

    /// The smallest block at `position` that a paragraph may follow.
    fn block_around(&self, position: usize) -> Span {
        let tree = self.tree;
        let mut path: Vec<NodeId> = tree.ancestors(tree.leaf_at(position)).collect();
        path.reverse();
        let mut block = self.body;
        for (&parent, &child) in path.iter().zip(path.iter().skip(1)) {
            if !self.notation.is_open(tree, parent) {
                break;
            }
            let is_container = takes_paragraphs(tree, parent)
                || tree[parent].kind == Kind::Item && !holds_rows(tree, parent);
            if is_container && tree[child].kind.is_block() {
                block = tree[child].span;
            }
        }
        block
    }
}

/// Whether a note at `position` stands at the start of a word, and would run into it.
fn needs_space_after(text: &str, position: usize) -> bool {
    let (before, after) = text.split_at(position);
    before.ends_with(|c: char| c.is_whitespace() || "{>~".contains(c))
        && !after.starts_with(|c: char| c.is_whitespace() || ".,;:!?)}<".contains(c))
}

/// Whether a node is a plain container of blocks.
pub fn takes_paragraphs(tree: &Tree, node: NodeId) -> bool {
    let kind = tree[node].kind;
    matches!(
        kind,
        Kind::Document | Kind::Section | Kind::Block | Kind::Quote
    ) && !holds_rows(tree, node)
}

pub fn holds_rows(tree: &Tree, node: NodeId) -> bool {
    first_rows(tree, node).next().is_some()
}

/// The rows among a node's first children.
pub fn first_rows(tree: &Tree, node: NodeId) -> impl Iterator<Item = NodeId> {
    tree.children(node)
        .take(SAMPLE_CHILDREN)
        .filter(|&id| tree[id].kind == Kind::Row)
}
