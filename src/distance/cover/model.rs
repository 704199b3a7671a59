//! What a transformation means: the paper's Definitions 1 to 4. It is the measure that recovery is
//! tested against.
//!
//! The tree is cut into chunks at every node that an operation names. Operations act on chunks, and
//! the chunks are then put together, so their order does not matter.

use std::collections::BTreeMap;

use super::{Cover, Handle, UnorderedEdit};
use crate::distance::Plain;
use crate::span::Pair;

/// A transformation of one tree.
struct Transformation<'a> {
    tree: &'a Plain,
    edits: &'a [UnorderedEdit],
    /// The labels that insertions and updates refer to.
    labels: &'a [String],
    /// The root of each node's chunk.
    chunks: Vec<usize>,
}

/// A subtree without its order.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Canonical {
    /// Equal for subtrees that differ only in the order of siblings.
    pub text: String,
    /// The nodes, in the order in which the text has them.
    nodes: Vec<usize>,
}

/// How many operations of each kind name one node.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Mentions {
    deleted: usize,
    moved: usize,
    copied: usize,
    glued: usize,
    glued_onto: usize,
}

/// Returns the resulting tree and the transformation's signature, or why it is not valid.
///
/// The paper also forbids moving a node below one of its descendants. Turning a parent and child
/// round needs just that, so the rule here is only that the result is a tree.
pub fn apply(
    tree: &Plain,
    edits: &[UnorderedEdit],
    labels: &[String],
) -> Result<(Plain, Cover), &'static str> {
    let transformation = Transformation {
        tree,
        edits,
        labels,
        chunks: chunks(tree, edits)?,
    };
    let parents = transformation.parents()?;
    let mut nodes = Vec::new();
    let mut order = Vec::new();
    let mut pending = vec![(Handle::Original(0), 0)];
    while let Some((handle, parent)) = pending.pop() {
        let children = parents.iter().rev().filter(|&(_, &above)| above == handle);
        pending.extend(children.map(|(&child, _)| (child, nodes.len())));
        nodes.push((transformation.label(handle), parent));
        order.push(handle);
    }
    if nodes.len() != parents.len() + 1 {
        return Err("the result is not a tree");
    }
    Ok((Plain::new(nodes), transformation.signature(&order)?))
}

