//! Pairs siblings wherever they stand, for documents in which their order means nothing.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::hash::{BuildHasher, Hash};

use foldhash::HashMap;
use foldhash::fast::FixedState;

use super::{ends, records};
use crate::matching::items::{Item, Purpose};
use crate::matching::likeness::Bag;
use crate::matching::links::Links;
use crate::matching::work::Work;
use crate::span::{Pair, Side, Span};
use crate::tree::{Kind, NodeId, Property};

/// A token that more siblings share than this says nothing about which is which.
const TELLING_TOKEN: usize = 8;
/// How many times more a byte of a shared word tells than a shared piece of markup.
const WORD_WORTH: usize = 4;

type Children = Pair<Vec<NodeId>>;

/// Goes from the roots down, as far as the user or the reader says that order means nothing. A
/// child that is out of order makes a passage, which is cosmetic unless its place may count after
/// all.
pub fn pair_siblings(work: &mut Work<'_>) {
    let mut pending = vec![Pair::new(NodeId::ROOT, NodeId::ROOT)];
    while let Some(parents) = pending.pop() {
        let is_unordered = |side: Side| work.trees[side].has(parents[side], Property::Unordered);
        if !work.settings.unordered && !Side::BOTH.into_iter().all(is_unordered) {
            continue;
        }
        let children = Pair::from_fn(|side| unordered_children(work, side, parents[side]));
        let pairs: Vec<Pair<NodeId>> = pair_children(work, &children)
            .pairs()
            .map(|pair| Pair::from_fn(|side| children[side][pair[side]]))
            .collect();
        for (&nodes, stays) in pairs.iter().zip(work.nodes_in_order(&pairs)) {
            let extents = work.extents(nodes);
            if !stays {
                work.add_passage(
                    extents,
                    work.settings.unordered || has_no_place(work, nodes),
                );
            }
            if is_subtree(work, Side::Old, nodes.old) {
                work.links.link(extents.map(Span::start));
            } else {
                ends::pair_whole(work, nodes);
                pending.push(nodes);
            }
        }
    }
}

/// Whether a node is an entry, in versions that are equally sound. An entry that has moved above a
/// definition that it uses leaves a flaw.
fn has_no_place(work: &Work<'_>, nodes: Pair<NodeId>) -> bool {
    let is_entry = |side: Side| work.trees[side].has(nodes[side], Property::Entry);
    Side::BOTH.into_iter().all(is_entry)
        && work.trees.old.unbalanced.len() == work.trees.new.unbalanced.len()
}

/// The blocks in a node; none if they are cells or stand in running text, where order counts.
fn unordered_children(work: &Work<'_>, side: Side, parent: NodeId) -> Vec<NodeId> {
    let tree = work.trees[side];
    if tree[parent].kind == Kind::Row
        || tree.children(parent).any(|id| tree[id].kind == Kind::Prose)
    {
        return Vec::new();
    }
    tree.children(parent)
        .filter(|&id| tree[id].kind.is_block() && !work.listings[side].extent(id).is_empty())
        .collect()
}

fn is_subtree(work: &Work<'_>, side: Side, node: NodeId) -> bool {
    let first = &items_of(work, side, node)[0];
    first.purpose == Purpose::Subtree && first.node == node
}

fn items_of<'w>(work: &'w Work<'_>, side: Side, node: NodeId) -> &'w [Item] {
    &work.items(side)[work.listings[side].extent(node).range()]
}

