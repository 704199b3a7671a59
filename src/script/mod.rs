//! Chawathe's minimum conforming edit script, with HDDiff's split, for a matching.
//!
//! Applied to the old tree it yields the new text byte for byte. A position is given as the sibling to
//! follow, not as an index, so that finding and applying it takes constant time.

#[cfg(test)]
mod tests;

use crate::matching::{self, Links, Matching, Shape};
use crate::sequence;
use crate::span::{Pair, Side};
use crate::tree::{Kind, Tree};

/// A node: an old part by its index, or an inserted one by the old tree's size plus its new index.
pub type Id = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub parent: Id,
    /// `None` for first.
    pub after: Option<Id>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edit<'t> {
    /// Cuts a leaf after `keep` bytes; the rest becomes the next sibling, `node + 1`.
    Split {
        node: Id,
        keep: usize,
    },
    Insert {
        node: Id,
        kind: Kind,
        value: &'t str,
        place: Place,
    },
    Delete {
        node: Id,
    },
    Update {
        node: Id,
        value: &'t str,
    },
    Move {
        node: Id,
        place: Place,
    },
}

pub struct Script<'t> {
    pub edits: Vec<Edit<'t>>,
    pub shapes: Pair<Shape>,
    trees: Pair<&'t Tree>,
}

impl<'t> Script<'t> {
    pub fn new(trees: Pair<&'t Tree>, matching: &Matching) -> Script<'t> {
        let (shapes, links) = matching::split_and_match(trees, matching, true);
        Script::conforming(trees, shapes, &links)
    }

    /// The paper's EditScript: one breadth-first pass over the new tree, then deletions from the leaves up.
    fn conforming(trees: Pair<&'t Tree>, shapes: Pair<Shape>, links: &Links) -> Script<'t> {
        let mut script = Script {
            edits: Vec::new(),
            shapes,
            trees,
        };
        let old_len: usize = script.shapes.old.0.len();
        let split = |right: Id| Edit::Split {
            node: right - 1,
            keep: script.shapes.old.0[right - 1].bytes.len(),
        };
        let mut edits: Vec<Edit<'t>> = (1..old_len)
            .filter(|&part| script.continues_a_leaf(part))
            .map(split)
            .collect();
        let id = |new: usize| links.partner(Side::New, new).unwrap_or(old_len + new);
        let mut queue: std::collections::VecDeque<usize> = [0].into();
        while let Some(parent) = queue.pop_front() {
            let children: Vec<usize> = script.shapes.new.children(parent).collect();
            let in_order: Vec<bool> = script.align_children(parent, &children, links);
            // FindPos: every sibling to the left has been put in order by now.
            let mut place = Place {
                parent: id(parent),
                after: None,
            };
            for (&child, in_order) in children.iter().zip(in_order) {
                let (node, value) = (id(child), script.value(Side::New, child));
                if node >= old_len {
                    edits.push(Edit::Insert {
                        node,
                        kind: script.shapes.new.0[child].kind,
                        value,
                        place,
                    });
                } else {
                    edits.extend(
                        (script.value(Side::Old, node) != value)
                            .then_some(Edit::Update { node, value }),
                    );
                    edits.extend((!in_order).then_some(Edit::Move { node, place }));
                }
                place.after = Some(node);
            }
            queue.extend(children);
        }
        edits.extend(
            (1..old_len)
                .rev()
                .filter(|&node| links.is_free(Side::Old, node))
                .map(|node| Edit::Delete { node }),
        );
        script.edits = edits;
        script
    }

    /// AlignChildren: which children need no move. They are a longest common subsequence of those that kept their parent.
    fn align_children(&self, parent: usize, children: &[usize], links: &Links) -> Vec<bool> {
        let kept_parent = |&child: &usize| {
            links.partner(Side::New, child).filter(|&old| {
                links.partner(Side::New, parent) == Some(self.shapes.old.0[old].parent)
            })
        };
        let positions: Vec<(usize, usize)> = children
            .iter()
            .filter_map(kept_parent)
            .map(|old| (old, 1))
            .collect();
        let mut stays = sequence::heaviest_rising(&positions).into_iter();
        children
            .iter()
            .map(|child| kept_parent(child).is_some() && stays.next() == Some(true))
            .collect()
    }

    /// The text of the old tree after the edits; `None` if an edit does not fit the tree that it meets.
    pub fn apply(&self) -> Option<String> {
        let (old, size) = (
            &self.shapes.old.0,
            self.shapes.old.0.len() + self.shapes.new.0.len(),
        );
        let mut tree = Working {
            nodes: vec![WorkingNode::default(); size],
        };
        let mut last_child: Vec<Option<Id>> = vec![None; old.len()];
        for node in (1..old.len()).filter(|&part| !self.continues_a_leaf(part)) {
            let last: usize = (node + 1..old.len())
                .take_while(|&part| self.continues_a_leaf(part))
                .last()
                .unwrap_or(node);
            tree.nodes[node].value = if old[node].is_leaf {
                old[node]
                    .bytes
                    .cover(old[last].bytes)
                    .of(self.trees.old.text())
            } else {
                ""
            };
            tree.attach(
                node,
                Place {
                    parent: old[node].parent,
                    after: last_child[old[node].parent].replace(node),
                },
            )?;
        }
        for edit in &self.edits {
            match *edit {
                Edit::Split { node, keep } => {
                    (tree.nodes[node].value, tree.nodes[node + 1].value) =
                        tree.nodes[node].value.split_at_checked(keep)?;
                    tree.attach(
                        node + 1,
                        Place {
                            parent: tree.nodes[node].place?.parent,
                            after: Some(node),
                        },
                    )?;
                }
                Edit::Insert {
                    node, value, place, ..
                } => {
                    tree.nodes[node].value = value;
                    tree.attach(node, place)?;
                }
                Edit::Delete { node } if tree.nodes[node].first.is_some() => return None,
                Edit::Delete { node } => tree.detach(node)?,
                Edit::Update { node, value } => tree.nodes[node].value = value,
                Edit::Move { node, place } => {
                    tree.detach(node).and_then(|()| tree.attach(node, place))?
                }
            }
        }
        Some(tree.text())
    }

    pub fn value(&self, side: Side, part: usize) -> &'t str {
        let part = &self.shapes[side].0[part];
        if part.is_leaf {
            part.bytes.of(self.trees[side].text())
        } else {
            ""
        }
    }

    fn continues_a_leaf(&self, part: usize) -> bool {
        let (before, this) = (&self.shapes.old.0[part - 1], &self.shapes.old.0[part]);
        before.is_leaf
            && this.is_leaf
            && before.parent == this.parent
            && self.trees.old[this.source].span.start() < this.bytes.start()
    }
}

#[derive(Clone, Copy, Default)]
struct WorkingNode<'t> {
    value: &'t str,
    place: Option<Place>,
    first: Option<Id>,
    next: Option<Id>,
}

