//! FastMatch (Chawathe, Rajaraman, Garcia-Molina and Widom, 1996), with sentences as leaves.
//!
//! For each label, nodes are paired by a longest common subsequence and then by search; a repair pass
//! then brings children that matched a far-off twin back to their parent's partner.

use std::collections::BTreeMap;

use super::{Item, Links, Part, Shape, Work};
use crate::limits::Budget;
use crate::sequence;
use crate::span::{Pair, Side};
use crate::tree::Tree;

/// The paper's two parameters.
#[derive(Clone, Copy, Debug)]
pub struct Thresholds {
    /// `f`: leaves match if their distance, from 0 for equal to 2 for nothing in common, is at most this.
    pub leaf: f64,
    /// `t`: inner nodes match if more than this share of their leaves do.
    pub inner: f64,
}

impl Default for Thresholds {
    fn default() -> Thresholds {
        Thresholds {
            leaf: 0.6,
            inner: 0.5,
        }
    }
}

impl Thresholds {
    /// The first criterion. `bags` are the same items by [`bag`], which rule most pairs out cheaply.
    pub(super) fn alike(
        &self,
        items: Pair<&[Item]>,
        bags: Pair<&Vec<u32>>,
        budget: &mut Budget,
    ) -> bool {
        let total: usize = items.old.len() + items.new.len();
        let near = |common: usize| 2.0 * (total - 2 * common) as f64 <= self.leaf * total as f64;
        let same = |i: usize, j: usize, _: &mut Budget| items.old[i].id == items.new[j].id;
        near(items.old.len().min(items.new.len()))
            && budget.spend(total)
            && near(shared(bags))
            && near(sequence::longest_common(items.map(<[Item]>::len), budget, same).len())
    }
}

/// The items' ids, sorted.
pub(super) fn bag(items: &[Item]) -> Vec<u32> {
    let mut ids: Vec<u32> = items.iter().map(|item| item.id).collect();
    ids.sort_unstable();
    ids
}

/// How many ids two bags have in common.
pub(super) fn shared(bags: Pair<&Vec<u32>>) -> usize {
    let (mut i, mut j, mut count) = (0, 0, 0);
    while let (Some(a), Some(b)) = (bags.old.get(i), bags.new.get(j)) {
        (i, j, count) = (
            i + usize::from(a <= b),
            j + usize::from(b <= a),
            count + usize::from(a == b),
        );
    }
    count
}

pub(super) fn run<'t>(trees: Pair<&'t Tree>, thresholds: Thresholds) -> Work<'t> {
    let mut work = Work::new(trees, &[]);
    let shapes: Pair<Shape> = work.sentence_shapes();
    let items: Pair<&[Item]> = work.matching.items.as_ref().map(Vec::as_slice);
    let bags = Pair::from_fn(|side| {
        shapes[side]
            .0
            .iter()
            .map(|part| {
                if part.is_leaf {
                    bag(&items[side][part.items.range()])
                } else {
                    Vec::new()
                }
            })
            .collect()
    });
    let mut state = FastMatch {
        shapes: &shapes,
        items,
        bags,
        thresholds,
        links: Links::new(shapes.as_ref().map(|shape| shape.0.len())),
    };
    state.links.link(Pair::new(0, 0));
    let mut chains: BTreeMap<(bool, u64), Pair<Vec<usize>>> = BTreeMap::new();
    for side in Side::BOTH {
        for (index, part) in shapes[side].0.iter().enumerate().skip(1) {
            chains.entry((!part.is_leaf, part.name())).or_default()[side].push(index);
        }
    }
    let mut budget = Budget(5 * work.budget.0);
    chains
        .values()
        .for_each(|chain| state.match_chain(chain, &mut budget));
    state.repair(&mut budget);
    let links: Links = state.links;
    work.adopt(&shapes, &links);
    work
}

struct FastMatch<'w> {
    shapes: &'w Pair<Shape>,
    items: Pair<&'w [Item]>,
    bags: Pair<Vec<Vec<u32>>>,
    thresholds: Thresholds,
    links: Links,
}

impl FastMatch<'_> {
    fn match_chain(&mut self, chain: &Pair<Vec<usize>>, budget: &mut Budget) {
        let equal = |i: usize, j: usize, budget: &mut Budget| {
            self.equal(Pair::new(chain.old[i], chain.new[j]), budget)
        };
        for step in sequence::longest_common(chain.as_ref().map(Vec::len), budget, equal) {
            self.links
                .link(Pair::from_fn(|side| chain[side][step[side]]));
        }
        let mut free: Pair<Vec<usize>> = Pair::from_fn(|side| {
            chain[side]
                .iter()
                .copied()
                .filter(|&part| self.links.is_free(side, part))
                .collect()
        });
        for old in free.old {
            if !budget.spend(free.new.len()) {
                return;
            }
            if let Some(found) = free
                .new
                .iter()
                .position(|&new| self.equal(Pair::new(old, new), budget))
            {
                self.links.link(Pair::new(old, free.new.remove(found)));
            }
        }
    }

    fn equal(&self, pair: Pair<usize>, budget: &mut Budget) -> bool {
        let parts: Pair<&Part> = Pair::from_fn(|side| &self.shapes[side].0[pair[side]]);
        if parts.old.name() != parts.new.name() {
            return false;
        }
        if parts.old.is_leaf {
            let items: Pair<&[Item]> =
                Pair::from_fn(|side| &self.items[side][parts[side].items.range()]);
            return parts.old.hash == parts.new.hash
                || self.thresholds.alike(
                    items,
                    Pair::from_fn(|side| &self.bags[side][pair[side]]),
                    budget,
                );
        }
        let below = |side: Side| pair[side]..parts[side].after;
        let leaves =
            |side: Side| below(side).filter(move |&part| self.shapes[side].0[part].is_leaf);
        let common = || {
            leaves(Side::Old)
                .filter(|&leaf| {
                    self.links
                        .partner(Side::Old, leaf)
                        .is_some_and(|new| below(Side::New).contains(&new))
                })
                .count()
        };
        budget.spend(below(Side::Old).len() + below(Side::New).len())
            && common() as f64
                > self.thresholds.inner
                    * leaves(Side::Old).count().max(leaves(Side::New).count()) as f64
    }

    fn repair(&mut self, budget: &mut Budget) {
        let (old_shape, new_shape) = (&self.shapes.old, &self.shapes.new);
        for old in 1..old_shape.0.len() {
            let parent: usize = old_shape.0[old].parent;
            let (Some(home), Some(stray)) = (
                self.links.partner(Side::Old, parent),
                self.links.partner(Side::Old, old),
            ) else {
                continue;
            };
            if new_shape.0[stray].parent == home || !budget.spend(new_shape.0[home].after - home) {
                continue;
            }
            let available = |&new: &usize| {
                self.links
                    .partner(Side::New, new)
                    .is_none_or(|rival| old_shape.0[rival].parent != parent)
            };
            if let Some(new) = new_shape
                .children(home)
                .filter(available)
                .find(|&new| self.equal(Pair::new(old, new), budget))
            {
                let rival: Option<usize> = self.links.partner(Side::New, new);
                self.links.link(Pair::new(old, new));
                if let Some(freed) = rival
                    .map(|rival| Pair::new(rival, stray))
                    .filter(|&freed| self.equal(freed, budget))
                {
                    self.links.link(freed);
                }
            }
        }
    }
}
