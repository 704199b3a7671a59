//! Checks the tables of a merged story. Edits to different cells can still spoil one together.

use super::shells;
use super::story::{Content, Kind, Nest, Unit, each_unit};
use crate::span::Versions;

/// Whether a merged story has no more flaws in its tables than one of the versions has.
pub fn are_sound(merged: &[Unit], versions: Versions<&[Unit]>) -> bool {
    let own = flaws(merged);
    own == 0
        || versions
            .each()
            .into_iter()
            .any(|version| flaws(version) >= own)
}

/// Counts the rows that do not fit their table's columns, and the cells whose text is not shown.
fn flaws(story: &[Unit]) -> usize {
    let mut count = 0;
    each_unit(story, &mut |unit| match unit.nest() {
        Some(table) if table.shell.kind == Kind::Table => {
            let grid = shells::grid(&table.shell.element);
            let rows = table
                .story
                .iter()
                .filter_map(Unit::nest)
                .filter(|own| own.shell.kind == Kind::Row);
            count += rows
                .filter(|row| !grid.is_empty() && !fits(row, &grid))
                .count();
        }
        Some(cell) if cell.shell.kind == Kind::Cell => count += usize::from(hides_text(cell)),
        _ => {}
    });
    count
}

/// A row may leave columns free at its end only if it says so.
fn fits(row: &Nest, grid: &[u32]) -> bool {
    let room = shells::columns_of(&row.shell.element, grid).len();
    let cells = row.story.iter().filter_map(Unit::nest);
    let taken: usize = cells
        .map(|cell| shells::columns_taken(&cell.shell.element))
        .sum();
    taken == room || taken < room && row.shell.element.find("w:gridAfter").is_some()
}

/// Whether a cell has text, and is merged into the one above it.
fn hides_text(cell: &Nest) -> bool {
    let merging = cell.shell.element.find("w:vMerge");
    let mut units = cell.story.iter();
    merging.is_some_and(|own| own.get("w:val") != Some("restart"))
        && units.any(|unit| !unit.is_marker() && !matches!(unit.content, Content::Mark))
}
