//! The default matcher: subtrees by hash, substrings by suffix array, then similarity, then words.

use super::substrings::{self, Repeats, Run};
use super::{Settings, Work, subtrees, tracks};
use crate::span::{Pair, Side, Span};
use crate::tree::Tree;

/// Smaller blocks are split into words even if identical, so that they can still align with their neighbours.
const SUBTREE_BYTES: usize = 32;
/// A lighter run may be a stock phrase that is in order by chance. It is left to the word alignment.
const FIRM_BYTES: usize = 28;

pub fn run<'t>(trees: Pair<&'t Tree>, settings: Settings) -> Work<'t> {
    let mut work = Work::new(
        trees,
        &subtrees::identical(trees, if settings.moves { SUBTREE_BYTES } else { 1 }),
    );
    work.matching.nodes = subtrees::keyed(trees);
    if settings.unordered {
        work.match_unordered();
    } else {
        work.match_in_order(settings.moves);
    }
    if settings.moves {
        work.move_leftover_runs();
        work.move_similar_blocks(settings.thresholds);
        work.undo_idle_moves();
    }
    work.polish();
    work.reorder_attributes();
    if settings.duplicates && settings.moves {
        work.find_duplicates();
    }
    work
}

impl Work<'_> {
    fn match_in_order(&mut self, moves: bool) {
        let everything: Pair<Span> = self.matching.everything();
        let runs: Vec<Run> = substrings::common_runs(
            self.matching.slices(everything),
            Repeats::Skip,
            &mut self.budget,
        );
        let (mut firm, mut strays): (Vec<Run>, Vec<Run>) = (Vec::new(), Vec::new());
        for (run, stays) in runs.iter().zip(tracks::in_order(&runs)) {
            match stays {
                true if run.weight >= FIRM_BYTES => firm.push(*run),
                true => {}
                false => strays.push(*run),
            }
        }
        firm.iter().for_each(|&run| self.matching.link_run(run));
        let settled: Pair<Vec<bool>> = self.linked();
        // A move has to beat what aligning in place achieves, so that comes first.
        let gaps: Vec<Pair<Span>> = tracks::gaps(everything, firm.iter().map(Run::spans));
        gaps.iter().for_each(|&gap| self.align(gap, 0));
        if !moves {
            return;
        }
        self.make_moves(&strays, settled);
        for gap in gaps {
            if Side::BOTH.iter().any(|&side| {
                self.matching.track[side][gap[side].range()]
                    .iter()
                    .any(|&track| track != 0)
            }) {
                let staying = gap
                    .old
                    .range()
                    .filter(|&index| self.matching.track.old[index] == 0);
                staying.for_each(|index| self.matching.links.unlink(Side::Old, index));
                self.align(gap, 0);
            }
        }
    }
}
