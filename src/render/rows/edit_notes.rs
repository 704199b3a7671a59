//! The notes on a segment's edits, given once although the segment may have several steps.

use super::sheet::path_above;
use crate::delta::{Delta, Segment, Step};
use crate::render::notes::{self, Note};
use crate::span::{Side, Span};
use crate::tree::Tree;

/// A note, and the text of one version that it is about.
pub struct PlacedNote {
    pub note: Note,
    pub side: Side,
    pub span: Span,
}

impl PlacedNote {
    /// The heading path that it stands under.
    pub fn path(&self, tree: &Tree) -> Vec<String> {
        match self.note {
            Note::Move(_) => path_above(tree, self.span),
            _ => tree.heading_path(self.span.start()),
        }
    }
}

#[derive(Default)]
pub struct EditNotes<'d> {
    last: Option<&'d Segment>,
}

impl<'d> EditNotes<'d> {
    /// Edits inside a move are left to the move's own note.
    pub fn of_step(
        &mut self,
        delta: &'d Delta,
        step: &Step<'d>,
        is_in_move: bool,
    ) -> Vec<PlacedNote> {
        let previous = self.last.replace(step.segment);
        if is_in_move || previous.is_some_and(|last| std::ptr::eq(last, step.segment)) {
            return Vec::new();
        }
        let mut marks = Vec::new();
        delta.mark_segment(step.segment, step.relocation, &mut marks);
        marks
            .iter()
            .filter_map(|mark| {
                let side = notes::home_side(mark);
                Some(PlacedNote {
                    note: notes::of_edit(mark)?,
                    side,
                    span: Span::at(mark.place[side]),
                })
            })
            .collect()
    }
}
