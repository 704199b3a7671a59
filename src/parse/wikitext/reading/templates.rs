//! How templates read: as a chip, with the text of their parameters after it.

use super::Wikitext;
use crate::parse::pieces::{self, within};
use crate::parse::scan::run_end;
use crate::parse::wikitext::closers::split_outside_brackets;
use crate::reading::{CellShape, Role, Style, Walk};
use crate::span::Span;

struct Parameter {
    name: Option<Span>,
    value: Span,
}

impl Wikitext<'_, '_> {
    pub(super) fn template(&mut self, span: Span) {
        let text = self.text;
        // Three braces use a parameter of the page itself.
        let source = span.of(text);
        let braces = 2 + usize::from(source.starts_with("{{{") && source.ends_with("}}}"));
        let parts = split_outside_brackets(text, within(span, braces, braces), &["|"]);
        let name = parts[0]
            .of(text)
            .trim_matches(|c: char| c.is_whitespace() || "{}#".contains(c));
        let mut parameters: Vec<Parameter> = parts[1..]
            .iter()
            .map(|&part| parameter(text, part))
            .collect();
        parameters.retain(|parameter| !parameter.value.is_empty());
        let opener = Span::new(span.start(), parts[0].end());
        match (name.to_lowercase().as_str(), &parameters[..]) {
            ("!", _) => self.scribe.words(span, "|"),
            ("=", _) => self.scribe.words(span, "="),
            ("ndash", _) => self.scribe.words(span, "–"),
            ("mdash", _) => self.scribe.words(span, "—"),
            ("nowrap" | "nobr" | "small" | "big", [only]) | ("lang", [_, only]) => {
                self.inline(only.value)
            }
            ("code" | "mono" | "tt", [only]) => {
                self.styled(Style::Code, |walk| walk.inline(only.value))
            }
            ("efn" | "refn", [only]) => self.footnote(span, None, only.value),
            (name, _) if name.starts_with("defaultsort:") || name.starts_with("displaytitle:") => {
                pieces::aside(self, "Page setting", within(span, 2, 2))
            }
            _ if self.is_box(span, &parameters) => self.block_over(Role::Table, span, |walk| {
                walk.block_over(Role::Caption, span, |walk| walk.chip(opener, name));
                parameters
                    .iter()
                    .for_each(|parameter| walk.parameter_row(parameter));
            }),
            _ => {
                self.chip(opener, name);
                self.parameters_in_line(opener.end(), &parameters);
            }
        }
    }

    /// A parser function such as `#if:` has its first argument in the place of a name.
    fn chip(&mut self, opener: Span, name: &str) {
        let name = name.split(['{', '<', '\n']).next().unwrap_or(name);
        self.placeholder(opener, name.trim_end_matches([':', ' ']).replace('_', " "));
    }

    /// Whether a template is set out as an infobox is, with a line for each named parameter.
    fn is_box(&self, span: Span, parameters: &[Parameter]) -> bool {
        let starts_line = span.start() == 0 || self.text[..span.start()].ends_with('\n');
        starts_line
            && self.depth == 1
            && span.of(self.text).contains('\n')
            && parameters.iter().any(|parameter| parameter.name.is_some())
    }

    fn parameter_row(&mut self, parameter: &Parameter) {
        let name = parameter.name.unwrap_or(Span::at(parameter.value.start()));
        let header = CellShape {
            is_header: true,
            ..CellShape::PLAIN
        };
        self.block_over(Role::Row, name.union(parameter.value), |walk| {
            walk.block_over(Role::Cell(header), name, |walk| {
                walk.scribe
                    .words(name, name.of(walk.text).replace('_', " "))
            });
            walk.block_over(Role::Cell(CellShape::PLAIN), parameter.value, |walk| {
                walk.passage(parameter.value)
            });
        });
    }

    /// Adds the values alone, each after a sign that stands for its bar and its name.
    fn parameters_in_line(&mut self, mut end: usize, parameters: &[Parameter]) {
        for (index, parameter) in parameters.iter().enumerate() {
            let sign = if index == 0 { " " } else { " · " };
            self.scribe
                .words(Span::new(end, parameter.value.start()), sign);
            self.passage(parameter.value);
            end = parameter.value.end();
        }
    }
}

fn parameter(text: &str, part: Span) -> Parameter {
    let equals = run_end(&text[..part.end()], part.start(), |b| !b"=[{<".contains(&b));
    if text[equals..part.end()].starts_with('=') {
        Parameter {
            name: Some(Span::new(part.start(), equals).trimmed(text)),
            value: Span::new(equals + 1, part.end()).trimmed(text),
        }
    } else {
        Parameter {
            name: None,
            value: part.trimmed(text),
        }
    }
}
