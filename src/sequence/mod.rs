//! Common subsequences, for the stages that compare lists.
//!
//! `similar` does the comparing. imara-diff serves the line merge, which needs git's own hunks,
//! and the rough alignment of many words, which needs its speed.

mod choice;
mod lines;
mod predicate;
mod windows;

use std::hash::Hash;

pub use choice::{best_pairs, heaviest_rising};
pub use lines::{git_line_hunks, line_hunks};
pub use predicate::common_by;
pub use windows::common_ends;
use windows::{Algorithm, Interned};

use crate::limits::Budget;
use crate::span::{Pair, Span};

/// A long common subsequence by Myers' algorithm. Of long lists, it covers as much as the budget
/// pays for.
pub fn common<T: Eq + Hash>(
    lists: Pair<impl Iterator<Item = T>>,
    budget: &mut Budget,
) -> Vec<Pair<usize>> {
    pairs_between_hunks(Algorithm::Myers, &Interned::new(lists), budget)
}

/// The same for the words of whole rewritten passages, on which imara-diff is the faster.
pub fn common_words(ids: Pair<impl Iterator<Item = u32>>, budget: &mut Budget) -> Vec<Pair<usize>> {
    pairs_between_hunks(Algorithm::FastMyers, &Interned::new(ids), budget)
}

fn pairs_between_hunks(
    algorithm: Algorithm,
    input: &Interned,
    budget: &mut Budget,
) -> Vec<Pair<usize>> {
    let ends = input.ids.as_ref().map(|ids| Span::at(ids.len()));
    let mut pairs = Vec::new();
    let mut at = Pair::<usize>::default();
    for hunk in windows::hunks(algorithm, input, budget)
        .into_iter()
        .chain([ends])
    {
        pairs.extend((0..hunk.old.start() - at.old).map(|step| at.map(|at| at + step)));
        at = hunk.map(Span::end);
    }
    pairs
}

#[cfg(test)]
mod tests {
    use super::*;

    const KEPT: usize = 400 * 97;

    fn checked(old: &[u32], new: &[u32], steps: usize) -> usize {
        let pairs = common(Pair::new(old.iter(), new.iter()), &mut Budget(steps));
        assert!(pairs.iter().all(|pair| old[pair.old] == new[pair.new]));
        assert!(pairs.is_sorted_by(|a, b| a.old < b.old && a.new < b.new));
        pairs.len()
    }

    /// A long list, and the same with three entries of each hundred replaced by one.
    fn scattered_edits(distinct: u32) -> (Vec<u32>, Vec<u32>) {
        let old: Vec<u32> = (0..40_000u32)
            .map(|n| (n.wrapping_mul(2_654_435_761) >> 9) % distinct)
            .collect();
        let new = old
            .chunks(100)
            .flat_map(|chunk| [&chunk[3..], &[u32::MAX]].concat())
            .collect();
        (old, new)
    }

    #[test]
    fn long_lists_keep_all_that_scattered_edits_leave() {
        for distinct in [7, 1_000_000] {
            let (old, new) = scattered_edits(distinct);
            assert_eq!(checked(&old, &new, usize::MAX), KEPT);
        }
    }

    #[test]
    fn a_spent_budget_stops_the_search_except_at_unique_entries() {
        let (old, new) = scattered_edits(7);
        assert!(checked(&old, &new, 1000) < KEPT / 2);
        let (old, new) = scattered_edits(1_000_000);
        assert!(checked(&old, &new, 0) > KEPT * 9 / 10);
    }
}
