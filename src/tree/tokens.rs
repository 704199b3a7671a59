//! Cuts text into tokens: words, single signs, and single characters of scripts without spaces.
//!
//! Blanks are never part of a token, and no token ends inside a grapheme. Markup is cut by the same
//! rules as prose, so text that only came to be parsed otherwise still matches itself.

use unicode_segmentation::UnicodeSegmentation;

use crate::limits::Fallback;
use crate::span::{Span, is_blank};

/// A run of one sign, such as `**` or `######`, is one token up to this length.
const LONGEST_SIGN_RUN: usize = 6;

/// The tokens within `span`.
pub fn tokens(text: &str, span: Span) -> impl Iterator<Item = Span> {
    let text = &text[..span.end()];
    let mut at = span.start();
    std::iter::from_fn(move || {
        let start = at + text.as_bytes()[at..].iter().position(|&b| !is_blank(b))?;
        at = token_end(text, start);
        Some(Span::new(start, at))
    })
}

/// Fails if a text has more than about `limit` tokens and line ends.
pub fn within(text: &str, limit: usize) -> Result<(), Fallback> {
    if text.len() > limit && estimate(text) > limit {
        Err(Fallback::TooManyTokens(limit))
    } else {
        Ok(())
    }
}

/// Judges by the bytes alone.
fn estimate(text: &str) -> usize {
    // A character of three bytes or more counts as a token; a shorter one beyond ASCII as a letter.
    // Without branches and in sums of one byte, the loop becomes vector code.
    let is_letter = |b: u8| {
        ((b | 0x20).wrapping_sub(b'a') < 26)
            | (b.wrapping_sub(b'0') < 10)
            | (b.wrapping_sub(0x80) < 0x60)
    };
    let starts = |(&before, &b): (&u8, &u8)| {
        u8::from((b != b' ') & !(is_letter(b) & (is_letter(before) | (before >= 0xE0))))
    };
    let (bytes, later) = (
        text.as_bytes(),
        text.as_bytes().get(1..).unwrap_or_default(),
    );
    bytes
        .chunks(224)
        .zip(later.chunks(224))
        .map(|(a, b)| usize::from(a.iter().zip(b).map(starts).sum::<u8>()))
        .sum()
}

/// Whether a token is a word rather than a sign.
pub fn is_word(token: &str) -> bool {
    token.starts_with(char::is_alphanumeric)
        || !token.is_empty() && starts_number(token.as_bytes(), 0)
}

/// The words of `text`.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    tokens(text, Span::new(0, text.len()))
        .map(|token| token.of(text))
        .filter(|token| is_word(token))
}

/// Whether `c` belongs to a script that is written without spaces.
pub fn is_unspaced(c: char) -> bool {
    matches!(u32::from(c),
        0x0E00..=0x109F // Thai, Lao, Tibetan, Myanmar
        | 0x1780..=0x17FF // Khmer
        | 0x2E80..=0x312F | 0x3190..=0x9FFF | 0xF900..=0xFAFF | 0xFF00..=0xFF9F | 0x20000..=0x3FFFF)
}

/// Whether a sentence ends with the text `before` when `after` follows it.
pub fn ends_sentence(before: &str, after: &str) -> bool {
    let mut signs = before
        .chars()
        .rev()
        .take(6)
        .skip_while(|c| "\"')]*_”’」』）".contains(*c));
    match signs.next() {
        Some('。' | '！' | '？' | '।') => !after.starts_with(['”', '」', '』', '）']),
        // A lower-case word after the stop shows an abbreviation.
        Some('.' | '!' | '?' | '؟') => {
            after.bytes().next().is_some_and(is_blank)
                && !after.trim_ascii_start().starts_with(char::is_lowercase)
        }
        _ => false,
    }
}

fn token_end(text: &str, start: usize) -> usize {
    if starts_number(text.as_bytes(), start) {
        return word_end(text, start + 1);
    }
    match syntax_end(text.as_bytes(), start) {
        Some(end) => grapheme_end(text, end - 1),
        None => word_end(text, start),
    }
}

/// Whether a sign belongs to the digits after it, as in `-5` and `.5`.
fn starts_number(bytes: &[u8], at: usize) -> bool {
    matches!(bytes[at..], [b'-' | b'+' | b'.', b'0'..=b'9', ..])
        && bytes[..at]
            .last()
            .is_none_or(|&before| is_blank(before) || b"(>|".contains(&before))
}

