//! What the old tree has and the new one has not, waiting to be put into the delta tree.

use std::collections::VecDeque;

use crate::matching::{Matching, Track};
use crate::span::Side;

/// A deleted part, or the old end of a move.
#[derive(Clone, Copy)]
pub struct Removed {
    /// The deleted part, or the first part of the move.
    pub part: usize,
    pub moved: Option<Track>,
    /// Its first old item.
    pub position: usize,
    /// The old item after the last one before it that lives on in its track. It must not be placed
    /// earlier.
    pub not_before: usize,
}

/// A queue for each track, in the old order.
pub fn by_track(matching: &Matching, is_deleted: &[bool]) -> Vec<VecDeque<Removed>> {
    let parts = &matching.trees.old.parts;
    let mut queues = vec![VecDeque::new(); matching.passages.len() + 1];
    let mut kept = LastKept::new(matching);
    let mut has_left = vec![false; matching.passages.len()];
    for (index, part) in parts.iter().enumerate().skip(1) {
        let is_new_move = part
            .track
            .passage()
            .is_some_and(|passage| !has_left[passage]);
        if part.is_leaf && !is_deleted[index] {
            kept.note_kept(part.track, part.items.end());
        }
        if !is_new_move && !is_deleted[index] {
            continue;
        }
        let position = matching.trees.old.first_item(index);
        kept.advance_to(position);
        let mut add = |track: Track, moved: Option<Track>| {
            queues[track.index()].push_back(Removed {
                part: index,
                moved,
                position,
                not_before: kept.after[track.index()],
            });
        };
        // One move may start with another.
        let mut track = part.track;
        while let Some(passage) = track.passage()
            && !has_left[passage]
        {
            has_left[passage] = true;
            let around = matching.passages[passage].around.old;
            add(around, Some(track));
            track = around;
        }
        if is_deleted[index] {
            add(part.track, None);
        }
    }
    queues
}

/// The last item of each track that lives on, up to some old item.
struct LastKept<'m> {
    matching: &'m Matching,
    reached: usize,
    after: Vec<usize>,
}

impl<'m> LastKept<'m> {
    fn new(matching: &'m Matching) -> LastKept<'m> {
        LastKept {
            matching,
            reached: 0,
            after: vec![0; matching.passages.len() + 1],
        }
    }

    fn note_kept(&mut self, track: Track, end: usize) {
        self.after[track.index()] = self.after[track.index()].max(end);
    }

    fn advance_to(&mut self, position: usize) {
        while self.reached < position {
            if !self.matching.links.is_free(Side::Old, self.reached) {
                self.note_kept(self.matching.old_tracks[self.reached], self.reached + 1);
            }
            self.reached += 1;
        }
    }
}
