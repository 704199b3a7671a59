//! Trees whose leaves are sentences, what it costs to change them, and the way back from a
//! matching of such trees.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;

use crate::distance::{Plain, Prices};
use crate::matching::gaps::Gap;
use crate::matching::items::{self, Item, boundary};
use crate::matching::likeness::Bag;
use crate::matching::links::{Links, Run};
use crate::matching::moves;
use crate::matching::nodes::ends;
use crate::matching::split::{Part, SplitTree};
use crate::matching::text::{substrings, words};
use crate::matching::work::{Track, Work};
use crate::span::{Pair, Side};

/// Identical blocks of this size count as one node, which lets real files fit the limits.
pub const SUBTREE_BYTES: usize = 32;

/// A tree with a leaf for each sentence, or for each piece of one that markup parts.
pub struct Sentences {
    pub tree: SplitTree,
    /// For each part. Parts can be partners only if their labels are equal.
    pub labels: Vec<u64>,
    /// The tokens of each leaf.
    pub bags: Vec<Bag>,
    hashes: Vec<u64>,
    /// The words of each leaf, and 1 for an inner node.
    sizes: Vec<u32>,
}

impl Sentences {
    pub fn of(work: &Work<'_>, side: Side) -> Sentences {
        let (source, all) = (work.trees[side], work.items(side));
        let tree = SplitTree::new(source, all, |index| {
            all[index].boundary >= boundary::SENTENCE
        });
        let items = || tree.parts.iter().map(|part| &all[part.items.range()]);
        let label = |part: &Part| {
            FixedState::default().hash_one((part.kind, source.name(part.source), part.is_leaf))
        };
        Sentences {
            labels: tree.parts.iter().map(label).collect(),
            bags: items().map(Bag::new).collect(),
            hashes: items().map(items::hash).collect(),
            sizes: items().map(size).collect(),
            tree,
        }
    }

    pub fn part(&self, index: usize) -> &Part {
        &self.tree.parts[index]
    }

    /// The bare tree. The prices know what its nodes hold.
    pub fn plain(&self) -> Plain {
        let parts = self.tree.parts.iter();
        Plain::new(parts.map(|part| (String::new(), part.parent())))
    }
}

fn size(items: &[Item]) -> u32 {
    let words = items.iter().map(|item| u32::from(item.words.max(1)));
    words.sum::<u32>().max(1)
}

impl Pair<Sentences> {
    pub fn have_one_label(&self, pair: Pair<usize>) -> bool {
        self.old.labels[pair.old] == self.new.labels[pair.new]
    }

    pub fn are_equal_leaves(&self, pair: Pair<usize>) -> bool {
        self.old.hashes[pair.old] == self.new.hashes[pair.new]
    }

    pub fn no_links(&self) -> Links {
        Links::new(self.as_ref().map(|sentences| sentences.tree.len()))
    }
}

/// A leaf costs its tokens, a changed leaf the tokens that are not shared, and an inner node 1.
impl Prices for Pair<Sentences> {
    fn node(&self, side: Side, node: usize) -> u32 {
        self[side].sizes[node]
    }

    fn change(&self, pair: Pair<usize>) -> u32 {
        let apart = self.old.sizes[pair.old] + self.new.sizes[pair.new];
        match (
            self.old.part(pair.old).is_leaf,
            self.new.part(pair.new).is_leaf,
        ) {
            (false, false) => u32::from(!self.have_one_label(pair)),
            (true, true) if self.are_equal_leaves(pair) => 0,
            (true, true) => {
                let common = self.old.bags[pair.old]
                    .shared(&self.new.bags[pair.new])
                    .count as u32;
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

/// Takes over a matching of sentence trees. The words of paired sentences are aligned, those out of
/// order become moves, and the markup follows the paired nodes.
pub fn adopt(work: &mut Work<'_>, sentences: &Pair<Sentences>, links: &Links) {
    let mut text = Vec::new();
    let mut nodes = Vec::new();
    for pair in links.pairs() {
        let parts = Pair::from_fn(|side| sentences[side].part(pair[side]));
        if parts.old.is_leaf && parts.new.is_leaf {
            let items = parts.map(|part| part.items);
            text.extend(words::alignment_of(
                work,
                Gap {
                    items,
                    track: Track::MAIN,
                },
            ));
        } else if !parts.old.is_leaf && !parts.new.is_leaf {
            nodes.push(parts.map(|part| part.source));
        }
    }
    let runs = substrings::pieces(work, text.into_iter());
    for (run, stays) in runs.iter().zip(Run::in_order(&runs)) {
        if stays {
            work.links.link_all(run.pairs());
        } else {
            work.strays.push(*run);
        }
    }
    moves::from_any_stray(work);
    moves::join_neighbours(work);
    nodes.retain(|&nodes| work.are_unpaired(nodes));
    for &nodes in &nodes {
        work.pair(nodes);
    }
    ends::link(work, &nodes, &[]);
    moves::undo_idle(work);
}
