//! A base that holds conflict markers.
//!
//! In a criss-cross history git first merges the common ancestors, and hands on the result as the base,
//! conflicts and all. Merged by word, the two rival texts of such a conflict would pass for agreed text, and a
//! paragraph that one side kept would vanish because the other "deleted" it.

use super::chunks::{Chunk, Party, Take};
use super::markers;
use crate::span::{Span, Versions};

/// The base with each change that both sides made to it, if that settles all of its `conflicts`.
///
/// `None` if the sides resolved one differently. There is then no text that both started from.
pub fn settled(texts: Versions<&str>, by_line: &[Chunk], conflicts: &[Span], marker_size: usize) -> Option<String> {
    let mut base = String::with_capacity(texts.base.len());
    for chunk in by_line {
        let own = chunk.spans.base.of(texts.base);
        match chunk.take {
            Take::Base | Take::Shared(_) => base.push_str(chunk.text(texts, Party::Ours)),
            _ if overlaps_any(chunk.spans.base, conflicts) => return None,
            // With three ancestors or more, conflicts nest, and `conflicts` has only the innermost.
            _ if own.lines().any(|line| markers::is_marker(line, marker_size)) => return None,
            _ => base.push_str(own),
        }
    }
    Some(base)
}

fn overlaps_any(span: Span, sorted: &[Span]) -> bool {
    let next = sorted.partition_point(|other| other.end() <= span.start());
    sorted.get(next).is_some_and(|other| other.overlaps(span))
}
