//! Orders two insertions by their headings: what both have stands once, and the rest ours first.
//!
//! Each block stays under the heading that its side wrote it under.

use super::{Insertions, Turn};
use crate::merge::party::{Party, PerSide};
use crate::tree::{Kind, NodeId, Property, Tree};

/// What is no heading lies deeper than any heading.
const ENTRY_LEVEL: u8 = u8::MAX;

/// Whether a node has no markup of its own, so that the other side's blocks can join its children.
pub fn is_opened_up(tree: &Tree, id: NodeId) -> bool {
    matches!(tree[id].kind, Kind::Section | Kind::List) && !tree[id].paired
}

pub fn order(both: &Insertions<'_>, nodes: &PerSide<Vec<NodeId>>) -> Option<Vec<Turn>> {
    let mut rest = PerSide::from_fn(|party| &nodes[party][..]);
    let mut turns = Vec::new();
    let mut has_own_heading = PerSide::<bool>::default();
    while let Some(party) = next_party(both, &rest) {
        if let ([ours, ..], [theirs, ..]) = (rest.ours, rest.theirs)
            && both.are_alike(*ours, *theirs)
        {
            turns.push(Turn::Both {
                ours: both.span(Party::Ours, *ours),
                theirs: both.span(Party::Theirs, *theirs),
            });
            rest = PerSide::from_fn(|party| &rest[party][1..]);
            continue;
        }
        let node = rest[party][0];
        if stands_once_in_a_file(both, party, node) {
            return None;
        }
        has_own_heading[party] |= level(both.trees[party], node) != ENTRY_LEVEL;
        turns.push(Turn::One(party, both.span(party, node)));
        rest[party] = &rest[party][1..];
    }
    // Text that follows would end up under one side's heading, and the other wrote its own for it.
    let takes_in_kept_text = |party: Party| has_own_heading[party] && !ends_section(both, party);
    (!Party::BOTH.into_iter().all(takes_in_kept_text)).then_some(turns)
}

/// The side whose next node goes first: the deeper one, or else one that the other side lacks.
fn next_party(both: &Insertions<'_>, rest: &PerSide<&[NodeId]>) -> Option<Party> {
    let (Some(&ours), Some(&theirs)) = (rest.ours.first(), rest.theirs.first()) else {
        return Party::BOTH
            .into_iter()
            .find(|&party| !rest[party].is_empty());
    };
    let own_level = level(both.trees.ours, ours);
    let their_level = level(both.trees.theirs, theirs);
    let mut same_section = rest
        .theirs
        .iter()
        .take_while(|&&id| level(both.trees.theirs, id) >= own_level);
    let theirs_first = their_level > own_level || same_section.any(|&id| both.are_alike(ours, id));
    Some(if theirs_first {
        Party::Theirs
    } else {
        Party::Ours
    })
}

fn level(tree: &Tree, id: NodeId) -> u8 {
    match tree[id].kind {
        Kind::Heading => tree[id].level,
        _ => ENTRY_LEVEL,
    }
}

/// Whether a node is the title or the root element of a file that each side started for itself.
fn stands_once_in_a_file(both: &Insertions<'_>, party: Party, node: NodeId) -> bool {
    let (base, tree) = (both.trees.base, both.trees[party]);
    let is_root = tree[node].paired && tree[node].parent == NodeId::ROOT;
    let both_add_headings =
        base.headings.is_empty() && !both.trees[party.other()].headings.is_empty();
    (is_root && both.gap == base.whole()) || (both_add_headings && is_title(tree, node))
}

/// Whether a node is the first heading, and all the others lie below it.
fn is_title(tree: &Tree, node: NodeId) -> bool {
    let Some((first, others)) = tree.headings.split_first() else {
        return false;
    };
    tree[node].span.contains(first.title)
        && first.level == 1
        && others.iter().all(|other| other.parent.is_some())
}

/// Whether a heading, a definition or the end of the text follows a side's insertion.
fn ends_section(both: &Insertions<'_>, party: Party) -> bool {
    let tree = both.trees[party];
    let next = tree.gap_at(both.tokens[party].end()).end();
    let mut above = tree.ancestors(tree.leaf_at(next));
    tree.heading_at(next)
        .is_none_or(|heading| heading.scope.start() >= both.tokens[party].end())
        || next == tree.text().len()
        || above.any(|id| tree.has(id, Property::Entry) || closes(tree, id, next))
}

/// Whether the byte at `offset` is part of a node's closing markup.
fn closes(tree: &Tree, id: NodeId, offset: usize) -> bool {
    tree[id].paired && tree.leaf_at(offset).next() == tree[id].after
}
