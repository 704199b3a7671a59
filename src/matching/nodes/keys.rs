//! Nodes that have the same key, such as an `id` or a `\label`, are versions of each other.
//!
//! The exception is a key that was only a running number: if the text of a node has gone to a node
//! with another key, the text wins.

use foldhash::{HashMap, HashMapExt};

use super::identical::Seen;
use crate::matching::gaps::GapNumbers;
use crate::matching::likeness::Bag;
use crate::matching::work::Work;
use crate::span::{Pair, Side, Span};
use crate::tree::NodeId;

/// Records the nodes whose key stands once in each tree.
pub fn find(work: &mut Work<'_>) {
    let trees = work.trees;
    let mut seen: HashMap<&str, Pair<Seen>> = HashMap::with_capacity(trees.old.keys.len());
    for side in Side::BOTH {
        for key in &trees[side].keys {
            work.has_key[side][key.owner.index()] = true;
            seen.entry(key.name.of(trees[side].text())).or_default()[side].add(key.owner);
        }
    }
    for key in &trees.new.keys {
        if let Some(nodes) = Seen::once_in_each(&seen[key.name.of(trees.new.text())])
            && work.namesakes.are_free(nodes.map(NodeId::index))
        {
            work.namesakes.link(nodes.map(NodeId::index));
        }
    }
}

/// Moves the namesakes that changed places with each other and kept most of their words.
///
/// This comes before any search for text, which would pair records that read alike by position.
pub fn move_reordered(work: &mut Work<'_>) {
    let mut blocks = namesake_blocks(work);
    blocks.retain(|&nodes| !work.are_partners(nodes));
    if work.settings.unordered || blocks.is_sorted_by_key(|nodes| nodes.new) {
        return;
    }
    blocks.retain(|&nodes| kept_most_words(work, nodes));
    for (&nodes, stays) in blocks.iter().zip(work.nodes_in_order(&blocks)) {
        let tracks = Pair::from_fn(|side| work.track_of(side, nodes[side]));
        let moved_with_parent = tracks.old == tracks.new && tracks.old.passage().is_some();
        if !stays && !moved_with_parent {
            move_node(work, nodes);
        }
    }
}

/// Moves the namesakes that stand elsewhere and have no text in common with anything.
pub fn move_rewritten(work: &mut Work<'_>) {
    let mut blocks = namesake_blocks(work);
    blocks.retain(|&nodes| work.are_unpaired(nodes) && have_no_links(work, nodes));
    if blocks.is_empty() {
        return;
    }
    let gaps = GapNumbers::new(work);
    let tracks_before = work.passages.len();
    for nodes in blocks {
        let starts = work.extents(nodes).map(Span::start);
        let moved_with_parent = Side::BOTH
            .into_iter()
            .any(|side| work.tracks[side][starts[side]].index() > tracks_before);
        if gaps.shared(starts).is_none() && !moved_with_parent {
            move_node(work, nodes);
        }
    }
}

/// The changed blocks that have the same key and label, in the old order.
fn namesake_blocks(work: &Work<'_>) -> Vec<Pair<NodeId>> {
    let mut blocks = Vec::new();
    for pair in work.namesakes.pairs() {
        let nodes = pair.map(NodeId::from_index);
        if work.listings.old.has_ends(nodes.old)
            && work.listings.new.has_ends(nodes.new)
            && work.trees.old[nodes.old].kind.is_block()
            && work.have_one_label(nodes)
        {
            blocks.push(nodes);
        }
    }
    blocks
}

fn kept_most_words(work: &mut Work<'_>, nodes: Pair<NodeId>) -> bool {
    let extents = work.extents(nodes);
    if !work.budget.spend(extents.old.len() + extents.new.len()) {
        return false;
    }
    let bags = work.slices(extents).map(Bag::of_words);
    let larger = bags.old.weight.max(bags.new.weight);
    let shared = bags.old.shared(&bags.new).weight;
    work.settings.thresholds.is_enough(shared, larger)
}

/// Whether no text of the nodes is linked, and the trial alignment keeps less than half of it.
fn have_no_links(work: &Work<'_>, nodes: Pair<NodeId>) -> bool {
    let extents = work.extents(nodes);
    Side::BOTH.into_iter().all(|side| {
        let track = work.track_of(side, nodes[side]);
        let is_free = |index| work.links.is_free(side, index) && work.tracks[side][index] == track;
        extents[side].range().all(is_free)
            && 2 * work.linked_weight(&work.trial, side, extents[side])
                <= work.weights(extents)[side]
    })
}

fn move_node(work: &mut Work<'_>, nodes: Pair<NodeId>) {
    let extents = work.extents(nodes);
    if work.can_be_passage(extents) {
        work.add_passage(extents, false);
        super::ends::pair_whole(work, nodes);
    }
}
