//! The check that a new row fits the columns of its table.

use super::draft::{Draft, Fault};
use crate::merge::chunks::Take;
use crate::merge::reason::Reason;
use crate::span::Span;
use crate::tree::{Kind, NodeId, Property, Tree};

/// Columns are compared each with each, so only this many are.
const MAX_COLUMNS: usize = 64;

/// Finds the tables in which one side's new row does not fit the other side's columns.
pub fn misfit_rows(draft: &Draft<'_>) -> Vec<Fault> {
    let tree = draft.tree;
    let mut tables: Vec<_> = tree
        .ids()
        .filter(|&id| is_row(tree, id) && has_stopped_fitting(draft, id))
        .map(|row| table_of(tree, row))
        .collect();
    tables.dedup();
    tables
        .into_iter()
        .map(|table| with_edges(tree[table].span))
        .filter_map(|table| draft.blame_within(&[table], Reason::RaggedTable))
        .collect()
}

/// A span with the byte on each side, so that it holds a deletion at either end.
fn with_edges(span: Span) -> Span {
    Span::new(span.start().saturating_sub(1), span.end() + 1)
}

/// Whether a row that one side wrote does not fit its table, and fitted it otherwise on that side.
fn has_stopped_fitting(draft: &Draft<'_>, row: NodeId) -> bool {
    let start = draft.tree.without_layout(draft.tree[row].span).start();
    let (chunk, within) = draft.locate(start);
    let Take::One(party) = draft.chunks[chunk].take else {
        return false;
    };
    let side = draft.versions[party];
    let leaf = side.leaf_at(draft.offset_in_source(chunk, within));
    let Some(original) = side.ancestors(leaf).find(|&id| is_row(side, id)) else {
        return false;
    };
    let surplus = surplus_cells(draft.tree, row);
    let is_whole = draft.spans[chunk].contains(draft.tree[row].span.trimmed(draft.tree.text()));
    (surplus != Some(0) && surplus != surplus_cells(side, original))
        || (is_whole && has_moved_column(&titles(side, original), &titles(draft.tree, row)))
}

/// The text of each cell in the first row of a row's table.
fn titles(tree: &Tree, row: NodeId) -> Vec<String> {
    let cells = first_row(tree, row)
        .into_iter()
        .flat_map(|first| cells(tree, first));
    let words = cells.map(|cell| {
        let leaves = tree.leaves_in(tree[cell].span);
        let content =
            leaves.filter(|&leaf| !matches!(tree[leaf].kind, Kind::Markup | Kind::Layout));
        content
            .flat_map(|leaf| tree.text_of(leaf).split_whitespace())
            .collect()
    });
    words.take(MAX_COLUMNS).collect()
}

/// Whether a title that both have stands over another column in one of them.
fn has_moved_column(before: &[String], after: &[String]) -> bool {
    before.iter().enumerate().any(|(column, title)| {
        !title.is_empty() && after.get(column) != Some(title) && after.contains(title)
    })
}

/// How many more cells a row has than the first row of its table.
fn surplus_cells(tree: &Tree, row: NodeId) -> Option<isize> {
    let first = first_row(tree, row)?;
    Some(cells(tree, row).len() as isize - cells(tree, first).len() as isize)
}

fn first_row(tree: &Tree, row: NodeId) -> Option<NodeId> {
    let mut nodes = tree.subtree(table_of(tree, row));
    nodes.find(|&id| is_row(tree, id))
}

fn is_row(tree: &Tree, id: NodeId) -> bool {
    tree[id].kind == Kind::Row || tree.has(id, Property::RowOfItems)
}

fn cells(tree: &Tree, row: NodeId) -> Vec<NodeId> {
    let children = tree.children(row);
    if tree[row].kind == Kind::Row {
        return children.filter(|&id| tree[id].kind == Kind::Cell).collect();
    }
    children.flat_map(|list| tree.items(list)).collect()
}

/// The table of a row, or else the node that holds it and its fellows.
fn table_of(tree: &Tree, row: NodeId) -> NodeId {
    let table = tree.enclosing(row, |kind| kind == Kind::Table);
    table
        .filter(|_| tree[row].kind == Kind::Row)
        .unwrap_or(tree[row].parent)
}
