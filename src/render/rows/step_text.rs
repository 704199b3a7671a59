//! Decides how a deleted or inserted stretch is drawn: which of its blanks are marked, shown or
//! left out.

use super::{Look, RowKind};
use crate::delta::{Status, Step};
use crate::render::escape::Reveal;
use crate::span::{Pair, Side, Span};
use crate::tree::{Blanks, Kind, Tree};

/// Deleted words of up to this many bytes are about one line, and are shown on one row even if they
/// were wrapped.
const JOINED_BYTES: usize = 100;

/// The text of a step that deletes or inserts.
pub struct StepText<'d> {
    pub step: Step<'d>,
    pub side: Side,
    pub tree: &'d Tree,
    pub span: Span,
    /// Both sides of the segment that it belongs to, with any moved text.
    pub whole_edit: Pair<&'d str>,
    /// Whether it takes the place of other words, or they take its place.
    pub is_replacement: bool,
    /// Whether its blanks are part of the change.
    pub blanks_matter: bool,
    pub reveal: Reveal,
}

impl<'d> StepText<'d> {
    pub fn new(step: &Step<'d>, side: Side) -> StepText<'d> {
        let segment = step.segment;
        let whole_edit = Pair::from_fn(|side| segment.spans[side].of(step.trees[side].text()));
        let words = whole_edit.map(str::trim_ascii);
        let fills_segment = step.spans[side] == segment.spans[side];
        StepText {
            step: *step,
            side,
            tree: step.trees[side],
            span: step.spans[side],
            whole_edit,
            is_replacement: fills_segment && !words.old.is_empty() && !words.new.is_empty(),
            blanks_matter: fills_segment && segment.status == Status::BlankEdit,
            reveal: Reveal::for_change(words.old, words.new),
        }
    }

    pub fn look(&self) -> Look {
        match self.side {
            Side::Old => Look::Deleted,
            Side::New => Look::Inserted,
        }
    }

    /// The kind of its empty lines. Those that only stand beside moved text went with that text.
    pub fn kind_of_blank_row(&self) -> RowKind {
        let is_beside_move = self.span != self.step.segment.spans[self.side];
        let moved = is_beside_move && self.span.is_blank(self.tree.text());
        match self.side {
            Side::Old if moved => RowKind::Left,
            Side::Old => RowKind::Deleted,
            Side::New if moved => RowKind::Arrived,
            Side::New => RowKind::Inserted,
        }
    }

    /// The part of one of its lines that is marked as deleted or inserted.
    pub fn marked_part(&self, line: Span) -> Span {
        let text = self.tree.text();
        let content = without_line_end(text, line);
        let words = content.trimmed(text);
        if !self.is_replacement || words.is_empty() {
            return words;
        }
        // A space that came or went with a replaced word is part of the change.
        let start = if line.start() == self.span.start() && !starts_line(self.tree, line.start()) {
            line.start()
        } else {
            words.start()
        };
        let end = if line.of(text).ends_with('\n') {
            words.end()
        } else {
            content.end()
        };
        Span::new(start, end)
    }

    /// Whether the blanks of one of its lines are written. Deleted ones alone would only double
    /// those that stay.
    pub fn shows_blanks_of(&self, line: Span) -> bool {
        let text = self.tree.text();
        let indents_kept_text = line.start() > self.span.start()
            && !line.of(text).ends_with('\n')
            && !self.is_replacement;
        self.side == Side::New || !line.is_blank(text) || indents_kept_text
    }

    /// Whether it is a few words of prose, with a line break among them only because the text
    /// wrapped there.
    pub fn is_few_wrapped_words(&self) -> bool {
        let (tree, span) = (self.tree, self.span);
        if self.blanks_matter || !span.of(tree.text()).contains('\n') {
            return false;
        }
        let words = tree.without_layout(span);
        if words.is_empty() || words.len() > JOINED_BYTES {
            return false;
        }
        let is_whole_lines = starts_line(tree, words.start())
            && tree.gap_at(words.end()).of(tree.text()).contains('\n');
        let block = &tree[tree.block_at(words.start())];
        let line_ends_matter = block.kind == Kind::Code
            || tree
                .leaves_in(span)
                .any(|leaf| tree[leaf].blanks >= Blanks::OwnLine || tree.is_commented(leaf));
        !is_whole_lines && !line_ends_matter && block.span.contains(span)
    }

    /// How many bytes both sides start with, if the other side is all blanks too.
    pub fn shared_blanks(&self) -> usize {
        if !self.whole_edit[self.side.other()].trim_ascii().is_empty() {
            return 0;
        }
        let Pair { old, new } = self.whole_edit;
        let pairs = old.bytes().zip(new.bytes());
        pairs.take_while(|(old, new)| old == new).count()
    }
}

pub fn without_line_end(text: &str, line: Span) -> Span {
    let length = line.of(text).trim_end_matches(['\r', '\n']).len();
    Span::new(line.start(), line.start() + length)
}

/// Whether only blanks stand before `offset` on its line.
pub fn starts_line(tree: &Tree, offset: usize) -> bool {
    let before = tree.text()[..offset].trim_end_matches([' ', '\t']);
    before.is_empty() || before.ends_with('\n')
}

/// Whether a span starts a line and reaches to the end of it.
pub fn fills_line(tree: &Tree, span: Span) -> bool {
    let after = &tree.text()[span.end()..];
    let reaches_end = span.of(tree.text()).trim_ascii_start().contains('\n')
        || after.is_empty()
        || after.starts_with(['\r', '\n']);
    reaches_end && starts_line(tree, span.start())
}
