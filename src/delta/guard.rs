//! The last guard against a hidden change.
//!
//! Blanks that look harmless where they stand can change how the text after them is read: a fence
//! that loses its indentation gives it to its code. Where the same bytes have another shape in the
//! two trees, the nearest change of layout was content.

use super::{Delta, Segment, Status};
use crate::span::{Pair, Side, Span};
use crate::tree::{Kind, NodeId, Tree};

impl Delta {
    pub(super) fn expose_misread_layout(&mut self) {
        let trees = self.trees.as_deref();
        let moved = self.relocations.iter_mut().map(|r| &mut r.segments);
        for segments in moved.chain([&mut self.segments]) {
            expose_beside_kept_text(trees, segments);
        }
        if !self.segments.iter().any(Segment::is_edit) {
            expose_anywhere(trees, &mut self.segments);
        }
    }
}

/// Looks at each kept stretch that has layout beside it. An edit that is nearer takes the blame.
fn expose_beside_kept_text(trees: Pair<&Tree>, segments: &mut [Segment]) {
    for index in 0..segments.len() {
        let before = index.checked_sub(1);
        let after = (index + 1 < segments.len()).then_some(index + 1);
        let is_layout = |at: usize| segments[at].status == Status::Layout;
        let Segment { status, spans } = segments[index];
        if status != Status::Same || !before.into_iter().chain(after).any(is_layout) {
            continue;
        }
        let Some(offset) = first_other_reading(trees, spans) else {
            continue;
        };
        let nearest = if 2 * offset <= spans.new.len() {
            before.or(after)
        } else {
            after.or(before)
        };
        if let Some(nearest) = nearest.filter(|&at| is_layout(at)) {
            segments[nearest].status = Status::BlankEdit;
        }
    }
}

/// Where a node or a line of code starts within a stretch.
#[derive(PartialEq, Eq)]
struct Landmark<'t> {
    offset: usize,
    kind: Kind,
    name: &'t str,
}

/// How far into two equal stretches their landmarks first differ.
fn first_other_reading(trees: Pair<&Tree>, spans: Pair<Span>) -> Option<usize> {
    let mut marks = Pair::from_fn(|side| landmarks(trees[side], spans[side]));
    loop {
        match (marks.old.next(), marks.new.next()) {
            (None, None) => return None,
            (old, new) if old == new => {}
            (old, new) => return old.into_iter().chain(new).map(|mark| mark.offset).min(),
        }
    }
}

/// The landmarks of a stretch. Those at its very start depend on the blanks before it, which have
/// been judged.
fn landmarks(tree: &Tree, span: Span) -> impl Iterator<Item = Landmark<'_>> {
    let after_first = tree.leaf_at(span.start()).next().index()..tree.len();
    after_first
        .map(NodeId::from_index)
        .take_while(move |&id| tree[id].span.start() < span.end())
        .filter(|&id| tree[id].kind == Kind::Verbatim || tree.depends_on_own_text_alone(id))
        .map(move |id| Landmark {
            offset: tree[id].span.start() - span.start(),
            kind: tree.settled_kind(id),
            name: tree.name(id),
        })
}

/// If only layout differs, any difference of the trees is its doing, however far away.
fn expose_anywhere(trees: Pair<&Tree>, segments: &mut [Segment]) {
    let Some(offsets) = first_difference_in_shape(trees).or_else(|| first_new_flaw(trees)) else {
        return;
    };
    let layout = segments.iter_mut().filter(|s| s.status == Status::Layout);
    let nearest = layout.min_by_key(|segment| {
        let distance = |side: Side| Some(offsets[side]?.abs_diff(segment.spans[side].end()));
        Side::BOTH.into_iter().filter_map(distance).min()
    });
    if let Some(segment) = nearest {
        segment.status = Status::BlankEdit;
    }
}

/// Where the first inner nodes that differ start. A tree that has run out of nodes has no offset.
fn first_difference_in_shape(trees: Pair<&Tree>) -> Option<Pair<Option<usize>>> {
    let nodes = trees.map(|tree| {
        let inner = tree.ids().filter(|&id| !tree[id].kind.is_leaf());
        inner.map(Some).chain([None])
    });
    let outline = |side: Side, id: Option<NodeId>| {
        let tree = trees[side];
        id.map(|id| (tree.label(id), tree[id].level, tree[id].depth))
    };
    let mut pairs = nodes.old.zip(nodes.new);
    let (old, new) =
        pairs.find(|&(old, new)| outline(Side::Old, old) != outline(Side::New, new))?;
    let ids = Pair::new(old, new);
    Some(Pair::from_fn(|side| {
        ids[side].map(|id| trees[side][id].span.start())
    }))
}

/// Where one version has more unbalanced markup than the other.
fn first_new_flaw(trees: Pair<&Tree>) -> Option<Pair<Option<usize>>> {
    let shared = trees.old.unbalanced.len().min(trees.new.unbalanced.len());
    let offsets = trees.map(|tree| tree.unbalanced.get(shared).map(|span| span.start()));
    (offsets != Pair::default()).then_some(offsets)
}
