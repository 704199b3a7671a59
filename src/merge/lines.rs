//! Git's line merge, with the histogram diff.
//!
//! Changes that overlap or touch are a conflict, unless they are the same.

use super::chunks::{self, Chunk, Take, Tiler};
use super::party::{Party, zip};
use super::reason::{Clash, Reason};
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
        tiler.push(Chunk::new(spans, take));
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

/// Cuts a conflict over several blocks down to the blocks that both sides changed.
///
/// To a delta, a rewritten passage is one edit, however long. The line merge still matches the
/// blank lines in it, and so can take it block by block. Any other chunk is returned as it is.
pub fn narrowed(chunk: Chunk, texts: Versions<&str>) -> Vec<Chunk> {
    let Take::Conflict(reason) = &chunk.take else {
        return vec![chunk];
    };
    let inside = chunk.texts(texts);
    if !inside.each().iter().all(|text| has_blank_line(text)) {
        return vec![chunk];
    }
    let by_line = merge(inside);
    let mut blocks = Vec::new();
    for run in by_line.chunk_by(|a, b| !parts_blocks(a, inside) && !parts_blocks(b, inside)) {
        let within = chunks::spans_of_run(&run[0], &run[run.len() - 1]);
        let spans = zip(chunk.spans, within).map(|(outer, inner)| {
            Span::new(outer.start() + inner.start(), outer.start() + inner.end())
        });
        let take = common_take(run).unwrap_or_else(|| Take::Conflict(reason.clone()));
        blocks.push(Chunk::new(spans, take));
    }
    // If no block is left in conflict, the lines have missed what the words show.
    if chunks::any_conflict(&blocks) {
        blocks
    } else {
        vec![chunk]
    }
}

/// The choice that all changes in a run of chunks have in common, unless they differ or conflict.
fn common_take(run: &[Chunk]) -> Option<Take> {
    let mut changed = run.iter().filter(|chunk| !chunk.is_untouched());
    let Some(first) = changed.next() else {
        return Some(Take::Base);
    };
    if first.is_conflict() || changed.any(|chunk| chunk.take != first.take) {
        return None;
    }
    Some(first.take.clone())
}

/// Whether a chunk is untouched text with a blank line in it.
fn parts_blocks(chunk: &Chunk, texts: Versions<&str>) -> bool {
    chunk.is_untouched() && has_blank_line(chunk.spans.base.of(texts.base))
}

fn has_blank_line(text: &str) -> bool {
    text.split_inclusive('\n')
        .any(|line| line.ends_with('\n') && line.trim().is_empty())
}
