//! Selkow's distance: roots correspond, and children are aligned as strings of whole subtrees.
//!
//! Pairs are filled in from the leaves up, in O(nm), so that no recursion is needed.

use super::{Distance, Operation, Plain, Prices, TooLarge, check_size};
use crate::span::{Pair, Side};

pub fn selkow(trees: Pair<&Plain>, prices: &impl Prices) -> Result<Distance, TooLarge> {
    let width: usize = trees.new.len();
    check_size("Selkow's algorithm", trees, trees.old.len() * width, 0)?;
    let children: Pair<Vec<Vec<usize>>> = trees.map(|tree| {
        (0..tree.len())
            .map(|node| tree.children(node).collect())
            .collect()
    });
    let whole = |side: Side, node: usize| prices.subtree(side, node, trees[side].sizes[node]);
    // `table[i * (columns + 1) + j]` turns the first `i` children of one node into the first `j` of the other.
    let fill = |pair: Pair<usize>, distances: &[u32], table: &mut Vec<u32>| {
        let (old, new) = (&children.old[pair.old], &children.new[pair.new]);
        table.clear();
        table.push(prices.change(pair));
        new.iter()
            .for_each(|&b| table.push(table[table.len() - 1] + whole(Side::New, b)));
        for &a in old {
            table.push(table[table.len() - new.len() - 1] + whole(Side::Old, a));
            for &b in new {
                let (left, above) = (table.len() - 1, table.len() - new.len() - 1);
                table.push(
                    (table[above - 1] + distances[a * width + b])
                        .min(table[above] + whole(Side::Old, a))
                        .min(table[left] + whole(Side::New, b)),
                );
            }
        }
    };
    let depths: Pair<Vec<usize>> = trees.map(Plain::depths);
    let (mut distances, mut table): (Vec<u32>, Vec<u32>) =
        (vec![0; trees.old.len() * width], Vec::new());
    for old in (0..trees.old.len()).rev() {
        for new in (0..width).filter(|&new| depths.new[new] == depths.old[old]) {
            fill(Pair::new(old, new), &distances, &mut table);
            distances[old * width + new] = table[table.len() - 1];
        }
    }
    let (mut operations, mut pending): (Vec<Operation>, Vec<Pair<usize>>) =
        (Vec::new(), vec![Pair::new(0, 0)]);
    while let Some(pair) = pending.pop() {
        operations.push(Operation::Map(pair));
        fill(pair, &distances, &mut table);
        let (old, new) = (&children.old[pair.old], &children.new[pair.new]);
        let at = |i: usize, j: usize| table[i * (new.len() + 1) + j];
        let (mut i, mut j) = (old.len(), new.len());
        while i + j > 0 {
            if i > 0
                && j > 0
                && at(i, j) == at(i - 1, j - 1) + distances[old[i - 1] * width + new[j - 1]]
            {
                (i, j) = (i - 1, j - 1);
                pending.push(Pair::new(old[i], new[j]));
            } else if i > 0 && at(i, j) == at(i - 1, j) + whole(Side::Old, old[i - 1]) {
                i -= 1;
                operations.push(Operation::Subtree(Side::Old, old[i]));
            } else {
                j -= 1;
                operations.push(Operation::Subtree(Side::New, new[j]));
            }
        }
    }
    Ok(Distance {
        cost: distances[0],
        operations,
    })
}
