//! What stands within a line: emphasis, literals, roles and links.

use super::labels;
use crate::parse::inline::{Delimiters, Syntax, around_words, prose_until};
use crate::parse::scan::{formula_blanks, run_end};
use crate::span::{Span, is_blank};
use crate::tree::{Builder, Family, Kind, Property};

pub static INLINE: Syntax = Syntax {
    triggers: b"`*|:_",
    delimiters: &[
        around_words("``", "``", Kind::Literal, Kind::Value),
        around_words("**", "**", Kind::Strong, Kind::Prose),
        around_words("*", "*", Kind::Emphasis, Kind::Prose),
        BARS,
    ],
    special,
};

const BARS: Delimiters = around_words("|", "|", Kind::Link, Kind::Value);
pub const BACKTICKS: Delimiters = around_words("`", "`", Kind::Link, Kind::Value);
/// A longer name is no role.
const LONGEST_ROLE: usize = 40;

fn special(builder: &mut Builder, text: &str, rest: Span) -> bool {
    match text.as_bytes()[rest.start()] {
        b'_' => labels::note_reference(builder, text, rest),
        b'|' => note_substitution(builder, text, rest),
        b'*' => note_markup_in_emphasis(builder, text, rest),
        _ => return interpreted_text(builder, text, rest),
    }
    false
}

/// Records a pair of markup inside the emphasis that `rest` may start with.
fn note_markup_in_emphasis(builder: &mut Builder, text: &str, rest: Span) {
    if let Some((_, inner)) = INLINE.pair_at(text, rest) {
        note_nested_pair(builder, text, inner, rest.end());
    }
}

/// Records the first pair of markup that opens within `inner` and closes before `end`.
///
/// Inline markup does not nest, so docutils shows its signs as text. The inner pair may close
/// after the outer one, which takes the first closer that it finds: `*a **b** c*`.
fn note_nested_pair(builder: &mut Builder, text: &str, inner: Span, end: usize) {
    for found in memchr::memchr3_iter(b'*', b'`', b'|', inner.of(text).as_bytes()) {
        let rest = Span::new(inner.start() + found, end);
        // `***args**` is strong text that starts with a star.
        let continues_run = text.as_bytes()[rest.start() - 1] == text.as_bytes()[rest.start()];
        if !continues_run && opens_pair(text, rest) {
            return builder.unbalanced(Span::new(rest.start(), rest.start() + 1));
        }
    }
}

fn opens_pair(text: &str, rest: Span) -> bool {
    INLINE.pair_at(text, rest).is_some()
        || rest.of(text).starts_with('`') && BACKTICKS.content_in(text, rest).is_some()
}

/// Records the `|name|` that `rest` may start with. `|name|_` is a link of that name too.
fn note_substitution(builder: &mut Builder, text: &str, rest: Span) {
    if let Some(name) = BARS.content_in(text, rest) {
        builder.cite(Family::Substitution, name);
        let after = &text[name.end() + 1..];
        if after.starts_with('_') && !after.starts_with("__") {
            builder.cite(Family::Link, name);
        }
    }
}

/// Adds `` `target`_ ``, `` `text <target>`_ `` or either after a `:role:`, if `rest` starts with
/// one.
fn interpreted_text(builder: &mut Builder, text: &str, rest: Span) -> bool {
    let Some(inner) = role_length(rest.of(text))
        .and_then(|role| BACKTICKS.content_in(text, Span::new(rest.start() + role, rest.end())))
    else {
        return false;
    };
    let end = run_end(&text[..rest.end()], inner.end() + 1, |b| b == b'_');
    prose_until(builder, rest.start());
    let depth = builder.open(Kind::Link, rest.start());
    builder.set(Property::HoldsTarget);
    builder.leaf(Kind::Markup, rest.start(), inner.start());
    let mut target = inner;
    if let Some((words, _)) = inner
        .of(text)
        .strip_suffix('>')
        .and_then(|t| t.rsplit_once('<'))
        && words.bytes().next_back().is_some_and(is_blank)
    {
        let bracket = inner.start() + words.len();
        prose_until(
            builder,
            Span::new(inner.start(), bracket).trimmed(text).end(),
        );
        builder.leaf(Kind::Markup, bracket, bracket + 1);
        target = Span::new(bracket + 1, inner.end() - 1);
    }
    if rest.of(text).starts_with(":math:") {
        builder.keep_at_least(formula_blanks(target.of(text)));
    }
    builder.leaf(Kind::Value, target.start(), target.end());
    builder.close_pair(depth, Span::new(target.end(), end));
    // The content of a role may be code, in which these signs are no markup.
    if end > inner.end() + 1 {
        note_nested_pair(builder, text, inner, end);
    }
    note_names(builder, text, Span::new(rest.start(), end), inner, target);
    true
}

/// Records what interpreted text uses and defines. Its `target` is all of `inner`, or the part in
/// angle brackets.
fn note_names(builder: &mut Builder, text: &str, whole: Span, inner: Span, target: Span) {
    let role = &text[whole.start()..inner.start() - 1];
    let underscores = whole.end() - inner.end() - 1;
    match (role, underscores) {
        (":ref:" | ":numref:" | ":std:ref:", _) => builder.cite(Family::Link, target),
        ("", 0) if text[..whole.start()].ends_with('_') => builder.define(Family::Link, inner),
        ("", 1) if target == inner => builder.cite(Family::Link, inner),
        ("", 1) => {
            builder.define(Family::Link, Span::new(inner.start(), target.start() - 1));
            labels::note_alias(builder, text, target);
        }
        ("", 2) if target != inner => labels::note_alias(builder, text, target),
        _ => {}
    }
}

/// The length of the role before the single backtick that a text starts with; 0 if it has none.
pub fn role_length(text: &str) -> Option<usize> {
    let is_in_name = |b: &u8| b.is_ascii_alphanumeric() || b":-_.+".contains(b);
    let length = text
        .bytes()
        .take(LONGEST_ROLE)
        .take_while(is_in_name)
        .count();
    let (role, rest) = text.split_at(length);
    let is_role = role.is_empty() || role.len() > 2 && role.ends_with(':');
    (is_role && rest.starts_with('`') && !rest.starts_with("``")).then_some(length)
}
