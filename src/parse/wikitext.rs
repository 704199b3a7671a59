//! MediaWiki's wikitext: headings, lists, tables, links, templates, references and the tags that hold raw text.

use super::inline::{REACH, Syntax, pair, prose_until};
use super::scan::{self, Line, find, line_at, run_end};
use super::tags::{self, Lexeme, LexemeKind};
use super::{html, start_tag};
use crate::span::{Span, is_blank};
use crate::tree::{Builder, Escapes, Kind, Property};

static INLINE: Syntax = Syntax {
    triggers: b"'[{<",
    delimiters: &[
        pair("'''''", "'''''", Kind::Strong, Kind::Prose, false),
        pair("'''", "'''", Kind::Strong, Kind::Prose, false),
        pair("''", "''", Kind::Emphasis, Kind::Prose, false),
    ],
    special,
};

/// How far the end of a template or a reference is sought.
const NESTED_REACH: usize = 4 * REACH;
/// How far the end of raw text is sought.
const RAW_REACH: usize = 64 << 10;
/// An end tag is sought among this many tags of its name.
const SAME_TAGS: usize = 8;

pub fn parse(builder: &mut Builder, text: &str) {
    builder.set_escapes(Escapes::Html);
    // The opener of each open table, and the depth that it was opened at.
    let mut tables: Vec<(Span, usize)> = Vec::new();
    let mut at: usize = 0;
    while at < text.len() && !builder.failed() {
        let line: Line<'_> = logical_line(text, at);
        at = line.next;
        let (start, kind) = (line.content.start(), block_kind(line, !tables.is_empty()));
        // Lines of one kind in a row make one paragraph, list or block of code.
        let open: Kind = builder.current_kind();
        if matches!(open, Kind::Paragraph | Kind::List | Kind::Code) && kind != Some(open) {
            builder.close_to(builder.depth() - 1);
        }
        match kind {
            None => {}
            Some(Kind::Heading) => heading(builder, text, line),
            Some(Kind::Table) => table_line(builder, text, line, &mut tables),
            Some(Kind::Block) => scan::value_block(builder, line.content),
            Some(kind) => {
                if kind != open {
                    builder.open(kind, start);
                    if kind == Kind::List && line.text.starts_with('#') {
                        builder.set(Property::Numbered);
                    }
                }
                let marker: usize = run_end(text, start, |b| b"*#:;".contains(&b));
                match kind {
                    Kind::List => INLINE.element(
                        builder,
                        text,
                        Kind::Item,
                        line.content,
                        Span::new(marker, line.content.end()),
                    ),
                    Kind::Code => builder.leaf(Kind::Verbatim, builder.at(), line.content.end()),
                    _ => INLINE.read(builder, text, line.content),
                }
            }
        }
    }
    for (opener, _) in tables {
        builder.unbalanced(opener);
    }
}

fn block_kind(line: Line<'_>, in_table: bool) -> Option<Kind> {
    Some(match line.text.as_bytes().first()? {
        b'{' if line.text.starts_with("{|") => Kind::Table,
        b'|' | b'!' if in_table => Kind::Table,
        first if line.is_indented() && *first != b'<' => Kind::Code,
        b'=' if line.text.len() > 2 && line.text.ends_with('=') => Kind::Heading,
        b'*' | b'#' | b':' | b';' => Kind::List,
        b'-' if line.text.starts_with("----") => Kind::Block,
        _ => Kind::Paragraph,
    })
}

