//! Cuts a very long row down to its changes and their surroundings.

use std::borrow::Cow;

use unicode_segmentation::UnicodeSegmentation;

use super::{Look, Row, Snippet};

/// A row of up to this many bytes fills about six lines of a terminal, and is shown whole.
const LONG_LINE: usize = 500;
/// The bytes kept on each side of a change, which are about one sentence. No shorter stretch is
/// worth cutting out.
const MARGIN: usize = 120;
/// How far a cut may shift so that it falls between words. Few words are longer.
const WORD_REACH: usize = 30;

/// The row with the middle of each long unchanged stretch cut out.
pub fn shortened(row: &Row) -> Cow<'_, Row> {
    if row.length() <= LONG_LINE {
        return Cow::Borrowed(row);
    }
    Cow::Owned(Row {
        snippets: without_long_stretches(&row.snippets),
        notes: row.notes.clone(),
        path: row.path.clone(),
        ..*row
    })
}

/// The snippets of a line, with the middle of each long unchanged one cut out.
pub fn without_long_stretches(line: &[Snippet]) -> Vec<Snippet> {
    let count = line.len();
    let mut snippets = Vec::new();
    for (index, snippet) in line.iter().enumerate() {
        // Only an end that touches a change is kept. A row without changes keeps its start.
        let head = if index > 0 || count == 1 { MARGIN } else { 0 };
        let tail = if index + 1 < count { MARGIN } else { 0 };
        if snippet.look == Look::Plain && snippet.text.len() > head + tail + MARGIN {
            snippets.extend(without_middle(snippet, head, tail));
        } else {
            snippets.push(snippet.clone());
        }
    }
    snippets.retain(|snippet| !snippet.text.is_empty());
    snippets
}

/// About `head` bytes of a snippet's start and `tail` bytes of its end, around a note that counts
/// the rest.
fn without_middle(snippet: &Snippet, head: usize, tail: usize) -> [Snippet; 3] {
    let text = &snippet.text;
    let from = word_edge(text, head);
    let to = word_edge(text, text.len() - tail);
    let mut note = format!("[… {} characters …]", text[from..to].chars().count());
    if from > 0 {
        note.insert(0, ' ');
    }
    if tail > 0 {
        note.push(' ');
    }
    [
        Snippet::new(text[..from].trim_end(), Look::Plain, snippet.moved),
        Snippet::new(note, Look::Cut, snippet.moved),
        Snippet::new(text[to..].trim_start(), Look::Plain, snippet.moved),
    ]
}

/// The edge of a word at or just after `near`.
fn word_edge(text: &str, near: usize) -> usize {
    let from = text.floor_char_boundary(near.saturating_sub(WORD_REACH));
    let to = text.floor_char_boundary(near + WORD_REACH);
    text[from..to]
        .split_word_bound_indices()
        .map(|(at, _)| from + at)
        .find(|&at| at >= near)
        .unwrap_or(text.ceil_char_boundary(near))
}
