//! Orders two insertions by their headings: what both have stands once, and the rest ours first.
//!
//! Each block stays under the heading that its side wrote it under.

use super::{Insertions, Turn};
use crate::merge::changelog::{self, Release};
use crate::party::{Party, PerSide};
use crate::tree::{Kind, NodeId, Property, Tree, is_below, tokens};

/// What is no heading lies deeper than any heading.
const ENTRY_LEVEL: u8 = u8::MAX;
/// A line that leads into a list is the least of headings.
const LEAD_IN_LEVEL: u8 = ENTRY_LEVEL - 1;

/// Whether a node has no markup of its own, so that the other side's blocks can join its children.
pub fn is_opened_up(tree: &Tree, id: NodeId) -> bool {
    matches!(tree[id].kind, Kind::Section | Kind::List) && !tree[id].paired
}

pub fn order(both: &Insertions<'_>, nodes: &PerSide<Vec<NodeId>>) -> Option<Vec<Turn>> {
    let mut rest = PerSide::from_fn(|party| &nodes[party][..]);
    let mut turns = Vec::new();
    let mut has_own_heading = PerSide::<bool>::default();
    while !rest.ours.is_empty() || !rest.theirs.is_empty() {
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
        let party = next_party(both, &rest)?;
        let node = rest[party][0];
        if stands_once_in_a_file(both, party, node)
            || is_reworded(both, party, node, &nodes[party.other()])
        {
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
///
/// Returns `None` if both wrote a heading of their own for one release.
fn next_party(both: &Insertions<'_>, rest: &PerSide<&[NodeId]>) -> Option<Party> {
    let (Some(&ours), Some(&theirs)) = (rest.ours.first(), rest.theirs.first()) else {
        return Party::BOTH
            .into_iter()
            .find(|&party| !rest[party].is_empty());
    };
    let own_level = level(both.trees.ours, ours);
    let their_level = level(both.trees.theirs, theirs);
    let releases = [
        release(both.trees.ours, ours),
        release(both.trees.theirs, theirs),
    ];
    let is_sub_item = is_below(
        both.trees.theirs.bullet(theirs),
        both.trees.ours.bullet(ours),
    );
    let theirs_first = match releases {
        _ if own_level != their_level => their_level > own_level,
        _ if is_sub_item => true,
        [Some(own), Some(other)] if own == other => return None,
        [Some(own), Some(other)] => (own < other) != has_oldest_first(both),
        _ => {
            let nodes = rest.theirs.iter();
            let mut same_section =
                nodes.take_while(|&&id| level(both.trees.theirs, id) >= own_level);
            same_section.any(|&id| both.are_alike(ours, id))
        }
    };
    Some(if theirs_first {
        Party::Theirs
    } else {
        Party::Ours
    })
}

fn release(tree: &Tree, node: NodeId) -> Option<Release> {
    match level(tree, node) {
        ENTRY_LEVEL => None,
        LEAD_IN_LEVEL => Release::of(tree.text_of(node)),
        _ => Release::of(&tree.title(tree.heading_at(tree[node].span.start())?)),
    }
}

/// Whether our changelog starts with its oldest release, which few do.
fn has_oldest_first(both: &Insertions<'_>) -> bool {
    let tree = both.trees.ours;
    let mut releases = tree
        .headings
        .iter()
        .filter_map(|heading| Release::of(&tree.title(heading)));
    matches!((releases.next(), releases.next()), (Some(first), Some(second)) if first < second)
}

/// Whether the other side has an entry that starts with all the words of this one, as
/// "Maps print (#12)" does with "Maps print". Keeping both would say it twice.
fn is_reworded(both: &Insertions<'_>, party: Party, node: NodeId, others: &[NodeId]) -> bool {
    let (tree, other) = (both.trees[party], both.trees[party.other()]);
    let own: Vec<&str> = tokens::words(tree.text_of(node)).collect();
    let is_entry = matches!(tree[node].kind, Kind::Item | Kind::Paragraph);
    is_entry
        && !own.is_empty()
        && others.iter().any(|&id| {
            other[id].kind == tree[node].kind
                && tokens::words(other.text_of(id))
                    .take(own.len())
                    .eq(own.iter().copied())
                && other.text_of(id).trim() != tree.text_of(node).trim()
        })
}

fn level(tree: &Tree, id: NodeId) -> u8 {
    match tree[id].kind {
        Kind::Heading => tree[id].level,
        _ if changelog::is_lead_in(tree, id) => LEAD_IN_LEVEL,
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
        .is_some_and(|heading| heading.scope.start() >= both.tokens[party].end())
        || next == tree.text().len()
        || above.any(|id| {
            tree.has(id, Property::Entry)
                || changelog::is_lead_in(tree, id)
                || closes(tree, id, next)
        })
}

/// Whether the byte at `offset` is part of a node's closing markup.
fn closes(tree: &Tree, id: NodeId, offset: usize) -> bool {
    tree[id].paired && tree.leaf_at(offset).next() == tree[id].after
}
