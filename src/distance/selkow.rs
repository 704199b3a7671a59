//! Selkow's distance: roots correspond, and children are aligned as strings of whole subtrees.
//!
//! Pairs are filled in from the leaves up, in O(nm), so that no recursion is needed.

use super::{Distance, Operation, Plain, Prices, TooLarge, check_size};
use crate::span::{Pair, Side};

struct Selkow<'t, P> {
    trees: Pair<&'t Plain>,
    prices: &'t P,
    children: Pair<Vec<Vec<usize>>>,
    /// The distance between each two subtrees of equal depth, with a row for each old node.
    distances: Vec<u32>,
}

pub fn selkow(trees: Pair<&Plain>, prices: &impl Prices) -> Result<Distance, TooLarge> {
    let width = trees.new.len();
    let cells = trees.old.len() * width;
    check_size("Selkow's algorithm", trees, cells, 0)?;
    let children = trees.map(|tree| {
        (0..tree.len())
            .map(|node| tree.children(node).collect())
            .collect()
    });
    let mut selkow = Selkow {
        trees,
        prices,
        children,
        distances: vec![0; cells],
    };
    let depths = trees.map(Plain::depths);
    let mut table = Vec::new();
    for old in (0..trees.old.len()).rev() {
        for new in (0..width).filter(|&new| depths.new[new] == depths.old[old]) {
            selkow.distances[old * width + new] = selkow.align(Pair::new(old, new), &mut table);
        }
    }
    Ok(Distance {
        cost: selkow.distance(0, 0),
        operations: selkow.trace(),
    })
}

impl<P: Prices> Selkow<'_, P> {
    /// Aligns the children of two nodes, and returns the distance between their subtrees.
    ///
    /// Row `i` and column `j` of `table` get the cost of turning the first `i` old children into
    /// the first `j` new ones.
    fn align(&self, pair: Pair<usize>, table: &mut Vec<u32>) -> u32 {
        let (olds, news) = (&self.children.old[pair.old], &self.children.new[pair.new]);
        let width = news.len() + 1;
        table.clear();
        table.push(self.prices.change(pair));
        for &new in news {
            table.push(table[table.len() - 1] + self.whole(Side::New, new));
        }
        for &old in olds {
            table.push(table[table.len() - width] + self.whole(Side::Old, old));
            for &new in news {
                let cell = table.len();
                let mapped = table[cell - width - 1] + self.distance(old, new);
                let deleted = table[cell - width] + self.whole(Side::Old, old);
                let inserted = table[cell - 1] + self.whole(Side::New, new);
                table.push(mapped.min(deleted).min(inserted));
            }
        }
        table[table.len() - 1]
    }

    /// Aligns each mapped pair again, from the roots down, and walks back through its table.
    fn trace(&self) -> Vec<Operation> {
        let mut operations = Vec::new();
        let mut pending = vec![Pair::new(0, 0)];
        let mut table = Vec::new();
        while let Some(pair) = pending.pop() {
            operations.push(Operation::Map(pair));
            self.align(pair, &mut table);
            let (olds, news) = (&self.children.old[pair.old], &self.children.new[pair.new]);
            let width = news.len() + 1;
            let (mut i, mut j) = (olds.len(), news.len());
            while i + j > 0 {
                let cell = i * width + j;
                if i > 0
                    && j > 0
                    && table[cell]
                        == table[cell - width - 1] + self.distance(olds[i - 1], news[j - 1])
                {
                    (i, j) = (i - 1, j - 1);
                    pending.push(Pair::new(olds[i], news[j]));
                } else if i > 0
                    && table[cell] == table[cell - width] + self.whole(Side::Old, olds[i - 1])
                {
                    i -= 1;
                    operations.push(Operation::Subtree(Side::Old, olds[i]));
                } else {
                    j -= 1;
                    operations.push(Operation::Subtree(Side::New, news[j]));
                }
            }
        }
        operations
    }

    fn distance(&self, old: usize, new: usize) -> u32 {
        self.distances[old * self.trees.new.len() + new]
    }

    /// The price of deleting or inserting the subtree at `node`.
    fn whole(&self, side: Side, node: usize) -> u32 {
        self.prices
            .subtree(side, node, self.trees[side].sizes[node])
    }
}
