//! The edge-cover matcher with copy and glue, run on the sentences that hashing leaves unmatched.

use std::collections::BTreeSet;

use foldhash::HashMap;

use super::exact::SentencePrices;
use super::{Links, Shape, Work, hddiff, subtrees};
use crate::distance::cover::{self, Cover};
use crate::distance::{Plain, Prices, TooLarge};
use crate::span::{Pair, Side, Span};
use crate::tree::{Kind, Tree};

const SUBTREE_BYTES: usize = 32;
/// A token in more sentences than this proposes no edge.
const TELLING_TOKEN: usize = 12;

pub(super) fn run<'t>(trees: Pair<&'t Tree>) -> Result<Work<'t>, TooLarge> {
    let mut work = Work::new(trees, &subtrees::identical(trees, SUBTREE_BYTES));
    let shapes: Pair<Shape> = work.sentence_shapes();
    let plain: Pair<Plain> = shapes.as_ref().map(|shape| shape.plain(|_| String::new()));
    let prices = SentencePrices::new(&work, &shapes);
    let edges: Vec<Pair<usize>> = edges(&shapes, &prices);
    let found: Cover = cover::search(plain.as_ref(), &edges, &prices)
        .map_err(|error| error.instead("--matcher auto"))?;
    let recovered = cover::recover(plain.as_ref(), &found, |pair| prices.change(pair) > 0);
    let mut links = Links::new(plain.as_ref().map(Plain::len));
    recovered
        .distinguished
        .iter()
        .for_each(|&pair| links.link(pair));
    work.adopt(&shapes, &links);
    // The model knows no order, so repeated markup is paired best by the text around it.
    let settled = work.matching.runs_by_track().swap_remove(0);
    for gap in super::tracks::gaps(
        work.matching.everything(),
        settled.iter().map(|run| run.spans()),
    ) {
        work.align(gap, 0);
    }
    // Text that hashing has matched is not in the graph, and may be a source all the same.
    work.find_duplicates();
    for (pair, side) in found
        .iter()
        .flat_map(|&pair| Side::BOTH.map(|side| (pair, side)))
        .filter(|&(pair, side)| links.is_free(side, pair[side]))
    {
        let bytes: Pair<Span> = Pair::from_fn(|side| shapes[side].0[pair[side]].bytes);
        if work
            .matching
            .duplicates
            .iter()
            .all(|known| known.side != side || !known.spans[side].overlaps(bytes[side]))
        {
            let duplicate = work.try_duplicate(side, bytes);
            work.matching.duplicates.extend(duplicate);
        }
    }
    Ok(work)
}

/// The induced graph, pruned by kind: text that shares a telling token, the ancestors of such pairs, and their markup.
fn edges(shapes: &Pair<Shape>, prices: &SentencePrices<'_>) -> Vec<Pair<usize>> {
    let texts = |side: Side| {
        shapes[side]
            .0
            .iter()
            .zip(0..)
            .filter(|(part, _)| part.is_leaf && part.kind != Kind::Markup)
            .map(|(_, index)| index)
    };
    let mut holders: HashMap<u32, Vec<usize>> = HashMap::default();
    for old in texts(Side::Old) {
        prices
            .bag(Side::Old, old)
            .iter()
            .for_each(|&id| holders.entry(id).or_default().push(old));
    }
    let mut leaves: Vec<Pair<usize>> = Vec::new();
    for new in texts(Side::New) {
        let telling = prices
            .bag(Side::New, new)
            .iter()
            .filter_map(|id| holders.get(id))
            .filter(|holders| holders.len() <= TELLING_TOKEN);
        let pairs = telling
            .flatten()
            .copied()
            .collect::<BTreeSet<usize>>()
            .into_iter()
            .map(|old| Pair::new(old, new));
        leaves.extend(pairs.filter(|&pair| {
            prices.change(pair)
                < prices.node(Side::Old, pair.old) + prices.node(Side::New, pair.new)
        }));
    }
    let inner: Vec<Pair<usize>> = hddiff::ancestor_candidates(shapes, leaves.iter().copied());
    for parents in &inner {
        let markup = Pair::from_fn(|side| {
            shapes[side]
                .children(parents[side])
                .filter(move |&child| shapes[side].0[child].kind == Kind::Markup)
        });
        let pairs = markup
            .old
            .zip(markup.new)
            .map(|(old, new)| Pair::new(old, new));
        leaves.extend(pairs.filter(|&pair| prices.change(pair) == 0));
    }
    leaves.extend(inner);
    leaves
}
