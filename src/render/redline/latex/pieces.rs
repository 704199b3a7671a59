//! A version as a flat list of pieces. A mark may stand between two pieces, and never inside one.
//!
//! Blanks and comments lie between the pieces. What holds text, such as `\emph{…}` or a list, is
//! an opening piece, the pieces of its text, and a closing piece.

use std::ops::Range;

use foldhash::HashMap;

use super::source::Source;
use crate::span::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A word or a sign, with its accents.
    Word,
    /// A blank line or `\par`.
    Par,
    Inline(Inline),
    Block(Block),
    Open(Holder),
    Close,
    /// `\item`, `\bibitem` and their like.
    Item,
    NextCell,
    RowEnd,
    /// What must come first in a row, such as `\hline`.
    Rule,
    /// Changes how text looks, and has no text of its own.
    Layout,
    /// Prints nothing, as a label does.
    Silent,
    /// A definition in the body.
    Definition,
    /// Anything in the preamble but the title.
    Preamble,
}

/// What prints within a line, and changes as a whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inline {
    Formula,
    /// All of a cell in a column that is set in math mode.
    MathCell,
    /// A number in a column that siunitx parses.
    Number,
    Reference,
    Citation,
    Code,
    Address,
    /// A command whose meaning is not known, with its arguments.
    Command,
}

/// What stands apart, and changes as a whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Block {
    Formula,
    Listing,
    Image,
    /// An environment that makes one box, such as `tikzpicture`.
    Drawing,
    /// An environment that holds no running text.
    Environment,
    /// `\input`, `\tableofcontents`, or an unknown command on a line of its own.
    Command,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holder {
    /// Bare braces.
    Group,
    Font,
    /// Any other argument that is text, and takes no paragraphs.
    Argument,
    /// An argument that does take paragraphs.
    Box,
    /// The label of an item or the title of a theorem, in brackets.
    Label,
    Heading,
    Caption,
    Footnote,
    /// `\multicolumn`.
    Cells,
    /// The title, the authors or the date.
    Title,
    Environment,
    Float,
    List,
    Table,
}

#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub span: Span,
    pub role: Role,
    /// Whether a blank comes before it, outside comments.
    pub is_spaced: bool,
    /// Whether TeX looks for it here, so that nothing may be put before it.
    pub is_bound: bool,
    /// The kind of the column that it stands in, outside any braces.
    pub column: Column,
    /// The index after its closing piece, or after itself if it opens nothing.
    pub end: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Column {
    #[default]
    Text,
    Number,
    Math,
}

#[derive(Debug, Default)]
pub struct Table {
    /// A kind for each cell of its fullest row.
    pub columns: Vec<Column>,
    /// The pieces of each row, without the rules before it and the `\\` after it.
    pub rows: Vec<Range<usize>>,
    /// Whether its rows end in `\tabularnewline`, because `\\` means something else in a cell.
    pub avoids_backslashes: bool,
}

/// What a document's own definition says about a command.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Macro {
    /// Its arguments, in the letters of [`super::vocabulary`].
    pub signature: String,
    pub effect: Effect,
    /// What ends its last argument, as the `.` does in `\def\upto#1.{…}`. Mostly empty.
    pub delimiter: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// It only prints something within a line.
    Prints,
    Nothing,
    Refers,
    Cites,
    OpensDisplay,
    ClosesDisplay,
    Unknown,
}

pub struct Version<'t> {
    pub source: Source<'t>,
    pub pieces: Vec<Piece>,
    /// By the index of their opening piece.
    pub tables: HashMap<usize, Table>,
    pub macros: HashMap<&'t str, Macro>,
}

impl Role {
    /// Whether a reader sees the piece itself.
    pub fn is_visible(self) -> bool {
        self.is_in_line() || matches!(self, Role::Block(_))
    }

    pub fn is_in_line(self) -> bool {
        matches!(self, Role::Word | Role::Inline(_))
    }
}

impl<'t> Version<'t> {
    pub fn text(&self, index: usize) -> &'t str {
        self.pieces[index].span.of(self.source.text)
    }

    pub fn role(&self, index: usize) -> Option<Role> {
        self.pieces.get(index).map(|piece| piece.role)
    }

    /// The name of the command or environment that a piece starts with.
    pub fn name(&self, index: usize) -> &'t str {
        let start = self.pieces[index].span.start();
        match self.source.environment_name(start) {
            Some(name) => name.of(self.source.text),
            None => self.source.command_name(start),
        }
    }

    /// The pieces between an opening piece and its closing one.
    pub fn content(&self, open: usize) -> Range<usize> {
        open + 1..(self.pieces[open].end - 1).max(open + 1)
    }

    /// The index of the first piece that starts at or after an offset.
    pub fn first_from(&self, offset: usize) -> usize {
        self.pieces
            .partition_point(|piece| piece.span.start() < offset)
    }

    pub fn count_visible(&self, pieces: &Range<usize>) -> usize {
        let pieces = self.pieces[pieces.clone()].iter();
        pieces.filter(|piece| piece.role.is_visible()).count()
    }

    /// The end of each row of every table, by its start.
    pub fn row_ends(&self) -> HashMap<usize, usize> {
        let rows = self.tables.values().flat_map(|table| &table.rows);
        rows.filter(|row| !row.is_empty())
            .map(|row| (row.start, row.end))
            .collect()
    }

    /// The outermost pieces of a range.
    pub fn siblings(&self, pieces: Range<usize>) -> impl Iterator<Item = usize> {
        let next = |&index: &usize| self.pieces.get(index).map(|piece| piece.end);
        std::iter::successors(Some(pieces.start), next).take_while(move |&index| index < pieces.end)
    }

    /// The index at which the next item starts, or the list ends.
    pub fn item_end(&self, item: usize) -> usize {
        self.siblings(item + 1..self.pieces.len())
            .find(|&index| matches!(self.pieces[index].role, Role::Item | Role::Close))
            .unwrap_or(self.pieces.len())
    }

    /// What stands in the last braces of a piece.
    pub fn last_argument(&self, index: usize) -> Option<&'t str> {
        let argument = self.source.arguments(self.pieces[index].span).last()?;
        Some(argument.of(self.source.text))
    }

    /// The key of a `\bibitem`.
    pub fn entry_key(&self, index: usize) -> Option<&'t str> {
        if self.pieces[index].role == Role::Item && self.name(index) == "bibitem" {
            self.last_argument(index)
        } else {
            None
        }
    }

    pub fn entry_keys(&self) -> impl Iterator<Item = &'t str> {
        (0..self.pieces.len()).filter_map(|index| self.entry_key(index))
    }
}
