//! The lines in which two texts differ.

use super::windows::{self, Algorithm, Interned, common_ends};
use crate::limits::Budget;
use crate::span::{Pair, Span};

/// The steps that comparing the lines of two long texts may take.
const STEPS: usize = 500_000_000;
/// With more lines than this, all from the first difference to the last is one hunk.
const MAX_LINES: usize = 8_000_000;

/// The bytes of the lines in which two texts differ, for a person to read.
pub fn line_hunks(texts: Pair<&[u8]>) -> Vec<Pair<Span>> {
    hunks(Algorithm::Patience, texts)
}

/// The same as git's histogram diff finds them, which a merge must agree with.
pub fn git_line_hunks(texts: Pair<&[u8]>) -> Vec<Pair<Span>> {
    hunks(Algorithm::GitHistogram, texts)
}

fn hunks(algorithm: Algorithm, texts: Pair<&[u8]>) -> Vec<Pair<Span>> {
    if texts.old == texts.new {
        return Vec::new();
    }
    let count = |text: &[u8]| memchr::memchr_iter(b'\n', text).count();
    if texts.old.len() + texts.new.len() > MAX_LINES
        && count(texts.old) + count(texts.new) > MAX_LINES
    {
        return vec![differing_lines(texts)];
    }
    let input = Interned::new(texts.map(imara_diff::sources::byte_lines));
    let starts = texts.map(line_starts);
    windows::hunks(algorithm, &input, &mut Budget(STEPS))
        .into_iter()
        .map(|lines| {
            Pair::from_fn(|side| {
                let offset = |line: usize| starts[side][line] as usize;
                Span::new(offset(lines[side].start()), offset(lines[side].end()))
            })
        })
        .collect()
}

/// Where each line starts, and then where the text ends.
fn line_starts(text: &[u8]) -> Vec<u32> {
    let after_feeds = memchr::memchr_iter(b'\n', text).map(|feed| feed + 1);
    let starts = [0].into_iter().chain(after_feeds).chain([text.len()]);
    starts.map(|start| start as u32).collect()
}

/// The whole lines from the first difference to the last.
fn differing_lines(texts: Pair<&[u8]>) -> Pair<Span> {
    let (head, tail) = common_ends(texts, u8::eq);
    let head = memchr::memrchr(b'\n', &texts.old[..head]).map_or(0, |feed| feed + 1);
    let same_end = &texts.old[texts.old.len() - tail..];
    let tail = memchr::memchr(b'\n', same_end).map_or(0, |feed| tail - feed - 1);
    texts.map(|text| Span::new(head, text.len() - tail))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn past_the_limit_on_lines_the_hunk_is_whole_lines() {
        assert_eq!(
            differing_lines(Pair::new(b"a\nb c\nd\n", b"a\nb x c\nd\n")),
            Pair::new(Span::new(2, 6), Span::new(2, 8))
        );
    }
}
