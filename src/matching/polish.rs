//! The last touches of taste: marks start and end where a reader expects, and rewritten text is one mark.

use super::items::{self, boundary, boundary_at};
use super::substrings::Run;
use super::{Matching, Work, tracks};
use crate::span::{Pair, Side, Span};
use crate::tree::{Kind, Tree};

/// How far an insertion or deletion is slid.
const SLIDE_ITEMS: usize = 200;
/// Kept text of at most this many bytes is confetti between two changes that are this many times larger.
const ISLAND_BYTES: usize = 14;
const ISLAND_RATIO: usize = 3;
/// The most tokens in the markup that opens a block.
const OPENING_ITEMS: usize = 4;

impl Work<'_> {
    pub fn polish(&mut self) {
        for (track, runs) in self.matching.runs_by_track().into_iter().enumerate() {
            let matching: &mut Matching = &mut self.matching;
            let mut runs: Vec<Run> = without_islands(matching, runs, matching.extent(track));
            slide(matching, &mut runs, track);
            for gap in tracks::gaps(
                matching.extent(track),
                runs.iter().filter(|run| run.len > 0).map(Run::spans),
            ) {
                let gap: Pair<Span> = self.rejoin_openings(gap, track as u32);
                let gap: Pair<Span> = self.finish_tags(gap, track as u32);
                keep_rewrapped_words(&mut self.matching, self.trees, gap, track as u32);
            }
        }
    }

    /// Two tags that start together end together, so that a mark never runs from an attribute into the text.
    /// Returns what is left of the gap.
    fn finish_tags(&mut self, gap: Pair<Span>, track: u32) -> Pair<Span> {
        let closer = |side: Side| {
            let (tree, items) = (self.trees[side], &self.matching.items[side]);
            let first: &items::Item = items[gap[side].range()].first()?;
            let tag: Span = tree[tree
                .ancestors(first.node)
                .take(3)
                .find(|&id| tree[id].kind == Kind::Tag)?]
            .span;
            let last: usize = items::within(items, tag).end() - 1;
            (tag.start() < first.span.start()
                && last < gap[side].end()
                && self.matching.track[side][last] == track)
                .then_some(last)
        };
        let Some(last) = closer(Side::Old)
            .zip(closer(Side::New))
            .map(|(old, new)| Pair::new(old, new))
        else {
            return gap;
        };
        if !self.matching.items.old[last.old].matches(&self.matching.items.new[last.new]) {
            return gap;
        }
        self.matching.links.link(last);
        Pair::from_fn(|side| Span::new(last[side] + 1, gap[side].end()))
    }

    /// Where kept text goes on in the middle of a block, the opening of that block is matched to its own
    /// old opening, and not the opening of a block put in or taken out before it. Returns what is left of the gap.
    ///
    /// `## {+New … ###+} Old` is cheaper than an insertion and `[-##-]{+###+} Old`, and misleads.
    fn rejoin_openings(&mut self, gap: Pair<Span>, track: u32) -> Pair<Span> {
        let matching: &Matching = &self.matching;
        let opens =
            |side: Side, index: usize| boundary_at(&matching.items[side], index) >= boundary::BLOCK;
        let last_block = |side: Side| {
            (gap[side].start() + 1..gap[side].end()).rfind(|&index| opens(side, index))
        };
        let Some((side, block)) = Side::BOTH.into_iter().find_map(|side| {
            Some((side, last_block(side)?)).filter(|_| last_block(side.other()).is_none())
        }) else {
            return gap;
        };
        let kept = |steps: &usize| {
            Side::BOTH.iter().all(|&s| {
                gap[s].start() >= *steps && matching.track[s][gap[s].start() - steps] == track
            }) && matching.links.partner(Side::Old, gap.old.start() - steps)
                == Some(gap.new.start() - steps)
                && matching.items.old[gap.old.start() - steps].words == 0
        };
        let stolen: Option<usize> = (1..=OPENING_ITEMS)
            .take_while(kept)
            .find(|steps| Side::BOTH.iter().all(|&s| opens(s, gap[s].start() - steps)));
        let goes_on: bool = Side::BOTH
            .iter()
            .all(|&s| !opens(s, gap[s].end()) && matching.items[s][gap[s].end()].words > 0);
        let Some(steps) = stolen.filter(|_| goes_on) else {
            return gap;
        };
        let wider: Pair<Span> = gap.map(|span| Span::new(span.start() - steps, span.end()));
        self.matching
            .unlink_all(wider.map(|span| Span::new(span.start(), span.start() + steps)));
        self.align(
            Pair::from_fn(|s| {
                if s == side {
                    Span::new(block, gap[s].end())
                } else {
                    wider[s]
                }
            }),
            track,
        );
        Pair::default()
    }
}

