//! Seeded laws of the edit script and the delta tree, in every format and with every matcher.

#[path = "../../tests/suite/support/generate/mod.rs"]
#[allow(dead_code, reason = "the integration tests use the rest")]
mod generate;

use std::collections::BTreeMap;
use std::sync::Arc;

use proptest::prelude::*;

use super::tree::Fate;
use super::{Delta, Relocation, RelocationKind};
use crate::matching::{Matcher, Part, Settings, match_trees};
use crate::parse::Format;
use crate::script::Edit;
use crate::span::{Pair, Side, Span};

fn settings() -> impl Strategy<Value = Settings> {
    let matcher = prop_oneof![
        4 => Just(Matcher::Auto),
        1 => Just(Matcher::Hddiff),
        1 => Just(Matcher::Fastmatch),
        1 => Just(Matcher::Cover),
        1 => Just(Matcher::Exact),
    ];
    (matcher, prop::bool::weighted(0.1)).prop_map(|(matcher, unordered)| Settings {
        matcher,
        unordered,
        moves: true,
        ..Settings::default()
    })
}

fn delta(format: &str, texts: Pair<&str>, settings: Settings) -> Delta {
    let format = Format::named(format).unwrap();
    let trees = texts.map(|text| Arc::new(format.parse(text).unwrap()));
    let mut matching = match_trees(trees.as_deref(), settings).unwrap();
    // The script knows no copies, and the cover matcher always finds them.
    matching.duplicates.clear();
    Delta::new(trees, matching)
}

fn check(delta: &Delta) {
    let trees = delta.trees();
    let applied = delta.script.apply(trees, delta.tree.split.as_ref());
    assert_eq!(applied.as_deref(), Some(trees.new.text()));
    assert_eq!(delta.tree.accepted(trees.new), trees.new.text());
    assert_eq!(delta.tree.rejected(trees.old), trees.old.text());
    each_part_stands_once_below_its_parent(delta);
    each_move_shown_is_one_of_the_script(delta);
    every_other_move_of_the_script_keeps_its_place(delta);
}

fn each_part_stands_once_below_its_parent(delta: &Delta) {
    let tree = &delta.tree;
    for side in Side::BOTH {
        let parts = tree.nodes.iter().filter_map(|node| tree.part(node, side));
        assert_eq!(parts.count(), tree.split[side].len());
    }
    for node in &tree.nodes[1..] {
        let parent = &tree.nodes[node.parent as usize];
        let is_below_parent = |side: Side| {
            let own = &tree.split[side].parts[tree.part(node, side).unwrap().parent()];
            tree.part(parent, side)
                .is_some_and(|part| std::ptr::eq(part, own))
        };
        match node.fate {
            Fate::Deleted | Fate::MovedAway(_) => {}
            Fate::Kept => assert!(is_below_parent(Side::Old) && is_below_parent(Side::New)),
            _ => assert!(is_below_parent(Side::New)),
        }
    }
}

fn tokens(delta: &Delta, parts: Pair<&Part>) -> Pair<Span> {
    Pair::from_fn(|side| {
        let tokens = delta.trees()[side].tokens_in(parts[side].bytes);
        tokens.reduce(Span::union).unwrap()
    })
}

/// The innermost move shown that holds some bytes.
fn move_around(delta: &Delta, side: Side, span: Span) -> Option<usize> {
    let holding = delta
        .relocations
        .iter()
        .enumerate()
        .filter(|(_, r)| r.spans[side].contains(span));
    let innermost = holding.min_by_key(|(_, r)| (r.spans[side].len(), r.spans[side.other()].len()));
    innermost.map(|(index, _)| index)
}

fn each_move_shown_is_one_of_the_script(delta: &Delta) {
    let split = &delta.tree.split;
    for shown in &delta.relocations {
        let is_in_it = |edit: &Edit| {
            let Edit::Move { node, part, .. } = *edit else {
                return false;
            };
            let spans = tokens(
                delta,
                Pair::new(
                    &split.old.parts[node as usize],
                    &split.new.parts[part as usize],
                ),
            );
            shown.spans.old.contains(spans.old) && shown.spans.new.contains(spans.new)
        };
        assert!(delta.script.edits.iter().any(is_in_it), "{shown:?}");
    }
}

