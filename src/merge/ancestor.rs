//! A base that holds conflict markers.
//!
//! In a criss-cross history git first merges the common ancestors, and hands on the result as the
//! base, conflicts and all. The rival texts of such a conflict were never agreed on. Taken for an
//! ordinary base, they would let a paragraph that one side kept vanish, because the other side
//! seems to have deleted it.

use super::chunks::{self, Chunk, Take};
use super::marked;
use super::reason::Reason;
use crate::party::Party;
use crate::span::{Span, Versions};

/// Reads a base that has conflicts of its own. Returns `None` for any other.
pub fn read(texts: Versions<&str>, by_line: &[Chunk], marker_size: usize) -> Option<Ancestor> {
    let conflicts = marked::marker_regions(texts.base, marker_size);
    if conflicts.is_empty() {
        return None;
    }
    let mut text = String::with_capacity(texts.base.len());
    let mut disputed = Vec::new();
    for chunk in by_line {
        if matches!(chunk.take, Take::Base | Take::Shared(_)) {
            text.push_str(chunk.text(texts, Party::Ours));
            continue;
        }
        let start = text.len();
        let own = chunk.spans.base.of(texts.base);
        text.push_str(own);
        // With three ancestors or more, conflicts nest, and their markers need not pair up.
        let has_marker = own.lines().any(|line| marked::is_marker(line, marker_size));
        if has_marker || chunk.spans.base.overlaps_any(&conflicts) {
            disputed.push(Span::new(start, text.len()));
        }
    }
    Some(Ancestor { text, disputed })
}

/// The base to merge against in place of one with conflicts.
pub struct Ancestor {
    /// The base, with each change that both sides made to it. That removes the conflicts that they
    /// resolved alike.
    pub text: String,
    /// What is left of the other conflicts, in order.
    pub disputed: Vec<Span>,
}

/// Makes a conflict of each change that only one side made in or beside a disputed stretch.
pub fn flag_disputed(chunks: &mut [Chunk], disputed: &[Span]) {
    for &span in disputed {
        for chunk in chunks::around_base(chunks, span) {
            chunk.flag(&Reason::ResolvedDifferently);
            chunk.base_is_disputed = chunk.is_conflict();
        }
    }
}

/// Whether two spans of the base touch the same disputed stretch.
pub fn in_one_dispute(disputed: &[Span], first: Span, second: Span) -> bool {
    let dispute = dispute_at(disputed, first);
    dispute.is_some() && dispute == dispute_at(disputed, second)
}

fn dispute_at(disputed: &[Span], span: Span) -> Option<Span> {
    let next = disputed.partition_point(|dispute| dispute.end() < span.start());
    let dispute = *disputed.get(next)?;
    dispute.touches(span).then_some(dispute)
}
