//! gettext's catalogues: entries by context and `msgid`, in any order.
//!
//! A string is one text, and the quotes at its line breaks are fillers. So are the line numbers of
//! references. The header is a string too, and each of its lines is a node.

mod flaws;
pub mod reading;
mod records;
mod syntax;

pub use records::RECORDS;

use super::scan::{parts, run_end};
use crate::span::{Span, is_blank};
use crate::tree::{Blanks, Builder, Kind, Property, UnknownSigns};
use syntax::{Field, Role, Row};

pub fn parse(builder: &mut Builder, text: &str) {
    builder.set_blanks(Blanks::Free);
    builder.set_unknown_signs(UnknownSigns::None);
    builder.set(Property::Unordered);
    let mut reader = Reader { builder, text };
    let mut judge = flaws::Judge::default();
    for fields in syntax::entries(text) {
        if reader.builder.failed() {
            break;
        }
        reader.entry(&fields);
        if let Some(flaw) = judge.flaw(text, &fields) {
            reader.builder.unbalanced(flaw);
        }
    }
}

/// Whether an entry has an empty `msgid` and no context.
fn is_header(text: &str, fields: &[Field]) -> bool {
    let mut sources = fields.iter().filter(|field| field.role == Role::Source);
    sources.next().is_some_and(|first| {
        first.name(text) == "msgid" && first.rows.iter().all(|row| row.content.is_empty())
    })
}

struct Reader<'b, 't> {
    builder: &'b mut Builder,
    text: &'t str,
}

impl Reader<'_, '_> {
    fn entry(&mut self, fields: &[Field]) {
        let text = self.text;
        let named = |name: &str| fields.iter().find(|field| field.name(text) == name);
        let msgid = named("msgid");
        let is_header = is_header(text, fields);
        let name = match msgid {
            Some(msgid) if !msgid.rows[0].sign.is_empty() => "obsolete",
            _ if is_header => "header",
            _ => "entry",
        };
        let start = fields[0].span().start();
        let depth = self.builder.open_named(Kind::Block, name, start);
        if let Some(msgid) = msgid {
            let key = named("msgctxt").unwrap_or(msgid).span().union(msgid.span());
            self.builder.key(self.builder.current(), key);
            self.builder.set(Property::Entry);
            let strings = msgid.rows.iter().map(|row| row.content);
            if let Some(title) = strings.filter(|row| !row.is_empty()).reduce(Span::union) {
                self.builder.heading(1, start, title);
            }
        }
        for field in fields {
            self.field(field, is_header);
        }
        self.builder.close_to(depth);
        self.builder.end_headings_from(start);
    }

    fn field(&mut self, field: &Field, is_in_header: bool) {
        let span = field.span();
        let depth = self
            .builder
            .open_named(Kind::Block, field.name(self.text), span.start());
        match field.role {
            Role::Comment | Role::Extracted => field.rows.iter().for_each(|&row| self.comment(row)),
            Role::References => self.references(&field.rows),
            Role::Flags => self.flags(&field.rows),
            Role::Previous => {
                for string in field.rows.chunk_by(|_, next| next.keyword.is_empty()) {
                    self.builder.open(Kind::Block, string[0].whole.start());
                    self.string(string, false);
                    self.builder.close();
                }
            }
            Role::Source => self.string(&field.rows, false),
            Role::Translation => self.string(&field.rows, is_in_header),
            Role::Continuation | Role::Unread => {
                self.builder.leaf(Kind::Verbatim, span.start(), span.end());
            }
        }
        self.builder.fill(span.end());
        self.builder.close_to(depth);
    }

    fn comment(&mut self, row: Row) {
        let depth = self.builder.open(Kind::Block, row.whole.start());
        self.builder.open(Kind::Comment, row.whole.start());
        self.markup(row.sign);
        self.builder
            .leaf_with(Kind::Prose, row.content, Blanks::Spaces);
        self.builder.close_to(depth);
    }

    /// Makes a node of each run of references to one file.
    fn references(&mut self, rows: &[Row]) {
        self.markup(rows[0].sign);
        let (depth, mut last_file) = (self.builder.depth(), "");
        for row in rows {
            let mut sign = row.sign;
            for reference in parts(self.text, row.content, is_blank).filter(|r| !r.is_empty()) {
                let file = without_line_number(self.text, reference);
                let is_same_file = file.of(self.text) == last_file;
                if !is_same_file {
                    self.builder.close_to(depth);
                }
                self.builder.filler(std::mem::take(&mut sign));
                if !is_same_file {
                    self.builder.open_named(Kind::Block, "file", file.start());
                    self.builder.set(Property::HoldsTarget);
                }
                self.builder.leaf(Kind::Value, file.start(), file.end());
                self.builder.filler(Span::new(file.end(), reference.end()));
                last_file = file.of(self.text);
            }
        }
        self.builder.close_to(depth);
    }

    fn flags(&mut self, rows: &[Row]) {
        self.markup(Span::new(rows[0].sign.start(), rows[0].sign.start() + 1));
        for row in rows {
            self.builder.filler(row.sign);
            for part in parts(self.text, row.content, |b| b == b',') {
                let flag = part.trimmed(self.text);
                if !flag.is_empty() {
                    self.builder.open_named(Kind::Block, "flag", flag.start());
                    self.builder.leaf_with(Kind::Value, flag, Blanks::Spaces);
                    self.builder.close();
                }
                if part.end() < row.content.end() {
                    self.builder.filler(Span::new(part.end(), part.end() + 1));
                }
            }
        }
    }

    /// Adds a keyword and its string. In the header, each line of the string is a block.
    fn string(&mut self, rows: &[Row], has_lines: bool) {
        let (first, last) = (rows[0], rows[rows.len() - 1]);
        self.markup(first.sign);
        self.markup(first.keyword);
        self.markup(Span::new(first.content.start() - 1, first.content.start()));
        let depth = self.builder.depth();
        for row in rows {
            let mut rest = row.content;
            self.builder
                .filler(Span::new(self.builder.at(), rest.start()));
            while !rest.is_empty() {
                let run = next_run(self.text, rest);
                rest = Span::new(run.end(), rest.end());
                if has_lines && run.of(self.text) == "\\n" {
                    self.builder.close_to(depth);
                    self.markup(run);
                    continue;
                }
                if has_lines && self.builder.depth() == depth {
                    self.builder.open_named(Kind::Block, "line", run.start());
                }
                self.builder.leaf_with(Kind::Prose, run, Blanks::Spaces);
            }
        }
        self.builder.close_to(depth);
        self.markup(Span::new(last.content.end(), last.whole.end()));
    }

    fn markup(&mut self, span: Span) {
        self.builder.leaf(Kind::Markup, span.start(), span.end());
    }
}

/// The escape that a string starts with, or else its text up to the first one. An escape is a leaf
/// of its own, so that `\nThe` is not one word.
fn next_run(text: &str, string: Span) -> Span {
    let (text, start) = (&text[..string.end()], string.start());
    match text[start..].strip_prefix('\\') {
        Some(rest) => Span::new(
            start,
            start + 1 + rest.chars().next().map_or(0, char::len_utf8),
        ),
        None => Span::new(start, run_end(text, start, |b| b != b'\\')),
    }
}

fn without_line_number(text: &str, reference: Span) -> Span {
    match reference.of(text).rsplit_once(':') {
        Some((file, line)) if !file.is_empty() && line.bytes().all(|b| b.is_ascii_digit()) => {
            Span::new(reference.start(), reference.start() + file.len())
        }
        _ => reference,
    }
}
