//! The last page, which shows the source of each change that has no mark in its place.

use super::quoted;
use crate::span::{Pair, Span};
use crate::tree::Tree;

/// How many bytes of its line are shown on each side of a change. Changes that are nearer to each
/// other share an entry.
const CONTEXT: usize = 40;

/// The changes that the text may not show.
#[derive(Default)]
pub struct Unmarked {
    /// Those that have no mark.
    pub certain: Vec<Pair<Span>>,
    /// For each content block that code may leave out, those that are marked in it. The block with
    /// index 0 has the number 1.
    pub in_blocks: Vec<Vec<Pair<Span>>>,
}

/// The arguments of the list, and how many of them are certain to be shown.
pub fn entries(trees: Pair<&Tree>, mut unmarked: Unmarked) -> (String, usize) {
    let lists = std::iter::once(&mut unmarked.certain).chain(&mut unmarked.in_blocks);
    let mut groups = Vec::new();
    for (number, changes) in lists.enumerate() {
        changes.sort_by_key(|change| (change.new, change.old));
        changes.dedup();
        let near = changes.chunk_by(|a, b| b.new.start() <= a.new.end() + CONTEXT);
        groups.extend(near.map(|group| (number, group)));
    }
    groups.sort_by_key(|(_, group)| group[0].new);
    let (mut out, mut last_path) = (String::new(), Vec::new());
    for &(number, group) in &groups {
        let path = trees.new.heading_path(group[0].new.start());
        let title = (path != last_path && !path.is_empty()).then(|| path.join(" › "));
        out += &format!("  ({number}, {}),\n", entry(trees, group, title));
        // An entry that may be left out cannot give the next one its title.
        if number == 0 || path != last_path {
            last_path = if number == 0 { path } else { Vec::new() };
        }
    }
    (
        out,
        groups.iter().filter(|(number, _)| *number == 0).count(),
    )
}

fn entry(trees: Pair<&Tree>, changes: &[Pair<Span>], title: Option<String>) -> String {
    let (old, new) = (trees.old.text(), trees.new.text());
    let start = changes[0].new.start();
    let mut parts = Vec::new();
    parts.extend(title.map(|title| format!("redleaf-note({}) + redleaf-line", quoted(&title))));
    let mut at = start - lead(&new[..start]).len();
    for change in changes {
        parts.extend(source("", Span::new(at, change.new.start()).of(new)));
        parts.extend(source(
            "redleaf-old",
            &with_visible_blanks(change.old.of(old)),
        ));
        parts.extend(source(
            "redleaf-new",
            &with_visible_blanks(change.new.of(new)),
        ));
        at = at.max(change.new.end());
    }
    parts.extend(source("", trail(&new[at..])));
    parts.join(" + ")
}

/// The last whole words of a text that are on its last line.
fn lead(text: &str) -> &str {
    let near = &text[text.ceil_char_boundary(text.len().saturating_sub(CONTEXT))..];
    let cut = near
        .rfind('\n')
        .or(near.find(' ').filter(|_| near.len() < text.len()));
    near[cut.map_or(0, |blank| blank + 1)..].trim_start()
}

/// The first whole words of a text that are on its first line.
fn trail(text: &str) -> &str {
    let near = &text[..text.floor_char_boundary(CONTEXT)];
    let cut = near
        .find('\n')
        .or(near.rfind(' ').filter(|_| near.len() < text.len()));
    &near[..cut.unwrap_or(near.len())]
}

/// The code that prints some source within a mark, if there is any.
fn source(mark: &str, text: &str) -> Option<String> {
    (!text.is_empty()).then(|| format!("{mark}(redleaf-source({}))", quoted(text)))
}

/// Blanks are shown by signs if they are all that changed.
fn with_visible_blanks(text: &str) -> String {
    match text.trim_ascii().is_empty() {
        true => text
            .replace('\r', "")
            .replace('\n', "↵")
            .replace([' ', '\t'], "·"),
        false => text.to_owned(),
    }
}
