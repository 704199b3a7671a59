//! The syntax of tables, for which the parser reports no events.

use pulldown_cmark::Tag;

use super::Reader;
use crate::parse::scan::{self, Line, run_end};
use crate::span::{Span, is_blank};

impl Reader<'_, '_> {
    /// Where a cell starts, which is at the bar before it. A cell that the parser made up has no
    /// start.
    pub(super) fn cell_start(&mut self, span: Span) -> Option<usize> {
        self.flush();
        let next = run_end(self.text, self.builder.at(), is_space);
        if !self.text[next..].starts_with('|') {
            return (!span.is_empty()).then_some(span.start());
        }
        let after_bar = run_end(self.text, next + 1, is_space);
        let ends_row = self.text[after_bar..].bytes().next().is_none_or(is_blank);
        if span.is_empty() && ends_row {
            None
        } else {
            Some(next)
        }
    }

    /// Adds the row under a table's header. Other parsers refuse one with a blank among the dashes.
    pub(super) fn delimiter_row(&mut self, line: Line<'_>) {
        let is_sound = line
            .text
            .split('|')
            .all(|cell| !cell.trim_ascii().contains([' ', '\t']));
        scan::checked_rule(self.builder, self.text, line.content, is_sound);
    }

    /// Keeps the indentation of a row that stands further in than its table. Other parsers end a
    /// table at a row that is indented as far as code is.
    pub(super) fn mind_table_margin(&mut self, tag: &Tag<'_>, start: usize) {
        match tag {
            Tag::Table(_) => self.table_margin = column(self.text, start),
            Tag::TableRow if column(self.text, start) > self.table_margin => {
                self.keep_gap_before(start)
            }
            _ => {}
        }
    }
}

fn column(text: &str, offset: usize) -> usize {
    offset - text[..offset].rfind('\n').map_or(0, |at| at + 1)
}

fn is_space(byte: u8) -> bool {
    byte == b' ' || byte == b'\t'
}
