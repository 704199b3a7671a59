//! The gaps between links. Two free items may be linked only if they lie in the same gap.

use super::items::{Item, Purpose};
use super::work::{Track, Work};
use crate::span::{Pair, Side, Span};

/// What lies between two neighbouring links of one track. It may span items of other tracks.
#[derive(Clone, Copy, Debug)]
pub struct Gap {
    pub items: Pair<Span>,
    pub track: Track,
}

/// A gap with more items than this is whole blocks that have little in common.
const SMALL_ITEMS: usize = 2000;

impl Gap {
    /// Whether it is worth aligning a second time.
    pub fn is_small(self) -> bool {
        self.items.old.len().max(self.items.new.len()) <= SMALL_ITEMS
    }

    /// The gap's own items on one side.
    pub fn indices<'w>(self, work: &'w Work<'_>, side: Side) -> impl Iterator<Item = usize> + 'w {
        let tracks = &work.tracks[side];
        self.items[side]
            .range()
            .filter(move |&index| tracks[index] == self.track)
    }
}

/// The gaps that have items on both sides, by track and then in order.
pub fn all(work: &Work<'_>) -> Vec<Gap> {
    let mut reached: Vec<Pair<usize>> = work
        .all_tracks()
        .map(|track| work.span_of(track).map(Span::start))
        .collect();
    let mut gaps = Vec::new();
    let mut add = |track: Track, from: Pair<usize>, to: Pair<usize>| {
        if from.old < to.old && from.new < to.new {
            let items = Pair::from_fn(|side| Span::new(from[side], to[side]));
            gaps.push(Gap { items, track });
        }
    };
    for pair in work.links.pairs() {
        let track = work.tracks.old[pair.old];
        add(track, reached[track.index()], pair);
        reached[track.index()] = pair.map(|index| index + 1);
    }
    for track in work.all_tracks() {
        let end = work.span_of(track).map(Span::end);
        add(track, reached[track.index()], end);
    }
    gaps.sort_by_key(|gap| gap.track);
    gaps
}

/// Tells in constant time whether two items lie in one gap.
pub struct GapNumbers(Pair<Vec<u32>>);

impl GapNumbers {
    const NONE: u32 = 0;

    pub fn new(work: &Work<'_>) -> GapNumbers {
        let mut numbers = Pair::from_fn(|side| vec![GapNumbers::NONE; work.items(side).len()]);
        for (gap, number) in all(work).into_iter().zip(1..) {
            for side in Side::BOTH {
                for index in gap.indices(work, side) {
                    numbers[side][index] = number;
                }
            }
        }
        GapNumbers(numbers)
    }

    /// The gap that holds both items, if one does.
    pub fn shared(&self, items: Pair<usize>) -> Option<u32> {
        let number = self.0.old[items.old];
        (number != GapNumbers::NONE && number == self.0.new[items.new]).then_some(number)
    }
}

/// Some items of a tree in a row of their own, as an alignment or a search sees them.
#[derive(Default)]
pub struct Strand {
    /// Each has the strongest boundary that lies between it and the one before.
    pub items: Vec<Item>,
    /// Where each stands among all items.
    pub origins: Vec<u32>,
}

impl Strand {
    /// The text among `indices`, without markup.
    pub fn of_text(all: &[Item], indices: impl Iterator<Item = usize>) -> Strand {
        Strand::new(all, indices, Purpose::is_text)
    }

    pub fn new(
        all: &[Item],
        indices: impl Iterator<Item = usize>,
        wanted: impl Fn(Purpose) -> bool,
    ) -> Strand {
        let mut strand = Strand::default();
        let mut boundary = 0;
        for index in indices {
            boundary = all[index].boundary.max(boundary);
            if wanted(all[index].purpose) {
                strand.items.push(Item {
                    boundary,
                    ..all[index]
                });
                strand.origins.push(index as u32);
                boundary = 0;
            }
        }
        strand
    }
}

impl Pair<Strand> {
    pub fn items(&self) -> Pair<&[Item]> {
        self.as_ref().map(|strand| strand.items.as_slice())
    }

    /// Where a pair of the strands' items stands among all items.
    pub fn origin(&self, pair: Pair<usize>) -> Pair<usize> {
        Pair::from_fn(|side| self[side].origins[pair[side]] as usize)
    }
}
