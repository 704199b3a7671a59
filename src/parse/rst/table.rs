//! Grid tables and simple tables. Each line between the borders is a row, and the top border says
//! where its columns are.
//!
//! Padding and the length of borders are free only in a table whose lines all keep to those
//! columns.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::markup::INLINE;
use crate::parse::scan::{self, Line, line_at, lines};
use crate::span::Span;
use crate::tree::{Blanks, Builder, Kind};

/// Whether a line is the top border of a table.
pub fn starts_at(line: Line<'_>) -> bool {
    let opens_grid = line.text.starts_with('+') && line.is_made_of(b"+-=");
    line.text.len() > 4 && (opens_grid || line.is_made_of(b"= ") && line.text.contains("= "))
}

/// Adds a table, and returns where the next line starts.
pub fn add(builder: &mut Builder, text: &str, top: Line<'_>) -> usize {
    let table = Table::new(text, top);
    let body: Vec<Line<'_>> = table.lines().filter(|line| !line.is_blank()).collect();
    let depth = builder.open(Kind::Table, top.content.start());
    let is_plain = body.iter().all(|&line| table.keeps_to_columns(line));
    if !is_plain {
        builder.set_blanks(Blanks::Lines);
    }
    scan::checked_rule(builder, text, top.content, is_plain);
    for (index, &line) in body.iter().enumerate() {
        if !table.fits(line) {
            builder.unbalanced(line.content);
        }
        if is_border(line) {
            scan::checked_rule(builder, text, line.content, is_plain);
        } else if table.is_grid {
            let neighbours = [index.wrapping_sub(1), index + 1].map(|at| body.get(at));
            let is_alone = neighbours
                .into_iter()
                .flatten()
                .all(|&line| is_border(line));
            table.add_grid_row(builder, line, is_alone);
        } else {
            table.add_simple_row(builder, line);
        }
    }
    builder.close_to(depth);
    body.last().unwrap_or(&top).next
}

struct Table<'t> {
    text: &'t str,
    top: Line<'t>,
    is_grid: bool,
    /// The columns of a grid's bars, or those at which a simple table's cells start.
    columns: Vec<usize>,
}

/// A character of a line that is not blank.
#[derive(Clone, Copy)]
struct Sign {
    column: usize,
    offset: usize,
}

/// Where a cell of a simple table starts, and which of the row's cells it is.
#[derive(Clone, Copy)]
struct CellStart {
    index: usize,
    offset: usize,
}

