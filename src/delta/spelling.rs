//! A character and its reference, such as `>` and `&gt;`, are the same text.

use crate::span::{Pair, Span};
use crate::tree::Tree;

/// Whether two stretches, each within one leaf, differ only in how their characters are written.
pub fn are_the_same_characters(trees: Pair<&Tree>, spans: Pair<Span>) -> bool {
    let texts = Pair::from_fn(|side| spans[side].of(trees[side].text()));
    if !texts.old.contains('&') && !texts.new.contains('&') {
        return false;
    }
    let leaves = Pair::from_fn(|side| &trees[side][trees[side].leaf_at(spans[side].start())]);
    leaves.old.kind == leaves.new.kind
        && leaves.old.escapes == leaves.new.escapes
        && leaves.old.span.contains(spans.old)
        && leaves.new.span.contains(spans.new)
        && texts.old != texts.new
        && leaves.old.escapes.decode(texts.old) == leaves.new.escapes.decode(texts.new)
}
