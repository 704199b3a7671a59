//! HDDiff's second phase: the common substrings of the text that is not matched yet.
//!
//! Markup is left out of the strings, so that new markup breaks no substring.

pub use super::suffixes::MIN_WEIGHT;
use super::suffixes::{self, Repeats};
use crate::matching::gaps::{GapNumbers, Strand};
use crate::matching::items::{Item, boundary};
use crate::matching::links::Run;
use crate::matching::work::Work;
use crate::span::{Pair, Side};

/// A lighter substring may be a stock phrase that is in order by chance. It is left to later
/// passes.
const FIRM_BYTES: usize = 28;
/// What keeping the start of a block in place is worth, in bytes of text.
const BLOCK_BYTES: usize = 20;
/// A lighter substring is firm too if its blocks bring it to this, as a heading and its first words
/// do.
const FIRM_BLOCKS_BYTES: usize = 60;

/// Links the firm substrings that keep their order, and leaves the others as strays.
pub fn link_in_order(work: &mut Work<'_>) {
    link(work, FIRM_BYTES);
}

pub fn link_all_in_order(work: &mut Work<'_>) {
    link(work, MIN_WEIGHT);
}

/// A second search, among what neither a link nor the trial alignment keeps. Text that stood twice
/// may stand once there.
pub fn among_leftovers(work: &mut Work<'_>) -> Vec<Run> {
    let mut separator = work.symbols.len();
    let strands = Pair::from_fn(|side| leftovers(work, side, &mut separator));
    let found = suffixes::common_runs(strands.items(), Repeats::Take, &mut work.budget);
    let pairs = found.into_iter().flat_map(Run::pairs);
    pieces(work, pairs.map(|pair| strands.origin(pair)))
}

/// Cuts links into runs wherever markup or other text stands between them.
pub fn pieces(work: &Work<'_>, pairs: impl Iterator<Item = Pair<usize>>) -> Vec<Run> {
    Run::gather(pairs, |index| work.items(Side::Old)[index].weight())
}

fn link(work: &mut Work<'_>, least_weight: usize) {
    let strands = Pair::from_fn(|side| {
        let free = (0..work.items(side).len()).filter(|&index| work.links.is_free(side, index));
        Strand::of_text(work.items(side), free)
    });
    let found = suffixes::common_runs(strands.items(), Repeats::Skip, &mut work.budget);
    let (mut in_gaps, mut strays) = sort_by_gap(work, &strands, &found);
    in_gaps.sort_by_key(|&(gap, _)| gap);
    for in_one_gap in in_gaps.chunk_by(|a, b| a.0 == b.0) {
        let runs: Vec<Run> = in_one_gap.iter().map(|&(_, run)| run).collect();
        let weighted: Vec<Run> = runs.iter().map(|&run| with_blocks(&strands, run)).collect();
        for (index, stays) in Run::in_order(&weighted).into_iter().enumerate() {
            let run = &runs[index];
            if !stays {
                strays.push(*run);
            } else if run.weight >= least_weight || weighted[index].weight >= FIRM_BLOCKS_BYTES {
                work.links
                    .link_all(run.pairs().map(|pair| strands.origin(pair)));
            }
        }
    }
    if work.settings.moves {
        strays.sort_unstable_by_key(|run| run.at.old);
        let pairs = strays.into_iter().flat_map(Run::pairs);
        work.strays = pieces(work, pairs.map(|pair| strands.origin(pair)));
    }
}

/// A run that also weighs the blocks that start in it. Of a sentence and a heading that trade
/// places, the sentence has moved.
fn with_blocks(strands: &Pair<Strand>, run: Run) -> Run {
    let starts_block = |pair: &Pair<usize>| {
        Side::BOTH
            .into_iter()
            .all(|side| strands[side].items[pair[side]].boundary >= boundary::BLOCK)
    };
    let weight = run.weight + BLOCK_BYTES * run.pairs().filter(starts_block).count();
    Run { weight, ..run }
}

/// Cuts the substrings where they leave a gap. Returns the parts that have both ends in one gap,
/// each with its number, and those that cross what earlier passes linked.
fn sort_by_gap(
    work: &Work<'_>,
    strands: &Pair<Strand>,
    found: &[Run],
) -> (Vec<(u32, Run)>, Vec<Run>) {
    let gaps = GapNumbers::new(work);
    let (mut in_gaps, mut crossing) = (Vec::new(), Vec::new());
    for substring in found {
        let mut pairs = substring.pairs().peekable();
        while let Some(&first) = pairs.peek() {
            let gap = gaps.shared(strands.origin(first));
            let in_gap = std::iter::from_fn(|| {
                pairs.next_if(|&pair| gaps.shared(strands.origin(pair)) == gap)
            });
            let runs = Run::gather(in_gap, |index| strands.old.items[index].weight());
            match gap {
                Some(gap) => in_gaps.push((gap, runs[0])),
                None => crossing.push(runs[0]),
            }
        }
    }
    (in_gaps, crossing)
}

/// The stretches of text that nothing keeps, each followed by an item that matches no other.
fn leftovers(work: &Work<'_>, side: Side, separator: &mut u32) -> Strand {
    let all = work.items(side);
    let text = Strand::of_text(all, 0..all.len());
    let is_left = |&origin: &u32| {
        work.links.is_free(side, origin as usize) && work.trial.is_free(side, origin as usize)
    };
    let mut strand = Strand::default();
    let mut end = 0;
    for stretch in text.origins.chunk_by(|a, b| is_left(a) == is_left(b)) {
        let items = &text.items[end..end + stretch.len()];
        end += stretch.len();
        if !is_left(&stretch[0]) || crate::matching::items::weight(items) < MIN_WEIGHT {
            continue;
        }
        strand.items.extend(items);
        strand.origins.extend(stretch);
        strand.items.push(Item {
            id: *separator,
            boundary: text.items.get(end).map_or(boundary::EDGE, |i| i.boundary),
            ..items[0]
        });
        strand.origins.push(stretch[0]);
        *separator += 1;
    }
    strand
}
