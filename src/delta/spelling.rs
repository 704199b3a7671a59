//! Text that is written otherwise and reads the same: a character and its reference, such as `>`
//! and `&gt;`, or a word that a filler has come to cut in two.

use super::{Segment, Status};
use crate::span::{Pair, Side, Span};
use crate::tree::{Kind, Property, Tree};

/// Whether two stretches, each within one leaf, differ only in how their characters are written.
pub fn are_the_same_characters(trees: Pair<&Tree>, spans: Pair<Span>) -> bool {
    let texts = Pair::from_fn(|side| spans[side].of(trees[side].text()));

    let leaves = Pair::from_fn(|side| &trees[side][trees[side].leaf_at(spans[side].start())]);
    leaves.old.kind == leaves.new.kind
        && leaves.old.escapes == leaves.new.escapes
        && leaves.old.span.contains(spans.old)
        && leaves.new.span.contains(spans.new)
        && texts.old != texts.new
        && leaves.old.escapes.decode(texts.old) == leaves.new.escapes.decode(texts.new)
}

/// The segments of two stretches that differ in their fillers alone, or `None` if they differ in
/// more.
pub fn around_fillers(trees: Pair<&Tree>, spans: Pair<Span>) -> Option<Vec<Segment>> {
    let mut fillers = Pair::from_fn(|side| trees[side].fillers_in(spans[side]).peekable());
    if fillers.old.peek().is_none() && fillers.new.peek().is_none() || !read_alike(trees, spans) {
        return None;
    }
    let mut segments = Vec::new();
    let mut at = spans.map(Span::start);
    while at != spans.map(Span::end) {
        let skipped = Pair::from_fn(|side| {
            let filler = fillers[side].next_if(|filler| filler.start() == at[side]);
            filler.unwrap_or(Span::at(at[side]))
        });
        at = skipped.map(Span::end);
        let room = Pair::from_fn(|side| {
            let next = fillers[side].peek().map(|filler| filler.start());
            next.unwrap_or(spans[side].end()) - at[side]
        });
        let same = at.map(|start| Span::new(start, start + room.old.min(room.new)));
        at = same.map(Span::end);
        let both = [(Status::Layout, skipped), (Status::Same, same)];
        segments.extend(both.map(|(status, spans)| Segment { status, spans }));
    }
    Some(segments)
}

/// Whether two stretches are the same running text, fillers aside, and hold no other kind of leaf.
fn read_alike(trees: Pair<&Tree>, spans: Pair<Span>) -> bool {
    let is_running_text = |side: Side| {
        let tree = trees[side];
        let mut leaves = tree.leaves_in(spans[side]);
        leaves.all(|leaf| tree[leaf].kind == Kind::Prose || tree.has(leaf, Property::Filler))
    };
    Side::BOTH.into_iter().all(is_running_text)
        && trees.old.without_fillers(spans.old) == trees.new.without_fillers(spans.new)
}
