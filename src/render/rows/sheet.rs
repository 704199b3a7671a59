//! Collects text, line numbers and notes into rows, and tells the kind of each row when it ends.

use super::{Look, Row, RowKind, Snippet};
use crate::render::escape::{self, Reveal};
use crate::render::notes::Note;
use crate::span::{Pair, Side, Span};
use crate::tree::Tree;

/// The finished rows, and the one being written.
pub struct Sheet {
    rows: Vec<Row>,
    row: Row,
    /// The numbers of the moves that the next text lies in, outermost first.
    moves: Vec<usize>,
}

impl Sheet {
    pub fn new() -> Sheet {
        Sheet {
            rows: Vec::new(),
            row: empty_row(Pair::default()),
            moves: Vec::new(),
        }
    }

    pub fn finish(mut self) -> Vec<Row> {
        if !self.row.snippets.is_empty() || !self.row.notes.is_empty() {
            self.end_row(RowKind::Context);
        }
        self.rows
    }

    /// The row being written.
    pub fn row(&self) -> &Row {
        &self.row
    }

    pub fn row_is_blank(&self) -> bool {
        self.row.solid().next().is_none()
    }

    pub fn follows_deleted_row(&self) -> bool {
        self.rows
            .last()
            .is_some_and(|row| row.kind == RowKind::Deleted)
    }

    pub fn enter_move(&mut self, number: usize) {
        self.moves.push(number);
    }

    pub fn exit_move(&mut self) {
        self.moves.pop();
    }

    pub fn is_in_move(&self) -> bool {
        !self.moves.is_empty()
    }

    /// Adds text that has no line feed to the row, escaped.
    pub fn write(&mut self, look: Look, text: &str, reveal: Reveal) {
        let text = text.strip_suffix('\r').unwrap_or(text);
        if text.is_empty() {
            return;
        }
        let moved = self.moves.last().copied();
        match self.row.snippets.last_mut() {
            Some(last) if last.look == look && last.moved == moved => {
                escape::push(&mut last.text, text, reveal);
            }
            _ => {
                let mut safe = String::new();
                escape::push(&mut safe, text, reveal);
                self.row.snippets.push(Snippet::new(safe, look, moved));
            }
        }
    }

    /// Records that the row shows the line at `offset`.
    pub fn show_line(&mut self, side: Side, tree: &Tree, offset: usize) {
        // The old lines of moved text lie far off, and would stretch the hunk's range.
        if side == Side::Old && self.is_in_move() {
            return;
        }
        let index = tree.line_at(offset);
        let line = Span::new(index, index + 1);
        let lines = &mut self.row.lines[side];
        *lines = if lines.is_empty() {
            line
        } else {
            lines.union(line)
        };
    }

    /// Adds a note on what happens at `offset`.
    pub fn note(&mut self, note: Note, tree: &Tree, offset: usize) {
        self.row.notes.push(note);
        self.row
            .path
            .get_or_insert_with(|| tree.heading_path(offset));
    }

    /// Adds a note on a whole stretch of text.
    pub fn note_around(&mut self, note: Note, tree: &Tree, span: Span) {
        self.row.notes.push(note);
        self.row.path.get_or_insert_with(|| path_above(tree, span));
    }

    /// Records that unchanged rows were left out before this one.
    pub fn leave_gap(&mut self) {
        self.row.after_gap = true;
    }

    /// Ends the row. A blank one gets the kind `if_blank`, since its text cannot tell.
    pub fn end_row(&mut self, if_blank: RowKind) {
        let next = empty_row(self.row.lines.map(Span::end));
        let mut row = std::mem::replace(&mut self.row, next);
        row.kind = kind_of(&row).unwrap_or(if_blank);
        // A change that starts with a line end is noted before its first row is reached.
        if row.kind == RowKind::Context {
            self.row.notes = std::mem::take(&mut row.notes);
            self.row.path = row.path.take();
        }
        self.rows.push(row);
    }
}

fn empty_row(lines_before: Pair<usize>) -> Row {
    Row {
        kind: RowKind::Context,
        snippets: Vec::new(),
        lines: lines_before.map(Span::at),
        notes: Vec::new(),
        path: None,
        after_gap: false,
    }
}

/// The kind that a row's text gives it, or `None` if the row is blank.
fn kind_of(row: &Row) -> Option<RowKind> {
    let first = row.solid().next()?;
    if row.solid().all(|s| matches!(s.look, Look::Tombstone(_))) {
        return Some(RowKind::Left);
    }
    if row.solid().any(|snippet| snippet.moved != first.moved) {
        return Some(RowKind::Changed);
    }
    if first.moved.is_some() {
        return Some(RowKind::Arrived);
    }
    if row.solid().any(|snippet| snippet.look != first.look) {
        return Some(RowKind::Changed);
    }
    Some(match first.look {
        Look::Plain => RowKind::Context,
        Look::Deleted => RowKind::Deleted,
        Look::Inserted => RowKind::Inserted,
        _ => RowKind::Changed,
    })
}

/// The heading path that a stretch stands under. A section stands under the heading above it, not
/// under its own.
pub fn path_above(tree: &Tree, span: Span) -> Vec<String> {
    let start = span.trimmed(tree.text()).start();
    match tree.heading_at(start) {
        Some(own) if own.scope.trimmed(tree.text()).start() == start => match own.parent {
            Some(parent) => tree.heading_path(tree.headings[parent].scope.start()),
            None => Vec::new(),
        },
        _ => tree.heading_path(start),
    }
}
