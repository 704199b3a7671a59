use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use super::model::{apply, canonical};
use super::*;
use crate::distance::tests::{tree, trees};
use crate::distance::{Costs, LabelPrices, Plain};

fn form(tree: &Plain) -> String {
    canonical(tree, 0, &|_| true, &|node| tree.labels[node].clone()).text
}

fn recovered(old: &Plain, new: &Plain, cover: &Cover) -> Vec<UnorderedEdit> {
    recover(Pair::new(old, new), cover, |edge| {
        old.labels[edge.old] != new.labels[edge.new]
    })
    .edits
}

/// How many deletions, insertions, updates, moves, copies and glues there are.
fn counts(edits: &[UnorderedEdit]) -> [usize; 6] {
    let mut counts = [0; 6];
    for edit in edits {
        counts[match edit {
            UnorderedEdit::Delete(_) => 0,
            UnorderedEdit::Insert { .. } => 1,
            UnorderedEdit::Update { .. } => 2,
            UnorderedEdit::Move { .. } => 3,
            UnorderedEdit::Copy { .. } => 4,
            UnorderedEdit::Glue { .. } => 5,
        }] += 1;
    }
    counts
}

fn is_stars(cover: &Cover) -> bool {
    cover.iter().all(|edge| {
        Side::BOTH.iter().any(|&side| {
            cover
                .iter()
                .filter(|other| other[side] == edge[side])
                .count()
                == 1
        })
    })
}

fn all_edges(old: &Plain, new: &Plain) -> Vec<Pair<usize>> {
    (1..old.len())
        .flat_map(|old| (1..new.len()).map(move |new| Pair::new(old, new)))
        .collect()
}

/// The cover made of as many of `picks` as keep it minimal.
fn cover_from(old: &Plain, new: &Plain, picks: &[prop::sample::Index]) -> Cover {
    let (edges, mut cover) = (all_edges(old, new), vec![Pair::new(0, 0)]);
    for pick in picks.iter().filter(|_| !edges.is_empty()) {
        cover.push(*pick.get(&edges));
        if !is_stars(&cover) {
            cover.pop();
        }
    }
    cover
}

/// The paper's Examples 1 and 2: a leaf goes below its uncle, the uncle is copied, and the leaf is
/// copied below that copy.
#[test]
fn a_move_and_two_copies_in_any_order_and_back_from_their_signature() {
    let old = tree("{a{b}{c{d}}{e}}");
    let mut edits = vec![
        UnorderedEdit::Move {
            node: 3,
            parent: Handle::Original(4),
        },
        UnorderedEdit::Copy {
            node: 3,
            parent: Handle::Copied(4, 101),
            id: 102,
        },
        UnorderedEdit::Copy {
            node: 4,
            parent: Handle::Original(1),
            id: 101,
        },
    ];
    let (new, signature) = apply(&old, &edits, &[]).unwrap();
    assert_eq!(form(&new), "{a{b{e{d}}}{c}{e{d}}}");
    edits.reverse();
    assert_eq!(apply(&old, &edits, &[]).unwrap().0, new);
    let again = recovered(&old, &new, &signature);
    assert_eq!(counts(&again), [0, 0, 0, 1, 2, 0]);
    assert_eq!(
        form(&apply(&old, &again, &new.labels).unwrap().0),
        form(&new)
    );
}

#[test]
fn invalid_transformations_are_rejected() {
    let old = tree("{r{a{b}}{c}}");
    assert_eq!(
        apply(&old, &[UnorderedEdit::Delete(1)], &[]).unwrap_err(),
        "the result is not a tree"
    );
    assert_eq!(
        apply(&old, &[UnorderedEdit::Glue { node: 3, onto: 1 }], &[]).unwrap_err(),
        "glued chunks differ"
    );
}

#[test]
fn the_search_copies_and_glues_a_subtree_as_a_whole() {
    let (one, two) = (tree("{r{a{b}{c}}{x}}"), tree("{r{a{b}{c}}{x{a{b}{c}}}}"));
    for (old, new, expected) in [
        (&one, &two, [0, 0, 0, 0, 1, 0]),
        (&two, &one, [0, 0, 0, 0, 0, 1]),
    ] {
        let prices = LabelPrices::new(Pair::new(old, new), Costs::default()).unwrap();
        let cover = search(Pair::new(old, new), &all_edges(old, new), &prices).unwrap();
        assert_eq!(counts(&recovered(old, new, &cover)), expected);
    }
}

