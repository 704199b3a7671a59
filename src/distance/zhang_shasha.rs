//! Zhang and Shasha's distance, and the report's three extensions of it, in O(nm d d') time and O(nm) space.

use super::{Distance, Operation, Plain, Prices, TooLarge, check_size};
use crate::span::{Pair, Side};

/// The operations allowed; each variant adds to the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Variant {
    Nodes,
    Subtrees,
    Swaps,
    EditedSwaps,
}

/// A tree's nodes in postorder.
struct Postorder {
    /// Each node's number in document order.
    nodes: Vec<usize>,
    leftmost: Vec<usize>,
    /// Whether the node has a left sibling, which then stands just before its leftmost leaf.
    follows: Vec<bool>,
    node_price: Vec<u32>,
    subtree_price: Vec<u32>,
}

/// The last step of a cheapest way between two forests.
#[derive(Clone, Copy)]
enum Step {
    Node(Side),
    Subtree(Side),
    Change,
    /// The last trees correspond, at their own distance.
    Trees,
    Swap,
}

pub struct Tables<'t, P> {
    order: Pair<Postorder>,
    variant: Variant,
    prices: &'t P,
    /// The distance between each two subtrees, by postorder.
    pub trees: Vec<u32>,
    forests: Vec<u32>,
}

pub fn zhang_shasha(
    trees: Pair<&Plain>,
    variant: Variant,
    prices: &impl Prices,
) -> Result<Distance, TooLarge> {
    let mut tables = Tables::filled(trees, variant, prices)?;
    Ok(Distance {
        cost: tables.trees[tables.trees.len() - 1],
        operations: tables.trace(),
    })
}

impl<'t, P: Prices> Tables<'t, P> {
    pub fn filled(trees: Pair<&Plain>, variant: Variant, prices: &'t P) -> Result<Self, TooLarge> {
        let is_keyroot = |tree: &Plain, node: usize| node == 0 || tree.parents[node] + 1 != node;
        let work: Pair<usize> = trees.map(|tree| {
            (0..tree.len())
                .filter(|&node| is_keyroot(tree, node))
                .map(|node| tree.sizes[node])
                .sum()
        });
        let cells: usize = trees.old.len() * trees.new.len();
        check_size(
            "Zhang and Shasha's algorithm",
            trees,
            cells,
            work.old.saturating_mul(work.new),
        )?;
        let order: Pair<Postorder> =
            Pair::from_fn(|side| Postorder::new(trees[side], side, variant, prices));
        let keyroots: Pair<Vec<usize>> = Pair::from_fn(|side| {
            (0..trees[side].len())
                .filter(|&at| is_keyroot(trees[side], order[side].nodes[at]))
                .collect()
        });
        let mut tables = Tables {
            order,
            variant,
            prices,
            trees: vec![0; cells],
            forests: vec![0; (trees.old.len() + 1) * (trees.new.len() + 1)],
        };
        for &old in &keyroots.old {
            keyroots
                .new
                .iter()
                .for_each(|&new| tables.fill(Pair::new(old, new)));
        }
        Ok(tables)
    }

    /// Fills the forest table for two subtrees. A forest is given by the number of its last node plus 1.
    fn fill(&mut self, roots: Pair<usize>) {
        let (first, width) = (
            Pair::from_fn(|side| self.order[side].leftmost[roots[side]]),
            self.order.new.nodes.len(),
        );
        for old in first.old..=roots.old + 1 {
            for new in first.new..=roots.new + 1 {
                let cost: u32 = self
                    .best(first, Pair::new(old, new))
                    .map_or(0, |(cost, _)| cost);
                self.forests[old * (width + 1) + new] = cost;
                if old > first.old
                    && new > first.new
                    && self.order.old.leftmost[old - 1] == first.old
                    && self.order.new.leftmost[new - 1] == first.new
                {
                    self.trees[(old - 1) * width + new - 1] = cost;
                }
            }
        }
    }

