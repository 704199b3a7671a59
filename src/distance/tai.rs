//! Tai's distance, over nodes in preorder, in O(nm d² d'²) time and space. The roots always correspond.
//!
//! The listing in the report lets one root map to an inner node at the price of its number. That is
//! ruled out here, as Tai's own definition does.

use super::{Distance, Operation, Plain, Prices, TooLarge, check_size};
use crate::span::{Pair, Side};

const NEVER: u32 = u32::MAX / 4;

/// The nodes from `top` to `last` in preorder, where `top` is mapped and none below it on the way down to `barred` is.
#[derive(Clone, Copy)]
struct Stretch {
    top: usize,
    barred: usize,
    last: usize,
}

/// A way to reach a pair of stretches: an operation, and up to two smaller pairs.
type Way = (Option<Operation>, [Option<Pair<Stretch>>; 2]);

struct Tai<'t, P> {
    trees: Pair<&'t Plain>,
    prices: &'t P,
    depths: Pair<Vec<usize>>,
    /// Where the stretches that end at each node start in the table's rows or columns.
    offsets: Pair<Vec<usize>>,
    /// The report's E.
    stretches: Vec<u32>,
    /// The report's CC: the cost of everything up to a pair of nodes that are mapped to each other.
    mapped: Vec<u32>,
}

pub fn tai(trees: Pair<&Plain>, prices: &impl Prices) -> Result<Distance, TooLarge> {
    let depths: Pair<Vec<usize>> = trees.map(Plain::depths);
    let offsets: Pair<Vec<usize>> = depths.as_ref().map(|depths| {
        let counts = depths.iter().map(|depth| (depth + 1) * (depth + 2) / 2);
        [0].into_iter()
            .chain(counts)
            .scan(0, |sum, count| {
                Some(*sum + count).inspect(|&total| *sum = total)
            })
            .collect()
    });
    let (rows, width) = (trees.old.len(), trees.new.len());
    let cells: usize = offsets.old[rows].saturating_mul(offsets.new[width]);
    check_size("Tai's algorithm", trees, cells, 0)?;
    let mut tai = Tai {
        trees,
        prices,
        depths,
        offsets,
        stretches: vec![NEVER; cells],
        mapped: vec![NEVER; rows * width],
    };
    let mut whole: Vec<u32> = vec![NEVER; rows * width];
    for (i, j) in (0..rows).flat_map(|i| (0..width).map(move |j| (i, j))) {
        tai.fill(Pair::new(i, j));
        let deleted: u32 = if i > 0 {
            whole[(i - 1) * width + j] + prices.node(Side::Old, i)
        } else {
            NEVER
        };
        let inserted: u32 = if j > 0 {
            whole[i * width + j - 1] + prices.node(Side::New, j)
        } else {
            NEVER
        };
        whole[i * width + j] = tai.mapped[i * width + j].min(deleted).min(inserted);
    }
    let (mut operations, mut at): (Vec<Operation>, Pair<usize>) =
        (Vec::new(), Pair::new(rows - 1, width - 1));
    while whole[at.old * width + at.new] != tai.mapped[at.old * width + at.new] {
        let deleted: bool = at.old > 0
            && whole[at.old * width + at.new]
                == whole[(at.old - 1) * width + at.new] + prices.node(Side::Old, at.old);
        let side: Side = if deleted { Side::Old } else { Side::New };
        operations.push(Operation::Node(side, at[side]));
        at[side] -= 1;
    }
    tai.trace(at, &mut operations);
    Ok(Distance {
        cost: whole[rows * width - 1],
        operations,
    })
}

