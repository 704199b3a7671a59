//! Compares two stretches of which one may repeat the other, in one file or in two.

use super::alignment;
use super::items::{self, Item, Symbols};
use crate::limits::Budget;
use crate::span::{Pair, Side, Span};
use crate::tree::Tree;

/// Shorter blocks recur by chance.
pub const MIN_WORDS: usize = 10;
/// The share of each end, in percent of its bytes, that the other must hold.
const MIN_SHARE: usize = 70;

/// Two stretches of which one repeats the other.
#[derive(Debug)]
pub struct Duplicate {
    /// The version that has the extra text: new for a copy, old for a glue. The other's span only
    /// points.
    pub side: Side,
    pub spans: Pair<Span>,
    pub items: Pair<Vec<Item>>,
    pub pairs: Vec<Pair<usize>>,
}

impl Duplicate {
    /// Whether the two ends have enough in common to be called the same text.
    pub fn is_convincing(&self) -> bool {
        let kept = || self.pairs.iter().map(|pair| &self.items.old[pair.old]);
        let larger = items::weight(&self.items.old).max(items::weight(&self.items.new));
        kept().filter(|item| item.words > 0).count() >= MIN_WORDS
            && 100 * kept().map(Item::weight).sum::<usize>() >= MIN_SHARE * larger
    }
}

/// Aligns two stretches word by word, as if the new one had been copied from the old.
pub fn compare_spans(trees: Pair<&Tree>, spans: Pair<Span>, budget: &mut Budget) -> Duplicate {
    compare(trees, spans, Side::New, &mut Symbols::default(), budget)
}

pub fn compare<'t>(
    trees: Pair<&'t Tree>,
    spans: Pair<Span>,
    side: Side,
    symbols: &mut Symbols<'t>,
    budget: &mut Budget,
) -> Duplicate {
    let items = Pair::from_fn(|side| items::tokens_in(trees[side], spans[side], symbols));
    let mut pairs = alignment::align(items.as_deref(), budget);
    items::keep_whole_markup(trees, items.as_deref(), &mut pairs);
    Duplicate {
        side,
        spans,
        items,
        pairs,
    }
}
