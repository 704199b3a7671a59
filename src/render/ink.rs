//! What the formatted view and the redlines share. Both mark the new document, and put old text
//! back into it.

use crate::span::Span;
use crate::tree::{NodeId, Tree};

/// What a mark says of the text in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ink {
    Inserted,
    Deleted,
    Moved,
}

/// The innermost node that holds a span and the byte on each side of it. Old text that is put there
/// stands in it.
pub fn node_across(tree: &Tree, span: Span) -> NodeId {
    let end = tree.text().len().min(span.end() + 1);
    tree.node_around(Span::new(span.start().saturating_sub(1), end))
}

/// The whole block that a span starts with, if it starts with one.
pub fn block_opening(tree: &Tree, span: Span) -> Option<NodeId> {
    tree.node_opening(span)
        .filter(|&id| tree[id].kind.is_block())
}
