//! Recognises a table's columns across versions, so that a value is only ever matched within its column.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::items::{self, Item};
use crate::span::{Pair, Side, Span};
use crate::tree::{Kind, NodeId, Tree};

/// A header names its column; a cell's text may recur anywhere.
const HEADER_VOTES: usize = 8;
/// Wider tables are compared as running text.
const MAX_COLUMNS: usize = 200;

type Rows = Vec<Vec<NodeId>>;

/// Sets [`Item::column`] in the changed tables that have a counterpart.
pub fn number(trees: Pair<&Tree>, items: &mut Pair<Vec<Item>>) {
    let tables: Pair<Vec<Rows>> = Pair::from_fn(|side| changed_tables(trees[side], &items[side]));
    if tables.old.is_empty() || tables.new.is_empty() {
        return;
    }
    // Where each text stands among the old cells, unless that is in several columns.
    let mut places: HashMap<&str, Option<(usize, usize)>> = HashMap::default();
    for (table, rows) in tables.old.iter().enumerate() {
        for (column, &cell) in rows.iter().flat_map(|row| row.iter().enumerate()) {
            let place = places
                .entry(content(trees.old, cell))
                .or_insert(Some((table, column)));
            *place = place.filter(|&known| known == (table, column));
        }
    }
    for rows in &tables.new {
        let mut votes: BTreeMap<(usize, usize, usize), usize> = BTreeMap::new();
        for (index, row) in rows.iter().enumerate() {
            for (column, &cell) in row.iter().enumerate() {
                if let Some(&Some((table, old))) = places.get(content(trees.new, cell)) {
                    *votes.entry((table, old, column)).or_default() +=
                        if index == 0 { HEADER_VOTES } else { 1 };
                }
            }
        }
        let mut votes: Vec<((usize, usize, usize), usize)> = votes.into_iter().collect();
        votes.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        let Some(&((table, _, _), _)) = votes.first() else {
            continue;
        };
        let pairs = votes
            .iter()
            .filter(|vote| vote.0.0 == table)
            .map(|&((_, old, new), _)| Pair::new(old, new));
        let sources: Vec<usize> =
            sources(Pair::new(tables.old[table][0].len(), rows[0].len()), pairs);
        paint(trees.old, &mut items.old, &tables.old[table], |column| {
            column
        });
        paint(trees.new, &mut items.new, rows, |column| sources[column]);
    }
}

/// The tables that were split into items and have rows of one width.
fn changed_tables(tree: &Tree, items: &[Item]) -> Vec<Rows> {
    let changed = |&id: &NodeId| {
        tree[id].kind == Kind::Table && items::within(items, tree[id].span).len() > 1
    };
    let regular = |rows: &Rows| {
        rows.first().is_some_and(|first| {
            first.len() <= MAX_COLUMNS && rows.iter().all(|row| row.len() == first.len())
        })
    };
    tree.ids()
        .filter(changed)
        .map(|table| tree.rows(table))
        .filter(regular)
        .collect()
}

/// A cell's text without the markup around it.
fn content(tree: &Tree, cell: NodeId) -> &str {
    let inner = tree
        .children(cell)
        .filter(|&id| !matches!(tree[id].kind, Kind::Markup | Kind::Tag));
    inner
        .map(|id| tree[id].span)
        .reduce(Span::cover)
        .unwrap_or_default()
        .of(tree.text())
        .trim_ascii()
}

/// The old column of each new one, by the best votes and then by position. A fresh column gets a fresh number.
fn sources(widths: Pair<usize>, votes: impl Iterator<Item = Pair<usize>>) -> Vec<usize> {
    let mut links = super::Links::new(widths);
    for pair in votes {
        if links.are_free(pair) {
            links.link(pair);
        }
    }
    let mut next: usize = 0;
    let source = |new: usize| {
        if next < widths.old && links.are_free(Pair::new(next, new)) {
            links.link(Pair::new(next, new));
        }
        let old: Option<usize> = links.partner(Side::New, new);
        next = old.map_or(next, |old| old + 1);
        old.unwrap_or(widths.old + new)
    };
    (0..widths.new).map(source).collect()
}

fn paint(tree: &Tree, items: &mut [Item], rows: &Rows, number: impl Fn(usize) -> usize) {
    for (column, &cell) in rows.iter().flat_map(|row| row.iter().enumerate()) {
        let range: Span = items::within(items, tree[cell].span);
        items[range.range()]
            .iter_mut()
            .for_each(|item| item.column = number(column) as u16 + 1);
    }
}
