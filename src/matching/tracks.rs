//! The operations that keep a [`Matching`] well-formed: pairs in order within each track, and moves nested.

use super::items::{self, Item};
use super::substrings::Run;
use super::{Matching, Move, Work, words};
use crate::sequence;
use crate::span::{Pair, Side, Span};

/// With fewer bytes, what a paper's matcher calls a move is easier to read as deleted and inserted.
const LEAST_MOVE: usize = 8;

impl Matching {
    pub fn everything(&self) -> Pair<Span> {
        self.items.as_ref().map(|items| Span::new(0, items.len()))
    }

    /// The pairs of each track, in order, as runs.
    pub fn runs_by_track(&self) -> Vec<Vec<Run>> {
        let mut tracks: Vec<Vec<Run>> = vec![Vec::new(); self.moves.len() + 1];
        for pair in self.links.pairs() {
            let (runs, weight) = (
                &mut tracks[self.track.old[pair.old] as usize],
                self.items.old[pair.old].weight(),
            );
            match runs.last_mut() {
                Some(run) if run.at.map(|at| at + run.len) == pair => {
                    (run.len, run.weight) = (run.len + 1, run.weight + weight)
                }
                _ => runs.push(Run {
                    at: pair,
                    len: 1,
                    weight,
                }),
            }
        }
        tracks
    }

    /// The items that a track spans.
    pub fn extent(&self, track: usize) -> Pair<Span> {
        track
            .checked_sub(1)
            .map_or(self.everything(), |index| self.moves[index].items)
    }

    /// The bytes from the first of some items to the last.
    pub fn bytes(&self, side: Side, items: Span) -> Span {
        self.items[side][items.start()]
            .span
            .cover(self.items[side][items.end() - 1].span)
    }

    pub(super) fn slices(&self, ranges: Pair<Span>) -> Pair<&[Item]> {
        Pair::from_fn(|side| &self.items[side][ranges[side].range()])
    }

    pub(super) fn link_run(&mut self, run: Run) {
        run.pairs().for_each(|pair| self.links.link(pair));
    }

    pub(super) fn unlink_all(&mut self, ranges: Pair<Span>) {
        for side in Side::BOTH {
            ranges[side]
                .range()
                .for_each(|index| self.links.unlink(side, index));
        }
    }

    /// Makes a move of ranges that each lie within one track, and returns its track.
    pub(super) fn add_move(&mut self, items: Pair<Span>, cosmetic: bool) -> u32 {
        let nested: bool = Side::BOTH
            .iter()
            .any(|&side| self.track[side][items[side].start()] != 0);
        self.moves.push(Move {
            items,
            cosmetic,
            nested,
        });
        let track: u32 = self.moves.len() as u32;
        Side::BOTH
            .into_iter()
            .for_each(|side| self.track[side][items[side].range()].fill(track));
        track
    }

    /// Sorts pairs made in any order into those that stay and moves.
    pub(super) fn arrange(&mut self) {
        let runs: Vec<Run> = self.runs_by_track().swap_remove(0);
        let stays: Vec<bool> = in_order(&runs);
        let strays: Vec<Run> = runs
            .iter()
            .zip(stays)
            .filter(|(_, stays)| !stays)
            .map(|(run, _)| *run)
            .collect();
        let adjoins = |a: &Run, b: &Run| {
            let free = |side: Side| {
                (a.spans()[side].end()..b.at[side]).all(|index| self.links.is_free(side, index))
            };
            a.at.new < b.at.new && free(Side::Old) && free(Side::New)
        };
        let groups: Vec<&[Run]> = strays.chunk_by(adjoins).collect();
        for group in groups {
            let items: Pair<Span> = cover(group);
            if group.iter().map(|run| run.weight).sum::<usize>() >= LEAST_MOVE
                && items::word_count(self.slices(items).old) > 0
            {
                self.add_move(items, false);
            } else {
                self.unlink_all(items);
            }
        }
    }
}

impl Work<'_> {
    /// Aligns, word by word, the items of `gap` that belong to `track`.
    pub fn align(&mut self, gap: Pair<Span>, track: u32) {
        let matching: &mut Matching = &mut self.matching;
        if gap.old.is_empty() || gap.new.is_empty() {
            return;
        }
        if Side::BOTH.iter().all(|&side| {
            matching.track[side][gap[side].range()]
                .iter()
                .all(|&t| t == track)
        }) {
            for pair in words::align(matching.slices(gap), &mut self.budget) {
                matching
                    .links
                    .link(Pair::from_fn(|side| gap[side].start() + pair[side]));
            }
            return;
        }
        let indices: Pair<Vec<usize>> = Pair::from_fn(|side| {
            gap[side]
                .range()
                .filter(|&i| matching.track[side][i] == track)
                .collect()
        });
        let items: Pair<Vec<Item>> = Pair::from_fn(|side| {
            indices[side]
                .iter()
                .map(|&i| matching.items[side][i])
                .collect()
        });
        for pair in words::align(items.as_ref().map(Vec::as_slice), &mut self.budget) {
            matching
                .links
                .link(Pair::from_fn(|side| indices[side][pair[side]]));
        }
    }
}

/// Which of the runs, sorted by their old place, keep their order. The heaviest choice wins.
pub fn in_order(runs: &[Run]) -> Vec<bool> {
    sequence::heaviest_rising(
        &runs
            .iter()
            .map(|run| (run.at.new, run.weight))
            .collect::<Vec<_>>(),
    )
}

/// The stretches of `extent` before, between and after `kept`, which is in order.
pub fn gaps(extent: Pair<Span>, kept: impl Iterator<Item = Pair<Span>>) -> Vec<Pair<Span>> {
    let mut from: Pair<usize> = extent.map(Span::start);
    let gap = |next: Pair<Span>| {
        let gap: Pair<Span> = Pair::from_fn(|side| Span::new(from[side], next[side].start()));
        from = next.map(Span::end);
        gap
    };
    kept.chain([extent.map(|span| Span::at(span.end()))])
        .map(gap)
        .collect()
}

/// The items from the first of some runs to the last.
pub fn cover(runs: &[Run]) -> Pair<Span> {
    Pair::from_fn(|side| {
        runs.iter()
            .map(|run| run.spans()[side])
            .reduce(Span::cover)
            .unwrap_or_default()
    })
}