/// The search is a heuristic: it is never below the optimum, nearly always at it, and never far
/// above.
#[test]
fn the_search_against_brute_force() {
    let (mut runner, mut excess) = (TestRunner::deterministic(), Vec::new());
    for _ in 0..200 {
        let (old, new) = (trees(3), trees(4))
            .new_tree(&mut runner)
            .unwrap()
            .current();
        let (trees, edges) = (Pair::new(&old, &new), all_edges(&old, &new));
        let prices = LabelPrices::new(trees, Costs::default()).unwrap();
        let subset = |bits: usize| {
            edges
                .iter()
                .zip(0..)
                .filter(|(_, i)| bits >> i & 1 == 1)
                .map(|(e, _)| *e)
                .chain([Pair::new(0, 0)])
                .collect()
        };
        let best = (0..1 << edges.len())
            .map(subset)
            .filter(is_stars)
            .map(|cover| search::cost(trees, &cover, &prices))
            .min()
            .unwrap();
        let found = search(trees, &edges, &prices).unwrap();
        assert!(is_stars(&found));
        excess.push(
            search::cost(trees, &found, &prices)
                .checked_sub(best)
                .unwrap(),
        );
    }
    assert!(
        excess.iter().all(|&over| over <= 1) && excess.iter().sum::<u32>() <= 10,
        "{excess:?}"
    );
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..ProptestConfig::with_cases(1500) })]

    /// Lemma 1: a cover's transformation is valid, gives the new tree, and has that cover as its
    /// signature. Lemma 2: recovering again from that signature gives as many operations of each
    /// kind, moves aside where it has a choice.
    #[test]
    fn covers_and_transformations_correspond(old in trees(6), new in trees(6), picks in prop::collection::vec(any::<prop::sample::Index>(), 0..10)) {
        // Distinct labels make the isomorphism between the result and the new tree plain to see.
        let new = Plain::new(new.parents.iter().enumerate().map(|(n, &p)| (if n == 0 { "r".to_owned() } else { n.to_string() }, p)));
        let cover = cover_from(&old, &new, &picks);
        let edits = recovered(&old, &new, &cover);
        let (result, signature) = apply(&old, &edits, &new.labels).unwrap();
        prop_assert_eq!(form(&result), form(&new));
        let named = |cover: &Cover, tree: &Plain| cover.iter().map(|e| (e.old, tree.labels[e.new].clone())).collect::<std::collections::BTreeSet<_>>();
        prop_assert_eq!(named(&signature, &result), named(&cover, &new));
        let (mut first, second) = (counts(&edits), counts(&recovered(&old, &result, &signature)));
        // Definition 7 leaves open which of a node's copies is the original, and that choice can
        // save a move.
        if first[4] + first[5] > 1 {
            first[3] = second[3];
        }
        prop_assert_eq!(first, second);
    }

    /// Lemma 2 for any valid transformation. One that wastes operations comes back without them, so
    /// its counts are bounds.
    #[test]
    fn recovery_wastes_nothing(old in trees(6), picks in prop::collection::vec((0..5u8, 1..7usize, 0..7usize), 0..4)) {
        let labels: Vec<String> = (0..4).map(|id| format!("new {id}")).collect();
        let mut edits = Vec::new();
        for (id, (kind, node, other)) in picks.into_iter().enumerate().filter(|(_, (_, node, other))| *node.max(other) < old.len()) {
            let parent = Handle::Original(other);
            edits.push([UnorderedEdit::Delete(node), UnorderedEdit::Insert { parent, label: id }, UnorderedEdit::Move { node, parent }, UnorderedEdit::Copy { node, parent, id }, UnorderedEdit::Glue { node, onto: other }][usize::from(kind)]);
            if apply(&old, &edits, &labels).is_err() {
                edits.pop();
            }
        }
        let (result, signature) = apply(&old, &edits, &labels).unwrap();
        prop_assert!(is_stars(&signature));
        let (given, again) = (counts(&edits), counts(&recovered(&old, &result, &signature)));
        prop_assert_eq!(&given[..3], &again[..3]);
        prop_assert!((3..6).all(|kind| again[kind] <= given[kind]), "{:?} {:?}", given, again);
    }
}
