//! The edits to blanks that people and formatters make.

use std::collections::BTreeSet;
use std::ops::Range;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::support::config;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Edited {
    pub text: String,
    pub description: String,
}

#[derive(Clone, Copy, Debug)]
enum Kind {
    BreakLine,
    JoinLines,
    DoubleSpace,
    DropSpace,
    AddSpace,
    IndentLine,
    DedentLine,
    IndentBlock,
    AddBlankLine,
    DropBlankLine,
    TrailingBlanks,
}

const KINDS: [Kind; 11] = [
    Kind::BreakLine,
    Kind::JoinLines,
    Kind::DoubleSpace,
    Kind::DropSpace,
    Kind::AddSpace,
    Kind::IndentLine,
    Kind::DedentLine,
    Kind::IndentBlock,
    Kind::AddBlankLine,
    Kind::DropBlankLine,
    Kind::TrailingBlanks,
];

/// The distinct results of `count` random edits to an ASCII text, one edit in each.
pub fn of_blanks(text: &str, count: u32) -> Vec<Edited> {
    let mut runner = TestRunner::new(config(count));
    let choices = (select(&KINDS[..]), any::<Index>(), select(&[1, 2, 4][..]));
    let mut all = BTreeSet::new();
    for _ in 0..runner.config().cases {
        let (kind, place, width) = choices.new_tree(&mut runner).unwrap().current();
        let places = (1..text.len()).filter_map(|at| replacement(text, kind, at, width));
        let mut places: Vec<_> = places.collect();
        if places.is_empty() {
            continue;
        }
        let (range, new) = places.swap_remove(place.index(places.len()));
        let before = &text[range.start.saturating_sub(30)..range.start];
        all.insert(Edited {
            text: [&text[..range.start], &new, &text[range.end..]].concat(),
            description: format!("after {before:?}: {:?} to {new:?}", &text[range]),
        });
    }
    all.into_iter().collect()
}

/// What an edit of this kind at `at` replaces and with what, if one can be made there.
fn replacement(text: &str, kind: Kind, at: usize, width: usize) -> Option<(Range<usize>, String)> {
    let bytes = text.as_bytes();
    let (before, here, after) = (bytes[at - 1], bytes[at], *bytes.get(at + 1)?);
    let is_filled = |byte: u8| !byte.is_ascii_whitespace();
    let margin = |start: usize| text[start..].len() - text[start..].trim_start_matches(' ').len();
    let is_space = is_filled(before) && here == b' ' && is_filled(after);
    let ends_line = is_filled(before) && here == b'\n';
    let starts_line = before == b'\n' && here != b'\n';
    let some = " ".repeat(width);
    let (length, new) = match kind {
        Kind::BreakLine if is_space => {
            let start = text[..at].rfind('\n').map_or(0, |end| end + 1);
            (1, format!("\n{}", " ".repeat(margin(start))))
        }
        Kind::JoinLines if ends_line && after != b'\n' => (1 + margin(at + 1), " ".into()),
        Kind::DoubleSpace if is_space => (0, " ".into()),
        Kind::DropSpace if is_space && has_sign([before, after]) => (1, String::new()),
        Kind::AddSpace if is_filled(before) && is_filled(here) && has_sign([before, here]) => {
            (0, " ".into())
        }
        Kind::IndentLine if starts_line => (0, some),
        Kind::DedentLine if starts_line && here == b' ' => (width.min(margin(at)), String::new()),
        Kind::IndentBlock if starts_line && text[..at].ends_with("\n\n") => {
            let block = text[at..].split("\n\n").next()?.trim_end();
            (
                block.len(),
                some.clone() + &block.replace('\n', &format!("\n{some}")),
            )
        }
        Kind::AddBlankLine if ends_line => (0, "\n".into()),
        Kind::DropBlankLine if before == b'\n' && here == b'\n' => (1, String::new()),
        Kind::TrailingBlanks if ends_line => (0, some),
        _ => return None,
    };
    Some((at..at + length, new))
}

fn has_sign(bytes: [u8; 2]) -> bool {
    bytes.iter().any(u8::is_ascii_punctuation)
}
