//! Text that stands in two places: a move, a copy or a glue.

use std::sync::Arc;

use super::segments::Segment;
use crate::span::{Pair, Side, Span};
use crate::tree::Tree;

#[derive(Debug)]
pub struct Relocation {
    pub kind: RelocationKind,
    pub spans: Pair<Span>,
    pub segments: Vec<Segment>,
    /// What a reader sees a move called, from 1. Anything else has 0.
    pub number: usize,
    /// The other end, if that is in another file.
    pub abroad: Option<Abroad>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RelocationKind {
    Move,
    /// A move among siblings whose order means nothing.
    Reorder,
    Copy,
    Glue,
}

#[derive(Clone, Debug)]
pub struct Abroad {
    /// The end that is in the other file.
    pub side: Side,
    pub path: String,
    pub tree: Arc<Tree>,
    /// Shared by the two ends, and unique among the files compared together.
    pub id: usize,
}

impl Relocation {
    pub(super) fn new(
        kind: RelocationKind,
        spans: Pair<Span>,
        segments: Vec<Segment>,
    ) -> Relocation {
        Relocation {
            kind,
            spans,
            segments,
            number: 0,
            abroad: None,
        }
    }

    /// Whether it owns its span on this side, rather than pointing at it.
    pub fn owns(&self, side: Side) -> bool {
        match (self.kind, &self.abroad) {
            (_, Some(abroad)) => abroad.side != side,
            (RelocationKind::Copy, _) => side == Side::New,
            (RelocationKind::Glue, _) => side == Side::Old,
            _ => true,
        }
    }

    pub fn is_cosmetic(&self) -> bool {
        self.kind == RelocationKind::Reorder
    }

    /// The end whose text is shown: the new one, unless only the old one is its own.
    pub fn shown_side(&self) -> Side {
        if self.owns(Side::New) {
            Side::New
        } else {
            Side::Old
        }
    }

    pub fn edits(&self) -> usize {
        self.segments
            .iter()
            .filter(|segment| segment.is_edit())
            .count()
    }
}
