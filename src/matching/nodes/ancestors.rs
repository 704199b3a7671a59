//! HDDiff's third phase: nodes are paired by the weight of the linked text below them.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::ends;
use crate::matching::items::Purpose;
use crate::matching::links::Run;
use crate::matching::work::Work;
use crate::span::{Pair, Side};
use crate::tree::{Kind, NodeId};

/// Two ancestors of one text are compared if their heights above it differ by this much at most.
/// More wrappers than that are seldom added in one edit, and it keeps deep trees linear.
const LEVELS_APART: usize = 4;
const CHECKED_DEPTH: u16 = 32;
/// Likeness is in thousandths.
const WHOLE: usize = 1000;
/// What the same key adds: it wins unless another node has far more of the text.
const KEY_BONUS: usize = WHOLE / 2;

/// Two nodes that hold some of the same text.
#[derive(Clone, Copy)]
pub struct Claim {
    pub nodes: Pair<NodeId>,
    /// The bytes of that text.
    pub shared: usize,
}

/// Pairs the nodes with the best claims on each other, and links their ends.
pub fn pair(work: &mut Work<'_>) {
    let mut paired = Vec::new();
    let mut halves = Vec::new();
    for Claim { nodes, .. } in ranked_claims(work) {
        if work.are_unpaired(nodes) {
            work.pair(nodes);
            paired.push(nodes);
        } else if work.have_one_label(nodes) {
            halves.push(nodes);
        }
    }
    ends::link(work, &paired, &halves);
}

/// The claims between nodes that still have an end to link, best first.
pub fn ranked_claims(work: &Work<'_>) -> Vec<Claim> {
    // A child comes after its parent, so the last pair has all its weight when it is taken.
    let mut rising: BTreeMap<(NodeId, NodeId), usize> = BTreeMap::new();
    for parents in linked_parents(work) {
        if Side::BOTH
            .into_iter()
            .any(|side| is_path_settled(work, side, parents.nodes[side]))
        {
            continue;
        }
        for nodes in shifted(work, parents.nodes) {
            *rising.entry((nodes.old, nodes.new)).or_default() += parents.shared;
        }
    }
    let mut claims = Vec::new();
    while let Some(((old, new), shared)) = rising.pop_last() {
        let claim = Claim {
            nodes: Pair::new(old, new),
            shared,
        };
        if is_open(work, &claim) {
            claims.push(claim);
        }
        if let (Some(old), Some(new)) = (parent(work, Side::Old, old), parent(work, Side::New, new))
        {
            *rising.entry((old, new)).or_default() += shared;
        }
    }
    claims.sort_by_cached_key(|claim| rank(work, claim));
    claims
}

/// The parents of linked text, with its weight. Text that moved without its parent is left out.
fn linked_parents(work: &Work<'_>) -> Vec<Claim> {
    let mut parents: Vec<Claim> = Vec::new();
    for run in work.text_runs().chain(empty_nodes(work)) {
        let leaves = Pair::from_fn(|side| work.items(side)[run.at[side]].node);
        let nodes = Pair::from_fn(|side| work.trees[side][leaves[side]].parent);
        let holds = |side: Side| {
            nodes[side] != NodeId::ROOT
                && work.track_of(side, nodes[side]) == work.tracks[side][run.at[side]]
        };
        match parents.last_mut() {
            _ if !holds(Side::Old) || !holds(Side::New) => {}
            Some(last) if last.nodes == nodes => last.shared += run.weight,
            _ => parents.push(Claim {
                nodes,
                shared: run.weight,
            }),
        }
    }
    parents
}

/// A node without text, such as an image, speaks for its parents too, though with no weight.
fn empty_nodes(work: &Work<'_>) -> impl Iterator<Item = Run> {
    let listing = &work.listings.old;
    let is_empty = |pair: &Pair<usize>| {
        let item = &listing.items[pair.old];
        item.purpose == Purpose::Start && listing.weight(listing.extent(item.node)) == 0
    };
    let starts = work.links.pairs().filter(is_empty);
    starts.map(|at| Run {
        at,
        len: 1,
        weight: 0,
    })
}

/// Two nodes, and each of them with the other's near ancestors, in case a wrapper came or went.
fn shifted(work: &Work<'_>, nodes: Pair<NodeId>) -> impl Iterator<Item = Pair<NodeId>> {
    let above = move |side: Side| {
        let ancestors = std::iter::successors(Some(nodes[side]), move |&id| parent(work, side, id));
        ancestors.skip(1).take(LEVELS_APART)
    };
    std::iter::once(nodes)
        .chain(above(Side::Old).map(move |old| Pair::new(old, nodes.new)))
        .chain(above(Side::New).map(move |new| Pair::new(nodes.old, new)))
}

/// What moved says nothing about the node that it left or entered, so a path ends with its track.
fn parent(work: &Work<'_>, side: Side, node: NodeId) -> Option<NodeId> {
    let parent = work.trees[side][node].parent;
    (parent != NodeId::ROOT && work.track_of(side, parent) == work.track_of(side, node))
        .then_some(parent)
}

/// Whether the nodes could still be paired, or have an end linked.
fn is_open(work: &Work<'_>, claim: &Claim) -> bool {
    let nodes = claim.nodes;
    !is_settled(work, Side::Old, nodes.old)
        && !is_settled(work, Side::New, nodes.new)
        && (work.have_one_label(nodes)
            || may_be_renamed(work, nodes) && 2 * likeness(work, claim) >= WHOLE)
}

/// Whether nothing is left to decide from a node up to the root, which after the first round is
/// true of most. A longer path is not looked into.
fn is_path_settled(work: &Work<'_>, side: Side, node: NodeId) -> bool {
    let tree = work.trees[side];
    tree[node].depth <= CHECKED_DEPTH && tree.ancestors(node).all(|id| is_settled(work, side, id))
}

fn is_settled(work: &Work<'_>, side: Side, node: NodeId) -> bool {
    let extent = work.listings[side].extent(node);
    if work.listings[side].has_ends(node) {
        !work.links.is_free(side, extent.start()) && !work.links.is_free(side, extent.end() - 1)
    } else {
        !work.partners.is_free(side, node.index())
    }
}

/// As `<b>` to `<strong>`, or `<h2>` to `<h3>`.
fn may_be_renamed(work: &Work<'_>, nodes: Pair<NodeId>) -> bool {
    let labels = Pair::from_fn(|side| work.trees[side].label(nodes[side]));
    !labels.old.name.is_empty()
        && !labels.new.name.is_empty()
        && labels.old.kind.is_block() == labels.new.kind.is_block()
}

/// The share of the two nodes' text that they have in common.
fn likeness(work: &Work<'_>, claim: &Claim) -> usize {
    let weights = work.weights(work.extents(claim.nodes));
    2 * WHOLE * claim.shared / (weights.old + weights.new).max(1)
}

/// Renames come last. Of two wrappers around one text, the one whose tag is unchanged comes first.
fn rank(work: &Work<'_>, claim: &Claim) -> impl Ord + use<> {
    let nodes = claim.nodes;
    let bonus = if work.have_one_key(nodes) {
        KEY_BONUS
    } else {
        0
    };
    let first_child = Pair::from_fn(|side| &work.trees[side][nodes[side].next()]);
    let same_tag =
        first_child.old.kind == Kind::Tag && first_child.old.hash == first_child.new.hash;
    (
        !work.have_one_label(nodes),
        Reverse((likeness(work, claim) + bonus, same_tag)),
        (nodes.old, nodes.new),
    )
}
