//! A character and its reference, such as `>` and `&gt;`, are the same text.

use std::borrow::Cow;

use crate::span::{Pair, Span};
use crate::tree::{Escapes, Tree};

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
        && decoded(texts.old, leaves.old.escapes) == decoded(texts.new, leaves.new.escapes)
}

fn decoded(text: &str, escapes: Escapes) -> Cow<'_, str> {
    match escapes {
        Escapes::Html => html_escape::decode_html_entities(text),
        Escapes::Xml if has_only_xml_references(text) => html_escape::decode_html_entities(text),
        Escapes::Xml | Escapes::None => Cow::Borrowed(text),
    }
}

/// Any other name stands for whatever the document type says.
fn has_only_xml_references(text: &str) -> bool {
    let known = ["#", "amp;", "lt;", "gt;", "quot;", "apos;"];
    let mut references = text.split('&').skip(1);
    references.all(|rest| known.iter().any(|name| rest.starts_with(name)))
}