struct Working<'t> {
    nodes: Vec<WorkingNode<'t>>,
}

impl Working<'_> {
    fn attach(&mut self, node: Id, place: Place) -> Option<()> {
        if place.after.is_some_and(|after| {
            self.nodes[after]
                .place
                .is_none_or(|p| p.parent != place.parent)
        }) {
            return None;
        }
        let next: Option<Id> = self.slot(place).replace(node);
        (self.nodes[node].place, self.nodes[node].next) = (Some(place), next);
        if let Some(next) = next {
            self.nodes[next].place = Some(Place {
                after: Some(node),
                ..place
            });
        }
        Some(())
    }

    fn detach(&mut self, node: Id) -> Option<()> {
        let (place, next) = (self.nodes[node].place.take()?, self.nodes[node].next.take());
        *self.slot(place) = next;
        if let Some(next) = next {
            self.nodes[next].place = Some(place);
        }
        Some(())
    }

    fn slot(&mut self, place: Place) -> &mut Option<Id> {
        match place.after {
            Some(after) => &mut self.nodes[after].next,
            None => &mut self.nodes[place.parent].first,
        }
    }

    fn text(&self) -> String {
        let (mut text, mut pending): (String, Vec<Id>) = (String::new(), vec![0]);
        while let Some(node) = pending.pop() {
            text.push_str(self.nodes[node].value);
            pending.extend(
                [self.nodes[node].next, self.nodes[node].first]
                    .into_iter()
                    .flatten(),
            );
        }
        text
    }
}
