//! Orders two insertions that only seem to be at one place, because blocks end or start there.
//!
//! A sentence added to a paragraph comes before a block added after that paragraph.

use foldhash::HashSet;

use super::{Insertions, Turn};
use crate::party::{Party, PerSide};
use crate::span::Span;
use crate::tree::{Kind, Spacing, Tree, tokens};

/// Two texts seldom share this many words in a row by chance.
const PHRASE_WORDS: usize = 4;

pub fn order(both: &Insertions<'_>) -> Option<Vec<Turn>> {
    if both.trees.base.joint(both.gap).spacing != Spacing::Break || say_the_same(both) {
        return None;
    }
    let leans = PerSide::from_fn(|party| lean(both.trees[party], both.tokens[party]));
    let mut parties = Party::BOTH.into_iter();
    let first = parties.find(|&party| leans[party] > leans[party.other()])?;
    let [own, other] = [first, first.other()].map(|party| Turn::One(party, both.tokens[party]));
    // The blanks between them are those that the outer one had towards the kept text.
    let own = if leans[first] > 0 {
        own
    } else {
        Turn::Rest(first)
    };
    Some(vec![own, other])
}

/// Whether the two insertions share a phrase, or all the words of the shorter. Both sides then
/// added the same text, whatever each made it a part of.
fn say_the_same(both: &Insertions<'_>) -> bool {
    let words = PerSide::from_fn(|party| {
        let text = both.tokens[party].of(both.trees[party].text());
        tokens::words(text).collect::<Vec<&str>>()
    });
    let length = PHRASE_WORDS.min(words.ours.len()).min(words.theirs.len());
    if length == 0 {
        return false;
    }
    let phrases: HashSet<&[&str]> = words.ours.windows(length).collect();
    words
        .theirs
        .windows(length)
        .any(|phrase| phrases.contains(phrase))
}

/// How many blocks an insertion ends, less the number that it starts.
///
/// Markup that it puts around kept text stands between the blocks, as a new block does.
fn lean(tree: &Tree, tokens: Span) -> isize {
    if tree.pairs_cut_by(tokens).any(|id| tree[id].kind.is_block()) {
        return 0;
    }
    let before = tree.gap_at(tokens.start()).start().checked_sub(1);
    let after = tree.gap_at(tokens.end()).end();
    let around = tree.ancestors(tree.node_around(tokens)).map(|id| &tree[id]);
    around
        .filter(|node| node.kind.is_block() && !matches!(node.kind, Kind::Document | Kind::Section))
        .map(|block| {
            let holds_before = before.is_some_and(|before| block.span.holds(before));
            isize::from(holds_before) - isize::from(block.span.holds(after))
        })
        .sum()
}
