//! How grid tables and simple tables read.
//!
//! A reading keeps the order of the source. So a line continues the cells above it only where
//! their text stays in order, as when the last cell alone is long. Otherwise it is a further row.

use unicode_width::UnicodeWidthChar;

use super::Rst;
use crate::parse::pieces::{self, within};
use crate::parse::rst::markers::{ListKind, Marker};
use crate::parse::scan::{Line, line_at, lines};
use crate::reading::{CellShape, Role, Walk};
use crate::span::Span;
use crate::tree::{Kind, NodeId};

/// Further columns are read as a part of the last.
const MOST_COLUMNS: usize = 100;
/// A table may have this many columns however short its lines are.
const FEW_COLUMNS: usize = 8;

struct Cell {
    column: usize,
    shape: CellShape,
    /// Its text on each line, which may be empty.
    lines: Vec<Span>,
}

impl Cell {
    fn new(column: usize, next_column: usize, text: Span) -> Cell {
        let shape = CellShape {
            columns: next_column.saturating_sub(column).max(1) as u16,
            ..CellShape::PLAIN
        };
        let lines = vec![text];
        Cell {
            column,
            shape,
            lines,
        }
    }

    fn is_filled(&self) -> bool {
        self.lines.iter().rev().any(|line| !line.is_empty())
    }
}

#[derive(Default)]
struct Rows {
    rows: Vec<Vec<Cell>>,
    /// The column of the last cell with text in the last row.
    last_filled: usize,
}

impl Rst<'_, '_> {
    pub(super) fn drawn_table(&mut self, id: NodeId, caption: Option<Span>) {
        let tree = self.tree();
        let text = &self.text[..tree[id].span.end()];
        let top = tree[id].span.start();
        let line_start = text[..top].rfind('\n').map_or(0, |at| at + 1);
        let mut drawing: Vec<Line<'_>> = lines(text, line_start).collect();
        // The top border may follow the bullet of an item.
        if let Some(first) = drawing.first_mut() {
            *first = first.after(text, top.saturating_sub(first.content.start()));
        }
        let rows = if text[top..].starts_with('+') {
            grid_rows(text, &drawing)
        } else {
            simple_rows(text, &drawing)
        };
        self.block(Role::Table, id, |walk| {
            walk.caption(id, caption.unwrap_or_default());
            for row in rows.rows.iter().filter(|row| !row.is_empty()) {
                let leaf = tree.leaf_at(row[0].lines[0].start());
                let node = tree.enclosing(leaf, |kind| kind == Kind::Row).unwrap_or(id);
                walk.block(Role::Row, node, |walk| {
                    row.iter().for_each(|cell| walk.drawn_cell(cell, node));
                });
            }
        });
    }

    /// Reads the paragraphs and the bulleted items of a cell.
    fn drawn_cell(&mut self, cell: &Cell, row: NodeId) {
        let text = self.text;
        // An empty cell lies where the next one starts, and must not take that one's node.
        let first = cell.lines.iter().find(|line| !line.is_empty());
        let node = first.map_or(row, |&line| pieces::node_for(self, line));
        self.block(Role::Cell(cell.shape), node, |walk| {
            let mut item = None;
            for (index, &line) in cell.lines.iter().enumerate() {
                let marker = Marker::of(line.of(text)).filter(|marker| {
                    matches!(marker.kind, ListKind::Bullets(_)) && marker.length < line.len()
                });
                if line.is_empty() || marker.is_some() {
                    walk.scribe.end_paragraph();
                    item.take()
                        .into_iter()
                        .for_each(|item| walk.scribe.close(item));
                }
                if marker.is_some() {
                    item = Some(walk.scribe.open(Role::Item(None), node));
                }
                let bullet = marker.map_or(0, |marker| marker.length);
                let words = within(line, bullet, 0).trimmed(text);
                walk.inline(super::without_literal_sign(text, words));
                if !line.is_empty()
                    && cell
                        .lines
                        .get(index + 1)
                        .is_some_and(|next| !next.is_empty())
                {
                    walk.scribe.blanks(blank_after(text, line));
                }
            }
        });
    }
}

/// The first blank after the text of a cell on one line, which parts it from the next.
fn blank_after(text: &str, words: Span) -> Span {
    let next = line_at(text, words.end()).next;
    if text[words.end()..].starts_with(' ') {
        Span::new(words.end(), words.end() + 1)
    } else {
        Span::new(next - usize::from(text[..next].ends_with('\n')), next)
    }
}

