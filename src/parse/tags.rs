//! The tag scanner, which recognises the angle-bracket syntax of HTML and XML one lexeme at a time.
//!
//! No entity is expanded and no DTD is read. What is not well-formed is not recognised, and so
//! stays text.

use super::scan::{find, run_end};
use crate::span::{Span, is_blank};

/// A longer tag is text. This bounds the work lost on a `<` that never closes.
pub const MAX_ATTRIBUTES: usize = 256;
/// How far a template expression inside a tag may reach.
const TEMPLATE_REACH: usize = 500;

/// A tag, a comment or another construct in angle brackets.
#[derive(Clone, Copy, Debug)]
pub struct Lexeme {
    pub kind: LexemeKind,
    pub span: Span,
    /// A tag's name, or what stands between the delimiters.
    pub inner: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LexemeKind {
    StartTag,
    /// A start tag that ends in `/>`.
    EmptyTag,
    EndTag,
    Comment,
    CData,
    /// A doctype or a processing instruction.
    Declaration,
}

#[derive(Clone, Copy, Debug)]
pub struct Attribute {
    pub span: Span,
    pub name: Span,
    /// The value without its quotes.
    pub value: Option<Span>,
}

/// The lexeme that starts with the `<` at `at`. A comment that never ends runs to the end of
/// `text`.
pub fn lexeme_at(text: &str, at: usize) -> Option<Lexeme> {
    let rest = &text[at..];
    match rest.as_bytes().get(1)? {
        b'!' if rest.starts_with("<!--") => {
            Some(delimited(LexemeKind::Comment, text, at, "<!--", "-->"))
        }
        b'!' if rest.starts_with("<![CDATA[") => {
            Some(delimited(LexemeKind::CData, text, at, "<![CDATA[", "]]>"))
        }
        b'?' => Some(delimited(LexemeKind::Declaration, text, at, "<?", "?>")),
        b'!' => declaration(text, at),
        b'/' => end_tag(text, at),
        _ => start_tag(text, at),
    }
}

/// The attributes of a start tag that [`lexeme_at`] found.
pub fn attributes(text: &str, tag: Lexeme) -> impl Iterator<Item = Attribute> {
    attributes_from(&text[..tag.span.end()], tag.inner.end())
}

fn delimited(kind: LexemeKind, text: &str, at: usize, opener: &str, closer: &str) -> Lexeme {
    let rest = Span::new(at + opener.len(), text.len());
    let (inner_end, end) = match find(text, rest, closer) {
        Some(close) => (close, close + closer.len()),
        None => (text.len(), text.len()),
    };
    Lexeme {
        kind,
        span: Span::new(at, end),
        inner: Span::new(rest.start(), inner_end),
    }
}

/// A doctype, up to its end or to the `[` that opens its internal subset.
fn declaration(text: &str, at: usize) -> Option<Lexeme> {
    let stop = run_end(text, at + 2, |b| !b"<>[".contains(&b));
    let end = stop + usize::from(*text.as_bytes().get(stop)? != b'<');
    Some(Lexeme {
        kind: LexemeKind::Declaration,
        span: Span::new(at, end),
        inner: Span::new(at + 2, stop),
    })
}

fn end_tag(text: &str, at: usize) -> Option<Lexeme> {
    let inner = name_at(text, at + 2)?;
    let close = run_end(text, inner.end(), is_blank);
    text[close..].starts_with('>').then(|| Lexeme {
        kind: LexemeKind::EndTag,
        span: Span::new(at, close + 1),
        inner,
    })
}

fn start_tag(text: &str, at: usize) -> Option<Lexeme> {
    let inner = name_at(text, at + 1)?;
    let last = attributes_from(text, inner.end())
        .last()
        .map_or(inner, |attribute| attribute.span);
    let close = run_end(text, last.end(), is_blank);
    let (kind, end) = match text.as_bytes()[close..] {
        [b'>', ..] => (LexemeKind::StartTag, close + 1),
        [b'/', b'>', ..] => (LexemeKind::EmptyTag, close + 2),
        _ => return None,
    };
    Some(Lexeme {
        kind,
        span: Span::new(at, end),
        inner,
    })
}

fn name_at(text: &str, at: usize) -> Option<Span> {
    let first = text[at..].chars().next()?;
    let end = run_end(text, at, |b| {
        b.is_ascii_alphanumeric() || b"-_:.".contains(&b) || !b.is_ascii()
    });
    let next = *text.as_bytes().get(end)?;
    let is_parted = is_blank(next) || b"/>{".contains(&next);
    ((first.is_alphabetic() || first == '_') && is_parted).then(|| Span::new(at, end))
}

/// The attributes that follow `at`, up to the first thing that is none.
pub fn attributes_from(text: &str, mut at: usize) -> impl Iterator<Item = Attribute> {
    std::iter::from_fn(move || {
        let attribute = attribute_at(text, run_end(text, at, is_blank))?;
        at = attribute.span.end();
        Some(attribute)
    })
    .take(MAX_ATTRIBUTES)
}

fn attribute_at(text: &str, start: usize) -> Option<Attribute> {
    let name_end = template_end(text, start)
        .unwrap_or_else(|| run_end(text, start, |b| !is_blank(b) && !b"<>/=".contains(&b)));
    let name = Span::new(start, name_end);
    if name.is_empty() {
        return None;
    }
    let equals = run_end(text, name_end, is_blank);
    if !text[equals..].starts_with('=') {
        return Some(Attribute {
            span: name,
            name,
            value: None,
        });
    }
    let (value, end) = value_at(text, run_end(text, equals + 1, is_blank))?;
    Some(Attribute {
        span: Span::new(start, end),
        name,
        value: Some(value),
    })
}

/// The value at `start` without its quotes, and where it ends with them.
fn value_at(text: &str, start: usize) -> Option<(Span, usize)> {
    let bytes = text.as_bytes();
    let quote = *bytes.get(start)?;
    if quote != b'"' && quote != b'\'' {
        let end = template_end(text, start)
            .unwrap_or_else(|| run_end(text, start, |b| !is_blank(b) && b != b'<' && b != b'>'));
        return Some((Span::new(start, end), end));
    }
    let mut at = start + 1;
    loop {
        at += memchr::memchr2(quote, b'{', &bytes[at..])?;
        if bytes[at] == quote {
            return Some((Span::new(start + 1, at), at + 1));
        }
        at = template_end(text, at).unwrap_or(at + 1);
    }
}

/// The end of a `{{ … }}` or `{% … %}` at `at`, which may hold quotes and angle brackets.
pub fn template_end(text: &str, at: usize) -> Option<usize> {
    let closer = match text.as_bytes().get(at..at + 2)? {
        b"{{" => "}}",
        b"{%" => "%}",
        _ => return None,
    };
    let reach = Span::new(at + 2, text.len().min(at + TEMPLATE_REACH));
    Some(find(text, reach, closer)? + closer.len())
}
