//! Finds where the arguments of a command end, by looking a short way ahead.

use crate::parse::scan::{lines, run_end};
use crate::span::{Span, is_blank};

/// How far an optional argument or a label may reach.
pub const REACH: usize = 400;

/// A citation has the most, with a note before it and one after.
const MOST_OPTIONS: usize = 2;

const UNITS: [&str; 10] = ["pt", "em", "ex", "mm", "cm", "in", "pc", "bp", "sp", "mu"];

/// What stands between the `{` at `at` and its partner.
pub fn braced(text: &str, at: usize) -> Option<Span> {
    let mut depth = 1;
    let length = text[at..]
        .strip_prefix('{')?
        .bytes()
        .take(REACH)
        .position(|b| {
            depth += i32::from(b == b'{') - i32::from(b == b'}');
            depth == 0
        })?;
    let inner = Span::new(at + 1, at + 1 + length);
    (!inner.of(text).contains("%\n")).then_some(inner)
}

/// Where the first argument in braces would start: past the options of the command that ends at
/// `at`, and past the blanks that TeX skips.
pub fn first_brace(text: &str, at: usize) -> usize {
    let mut next = after_skipped_blanks(text, at);
    for _ in 0..MOST_OPTIONS {
        match option_end(text, next) {
            Some(end) => next = after_skipped_blanks(text, end),
            None => break,
        }
    }
    next
}

/// The end of the `[…]` at `at`, if it closes in its paragraph and cuts nothing in two.
pub fn option_end(text: &str, at: usize) -> Option<usize> {
    let rest = text[at..].strip_prefix('[')?.bytes().take(REACH);
    let close = at + 1 + rest.take_while(|&b| b != b'%').position(|b| b == b']')?;
    let inner = &text[at..close];
    let is_balanced = inner.matches('{').count() == inner.matches('}').count()
        && inner.matches('$').count().is_multiple_of(2);
    (is_balanced && !spans_blocks(inner)).then_some(close + 1)
}

/// Whether a text has several lines, and a paragraph, environment, item or row ends among them.
fn spans_blocks(text: &str) -> bool {
    let Some(last_line_end) = text.rfind('\n') else {
        return false;
    };
    let edges = ["\\begin", "\\end", "\\item", "\\\\"];
    lines(&text[..=last_line_end], 0).any(|line| line.is_blank())
        || edges.iter().any(|edge| text.contains(edge))
}

/// The code of `\verb|…|` and its like. Some take options, a language or a name first.
pub fn code(text: &str, command: &str, at: usize) -> Option<Span> {
    let mut next = at;
    if command != "verb" {
        next = option_end(text, at).unwrap_or(at);
    }
    if command.starts_with("mint") || command == "SaveVerb" {
        next = braced(text, next)?.end() + 1;
    }
    let nested = braced(text, next).filter(|_| command != "verb");
    nested.or_else(|| between_signs(text, next))
}

/// The name of a file after a blank.
pub fn bare_name(text: &str, at: usize) -> Option<Span> {
    let start = after_skipped_blanks(text, at);
    let end = run_end(text, start, |b| {
        b.is_ascii_alphanumeric() || b"./-_".contains(&b)
    });
    (at < start && start < end).then(|| Span::new(start, end))
}

/// What stands between the sign at `at` and its next use on the line, as in `\verb|…|`.
pub fn between_signs(text: &str, at: usize) -> Option<Span> {
    let closer = match *text.as_bytes().get(at)? {
        b'[' => return None,
        b'{' => b'}',
        sign if sign.is_ascii_punctuation() => sign,
        _ => return None,
    };
    let rest = text[at + 1..].bytes().take(REACH);
    let length = rest.take_while(|&b| b != b'\n').position(|b| b == closer)?;
    Some(Span::new(at + 1, at + 1 + length))
}

/// The end of the `=2pt` or ` 1em` at `at`, which a primitive takes without braces.
pub fn dimension_end(text: &str, at: usize) -> Option<usize> {
    let number = run_end(text, at, |b| b == b' ' || b == b'=');
    let unit = run_end(text, number, |b| {
        b.is_ascii_digit() || b == b'.' || b == b'-'
    });
    if unit == number {
        return None;
    }
    match UNITS.iter().find(|name| text[unit..].starts_with(**name)) {
        Some(name) => Some(unit + name.len()),
        None => text[at..number].contains('=').then_some(unit),
    }
}

/// Past spaces and at most one line end.
fn after_skipped_blanks(text: &str, at: usize) -> usize {
    let is_space = |b: u8| b != b'\n' && is_blank(b);
    let end = run_end(text, at, is_space);
    if text[end..].starts_with('\n') {
        run_end(text, end + 1, is_space)
    } else {
        end
    }
}