/// By equal content, then by key or a field's name, then by the same tokens in any order, and then
/// by likeness.
fn pair_children(work: &Work<'_>, children: &Children) -> Links {
    let mut links = Links::new(children.as_ref().map(Vec::len));
    let changed = |side: Side, node: NodeId| {
        (!is_subtree(work, side, node)).then(|| work.trees[side].label(node))
    };
    link_equal(&mut links, children, |side, node| {
        Some((work.trees[side][node].hash, is_subtree(work, side, node)))
    });
    link_equal(&mut links, children, |side, node| {
        let namesake = work.namesakes.partner(side, node.index())?;
        let old = Pair::new(node.index(), namesake)[side];
        Some((changed(side, node)?, old))
    });
    link_equal(&mut links, children, |side, node| {
        let is_field =
            work.trees[side].has(node, Property::Entry) && !work.has_key[side][node.index()];
        changed(side, node).filter(|_| is_field && !work.settings.unordered)
    });
    link_equal(&mut links, children, |side, node| {
        Some((
            changed(side, node)?,
            unordered_hash(items_of(work, side, node)),
        ))
    });
    for pair in ranked_by_tokens(work, children, &links) {
        let nodes = Pair::from_fn(|side| children[side][pair[side]]);
        if links.are_free(pair) && are_versions(work, nodes) {
            links.link(pair);
        }
    }
    links
}

/// Whether two nodes have one label, and either one word each or a quarter of the smaller
/// one's words in common.
fn are_versions(work: &Work<'_>, nodes: Pair<NodeId>) -> bool {
    if !work.have_one_label(nodes) || records::are_unrelated(work, nodes) {
        return false;
    }
    let bags = work.slices(work.extents(nodes)).map(Bag::of_words);
    let is_one_value = |bag: &Bag| bag.ids().nth(1).is_none();
    4 * bags.old.shared(&bags.new).weight >= bags.old.weight.min(bags.new.weight)
        || is_one_value(&bags.old) && is_one_value(&bags.new)
}

/// Pairs the free children that have equal keys, in order.
fn link_equal<K: Eq + Hash>(
    links: &mut Links,
    children: &Children,
    key: impl Fn(Side, NodeId) -> Option<K>,
) {
    let mut waiting: HashMap<K, Vec<usize>> = HashMap::default();
    for (old, &child) in children.old.iter().enumerate().rev() {
        if links.is_free(Side::Old, old)
            && let Some(key) = key(Side::Old, child)
        {
            waiting.entry(key).or_default().push(old);
        }
    }
    for (new, &child) in children.new.iter().enumerate() {
        if links.is_free(Side::New, new)
            && let Some(old) = key(Side::New, child).and_then(|key| waiting.get_mut(&key)?.pop())
        {
            links.link(Pair::new(old, new));
        }
    }
}

fn unordered_hash(items: &[Item]) -> u64 {
    items.iter().fold(0, |sum, item| {
        sum.wrapping_add(FixedState::default().hash_one(item.id))
    })
}

/// The pairs of free, changed children that share telling tokens, best first.
fn ranked_by_tokens(work: &Work<'_>, children: &Children, links: &Links) -> Vec<Pair<usize>> {
    let free = |side: Side| {
        let all = children[side].iter().enumerate();
        all.filter(move |&(index, &node)| {
            links.is_free(side, index) && !is_subtree(work, side, node)
        })
        .map(move |(index, &node)| (index, items_of(work, side, node)))
    };
    let mut holders: HashMap<u32, Vec<usize>> = HashMap::default();
    for (old, items) in free(Side::Old) {
        for item in items.iter().filter(|item| item.has_bytes()) {
            let holders = holders.entry(item.id).or_default();
            if holders.last() != Some(&old) && holders.len() <= TELLING_TOKEN {
                holders.push(old);
            }
        }
    }
    holders.retain(|_, holders| holders.len() <= TELLING_TOKEN);
    let mut scores: BTreeMap<(usize, usize), usize> = BTreeMap::new();
    for (new, items) in free(Side::New) {
        for item in items.iter().filter(|item| item.has_bytes()) {
            let worth = (WORD_WORTH * item.weight() * usize::from(item.words > 0)).max(1);
            for &old in holders.get(&item.id).into_iter().flatten() {
                *scores.entry((old, new)).or_default() += worth;
            }
        }
    }
    let mut ranked: Vec<_> = scores.into_iter().collect();
    ranked.sort_by_key(|&(_, score)| Reverse(score));
    let pairs = ranked
        .into_iter()
        .map(|((old, new), _)| Pair::new(old, new));
    pairs.collect()
}
