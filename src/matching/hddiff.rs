//! HDDiff (Dohrn and Riehle, 2014): identical subtrees, common substrings of the text with node
//! splitting, ancestors by shared weight, and a top-down pass for the rest.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::substrings::{self, Repeats};
use super::{Item, Links, Matching, Shape, Work, subtrees};
use crate::limits::Budget;
use crate::sequence;
use crate::span::{Pair, Side};
use crate::tree::{Kind, NodeId, Tree};

/// The steps that comparing paths to the root may take, and as many for lists of children.
const PATH_STEPS: usize = 50_000_000;

pub(super) fn run<'t>(trees: Pair<&'t Tree>) -> Work<'t> {
    let mut work = Work::new(trees, &subtrees::identical(trees, substrings::MIN_WEIGHT));
    work.link_subtrees();
    // The leaf strings leave markup out, so that new markup breaks no substring.
    let matching: &mut Matching = &mut work.matching;
    let is_text = |side: Side, index: usize| {
        matching.links.is_free(side, index)
            && trees[side][matching.items[side][index].node].kind != Kind::Markup
    };
    let origins: Pair<Vec<usize>> = Pair::from_fn(|side| {
        (0..matching.items[side].len())
            .filter(|&index| is_text(side, index))
            .collect()
    });
    let strings: Pair<Vec<Item>> = Pair::from_fn(|side| {
        origins[side]
            .iter()
            .map(|&index| matching.items[side][index])
            .collect()
    });
    for run in substrings::common_runs(
        strings.as_ref().map(Vec::as_slice),
        Repeats::Skip,
        &mut work.budget,
    ) {
        run.pairs().for_each(|pair| {
            matching
                .links
                .link(Pair::from_fn(|side| origins[side][pair[side]]))
        });
    }
    let (shapes, links) = split_and_match(trees, &work.matching, false);
    work.adopt(&shapes, &links);
    work
}

/// Splits the leaves so that matched items make whole leaves, and matches the nodes above and between them.
pub fn split_and_match(
    trees: Pair<&Tree>,
    matching: &Matching,
    layout: bool,
) -> (Pair<Shape>, Links) {
    let shapes: Pair<Shape> = Pair::from_fn(|side| {
        let others: &[Item] = &matching.items[side.other()];
        let cut = |index: usize| match (
            matching.links.partner(side, index - 1),
            matching.links.partner(side, index),
        ) {
            (Some(a), Some(b)) => a + 1 != b || others[a].node != others[b].node,
            (a, b) => a != b,
        };
        Shape::new(trees[side], &matching.items[side], layout, cut)
    });
    let mut links = Links::new(shapes.as_ref().map(|shape| shape.0.len()));
    let leaves = |side: Side| {
        shapes[side]
            .0
            .iter()
            .enumerate()
            .filter(|(_, part)| part.is_leaf && !part.items.is_empty())
    };
    let starting_at: HashMap<usize, usize> = leaves(Side::New)
        .map(|(index, part)| (part.items.start(), index))
        .collect();
    for (old, part) in leaves(Side::Old) {
        if let Some(&new) = matching
            .links
            .partner(Side::Old, part.items.start())
            .and_then(|item| starting_at.get(&item))
        {
            links.link(Pair::new(old, new));
        }
    }
    let candidates: Vec<Pair<usize>> = ancestor_candidates(&shapes, links.pairs());
    let inner: Pair<HashMap<NodeId, usize>> = shapes.as_ref().map(|shape| {
        shape
            .0
            .iter()
            .zip(0..)
            .filter(|(part, _)| !part.is_leaf)
            .map(|(part, index)| (part.source, index))
            .collect()
    });
    let known = matching.nodes.iter().filter_map(|pair| {
        Some(Pair::new(
            *inner.old.get(&pair.old)?,
            *inner.new.get(&pair.new)?,
        ))
    });
    for pair in [Pair::new(0, 0)].into_iter().chain(known).chain(candidates) {
        if links.are_free(pair) && shapes.old.0[pair.old].name() == shapes.new.0[pair.new].name() {
            links.link(pair);
        }
    }
    top_down(&shapes, &mut links);
    (shapes, links)
}

/// Phase 3: the pairs of ancestors with equal labels above matched leaves, by descending shared weight.
pub(super) fn ancestor_candidates(
    shapes: &Pair<Shape>,
    leaves: impl Iterator<Item = Pair<usize>>,
) -> Vec<Pair<usize>> {
    let mut parents: BTreeMap<(usize, usize), usize> = BTreeMap::new();
    for pair in leaves {
        let (old, new) = (&shapes.old.0[pair.old], &shapes.new.0[pair.new]);
        *parents.entry((old.parent, new.parent)).or_default() += old.bytes.len();
    }
    let (mut shared, mut budget): (BTreeMap<(usize, usize), usize>, Budget) =
        (BTreeMap::new(), Budget(PATH_STEPS));
    for ((old, new), weight) in parents {
        let paths: Pair<Vec<usize>> = Pair::new(shapes.old.path(old), shapes.new.path(new));
        let same = |i: usize, j: usize, _: &mut Budget| {
            shapes.old.0[paths.old[i]].name() == shapes.new.0[paths.new[j]].name()
        };
        for step in sequence::longest_common(paths.as_ref().map(Vec::len), &mut budget, same) {
            *shared
                .entry((paths.old[step.old], paths.new[step.new]))
                .or_default() += weight;
        }
    }
    let mut candidates: Vec<((usize, usize), usize)> = shared.into_iter().collect();
    candidates.sort_by_key(|&(_, weight)| std::cmp::Reverse(weight));
    candidates
        .into_iter()
        .map(|((old, new), _)| Pair::new(old, new))
        .collect()
}

/// Phase 4: below each pair, the unmatched children that are in order are paired, by hash and then by label.
fn top_down(shapes: &Pair<Shape>, links: &mut Links) {
    let mut budget = Budget(PATH_STEPS);
    for new in 0..shapes.new.0.len() {
        let Some(old) = links.partner(Side::New, new) else {
            continue;
        };
        let children: Pair<Vec<usize>> = Pair::new(
            shapes.old.children(old).collect(),
            shapes.new.children(new).collect(),
        );
        for by_hash in [true, false] {
            if Side::BOTH.iter().any(|&side| {
                children[side]
                    .iter()
                    .all(|&child| !links.is_free(side, child))
            }) {
                break;
            }
            let keys: Pair<Vec<(bool, u64)>> = Pair::from_fn(|side| {
                let key = |&child: &usize| match links.partner(side, child) {
                    Some(partner) => (true, if side == Side::Old { child } else { partner } as u64),
                    None => (
                        false,
                        if by_hash {
                            shapes[side].0[child].hash
                        } else {
                            shapes[side].0[child].name()
                        },
                    ),
                };
                children[side].iter().map(key).collect()
            });
            for step in sequence::common(keys.as_ref().map(|keys| keys.iter()), &mut budget) {
                links.link(Pair::from_fn(|side| children[side][step[side]]));
            }
        }
    }
}
