//! Tables. Usually a cell starts at a bar, and rows are found by counting cells. In a table of
//! comma-separated values and the like, each line is a row.

use super::attributes::Attributes;
use super::cells::{self, Cell, Style};
use super::markup::INLINE;
use crate::parse::scan::{Line, line_at, lines};
use crate::span::Span;
use crate::tree::{Blanks, Builder, Kind};

/// Adds the table between two delimiter lines.
pub fn add(
    builder: &mut Builder,
    text: &str,
    [opener, closer]: [Line<'_>; 2],
    attributes: Attributes<'_>,
) {
    let text = &text[..closer.start];
    let usual = match attributes.format {
        Some("csv") => ',',
        Some("tsv") => '\t',
        Some("dsv") => ':',
        _ => char::from(opener.text.as_bytes()[0]),
    };
    let separator = attributes.separator.and_then(|sign| sign.chars().next());
    let depth = builder.open(Kind::Table, opener.content.start());
    builder.fill(opener.content.end());
    if matches!(usual, '|' | '!') {
        let cells = cells::find(text, opener.next, separator.unwrap_or(usual));
        add_counted_rows(builder, text, opener, &cells, attributes.columns);
    } else {
        builder.set_blanks(Blanks::Lines);
        for line in lines(text, opener.next).filter(|line| !line.is_blank()) {
            add_line_as_row(builder, text, line, separator.unwrap_or(usual));
        }
    }
    builder.close_pair(depth, closer.content);
}

fn add_counted_rows(
    builder: &mut Builder,
    text: &str,
    opener: Line<'_>,
    cells: &[Cell],
    columns: Option<&str>,
) {
    let first_start = cells.first().map_or(text.len(), |cell| cell.span.start());
    INLINE.read(
        builder,
        text,
        Span::new(opener.next, first_start).trimmed(text),
    );
    let first_line = line_at(text, first_start);
    let styles = cells::column_styles(columns, cells, first_line.next);
    // A blank line after the first line makes that the header, unless one stands before it too.
    let has_header = first_line.next < text.len() && line_at(text, first_line.next).is_blank();
    let (depth, within_cells) = (builder.depth(), builder.blanks());
    builder.set_next_gap(within_cells);
    builder.set_blanks(Blanks::Collapsed);
    let mut grid = Grid::new(styles.len());
    for cell in cells {
        let is_in_header = has_header && cell.span.start() < first_line.next;
        if grid.is_row_empty {
            builder.close_to(depth);
            builder.open_named(
                Kind::Row,
                if is_in_header { "header" } else { "" },
                cell.span.start(),
            );
        }
        let column = grid.place(cell);
        let blanks = match cell.style.unwrap_or(styles[column]) {
            Style::Prose => within_cells,
            Style::Blocks => within_cells.max(Blanks::Unknown),
            Style::Literal => Blanks::Exact,
        };
        add_cell(builder, text, cell, blanks);
        if cell.span.start() < first_line.next {
            builder.set_next_gap(within_cells);
        }
    }
}

/// Follows where the next cell goes.
struct Grid {
    /// For each column, how many rows from this one on are taken.
    taken: Vec<usize>,
    column: usize,
    is_row_empty: bool,
}

impl Grid {
    fn new(width: usize) -> Grid {
        Grid {
            taken: vec![0; width],
            column: 0,
            is_row_empty: true,
        }
    }

    /// Returns the column in which a cell starts.
    fn place(&mut self, cell: &Cell) -> usize {
        let width = self.taken.len();
        let start = self.column.min(width - 1);
        self.column = width.min(start + cell.columns);
        self.taken[start..self.column].fill(cell.rows);
        self.skip_taken();
        self.is_row_empty = self.column == width;
        if self.is_row_empty {
            self.taken
                .iter_mut()
                .for_each(|rows| *rows = rows.saturating_sub(1));
            self.column = 0;
            self.skip_taken();
        }
        start
    }

    fn skip_taken(&mut self) {
        let rest = self.taken[self.column..].iter();
        self.column += rest.take_while(|&&rows| rows > 0).count();
    }
}

/// Adds a cell. Its last paragraph gets no node, so that the usual cell holds its text directly.
fn add_cell(builder: &mut Builder, text: &str, cell: &Cell, blanks: Blanks) {
    let depth = builder.open(Kind::Cell, cell.span.start());
    builder.leaf(Kind::Markup, cell.span.start(), cell.content);
    builder.set_blanks(blanks);
    let mut paragraph: Option<Span> = None;
    for line in lines(&text[..cell.span.end()], cell.content) {
        if !line.is_blank() {
            paragraph = Some(paragraph.unwrap_or(line.content).union(line.content));
        } else if let Some(ended) = paragraph.take() {
            INLINE.block(builder, text, Kind::Paragraph, ended);
        }
    }
    match paragraph {
        Some(last) if blanks == Blanks::Unknown => {
            INLINE.block(builder, text, Kind::Paragraph, last)
        }
        Some(last) => INLINE.read(builder, text, last),
        None => {}
    }
    builder.close_to(depth);
}

/// A separator between quotes is text.
fn add_line_as_row(builder: &mut Builder, text: &str, line: Line<'_>, separator: char) {
    let start = line.content.start();
    let mut is_quoted = false;
    let separators = line.text.char_indices().filter(|&(_, c)| {
        is_quoted ^= c == '"';
        c == separator && !is_quoted
    });
    let depth = builder.open(Kind::Row, start);
    let mut sign = Span::at(start);
    for end in separators
        .map(|(at, _)| start + at)
        .chain([line.content.end()])
    {
        let cell = Span::new(sign.start(), end);
        INLINE.element(builder, text, Kind::Cell, cell, Span::new(sign.end(), end));
        sign = Span::new(end, end + separator.len_utf8());
    }
    builder.close_to(depth);
}
