//! Finds the cells of a table, and reads what stands before their bars, such as `2+^a`.

use crate::span::{Span, is_blank};

/// A longer word before a bar is text.
const LONGEST_SPECIFIER: usize = 16;
/// A table has no more columns than this, whatever it says.
const MOST_COLUMNS: usize = 1000;

pub struct Cell {
    /// From its specifier to its last word.
    pub span: Span,
    /// The offset after its bar.
    pub content: usize,
    pub columns: usize,
    pub rows: usize,
    pub style: Option<Style>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Prose,
    /// The cell is a document of its own.
    Blocks,
    Literal,
}

/// The cells from `start` to the end of the text.
pub fn find(text: &str, start: usize, bar: char) -> Vec<Cell> {
    let mut cells: Vec<Cell> = Vec::new();
    let bars = text[start..].match_indices(bar).map(|(at, _)| start + at);
    for at in bars.filter(|&at| !text[..at].ends_with('\\')) {
        let cell = cell_at(text, Span::new(at, at + bar.len_utf8()));
        if let Some(last) = cells.last_mut() {
            last.span = Span::new(last.span.start(), cell.span.start()).trimmed(text);
        }
        cells.push(cell);
    }
    if let Some(last) = cells.last_mut() {
        last.span = Span::new(last.span.start(), text.len()).trimmed(text);
    }
    cells
}

/// The style of each column, of which there is at least one. Without a `cols` attribute the table
/// is as wide as its first line.
pub fn column_styles(columns: Option<&str>, cells: &[Cell], second_line: usize) -> Vec<Style> {
    let Some(columns) = columns.filter(|columns| !columns.contains('{')) else {
        let on_first_line = cells
            .iter()
            .take_while(|cell| cell.span.start() < second_line);
        let width: usize = on_first_line.map(|cell| cell.columns).sum();
        return vec![Style::Prose; width.clamp(1, MOST_COLUMNS)];
    };
    if let Ok(width) = columns.parse::<usize>() {
        return vec![Style::Prose; width.clamp(1, MOST_COLUMNS)];
    }
    let styles = columns.split([',', ';']).flat_map(|column| {
        let count = column
            .split_once('*')
            .map_or(1, |(count, _)| number(count.trim_ascii()));
        let style = column.trim_ascii().bytes().next_back().and_then(style_of);
        std::iter::repeat_n(style.unwrap_or(Style::Prose), count)
    });
    styles.take(MOST_COLUMNS).collect()
}

pub fn cell_at(text: &str, bar: Span) -> Cell {
    let before = text.as_bytes()[..bar.start()].iter().rev();
    let length = before.take(LONGEST_SPECIFIER).position(|&b| is_blank(b));
    let word = length.map_or("", |length| &text[bar.start() - length..bar.start()]);
    let (counts, sign, rest) = match word.find(['+', '*']) {
        Some(at) => (&word[..at], &word[at..=at], &word[at + 1..]),
        None => ("", "", word),
    };
    let style = rest.bytes().next_back().and_then(style_of);
    let alignment = &rest[..rest.len() - usize::from(style.is_some())];
    let is_specifier = counts.bytes().all(|b| b.is_ascii_digit() || b == b'.')
        && sign.is_empty() == counts.is_empty()
        && alignment.bytes().all(|b| b"<^>.".contains(&b))
        && !alignment.ends_with('.');
    let (columns, rows) = counts.split_once('.').unwrap_or((counts, ""));
    if is_specifier {
        Cell {
            span: Span::new(bar.start() - word.len(), bar.end()),
            content: bar.end(),
            columns: number(columns),
            rows: number(rows),
            style,
        }
    } else {
        Cell {
            span: bar,
            content: bar.end(),
            columns: 1,
            rows: 1,
            style: None,
        }
    }
}

/// A count, which is 1 if it is left out.
fn number(digits: &str) -> usize {
    digits.parse().unwrap_or(1).clamp(1, MOST_COLUMNS)
}

fn style_of(letter: u8) -> Option<Style> {
    match letter {
        b'a' => Some(Style::Blocks),
        b'l' | b'v' => Some(Style::Literal),
        b'd' | b'e' | b'h' | b'm' | b's' => Some(Style::Prose),
        _ => None,
    }
}
