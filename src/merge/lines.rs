//! Git's line merge, with the histogram diff: changes that overlap or touch conflict unless they are the same.

use super::chunks::{Chunk, Party, Take, Tiler};
use crate::sequence;
use crate::span::{Pair, Span, Versions};

pub fn merge(texts: Versions<&str>) -> Vec<Chunk> {
    let of = |party: Party| {
        sequence::line_hunks(Pair::new(texts.base, texts[party]).map(str::as_bytes))
            .into_iter()
            .map(move |spans| (spans, party))
    };
    let mut hunks: Vec<(Pair<Span>, Party)> = of(Party::Ours).chain(of(Party::Theirs)).collect();
    hunks.sort_by_key(|&(spans, party)| (spans.old, party));
    let (mut tiler, mut rest) = (Tiler::new(), &hunks[..]);
    while let Some(&(first, party)) = rest.first() {
        let mut base: Span = first.old;
        let joins = |(spans, _): &&(Pair<Span>, Party)| {
            base.touches(spans.old)
                .then(|| base = base.cover(spans.old))
                .is_some()
        };
        let (group, later) = rest.split_at(rest.iter().take_while(joins).count());
        let growth = |party: Party| {
            group
                .iter()
                .filter(|hunk| hunk.1 == party)
                .map(|(spans, _)| spans.new.len() as isize - spans.old.len() as isize)
                .sum()
        };
        let chunk: &mut Chunk = tiler.push(base, growth);
        if group.iter().all(|hunk| hunk.1 == party) {
            chunk.take = Take::One(party);
        } else if chunk.text(texts, Party::Ours) == chunk.text(texts, Party::Theirs) {
            chunk.take = Take::Shared(Party::Ours);
        }
        rest = later;
    }
    tiler.finish(texts.base)
}

/// How many conflicts there are once those with only blanks between them are joined, as they are when written.
pub fn conflicts_shown(chunks: &[Chunk], base: &str) -> usize {
    let solid = chunks
        .iter()
        .filter(|chunk| chunk.take != Take::Base || !chunk.spans.base.is_blank(base));
    let mut in_conflict: bool = false;
    solid
        .filter(|chunk| {
            !std::mem::replace(&mut in_conflict, chunk.take == Take::Conflict) && in_conflict
        })
        .count()
}

/// Cuts a conflict over several blocks down to the blocks that both sides changed.
///
/// A rewritten passage is one edit to the delta, however long. By line, its blank lines still match.
pub fn narrowed(chunk: Chunk, texts: Versions<&str>) -> Vec<Chunk> {
    let inside = Versions {
        base: chunk.spans.base.of(texts.base),
        ours: chunk.spans.ours.of(texts.ours),
        theirs: chunk.spans.theirs.of(texts.theirs),
    };
    let parts = |text: &str| {
        text.split_inclusive('\n')
            .any(|line| line.ends_with('\n') && line.trim().is_empty())
    };
    if chunk.take != Take::Conflict || !inside.each().iter().all(|text| parts(text)) {
        return vec![chunk];
    }
    let by_line: Vec<Chunk> = merge(inside);
    let is_parting =
        |part: &Chunk| part.take == Take::Base && parts(part.spans.base.of(inside.base));
    let mut out: Vec<Chunk> = Vec::new();
    for run in by_line.chunk_by(|a, b| !is_parting(a) && !is_parting(b)) {
        let changed: Vec<Take> = run
            .iter()
            .map(|part| part.take)
            .filter(|&take| take != Take::Base)
            .collect();
        let take: Take = changed.first().map_or(Take::Base, |&first| {
            if changed.iter().all(|&take| take == first) {
                first
            } else {
                Take::Conflict
            }
        });
        let span = |pick: fn(Versions<Span>) -> Span| {
            let start: usize = pick(chunk.spans).start();
            Span::new(
                start + pick(run[0].spans).start(),
                start + pick(run[run.len() - 1].spans).end(),
            )
        };
        out.push(Chunk {
            spans: Versions {
                base: span(|s| s.base),
                ours: span(|s| s.ours),
                theirs: span(|s| s.theirs),
            },
            take,
            ..chunk.clone()
        });
    }
    // If no block is left in conflict, the lines have missed what the words show.
    if out.iter().any(|part| part.take == Take::Conflict) {
        out
    } else {
        vec![chunk]
    }
}