impl Rows {
    fn start_row(&mut self, cells: Vec<Cell>) {
        let filled = cells.iter().rfind(|cell| cell.is_filled());
        self.last_filled = filled.map_or(0, |cell| cell.column);
        self.rows.push(cells);
    }

    fn continue_row(&mut self, cells: Vec<Cell>) {
        let first_filled = cells.iter().find(|cell| cell.is_filled());
        let is_in_order = first_filled.is_none_or(|cell| cell.column >= self.last_filled);
        let columns = cells.iter().map(|cell| cell.column);
        match self.rows.last_mut() {
            Some(row) if is_in_order && row.iter().map(|cell| cell.column).eq(columns) => {
                for (above, cell) in row.iter_mut().zip(cells) {
                    if cell.is_filled() {
                        self.last_filled = cell.column;
                    }
                    above.lines.extend(cell.lines);
                }
            }
            _ => self.start_row(cells),
        }
    }

    fn make_headers(&mut self) {
        for cell in self.rows.iter_mut().flatten() {
            cell.shape.is_header = true;
        }
    }

    /// Lets a cell reach down over the empty one below it, where no border parts the two.
    fn join_down(&mut self, unruled: &[Place]) {
        for place in unruled.iter().rev() {
            let Some([above, below]) = self.rows.get_mut(place.row.wrapping_sub(1)..=place.row)
            else {
                continue;
            };
            let is_here = |cell: &Cell| cell.column == place.column;
            if let Some(index) = below
                .iter()
                .position(|cell| is_here(cell) && !cell.is_filled())
                && below.len() > 1
                && let Some(cell) = above.iter_mut().find(|cell| is_here(cell))
            {
                cell.shape.rows = below.remove(index).shape.rows.saturating_add(1);
            }
        }
    }
}

struct Place {
    row: usize,
    column: usize,
}

