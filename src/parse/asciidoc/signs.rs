//! Tells from the signs on a line what it opens.

use crate::parse::scan::{Line, run_end};
use crate::span::{Span, is_blank};
use crate::tree::Kind;

/// How far into a line the `::` after a term is sought.
const TERM_REACH: usize = 120;

/// The level of a heading such as `== Title` or `## Title`.
pub fn prefixed_level(line: Line<'_>) -> Option<u8> {
    let sign = if line.text.starts_with('#') {
        b'#'
    } else {
        b'='
    };
    let signs = run_end(line.text, 0, |b| b == sign);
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
        _ if line
            .text
            .strip_prefix(['|', '!', ',', ':'])?
            .bytes()
            .all(|b| b == b'=') =>
        {
            Some(Kind::Table)
        }
        _ => None,
    }
}

/// Where in the line a bullet, a number, a callout or the `::` after a term stands.
pub fn item_marker(line: &str) -> Option<Span> {
    if let Some((word, _)) = line.split_once([' ', '\t'])
        && (is_bullet(word) || is_number(word))
    {
        return Some(Span::new(0, word.len()));
    }
    if line.starts_with(['/', ':']) {
        return None;
    }
    let start = &line[..line.floor_char_boundary(TERM_REACH)];
    let signs = start.match_indices("::").chain(start.match_indices(";;"));
    let markers =
        signs.map(|(at, sign)| Span::new(at, run_end(line, at, |b| b == sign.as_bytes()[0])));
    markers
        .filter(|marker| {
            line.as_bytes()
                .get(marker.end())
                .is_none_or(|&b| is_blank(b))
        })
        .min()
}

/// What the markers of one list have in common: `1.` and `2.` give the same, `1.` and `a.` do not.
pub fn list_of(marker: &str) -> &str {
    match marker.as_bytes() {
        [b'<', ..] => "<1>",
        [b'0'..=b'9', ..] => "1.",
        [b'a'..=b'z', b'.'] => "a.",
        [b'A'..=b'Z', b'.'] => "A.",
        [b'a'..=b'z', ..] => "i)",
        [b'A'..=b'Z', ..] => "I)",
        _ => marker,
    }
}

/// Whether a word is `-`, `•`, or up to five of `*` or of `.`.
fn is_bullet(word: &str) -> bool {
    let is_run = word.bytes().all(|b| b == b'*') || word.bytes().all(|b| b == b'.');
    word == "-" || word == "•" || is_run && (1..=5).contains(&word.len())
}

/// Whether a word is like `12.`, `b.` or `iv)`, or like the callout `<12>`.
fn is_number(word: &str) -> bool {
    match word.as_bytes() {
        b"<.>" | [b'a'..=b'z' | b'A'..=b'Z', b'.'] => true,
        [numeral @ .., b')'] => {
            !numeral.is_empty() && numeral.iter().all(|b| b"ivxIVX".contains(b))
        }
        [digits @ .., b'.'] | [b'<', digits @ .., b'>'] => {
            !digits.is_empty() && digits.iter().all(u8::is_ascii_digit)
        }
        _ => false,
    }
}

/// The length of the `NOTE: ` that starts a paragraph, with its blank; 0 if there is none.
pub fn admonition_label(line: &str) -> usize {
    let labels = ["NOTE: ", "TIP: ", "IMPORTANT: ", "WARNING: ", "CAUTION: "];
    labels
        .iter()
        .find(|label| line.starts_with(**label))
        .map_or(0, |label| label.len())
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
    let is_name = |name: &str| !name.is_empty() && name.bytes().all(|b| b.is_ascii_alphanumeric());
    line.ends_with(']')
        && line.split_once("::").is_some_and(|(name, rest)| {
            is_name(name) && rest.contains('[') && !rest.starts_with(' ')
        })
}

/// Whether a line is read before the blocks are, and so may stand inside any of them.
pub fn is_preprocessed(line: Line<'_>) -> bool {
    let is_directive = ["ifdef::", "ifndef::", "ifeval::", "endif::", "include::"]
        .iter()
        .any(|name| line.text.starts_with(name));
    !line.is_indented() && is_directive && is_block_macro(line.text)
}
