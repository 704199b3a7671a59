//! How alike two stretches of items are.

use std::cmp::Ordering;

use super::items::Item;
use crate::limits::Budget;
use crate::sequence;
use crate::span::Pair;

/// The parameters of FastMatch's two criteria.
#[derive(Clone, Copy, Debug)]
pub struct Thresholds {
    /// `f`: texts match if their distance, from 0 for equal to 2 for nothing in common, is at
    /// most this.
    pub leaf: f64,
    /// `t`: inner nodes match if they have more than this share of their content in common.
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
    /// The first criterion. `bags` hold the same items, and rule most pairs out cheaply.
    pub(super) fn are_alike(
        &self,
        items: Pair<&[Item]>,
        bags: Pair<&Bag>,
        budget: &mut Budget,
    ) -> bool {
        let total = items.old.len() + items.new.len();
        let is_near = |common: usize| 2.0 * (total - 2 * common) as f64 <= self.leaf * total as f64;
        let ids = items.map(|items| items.iter().map(|item| item.id));
        is_near(items.old.len().min(items.new.len()))
            && budget.spend(total)
            && is_near(bags.old.shared(bags.new).count)
            && is_near(sequence::common(ids, budget).len())
    }

    /// The second criterion.
    pub(super) fn is_enough(&self, common: usize, whole: usize) -> bool {
        common as f64 > self.inner * whole as f64
    }
}

/// Tokens without their order.
#[derive(Default)]
pub struct Bag {
    /// The id and the weight of each, sorted.
    tokens: Vec<(u32, u32)>,
    pub weight: usize,
}

/// What two bags have in common.
#[derive(Clone, Copy, Default)]
pub struct Shared {
    pub count: usize,
    pub weight: usize,
}

impl Bag {
    pub fn new<'i>(items: impl IntoIterator<Item = &'i Item>) -> Bag {
        let mut bag = Bag::default();
        for item in items.into_iter().filter(|item| item.has_bytes()) {
            bag.tokens.push((item.id, item.weight() as u32));
            bag.weight += item.weight();
        }
        bag.tokens.sort_unstable();
        bag
    }

    /// The words of text and of values, without signs and syntax.
    pub fn of_words(items: &[Item]) -> Bag {
        Bag::new(items.iter().filter(|item| item.words > 0))
    }

    pub fn ids(&self) -> impl Iterator<Item = u32> {
        self.tokens.iter().map(|&(id, _)| id)
    }

    pub fn shared(&self, other: &Bag) -> Shared {
        let mut shared = Shared::default();
        let (mut i, mut j) = (0, 0);
        while let (Some(a), Some(b)) = (self.tokens.get(i), other.tokens.get(j)) {
            match a.0.cmp(&b.0) {
                Ordering::Less => i += 1,
                Ordering::Greater => j += 1,
                Ordering::Equal => {
                    shared.count += 1;
                    shared.weight += a.1 as usize;
                    (i, j) = (i + 1, j + 1);
                }
            }
        }
        shared
    }
}
