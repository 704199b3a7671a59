//! Recovers a transformation from a cover: the paper's Definitions 5 and 7 to 9, in O(n).

use super::{Cover, Handle, ROOTS, UnorderedEdit, above};
use crate::distance::Plain;
use crate::span::{Pair, Side};

pub struct Recovered {
    pub edits: Vec<UnorderedEdit>,
    /// For each star, the edge along which the original node goes.
    pub distinguished: Vec<Pair<usize>>,
}

/// A cover, arranged for working out what becomes of each node.
struct Recovery<'t> {
    trees: Pair<&'t Plain>,
    edges_at: Pair<Vec<Vec<Pair<usize>>>>,
    /// Definition 8: what each new node is, once the transformation has been applied.
    handles: Vec<Handle>,
}

/// The transformation whose signature is `cover`. `differs` tells whether two nodes' labels do.
pub fn recover(
    trees: Pair<&Plain>,
    cover: &Cover,
    differs: impl Fn(Pair<usize>) -> bool,
) -> Recovered {
    let mut recovery = Recovery::new(trees, cover);
    let mut distinguished = vec![ROOTS];
    // The distinguished edges of the stars that do not simply go along with their parents.
    let mut chunk_roots = Vec::new();
    // Document order settles a star's parents before the star.
    for old in 1..trees.old.len() {
        let Some(edge) = recovery.unsettled_edge(old) else {
            continue;
        };
        let attached = recovery.is_attached(edge);
        let chosen = recovery.distinguished_edge(edge);
        recovery.settle(chosen, attached);
        distinguished.push(chosen);
        if !attached {
            chunk_roots.push(chosen);
        }
    }
    let mut edits = recovery.deletions_and_insertions();
    for chosen in chunk_roots {
        recovery.rearrange(chosen, &mut edits);
    }
    let relabelled = cover.iter().filter(|&&edge| differs(edge));
    edits.extend(relabelled.map(|&edge| recovery.update(edge)));
    Recovered {
        edits,
        distinguished,
    }
}

impl<'t> Recovery<'t> {
    fn new(trees: Pair<&'t Plain>, cover: &Cover) -> Recovery<'t> {
        let mut edges_at = trees.map(|tree| vec![Vec::new(); tree.len()]);
        for &edge in cover {
            edges_at.old[edge.old].push(edge);
            edges_at.new[edge.new].push(edge);
        }
        let mut handles: Vec<_> = (0..trees.new.len()).map(Handle::Inserted).collect();
        handles[0] = Handle::Original(0);
        Recovery {
            trees,
            edges_at,
            handles,
        }
    }

    /// All edges of the star that `edge` belongs to. Empty if the cover lacks that edge.
    fn star(&self, edge: Pair<usize>) -> &[Pair<usize>] {
        let (old, new) = (&self.edges_at.old[edge.old], &self.edges_at.new[edge.new]);
        let (smaller, larger) = if old.len() < new.len() {
            (old, new)
        } else {
            (new, old)
        };
        if smaller == &[edge] { larger } else { &[] }
    }

    /// An edge of the star at an old node, unless there is none or it was settled from another
    /// node.
    fn unsettled_edge(&self, old: usize) -> Option<Pair<usize>> {
        let edge = *self.edges_at.old[old].first()?;
        matches!(self.handles[edge.new], Handle::Inserted(_)).then_some(edge)
    }

    /// Definition 9: a star goes with its parents' chunk if its edges mirror theirs one to one.
    fn is_attached(&self, edge: Pair<usize>) -> bool {
        let mut mirrored: Vec<_> = self
            .star(edge)
            .iter()
            .map(|&edge| above(self.trees, edge))
            .collect();
        let mut expected = self.star(above(self.trees, edge)).to_vec();
        mirrored.sort_unstable_by_key(|edge| (edge.old, edge.new));
        expected.sort_unstable_by_key(|edge| (edge.old, edge.new));
        mirrored == expected
    }

    /// Definition 7: the original goes where it needs no move, if there is such a place.
    fn distinguished_edge(&self, edge: Pair<usize>) -> Pair<usize> {
        let star = self.star(edge);
        *star
            .iter()
            .find(|&&edge| self.keeps_its_parent(edge))
            .or_else(|| {
                star.iter()
                    .find(|&&edge| !self.star(above(self.trees, edge)).is_empty())
            })
            .unwrap_or(&edge)
    }

    fn keeps_its_parent(&self, edge: Pair<usize>) -> bool {
        self.parent(edge.new) == Handle::Original(self.trees.old.parents[edge.old])
    }

    /// What a new node's parent is.
    fn parent(&self, new: usize) -> Handle {
        self.handles[self.trees.new.parents[new]]
    }

    /// Gives a handle to each new node of a star. A copy that is `attached` comes from the
    /// operation that copied its parent.
    fn settle(&mut self, chosen: Pair<usize>, attached: bool) {
        for index in 0..self.star(chosen).len() {
            let edge = self.star(chosen)[index];
            self.handles[edge.new] = match self.parent(edge.new) {
                _ if edge.new == chosen.new => Handle::Original(chosen.old),
                Handle::Copied(_, id) if attached => Handle::Copied(edge.old, id),
                _ => Handle::Copied(edge.old, edge.new),
            };
        }
    }

    /// The operations for the nodes that have no edge.
    fn deletions_and_insertions(&self) -> Vec<UnorderedEdit> {
        let insertions = self
            .without_edges(Side::New)
            .map(|new| UnorderedEdit::Insert {
                parent: self.parent(new),
                label: new,
            });
        self.without_edges(Side::Old)
            .map(UnorderedEdit::Delete)
            .chain(insertions)
            .collect()
    }

    fn without_edges(&self, side: Side) -> impl Iterator<Item = usize> {
        (1..self.trees[side].len()).filter(move |&node| self.edges_at[side][node].is_empty())
    }

    /// Adds the move, copies and glues for a star that starts a chunk.
    fn rearrange(&self, chosen: Pair<usize>, edits: &mut Vec<UnorderedEdit>) {
        let star = self.star(chosen);
        // A lone node is moved even to its own parent. That takes it out of a chunk that is copied.
        if star.len() == 1 || !self.keeps_its_parent(chosen) {
            edits.push(UnorderedEdit::Move {
                node: chosen.old,
                parent: self.parent(chosen.new),
            });
        }
        for edge in star.iter().filter(|&&edge| edge != chosen) {
            edits.push(if edge.old == chosen.old {
                UnorderedEdit::Copy {
                    node: edge.old,
                    parent: self.parent(edge.new),
                    id: edge.new,
                }
            } else {
                UnorderedEdit::Glue {
                    node: edge.old,
                    onto: chosen.old,
                }
            });
        }
    }

    /// Nodes that are glued must be alike first, so each is updated as an original.
    fn update(&self, edge: Pair<usize>) -> UnorderedEdit {
        let is_glued = self.edges_at.new[edge.new].len() > 1;
        let node = if is_glued {
            Handle::Original(edge.old)
        } else {
            self.handles[edge.new]
        };
        UnorderedEdit::Update {
            node,
            label: edge.new,
        }
    }
}
