//! A matching under construction, and the few operations that every pass needs.

use foldhash::HashSet;

use super::items::{self, Item, Listing, Symbols};
use super::links::Run;
use super::twins::Duplicate;
use super::{Links, Settings};
use crate::limits::Budget;
use crate::sequence::heaviest_rising;
use crate::span::{Pair, Side, Span};
use crate::tree::{Kind, NodeId, Tree};

/// The steps that one pass may take: so many in any case, and so many more for each item.
const BASE_STEPS: usize = 10_000_000;
const STEPS_PER_ITEM: usize = 16;

/// The items that keep their order among themselves: those of one passage, or those of none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Track(u32);

impl Track {
    /// The text that stays in place.
    pub const MAIN: Track = Track(0);

    pub fn of_passage(index: usize) -> Track {
        Track(index as u32 + 1)
    }

    pub fn passage(self) -> Option<usize> {
        self.index().checked_sub(1)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A stretch that is out of order. Two passages lie apart, or one holds the other.
#[derive(Clone, Copy, Debug)]
pub struct Passage {
    /// Empty once the passage has been given up.
    pub items: Pair<Span>,
    /// Whether order means nothing here, as among attributes.
    pub cosmetic: bool,
    /// The track that each of its ends lies in.
    pub around: Pair<Track>,
}

pub struct Work<'t> {
    pub trees: Pair<&'t Tree>,
    pub settings: Settings,
    pub listings: Pair<Listing>,
    /// Between items.
    pub links: Links,
    /// Between inner nodes, by their index.
    pub partners: Links,
    /// Between the nodes that have the same key. They are not always partners.
    pub namesakes: Links,
    /// Whether each node has a key.
    pub has_key: Pair<Vec<bool>>,
    /// For each item, the innermost passage that holds it. Linked items share theirs.
    pub tracks: Pair<Vec<Track>>,
    pub passages: Vec<Passage>,
    /// Common substrings that are out of order, and may become moves.
    pub strays: Vec<Run>,
    /// Between the free items that an alignment in place would keep.
    pub trial: Links,
    /// The gaps whose words have been aligned, so that no pass does it again.
    pub aligned: HashSet<Pair<Span>>,
    pub duplicates: Vec<Duplicate>,
    pub symbols: Symbols<'t>,
    pub budget: Budget,
}

impl<'t> Work<'t> {
    /// Starts a matching in which each of `subtrees` is one item. Only the roots are paired.
    pub fn new(trees: Pair<&'t Tree>, subtrees: &[Pair<NodeId>], settings: Settings) -> Work<'t> {
        let (listings, symbols) = items::list(trees, subtrees);
        let lengths = listings.as_ref().map(|listing| listing.items.len());
        let sizes = trees.map(Tree::len);
        let mut partners = Links::new(sizes);
        partners.link(Pair::new(0, 0));
        Work {
            trees,
            settings,
            listings,
            links: Links::new(lengths),
            partners,
            namesakes: Links::new(sizes),
            has_key: sizes.map(|size| vec![false; size]),
            tracks: lengths.map(|length| vec![Track::MAIN; length]),
            passages: Vec::new(),
            strays: Vec::new(),
            trial: Links::new(lengths),
            aligned: HashSet::default(),
            duplicates: Vec::new(),
            symbols,
            budget: allowance(lengths),
        }
    }

    /// Gives the next pass a budget of its own, so that a costly one does not starve those after
    /// it.
    pub fn renew_budget(&mut self) {
        self.budget = allowance(Pair::from_fn(|side| self.items(side).len()));
    }

    pub fn items(&self, side: Side) -> &[Item] {
        &self.listings[side].items
    }

    pub fn slices(&self, ranges: Pair<Span>) -> Pair<&[Item]> {
        Pair::from_fn(|side| &self.items(side)[ranges[side].range()])
    }

    /// The items of two nodes.
    pub fn extents(&self, nodes: Pair<NodeId>) -> Pair<Span> {
        Pair::from_fn(|side| self.listings[side].extent(nodes[side]))
    }

    /// The bytes of text in two ranges of items, markup aside.
    pub fn weights(&self, ranges: Pair<Span>) -> Pair<usize> {
        Pair::from_fn(|side| self.listings[side].weight(ranges[side]))
    }

    /// The bytes of text in a range that `links` keeps.
    pub fn linked_weight(&self, links: &Links, side: Side, range: Span) -> usize {
        let linked = range.range().filter(|&index| !links.is_free(side, index));
        linked
            .map(|index| self.items(side)[index].text_weight())
            .sum()
    }

    /// The linked text, in runs that each lie within one leaf in both trees.
    pub fn text_runs(&self) -> impl Iterator<Item = Run> {
        let (old, new) = (self.items(Side::Old), self.items(Side::New));
        let mut pairs = self
            .links
            .pairs()
            .filter(|pair| old[pair.old].purpose.is_text())
            .peekable();
        std::iter::from_fn(move || {
            let at = pairs.next()?;
            let mut len = 1;
            let goes_on = |pair: &Pair<usize>, len: usize| {
                *pair == at.map(|index| index + len)
                    && old[pair.old].node == old[at.old].node
                    && new[pair.new].node == new[at.new].node
            };
            while pairs.next_if(|pair| goes_on(pair, len)).is_some() {
                len += 1;
            }
            let weight = self.listings.old.weight(Span::new(at.old, at.old + len));
            Some(Run { at, len, weight })
        })
    }

    /// The items that a track spans.
    pub fn span_of(&self, track: Track) -> Pair<Span> {
        match track.passage() {
            Some(index) => self.passages[index].items,
            None => Pair::from_fn(|side| Span::new(0, self.items(side).len())),
        }
    }

    /// Every track, in the order of its index.
    pub fn all_tracks(&self) -> impl Iterator<Item = Track> {
        std::iter::once(Track::MAIN).chain((0..self.passages.len()).map(Track::of_passage))
    }

    /// Which pairs, sorted by their old place, keep their order. The choice with most text wins.
    pub fn nodes_in_order(&self, pairs: &[Pair<NodeId>]) -> Vec<bool> {
        let entry = |&nodes: &Pair<NodeId>| {
            let weight = self.trees.new[nodes.new].span.len();
            (self.extents(nodes).new.start(), weight)
        };
        heaviest_rising(&pairs.iter().map(entry).collect::<Vec<_>>())
    }

    /// The innermost track that holds all of a node.
    pub fn track_of(&self, side: Side, node: NodeId) -> Track {
        let extent = self.listings[side].extent(node);
        if extent.is_empty() || node == NodeId::ROOT {
            return Track::MAIN;
        }
        let mut track = self.tracks[side][extent.start()];
        while let Some(index) = track.passage()
            && !self.passages[index].items[side].contains(extent)
        {
            track = self.passages[index].around[side];
        }
        track
    }

    /// The innermost block that is or holds an item. A section is no block here.
    pub fn block_of(&self, side: Side, item: usize) -> NodeId {
        let tree = self.trees[side];
        tree.enclosing(self.items(side)[item].node, |kind| {
            kind.is_block() && kind != Kind::Section
        })
        .unwrap_or(NodeId::ROOT)
    }

    pub fn have_one_label(&self, nodes: Pair<NodeId>) -> bool {
        self.trees.old.label(nodes.old) == self.trees.new.label(nodes.new)
    }

    pub fn have_one_key(&self, nodes: Pair<NodeId>) -> bool {
        self.namesakes.joins(nodes.map(NodeId::index))
    }

    pub fn have_other_keys(&self, nodes: Pair<NodeId>) -> bool {
        self.has_key.old[nodes.old.index()]
            && self.has_key.new[nodes.new.index()]
            && !self.have_one_key(nodes)
    }

    pub fn are_partners(&self, nodes: Pair<NodeId>) -> bool {
        self.partners.joins(nodes.map(NodeId::index))
    }

    pub fn are_unpaired(&self, nodes: Pair<NodeId>) -> bool {
        self.partners.are_free(nodes.map(NodeId::index))
    }

    pub fn pair(&mut self, nodes: Pair<NodeId>) {
        self.partners.link(nodes.map(NodeId::index));
    }

    /// Whether a passage could be made of `items` without cutting into another.
    pub fn can_be_passage(&self, items: Pair<Span>) -> bool {
        Side::BOTH.into_iter().all(|side| {
            let (tracks, span) = (&self.tracks[side], items[side]);
            !span.is_empty()
                && tracks[span.start()] == tracks[span.end() - 1]
                && !self.has_bytes_of_a_passage(side, span)
        })
    }

    /// Marks nest, and the innermost owns a byte. Of two with the same bytes, neither would be
    /// that.
    pub fn has_bytes_of_a_passage(&self, side: Side, span: Span) -> bool {
        let bytes = |span: Span| Item::bytes_of(&self.items(side)[span.range()]);
        let first_token = span
            .range()
            .find(|&index| self.items(side)[index].has_bytes());
        let mut track = first_token.map_or(Track::MAIN, |index| self.tracks[side][index]);
        while let Some(index) = track.passage() {
            let passage = &self.passages[index];
            if bytes(passage.items[side]) == bytes(span) {
                return true;
            }
            track = passage.around[side];
        }
        false
    }

    /// Makes a passage of items that [`can_be_passage`](Self::can_be_passage), and frees them.
    pub fn add_passage(&mut self, items: Pair<Span>, cosmetic: bool) -> Track {
        let around = Pair::from_fn(|side| self.tracks[side][items[side].start()]);
        let track = Track::of_passage(self.passages.len());
        self.passages.push(Passage {
            items,
            cosmetic,
            around,
        });
        for side in Side::BOTH {
            for index in items[side].range() {
                if self.tracks[side][index] == around[side] {
                    self.links.unlink(side, index);
                    self.trial.unlink(side, index);
                }
            }
            self.change_track(side, items[side], around[side], track);
        }
        track
    }

    /// Gives a passage's items back to the tracks around it.
    pub fn remove_passage(&mut self, index: usize) {
        let Passage { items, around, .. } = self.passages[index];
        for side in Side::BOTH {
            self.change_track(side, items[side], Track::of_passage(index), around[side]);
        }
        self.passages[index].items = Pair::default();
    }

    /// Makes one passage of two that follow each other, with the free items between them.
    pub fn join_passages(&mut self, first: usize, second: usize) {
        let (Passage { items, around, .. }, later) =
            (self.passages[first], self.passages[second].items);
        self.remove_passage(second);
        for side in Side::BOTH {
            let added = Span::new(items[side].end(), later[side].end());
            self.change_track(side, added, around[side], Track::of_passage(first));
            self.passages[first].items[side] = items[side].union(later[side]);
        }
    }

    fn change_track(&mut self, side: Side, items: Span, from: Track, to: Track) {
        for track in &mut self.tracks[side][items.range()] {
            if *track == from {
                *track = to;
            } else if let Some(inner) = track.passage()
                && self.passages[inner].around[side] == from
            {
                self.passages[inner].around[side] = to;
            }
        }
    }
}

fn allowance(items: Pair<usize>) -> Budget {
    Budget(BASE_STEPS + STEPS_PER_ITEM * (items.old + items.new))
}
