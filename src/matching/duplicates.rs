//! Finds copies, which are new blocks made from text that stays, and glues, which are old blocks
//! folded into text that stays.
//!
//! The twin is sought in the other version's bytes, so unchanged text is never cut into words.

use super::items::{self, Item};
use super::moves::free_blocks;
use super::twins::{Duplicate, MIN_WORDS, compare};
use super::work::Work;
use crate::limits::Budget;
use crate::span::{Pair, Side, Span};
use crate::tree::{NodeId, Tree};

/// Text that already stands more often than this is boilerplate.
const MAX_TWINS: usize = 3;
/// Each block is sought by this many pieces of this many bytes.
const PROBES: usize = 3;
const PROBE_BYTES: usize = 24;
/// The bytes that all probes together may scan.
const SCAN_BYTES: usize = 400 << 20;
/// Two duplicates are tried as one if fewer bytes than this part them at both ends.
const JOIN_BYTES: usize = 200;

pub fn find(work: &mut Work<'_>) {
    if !work.settings.duplicates {
        return;
    }
    let mut scan = Budget(SCAN_BYTES);
    for side in Side::BOTH {
        for block in free_blocks(work, side, MIN_WORDS) {
            let extent = work.listings[side].extent(block);
            let extra = Item::bytes_of(&work.items(side)[extent.range()]);
            if last_spans(work, side).is_some_and(|last| last[side].overlaps(extra)) {
                continue;
            }
            for twin in twins(work, side, extent, &mut scan) {
                let spans = Pair::from_fn(|s| if s == side { extra } else { twin });
                if let Some(found) = try_duplicate(work, side, spans) {
                    add_widest(work, found);
                    break;
                }
            }
        }
    }
}

/// The duplicate of these bytes, if those on `side` are free and the two are alike enough.
pub fn try_duplicate(work: &mut Work<'_>, side: Side, spans: Pair<Span>) -> Option<Duplicate> {
    let size = spans.map(Span::len);
    if size.old > 2 * size.new
        || size.new > 2 * size.old
        || !work.budget.spend(4 * (size.old + size.new))
        || !is_free(work, side, spans[side])
    {
        return None;
    }
    let found = compare(work.trees, spans, side, &mut work.symbols, &mut work.budget);
    found.is_convincing().then_some(found)
}

/// Whether some bytes are whole nodes on one track, of which no token is linked.
fn is_free(work: &Work<'_>, side: Side, bytes: Span) -> bool {
    let (all, tracks) = (work.items(side), &work.tracks[side]);
    let mut tokens = items::within(all, bytes)
        .range()
        .filter(|&index| all[index].has_bytes());
    let Some(first) = tokens.clone().next() else {
        return false;
    };
    tokens.all(|index| work.links.is_free(side, index) && tracks[index] == tracks[first])
        && work.trees[side].pairs_cut_by(bytes).next().is_none()
}

/// Records a duplicate, with as much around it as repeats too. They come in their side's order.
fn add_widest(work: &mut Work<'_>, mut found: Duplicate) {
    let side = found.side;
    while let Some(spans) = parents(work.trees, found.spans)
        && let Some(wider) = try_duplicate(work, side, spans)
    {
        found = wider;
    }
    while last_spans(work, side).is_some_and(|last| last[side].overlaps(found.spans[side])) {
        work.duplicates.pop();
    }
    if let Some(last) = last_spans(work, side)
        && Side::BOTH
            .into_iter()
            .all(|s| follows_closely(last[s], found.spans[s]))
        && let Some(joined) =
            try_duplicate(work, side, Pair::from_fn(|s| last[s].union(found.spans[s])))
    {
        work.duplicates.pop();
        found = joined;
    }
    work.duplicates.push(found);
}

fn follows_closely(first: Span, second: Span) -> bool {
    (first.end()..first.end() + JOIN_BYTES).contains(&second.start())
}

fn last_spans(work: &Work<'_>, side: Side) -> Option<Pair<Span>> {
    let last = work.duplicates.last()?;
    (last.side == side).then_some(last.spans)
}

/// The next larger nodes around both spans, unless one is the root.
fn parents(trees: Pair<&Tree>, spans: Pair<Span>) -> Option<Pair<Span>> {
    let parent = |side: Side| {
        let tree = trees[side];
        tree.ancestors(tree.node_around(spans[side]))
            .filter(|&id| id != NodeId::ROOT)
            .map(|id| tree[id].span.trimmed(tree.text()))
            .find(|span| span.len() > spans[side].len())
    };
    Some(Pair::new(parent(Side::Old)?, parent(Side::New)?))
}

/// The blocks of the other version that stay and hold a piece of `block`.
fn twins(work: &Work<'_>, side: Side, block: Span, scan: &mut Budget) -> Vec<Span> {
    let other = work.trees[side.other()];
    let items = &work.items(side)[block.range()];
    let mut twins = Vec::new();
    for nth in 0..PROBES {
        let mut rest = items[items.len() * nth / PROBES..].iter();
        let Some(probe) = rest.find_map(|item| probe_at(work.trees[side], item)) else {
            break;
        };
        if !scan.spend(other.text().len()) {
            break;
        }
        let hits: Vec<usize> = memchr::memmem::find_iter(other.text().as_bytes(), probe)
            .take(MAX_TWINS + 1)
            .collect();
        if hits.len() > MAX_TWINS {
            continue;
        }
        for hit in hits
            .into_iter()
            .filter(|&hit| stays(work, side.other(), hit))
        {
            let twin = other[other.block_at(hit)].span.trimmed(other.text());
            if !twins.contains(&twin) {
                twins.push(twin);
            }
        }
    }
    twins
}

/// The bytes from a word on, unless a line ends among them: the twin may be wrapped otherwise.
fn probe_at<'t>(tree: &'t Tree, item: &Item) -> Option<&'t [u8]> {
    let start = item.span.start();
    let bytes = tree.text().as_bytes().get(start..start + PROBE_BYTES)?;
    (item.words > 0 && !bytes.contains(&b'\n')).then_some(bytes)
}

fn stays(work: &Work<'_>, side: Side, offset: usize) -> bool {
    let index = work
        .items(side)
        .partition_point(|item| item.span.end() <= offset);
    work.links.partner(side, index).is_some()
}
