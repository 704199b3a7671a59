//! HDDiff's second phase: non-overlapping common substrings, from a suffix array with LCP.
//!
//! The alphabet is items, not characters, so layout breaks no substring and no split falls inside a word.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use libsais::SuffixArrayConstruction;

use super::items::{Item, boundary, boundary_at};
use super::spelling::{self, Spelling};
use crate::limits::Budget;
use crate::span::{Pair, Side, Span};

/// The least weight of a substring, in bytes: the paper's minimum weight for a match.
pub const MIN_WEIGHT: usize = 12;
/// A substring gives up this much of a sentence that it has only just run into.
const OVERSHOOT_BYTES: usize = 14;

/// Items that follow each other in both versions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    pub at: Pair<usize>,
    pub len: usize,
    pub weight: usize,
}

impl Run {
    pub fn spans(&self) -> Pair<Span> {
        self.at.map(|at| Span::new(at, at + self.len))
    }

    pub fn pairs(self) -> impl Iterator<Item = Pair<usize>> {
        (0..self.len).map(move |step| self.at.map(|at| at + step))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Repeats {
    /// A substring that stands twice in one version is too ambiguous to match.
    Skip,
    Take,
}

/// The common substrings, chosen greedily from the heaviest down, in the old version's order.
pub fn common_runs(items: Pair<&[Item]>, repeats: Repeats, budget: &mut Budget) -> Vec<Run> {
    let mut sums: Vec<u32> = Vec::with_capacity(items.old.len() + 1);
    sums.push(0);
    items
        .old
        .iter()
        .for_each(|item| sums.push(sums[sums.len() - 1] + item.weight() as u32));
    let run = |at: Pair<usize>, len: usize| Run {
        at,
        len,
        weight: (sums[at.old + len] - sums[at.old]) as usize,
    };
    // Among equals, the one that moved least.
    let ranked = |run: Run| {
        (
            run.weight,
            Reverse(run.at.old.abs_diff(run.at.new)),
            Reverse(run.at.old),
            run.at.new,
            run.len,
        )
    };
    let found = candidates(items, repeats)
        .into_iter()
        .map(|(at, len)| run(at, len));
    let mut queue: BinaryHeap<_> = found
        .filter(|run| run.weight >= MIN_WEIGHT)
        .map(ranked)
        .collect();
    let mut covered: Pair<Vec<bool>> = items.map(|items| vec![false; items.len()]);
    let mut runs: Vec<Run> = Vec::new();
    while let Some((_, _, Reverse(old), new, len)) = queue.pop().filter(|top| budget.spend(top.4)) {
        let open = |step: &usize| {
            !covered.old[old + step]
                && !covered.new[new + step]
                && items.old[old + step].matches(&items.new[new + step])
        };
        let start: usize = (0..len).find(open).unwrap_or(len);
        let end: usize = (start..len).find(|step| !open(step)).unwrap_or(len);
        let piece =
            |start: usize, end: usize| run(Pair::new(old + start, new + start), end - start);
        if end - start < len {
            queue.extend(
                [piece(start, end), piece(end, len)]
                    .into_iter()
                    .filter(|run| run.weight >= MIN_WEIGHT)
                    .map(ranked),
            );
            continue;
        }
        let kept: Span = without_overshoot(items, piece(0, len));
        let kept: Run = piece(kept.start(), kept.end());
        Side::BOTH
            .into_iter()
            .for_each(|side| covered[side][kept.spans()[side].range()].fill(true));
        runs.push(kept);
    }
    runs.sort_unstable_by_key(|run| run.at.old);
    runs
}

/// Neighbours in the suffix array that come from different versions and cannot be extended to the left.
fn candidates(items: Pair<&[Item]>, repeats: Repeats) -> Vec<(Pair<usize>, usize)> {
    if items.old.is_empty() || items.new.is_empty() {
        return Vec::new();
    }
    let Spelling { mut text, starts } = spelling::spell(items);
    let Some((suffixes, by_position)) = suffix_array(&mut text) else {
        return Vec::new();
    };
    let common = |rank: usize| {
        suffixes
            .get(rank)
            .map_or(0, |&position| by_position[position as usize] as usize)
    };
    let seam: usize = starts.old.len() - 1;
    let candidate = |rank: usize| {
        let (a, b) = (suffixes[rank - 1] as usize, suffixes[rank] as usize);
        let (old, new, len) = (a.min(b), a.max(b), common(rank));
        let across: bool =
            len > 0 && old < seam && new > seam && (old == 0 || text[old - 1] != text[new - 1]);
        let wanted: bool = across
            && (repeats == Repeats::Take || len > common(rank - 1) && len > common(rank + 1));
        let item = |side: Side, symbol: usize| starts[side][symbol] as usize;
        wanted.then(|| {
            (
                Pair::new(item(Side::Old, old), item(Side::New, new - seam - 1)),
                item(Side::Old, old + len) - item(Side::Old, old),
            )
        })
    };
    (1..suffixes.len()).filter_map(candidate).collect()
}

/// The suffix array, and for each position the length of the prefix that its suffix shares with the one before.
fn suffix_array(text: &mut [i32]) -> Option<(Vec<i32>, Vec<i32>)> {
    let sorted = SuffixArrayConstruction::for_text_mut(text)
        .in_owned_buffer32()
        .single_threaded()
        .run()
        .ok()?;
    let (suffixes, by_position, _) = sorted
        .plcp_construction()
        .single_threaded()
        .run()
        .ok()?
        .into_parts();
    Some((suffixes, by_position))
}

/// The part of a run between the strongest boundaries near its ends.
///
/// A moved sentence matches together with the full stop before it, and a section with the next `##`.
fn without_overshoot(items: Pair<&[Item]>, run: Run) -> Span {
    let strength = |step: usize| {
        boundary_at(items.old, run.at.old + step).min(boundary_at(items.new, run.at.new + step))
    };
    let best = |edge: usize, steps: &mut dyn Iterator<Item = (usize, usize)>| {
        let (mut best, mut dropped): (usize, usize) = (edge, 0);
        for (cut, passed) in steps {
            dropped += items.old[run.at.old + passed].weight();
            if dropped > OVERSHOOT_BYTES.min(run.weight / 3) {
                break;
            }
            if strength(cut) >= boundary::SENTENCE
                && strength(cut) > strength(best) + boundary::SPACE
            {
                best = cut;
            }
        }
        best
    };
    let start: usize = best(0, &mut (1..run.len).map(|cut| (cut, cut - 1)));
    Span::new(
        start,
        best(
            run.len,
            &mut (start + 1..run.len).rev().map(|cut| (cut, cut)),
        ),
    )
}
