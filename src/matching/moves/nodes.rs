//! Moves that the order of the text does not show: of nodes too short for a substring, and of
//! nodes that went from the end of one container to the start of the next.

use foldhash::HashMap;

use crate::matching::gaps::GapNumbers;
use crate::matching::items::{self, Item, Purpose};
use crate::matching::links::Links;
use crate::matching::nodes::identical::Seen;
use crate::matching::nodes::{ancestors, top_down};
use crate::matching::work::Work;
use crate::sequence::heaviest_rising;
use crate::span::{Pair, Side, Span};
use crate::tree::{Kind, NodeId, Tree};

/// A single word recurs by chance.
const LEAST_WORDS: usize = 2;
/// A longer row or item has a substring to be found by.
const MOST_ITEMS: usize = 64;

/// Pairs the short rows and items that stand once in each version. Those out of order have moved.
pub fn from_short_equals(work: &mut Work<'_>) {
    let mut pairs = short_equals(work);
    if pairs.is_empty() {
        return;
    }
    let gaps = GapNumbers::new(work);
    let gap_of = |items: &Pair<Span>| gaps.shared(items.map(Span::start));
    pairs.sort_by_key(|items| (gap_of(items), items.old));
    for in_one_gap in pairs.chunk_by(|a, b| gap_of(a) == gap_of(b)) {
        let entries: Vec<_> = in_one_gap
            .iter()
            .map(|items| (items.new.start(), items.old.len()))
            .collect();
        for (&items, is_in_order) in in_one_gap.iter().zip(heaviest_rising(&entries)) {
            if !is_free(work, items) {
                continue;
            }
            if !is_in_order || gap_of(&items).is_none() {
                if !work.can_be_passage(items) {
                    continue;
                }
                work.add_passage(items, false);
            }
            top_down::link_equal(work, items);
        }
    }
}

/// Moves the blocks whose old and new parents both live on as other nodes.
///
/// Their text is in order, but no wrap, split or join explains the new parent. Left in place, they
/// would show as the tags around them being deleted and inserted.
pub fn from_changed_parents(work: &mut Work<'_>) {
    let tree = work.trees.old;
    let is_in_element = |item: &Item| {
        item.purpose != Purpose::Word
            && tree[item.node].kind.is_block()
            && tree[container(tree, item.node)].paired
    };
    if !work.items(Side::Old).iter().any(is_in_element) {
        return;
    }
    let mut likely = work.partners.clone();
    let mut blocks = Vec::new();
    for claim in ancestors::ranked_claims(work) {
        if likely.are_free(claim.nodes.map(NodeId::index)) {
            likely.link(claim.nodes.map(NodeId::index));
            blocks.push(claim.nodes);
        }
    }
    for run in work.text_runs() {
        if work.items(Side::Old)[run.at.old].purpose == Purpose::Subtree {
            blocks.push(Pair::from_fn(|side| work.items(side)[run.at[side]].node));
        }
    }
    blocks.retain(|&nodes| has_changed_parent(work, &likely, nodes));
    for nodes in blocks {
        let items = work.extents(nodes);
        let pairs: Vec<Pair<usize>> = (items.old.range())
            .filter_map(|old| Some(Pair::new(old, work.links.partner(Side::Old, old)?)))
            .filter(|pair| work.tracks.old[pair.old] == work.tracks.old[items.old.start()])
            .collect();
        let is_closed = pairs
            .iter()
            .all(|pair| items.new.range().contains(&pair.new));
        if is_closed && work.can_be_passage(items) {
            work.add_passage(items, false);
            work.links.link_all(pairs);
        }
    }
}

/// In the old order, so that a node comes before those inside it.
fn short_equals(work: &Work<'_>) -> Vec<Pair<Span>> {
    let mut seen: HashMap<u64, Pair<Seen>> = HashMap::default();
    for side in Side::BOTH {
        for start in work
            .items(side)
            .iter()
            .filter(|item| item.purpose == Purpose::Start)
        {
            let extent = work.listings[side].extent(start.node);
            let own = &work.items(side)[extent.range()];
            if matches!(work.trees[side][start.node].kind, Kind::Row | Kind::Item)
                && own.len() <= MOST_ITEMS
                && items::word_count(own) >= LEAST_WORDS
            {
                seen.entry(items::hash(own)).or_default()[side].add(start.node);
            }
        }
    }
    let mut pairs: Vec<Pair<Span>> = seen
        .values()
        .filter_map(Seen::once_in_each)
        .map(|nodes| work.extents(nodes))
        .filter(|&items| items::are_equal(work.slices(items)) && is_free(work, items))
        .collect();
    pairs.sort_unstable_by_key(|items| items.old);
    pairs.dedup_by(|inner, outer| outer.old.contains(inner.old));
    pairs
}

fn is_free(work: &Work<'_>, items: Pair<Span>) -> bool {
    Side::BOTH.into_iter().all(|side| {
        let tracks = &work.tracks[side];
        let mut indices = items[side].range();
        indices.all(|i| work.links.is_free(side, i) && tracks[i] == tracks[items[side].start()])
    })
}

fn has_changed_parent(work: &Work<'_>, likely: &Links, nodes: Pair<NodeId>) -> bool {
    let parents = Pair::from_fn(|side| container(work.trees[side], nodes[side]));
    Side::BOTH.into_iter().all(|side| {
        let (tree, other) = (work.trees[side], side.other());
        let lives_elsewhere = likely
            .partner(side, parents[side].index())
            .is_some_and(|partner| {
                let extent = work.listings[other].extent(NodeId::from_index(partner));
                !extent.overlaps(work.listings[other].extent(parents[other]))
            });
        tree[nodes[side]].kind.is_block()
            && tree[parents[side]].paired
            && lives_elsewhere
            && work.track_of(side, nodes[side]) == work.track_of(side, parents[side])
    })
}

/// A node's parent, sections aside.
fn container(tree: &Tree, node: NodeId) -> NodeId {
    let above = tree.enclosing(tree[node].parent, |kind| kind != Kind::Section);
    above.unwrap_or(NodeId::ROOT)
}
