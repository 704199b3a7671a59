//! The markers that open an item of a list.

use crate::span::is_blank;

/// A longer word or field name is no marker.
const LONGEST: usize = 80;

/// The length of the bullet, enumerator, field name, footnote label or line block's bar that starts
/// a line.
pub fn length(line: &str) -> Option<usize> {
    let word = match line.bytes().take(LONGEST).position(is_blank) {
        Some(end) => &line[..end],
        None if line.len() <= LONGEST => line,
        None => "",
    };
    if ["-", "*", "+", "•", "|"].contains(&word) || is_enumerator(word) {
        Some(word.len())
    } else if line.starts_with(".. [") {
        label_length(line, b']')
    } else if line.starts_with(':') {
        label_length(line, b':')
    } else {
        None
    }
}

/// Whether a word is like `1.`, `#.`, `a)` or `(2)`.
fn is_enumerator(word: &str) -> bool {
    let Some(counter) = word.strip_suffix(['.', ')']) else {
        return false;
    };
    match counter.trim_start_matches('(').as_bytes() {
        [] => false,
        [b'#' | b'a'..=b'z'] => true,
        digits => digits.iter().all(u8::is_ascii_digit),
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
