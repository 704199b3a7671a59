//! Recognises the angle-bracket syntax of HTML and XML, one piece at a time.
//!
//! No entity is expanded and no DTD is read. What is not well-formed is not recognised, and so stays text.

use std::borrow::Cow;

use super::scan::{find, run_end};
use crate::span::{Span, is_blank};
use crate::tree::{Builder, Escapes, Kind, NodeId, Property};

/// A longer tag is text. This bounds the work lost on a `<` that never closes.
const MAX_ATTRIBUTES: usize = 256;
/// How far a template expression inside a tag may reach.
const TEMPLATE_REACH: usize = 500;

/// The attributes that say where a link leads.
const TARGET_ATTRIBUTES: [&str; 6] = ["href", "src", "url", "target", "linkend", "xlink:href"];

#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub shape: Shape,
    pub span: Span,
    /// A tag's name, or what stands between the delimiters.
    pub inner: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Start,
    /// A start tag that ends in `/>`.
    Empty,
    End,
    Comment,
    CData,
    /// A doctype or a processing instruction.
    Declaration,
}

#[derive(Clone, Copy, Debug)]
pub struct Attribute {
    pub span: Span,
    pub name: Span,
    /// Without its quotes.
    pub value: Option<Span>,
}

/// Whether `<A>` and `<a>` are two names, as in XML, or one, as in HTML.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Case {
    Kept,
    Ignored,
}

impl Case {
    /// The spelling under which a name is stored and compared.
    pub fn fold(self, name: &str) -> Cow<'_, str> {
        if self == Case::Ignored && name.bytes().any(|b| b.is_ascii_uppercase()) {
            Cow::Owned(name.to_ascii_lowercase())
        } else {
            Cow::Borrowed(name)
        }
    }
}

/// The piece that starts with the `<` at `at`. A comment that never ends runs to the end of `text`.
pub fn piece_at(text: &str, at: usize) -> Option<Piece> {
    let rest: &str = &text[at..];
    let until = |shape: Shape, opener: usize, closer: &str| {
        let close: Option<usize> = find(text, Span::new(at + opener, text.len()), closer);
        let span: Span = Span::new(at, close.map_or(text.len(), |close| close + closer.len()));
        Some(Piece {
            shape,
            span,
            inner: Span::new(at + opener, close.unwrap_or(text.len())),
        })
    };
    match rest.as_bytes().get(1)? {
        b'!' if rest.starts_with("<!--") => until(Shape::Comment, 4, "-->"),
        b'!' if rest.starts_with("<![CDATA[") => until(Shape::CData, 9, "]]>"),
        b'?' => until(Shape::Declaration, 2, "?>"),
        b'!' => {
            let stop: usize = run_end(text, at + 2, |b| !b"<>[".contains(&b));
            let end: usize = stop + usize::from(*text.as_bytes().get(stop)? != b'<');
            Some(Piece {
                shape: Shape::Declaration,
                span: Span::new(at, end),
                inner: Span::new(at + 2, stop),
            })
        }
        b'/' => {
            let inner: Span = name_at(text, at + 2)?;
            let close: usize = run_end(text, inner.end(), is_blank);
            text[close..].starts_with('>').then(|| Piece {
                shape: Shape::End,
                span: Span::new(at, close + 1),
                inner,
            })
        }
        _ => {
            let inner: Span = name_at(text, at + 1)?;
            let last: usize = attributes(text, inner.end())
                .last()
                .map_or(inner.end(), |a| a.span.end());
            let close: usize = run_end(text, last, is_blank);
            let (shape, closer) = [(Shape::Start, ">"), (Shape::Empty, "/>")]
                .into_iter()
                .find(|(_, c)| text[close..].starts_with(c))?;
            Some(Piece {
                shape,
                span: Span::new(at, close + closer.len()),
                inner,
            })
        }
    }
}

