//! What a version has from an earlier one.
//!
//! It is read from their delta, so a word is followed through a rewrap, new markup and a move.
//! A copy is new text, as in a diff.

use std::sync::Arc;

use super::wording::{is_telling, is_wording, tokens_in};
use super::{kept, units};
use crate::span::{Pair, Side, Span};
use crate::tree::{Tree, tokens};

/// Kept stretches are one passage if no more bytes than this lie between them.
const PASSAGE_GAP: usize = 60;
/// A passage from another file has at least this many bytes in its words. `git blame -C` asks for
/// 40 characters; fewer will do here, since the text must also have left that file.
const PASSAGE_BYTES: usize = 30;
/// The last word of lost text is sought this far from its end. After a move, what lies between two
/// kept stretches may be most of the document.
const TAIL_BYTES: usize = 60;

pub struct Descent {
    /// Text that stands in both, without blanks at its ends, in the order of the new version.
    kept: Vec<Pair<Span>>,
    /// Where the wording has changed, by their ends: each new word, an empty span where text was
    /// taken out or reordered, and the first or last byte of a sentence that has lost its start or
    /// end.
    changes: Vec<Span>,
}

impl Descent {
    /// With `is_ignored`, a word that replaces another counts as that word, and no wording changes.
    pub fn new(trees: &Pair<Arc<Tree>>, is_ignored: bool) -> Descent {
        let kept = kept::between(trees, is_ignored);
        Descent::of_kept(trees.as_deref(), kept, is_ignored)
    }

    /// For an old version that is another file. Most of what two texts share is then chance, so
    /// only long passages count that hold one of the `clues`. Those are spans of the new text.
    pub fn of_passages(trees: &Pair<Arc<Tree>>, clues: &[Span], is_ignored: bool) -> Descent {
        let text = trees.new.text();
        let all = kept::between(trees, is_ignored);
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
        if !is_ignored {
            let start = Pair::default();
            let end = trees.map(|tree| Span::at(tree.text().len()));
            let before = [&start].into_iter().chain(&kept);
            for (before, after) in before.zip(kept.iter().chain([&end])) {
                add_changes(trees, before, after, &mut changes);
            }
            changes.sort_by_key(|change| (change.end(), change.start()));
        }
        Descent { kept, changes }
    }

    /// Where a sentence stood in the old version, if its wording is unchanged.
    pub fn of_sentence(&self, span: Span) -> Option<Span> {
        if span.overlaps_any(&self.changes) {
            return None;
        }
        self.of_token(span)
    }

    /// Where a token stood in the old version, if that has it.
    pub fn of_token(&self, span: Span) -> Option<Span> {
        let rest = &self.kept[self
            .kept
            .partition_point(|own| own.new.end() <= span.start())..];
        let mut parts = rest.iter().take_while(|own| own.new.start() < span.end());
        let first = parts.next()?;
        let whole = in_old(first, span);
        Some(parts.last().map_or(whole, |last| {
            Span::new(whole.start(), in_old(last, span).end())
        }))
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

/// Adds the changes of wording between two kept stretches that are neighbours in the new version.
fn add_changes(
    trees: Pair<&Tree>,
    before: &Pair<Span>,
    after: &Pair<Span>,
    changes: &mut Vec<Span>,
) {
    let gap = Pair::from_fn(|side| Span::new(before[side].end(), after[side].start()));
    changes.extend(wording_in(trees.new, gap.new));
    let first_lost = wording_in(trees.old, gap.old).next();
    if first_lost.is_some() || after.old.start() < before.old.end() {
        changes.push(Span::at(gap.new.end()));
    }
    let Some(first_lost) = first_lost else {
        return;
    };
    let lead = Span::new(gap.old.start(), first_lost.start());
    let has_lost_its_end = !before.new.is_empty() && !units::parts_sentences(trees.old, lead);
    if has_lost_its_end {
        changes.push(Span::new(gap.new.start() - 1, gap.new.start()));
    }
    if !after.new.is_empty() && ends_within_a_sentence(trees.old, gap.old) {
        changes.push(Span::new(gap.new.end(), gap.new.end() + 1));
    }
}

/// Whether the last words of some text are the start of the sentence that goes on after it.
fn ends_within_a_sentence(tree: &Tree, span: Span) -> bool {
    let near = tree
        .text()
        .ceil_char_boundary(span.end().saturating_sub(TAIL_BYTES));
    let last_word = wording_in(tree, Span::new(near, span.end()).clip(span)).last();
    last_word.is_some_and(|word| !units::parts_sentences(tree, Span::new(word.end(), span.end())))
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
    let is_word =
        |&(leaf, token): &(_, Span)| is_wording(tree, leaf) && is_telling(tree, leaf, token);
    tokens_in(tree, span)
        .filter(is_word)
        .map(|(_, token)| token)
}
