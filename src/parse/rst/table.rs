//! Grid tables and simple tables. Each line between the borders is a row.

use unicode_width::UnicodeWidthStr;

use crate::parse::inline::Syntax;
use crate::parse::scan::{self, Line, lines, run_end};
use crate::span::{Span, is_blank};
use crate::tree::{Builder, Kind};

/// Whether a line is the top border of a table.
pub fn starts_at(line: Line<'_>) -> bool {
    let opens_grid = line.text.starts_with('+') && line.is_made_of(b"+-=");
    line.text.len() > 4 && (opens_grid || line.is_made_of(b"= ") && line.text.contains("= "))
}

/// Adds a table, and returns where the next line starts.
///
/// A row that does not line up with the top border counts as unbalanced.
pub fn add(builder: &mut Builder, text: &str, top: Line<'_>, inline: &Syntax) -> usize {
    let is_grid = top.text.starts_with('+');
    let depth = builder.open(Kind::Table, top.content.start());
    scan::rule(builder, text, top.content);
    let mut next = top.next;
    for line in lines(text, top.next).take_while(|line| !line.is_blank()) {
        next = line.next;
        let is_border = line.text.len() > 2 && line.is_made_of(b"+-= ");
        let fits = if is_grid {
            line.text.width() == top.text.len()
        } else {
            is_border || fits_columns(text, top, line)
        };
        if !fits {
            builder.unbalanced(line.content);
        }
        if is_border {
            scan::rule(builder, text, line.content);
        } else {
            add_row(builder, text, line, is_grid, inline);
        }
    }
    builder.close_to(depth);
    next
}

fn add_row(builder: &mut Builder, text: &str, line: Line<'_>, is_grid: bool, inline: &Syntax) {
    let depth = builder.open(Kind::Row, line.content.start());
    for ends in cell_edges(text, line, is_grid).windows(2) {
        let cell = Span::new(ends[0], ends[1]).trimmed(text);
        let bar = usize::from(is_grid && cell.of(text).starts_with('|'));
        inline.element(
            builder,
            text,
            Kind::Cell,
            cell,
            Span::new(cell.start() + bar, cell.end()),
        );
    }
    builder.fill(line.content.end());
    builder.close_to(depth);
}

/// Where each cell starts, and where the last one ends. Bars part a grid's cells, and two spaces a
/// simple table's.
fn cell_edges(text: &str, line: Line<'_>, is_grid: bool) -> Vec<usize> {
    let (start, end) = (line.content.start(), line.content.end());
    let mut edges = vec![start];
    if is_grid {
        edges.extend(line.text.match_indices('|').map(|(at, _)| start + at));
    } else {
        let gaps = line.text.match_indices("  ");
        edges.extend(gaps.map(|(at, _)| run_end(text, start + at, is_blank).min(end)));
    }
    edges.push(end - usize::from(is_grid && line.text.ends_with('|')));
    edges.dedup();
    edges
}

/// Whether a simple table's row is blank wherever its border is.
fn fits_columns(text: &str, top: Line<'_>, row: Line<'_>) -> bool {
    let border = &text[top.start..top.content.end()];
    let cells = &text[row.start..row.content.end()];
    !cells.is_ascii()
        || border
            .bytes()
            .zip(cells.bytes())
            .all(|(above, below)| above != b' ' || below == b' ')
}
