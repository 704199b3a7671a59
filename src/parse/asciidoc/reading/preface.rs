//! What a title and the lines in brackets say about the block after them.

use foldhash::HashMap;

use crate::parse::asciidoc::attribute_list::value_end;
use crate::parse::asciidoc::signs;
use crate::parse::html::reading::capitalised;
use crate::parse::pieces::{chip_name, within};
use crate::parse::scan::{line_at, lines, run_end};
use crate::reading::Role;
use crate::span::{Span, is_blank};
use crate::tree::Tree;

#[derive(Default)]
pub struct Preface<'t> {
    pub title: Option<Span>,
    pub style: &'t str,
    options: Vec<&'t str>,
    /// Those of the last list that has any, without their quotes.
    pub positional: Vec<Span>,
    named: Vec<(&'t str, Span)>,
}

impl<'t> Preface<'t> {
    /// What the list in a macro's brackets says.
    pub fn of(text: &'t str, list: Span) -> Preface<'t> {
        let mut preface = Preface::default();
        preface.add_values(text, list);
        preface
    }

    /// Takes in a list such as `source#intro%nowrap,python`. An anchor says nothing.
    pub fn add(&mut self, text: &'t str, list: Span) {
        if list.of(text).starts_with('[') {
            return;
        }
        let earlier = std::mem::take(&mut self.positional);
        self.add_values(text, list);
        let first = self.positional.first().map_or("", |first| first.of(text));
        let options = first.split('%').skip(1);
        self.options
            .extend(options.filter_map(|option| option.split(['#', '.']).next()));
        match first.split(['#', '.', '%']).next() {
            None | Some("") => self.positional = earlier,
            Some(style) => self.style = style,
        }
    }

    fn add_values(&mut self, text: &'t str, list: Span) {
        let text = &text[..list.end()];
        let mut at = list.start();
        while at < list.end() {
            let start = run_end(text, at, is_blank);
            let name_end = run_end(text, start, |b| {
                b.is_ascii_alphanumeric() || b"-_".contains(&b)
            });
            let equals = run_end(text, name_end, is_blank);
            let is_named = name_end > start && text[equals..].starts_with('=');
            let from = if is_named {
                run_end(text, equals + 1, is_blank)
            } else {
                start
            };
            let end = value_end(text, from);
            let value = unquoted(text, Span::new(from, end).trimmed(text));
            match &text[start..name_end] {
                _ if !is_named => self.positional.push(value),
                "options" | "opts" => self
                    .options
                    .extend(value.of(text).split(',').map(str::trim)),
                name => self.named.push((name, value)),
            }
            at = end + 1;
        }
    }

    pub fn named(&self, name: &str) -> Option<Span> {
        Some(self.named.iter().rfind(|named| named.0 == name)?.1)
    }

    pub fn has_option(&self, option: &str) -> bool {
        self.options.contains(&option)
    }

    /// The block that the style asks for.
    pub fn role(&self) -> Option<Role> {
        Some(match self.style {
            "NOTE" | "TIP" | "IMPORTANT" | "WARNING" | "CAUTION" | "example" | "abstract" => {
                Role::Callout(capitalised(self.style))
            }
            "sidebar" => Role::Callout(String::new()),
            "quote" | "verse" => Role::Quote,
            _ => return None,
        })
    }

    /// The author of a quotation and the work, as far as they are given.
    pub fn attribution(&self) -> Vec<Span> {
        if self.role() != Some(Role::Quote) {
            return Vec::new();
        }
        let named = ["attribution", "citetitle"]
            .into_iter()
            .filter_map(|name| self.named(name));
        let mut parts: Vec<Span> = self
            .positional
            .iter()
            .skip(1)
            .copied()
            .chain(named)
            .collect();
        parts.retain(|part| !part.is_empty());
        parts.sort_by_key(|part| part.start());
        parts
    }
}

/// The title on the line below each anchor that has one there, by the anchor's id.
pub fn titles(tree: &Tree) -> HashMap<&str, String> {
    let text = tree.text();
    let titled = tree.keys.iter().filter_map(|key| {
        let anchor = line_at(text, key.name.end());
        let line = lines(text, anchor.next).find(|line| !line.is_blank())?;
        let title = match signs::prefixed_level(line) {
            Some(_) => line.text.trim_matches(['=', '#']),
            None => line
                .text
                .strip_prefix('.')
                .filter(|title| !title.starts_with([' ', '.']))?,
        };
        Some((key.name.of(text), chip_name(title)?))
    });
    titled.collect()
}

pub fn unquoted(text: &str, value: Span) -> Span {
    match value.of(text).as_bytes() {
        [b'"', .., b'"'] | [b'\'', .., b'\''] => within(value, 1, 1),
        _ => value,
    }
}
