//! Decides which text that is out of order has moved, and which only happens to recur.

use foldhash::HashSet;

use super::fastmatch::{self, Thresholds};
use super::items::{self, Item, boundary, boundary_at};
use super::substrings::{self, Repeats, Run};
use super::{Work, tracks, words};
use crate::span::{Pair, Side, Span};

/// The bytes that a move must keep beyond what aligning in place does: for whole blocks, for whole
/// sentences, and for anything else, which is far more often a stock phrase.
const BLOCK_GAIN: usize = 12;
const SENTENCE_GAIN: usize = 18;
const PHRASE_GAIN: usize = 42;
const PHRASE_WORDS: usize = 8;
/// Runs join one move across this many items of edited text, and past this many other runs.
const JOIN_ITEMS: usize = 40;
const JOIN_RUNS: usize = 6;
/// The runs of a longer chain that is no move are only tried alone from then on, or each would try it again.
const RETRIED_RUNS: usize = 32;
/// A move grows by this many items to take in the rest of its first and last sentence.
const GROW_ITEMS: usize = 14;
/// How far the neighbour that shows a move to be idle is sought.
const NEIGHBOUR_ITEMS: usize = 400;

impl Work<'_> {
    pub fn linked(&self) -> Pair<Vec<bool>> {
        Pair::from_fn(|side| {
            (0..self.matching.items[side].len())
                .map(|index| !self.matching.links.is_free(side, index))
                .collect()
        })
    }

    /// Makes moves of `runs`, heaviest first. A move takes no `settled` item, but may take other pairs apart.
    pub fn make_moves(&mut self, runs: &[Run], mut settled: Pair<Vec<bool>>) {
        let mut order: Vec<usize> = (0..runs.len()).collect();
        order.sort_by_key(|&index| std::cmp::Reverse(runs[index].weight));
        let mut alone: HashSet<Pair<usize>> = HashSet::default();
        for seed in order {
            if !self.is_open(runs[seed].spans(), runs[seed].at, &settled) {
                continue;
            }
            let joins = |run: &&Run| !alone.contains(&runs[seed].at) && !alone.contains(&run.at);
            let mut group: Vec<Run> = self.chain(
                runs[seed],
                runs[..seed].iter().rev().take_while(joins),
                &settled,
            );
            group.reverse();
            group.push(runs[seed]);
            group.extend(self.chain(
                runs[seed],
                runs[seed + 1..].iter().take_while(joins),
                &settled,
            ));
            let extent: Pair<Span> = self.grown(tracks::cover(&group), &settled);
            if self.try_move(extent, &group) {
                Side::BOTH
                    .into_iter()
                    .for_each(|side| settled[side][extent[side].range()].fill(true));
            } else if group.len() > RETRIED_RUNS {
                alone.extend(group.iter().map(|run| run.at));
            }
        }
    }

    /// A second search, among the unmatched items alone: text that stood twice may now stand once.
    pub fn move_leftover_runs(&mut self) {
        let mut separator: u32 = self.symbols.len();
        let (mut origins, mut strands): (Pair<Vec<usize>>, Pair<Vec<Item>>) = Default::default();
        for side in Side::BOTH {
            for stretch in self.free_stretches(side, u8::MAX) {
                let items: &[Item] = &self.matching.items[side][stretch.range()];
                if items::weight(items) >= BLOCK_GAIN {
                    origins[side].extend(stretch.start()..=stretch.end());
                    strands[side].extend(items);
                    let boundary: u8 = boundary_at(&self.matching.items[side], stretch.end());
                    strands[side].push(Item {
                        id: separator,
                        boundary,
                        ..items[0]
                    });
                    separator += 1;
                }
            }
        }
        let mut runs: Vec<Run> = substrings::common_runs(
            strands.as_ref().map(Vec::as_slice),
            Repeats::Take,
            &mut self.budget,
        );
        runs.iter_mut()
            .for_each(|run| run.at = Pair::from_fn(|side| origins[side][run.at[side]]));
        self.make_moves(&runs, self.linked());
    }

    /// Pairs blocks that have no substring in common but meet FastMatch's first criterion.
    pub fn move_similar_blocks(&mut self, thresholds: Thresholds) {
        let mut blocks: Pair<Vec<Span>> =
            Pair::from_fn(|side| self.free_blocks(side, PHRASE_WORDS));
        let bags: Pair<Vec<Vec<u32>>> = Pair::from_fn(|side| {
            blocks[side]
                .iter()
                .map(|b| fastmatch::bag(&self.matching.items[side][b.range()]))
                .collect()
        });
        for (old, bag) in blocks.old.iter().zip(&bags.old) {
            for (new, other) in blocks.new.iter_mut().zip(&bags.new) {
                let extent: Pair<Span> = Pair::new(*old, *new);
                if !self.budget.spend(8) {
                    return;
                }
                if !new.is_empty()
                    && thresholds.alike(
                        self.matching.slices(extent),
                        Pair::new(bag, other),
                        &mut self.budget,
                    )
                    && self.try_move(extent, &[])
                {
                    *new = Span::default();
                    break;
                }
            }
        }
    }

    /// Gives back to its surroundings each move that passes nothing which stayed.
    pub fn undo_idle_moves(&mut self) {
        let matching = &mut self.matching;
        for index in 0..matching.moves.len() {
            let (extent, track) = (matching.moves[index].items, index as u32 + 1);
            let neighbour = |side: Side| {
                let mut before = (0..extent[side].start()).rev().take(NEIGHBOUR_ITEMS);
                let found: Option<usize> = before
                    .find(|&i| matching.track[side][i] == 0 && !matching.links.is_free(side, i));
                (found.is_some() || extent[side].start() <= NEIGHBOUR_ITEMS).then_some(found)
            };
            let idle: bool = match (neighbour(Side::Old), neighbour(Side::New)) {
                (Some(old), Some(new)) => {
                    old.and_then(|old| matching.links.partner(Side::Old, old)) == new
                }
                _ => false,
            };
            if idle && !matching.moves[index].nested {
                for side in Side::BOTH {
                    matching.track[side][extent[side].range()]
                        .iter_mut()
                        .filter(|t| **t == track)
                        .for_each(|t| *t = 0);
                }
            }
        }
    }

    /// The whole blocks of at least `words` words that nothing is matched to.
    pub fn free_blocks(&self, side: Side, words: usize) -> Vec<Span> {
        let items: &[Item] = &self.matching.items[side];
        let whole = |span: &Span| {
            [span.start(), span.end()]
                .iter()
                .all(|&at| boundary_at(items, at) >= boundary::BLOCK)
        };
        let stretches = self.free_stretches(side, boundary::BLOCK).into_iter();
        stretches
            .filter(|span| whole(span) && items::word_count(&items[span.range()]) >= words)
            .collect()
    }

    /// The runs of unmatched items of one track, cut at boundaries of the given strength.
    fn free_stretches(&self, side: Side, cut: u8) -> Vec<Span> {
        let mut stretches: Vec<Span> = Vec::new();
        let track: &[u32] = &self.matching.track[side];
        for (index, item) in self.matching.items[side]
            .iter()
            .enumerate()
            .filter(|(i, _)| self.matching.links.is_free(side, *i))
        {
            match stretches.last_mut() {
                Some(last)
                    if last.end() == index
                        && item.boundary < cut
                        && track[index] == track[index - 1] =>
                {
                    *last = Span::new(last.start(), index + 1)
                }
                _ => stretches.push(Span::new(index, index + 1)),
            }
        }
        stretches
    }

    /// Whether a move that holds the items at `inside` may also take `ranges`.
    fn is_open(&self, ranges: Pair<Span>, inside: Pair<usize>, settled: &Pair<Vec<bool>>) -> bool {
        Side::BOTH.into_iter().all(|side| {
            let track: &[u32] = &self.matching.track[side];
            ranges[side]
                .range()
                .all(|index| !settled[side][index] && track[index] == track[inside[side]])
        })
    }

    /// The runs, going one way from `seed`, that moved together with it.
    fn chain<'r>(
        &self,
        seed: Run,
        candidates: impl Iterator<Item = &'r Run>,
        settled: &Pair<Vec<bool>>,
    ) -> Vec<Run> {
        let (mut chain, mut last, mut passed): (Vec<Run>, Run, usize) = (Vec::new(), seed, 0);
        for run in candidates {
            let (first, second) = if run.at.old < last.at.old {
                (run, &last)
            } else {
                (&last, run)
            };
            let gap: Pair<Span> =
                Pair::from_fn(|side| Span::new(first.spans()[side].end(), second.at[side]));
            // One side's gap may be long, where a sentence or two was added to what moved.
            let reach: usize = JOIN_ITEMS + run.len.min(last.len) * 2;
            let near: bool = first.at.new < second.at.new
                && gap.old.len().min(gap.new.len()) <= reach / 2
                && gap.old.len().max(gap.new.len()) <= reach;
            if near
                && self.is_open(gap, seed.at, settled)
                && self.is_open(run.spans(), seed.at, settled)
            {
                chain.push(*run);
                (last, passed) = (*run, 0);
            } else {
                passed += 1;
                if passed > JOIN_RUNS || run.weight >= 2 * PHRASE_GAIN {
                    break;
                }
            }
        }
        chain
    }

    /// Widens a move to the ends of its first and last sentence, where both versions allow it.
    fn grown(&self, extent: Pair<Span>, settled: &Pair<Vec<bool>>) -> Pair<Span> {
        let edge = |side: Side, forwards: bool| {
            let (items, track) = (&self.matching.items[side], &self.matching.track[side]);
            let mut at: usize = if forwards {
                extent[side].end()
            } else {
                extent[side].start()
            };
            for _ in 0..=GROW_ITEMS {
                if boundary_at(items, at) >= boundary::SENTENCE {
                    return Some(at);
                }
                let taken: usize = if forwards { at } else { at - 1 };
                let in_use: bool =
                    !self.matching.links.is_free(side, taken) && items[taken].words > 0;
                if settled[side][taken] || in_use || track[taken] != track[extent[side].start()] {
                    break;
                }
                at = if forwards { at + 1 } else { at - 1 };
            }
            None
        };
        let both = |forwards: bool| {
            Some(Pair::new(
                edge(Side::Old, forwards)?,
                edge(Side::New, forwards)?,
            ))
        };
        let (starts, ends) = (
            both(false).unwrap_or(extent.map(Span::start)),
            both(true).unwrap_or(extent.map(Span::end)),
        );
        Pair::from_fn(|side| Span::new(starts[side], ends[side]))
    }

    /// Makes a move of `extent`, around `runs`, if it gains enough.
    fn try_move(&mut self, extent: Pair<Span>, runs: &[Run]) -> bool {
        let matching = &self.matching;
        let mut pairs: Vec<Pair<usize>> = runs.iter().flat_map(|run| run.pairs()).collect();
        for gap in tracks::gaps(extent, runs.iter().map(Run::spans)) {
            let aligned = words::align(matching.slices(gap), &mut self.budget).into_iter();
            pairs.extend(aligned.map(|pair| Pair::from_fn(|side| gap[side].start() + pair[side])));
        }
        let kept = || pairs.iter().map(|pair| &matching.items.old[pair.old]);
        let broken = |side: Side| {
            let counts =
                |partner: usize| side == Side::Old || !extent.old.range().contains(&partner);
            let linked = extent[side]
                .range()
                .filter(|&index| matching.links.partner(side, index).is_some_and(counts));
            linked
                .map(|index| matching.items[side][index].weight())
                .sum::<usize>()
        };
        let edges = Side::BOTH.into_iter().flat_map(|side| {
            [extent[side].start(), extent[side].end()]
                .map(|at| boundary_at(&matching.items[side], at))
        });
        let (gain, words) = match edges.min().unwrap_or(0) {
            boundary::BLOCK.. => (BLOCK_GAIN, 1),
            boundary::SENTENCE.. => (SENTENCE_GAIN, 3),
            _ => (PHRASE_GAIN, PHRASE_WORDS),
        };
        let weight: usize = kept().map(Item::weight).sum();
        let smaller: usize = items::weight(matching.slices(extent).old)
            .min(items::weight(matching.slices(extent).new));
        let worthwhile: bool = weight >= broken(Side::Old) + broken(Side::New) + gain
            && kept().map(|item| usize::from(item.words)).sum::<usize>() >= words
            && 2 * weight > smaller;
        if worthwhile {
            self.matching.unlink_all(extent);
            self.matching.add_move(extent, false);
            pairs
                .into_iter()
                .for_each(|pair| self.matching.links.link(pair));
        }
        worthwhile
    }
}
