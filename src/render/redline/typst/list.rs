//! The last page, which shows the source of each change that has no mark in its place.

use super::quoted;
use crate::span::{Pair, Span};
use crate::tree::Tree;

/// How many bytes of its line are shown on each side of a change. Changes that are nearer to each
/// other share an entry.
const CONTEXT: usize = 40;

/// One argument of the list for each group of changes, with its comma and line end.
pub fn entries(trees: Pair<&Tree>, mut changes: Vec<Pair<Span>>) -> Vec<String> {
    changes.sort_by_key(|change| (change.new, change.old));
    let groups = changes.chunk_by(|a, b| b.new.start() <= a.new.end() + CONTEXT);
    groups.map(|group| entry(trees, group)).collect()
}

fn entry(trees: Pair<&Tree>, changes: &[Pair<Span>]) -> String {
    let (old, new) = (trees.old.text(), trees.new.text());
    let start = changes[0].new.start();
    let mut parts = Vec::new();
    let path = trees.new.heading_path(start);
    if !path.is_empty() {
        parts.push(format!(
            "redleaf-note({}) + redleaf-line",
            quoted(&path.join(" › "))
        ));
    }
    let mut at = new
        .ceil_char_boundary(start.saturating_sub(CONTEXT))
        .max(trees.new.start_of_line(start));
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
    let after = &new[at..new.floor_char_boundary(at + CONTEXT)];
    parts.extend(source("", after.lines().next().unwrap_or_default()));
    format!("  {},\n", parts.join(" + "))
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
