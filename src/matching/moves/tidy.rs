//! Folds moves that different searches found: neighbours become one, and idle ones none.

use super::candidates::JOIN_BYTES;
use super::extents;
use crate::matching::gaps::{self, Gap};
use crate::matching::work::Work;
use crate::sequence::heaviest_rising;
use crate::span::{Pair, Side, Span};

/// Joins the moves that follow each other at both ends, with at most a little edited text between.
pub fn join_neighbours(work: &mut Work<'_>) {
    let mut order: Vec<usize> = (0..work.passages.len()).collect();
    order.retain(|&index| {
        !work.passages[index].cosmetic && !work.passages[index].items.old.is_empty()
    });
    order.sort_by_key(|&index| {
        (
            work.passages[index].around.old,
            work.passages[index].items.old,
        )
    });
    let mut first = None;
    for second in order {
        match first {
            Some(first) if are_neighbours(work, first, second) => work.join_passages(first, second),
            _ => first = Some(second),
        }
    }
}

fn are_neighbours(work: &Work<'_>, first: usize, second: usize) -> bool {
    let (first, second) = (work.passages[first], work.passages[second]);
    let between =
        Pair::from_fn(|side| Span::new(first.items[side].end(), second.items[side].start()));
    let fits = |side: Side| {
        let both = first.items[side].union(second.items[side]);
        let is_free = |index: usize| {
            work.links.is_free(side, index)
                && work.trial.is_free(side, index)
                && work.tracks[side][index] == first.around[side]
        };
        first.items[side].end() <= second.items[side].start()
            && work.listings[side].weight(between[side]) <= JOIN_BYTES
            && between[side].range().all(is_free)
            && extents::whole_nodes(work, side, both) == both
            && !work.has_bytes_of_a_passage(side, both)
    };
    first.around == second.around && fits(Side::Old) && fits(Side::New)
}

/// Gives up the passages that pass nothing that stayed.
pub fn undo_idle(work: &mut Work<'_>) {
    if work.passages.is_empty() {
        return;
    }
    let gaps = gaps::all(work);
    let mut in_gaps: Vec<(usize, usize)> = (0..work.passages.len())
        .filter_map(|index| Some((gap_around(work, &gaps, index)?, index)))
        .collect();
    in_gaps.sort_by_key(|&(gap, index)| (gap, work.passages[index].items.old));
    let mut changed = vec![false; work.passages.len() + 1];
    for in_one_gap in in_gaps.chunk_by(|a, b| a.0 == b.0) {
        let entries: Vec<_> = in_one_gap
            .iter()
            .map(|&(_, index)| work.passages[index].items)
            .map(|items| (items.new.start(), work.weights(items).old + 1))
            .collect();
        for (&(gap, index), is_idle) in in_one_gap.iter().zip(heaviest_rising(&entries)) {
            // The gaps of a track that was itself given up are no longer known.
            if is_idle && !changed[gaps[gap].track.index()] {
                work.remove_passage(index);
                changed[index + 1] = true;
            }
        }
    }
}

/// The gap that holds both ends of a passage, as its own and not as another passage's.
fn gap_around(work: &Work<'_>, gaps: &[Gap], index: usize) -> Option<usize> {
    let passage = work.passages[index];
    let place = (passage.around.old, passage.items.old.start());
    let found = gaps.partition_point(|gap| (gap.track, gap.items.old.end()) <= place);
    let gap = gaps.get(found)?;
    let holds = |side: Side| {
        gap.track == passage.around[side] && gap.items[side].contains(passage.items[side])
    };
    (holds(Side::Old) && holds(Side::New)).then_some(found)
}
