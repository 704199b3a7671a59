//! Aligns two stretches of items in order, so that the result is cheapest to read.
//!
//! A reader pays for each marked byte and again for each separate mark, so a short word between two
//! changes is better marked with them. That is alignment with affine gaps (Gotoh), in O(nm).

use super::items::{Item, boundary, boundary_at};
use crate::limits::Budget;
use crate::sequence;
use crate::span::Pair;

/// Costs are in eighths of a marked byte, which leaves room to break ties by boundary.
const BYTE: u32 = 8;
const MARK: u32 = 8 * BYTE;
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
    let (start, end) = (Pair::new(head, head), items.map(|items| items.len() - tail));
    let mut pairs: Vec<Pair<usize>> = (0..head).map(|index| Pair::new(index, index)).collect();
    if cells(start, end) <= FREE_CELLS
        || cells(start, end) <= DIRECT_CELLS && budget.spend(cells(start, end))
    {
        cheapest(items, start, end, &mut pairs);
    } else {
        by_pieces(items, start, end, budget, &mut pairs);
    }
    pairs.extend((0..tail).map(|step| end.map(|end| end + step)));
    pairs
}

fn cells(start: Pair<usize>, end: Pair<usize>) -> usize {
    (end.old - start.old).saturating_mul(end.new - start.new)
}

fn by_pieces(
    items: Pair<&[Item]>,
    start: Pair<usize>,
    end: Pair<usize>,
    budget: &mut Budget,
    out: &mut Vec<Pair<usize>>,
) {
    let ids = Pair::from_fn(|side| {
        items[side][start[side]..end[side]]
            .iter()
            .map(|item| item.id)
    });
    let mut rough: Vec<Pair<usize>> = sequence::common(ids, budget);
    rough
        .iter_mut()
        .for_each(|pair| *pair = Pair::new(pair.old + start.old, pair.new + start.new));
    rough.retain(|pair| items.old[pair.old].matches(&items.new[pair.new]));
    let mut from: Pair<usize> = start;
    let mut fill = |from: Pair<usize>, to: Pair<usize>, out: &mut Vec<Pair<usize>>| {
        if cells(from, to) <= MAX_CELLS && budget.spend(cells(from, to)) {
            cheapest(items, from, to, out);
        }
    };
    for run in rough.chunk_by(|a, b| a.old + 1 == b.old && a.new + 1 == b.new) {
        let too_far: bool = cells(from, run[0]) > MAX_CELLS / 4;
        if run
            .iter()
            .map(|pair| items.old[pair.old].weight())
            .sum::<usize>()
            >= if too_far { FIRM_BYTES / 2 } else { FIRM_BYTES }
        {
            fill(from, run[0], out);
            out.extend(run);
            from = run[run.len() - 1].map(|index| index + 1);
        }
    }
    fill(from, end, out);
}

const KEPT: u8 = 0;
const DELETED: u8 = 1;
const INSERTED: u8 = 2;
const NEVER: u32 = u32::MAX / 4;

/// The prices of marking one item.
#[derive(Clone, Copy, Default)]
struct Price {
    open: u32,
    extend: u32,
    close: u32,
}

fn prices(items: &[Item], start: usize, end: usize) -> Vec<Price> {
    let awkward = |strength: u8| u32::from(boundary::SENTENCE.saturating_sub(strength)) / 2;
    let price = |index: usize| {
        let item: &Item = &items[index];
        let own: u32 = BYTE * item.weight().min(1000) as u32;
        // A mark that runs on into the next block or cell reads as two.
        let runs_on: u32 = if item.boundary >= boundary::BLOCK {
            MARK
        } else {
            0
        };
        Price {
            open: own + MARK + awkward(item.boundary),
            extend: own + runs_on,
            close: awkward(boundary_at(items, index + 1)),
        }
    };
    std::iter::once(Price::default())
        .chain((start..end).map(price))
        .collect()
}

fn cheapest(
    items: Pair<&[Item]>,
    start: Pair<usize>,
    end: Pair<usize>,
    out: &mut Vec<Pair<usize>>,
) {
    if cells(start, end) == 0 {
        return;
    }
    let prices: Pair<Vec<Price>> =
        Pair::from_fn(|side| prices(items[side], start[side], end[side]));
    let (rows, width) = (prices.old.len(), prices.new.len());
    let new: &[Item] = &items.new[start.new..end.new];
    // A cost carries the state that it came from in its two low bits, so that one `min` picks both.
    let from = |cost: u32, state: u8| cost << 2 | u32::from(state);
    let mut trail: Vec<u8> = vec![0; rows * width];
    let mut row: Vec<[u32; 3]> = vec![[NEVER / 2; 3]; width];
    for i in 0..rows {
        let down: Price = prices.old[i];
        let old: Option<&Item> = i.checked_sub(1).map(|i| &items.old[start.old + i]);
        let above_close: u32 = prices.old[i.saturating_sub(1)].close;
        let (mut diagonal, mut left): ([u32; 3], [u32; 3]) = ([NEVER / 2; 3], [NEVER / 2; 3]);
        for (j, ((cell, step), right)) in row
            .iter_mut()
            .zip(&mut trail[i * width..])
            .zip(&prices.new)
            .enumerate()
        {
            let above: [u32; 3] = *cell;
            let kept: u32 = match old {
                Some(old) if j > 0 && old.matches(&new[j - 1]) => from(diagonal[0], KEPT)
                    .min(from(diagonal[1] + above_close, DELETED))
                    .min(from(diagonal[2] + prices.new[j - 1].close, INSERTED)),
                None if j == 0 => 0,
                _ => from(NEVER / 2, KEPT),
            };
            let deleted: u32 =
                from(above[0] + down.open, KEPT).min(from(above[1] + down.extend, DELETED));
            let inserted: u32 = from(left[0] + right.open, KEPT)
                .min(from(left[1] + down.close + right.open, DELETED))
                .min(from(left[2] + right.extend, INSERTED));
            *step = (kept & 3 | (deleted & 3) << 2 | (inserted & 3) << 4) as u8;
            left = [kept >> 2, deleted >> 2, inserted >> 2].map(|cost| cost.min(NEVER / 2));
            (*cell, diagonal) = (left, above);
        }
    }
    let (mut i, mut j, first) = (rows - 1, width - 1, out.len());
    let mut state: u8 = (0..3)
        .min_by_key(|&state| row[j][usize::from(state)])
        .unwrap_or(KEPT);
    while i > 0 && j > 0 {
        let previous: u8 = trail[i * width + j] >> (2 * state) & 3;
        i -= usize::from(state != INSERTED);
        j -= usize::from(state != DELETED);
        if state == KEPT {
            out.push(Pair::new(start.old + i, start.new + j));
        }
        state = previous;
    }
    out[first..].reverse();
}
