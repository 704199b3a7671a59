//! The tree as the papers' algorithms see it: leaves split where a matcher wants them, and each
//! subtree that was matched by hash as one leaf.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;

use super::items::{self, boundary};
use super::{Item, Links, Work};
use crate::distance::Plain;
use crate::span::{Pair, Span};
use crate::tree::{Kind, NodeId, Tree};

#[derive(Clone, Debug)]
pub struct Part {
    pub kind: Kind,
    pub label: u64,
    /// The node that it stands for, or is a piece of.
    pub source: NodeId,
    pub is_leaf: bool,
    pub parent: usize,
    /// The first part after this subtree.
    pub after: usize,
    pub items: Span,
    pub bytes: Span,
    pub hash: u64,
}

impl Part {
    /// Parts can be partners only if this is equal.
    pub fn name(&self) -> u64 {
        self.label << 16 | (self.kind as u64) << 1 | u64::from(self.is_leaf)
    }
}

/// Parts in document order; the first is the root.
#[derive(Debug)]
pub struct Shape(pub Vec<Part>);

impl Shape {
    /// A leaf ends before each item for which `cut` holds. With `layout`, the bytes between leaves are leaves too.
    pub fn new(tree: &Tree, items: &[Item], layout: bool, cut: impl Fn(usize) -> bool) -> Shape {
        let mut shape = Shape(Vec::new());
        shape.push(tree, NodeId::ROOT, false, 0, Span::at(0), Span::at(0));
        let (mut open, mut start, mut at): (Vec<usize>, usize, usize) = (vec![0], 0, 0);
        let gap = |shape: &mut Shape, parent: usize, index: usize, bytes: Span| {
            if layout && !bytes.is_empty() {
                let source: NodeId = tree.leaf_at(bytes.start());
                shape
                    .push(tree, source, true, parent, Span::at(index), bytes)
                    .kind = Kind::Layout;
            }
        };
        for end in (1..=items.len())
            .filter(|&i| i == items.len() || items[i].node != items[i - 1].node || cut(i))
        {
            let (node, bytes) = (
                items[start].node,
                items[start].span.cover(items[end - 1].span),
            );
            while open
                .pop_if(|top| tree[shape.0[*top].source].after <= node)
                .is_some()
            {}
            let mut parent: usize = open[open.len() - 1];
            gap(&mut shape, parent, start, Span::new(at, bytes.start()));
            let missing: Vec<NodeId> = tree
                .ancestors(tree[node].parent)
                .take_while(|&id| id != shape.0[parent].source)
                .collect();
            for &id in missing.iter().rev() {
                shape.push(
                    tree,
                    id,
                    false,
                    parent,
                    Span::at(start),
                    Span::at(bytes.start()),
                );
                parent = shape.0.len() - 1;
                open.push(parent);
            }
            shape.push(tree, node, true, parent, Span::new(start, end), bytes);
            (start, at) = (end, bytes.end());
        }
        gap(&mut shape, 0, start, Span::new(at, tree.text().len()));
        shape.sum_up(tree, items);
        shape
    }

    /// With a leaf for each sentence, or for each piece of one that markup parts.
    pub fn of_sentences(tree: &Tree, items: &[Item]) -> Shape {
        Shape::new(tree, items, false, |index| {
            items[index].boundary >= boundary::SENTENCE
        })
    }

    pub fn children(&self, part: usize) -> impl Iterator<Item = usize> {
        let within = move |child: usize| (child < self.0[part].after).then_some(child);
        std::iter::successors(within(part + 1), move |&child| within(self.0[child].after))
    }

    /// The parts from just below the root down to `part`.
    pub fn path(&self, part: usize) -> Vec<usize> {
        let mut path: Vec<usize> = std::iter::successors(Some(part), |&p| Some(self.0[p].parent))
            .take_while(|&p| p != 0)
            .collect();
        path.reverse();
        path
    }

    /// The bare tree, with the labels that `label` gives.
    pub fn plain(&self, label: impl Fn(&Part) -> String) -> Plain {
        Plain::new(self.0.iter().map(|part| (label(part), part.parent)))
    }

    fn push(
        &mut self,
        tree: &Tree,
        source: NodeId,
        is_leaf: bool,
        parent: usize,
        items: Span,
        bytes: Span,
    ) -> &mut Part {
        let (node, index) = (&tree[source], self.0.len());
        self.0.push(Part {
            kind: node.kind,
            label: FixedState::default().hash_one((tree.name(source), node.level)),
            source,
            is_leaf,
            parent,
            after: index + 1,
            items,
            bytes,
            hash: 0,
        });
        &mut self.0[index]
    }

    fn sum_up(&mut self, tree: &Tree, items: &[Item]) {
        for index in (1..self.0.len()).rev() {
            let part: &mut Part = &mut self.0[index];
            let own: u64 = match part.kind {
                Kind::Layout => FixedState::default().hash_one(part.bytes.of(tree.text())),
                _ if part.is_leaf => items::hash(&items[part.items.range()]),
                _ => part.hash,
            };
            part.hash = FixedState::default().hash_one((own, part.name()));
            let child: Part = part.clone();
            let parent: &mut Part = &mut self.0[child.parent];
            parent.hash = FixedState::default().hash_one((parent.hash, child.hash));
            (parent.after, parent.items, parent.bytes) = (
                parent.after.max(child.after),
                parent.items.cover(child.items),
                parent.bytes.cover(child.bytes),
            );
        }
    }
}

impl Work<'_> {
    pub fn sentence_shapes(&self) -> Pair<Shape> {
        Pair::from_fn(|side| Shape::of_sentences(self.trees[side], &self.matching.items[side]))
    }

    /// Takes over a matching of parts: the words within each pair of leaves are aligned, and the pairs sorted into moves.
    pub fn adopt(&mut self, shapes: &Pair<Shape>, links: &Links) {
        for pair in links.pairs() {
            let parts: Pair<&Part> = Pair::from_fn(|side| &shapes[side].0[pair[side]]);
            if parts.old.is_leaf && parts.new.is_leaf {
                self.align(parts.map(|part| part.items), 0);
            } else if !parts.old.is_leaf && !parts.new.is_leaf {
                self.matching.nodes.push(parts.map(|part| part.source));
            }
        }
        self.matching.arrange();
        self.reorder_attributes();
    }
}
