//! Recognises a table's columns across versions, so that a cell only ever matches in its column.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use crate::matching::items;
use crate::matching::links::Links;
use crate::matching::work::Work;
use crate::sequence;
use crate::span::{Pair, Side, Span};
use crate::tree::{Kind, NodeId, Tree};

/// Wider tables are compared as running text. Twice this fits in an item's column.
const MAX_COLUMNS: usize = 120;
/// A longer element holds prose and not a value.
const FIELD_BYTES: usize = 120;
/// No more siblings are looked at to tell whether an element is a field.
const MAX_FIELDS: usize = 32;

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

/// Treats the named fields of a record as columns, so that a value which went from `<from>` to
/// `<to>` is an edit of both. A name that only one version has may be a rename, and gets none.
pub fn number_fields(work: &mut Work<'_>) {
    let trees = work.trees;
    let old_names: HashSet<&str> = trees.old.names().collect();
    let shared = trees
        .new
        .names()
        .filter(|name| !name.is_empty() && old_names.contains(name));
    let numbers: HashMap<&str, u8> = shared.zip((1..=u8::MAX).cycle()).collect();
    for side in Side::BOTH {
        for index in 0..work.items(side).len() {
            let start = work.items(side)[index];
            if start.purpose == items::Purpose::Start
                && start.column == 0
                && is_field(trees[side], start.node)
                && let Some(&number) = numbers.get(trees[side].name(start.node))
            {
                let extent = work.listings[side].extent(start.node);
                for item in &mut work.listings[side].items[extent.range()] {
                    item.column = number;
                }
            }
        }
    }
}

/// An element that holds one short text, beside a few others that all have other names.
fn is_field(tree: &Tree, node: NodeId) -> bool {
    let holds_value = tree[node].kind == Kind::Block
        && tree[node].span.len() <= FIELD_BYTES
        && tree
            .children(node)
            .map(|id| tree[id].kind)
            .eq([Kind::Tag, Kind::Prose, Kind::Markup]);
    if !holds_value {
        return false;
    }
    let near = tree.children(tree[node].parent).take(MAX_FIELDS);
    let siblings = near.filter(|&id| id != node && tree[id].kind.is_block());
    let mut names = siblings.map(|id| tree[id].name).peekable();
    names.peek().is_some() && names.all(|name| name != tree[node].name)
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
    // Of two columns that trade places, the same one must stay in every row.
    let pairs: Vec<Pair<usize>> = links.pairs().collect();
    let entries: Vec<_> = pairs.iter().map(|pair| (pair.new, 1)).collect();
    for (pair, stays) in pairs.into_iter().zip(sequence::heaviest_rising(&entries)) {
        if !stays {
            links.unlink(Side::Old, pair.old);
        }
    }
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
