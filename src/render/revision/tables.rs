//! Keeps the cells of a marked table in their columns.

use super::{Child, MarkedBlock, Revision};
use crate::reading::{CellShape, Role};
use crate::span::{Pair, Side};

/// A cell is stretched over at most this many rows, so that many such cells cost no long walks.
const LONGEST_SPAN: usize = 256;

pub fn line_up(revision: &mut Revision) {
    for id in 0..revision.blocks.len() {
        if revision.blocks[id].role == Role::Row && revision.blocks[id].only_in.is_none() {
            join_replaced_cells(revision, id);
        }
    }
    for id in 0..revision.blocks.len() {
        if revision.blocks[id].role == Role::Table {
            pad_rows(revision, id);
            stretch_spans(revision, id);
        }
    }
}

/// Where deleted cells are followed by as many new ones, each new one takes in an old one.
fn join_replaced_cells(revision: &mut Revision, row: usize) {
    let cells: Vec<usize> = revision.below(row).collect();
    let groups: Vec<&[usize]> = cells
        .chunk_by(|&a, &b| revision.blocks[a].only_in == revision.blocks[b].only_in)
        .collect();
    let mut kept = Vec::new();
    for (index, &group) in groups.iter().enumerate() {
        let next = groups.get(index + 1).copied().unwrap_or_default();
        let are_cells_of = |cells: &[usize], side| {
            let mut blocks = cells.iter().map(|&cell| &revision.blocks[cell]);
            blocks.all(|cell| cell.only_in == Some(side) && matches!(cell.role, Role::Cell(_)))
        };
        if group.len() != next.len()
            || !are_cells_of(group, Side::Old)
            || !are_cells_of(next, Side::New)
        {
            kept.extend(group.iter().map(|&cell| Child::Block(cell)));
            continue;
        }
        for (&old, &new) in group.iter().zip(next) {
            let content = std::mem::take(&mut revision.blocks[old].children);
            revision.blocks[new].children.splice(..0, content);
            revision.blocks[new].only_in = None;
        }
    }
    revision.blocks[row].children = kept;
}

/// Gives a new row an empty cell under each deleted column, and a deleted row one under each new
/// column. The first row that both versions have tells which those are.
fn pad_rows(revision: &mut Revision, table: usize) {
    let is_row = |&id: &usize| revision.blocks[id].role == Role::Row;
    let rows: Vec<usize> = revision.below(table).filter(is_row).collect();
    let Some(&model) = rows
        .iter()
        .find(|&&row| revision.blocks[row].only_in.is_none())
    else {
        return;
    };
    let columns: Vec<Option<Side>> = revision
        .below(model)
        .map(|cell| revision.blocks[cell].only_in)
        .collect();
    let lacking = Pair::from_fn(|side| {
        let indices = 0..columns.len();
        indices
            .filter(|&index| columns[index] == Some(side.other()))
            .collect::<Vec<_>>()
    });
    for row in rows {
        let Some(side) = revision.blocks[row].only_in else {
            continue;
        };
        if revision.blocks[row].children.len() + lacking[side].len() != columns.len() {
            continue;
        }
        for &index in &lacking[side] {
            let cell = Child::Block(revision.blocks.len());
            revision
                .blocks
                .push(MarkedBlock::new(Role::Cell(CellShape::PLAIN), Some(side)));
            revision.blocks[row].children.insert(index, cell);
        }
    }
}

/// Makes a new cell that spans rows span the deleted rows among them too. A deleted row after the
/// last is among them if it lacks a cell.
fn stretch_spans(revision: &mut Revision, table: usize) {
    let rows: Vec<usize> = revision.below(table).collect();
    for (index, &row) in rows.iter().enumerate() {
        if revision.blocks[row].only_in == Some(Side::Old) {
            continue;
        }
        let cells: Vec<usize> = revision.below(row).collect();
        for &cell in &cells {
            let Role::Cell(mut shape) = revision.blocks[cell].role else {
                continue;
            };
            let mut to_go = shape.rows.saturating_sub(1);
            if to_go == 0 {
                continue;
            }
            for &later in rows[index + 1..].iter().take(LONGEST_SPAN) {
                let later = &revision.blocks[later];
                let is_deleted = later.only_in == Some(Side::Old);
                if is_deleted && (to_go > 0 || later.children.len() < cells.len()) {
                    shape.rows = shape.rows.saturating_add(1);
                } else if to_go > 0 {
                    to_go -= 1;
                } else {
                    break;
                }
            }
            revision.blocks[cell].role = Role::Cell(shape);
        }
    }
}
