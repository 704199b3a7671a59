//! Maximum-gain matching in a bipartite graph, by the Hungarian method on each connected component.

use crate::span::{Pair, Side};

/// Two nodes that may be matched, and what that gains.
#[derive(Clone, Copy)]
pub struct Offer {
    pub edge: Pair<usize>,
    pub gain: i64,
}

/// The Hungarian method on a square matrix, which places the rows one by one.
///
/// Rows and columns count from 1. Column 0 holds the row being placed, and row 0 means none.
struct Hungarian {
    size: usize,
    gains: Vec<i64>,
    /// The dual variables of the rows and of the columns.
    potentials: Pair<Vec<i64>>,
    row_in: Vec<usize>,
}

/// The offers, grouped by the component that they lie in. `nodes` are the sizes of the two trees.
pub fn components(offers: &[Offer], nodes: Pair<usize>) -> Vec<Vec<Offer>> {
    let mut leaders: Vec<usize> = (0..nodes.old + nodes.new).collect();
    for offer in offers {
        let old = leader(&mut leaders, offer.edge.old);
        let new = leader(&mut leaders, nodes.old + offer.edge.new);
        leaders[new] = old;
    }
    let mut groups = vec![Vec::new(); leaders.len()];
    for &offer in offers {
        groups[leader(&mut leaders, offer.edge.old)].push(offer);
    }
    groups.retain(|group| !group.is_empty());
    groups
}

/// The side of the square matrix that a component needs.
pub fn size(offers: &[Offer]) -> usize {
    nodes(offers, Side::Old)
        .len()
        .max(nodes(offers, Side::New).len())
}

/// The edges, no two at one node, with the largest sum of gains. O(n³).
pub fn best_matching(offers: &[Offer]) -> Vec<Pair<usize>> {
    let nodes = Pair::from_fn(|side| nodes(offers, side));
    let size = nodes.old.len().max(nodes.new.len());
    let mut matrix = Hungarian {
        size,
        gains: vec![0; (size + 1) * (size + 1)],
        potentials: Pair::from_fn(|_| vec![0; size + 1]),
        row_in: vec![0; size + 1],
    };
    for offer in offers {
        let at =
            Pair::from_fn(|side| nodes[side].partition_point(|&node| node <= offer.edge[side]));
        matrix.gains[at.old * (size + 1) + at.new] = offer.gain;
    }
    for row in 1..=size {
        matrix.place(row);
    }
    // A row that was placed for no gain stays unmatched.
    (1..=size)
        .filter(|&column| matrix.gain(matrix.row_in[column], column) > 0)
        .map(|column| Pair::new(nodes.old[matrix.row_in[column] - 1], nodes.new[column - 1]))
        .collect()
}

impl Hungarian {
    /// Finds the cheapest path from `row` to a free column, and shifts the rows on it along.
    fn place(&mut self, row: usize) {
        self.row_in[0] = row;
        // For each column: how far it is from those reached, and from which of them.
        let mut slack = vec![i64::MAX; self.size + 1];
        let mut via = vec![0; self.size + 1];
        let mut reached = vec![false; self.size + 1];
        let mut column = 0;
        while self.row_in[column] != 0 {
            reached[column] = true;
            let from = self.row_in[column];
            for next in (1..=self.size).filter(|&next| !reached[next]) {
                let reduced =
                    -self.gain(from, next) - self.potentials.old[from] - self.potentials.new[next];
                if reduced < slack[next] {
                    (slack[next], via[next]) = (reduced, column);
                }
            }
            column = (1..=self.size)
                .filter(|&next| !reached[next])
                .min_by_key(|&next| (slack[next], self.row_in[next] != 0))
                .expect("a square matrix has a free column for each row");
            let step = slack[column];
            for other in 0..=self.size {
                if reached[other] {
                    self.potentials.old[self.row_in[other]] += step;
                    self.potentials.new[other] -= step;
                } else {
                    slack[other] -= step;
                }
            }
        }
        while column != 0 {
            self.row_in[column] = self.row_in[via[column]];
            column = via[column];
        }
    }

    fn gain(&self, row: usize, column: usize) -> i64 {
        self.gains[row * (self.size + 1) + column]
    }
}

/// The node that stands for a component in a union-find forest. The path to it is halved.
fn leader(leaders: &mut [usize], mut node: usize) -> usize {
    while leaders[node] != node {
        leaders[node] = leaders[leaders[node]];
        node = leaders[node];
    }
    node
}

/// The offers' nodes on one side, in order and each once.
fn nodes(offers: &[Offer], side: Side) -> Vec<usize> {
    let mut nodes: Vec<_> = offers.iter().map(|offer| offer.edge[side]).collect();
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}
