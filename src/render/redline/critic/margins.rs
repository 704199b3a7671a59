//! Finds the changes of layout that have to be marked too.
//!
//! The `>` and the indentation that continue a quote or an item are layout, and follow from the
//! markers. If a marker is rejected and they stay as the new version has them, the lines fall into
//! other blocks than the old version's.

use foldhash::HashSet;

use crate::delta::{Delta, Segment, Status};
use crate::span::{Pair, Side, Span};
use crate::tree::{Kind, NodeId, Tree};

/// The edits, and the changed margins before an edit of structure or in the list or quote that has
/// one.
pub fn segments_to_mark(delta: &Delta) -> impl Iterator<Item = &Segment> {
    let trees = delta.trees();
    let mut reshaped = Pair::<HashSet<NodeId>>::default();
    for edit in delta.segments.iter().filter(|s| reshapes(trees, s)) {
        for side in Side::BOTH {
            reshaped[side].extend(containers_at(trees[side], edit.spans[side]));
        }
    }
    let segments = &delta.segments;
    let marked = segments
        .iter()
        .enumerate()
        .filter(move |&(index, segment)| {
            let is_in_reshaped = |side: Side| {
                containers_at(trees[side], segment.spans[side])
                    .any(|id| reshaped[side].contains(&id))
            };
            let next = segments.get(index + 1);
            segment.is_edit()
                || changes_margin(trees, segment)
                    && (Side::BOTH.into_iter().any(is_in_reshaped)
                        || next.is_some_and(|next| reshapes(trees, next)))
        });
    marked.map(|(_, segment)| segment)
}

/// Whether a segment is an edit of blanks, of several lines or of a marker.
fn reshapes(trees: Pair<&Tree>, segment: &Segment) -> bool {
    let is_structure = |side: Side| {
        let (tree, span) = (trees[side], segment.spans[side]);
        span.of(tree.text()).contains('\n')
            || tree.leaves_in(span).any(|leaf| {
                let marker = tree.marker(tree[leaf].parent);
                marker.is_some_and(|marker| marker.overlaps(span))
            })
    };
    segment.status == Status::BlankEdit
        || segment.status == Status::Edit && Side::BOTH.into_iter().any(is_structure)
}

/// The outermost lists or quotes that hold the text just before and just after a span.
fn containers_at(tree: &Tree, span: Span) -> impl Iterator<Item = NodeId> {
    let ends = [span.start().saturating_sub(1), span.end()];
    ends.into_iter().filter_map(|offset| {
        let above = tree.ancestors(tree.leaf_at(offset));
        above
            .filter(|&id| matches!(tree[id].kind, Kind::List | Kind::Quote))
            .last()
    })
}

/// Whether a segment is layout that starts a line otherwise. A rewrap alone does not count.
fn changes_margin(trees: Pair<&Tree>, segment: &Segment) -> bool {
    if segment.status != Status::Layout {
        return false;
    }
    let texts = Pair::from_fn(|side| segment.spans[side].of(trees[side].text()));
    let margins = Pair::from_fn(|side| {
        let end = segment.spans[side].end();
        let gap = Span::new(trees[side].gap_at(end).start(), end);
        let margin = gap.of(trees[side].text()).rsplit('\n').next()?;
        (margin.len() < gap.len() || gap.start() == 0).then_some(margin)
    });
    let quotes = Pair::from_fn(|side| {
        let tree = trees[side];
        let above = tree.ancestors(tree.leaf_at(segment.spans[side].end()));
        above.filter(|&id| tree[id].kind == Kind::Quote).count()
    });
    match (margins.old, margins.new) {
        (Some(old), Some(new)) => {
            old != new || texts.old.matches('>').count() != texts.new.matches('>').count()
        }
        (None, Some(_)) => quotes.old != quotes.new,
        (_, None) => false,
    }
}
