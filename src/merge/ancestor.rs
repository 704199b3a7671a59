//! A base that holds conflict markers.
//!
//! In a criss-cross history git first merges the common ancestors, and hands on the result as the base,
//! conflicts and all. The rival texts of such a conflict were never agreed on. Taken for an ordinary base, they
//! would let a paragraph that one side kept vanish, because the other side seems to have deleted it.

use super::chunks::{self, Chunk, Party, Take};
use super::markers;
use crate::span::{Span, Versions};

pub struct Ancestor {
    /// The base, with each change that both sides made to it. That removes the conflicts that they resolved alike.
    pub text: String,
    /// What is left of the other conflicts.
    pub disputed: Vec<Span>,
}

/// `None` if the base has no conflict.
pub fn read(texts: Versions<&str>, by_line: &[Chunk], marker_size: usize) -> Option<Ancestor> {
    let conflicts = markers::marker_regions(texts.base, marker_size);
    if conflicts.is_empty() {
        return None;
    }
    let mut ancestor = Ancestor {
        text: String::with_capacity(texts.base.len()),
        disputed: Vec::new(),
    };
    for chunk in by_line {
        if matches!(chunk.take, Take::Base | Take::Shared(_)) {
            ancestor.text.push_str(chunk.text(texts, Party::Ours));
            continue;
        }
        let (start, own) = (ancestor.text.len(), chunk.spans.base.of(texts.base));
        ancestor.text.push_str(own);
        // With three ancestors or more, conflicts nest, and `conflicts` has only the innermost.
        let has_marker = own
            .lines()
            .any(|line| markers::is_marker(line, marker_size));
        if has_marker || overlaps_any(chunk.spans.base, &conflicts) {
            ancestor
                .disputed
                .push(Span::new(start, ancestor.text.len()));
        }
    }
    Some(ancestor)
}

/// Makes a conflict of each change that only one side made in or beside a disputed stretch of the base.
pub fn flag_disputed(chunks: &mut [Chunk], disputed: &[Span]) {
    for span in disputed {
        let with_edges = Span::new(span.start().saturating_sub(1), span.end() + 1);
        for chunk in chunks::overlapping(chunks, |spans| spans.base, with_edges) {
            chunk.flag("earlier merges resolved this differently");
            chunk.base_is_disputed = chunk.take == Take::Conflict;
        }
    }
}

fn overlaps_any(span: Span, sorted: &[Span]) -> bool {
    let next = sorted.partition_point(|other| other.end() <= span.start());
    sorted.get(next).is_some_and(|other| other.overlaps(span))
}
