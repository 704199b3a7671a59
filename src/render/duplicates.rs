//! Copies and glues as people are shown them: as plain new or deleted text, with a note that names
//! the twin.
//!
//! The delta also holds the edits that lead from the twin to the duplicate. No author made those,
//! so only the JSON gives them.

use crate::delta::{Delta, Mark, Relocation, RelocationKind, Step};
use crate::span::{Pair, Side, Span};

/// The delta's marks, without those that tell a copy or glue from its twin.
pub fn shown_marks(delta: &Delta) -> Vec<Mark<'_>> {
    let duplicates = Pair::from_fn(|side| owned_spans(delta, side));
    let mut marks = delta.marks();
    marks.retain(|mark| mark.relocation.is_some() || !lies_in(&duplicates, mark));
    marks
}

/// The glues in a deletion or the copies in an insertion, in order.
pub fn in_step<'d>(delta: &'d Delta, step: &Step<'_>, side: Side) -> Vec<&'d Relocation> {
    if step.relocation.is_some_and(|around| !around.owns(side)) {
        return Vec::new();
    }
    let pieces = delta.pieces(side, step.spans[side]);
    pieces
        .into_iter()
        .filter_map(|(_, relocation)| relocation)
        .filter(|relocation| is_duplicate(relocation))
        .collect()
}

pub fn is_duplicate(relocation: &Relocation) -> bool {
    matches!(relocation.kind, RelocationKind::Copy | RelocationKind::Glue)
}

/// The spans of the old text's glues or the new text's copies, in order.
fn owned_spans(delta: &Delta, side: Side) -> Vec<Span> {
    let mut spans: Vec<Span> = delta
        .relocations
        .iter()
        .filter(|relocation| is_duplicate(relocation) && relocation.owns(side))
        .map(|relocation| relocation.spans[side])
        .collect();
    spans.sort_unstable();
    spans
}

fn lies_in(duplicates: &Pair<Vec<Span>>, mark: &Mark<'_>) -> bool {
    Side::BOTH.into_iter().any(|side| {
        let Some(span) = mark.spans[side] else {
            return false;
        };
        let index = duplicates[side].partition_point(|earlier| earlier.end() <= span.start());
        duplicates[side]
            .get(index)
            .is_some_and(|duplicate| duplicate.contains(span))
    })
}
