//! Takes once a change that both sides made and that their deltas cut up differently.
//!
//! An insertion can often be put in several places with the same result, and each delta chooses
//! by its own context. Taken piece by piece, the text would then stand twice.

use crate::merge::chunks::{Chunk, Take};
use crate::merge::lines;
use crate::merge::party::Party;
use crate::span::{Span, Versions};

/// How far from its lines a delta is expected to put a change.
const SLIDE_BYTES: usize = 200;

/// Makes one shared chunk of those around each change that the line merge finds on both sides,
/// if together they have the same text on both.
pub fn take_once(chunks: Vec<Chunk>, texts: Versions<&str>, preferred: Party) -> Vec<Chunk> {
    let mut result = Vec::with_capacity(chunks.len());
    let mut rest = &chunks[..];
    for region in shared_lines(texts) {
        let before = rest.partition_point(|chunk| chunk.spans.base.end() < region.start());
        let after = rest.partition_point(|chunk| chunk.spans.base.start() <= region.end());
        let near = &rest[before..after.max(before)];
        let (Some(first), Some(last)) = (
            near.iter().position(is_one_sided),
            near.iter().rposition(is_one_sided),
        ) else {
            continue;
        };
        let (from, to) = (near[first].spans, near[last].spans);
        let spans = Versions {
            base: from.base.union(to.base),
            ours: from.ours.union(to.ours),
            theirs: from.theirs.union(to.theirs),
        };
        if spans.ours.of(texts.ours) == spans.theirs.of(texts.theirs) {
            result.extend_from_slice(&rest[..before + first]);
            result.push(Chunk::new(spans, Take::Shared(preferred)));
            rest = &rest[before + last + 1..];
        }
    }
    result.extend_from_slice(rest);
    result
}

fn is_one_sided(chunk: &Chunk) -> bool {
    !chunk.is_untouched() && !matches!(chunk.take, Take::Shared(_))
}

/// The lines of the base that both sides changed alike, with the untouched text nearby.
fn shared_lines(texts: Versions<&str>) -> Vec<Span> {
    let by_line = lines::merge(texts);
    let mut regions = Vec::new();
    for (index, chunk) in by_line.iter().enumerate() {
        if !matches!(chunk.take, Take::Shared(_)) {
            continue;
        }
        let own = chunk.spans.base;
        let near = Span::new(
            own.start().saturating_sub(SLIDE_BYTES),
            own.end() + SLIDE_BYTES,
        );
        let untouched = by_line[index.saturating_sub(1)..by_line.len().min(index + 2)]
            .iter()
            .filter(|neighbour| neighbour.is_untouched())
            .map(|neighbour| neighbour.spans.base.trimmed(texts.base))
            .filter(|span| !span.is_empty());
        regions.push(untouched.fold(own, Span::union).clip(near));
    }
    regions
}
