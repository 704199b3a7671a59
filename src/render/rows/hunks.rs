//! Groups rows into hunks, and writes what a hunk's header says.

use super::{Row, RowKind};
use crate::render::notes;
use crate::span::{Side, Span};

/// The ranges of rows that are changed or within `context` rows of a change.
///
/// Changes in different sections get a hunk each if a row stands between them, so that each has its
/// heading path.
pub fn hunks(rows: &[Row], context: usize) -> Vec<Span> {
    let mut hunks: Vec<Span> = Vec::new();
    let mut hunk_path = None;
    let mut previous_end = 0;
    for changed in changed_runs(rows) {
        let start = changed.start().saturating_sub(context).max(previous_end);
        let end = changed.end().saturating_add(context).min(rows.len());
        let path = heading_path(&rows[changed.range()]);
        let in_other_section = hunk_path.is_some() && path.is_some() && path != hunk_path;
        match hunks.last_mut() {
            Some(last) if last.end() >= start && !in_other_section => {
                *last = Span::new(last.start(), end);
                hunk_path = hunk_path.or(path);
            }
            last => {
                // Context that two hunks could both claim goes to the later one.
                if let Some(last) = last {
                    *last = Span::new(last.start(), last.end().min(start));
                }
                hunks.push(Span::new(start, end));
                hunk_path = path;
            }
        }
        previous_end = changed.end();
    }
    hunks
}

/// A hunk's lines as a unified diff gives them: `@@ -3,2 +3,4 @@`.
pub fn line_ranges(hunk: &[Row]) -> String {
    let old = line_range(hunk, Side::Old);
    let new = line_range(hunk, Side::New);
    format!("@@ -{old} +{new} @@")
}

/// A hunk's heading path, and what happens in it.
pub fn sentence(hunk: &[Row]) -> String {
    let path = heading_path(hunk).unwrap_or_default();
    notes::sentence(path, hunk.iter().flat_map(|row| &row.notes))
}

/// The longest ranges of rows that hold no context row.
fn changed_runs(rows: &[Row]) -> Vec<Span> {
    let mut runs: Vec<Span> = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        if row.kind == RowKind::Context {
            continue;
        }
        match runs.last_mut() {
            Some(run) if run.end() == index => *run = Span::new(run.start(), index + 1),
            _ => runs.push(Span::new(index, index + 1)),
        }
    }
    runs
}

fn heading_path(rows: &[Row]) -> Option<&[String]> {
    rows.iter().find_map(|row| row.path.as_deref())
}

fn line_range(hunk: &[Row], side: Side) -> String {
    let shown = hunk
        .iter()
        .map(|row| row.lines[side])
        .filter(|lines| !lines.is_empty())
        .reduce(Span::union);
    if let Some(lines) = shown {
        return format!("{},{}", lines.start() + 1, lines.len());
    }
    // A unified diff names an empty range by the line before it.
    let before = hunk.first().map_or(0, |row| row.lines[side].start());
    format!("{before},0")
}
