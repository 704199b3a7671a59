//! Makes one mark of rewritten text, where the alignment left confetti around "the" and "of".

use crate::matching::items::{Purpose, boundary, boundary_at};
use crate::matching::links::Run;
use crate::matching::work::Work;
use crate::span::{Pair, Side, Span};

/// Kept words of at most this many bytes are confetti between two changes that are this many times
/// larger.
const ISLAND_BYTES: usize = 14;
const ISLAND_RATIO: usize = 3;

/// Unlinks the few words that stand between two rewritten stretches.
pub fn absorb(work: &mut Work<'_>) {
    for runs in runs_by_track(work) {
        // The sizes of the change before the run, with any islands that it has absorbed.
        let mut before = change_sizes(work, runs[0], runs[1]);
        for pair in runs[1..].windows(2) {
            let (run, after) = (pair[0], change_sizes(work, pair[0], pair[1]));
            if is_island(work, run) && dwarfs(before, run) && dwarfs(after, run) {
                for index in run.spans().old.range() {
                    work.links.unlink(Side::Old, index);
                }
                before = Pair::from_fn(|side| before[side] + run.weight + after[side]);
            } else {
                before = after;
            }
        }
    }
}

/// A whole sentence or line of code is no island, however short.
fn is_island(work: &Work<'_>, run: Run) -> bool {
    let items = work.slices(run.spans()).old;
    let is_edge = |at: usize| boundary_at(work.items(Side::Old), at) >= boundary::SENTENCE;
    let edges = (run.at.old..=run.at.old + run.len).filter(|&at| is_edge(at));
    run.weight <= ISLAND_BYTES
        && edges.count() < 2
        && items.iter().all(|item| item.purpose == Purpose::Word)
}

fn dwarfs(change: Pair<usize>, run: Run) -> bool {
    change.old.min(change.new) > 0 && change.old.max(change.new) >= run.weight * ISLAND_RATIO
}

/// The runs of each track in order, between two empty ones at the track's ends.
fn runs_by_track(work: &Work<'_>) -> Vec<Vec<Run>> {
    let spans: Vec<Pair<Span>> = work.all_tracks().map(|track| work.span_of(track)).collect();
    let empty = |at: Pair<usize>| Run {
        at,
        len: 0,
        weight: 0,
    };
    let mut lists: Vec<Vec<Run>> = spans
        .iter()
        .map(|span| vec![empty(span.map(Span::start))])
        .collect();
    for pair in work.links.pairs() {
        let runs = &mut lists[work.tracks.old[pair.old].index()];
        if runs.len() == 1 || runs[runs.len() - 1].spans().map(Span::end) != pair {
            runs.push(empty(pair));
        }
        let last = runs.len() - 1;
        runs[last].len += 1;
        runs[last].weight += work.items(Side::Old)[pair.old].weight();
    }
    for (runs, span) in lists.iter_mut().zip(spans) {
        runs.push(empty(span.map(Span::end)));
    }
    lists
}

fn between(left: Run, right: Run) -> Pair<Span> {
    Pair::from_fn(|side| Span::new(left.spans()[side].end(), right.at[side]))
}

/// The bytes of text that change between two runs.
fn change_sizes(work: &Work<'_>, left: Run, right: Run) -> Pair<usize> {
    work.weights(between(left, right))
}
