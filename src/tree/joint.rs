//! What the blanks between two tokens mean. Two gaps with equal joints read the same.

use super::{Blanks, Kind, NodeId, Property, Tree, tokens};
use crate::span::{Span, is_blank};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spacing {
    /// The tokens touch.
    Glued,
    /// Blanks part them, no matter how many.
    Space,
    /// Blanks here make no difference, as inside a tag.
    Free,
    /// A block ends or begins.
    Break,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Joint {
    pub spacing: Spacing,
    /// A hash of the blocks that end and begin here.
    pub nesting: u64,
    /// A hash of what else counts by the [`Blanks`] rule here; 0 if nothing does.
    pub exact: u64,
}

/// The blocks that end and begin between two leaves.
#[derive(Default)]
struct Crossing {
    nesting: u64,
    blocks: usize,
    /// How many of those blocks may be set within a line.
    in_flow: usize,
}

impl Crossing {
    fn count(&mut self, is_in_flow: bool) {
        self.blocks += 1;
        self.in_flow += usize::from(is_in_flow);
    }
}

/// Stands in [`Joint::exact`] for a block in the flow of text that no blank parts from it.
const TOUCHING: u64 = 2;

impl Tree {
    /// The meaning of `gap`, which runs from the end of one token to the start of the next.
    pub fn joint(&self, gap: Span) -> Joint {
        if gap.start() == 0 || gap.end() == self.text.len() {
            return self.joint_at_edge(gap);
        }
        let (left, right) = (self.leaf_at(gap.start() - 1), self.leaf_at(gap.end()));
        let mut crossing = self.crossing(left, right);
        let blanks = self.without_fillers(gap);
        let spacing = if crossing.blocks > 0 {
            Spacing::Break
        } else if self.ignores_blanks(gap, left, right) || self.is_spaceless(left, right) {
            Spacing::Free
        } else if let Some(block) = self.block_framed_between(left, right) {
            crossing.count(self.is_in_flow(block));
            Spacing::Free
        } else if blanks.is_empty() || blanks.contains('\n') && self.lies_in_unspaced_text(gap) {
            Spacing::Glued
        } else {
            Spacing::Space
        };
        let touches = gap.is_empty() && crossing.blocks > 0 && crossing.in_flow == crossing.blocks;
        Joint {
            spacing,
            nesting: crossing.nesting,
            exact: if touches {
                TOUCHING
            } else {
                self.kept_blanks(gap, spacing)
            },
        }
    }

    /// The meaning of the blanks that start or end the text.
    fn joint_at_edge(&self, gap: Span) -> Joint {
        let depth = if gap.end() < self.text.len() {
            self[self.block_at(gap.end())].depth
        } else {
            0
        };
        Joint {
            spacing: Spacing::Break,
            nesting: u64::from(depth),
            exact: self.kept_blanks(gap, Spacing::Break),
        }
    }

    /// A block without tokens, such as an empty cell, counts among those that begin.
    fn crossing(&self, left: NodeId, right: NodeId) -> Crossing {
        let closed = self
            .ancestors(left)
            .take_while(|&id| self[id].after <= right);
        let opened = (left.next().index()..right.index()).map(NodeId::from_index);
        let mut crossing = Crossing::default();
        for (id, salt) in closed.map(|id| (id, 1)).chain(opened.map(|id| (id, 2))) {
            let kind = self[id].kind;
            if kind.is_block() {
                crossing.count(self.is_in_flow(id));
            }
            if kind.is_block() && kind != Kind::Section {
                let earlier = crossing.nesting.wrapping_mul(1021);
                crossing.nesting = earlier.wrapping_add(kind as u64 * 4 + salt);
            }
        }
        crossing
    }

    /// A paragraph without markup of its own flows if the block around it does.
    fn is_in_flow(&self, block: NodeId) -> bool {
        let is_bare = self[block].kind == Kind::Paragraph && self.name(block).is_empty();
        self.has(
            if is_bare { self[block].parent } else { block },
            Property::InFlow,
        )
    }

    /// The span without the blanks and line prefixes at its ends.
    pub fn without_layout(&self, span: Span) -> Span {
        let start = self.gap_at(span.start()).end();
        if start >= span.end() {
            Span::at(span.start())
        } else {
            Span::new(start, self.gap_at(span.end()).start())
        }
    }

    /// The blanks and line prefixes around `offset`.
    pub fn gap_at(&self, offset: usize) -> Span {
        let before = (0..offset).rev().take_while(|&at| self.is_gap_byte(at));
        let after = (offset..self.text.len()).take_while(|&at| self.is_gap_byte(at));
        Span::new(offset - before.count(), offset + after.count())
    }

    /// Whether a byte is a blank, a line prefix or a filler. Only `>` can be a line prefix, which
    /// saves most searches.
    pub(super) fn is_gap_byte(&self, at: usize) -> bool {
        let byte = self.text.as_bytes()[at];
        is_blank(byte)
            || byte == b'>' && self.has(self.leaf_at(at), Property::LinePrefix)
            || self.has_fillers && self.has(self.leaf_at(at), Property::Filler)
    }

    /// The tokens within `span`, those of layout aside.
    pub fn tokens_in(&self, span: Span) -> impl Iterator<Item = Span> {
        let leaves = self
            .leaves_in(span)
            .filter(|&leaf| self[leaf].kind != Kind::Layout);
        leaves.flat_map(move |leaf| tokens::tokens(self.text(), self[leaf].span.clip(span)))
    }

    /// Whether blanks between two leaves make no difference, as inside a tag or a formula.
    ///
    /// An attribute still needs some before it.
    fn ignores_blanks(&self, gap: Span, left: NodeId, right: NodeId) -> bool {
        let is_free = |leaf: NodeId| self[leaf].blanks == Blanks::Free;
        let parent = &self[self[right].parent];
        let starts_attribute = parent.kind == Kind::Attribute && parent.span.start() == gap.end();
        let are_free = if self.without_fillers(gap).is_empty() {
            is_free(left) && is_free(right)
        } else {
            self.leaves_in(gap).all(is_free)
        };
        are_free && !starts_attribute && self.owner(left) == self.owner(right)
    }

    /// Whether two leaves lie in different children of a node that ignores the blanks between them.
    fn is_spaceless(&self, left: NodeId, right: NodeId) -> bool {
        let mut above = self.ancestors(left);
        above
            .find(|&id| self[id].after > right)
            .is_some_and(|both| self.has(both, Property::Spaceless))
    }

    /// The block whose own markup has the gap between two leaves on its inner side.
    fn block_framed_between(&self, left: NodeId, right: NodeId) -> Option<NodeId> {
        let (left_owner, right_owner) = (self.owner(left), self.owner(right));
        if left == right || left_owner == right_owner && self[left_owner].kind == Kind::Tag {
            return None;
        }
        let closed = self.block_framed_by(right, right_owner);
        self.block_framed_by(left, left_owner)
            .or(closed.filter(|_| right.next() == self[right_owner].after))
    }

    /// A leaf's parent, or for a part of an attribute, the tag.
    fn owner(&self, leaf: NodeId) -> NodeId {
        self.enclosing(self[leaf].parent, |kind| kind != Kind::Attribute)
            .unwrap_or(NodeId::ROOT)
    }

    /// The block that a leaf opens or closes, if it is such markup.
    fn block_framed_by(&self, leaf: NodeId, owner: NodeId) -> Option<NodeId> {
        let in_tag = self[owner].kind == Kind::Tag;
        let block = if in_tag { self[owner].parent } else { owner };
        let is_at_edge = in_tag || leaf == owner.next() || leaf.next() == self[owner].after;
        // Markup at the edge of a plain paragraph is part of its text.
        let has_own_markup = match self[block].kind {
            Kind::Document => false,
            Kind::Paragraph => in_tag || self[block].paired,
            kind => kind.is_block(),
        };
        (self[leaf].kind == Kind::Markup && is_at_edge && has_own_markup).then_some(block)
    }

    /// Whether a gap parts two characters of a script without spaces, where a line break is none.
    fn lies_in_unspaced_text(&self, gap: Span) -> bool {
        !self.has(NodeId::ROOT, Property::SpacedBreaks)
            && self.text[..gap.start()]
                .chars()
                .next_back()
                .is_some_and(tokens::is_unspaced)
            && self.text[gap.end()..]
                .chars()
                .next()
                .is_some_and(tokens::is_unspaced)
    }
}
