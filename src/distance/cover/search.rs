//! Finds a cheap cover: prune the induced graph, take the cover of least estimated cost, and improve it locally.

use std::collections::BTreeMap;

use foldhash::HashSet;

use super::{Cover, assignment, recover};
use crate::distance::{Plain, Prices, TooLarge, check_size};
use crate::limits::Budget;
use crate::span::{Pair, Side};

/// The nodes that the local search may visit; one trial visits every node.
const SEARCH_STEPS: usize = 4_000_000;

/// `edges` are the pairs of nodes, roots aside, whose kinds allow them to correspond.
pub fn search(
    trees: Pair<&Plain>,
    edges: &[Pair<usize>],
    prices: &impl Prices,
) -> Result<Cover, TooLarge> {
    // An edge can save at most a deletion, an insertion, and a move for each child.
    let saves = |edge: Pair<usize>| {
        let children: usize = trees
            .old
            .children(edge.old)
            .count()
            .max(trees.new.children(edge.new).count());
        prices.node(Side::Old, edge.old)
            + prices.node(Side::New, edge.new)
            + prices.rearrange() * children as u32
    };
    let edges: Vec<Pair<usize>> = edges
        .iter()
        .copied()
        .filter(|&edge| prices.change(edge) < saves(edge))
        .collect();
    let mut cover: Cover = estimated_best(trees, &edges, prices)?;
    let mut budget = Budget(SEARCH_STEPS);
    let mut best: u32 = cost(trees, &cover, prices);
    loop {
        let before: u32 = best;
        for &edge in &edges {
            for trial in neighbours(trees, &cover, edge, &edges, prices) {
                if !budget.spend(trees.old.len() + trees.new.len() + edges.len()) {
                    return Ok(cover);
                }
                let price: u32 = cost(trees, &trial, prices);
                if price < best {
                    (best, cover) = (price, trial);
                }
            }
        }
        if best == before {
            return Ok(cover);
        }
    }
}

pub fn cost(trees: Pair<&Plain>, cover: &Cover, prices: &impl Prices) -> u32 {
    recover(trees, cover, |edge| prices.change(edge) > 0)
        .edits
        .iter()
        .map(|edit| edit.cost(prices))
        .sum()
}

/// The minimum-cost edge cover under estimated costs: a maximum-gain matching, and then each
/// remaining node's cheapest way to be covered.
fn estimated_best(
    trees: Pair<&Plain>,
    edges: &[Pair<usize>],
    prices: &impl Prices,
) -> Result<Cover, TooLarge> {
    let above = |edge: Pair<usize>| Pair::from_fn(|side| trees[side].parents[edge[side]]);
    let possible: HashSet<Pair<usize>> = edges.iter().copied().chain([Pair::new(0, 0)]).collect();
    // How well the nodes below an edge could follow it. Costs are scaled so that this only tips the balance.
    let mut support: BTreeMap<(usize, usize), i64> =
        edges.iter().map(|edge| ((edge.old, edge.new), 0)).collect();
    for key in support.keys().rev().copied().collect::<Vec<_>>() {
        let (edge, own) = (Pair::new(key.0, key.1), support[&key]);
        let worth: i64 =
            i64::from(prices.node(Side::Old, edge.old)) - i64::from(prices.change(edge));
        support
            .entry((above(edge).old, above(edge).new))
            .and_modify(|sum| *sum += own + worth.max(0));
    }
    let gain = |&edge: &Pair<usize>| {
        let moved: u32 = if possible.contains(&above(edge)) {
            0
        } else {
            prices.rearrange()
        };
        let saved: i64 =
            i64::from(prices.node(Side::Old, edge.old) + prices.node(Side::New, edge.new))
                - i64::from(prices.change(edge) + moved);
        let context: i64 = support
            .get(&(above(edge).old, above(edge).new))
            .copied()
            .unwrap_or(0);
        (
            edge,
            1024 * saved + 4 * support[&(edge.old, edge.new)].min(200) + context.min(200),
        )
    };
    let components: Vec<Vec<(Pair<usize>, i64)>> = assignment::components(
        edges.iter().map(gain).filter(|&(_, gain)| gain > 0),
        trees.map(Plain::len),
    );
    let sizes = || components.iter().map(|edges| assignment::size(edges));
    check_size(
        "the edge cover",
        trees,
        sizes().map(|size| size * size).max().unwrap_or(0),
        sizes().map(|size| size.pow(3) / 8).sum(),
    )?;
    let mut cover: Cover = components
        .iter()
        .flat_map(|edges| assignment::best_matching(edges))
        .chain([Pair::new(0, 0)])
        .collect();
    let mut degrees: Pair<Vec<usize>> = trees.map(|tree| vec![0; tree.len()]);
    let mut partners: Pair<Vec<usize>> = degrees.clone();
    for edge in &cover {
        Side::BOTH.into_iter().for_each(|side| {
            (degrees[side][edge[side]], partners[side][edge[side]]) = (1, edge[side.other()])
        });
    }
    let mut by_price: Vec<Pair<usize>> = edges.to_vec();
    by_price.sort_by_key(|&edge| prices.change(edge));
    for (edge, side) in by_price
        .into_iter()
        .flat_map(|edge| Side::BOTH.map(|side| (edge, side)))
    {
        let (node, hub) = (edge[side], edge[side.other()]);
        let is_hub: bool =
            degrees[side.other()][hub] > 0 && degrees[side][partners[side.other()][hub]] == 1;
        if degrees[side][node] == 0
            && is_hub
            && prices.change(edge) + prices.rearrange() < prices.node(side, node)
        {
            cover.push(edge);
            (degrees[side][node], partners[side][node]) = (1, hub);
            degrees[side.other()][hub] += 1;
        }
    }
    Ok(cover)
}

