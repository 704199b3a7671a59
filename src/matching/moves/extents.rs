//! Widens a stretch of items to what a reader would call a whole.

use crate::matching::items::{Purpose, boundary, boundary_at};
use crate::matching::work::Work;
use crate::span::{Side, Span};
use crate::tree::{Kind, NodeId};

/// No sentence has more items.
const SENTENCE_ITEMS: usize = 300;
/// Widening to a node can lead into another sentence, and that into another node.
const ROUNDS: usize = 4;

/// The sentences that a stretch lies in; `None` if they have no near ends.
pub fn whole_sentences(work: &Work<'_>, side: Side, mut span: Span) -> Option<Span> {
    let is_edge = |&at: &usize| boundary_at(work.items(side), at) >= boundary::SENTENCE;
    for _ in 0..ROUNDS {
        let start = (0..=span.start())
            .rev()
            .take(SENTENCE_ITEMS)
            .find(is_edge)?;
        let end = (span.end()..).take(SENTENCE_ITEMS).find(is_edge)?;
        span = whole_nodes(work, side, Span::new(start, end));
        if span == Span::new(start, end) {
            return Some(span);
        }
    }
    None
}

/// The stretch with all of every node that it has one end of.
pub fn whole_nodes(work: &Work<'_>, side: Side, span: Span) -> Span {
    let listing = &work.listings[side];
    let mut whole = span;
    for edge in [span.start(), span.end() - 1] {
        let above = work.trees[side].ancestors(listing.items[edge].node);
        for node in above.filter(|&node| listing.has_ends(node)) {
            let extent = listing.extent(node);
            if extent.start() < span.start() && span.end() < extent.end() {
                break;
            }
            whole = whole.union(extent);
        }
    }
    whole
}

/// The nodes that hold all of a stretch, from the innermost out, the root aside.
pub fn holders(work: &Work<'_>, side: Side, span: Span) -> impl Iterator<Item = NodeId> {
    let listing = &work.listings[side];
    work.trees[side]
        .ancestors(listing.items[span.start()].node)
        .filter(move |&node| node != NodeId::ROOT && listing.extent(node).contains(span))
}

/// Whether running text or code in a stretch closes as many brackets as it opens.
pub fn has_balanced_brackets(work: &Work<'_>, side: Side, span: Span) -> bool {
    let tree = work.trees[side];
    let mut open = [0isize; 3];
    for item in &work.items(side)[span.range()] {
        let is_line = tree[item.node].kind == Kind::Verbatim;
        if item.purpose != Purpose::Word && !is_line {
            continue;
        }
        for byte in item.span.of(tree.text()).bytes() {
            if let Some(found) = b"([{)]}".iter().position(|&bracket| bracket == byte) {
                open[found % 3] += if found < 3 { 1 } else { -1 };
            }
        }
    }
    open == [0; 3]
}
