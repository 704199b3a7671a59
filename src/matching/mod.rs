//! Matches two trees.
//!
//! Identical subtrees are found by hash and stay whole. The leaves of the rest are split into tokens.
//! Both are [`Item`]s, and a [`Matching`] pairs equal items. Pairs keep their order, except that each
//! [`Move`] has an order of its own. Every matcher ends in this one form.

mod auto;
mod columns;
mod cover;
mod duplicates;
mod exact;
mod fastmatch;
mod hddiff;
mod items;
mod links;
mod moves;
mod polish;
mod shape;
mod siblings;
mod spelling;
mod substrings;
mod subtrees;
mod tracks;
mod words;

pub use duplicates::Duplicate;
pub use fastmatch::Thresholds;
pub use hddiff::split_and_match;
pub use items::Item;
pub use links::Links;
pub use shape::{Part, Shape};

use crate::distance::TooLarge;
use crate::limits::Budget;
use crate::span::{Pair, Span};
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

#[derive(Debug)]
pub struct Matching {
    pub items: Pair<Vec<Item>>,
    pub links: Links,
    /// Two moves' ranges are apart, or one holds the other.
    pub moves: Vec<Move>,
    /// For each item, 1 + the index of the innermost move that holds it; 0 for none. Partners share it.
    pub track: Pair<Vec<u32>>,
    pub duplicates: Vec<Duplicate>,
    /// Inner nodes known to correspond, by their keys or by the matcher's own choice.
    pub nodes: Vec<Pair<NodeId>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Move {
    /// The items that it spans.
    pub items: Pair<Span>,
    /// Whether order means nothing here, as among attributes.
    pub cosmetic: bool,
    /// Whether one of its ends lies inside another move.
    nested: bool,
}

/// A matching under construction.
struct Work<'t> {
    trees: Pair<&'t Tree>,
    matching: Matching,
    symbols: items::Symbols<'t>,
    budget: Budget,
}

pub fn match_trees(trees: Pair<&Tree>, settings: Settings) -> Result<Matching, TooLarge> {
    Ok(match settings.matcher {
        _ if settings.unordered || !settings.moves => auto::run(trees, settings),
        Matcher::Auto => auto::run(trees, settings),
        Matcher::Hddiff => hddiff::run(trees),
        Matcher::Fastmatch => fastmatch::run(trees, settings.thresholds),
        Matcher::Cover => cover::run(trees)?,
        Matcher::Exact => exact::run(trees)?,
    }
    .matching)
}

/// Aligns two stretches of text word by word, as if one had been copied to make the other.
pub fn compare_spans(trees: Pair<&Tree>, spans: Pair<Span>, budget: &mut Budget) -> Duplicate {
    duplicates::compare(
        trees,
        spans,
        crate::span::Side::New,
        &mut items::Symbols::default(),
        budget,
    )
}
