//! What stands within a line: emphasis, links, templates and tags.

use super::closers::{end_tag, needs_end_tag, nested_end, split_outside_brackets, tag_content};
use crate::parse::inline::{Syntax, anywhere, prose_until};
use crate::parse::scan::{find, formula_blanks, run_end};
use crate::parse::styles::Styles;
use crate::parse::tags::{self, Attribute, Lexeme, LexemeKind};
use crate::parse::{html, start_tag};
use crate::span::{Span, is_blank};
use crate::tree::{Blanks, Builder, Family, Kind, Property};

pub static INLINE: Syntax = Syntax {
    triggers: b"'[{<\n",
    delimiters: &[
        anywhere("'''''", "'''''", Kind::Strong, Kind::Prose),
        anywhere("'''", "'''", Kind::Strong, Kind::Prose),
        anywhere("''", "''", Kind::Emphasis, Kind::Prose),
    ],
    special,
};

/// Adds the template, link or tag that `rest` starts with, and returns whether it starts with one.
fn special(builder: &mut Builder, text: &str, rest: Span) -> bool {
    let start = rest.start();
    if rest.of(text).starts_with('\n') {
        return line_end(builder, text, rest);
    }
    if let Some(end) = nested_end(text, rest, "{{", "}}") {
        template(builder, text, Span::new(start, end));
    } else if let Some(end) = nested_end(text, rest, "[[", "]]") {
        let inner = Span::new(start + 2, end - 2);
        link(
            builder,
            text,
            Span::new(start, end),
            inner,
            find(text, inner, "|"),
        );
    } else if rest.of(text).starts_with("[http")
        && let Some(end) = nested_end(text, rest, "[", "]")
    {
        let inner = Span::new(start + 1, end - 1);
        let target_end = run_end(&text[..inner.end()], start, |b| !is_blank(b));
        link(
            builder,
            text,
            Span::new(start, end),
            inner,
            Some(target_end),
        );
    } else if rest.of(text).starts_with('<')
        && let Some(lexeme) = tags::lexeme_at(&text[..rest.end()], start)
    {
        tag(builder, text, lexeme, rest);
    } else {
        return false;
    }
    true
}

/// Keeps a line end within a template or a tag, if it may end an item, or if the next line is an
/// item, preformatted, a heading or a part of a table.
fn line_end(builder: &mut Builder, text: &str, rest: Span) -> bool {
    let next = &rest.of(text)[1..];
    let opens_block =
        next.starts_with([' ', '*', '#', ':', ';', '=', '!', '-']) || next.starts_with("{|");
    let end = run_end(&text[..rest.end()], rest.start(), is_blank);
    if !opens_block && !builder.is_within(Kind::List) || end == rest.end() {
        return false;
    }
    prose_until(builder, rest.start());
    builder.leaf_with(Kind::Prose, Span::new(rest.start(), end), Blanks::Exact);
    true
}

/// A link without a separate target shows its target, which is then prose.
fn link(builder: &mut Builder, text: &str, whole: Span, inner: Span, target_end: Option<usize>) {
    prose_until(builder, whole.start());
    let depth = builder.open(Kind::Link, whole.start());
    builder.set(Property::HoldsTarget);
    // A line end in a target leaves the brackets as text.
    if target_end.is_none() {
        builder.set_blanks(Blanks::Lines);
    }
    builder.leaf(Kind::Markup, whole.start(), inner.start());
    if let Some(end) = target_end {
        builder.leaf_with(Kind::Value, Span::new(inner.start(), end), Blanks::Lines);
    }
    INLINE.read(builder, text, inner);
    builder.close_pair(depth, Span::new(inner.end(), whole.end()));
}

fn template(builder: &mut Builder, text: &str, whole: Span) {
    let inner = Span::new(whole.start() + 2, whole.end() - 2);
    let parts = split_outside_brackets(text, inner, &["|"]);
    let name = parts[0].trimmed(text);
    prose_until(builder, whole.start());
    let depth = builder.open_named(Kind::Group, name.of(text), whole.start());
    // This one stands for a tag, such as `<pre>`.
    if name.of(text).starts_with("#tag:") {
        builder.set_blanks(Blanks::Exact);
    }
    builder.leaf(Kind::Markup, whole.start(), inner.start());
    builder.leaf(Kind::Value, name.start(), name.end());
    for &part in &parts[1..] {
        parameter(builder, text, part);
    }
    builder.close_pair(depth, Span::new(inner.end(), whole.end()));
}

