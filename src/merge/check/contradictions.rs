//! The checks for changes that are each sound and plainly wrong together.
//!
//! These also run on a clean line merge, so each overrules git. None objects to a flaw that a side
//! had by itself.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use super::draft::{Draft, Fault, Reach};
use crate::merge::chunks::Take;
use crate::merge::party::{Party, PerSide};
use crate::merge::reason::Reason;
use crate::span::Span;
use crate::tree::{Key, Kind, NodeId, Tree};

/// Finds the ids and labels that stand more than once, and more often than on either side.
pub fn repeated_keys(draft: &Draft<'_>) -> Vec<Fault> {
    let text = draft.tree.text();
    let mut uses: BTreeMap<&str, Vec<&Key>> = BTreeMap::new();
    for key in &draft.tree.keys {
        uses.entry(key.name.of(text)).or_default().push(key);
    }
    uses.retain(|_, keys| keys.len() > 1);
    if uses.is_empty() {
        return Vec::new();
    }
    let on_sides = Party::BOTH.map(|party| key_counts(draft.versions[party]));
    let mut faults = Vec::new();
    for (name, keys) in uses {
        let mut counts = on_sides.iter().filter_map(|counts| counts.get(name));
        if counts.all(|&count| keys.len() > count) {
            let spans: Vec<_> = keys.iter().map(|key| key.name).collect();
            let reason = Reason::NameTwice(keys[0].shown.of(text).to_owned());
            faults.extend(draft.blame_within(&spans, reason));
        }
    }
    faults
}

fn key_counts(tree: &Tree) -> HashMap<&str, usize> {
    let mut counts = HashMap::default();
    for key in &tree.keys {
        *counts.entry(key.name.of(tree.text())).or_default() += 1;
    }
    counts
}

/// Finds the attributes that repeat an earlier one of their tag, which came from another chunk.
pub fn repeated_attributes(draft: &Draft<'_>) -> Vec<Fault> {
    let tree = draft.tree;
    let mut faults = Vec::new();
    for id in tree.ids().filter(|&id| is_named_attribute(tree, id)) {
        let earlier = tree
            .children(tree[id].parent)
            .take_while(|&sibling| sibling < id)
            .find(|&sibling| tree[sibling].name == tree[id].name);
        let Some(earlier) = earlier else { continue };
        let spans = [tree[earlier].span, tree[id].span];
        if draft.chunk_at(spans[0].start()) != draft.chunk_at(spans[1].start()) {
            let reason = Reason::AttributeTwice(tree.text_of(id.next()).to_owned());
            faults.extend(draft.blame_within(&spans, reason));
        }
    }
    faults
}

/// Whether a node is an attribute whose first leaf is its name.
fn is_named_attribute(tree: &Tree, id: NodeId) -> bool {
    tree[id].kind == Kind::Attribute && tree[id.next()].kind == Kind::Markup
}

/// Finds the tables in which one side's new row lacks the other side's new column.
pub fn ragged_tables(draft: &Draft<'_>) -> Vec<Fault> {
    let tree = draft.tree;
    let mut tables: Vec<_> = tree
        .ids()
        .filter(|&id| tree[id].kind == Kind::Row && has_stopped_fitting(draft, id))
        .filter_map(|row| table_of(tree, row))
        .collect();
    tables.dedup();
    tables
        .into_iter()
        .filter_map(|table| draft.blame_within(&[tree[table].span], Reason::RaggedTable))
        .collect()
}

/// Whether a row that one side wrote does not fit its table, and fitted it otherwise on that side.
fn has_stopped_fitting(draft: &Draft<'_>, row: NodeId) -> bool {
    let start = draft.tree[row].span.start();
    let chunk = draft.chunk_at(start);
    let Take::One(party) = draft.chunks[chunk].take else {
        return false;
    };
    let side = draft.versions[party];
    let leaf = side.leaf_at(draft.offset_in(party, chunk, start));
    let Some(original) = side.enclosing(leaf, |kind| kind == Kind::Row) else {
        return false;
    };
    let surplus = surplus_cells(draft.tree, row);
    surplus != Some(0) && surplus != surplus_cells(side, original)
}

