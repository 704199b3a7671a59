//! A one-to-one pairing between two lists.

use crate::span::{Pair, Side};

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