/// Adds a template's parameter with the bar before it.
///
/// The blanks around a named parameter are dropped, so it is a block. A positional one keeps them.
fn parameter(builder: &mut Builder, text: &str, part: Span) {
    let equals = run_end(&text[..part.end()], part.start(), |b| !b"=[{<".contains(&b));
    let is_named = text[equals..part.end()].starts_with('=');
    let kind = if is_named { Kind::Item } else { Kind::Inline };
    let depth = builder.open(kind, part.start() - 1);
    builder.leaf(Kind::Markup, part.start() - 1, part.start());
    if is_named {
        let name = Span::new(part.start(), equals).trimmed(text);
        builder.open(Kind::Tag, name.start());
        builder.leaf(Kind::Markup, name.start(), name.end());
        builder.leaf(Kind::Markup, equals, equals + 1);
        builder.close();
        INLINE.read(
            builder,
            text,
            Span::new(equals + 1, part.end()).trimmed(text),
        );
    } else {
        INLINE.read(builder, text, part);
    }
    builder.close_to(depth);
}

fn tag(builder: &mut Builder, text: &str, lexeme: Lexeme, rest: Span) {
    let span = lexeme.span;
    prose_until(builder, span.start());
    match lexeme.kind {
        LexemeKind::Comment => builder.enclosed(Kind::Comment, span, Kind::Prose, lexeme.inner),
        LexemeKind::StartTag | LexemeKind::EmptyTag => element(builder, text, lexeme, rest),
        LexemeKind::EndTag => {
            builder.leaf(Kind::Markup, span.start(), span.end());
            if tag_content(lexeme.inner.of(text)).is_some() {
                builder.unbalanced(span);
            }
        }
        LexemeKind::CData | LexemeKind::Declaration => prose_until(builder, span.end()),
    }
}

/// Adds a start tag, and if its end tag is within `rest`, all up to that.
fn element(builder: &mut Builder, text: &str, tag: Lexeme, rest: Span) {
    let name = tag.inner.of(text);
    let known = tag_content(name);
    let (kind, content) = known.unwrap_or((Kind::Inline, Kind::Prose));
    let depth = builder.open_named(kind, &name.to_ascii_lowercase(), tag.span.start());
    let attributes: Vec<_> = tags::attributes(text, tag).collect();
    if Styles::default().of(text, name, &attributes).keeps_blanks {
        builder.set_blanks(Blanks::Exact);
    }
    start_tag::add(builder, text, &html::VOCABULARY, tag, &attributes);
    let closer = end_tag(text, tag, rest);
    if name.eq_ignore_ascii_case("ref") {
        let content = Span::new(tag.span.end(), closer.map_or(0, Span::start));
        note_reference(builder, text, &attributes, content);
    }
    if let Some(closer) = closer {
        match content {
            Kind::Prose => INLINE.read(builder, text, Span::new(tag.span.end(), closer.start())),
            _ if kind == Kind::Formula => {
                let math = Span::new(tag.span.end(), closer.start());
                builder.leaf_with(content, math, formula_blanks(math.of(text)));
            }
            _ => builder.leaf(content, tag.span.end(), closer.start()),
        }
        builder.close_pair(depth, closer);
    } else if needs_end_tag(text, tag) && known.is_some() {
        builder.unbalanced(tag.span);
    }
    builder.close_to(depth);
}

/// Records the name of a `<ref>`. One with content defines it, and one without uses it.
fn note_reference(builder: &mut Builder, text: &str, attributes: &[Attribute], content: Span) {
    let mut attributes = attributes.iter();
    let named = attributes.find(|attribute| attribute.name.of(text).eq_ignore_ascii_case("name"));
    let Some(name) = named.and_then(|attribute| attribute.value) else {
        return;
    };
    // In `<ref name=x/>` the slash ends the tag, though HTML would take it for a part of the value.
    if name.of(text).ends_with('/') && text[name.end()..].starts_with('>') {
        builder.cite(Family::Source, Span::new(name.start(), name.end() - 1));
    } else if content.is_blank(text) {
        builder.cite(Family::Source, name);
    } else {
        builder.define(Family::Source, name);
    }
}