impl<P: Prices> Tai<'_, P> {
    fn fill(&mut self, last: Pair<usize>) {
        let all: Pair<Vec<Stretch>> = Pair::from_fn(|side| {
            let tree: &Plain = self.trees[side];
            tree.ancestors(last[side])
                .flat_map(|barred| {
                    tree.ancestors(barred).map(move |top| Stretch {
                        top,
                        barred,
                        last: last[side],
                    })
                })
                .collect()
        });
        for pair in all
            .old
            .iter()
            .flat_map(|&old| all.new.iter().map(move |&new| Pair::new(old, new)))
        {
            let (cell, cost) = (self.cell(pair), self.cost(self.best_way(pair)));
            self.stretches[cell] = cost;
        }
        let before: u32 = if last == Pair::new(0, 0) {
            0
        } else {
            self.best_lead(last).map_or(NEVER, |(cost, _)| cost)
        };
        self.mapped[last.old * self.trees.new.len() + last.new] =
            NEVER.min(before + self.prices.change(last));
    }

    /// The cheapest stretches between a mapped pair and its nearest mapped ancestors, with the cost of all before it.
    fn best_lead(&self, pair: Pair<usize>) -> Option<(u32, Pair<Stretch>)> {
        let leads = |side: Side| {
            let (tree, node) = (self.trees[side], pair[side]);
            tree.ancestors(node).skip(1).map(move |top| Stretch {
                top,
                barred: tree.parents[node],
                last: node - 1,
            })
        };
        let priced = |lead: Pair<Stretch>| {
            let top: Pair<usize> = lead.map(|stretch| stretch.top);
            (
                self.mapped[top.old * self.trees.new.len() + top.new]
                    + self.stretches[self.cell(lead)]
                    - self.prices.change(top),
                lead,
            )
        };
        leads(Side::Old)
            .flat_map(|old| leads(Side::New).map(move |new| Pair::new(old, new)))
            .map(priced)
            .min_by_key(|&(cost, _)| cost)
    }

    fn best_way(&self, pair: Pair<Stretch>) -> Way {
        let single: Pair<bool> = pair.map(|s| s.top == s.last);
        let unmapped = |side: Side| {
            !single[side] && (single[side.other()] || pair[side].barred == pair[side].last)
        };
        let with = |side: Side, stretch: Stretch| {
            Some(Pair::from_fn(|s| if s == side { stretch } else { pair[s] }))
        };
        if single.old && single.new {
            return (Some(Operation::Map(pair.map(|s| s.last))), [None, None]);
        }
        if let Some(side) = Side::BOTH.into_iter().find(|&side| unmapped(side)) {
            let Stretch { top, last, .. } = pair[side];
            return (
                Some(Operation::Node(side, last)),
                [
                    with(
                        side,
                        Stretch {
                            top,
                            barred: self.trees[side].parents[last],
                            last: last - 1,
                        },
                    ),
                    None,
                ],
            );
        }
        let below: Pair<usize> = Pair::from_fn(|side| {
            let mut path = self.trees[side].ancestors(pair[side].last);
            path.find(|&node| self.trees[side].parents[node] == pair[side].barred)
                .expect("the barred node is above the last")
        });
        let bar = |side: Side| {
            (
                None,
                [
                    with(
                        side,
                        Stretch {
                            barred: below[side],
                            ..pair[side]
                        },
                    ),
                    None,
                ],
            )
        };
        let before: Pair<Stretch> = Pair::from_fn(|side| Stretch {
            last: below[side] - 1,
            ..pair[side]
        });
        let after: Pair<Stretch> = Pair::from_fn(|side| Stretch {
            top: below[side],
            barred: below[side],
            ..pair[side]
        });
        let ways: [Way; 3] = [
            bar(Side::Old),
            bar(Side::New),
            (None, [Some(before), Some(after)]),
        ];
        ways.into_iter()
            .min_by_key(|&way| self.cost(way))
            .expect("there are three ways")
    }

    fn cost(&self, (operation, parts): Way) -> u32 {
        let own: u32 = match operation {
            Some(Operation::Map(pair)) => self.prices.change(pair),
            Some(Operation::Node(side, node)) => self.prices.node(side, node),
            _ => 0,
        };
        own + parts
            .into_iter()
            .flatten()
            .map(|pair| self.stretches[self.cell(pair)])
            .sum::<u32>()
    }

    fn cell(&self, pair: Pair<Stretch>) -> usize {
        let index: Pair<usize> = Pair::from_fn(|side| {
            let (top, barred) = (
                self.depths[side][pair[side].top],
                self.depths[side][pair[side].barred],
            );
            self.offsets[side][pair[side].last] + barred * (barred + 1) / 2 + top
        });
        index.old * self.offsets.new[self.trees.new.len()] + index.new
    }

    /// Adds the operations up to and including the mapped pair `last`.
    fn trace(&self, mut last: Pair<usize>, operations: &mut Vec<Operation>) {
        operations.push(Operation::Map(last));
        while let Some((_, lead)) = self.best_lead(last) {
            let mut pending: Vec<Pair<Stretch>> = vec![lead];
            while let Some(pair) = pending.pop() {
                let (operation, parts) = self.best_way(pair);
                operations.extend(operation);
                pending.extend(parts.into_iter().flatten());
            }
            last = lead.map(|stretch| stretch.top);
        }
    }
}
