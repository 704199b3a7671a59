//! Zhang and Shasha's distance, and the report's three extensions of it, in O(nm d d') time and
//! O(nm) space.

use super::{Distance, Operation, Plain, Prices, TooLarge, check_size};
use crate::span::{Pair, Side};

/// The operations allowed; each variant adds to the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variant {
    Nodes,
    Subtrees,
    Swaps,
    EditedSwaps,
}

impl Variant {
    fn has_subtrees(self) -> bool {
        !matches!(self, Variant::Nodes)
    }

    fn has_swaps(self) -> bool {
        matches!(self, Variant::Swaps | Variant::EditedSwaps)
    }
}

/// A tree's nodes in postorder.
struct Postorder {
    /// Each node's number in document order.
    nodes: Vec<usize>,
    /// The position of each node's first leaf, where its subtree starts.
    leftmost: Vec<usize>,
    /// Whether the node has a left sibling, which then stands just before its leftmost leaf.
    follows: Vec<bool>,
    node_price: Vec<u32>,
    /// Empty unless the variant has operations on subtrees.
    subtree_price: Vec<u32>,
}

/// The last step of a cheapest way between two forests.
#[derive(Clone, Copy)]
enum Step {
    Node(Side),
    Subtree(Side),
    /// Each forest is one tree, and their roots correspond.
    Roots,
    /// The last trees correspond, at their own distance.
    Trees,
    Swap,
}

/// The cheapest of the steps offered so far. Of equal ones, the first stays.
struct Cheapest(Option<(u32, Step)>);

/// The two tables of the algorithm. Nodes are given by their position in postorder.
pub struct Tables<'t, P> {
    order: Pair<Postorder>,
    variant: Variant,
    prices: &'t P,
    /// The distance between each two subtrees, by postorder.
    pub trees: Vec<u32>,
    /// The distance between each two forests that start where the current two subtrees do.
    /// A forest is given by the position after its last node.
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
        let cells = trees.old.len() * trees.new.len();
        let steps = keyroot_nodes(trees.old).saturating_mul(keyroot_nodes(trees.new));
        check_size("Zhang and Shasha's algorithm", trees, cells, steps)?;
        let order = Pair::from_fn(|side| Postorder::new(trees[side], side, variant, prices));
        let keyroots = Pair::from_fn(|side| order[side].keyroots(trees[side]));
        let mut tables = Tables {
            order,
            variant,
            prices,
            trees: vec![0; cells],
            forests: vec![0; (trees.old.len() + 1) * (trees.new.len() + 1)],
        };
        for &old in &keyroots.old {
            for &new in &keyroots.new {
                tables.fill(Pair::new(old, new));
            }
        }
        Ok(tables)
    }

    /// Fills the forest table for two subtrees, and the tree table wherever both forests are trees.
    fn fill(&mut self, roots: Pair<usize>) {
        let first = self.leftmost(roots);
        let width = self.order.new.nodes.len();
        for old in first.old..=roots.old + 1 {
            for new in first.new..=roots.new + 1 {
                let cost = self
                    .best(first, Pair::new(old, new))
                    .map_or(0, |(cost, _)| cost);
                self.forests[old * (width + 1) + new] = cost;
                if old > first.old
                    && new > first.new
                    && self.leftmost(Pair::new(old - 1, new - 1)) == first
                {
                    self.trees[(old - 1) * width + new - 1] = cost;
                }
            }
        }
    }

    /// The distance between the forests from `first` to `end`, with the last step of the way.
    /// `None` if both are empty.
    #[inline(always)]
    fn best(&self, first: Pair<usize>, end: Pair<usize>) -> Option<(u32, Step)> {
        let mut cheapest = Cheapest(None);
        if end.old > first.old && end.new > first.new {
            let last = end.map(|end| end - 1);
            let left = self.leftmost(last);
            if left == first {
                let change = self.prices.change(self.nodes(last));
                cheapest.offer(self.forest(last) + change, Step::Roots);
            } else {
                cheapest.offer(self.forest(left) + self.tree(last), Step::Trees);
            }
            if let Some(cost) = self.with_swap(first, last) {
                cheapest.offer(cost, Step::Swap);
            }
        }
        for side in Side::BOTH
            .into_iter()
            .filter(|&side| end[side] > first[side])
        {
            let order = &self.order[side];
            let last = end[side] - 1;
            let mut shorter = end;
            shorter[side] = last;
            cheapest.offer(
                self.forest(shorter) + order.node_price[last],
                Step::Node(side),
            );
            if self.variant.has_subtrees() {
                shorter[side] = order.leftmost[last];
                cheapest.offer(
                    self.forest(shorter) + order.subtree_price[last],
                    Step::Subtree(side),
                );
            }
        }
        cheapest.0
    }

    /// The cost of the way that ends by swapping the `last` trees with their left siblings, if
    /// they have such siblings in the forests and the variant allows it.
    #[inline(always)]
    fn with_swap(&self, first: Pair<usize>, last: Pair<usize>) -> Option<u32> {
        if !self.variant.has_swaps() {
            return None;
        }
        let left = self.leftmost(last);
        if !Side::BOTH
            .iter()
            .all(|&side| left[side] > first[side] && self.order[side].follows[last[side]])
        {
            return None;
        }
        let siblings = left.map(|at| at - 1);
        let edits = self.tree(Pair::new(last.old, siblings.new))
            + self.tree(Pair::new(siblings.old, last.new));
        if edits > 0 && self.variant != Variant::EditedSwaps {
            return None;
        }
        Some(self.forest(self.leftmost(siblings)) + self.prices.rearrange() + edits)
    }

    /// The operations of a cheapest way. Each pair of subtrees on it has its forests filled again.
    fn trace(&mut self) -> Vec<Operation> {
        let mut operations = Vec::new();
        let mut pending = vec![self.order.as_ref().map(|order| order.nodes.len() - 1)];
        while let Some(roots) = pending.pop() {
            self.fill(roots);
            let first = self.leftmost(roots);
            let mut end = roots.map(|root| root + 1);
            while let Some((_, step)) = self.best(first, end) {
                let last = end.map(|end| end.saturating_sub(1));
                let nodes = self.nodes(last);
                let left = self.leftmost(last);
                match step {
                    Step::Node(side) => {
                        operations.push(Operation::Node(side, nodes[side]));
                        end[side] = last[side];
                    }
                    Step::Subtree(side) => {
                        operations.push(Operation::Subtree(side, nodes[side]));
                        end[side] = left[side];
                    }
                    Step::Roots => {
                        operations.push(Operation::Map(nodes));
                        end = last;
                    }
                    Step::Trees => {
                        pending.push(last);
                        end = left;
                    }
                    Step::Swap => {
                        let siblings = left.map(|at| at - 1);
                        pending.push(Pair::new(last.old, siblings.new));
                        pending.push(Pair::new(siblings.old, last.new));
                        operations.push(Operation::Swap(self.nodes(siblings).old, nodes.old));
                        end = self.leftmost(siblings);
                    }
                }
            }
        }
        operations
    }

    fn forest(&self, end: Pair<usize>) -> u32 {
        self.forests[end.old * (self.order.new.nodes.len() + 1) + end.new]
    }

    fn tree(&self, roots: Pair<usize>) -> u32 {
        self.trees[roots.old * self.order.new.nodes.len() + roots.new]
    }

    fn leftmost(&self, at: Pair<usize>) -> Pair<usize> {
        Pair::from_fn(|side| self.order[side].leftmost[at[side]])
    }

    /// The numbers in document order of the nodes at two positions.
    fn nodes(&self, at: Pair<usize>) -> Pair<usize> {
        Pair::from_fn(|side| self.order[side].nodes[at[side]])
    }
}

