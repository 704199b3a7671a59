//! Matches the nodes of two trees.
//!
//! The passes in `passes.rs` work on each tree's [`Item`]s. They end in a [`Matching`]: the two
//! trees with their leaves split where the versions agree, and a partner for each node that lives
//! on. Only equal text is ever linked, so a poor matching makes a diff longer and hides nothing.

mod alignment;
mod duplicates;
mod gaps;
mod items;
mod likeness;
mod links;
mod moves;
mod nodes;
mod papers;
mod passes;
mod split;
#[cfg(test)]
mod tests;
mod text;
mod twins;
mod work;

pub use items::Item;
pub use likeness::Thresholds;
pub use links::Links;
pub use split::{Part, SplitTree};
pub use twins::{Duplicate, compare_spans};
pub use work::{Passage, Track};

use crate::distance::TooLarge;
use crate::limits::Fallback;
use crate::span::Pair;
use crate::tree::{NodeId, Tree};

/// The algorithm that decides what corresponds to what.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Matcher {
    /// HDDiff and FastMatch combined, tuned for reading
    #[default]
    Auto,
    /// Dohrn and Riehle's HDDiff alone
    Hddiff,
    /// Chawathe's FastMatch alone, on sentences
    Fastmatch,
    /// A minimum-cost edge cover with copy and glue, on sentences
    Cover,
    /// Zhang and Shasha's optimal mapping, which knows no moves
    Exact,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    pub matcher: Matcher,
    pub thresholds: Thresholds,
    /// The order of siblings is no change.
    pub unordered: bool,
    /// Look for moves. Files without structure get none.
    pub moves: bool,
    /// Look for copies and glues.
    pub duplicates: bool,
}

/// What corresponds to what.
#[derive(Debug)]
pub struct Matching {
    pub trees: Pair<SplitTree>,
    /// Between the parts of the two split trees.
    pub partners: Links,
    /// The tokens that the leaves are made of.
    pub items: Pair<Vec<Item>>,
    /// Between equal items.
    pub links: Links,
    /// The track of each old item.
    pub old_tracks: Vec<Track>,
    /// The stretches that are out of order, which the parts' tracks refer to.
    pub passages: Vec<Passage>,
    pub duplicates: Vec<Duplicate>,
}

/// Fails if the trees have more than `limit` nodes outside the subtrees that they share.
pub fn check_size(trees: Pair<&Tree>, limit: usize) -> Result<(), Fallback> {
    let all = trees.old.len() + trees.new.len();
    if all <= limit {
        return Ok(());
    }
    let shared = nodes::identical::subtrees(trees, passes::AUTO.subtree_bytes);
    let size = |id: NodeId| trees.old[id].after.index() - id.index();
    let in_shared: usize = shared.iter().map(|pair| 2 * size(pair.old)).sum();
    if all.saturating_sub(in_shared) <= limit {
        Ok(())
    } else {
        Err(Fallback::TooManyChanges(limit))
    }
}

pub fn match_trees(trees: Pair<&Tree>, settings: Settings) -> Result<Matching, TooLarge> {
    let work = match settings.matcher {
        _ if !settings.moves => passes::run(trees, settings, passes::LINES),
        _ if settings.unordered => passes::run(trees, settings, passes::AUTO),
        Matcher::Auto => passes::run(trees, settings, passes::AUTO),
        Matcher::Hddiff => passes::run(trees, settings, passes::HDDIFF),
        Matcher::Fastmatch => papers::fastmatch::run(trees, settings),
        Matcher::Cover => papers::cover::run(trees, settings)?,
        Matcher::Exact => papers::exact::run(trees, settings)?,
    };
    Ok(split::finish(work))
}
