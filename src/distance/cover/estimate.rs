//! The cover of least estimated cost, from which the search starts.
//!
//! An edge's true cost depends on the other edges. With an estimate for each, the problem is a
//! matching of maximum gain, after which each node that is left takes its cheapest copy or glue.

use foldhash::HashMap;

use super::assignment::{self, Offer};
use super::{Cover, ROOTS, above};
use crate::distance::{Plain, Prices, TooLarge, check_size};
use crate::span::{Pair, Side};

/// A unit of cost outweighs all support together, so that support only breaks ties.
const COST_WEIGHT: i64 = 1024;
const OWN_SUPPORT_WEIGHT: i64 = 4;
const MOST_SUPPORT: i64 = 200;

/// For each edge, how much the edges below it would save by following it.
type Support = HashMap<Pair<usize>, i64>;

pub fn cheapest_cover(
    trees: Pair<&Plain>,
    edges: &[Pair<usize>],
    prices: &impl Prices,
) -> Result<Cover, TooLarge> {
    let support = support(trees, edges, prices);
    let offers: Vec<_> = edges
        .iter()
        .map(|&edge| Offer {
            edge,
            gain: gain(trees, edge, &support, prices),
        })
        .filter(|offer| offer.gain > 0)
        .collect();
    let components = assignment::components(&offers, trees.map(Plain::len));
    let sizes: Vec<_> = components
        .iter()
        .map(|offers| assignment::size(offers))
        .collect();
    let cells = sizes.iter().map(|size| size * size).max().unwrap_or(0);
    let steps = sizes.iter().map(|size| size.pow(3) / 8).sum();
    check_size("the edge cover", trees, cells, steps)?;
    let mut cover: Cover = components
        .iter()
        .flat_map(|offers| assignment::best_matching(offers))
        .collect();
    cover.push(ROOTS);
    add_copies_and_glues(trees, &mut cover, edges, prices);
    Ok(cover)
}

fn support(trees: Pair<&Plain>, edges: &[Pair<usize>], prices: &impl Prices) -> Support {
    let mut support: Support = edges.iter().map(|&edge| (edge, 0)).collect();
    let mut in_order: Vec<_> = support.keys().copied().collect();
    in_order.sort_unstable_by_key(|edge| (edge.old, edge.new));
    // Going backwards, an edge has all its support before it passes that on.
    for edge in in_order.into_iter().rev() {
        let saved = prices
            .node(Side::Old, edge.old)
            .saturating_sub(prices.change(edge));
        let passed_on = support[&edge] + i64::from(saved);
        if let Some(sum) = support.get_mut(&above(trees, edge)) {
            *sum += passed_on;
        }
    }
    support
}

/// What an edge is thought to save, compared with deleting one end and inserting the other.
fn gain(trees: Pair<&Plain>, edge: Pair<usize>, support: &Support, prices: &impl Prices) -> i64 {
    let parents = above(trees, edge);
    let must_move = parents != ROOTS && !support.contains_key(&parents);
    let apart = prices.node(Side::Old, edge.old) + prices.node(Side::New, edge.new);
    let together = prices.change(edge) + if must_move { prices.rearrange() } else { 0 };
    let parents_support = support.get(&parents).copied().unwrap_or(0);
    COST_WEIGHT * (i64::from(apart) - i64::from(together))
        + OWN_SUPPORT_WEIGHT * support[&edge].min(MOST_SUPPORT)
        + parents_support.min(MOST_SUPPORT)
}

/// Joins each node that the matching left out to a star, if that is cheaper than deleting or
/// inserting it.
fn add_copies_and_glues(
    trees: Pair<&Plain>,
    cover: &mut Cover,
    edges: &[Pair<usize>],
    prices: &impl Prices,
) {
    let mut degrees = trees.map(|tree| vec![0_usize; tree.len()]);
    let mut partners = degrees.clone();
    for edge in cover.iter() {
        for side in Side::BOTH {
            degrees[side][edge[side]] = 1;
            partners[side][edge[side]] = edge[side.other()];
        }
    }
    let mut by_price = edges.to_vec();
    by_price.sort_by_key(|&edge| prices.change(edge));
    for edge in by_price {
        for side in Side::BOTH {
            let (node, hub) = (edge[side], edge[side.other()]);
            // A node whose partner is the hub of a star cannot be a hub as well.
            let can_be_hub =
                degrees[side.other()][hub] > 0 && degrees[side][partners[side.other()][hub]] == 1;
            if degrees[side][node] == 0
                && can_be_hub
                && prices.change(edge) + prices.rearrange() < prices.node(side, node)
            {
                cover.push(edge);
                degrees[side][node] = 1;
                partners[side][node] = hub;
                degrees[side.other()][hub] += 1;
            }
        }
    }
}
