//! Slides each pure insertion and deletion of text along equal words to the strongest boundaries.
//!
//! `A. {+B. +}C.` and `A{+. B+}. C.` keep the same words; only the first is what the author did.

use crate::matching::items::{Purpose, boundary_at};
use crate::matching::work::{Track, Work};
use crate::span::{Pair, Side};

/// How far a change is slid.
const SLIDE_ITEMS: usize = 200;

pub fn to_boundaries(work: &mut Work<'_>) {
    for side in Side::BOTH {
        let mut index = 0;
        while index < work.items(side).len() {
            match Slider::at(work, side, index) {
                Some(slider) => {
                    slider.slide(work);
                    index = slider.last + 1;
                }
                None => index += 1,
            }
        }
    }
}

/// A stretch of free text in one version.
struct Slider {
    side: Side,
    track: Track,
    /// Its first and its last item.
    first: usize,
    last: usize,
}

/// One way to mark an insertion or a deletion.
#[derive(Clone, Copy)]
struct Position {
    first: usize,
    last: usize,
    /// The link that sliding here from the position before makes: an item, and its partner.
    kept: Option<(usize, usize)>,
}

impl Slider {
    /// The free text from an item on, as far as it goes on that item's track.
    fn at(work: &Work<'_>, side: Side, first: usize) -> Option<Slider> {
        let track = work.tracks[side][first];
        let is_free =
            |&index: &usize| work.links.is_free(side, index) && work.tracks[side][index] == track;
        if !work.items(side)[first].purpose.is_text() || !is_free(&first) {
            return None;
        }
        let text = std::iter::successors(Some(first), |&index| next_text(work, side, index, 1));
        let last = text.take_while(is_free).last()?;
        Some(Slider {
            side,
            track,
            first,
            last,
        })
    }

    /// Whether the other version has no text where this has the change.
    fn is_one_sided(&self, work: &Work<'_>) -> bool {
        let partner = |edge: usize, step: isize| {
            work.links
                .partner(self.side, next_text(work, self.side, edge, step)?)
        };
        let other = self.side.other();
        let is_free_text =
            |index: Option<usize>| index.is_some_and(|index| work.links.is_free(other, index));
        let beside = |edge: usize, step: isize| next_text(work, other, partner(edge, step)?, -step);
        !is_free_text(beside(self.first, -1)) && !is_free_text(beside(self.last, 1))
    }

    fn slide(&self, work: &mut Work<'_>) {
        let (up, down) = (self.positions(work, -1), self.positions(work, 1));
        if up.len() + down.len() == 2 || !self.is_one_sided(work) {
            return;
        }
        // Of equal choices the latest wins, as in git.
        let ways = (0..up.len()).rev().map(|end| &up[..=end]);
        let ways = ways.chain((1..down.len()).map(|end| &down[..=end]));
        let best = ways.max_by_key(|way| self.strength(work, way[way.len() - 1]));
        for (item, partner) in best
            .into_iter()
            .flatten()
            .filter_map(|position| position.kept)
        {
            work.links.link(Pair::from_fn(|side| {
                if side == self.side { item } else { partner }
            }));
        }
    }

    /// The positions from the present one on, going up (-1) or down (1).
    fn positions(&self, work: &Work<'_>, step: isize) -> Vec<Position> {
        let start = Position {
            first: self.first,
            last: self.last,
            kept: None,
        };
        std::iter::successors(Some(start), |&from| self.next_position(work, from, step))
            .take(SLIDE_ITEMS)
            .collect()
    }

    /// The kept word beyond one edge of the change trades places with the word at its other edge.
    fn next_position(&self, work: &Work<'_>, from: Position, step: isize) -> Option<Position> {
        let (side, items) = (self.side, work.items(self.side));
        let (leading, trailing) = if step > 0 {
            (from.last, from.first)
        } else {
            (from.first, from.last)
        };
        let taken = next_text(work, side, leading, step)?;
        let partner = work.links.partner(side, taken)?;
        let following = next_text(work, side, trailing, step)?;
        let can_trade = items[taken].purpose == Purpose::Word
            && items[taken].matches(&items[trailing])
            && [taken, following]
                .iter()
                .all(|&index| work.tracks[side][index] == self.track);
        let (first, last) = if step > 0 {
            (following, taken)
        } else {
            (taken, following)
        };
        can_trade.then_some(Position {
            first,
            last,
            kept: Some((trailing, partner)),
        })
    }

    fn strength(&self, work: &Work<'_>, position: Position) -> usize {
        let items = work.items(self.side);
        let before = items[..position.first]
            .iter()
            .rposition(|item| item.purpose.is_text());
        let after = items[position.last + 1..]
            .iter()
            .position(|item| item.purpose.is_text());
        let edges = [
            before.map_or(0, |index| index + 1)..=position.first,
            position.last + 1..=after.map_or(items.len(), |skipped| position.last + 1 + skipped),
        ];
        let strongest = edges.map(|edge| edge.map(|at| boundary_at(items, at)).max().unwrap_or(0));
        strongest.into_iter().map(usize::from).sum()
    }
}

/// The nearest text after or before an item, unless linked markup stands in the way.
fn next_text(work: &Work<'_>, side: Side, from: usize, step: isize) -> Option<usize> {
    let items = work.items(side);
    let mut index = from.checked_add_signed(step)?;
    while !items.get(index)?.purpose.is_text() {
        if !work.links.is_free(side, index) {
            return None;
        }
        index = index.checked_add_signed(step)?;
    }
    Some(index)
}
