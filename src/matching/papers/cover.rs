//! The edge-cover matcher with copy and glue, run on the sentences that hashing leaves unmatched.

use std::collections::BTreeSet;

use foldhash::HashMap;

use super::sentences::{self, SUBTREE_BYTES, Sentences};
use crate::distance::{Prices, TooLarge, cover};
use crate::limits::Budget;
use crate::matching::links::Links;
use crate::matching::nodes::{ancestors, identical, top_down};
use crate::matching::text::words;
use crate::matching::work::Work;
use crate::matching::{Duplicate, Item, Settings, duplicates};
use crate::sequence;
use crate::span::{Pair, Side};
use crate::tree::{Kind, Tree};

/// A token in more sentences than this proposes no edge.
const TELLING_TOKEN: usize = 12;

pub fn run(trees: Pair<&Tree>, settings: Settings) -> Result<Work<'_>, TooLarge> {
    let mut work = Work::new(trees, &identical::subtrees(trees, SUBTREE_BYTES), settings);
    let sentences = Pair::from_fn(|side| Sentences::of(&work, side));
    let plain = sentences.as_ref().map(Sentences::plain);
    let mut edges = leaf_edges(&sentences);
    edges.extend(inner_edges(&sentences, &edges, &mut work.budget));
    let found = cover::search(plain.as_ref(), &edges, &sentences)
        .map_err(|error| error.instead("--matcher auto"))?;
    let recovered = cover::recover(plain.as_ref(), &found, |pair| sentences.change(pair) > 0);
    let mut links = sentences.no_links();
    links.link_all(recovered.distinguished);
    sentences::adopt(&mut work, &sentences, &links);
    // The model knows no order, so nodes that repeat are paired best by the text around them.
    ancestors::pair(&mut work);
    top_down::pair_all(&mut work);
    words::align_paired_blocks(&mut work);
    // Text that hashing has matched is not in the graph, and may be a twin all the same.
    duplicates::find(&mut work);
    for &edge in found.iter() {
        add_duplicate(&mut work, &sentences, &links, edge);
    }
    Ok(work)
}

/// An edge of the cover that is no node's own partner is a copy or a glue.
fn add_duplicate(
    work: &mut Work<'_>,
    sentences: &Pair<Sentences>,
    links: &Links,
    edge: Pair<usize>,
) {
    let bytes = Pair::from_fn(|side| {
        let part = sentences[side].part(edge[side]);
        Item::bytes_of(&work.items(side)[part.items.range()])
    });
    for side in Side::BOTH {
        let is_known =
            |known: &Duplicate| known.side == side && known.spans[side].overlaps(bytes[side]);
        if links.is_free(side, edge[side]) && !work.duplicates.iter().any(is_known) {
            let found = duplicates::try_duplicate(work, side, bytes);
            work.duplicates.extend(found);
        }
    }
}

/// The induced graph, pruned: sentences that share a telling token and cost less changed than
/// apart.
fn leaf_edges(sentences: &Pair<Sentences>) -> Vec<Pair<usize>> {
    let mut holders: HashMap<u32, Vec<usize>> = HashMap::default();
    for old in texts(&sentences.old) {
        for id in sentences.old.bags[old].ids() {
            holders.entry(id).or_default().push(old);
        }
    }
    holders.retain(|_, holders| holders.len() <= TELLING_TOKEN);
    let mut edges = Vec::new();
    for new in texts(&sentences.new) {
        let ids = sentences.new.bags[new].ids();
        let olds: BTreeSet<&usize> = ids.filter_map(|id| holders.get(&id)).flatten().collect();
        for &old in olds {
            let apart = sentences.node(Side::Old, old) + sentences.node(Side::New, new);
            if sentences.change(Pair::new(old, new)) < apart {
                edges.push(Pair::new(old, new));
            }
        }
    }
    edges
}

fn texts(sentences: &Sentences) -> impl Iterator<Item = usize> {
    (0..sentences.tree.len()).filter(|&index| {
        let part = sentences.part(index);
        part.is_leaf && part.kind != Kind::Markup
    })
}

/// The ancestors of those sentences whose labels agree, by a common subsequence of their paths.
fn inner_edges(
    sentences: &Pair<Sentences>,
    leaves: &[Pair<usize>],
    budget: &mut Budget,
) -> Vec<Pair<usize>> {
    let parents: BTreeSet<(usize, usize)> = leaves
        .iter()
        .map(|edge| {
            (
                sentences.old.part(edge.old).parent(),
                sentences.new.part(edge.new).parent(),
            )
        })
        .collect();
    let mut edges = BTreeSet::new();
    for (old, new) in parents {
        let paths = Pair::new(path(&sentences.old, old), path(&sentences.new, new));
        let labels = Pair::from_fn(|side| {
            paths[side]
                .iter()
                .map(move |&part| sentences[side].labels[part])
        });
        for step in sequence::common(labels, budget) {
            edges.insert((paths.old[step.old], paths.new[step.new]));
        }
    }
    edges
        .into_iter()
        .map(|(old, new)| Pair::new(old, new))
        .collect()
}

/// The parts from `part` up to just below the root.
fn path(sentences: &Sentences, part: usize) -> Vec<usize> {
    std::iter::successors(Some(part), |&part| Some(sentences.part(part).parent()))
        .take_while(|&part| part != 0)
        .collect()
}
