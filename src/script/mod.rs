//! Chawathe's EditScript, with HDDiff's split, for a matching.
//!
//! Applied to the old tree, the script yields the new text byte for byte. A place is given as the
//! sibling to follow, not as an index, so that finding and applying it takes constant time.

mod apply;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;

use crate::matching::{Matching, SplitTree};
use crate::sequence;
use crate::span::{Pair, Side};
use crate::tree::Tree;

/// A node of the tree under edit: an old part by its index, or an inserted one by the old tree's
/// size plus its index in the new tree.
pub type Id = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub parent: Id,
    /// `None` for first.
    pub after: Option<Id>,
}

/// One operation. `part` is what the node is in the new tree, which has its kind, name and value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edit {
    /// Cuts a leaf after `keep` bytes; the rest becomes the next sibling, `node + 1`.
    Split {
        node: Id,
        keep: u32,
    },
    Insert {
        node: Id,
        part: u32,
        place: Place,
    },
    Delete {
        node: Id,
    },
    /// Gives a leaf another value, or an inner node another name.
    Update {
        node: Id,
        part: u32,
    },
    Move {
        node: Id,
        part: u32,
        place: Place,
    },
}

#[derive(Debug, Default)]
pub struct Script {
    pub edits: Vec<Edit>,
}

impl Script {
    /// The splits, then one breadth-first pass over the new tree, then deletions from the leaves
    /// up.
    pub fn new(trees: Pair<&Tree>, matching: &Matching) -> Script {
        let old = &matching.trees.old;
        let mut edits = Vec::new();
        for part in (1..old.len()).filter(|&part| continues_a_leaf(old, part)) {
            let (node, keep) = (part as Id - 1, old.parts[part - 1].bytes.len() as u32);
            edits.push(Edit::Split { node, keep });
        }
        let mut queue = VecDeque::from([0]);
        while let Some(parent) = queue.pop_front() {
            let children: Vec<usize> = matching.trees.new.children(parent).collect();
            edit_children(trees, matching, parent, &children, &mut edits);
            let inner = children
                .into_iter()
                .filter(|&child| !matching.trees.new.parts[child].is_leaf);
            queue.extend(inner);
        }
        for node in (1..old.len()).rev() {
            if matching.partners.is_free(Side::Old, node) {
                edits.push(Edit::Delete { node: node as Id });
            }
        }
        edits.shrink_to_fit();
        Script { edits }
    }
}

/// Inserts, updates and moves until a node has the children that it has in the new tree.
fn edit_children(
    trees: Pair<&Tree>,
    matching: &Matching,
    parent: usize,
    children: &[usize],
    edits: &mut Vec<Edit>,
) {
    // FindPos is this simple because every sibling to the left has been put in order by now.
    let mut place = Place {
        parent: id_of(matching, parent),
        after: None,
    };
    for (&child, is_in_order) in children
        .iter()
        .zip(align_children(matching, parent, children))
    {
        let (node, part) = (id_of(matching, child), child as u32);
        match matching.partners.partner(Side::New, child) {
            None => edits.push(Edit::Insert { node, part, place }),
            Some(old) => {
                if differ(trees, matching, Pair::new(old, child)) {
                    edits.push(Edit::Update { node, part });
                }
                if !is_in_order {
                    edits.push(Edit::Move { node, part, place });
                }
            }
        }
        place.after = Some(node);
    }
}

/// AlignChildren: which children need no move. They are a longest common subsequence of those that
/// kept their parent.
///
/// A child on another track is left out of it. The matcher has weighed that child against all the
/// text that it passes, and not only against its siblings.
fn align_children(matching: &Matching, parent: usize, children: &[usize]) -> Vec<bool> {
    let parts = matching.trees.as_ref().map(|tree| &tree.parts);
    let old_places: Vec<Option<usize>> = children
        .iter()
        .map(|&child| {
            let old = matching.partners.partner(Side::New, child)?;
            let stayed = matching
                .partners
                .joins(Pair::new(parts.old[old].parent(), parent))
                && parts.new[child].track == parts.new[parent].track;
            stayed.then_some(old)
        })
        .collect();
    let entries: Vec<_> = old_places.iter().flatten().map(|&old| (old, 1)).collect();
    let mut stays = sequence::heaviest_rising(&entries).into_iter();
    old_places
        .iter()
        .map(|place| place.is_some() && stays.next() == Some(true))
        .collect()
}

fn id_of(matching: &Matching, part: usize) -> Id {
    let partner = matching.partners.partner(Side::New, part);
    partner.unwrap_or(matching.trees.old.len() + part) as Id
}

fn differ(trees: Pair<&Tree>, matching: &Matching, pair: Pair<usize>) -> bool {
    let parts = Pair::from_fn(|side| &matching.trees[side].parts[pair[side]]);
    if parts.old.is_leaf {
        parts.old.value(trees.old) != parts.new.value(trees.new)
    } else {
        trees.old.label(parts.old.source) != trees.new.label(parts.new.source)
    }
}

/// Whether a part is a later piece of the leaf that the part before it is a piece of.
fn continues_a_leaf(tree: &SplitTree, part: usize) -> bool {
    let (before, this) = (&tree.parts[part - 1], &tree.parts[part]);
    before.is_leaf && this.is_leaf && before.source == this.source
}
