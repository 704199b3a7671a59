//! The trees as the papers' algorithms see them: leaves split where a matcher wants them, and each
//! identical subtree as one leaf.
//!
//! A leaf carries the blanks before it. So the leaves tile the text, and layout never moves or
//! matches on its own.

use super::Matching;
use super::items::Item;
use super::links::Links;
use super::work::{Track, Work};
use crate::span::{Pair, Side, Span};
use crate::tree::{Kind, NodeId, Tree};

/// A node of a split tree.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    /// The node that it stands for, or is a piece of.
    pub source: NodeId,
    pub kind: Kind,
    pub is_leaf: bool,
    pub track: Track,
    /// The root is its own parent.
    parent: u32,
    after: u32,
    /// The items of a leaf, or those from the start to the end of a node that has such.
    pub items: Span,
    /// The bytes of a leaf, or of all the leaves below.
    pub bytes: Span,
}

impl Part {
    pub fn parent(&self) -> usize {
        self.parent as usize
    }

    /// The bytes of a leaf; nothing for another part.
    pub fn value<'t>(&self, tree: &'t Tree) -> &'t str {
        if self.is_leaf {
            self.bytes.of(tree.text())
        } else {
            ""
        }
    }

    /// The items at which an inner part starts and ends, if it has such.
    pub fn ends(&self) -> Option<[usize; 2]> {
        let has_ends = !self.is_leaf && !self.items.is_empty();
        has_ends.then(|| [self.items.start(), self.items.end() - 1])
    }

    /// The first part after this subtree.
    pub fn after(&self) -> usize {
        self.after as usize
    }
}

/// Parts in document order. The first is the root, and the last a leaf of the blanks at the end.
#[derive(Debug, Default)]
pub struct SplitTree {
    pub parts: Vec<Part>,
}

impl SplitTree {
    /// A leaf ends with its node, and between any two items for which `is_cut` holds.
    pub(super) fn new(tree: &Tree, items: &[Item], is_cut: impl Fn(usize) -> bool) -> SplitTree {
        let mut split = SplitTree::default();
        split.push(tree, NodeId::ROOT, 0);
        let mut open = vec![0];
        let mut index = 0;
        while index < items.len() {
            let (start, node) = (index, items[index].node);
            index += 1;
            if !items[start].has_bytes() {
                continue;
            }
            while index < items.len() && items[index].node == node && !is_cut(index) {
                index += 1;
            }
            let parent = split.open_path(tree, &mut open, node);
            split.push_leaf(
                tree,
                node,
                parent,
                Span::new(start, index),
                items[index - 1].span.end(),
            );
        }
        split.push_leaf(
            tree,
            NodeId::ROOT,
            0,
            Span::at(items.len()),
            tree.text().len(),
        );
        split.close_all();
        split.parts.shrink_to_fit();
        split
    }

    pub fn len(&self) -> usize {
        self.parts.len()
    }

    /// The first item of a part or of those below it.
    pub fn first_item(&self, part: usize) -> usize {
        let mut below = self.parts[part..].iter();
        let first = below.find(|part| part.is_leaf || part.ends().is_some());
        first.map_or(0, |part| part.items.start())
    }

    pub fn children(&self, part: usize) -> impl Iterator<Item = usize> {
        let within = move |child: usize| (child < self.parts[part].after()).then_some(child);
        std::iter::successors(within(part + 1), move |&child| {
            within(self.parts[child].after())
        })
    }

    /// Closes and opens inner parts until the innermost is the parent of `leaf`, and returns it.
    fn open_path(&mut self, tree: &Tree, open: &mut Vec<usize>, leaf: NodeId) -> usize {
        while open
            .pop_if(|top| tree[self.parts[*top].source].after <= leaf)
            .is_some()
        {}
        let mut parent = open[open.len() - 1];
        let known = self.parts[parent].source;
        let missing: Vec<NodeId> = tree
            .ancestors(tree[leaf].parent)
            .take_while(|&id| id != known)
            .collect();
        for &id in missing.iter().rev() {
            parent = self.push(tree, id, parent);
            open.push(parent);
        }
        parent
    }

    fn push(&mut self, tree: &Tree, source: NodeId, parent: usize) -> usize {
        let offset = self.parts.last().map_or(0, |last| last.bytes.end());
        self.parts.push(Part {
            source,
            kind: tree[source].kind,
            is_leaf: false,
            track: Track::MAIN,
            parent: parent as u32,
            after: self.parts.len() as u32 + 1,
            items: Span::default(),
            bytes: Span::at(offset),
        });
        self.parts.len() - 1
    }

    fn push_leaf(&mut self, tree: &Tree, source: NodeId, parent: usize, items: Span, end: usize) {
        let index = self.push(tree, source, parent);
        let part = &mut self.parts[index];
        part.is_leaf = true;
        part.items = items;
        part.bytes = Span::new(part.bytes.start(), end);
        if items.is_empty() {
            part.kind = Kind::Layout;
        }
    }

    fn close_all(&mut self) {
        for index in (1..self.parts.len()).rev() {
            let child = self.parts[index];
            let parent = &mut self.parts[child.parent()];
            parent.after = parent.after.max(child.after);
            parent.bytes = parent.bytes.union(child.bytes);
        }
    }
}

