//! A delta as rows of marked text, grouped into hunks. Every view of the source is made from these.
//!
//! `typesetter` turns the delta's steps into rows, which it writes on a `sheet`, and `step_text`
//! decides how deleted and inserted text is drawn. `hunks` groups the rows and names the groups.
//! `long_lines` cuts a row down for a terminal. `columns` sets the lines of the two versions side
//! by side instead.

mod columns;
mod edit_notes;
mod hunks;
mod long_lines;
mod sheet;
mod step_text;
mod typesetter;
mod wrap;

pub use columns::{LinePair, paired_hunks};
pub use hunks::{hunks, line_ranges, sentence};
pub use long_lines::{shortened, without_long_stretches};
pub use typesetter::rows;
pub use wrap::wrapped;

use super::notes::Note;
use crate::span::{Pair, Side, Span, is_blank};

/// How many unchanged rows are shown around a change, unless the user says otherwise.
pub const DEFAULT_CONTEXT: usize = 2;

/// One line of output: a line of the new text with its deletions put in, or a line that only the
/// old text has.
#[derive(Clone, Debug)]
pub struct Row {
    pub kind: RowKind,
    pub snippets: Vec<Snippet>,
    /// The lines of each version that it shows, counted from 0. If it shows none, the span is empty
    /// and lies between the lines before and after it.
    pub lines: Pair<Span>,
    /// What happens in it.
    pub notes: Vec<Note>,
    /// The heading path of the first note.
    pub path: Option<Vec<String>>,
    /// Whether unchanged rows before it were left out.
    pub after_gap: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowKind {
    Context,
    /// A mixture of the other kinds.
    Changed,
    Deleted,
    Inserted,
    /// It only stands where text moved away.
    Left,
    /// All of it moved here.
    Arrived,
}

/// A stretch of a row that looks the same throughout.
#[derive(Clone, Debug)]
pub struct Snippet {
    /// Safe to print.
    pub text: String,
    pub look: Look,
    /// The number of the move that brought it here.
    pub moved: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Look {
    Plain,
    Deleted,
    Inserted,
    /// Stands where the move with this number took text away.
    Tombstone(usize),
    /// Stands for text left out of a long line.
    Cut,
    /// Stands for a change of order that means nothing.
    Formatting,
}

impl Row {
    /// The number of the first line that it shows of a version, or nothing if it shows none.
    pub fn line_number(&self, side: Side) -> String {
        if self.lines[side].is_empty() {
            String::new()
        } else {
            (self.lines[side].start() + 1).to_string()
        }
    }

    /// The length of its text in bytes.
    fn length(&self) -> usize {
        self.snippets.iter().map(|snippet| snippet.text.len()).sum()
    }

    /// The snippets that are more than unchanged blanks.
    fn solid(&self) -> impl Iterator<Item = &Snippet> {
        self.snippets.iter().filter(|snippet| !snippet.is_blank())
    }
}

impl RowKind {
    pub fn sign(self) -> char {
        match self {
            RowKind::Context => ' ',
            RowKind::Changed => '~',
            RowKind::Deleted => '-',
            RowKind::Inserted => '+',
            RowKind::Left => '<',
            RowKind::Arrived => '>',
        }
    }
}

impl Snippet {
    pub fn new(text: impl Into<String>, look: Look, moved: Option<usize>) -> Snippet {
        Snippet {
            text: text.into(),
            look,
            moved,
        }
    }

    /// Whether it is nothing but unchanged blanks.
    pub fn is_blank(&self) -> bool {
        self.look == Look::Plain && self.text.bytes().all(is_blank)
    }
}
