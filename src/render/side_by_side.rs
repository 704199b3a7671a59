//! Old and new in two columns. Each column has its version's own lines. A pair of lines is wrapped
//! on both sides, and the shorter side padded, so they stay level.

use unicode_width::UnicodeWidthStr;

use super::rows::{self, LinePair, Look, RowKind, Snippet};
use super::style::{self, Palette};
use super::{Options, terminal};
use crate::compare::Report;
use crate::span::{Pair, Side};

/// However narrow the terminal, a column has room for two wide characters.
const LEAST_COLUMN: usize = 4;
/// The sign between the columns, with a space on each side.
const GUTTER: usize = 3;
/// A line with more bytes than this is no paragraph but generated text, and is cut down to its
/// changes.
const LONGEST_LINE: usize = 5000;

pub fn write(report: &Report, options: &Options) -> String {
    let columns = Columns::new(report, options);
    let text = terminal::write(report, options, |delta, context| {
        let mut out = String::new();
        for hunk in rows::paired_hunks(delta, options, context) {
            out += &terminal::hunk_header(&hunk.ranges, &hunk.sentence(), columns.palette);
            for pair in &hunk.pairs {
                columns.write_row(&mut out, pair);
            }
        }
        out
    });
    // The width of a line with colours in it cannot be measured, so the terminal is left to wrap
    // such headers.
    if options.palette.is_some() {
        return text;
    }
    with_lines_wrapped(&text, options.width)
}

struct Columns<'o> {
    /// The cells for a line number.
    digits: usize,
    /// The cells for the text of one version.
    width: usize,
    palette: Option<&'o Palette>,
}

impl<'o> Columns<'o> {
    fn new(report: &Report, options: &'o Options) -> Columns<'o> {
        let last_line = report.text.as_ref().map_or(0, |text| {
            let trees = text.delta.trees();
            let lines = trees.map(|tree| tree.line_at(tree.text().len()) + 1);
            lines.old.max(lines.new)
        });
        let digits = last_line.to_string().len();
        let for_text = options.width.saturating_sub(2 * (digits + 1) + GUTTER);
        Columns {
            digits,
            width: (for_text / 2).max(LEAST_COLUMN),
            palette: options.palette.as_ref(),
        }
    }

    fn write_row(&self, out: &mut String, row: &LinePair) {
        let halves = Pair::from_fn(|side| rows::wrapped(&self.half(row, side), self.width));
        let sign = match row.kind {
            RowKind::Context => '│',
            kind => kind.sign(),
        };
        let mut numbers = row.lines.as_ref().map(|line| match line {
            Some(line) => line.number.to_string(),
            None => String::new(),
        });
        for index in 0..halves.old.len().max(halves.new.len()) {
            let line = Pair::from_fn(|side| halves[side].get(index).map_or(&[][..], Vec::as_slice));
            let used: usize = line.old.iter().map(|snippet| snippet.text.width()).sum();
            self.write_cell(out, &numbers[Side::Old], line.old);
            out.extend(std::iter::repeat_n(' ', self.width.saturating_sub(used)));
            out.extend([' ', sign, ' ']);
            self.write_cell(out, &numbers[Side::New], line.new);
            out.truncate(out.trim_end_matches(' ').len());
            out.push('\n');
            // Only the first line of a row is numbered.
            numbers = Pair::default();
        }
    }

    /// What one column shows. With colours it is the line's text alone, and without them brackets
    /// tell what the row's sign does not.
    fn half(&self, row: &LinePair, side: Side) -> Vec<Snippet> {
        let Some(line) = &row.lines[side] else {
            return Vec::new();
        };
        let length: usize = line.snippets.iter().map(|snippet| snippet.text.len()).sum();
        let snippets = if length > LONGEST_LINE {
            rows::without_long_stretches(&line.snippets)
        } else {
            line.snippets.clone()
        };
        match self.palette {
            Some(_) => snippets,
            None => style::bracketed(snippets, side, row.kind, None),
        }
    }

    fn write_cell(&self, out: &mut String, number: &str, line: &[Snippet]) {
        *out += &format!("{number:>digits$} ", digits = self.digits);
        style::push_snippets(out, line, self.palette);
    }
}

/// Breaks the lines that are wider than `width`, such as long headers.
fn with_lines_wrapped(text: &str, width: usize) -> String {
    let mut out = String::new();
    for line in text.lines() {
        if line.width() <= width {
            out.extend([line, "\n"]);
            continue;
        }
        let whole = Snippet::new(line, Look::Plain, None);
        for part in rows::wrapped(&[whole], width.max(2 * LEAST_COLUMN)) {
            style::push_snippets(&mut out, &part, None);
            out.push('\n');
        }
    }
    out
}