/// A line, with all the lines of any template, comment or tag that starts on it.
fn logical_line(text: &str, start: usize) -> Line<'_> {
    let mut at: usize = start;
    while let Some(found) =
        memchr::memchr3(b'\n', b'{', b'<', &text.as_bytes()[at..]).map(|found| at + found)
    {
        let rest: Span = Span::new(found, text.len());
        at = match text.as_bytes()[found] {
            b'\n' => {
                at = found;
                break;
            }
            b'{' => nested_end(text, rest, "{{", "}}"),
            _ if text[found..].starts_with("<!--") => {
                tags::lexeme_at(text, found).map(|comment| comment.span.end())
            }
            _ if !text[found + 1..].starts_with(|c: char| c.is_ascii_alphabetic()) => None,
            _ => tags::lexeme_at(text, found)
                .filter(|tag| tag_content(tag.inner.of(text)).is_some())
                .and_then(|tag| end_tag(text, tag, rest))
                .map(Span::end),
        }
        .unwrap_or(found + 1);
    }
    let next: usize = line_at(text, at).next;
    let content: Span = Span::new(start, next).trimmed(text);
    Line {
        start,
        content,
        text: content.of(text),
        next,
    }
}

fn heading(builder: &mut Builder, text: &str, line: Line<'_>) {
    let (left, right) = (
        line.text.bytes().take_while(|&b| b == b'=').count(),
        line.text.bytes().rev().take_while(|&b| b == b'=').count(),
    );
    let level: usize = left.min(right).min(6).min((line.text.len() - 1) / 2);
    let title: Span = Span::new(line.content.start() + level, line.content.end() - level);
    builder.open_section(level as u8, line.content.start());
    builder.open_heading(level as u8, line.content.start());
    INLINE.enclose(builder, text, line.content, title);
    builder.heading(level as u8, line.content.start(), title);
}

fn table_line(builder: &mut Builder, text: &str, line: Line<'_>, tables: &mut Vec<(Span, usize)>) {
    let (start, end) = (line.content.start(), line.content.end());
    let sign: Span = Span::new(start, start + 2);
    if line.text.starts_with("{|") {
        tables.push((sign, builder.open(Kind::Table, start)));
    }
    let depth: usize = tables.last().map_or(0, |&(_, depth)| depth);
    match line.text.get(..2) {
        Some("|}") => {
            tables.pop();
            builder.close_pair(depth, sign);
            INLINE.read(builder, text, Span::new(sign.end(), end));
        }
        Some("|+") => INLINE.element(
            builder,
            text,
            Kind::Block,
            line.content,
            Span::new(sign.end(), end),
        ),
        Some(opener @ ("{|" | "|-")) => {
            if opener == "|-" {
                builder.close_to(depth + 1);
                builder.open(Kind::Row, start);
            }
            builder.leaf(Kind::Markup, start, sign.end());
            builder.leaf(Kind::Value, sign.end(), end);
        }
        _ => {
            if builder.depth() == depth + 1 {
                builder.open(Kind::Row, start);
            }
            let mut marker: Span = Span::new(start, start + 1);
            for cell in split_outside_brackets(
                text,
                Span::new(start + 1, end),
                &["||", "!!"][..1 + usize::from(line.text.starts_with('!'))],
            ) {
                builder.close_to(depth + 2);
                builder.open(Kind::Cell, marker.start());
                builder.leaf(Kind::Markup, marker.start(), marker.end());
                INLINE.read(builder, text, cell.trimmed(text));
                marker = Span::new(cell.end(), cell.end() + 2);
            }
        }
    }
}

fn special(builder: &mut Builder, text: &str, rest: Span) -> bool {
    let start: usize = rest.start();
    if let Some(end) = nested_end(text, rest, "{{", "}}") {
        prose_until(builder, start);
        template(builder, text, Span::new(start, end));
    } else if let Some(end) = nested_end(text, rest, "[[", "]]") {
        let inner: Span = Span::new(start + 2, end - 2);
        link(
            builder,
            text,
            Span::new(start, end),
            inner,
            find(text, inner, "|"),
        );
    } else if let Some(end) =
        nested_end(text, rest, "[", "]").filter(|_| rest.of(text).starts_with("[http"))
    {
        let inner: Span = Span::new(start + 1, end - 1);
        link(
            builder,
            text,
            Span::new(start, end),
            inner,
            Some(run_end(&text[..inner.end()], start, |b| !is_blank(b))),
        );
    } else if let Some(lexeme) = rest
        .of(text)
        .starts_with('<')
        .then(|| tags::lexeme_at(&text[..rest.end()], start))
        .flatten()
    {
        prose_until(builder, start);
        tag(builder, text, lexeme, rest);
    } else {
        return false;
    }
    true
}

