//! Aligns two stretches of items in order, so that the result is cheapest to read.
//!
//! A reader pays for each marked byte and again for each separate mark, so a short word between two
//! changes is better marked with them. That is alignment with affine gaps (Gotoh), in O(nm).

use crate::limits::Budget;
use crate::matching::items::{Item, boundary, boundary_at};
use crate::matching::links::Run;
use crate::sequence;
use crate::span::{Pair, Span};

/// What a reader pays for one more mark, in marked bytes.
pub const MARK_BYTES: usize = 8;
/// Costs are in eighths of a marked byte, which leaves room to break ties by boundary.
const BYTE: u32 = 8;
const MARK: u32 = MARK_BYTES as u32 * BYTE;
/// A few words are aligned even when the budget is spent.
const FREE_CELLS: usize = 400;
/// Larger stretches are first cut at what Myers' algorithm finds.
const DIRECT_CELLS: usize = 10_000;
/// Larger stretches keep Myers' alignment.
const MAX_CELLS: usize = 250_000;
/// A run of this many bytes is kept in any good alignment.
const FIRM_BYTES: usize = 12;

/// The pairs of equal items to keep, in order.
pub fn align(items: Pair<&[Item]>, budget: &mut Budget) -> Vec<Pair<usize>> {
    let (head, tail) = sequence::common_ends(items, Item::matches);
    let middle = items.map(|items| Span::new(head, items.len() - tail));
    let mut pairs: Vec<Pair<usize>> = (0..head).map(|index| Pair::new(index, index)).collect();
    let cells = cells(middle);
    if cells <= FREE_CELLS || cells <= DIRECT_CELLS && budget.spend(cells) {
        cheapest(items, middle, &mut pairs);
    } else {
        by_pieces(items, middle, budget, &mut pairs);
    }
    pairs.extend((0..tail).map(|step| middle.map(|span| span.end() + step)));
    pairs
}

fn cells(ranges: Pair<Span>) -> usize {
    ranges.old.len().saturating_mul(ranges.new.len())
}

/// Keeps the firm runs of Myers' alignment, and finds the cheapest one between them.
fn by_pieces(
    items: Pair<&[Item]>,
    ranges: Pair<Span>,
    budget: &mut Budget,
    out: &mut Vec<Pair<usize>>,
) {
    let ids = Pair::from_fn(|side| items[side][ranges[side].range()].iter().map(|item| item.id));
    let rough = sequence::common_words(ids, budget)
        .into_iter()
        .map(|pair| Pair::from_fn(|side| ranges[side].start() + pair[side]))
        .filter(|pair| items.old[pair.old].matches(&items.new[pair.new]));
    let mut rest = ranges;
    for run in Run::gather(rough, |index| items.old[index].weight()) {
        let before = Pair::from_fn(|side| Span::new(rest[side].start(), run.at[side]));
        // A lighter run will do where the stretch before it would grow too large to align.
        let is_far = cells(before) > MAX_CELLS / 4;
        if run.weight >= if is_far { FIRM_BYTES / 2 } else { FIRM_BYTES } {
            cheapest_if_affordable(items, before, budget, out);
            out.extend(run.pairs());
            rest = Pair::from_fn(|side| Span::new(run.spans()[side].end(), rest[side].end()));
        }
    }
    cheapest_if_affordable(items, rest, budget, out);
}

fn cheapest_if_affordable(
    items: Pair<&[Item]>,
    ranges: Pair<Span>,
    budget: &mut Budget,
    out: &mut Vec<Pair<usize>>,
) {
    if cells(ranges) <= MAX_CELLS && budget.spend(cells(ranges)) {
        cheapest(items, ranges, out);
    }
}

/// How an alignment ends. Each is an index into [`Costs`], and fits in two bits.
const KEPT: u8 = 0;
const DELETED: u8 = 1;
const INSERTED: u8 = 2;
/// A cost that no alignment has, and that still leaves room to add and to shift.
const NEVER: u32 = u32::MAX / 8;

/// The least cost of aligning two beginnings, for each way that the alignment can end.
type Costs = [u32; 3];

