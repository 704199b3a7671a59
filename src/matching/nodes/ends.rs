//! Links the starts and ends of paired nodes, and with them their markup.
//!
//! This is the only way that markup is linked to markup, so a tag's fate is always its node's.

use foldhash::HashSet;

use super::tags;
use crate::matching::gaps::GapNumbers;
use crate::matching::work::Work;
use crate::sequence;
use crate::span::{Pair, Side};
use crate::tree::NodeId;

/// Links the ends of `paired` nodes wherever the linked text allows it.
///
/// A node that was split keeps its start in the first half and its end in the last, and so does one
/// that two were joined into. `halves` are such nodes, which share text and are not partners.
pub fn link(work: &mut Work<'_>, paired: &[Pair<NodeId>], halves: &[Pair<NodeId>]) {
    if paired.is_empty() && halves.is_empty() {
        return;
    }
    let gaps = GapNumbers::new(work);
    let (mut whole, mut single) = (Vec::new(), Vec::new());
    for &nodes in paired {
        let Some(ends) = ends_of(work, nodes) else {
            continue;
        };
        if ends.iter().all(|&end| gaps.shared(end).is_some()) {
            whole.extend(ends);
        } else if work.have_one_label(nodes) {
            single.extend(ends);
        } else {
            // Half a renamed element would read as two unrelated tags.
            work.partners.unlink(Side::Old, nodes.old.index());
        }
    }
    link_in_order(work, &gaps, whole);
    single.extend(
        halves
            .iter()
            .filter_map(|&nodes| ends_of(work, nodes))
            .flatten(),
    );
    single.retain(|&end| work.links.are_free(end));
    if !single.is_empty() {
        link_in_order(work, &GapNumbers::new(work), single);
    }
}

/// Pairs two nodes that lie wholly in one gap.
pub fn pair_whole(work: &mut Work<'_>, nodes: Pair<NodeId>) {
    work.pair(nodes);
    for end in ends_of(work, nodes).into_iter().flatten() {
        link_end(work, end);
    }
}

/// The two starts and the two ends.
fn ends_of(work: &Work<'_>, nodes: Pair<NodeId>) -> Option<[Pair<usize>; 2]> {
    if !work.listings.old.has_ends(nodes.old) || !work.listings.new.has_ends(nodes.new) {
        return None;
    }
    let extents = work.extents(nodes);
    Some([
        extents.map(|extent| extent.start()),
        extents.map(|extent| extent.end() - 1),
    ])
}

/// One wish to link two ends.
struct Wish {
    gap: u32,
    items: Pair<usize>,
    weight: usize,
}

/// Links as many of `ends` as keep their order. Where two cannot both, the earlier in the list
/// wins.
fn link_in_order(work: &mut Work<'_>, gaps: &GapNumbers, ends: Vec<Pair<usize>>) {
    let count = ends.len();
    let mut wished: Pair<HashSet<usize>> = Pair::default();
    let mut wishes = Vec::new();
    for (rank, items) in ends.into_iter().enumerate() {
        let in_one_column =
            work.items(Side::Old)[items.old].shares_column(&work.items(Side::New)[items.new]);
        if let Some(gap) = gaps.shared(items)
            && in_one_column
            && !wished.old.contains(&items.old)
            && wished.new.insert(items.new)
        {
            wished.old.insert(items.old);
            let weight = 2 * count - rank;
            wishes.push(Wish { gap, items, weight });
        }
    }
    wishes.sort_unstable_by_key(|wish| (wish.gap, wish.items.old));
    for wishes in wishes.chunk_by(|a, b| a.gap == b.gap) {
        let entries: Vec<_> = wishes.iter().map(|w| (w.items.new, w.weight)).collect();
        for (wish, granted) in wishes.iter().zip(sequence::heaviest_rising(&entries)) {
            if granted {
                link_end(work, wish.items);
            }
        }
    }
}

fn link_end(work: &mut Work<'_>, end: Pair<usize>) {
    work.links.link(end);
    let markup = Pair::from_fn(|side| work.listings[side].markup_at(end[side]));
    let nodes = Pair::from_fn(|side| work.items(side)[end[side]].node);
    tags::link_markup(work, nodes, markup);
}
