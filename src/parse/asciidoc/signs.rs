//! Tells from the signs on a line what it opens.

use crate::parse::scan::{Line, find, run_end};
use crate::span::{Span, is_blank};
use crate::tree::Kind;

/// How far into a line the `::` after a term is sought.
const TERM_REACH: usize = 120;

/// The level of a heading such as `== Title`.
pub fn prefixed_level(line: Line<'_>) -> Option<u8> {
    let signs = run_end(line.text, 0, |b| b == b'=');
    ((1..=6).contains(&signs) && line.text[signs..].starts_with(' ')).then_some(signs as u8)
}

/// The level that `below` gives a title, if it is an underline of about the title's length.
pub fn underlined_level(title: Line<'_>, below: Line<'_>) -> Option<u8> {
    let sign = below.repeated_sign()?;
    let level = b"=-~^+".iter().position(|&known| known == sign)? + 1;
    let fits = title.text.starts_with(char::is_alphanumeric)
        && title.text.chars().count().abs_diff(below.text.len()) <= 2
        && below.text.len() > 2;
    fits.then_some(level as u8)
}

/// The kind of block that a delimiter line opens.
pub fn delimiter(line: Line<'_>) -> Option<Kind> {
    match line.repeated_sign() {
        _ if line.is_indented() => None,
        _ if line.text == "--" => Some(Kind::Block),
        _ if line.text.starts_with("```") => Some(Kind::Code),
        _ if line.text.len() < 4 => None,
        Some(b'-' | b'.' | b'+') => Some(Kind::Code),
        Some(b'/') => Some(Kind::Comment),
        Some(b'=' | b'*') => Some(Kind::Block),
        Some(b'_') => Some(Kind::Quote),
        _ if line.text.strip_prefix('|')?.bytes().all(|b| b == b'=') => Some(Kind::Table),
        _ => None,
    }
}

/// Where in the line a bullet, a number, a callout or the `::` after a term stands.
pub fn item_marker(line: &str) -> Option<Span> {
    if let Some((word, _)) = line.split_once(' ')
        && (is_bullet(word) || is_number(word))
    {
        return Some(Span::new(0, word.len()));
    }
    let colons = find(line, Span::new(0, line.len().min(TERM_REACH)), "::")?;
    let end = run_end(line, colons, |b| b == b':');
    let is_parted = line.as_bytes().get(end).is_none_or(|&b| is_blank(b));
    (is_parted && !line.starts_with(['/', ':'])).then(|| Span::new(colons, end))
}

/// Whether a word is `-`, or up to five of `*` or of `.`.
fn is_bullet(word: &str) -> bool {
    let is_run = word.bytes().all(|b| b == b'*') || word.bytes().all(|b| b == b'.');
    word == "-" || is_run && (1..=5).contains(&word.len())
}

/// Whether a word is like `12.`, or like the callout `<12>`.
fn is_number(word: &str) -> bool {
    match word.as_bytes() {
        [digits @ .., b'.'] | [b'<', digits @ .., b'>'] => {
            !digits.is_empty() && digits.iter().all(u8::is_ascii_digit)
        }
        _ => false,
    }
}

pub fn is_attribute_list(line: &str) -> bool {
    line.len() > 2 && line.starts_with('[') && line.ends_with(']') && line.as_bytes()[1].is_ascii()
}

pub fn is_attribute_entry(line: &str) -> bool {
    line.strip_prefix(':')
        .and_then(|rest| rest.split_once(':'))
        .is_some_and(|(name, _)| !name.is_empty() && !name.contains(' '))
}

pub fn is_block_macro(line: &str) -> bool {
    line.ends_with(']')
        && line
            .split_once("::")
            .is_some_and(|(name, _)| name.bytes().all(|b| b.is_ascii_alphanumeric()))
}
