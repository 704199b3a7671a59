//! What stands within a line: emphasis, literals, cross references and macros.
//!
//! A macro's target, text and attributes are separate parts, as in
//! `link:map.html[the map,role=big]`.

use super::{attribute_list, labels};
use crate::parse::inline::{
    Delimiters, REACH, Syntax, anywhere, around_words, is_in_word, prose_until,
};
use crate::parse::scan::{find, run_end};
use crate::span::{Span, is_blank};
use crate::tree::{Blanks, Builder, Kind, Property};

pub static INLINE: Syntax = Syntax {
    triggers: b"`*_+#<([:\n",
    delimiters: &[
        anywhere("``", "``", Kind::Literal, Kind::Value),
        around_words("`", "`", Kind::Literal, Kind::Value),
        anywhere("**", "**", Kind::Strong, Kind::Prose),
        around_words("*", "*", Kind::Strong, Kind::Prose),
        anywhere("__", "__", Kind::Emphasis, Kind::Prose),
        around_words("_", "_", Kind::Emphasis, Kind::Prose),
        anywhere("+++", "+++", Kind::Literal, Kind::Verbatim),
        around_words("+", "+", Kind::Literal, Kind::Value),
        anywhere("##", "##", Kind::Inline, Kind::Prose),
        around_words("#", "#", Kind::Inline, Kind::Prose),
        REFERENCE,
        anywhere("(((", ")))", Kind::Link, Kind::Value),
        ANCHOR,
    ],
    special,
};

const REFERENCE: Delimiters = anywhere("<<", ">>", Kind::Link, Kind::Value);
const ANCHOR: Delimiters = anywhere("[[", "]]", Kind::Link, Kind::Value);

/// A macro's name and target are no longer than this.
const TARGET_REACH: usize = 400;

/// The parts of `name:target[content]`.
#[derive(Clone, Copy)]
struct Macro {
    name: Span,
    target: Span,
    content: Span,
}

fn special(builder: &mut Builder, text: &str, rest: Span) -> bool {
    match text.as_bytes()[rest.start()] {
        b'\n' => hard_break(builder, text, rest),
        b'<' => cross_reference(builder, text, rest),
        b'[' if let Some(inner) = enclosed_by(&ANCHOR, text, rest) => {
            labels::note_anchor(builder, text, Span::new(inner.start() - 1, inner.end()));
            false
        }
        b'[' => span_with_attributes(builder, text, rest),
        b':' if let Some(found) = macro_around(text, builder.at(), rest) => {
            add_macro(builder, text, found);
            true
        }
        _ => false,
    }
}

/// Adds `[#id]#text#` or `[.role]*text*`, whose list is a part of its opening markup.
fn span_with_attributes(builder: &mut Builder, text: &str, rest: Span) -> bool {
    let start = rest.start();
    let close = run_end(&text[..rest.end()], start + 1, |b| !b"[]\n".contains(&b));
    if close == start + 1 || !text[close..rest.end()].starts_with(']') {
        return false;
    }
    let Some((delimiters, inner)) = INLINE.pair_at(text, Span::new(close + 1, rest.end())) else {
        return false;
    };
    let before = text[..start].chars().next_back();
    if delimiters.kind == Kind::Link || delimiters.around_words && is_in_word(before) {
        return false;
    }
    labels::note_anchor(builder, text, Span::new(start + 1, close));
    INLINE.add_pair(builder, text, delimiters, start, inner);
    true
}

/// What stands between two delimiters, if `rest` starts with the first.
fn enclosed_by(delimiters: &Delimiters, text: &str, rest: Span) -> Option<Span> {
    if !rest.of(text).starts_with(delimiters.open) {
        return None;
    }
    delimiters.content_in(text, rest)
}

/// Adds a line such as `image::map.png[Map]`.
pub fn block_macro(builder: &mut Builder, text: &str, line: Span) {
    let name_end = find(text, line, "::").unwrap_or(line.start());
    let bracket = find(text, line, "[").unwrap_or(line.end() - 1);
    let depth = builder.open_named(Kind::Block, &text[line.start()..name_end], line.start());
    // What a condition names is an attribute.
    let is_condition = line.of(text).starts_with("if") || line.of(text).starts_with("endif");
    if !is_condition {
        builder.set(Property::HoldsTarget);
    }
    builder.leaf(Kind::Markup, line.start(), name_end + "::".len());
    builder.leaf(Kind::Value, name_end, bracket);
    builder.leaf(Kind::Markup, bracket, bracket + 1);
    let content = Span::new(bracket + 1, line.end() - 1);
    if is_condition && !content.is_empty() {
        // It holds an expression or a line of text, and no list.
        builder.open(Kind::Group, content.start());
        builder.leaf_with(Kind::Value, content, Blanks::Lines);
        builder.close();
    } else {
        attribute_list::add(builder, text, content);
    }
    builder.close_pair(depth, Span::new(line.end() - 1, line.end()));
}

