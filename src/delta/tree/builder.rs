//! Tags the new tree by the script, and puts what was removed back where it stood.

use std::collections::VecDeque;

use super::removed::{self, Removed};
use super::{DeltaNode, Fate};
use crate::matching::{Matching, Track};
use crate::script::{Edit, Script};
use crate::span::{Pair, Side};

pub fn build(script: &Script, matching: &Matching) -> Vec<DeltaNode> {
    let tags = Tags::new(script, matching);
    let waiting = removed::by_track(matching, &tags.is_deleted);
    let waiting_count: usize = waiting.iter().map(VecDeque::len).sum();
    let mut builder = Builder {
        matching,
        waiting,
        reached: vec![0; matching.passages.len() + 1],
        nodes: Vec::with_capacity(matching.trees.new.len() + waiting_count),
        open: Vec::new(),
    };
    for part in 0..matching.trees.new.len() {
        builder.close_before(part);
        builder.add(part, tags.fates[part], tags.is_updated[part]);
    }
    builder.nodes
}

/// What the script does to each part.
struct Tags {
    /// These two are for the new parts.
    fates: Vec<Fate>,
    is_updated: Vec<bool>,
    /// And this for the old ones.
    is_deleted: Vec<bool>,
}

impl Tags {
    fn new(script: &Script, matching: &Matching) -> Tags {
        let mut tags = Tags {
            fates: vec![Fate::Kept; matching.trees.new.len()],
            is_updated: vec![false; matching.trees.new.len()],
            is_deleted: vec![false; matching.trees.old.len()],
        };
        for &edit in &script.edits {
            match edit {
                Edit::Split { .. } => {}
                Edit::Insert { part, .. } => tags.fates[part as usize] = Fate::Inserted,
                Edit::Delete { node } => tags.is_deleted[node as usize] = true,
                Edit::Update { part, .. } => tags.is_updated[part as usize] = true,
                Edit::Move { part, .. } => {
                    tags.fates[part as usize] = fold(matching, part as usize)
                }
            }
        }
        tags
    }
}

/// A part that the script moves has kept its place in the text if it is on the track of the nearest
/// node above it that both versions have.
fn fold(matching: &Matching, part: usize) -> Fate {
    let parts = &matching.trees.new.parts;
    let mut above = parts[part].parent();
    while matching.partners.is_free(Side::New, above) {
        above = parts[above].parent();
    }
    if parts[above].track == parts[part].track {
        Fate::Reparented
    } else {
        Fate::MovedHere
    }
}

/// A new part whose children are being added.
#[derive(Clone, Copy)]
struct OpenPart {
    part: usize,
    node: usize,
}

struct Builder<'m> {
    matching: &'m Matching,
    /// For each track.
    waiting: Vec<VecDeque<Removed>>,
    /// For each track, the old item after the last one that has been placed.
    reached: Vec<usize>,
    nodes: Vec<DeltaNode>,
    open: Vec<OpenPart>,
}

impl Builder<'_> {
    fn add(&mut self, index: usize, fate: Fate, is_updated: bool) {
        let matching = self.matching;
        let part = &matching.trees.new.parts[index];
        let old = matching.partners.partner(Side::New, index);
        if part.is_leaf
            && let Some(old) = old
        {
            let items = matching.trees.old.parts[old].items;
            self.pass(part.track, items.start(), items.end());
        } else {
            self.place_in_own_parent();
            if let Some([start, _]) = part.ends() {
                self.pass_end(part.track, start);
            }
        }
        self.nodes.push(DeltaNode {
            fate,
            is_updated,
            track: part.track,
            parent: self.open.last().map_or(0, |open| open.node as u32),
            parts: Pair::new(old.map(|old| old as u32), Some(index as u32)),
        });
        self.open.push(OpenPart {
            part: index,
            node: self.nodes.len() - 1,
        });
    }

    fn close_before(&mut self, next: usize) {
        let parts = &self.matching.trees.new.parts;
        while let Some(top) = self.open.last().map(|open| &parts[open.part])
            && top.after() <= next
        {
            if !top.is_leaf {
                self.place_in_own_parent();
            }
            if let Some([_, end]) = top.ends() {
                self.pass_end(top.track, end);
            }
            self.open.pop();
            // What was deleted at the end of a move has no later node of its track to go before.
            if top.track != parts[top.parent()].track {
                let reached = self.reached[top.track.index()];
                self.place_while(top.track, |removed| removed.not_before <= reached);
            }
        }
    }

    /// Goes past the start or the end of a new node, if that is linked.
    fn pass_end(&mut self, track: Track, item: usize) {
        if let Some(old) = self.matching.links.partner(Side::New, item) {
            self.pass(track, old, old + 1);
        }
    }

    /// Goes past old items that live on. Whatever stood before them can wait no longer.
    fn pass(&mut self, track: Track, start: usize, end: usize) {
        self.place_while(track, |removed| removed.position < start);
        self.reached[track.index()] = end;
    }

    /// Places what was removed from the innermost open node, as early as the order allows.
    fn place_in_own_parent(&mut self) {
        let matching = self.matching;
        let Some(&OpenPart { part, .. }) = self.open.last() else {
            return;
        };
        let Some(old) = matching.partners.partner(Side::New, part) else {
            return;
        };
        let track = matching.trees.new.parts[part].track;
        let reached = self.reached[track.index()];
        let parts = &matching.trees.old.parts;
        self.place_while(track, |removed| {
            let mut above = parts[removed.part].parent();
            while matching.partners.is_free(Side::Old, above) {
                above = parts[above].parent();
            }
            removed.not_before <= reached && above == old
        });
    }

    /// Adds waiting nodes below the innermost open one, or below each other where they were.
    fn place_while(&mut self, track: Track, is_due: impl Fn(&Removed) -> bool) {
        let parts = &self.matching.trees.old.parts;
        let outer = self.open.last().map_or(0, |open| open.node);
        let mut deleted: Vec<OpenPart> = Vec::new();
        while let Some(removed) = self.waiting[track.index()].pop_front_if(|first| is_due(first)) {
            while deleted
                .pop_if(|top| parts[top.part].after() <= removed.part)
                .is_some()
            {}
            let old = removed.moved.is_none().then_some(removed.part as u32);
            self.nodes.push(DeltaNode {
                fate: removed.moved.map_or(Fate::Deleted, Fate::MovedAway),
                is_updated: false,
                track,
                parent: deleted.last().map_or(outer, |top| top.node) as u32,
                parts: Pair::new(old, None),
            });
            if old.is_some() {
                let (part, node) = (removed.part, self.nodes.len() - 1);
                deleted.push(OpenPart { part, node });
            }
        }
    }
}
