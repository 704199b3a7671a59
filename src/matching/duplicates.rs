//! Finds copies, new blocks made from text that stays, and glues, old blocks folded into text that stays.
//!
//! The source is sought in the other version's bytes, so the unchanged part is never split into words.

use super::items::{self, Item, Symbols};
use super::{Work, words};
use crate::limits::Budget;
use crate::span::{Pair, Side, Span};
use crate::tree::{NodeId, Tree};

/// Shorter blocks recur by chance.
const MIN_WORDS: usize = 10;
/// The share of each end, in percent of its bytes, that the other must hold.
const MIN_SHARE: usize = 70;
/// Text that already stands more often than this is boilerplate.
const MAX_SOURCES: usize = 3;
/// Each block is sought by this many pieces of this many bytes.
const PROBES: usize = 3;
const PROBE_BYTES: usize = 24;
/// The bytes that all probes together may scan.
const SCAN_BYTES: usize = 400 << 20;

/// Two stretches of which one repeats the other.
#[derive(Debug)]
pub struct Duplicate {
    /// The version that has the extra text: new for a copy, old for a glue. The other's span only points.
    pub side: Side,
    pub spans: Pair<Span>,
    pub items: Pair<Vec<Item>>,
    pub pairs: Vec<Pair<usize>>,
}

impl Duplicate {
    /// Whether the two ends have enough in common to be called the same text.
    pub fn is_convincing(&self) -> bool {
        let kept = || self.pairs.iter().map(|pair| &self.items.old[pair.old]);
        let larger: usize = items::weight(&self.items.old).max(items::weight(&self.items.new));
        kept().filter(|item| item.words > 0).count() >= MIN_WORDS
            && 100 * kept().map(Item::weight).sum::<usize>() >= MIN_SHARE * larger
    }
}

pub fn compare<'t>(
    trees: Pair<&'t Tree>,
    spans: Pair<Span>,
    side: Side,
    symbols: &mut Symbols<'t>,
    budget: &mut Budget,
) -> Duplicate {
    let items: Pair<Vec<Item>> =
        Pair::from_fn(|side| items::tokens_in(trees[side], spans[side], symbols));
    let pairs: Vec<Pair<usize>> = words::align(items.as_ref().map(Vec::as_slice), budget);
    Duplicate {
        side,
        spans,
        items,
        pairs,
    }
}

impl Work<'_> {
    pub fn find_duplicates(&mut self) {
        let mut scan = Budget(SCAN_BYTES);
        for side in Side::BOTH {
            for block in self.free_blocks(side, MIN_WORDS) {
                let extra: Span = self.matching.bytes(side, block);
                if self
                    .last_duplicate(side)
                    .is_some_and(|last| last[side].overlaps(extra))
                {
                    continue;
                }
                for source in self.sources(side, block, &mut scan) {
                    if self.add_duplicate(side, extra, source) {
                        break;
                    }
                }
            }
        }
    }

    /// Records that `extra` repeats `source` of the other version, with as much around it as does too.
    /// Calls for one side come in that side's order.
    fn add_duplicate(&mut self, side: Side, extra: Span, source: Span) -> bool {
        let spans: Pair<Span> = Pair::from_fn(|s| if s == side { extra } else { source });
        let Some(mut found) = self.try_duplicate(side, spans) else {
            return false;
        };
        while let Some(wider) = self
            .parents(found.spans)
            .and_then(|spans| self.try_duplicate(side, spans))
        {
            found = wider;
        }
        while self
            .last_duplicate(side)
            .is_some_and(|last| last[side].overlaps(found.spans[side]))
        {
            self.matching.duplicates.pop();
        }
        let follows = |last: &Pair<Span>| {
            Side::BOTH.iter().all(|&s| {
                last[s].end() <= found.spans[s].start()
                    && found.spans[s].start() - last[s].end() < 200
            })
        };
        let joined = self
            .last_duplicate(side)
            .filter(follows)
            .map(|last| Pair::from_fn(|s| last[s].cover(found.spans[s])));
        if let Some(joined) = joined.and_then(|spans| self.try_duplicate(side, spans)) {
            self.matching.duplicates.pop();
            found = joined;
        }
        self.matching.duplicates.push(found);
        true
    }

    fn last_duplicate(&self, side: Side) -> Option<Pair<Span>> {
        self.matching
            .duplicates
            .last()
            .filter(|last| last.side == side)
            .map(|last| last.spans)
    }

    pub fn try_duplicate(&mut self, side: Side, spans: Pair<Span>) -> Option<Duplicate> {
        let (matching, size) = (&self.matching, spans.map(Span::len));
        if size.old > 2 * size.new
            || size.new > 2 * size.old
            || !self.budget.spend(4 * (size.old + size.new))
        {
            return None;
        }
        let extra: Span = items::within(&matching.items[side], spans[side]);
        let track: u32 = *matching.track[side].get(extra.start())?;
        if extra.is_empty()
            || !extra.range().all(|index| {
                matching.links.is_free(side, index) && matching.track[side][index] == track
            })
        {
            return None;
        }
        Some(compare(
            self.trees,
            spans,
            side,
            &mut self.symbols,
            &mut self.budget,
        ))
        .filter(Duplicate::is_convincing)
    }

    /// The next larger nodes around both spans, unless one is the root.
    fn parents(&self, spans: Pair<Span>) -> Option<Pair<Span>> {
        let parent = |side: Side| {
            let tree: &Tree = self.trees[side];
            let above = tree
                .ancestors(tree.node_around(spans[side]))
                .filter(|&id| id != NodeId::ROOT);
            above
                .map(|id| tree[id].span.trimmed(tree.text()))
                .find(|span| span.len() > spans[side].len())
        };
        Some(Pair::new(parent(Side::Old)?, parent(Side::New)?))
    }

    /// The blocks of the other version that stay and hold a piece of `block`.
    fn sources(&self, side: Side, block: Span, scan: &mut Budget) -> Vec<Span> {
        let (other, text) = (self.trees[side.other()], self.trees[side].text());
        let (items, other_items) = (
            &self.matching.items[side][block.range()],
            &self.matching.items[side.other()],
        );
        let stays = |offset: usize| {
            let index: usize = other_items.partition_point(|item| item.span.end() <= offset);
            self.matching.links.partner(side.other(), index).is_some()
        };
        let probe = |item: &Item| {
            text.as_bytes()
                .get(item.span.start()..item.span.start() + PROBE_BYTES)
                .filter(|bytes| item.words > 0 && !bytes.contains(&b'\n'))
        };
        let mut sources: Vec<Span> = Vec::new();
        for probe in
            (0..PROBES).filter_map(|nth| items[items.len() * nth / PROBES..].iter().find_map(probe))
        {
            if !scan.spend(other.text().len()) {
                break;
            }
            let hits: Vec<usize> = memchr::memmem::find_iter(other.text().as_bytes(), probe)
                .take(MAX_SOURCES + 1)
                .collect();
            for hit in hits
                .iter()
                .filter(|&&hit| hits.len() <= MAX_SOURCES && stays(hit))
            {
                let source: Span = other[other.block_at(*hit)].span.trimmed(other.text());
                if !sources.contains(&source) {
                    sources.push(source);
                }
            }
        }
        sources
    }
}