/// The line end after ` +` is a break that readers see.
fn hard_break(builder: &mut Builder, text: &str, rest: Span) -> bool {
    let breaks = text[..rest.start()]
        .trim_end_matches(['\r', ' ', '\t'])
        .ends_with(" +");
    if breaks {
        prose_until(builder, rest.start());
        builder.leaf(Kind::Markup, rest.start(), rest.start() + 1);
    }
    breaks
}

/// Adds `<<id,text>>`. One without text is a value as a whole.
fn cross_reference(builder: &mut Builder, text: &str, rest: Span) -> bool {
    let reach = Span::new(rest.start(), rest.end().min(rest.start() + TARGET_REACH));
    if rest.of(text).starts_with("<<")
        && let Some(close) = find(text, reach, ">>")
        && let Some(comma) = find(text, Span::new(rest.start(), close), ",")
    {
        prose_until(builder, rest.start());
        let depth = builder.open(Kind::Link, rest.start());
        builder.set(Property::HoldsTarget);
        builder.leaf(Kind::Markup, rest.start(), rest.start() + 2);
        builder.leaf(Kind::Value, rest.start() + 2, comma);
        labels::note_reference(builder, text, Span::new(rest.start() + 2, comma));
        builder.leaf(Kind::Markup, comma, comma + 1);
        INLINE.read(builder, text, Span::new(comma + 1, close));
        builder.close_pair(depth, Span::new(close, close + 2));
        return true;
    }
    if let Some(target) = enclosed_by(&REFERENCE, text, rest) {
        labels::note_reference(builder, text, target);
    }
    false
}

/// The macro whose colon starts `rest`, and whose name starts at or after `earliest`.
fn macro_around(text: &str, earliest: usize, rest: Span) -> Option<Macro> {
    let colon = rest.start();
    let before = text[earliest..colon].trim_end_matches(|c: char| c.is_ascii_lowercase());
    let name = Span::new(earliest + before.len(), colon);
    if name.is_empty() || before.ends_with(char::is_alphanumeric) {
        return None;
    }
    let near = &text[..text.floor_char_boundary(rest.end().min(colon + TARGET_REACH))];
    let bracket = run_end(near, colon + 1, |b| !is_blank(b) && b != b'[');
    if !near[bracket..].starts_with('[') || text[colon + 1..].starts_with(':') {
        return None;
    }
    let reach = Span::new(bracket + 1, rest.end().min(bracket + REACH));
    let close = closing_bracket(text, reach)?;
    Some(Macro {
        name,
        target: Span::new(colon + 1, bracket),
        content: Span::new(bracket + 1, close),
    })
}

/// The `]` that ends a macro's content. A footnote may hold a link.
pub fn closing_bracket(text: &str, reach: Span) -> Option<usize> {
    const DEEPEST: usize = 4;
    let bytes = text.as_bytes();
    let mut depth = 1;
    for at in memchr::memchr2_iter(b'[', b']', &bytes[reach.range()]).map(|at| reach.start() + at) {
        match bytes[at] {
            _ if bytes[at - 1] == b'\\' => {}
            b'[' if depth == DEEPEST => return None,
            b'[' => depth += 1,
            _ if depth == 1 => return Some(at),
            _ => depth -= 1,
        }
    }
    None
}

fn add_macro(builder: &mut Builder, text: &str, found: Macro) {
    let Macro {
        name,
        mut target,
        content,
    } = found;
    labels::note_macro(builder, text, name.of(text), target, content);
    let is_address = target.of(text).starts_with("//") || name.of(text) == "mailto";
    if is_address {
        target = name.union(target);
    }
    let (kind, words_end) = match name.of(text) {
        "footnote" | "footnoteref" => (Kind::Inline, content.end()),
        "link" | "xref" => (Kind::Link, end_of_link_text(text, content)),
        _ if is_address => (Kind::Link, end_of_link_text(text, content)),
        _ if target.is_empty() => (Kind::Literal, content.start()),
        _ => (Kind::Link, content.start()),
    };
    prose_until(builder, name.start());
    let depth = builder.open_named(
        kind,
        if is_address { "" } else { name.of(text) },
        name.start(),
    );
    if kind == Kind::Link {
        builder.set(Property::HoldsTarget);
    }
    builder.leaf(Kind::Markup, name.start(), target.start());
    builder.leaf(Kind::Value, target.start(), target.end());
    builder.leaf(Kind::Markup, target.end(), content.start());
    INLINE.read(builder, text, Span::new(content.start(), words_end));
    let rest = Span::new(words_end, content.end());
    match kind {
        Kind::Literal => builder.leaf_with(Kind::Value, rest, Blanks::Lines),
        _ => attribute_list::add(builder, text, rest),
    }
    builder.close_pair(depth, Span::new(content.end(), content.end() + 1));
}

/// A link's text ends at the comma before its first named attribute.
fn end_of_link_text(text: &str, content: Span) -> usize {
    let Some(equals) = find(text, content, "=") else {
        return content.end();
    };
    let before = &text[content.start()..equals];
    before
        .rfind(',')
        .map_or(content.end(), |comma| content.start() + comma)
}
