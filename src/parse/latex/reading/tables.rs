//! The rows and cells of `tabular` and its like.

use super::cursor::Cursor;
use super::{Reader, signatures};
use crate::reading::{CellShape, Content, Role};
use crate::span::Span;

/// A rule after more rows than this parts the body, and ends no header.
const MOST_HEADER_ROWS: usize = 3;

struct Row<'t> {
    /// The rules and comments before it.
    lead: Span,
    rules: Vec<&'t str>,
    cells: Vec<Span>,
}

impl Row<'_> {
    fn follows(&self, rules: &[&str]) -> bool {
        self.rules.iter().any(|rule| rules.contains(rule))
    }
}

impl Reader<'_, '_> {
    /// Reads all that the cursor has left as rows.
    pub(super) fn rows(&mut self) {
        let mut rows = Vec::new();
        while !self.cursor.is_done() {
            rows.push(take_row(&mut self.cursor));
        }
        let header_rows = header_rows(&rows);
        let repeated = repeated_rows(&rows);
        // For each column, how many more rows a cell from above covers.
        let mut covered = Vec::new();
        for (index, row) in rows.iter().enumerate() {
            self.flow(row.lead);
            let (Some(first), Some(last)) = (row.cells.first(), row.cells.last()) else {
                continue;
            };
            let span = first.union(*last);
            if repeated.contains(&index) {
                self.hidden("Repeated on each page", span);
            } else if self.cursor.over(span).peek_command() == Some("caption") {
                self.flow(span);
            } else {
                self.enclosed(Role::Row, span, |reader| {
                    reader.cells(&row.cells, index < header_rows, &mut covered);
                });
            }
        }
    }

    /// LaTeX has an empty cell wherever a `\multirow` from above reaches, and a reading has none.
    fn cells(&mut self, cells: &[Span], is_header: bool, covered: &mut Vec<u16>) {
        let mut column = 0;
        for &cell in cells {
            let (mut shape, content) = shape_of(self.cursor.over(cell));
            shape.is_header = is_header;
            let is_empty = content.is_blank(self.text);
            covered.resize(covered.len().max(column + usize::from(shape.columns)), 0);
            let is_covered = covered[column] > 0;
            for rows in &mut covered[column..column + usize::from(shape.columns)] {
                *rows = rows.saturating_sub(1).max(shape.rows - 1);
            }
            column += usize::from(shape.columns);
            if is_covered && is_empty {
                continue;
            }
            self.enclosed(Role::Cell(shape), cell, |reader| match is_empty {
                true => reader.scribe.atom(cell, Content::Nothing),
                false => reader.flow(cell),
            });
        }
    }
}

/// Takes a row with the `\\` that ends it. After the last rule there is one without cells.
fn take_row<'t>(cursor: &mut Cursor<'_, 't>) -> Row<'t> {
    let start = cursor.at;
    let rules = take_rules(cursor);
    let mut row = Row {
        lead: Span::new(start, cursor.at),
        rules,
        cells: Vec::new(),
    };
    if cursor.is_done() {
        return row;
    }
    let mut cell = cursor.at;
    loop {
        let end = cursor.at;
        if cursor.eat("&") {
            row.cells.push(Span::new(cell, end));
            cell = cursor.at;
        } else if cursor.is_done() || cursor.eat("\\\\") || cursor.eat("\\tabularnewline") {
            row.cells.push(Span::new(cell, end));
            cursor.eat("*");
            cursor.between("[", "]");
            return row;
        } else {
            cursor.skip();
        }
    }
}

/// Takes the comments and the commands that print nothing at the start of a row.
fn take_rules<'t>(cursor: &mut Cursor<'_, 't>) -> Vec<&'t str> {
    let mut rules = Vec::new();
    loop {
        cursor.skip_blanks();
        if cursor.remaining().starts_with('%') {
            cursor.skip_line();
        } else if let Some(signature) = cursor.peek_command().and_then(signatures::silent) {
            rules.push(cursor.command());
            cursor.pass(signature);
        } else {
            return rules;
        }
    }
}

/// LaTeX has no header cells. The first rule across the table ends the header, if it comes early.
fn header_rows(rows: &[Row]) -> usize {
    let mut early = rows.iter().enumerate().take(MOST_HEADER_ROWS + 1).skip(1);
    let found = early.find(|(index, row)| {
        let parts_two_rows = !row.cells.is_empty() && (*index == 1 || !row.follows(&["hline"]));
        parts_two_rows && row.follows(&["midrule", "hline", "endhead", "endfirsthead"])
    });
    found.map_or(0, |(index, _)| index)
}

/// The rows that a long table prints only where a page breaks.
fn repeated_rows(rows: &[Row]) -> std::ops::Range<usize> {
    let after = |rule| rows.iter().position(|row| row.follows(&[rule]));
    match after("endfirsthead").or(after("endhead")) {
        Some(first) => first..after("endhead").max(after("endfoot")).unwrap_or(first),
        None => 0..0,
    }
}

/// How far a cell reaches, and what it holds within `\multicolumn` and `\multirow`.
fn shape_of(mut cursor: Cursor) -> (CellShape, Span) {
    let mut shape = CellShape::PLAIN;
    cursor.skip_blanks();
    if cursor.eat("\\multicolumn") {
        shape.columns = take_count(&mut cursor);
        cursor.pass("m");
        if let Some(content) = cursor.braced() {
            cursor = cursor.over(content);
            cursor.skip_blanks();
        }
    }
    let content = cursor.rest();
    if cursor.eat("\\multirow") {
        cursor.pass("o");
        shape.rows = take_count(&mut cursor);
    }
    (shape, content)
}

fn take_count(cursor: &mut Cursor) -> u16 {
    let count = cursor
        .argument()
        .and_then(|span| cursor.text_of(span).trim().parse::<u8>().ok());
    count.map_or(1, |count| u16::from(count.max(1)))
}
