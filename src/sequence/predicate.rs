//! A longest common subsequence under any notion of equality, as FastMatch needs it.

use std::cell::RefCell;

use similar::DiffOp;
use similar::algorithms::{Capture, myers};

use crate::limits::Budget;
use crate::span::Pair;

/// Myers' search cannot be stopped by a count, so longer lists get it a window at a time.
const WINDOW_ENTRIES: usize = 2000;

type Test<'a> = dyn Fn(Pair<usize>) -> bool + 'a;

/// The pairs for which `are_equal` holds, in order. When the budget is spent, nothing more is
/// equal.
pub fn common_by(
    lengths: Pair<usize>,
    budget: &mut Budget,
    are_equal: impl Fn(Pair<usize>, &mut Budget) -> bool,
) -> Vec<Pair<usize>> {
    let budget = RefCell::new(budget);
    let test = |pair: Pair<usize>| {
        let mut budget = budget.borrow_mut();
        budget.spend(1) && are_equal(pair, &mut budget)
    };
    let mut pairs: Vec<Pair<usize>> = Vec::new();
    let mut from = Pair::<usize>::default();
    while from.old < lengths.old && from.new < lengths.new && budget.borrow().0 > 0 {
        let to = Pair::from_fn(|side| lengths[side].min(from[side] + WINDOW_ENTRIES));
        let found = in_window(from, to, &test);
        from = found.last().map_or(to, |last| last.map(|index| index + 1));
        pairs.extend(found);
        if to == lengths {
            break;
        }
    }
    pairs
}

/// An entry of the old list.
struct Old(usize);

/// An entry of the new list, which knows how to compare itself.
struct New<'a>(usize, &'a Test<'a>);

impl PartialEq<Old> for New<'_> {
    fn eq(&self, old: &Old) -> bool {
        (self.1)(Pair::new(old.0, self.0))
    }
}

fn in_window(from: Pair<usize>, to: Pair<usize>, test: &Test<'_>) -> Vec<Pair<usize>> {
    let olds: Vec<Old> = (from.old..to.old).map(Old).collect();
    let news: Vec<New<'_>> = (from.new..to.new).map(|new| New(new, test)).collect();
    let mut capture = Capture::new();
    let Ok(()) = myers::diff_deadline_raw(
        &mut capture,
        &olds,
        0..olds.len(),
        &news,
        0..news.len(),
        None,
    );
    let mut pairs = Vec::new();
    for op in capture.ops() {
        if let DiffOp::Equal {
            old_index,
            new_index,
            len,
        } = *op
        {
            pairs.extend(
                (0..len).map(|step| Pair::new(olds[old_index + step].0, news[new_index + step].0)),
            );
        }
    }
    pairs
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: prop::test_runner::RngSeed::Fixed(1),
            ..ProptestConfig::with_cases(500)
        })]

        /// "Differs by one at most" is not transitive, like FastMatch's criteria.
        #[test]
        fn the_common_subsequence_is_longest(
            a in prop::collection::vec(0..6u8, 0..9),
            b in prop::collection::vec(0..6u8, 0..9),
        ) {
            let lengths = Pair::new(a.len(), b.len());
            let is_near = |pair: Pair<usize>| a[pair.old].abs_diff(b[pair.new]) <= 1;
            let pairs = common_by(lengths, &mut Budget(10_000), |pair, _| is_near(pair));
            let longest = crate::sequence::best_pairs(lengths, |pair| is_near(pair).then_some(1));
            prop_assert_eq!(pairs.len(), longest.len());
            prop_assert!(pairs.iter().all(|&pair| is_near(pair)));
            prop_assert!(pairs.is_sorted_by(|a, b| a.old < b.old && a.new < b.new));
        }
    }
}
