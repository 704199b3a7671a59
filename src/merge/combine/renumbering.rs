//! Tells a new number that only follows from an item added or removed above.

use foldhash::HashMap;

use super::amendments::Amendment;
use crate::merge::structural::Sides;
use crate::party::Party;
use crate::span::{Side, Span};
use crate::tree::{NodeId, Tree};

/// Whether an edit only changes an item's number, in a list that counts in order in all three
/// versions. The result's list is numbered anew, so such an edit clashes with nothing.
///
/// `counted_lists` remembers the answer for each list of the base.
pub fn renumbers(
    sides: &Sides<'_>,
    edit: &Amendment,
    counted_lists: &mut HashMap<NodeId, bool>,
) -> bool {
    let base = sides.trees.base;
    let (Some(removed), Some(added)) = (edit.removed, edit.added) else {
        return false;
    };
    let (Some(list), Some(_)) = (
        list_numbered_by(base, removed),
        list_numbered_by(sides.trees[edit.party], added),
    ) else {
        return false;
    };
    // From numbers to letters is another style, and no other number.
    let is_digit = |tree: &Tree, span: Span| {
        span.of(tree.text())
            .starts_with(|c: char| c.is_ascii_digit())
    };
    is_digit(base, removed) == is_digit(sides.trees[edit.party], added)
        && *counted_lists.entry(list).or_insert_with(|| {
            base.counts_from(list).is_some()
                && Party::BOTH
                    .into_iter()
                    .all(|party| counts_in_order(sides, party, list))
        })
}

/// The list, if a span is the number of one of its items.
fn list_numbered_by(tree: &Tree, span: Span) -> Option<NodeId> {
    let item = tree[tree.leaf_at(span.start())].parent;
    (tree.counter(item)?.span == span).then(|| tree[item].parent)
}

/// Whether what a list of the base has become on a side counts in order.
fn counts_in_order(sides: &Sides<'_>, party: Party, list: NodeId) -> bool {
    let (base, side) = (sides.trees.base, sides.trees[party]);
    let markers = base.items(list).filter_map(|item| base.marker(item));
    let mut lists = markers.filter_map(|marker| {
        let offset = sides.deltas[party].counterpart(Side::Old, marker.end() - 1);
        let item = side[side.leaf_at(offset)].parent;
        side.counter(item).map(|_| side[item].parent)
    });
    lists
        .next()
        .is_some_and(|list| side.counts_from(list).is_some())
}
