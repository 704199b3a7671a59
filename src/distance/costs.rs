//! The report's cost model, which prices operations by kind and changes by label.

use foldhash::HashMap;

use super::{Plain, Prices, TooLarge, check_size};
use crate::span::{Pair, Side};

#[derive(Clone, Copy, Debug)]
pub struct Costs {
    pub change: u32,
    pub insert: u32,
    pub delete: u32,
    /// `None` for the cost of inserting each of its nodes.
    pub insert_tree: Option<u32>,
    pub delete_tree: u32,
    pub swap: u32,
    /// Price a changed leaf by the Wagner-Fischer distance of its characters.
    pub leaf_distance: bool,
}

impl Default for Costs {
    fn default() -> Costs {
        Costs {
            change: 1,
            insert: 1,
            delete: 1,
            insert_tree: None,
            delete_tree: 1,
            swap: 1,
            leaf_distance: false,
        }
    }
}

/// The prices that [`Costs`] give to the nodes of two trees.
pub struct LabelPrices {
    costs: Costs,
    /// A number for each node, which is the same for equal labels.
    ids: Pair<Vec<usize>>,
    /// With `leaf_distance`, the price of every change, with a row for each old node. Else empty.
    table: Vec<u32>,
}

impl LabelPrices {
    pub fn new(trees: Pair<&Plain>, costs: Costs) -> Result<LabelPrices, TooLarge> {
        let mut prices = LabelPrices {
            costs,
            ids: label_ids(trees),
            table: Vec::new(),
        };
        if costs.leaf_distance {
            prices.table = prices.with_leaf_distances(trees)?;
        }
        Ok(prices)
    }

    /// The price of every change, where that of one leaf to another counts their characters.
    fn with_leaf_distances(&self, trees: Pair<&Plain>) -> Result<Vec<u32>, TooLarge> {
        let chars = trees.map(label_chars);
        let lengths = chars
            .as_ref()
            .map(|labels| labels.iter().map(Vec::len).sum::<usize>());
        let cells = trees.old.len() * trees.new.len();
        check_size(
            "Wagner-Fischer leaf costs",
            trees,
            cells,
            lengths.old * lengths.new,
        )?;
        let mut table = Vec::with_capacity(cells);
        for old in 0..trees.old.len() {
            for new in 0..trees.new.len() {
                table.push(if trees.old.is_leaf(old) && trees.new.is_leaf(new) {
                    wagner_fischer(&chars.old[old], &chars.new[new])
                } else {
                    self.change(Pair::new(old, new))
                });
            }
        }
        Ok(table)
    }
}

impl Prices for LabelPrices {
    fn node(&self, side: Side, _: usize) -> u32 {
        match side {
            Side::Old => self.costs.delete,
            Side::New => self.costs.insert,
        }
    }

    fn change(&self, pair: Pair<usize>) -> u32 {
        match self.table.get(pair.old * self.ids.new.len() + pair.new) {
            Some(&price) => price,
            None if self.ids.old[pair.old] == self.ids.new[pair.new] => 0,
            None => self.costs.change,
        }
    }

    fn subtree(&self, side: Side, _: usize, size: usize) -> u32 {
        match side {
            Side::Old => self.costs.delete_tree,
            Side::New => self
                .costs
                .insert_tree
                .unwrap_or(self.costs.insert * size as u32),
        }
    }

    fn rearrange(&self) -> u32 {
        self.costs.swap
    }
}

/// Numbers the labels of both trees, so that the inner loops compare no strings.
fn label_ids(trees: Pair<&Plain>) -> Pair<Vec<usize>> {
    let mut known = HashMap::default();
    trees.map(|tree| {
        let mut ids = Vec::with_capacity(tree.len());
        for label in &tree.labels {
            let next = known.len();
            ids.push(*known.entry(label).or_insert(next));
        }
        ids
    })
}

fn label_chars(tree: &Plain) -> Vec<Vec<char>> {
    tree.labels
        .iter()
        .map(|label| label.chars().collect())
        .collect()
}

/// The fewest insertions, deletions and changes that turn one list into the other. O(nm).
fn wagner_fischer<T: PartialEq>(old: &[T], new: &[T]) -> u32 {
    let mut row: Vec<u32> = (0..=new.len() as u32).collect();
    for (entry, taken) in old.iter().zip(1..) {
        next_row(&mut row, taken, entry, new);
    }
    row[new.len()]
}

/// Advances a row of Wagner and Fischer's table by one `entry`, starting at the cost `first`.
/// Returns its last cell.
pub fn next_row<T: PartialEq>(row: &mut [u32], first: u32, entry: &T, against: &[T]) -> u32 {
    let mut diagonal = std::mem::replace(&mut row[0], first);
    for (j, other) in against.iter().enumerate() {
        let best = (diagonal + u32::from(entry != other))
            .min(row[j] + 1)
            .min(row[j + 1] + 1);
        diagonal = std::mem::replace(&mut row[j + 1], best);
    }
    row[against.len()]
}