/// The end of a command, the name of a tag, a reference or a run of one sign that starts here.
fn syntax_end(bytes: &[u8], start: usize) -> Option<usize> {
    let is_letter_at = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_alphabetic);
    match bytes[start] {
        b'\\' if is_letter_at(start + 1) => {
            Some(run_end(bytes, start + 1, u8::is_ascii_alphabetic))
        }
        b'<' if is_letter_at(start + 1) => {
            Some(run_end(bytes, start + 1, u8::is_ascii_alphanumeric))
        }
        b'<' if bytes.get(start + 1) == Some(&b'/') && is_letter_at(start + 2) => {
            let end = run_end(bytes, start + 2, u8::is_ascii_alphanumeric);
            Some(end + usize::from(bytes.get(end) == Some(&b'>')))
        }
        sign @ (b'*' | b'~' | b'`' | b'#' | b'=' | b'-' | b'+' | b'\'') => {
            let reach = bytes.len().min(start + LONGEST_SIGN_RUN);
            Some(run_end(&bytes[..reach], start, |&b| b == sign))
        }
        b'&' => {
            let end = run_end(bytes, start + 1, |b| {
                b.is_ascii_alphanumeric() || *b == b'#'
            });
            (end > start + 1 && bytes.get(end) == Some(&b';')).then_some(end + 1)
        }
        _ => None,
    }
}

/// The end of the word that starts here, or else of its first grapheme.
fn word_end(text: &str, start: usize) -> usize {
    let bytes = text.as_bytes();
    let mut at = start;
    loop {
        let ascii_end = run_end(bytes, at, |b| b.is_ascii_alphanumeric() || *b == b'_');
        if ascii_end > at {
            if let Some(length) = digit_separator(text, ascii_end) {
                at = ascii_end + length;
                continue;
            } else if bytes.get(ascii_end).is_none_or(u8::is_ascii) {
                return ascii_end;
            }
            at = grapheme_end(text, ascii_end - 1);
        }
        match text[at..].chars().next() {
            Some(c) if c.is_alphanumeric() && !is_unspaced(c) || c == '_' => {
                at = grapheme_end(text, at)
            }
            _ if at == start => return grapheme_end(text, at),
            _ => return at,
        }
    }
}

/// The length of the sign at `at`, if it lies within a number, a version, a date or a time.
fn digit_separator(text: &str, at: usize) -> Option<usize> {
    if !text.as_bytes()[at - 1].is_ascii_digit() {
        return None;
    }
    let rest =
        text[at..].strip_prefix(['.', ',', ':', '-', '/', '\u{a0}', '\u{2009}', '\u{202f}'])?;
    rest.starts_with(|c: char| c.is_ascii_digit())
        .then(|| text.len() - at - rest.len())
}

fn run_end(bytes: &[u8], from: usize, belongs: impl Fn(&u8) -> bool) -> usize {
    from + bytes[from..].iter().take_while(|b| belongs(b)).count()
}

fn grapheme_end(text: &str, start: usize) -> usize {
    let mut chars = text[start..].chars();
    // Below the combining marks, and among the common ideographs, each character is a grapheme.
    let simple =
        |c: char| matches!(u32::from(c), ..0x300 | 0x400..0x483 | 0x2010..0x2028 | 0x4E00..0xA000);
    match (chars.next(), chars.next()) {
        (Some(c), next) if simple(c) && next.is_none_or(simple) => start + c.len_utf8(),
        _ => {
            start
                + text[start..]
                    .graphemes(true)
                    .next()
                    .map_or(0, |g| g.trim_ascii_end().len())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cut(text: &str) -> Vec<&str> {
        tokens(text, Span::new(0, text.len()))
            .map(|token| token.of(text))
            .collect()
    }

    #[test]
    fn words_signs_and_graphemes() {
        assert_eq!(
            cut("Tide_2, \\alpha&amp;x"),
            ["Tide_2", ",", "\\alpha", "&amp;", "x"]
        );
        assert_eq!(cut("cafe\u{301}s 北码a"), ["cafe\u{301}s", "北", "码", "a"]);
        assert_eq!(cut("👩‍🚀🇳🇴!שָׁלוֹם"), ["👩‍🚀", "🇳🇴", "!", "שָׁלוֹם"]);
        assert_eq!(cut("**<b>x</b>"), ["**", "<b", ">", "x", "</b>"]);
        assert_eq!(cut("a\u{a0}b"), ["a", "\u{a0}", "b"]);
    }

    #[test]
    fn a_number_a_version_or_a_date_is_one_word() {
        let words = [
            "2.1",
            "v1.20.3",
            "2024-01-05",
            "1,000.5",
            "10:30",
            "3/4",
            "-5",
            ".5",
            "1\u{202f}200",
        ];
        assert_eq!(cut(&words.join(" ")), words);
        assert_eq!(
            cut("in 1. 2, a.3"),
            ["in", "1", ".", "2", ",", "a", ".", "3"]
        );
    }

    #[test]
    fn sentence_ends() {
        assert!(ends_sentence("It sank.\"", " Then"));
        assert!(!ends_sentence("e.g.", " boats"));
        assert!(!ends_sentence("1.", "4"));
        assert!(ends_sentence("出发。", "票"));
    }
}
