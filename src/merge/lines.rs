//! Git's line merge, with the histogram diff: changes that overlap or touch conflict unless they are the same.

use super::chunks::{Chunk, Party, Take, Tiler};
use crate::sequence;
use crate::span::{Pair, Span, Versions};

pub fn merge(texts: Versions<&str>) -> Vec<Chunk> {
    let of = |party: Party| sequence::line_hunks(Pair::new(texts.base, texts[party]).map(str::as_bytes)).into_iter().map(move |spans| (spans, party));
    let mut hunks: Vec<(Pair<Span>, Party)> = of(Party::Ours).chain(of(Party::Theirs)).collect();
    hunks.sort_by_key(|&(spans, party)| (spans.old, party));
    let (mut tiler, mut rest) = (Tiler::new(), &hunks[..]);
    while let Some(&(first, party)) = rest.first() {
        let mut base: Span = first.old;
        let joins = |(spans, _): &&(Pair<Span>, Party)| base.touches(spans.old).then(|| base = base.cover(spans.old)).is_some();
        let (group, later) = rest.split_at(rest.iter().take_while(joins).count());
        let growth = |party: Party| group.iter().filter(|hunk| hunk.1 == party).map(|(spans, _)| spans.new.len() as isize - spans.old.len() as isize).sum();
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
