//! Spells two lists of items for the suffix array.
//!
//! Sorting suffixes slows down once they outgrow the processor's cache, as when a whole book is one
//! paragraph. So in long lists, a sentence that both versions have exactly once gets one symbol in
//! place of one for each of its words.

use foldhash::HashMap;

use crate::matching::items::{self, Item, boundary};
use crate::span::{Pair, Side};

const LONG_ITEMS: usize = 100_000;

pub struct Spelling {
    /// The old symbols, a 0, and the new ones.
    pub text: Vec<i32>,
    /// The item at which each symbol of a version starts, and then the number of items.
    pub starts: Pair<Vec<u32>>,
}

/// The symbols of whole sentences, by their length and hash.
type Shorthand = HashMap<(usize, u64), i32>;

pub fn spell(items: Pair<&[Item]>) -> Spelling {
    let shorthand = if items.old.len() + items.new.len() >= LONG_ITEMS {
        unique_sentences(items)
    } else {
        Shorthand::default()
    };
    let mut text = Vec::new();
    let old = spell_version(items.old, &shorthand, &mut text);
    text.push(0);
    let new = spell_version(items.new, &shorthand, &mut text);
    Spelling {
        text,
        starts: Pair::new(old, new),
    }
}

fn spell_version(items: &[Item], shorthand: &Shorthand, text: &mut Vec<i32>) -> Vec<u32> {
    let mut starts = Vec::new();
    let mut at = 0;
    for sentence in sentences(items) {
        if !shorthand.is_empty()
            && let Some(&symbol) = shorthand.get(&key(sentence))
        {
            text.push(symbol);
            starts.push(at);
        } else {
            text.extend(sentence.iter().map(|item| item.id as i32 + 1));
            starts.extend(at..at + sentence.len() as u32);
        }
        at += sentence.len() as u32;
    }
    starts.push(at);
    starts
}

fn unique_sentences(items: Pair<&[Item]>) -> Shorthand {
    let ids = items.old.iter().chain(items.new).map(|item| item.id);
    let first_symbol = ids.max().unwrap_or(0) as usize + 2;
    let mut seen: HashMap<(usize, u64), (i32, Pair<usize>)> = HashMap::default();
    for side in Side::BOTH {
        for sentence in sentences(items[side]) {
            let next = (first_symbol + seen.len()) as i32;
            let (_, counts) = seen.entry(key(sentence)).or_insert((next, Pair::default()));
            counts[side] += 1;
        }
    }
    seen.into_iter()
        .filter(|&(_, (_, counts))| counts == Pair::new(1, 1))
        .map(|(key, (symbol, _))| (key, symbol))
        .collect()
}

fn sentences(items: &[Item]) -> impl Iterator<Item = &[Item]> {
    items.chunk_by(|_, next| next.boundary < boundary::SENTENCE)
}

fn key(sentence: &[Item]) -> (usize, u64) {
    (sentence.len(), items::hash(sentence))
}
