//! Non-overlapping common substrings, from a suffix array with LCP.
//!
//! The alphabet is items, not characters, so layout breaks no substring and no split falls inside
//! a word.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use libsais::SuffixArrayConstruction;

use super::spelling::{self, Spelling};
use crate::limits::Budget;
use crate::matching::items::{self, Item, boundary, boundary_at};
use crate::matching::links::Run;
use crate::span::{Pair, Side, Span};

/// The least weight of a substring, in bytes: the paper's minimum weight for a match.
pub const MIN_WEIGHT: usize = 12;
/// A substring gives up this much of a sentence that it has only just run into.
const OVERSHOOT_BYTES: usize = 14;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Repeats {
    /// A substring that stands twice in one version is too ambiguous to match.
    Skip,
    Take,
}

/// The common substrings, chosen greedily from the heaviest down, in the old version's order.
pub fn common_runs(items: Pair<&[Item]>, repeats: Repeats, budget: &mut Budget) -> Vec<Run> {
    let mut choice = Choice::new(items);
    for (at, len) in candidates(items, repeats) {
        choice.offer(choice.run(at, len));
    }
    let mut runs = Vec::new();
    while let Some(offer) = choice.offers.pop()
        && budget.spend(offer.len)
    {
        runs.extend(choice.take(Pair::new(offer.old.0, offer.new), offer.len));
    }
    runs.sort_unstable_by_key(|run| run.at.old);
    runs
}

/// A substring that waits to be chosen. Of two equally heavy, the one that moved less is greater.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Offer {
    weight: usize,
    distance: Reverse<usize>,
    old: Reverse<usize>,
    new: usize,
    len: usize,
}

struct Choice<'i> {
    items: Pair<&'i [Item]>,
    /// The weight before each old item.
    sums: Vec<u32>,
    taken: Pair<Vec<bool>>,
    offers: BinaryHeap<Offer>,
}

impl<'i> Choice<'i> {
    fn new(items: Pair<&'i [Item]>) -> Choice<'i> {
        let mut sums = vec![0; items.old.len() + 1];
        for (index, item) in items.old.iter().enumerate() {
            sums[index + 1] = sums[index] + item.weight() as u32;
        }
        Choice {
            items,
            sums,
            taken: items.map(|items| vec![false; items.len()]),
            offers: BinaryHeap::new(),
        }
    }

    fn run(&self, at: Pair<usize>, len: usize) -> Run {
        let weight = (self.sums[at.old + len] - self.sums[at.old]) as usize;
        Run { at, len, weight }
    }

    fn part(&self, at: Pair<usize>, steps: Span) -> Run {
        self.run(at.map(|at| at + steps.start()), steps.len())
    }

    fn offer(&mut self, run: Run) {
        if run.weight >= MIN_WEIGHT {
            self.offers.push(Offer {
                weight: run.weight,
                distance: Reverse(run.at.old.abs_diff(run.at.new)),
                old: Reverse(run.at.old),
                new: run.at.new,
                len: run.len,
            });
        }
    }

    /// Takes a substring if all of it is still free. Otherwise its parts are offered again.
    fn take(&mut self, at: Pair<usize>, len: usize) -> Option<Run> {
        let is_free = |step: usize| self.is_free(at.map(|at| at + step));
        let start = (0..len).find(|&step| is_free(step)).unwrap_or(len);
        let end = (start..len).find(|&step| !is_free(step)).unwrap_or(len);
        if end - start < len {
            self.offer(self.part(at, Span::new(start, end)));
            self.offer(self.part(at, Span::new(end, len)));
            return None;
        }
        let run = without_overshoot(self.items, self.run(at, len));
        for side in Side::BOTH {
            self.taken[side][run.spans()[side].range()].fill(true);
        }
        Some(run)
    }

    fn is_free(&self, pair: Pair<usize>) -> bool {
        !self.taken.old[pair.old]
            && !self.taken.new[pair.new]
            && self.items.old[pair.old].matches(&self.items.new[pair.new])
    }
}

/// The places and lengths of neighbours in the suffix array that come from different versions and
/// cannot be extended to the left.
fn candidates(items: Pair<&[Item]>, repeats: Repeats) -> Vec<(Pair<usize>, usize)> {
    if items.old.is_empty() || items.new.is_empty() {
        return Vec::new();
    }
    let Spelling { mut text, starts } = spelling::spell(items);
    let Some(suffixes) = Suffixes::new(&mut text) else {
        return Vec::new();
    };
    let seam = starts.old.len() - 1;
    let mut found = Vec::new();
    for rank in 1..suffixes.sorted.len() {
        let (a, b) = (suffixes.sorted[rank - 1], suffixes.sorted[rank]);
        let (old, new) = (a.min(b) as usize, a.max(b) as usize);
        let len = suffixes.shared_at(rank);
        if len == 0 || old >= seam || new <= seam || old > 0 && text[old - 1] == text[new - 1] {
            continue;
        }
        let is_unique = || len > suffixes.shared_at(rank - 1) && len > suffixes.shared_at(rank + 1);
        if repeats == Repeats::Take || is_unique() {
            let at = Pair::new(starts.old[old], starts.new[new - seam - 1]);
            let len = starts.old[old + len] - at.old;
            found.push((at.map(|at| at as usize), len as usize));
        }
    }
    found
}

struct Suffixes {
    sorted: Vec<i32>,
    /// For each position, how long a prefix its suffix shares with the one sorted before it.
    shared: Vec<i32>,
}

impl Suffixes {
    fn new(text: &mut [i32]) -> Option<Suffixes> {
        let sorting = SuffixArrayConstruction::for_text_mut(text).in_owned_buffer32();
        let array = sorting.single_threaded().run().ok()?;
        let with_prefixes = array.plcp_construction().single_threaded().run().ok()?;
        let (sorted, shared, _) = with_prefixes.into_parts();
        Some(Suffixes { sorted, shared })
    }

    fn shared_at(&self, rank: usize) -> usize {
        self.sorted
            .get(rank)
            .map_or(0, |&position| self.shared[position as usize] as usize)
    }
}

/// The part of a run that lies between the strongest boundaries near its ends.
///
/// Without this, a moved sentence would take along the full stop before it.
pub fn without_overshoot(items: Pair<&[Item]>, run: Run) -> Run {
    let start = strongest_cut(items, run, 0, 1..run.len);
    let end = strongest_cut(items, run, run.len, (start + 1..run.len).rev());
    Run {
        at: run.at.map(|at| at + start),
        len: end - start,
        weight: items::weight(&items.old[run.at.old + start..run.at.old + end]),
    }
}

/// The best of `edge` and the `cuts` that lead inwards from it.
fn strongest_cut(
    items: Pair<&[Item]>,
    run: Run,
    edge: usize,
    cuts: impl Iterator<Item = usize>,
) -> usize {
    let strength = |step: usize| {
        boundary_at(items.old, run.at.old + step).min(boundary_at(items.new, run.at.new + step))
    };
    let mut best = edge;
    let mut dropped = 0;
    for cut in cuts {
        let passed = if edge == 0 { cut - 1 } else { cut };
        dropped += items.old[run.at.old + passed].weight();
        if dropped > OVERSHOOT_BYTES.min(run.weight / 3) {
            break;
        }
        if strength(cut) >= boundary::SENTENCE && strength(cut) > strength(best) + boundary::SPACE {
            best = cut;
        }
    }
    best
}