/// How many more cells a row has than the first row of its table.
fn surplus_cells(tree: &Tree, row: NodeId) -> Option<isize> {
    let mut nodes = tree.subtree(table_of(tree, row)?);
    let first = nodes.find(|&id| tree[id].kind == Kind::Row)?;
    Some(cell_count(tree, row) as isize - cell_count(tree, first) as isize)
}

fn cell_count(tree: &Tree, row: NodeId) -> usize {
    tree.children(row)
        .filter(|&id| tree[id].kind == Kind::Cell)
        .count()
}

fn table_of(tree: &Tree, row: NodeId) -> Option<NodeId> {
    tree.enclosing(row, |kind| kind == Kind::Table)
}

/// Finds the edits that the other side's new comment has come to hold.
pub fn commented_edits(draft: &Draft<'_>) -> Vec<Fault> {
    (0..draft.chunks.len())
        .filter_map(|chunk| new_comment_around(draft, chunk))
        .filter_map(|comment| draft.blame_within(&[comment], Reason::CommentedOut))
        .collect()
}

/// The comment of the result that holds an end of a side's edit, if that end was live on the side.
fn new_comment_around(draft: &Draft<'_>, index: usize) -> Option<Span> {
    let chunk = &draft.chunks[index];
    let (&Take::One(party), false) = (&chunk.take, chunk.only_layout) else {
        return None;
    };
    let side = draft.versions[party];
    let edit = draft.spans[index].trimmed(draft.tree.text());
    let last_byte = edit.end().saturating_sub(1).max(edit.start());
    [edit.start(), last_byte]
        .into_iter()
        .filter(|&offset| !side.is_commented(side.leaf_at(draft.offset_in(party, index, offset))))
        .find_map(|offset| comment_around(draft.tree, offset))
}

/// The comment that holds `offset` strictly inside it.
fn comment_around(tree: &Tree, offset: usize) -> Option<Span> {
    let comment = tree.enclosing(tree.leaf_at(offset), |kind| kind == Kind::Comment)?;
    let span = tree[comment].span;
    span.overlaps(Span::at(offset)).then_some(span)
}

/// Finds markup without its partner, if the result has more of that than either side.
///
/// Only the first is reported, since it may be the cause of all the others.
pub fn unbalanced(draft: &Draft<'_>) -> Option<Fault> {
    let sides = draft.versions;
    if draft.tree.unbalanced.len()
        <= sides
            .ours
            .unbalanced
            .len()
            .max(sides.theirs.unbalanced.len())
    {
        return None;
    }
    let known = PerSide::from_fn(|party| unbalanced_offsets(sides[party]).collect());
    let first = unbalanced_offsets(draft.tree)
        .filter(|&offset| !was_unbalanced(draft, offset, &known))
        .min()?;
    draft
        .blame_near(first, Reach::Anywhere, Reason::Unbalanced)
        .or_else(|| blame_nearest_half(draft, first))
}

fn unbalanced_offsets(tree: &Tree) -> impl Iterator<Item = usize> {
    tree.unbalanced.iter().map(|markup| markup.start())
}

/// Whether the result's markup at `offset` already lacked its partner on a side that it came from.
fn was_unbalanced(draft: &Draft<'_>, offset: usize, known: &PerSide<HashSet<usize>>) -> bool {
    let chunk = draft.chunk_at(offset);
    Party::BOTH.into_iter().any(|party| {
        draft.chunks[chunk].source(party) == party
            && known[party].contains(&draft.offset_in(party, chunk, offset))
    })
}

/// Blames the nearest change that has half a pair of markup.
///
/// That is the likely cause when all the changes near the fault are in conflict already.
fn blame_nearest_half(draft: &Draft<'_>, offset: usize) -> Option<Fault> {
    let nearest = (0..draft.chunks.len())
        .filter(|&index| draft.chunks[index].author().is_some() && has_half_a_pair(draft, index))
        .min_by_key(|&index| draft.spans[index].start().abs_diff(offset))?;
    Some(Fault {
        chunks: vec![nearest],
        reason: Reason::Unbalanced,
    })
}

fn has_half_a_pair(draft: &Draft<'_>, chunk: usize) -> bool {
    Party::BOTH.into_iter().any(|party| {
        let span = draft.chunks[chunk].spans[party];
        draft.versions[party].pairs_cut_by(span).next().is_some()
    })
}
