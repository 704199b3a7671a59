//! The notes on a segment's edits, given once although the segment may have several steps.

use crate::delta::{Delta, Segment, Step};
use crate::render::notes::{self, Note};
use crate::span::Side;

#[derive(Default)]
pub struct EditNotes<'d> {
    last: Option<&'d Segment>,
}

impl<'d> EditNotes<'d> {
    /// Each note with the side and the offset that it belongs to. Edits inside a move are left to
    /// the move's own note.
    pub fn of_step(
        &mut self,
        delta: &'d Delta,
        step: &Step<'d>,
        is_in_move: bool,
    ) -> Vec<(Note, Side, usize)> {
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
                Some((notes::of_edit(mark)?, side, mark.place[side]))
            })
            .collect()
    }
}
