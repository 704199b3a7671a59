//! Cuts a document into what is blamed: tokens, and the sentences that they make.

use std::ops::Range;

use super::wording::{is_margin, is_telling, is_wording, tokens_in};
use crate::span::Span;
use crate::tree::{Blanks, Kind, NodeId, Property, Tree, tokens};

/// Words that a full stop and then a name or a number often follow.
const ABBREVIATIONS: [&str; 18] = [
    "Dr", "Mr", "Mrs", "Ms", "Prof", "St", "Fig", "Figs", "Eq", "Sec", "Ch", "Vol", "Tab", "al",
    "cf", "vs", "p", "pp",
];
/// A longer row of a table holds paragraphs rather than values, and is cut into their sentences.
const ROW_BYTES: usize = 400;

pub struct Units {
    /// Words and signs, in order.
    pub tokens: Vec<Span>,
    pub sentences: Vec<Sentence>,
}

/// A sentence with the markup around it, or a heading, a row of a table or a line of code.
pub struct Sentence {
    /// Indices into [`Units::tokens`].
    pub tokens: Range<usize>,
    /// Without the layout at its ends, such as the `>` before each line of a quote.
    pub span: Span,
    /// From its first word to its last word or stop. `None` if it has only markup and signs.
    pub wording: Option<Span>,
}

impl Units {
    /// The sentences that touch one of the `wanted` spans, and their tokens.
    pub fn of(tree: &Tree, wanted: &[Span]) -> Units {
        let mut cutter = Cutter {
            tree,
            wanted,
            units: Units {
                tokens: Vec::new(),
                sentences: Vec::new(),
            },
            first: 0,
            span: None,
            wording: None,
            block: NodeId::ROOT,
            has_ended: false,
        };
        for (leaf, token) in tokens_in(tree, tree.whole()) {
            cutter.add(leaf, token);
        }
        cutter.end_sentence();
        cutter.units
    }
}

struct Cutter<'c> {
    tree: &'c Tree,
    wanted: &'c [Span],
    units: Units,
    /// The first token of the open sentence.
    first: usize,
    span: Option<Span>,
    wording: Option<Span>,
    /// The block of the last token.
    block: NodeId,
    /// Whether the open sentence has had its full stop, and only takes markup that clings to that.
    has_ended: bool,
}

impl Cutter<'_> {
    fn add(&mut self, leaf: NodeId, token: Span) {
        let tree = self.tree;
        if is_margin(tree, leaf, token.start()) || tree.is_quiet(token) {
            return self.units.tokens.push(token);
        }
        let block = row_of(tree, leaf);
        if self.starts_sentence(leaf, token, block) {
            self.end_sentence();
        }
        self.block = block;
        self.span = Some(self.span.unwrap_or(token).union(token));
        self.units.tokens.push(token);
        if !is_wording(tree, leaf) {
            return;
        }
        if self.wording.is_some() || is_telling(tree, leaf, token) {
            self.wording = Some(self.wording.unwrap_or(token).union(token));
        }
        let is_prose = tree[leaf].kind == Kind::Prose && tree[block].kind != Kind::Row;
        self.has_ended = is_prose && self.wording.is_some() && self.ends_sentence(token);
    }

    /// Markup may stand between a stop and the blank after it, as in `done.</em> Then`.
    fn ends_sentence(&self, token: Span) -> bool {
        let (tree, text) = (self.tree, self.tree.text());
        let mut after = token.end();
        while after < text.len() {
            let leaf = &tree[tree.leaf_at(after)];
            if leaf.kind != Kind::Markup || leaf.span.start() != after || leaf.span.is_empty() {
                break;
            }
            after = leaf.span.end();
        }
        is_stop(&text[..token.end()], &text[after..])
    }

    fn starts_sentence(&self, leaf: NodeId, token: Span, block: NodeId) -> bool {
        let tree = self.tree;
        let Some(last) = self.span else {
            return false;
        };
        let gap = Span::new(last.end(), token.start());
        let is_on_new_line = gap.of(tree.text()).contains(['\n', '\r']);
        if block != self.block {
            let opens = tree[block].span.start() >= last.end();
            return is_on_new_line || opens && self.wording.is_some();
        }
        let clings = gap.is_empty() && !is_wording(tree, leaf);
        // The quote that opens a line of a string goes with the text after it.
        let has_own_line = match tree.has(leaf, Property::Filler) {
            true => lines_count(tree, tree.leaf_at(token.end())),
            false => lines_count(tree, leaf),
        };
        let ends_with_line = self.wording.is_none() || has_own_line;
        self.has_ended && !clings || is_on_new_line && ends_with_line
    }

    fn end_sentence(&mut self) {
        let Some(span) = self.span.take() else {
            return;
        };
        let sentence = Sentence {
            tokens: self.first..self.units.tokens.len(),
            span,
            wording: self.wording.take(),
        };
        self.has_ended = false;
        if self.wanted.iter().any(|wanted| wanted.overlaps(span)) {
            self.first = sentence.tokens.end;
            self.units.sentences.push(sentence);
        } else {
            self.units.tokens.truncate(self.first);
        }
    }
}

/// Whether the words before and after a `gap` are in two sentences.
pub fn parts_sentences(tree: &Tree, gap: Span) -> bool {
    let text = tree.text();
    let [before, after] = [gap.start().saturating_sub(1), gap.end()].map(|at| tree.leaf_at(at));
    let ends_at = |at: usize| text.is_char_boundary(at) && is_stop(&text[..at], &text[at..]);
    row_of(tree, before) != row_of(tree, after)
        || lines_count(tree, after) && gap.of(text).contains(['\n', '\r'])
        || (gap.start()..=gap.end()).any(ends_at)
}

/// Whether a sentence ends with the text `before`, and not just an initial or an abbreviation.
fn is_stop(before: &str, after: &str) -> bool {
    if !tokens::ends_sentence(before, after) {
        return false;
    }
    let Some(rest) = before.strip_suffix('.') else {
        return true;
    };
    let word = rest
        .rsplit(|c: char| !c.is_alphanumeric())
        .next()
        .unwrap_or_default();
    let is_initial = word.chars().count() == 1 && word.starts_with(char::is_uppercase);
    !is_initial
        && !ABBREVIATIONS.contains(&word)
        && !rest.ends_with("e.g")
        && !rest.ends_with("i.e")
}

fn lines_count(tree: &Tree, leaf: NodeId) -> bool {
    tree[leaf].blanks >= Blanks::OwnLine || tree[row_of(tree, leaf)].kind == Kind::Code
}

/// The block that a leaf is in. The cells of a row stay together.
fn row_of(tree: &Tree, leaf: NodeId) -> NodeId {
    let block = tree.enclosing(leaf, Kind::is_block).unwrap_or(NodeId::ROOT);
    let cell = tree
        .ancestors(block)
        .take(2)
        .find(|&id| tree[id].kind == Kind::Cell);
    match cell.map(|cell| tree[cell].parent) {
        Some(row) if tree[row].span.len() <= ROW_BYTES => row,
        _ => block,
    }
}
