//! Finds where the arguments of a command end, by looking a short way ahead.

use crate::parse::scan::run_end;
use crate::span::Span;

/// How far an optional argument or a label may reach.
pub const REACH: usize = 400;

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

/// The end of the `[…]` at `at`, if it closes on its line and cuts no group or formula in two.
pub fn option_end(text: &str, at: usize) -> Option<usize> {
    let rest = text[at..].strip_prefix('[')?.bytes().take(REACH);
    let close = at
        + 1
        + rest
            .take_while(|b| !b"%\n".contains(b))
            .position(|b| b == b']')?;
    let inner = &text[at..close];
    let is_balanced = inner.matches('{').count() == inner.matches('}').count()
        && inner.matches('$').count().is_multiple_of(2);
    is_balanced.then_some(close + 1)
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