/// The prices of marking one item.
#[derive(Clone, Copy, Default)]
struct Price {
    open: u32,
    extend: u32,
    close: u32,
}

/// The prices of the items in a range, after one for the empty beginning.
fn prices(items: &[Item], range: Span) -> Vec<Price> {
    let mut prices = vec![Price::default()];
    for index in range.range() {
        let item = &items[index];
        let own = BYTE * item.weight().min(1000) as u32;
        // A mark that runs on into the next block or cell reads as two.
        let runs_on = if item.boundary >= boundary::BLOCK {
            MARK
        } else {
            0
        };
        prices.push(Price {
            open: own + MARK + awkwardness(item.boundary),
            extend: own + runs_on,
            close: awkwardness(boundary_at(items, index + 1)),
        });
    }
    prices
}

/// Breaks ties in favour of marks that start and end at strong boundaries.
fn awkwardness(strength: u8) -> u32 {
    u32::from(boundary::SENTENCE.saturating_sub(strength)) / 2
}

/// A cost with the state that it came from in its two low bits, so that one `min` picks both.
fn from(cost: u32, state: u8) -> u32 {
    cost << 2 | u32::from(state)
}

/// Gotoh's table, a row at a time. The trail has, for each cell and state, the state before it.
fn cheapest(items: Pair<&[Item]>, ranges: Pair<Span>, out: &mut Vec<Pair<usize>>) {
    if cells(ranges) == 0 {
        return;
    }
    let prices = Pair::from_fn(|side| prices(items[side], ranges[side]));
    let items = Pair::from_fn(|side| &items[side][ranges[side].range()]);
    let width = prices.new.len();
    let mut trail = vec![0; prices.old.len() * width];
    let mut row: Vec<Costs> = vec![[NEVER; 3]; width];
    for (i, steps) in trail.chunks_mut(width).enumerate() {
        let down = prices.old[i];
        let above_close = prices.old[i.saturating_sub(1)].close;
        let old = i.checked_sub(1).map(|i| &items.old[i]);
        let (mut diagonal, mut left) = ([NEVER; 3], [NEVER; 3]);
        for (j, ((cell, step), right)) in row.iter_mut().zip(steps).zip(&prices.new).enumerate() {
            let above = *cell;
            let kept = match old {
                Some(old) if j > 0 && old.matches(&items.new[j - 1]) => from(diagonal[0], KEPT)
                    .min(from(diagonal[1] + above_close, DELETED))
                    .min(from(diagonal[2] + prices.new[j - 1].close, INSERTED)),
                None if j == 0 => 0,
                _ => from(NEVER, KEPT),
            };
            let deleted =
                from(above[0] + down.open, KEPT).min(from(above[1] + down.extend, DELETED));
            let inserted = from(left[0] + right.open, KEPT)
                .min(from(left[1] + down.close + right.open, DELETED))
                .min(from(left[2] + right.extend, INSERTED));
            *step = (kept & 3 | (deleted & 3) << 2 | (inserted & 3) << 4) as u8;
            left = [kept, deleted, inserted].map(|cost| (cost >> 2).min(NEVER));
            (*cell, diagonal) = (left, above);
        }
    }
    trace_back(&trail, row[width - 1], ranges, out);
}

fn trace_back(trail: &[u8], last: Costs, ranges: Pair<Span>, out: &mut Vec<Pair<usize>>) {
    let first = out.len();
    let width = ranges.new.len() + 1;
    let (mut i, mut j) = (ranges.old.len(), ranges.new.len());
    let mut state = (0..3)
        .min_by_key(|&state| last[usize::from(state)])
        .unwrap_or(KEPT);
    while i > 0 && j > 0 {
        let previous = trail[i * width + j] >> (2 * state) & 3;
        i -= usize::from(state != INSERTED);
        j -= usize::from(state != DELETED);
        if state == KEPT {
            out.push(Pair::new(ranges.old.start() + i, ranges.new.start() + j));
        }
        state = previous;
    }
    out[first..].reverse();
}
