//! HDDiff's first phase: identical subtrees that are unique and heavy enough.

use foldhash::{HashMap, HashMapExt};

use crate::span::{Pair, Side};
use crate::tree::{Kind, Node, NodeId, Tree};

/// How often something stands in a tree, and where if that is once.
#[derive(Clone, Copy, Default)]
pub enum Seen {
    #[default]
    Never,
    Once(NodeId),
    Often,
}

impl Seen {
    pub fn once_in_each(seen: &Pair<Seen>) -> Option<Pair<NodeId>> {
        match (seen.old, seen.new) {
            (Seen::Once(old), Seen::Once(new)) => Some(Pair::new(old, new)),
            _ => None,
        }
    }

    pub fn add(&mut self, id: NodeId) {
        *self = if matches!(self, Seen::Never) {
            Seen::Once(id)
        } else {
            Seen::Often
        };
    }
}

/// The outermost blocks and lines of code of at least `min_bytes` that stand once in each tree.
pub fn subtrees(trees: Pair<&Tree>, min_bytes: usize) -> Vec<Pair<NodeId>> {
    let mut seen: HashMap<u64, Pair<Seen>> = HashMap::with_capacity(trees.old.len() / 8);
    for side in Side::BOTH {
        for id in trees[side].ids() {
            let node = &trees[side][id];
            if is_eligible(node, min_bytes) {
                seen.entry(node.hash).or_default()[side].add(id);
            }
        }
    }
    let mut pairs = Vec::new();
    let mut id = NodeId::ROOT;
    while id.index() < trees.new.len() {
        let node = &trees.new[id];
        if is_eligible(node, min_bytes)
            && let Some(nodes) = seen.get(&node.hash).and_then(Seen::once_in_each)
            && trees.old.text_of(nodes.old) == trees.new.text_of(id)
            && !node.span.is_blank(trees.new.text())
        {
            pairs.push(nodes);
            id = node.after;
        } else {
            id = id.next();
        }
    }
    pairs
}

fn is_eligible(node: &Node, min_bytes: usize) -> bool {
    let is_block_or_line = node.kind.is_block() && node.depth > 0 || node.kind == Kind::Verbatim;
    is_block_or_line && node.span.len() >= min_bytes
}