/// A link without a separate target shows its target, which is then prose.
fn link(builder: &mut Builder, text: &str, whole: Span, inner: Span, target_end: Option<usize>) {
    prose_until(builder, whole.start());
    let depth: usize = builder.open(Kind::Link, whole.start());
    builder.set(Property::HoldsTarget);
    builder.leaf(Kind::Markup, whole.start(), inner.start());
    if let Some(end) = target_end {
        builder.leaf(Kind::Value, inner.start(), end);
    }
    INLINE.read(builder, text, inner);
    builder.close_pair(depth, Span::new(inner.end(), whole.end()));
}

fn template(builder: &mut Builder, text: &str, whole: Span) {
    let parts: Vec<Span> =
        split_outside_brackets(text, Span::new(whole.start() + 2, whole.end() - 2), &["|"]);
    let name: Span = parts[0].trimmed(text);
    let depth: usize = builder.open_named(Kind::Group, name.of(text), whole.start());
    builder.leaf(Kind::Markup, whole.start(), whole.start() + 2);
    builder.leaf(Kind::Value, name.start(), name.end());
    for &part in &parts[1..] {
        let equals: usize = run_end(&text[..part.end()], part.start(), |b| !b"=[{<".contains(&b));
        let named: bool = text[equals..part.end()].starts_with('=');
        // The blanks around a named parameter are dropped, so it is a block; a positional one keeps them.
        let name: Span = Span::new(part.start(), equals).trimmed(text);
        let inside: usize = builder.open(
            if named { Kind::Item } else { Kind::Inline },
            part.start() - 1,
        );
        builder.leaf(Kind::Markup, part.start() - 1, part.start());
        if named {
            let key: usize = builder.open(Kind::Tag, name.start());
            builder.leaf(Kind::Markup, name.start(), name.end());
            builder.leaf(Kind::Markup, equals, equals + 1);
            builder.close_to(key);
        }
        INLINE.read(
            builder,
            text,
            if named {
                Span::new(equals + 1, part.end()).trimmed(text)
            } else {
                part
            },
        );
        builder.close_to(inside);
    }
    builder.close_pair(depth, Span::new(whole.end() - 2, whole.end()));
}

fn tag(builder: &mut Builder, text: &str, lexeme: Lexeme, rest: Span) {
    let name: &str = lexeme.inner.of(text);
    match lexeme.kind {
        LexemeKind::Comment => {
            builder.enclosed(Kind::Comment, lexeme.span, Kind::Prose, lexeme.inner)
        }
        LexemeKind::StartTag | LexemeKind::EmptyTag => {
            let (kind, content) = tag_content(name).unwrap_or((Kind::Inline, Kind::Prose));
            let depth: usize =
                builder.open_named(kind, &name.to_ascii_lowercase(), lexeme.span.start());
            start_tag::add(
                builder,
                text,
                &html::VOCABULARY,
                lexeme,
                tags::attributes(text, lexeme),
            );
            match end_tag(text, lexeme, rest) {
                Some(closer) => {
                    match content {
                        Kind::Prose => {
                            INLINE.read(builder, text, Span::new(lexeme.span.end(), closer.start()))
                        }
                        _ => builder.leaf(content, lexeme.span.end(), closer.start()),
                    }
                    builder.close_pair(depth, closer);
                }
                None if lexeme.kind == LexemeKind::StartTag && tag_content(name).is_some() => {
                    builder.unbalanced(lexeme.span)
                }
                None => {}
            }
            builder.close_to(depth);
        }
        LexemeKind::EndTag => {
            builder.leaf(Kind::Markup, lexeme.span.start(), lexeme.span.end());
            if tag_content(name).is_some() {
                builder.unbalanced(lexeme.span);
            }
        }
        LexemeKind::CData | LexemeKind::Declaration => prose_until(builder, lexeme.span.end()),
    }
}

