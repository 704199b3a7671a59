//! Finds where brackets and tags close. Every search is bounded, so stray openers stay linear.

use crate::parse::inline::REACH;
use crate::parse::tags::{self, Lexeme, LexemeKind};
use crate::span::Span;
use crate::tree::Kind;

/// How far the end of a template or a reference is sought.
const NESTED_REACH: usize = 4 * REACH;
/// How far the end of raw text is sought.
const RAW_REACH: usize = 64 << 10;
/// An end tag is sought among this many tags of its name.
const SAME_TAGS: usize = 8;
/// Brackets that nest this deep are text.
const DEEPEST: usize = 40;

/// The node and the leaf for the tags that may span lines.
pub fn tag_content(name: &str) -> Option<(Kind, Kind)> {
    Some(match name.to_ascii_lowercase().as_str() {
        "pre" | "source" | "syntaxhighlight" | "poem" | "gallery" | "timeline" | "score"
        | "graph" | "imagemap" | "inputbox" | "templatedata" | "mapframe" => {
            (Kind::Code, Kind::Verbatim)
        }
        "nowiki" | "code" | "tt" => (Kind::Literal, Kind::Value),
        "math" | "chem" => (Kind::Formula, Kind::Value),
        "ref" => (Kind::Inline, Kind::Prose),
        _ => return None,
    })
}

/// The end tag within `rest` that closes `start`.
pub fn end_tag(text: &str, start: Lexeme, rest: Span) -> Option<Span> {
    if !needs_end_tag(text, start) {
        return None;
    }
    let name = start.inner.of(text);
    let length = match tag_content(name) {
        Some((Kind::Code, _)) => RAW_REACH,
        Some(_) => NESTED_REACH,
        None => REACH,
    };
    let reach = Span::new(start.span.end(), rest.end().min(start.span.end() + length));
    memchr::memchr_iter(b'<', &text.as_bytes()[reach.range()])
        .map(|at| reach.start() + at)
        .filter(|&at| opens_with_name(&text[at + 1..], name))
        .take(SAME_TAGS)
        .filter_map(|at| tags::lexeme_at(&text[..rest.end()], at))
        .find(|tag| tag.kind == LexemeKind::EndTag && tag.inner.len() == name.len())
        .map(|tag| tag.span)
}

/// Unlike HTML, MediaWiki takes `<ref name=x/>` for an empty tag.
pub fn needs_end_tag(text: &str, tag: Lexeme) -> bool {
    tag.kind == LexemeKind::StartTag && !tag.span.of(text).ends_with("/>")
}

/// Whether the text after a `<` starts with `name` or `/name`, in any case.
fn opens_with_name(text: &str, name: &str) -> bool {
    let found = text.strip_prefix('/').unwrap_or(text).get(..name.len());
    found.is_some_and(|found| found.eq_ignore_ascii_case(name))
}

/// The end of the bracket that `rest` starts with, minding those nested in it.
pub fn nested_end(text: &str, rest: Span, open: &str, close: &str) -> Option<usize> {
    let bytes = &text.as_bytes()[..rest.end().min(rest.start() + NESTED_REACH)];
    let (open, close) = (open.as_bytes(), close.as_bytes());
    if !bytes[rest.start()..].starts_with(open) {
        return None;
    }
    let (mut at, mut depth) = (rest.start() + open.len(), 1);
    while (1..DEEPEST).contains(&depth) {
        if bytes[at..].starts_with(open) {
            (at, depth) = (at + open.len(), depth + 1);
        } else if bytes[at..].starts_with(close) {
            (at, depth) = (at + close.len(), depth - 1);
        } else {
            at += 1 + memchr::memchr2(open[0], close[0], bytes.get(at + 1..)?)?;
        }
    }
    (depth == 0).then_some(at)
}

/// Cuts `span` at the separators that stand outside links and templates.
pub fn split_outside_brackets(text: &str, span: Span, separators: &[&str]) -> Vec<Span> {
    let bytes = &text.as_bytes()[..span.end()];
    let mut parts = Vec::new();
    let (mut start, mut depth) = (span.start(), 0_usize);
    for at in span.range() {
        match bytes[at] {
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth == 0
            && at >= start
            && let Some(separator) = separators
                .iter()
                .find(|sign| bytes[at..].starts_with(sign.as_bytes()))
        {
            parts.push(Span::new(start, at));
            start = at + separator.len();
        }
    }
    parts.push(Span::new(start, span.end()));
    parts
}