/// The covers one step from `cover`: without `edge`, or with it as a plain pair, a copy or a glue.
/// Each also comes with the edges below that mirror it, since a subtree is cheap only as a whole.
fn neighbours(
    trees: Pair<&Plain>,
    cover: &Cover,
    edge: Pair<usize>,
    edges: &[Pair<usize>],
    prices: &impl Prices,
) -> Vec<Cover> {
    let mut subtree: Vec<Pair<usize>> = vec![edge];
    let inside = |e: &&Pair<usize>| {
        Side::BOTH.iter().all(|&side| {
            e[side] > edge[side] && e[side] < edge[side] + trees[side].sizes[edge[side]]
        })
    };
    let mut below: Vec<Pair<usize>> = edges.iter().filter(inside).copied().collect();
    below.sort_by_key(|&e| (e.old, prices.change(e), e.new));
    let (mut chosen, mut taken): (HashSet<Pair<usize>>, HashSet<usize>) =
        (subtree.iter().copied().collect(), HashSet::default());
    for e in below {
        if subtree[subtree.len() - 1].old != e.old
            && chosen.contains(&Pair::from_fn(|side| trees[side].parents[e[side]]))
            && taken.insert(e.new)
        {
            chosen.insert(e);
            subtree.push(e);
        }
    }
    let mut trials: Vec<Cover> = Vec::new();
    if cover.contains(&edge) {
        trials.push(
            cover
                .iter()
                .copied()
                .filter(|&other| other != edge)
                .collect(),
        );
    }
    for added in [&subtree[..1], &subtree]
        .into_iter()
        .take(subtree.len())
        .filter(|added| !cover.contains(&edge) || added.len() > 1)
    {
        trials.extend(
            [None, Some(Side::Old), Some(Side::New)].map(|hub| with_edges(cover, added, hub)),
        );
    }
    // Two pairs may also exchange partners.
    let rival = |side: Side| {
        cover
            .iter()
            .find(|other| other[side] == edge[side] && **other != edge)
    };
    if let (Some(a), Some(b)) = (rival(Side::Old), rival(Side::New))
        && edges.contains(&Pair::new(b.old, a.new))
    {
        trials.push(with_edges(cover, &[edge, Pair::new(b.old, a.new)], None));
    }
    trials
}

/// Adds edges that share no node. Their ends on the `hub` side keep their other edges where stars stay stars.
fn with_edges(cover: &Cover, added: &[Pair<usize>], hub: Option<Side>) -> Cover {
    let ends: Pair<HashSet<usize>> =
        Pair::from_fn(|side| added.iter().map(|edge| edge[side]).collect());
    let mut result: Cover = cover
        .iter()
        .copied()
        .filter(|edge| {
            Side::BOTH
                .iter()
                .all(|&side| hub == Some(side) || !ends[side].contains(&edge[side]))
        })
        .collect();
    if let Some(hub) = hub {
        let mut degrees: foldhash::HashMap<usize, usize> = foldhash::HashMap::default();
        result
            .iter()
            .for_each(|edge| *degrees.entry(edge[hub.other()]).or_default() += 1);
        result.retain(|edge| !ends[hub].contains(&edge[hub]) || degrees[&edge[hub.other()]] == 1);
    }
    result.extend(added);
    result
}
