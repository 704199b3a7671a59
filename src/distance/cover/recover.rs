//! Recovers a transformation from a cover: the paper's Definitions 5 and 7 to 9, in O(n).

use super::{Cover, Edit, Handle};
use crate::distance::Plain;
use crate::span::{Pair, Side};

pub struct Recovered {
    pub edits: Vec<Edit>,
    /// For each star, the edge along which the original node goes.
    pub distinguished: Vec<Pair<usize>>,
}

/// The edges at each node.
struct Stars(Pair<Vec<Vec<Pair<usize>>>>);

impl Stars {
    /// All edges of the star that `edge` belongs to, if the cover has that edge.
    fn around(&self, edge: Pair<usize>) -> &[Pair<usize>] {
        let (old, new) = (&self.0.old[edge.old], &self.0.new[edge.new]);
        let (smaller, larger) = if old.len() < new.len() {
            (old, new)
        } else {
            (new, old)
        };
        if smaller == &[edge] { larger } else { &[] }
    }
}

/// `differs` tells whether two nodes' labels do.
pub fn recover(
    trees: Pair<&Plain>,
    cover: &Cover,
    differs: impl Fn(Pair<usize>) -> bool,
) -> Recovered {
    let mut stars = Stars(trees.map(|tree| vec![Vec::new(); tree.len()]));
    for &edge in cover {
        Side::BOTH
            .into_iter()
            .for_each(|side| stars.0[side][edge[side]].push(edge));
    }
    let above = |edge: Pair<usize>| Pair::from_fn(|side| trees[side].parents[edge[side]]);
    // Definition 8: what each new node is, once the transformation has been applied.
    let mut handles: Vec<Handle> = (0..trees.new.len()).map(Handle::Inserted).collect();
    handles[0] = Handle::Original(0);
    let (mut distinguished, mut chunks): (Vec<Pair<usize>>, Vec<Pair<usize>>) =
        (vec![Pair::new(0, 0)], Vec::new());
    for old in 1..trees.old.len() {
        let Some(&edge) = stars.0.old[old]
            .first()
            .filter(|edge| handles[edge.new] == Handle::Inserted(edge.new))
        else {
            continue;
        };
        let star: &[Pair<usize>] = stars.around(edge);
        // Definition 9: a star goes with its parents' chunk if its edges mirror theirs one to one.
        let mut parents: Vec<(usize, usize)> = star
            .iter()
            .map(|&edge| above(edge))
            .map(|up| (up.old, up.new))
            .collect();
        let mut expected: Vec<(usize, usize)> = stars
            .around(above(edge))
            .iter()
            .map(|up| (up.old, up.new))
            .collect();
        parents.sort_unstable();
        expected.sort_unstable();
        let attached: bool = parents == expected;
        // Definition 7: the original goes where it needs no move, if there is such a place.
        let stays =
            |&&edge: &&Pair<usize>| handles[above(edge).new] == Handle::Original(above(edge).old);
        let mirrored = |&&edge: &&Pair<usize>| !stars.around(above(edge)).is_empty();
        let chosen: Pair<usize> = *star
            .iter()
            .find(stays)
            .or_else(|| star.iter().find(mirrored))
            .unwrap_or(&edge);
        for &edge in star {
            handles[edge.new] = match handles[above(edge).new] {
                _ if edge.new == chosen.new => Handle::Original(chosen.old),
                Handle::Copied(_, id) if attached => Handle::Copied(edge.old, id),
                _ => Handle::Copied(edge.old, edge.new),
            };
        }
        distinguished.push(chosen);
        chunks.extend((!attached).then_some(chosen));
    }

    let parent = |new: usize| handles[trees.new.parents[new]];
    let mut edits: Vec<Edit> = (1..trees.old.len())
        .filter(|&old| stars.0.old[old].is_empty())
        .map(Edit::Delete)
        .collect();
    edits.extend(
        (1..trees.new.len())
            .filter(|&new| stars.0.new[new].is_empty())
            .map(|new| Edit::Insert {
                parent: parent(new),
                label: new,
            }),
    );
    for chosen in chunks {
        let star: &[Pair<usize>] = stars.around(chosen);
        // A lone node is moved even to its own parent: that is what takes it out of a chunk that is copied.
        if star.len() == 1 || parent(chosen.new) != Handle::Original(trees.old.parents[chosen.old])
        {
            edits.push(Edit::Move {
                node: chosen.old,
                parent: parent(chosen.new),
            });
        }
        edits.extend(star.iter().filter(|&&edge| edge != chosen).map(|edge| {
            match edge.old == chosen.old {
                true => Edit::Copy {
                    node: edge.old,
                    parent: parent(edge.new),
                    id: edge.new,
                },
                false => Edit::Glue {
                    node: edge.old,
                    onto: chosen.old,
                },
            }
        }));
    }
    for &edge in cover.iter().filter(|&&edge| differs(edge)) {
        let node: Handle = if stars.0.new[edge.new].len() > 1 {
            Handle::Original(edge.old)
        } else {
            handles[edge.new]
        };
        edits.push(Edit::Update {
            node,
            label: edge.new,
        });
    }
    Recovered {
        edits,
        distinguished,
    }
}
