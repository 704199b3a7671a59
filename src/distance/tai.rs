//! Tai's distance, over nodes in preorder, in O(nm d² d'²) time and space. The roots always
//! correspond.
//!
//! The listing in the report lets one root map to an inner node at the price of its number. That is
//! ruled out here, as Tai's own definition does.

use super::{Distance, Operation, Plain, Prices, TooLarge, check_size};
use crate::span::{Pair, Side};

/// The cost of what cannot be done. A few of these can be added without overflow.
const NEVER: u32 = u32::MAX / 4;

/// The nodes from `top` to `last` in preorder, where `top` is mapped and none below it on the way
/// down to `barred` is.
#[derive(Clone, Copy)]
struct Stretch {
    top: usize,
    barred: usize,
    last: usize,
}

/// A way to turn one stretch into another.
#[derive(Clone, Copy)]
struct Way {
    operation: Option<Operation>,
    /// The smaller pairs of stretches that remain to be turned into each other.
    parts: [Option<Pair<Stretch>>; 2],
}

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
    /// The cost of everything up to a pair of nodes, whether they are mapped or not.
    prefixes: Vec<u32>,
}

pub fn tai(trees: Pair<&Plain>, prices: &impl Prices) -> Result<Distance, TooLarge> {
    let depths = trees.map(Plain::depths);
    let offsets = depths.as_deref().map(stretch_offsets);
    let sizes = trees.map(Plain::len);
    let cells = offsets.old[sizes.old].saturating_mul(offsets.new[sizes.new]);
    check_size("Tai's algorithm", trees, cells, 0)?;
    let mut tai = Tai {
        trees,
        prices,
        depths,
        offsets,
        stretches: vec![NEVER; cells],
        mapped: vec![NEVER; sizes.old * sizes.new],
        prefixes: vec![NEVER; sizes.old * sizes.new],
    };
    for old in 0..sizes.old {
        for new in 0..sizes.new {
            tai.fill(Pair::new(old, new));
        }
    }
    let last = sizes.map(|size| size - 1);
    Ok(Distance {
        cost: tai.prefixes[tai.node_cell(last)],
        operations: tai.trace(last),
    })
}

/// How many stretches end before each node, and then how many there are in all. A node has one
/// for each choice of `top` and `barred` on the path down to it.
fn stretch_offsets(depths: &[usize]) -> Vec<usize> {
    let mut offsets = vec![0];
    let mut total = 0;
    for depth in depths {
        total += (depth + 1) * (depth + 2) / 2;
        offsets.push(total);
    }
    offsets
}

