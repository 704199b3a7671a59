//! HDDiff's first phase: identical subtrees that are unique and heavy enough, and nodes with the same key.

use foldhash::{HashMap, HashMapExt};

use crate::span::{Pair, Side};
use crate::tree::{Kind, Node, NodeId, Tree};

#[derive(Clone, Copy, Default)]
enum Seen {
    #[default]
    Never,
    Once(NodeId),
    Often,
}

impl Seen {
    fn add(&mut self, id: NodeId) {
        *self = if matches!(self, Seen::Never) {
            Seen::Once(id)
        } else {
            Seen::Often
        };
    }
}

/// The outermost blocks and lines of code of at least `min_bytes` that stand once in each tree.
pub fn identical(trees: Pair<&Tree>, min_bytes: usize) -> Vec<Pair<NodeId>> {
    let eligible = |node: &Node| {
        node.span.len() >= min_bytes
            && (node.kind.is_block() && node.depth > 0 || node.kind == Kind::Verbatim)
    };
    let mut seen: HashMap<u64, Pair<Seen>> = HashMap::with_capacity(trees.old.len() / 8);
    for side in Side::BOTH {
        for id in trees[side].ids().filter(|&id| eligible(&trees[side][id])) {
            seen.entry(trees[side][id].hash).or_default()[side].add(id);
        }
    }
    let mut pairs: Vec<Pair<NodeId>> = Vec::new();
    let mut id: NodeId = NodeId::ROOT;
    while id.index() < trees.new.len() {
        let node: &Node = &trees.new[id];
        id = match eligible(node).then(|| seen.get(&node.hash)).flatten() {
            Some(&Pair {
                old: Seen::Once(old),
                new: Seen::Once(_),
            }) if trees.old.text_of(old) == trees.new.text_of(id)
                && !node.span.is_blank(trees.new.text()) =>
            {
                pairs.push(Pair::new(old, id));
                node.after
            }
            _ => id.next(),
        };
    }
    pairs
}

/// The nodes whose key stands once in each tree.
pub fn keyed(trees: Pair<&Tree>) -> Vec<Pair<NodeId>> {
    let mut seen: HashMap<&str, Pair<Seen>> = HashMap::with_capacity(trees.old.keys.len());
    for side in Side::BOTH {
        for key in &trees[side].keys {
            seen.entry(key.name.of(trees[side].text())).or_default()[side].add(key.owner);
        }
    }
    let pair = |name: &str| match seen[name] {
        Pair {
            old: Seen::Once(old),
            new: Seen::Once(new),
        } => Some(Pair::new(old, new)),
        _ => None,
    };
    trees
        .new
        .keys
        .iter()
        .filter_map(|key| pair(key.name.of(trees.new.text())))
        .collect()
}
