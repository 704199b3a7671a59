//! What a part says, whatever its layout, the order of its own parts, and what tools derive.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;

use crate::parse::records::{Records, Rule};
use crate::span::Span;
use crate::tree::{Kind, NodeId, Spacing, Tree, tokens};

/// Longer markup does more than part two parts, as a stray end tag does.
const SIGN_BYTES: usize = 2;

/// A hash that two nodes share if they say the same. It is 0 for one that says nothing.
pub fn of(records: &Records, tree: &Tree, id: NodeId) -> u64 {
    let hash = |text: String| FixedState::default().hash_one(text);
    let sum = || {
        let meanings = parts(tree, id).map(|part| of(records, tree, part));
        meanings.fold(0, u64::wrapping_add)
    };
    let rule = (records.rule)(tree, id);
    if rule == Rule::Record
        && let Some(shell) = shell(tree, id)
    {
        let [head, tail] = shell.map(|span| spelled_out(tree, span));
        return hash(format!("{} {head} {} {tail}", tree.name(id), sum()));
    }
    match rule {
        Rule::Derived => 0,
        Rule::Group => sum(),
        _ => hash(spelled_out(tree, tree[id].span)),
    }
}

/// The blocks and comments among a node's children.
pub fn parts(tree: &Tree, id: NodeId) -> impl Iterator<Item = NodeId> {
    tree.children(id).filter(|&child| is_part(tree, child))
}

pub fn is_part(tree: &Tree, id: NodeId) -> bool {
    tree[id].kind.is_block() || tree[id].kind == Kind::Comment
}

/// What a node has before its first part and after its last. It is `None` if the node has no parts,
/// or has more than layout and markup between them.
pub fn shell(tree: &Tree, id: NodeId) -> Option<[Span; 2]> {
    let spans = parts(tree, id).map(|part| tree[part].span);
    let (whole, inner) = (tree[id].span, spans.reduce(Span::union)?);
    has_only_parts(tree, id, inner).then(|| {
        [
            Span::new(whole.start(), inner.start()),
            Span::new(inner.end(), whole.end()),
        ]
    })
}

/// Whether a node's children within a span are parts, or only part them.
pub fn has_only_parts(tree: &Tree, id: NodeId, within: Span) -> bool {
    tree.children(id).all(|child| {
        let node = &tree[child];
        let is_sign = node.kind == Kind::Markup && node.span.len() <= SIGN_BYTES;
        is_part(tree, child) || is_sign || !within.contains(node.span)
    })
}

/// The tokens of a span in one spelling, with what the blanks between them mean.
pub fn spelled_out(tree: &Tree, span: Span) -> String {
    let mut out = String::new();
    let mut last: Option<Span> = None;
    for token in tree.tokens_in(span) {
        if let Some(last) = last {
            let joint = tree.joint(Span::new(last.end(), token.start()));
            if matches!(joint.spacing, Spacing::Space | Spacing::Break) {
                out.push(' ');
            }
            if joint.exact != 0 {
                out += &format!("\0{}\0", joint.exact);
            }
        }
        let escapes = tree[tree.leaf_at(token.start())].escapes;
        out += &escapes.decode(token.of(tree.text()));
        last = Some(token);
    }
    out
}

/// The running text of a node, without its markup.
pub fn prose(tree: &Tree, id: NodeId) -> String {
    text_leaves(tree, id).collect()
}

/// The words of a node's running text, sorted.
pub fn words(tree: &Tree, id: NodeId) -> Vec<&str> {
    let mut words: Vec<&str> = text_leaves(tree, id).flat_map(tokens::words).collect();
    words.sort_unstable();
    words
}

fn text_leaves(tree: &Tree, id: NodeId) -> impl Iterator<Item = &str> {
    tree.subtree(id)
        .filter(|&leaf| matches!(tree[leaf].kind, Kind::Prose | Kind::Verbatim))
        .map(|leaf| tree.text_of(leaf))
}
