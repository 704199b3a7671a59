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

pub struct LabelPrices {
    costs: Costs,
    ids: Pair<Vec<usize>>,
    /// With `leaf_distance`, the price of every change, row by old node.
    table: Vec<u32>,
}

impl LabelPrices {
    pub fn new(trees: Pair<&Plain>, costs: Costs) -> Result<LabelPrices, TooLarge> {
        let mut known: HashMap<&str, usize> = HashMap::default();
        let mut id = |label| {
            let next: usize = known.len();
            *known.entry(label).or_insert(next)
        };
        let ids: Pair<Vec<usize>> =
            trees.map(|tree| tree.labels.iter().map(|label| id(label.as_str())).collect());
        let mut prices = LabelPrices {
            costs,
            ids,
            table: Vec::new(),
        };
        if costs.leaf_distance {
            let chars: Pair<Vec<Vec<char>>> = trees.map(|tree| {
                tree.labels
                    .iter()
                    .map(|label| label.chars().collect())
                    .collect()
            });
            let lengths: Pair<usize> = chars
                .as_ref()
                .map(|labels| labels.iter().map(Vec::len).sum());
            check_size(
                "Wagner-Fischer leaf costs",
                trees,
                trees.old.len() * trees.new.len(),
                lengths.old * lengths.new,
            )?;
            let price =
                |pair: Pair<usize>| match trees.old.sizes[pair.old] + trees.new.sizes[pair.new] {
                    2 => wagner_fischer(&chars.old[pair.old], &chars.new[pair.new]),
                    _ => prices.change(pair),
                };
            prices.table = (0..trees.old.len())
                .flat_map(|old| (0..trees.new.len()).map(move |new| Pair::new(old, new)))
                .map(price)
                .collect();
        }
        Ok(prices)
    }
}

impl Prices for LabelPrices {
    fn node(&self, side: Side, _: usize) -> u32 {
        Pair::new(self.costs.delete, self.costs.insert)[side]
    }

    fn change(&self, pair: Pair<usize>) -> u32 {
        let by_label: u32 = if self.ids.old[pair.old] == self.ids.new[pair.new] {
            0
        } else {
            self.costs.change
        };
        self.table
            .get(pair.old * self.ids.new.len() + pair.new)
            .copied()
            .unwrap_or(by_label)
    }

    fn subtree(&self, side: Side, _: usize, size: usize) -> u32 {
        Pair::new(
            self.costs.delete_tree,
            self.costs
                .insert_tree
                .unwrap_or(self.costs.insert * size as u32),
        )[side]
    }

    fn rearrange(&self) -> u32 {
        self.costs.swap
    }
}

/// The fewest insertions, deletions and changes that turn one list into the other. O(nm).
fn wagner_fischer<T: PartialEq>(old: &[T], new: &[T]) -> u32 {
    let mut row: Vec<u32> = (0..=new.len() as u32).collect();
    old.iter()
        .zip(1..)
        .map(|(entry, taken)| next_row(&mut row, taken, entry, new))
        .last()
        .unwrap_or(new.len() as u32)
}

/// Advances a row of Wagner and Fischer's table by one `entry`, starting at the cost `first`. Returns its last cell.
pub fn next_row<T: PartialEq>(row: &mut [u32], first: u32, entry: &T, against: &[T]) -> u32 {
    let mut diagonal: u32 = std::mem::replace(&mut row[0], first);
    for (j, other) in against.iter().enumerate() {
        let best: u32 = (diagonal + u32::from(entry != other))
            .min(row[j] + 1)
            .min(row[j + 1] + 1);
        diagonal = std::mem::replace(&mut row[j + 1], best);
    }
    row[against.len()]
}
