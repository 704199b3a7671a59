//! What is taken as written within a line: code, math, a link's target and a heading's attributes.

use super::{Reader, labels};
use crate::parse::scan::{self, lines, run_end};
use crate::span::{Span, is_blank};
use crate::tree::{Blanks, Escapes, Family, Kind};

impl Reader<'_, '_> {
    /// Adds what follows a link's text: `](target "title")`, `][label]`, `]` or `>`.
    pub(super) fn link_target(&mut self, rest: Span) {
        if let Some(close) = rest.of(self.text).find(']').map(|at| rest.start() + at) {
            self.syntax_until(close);
            self.builder.leaf(Kind::Markup, close, close + 1);
            if rest.end() >= close + 3
                && self.text[close + 1..].starts_with(['(', '['])
                && self.text[..rest.end()].ends_with([')', ']'])
            {
                self.builder.leaf(Kind::Markup, close + 1, close + 2);
                let inner = Span::new(close + 2, rest.end() - 1);
                if self.text[close + 1..].starts_with('[') {
                    // A label is matched as it is written.
                    self.builder.set_escapes(Escapes::None);
                    self.value(inner, Blanks::Spaces);
                } else {
                    self.destination(inner);
                }
            }
        }
        self.syntax_until(rest.end());
    }

    /// Adds an address, and the title in quotes that may follow it.
    fn destination(&mut self, span: Span) {
        labels::note_destination(self.builder, self.text, span);
        if !span.of(self.text).ends_with(['"', '\'']) {
            return self.value(span, Blanks::Spaces);
        }
        let end = run_end(&self.text[..span.end()], span.start(), |b| !is_blank(b));
        self.value(Span::new(span.start(), end), Blanks::Spaces);
        let title = Span::new(end, span.end()).trimmed(self.text);
        self.syntax_until(title.start());
        self.value(title, Blanks::Lines);
    }

    /// Adds inline code or math, which a run of at most `longest` signs opens and closes.
    pub(super) fn delimited(&mut self, kind: Kind, span: Span, longest: usize) {
        let start = self.take_role(span.start());
        self.syntax_until(start);
        let sign = self.text.as_bytes()[span.start()];
        let length = (run_end(self.text, span.start(), |b| b == sign) - span.start())
            .min(longest)
            .min(span.len() / 2);
        let depth = self.builder.open(kind, start);
        self.builder
            .leaf(Kind::Markup, start, span.start() + length);
        let backwards = span.of(self.text).bytes().rev();
        let closer = span.end() - backwards.take(length).take_while(|&b| b == sign).count();
        // Only some dialects have math, and to the others it is prose between two dollars.
        let blanks = match kind {
            Kind::Formula => scan::formula_blanks(span.of(self.text)),
            _ => Blanks::Spaces,
        };
        self.value(Span::new(span.start() + length, closer), blanks);
        self.builder
            .close_pair(depth, Span::new(closer, span.end()));
    }

    /// Takes MyST's `{role}` off the prose that ends at `end`, and returns where it starts.
    fn take_role(&mut self, end: usize) -> usize {
        let Some(prose) = self.prose.filter(|prose| prose.end() == end) else {
            return end;
        };
        let is_in_name = |c: char| c.is_ascii_alphanumeric() || "-:".contains(c);
        let before = prose.of(self.text).strip_suffix('}');
        let before = before.and_then(|text| text.trim_end_matches(is_in_name).strip_suffix('{'));
        let start = before.map_or(end, |before| prose.start() + before.len());
        self.prose = Some(Span::new(prose.start(), start));
        start
    }

    /// Adds the `{#id .class}` that ends a heading, and gives the id to the heading as its key.
    pub(super) fn heading_attributes(&mut self, span: Span) {
        self.syntax_until(span.start());
        let text = &self.text[..span.end()];
        if let Some(sign) = span.of(text).find('#') {
            let start = span.start() + sign + 1;
            let id = Span::new(start, run_end(text, start, |b| !is_blank(b) && b != b'}'));
            self.builder.key(self.builder.current(), id);
            self.builder.define(Family::Id, id);
        }
        let inner = Span::new(span.start() + 1, span.end() - 1);
        self.builder.open(Kind::Tag, span.start());
        self.builder.set_blanks(Blanks::Spaces);
        self.builder.enclose(span, Kind::Value, inner);
    }

    /// Adds a value, less the `>` that continue a quote on its later lines.
    fn value(&mut self, span: Span, blanks: Blanks) {
        let text = &self.text[..span.end()];
        let blanks = blanks.max(self.builder.blanks());
        if self.quotes > 0 {
            for line in lines(text, span.start()).skip(1) {
                let prefix =
                    &text[line.start..run_end(text, line.start, |b| b == b'>' || b == b' ')];
                let last_sign = prefix.match_indices('>').take(self.quotes).last();
                let length = last_sign.map_or(0, |(at, _)| at + 1);
                let before = Span::new(span.start(), line.start);
                self.builder.leaf_with(Kind::Value, before, blanks);
                self.builder.line_prefix(line.start, line.start + length);
            }
        }
        self.builder.leaf_with(Kind::Value, span, blanks);
    }
}

/// The attributes at the end of a heading's first line. `{id}` is a part of its title.
pub fn attributes_of_heading(text: &str, heading: Span) -> Option<Span> {
    let line = scan::line_at(&text[..heading.end()], heading.start());
    let title = line.text.trim_end_matches(['#', ' ']);
    let (before, inner) = title.strip_suffix('}')?.rsplit_once('{')?;
    let is_list = inner.trim_ascii_start().starts_with(['#', '.', ':']) || inner == "-";
    let start = line.content.start();
    (is_list && before.ends_with(' ')).then(|| Span::new(start + before.len(), start + title.len()))
}
