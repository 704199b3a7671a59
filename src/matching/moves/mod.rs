//! Decides which text that is out of order has moved, and which only happens to recur.
//!
//! A move is whole nodes or whole sentences, and has to keep more than aligning in place would.

mod candidates;
mod extents;
mod nodes;
mod similar;
mod tidy;

use std::cmp::Reverse;

pub use nodes::{from_changed_parents, from_short_equals};
pub use similar::{free_blocks, from_similar_blocks};
pub use tidy::{join_neighbours, undo_idle};

use super::items::{self, boundary, boundary_at};
use super::links::Run;
use super::text::{substrings, words};
use super::work::Work;
use crate::span::{Pair, Side, Span};

/// What a move must keep beyond what aligning in place does.
#[derive(Clone, Copy)]
struct Demand {
    bytes: usize,
    words: usize,
}

const FOR_BLOCKS: Demand = Demand {
    bytes: 12,
    words: 1,
};
const FOR_SENTENCES: Demand = Demand {
    bytes: 18,
    words: 3,
};
/// An inline node, such as a link, often recurs without having moved.
const FOR_INLINE_NODES: Demand = Demand {
    bytes: 42,
    words: 8,
};
/// With less, even what a paper's matcher calls a move is easier to read as deleted and inserted.
const FOR_ANYTHING: Demand = Demand { bytes: 8, words: 1 };

/// What may move.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Grain {
    Sentences,
    /// Any stretch that cuts no node in two, as in the papers.
    Phrases,
}

pub fn from_strays(work: &mut Work<'_>) {
    let strays = std::mem::take(&mut work.strays);
    make_moves(work, &strays, Grain::Sentences);
}

pub fn from_any_stray(work: &mut Work<'_>) {
    let strays = std::mem::take(&mut work.strays);
    make_moves(work, &strays, Grain::Phrases);
}

/// Finds the moves of text that stood twice, and those inside other moves.
pub fn from_leftovers(work: &mut Work<'_>) {
    let strays = substrings::among_leftovers(work);
    make_moves(work, &strays, Grain::Sentences);
}

/// `strays` are in the old order.
fn make_moves(work: &mut Work<'_>, strays: &[Run], grain: Grain) {
    if strays.is_empty() {
        return;
    }
    let mut candidates = candidates::find(work, strays, grain);
    candidates.sort_by_key(|candidate| Reverse(candidate.shared));
    for candidate in candidates {
        let items = candidate.items;
        let demand = match grain {
            Grain::Sentences => demand_for(work, items),
            Grain::Phrases => FOR_ANYTHING,
        };
        let runs = runs_within(work, strays, items);
        try_move(work, items, &runs, demand);
    }
}

fn demand_for(work: &Work<'_>, items: Pair<Span>) -> Demand {
    let edges = Side::BOTH.into_iter().flat_map(|side| {
        [items[side].start(), items[side].end()].map(|at| boundary_at(work.items(side), at))
    });
    match edges.min().unwrap_or(0) {
        boundary::BLOCK.. => FOR_BLOCKS,
        boundary::SENTENCE.. => FOR_SENTENCES,
        _ => FOR_INLINE_NODES,
    }
}

/// The heaviest runs in order among the parts of `strays` that have both ends in `items`.
fn runs_within(work: &mut Work<'_>, strays: &[Run], items: Pair<Span>) -> Vec<Run> {
    let first = strays.partition_point(|run| run.spans().old.end() <= items.old.start());
    let last = strays.partition_point(|run| run.at.old < items.old.end());
    let near = &strays[first..last.max(first)];
    if !work.budget.spend(near.iter().map(|run| run.len).sum()) {
        return Vec::new();
    }
    let is_inside = |pair: &Pair<usize>| {
        Side::BOTH.into_iter().all(|side| {
            let tracks = &work.tracks[side];
            items[side].range().contains(&pair[side])
                && tracks[pair[side]] == tracks[items[side].start()]
        })
    };
    let pairs = near.iter().flat_map(|run| run.pairs());
    let runs = substrings::pieces(work, pairs.filter(is_inside));
    let stays = Run::in_order(&runs);
    let kept = runs.into_iter().zip(stays).filter(|&(_, stays)| stays);
    kept.map(|(run, _)| run).collect()
}

/// Makes a move of `items` around `runs`, if it gains enough.
fn try_move(work: &mut Work<'_>, items: Pair<Span>, runs: &[Run], demand: Demand) -> bool {
    if !work.can_be_passage(items) || !work.budget.spend(items.old.len() + items.new.len()) {
        return false;
    }
    let firm: Vec<Pair<usize>> = runs.iter().flat_map(|run| run.pairs()).collect();
    let loose = words::alignment_around(work, items, runs);
    let kept = || {
        firm.iter()
            .chain(&loose)
            .map(|pair| &work.items(Side::Old)[pair.old])
    };
    let weight: usize = kept().map(items::Item::weight).sum();
    let words: usize = kept().map(|item| usize::from(item.words)).sum();
    let sizes = work.weights(items);
    let is_worthwhile = weight >= kept_in_place(work, items) + demand.bytes
        && words >= demand.words
        && 2 * weight > sizes.old.min(sizes.new);
    if is_worthwhile {
        work.add_passage(items, false);
        work.links.link_all(firm);
        work.trial.link_all(loose);
    }
    is_worthwhile
}

/// The bytes of the links, real or on trial, that a move of `items` would break.
fn kept_in_place(work: &Work<'_>, items: Pair<Span>) -> usize {
    let mut weight = 0;
    for side in Side::BOTH {
        let tracks = &work.tracks[side];
        for index in items[side].range() {
            let partner = work.links.partner(side, index);
            if let Some(partner) = partner.or(work.trial.partner(side, index))
                && tracks[index] == tracks[items[side].start()]
                && (side == Side::Old || !items.old.range().contains(&partner))
            {
                weight += work.items(side)[index].text_weight();
            }
        }
    }
    weight
}
