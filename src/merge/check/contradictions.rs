//! The checks for rows, comments and markup that are sound on each side and wrong together.

use foldhash::HashSet;

use super::draft::{Draft, Fault, Reach};
use crate::merge::chunks::Take;
use crate::merge::party::{Party, PerSide};
use crate::merge::reason::Reason;
use crate::span::Span;
use crate::tree::{Kind, NodeId, Tree};

/// Columns are compared each with each, so only this many are.
const MAX_COLUMNS: usize = 64;

/// Finds the tables in which one side's new row does not fit the other side's columns.
pub fn misfit_rows(draft: &Draft<'_>) -> Vec<Fault> {
    let tree = draft.tree;
    let mut tables: Vec<_> = tree
        .ids()
        .filter(|&id| tree[id].kind == Kind::Row && has_stopped_fitting(draft, id))
        .filter_map(|row| table_of(tree, row))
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
    let leaf = side.leaf_at(draft.chunks[chunk].spans[party].start() + within);
    let Some(original) = side.enclosing(leaf, |kind| kind == Kind::Row) else {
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
    Some(cells(tree, row).count() as isize - cells(tree, first).count() as isize)
}

fn first_row(tree: &Tree, row: NodeId) -> Option<NodeId> {
    let mut nodes = tree.subtree(table_of(tree, row)?);
    nodes.find(|&id| tree[id].kind == Kind::Row)
}

fn cells(tree: &Tree, row: NodeId) -> impl Iterator<Item = NodeId> {
    tree.children(row).filter(|&id| tree[id].kind == Kind::Cell)
}

fn table_of(tree: &Tree, row: NodeId) -> Option<NodeId> {
    tree.enclosing(row, |kind| kind == Kind::Table)
}

/// Finds the edits that the other side's new comment has come to hold.
pub fn commented_edits(draft: &Draft<'_>) -> Vec<Fault> {
    let in_result = Comments::of(draft.tree);
    let on_sides = PerSide::from_fn(|party| Comments::of(draft.versions[party]));
    let mut faults = Vec::new();
    for (index, chunk) in draft.chunks.iter().enumerate() {
        let (&Take::One(party), false) = (&chunk.take, chunk.only_layout) else {
            continue;
        };
        let own = chunk.spans[party];
        let edit = own.trimmed(draft.versions[party].text());
        let last_byte = edit.end().saturating_sub(1).max(edit.start());
        let comment = [edit.start(), last_byte]
            .into_iter()
            .filter(|&offset| on_sides[party].holding(offset).is_none())
            .map(|offset| draft.place(index, offset - own.start()))
            .find_map(|offset| {
                in_result
                    .holding(offset)
                    .filter(|span| span.start() < offset)
            });
        if let Some(comment) = comment {
            faults.extend(draft.blame_within(&[comment], Reason::CommentedOut));
        }
    }
    faults
}

/// A text's comments, those of template languages among them.
struct Comments<'t> {
    tree: &'t Tree,
    of_templates: Vec<Span>,
}

impl<'t> Comments<'t> {
    fn of(tree: &'t Tree) -> Comments<'t> {
        let of_templates = tree.template_comments();
        Comments { tree, of_templates }
    }

    /// The comment that holds the byte at `offset`.
    fn holding(&self, offset: usize) -> Option<Span> {
        let own = self
            .tree
            .enclosing(self.tree.leaf_at(offset), |kind| kind == Kind::Comment);
        let next = self
            .of_templates
            .partition_point(|span| span.end() <= offset);
        let spans = own.map(|id| self.tree[id].span).into_iter();
        spans
            .chain(self.of_templates.get(next).copied())
            .find(|span| span.holds(offset))
    }
}

/// Finds markup without its partner, if the result has more of that than either side.
///
/// Only the first is reported, since it may be the cause of all the others.
pub fn unbalanced(draft: &Draft<'_>) -> Vec<Fault> {
    first_unbalanced(draft).into_iter().collect()
}

fn first_unbalanced(draft: &Draft<'_>) -> Option<Fault> {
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
    let origin = draft.origin(offset);
    let mut parties = Party::BOTH.into_iter();
    parties.any(|party| origin[party].is_some_and(|at| known[party].contains(&at)))
}

/// Blames the nearest change that has half a pair of markup.
///
/// That is the likely cause when all the changes near the fault are in conflict already.
fn blame_nearest_half(draft: &Draft<'_>, offset: usize) -> Option<Fault> {
    let nearest = (0..draft.chunks.len())
        .filter(|&index| draft.chunks[index].author().is_some() && has_half_a_pair(draft, index))
        .min_by_key(|&index| draft.spans[index].start().abs_diff(offset))?;
    Some(Fault::new(vec![nearest], Reason::Unbalanced))
}

fn has_half_a_pair(draft: &Draft<'_>, chunk: usize) -> bool {
    Party::BOTH.into_iter().any(|party| {
        let span = draft.chunks[chunk].spans[party];
        draft.versions[party].pairs_cut_by(span).next().is_some()
    })
}