impl Cheapest {
    fn offer(&mut self, cost: u32, step: Step) {
        if self.0.is_none_or(|(known, _)| cost < known) {
            self.0 = Some((cost, step));
        }
    }
}

impl Postorder {
    fn new(tree: &Plain, side: Side, variant: Variant, prices: &impl Prices) -> Postorder {
        let mut nodes = vec![0; tree.len()];
        // Compared with document order, a node's descendants move before it and its ancestors
        // after.
        for (node, depth) in tree.depths().into_iter().enumerate() {
            nodes[node + tree.sizes[node] - 1 - depth] = node;
        }
        let subtree_price = if variant.has_subtrees() {
            nodes
                .iter()
                .map(|&node| prices.subtree(side, node, tree.sizes[node]))
                .collect()
        } else {
            Vec::new()
        };
        Postorder {
            leftmost: nodes
                .iter()
                .enumerate()
                .map(|(at, &node)| at + 1 - tree.sizes[node])
                .collect(),
            follows: nodes
                .iter()
                .map(|&node| has_left_sibling(tree, node))
                .collect(),
            node_price: nodes.iter().map(|&node| prices.node(side, node)).collect(),
            subtree_price,
            nodes,
        }
    }

    fn keyroots(&self, tree: &Plain) -> Vec<usize> {
        (0..tree.len())
            .filter(|&at| is_keyroot(tree, self.nodes[at]))
            .collect()
    }
}

/// A keyroot is the highest node with its first leaf. Only keyroots need a forest table.
fn is_keyroot(tree: &Plain, node: usize) -> bool {
    node == 0 || has_left_sibling(tree, node)
}

fn has_left_sibling(tree: &Plain, node: usize) -> bool {
    node > 0 && tree.parents[node] + 1 != node
}

/// The sizes of the keyroots' subtrees, added up. It is one tree's factor in the number of steps.
fn keyroot_nodes(tree: &Plain) -> usize {
    (0..tree.len())
        .filter(|&node| is_keyroot(tree, node))
        .map(|node| tree.sizes[node])
        .sum()
}
