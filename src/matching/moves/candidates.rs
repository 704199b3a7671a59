//! Turns stray substrings into stretches that could move: first their sentences, then the blocks
//! that those fill, with neighbours joined.

use super::{Grain, extents};
use crate::matching::items::{Item, boundary, boundary_at};
use crate::matching::links::{Links, Run};
use crate::matching::work::Work;
use crate::span::{Pair, Side, Span};
use crate::tree::{Kind, NodeId};

/// A substring that stays may have run this many bytes into what moves.
const OVERLAP_BYTES: usize = 14;
/// Neighbours are joined across this much edited text, and across as much again as they share.
pub const JOIN_BYTES: usize = 120;
/// Each round can join the blocks of one more level.
const ROUNDS: usize = 6;

#[derive(Clone, Copy)]
pub struct Candidate {
    pub items: Pair<Span>,
    /// The bytes of the strays in it.
    pub shared: usize,
}

pub fn find(work: &Work<'_>, strays: &[Run], grain: Grain) -> Vec<Candidate> {
    let finder = Finder::new(work);
    let mut candidates = match grain {
        Grain::Sentences => finder.sentences(strays),
        Grain::Phrases => strays.iter().map(as_candidate).collect(),
    };
    for _ in 0..ROUNDS {
        let count = candidates.len();
        for candidate in &mut candidates {
            candidate.items = finder.widened(candidate.items);
        }
        candidates = finder.joined(candidates);
        if candidates.len() == count {
            break;
        }
    }
    candidates.retain(|candidate| grain == Grain::Phrases || is_whole(work, candidate.items));
    candidates
}

/// The blocks that a pair of stretches fills.
pub fn widened(work: &Work<'_>, stretches: &[Pair<Span>]) -> Vec<Pair<Span>> {
    let finder = Finder::new(work);
    stretches
        .iter()
        .map(|&items| finder.widened(items))
        .collect()
}

fn as_candidate(run: &Run) -> Candidate {
    Candidate {
        items: run.spans(),
        shared: run.weight,
    }
}

/// Half a bracket or a function's first lines do not move on their own.
fn is_whole(work: &Work<'_>, items: Pair<Span>) -> bool {
    Side::BOTH.into_iter().all(|side| {
        let edges = [items[side].start(), items[side].end()];
        edges
            .iter()
            .all(|&at| boundary_at(work.items(side), at) >= boundary::BLOCK)
            || extents::has_balanced_brackets(work, side, items[side])
    })
}

/// The bytes of linked text before each item.
struct Sums(Vec<u32>);

impl Sums {
    fn new(work: &Work<'_>, links: &Links, side: Side) -> Sums {
        let mut sums = vec![0; work.items(side).len() + 1];
        for (index, item) in work.items(side).iter().enumerate() {
            let weight = if links.is_free(side, index) {
                0
            } else {
                item.text_weight()
            };
            sums[index + 1] = sums[index] + weight as u32;
        }
        Sums(sums)
    }

    fn within(&self, span: Span) -> usize {
        (self.0[span.end()] - self.0[span.start()]) as usize
    }
}

struct Finder<'w, 't> {
    work: &'w Work<'t>,
    linked: Pair<Sums>,
    on_trial: Pair<Sums>,
}

impl<'w, 't> Finder<'w, 't> {
    fn new(work: &'w Work<'t>) -> Finder<'w, 't> {
        Finder {
            work,
            linked: Pair::from_fn(|side| Sums::new(work, &work.links, side)),
            on_trial: Pair::from_fn(|side| Sums::new(work, &work.trial, side)),
        }
    }

    /// The pairs of sentences, or else of inline nodes, that strays make up a good part of.
    fn sentences(&self, strays: &[Run]) -> Vec<Candidate> {
        let mut found: Vec<Candidate> = Vec::new();
        for fragment in strays.iter().flat_map(|&run| self.fragments(run)) {
            let spans = fragment.spans();
            if let Some(last) = found.last_mut()
                && last.items.old.contains(spans.old)
                && last.items.new.contains(spans.new)
            {
                last.shared += fragment.weight;
            } else if !self.is_part_of_a_value(fragment)
                && let Some(items) = self.sentence(spans).or_else(|| self.inline_node(spans))
            {
                let shared = fragment.weight;
                found.push(Candidate { items, shared });
            }
        }
        found.retain(|candidate| {
            let sizes = self.work.weights(candidate.items);
            4 * candidate.shared >= sizes.old.min(sizes.new)
        });
        found
    }

    /// A run, cut where a sentence ends in both versions.
    fn fragments(&self, run: Run) -> Vec<Run> {
        let items = self.work.slices(run.spans());
        let mut fragments: Vec<Run> = Vec::new();
        for (step, (old, new)) in std::iter::zip(items.old, items.new).enumerate() {
            match fragments.last_mut() {
                Some(last) if old.boundary.min(new.boundary) < boundary::SENTENCE => {
                    last.len += 1;
                    last.weight += old.weight();
                }
                _ => fragments.push(Run {
                    at: run.at.map(|at| at + step),
                    len: 1,
                    weight: old.weight(),
                }),
            }
        }
        fragments
    }

