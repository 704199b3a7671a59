//! What the blanks between two tokens mean. Two gaps with equal joints read the same.

use std::hash::{BuildHasher, Hasher};

use foldhash::fast::FixedState;

use super::{Kind, Node, NodeId, Property, Tree, tokens};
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
        let exact: u64 = self.exact_blanks(gap);
        if gap.start() == 0 || gap.end() == self.text.len() {
            let depth: u16 = if gap.end() < self.text.len() {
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
        let (mut breaks, mut nesting): (bool, u64) = (false, 0);
        for (id, salt) in closed.map(|id| (id, 1)).chain(opened.map(|id| (id, 2))) {
            let node: &Node = &self[id];
            breaks |= node.kind.is_block();
            if node.kind.is_block() && node.kind != Kind::Section {
                nesting = nesting
                    .wrapping_mul(1021)
                    .wrapping_add(node.kind as u64 * 4 + salt);
            }
        }
        let spacing: Spacing = if breaks {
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
        let start: usize = self.gap_at(span.start()).end();
        if start >= span.end() {
            Span::at(span.start())
        } else {
            Span::new(start, self.gap_at(span.end()).start())
        }
    }

    /// The blanks and line prefixes around `offset`.
    pub fn gap_at(&self, offset: usize) -> Span {
        let skipped = |&at: &usize| {
            let byte: u8 = self.text.as_bytes()[at];
            is_blank(byte) || byte == b'>' && self.has(self.leaf_at(at), Property::LinePrefix)
        };
        Span::new(
            offset - (0..offset).rev().take_while(skipped).count(),
            offset + (offset..self.text.len()).take_while(skipped).count(),
        )
    }

    /// The tokens within `span`, those of layout aside.
    pub fn tokens_in(&self, span: Span) -> impl Iterator<Item = Span> {
        let leaves = self
            .leaves_in(span)
            .filter(|&leaf| self[leaf].kind != Kind::Layout);
        leaves.flat_map(move |leaf| tokens::tokens(self.text(), self[leaf].span.clip(span)))
    }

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

    /// Inside a tag or a formula, and next to a block's own markup.
    fn ignores_blanks(&self, left: NodeId, right: NodeId) -> bool {
        let owner = |leaf: NodeId| {
            self.ancestors(self[leaf].parent)
                .find(|&id| self[id].kind != Kind::Attribute)
        };
        let (left_owner, right_owner) = (
            owner(left).unwrap_or(NodeId::ROOT),
            owner(right).unwrap_or(NodeId::ROOT),
        );
        let in_one_value: bool = self[left].parent == self[right].parent
            && [left, right]
                .iter()
                .any(|&leaf| self[leaf].kind == Kind::Value)
            && self[self[left].parent].kind == Kind::Attribute;
        let frames_block = |leaf: NodeId, owner: NodeId| {
            let element: NodeId = if self[owner].kind == Kind::Tag {
                self[owner].parent
            } else {
                owner
            };
            let at_edge: bool = self[owner].kind == Kind::Tag
                || leaf == owner.next()
                || leaf.next() == self[owner].after;
            self[leaf].kind == Kind::Markup
                && self[element].kind.is_block()
                && at_edge
                && self[element].kind != Kind::Document
                && (self[element].paired
                    || self[element].kind != Kind::Paragraph
                    || owner != element)
        };
        match self[left_owner].kind {
            Kind::Tag if left_owner == right_owner => !in_one_value,
            Kind::Formula if left_owner == right_owner => true,
            _ => {
                let opens: bool = frames_block(left, left_owner);
                opens || frames_block(right, right_owner) && right.next() == self[right_owner].after
            }
        }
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
