//! What the blanks between two tokens mean. Two gaps with equal joints read the same.

use std::hash::{BuildHasher, Hasher};

use foldhash::fast::FixedState;

use super::{Kind, NodeId, Property, Tree, tokens};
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
    /// A hash of the blanks that count one by one, in code or as a hard break; 0 for none.
    pub exact: u64,
}

impl Tree {
    /// The meaning of `gap`, which runs from the end of one token to the start of the next.
    pub fn joint(&self, gap: Span) -> Joint {
        let exact = self.exact_blanks(gap);
        if gap.start() == 0 || gap.end() == self.text.len() {
            let depth = if gap.end() < self.text.len() {
                self[self.block_at(gap.end())].depth
            } else {
                0
            };
            return Joint {
                spacing: Spacing::Break,
                nesting: u64::from(depth),
                exact,
            };
        }
        let (left, right) = (self.leaf_at(gap.start() - 1), self.leaf_at(gap.end()));
        let closed = self
            .ancestors(left)
            .take_while(|&id| self[id].after <= right);
        let opened = self.ancestors(right).take_while(|&id| id > left);
        let (mut breaks, mut nesting) = (false, 0_u64);
        for (id, salt) in closed.map(|id| (id, 1)).chain(opened.map(|id| (id, 2))) {
            let node = &self[id];
            breaks |= node.kind.is_block();
            if node.kind.is_block() && node.kind != Kind::Section {
                nesting = nesting
                    .wrapping_mul(1021)
                    .wrapping_add(node.kind as u64 * 4 + salt);
            }
        }
        let spacing = if breaks {
            Spacing::Break
        } else if self.ignores_blanks(left, right) {
            Spacing::Free
        } else if gap.is_empty() || self.is_wrapped_unspaced_text(gap) {
            Spacing::Glued
        } else {
            Spacing::Space
        };
        Joint {
            spacing,
            nesting,
            exact,
        }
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

    /// Whether a byte is a blank or a line prefix. Only `>` can be the latter, which saves most
    /// searches.
    fn is_gap_byte(&self, at: usize) -> bool {
        let byte = self.text.as_bytes()[at];
        is_blank(byte) || byte == b'>' && self.has(self.leaf_at(at), Property::LinePrefix)
    }

    /// The tokens within `span`, those of layout aside.
    pub fn tokens_in(&self, span: Span) -> impl Iterator<Item = Span> {
        let leaves = self
            .leaves_in(span)
            .filter(|&leaf| self[leaf].kind != Kind::Layout);
        leaves.flat_map(move |leaf| tokens::tokens(self.text(), self[leaf].span.clip(span)))
    }

    /// A hash of the blanks in `gap` that count one by one, or 0 if there are none.
    fn exact_blanks(&self, gap: Span) -> u64 {
        let (mut hasher, mut any) = (FixedState::default().build_hasher(), false);
        for leaf in self.leaves_in(gap) {
            let bytes = self[leaf]
                .span
                .clip(gap)
                .of(self.text())
                .bytes()
                .filter(|&b| b != b'\r');
            match self[leaf].kind {
                Kind::Verbatim => bytes.for_each(|b| {
                    hasher.write_u8(b);
                    any = true;
                }),
                Kind::Markup => {
                    hasher.write_u8(0);
                    any = true;
                }
                _ => {}
            }
        }
        if any { hasher.finish() | 1 } else { 0 }
    }

    /// Whether blanks between two leaves make no difference, as inside a tag or a formula, and on
    /// the inner side of a block's own markup.
    fn ignores_blanks(&self, left: NodeId, right: NodeId) -> bool {
        let (left_owner, right_owner) = (self.owner(left), self.owner(right));
        match self[left_owner].kind {
            Kind::Tag if left_owner == right_owner => !self.are_in_one_value(left, right),
            Kind::Formula if left_owner == right_owner => true,
            _ => {
                self.frames_block(left, left_owner)
                    || self.frames_block(right, right_owner)
                        && right.next() == self[right_owner].after
            }
        }
    }

    /// A leaf's parent, or for a part of an attribute, the tag.
    fn owner(&self, leaf: NodeId) -> NodeId {
        self.enclosing(self[leaf].parent, |kind| kind != Kind::Attribute)
            .unwrap_or(NodeId::ROOT)
    }

    /// Whether the gap between two leaves lies within the value of an attribute.
    fn are_in_one_value(&self, left: NodeId, right: NodeId) -> bool {
        let parent = self[left].parent;
        parent == self[right].parent
            && self[parent].kind == Kind::Attribute
            && (self[left].kind == Kind::Value || self[right].kind == Kind::Value)
    }

    /// Whether a leaf is markup that opens or closes a block.
    fn frames_block(&self, leaf: NodeId, owner: NodeId) -> bool {
        let in_tag = self[owner].kind == Kind::Tag;
        let block = if in_tag {
            &self[self[owner].parent]
        } else {
            &self[owner]
        };
        let is_at_edge = in_tag || leaf == owner.next() || leaf.next() == self[owner].after;
        // Markup at the edge of a plain paragraph is part of its text.
        let has_own_markup = match block.kind {
            Kind::Document => false,
            Kind::Paragraph => in_tag || block.paired,
            kind => kind.is_block(),
        };
        self[leaf].kind == Kind::Markup && is_at_edge && has_own_markup
    }

    /// A line break between two characters of a script without spaces is no space.
    fn is_wrapped_unspaced_text(&self, gap: Span) -> bool {
        self.text[..gap.start()]
            .chars()
            .next_back()
            .is_some_and(tokens::is_unspaced)
            && self.text[gap.end()..]
                .chars()
                .next()
                .is_some_and(tokens::is_unspaced)
            && gap.of(self.text()).contains('\n')
    }
}
