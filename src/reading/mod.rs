//! A document as it reads: blocks, and in them runs of styled text, with no markup left.
//!
//! Each format's reader makes one from its tree, on demand. A run keeps the bytes that it came
//! from, which is all that is needed to mark it by a delta. Whatever a reader says, the blocks are
//! well formed: all runs lie in blocks of text, items in lists, and cells in the rows of tables.

mod scribe;
mod walk;

use std::ops::Index;

pub use scribe::{Opened, Scribe};
pub use walk::Walk;

use crate::span::Span;
use crate::tree::{Escapes, NodeId};

#[derive(Debug)]
pub struct Reading {
    /// In document order. The first is the document.
    blocks: Vec<Block>,
    /// In the order of their spans, which do not overlap.
    pub runs: Vec<Run>,
    /// Where each link leads.
    pub targets: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BlockId(usize);

impl BlockId {
    pub const ROOT: BlockId = BlockId(0);

    pub fn index(self) -> usize {
        self.0
    }
}

#[derive(Debug)]
pub struct Block {
    pub role: Role,
    /// The root is its own parent.
    pub parent: BlockId,
    /// The node that it stands for. A block that was only implied has the node of its parent.
    pub node: NodeId,
    /// From its first run to its last; `None` if it has none.
    pub span: Option<Span>,
    /// Whether it is an aside, or lies in one.
    pub is_hidden: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Role {
    Document,
    /// Its level is counted from 1.
    Heading(u8),
    Paragraph,
    /// Text whose line ends and spaces are shown.
    Verse,
    Code,
    Caption,
    /// The number of the first item, if the items are numbered.
    List(Option<u32>),
    /// The scribe fills in the number.
    Item(Option<u32>),
    /// A list of terms and their definitions.
    Terms,
    Term,
    Definition,
    Quote,
    /// A note, a warning, a theorem or the like, with the word that announces it.
    Callout(String),
    Figure,
    Table,
    Row,
    Cell(CellShape),
    /// With its label. The scribe numbers one that has none.
    Footnote(String),
    /// What readers of the finished document do not see, with a word for it, such as "Comment".
    Aside(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CellShape {
    pub is_header: bool,
    pub columns: u16,
    pub rows: u16,
    pub alignment: Alignment,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alignment {
    Start,
    Centre,
    End,
}

impl CellShape {
    pub const PLAIN: CellShape = CellShape {
        is_header: false,
        columns: 1,
        rows: 1,
        alignment: Alignment::Start,
    };
}

impl Role {
    /// Whether it holds runs rather than blocks.
    pub fn holds_text(&self) -> bool {
        matches!(
            self,
            Role::Heading(_)
                | Role::Paragraph
                | Role::Verse
                | Role::Code
                | Role::Caption
                | Role::Term
        )
    }

    /// Whether its blanks are shown as they are.
    pub fn keeps_blanks(&self) -> bool {
        matches!(self, Role::Code | Role::Verse)
    }

    /// Whether it may stand within any block without ending it, and is shown after that block.
    pub fn floats(&self) -> bool {
        matches!(self, Role::Footnote(_) | Role::Aside(_))
    }

    /// Whether it is an aside that only names or indexes the text beside it.
    pub fn is_marker(&self) -> bool {
        matches!(self, Role::Aside("Label" | "Index entry"))
    }

    /// Whether two roles are the same but for their details.
    pub fn is_like(&self, other: &Role) -> bool {
        std::mem::discriminant(self) == std::mem::discriminant(other)
    }
}

#[derive(Debug)]
pub struct Run {
    pub span: Span,
    pub block: BlockId,
    pub styles: Styles,
    /// An index into [`Reading::targets`].
    pub link: Option<usize>,
    pub content: Content,
}

/// Only `Text` can be marked in part. Anything else is an atom, and is kept or replaced whole.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Content {
    /// The bytes of the span.
    Text(Escapes),
    /// What the span prints, as `…` for `\ldots`.
    Words(String),
    /// The label that points to a footnote elsewhere.
    NoteMark(String),
    Formula(Formula),
    Image(Image),
    LineBreak,
    Rule,
    /// Stands in an empty cell, so that the cell has a place in the text.
    Nothing,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula {
    pub tex: String,
    pub is_displayed: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Image {
    /// A path from the document's folder, or an address.
    pub source: String,
    pub description: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Bold,
    Italic,
    Code,
    Underlined,
    Struck,
    Raised,
    Lowered,
    SmallCapitals,
    /// The name of something whose text is not in this file: a macro, a template or a reference.
    Placeholder,
}

impl Style {
    pub const ALL: [Style; 9] = [
        Style::Bold,
        Style::Italic,
        Style::Code,
        Style::Underlined,
        Style::Struck,
        Style::Raised,
        Style::Lowered,
        Style::SmallCapitals,
        Style::Placeholder,
    ];
}

/// A set of styles, one bit for each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Styles(u16);

impl Styles {
    pub fn with(self, style: Style) -> Styles {
        Styles(self.0 | 1 << style as u16)
    }

    pub fn without(self, others: Styles) -> Styles {
        Styles(self.0 & !others.0)
    }

    pub fn iter(self) -> impl DoubleEndedIterator<Item = Style> {
        Style::ALL
            .into_iter()
            .filter(move |&style| self.with(style) == self)
    }
}

impl Index<BlockId> for Reading {
    type Output = Block;

    fn index(&self, id: BlockId) -> &Block {
        &self.blocks[id.0]
    }
}

impl Reading {
    pub fn block_ids(&self) -> impl Iterator<Item = BlockId> + use<> {
        (0..self.blocks.len()).map(BlockId)
    }

    /// The block and all above it, upwards.
    pub fn ancestors(&self, id: BlockId) -> impl Iterator<Item = BlockId> {
        std::iter::successors(Some(id), |&block| {
            (block != BlockId::ROOT).then(|| self[block].parent)
        })
    }

    /// The indices of the runs that share a byte with `span`, and of the empty ones in it.
    pub fn runs_in(&self, span: Span) -> std::ops::Range<usize> {
        let is_before =
            |run: &Run| run.span.end() <= span.start() && run.span.start() < span.start();
        let first = self.runs.partition_point(is_before);
        let end = self
            .runs
            .partition_point(|run| run.span.start() < span.end());
        first..if span.is_empty() { first } else { end }
    }

    pub fn target(&self, run: &Run) -> Option<&str> {
        run.link.map(|link| self.targets[link].as_str())
    }
}

impl Run {
    pub fn is_atom(&self) -> bool {
        !matches!(self.content, Content::Text(_))
    }
}
