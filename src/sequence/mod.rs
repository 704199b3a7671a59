//! Common subsequences, for the stages that compare lists.

mod hunks;

pub use hunks::{common, common_ends, line_hunks};

use crate::limits::Budget;
use crate::span::Pair;

/// A longest common subsequence under any notion of `equal`, by Myers' O(ND) algorithm.
///
/// If the budget runs out, the result is the best beginning found so far.
pub fn longest_common(
    lengths: Pair<usize>,
    budget: &mut Budget,
    mut equal: impl FnMut(usize, usize, &mut Budget) -> bool,
) -> Vec<Pair<usize>> {
    // `rounds[d][k]` is how far `old` is consumed with `d` edits, `k` of them deletions.
    let mut rounds: Vec<Vec<usize>> = Vec::new();
    let entry = |rounds: &[Vec<usize>], d: usize, k: usize| match d {
        0 => (0, 0),
        _ if k == 0 || k < d && rounds[d - 1][k - 1] < rounds[d - 1][k] => (rounds[d - 1][k], k),
        _ => (rounds[d - 1][k - 1] + 1, k - 1),
    };
    let mut last: usize = loop {
        let d: usize = rounds.len();
        let reach = |k: usize| {
            let mut i: usize = entry(&rounds, d, k).0;
            while i < lengths.old && i + d - 2 * k < lengths.new && equal(i, i + d - 2 * k, budget)
            {
                i += 1;
            }
            i
        };
        let round: Vec<usize> = (0..=d).map(reach).collect();
        let done: Option<usize> =
            (0..=d).find(|&k| round[k] >= lengths.old && round[k] + d - 2 * k >= lengths.new);
        let best: usize = (0..=d).max_by_key(|&k| round[k] - k).unwrap_or(0);
        rounds.push(round);
        if done.is_some() || !budget.spend(4 * (d + 1)) {
            break done.unwrap_or(best);
        }
    };
    let mut pairs: Vec<Pair<usize>> = Vec::new();
    for d in (0..rounds.len()).rev() {
        let (from, previous) = entry(&rounds, d, last);
        pairs.extend(
            (from..rounds[d][last])
                .rev()
                .map(|i| Pair::new(i, i + d - 2 * last)),
        );
        last = previous;
    }
    pairs.reverse();
    pairs
}

/// Which of the (position, weight) entries form the heaviest chain of rising positions. O(n log n).
pub fn heaviest_rising(entries: &[(usize, usize)]) -> Vec<bool> {
    let mut positions: Vec<usize> = entries.iter().map(|&(position, _)| position).collect();
    if positions.is_sorted() {
        return vec![true; entries.len()];
    }
    positions.sort_unstable();
    // A Fenwick tree of the best chain, as its weight and last entry, that ends at or below each rank.
    let mut best: Vec<(usize, Option<usize>)> = vec![(0, None); entries.len() + 1];
    let below = |best: &[(usize, Option<usize>)], rank: usize| {
        let steps = std::iter::successors(Some(rank), |&at| (at > 0).then(|| at & (at - 1)));
        steps.map(|at| best[at]).max().unwrap_or_default()
    };
    let mut previous: Vec<Option<usize>> = Vec::with_capacity(entries.len());
    for (index, &(position, weight)) in entries.iter().enumerate() {
        let rank: usize = positions.partition_point(|&other| other < position);
        let (sum, last) = below(&best, rank);
        previous.push(last);
        let mut at: usize = rank + 1;
        while at < best.len() {
            best[at] = best[at].max((sum + weight, Some(index)));
            at += at & at.wrapping_neg();
        }
    }
    let mut chosen: Vec<bool> = vec![false; entries.len()];
    for index in std::iter::successors(below(&best, entries.len()).1, |&index| previous[index]) {
        chosen[index] = true;
    }
    chosen
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn one_heavy_entry_outweighs_two_light_ones() {
        assert_eq!(
            heaviest_rising(&[(2, 9), (0, 1), (1, 1), (3, 1)]),
            [true, false, false, true]
        );
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..ProptestConfig::with_cases(500) })]

        #[test]
        fn the_common_subsequence_is_longest(a in prop::collection::vec(0..3u8, 0..9), b in prop::collection::vec(0..3u8, 0..9)) {
            let pairs = longest_common(Pair::new(a.len(), b.len()), &mut Budget(10_000), |i, j, _| a[i] == b[j]);
            let mut table = vec![vec![0; b.len() + 1]; a.len() + 1];
            for i in 0..a.len() {
                for j in 0..b.len() {
                    table[i + 1][j + 1] = if a[i] == b[j] { table[i][j] + 1 } else { table[i][j + 1].max(table[i + 1][j]) };
                }
            }
            prop_assert_eq!(pairs.len(), table[a.len()][b.len()]);
            prop_assert!(pairs.iter().all(|p| a[p.old] == b[p.new]));
            prop_assert!(pairs.windows(2).all(|w| w[0].old < w[1].old && w[0].new < w[1].new));
        }
    }
}
