//! Matches children whose order means nothing: attributes always, and all siblings on request.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, Hash};

use foldhash::HashMap;
use foldhash::fast::FixedState;

use super::items;
use super::{Links, Work, tracks};
use crate::sequence;
use crate::span::{Pair, Side, Span};
use crate::tree::{Kind, NodeId};

/// A token that more siblings share than this says nothing about which is which.
const TELLING_TOKEN: usize = 8;

#[derive(Clone, Copy)]
struct Child {
    node: NodeId,
    items: Span,
}

impl Work<'_> {
    /// In tags that correspond, pairs the attributes by name if their order has changed.
    pub fn reorder_attributes(&mut self) {
        let tag_of = |side: Side, index: usize| {
            let leaf: NodeId = self.matching.items[side][index].node;
            Some(self.trees[side][leaf].parent).filter(|&tag| {
                self.trees[side][tag].kind == Kind::Tag
                    && self.trees[side][tag].span.start()
                        == self.matching.items[side][index].span.start()
            })
        };
        let tags: Vec<Pair<NodeId>> = self
            .matching
            .links
            .pairs()
            .filter_map(|pair| {
                Some(Pair::new(
                    tag_of(Side::Old, pair.old)?,
                    tag_of(Side::New, pair.new)?,
                ))
            })
            .collect();
        for tag in tags
            .into_iter()
            .filter(|tag| self.trees.old[tag.old].hash != self.trees.new[tag.new].hash)
            .collect::<Vec<_>>()
        {
            let children: Pair<Vec<Child>> = Pair::from_fn(|side| self.children(side, tag[side]));
            let mut links = Links::new(children.as_ref().map(Vec::len));
            link_equal(&mut links, &children, |side, child| {
                Some(self.trees[side].name(child.node)).filter(|name| !name.is_empty())
            });
            let extent: Pair<Span> = Pair::from_fn(|side| {
                items::within(&self.matching.items[side], self.trees[side][tag[side]].span)
            });
            let track: u32 = self.matching.track.old[extent.old.start()];
            let one_track = |side: Side| {
                self.matching.track[side][extent[side].range()]
                    .iter()
                    .all(|&t| t == track)
            };
            let still_paired: bool = self.matching.links.partner(Side::Old, extent.old.start())
                == Some(extent.new.start());
            if !links.pairs().is_sorted_by_key(|pair| pair.new)
                && still_paired
                && one_track(Side::Old)
                && one_track(Side::New)
            {
                self.matching.unlink_all(extent);
                for (pair, track) in self.place(extent, track, &children, &links) {
                    self.align(pair.map(|child| child.items), track);
                }
            }
        }
    }

    /// Matches the trees from the root down, pairing children by content wherever they stand.
    pub fn match_unordered(&mut self) {
        let partners: HashMap<NodeId, NodeId> = self
            .matching
            .nodes
            .iter()
            .map(|pair| (pair.new, pair.old))
            .collect();
        let mut pending: Vec<(Pair<Child>, u32)> = vec![(
            self.matching.everything().map(|items| Child {
                node: NodeId::ROOT,
                items,
            }),
            0,
        )];
        while let Some((parent, track)) = pending.pop() {
            let extent: Pair<Span> = parent.map(|child| child.items);
            let children: Pair<Vec<Child>> =
                Pair::from_fn(|side| self.children(side, parent[side].node));
            let blocks = |side: Side| {
                let mut kinds = children[side]
                    .iter()
                    .map(|child| self.trees[side][child.node].kind);
                let ordered: bool = self.trees[side][parent[side].node].kind == Kind::Row;
                !ordered
                    && kinds.clone().any(Kind::is_block)
                    && kinds.all(|kind| kind != Kind::Prose)
            };
            if !blocks(Side::Old) || !blocks(Side::New) {
                self.align(extent, track);
                continue;
            }
            let mut links = Links::new(children.as_ref().map(Vec::len));
            let block = |side: Side, child: &Child| self.trees[side][child.node].kind.is_block();
            link_equal(&mut links, &children, |side, child| {
                if side == Side::Old {
                    Some(child.node)
                } else {
                    partners.get(&child.node).copied()
                }
            });
            link_equal(&mut links, &children, |side, child| {
                block(side, child).then(|| self.trees[side][child.node].hash)
            });
            link_equal(&mut links, &children, |side, child| {
                block(side, child).then(|| self.bag_hash(side, child.items))
            });
            self.link_similar(&mut links, &children);
            pending.extend(self.place(extent, track, &children, &links));
        }
    }

    /// Makes cosmetic moves of the paired children that are out of order, and aligns the unpaired ones.
    /// Returns the pairs, each with its track.
    fn place(
        &mut self,
        extent: Pair<Span>,
        track: u32,
        children: &Pair<Vec<Child>>,
        links: &Links,
    ) -> Vec<(Pair<Child>, u32)> {
        let pairs: Vec<Pair<Child>> = links
            .pairs()
            .map(|pair| Pair::from_fn(|side| children[side][pair[side]]))
            .collect();
        let stays: Vec<bool> = sequence::heaviest_rising(
            &pairs
                .iter()
                .map(|p| (p.new.items.start(), p.new.items.len()))
                .collect::<Vec<_>>(),
        );
        let spans = |pair: &Pair<Child>| pair.map(|child| child.items);
        let place = |(pair, &stays): (&Pair<Child>, &bool)| {
            (
                *pair,
                if stays {
                    track
                } else {
                    self.matching.add_move(spans(pair), true)
                },
            )
        };
        let placed: Vec<(Pair<Child>, u32)> = pairs.iter().zip(&stays).map(place).collect();
        for gap in tracks::gaps(
            extent,
            placed
                .iter()
                .filter(|(_, t)| *t == track)
                .map(|(pair, _)| spans(pair)),
        ) {
            self.align(gap, track);
        }
        placed
    }

    fn children(&self, side: Side, parent: NodeId) -> Vec<Child> {
        let child = |node: NodeId| Child {
            node,
            items: items::within(&self.matching.items[side], self.trees[side][node].span),
        };
        self.trees[side]
            .children(parent)
            .map(child)
            .filter(|child| !child.items.is_empty())
            .collect()
    }

    /// A hash of the items that does not depend on their order.
    fn bag_hash(&self, side: Side, items: Span) -> u64 {
        self.matching.items[side][items.range()]
            .iter()
            .fold(0, |sum, item| {
                sum.wrapping_add(FixedState::default().hash_one(item.id))
            })
    }

    /// Pairs the remaining blocks of one name that share the most telling tokens.
    fn link_similar(&self, links: &mut Links, children: &Pair<Vec<Child>>) {
        let name = |side: Side, index: usize| self.trees[side].label(children[side][index].node);
        let free = |side: Side| {
            (0..children[side].len())
                .filter(|&index| links.is_free(side, index) && name(side, index).kind.is_block())
                .collect::<Vec<_>>()
        };
        let items = |side: Side, index: usize| {
            &self.matching.items[side][children[side][index].items.range()]
        };
        let mut holders: HashMap<u32, Vec<usize>> = HashMap::default();
        for old in free(Side::Old) {
            for item in items(Side::Old, old) {
                let holders: &mut Vec<usize> = holders.entry(item.id).or_default();
                if holders.last() != Some(&old) && holders.len() <= TELLING_TOKEN {
                    holders.push(old);
                }
            }
        }
        let mut scores: Vec<(usize, Pair<usize>)> = Vec::new();
        for new in free(Side::New) {
            let mut shared: BTreeMap<usize, usize> = BTreeMap::new();
            for item in items(Side::New, new) {
                let holders = holders
                    .get(&item.id)
                    .filter(|holders| holders.len() <= TELLING_TOKEN);
                // A shared word tells more than shared markup.
                let worth: usize = if item.words > 0 { 4 * item.weight() } else { 1 };
                holders
                    .into_iter()
                    .flatten()
                    .for_each(|&old| *shared.entry(old).or_default() += worth);
            }
            scores.extend(
                shared
                    .into_iter()
                    .filter(|&(old, _)| name(Side::Old, old) == name(Side::New, new))
                    .map(|(old, score)| (score, Pair::new(old, new))),
            );
        }
        scores.sort_by_key(|&(score, _)| std::cmp::Reverse(score));
        for (_, pair) in scores {
            if links.are_free(pair) {
                links.link(pair);
            }
        }
    }
}

/// Pairs the free children that have equal keys, in order.
fn link_equal<K: Eq + Hash>(
    links: &mut Links,
    children: &Pair<Vec<Child>>,
    key: impl Fn(Side, &Child) -> Option<K>,
) {
    let mut waiting: HashMap<K, Vec<usize>> = HashMap::default();
    for (old, child) in children
        .old
        .iter()
        .enumerate()
        .rev()
        .filter(|(old, _)| links.is_free(Side::Old, *old))
    {
        if let Some(key) = key(Side::Old, child) {
            waiting.entry(key).or_default().push(old);
        }
    }
    for (new, child) in children.new.iter().enumerate() {
        if links.is_free(Side::New, new)
            && let Some(old) = key(Side::New, child).and_then(|key| waiting.get_mut(&key)?.pop())
        {
            links.link(Pair::new(old, new));
        }
    }
}