/// Words that only gained or lost markup are kept, however short they are.
fn keep_rewrapped_words(matching: &mut Matching, trees: Pair<&Tree>, gap: Pair<Span>, track: u32) {
    let is_text = |side: Side, index: usize| {
        let (tree, leaf) = (trees[side], matching.items[side][index].node);
        let is_target: bool = tree[leaf].kind == Kind::Value
            && matches!(tree[tree[leaf].parent].kind, Kind::Attribute | Kind::Link);
        tree[leaf].kind != Kind::Markup && !is_target
    };
    let texts =
        || Pair::from_fn(|side| gap[side].range().filter(move |&index| is_text(side, index)));
    let key = |side: Side, index: usize| {
        (
            matching.items[side][index].id,
            matching.items[side][index].column,
            matching.track[side][index],
        )
    };
    if texts()
        .old
        .map(|index| key(Side::Old, index))
        .eq(texts().new.map(|index| key(Side::New, index)))
    {
        let pairs: Vec<(usize, usize)> = texts()
            .old
            .zip(texts().new)
            .filter(|&(old, _)| matching.track.old[old] == track)
            .collect();
        pairs
            .into_iter()
            .for_each(|(old, new)| matching.links.link(Pair::new(old, new)));
    }
}

fn without_islands(matching: &mut Matching, runs: Vec<Run>, extent: Pair<Span>) -> Vec<Run> {
    let gaps: Vec<Pair<Span>> = tracks::gaps(extent, runs.iter().map(Run::spans));
    let size = |matching: &Matching, gap: Pair<Span>| {
        matching
            .slices(gap)
            .map(|items| items::weight(&items[..items.len().min(ISLAND_BYTES * ISLAND_RATIO)]))
    };
    let mut kept: Vec<Run> = Vec::with_capacity(runs.len());
    let mut before: Pair<usize> = size(matching, gaps[0]);
    for (run, &gap) in runs.into_iter().zip(&gaps[1..]) {
        let after: Pair<usize> = size(matching, gap);
        let rewritten = |sizes: Pair<usize>| {
            sizes.old.min(sizes.new) > 0 && sizes.old.max(sizes.new) >= run.weight * ISLAND_RATIO
        };
        let inside_block = |side: Side| {
            (run.at[side]..=run.at[side] + run.len)
                .all(|at| boundary_at(&matching.items[side], at) < boundary::BLOCK)
        };
        if run.weight <= ISLAND_BYTES
            && rewritten(before)
            && rewritten(after)
            && inside_block(Side::Old)
            && inside_block(Side::New)
        {
            matching.unlink_all(run.spans());
            before = Pair::from_fn(|side| before[side] + run.weight + after[side]);
        } else {
            kept.push(run);
            before = after;
        }
    }
    kept
}

/// Slides each pure insertion and deletion along equal items to the strongest boundaries.
///
/// `A. {+B. +}C.` and `A{+. B+}. C.` keep the same words; only the first is what the author did.
fn slide(matching: &mut Matching, runs: &mut Vec<Run>, track: usize) {
    let extent: Pair<Span> = matching.extent(track);
    runs.insert(
        0,
        Run {
            at: extent.map(Span::start),
            len: 0,
            weight: 0,
        },
    );
    runs.push(Run {
        at: extent.map(Span::end),
        len: 0,
        weight: 0,
    });
    for index in 1..runs.len() {
        let (left, right) = (runs[index - 1], runs[index]);
        let gap: Pair<Span> =
            Pair::from_fn(|side| Span::new(left.spans()[side].end(), right.at[side]));
        let Some(side) = Side::BOTH
            .into_iter()
            .find(|&side| !gap[side].is_empty() && gap[side.other()].is_empty())
        else {
            continue;
        };
        let (items, tracks, span) = (&matching.items[side], &matching.track[side], gap[side]);
        let same = |a: usize, b: usize| items[a].matches(&items[b]) && tracks[a] == tracks[b];
        let up: usize = (1..=left.len.min(SLIDE_ITEMS))
            .take_while(|step| same(span.start() - step, span.end() - step))
            .count();
        let down: usize = (0..right.len.min(SLIDE_ITEMS))
            .take_while(|step| same(span.start() + step, span.end() + step))
            .count();
        let score = |&shift: &isize| {
            let at = |items: &[items::Item], index: usize| {
                usize::from(boundary_at(items, index.wrapping_add_signed(shift)))
            };
            at(items, span.start())
                + at(items, span.end())
                + at(&matching.items[side.other()], gap[side.other()].start())
        };
        let shift: isize = (-(up as isize)..=down as isize)
            .max_by_key(score)
            .unwrap_or(0);
        runs[index - 1].len = left.len.wrapping_add_signed(shift);
        runs[index] = Run {
            at: right.at.map(|at| at.wrapping_add_signed(shift)),
            len: right.len.wrapping_add_signed(-shift),
            ..right
        };
        let changed: Run = if shift > 0 {
            Run {
                at: gap.map(Span::start),
                ..left
            }
        } else {
            runs[index]
        };
        matching.link_run(Run {
            len: shift.unsigned_abs(),
            ..changed
        });
    }
}
