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
    let text: &str = &text[..span.end()];
    let mut at: usize = span.start();
    std::iter::from_fn(move || {
        let start: usize = at + text.as_bytes()[at..].iter().position(|&b| !is_blank(b))?;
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
    let bytes: &[u8] = text.as_bytes();
    let run = |from: usize, test: fn(&u8) -> bool| {
        from + bytes[from..].iter().take_while(|b| test(b)).count()
    };
    match bytes[start] {
        b'\\' if bytes.get(start + 1).is_some_and(u8::is_ascii_alphabetic) => {
            return grapheme_end(text, run(start + 1, u8::is_ascii_alphabetic) - 1);
        }
        b'<' => {
            let name: usize = start + 1 + usize::from(bytes.get(start + 1) == Some(&b'/'));
            if bytes.get(name).is_some_and(u8::is_ascii_alphabetic) {
                let end: usize = run(name, u8::is_ascii_alphanumeric);
                return grapheme_end(
                    text,
                    if name > start + 1 && bytes.get(end) == Some(&b'>') {
                        end
                    } else {
                        end - 1
                    },
                );
            }
        }
        sign @ (b'*' | b'~' | b'`' | b'#' | b'=' | b'-' | b'+' | b'\'') => {
            return grapheme_end(
                text,
                start
                    + bytes[start + 1..]
                        .iter()
                        .take(LONGEST_SIGN_RUN - 1)
                        .take_while(|&&b| b == sign)
                        .count(),
            );
        }
        b'&' => {
            let end: usize = run(start + 1, |b| b.is_ascii_alphanumeric() || *b == b'#');
            if end > start + 1 && bytes.get(end) == Some(&b';') {
                return grapheme_end(text, end);
            }
        }
        _ => {}
    }
    let mut at: usize = start;
    loop {
        let ascii_end: usize = run(at, |b| b.is_ascii_alphanumeric() || *b == b'_');
        if ascii_end > at && bytes.get(ascii_end).is_none_or(u8::is_ascii) {
            return ascii_end;
        } else if ascii_end > at {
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
    fn sentence_ends() {
        assert!(ends_sentence("It sank.\"", " Then"));
        assert!(!ends_sentence("e.g.", " boats"));
        assert!(!ends_sentence("1.", "4"));
        assert!(ends_sentence("出发。", "票"));
    }
}
