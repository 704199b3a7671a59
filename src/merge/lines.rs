//! Git's line merge, with the histogram diff.
//!
//! Changes that overlap or touch are a conflict, unless they are the same.

use super::chunks::{Chunk, Take, Tiler};
use super::reason::{Clash, Reason};
use crate::party::Party;
use crate::sequence;
use crate::span::{Pair, Span, Versions};

/// Merges three texts by line.
pub fn merge(texts: Versions<&str>) -> Vec<Chunk> {
    let hunks = hunks(texts);
    let mut tiler = Tiler::default();
    let mut rest = &hunks[..];
    while let Some(first) = rest.first() {
        let mut base = first.spans.old;
        let mut count = 1;
        while let Some(next) = rest.get(count)
            && base.touches(next.spans.old)
        {
            base = base.union(next.spans.old);
            count += 1;
        }
        let (group, later) = rest.split_at(count);
        let spans = tiler.locate(base, |party| growth(group, party));
        let take = if group.iter().all(|hunk| hunk.party == first.party) {
            Take::One(first.party)
        } else if spans.ours.of(texts.ours) == spans.theirs.of(texts.theirs) {
            Take::Shared(Party::Ours)
        } else {
            Take::Conflict(Reason::Clash(Clash::SameLines))
        };
        let mut chunk = Chunk::new(spans, take);
        chunk.is_as_git = !chunk.is_conflict();
        tiler.push(chunk);
        rest = later;
    }
    tiler.finish(texts.base)
}

/// Lines of the base that one side replaced.
struct Hunk {
    party: Party,
    /// Old is the base, and new is the side.
    spans: Pair<Span>,
}

/// Both sides' hunks, in the base's order.
fn hunks(texts: Versions<&str>) -> Vec<Hunk> {
    let mut hunks = Vec::new();
    for party in Party::BOTH {
        let bytes = Pair::new(texts.base, texts[party]).map(str::as_bytes);
        for spans in sequence::git_line_hunks(bytes) {
            hunks.push(Hunk { party, spans });
        }
    }
    hunks.sort_by_key(|hunk| (hunk.spans.old, hunk.party));
    hunks
}

/// By how many bytes one side's hunks lengthen the text.
fn growth(hunks: &[Hunk], party: Party) -> isize {
    hunks
        .iter()
        .filter(|hunk| hunk.party == party)
        .map(|hunk| hunk.spans.new.len() as isize - hunk.spans.old.len() as isize)
        .sum()
}

/// The text of a merge without conflicts.
pub fn joined(chunks: &[Chunk], texts: Versions<&str>) -> String {
    chunks
        .iter()
        .map(|chunk| chunk.text(texts, Party::Ours))
        .collect()
}

/// How many conflicts would be written. Those with only blanks between them are written as one.
pub fn conflicts_shown(chunks: &[Chunk], base: &str) -> usize {
    let mut count = 0;
    let mut in_conflict = false;
    for chunk in chunks {
        if chunk.is_untouched() && chunk.spans.base.is_blank(base) {
            continue;
        }
        if chunk.is_conflict() && !in_conflict {
            count += 1;
        }
        in_conflict = chunk.is_conflict();
    }
    count
}
