//! Rows and cells, and the columns whose cells are not text.

use super::super::pieces::{Column, Effect, Holder, Inline, Role, Table};
use super::super::vocabulary::{self, Meaning};
use super::{DEEPEST, Scanner, arguments};
use crate::span::Span;

/// No page holds more, and `*{…}{…}` could ask for any number.
const MOST_COLUMNS: usize = 200;

impl Scanner<'_> {
    /// Reads the body of the table that the piece `open` begins.
    pub(super) fn table(&mut self, open: usize, body: Span, kinds: &[Column]) {
        let outer = self.column;
        let mut table = Table::default();
        let mut at = body.start();
        while at < body.end() {
            self.column = Column::Text;
            at = self.rules(at, body.end());
            let first = self.version.pieces.len();
            let (end, cells) = self.row(Span::new(at, body.end()), kinds);
            table.rows.push(first..self.version.pieces.len());
            for index in table.columns.len()..cells.min(MOST_COLUMNS) {
                table
                    .columns
                    .push(kinds.get(index).copied().unwrap_or_default());
            }
            at = end;
            let name = self.source().command_name(at);
            if at < body.end() && matches!(name, "\\" | "tabularnewline" | "cr") {
                table.avoids_backslashes |= name == "tabularnewline";
                let start = self.source().token_end(at);
                let end = arguments::by_signature(self.source(), start, "o", body.end()).end;
                at = self.push(Role::RowEnd, at, end);
            }
        }
        self.column = outer;
        self.version.tables.insert(open, table);
    }

    /// Reads what comes before the first cell of a row.
    fn rules(&mut self, mut at: usize, limit: usize) -> usize {
        while let Some(start) = self.next_piece(at, limit) {
            if self.source().is_blank_line(start) {
                at = self
                    .source()
                    .run_end(start, crate::span::is_blank)
                    .min(limit);
            } else if let Some(end) = self.rule_end(start, limit) {
                at = self.push(Role::Rule, start, end);
            } else {
                return start;
            }
        }
        limit
    }

    /// The end of a rule, or of a conditional or a file that may hold one.
    fn rule_end(&self, at: usize, limit: usize) -> Option<usize> {
        let source = self.source();
        let name = source.command_name(at);
        let name_end = source.token_end(at).min(limit);
        let signature = match vocabulary::command(name) {
            Some(Meaning::Piece(Role::Rule, signature)) => signature,
            _ if name == "input" && source.byte(name_end) == Some(b'{') => "m",
            _ if matches!(name, "else" | "fi") => "",
            None if vocabulary::is_conditional(name) => "",
            None if name.ends_with("rule") || name.ends_with("line") => {
                return Some(arguments::by_sight(source, name_end, limit).end);
            }
            _ => return None,
        };
        Some(arguments::by_signature(source, name_end, signature, limit).end)
    }

    /// Reads cells up to the end of a row. Returns that end and the number of columns they fill.
    fn row(&mut self, rest: Span, kinds: &[Column]) -> (usize, usize) {
        let (mut at, mut filled) = (rest.start(), 0);
        loop {
            let end = self.cell_end(Span::new(at, rest.end()));
            self.column = kinds.get(filled).copied().unwrap_or_default();
            filled += self.cell(Span::new(at, end));
            if end == rest.end() || self.source().byte(end) != Some(b'&') {
                return (end, filled);
            }
            at = self.push(Role::NextCell, end, end + 1);
        }
    }

    fn cell_end(&self, rest: Span) -> usize {
        let source = self.source();
        let end = source.units(rest).find(|&at| {
            let name = source.command_name(at);
            let is_rule = matches!(name, "endhead" | "endfirsthead" | "endfoot" | "endlastfoot");
            is_rule
                || matches!(name, "\\" | "tabularnewline" | "cr")
                || source.byte(at) == Some(b'&')
        });
        end.unwrap_or(rest.end())
    }

    /// Reads a cell, and returns how many columns it spans.
    fn cell(&mut self, cell: Span) -> usize {
        let Some(start) = self.next_piece(cell.start(), cell.end()) else {
            return 1;
        };
        let first = self.version.pieces.len();
        let name = self.source().command_name(start);
        if name == "multicolumn" {
            self.column = Column::Text;
        }
        let content = Span::new(start, cell.end()).trimmed(self.text);
        if self.column == Column::Math && self.depth < DEEPEST && !content.is_empty() {
            let solid = self.source().tokens(content).filter(|&at| {
                self.source()
                    .byte(at)
                    .is_some_and(|byte| byte > b' ' && byte != b'%')
            });
            let end = solid
                .last()
                .map_or(content.end(), |at| self.source().token_end(at));
            self.push(
                Role::Inline(Inline::MathCell),
                content.start(),
                end.min(cell.end()),
            );
        } else {
            self.running_text(Span::new(start, cell.end()));
        }
        let must_be_first = self.may_span_columns(name);
        let Some(piece) = self.version.pieces.get_mut(first) else {
            return 1;
        };
        piece.is_bound |= must_be_first;
        if piece.role == Role::Open(Holder::Cells) {
            return spanned_columns(piece.span.of(self.text));
        }
        1
    }

    /// Whether a command may be or hide a `\multicolumn` or a `\noalign`.
    fn may_span_columns(&self, name: &str) -> bool {
        match (self.version.macros.get(name), vocabulary::command(name)) {
            _ if name.is_empty() => false,
            (Some(defined), _) => defined.effect == Effect::Unknown,
            (None, None) => self.column != Column::Math,
            _ => matches!(name, "multicolumn" | "caption" | "input"),
        }
    }

    /// In a column of siunitx, the end of a number with its sign, exponent and uncertainty.
    pub(super) fn number_end(&self, at: usize, limit: usize) -> Option<usize> {
        if self.column != Column::Number {
            return None;
        }
        let source = self.source();
        let mut end = at;
        for token in source.tokens(Span::new(at, limit)) {
            let next = source.token_end(token);
            match &self.text[token..next] {
                " " => {}
                "e" | "E" if end > at => end = next,
                "\\pm" | "\\times" | "." | "," | "+" | "-" | "(" | ")" | "<" | ">" => end = next,
                digit if digit.starts_with(|c: char| c.is_ascii_digit()) => end = next,
                _ => break,
            }
        }
        (end > at).then_some(end.min(limit))
    }

    pub(super) fn learn_column_type(&mut self, name: &str, body: Span) {
        if let (&[letter], Some(spec)) = (name.as_bytes(), self.source().arguments(body).last()) {
            let kind = self.columns(spec, 0).first().copied();
            self.column_types.insert(letter, kind.unwrap_or_default());
        }
    }

    /// The kind of each column of a specification such as `l*{2}{S}>{$}c<{$}`.
    pub(super) fn columns(&self, spec: Span, depth: usize) -> Vec<Column> {
        let source = self.source();
        let mut kinds = Vec::new();
        let mut prefix = None;
        let mut at = spec.start();
        while at < spec.end() && kinds.len() < MOST_COLUMNS && depth < DEEPEST {
            let letter = self.text.as_bytes()[at];
            let mut next = source.option_end(at).unwrap_or_else(|| source.unit_end(at));
            let argument = source
                .group_end(next)
                .map(|end| Span::new(next + 1, end - 1));
            match (letter, argument) {
                (b'>', Some(code)) => prefix = kind_after(code.of(self.text)).or(prefix),
                (b'*', Some(count)) if let Some(end) = source.group_end(count.end() + 1) => {
                    let repeated = self.columns(Span::new(count.end() + 2, end - 1), depth + 1);
                    let times = count.of(self.text).trim().parse().unwrap_or(1);
                    kinds.extend(repeated.repeat(usize::min(times, MOST_COLUMNS)));
                    next = end;
                }
                _ if letter.is_ascii_alphabetic() => {
                    kinds.push(prefix.take().unwrap_or(self.kind_of_type(letter)));
                }
                _ => {}
            }
            at = next;
        }
        kinds.truncate(MOST_COLUMNS);
        kinds
    }

    fn kind_of_type(&self, letter: u8) -> Column {
        match (self.column_types.get(&letter), letter) {
            (Some(&kind), _) => kind,
            (None, b'S') => Column::Number,
            (None, b'D' | b'd') => Column::Math,
            _ => Column::Text,
        }
    }
}

/// What the code in `>{…}` makes of the next column.
fn kind_after(code: &str) -> Option<Column> {
    if code.contains('$') || code.contains("\\(") || code.contains("\\DC@") {
        Some(Column::Math)
    } else {
        code.contains("\\collectcell").then_some(Column::Number)
    }
}

/// The number in `\multicolumn{2}{c}{`.
pub fn spanned_columns(opener: &str) -> usize {
    let digits = opener.trim_start_matches(|c: char| !c.is_ascii_digit());
    let number = digits.split(|c: char| !c.is_ascii_digit()).next();
    let count = number.and_then(|number| number.parse().ok());
    count.unwrap_or(1).clamp(1, MOST_COLUMNS)
}
