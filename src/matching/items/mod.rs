//! A tree as a list of items, which is how the passes see it.
//!
//! A subtree that both versions have is one item, and is never cut into words. Any other node is
//! its start, its opening markup, its content, its closing markup and its end:
//!
//! ```text
//! <b>rye</b>   Start  Opening "<b"  Opening ">"  Word "rye"  Closing "</b>"  End
//! ```
//!
//! A section has no start or end, since it only follows from the headings.

mod lister;
mod markup;
mod symbols;

use std::hash::BuildHasher;

use foldhash::fast::FixedState;

pub use lister::tokens_in;
pub use markup::keep_whole_markup;
pub use symbols::Symbols;

use crate::span::{Pair, Span};
use crate::tree::{NodeId, Tree};

/// How strongly the text is parted before an item.
pub mod boundary {
    pub const SPACE: u8 = 1;
    pub const INLINE: u8 = 3;
    /// Also at a line of code, at a comment, and at each end of a block's content.
    pub const SENTENCE: u8 = 8;
    /// And more, the shallower the block.
    pub const BLOCK: u8 = 16;
    pub const EDGE: u8 = 128;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// Where a node starts. It has no bytes.
    Start,
    /// A token of a node's start tag, bullet or opening delimiter.
    Opening,
    /// A token of running text: a word, a sign, or a macro that stands alone.
    Word,
    /// A subtree or a line of code that both versions have.
    Subtree,
    /// A token of a node's end tag, closing delimiter or link target.
    Closing,
    /// Where a node ends. It has no bytes.
    End,
}

impl Purpose {
    pub fn is_text(self) -> bool {
        matches!(self, Purpose::Word | Purpose::Subtree)
    }

    pub fn is_markup(self) -> bool {
        matches!(self, Purpose::Opening | Purpose::Closing)
    }

    pub fn has_bytes(self) -> bool {
        !matches!(self, Purpose::Start | Purpose::End)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub span: Span,
    /// Equal for tokens with the same characters, for the two copies of a subtree, and for ends
    /// with equal labels.
    pub id: u32,
    /// A token's leaf, or the node that the item stands for.
    pub node: NodeId,
    pub purpose: Purpose,
    pub boundary: u8,
    /// 1 for a word, 0 for a sign or markup, and an estimate for a subtree.
    pub words: u8,
    /// The table column, numbered alike in both versions; 0 outside tables.
    pub column: u8,
}

impl Item {
    pub fn weight(&self) -> usize {
        self.span.len()
    }

    /// The bytes from the first of some items to the last.
    pub fn bytes_of(items: &[Item]) -> Span {
        match (items.first(), items.last()) {
            (Some(first), Some(last)) => first.span.union(last.span),
            _ => Span::default(),
        }
    }

    /// The weight, if it is text.
    pub fn text_weight(&self) -> usize {
        if self.purpose.is_text() {
            self.weight()
        } else {
            0
        }
    }

    pub fn has_bytes(&self) -> bool {
        self.purpose.has_bytes()
    }

    /// Equal values in different columns are not the same value.
    pub fn matches(&self, other: &Item) -> bool {
        self.id == other.id && self.shares_column(other)
    }

    pub fn shares_column(&self, other: &Item) -> bool {
        self.column == other.column || self.column == 0 || other.column == 0
    }
}

/// The items of one tree.
pub struct Listing {
    pub items: Vec<Item>,
    /// The items of each node. Empty for a leaf, for a part of markup, and inside a subtree.
    extents: Vec<Span>,
    /// The bytes of text before each item, and in all.
    sums: Vec<u32>,
}

impl Listing {
    pub fn extent(&self, node: NodeId) -> Span {
        self.extents[node.index()]
    }

    /// Whether a node has a start and an end among the items.
    pub fn has_ends(&self, node: NodeId) -> bool {
        let extent = self.extent(node);
        !extent.is_empty() && {
            let first = &self.items[extent.start()];
            first.purpose == Purpose::Start && first.node == node
        }
    }

    /// The bytes of text in a range of items, markup aside.
    pub fn weight(&self, range: Span) -> usize {
        (self.sums[range.end()] - self.sums[range.start()]) as usize
    }

    /// The opening markup that follows a start, or the closing markup that leads to an end.
    pub fn markup_at(&self, end: usize) -> Span {
        if self.items[end].purpose == Purpose::Start {
            let after = self.items[end + 1..].iter();
            let count = after.take_while(|item| item.purpose == Purpose::Opening);
            Span::new(end + 1, end + 1 + count.count())
        } else {
            let before = self.items[..end].iter().rev();
            let count = before.take_while(|item| item.purpose == Purpose::Closing);
            Span::new(end - count.count(), end)
        }
    }

    /// The items between the opening and the closing markup of a node that has ends.
    pub fn content(&self, node: NodeId) -> Span {
        let extent = self.extent(node);
        Span::new(
            self.markup_at(extent.start()).end(),
            self.markup_at(extent.end() - 1).start(),
        )
    }
}

/// Lists both trees. Each of `subtrees` is one item.
pub fn list<'t>(trees: Pair<&'t Tree>, subtrees: &[Pair<NodeId>]) -> (Pair<Listing>, Symbols<'t>) {
    let in_subtrees: usize = subtrees
        .iter()
        .map(|pair| 2 * trees.old[pair.old].span.len())
        .sum();
    let bytes_left = (trees.old.text().len() + trees.new.text().len()).saturating_sub(in_subtrees);
    let mut symbols = Symbols::after(subtrees.len(), bytes_left);
    let listings = Pair::from_fn(|side| {
        let mut whole: Vec<(NodeId, u32)> =
            subtrees.iter().map(|pair| pair[side]).zip(0..).collect();
        whole.sort_unstable();
        lister::list(trees[side], &whole, &mut symbols, bytes_left / 8)
    });
    (listings, symbols)
}

pub fn weight(items: &[Item]) -> usize {
    items.iter().map(Item::weight).sum()
}

/// Equal for equal lists of items.
pub fn hash(items: &[Item]) -> u64 {
    items.iter().fold(0, |hash, item| {
        FixedState::with_seed(hash).hash_one(item.id)
    })
}

/// Whether two lists are the same nodes and tokens.
pub fn are_equal(items: Pair<&[Item]>) -> bool {
    items.old.len() == items.new.len()
        && std::iter::zip(items.old, items.new).all(|(a, b)| a.purpose == b.purpose && a.matches(b))
}

pub fn word_count(items: &[Item]) -> usize {
    let text = items.iter().filter(|item| item.purpose.is_text());
    text.map(|item| usize::from(item.words)).sum()
}

/// The boundary before `index`, which may be the length.
pub fn boundary_at(items: &[Item], index: usize) -> u8 {
    items
        .get(index)
        .map_or(boundary::EDGE, |item| item.boundary)
}

/// The items that lie within a range of bytes. Ends of neighbouring nodes may be among them.
pub fn within(items: &[Item], bytes: Span) -> Span {
    Span::new(
        items.partition_point(|item| item.span.start() < bytes.start()),
        items.partition_point(|item| item.span.end() <= bytes.end()),
    )
}
