//! Carries a script out, which is how it is checked.

use std::ops::{Index, IndexMut};

use super::{Edit, Id, Place, Script, continues_a_leaf};
use crate::matching::SplitTree;
use crate::span::Pair;
use crate::tree::Tree;

impl Script {
    /// The text of the old tree after the edits; `None` if one does not fit the tree that it meets.
    pub fn apply(&self, trees: Pair<&Tree>, split: Pair<&SplitTree>) -> Option<String> {
        let mut tree = Editable::unsplit(trees.old, split.old, split.new.len())?;
        let value = |part: u32| split.new.parts[part as usize].value(trees.new);
        for &edit in &self.edits {
            match edit {
                Edit::Split { node, keep } => tree.split(node, keep)?,
                Edit::Insert { node, part, place } => {
                    tree[node].value = value(part);
                    tree.attach(node, place)?;
                }
                Edit::Delete { node } if tree[node].first.is_some() => return None,
                Edit::Delete { node } => tree.detach(node)?,
                Edit::Update { node, part } => tree[node].value = value(part),
                Edit::Move { node, place, .. } => {
                    tree.detach(node)?;
                    tree.attach(node, place)?;
                }
            }
        }
        Some(tree.text())
    }
}

#[derive(Clone, Copy, Default)]
struct EditableNode<'t> {
    value: &'t str,
    /// `None` while it is not in the tree.
    place: Option<Place>,
    first: Option<Id>,
    next: Option<Id>,
}

struct Editable<'t> {
    nodes: Vec<EditableNode<'t>>,
}

impl<'t> Editable<'t> {
    /// The old tree with its leaves whole, and with room for as many more nodes.
    fn unsplit(source: &'t Tree, split: &SplitTree, room: usize) -> Option<Editable<'t>> {
        let mut tree = Editable {
            nodes: vec![EditableNode::default(); split.len() + room],
        };
        let mut last_child = vec![None; split.len()];
        let mut whole = 0;
        for (index, part) in split.parts.iter().enumerate().skip(1) {
            if continues_a_leaf(split, index) {
                let bytes = split.parts[whole as usize].bytes.union(part.bytes);
                tree[whole].value = bytes.of(source.text());
                continue;
            }
            whole = index as Id;
            tree[whole].value = part.value(source);
            let place = Place {
                parent: part.parent() as Id,
                after: last_child[part.parent()].replace(whole),
            };
            tree.attach(whole, place)?;
        }
        Some(tree)
    }

    fn split(&mut self, node: Id, keep: u32) -> Option<()> {
        let (kept, rest) = self[node].value.split_at_checked(keep as usize)?;
        self[node].value = kept;
        self[node + 1].value = rest;
        let place = Place {
            parent: self[node].place?.parent,
            after: Some(node),
        };
        self.attach(node + 1, place)
    }

    fn attach(&mut self, node: Id, place: Place) -> Option<()> {
        if let Some(after) = place.after
            && self[after].place?.parent != place.parent
        {
            return None;
        }
        let next = self.slot(place).replace(node);
        self[node].place = Some(place);
        self[node].next = next;
        if let Some(next) = next {
            let after = Some(node);
            self[next].place = Some(Place { after, ..place });
        }
        Some(())
    }

    fn detach(&mut self, node: Id) -> Option<()> {
        let place = self[node].place.take()?;
        let next = self[node].next.take();
        *self.slot(place) = next;
        if let Some(next) = next {
            self[next].place = Some(place);
        }
        Some(())
    }

    /// The pointer to whatever stands at a place.
    fn slot(&mut self, place: Place) -> &mut Option<Id> {
        match place.after {
            Some(after) => &mut self[after].next,
            None => &mut self[place.parent].first,
        }
    }

    fn text(&self) -> String {
        let mut text = String::new();
        let mut pending = vec![0];
        while let Some(node) = pending.pop() {
            let node = &self[node];
            text.push_str(node.value);
            pending.extend(node.next);
            pending.extend(node.first);
        }
        text
    }
}

impl<'t> Index<Id> for Editable<'t> {
    type Output = EditableNode<'t>;

    fn index(&self, node: Id) -> &EditableNode<'t> {
        &self.nodes[node as usize]
    }
}

impl<'t> IndexMut<Id> for Editable<'t> {
    fn index_mut(&mut self, node: Id) -> &mut EditableNode<'t> {
        &mut self.nodes[node as usize]
    }
}
