//! Spells two lists of items for the suffix array.
//!
//! Sorting suffixes slows down once they outgrow the processor's cache. So in long lists, as when a whole book is one
//! paragraph, a sentence that stands once in each version is one symbol.

use foldhash::HashMap;

use super::items::{self, Item, boundary};
use crate::span::{Pair, Side};

const LONG_ITEMS: usize = 100_000;

pub struct Spelling {
    /// The old symbols, a 0, and the new ones.
    pub text: Vec<i32>,
    /// The item at which each symbol of a version starts, and then the number of items.
    pub starts: Pair<Vec<u32>>,
}

pub fn spell(items: Pair<&[Item]>) -> Spelling {
    let is_long: bool = items.old.len() + items.new.len() >= LONG_ITEMS;
    let sentences = |side: Side| {
        items[side].chunk_by(move |_, next| !is_long || next.boundary < boundary::SENTENCE)
    };
    let key = |sentence: &[Item]| (sentence.len(), items::hash(sentence));
    let mut seen: HashMap<(usize, u64), (i32, Pair<usize>)> = HashMap::default();
    if is_long {
        let first: usize = items
            .old
            .iter()
            .chain(items.new)
            .map(|item| item.id as usize)
            .max()
            .unwrap_or(0)
            + 2;
        for side in Side::BOTH {
            for sentence in sentences(side) {
                let symbol: i32 = (first + seen.len()) as i32;
                seen.entry(key(sentence))
                    .or_insert((symbol, Pair::default()))
                    .1[side] += 1;
            }
        }
    }
    let mut text: Vec<i32> = Vec::new();
    let starts: Pair<Vec<u32>> = Pair::from_fn(|side| {
        text.extend((side == Side::New).then_some(0));
        let (mut starts, mut at): (Vec<u32>, u32) = (Vec::new(), 0);
        for sentence in sentences(side) {
            match is_long.then(|| seen[&key(sentence)]) {
                Some((symbol, Pair { old: 1, new: 1 })) => {
                    text.push(symbol);
                    starts.push(at);
                }
                _ => {
                    text.extend(sentence.iter().map(|item| item.id as i32 + 1));
                    starts.extend(at..at + sentence.len() as u32);
                }
            }
            at += sentence.len() as u32;
        }
        starts.push(at);
        starts
    });
    Spelling { text, starts }
}
