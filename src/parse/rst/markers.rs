//! The markers that open an item of a list.

use crate::span::is_blank;

/// A longer word or field name is no marker.
const LONGEST: usize = 80;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Marker {
    pub kind: ListKind,
    pub length: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ListKind {
    /// With the first byte of its bullet.
    Bullets(u8),
    /// With the sign that ends its numbers.
    Numbers(u8),
    Fields,
    Options,
    Footnotes,
    /// A line block, whose items are its lines.
    Lines,
}

impl Marker {
    /// The marker that starts a line.
    pub fn of(line: &str) -> Option<Marker> {
        let word = match line.bytes().take(LONGEST).position(is_blank) {
            Some(end) => &line[..end],
            None if line.len() <= LONGEST => line,
            None => "",
        };
        let (kind, length) = match word.as_bytes() {
            b"|" => (ListKind::Lines, 1),
            [first, ..] if ["-", "*", "+", "•", "‣", "⁃"].contains(&word) => {
                (ListKind::Bullets(*first), word.len())
            }
            [.., last] if is_enumerator(word) => (ListKind::Numbers(*last), word.len()),
            _ if line.starts_with(".. [") => (ListKind::Footnotes, label_length(line, b']')?),
            [b':', ..] => (ListKind::Fields, label_length(line, b':')?),
            _ => (ListKind::Options, options_length(line)?),
        };
        Some(Marker { kind, length })
    }
}

impl ListKind {
    /// Whether the later lines of an item may have any depth, and need not line up with its text.
    pub fn hangs(self) -> bool {
        !matches!(self, ListKind::Bullets(_) | ListKind::Numbers(_))
    }
}

/// Whether a word is like `1.`, `#.`, `a)`, `IV.` or `(2)`.
fn is_enumerator(word: &str) -> bool {
    let Some(counter) = word.strip_suffix(['.', ')']) else {
        return false;
    };
    match counter.trim_start_matches('(').as_bytes() {
        [] => false,
        [b'#' | b'a'..=b'z' | b'A'..=b'Z'] => true,
        signs => [&b"0123456789"[..], b"ivxl", b"IVXL"]
            .iter()
            .any(|digits| signs.iter().all(|sign| digits.contains(sign))),
    }
}

/// The length of a label that is not empty, ends in `closer`, and has a blank or nothing after it.
fn label_length(line: &str, closer: u8) -> Option<usize> {
    let inner = line
        .bytes()
        .take(LONGEST)
        .skip(1)
        .position(|b| b == closer)?;
    let end = inner + 2;
    let is_parted = line.as_bytes().get(end).is_none_or(|&b| is_blank(b));
    (inner > 0 && is_parted).then_some(end)
}

/// The length of options such as `-f FILE, --file=FILE`, which two spaces or the line's end follow.
fn options_length(line: &str) -> Option<usize> {
    if !line.starts_with(['-', '/', '+']) {
        return None;
    }
    let options = line.split("  ").next()?;
    (options.len() <= LONGEST && options.split(", ").all(is_option)).then_some(options.len())
}

fn is_option(option: &str) -> bool {
    let (flag, argument) = option.split_once([' ', '=']).unwrap_or((option, ""));
    let name = flag
        .strip_prefix("--")
        .or(flag.strip_prefix(['-', '/', '+']));
    let is_name = |name: &str| {
        name.starts_with(char::is_alphanumeric)
            && name
                .chars()
                .all(|c| c.is_alphanumeric() || "-_".contains(c))
    };
    name.is_some_and(is_name)
        && (argument.is_empty() || is_name(argument) || argument.starts_with('<'))
}
