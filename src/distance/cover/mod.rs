//! Chawathe and Garcia-Molina's transformations of unordered trees, with copy and glue (1997).
//!
//! A transformation is summed up by its signature, a minimal edge cover of the two trees' nodes.
//! [`search`] looks for a cheap cover and [`recover`] turns it into operations.

mod assignment;
mod estimate;
#[cfg(test)]
mod model;
mod recover;
mod search;
#[cfg(test)]
mod tests;

pub use recover::recover;
pub use search::search;

use super::{Plain, Prices};
use crate::span::{Pair, Side};

/// The edges of a minimal cover. They form stars, and the roots have one edge, to each other. The
/// edges to the paper's two special nodes are left out: a node without an edge is deleted or
/// inserted.
pub type Cover = Vec<Pair<usize>>;

/// The edge between the roots, which every cover has.
const ROOTS: Pair<usize> = Pair { old: 0, new: 0 };

/// A node of the result: the paper's f(n, 0), f(n, i) and f(0, i).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Handle {
    Original(usize),
    /// An old node, as copied by the operation with that identifier.
    Copied(usize, usize),
    Inserted(usize),
}

/// One operation of a transformation.
///
/// Labels are given by a node of the new tree that has them; that node is also an insertion's
/// identifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnorderedEdit {
    Delete(usize),
    Insert {
        parent: Handle,
        label: usize,
    },
    Update {
        node: Handle,
        label: usize,
    },
    Move {
        node: usize,
        parent: Handle,
    },
    Copy {
        node: usize,
        parent: Handle,
        id: usize,
    },
    Glue {
        node: usize,
        onto: usize,
    },
}

impl UnorderedEdit {
    fn cost(self, prices: &impl Prices) -> u32 {
        match self {
            UnorderedEdit::Delete(node) => prices.node(Side::Old, node),
            UnorderedEdit::Insert { label, .. } => prices.node(Side::New, label),
            UnorderedEdit::Update {
                node: Handle::Original(node) | Handle::Copied(node, _),
                label,
            } => prices.change(Pair::new(node, label)),
            UnorderedEdit::Update {
                node: Handle::Inserted(_),
                ..
            } => 0,
            UnorderedEdit::Move { .. }
            | UnorderedEdit::Copy { .. }
            | UnorderedEdit::Glue { .. } => prices.rearrange(),
        }
    }
}

/// The edge between the parents of an edge's ends.
fn above(trees: Pair<&Plain>, edge: Pair<usize>) -> Pair<usize> {
    Pair::from_fn(|side| trees[side].parents[edge[side]])
}
