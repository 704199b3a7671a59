//! Plain text: paragraphs parted by blank lines.
//!
//! Nothing renders it, so its layout is free only where it is evenly wrapped text. Columns keep all
//! their blanks, and the items of a list their lines.

use super::scan::{Line, line_at, lines, run_end};
use crate::reading::{Role, Scribe};
use crate::span::{Span, is_blank};
use crate::tree::{Blanks, Builder, Kind, NodeId, reads_as_prose};

/// A line with fewer words was ended on purpose.
const WRAPPED_LINE_WORDS: usize = 3;

pub fn parse(builder: &mut Builder, text: &str) {
    builder.set_blanks(Blanks::Collapsed);
    let mut at = 0;
    while at < text.len() && !builder.failed() {
        let paragraph: Vec<Line<'_>> = lines(text, at).take_while(|l| !l.is_blank()).collect();
        at = paragraph
            .last()
            .map_or(line_at(text, at).next, |last| last.next);
        let has_columns = has_columns(&paragraph);
        let depth = builder.depth();
        for item in paragraph.chunk_by(|_, next| bullet_length(next.text).is_none()) {
            add_item(builder, text, item, has_columns);
        }
        builder.close_to(depth);
    }
}

/// Evenly wrapped text reads as a paragraph, and all else with its lines as they are.
pub fn read(scribe: &mut Scribe<'_>) {
    let tree = scribe.tree;
    for paragraph in tree.children(NodeId::ROOT) {
        let mut leaves = tree.children(paragraph);
        let flows =
            leaves.all(|id| tree[id].kind == Kind::Prose && tree[id].blanks == Blanks::Collapsed);
        let role = if flows { Role::Paragraph } else { Role::Verse };
        let opened = scribe.open(role, paragraph);
        let span = tree[paragraph].span;
        scribe.source(Span::new(tree.start_of_line(span.start()), span.end()));
        scribe.close(opened);
    }
}

/// Adds the lines from one bullet to the next, or a whole paragraph that has none.
fn add_item(builder: &mut Builder, text: &str, item: &[Line<'_>], has_columns: bool) {
    let first = item[0];
    let bullet = bullet_length(first.text);
    let words = first.after(text, bullet.unwrap_or(0)).content;
    let span = words.union(item[item.len() - 1].content);
    let blanks = if has_columns {
        Blanks::Exact
    } else if reads_as_prose(span.of(text))
        || is_even(item, words) && is_wrapped_words(span.of(text))
    {
        Blanks::Collapsed
    } else {
        Blanks::Lines
    };
    if bullet.is_some() || blanks != Blanks::Collapsed {
        builder.set_next_gap(Blanks::OwnLine);
    }
    if builder.current_kind() != Kind::Paragraph {
        builder.open(Kind::Paragraph, first.content.start());
    }
    builder.fill(words.start());
    builder.leaf_with(Kind::Prose, Span::new(words.start(), span.end()), blanks);
}

/// Whether the later lines all start under the first one, or under its `words` after a bullet.
fn is_even(item: &[Line<'_>], words: Span) -> bool {
    let margins = [item[0].content, words].map(|span| span.start() - item[0].start);
    margins.into_iter().any(|margin| {
        let mut later = item[1..].iter();
        later.all(|line| line.margin() == margin)
    })
}

/// Whether a text that is no sentence still has several words on each line but the last. An
/// address, a list of commands and rows of data have not.
fn is_wrapped_words(text: &str) -> bool {
    let is_word = |word: &&str| {
        word.trim_end_matches([',', '.'])
            .chars()
            .all(char::is_alphabetic)
    };
    let mut filled = text.lines().rev().skip(1);
    filled.all(|line| line.split_ascii_whitespace().filter(is_word).count() >= WRAPPED_LINE_WORDS)
}

/// Whether a line has a tab or a wide gap in it, or two lines have a gap of two spaces.
fn has_columns(paragraph: &[Line<'_>]) -> bool {
    let mut narrow = 0;
    for line in paragraph {
        let words = line.text[bullet_length(line.text).unwrap_or(0)..].trim_ascii_start();
        if words.contains('\t') || words.contains("   ") {
            return true;
        }
        // Some put two spaces after a sentence.
        let mut gaps = words.match_indices("  ");
        narrow += usize::from(gaps.any(|(at, _)| !words[..at].ends_with(['.', '!', '?', ':'])));
    }
    narrow > 1
}

/// The length of the `-`, `*`, `•` or `12.` that starts a line with more on it.
fn bullet_length(line: &str) -> Option<usize> {
    let word = &line[..run_end(line, 0, |b| !is_blank(b))];
    let is_number = word
        .strip_suffix(['.', ')'])
        .is_some_and(|digits| digits.len() <= 2 && digits.parse::<u8>().is_ok());
    (word.len() < line.len() && (is_number || ["-", "*", "•"].contains(&word)))
        .then_some(word.len())
}