/// The node and the leaf for the tags that may span lines.
fn tag_content(name: &str) -> Option<(Kind, Kind)> {
    Some(match name.to_ascii_lowercase().as_str() {
        "pre" | "source" | "syntaxhighlight" | "poem" | "gallery" => (Kind::Code, Kind::Verbatim),
        "nowiki" | "code" | "tt" => (Kind::Literal, Kind::Value),
        "math" => (Kind::Formula, Kind::Value),
        "ref" => (Kind::Inline, Kind::Prose),
        _ => return None,
    })
}

fn end_tag(text: &str, start: Lexeme, rest: Span) -> Option<Span> {
    let name: &[u8] =
        Some(start.inner.of(text).as_bytes()).filter(|_| start.kind == LexemeKind::StartTag)?;
    let length: usize = match tag_content(start.inner.of(text)) {
        Some((Kind::Code, _)) => RAW_REACH,
        Some(_) => NESTED_REACH,
        None => REACH,
    };
    let reach: Span = Span::new(start.span.end(), rest.end().min(start.span.end() + length));
    let is_named = |&at: &usize| {
        let after: &[u8] = &text.as_bytes()[at + 1..];
        after
            .strip_prefix(b"/")
            .unwrap_or(after)
            .get(..name.len())
            .is_some_and(|found| found.eq_ignore_ascii_case(name))
    };
    let named = memchr::memchr_iter(b'<', &text.as_bytes()[reach.range()])
        .map(|at| reach.start() + at)
        .filter(is_named);
    let mut lexemes = named
        .take(SAME_TAGS)
        .filter_map(|at| tags::lexeme_at(&text[..rest.end()], at));
    lexemes
        .find(|lexeme| lexeme.kind == LexemeKind::EndTag && lexeme.inner.len() == name.len())
        .map(|lexeme| lexeme.span)
}

/// The end of the bracket that `rest` starts with, minding those nested in it.
fn nested_end(text: &str, rest: Span, open: &str, close: &str) -> Option<usize> {
    let bytes: &[u8] = &text.as_bytes()[..rest.end().min(rest.start() + NESTED_REACH)];
    let (mut at, mut depth): (usize, usize) = (rest.start(), 0);
    while depth < 40 {
        if bytes[at..].starts_with(open.as_bytes()) {
            (at, depth) = (at + open.len(), depth + 1);
        } else if depth > 0 && bytes[at..].starts_with(close.as_bytes()) {
            (at, depth) = (at + close.len(), depth - 1);
            if depth == 0 {
                return Some(at);
            }
        } else {
            at += 1 + memchr::memchr2(
                open.as_bytes()[0],
                close.as_bytes()[0],
                bytes.get(at + 1..).filter(|_| depth > 0)?,
            )?;
        }
    }
    None
}

/// Cuts `span` at the separators that stand outside links and templates.
fn split_outside_brackets(text: &str, span: Span, separators: &[&str]) -> Vec<Span> {
    let bytes: &[u8] = &text.as_bytes()[..span.end()];
    let (mut parts, mut start, mut depth): (Vec<Span>, usize, usize) =
        (Vec::new(), span.start(), 0);
    for at in span.range() {
        depth = (depth + usize::from(b"[{".contains(&bytes[at])))
            .saturating_sub(usize::from(b"]}".contains(&bytes[at])));
        if let Some(separator) = separators
            .iter()
            .find(|s| depth == 0 && at >= start && bytes[at..].starts_with(s.as_bytes()))
        {
            parts.push(Span::new(start, at));
            start = at + separator.len();
        }
    }
    parts.push(Span::new(start, span.end()));
    parts
}
