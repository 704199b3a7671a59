//! The text that two versions share: all that their delta keeps or moves, and what a diff marks
//! only to be easier to read.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::wording::tokens_in;
use crate::delta::{Delta, Status};
use crate::limits::{Budget, CHANGED_NODES, guarded};
use crate::matching::{self, Settings};
use crate::sequence;
use crate::span::{Pair, Side, Span};
use crate::tree::{Tree, tokens};

/// Steps for aligning the words within all edits of one delta.
const STEPS: usize = 10_000_000;
/// An edit keeps the words that its two sides share, if they are one in this many of its longer
/// side. Fewer are chance words in a rewritten sentence.
const KEPT_ONE_IN: usize = 3;
/// A commit to be ignored is taken to respell words, if it makes at most this many of each.
const RESPELLED_WORDS: usize = 3;
/// Deleted text that is inserted elsewhere has moved if it has this many words and bytes. A diff
/// asks for more, since each move is one more thing to read.
const MOVED_WORDS: usize = 4;
const MOVED_BYTES: usize = 14;

/// The stretches that stand in both, without blanks at their ends, in the order of the new version.
///
/// With `is_ignored`, a word that replaces another counts as that word.
pub fn between(trees: &Pair<Arc<Tree>>, is_ignored: bool) -> Vec<Pair<Span>> {
    let delta = delta(trees);
    let texts = delta.trees().map(Tree::text);
    let mut kept = Vec::new();
    let mut left_over = Edit {
        texts,
        tokens: Pair::default(),
    };
    let mut budget = Budget(STEPS);
    for (segment, _) in delta.all_segments() {
        if let Status::Same | Status::Layout = segment.status {
            kept.push(Pair::from_fn(|side| {
                segment.spans[side].trimmed(texts[side])
            }));
            continue;
        }
        let edit = Edit::new(&delta, segment.spans);
        let own = edit.kept(is_ignored, &mut budget);
        for side in Side::BOTH {
            let taken: HashSet<Span> = own.iter().map(|pair| pair[side]).collect();
            left_over.tokens[side].extend(
                edit.tokens[side]
                    .iter()
                    .filter(|token| !taken.contains(token)),
            );
        }
        kept.extend(own);
    }
    kept.extend(left_over.short_moves());
    kept.retain(|own| !own.old.is_empty() && !own.new.is_empty());
    kept.sort_by_key(|own| own.new);
    kept
}

fn delta(trees: &Pair<Arc<Tree>>) -> Delta {
    let settings = Settings {
        moves: true,
        ..Settings::default()
    };
    let by_node = guarded(|| {
        matching::check_size(trees.as_deref(), CHANGED_NODES)?;
        let matching = matching::match_trees(trees.as_deref(), settings).ok();
        Ok(matching.map(|matching| Delta::new(trees.clone(), matching)))
    });
    by_node
        .ok()
        .flatten()
        .unwrap_or_else(|| Delta::by_lines(trees.clone()))
}

/// The tokens that one edit deletes and inserts.
///
/// A diff takes a short word between two changes into its mark, because that is easier to read. The
/// word is older all the same.
struct Edit<'t> {
    texts: Pair<&'t str>,
    tokens: Pair<Vec<Span>>,
}