impl<'t> Table<'t> {
    fn new(text: &'t str, top: Line<'t>) -> Table<'t> {
        Table {
            text,
            top,
            is_grid: top.text.starts_with('+'),
            columns: columns_of_border(top),
        }
    }

    /// The lines after the top border. Those of a simple table may have blank ones among them.
    fn lines(&self) -> impl Iterator<Item = Line<'t>> {
        let bottom = if self.is_grid { None } else { self.bottom() };
        lines(self.text, self.top.next).take_while(move |line| match bottom {
            Some(bottom) => line.start <= bottom.start,
            None => !line.is_blank(),
        })
    }

    /// A simple table ends at its third border, or at one that a blank line follows.
    fn bottom(&self) -> Option<Line<'t>> {
        let within = |line: &Line<'_>| line.is_blank() || line.margin() >= self.top.margin();
        let mut borders = lines(self.text, self.top.next)
            .take_while(within)
            .filter(|&line| starts_at(line));
        let second = borders.next()?;
        if line_at(self.text, second.next).is_blank() {
            return Some(second);
        }
        borders.next()
    }

    /// Whether docutils would accept a line, as far as its width and the margins show.
    fn fits(&self, line: Line<'_>) -> bool {
        if self.is_grid {
            return line.text.width() == self.top.text.len();
        }
        let border = &self.text.as_bytes()[self.top.start..self.top.content.end()];
        is_border(line)
            || self
                .signs(line)
                .all(|sign| border.get(sign.column) != Some(&b' '))
    }

    /// Whether a line fits, and has no cell that spans columns.
    fn keeps_to_columns(&self, line: Line<'_>) -> bool {
        if is_border(line) {
            line.text.len() == self.top.text.len()
                && columns_of_border(line) == self.columns
                && (self.is_grid || line.text == self.top.text)
        } else {
            self.fits(line) && (!self.is_grid || self.bars(line).len() == self.columns.len())
        }
    }

    fn signs(&self, line: Line<'_>) -> impl Iterator<Item = Sign> {
        let (start, mut column) = (line.start, 0);
        let characters = self.text[start..line.content.end()].char_indices();
        characters.filter_map(move |(at, c)| {
            let own = column;
            column += if c == '\t' {
                8 - own % 8
            } else {
                c.width().unwrap_or(1)
            };
            (!c.is_ascii_whitespace()).then_some(Sign {
                column: own,
                offset: start + at,
            })
        })
    }

    /// The offsets of the bars that stand under the corners of the top border.
    fn bars(&self, line: Line<'_>) -> Vec<usize> {
        let bars = self.signs(line).filter(|sign| {
            self.text.as_bytes()[sign.offset] == b'|'
                && self.columns.binary_search(&sign.column).is_ok()
        });
        bars.map(|sign| sign.offset).collect()
    }

    /// In a cell of several lines, indentation means what it does anywhere.
    fn add_grid_row(&self, builder: &mut Builder, line: Line<'_>, is_alone: bool) {
        let (start, end) = (line.content.start(), line.content.end());
        let mut edges = vec![start];
        if self.fits(line) {
            edges.extend(self.bars(line));
        } else {
            edges.extend(line.text.match_indices('|').map(|(at, _)| start + at));
        }
        edges.push(end - usize::from(line.text.ends_with('|')));
        edges.dedup();
        let depth = builder.open(Kind::Row, start);
        for ends in edges.windows(2) {
            let cell = Span::new(ends[0], ends[1]).trimmed(self.text);
            let bar = usize::from(cell.of(self.text).starts_with('|'));
            builder.open(Kind::Cell, cell.start());
            if !is_alone {
                builder.keep_at_least(Blanks::Spaces);
            }
            INLINE.enclose(
                builder,
                self.text,
                cell,
                Span::new(cell.start() + bar, cell.end()),
            );
        }
        builder.fill(end);
        builder.close_to(depth);
    }

    /// An empty cell gets a node too, so that those after it keep their columns.
    fn add_simple_row(&self, builder: &mut Builder, line: Line<'_>) {
        let starts = self.cell_starts(line);
        // Without a first cell the line continues the row above, and its indentation counts.
        if starts.first().is_some_and(|first| first.index > 0) {
            builder.set_next_gap(Blanks::Lines);
        }
        let depth = builder.open(Kind::Row, line.content.start());
        let ends = starts.iter().skip(1).map(|next| next.offset);
        let mut cells = 0;
        for (start, end) in starts.iter().zip(ends.chain([line.content.end()])) {
            for _ in cells..start.index {
                builder.open(Kind::Cell, builder.at());
                builder.close();
            }
            cells = start.index + 1;
            let cell = Span::new(start.offset, end).trimmed(self.text);
            INLINE.block(builder, self.text, Kind::Cell, cell);
        }
        builder.close_to(depth);
    }

    /// The filled cells of a simple table's row. A word that runs into the next column stays whole.
    fn cell_starts(&self, line: Line<'_>) -> Vec<CellStart> {
        let mut starts: Vec<CellStart> = Vec::new();
        for Sign { column, offset } in self.signs(line) {
            let started = self.columns.partition_point(|&start| start <= column);
            let index = started.saturating_sub(1);
            let follows_blank = self.text[..offset].ends_with([' ', '\t']);
            if starts
                .last()
                .is_none_or(|last| last.index < index && follows_blank)
            {
                starts.push(CellStart { index, offset });
            }
        }
        starts
    }
}

fn is_border(line: Line<'_>) -> bool {
    line.text.len() > 2 && line.is_made_of(b"+-= ")
}

/// The columns of a border's corners, or of the starts of its runs of `=`.
fn columns_of_border(border: Line<'_>) -> Vec<usize> {
    let bytes = border.text.as_bytes();
    let starts_column = |&at: &usize| match bytes[0] {
        b'+' => bytes[at] == b'+',
        _ => bytes[at] != b' ' && (at == 0 || bytes[at - 1] == b' '),
    };
    let columns = (0..bytes.len()).filter(starts_column);
    columns.map(|at| border.margin() + at).collect()
}
