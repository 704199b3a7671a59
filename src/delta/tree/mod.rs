//! LaDiff's delta tree: the new tree with each node's fate, and with the deleted nodes and the old
//! ends of moves where they stood.
//!
//! The fates come from the edit script. Its moves are folded in three ways:
//!
//! - Layout never moves, because blanks are part of the leaf that follows them.
//! - A node that changes parent and keeps its place in the text is [`Fate::Reparented`]. That is
//!   one wrap, unwrap, split, join or change of level, however many children it concerns.
//! - Neighbours that move together are on one track, and have one [`Fate::MovedAway`].

mod builder;
mod removed;

use foldhash::HashSet;

use crate::matching::{Matching, Part, SplitTree, Track};
use crate::script::Script;
use crate::span::{Pair, Side};
use crate::tree::{NodeId, Tree};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    /// It has the parent and the place that it had.
    Kept,
    Reparented,
    /// It is one of the outermost nodes of its track's move.
    MovedHere,
    Inserted,
    /// If some of its children live on, they follow it and are not below it.
    Deleted,
    /// The nodes of this other track stood here.
    MovedAway(Track),
}

#[derive(Clone, Copy, Debug)]
pub struct DeltaNode {
    pub fate: Fate,
    /// Whether a node that lives on has another value or name. Other blanks are another value.
    pub is_updated: bool,
    /// The move that it is a part of.
    pub track: Track,
    /// The root is its own parent.
    pub parent: u32,
    /// What it is in each split tree.
    parts: Pair<Option<u32>>,
}

/// The nodes are in document order. Within one track, that is the order of both versions.
#[derive(Debug, Default)]
pub struct DeltaTree {
    pub nodes: Vec<DeltaNode>,
    pub split: Pair<SplitTree>,
    /// The nodes that came or went around text that stays, as a whole and not by a split or a join.
    wrappers: Pair<HashSet<NodeId>>,
    /// The blocks that were deleted or inserted, in order.
    lone_blocks: Pair<Vec<NodeId>>,
}

impl DeltaTree {
    /// Takes the split trees out of `matching`.
    pub fn new(script: &Script, matching: &mut Matching) -> DeltaTree {
        let nodes = builder::build(script, matching);
        let wrappers = Pair::from_fn(|side| wrappers(&nodes, matching, side));
        let lone_blocks = Pair::from_fn(|side| lone_blocks(matching, side));
        let split = std::mem::take(&mut matching.trees);
        DeltaTree {
            nodes,
            split,
            wrappers,
            lone_blocks,
        }
    }

    pub fn part(&self, node: &DeltaNode, side: Side) -> Option<&Part> {
        Some(&self.split[side].parts[node.parts[side]? as usize])
    }

    /// The inner nodes that both versions have. The nodes below a subtree that is kept whole are
    /// left out.
    pub fn partners(&self) -> impl Iterator<Item = Pair<NodeId>> {
        self.nodes.iter().filter_map(|node| {
            let (old, new) = (self.part(node, Side::Old)?, self.part(node, Side::New)?);
            (!new.kind.is_leaf()).then(|| Pair::new(old.source, new.source))
        })
    }

    pub fn is_wrapper(&self, side: Side, node: NodeId) -> bool {
        self.wrappers[side].contains(&node)
    }

    /// Whether only one version has this block.
    pub fn is_lone_block(&self, side: Side, node: NodeId) -> bool {
        self.lone_blocks[side].binary_search(&node).is_ok()
    }

    /// The text with every change accepted.
    pub fn accepted(&self, new: &Tree) -> String {
        let parts = self
            .nodes
            .iter()
            .filter_map(|node| self.part(node, Side::New));
        parts.map(|part| part.value(new)).collect()
    }

    /// The text with every change rejected: each move goes back to where it stood.
    pub fn rejected(&self, old: &Tree) -> String {
        let mut by_track: Vec<&DeltaNode> = self.nodes.iter().collect();
        by_track.sort_by_key(|node| node.track);
        let on = |track: Track| {
            let first = by_track.partition_point(|node| node.track < track);
            by_track[first..]
                .iter()
                .take_while(move |node| node.track == track)
        };
        let mut text = String::new();
        let mut pending = vec![on(Track::MAIN)];
        while let Some(nodes) = pending.last_mut() {
            match nodes.next() {
                None => drop(pending.pop()),
                Some(DeltaNode {
                    fate: Fate::MovedAway(track),
                    ..
                }) => pending.push(on(*track)),
                Some(node) => text.extend(self.part(node, Side::Old).map(|part| part.value(old))),
            }
        }
        text
    }
}

fn lone_blocks(matching: &Matching, side: Side) -> Vec<NodeId> {
    let parts = matching.trees[side].parts.iter().enumerate();
    parts
        .filter(|&(index, part)| part.kind.is_block() && matching.partners.is_free(side, index))
        .map(|(_, part)| part.source)
        .collect()
}

/// The nodes of one version that have no partner and no linked end, above reparented ones.
fn wrappers(nodes: &[DeltaNode], matching: &Matching, side: Side) -> HashSet<NodeId> {
    let parts = &matching.trees[side].parts;
    let mut seen = HashSet::default();
    let mut wrappers = HashSet::default();
    let reparented = nodes.iter().filter(|node| node.fate == Fate::Reparented);
    for child in reparented.filter_map(|node| node.parts[side]) {
        let mut above = parts[child as usize].parent();
        while matching.partners.is_free(side, above) && seen.insert(above) {
            let ends = parts[above].ends();
            if ends.is_some_and(|ends| ends.iter().all(|&end| matching.links.is_free(side, end))) {
                wrappers.insert(parts[above].source);
            }
            above = parts[above].parent();
        }
    }
    wrappers
}
