//! A delta as two columns, each of which is the lines of its own version.
//!
//! `strokes` finds what is marked in each text, and `align` which lines stand beside each other.
//! Nothing of one version enters the other's column.

mod align;
mod strokes;

use super::{Row, RowKind, Snippet, hunks, line_ranges};
use crate::delta::Delta;
use crate::render::Options;
use crate::render::notes::{self, Note};
use crate::span::{Pair, Side, Span};
use crate::tree::Tree;
use strokes::Strokes;

/// Changed lines of both versions, with their context. Each version's lines follow without a gap.
pub struct PairedHunk {
    /// As in `@@ -3,2 +3,4 @@`.
    pub ranges: String,
    /// The heading path of the first note.
    pub path: Vec<String>,
    pub notes: Vec<Note>,
    pub pairs: Vec<LinePair>,
}

/// A line of each version, or a line that has none beside it.
pub struct LinePair {
    pub kind: RowKind,
    pub lines: Pair<Option<Line>>,
}

pub struct Line {
    /// Counted from 1.
    pub number: usize,
    /// The whole line, less its end. An old line has no inserted snippet, and a new one no deleted.
    pub snippets: Vec<Snippet>,
}

/// The lines of both versions side by side, with `context` pairs around each change.
pub fn paired_hunks(delta: &Delta, options: &Options, context: usize) -> Vec<PairedHunk> {
    let strokes = Strokes::new(delta, options);
    let mut kinds = Pair::from_fn(|side| strokes.kinds_of_lines(side));
    let pairs = align::pairs(delta, &kinds);
    unmark_paired_empty_lines(&mut kinds, &pairs, delta.trees());
    let mut rows = rows_near_changes(&pairs, &kinds, context);
    add_notes(&mut rows, &strokes, delta.trees());
    hunks(&rows, context)
        .into_iter()
        .map(|hunk| PairedHunk::new(&rows[hunk.range()], &strokes))
        .collect()
}

impl PairedHunk {
    fn new(rows: &[Row], strokes: &Strokes<'_>) -> PairedHunk {
        let pairs = rows.iter().map(|row| LinePair {
            kind: row.kind,
            lines: Pair::from_fn(|side| {
                let index = row.lines[side].range().next()?;
                Some(Line {
                    number: index + 1,
                    snippets: strokes.snippets(side, index),
                })
            }),
        });
        let path = rows.iter().find_map(|row| row.path.clone());
        PairedHunk {
            ranges: line_ranges(rows),
            path: path.unwrap_or_default(),
            notes: rows.iter().flat_map(|row| row.notes.clone()).collect(),
            pairs: pairs.collect(),
        }
    }

    /// Its heading path, and what happens in it.
    pub fn sentence(&self) -> String {
        notes::sentence(&self.path, self.notes.iter())
    }
}

/// Two empty lines beside each other are no change, whichever edit they came or went with.
fn unmark_paired_empty_lines(
    kinds: &mut Pair<Vec<RowKind>>,
    pairs: &[Pair<Span>],
    trees: Pair<&Tree>,
) {
    for pair in pairs {
        let is_empty = |side: Side| {
            let (tree, line) = (trees[side], pair[side].start());
            !pair[side].is_empty()
                && kinds[side][line] != RowKind::Changed
                && line_span(tree, line).is_blank(tree.text())
        };
        if Side::BOTH.into_iter().all(is_empty) {
            kinds.old[pair.old.start()] = RowKind::Context;
            kinds.new[pair.new.start()] = RowKind::Context;
        }
    }
}

/// Rows without text for the pairs that a hunk may show, and one more on each side to part hunks.
fn rows_near_changes(pairs: &[Pair<Span>], kinds: &Pair<Vec<RowKind>>, context: usize) -> Vec<Row> {
    let reach = context.saturating_add(1);
    let mut rows = Vec::new();
    let mut written = 0;
    for (index, &pair) in pairs.iter().enumerate() {
        if kind_of_pair(pair, kinds) == RowKind::Context {
            continue;
        }
        let start = index.saturating_sub(reach).max(written);
        written = (index + 1).saturating_add(reach).min(pairs.len());
        rows.extend(pairs[start..written].iter().map(|&lines| Row {
            kind: kind_of_pair(lines, kinds),
            snippets: Vec::new(),
            lines,
            notes: Vec::new(),
            path: None,
            after_gap: false,
        }));
    }
    rows
}

fn kind_of_pair(lines: Pair<Span>, kinds: &Pair<Vec<RowKind>>) -> RowKind {
    let kinds = Pair::from_fn(|side| kinds[side][lines[side].range()].first());
    match (kinds.old, kinds.new) {
        (Some(&only), None) | (None, Some(&only)) => only,
        (Some(RowKind::Context), Some(RowKind::Context)) => RowKind::Context,
        _ => RowKind::Changed,
    }
}

/// Gives each note to the row of its line, or to the next changed row if that one is unchanged.
fn add_notes(rows: &mut [Row], strokes: &Strokes<'_>, trees: Pair<&Tree>) {
    let changed: Vec<usize> = (0..rows.len())
        .filter(|&index| rows[index].kind != RowKind::Context)
        .collect();
    for placed in &strokes.notes {
        let side = placed.side;
        let line = trees[side].line_at(placed.span.start());
        let next = changed.partition_point(|&index| rows[index].lines[side].end() <= line);
        if let Some(&index) = changed.get(next).or(changed.last()) {
            let row = &mut rows[index];
            row.notes.push(placed.note.clone());
            row.path.get_or_insert_with(|| placed.path(trees[side]));
        }
    }
}

/// A line's bytes, with its line end.
fn line_span(tree: &Tree, line: usize) -> Span {
    Span::new(tree.line_start(line), tree.line_start(line + 1))
}

fn line_count(tree: &Tree) -> usize {
    match tree.text().len() {
        0 => 0,
        length => tree.line_at(length - 1) + 1,
    }
}
