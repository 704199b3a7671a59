//! Moves the blocks that have no long substring in common, but meet FastMatch's first criterion.

use super::{FOR_BLOCKS, candidates, try_move};
use crate::matching::gaps::Strand;
use crate::matching::items::{self, Purpose};
use crate::matching::likeness::Bag;
use crate::matching::work::Work;
use crate::span::{Pair, Side, Span};
use crate::tree::NodeId;

/// Shorter blocks are alike by chance.
const LEAST_WORDS: usize = 8;
/// What it costs to look at one pair of blocks.
const STEPS_PER_PAIR: usize = 8;

struct Block {
    items: Span,
    text: Strand,
    bag: Bag,
}

pub fn from_similar_blocks(work: &mut Work<'_>) {
    let found = alike_pairs(work);
    if !found.is_empty() {
        for items in candidates::widened(work, &found) {
            try_move(work, items, &[], FOR_BLOCKS);
        }
    }
}

/// The innermost blocks of at least `words` words that have no linked text.
pub fn free_blocks(work: &Work<'_>, side: Side, words: usize) -> Vec<NodeId> {
    let (tree, all) = (work.trees[side], work.items(side));
    let mut blocks = Vec::new();
    // The last block that started, unless something since has ruled it out.
    let mut open = None;
    for (index, item) in all.iter().enumerate() {
        match item.purpose {
            Purpose::Start if tree[item.node].kind.is_block() => open = Some(item.node),
            Purpose::End if open == Some(item.node) => {
                let extent = work.listings[side].extent(item.node);
                if items::word_count(&all[extent.range()]) >= words {
                    blocks.push(item.node);
                }
            }
            Purpose::Word | Purpose::Subtree if !work.links.is_free(side, index) => open = None,
            _ => {}
        }
    }
    blocks
}

fn alike_pairs(work: &mut Work<'_>) -> Vec<Pair<Span>> {
    let Pair {
        old: olds,
        new: mut news,
    } = Pair::from_fn(|side| blocks(work, side));
    let thresholds = work.settings.thresholds;
    let mut pairs = Vec::new();
    for old in &olds {
        if !work.budget.spend(STEPS_PER_PAIR * news.len()) {
            break;
        }
        let found = news.iter().position(|new| {
            let items = Pair::new(&old.text.items[..], &new.text.items[..]);
            thresholds.are_alike(items, Pair::new(&old.bag, &new.bag), &mut work.budget)
        });
        if let Some(index) = found {
            pairs.push(Pair::new(old.items, news.remove(index).items));
        }
    }
    pairs
}

/// The free blocks, less those that the trial alignment mostly keeps where they are.
fn blocks(work: &Work<'_>, side: Side) -> Vec<Block> {
    let listing = &work.listings[side];
    let mut blocks = Vec::new();
    for node in free_blocks(work, side, LEAST_WORDS) {
        let items = listing.extent(node);
        if 2 * work.linked_weight(&work.trial, side, items) <= listing.weight(items) {
            let text = Strand::of_text(&listing.items, items.range());
            let bag = Bag::new(&text.items);
            blocks.push(Block { items, text, bag });
        }
    }
    blocks
}
