//! How running text reads: quotes for styles, links, templates and tags.

use super::Wikitext;
use super::elements::{self, Element};
use crate::parse::pieces::{self, address_end, entity, near, pieces, within};
use crate::parse::scan::run_end;
use crate::parse::wikitext::closers::nested_end;
use crate::reading::{Style, Styles};
use crate::span::Span;

/// Words such as `__TOC__`, which steer the page and print nothing.
const SWITCHES: [&str; 9] = [
    "TOC",
    "NOTOC",
    "FORCETOC",
    "NOEDITSECTION",
    "NEWSECTIONLINK",
    "NOGALLERY",
    "HIDDENCAT",
    "INDEX",
    "NOINDEX",
];

enum Construct {
    /// Two or more apostrophes.
    Quotes,
    Words(String),
    Template,
    PageLink,
    WebLink,
    Address,
    Element(Element),
    Switch,
}

impl Wikitext<'_, '_> {
    pub(super) fn inline(&mut self, span: Span) {
        if self.depth > pieces::DEEPEST {
            return self.scribe.source(span);
        }
        self.depth += 1;
        let (text, outer) = (self.text, self.scribe.styles);
        for piece in pieces(text, span, |rest| recognise(text, rest)) {
            let span = piece.span;
            match piece.construct {
                None => self.scribe.source(span),
                Some(Construct::Quotes) => self.quotes(span),
                Some(Construct::Words(words)) => self.scribe.words(span, words),
                Some(Construct::Template) => self.template(span),
                Some(Construct::PageLink) => self.page_link(span),
                Some(Construct::WebLink) => self.web_link(span),
                Some(Construct::Address) => pieces::address(self, span),
                Some(Construct::Element(element)) => self.element(span, element),
                Some(Construct::Switch) => pieces::aside(self, "Page setting", within(span, 2, 2)),
            }
        }
        self.scribe.styles = outer;
        self.depth -= 1;
    }

    /// Adds text in which only character references are markup.
    pub(super) fn unformatted(&mut self, span: Span) {
        let text = self.text;
        let reference = |rest: Span| entity(text, rest).filter(|_| rest.of(text).starts_with('&'));
        for piece in pieces(text, span, reference) {
            match piece.construct {
                None => self.scribe.source(piece.span),
                Some(words) => self.scribe.words(piece.span, words),
            }
        }
    }

    /// Two apostrophes turn italics on or off, three bold, and five both. Any more are text.
    fn quotes(&mut self, span: Span) {
        let (length, styles): (usize, &[Style]) = match span.len() {
            2 => (2, &[Style::Italic]),
            3 | 4 => (3, &[Style::Bold]),
            _ => (5, &[Style::Bold, Style::Italic]),
        };
        self.scribe.source(within(span, 0, length));
        for &style in styles {
            let now = self.scribe.styles;
            self.scribe.styles = if now.with(style) == now {
                now.without(Styles::default().with(style))
            } else {
                now.with(style)
            };
        }
    }
}

fn recognise(text: &str, rest: Span) -> Option<(Construct, usize)> {
    let source = rest.of(text);
    Some(match source.as_bytes() {
        [b'\'', b'\'', ..] => (
            Construct::Quotes,
            rest.start() + run_end(source, 0, |b| b == b'\''),
        ),
        [b'&', ..] => {
            let (words, end) = entity(text, rest)?;
            (Construct::Words(words), end)
        }
        [b'{', b'{', ..] => {
            let end = nested_end(text, rest, "{{{", "}}}").or(nested_end(text, rest, "{{", "}}"));
            (Construct::Template, end?)
        }
        [b'[', b'[', ..] if address_end(text, within(rest, 2, 0)).is_none() => {
            (Construct::PageLink, nested_end(text, rest, "[[", "]]")?)
        }
        [b'[', b'[', ..] => (Construct::WebLink, nested_end(text, rest, "[[", "]]")?),
        [b'[', ..]
            if source.starts_with("[//") || address_end(text, within(rest, 1, 0)).is_some() =>
        {
            (Construct::WebLink, nested_end(text, rest, "[", "]")?)
        }
        [b'<', ..] => {
            let (element, end) = elements::recognise(text, rest)?;
            (Construct::Element(element), end)
        }
        [b'_', b'_', ..] => {
            let (name, _) = near(text, rest)[2..].split_once("__")?;
            SWITCHES.iter().find(|&&switch| switch == name)?;
            (Construct::Switch, rest.start() + name.len() + 4)
        }
        _ => (Construct::Address, address_end(text, rest)?),
    })
}
