//! Recognises a table's columns across versions, so that a cell only ever matches in its column.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use foldhash::HashMap;

use crate::matching::items;
use crate::matching::links::Links;
use crate::matching::work::Work;
use crate::span::{Pair, Side, Span};
use crate::tree::{Kind, NodeId, Tree};

/// Wider tables are compared as running text. Twice this fits in an item's column.
const MAX_COLUMNS: usize = 120;

/// The cells of a table whose rows all have one width.
type Grid = Vec<Vec<NodeId>>;

/// Sets the column of each item in the changed tables that have a counterpart.
pub fn number(work: &mut Work<'_>) {
    let trees = work.trees;
    let grids = Pair::from_fn(|side| changed_grids(work, side));
    if grids.old.is_empty() || grids.new.is_empty() {
        return;
    }
    for pair in pair_tables(trees, &grids).pairs() {
        let grid = Pair::from_fn(|side| &grids[side][pair[side]]);
        let columns = pair_columns(trees, grid);
        let width = grid.old[0].len();
        paint(work, Side::Old, grid.old, |column| column);
        paint(work, Side::New, grid.new, |column| {
            columns.partner(Side::New, column).unwrap_or(width + column)
        });
    }
}

fn changed_grids(work: &Work<'_>, side: Side) -> Vec<Grid> {
    let tree = work.trees[side];
    let starts = work.items(side).iter();
    starts
        .filter(|item| item.purpose == items::Purpose::Start && tree[item.node].kind == Kind::Table)
        .map(|table| tree.rows(table.node))
        .filter(|rows| is_regular(rows))
        .collect()
}

fn is_regular(rows: &[Vec<NodeId>]) -> bool {
    rows.first().is_some_and(|first| {
        first.len() <= MAX_COLUMNS && rows.iter().all(|row| row.len() == first.len())
    })
}

/// By the texts that stand in one table only, and then by position.
fn pair_tables(trees: Pair<&Tree>, grids: &Pair<Vec<Grid>>) -> Links {
    let mut links = Links::new(grids.as_ref().map(Vec::len));
    let cells = Pair::from_fn(|side| {
        let tables = grids[side].iter().enumerate();
        tables.flat_map(|(table, grid)| grid.iter().flatten().map(move |&cell| (table, cell)))
    });
    link_by_votes(&mut links, trees, cells);
    if grids.old.len() == grids.new.len() {
        link_by_position(&mut links, grids.as_ref().map(Vec::len));
    }
    links
}

/// By their headers, then by the texts that stand in one column only, and then by position.
///
/// Values that trade places under unchanged headers are edits, and not a column that moved.
fn pair_columns(trees: Pair<&Tree>, grids: Pair<&Grid>) -> Links {
    let widths = grids.map(|grid| grid[0].len());
    let mut links = Links::new(widths);
    link_by_votes(&mut links, trees, grids.map(|grid| by_column(&grid[..1])));
    link_by_votes(&mut links, trees, grids.map(|grid| by_column(&grid[1..])));
    link_by_position(&mut links, widths);
    links
}

fn by_column(rows: &[Vec<NodeId>]) -> impl Iterator<Item = (usize, NodeId)> {
    rows.iter().flat_map(|row| row.iter().copied().enumerate())
}

/// Links the groups of cells that have the most texts in common. A text that stands in several old
/// groups has no vote.
fn link_by_votes(
    links: &mut Links,
    trees: Pair<&Tree>,
    cells: Pair<impl Iterator<Item = (usize, NodeId)>>,
) {
    let mut homes: HashMap<&str, Option<usize>> = HashMap::default();
    for (group, cell) in cells.old {
        let home = homes.entry(content(trees.old, cell)).or_insert(Some(group));
        if *home != Some(group) {
            *home = None;
        }
    }
    homes.remove("");
    let mut votes: BTreeMap<(usize, usize), usize> = BTreeMap::new();
    for (new, cell) in cells.new {
        if let Some(&Some(old)) = homes.get(content(trees.new, cell)) {
            *votes.entry((old, new)).or_default() += 1;
        }
    }
    let mut ranked: Vec<_> = votes.into_iter().collect();
    ranked.sort_by_key(|&((old, new), count)| (Reverse(count), old.abs_diff(new)));
    for ((old, new), _) in ranked {
        if links.are_free(Pair::new(old, new)) {
            links.link(Pair::new(old, new));
        }
    }
}

/// Links the free entries that follow linked ones, or start both lists.
fn link_by_position(links: &mut Links, lengths: Pair<usize>) {
    let mut next = 0;
    for new in 0..lengths.new {
        if next < lengths.old && links.are_free(Pair::new(next, new)) {
            links.link(Pair::new(next, new));
        }
        if let Some(old) = links.partner(Side::New, new) {
            next = old + 1;
        }
    }
}

/// A cell's text without the markup around it.
fn content(tree: &Tree, cell: NodeId) -> &str {
    tree.children(cell)
        .filter(|&id| !matches!(tree[id].kind, Kind::Markup | Kind::Tag))
        .map(|id| tree[id].span)
        .reduce(Span::union)
        .unwrap_or_default()
        .of(tree.text())
        .trim_ascii()
}

fn paint(work: &mut Work<'_>, side: Side, grid: &Grid, number: impl Fn(usize) -> usize) {
    for (column, cell) in by_column(grid) {
        let extent = work.listings[side].extent(cell);
        for item in &mut work.listings[side].items[extent.range()] {
            item.column = number(column) as u8 + 1;
        }
    }
}
