//! Aligns the words in the gaps between links. Markup takes no part in it.

use super::suffixes::{self, MIN_WEIGHT};
use crate::matching::alignment;
use crate::matching::gaps::{self, Gap, Strand};
use crate::matching::links::Run;
use crate::matching::work::Work;
use crate::span::{Pair, Side, Span};

/// Finds what an alignment in place would keep, without linking it.
pub fn try_in_place(work: &mut Work<'_>) {
    for gap in gaps::all(work) {
        let pairs = alignment_of(work, gap);
        work.trial.link_all(pairs);
    }
}

/// Links what the trial kept and no move took, if it is a substring of some weight or all of its
/// gap. These are the substrings that are too short or too common for the suffix array.
pub fn adopt_trial(work: &mut Work<'_>) {
    for gap in gaps::all(work) {
        let strands = text_of(work, gap);
        let origins = &strands.new.origins;
        let pairs = strands
            .old
            .origins
            .iter()
            .enumerate()
            .filter_map(|(old, &origin)| {
                let partner = work.trial.partner(Side::Old, origin as usize)?;
                Some(Pair::new(
                    old,
                    origins.binary_search(&(partner as u32)).ok()?,
                ))
            });
        let ends = strands.items().map(<[_]>::len);
        for run in Run::gather(pairs, |index| strands.old.items[index].weight()) {
            let is_everything = run.at == Pair::default() && run.spans().map(Span::end) == ends;
            let run = if is_everything {
                run
            } else {
                suffixes::without_overshoot(strands.items(), run)
            };
            if run.weight >= MIN_WEIGHT || is_everything {
                work.links
                    .link_all(run.pairs().map(|pair| strands.origin(pair)));
            }
        }
    }
}

/// Aligns every gap, whatever blocks it spans.
pub fn align_gaps(work: &mut Work<'_>) {
    for gap in gaps::all(work) {
        work.aligned.insert(gap.items);
        let pairs = alignment_of(work, gap);
        work.links.link_all(pairs);
    }
}

/// Aligns the gaps that have opened since, and links only words whose blocks are partners.
pub fn align_paired_blocks(work: &mut Work<'_>) {
    for gap in gaps::all(work) {
        if !gap.is_small() || work.aligned.contains(&gap.items) {
            continue;
        }
        for pair in alignment_of(work, gap) {
            if work.are_partners(Pair::from_fn(|side| work.block_of(side, pair[side]))) {
                work.links.link(pair);
            }
        }
    }
}

/// The words that are best kept between `runs`, if `items` were to move.
pub fn alignment_around(work: &mut Work<'_>, items: Pair<Span>, runs: &[Run]) -> Vec<Pair<usize>> {
    let tracks = Pair::from_fn(|side| work.tracks[side][items[side].start()]);
    let mut pairs = Vec::new();
    let mut from = items.map(Span::start);
    let end = items.map(|span| Span::at(span.end()));
    for next in runs.iter().map(Run::spans).chain([end]) {
        let strands = Pair::from_fn(|side| {
            let own =
                (from[side]..next[side].start()).filter(|&i| work.tracks[side][i] == tracks[side]);
            Strand::of_text(work.items(side), own)
        });
        pairs.extend(align_strands(work, &strands));
        from = next.map(Span::end);
    }
    pairs
}

/// The words of a gap that are best kept, in order.
pub fn alignment_of(work: &mut Work<'_>, gap: Gap) -> Vec<Pair<usize>> {
    align_strands(work, &text_of(work, gap))
}

fn align_strands(work: &mut Work<'_>, strands: &Pair<Strand>) -> Vec<Pair<usize>> {
    if strands.old.items.is_empty() || strands.new.items.is_empty() {
        return Vec::new();
    }
    let mut pairs = alignment::align(strands.items(), &mut work.budget);
    for pair in &mut pairs {
        *pair = strands.origin(*pair);
    }
    pairs
}

fn text_of(work: &Work<'_>, gap: Gap) -> Pair<Strand> {
    Pair::from_fn(|side| Strand::of_text(work.items(side), gap.indices(work, side)))
}
