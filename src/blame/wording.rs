//! Which tokens are the wording of a document, and which only mark it up or lay it out.

use crate::span::Span;
use crate::tree::{Kind, NodeId, Property, Tree, tokens};

/// Whether a leaf holds what a sentence says, rather than markup, a comment or a link's target.
pub fn is_wording(tree: &Tree, leaf: NodeId) -> bool {
    let is_text = match tree[leaf].kind {
        Kind::Prose | Kind::Verbatim => true,
        Kind::Value => !matches!(
            tree[tree[leaf].parent].kind,
            Kind::Link | Kind::Attribute | Kind::Tag
        ),
        // All of a formula but its delimiters.
        Kind::Markup => tree
            .enclosing(leaf, |kind| kind == Kind::Formula)
            .is_some_and(|formula| {
                let (whole, own) = (tree[formula].span, tree[leaf].span);
                whole.start() < own.start() && own.end() < whole.end()
            }),
        _ => false,
    };
    is_text && !tree.is_commented(leaf)
}

/// Whether a token of the wording says something: all of code does, and in prose all but
/// punctuation.
pub fn is_telling(tree: &Tree, leaf: NodeId, token: Span) -> bool {
    const PUNCTUATION: &str = ".,;:!?'\"`()[]{}*_\\~-–—…‘’‚“”„«»‹›¡¿、。，；：！？「」『』（）";
    let token = token.of(tree.text());
    let is_reference = token.len() > 1 && token.starts_with('&');
    let is_punctuation = is_reference
        || token
            .chars()
            .all(|c| c.is_whitespace() || PUNCTUATION.contains(c));
    tree[leaf].kind != Kind::Prose || !is_punctuation
}

/// Whether the text at an offset of a leaf is a line's margin, as the `>` in a quote is.
pub fn is_margin(tree: &Tree, leaf: NodeId, offset: usize) -> bool {
    /// The search for the start of the line ends here, since a line may be the whole file.
    const WIDEST: usize = 256;
    if tree[leaf].kind != Kind::Layout || tree.has(leaf, Property::Filler) {
        return false;
    }
    let near = offset.saturating_sub(WIDEST);
    let line_end = memchr::memrchr(b'\n', &tree.text().as_bytes()[near..offset]);
    let before = Span::new(line_end.map_or(near, |at| near + at + 1), offset);
    tree.leaves_in(before)
        .all(|own| tree[own].kind == Kind::Layout)
}

/// The tokens of a span, each with its leaf. None reaches from one leaf into the next.
pub fn tokens_in(tree: &Tree, span: Span) -> impl Iterator<Item = (NodeId, Span)> {
    tree.leaves_in(span).flat_map(move |leaf| {
        let tokens = tokens::tokens(tree.text(), tree[leaf].span.clip(span));
        tokens.map(move |token| (leaf, token))
    })
}