fn grid_rows(text: &str, drawing: &[Line<'_>]) -> Rows {
    let borders = drawing.iter().filter(|line| line.is_made_of(b"+-="));
    let corners = borders.flat_map(|&line| signs(text, line).filter(|sign| sign.sign == '+'));
    let mut corners: Vec<usize> = corners.map(|sign| sign.column).collect();
    corners.sort_unstable();
    corners.dedup();
    corners.truncate(MOST_COLUMNS);
    let (mut rows, mut unruled) = (Rows::default(), Vec::new());
    let (mut is_after_border, mut has_headers) = (true, false);
    for &line in drawing {
        let mut cells = grid_cells(text, line, &corners);
        let is_rule = |cell: &Cell| is_rule(text, cell.lines[0]);
        let is_border = cells.iter().any(is_rule);
        let open: Vec<usize> = cells
            .iter()
            .filter(|c| !is_rule(c))
            .map(|c| c.column)
            .collect();
        for cell in cells.iter_mut().filter(|cell| is_rule(cell)) {
            cell.lines[0] = Span::at(cell.lines[0].start());
        }
        if !is_border && is_after_border {
            rows.start_row(cells);
        } else if !is_border || cells.iter().any(Cell::is_filled) {
            rows.continue_row(cells);
        }
        if is_border {
            let row = rows.rows.len();
            unruled.extend(open.into_iter().map(|column| Place { row, column }));
        }
        if line.text.starts_with("+=") && !std::mem::replace(&mut has_headers, true) {
            rows.make_headers();
        }
        is_after_border = is_border;
    }
    rows.join_down(&unruled);
    rows
}

/// Whether what stands between two corners is a part of a border.
fn is_rule(text: &str, span: Span) -> bool {
    !span.is_empty()
        && text[..span.start()].ends_with('+')
        && span.of(text).bytes().all(|b| b"-=+".contains(&b))
}

/// What stands between the bars of a line. In a line that is out of step, every bar counts.
fn grid_cells(text: &str, line: Line<'_>, corners: &[usize]) -> Vec<Cell> {
    let edges: Vec<Sign> = signs(text, line)
        .filter(|sign| {
            matches!(sign.sign, '|' | '+') && corners.binary_search(&sign.column).is_ok()
        })
        .collect();
    let (start, end) = (line.content.start(), line.content.end());
    let is_in_step =
        matches!(&edges[..], [first, .., last] if first.offset == start && last.offset + 1 == end);
    if !is_in_step {
        let bar = if line.is_made_of(b"+-=") { '+' } else { '|' };
        let cells = line
            .text
            .trim_matches(bar)
            .splitn(MOST_COLUMNS, bar)
            .enumerate();
        return cells
            .map(|(column, cell)| Cell::new(column, column, pieces::span_of(text, cell.trim())))
            .collect();
    }
    let cells = edges.windows(2).map(|pair| {
        let words = Span::new(pair[0].offset + 1, pair[1].offset).trimmed(text);
        let index = |edge: &Sign| corners.partition_point(|&corner| corner < edge.column);
        Cell::new(index(&pair[0]), index(&pair[1]), words)
    });
    cells.collect()
}

fn simple_rows(text: &str, drawing: &[Line<'_>]) -> Rows {
    let mut rows = Rows::default();
    let Some((&top, body)) = drawing.split_first() else {
        return rows;
    };
    // Each line gets a cell for each column, which has to stay in proportion to the text.
    let bytes: usize = drawing.iter().map(|line| line.text.len()).sum();
    let mut columns = run_starts(text, top);
    columns.truncate(FEW_COLUMNS + bytes / drawing.len());
    let mut has_headers = false;
    for (index, line) in body.iter().enumerate() {
        let below = body.get(index + 1);
        if !is_border(line) {
            // An underline says which columns each cell above it takes.
            let underline = below.filter(|below| is_border(below));
            let starts = underline.map_or(columns.clone(), |&below| run_starts(text, below));
            let cells = simple_cells(text, *line, &starts, &columns);
            if cells.first().is_some_and(Cell::is_filled)
                || index > 0 && is_border(&body[index - 1])
            {
                rows.start_row(cells);
            } else {
                rows.continue_row(cells);
            }
        } else if line.text.starts_with('=') && below.is_some() && !has_headers {
            rows.make_headers();
            has_headers = true;
        }
    }
    rows
}

/// Whether a line of a simple table is a border or an underline, and not a row of dashes.
fn is_border(line: &Line<'_>) -> bool {
    let is_underline = line.is_made_of(b"- ") && line.text.contains("--");
    line.text.len() > 2 && (line.is_made_of(b"= ") || is_underline)
}

/// Cuts a line at `starts`. A word that runs into the next column stays whole.
fn simple_cells(text: &str, line: Line<'_>, starts: &[usize], columns: &[usize]) -> Vec<Cell> {
    let mut words = signs(text, line).filter(|sign| sign.starts_word).peekable();
    let mut start = line.content.start();
    let mut cells = Vec::new();
    for (index, &own) in starts.iter().enumerate() {
        let next = starts.get(index + 1).copied().unwrap_or(usize::MAX);
        while words.next_if(|word| word.column < next).is_some() {}
        let end = words.peek().map_or(line.content.end(), |word| word.offset);
        let [first, after] = [own, next].map(|at| columns.partition_point(|&column| column < at));
        cells.push(Cell::new(first, after, Span::new(start, end).trimmed(text)));
        start = end;
    }
    cells
}

/// The columns at which the runs of a border start.
fn run_starts(text: &str, border: Line<'_>) -> Vec<usize> {
    let starts = signs(text, border).filter(|sign| sign.starts_word);
    starts.map(|sign| sign.column).take(MOST_COLUMNS).collect()
}

/// A character of a line that is not blank.
struct Sign {
    sign: char,
    column: usize,
    offset: usize,
    starts_word: bool,
}

fn signs(text: &str, line: Line<'_>) -> impl Iterator<Item = Sign> {
    let (start, content) = (line.start, line.content);
    let (mut next_column, mut follows_blank) = (0, true);
    let characters = text[start..content.end()].char_indices();
    characters.filter_map(move |(at, sign)| {
        let (column, offset) = (next_column, start + at);
        next_column += match sign {
            '\t' => 8 - column % 8,
            _ => sign.width().unwrap_or(1),
        };
        let starts_word = std::mem::replace(&mut follows_blank, sign.is_ascii_whitespace());
        (!follows_blank && offset >= content.start()).then_some(Sign {
            sign,
            column,
            offset,
            starts_word,
        })
    })
}
