//! A one-to-one pairing between two lists.

use crate::sequence;
use crate::span::{Pair, Side, Span};

const NONE: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub struct Links(Pair<Vec<u32>>);

impl Links {
    pub fn new(lengths: Pair<usize>) -> Links {
        Links(lengths.map(|length| vec![NONE; length]))
    }

    pub fn partner(&self, side: Side, index: usize) -> Option<usize> {
        self.0[side]
            .get(index)
            .filter(|&&partner| partner != NONE)
            .map(|&partner| partner as usize)
    }

    pub fn is_free(&self, side: Side, index: usize) -> bool {
        self.0[side][index] == NONE
    }

    pub fn are_free(&self, pair: Pair<usize>) -> bool {
        self.is_free(Side::Old, pair.old) && self.is_free(Side::New, pair.new)
    }

    pub fn joins(&self, pair: Pair<usize>) -> bool {
        self.partner(Side::Old, pair.old) == Some(pair.new)
    }

    pub fn link_all(&mut self, pairs: impl IntoIterator<Item = Pair<usize>>) {
        for pair in pairs {
            self.link(pair);
        }
    }

    /// Pairs the two, parting each from any earlier partner.
    pub fn link(&mut self, pair: Pair<usize>) {
        for side in Side::BOTH {
            self.unlink(side, pair[side]);
        }
        (self.0.old[pair.old], self.0.new[pair.new]) = (pair.new as u32, pair.old as u32);
    }

    pub fn unlink(&mut self, side: Side, index: usize) {
        if let Some(partner) = self.partner(side, index) {
            (self.0[side][index], self.0[side.other()][partner]) = (NONE, NONE);
        }
    }

    /// The pairs, in the old list's order.
    pub fn pairs(&self) -> impl Iterator<Item = Pair<usize>> {
        (0..self.0.old.len()).filter_map(|old| Some(Pair::new(old, self.partner(Side::Old, old)?)))
    }
}

/// Links that follow each other in both lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    pub at: Pair<usize>,
    pub len: usize,
    /// In bytes.
    pub weight: usize,
}

impl Run {
    pub fn spans(&self) -> Pair<Span> {
        self.at.map(|at| Span::new(at, at + self.len))
    }

    pub fn pairs(self) -> impl Iterator<Item = Pair<usize>> {
        (0..self.len).map(move |step| self.at.map(|at| at + step))
    }

    /// Gathers pairs into runs. `weight` gives that of an entry of the old list.
    pub fn gather(
        pairs: impl Iterator<Item = Pair<usize>>,
        weight: impl Fn(usize) -> usize,
    ) -> Vec<Run> {
        let mut runs: Vec<Run> = Vec::new();
        for pair in pairs {
            match runs.last_mut() {
                Some(run) if run.at.map(|at| at + run.len) == pair => {
                    run.len += 1;
                    run.weight += weight(pair.old);
                }
                _ => runs.push(Run {
                    at: pair,
                    len: 1,
                    weight: weight(pair.old),
                }),
            }
        }
        runs
    }

    /// Which of the runs, sorted by their old place, keep their order. The heaviest choice wins.
    pub fn in_order(runs: &[Run]) -> Vec<bool> {
        let entries: Vec<_> = runs.iter().map(|run| (run.at.new, run.weight)).collect();
        sequence::heaviest_rising(&entries)
    }
}
