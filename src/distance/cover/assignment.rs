//! Maximum-gain matching in a bipartite graph, by the Hungarian method on each connected component.

use crate::span::{Pair, Side};

type Edge = (Pair<usize>, i64);

/// The edges, grouped by the component that they lie in.
pub fn components(edges: impl Iterator<Item = Edge>, nodes: Pair<usize>) -> Vec<Vec<Edge>> {
    let mut leaders: Vec<usize> = (0..nodes.old + nodes.new).collect();
    let leader = |leaders: &mut [usize], mut node: usize| {
        while leaders[node] != node {
            leaders[node] = leaders[leaders[node]];
            node = leaders[node];
        }
        node
    };
    let edges: Vec<Edge> = edges.collect();
    for (edge, _) in &edges {
        let (old, new) = (
            leader(&mut leaders, edge.old),
            leader(&mut leaders, nodes.old + edge.new),
        );
        leaders[new] = old;
    }
    let mut groups: Vec<Vec<Edge>> = vec![Vec::new(); leaders.len()];
    edges
        .into_iter()
        .for_each(|edge| groups[leader(&mut leaders, edge.0.old)].push(edge));
    groups.retain(|group| !group.is_empty());
    groups
}

/// The side of the square matrix that a component needs.
pub fn size(edges: &[Edge]) -> usize {
    nodes(edges, Side::Old)
        .len()
        .max(nodes(edges, Side::New).len())
}

/// The edges, no two at one node, with the largest sum of gains. O(n³).
pub fn best_matching(edges: &[Edge]) -> Vec<Pair<usize>> {
    let (nodes, size) = (Pair::from_fn(|side| nodes(edges, side)), size(edges));
    // Rows and columns count from 1; column 0 holds the row being placed.
    let mut gains: Vec<i64> = vec![0; (size + 1) * (size + 1)];
    for &(edge, gain) in edges {
        let at: Pair<usize> =
            Pair::from_fn(|side| nodes[side].partition_point(|&node| node <= edge[side]));
        gains[at.old * (size + 1) + at.new] = gain;
    }
    let mut potentials: Pair<Vec<i64>> = Pair::from_fn(|_| vec![0; size + 1]);
    let mut row_in: Vec<usize> = vec![0; size + 1];
    for row in 1..=size {
        row_in[0] = row;
        let (mut slack, mut via, mut reached) = (
            vec![i64::MAX; size + 1],
            vec![0; size + 1],
            vec![false; size + 1],
        );
        let mut column: usize = 0;
        while row_in[column] != 0 {
            reached[column] = true;
            let from: usize = row_in[column];
            for next in (1..=size).filter(|&next| !reached[next]) {
                let reduced: i64 =
                    -gains[from * (size + 1) + next] - potentials.old[from] - potentials.new[next];
                if reduced < slack[next] {
                    (slack[next], via[next]) = (reduced, column);
                }
            }
            let nearest = (1..=size)
                .filter(|&next| !reached[next])
                .min_by_key(|&next| (slack[next], row_in[next] != 0));
            column = nearest.expect("a square matrix has a free column for each row");
            let step: i64 = slack[column];
            for other in 0..=size {
                if reached[other] {
                    potentials.old[row_in[other]] += step;
                    potentials.new[other] -= step;
                } else {
                    slack[other] -= step;
                }
            }
        }
        while column != 0 {
            (row_in[column], column) = (row_in[via[column]], via[column]);
        }
    }
    let matched = (1..=size).filter(|&column| gains[row_in[column] * (size + 1) + column] > 0);
    matched
        .map(|column| Pair::new(nodes.old[row_in[column] - 1], nodes.new[column - 1]))
        .collect()
}

fn nodes(edges: &[Edge], side: Side) -> Vec<usize> {
    let mut nodes: Vec<usize> = edges.iter().map(|(edge, _)| edge[side]).collect();
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}
