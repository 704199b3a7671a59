//! Finds a cheap cover: prune the induced graph, take the cover of least estimated cost, and
//! improve it locally.

use foldhash::{HashMap, HashSet};

use super::{Cover, above, estimate, recover};
use crate::distance::{Plain, Prices, TooLarge};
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
    let mut edges = edges.to_vec();
    edges.retain(|&edge| prices.change(edge) < most_saved(trees, edge, prices));
    let mut cover = estimate::cheapest_cover(trees, &edges, prices)?;
    let mut best = cost(trees, &cover, prices);
    let mut budget = Budget(SEARCH_STEPS);
    loop {
        let before = best;
        for &edge in &edges {
            for trial in neighbours(trees, &cover, edge, &edges, prices) {
                if !budget.spend(trees.old.len() + trees.new.len() + edges.len()) {
                    return Ok(cover);
                }
                let price = cost(trees, &trial, prices);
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

/// The true cost of a cover, which is that of the transformation recovered from it.
pub fn cost(trees: Pair<&Plain>, cover: &Cover, prices: &impl Prices) -> u32 {
    recover(trees, cover, |edge| prices.change(edge) > 0)
        .edits
        .iter()
        .map(|edit| edit.cost(prices))
        .sum()
}

/// An edge can save at most a deletion, an insertion, and a move for each child.
fn most_saved(trees: Pair<&Plain>, edge: Pair<usize>, prices: &impl Prices) -> u32 {
    let children = Pair::from_fn(|side| trees[side].children(edge[side]).count());
    prices.node(Side::Old, edge.old)
        + prices.node(Side::New, edge.new)
        + prices.rearrange() * children.old.max(children.new) as u32
}

/// The covers that differ from `cover` by one step at `edge`.
fn neighbours(
    trees: Pair<&Plain>,
    cover: &Cover,
    edge: Pair<usize>,
    edges: &[Pair<usize>],
    prices: &impl Prices,
) -> Vec<Cover> {
    let mut trials = Vec::new();
    // The edge is taken out, or it is put in as a plain pair, a copy or a glue.
    let hubs = [None, Some(Side::Old), Some(Side::New)];
    if cover.contains(&edge) {
        trials.push(
            cover
                .iter()
                .copied()
                .filter(|&other| other != edge)
                .collect(),
        );
    } else {
        trials.extend(hubs.map(|hub| with_edges(cover, &[edge], hub)));
    }
    // A subtree is cheap only as a whole, so the edge is also tried with those below it.
    let subtree = mirroring_edges(trees, edge, edges, prices);
    if subtree.len() > 1 {
        trials.extend(hubs.map(|hub| with_edges(cover, &subtree, hub)));
    }
    // Two pairs may also exchange partners.
    let rivals = Pair::from_fn(|side| {
        cover
            .iter()
            .find(|&&other| other[side] == edge[side] && other != edge)
    });
    if let (Some(at_old), Some(at_new)) = (rivals.old, rivals.new) {
        let counterpart = Pair::new(at_new.old, at_old.new);
        if edges.contains(&counterpart) {
            trials.push(with_edges(cover, &[edge, counterpart], None));
        }
    }
    trials
}

/// The edge `top`, and the cheapest edges below it that pair nodes whose parents are paired.
fn mirroring_edges(
    trees: Pair<&Plain>,
    top: Pair<usize>,
    edges: &[Pair<usize>],
    prices: &impl Prices,
) -> Vec<Pair<usize>> {
    let mut below: Vec<_> = edges
        .iter()
        .copied()
        .filter(|edge| {
            trees.old.is_below(edge.old, top.old) && trees.new.is_below(edge.new, top.new)
        })
        .collect();
    below.sort_by_key(|&edge| (edge.old, prices.change(edge), edge.new));
    let mut subtree = vec![top];
    // The old partner of each new node that has one.
    let mut partners = HashMap::from_iter([(top.new, top.old)]);
    for edge in below {
        let parents = above(trees, edge);
        let is_free =
            subtree[subtree.len() - 1].old != edge.old && !partners.contains_key(&edge.new);
        if is_free && partners.get(&parents.new) == Some(&parents.old) {
            partners.insert(edge.new, edge.old);
            subtree.push(edge);
        }
    }
    subtree
}

/// Adds edges that share no node, and takes out the edges that their ends had.
///
/// The ends on the `hub` side keep their other edges, as long as every star stays a star.
fn with_edges(cover: &Cover, added: &[Pair<usize>], hub: Option<Side>) -> Cover {
    let ends = Pair::from_fn(|side| added.iter().map(|edge| edge[side]).collect::<HashSet<_>>());
    let mut result = cover.clone();
    for side in Side::BOTH.into_iter().filter(|&side| hub != Some(side)) {
        result.retain(|edge| !ends[side].contains(&edge[side]));
    }
    if let Some(hub) = hub {
        let mut degrees = HashMap::default();
        for edge in &result {
            *degrees.entry(edge[hub.other()]).or_insert(0) += 1;
        }
        result.retain(|edge| !ends[hub].contains(&edge[hub]) || degrees[&edge[hub.other()]] == 1);
    }
    result.extend(added);
    result
}
