//! What a version has from an earlier one.
//!
//! It is read from their delta, so a word is followed through a rewrap, new markup and a move.
//! A copy is new text, as in a diff.

use std::sync::Arc;

use foldhash::HashMap;

use super::{is_wording, tokens_in};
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
/// Kept stretches are one passage if no more bytes than this lie between them.
const PASSAGE_GAP: usize = 60;
/// A passage from another file has at least this many bytes in its words. `git blame -C` asks for 40
/// characters; fewer will do here, since the text must also have left that file.
const PASSAGE_BYTES: usize = 30;

pub struct Descent {
    /// Text that stands in both, without blanks at its ends, in the order of the new version.
    kept: Vec<Pair<Span>>,
    /// Each new word of the wording, and an empty span where some was taken out. In order.
    changes: Vec<Span>,
}

impl Descent {
    /// With `is_ignored`, a word that replaces another counts as that word, and no wording changes.
    pub fn new(trees: &Pair<Arc<Tree>>, is_ignored: bool) -> Descent {
        let kept = kept(&delta(trees), is_ignored);
        Descent::of_kept(trees.as_deref(), kept, is_ignored)
    }

    /// For an old version that is another file. Most of what two texts share is then chance, so
    /// only long passages count that hold one of the `clues`. Those are spans of the new text.
    pub fn of_passages(trees: &Pair<Arc<Tree>>, clues: &[Span], is_ignored: bool) -> Descent {
        let text = trees.new.text();
        let all = kept(&delta(trees), is_ignored);
        let is_convincing = |passage: &&[Pair<Span>]| {
            let whole = passage[0].new.union(passage[passage.len() - 1].new);
            let next = clues.partition_point(|clue| clue.start() < whole.start());
            let words = passage
                .iter()
                .flat_map(|own| tokens::words(own.new.of(text)));
            clues.get(next).is_some_and(|&clue| whole.overlaps(clue))
                && words.map(str::len).sum::<usize>() >= PASSAGE_BYTES
        };
        let passages = all.chunk_by(goes_on).filter(is_convincing);
        Descent::of_kept(
            trees.as_deref(),
            passages.flatten().copied().collect(),
            is_ignored,
        )
    }

    fn of_kept(trees: Pair<&Tree>, kept: Vec<Pair<Span>>, is_ignored: bool) -> Descent {
        let mut changes = Vec::new();
        for pair in kept.windows(2).filter(|_| !is_ignored) {
            let gap = Pair::from_fn(|side| Span::new(pair[0][side].end(), pair[1][side].start()));
            let is_out_of_order = pair[1].old.start() < pair[0].old.end();
            if is_out_of_order || wording_in(trees.old, gap.old).next().is_some() {
                changes.push(Span::at(gap.new.start()));
            }
            changes.extend(wording_in(trees.new, gap.new));
        }
        if let (Some(first), Some(last), false) = (kept.first(), kept.last(), is_ignored) {
            changes.splice(..0, wording_in(trees.new, Span::new(0, first.new.start())));
            changes.extend(wording_in(
                trees.new,
                Span::new(last.new.end(), trees.new.text().len()),
            ));
        }
        Descent { kept, changes }
    }

    /// Where a token or a sentence stood in the old version, if its wording is unchanged.
    pub fn earlier(&self, span: Span) -> Option<Span> {
        let next = self
            .changes
            .partition_point(|change| change.end() <= span.start());
        if self
            .changes
            .get(next)
            .is_some_and(|change| change.overlaps(span))
        {
            return None;
        }
        let rest = &self.kept[self
            .kept
            .partition_point(|own| own.new.end() <= span.start())..];
        let mut parts = rest.iter().take_while(|own| own.new.start() < span.end());
        let first = parts.next()?;
        let last = parts.last().unwrap_or(first);
        Some(Span::new(
            in_old(first, span).start(),
            in_old(last, span).end(),
        ))
    }

    /// The stretches of a new text of `length` bytes that are not from the old one.
    pub fn unexplained(&self, length: usize) -> Vec<Span> {
        let ends = [0]
            .into_iter()
            .chain(self.kept.iter().map(|own| own.new.end()));
        let starts = self.kept.iter().map(|own| own.new.start()).chain([length]);
        ends.zip(starts)
            .map(|(end, start)| Span::new(end, start))
            .collect()
    }
}

/// The old text for the part of `span` that lies in a kept stretch. One that is spelled otherwise
/// cannot be divided.
fn in_old(kept: &Pair<Span>, span: Span) -> Span {
    if kept.old.len() != kept.new.len() {
        return kept.old;
    }
    let part = span.clip(kept.new);
    Span::new(0, part.len()).after(kept.old.start() + part.start() - kept.new.start())
}

fn goes_on(before: &Pair<Span>, after: &Pair<Span>) -> bool {
    Side::BOTH.into_iter().all(|side| {
        let end = before[side].end();
        (end..=end + PASSAGE_GAP).contains(&after[side].start())
    })
}

fn wording_in(tree: &Tree, span: Span) -> impl Iterator<Item = Span> {
    let is_word = |&(leaf, token): &(_, Span)| {
        is_wording(tree, leaf) && tokens::is_word(token.of(tree.text()))
    };
    tokens_in(tree, span)
        .filter(is_word)
        .map(|(_, token)| token)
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

fn kept(delta: &Delta, is_ignored: bool) -> Vec<Pair<Span>> {
    let trees = delta.trees();
    let mut kept = Vec::new();
    let mut budget = Budget(STEPS);
    for (segment, _) in delta.all_segments() {
        if let Status::Same | Status::Layout = segment.status {
            kept.push(Pair::from_fn(|side| {
                segment.spans[side].trimmed(trees[side].text())
            }));
        } else if !segment.spans.old.is_empty() && !segment.spans.new.is_empty() {
            let edit = Edit::new(delta, segment.spans);
            edit.add_kept(is_ignored, &mut budget, &mut kept);
        }
    }
    kept.retain(|own| !own.old.is_empty() && !own.new.is_empty());
    kept.sort_by_key(|own| own.new);
    kept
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

    fn add_kept(&self, is_ignored: bool, budget: &mut Budget, kept: &mut Vec<Pair<Span>>) {
        let lists = Pair::from_fn(|side| {
            self.tokens[side]
                .iter()
                .map(move |own| own.of(self.texts[side]))
        });
        let common = sequence::common(lists, budget).into_iter();
        let mut common =
            Vec::from_iter(common.map(|at| Pair::from_fn(|side| self.tokens[side][at[side]])));
        let words = Pair::from_fn(|side| self.words(side, self.tokens[side].iter().copied()));
        let shared = self
            .words(Side::New, common.iter().map(|own| own.new))
            .len();
        let counts = words.as_ref().map(Vec::len);
        if is_ignored {
            common.extend(self.respelled(words, &common));
        } else if KEPT_ONE_IN * shared < counts.old.max(counts.new)
            && shared < counts.old.min(counts.new)
        {
            return;
        }
        kept.append(&mut common);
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
