//! The best choice of entries that keeps their order.

use crate::span::Pair;

/// Which of the (position, weight) entries form the heaviest chain of rising positions. O(n log n).
pub fn heaviest_rising(entries: &[(usize, usize)]) -> Vec<bool> {
    let mut positions: Vec<usize> = entries.iter().map(|&(position, _)| position).collect();
    if positions.is_sorted() {
        return vec![true; entries.len()];
    }
    positions.sort_unstable();
    let mut best = BestChains(vec![Chain::default(); entries.len() + 1]);
    let mut previous = Vec::with_capacity(entries.len());
    for (index, &(position, weight)) in entries.iter().enumerate() {
        let rank = positions.partition_point(|&other| other < position);
        let before = best.below(rank);
        previous.push(before.last);
        let weight = before.weight + weight;
        best.offer(
            rank,
            Chain {
                weight,
                last: Some(index),
            },
        );
    }
    let mut chosen = vec![false; entries.len()];
    for index in std::iter::successors(best.below(entries.len()).last, |&index| previous[index]) {
        chosen[index] = true;
    }
    chosen
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Chain {
    weight: usize,
    last: Option<usize>,
}

/// A Fenwick tree of the heaviest chain that ends at each rank of position.
struct BestChains(Vec<Chain>);

impl BestChains {
    fn below(&self, mut rank: usize) -> Chain {
        let mut best = Chain::default();
        while rank > 0 {
            best = best.max(self.0[rank]);
            rank &= rank - 1;
        }
        best
    }

    fn offer(&mut self, rank: usize, chain: Chain) {
        let mut at = rank + 1;
        while at < self.0.len() {
            self.0[at] = self.0[at].max(chain);
            at += at & at.wrapping_neg();
        }
    }
}

/// The pairs in order with the highest sum of scores; of equal choices, the earliest. O(nm).
pub fn best_pairs(
    lengths: Pair<usize>,
    score: impl Fn(Pair<usize>) -> Option<usize>,
) -> Vec<Pair<usize>> {
    let width = lengths.new + 1;
    // The best sum for what is left of both lists from each place on, and whether it pairs there.
    let mut table = vec![(0, false); (lengths.old + 1) * width];
    for old in (0..lengths.old).rev() {
        for new in (0..lengths.new).rev() {
            let at = old * width + new;
            let skipped = (table[at + width].0.max(table[at + 1].0), false);
            let paired =
                score(Pair::new(old, new)).map(|own| (own + table[at + width + 1].0, true));
            table[at] = paired.map_or(skipped, |paired| paired.max(skipped));
        }
    }
    let mut pairs = Vec::new();
    let mut place = Pair::<usize>::default();
    while place.old < lengths.old && place.new < lengths.new {
        let at = place.old * width + place.new;
        if table[at].1 {
            pairs.push(place);
            place = place.map(|index| index + 1);
        } else if table[at + width].0 >= table[at + 1].0 {
            place.old += 1;
        } else {
            place.new += 1;
        }
    }
    pairs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_heavy_entry_outweighs_two_light_ones() {
        let chosen = heaviest_rising(&[(2, 9), (0, 1), (1, 1), (3, 1)]);
        assert_eq!(chosen, [true, false, false, true]);
    }

    #[test]
    fn one_good_pair_outweighs_two_that_it_crosses() {
        let scores = [[Some(1), None, Some(3)], [None, Some(1), None]];
        let pairs = best_pairs(Pair::new(2, 3), |pair| scores[pair.old][pair.new]);
        assert_eq!(pairs, [Pair::new(0, 2)]);
    }
}