/// Splits the leaves so that linked items make whole leaves, and gives each part its partner.
pub fn finish(mut work: Work<'_>) -> Matching {
    remove_empty_passages(&mut work);
    let trees = Pair::from_fn(|side| split_at_links(&work, side));
    let mut partners = Links::new(trees.as_ref().map(SplitTree::len));
    partners.link(Pair::new(0, 0));
    partners.link(trees.as_ref().map(|tree| tree.len() - 1));
    pair_linked_leaves(&work, &trees, &mut partners);
    pair_inner_parts(&work, &trees, &mut partners);
    pair_rewritten_leaves(&work, &trees, &mut partners);
    Matching {
        trees,
        partners,
        items: work.listings.map(|listing| listing.items),
        links: work.links,
        old_tracks: work.tracks.old,
        passages: work.passages,
        duplicates: work.duplicates,
    }
}

/// A passage may have lost all its links to a later pass.
fn remove_empty_passages(work: &mut Work<'_>) {
    let mut has_links = vec![false; work.passages.len() + 1];
    for pair in work.links.pairs() {
        has_links[work.tracks.old[pair.old].index()] = true;
    }
    for index in (0..work.passages.len()).filter(|&i| !has_links[Track::of_passage(i).index()]) {
        work.remove_passage(index);
    }
}

fn split_at_links(work: &Work<'_>, side: Side) -> SplitTree {
    let (others, tracks) = (work.items(side.other()), &work.tracks[side]);
    let is_cut = |index: usize| {
        let partners = [index - 1, index].map(|index| work.links.partner(side, index));
        tracks[index - 1] != tracks[index]
            || match partners {
                [Some(a), Some(b)] => a + 1 != b || others[a].node != others[b].node,
                [a, b] => a != b,
            }
    };
    let mut split = SplitTree::new(work.trees[side], work.items(side), is_cut);
    // Children come after their parents, so this meets each part after its first child.
    for index in (0..split.len() - 1).rev() {
        let part = split.parts[index];
        if !part.is_leaf && work.listings[side].has_ends(part.source) {
            split.parts[index].items = work.listings[side].extent(part.source);
        }
        split.parts[index].track = if part.is_leaf {
            tracks[part.items.start()]
        } else if work.listings[side].extent(part.source).is_empty() && index > 0 {
            // A tag or an attribute goes with its first token.
            split.parts[index + 1].track
        } else {
            work.track_of(side, part.source)
        };
    }
    split
}

fn pair_linked_leaves(work: &Work<'_>, trees: &Pair<SplitTree>, partners: &mut Links) {
    let leaves = trees.as_ref().map(|tree| {
        let all = (0..tree.len() - 1).filter(|&index| tree.parts[index].is_leaf);
        all.collect::<Vec<usize>>()
    });
    for &old in &leaves.old {
        let first = trees.old.parts[old].items.start();
        if let Some(item) = work.links.partner(Side::Old, first)
            && let Ok(found) = leaves
                .new
                .binary_search_by_key(&item, |&leaf| trees.new.parts[leaf].items.start())
        {
            partners.link(Pair::new(old, leaves.new[found]));
        }
    }
}

fn pair_inner_parts(work: &Work<'_>, trees: &Pair<SplitTree>, partners: &mut Links) {
    let mut part_of = vec![0; work.trees.new.len()];
    for (index, part) in trees.new.parts.iter().enumerate() {
        if !part.is_leaf {
            part_of[part.source.index()] = index as u32;
        }
    }
    for (old, part) in trees.old.parts.iter().enumerate() {
        if !part.is_leaf
            && let Some(node) = work.partners.partner(Side::Old, part.source.index())
            && part_of[node] > 0
            && trees.new.parts[part_of[node] as usize].track == part.track
        {
            partners.link(Pair::new(old, part_of[node] as usize));
        }
    }
    // Tags and attributes have no items of their own. They are paired if a token in them is.
    for old in (1..trees.old.len()).rev() {
        let Some(new) = partners.partner(Side::Old, old) else {
            continue;
        };
        let parents = Pair::new(trees.old.parts[old].parent(), trees.new.parts[new].parent());
        let parts = Pair::from_fn(|side| &trees[side].parts[parents[side]]);
        if matches!(parts.old.kind, Kind::Tag | Kind::Attribute)
            && (parts.old.kind, parts.old.track) == (parts.new.kind, parts.new.track)
            && partners.are_free(parents)
        {
            partners.link(parents);
        }
    }
}

/// Pairs a free leaf with the one that stands in its place, which makes an update of the two.
fn pair_rewritten_leaves(work: &Work<'_>, trees: &Pair<SplitTree>, partners: &mut Links) {
    for old in 0..trees.old.len() - 1 {
        let Some(new) = partners.partner(Side::Old, old) else {
            continue;
        };
        let before = Pair::new(&trees.old.parts[old], &trees.new.parts[new]);
        let next = Pair::new(old + 1, new + 1);
        let parts = Pair::from_fn(|side| &trees[side].parts[next[side]]);
        if parts.old.kind == parts.new.kind
            && partners.are_free(next)
            && partners.joins(parts.map(Part::parent))
            && keep_their_order(work, before, parts)
        {
            partners.link(next);
        }
    }
}

/// Whether two parts are leaves that follow paired leaves or linked starts, with no item between.
fn keep_their_order(work: &Work<'_>, before: Pair<&Part>, parts: Pair<&Part>) -> bool {
    let follows = |side: Side| {
        let (before, part) = (before[side], parts[side]);
        let next_item = match before.ends() {
            Some([start, _]) => start + 1,
            None => before.items.end(),
        };
        part.is_leaf && part.track == before.track && part.items.start() == next_item
    };
    let is_anchored = before.old.is_leaf || work.links.joins(before.map(|part| part.items.start()));
    follows(Side::Old) && follows(Side::New) && is_anchored
}
