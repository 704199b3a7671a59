//! Finds the base's lines for each part of a conflict that was split where its sides agree.

use super::notes::Origin;
use crate::party::PerSide;
use crate::sequence;
use crate::span::{Pair, Span, Versions};

/// How the lines of a conflict's sides, before it is split, line up with the base's.
pub struct Origins<'t> {
    base: &'t str,
    /// Old is the base, and new is the side.
    hunks: PerSide<Vec<Pair<Span>>>,
}

impl<'t> Origins<'t> {
    pub fn new(texts: Versions<&'t str>) -> Origins<'t> {
        let hunks = PerSide::from_fn(|party| {
            sequence::git_line_hunks(Pair::new(texts.base, texts[party]).map(str::as_bytes))
        });
        Origins {
            base: texts.base,
            hunks,
        }
    }

    /// The origin of some lines of ours (old) and theirs (new), if both lead to the same place.
    pub fn of(&self, part: Pair<Span>) -> Origin {
        let by_ours = in_base(part.old, &self.hunks.ours);
        match by_ours {
            Some(span) if by_ours == in_base(part.new, &self.hunks.theirs) => {
                Origin::Base(span.of(self.base).to_owned())
            }
            _ => Origin::Unknown,
        }
    }
}

/// The base's lines for some lines of a side, with those that the side deleted at their edges.
fn in_base(lines: Span, hunks: &[Pair<Span>]) -> Option<Span> {
    let start = offsets_in_base(lines.start(), hunks)?;
    let end = offsets_in_base(lines.end(), hunks)?;
    Some(start.union(end))
}

/// Where a side's offset lies in the base. That is a stretch if the side deleted lines there, and
/// unknown amid lines that replace others.
fn offsets_in_base(offset: usize, hunks: &[Pair<Span>]) -> Option<Span> {
    let started = hunks.partition_point(|hunk| hunk.new.start() <= offset);
    let Some(&Pair { old, new }) = hunks[..started].last() else {
        return Some(Span::at(offset));
    };
    if new == Span::at(offset) || (old.is_empty() && offset < new.end()) {
        Some(old)
    } else if offset >= new.end() {
        Some(Span::at(old.end() + (offset - new.end())))
    } else if offset == new.start() {
        Some(Span::at(old.start()))
    } else {
        None
    }
}