    #[inline(always)]
    fn best(&self, first: Pair<usize>, end: Pair<usize>) -> Option<(u32, Step)> {
        let width: usize = self.order.new.nodes.len();
        let forest = |old: usize, new: usize| self.forests[old * (width + 1) + new];
        let tree = |old: usize, new: usize| self.trees[old * width + new];
        let mut best: Option<(u32, Step)> = None;
        let mut offer = |cost: u32, step: Step| {
            if best.is_none_or(|(known, _)| cost < known) {
                best = Some((cost, step));
            }
        };
        if end.old > first.old && end.new > first.new {
            let last: Pair<usize> = end.map(|end| end - 1);
            let left: Pair<usize> = Pair::from_fn(|side| self.order[side].leftmost[last[side]]);
            if left == first {
                offer(
                    forest(last.old, last.new)
                        + self
                            .prices
                            .change(Pair::from_fn(|side| self.order[side].nodes[last[side]])),
                    Step::Change,
                );
            } else {
                offer(
                    forest(left.old, left.new) + tree(last.old, last.new),
                    Step::Trees,
                );
            }
            if self.variant >= Variant::Swaps
                && Side::BOTH
                    .iter()
                    .all(|&side| left[side] > first[side] && self.order[side].follows[last[side]])
            {
                let edits: u32 = tree(last.old, left.new - 1) + tree(left.old - 1, last.new);
                if edits == 0 || self.variant == Variant::EditedSwaps {
                    offer(
                        forest(
                            self.order.old.leftmost[left.old - 1],
                            self.order.new.leftmost[left.new - 1],
                        ) + self.prices.rearrange()
                            + edits,
                        Step::Swap,
                    );
                }
            }
        }
        for side in Side::BOTH
            .into_iter()
            .filter(|&side| end[side] > first[side])
        {
            let (order, last) = (&self.order[side], end[side] - 1);
            let up_to = |shorter: usize| {
                if side == Side::Old {
                    forest(shorter, end.new)
                } else {
                    forest(end.old, shorter)
                }
            };
            offer(up_to(last) + order.node_price[last], Step::Node(side));
            if self.variant >= Variant::Subtrees {
                offer(
                    up_to(order.leftmost[last]) + order.subtree_price[last],
                    Step::Subtree(side),
                );
            }
        }
        best
    }

    fn trace(&mut self) -> Vec<Operation> {
        let mut operations: Vec<Operation> = Vec::new();
        let mut pending: Vec<Pair<usize>> =
            vec![self.order.as_ref().map(|order| order.nodes.len() - 1)];
        while let Some(roots) = pending.pop() {
            self.fill(roots);
            let leftmost =
                |nodes: Pair<usize>| Pair::from_fn(|side| self.order[side].leftmost[nodes[side]]);
            let (first, mut end) = (leftmost(roots), roots.map(|root| root + 1));
            while let Some((_, step)) = self.best(first, end) {
                let last: Pair<usize> = end.map(|end| end.saturating_sub(1));
                let (nodes, left) = (
                    Pair::from_fn(|side| self.order[side].nodes[last[side]]),
                    leftmost(last),
                );
                match step {
                    Step::Node(side) => {
                        operations.push(Operation::Node(side, nodes[side]));
                        end[side] = last[side];
                    }
                    Step::Subtree(side) => {
                        operations.push(Operation::Subtree(side, nodes[side]));
                        end[side] = left[side];
                    }
                    Step::Change => {
                        operations.push(Operation::Map(nodes));
                        end = last;
                    }
                    Step::Trees => {
                        pending.push(last);
                        end = left;
                    }
                    Step::Swap => {
                        pending.extend([
                            Pair::new(last.old, left.new - 1),
                            Pair::new(left.old - 1, last.new),
                        ]);
                        operations.push(Operation::Swap(
                            self.order.old.nodes[left.old - 1],
                            nodes.old,
                        ));
                        end = leftmost(left.map(|at| at - 1));
                    }
                }
            }
        }
        operations
    }
}

impl Postorder {
    fn new(tree: &Plain, side: Side, variant: Variant, prices: &impl Prices) -> Postorder {
        let mut nodes: Vec<usize> = vec![0; tree.len()];
        tree.depths()
            .into_iter()
            .enumerate()
            .for_each(|(node, depth)| nodes[node + tree.sizes[node] - 1 - depth] = node);
        let whole = |&node: &usize| {
            if variant >= Variant::Subtrees {
                prices.subtree(side, node, tree.sizes[node])
            } else {
                0
            }
        };
        Postorder {
            leftmost: nodes
                .iter()
                .enumerate()
                .map(|(at, &node)| at + 1 - tree.sizes[node])
                .collect(),
            follows: nodes
                .iter()
                .map(|&node| node > 0 && tree.parents[node] + 1 != node)
                .collect(),
            node_price: nodes.iter().map(|&node| prices.node(side, node)).collect(),
            subtree_price: nodes.iter().map(whole).collect(),
            nodes,
        }
    }
}
