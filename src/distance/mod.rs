//! Exact distances between ordered trees, after Barnard, Clarke and Duncan (1995), and the
//! transformation model with copy and glue for unordered ones. Comments call that first source
//! "the report".
//!
//! All of these are quadratic or worse, so each checks the size of its tables before it starts.

mod costs;
pub mod cover;
mod plain;
mod selkow;
mod tai;
#[cfg(test)]
mod tests;
mod zhang_shasha;

use thiserror::Error;

pub use costs::{Costs, LabelPrices, next_row};
pub use plain::Plain;
pub use zhang_shasha::{Variant, zhang_shasha};

use crate::span::{Pair, Side};

/// The cells that an algorithm's tables may hold, at four bytes each.
const MAX_CELLS: usize = 25_000_000;
/// The steps that it may take: a few seconds.
const MAX_STEPS: usize = 600_000_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Algorithm {
    /// Inserts and deletes whole subtrees only
    Selkow,
    /// Inserts, deletes and changes single nodes; the roots always correspond
    Tai,
    /// Inserts, deletes and changes single nodes
    #[default]
    ZhangShasha,
    /// Zhang and Shasha's operations, and those on whole subtrees
    Subtree,
    /// Also swaps equal adjacent siblings
    Swap,
    /// Also swaps adjacent siblings and edits them
    SwapEdit,
}

/// What each operation costs. Nodes are numbered in document order.
pub trait Prices {
    /// Of deleting an old node or inserting a new one.
    fn node(&self, side: Side, node: usize) -> u32;

    /// Of giving an old node a new one's label; 0 exactly if they are equal.
    fn change(&self, pair: Pair<usize>) -> u32;

    /// Of deleting or inserting the subtree of `size` nodes at `node`.
    fn subtree(&self, side: Side, node: usize, size: usize) -> u32 {
        (node..node + size).map(|node| self.node(side, node)).sum()
    }

    /// Of swapping two siblings, and of moving, copying or gluing a subtree.
    fn rearrange(&self) -> u32 {
        1
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// The nodes correspond; a change if their labels differ.
    Map(Pair<usize>),
    /// Deletes an old node or inserts a new one.
    Node(Side, usize),
    Subtree(Side, usize),
    /// Swaps two old siblings.
    Swap(usize, usize),
}

#[derive(Debug)]
pub struct Distance {
    pub cost: u32,
    pub operations: Vec<Operation>,
}

/// A refusal to start on trees that would take too much memory or time.
#[derive(Debug, Error)]
#[error("trees of {} and {} nodes are too large for {algorithm}, which would need {need} million {what} and allows {limit}; use {alternative}", nodes.old, nodes.new)]
pub struct TooLarge {
    nodes: Pair<usize>,
    algorithm: &'static str,
    what: &'static str,
    need: usize,
    limit: usize,
    alternative: &'static str,
}

impl TooLarge {
    /// The same refusal, with other advice.
    pub fn instead(self, alternative: &'static str) -> TooLarge {
        TooLarge {
            alternative,
            ..self
        }
    }
}

/// The least cost of turning one tree into the other, and operations that have that cost.
pub fn distance(
    trees: Pair<&Plain>,
    algorithm: Algorithm,
    costs: Costs,
) -> Result<Distance, TooLarge> {
    let prices = LabelPrices::new(trees, costs)?;
    match algorithm {
        Algorithm::Selkow => selkow::selkow(trees, &prices),
        Algorithm::Tai => tai::tai(trees, &prices).map_err(|error| {
            error.instead("--algorithm zhang-shasha, which gives the same distance")
        }),
        Algorithm::ZhangShasha => zhang_shasha(trees, Variant::Nodes, &prices),
        Algorithm::Subtree => zhang_shasha(trees, Variant::Subtrees, &prices),
        Algorithm::Swap => zhang_shasha(trees, Variant::Swaps, &prices),
        Algorithm::SwapEdit => zhang_shasha(trees, Variant::EditedSwaps, &prices),
    }
}

/// Refuses work that needs too many table cells or steps.
fn check_size(
    algorithm: &'static str,
    trees: Pair<&Plain>,
    cells: usize,
    steps: usize,
) -> Result<(), TooLarge> {
    check_limit(algorithm, trees, "table cells", cells, MAX_CELLS)?;
    check_limit(algorithm, trees, "steps", steps, MAX_STEPS)
}

fn check_limit(
    algorithm: &'static str,
    trees: Pair<&Plain>,
    what: &'static str,
    need: usize,
    limit: usize,
) -> Result<(), TooLarge> {
    if need <= limit {
        return Ok(());
    }
    Err(TooLarge {
        nodes: trees.map(Plain::len),
        algorithm,
        what,
        need: need.div_ceil(1_000_000),
        limit: limit / 1_000_000,
        alternative: "`redleaf diff --output-format stat`",
    })
}