impl Transformation<'_> {
    /// The parent of each node of the result but the root.
    fn parents(&self) -> Result<BTreeMap<Handle, Handle>, &'static str> {
        let mut parents = BTreeMap::new();
        for node in (1..self.tree.len()).filter(|&node| !self.is_gone(node)) {
            parents.insert(
                Handle::Original(node),
                Handle::Original(self.tree.parents[node]),
            );
        }
        for &edit in self.edits {
            match edit {
                UnorderedEdit::Insert { parent, label } => {
                    parents.insert(Handle::Inserted(label), parent);
                }
                UnorderedEdit::Move { node, parent } => {
                    let known = parents.get_mut(&Handle::Original(node));
                    *known.ok_or("a node that is gone is moved")? = parent;
                }
                UnorderedEdit::Copy { node, parent, id } => {
                    parents.insert(Handle::Copied(node, id), parent);
                    for member in
                        (node + 1..self.tree.len()).filter(|&member| self.chunks[member] == node)
                    {
                        let above = Handle::Copied(self.tree.parents[member], id);
                        parents.insert(Handle::Copied(member, id), above);
                    }
                }
                _ => {}
            }
        }
        Ok(parents)
    }

    /// An edge from each old node to each node of the result that it became. `order` lists those.
    fn signature(&self, order: &[Handle]) -> Result<Cover, &'static str> {
        let mut signature = Cover::new();
        for (new, &handle) in order.iter().enumerate() {
            if let Handle::Original(old) | Handle::Copied(old, _) = handle {
                signature.push(Pair::new(old, new));
            }
        }
        for node in 0..self.tree.len() {
            let Some(onto) = self.glue_target(node) else {
                continue;
            };
            let (glued, target) = (self.chunk(node), self.chunk(onto));
            if glued.text != target.text {
                return Err("glued chunks differ");
            }
            for (old, twin) in glued.nodes.into_iter().zip(target.nodes) {
                let new = order
                    .iter()
                    .position(|&handle| handle == Handle::Original(twin));
                signature.push(Pair::new(old, new.ok_or("a glue's target is gone")?));
            }
        }
        Ok(signature)
    }

    fn glue_target(&self, glued: usize) -> Option<usize> {
        self.edits.iter().find_map(|&edit| match edit {
            UnorderedEdit::Glue { node, onto } if node == glued => Some(onto),
            _ => None,
        })
    }

    fn is_gone(&self, node: usize) -> bool {
        self.edits.contains(&UnorderedEdit::Delete(node))
            || self.glue_target(self.chunks[node]).is_some()
    }

    /// A node's label after the updates.
    fn label(&self, handle: Handle) -> String {
        let updated = self.edits.iter().find_map(|&edit| match edit {
            UnorderedEdit::Update { node, label } if node == handle => Some(label),
            _ => None,
        });
        match (updated, handle) {
            (Some(label), _) | (None, Handle::Inserted(label)) => self.labels[label].clone(),
            (None, Handle::Original(node) | Handle::Copied(node, _)) => {
                self.tree.labels[node].clone()
            }
        }
    }

    fn chunk(&self, root: usize) -> Canonical {
        canonical(
            self.tree,
            root,
            &|node| self.chunks[node] == root,
            &|node| self.label(Handle::Original(node)),
        )
    }
}

/// The part of the subtree at `root` that is made of members, without its order.
pub fn canonical(
    tree: &Plain,
    root: usize,
    is_member: &dyn Fn(usize) -> bool,
    label: &dyn Fn(usize) -> String,
) -> Canonical {
    let mut children: Vec<_> = tree
        .children(root)
        .filter(|&child| is_member(child))
        .map(|child| canonical(tree, child, is_member, label))
        .collect();
    children.sort();
    let mut whole = Canonical {
        text: format!("{{{}", label(root)),
        nodes: vec![root],
    };
    for child in children {
        whole.text += &child.text;
        whole.nodes.extend(child.nodes);
    }
    whole.text.push('}');
    whole
}

/// The root of each node's chunk, provided that no node has operations that exclude each other.
fn chunks(tree: &Plain, edits: &[UnorderedEdit]) -> Result<Vec<usize>, &'static str> {
    let mut mentions = vec![Mentions::default(); tree.len()];
    for &edit in edits {
        match edit {
            UnorderedEdit::Delete(node) => mentions[node].deleted += 1,
            UnorderedEdit::Move { node, .. } => mentions[node].moved += 1,
            UnorderedEdit::Copy { node, .. } => mentions[node].copied += 1,
            UnorderedEdit::Glue { node, onto } => {
                mentions[node].glued += 1;
                mentions[onto].glued_onto += 1;
            }
            _ => {}
        }
    }
    if mentions[0].any() || mentions.iter().any(Mentions::clash) {
        return Err("operations on one node exclude each other");
    }
    let mut chunks = vec![0; tree.len()];
    for node in 1..tree.len() {
        chunks[node] = if mentions[node].any() {
            node
        } else {
            chunks[tree.parents[node]]
        };
    }
    Ok(chunks)
}

impl Mentions {
    fn any(&self) -> bool {
        *self != Mentions::default()
    }

    /// Only a move goes with another kind of operation, and only copies and glues onto a node
    /// repeat.
    fn clash(&self) -> bool {
        let kinds = [self.deleted, self.copied, self.glued, self.glued_onto];
        kinds.iter().filter(|&&count| count > 0).count() > 1
            || self.deleted > 1
            || self.moved > 1
            || self.glued > 1
    }
}
