//! Tells a record that was edited from one that gave way to another.
//!
//! A record is a small node of several fields among others of its kind: a table row, an entry of a
//! bibliography, an empty element with attributes. Its markup is like that of every other, so only
//! its values can show which one it is.

use crate::matching::items::{Item, Purpose};
use crate::matching::likeness::Bag;
use crate::matching::work::Work;
use crate::span::{Pair, Side};
use crate::tree::{Kind, NodeId, Tree};

/// A node with more text than this is a part of the document, however it is built.
const LARGEST_BYTES: usize = 600;
/// No more fields than this are compared.
const MOST_FIELDS: usize = 32;

/// Whether the two are records that have too little in common, by FastMatch's second criterion.
pub fn are_unrelated(work: &Work<'_>, nodes: Pair<NodeId>) -> bool {
    let sides = || Side::BOTH.into_iter();
    if !sides().all(|side| has_fields(work, side, nodes[side]))
        || !sides().any(|side| neighbour(work, side, nodes[side]).is_some())
        || work.have_one_key(nodes)
        || !work.have_other_keys(nodes) && share_fields(work, nodes)
    {
        return false;
    }
    let items = work.slices(work.extents(nodes));
    let bags = items.map(Bag::of_words);
    // A figure that was replaced by another says nothing against the pair.
    let weights = Pair::from_fn(|side| bags[side].weight - figures(work.trees[side], items[side]));
    let whole = if work.have_other_keys(nodes) {
        weights.old.max(weights.new)
    } else {
        weights.old.min(weights.new)
    };
    let shared = bags.old.shared(&bags.new).weight;
    whole > 0 && !work.settings.thresholds.is_enough(shared, whole)
}

fn has_fields(work: &Work<'_>, side: Side, node: NodeId) -> bool {
    let (tree, listing) = (work.trees[side], &work.listings[side]);
    matches!(tree[node].kind, Kind::Row | Kind::Item | Kind::Block)
        && listing.has_ends(node)
        && listing.weight(listing.extent(node)) <= LARGEST_BYTES
        && fields(work, side, node).nth(1).is_some()
}

/// The blocks in a node or, if it has no text, its attributes.
fn fields(work: &Work<'_>, side: Side, node: NodeId) -> impl Iterator<Item = NodeId> {
    let (tree, listing) = (work.trees[side], &work.listings[side]);
    let is_empty = listing.weight(listing.extent(node)) == 0 && tree[node.next()].kind == Kind::Tag;
    let holder = if is_empty { node.next() } else { node };
    tree.children(holder)
        .filter(|&id| tree[id].kind.is_block() || tree[id].kind == Kind::Attribute)
}

/// A sibling next to the node that has its label. Rows always count as having one.
fn neighbour(work: &Work<'_>, side: Side, node: NodeId) -> Option<NodeId> {
    let (tree, items) = (work.trees[side], work.items(side));
    let extent = work.listings[side].extent(node);
    let beside = [extent.start().wrapping_sub(1), extent.end()];
    let found = beside
        .into_iter()
        .filter_map(|index| items.get(index))
        .map(|item| item.node)
        .find(|&id| tree[id].parent == tree[node].parent && tree.label(id) == tree.label(node));
    found.or((tree[node].kind == Kind::Row).then_some(tree[node].parent))
}

/// Whether the first field is equal, which is what names a record, or enough of the others. A field
/// that the neighbour has too is what every record has, and does not count.
fn share_fields(work: &Work<'_>, nodes: Pair<NodeId>) -> bool {
    let texts = |side: Side, node: NodeId| -> Vec<&str> {
        let all = fields(work, side, node).take(MOST_FIELDS);
        all.map(|id| work.trees[side].text_of(id).trim_ascii())
            .collect()
    };
    let own = Pair::from_fn(|side| texts(side, nodes[side]));
    let beside = neighbour(work, Side::Old, nodes.old).map(|id| texts(Side::Old, id));
    let is_telling =
        |text: &&&str| own.new.contains(text) && beside.as_ref().is_none_or(|b| !b.contains(text));
    let count = own.old.iter().filter(is_telling).count();
    own.old[0] == own.new[0] && is_telling(&&own.old[0])
        || count as f64 >= work.settings.thresholds.inner * own.old.len().min(own.new.len()) as f64
}

/// The bytes of the numbers in running text.
fn figures(tree: &Tree, items: &[Item]) -> usize {
    let is_figure = |item: &&Item| {
        item.purpose != Purpose::Subtree
            && item.words > 0
            && tree.text().as_bytes()[item.span.start()].is_ascii_digit()
    };
    items.iter().filter(is_figure).map(Item::weight).sum()
}