    /// Two addresses that start alike are not one that moved.
    fn is_part_of_a_value(&self, run: Run) -> bool {
        let tree = self.work.trees.old;
        let items = self.work.slices(run.spans()).old;
        let leaf = items[0].node;
        tree.is_target(leaf) && Item::bytes_of(items) != tree[leaf].span.trimmed(tree.text())
    }

    fn sentence(&self, spans: Pair<Span>) -> Option<Pair<Span>> {
        let whole = |side: Side| {
            extents::whole_sentences(self.work, side, spans[side])
                .filter(|&span| self.linked[side].within(span) <= OVERLAP_BYTES)
        };
        Some(Pair::new(whole(Side::Old)?, whole(Side::New)?))
    }

    /// The outermost inline nodes, such as footnotes, that hold no linked text.
    fn inline_node(&self, spans: Pair<Span>) -> Option<Pair<Span>> {
        let work = self.work;
        let outermost = |side: Side| {
            let is_free_and_inline = |&node: &NodeId| {
                !work.trees[side][node].kind.is_block()
                    && self.linked[side].within(work.listings[side].extent(node)) == 0
            };
            extents::holders(work, side, spans[side])
                .take_while(is_free_and_inline)
                .last()
        };
        let nodes = Pair::new(outermost(Side::Old)?, outermost(Side::New)?);
        work.have_one_label(nodes).then(|| work.extents(nodes))
    }

    /// The outermost blocks with one label that two stretches fill, or else the innermost of any.
    fn widened(&self, items: Pair<Span>) -> Pair<Span> {
        let blocks = Pair::from_fn(|side| self.filled_blocks(side, items[side]));
        let mut pairs = blocks.old.iter().rev().flat_map(|&old| {
            let partners = blocks.new.iter().rev();
            partners.map(move |&new| Pair::new(old, new))
        });
        if let Some(nodes) = pairs.find(|&nodes| self.work.have_one_label(nodes)) {
            return self.work.extents(nodes);
        }
        match (blocks.old.first(), blocks.new.first()) {
            (Some(&old), Some(&new)) if self.are_text_only(items) => {
                self.work.extents(Pair::new(old, new))
            }
            _ => items,
        }
    }

    fn are_text_only(&self, items: Pair<Span>) -> bool {
        let starts = Pair::from_fn(|side| self.work.items(side)[items[side].start()].boundary);
        starts.old.max(starts.new) < boundary::BLOCK
    }

    /// The blocks that a stretch is most of, by FastMatch's second criterion, and whose other text
    /// has no reason to stay.
    fn filled_blocks(&self, side: Side, span: Span) -> Vec<NodeId> {
        let (work, listing) = (self.work, &self.work.listings[side]);
        let rest = |sums: &Sums, extent: Span| sums.within(extent) - sums.within(span);
        let is_filled = |&node: &NodeId| {
            let extent = listing.extent(node);
            let (own, all) = (listing.weight(span), listing.weight(extent));
            (own == all || work.settings.thresholds.is_enough(own, all))
                && rest(&self.linked[side], extent) == 0
                && 2 * rest(&self.on_trial[side], extent) <= all - own
                && work.links.is_free(side, extent.start())
                && work.tracks[side][extent.start()] == work.tracks[side][span.start()]
        };
        let is_block = |&node: &NodeId| {
            let kind = work.trees[side][node].kind;
            kind.is_block() || kind == Kind::Comment
        };
        let holders = extents::holders(work, side, span).take(ROUNDS);
        holders.filter(is_block).take_while(is_filled).collect()
    }

    /// Neighbours that moved together are one move.
    fn joined(&self, mut candidates: Vec<Candidate>) -> Vec<Candidate> {
        candidates.sort_by_key(|candidate| (candidate.items.old, candidate.items.new));
        let mut joined: Vec<Candidate> = Vec::new();
        for candidate in candidates {
            match joined.last_mut() {
                Some(last) if let Some(both) = self.join(*last, candidate) => *last = both,
                _ => joined.push(candidate),
            }
        }
        joined
    }

    fn join(&self, first: Candidate, second: Candidate) -> Option<Candidate> {
        let work = self.work;
        if second.items.new.end() <= first.items.new.start() {
            return None;
        }
        let shared = first.shared + second.shared;
        let items = Pair::from_fn(|side| {
            extents::whole_nodes(work, side, first.items[side].union(second.items[side]))
        });
        let fits = |side: Side| {
            let added = |weight: &dyn Fn(Span) -> usize| {
                weight(items[side])
                    .saturating_sub(weight(first.items[side]) + weight(second.items[side]))
            };
            let text = added(&|span| work.listings[side].weight(span));
            added(&|span| self.linked[side].within(span)) == 0
                && added(&|span| self.on_trial[side].within(span)) <= OVERLAP_BYTES.max(text / 2)
                && text <= JOIN_BYTES + first.shared.min(second.shared)
        };
        (fits(Side::Old) && fits(Side::New) && work.can_be_passage(items))
            .then_some(Candidate { items, shared })
    }
}
