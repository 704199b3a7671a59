//! Solves a conflict in which one side made all the other's edits, and more.
//!
//! That is common after a cherry-pick or a squash. The two deltas may cut the shared edits in
//! different ways, so the test is on the tokens: the smaller side must lie on a shortest way from
//! the base to the larger.

use foldhash::HashSet;

use crate::delta::Status;
use crate::limits::Budget;
use crate::merge::chunks::{self, Chunk, Take};
use crate::merge::structural::Sides;
use crate::party::{Party, zip};
use crate::sequence;
use crate::span::{Pair, Span, Versions};
use crate::tree::{Tree, tokens};

/// The steps that the comparisons may take for each token, which keeps the work linear.
const STEPS_PER_TOKEN: usize = 200;

/// Chunks that give the larger side's tokens and both sides' layout, if one side is the larger.
pub fn larger_side(sides: &Sides<'_>, region: &[Chunk]) -> Option<Vec<Chunk>> {
    let spans = chunks::spans_of_run(region.first()?, region.last()?);
    let region = Region {
        trees: sides.trees,
        spans,
        tokens: zip(sides.trees, spans).map(|(tree, span)| tree.tokens_in(span).collect()),
    };
    Party::BOTH
        .into_iter()
        .filter(|&small| !changes_blanks_that_count(sides, small, spans.base))
        .find_map(|small| region.with_smaller(small))
}

/// Such an edit has no tokens, so the test could not tell whether the larger side has it.
fn changes_blanks_that_count(sides: &Sides<'_>, party: Party, base: Span) -> bool {
    let segments = sides.deltas[party].segments_touching(base).iter();
    segments
        .filter(|segment| segment.status == Status::BlankEdit)
        .any(|segment| base.contains(segment.spans.old))
}

struct Region<'t> {
    trees: Versions<&'t Tree>,
    spans: Versions<Span>,
    tokens: Versions<Vec<Span>>,
}

impl Region<'_> {
    fn with_smaller(&self, small: Party) -> Option<Vec<Chunk>> {
        let mut chunks = Vec::new();
        let mut reached = self.spans.map(Span::start);
        for kept in self.kept_by_both(small)? {
            let token = zip(self.tokens.as_ref(), kept).map(|(tokens, index)| tokens[index]);
            let between = zip(reached, token).map(|(start, token)| Span::new(start, token.start()));
            chunks.extend(self.between_kept(between, small)?);
            chunks.push(Chunk::new(token, Take::Base));
            reached = token.map(Span::end);
        }
        let rest = zip(reached, self.spans).map(|(start, span)| Span::new(start, span.end()));
        chunks.extend(self.between_kept(rest, small)?);
        Some(chunks)
    }

    /// The indices of the tokens that all three versions have, if `small` lies on the way.
    fn kept_by_both(&self, small: Party) -> Option<Vec<Versions<usize>>> {
        let large = small.other();
        let words = zip(self.trees, self.tokens.as_ref()).map(|(tree, tokens)| {
            let words = tokens.iter().map(|token| token.of(tree.text()));
            words.collect::<Vec<&str>>()
        });
        if !has_all_new_words(words.as_ref(), small) {
            return None;
        }
        let (to_small, first_leg) = compare(&words.base, &words[small]);
        let (to_large, second_leg) = compare(&words[small], &words[large]);
        let (_, direct) = compare(&words.base, &words[large]);
        if first_leg + second_leg != direct || drops_a_repeat(&words.base, &to_small) {
            return None;
        }
        let kept = to_small.into_iter().filter_map(|first| {
            let second = to_large.binary_search_by_key(&first.new, |pair| pair.old);
            let mut indices = Versions {
                base: first.old,
                ..Versions::default()
            };
            indices[small] = first.new;
            indices[large] = to_large[second.ok()?].new;
            Some(indices)
        });
        Some(kept.collect())
    }

    /// The chunk for what lies between two kept tokens, unless that is nothing.
    ///
    /// Returns `None` if the larger side's further edits touch the smaller side's words. "Not
    /// allowed" holds "allowed", and says the opposite.
    fn between_kept(&self, spans: Versions<Span>, small: Party) -> Option<Option<Chunk>> {
        let large = small.other();
        let texts = chunks::slices(spans, self.trees.map(Tree::text));
        let words = zip(self.trees, spans)
            .map(|(tree, span)| super::token_texts(tree, span).collect::<Vec<&str>>());
        let only_layout = words.each().iter().all(|words| words.is_empty())
            && Party::BOTH
                .into_iter()
                .all(|party| self.joins_as_in_base(spans, party));
        let take = if texts.ours == texts.base && texts.theirs == texts.base {
            return Some((!texts.base.is_empty()).then(|| Chunk::new(spans, Take::Base)));
        } else if texts[large] == texts.base {
            Take::One(small)
        } else if words[small] == words.base {
            Take::One(large)
        } else if words[small] == words[large] {
            super::have_same_joints(self.trees, spans).then_some(Take::Shared(large))?
        } else if changes_signs_alone(words.as_ref(), small) {
            Take::Larger(large)
        } else {
            return None;
        };
        Some(Some(Chunk {
            only_layout,
            ..Chunk::new(spans, take)
        }))
    }

    fn joins_as_in_base(&self, gaps: Versions<Span>, party: Party) -> bool {
        let joints = zip(self.trees, gaps).map(|(tree, gap)| tree.joint(tree.gap_at(gap.start())));
        joints[party] == joints.base
    }
}

/// Whether the smaller side changed tokens, and the larger has each that it brought in. Most
/// regions fail this, which saves the comparisons.
fn has_all_new_words(words: Versions<&Vec<&str>>, small: Party) -> bool {
    let known: HashSet<&str> = words
        .base
        .iter()
        .chain(words[small.other()])
        .copied()
        .collect();
    words[small] != words.base && words[small].iter().all(|word| known.contains(word))
}

/// Whether the smaller side changed only signs, and the larger made that change and changed words.
///
/// A sign that the smaller side adds between kept tokens is another than one in the midst of the
/// larger side's new text.
fn changes_signs_alone(tokens: Versions<&Vec<&str>>, small: Party) -> bool {
    let words = tokens.map(|list| {
        list.iter()
            .filter(|token| tokens::is_word(token))
            .collect::<Vec<_>>()
    });
    words[small] == words.base
        && words[small.other()] != words.base
        && (tokens[small].is_empty() || !words.base.is_empty())
}

/// Whether words were taken out of the base next to the same ones, so that it is unknown which.
///
/// The larger side may then have replaced another of them, and not have this deletion at all.
fn drops_a_repeat(base: &[&str], kept: &[Pair<usize>]) -> bool {
    let mut start = 0;
    for end in kept.iter().map(|pair| pair.old).chain([base.len()]) {
        if let [first, ..] = base[start..end] {
            let last = base[end - 1];
            let slides_on = tokens::is_word(first) && base.get(end) == Some(&first);
            let slides_back = tokens::is_word(last) && base[..start].last() == Some(&last);
            if slides_on || slides_back {
                return true;
            }
        }
        start = end + 1;
    }
    false
}

/// The common tokens of two lists, and how many are in only one of them.
fn compare(old: &[&str], new: &[&str]) -> (Vec<Pair<usize>>, usize) {
    let total = old.len() + new.len();
    let mut budget = Budget(STEPS_PER_TOKEN * total);
    let common = sequence::common(Pair::new(old.iter(), new.iter()), &mut budget);
    let distance = total - 2 * common.len();
    (common, distance)
}