impl<P: Prices> Tai<'_, P> {
    /// Fills the cells of all three tables that end at `last`.
    fn fill(&mut self, last: Pair<usize>) {
        let stretches = Pair::from_fn(|side| stretches_to(self.trees[side], last[side]));
        for &old in &stretches.old {
            for &new in &stretches.new {
                let pair = Pair::new(old, new);
                let cell = self.stretch_cell(pair);
                self.stretches[cell] = self.cost(self.best_way(pair));
            }
        }
        let before = match self.best_lead(last) {
            Some((cost, _)) => cost,
            None if last == Pair::new(0, 0) => 0,
            None => NEVER,
        };
        let cell = self.node_cell(last);
        self.mapped[cell] = NEVER.min(before + self.prices.change(last));
        self.prefixes[cell] = self.mapped[cell]
            .min(self.with_last_unmapped(last, Side::Old))
            .min(self.with_last_unmapped(last, Side::New));
    }

    /// The cost of everything up to `last`, if its node on one side is deleted or inserted.
    fn with_last_unmapped(&self, last: Pair<usize>, side: Side) -> u32 {
        if last[side] == 0 {
            return NEVER;
        }
        let mut shorter = last;
        shorter[side] -= 1;
        self.prefixes[self.node_cell(shorter)] + self.prices.node(side, last[side])
    }

    /// The cheapest stretches between a mapped pair and its nearest mapped ancestors, with the cost
    /// of all before the pair. `None` if one of the two is a root.
    fn best_lead(&self, pair: Pair<usize>) -> Option<(u32, Pair<Stretch>)> {
        leads_to(self.trees.old, pair.old)
            .flat_map(|old| leads_to(self.trees.new, pair.new).map(move |new| Pair::new(old, new)))
            .map(|lead| (self.cost_through(lead), lead))
            .min_by_key(|&(cost, _)| cost)
    }

    /// The cost of everything up to the end of two stretches. Both tables count their tops.
    fn cost_through(&self, lead: Pair<Stretch>) -> u32 {
        let tops = lead.map(|stretch| stretch.top);
        self.mapped[self.node_cell(tops)] + self.stretches[self.stretch_cell(lead)]
            - self.prices.change(tops)
    }

    fn best_way(&self, pair: Pair<Stretch>) -> Way {
        let is_single = pair.map(|stretch| stretch.top == stretch.last);
        if is_single.old && is_single.new {
            let tops = pair.map(|stretch| stretch.top);
            return Way {
                operation: Some(Operation::Map(tops)),
                parts: [None, None],
            };
        }
        // A last node cannot be mapped if it is barred, or if the other stretch has only its top.
        for side in Side::BOTH {
            if !is_single[side] && (is_single[side.other()] || pair[side].barred == pair[side].last)
            {
                return self.without_last(pair, side);
            }
        }
        // Either one of the next nodes on the two paths is barred too, or they map to each other.
        let next = Pair::from_fn(|side| below_barred(self.trees[side], pair[side]));
        let ways = [
            Way::barring(pair, Side::Old, next.old),
            Way::barring(pair, Side::New, next.new),
            Way::splitting(pair, next),
        ];
        ways.into_iter()
            .min_by_key(|&way| self.cost(way))
            .expect("there are three ways")
    }

    /// The way that deletes or inserts the last node of one stretch.
    fn without_last(&self, mut pair: Pair<Stretch>, side: Side) -> Way {
        let last = pair[side].last;
        pair[side].barred = self.trees[side].parents[last];
        pair[side].last = last - 1;
        Way {
            operation: Some(Operation::Node(side, last)),
            parts: [Some(pair), None],
        }
    }

    fn cost(&self, way: Way) -> u32 {
        let mut cost = match way.operation {
            Some(Operation::Map(pair)) => self.prices.change(pair),
            Some(Operation::Node(side, node)) => self.prices.node(side, node),
            _ => 0,
        };
        for part in way.parts.into_iter().flatten() {
            cost += self.stretches[self.stretch_cell(part)];
        }
        cost
    }

    /// The operations of a cheapest way up to `last`, from the end backwards.
    fn trace(&self, mut last: Pair<usize>) -> Vec<Operation> {
        let mut operations = Vec::new();
        // The nodes after the last mapped pair are deleted or inserted.
        while self.prefixes[self.node_cell(last)] != self.mapped[self.node_cell(last)] {
            let is_deleted =
                self.prefixes[self.node_cell(last)] == self.with_last_unmapped(last, Side::Old);
            let side = if is_deleted { Side::Old } else { Side::New };
            operations.push(Operation::Node(side, last[side]));
            last[side] -= 1;
        }
        operations.push(Operation::Map(last));
        while let Some((_, lead)) = self.best_lead(last) {
            let mut pending = vec![lead];
            while let Some(pair) = pending.pop() {
                let way = self.best_way(pair);
                operations.extend(way.operation);
                pending.extend(way.parts.into_iter().flatten());
            }
            last = lead.map(|stretch| stretch.top);
        }
        operations
    }

    fn node_cell(&self, pair: Pair<usize>) -> usize {
        pair.old * self.trees.new.len() + pair.new
    }

    fn stretch_cell(&self, pair: Pair<Stretch>) -> usize {
        let index = Pair::from_fn(|side| {
            let top = self.depths[side][pair[side].top];
            let barred = self.depths[side][pair[side].barred];
            self.offsets[side][pair[side].last] + barred * (barred + 1) / 2 + top
        });
        index.old * self.offsets.new[self.trees.new.len()] + index.new
    }
}

impl Way {
    /// The way that leaves one more node unmapped on the path of one stretch.
    fn barring(mut pair: Pair<Stretch>, side: Side, node: usize) -> Way {
        pair[side].barred = node;
        Way {
            operation: None,
            parts: [Some(pair), None],
        }
    }

    /// The way that maps two nodes to each other, which cuts both stretches before them.
    fn splitting(pair: Pair<Stretch>, nodes: Pair<usize>) -> Way {
        let before = Pair::from_fn(|side| Stretch {
            last: nodes[side] - 1,
            ..pair[side]
        });
        let after = Pair::from_fn(|side| Stretch {
            top: nodes[side],
            barred: nodes[side],
            ..pair[side]
        });
        Way {
            operation: None,
            parts: [Some(before), Some(after)],
        }
    }
}

/// Every stretch that ends at `last`, each after those that its cost depends on.
fn stretches_to(tree: &Plain, last: usize) -> Vec<Stretch> {
    let mut stretches = Vec::new();
    for barred in tree.ancestors(last) {
        stretches.extend(
            tree.ancestors(barred)
                .map(|top| Stretch { top, barred, last }),
        );
    }
    stretches
}

/// The stretches from each proper ancestor of `node` to just before it, with none between mapped.
fn leads_to(tree: &Plain, node: usize) -> impl Iterator<Item = Stretch> {
    tree.ancestors(node).skip(1).map(move |top| Stretch {
        top,
        barred: tree.parents[node],
        last: node - 1,
    })
}

/// The child of the barred node on the path to the last one.
fn below_barred(tree: &Plain, stretch: Stretch) -> usize {
    tree.ancestors(stretch.last)
        .find(|&node| tree.parents[node] == stretch.barred)
        .expect("the barred node is above the last")
}
