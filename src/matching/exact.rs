//! The optimal ordered mapping of Zhang and Shasha, on sentences and on blocks that are identical.

use super::fastmatch::{bag, shared};
use super::{Links, Part, Shape, Work, subtrees};
use crate::distance::{self, Operation, Plain, Prices, TooLarge, Variant};
use crate::span::{Pair, Side};
use crate::tree::Tree;

/// Identical blocks of this size count as one node, which is what lets real files fit the limit.
const SUBTREE_BYTES: usize = 32;

pub(super) fn run<'t>(trees: Pair<&'t Tree>) -> Result<Work<'t>, TooLarge> {
    let mut work = Work::new(trees, &subtrees::identical(trees, SUBTREE_BYTES));
    let shapes: Pair<Shape> = work.sentence_shapes();
    let plain: Pair<Plain> = shapes.as_ref().map(|shape| shape.plain(|_| String::new()));
    let prices = SentencePrices::new(&work, &shapes);
    let mut links = Links::new(plain.as_ref().map(Plain::len));
    let found = distance::zhang_shasha(plain.as_ref(), Variant::Nodes, &prices)
        .map_err(|error| error.instead("--matcher auto"))?;
    for operation in found.operations {
        if let Operation::Map(pair) = operation {
            links.link(pair);
        }
    }
    work.adopt(&shapes, &links);
    Ok(work)
}

/// A leaf costs its tokens, a changed leaf the tokens that are not shared, and an inner node 1.
pub(super) struct SentencePrices<'s> {
    shapes: &'s Pair<Shape>,
    bags: Pair<Vec<Vec<u32>>>,
    sizes: Pair<Vec<u32>>,
}

impl<'s> SentencePrices<'s> {
    pub fn new(work: &Work<'_>, shapes: &'s Pair<Shape>) -> SentencePrices<'s> {
        let items = |side: Side, part: &Part| {
            &work.matching.items[side][if part.is_leaf {
                part.items.range()
            } else {
                0..0
            }]
        };
        let size = |side: Side, part: &Part| {
            items(side, part)
                .iter()
                .map(|item| u32::from(item.words.max(1)))
                .sum::<u32>()
                .max(1)
        };
        SentencePrices {
            shapes,
            bags: Pair::from_fn(|side| {
                shapes[side]
                    .0
                    .iter()
                    .map(|part| bag(items(side, part)))
                    .collect()
            }),
            sizes: Pair::from_fn(|side| {
                shapes[side].0.iter().map(|part| size(side, part)).collect()
            }),
        }
    }

    pub fn bag(&self, side: Side, part: usize) -> &[u32] {
        &self.bags[side][part]
    }
}

impl Prices for SentencePrices<'_> {
    fn node(&self, side: Side, node: usize) -> u32 {
        self.sizes[side][node]
    }

    fn change(&self, pair: Pair<usize>) -> u32 {
        let (old, new) = (&self.shapes.old.0[pair.old], &self.shapes.new.0[pair.new]);
        let apart: u32 = self.sizes.old[pair.old] + self.sizes.new[pair.new];
        match (old.is_leaf, new.is_leaf) {
            (false, false) => u32::from(old.name() != new.name()),
            (true, true) if old.hash == new.hash => 0,
            (true, true) => {
                let common: u32 = shared(Pair::from_fn(|side| &self.bags[side][pair[side]])) as u32;
                // Sentences that share less than a third are not versions of each other.
                if 6 * common >= apart {
                    apart - 2 * common
                } else {
                    apart + 1
                }
            }
            _ => apart + 1,
        }
    }
}