impl<'t> Edit<'t> {
    fn new(delta: &'t Delta, spans: Pair<Span>) -> Edit<'t> {
        let trees = delta.trees();
        let tokens = Pair::from_fn(|side| {
            let pieces = delta.pieces(side, spans[side]).into_iter();
            let unmoved = pieces.filter(|(_, owner)| owner.is_none());
            let tokens = unmoved.flat_map(|(piece, _)| tokens_in(trees[side], piece));
            tokens.map(|(_, token)| token).collect()
        });
        Edit {
            texts: trees.map(Tree::text),
            tokens,
        }
    }

    fn kept(&self, is_ignored: bool, budget: &mut Budget) -> Vec<Pair<Span>> {
        if self.tokens.old.is_empty() || self.tokens.new.is_empty() {
            return Vec::new();
        }
        let lists = Pair::from_fn(|side| self.spelled(side));
        let common = sequence::common(lists, budget).into_iter();
        let mut common =
            Vec::from_iter(common.map(|at| Pair::from_fn(|side| self.tokens[side][at[side]])));
        let words = Pair::from_fn(|side| self.words(side, self.tokens[side].iter().copied()));
        let shared = self
            .words(Side::New, common.iter().map(|own| own.new))
            .len();
        if is_ignored {
            common.extend(self.respelled(words, &common));
        } else if is_rewritten(words.as_ref().map(Vec::len), shared) {
            common.clear();
        }
        common
    }

    /// The runs of new tokens that stand among the old ones too, in any order.
    fn short_moves(&self) -> Vec<Pair<Span>> {
        let spelled = Pair::from_fn(|side| Vec::from_iter(self.spelled(side)));
        let starts: HashMap<&[&str], usize> = spelled.old.windows(MOVED_WORDS).zip(0..).collect();
        let mut is_taken = vec![false; spelled.old.len()];
        let mut pairs = Vec::new();
        let mut new = 0;
        while let Some(start) = spelled.new.get(new..new + MOVED_WORDS) {
            let old = starts.get(start).copied().unwrap_or(spelled.old.len());
            let equal = (old..spelled.old.len()).zip(new..spelled.new.len());
            let equal = equal
                .take_while(|&(old, new)| !is_taken[old] && spelled.old[old] == spelled.new[new]);
            let run = Vec::from_iter(
                equal.map(|(old, new)| Pair::new(self.tokens.old[old], self.tokens.new[new])),
            );
            let words = self.words(Side::New, run.iter().map(|own| own.new));
            let bytes: usize = words.iter().map(|word| word.len() + 1).sum();
            new += run.len().max(1);
            if words.len() >= MOVED_WORDS && bytes >= MOVED_BYTES {
                is_taken[old..old + run.len()].fill(true);
                pairs.extend(run);
            }
        }
        pairs
    }

    fn spelled(&self, side: Side) -> impl Iterator<Item = &'t str> {
        self.tokens[side]
            .iter()
            .map(move |token| token.of(self.texts[side]))
    }

    fn words(&self, side: Side, tokens: impl Iterator<Item = Span>) -> Vec<Span> {
        tokens
            .filter(|own| tokens::is_word(own.of(self.texts[side])))
            .collect()
    }

    /// For each new word that is not `common`, the old one that it stands for: the same in another
    /// case, or else the one in its place.
    fn respelled(&self, mut words: Pair<Vec<Span>>, common: &[Pair<Span>]) -> Vec<Pair<Span>> {
        for side in Side::BOTH {
            words[side].retain(|word| common.binary_search_by_key(word, |own| own[side]).is_err());
        }
        let small = |side: Side, word: Span| word.of(self.texts[side]).to_lowercase();
        let by_letters: HashMap<String, Span> = words
            .old
            .iter()
            .map(|&word| (small(Side::Old, word), word))
            .collect();
        let is_respelling = words.new.len() <= RESPELLED_WORDS * words.old.len();
        let mut pairs = Vec::new();
        for (index, &new) in words.new.iter().enumerate() {
            let in_place =
                is_respelling.then(|| words.old[index * words.old.len() / words.new.len()]);
            let old = by_letters.get(&small(Side::New, new)).copied().or(in_place);
            pairs.extend(old.map(|old| Pair::new(old, new)));
        }
        pairs
    }
}

/// Whether the words that an edit's two sides share are there by chance. They are not if the edit
/// only adds words, or only removes some.
fn is_rewritten(words: Pair<usize>, shared: usize) -> bool {
    KEPT_ONE_IN * shared < words.old.max(words.new) && shared < words.old.min(words.new)
}