/// Among the leaves of one move shown, and among those of none, nothing has changed its order.
fn every_other_move_of_the_script_keeps_its_place(delta: &Delta) {
    let tree = &delta.tree;
    let mut reached = BTreeMap::new();
    for node in &tree.nodes {
        let (Some(old), Some(new)) = (tree.part(node, Side::Old), tree.part(node, Side::New))
        else {
            continue;
        };
        if !new.is_leaf || new.items.is_empty() {
            continue;
        }
        let spans = tokens(delta, Pair::new(old, new));
        let around = move_around(delta, Side::New, spans.new);
        assert_eq!(move_around(delta, Side::Old, spans.old), around);
        let before = reached.insert(around, spans.old.end());
        assert!(before.is_none_or(|end| end <= spans.old.start()));
    }
}

/// No move is only layout, cuts a pair of markup, or has another for its neighbour at both ends.
fn moves_are_folded(delta: &Delta) {
    let trees = delta.trees();
    let moves = || {
        delta
            .relocations
            .iter()
            .filter(|r| r.kind == RelocationKind::Move)
    };
    let follows = |first: &Relocation, second: &Relocation| {
        Side::BOTH.into_iter().all(|side| {
            let (tree, a, b) = (trees[side], first.spans[side], second.spans[side]);
            let parent = |span: Span| tree.node_opening(span).map(|id| tree[id].parent);
            tree.gap_at(a.end()).end() == b.start() && parent(a).is_some() && parent(a) == parent(b)
        })
    };
    for shown in moves() {
        for side in Side::BOTH {
            assert!(!trees[side].without_layout(shown.spans[side]).is_empty());
            assert_eq!(trees[side].pairs_cut_by(shown.spans[side]).next(), None);
        }
        assert!(!moves().any(|other| follows(shown, other)), "{shown:?}");
    }
}

fn config() -> ProptestConfig {
    let number = |name: &str| std::env::var(name).ok().map(|text| text.parse().unwrap());
    ProptestConfig {
        cases: number("PROPTEST_CASES").unwrap_or(2000),
        rng_seed: prop::test_runner::RngSeed::Fixed(
            number("REDLEAF_TEST_SEED").unwrap_or(1).into(),
        ),
        failure_persistence: None,
        max_shrink_iters: 2000,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn edited_documents(
        format in generate::format(),
        settings in settings(),
        blocks in generate::blocks(),
        edits in [generate::edits(), generate::edits()],
    ) {
        let old = generate::write(format, &blocks);
        let new = generate::write(format, &generate::edited(&blocks, &edits.concat(), 5000));
        let delta = delta(format, Pair::new(&old, &new), settings);
        check(&delta);
        moves_are_folded(&delta);
    }

    #[test]
    fn soup(format in generate::format(), settings in settings(), [old, new] in generate::soups()) {
        check(&delta(format, Pair::new(&old, &new), settings));
    }
}

#[test]
fn a_wrap_a_split_and_a_change_of_level_move_nodes_in_the_script_and_none_in_the_diff() {
    let (dogs, tea) = (
        "Dogs must stay on the lower deck.",
        "Tea is sold from the hatch until four.",
    );
    for (format, old, new) in [
        ("html", "<p>@</p><p>#</p>", "<div><p>@</p><p>#</p></div>"),
        ("html", "<p>@ #</p>", "<p>@</p><p>#</p>"),
        ("markdown", "A\n=\n@\n\nB\n=\n#\n", "A\n=\n@\n\nB\n-\n#\n"),
    ] {
        let texts = Pair::new(old, new).map(|text| text.replace('@', dogs).replace('#', tea));
        let settings = Settings {
            moves: true,
            ..Settings::default()
        };
        let delta = delta(format, texts.as_deref(), settings);
        assert!(
            delta
                .script
                .edits
                .iter()
                .any(|edit| matches!(edit, Edit::Move { .. }))
        );
        assert!(
            delta
                .tree
                .nodes
                .iter()
                .any(|node| node.fate == Fate::Reparented)
        );
        assert!(delta.relocations.is_empty(), "{new}");
    }
}

#[test]
fn a_deleted_node_stands_whole_below_its_old_parent() {
    let texts = Pair::new(
        "<ul><li>ropes</li><li>oars</li></ul><p>End</p>",
        "<ul><li>ropes</li></ul><p>End</p>",
    );
    let delta = delta(
        "html",
        texts,
        Settings {
            moves: true,
            ..Settings::default()
        },
    );
    let tree = &delta.tree;
    let name = |index: u32| {
        let part = tree.part(&tree.nodes[index as usize], Side::Old).unwrap();
        delta.trees().old.name(part.source)
    };
    let deleted = tree.nodes.iter().filter(|node| node.fate == Fate::Deleted);
    let parents: Vec<&str> = deleted.map(|node| name(node.parent)).collect();
    // The item, its tag, the tag's two leaves, the text and the end tag.
    assert_eq!(parents, ["ul", "li", "li", "li", "li", "li"]);
}