/// Adds a start tag with its attributes, and records the key that it gives `owner`.
pub fn start_tag(
    builder: &mut Builder,
    text: &str,
    tag: Piece,
    owner: NodeId,
    case: Case,
    escapes: Escapes,
) {
    let depth: usize =
        builder.open_named(Kind::Tag, &case.fold(tag.inner.of(text)), tag.span.start());
    builder.set(Property::Unordered);
    builder.set_escapes(escapes);
    if case.fold(tag.inner.of(text)) == "br" {
        builder.set(Property::LineBreak);
    }
    builder.leaf(Kind::Markup, tag.span.start(), tag.inner.end());
    for attribute in attributes(&text[..tag.span.end()], tag.inner.end()) {
        let name: &str = attribute.name.of(text);
        let inside: usize =
            builder.open_named(Kind::Attribute, &case.fold(name), attribute.span.start());
        if TARGET_ATTRIBUTES.contains(&&*case.fold(name)) {
            builder.set(Property::HoldsTarget);
        }
        builder.leaf(
            if name.starts_with('{') {
                Kind::Value
            } else {
                Kind::Markup
            },
            attribute.name.start(),
            attribute.name.end(),
        );
        if let Some(value) = attribute.value {
            builder.fill(value.start());
            builder.leaf(Kind::Value, value.start(), value.end());
            if ["id", "xml:id", "anchor"]
                .iter()
                .any(|key| key.eq_ignore_ascii_case(name))
                && !value.is_blank(text)
            {
                builder.key(owner, value);
            }
        }
        builder.fill(attribute.span.end());
        builder.close_to(inside);
    }
    builder.fill(tag.span.end());
    builder.close_to(depth);
}

/// The value of a tag's attribute.
pub fn attribute_value(text: &str, tag: Piece, name: &str) -> Option<Span> {
    attributes(&text[..tag.span.end()], tag.inner.end())
        .find(|a| a.name.of(text) == name)?
        .value
}

fn name_at(text: &str, at: usize) -> Option<Span> {
    let first: char = text[at..].chars().next()?;
    let end: usize = run_end(text, at, |b| {
        b.is_ascii_alphanumeric() || b"-_:.".contains(&b) || !b.is_ascii()
    });
    let parted: bool = text
        .as_bytes()
        .get(end)
        .is_some_and(|&b| is_blank(b) || b"/>{".contains(&b));
    ((first.is_alphabetic() || first == '_') && parted).then(|| Span::new(at, end))
}

fn attributes(text: &str, mut at: usize) -> impl Iterator<Item = Attribute> {
    std::iter::from_fn(move || {
        let start: usize = run_end(text, at, is_blank);
        let name_end: usize = template_end(text, start)
            .unwrap_or_else(|| run_end(text, start, |b| !is_blank(b) && !b"<>/=".contains(&b)));
        let name: Span = Some(Span::new(start, name_end)).filter(|name| !name.is_empty())?;
        let equals: usize = run_end(text, name_end, is_blank);
        let (value, end) = match text.as_bytes().get(equals) {
            Some(b'=') => value_at(text, run_end(text, equals + 1, is_blank))
                .map(|(value, end)| (Some(value), end))?,
            _ => (None, name_end),
        };
        at = end;
        Some(Attribute {
            span: Span::new(start, end),
            name,
            value,
        })
    })
    .take(MAX_ATTRIBUTES)
}

fn value_at(text: &str, start: usize) -> Option<(Span, usize)> {
    let bytes: &[u8] = text.as_bytes();
    let quote: u8 = *bytes.get(start)?;
    if quote != b'"' && quote != b'\'' {
        let end: usize = template_end(text, start)
            .unwrap_or_else(|| run_end(text, start, |b| !is_blank(b) && b != b'<' && b != b'>'));
        return Some((Span::new(start, end), end));
    }
    let mut at: usize = start + 1;
    loop {
        at += memchr::memchr2(quote, b'{', &bytes[at..])?;
        if bytes[at] == quote {
            return Some((Span::new(start + 1, at), at + 1));
        }
        at = template_end(text, at).unwrap_or(at + 1);
    }
}

/// The end of a `{{ … }}` or `{% … %}` at `at`, which may hold quotes and angle brackets.
fn template_end(text: &str, at: usize) -> Option<usize> {
    let closer: &str = match text.as_bytes().get(at..at + 2)? {
        b"{{" => "}}",
        b"{%" => "%}",
        _ => return None,
    };
    find(
        text,
        Span::new(at + 2, text.len().min(at + TEMPLATE_REACH)),
        closer,
    )
    .map(|close| close + 2)
}
