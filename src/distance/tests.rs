use proptest::prelude::*;

use super::zhang_shasha::Tables;
use super::*;

const ALL: [Algorithm; 6] = [
    Algorithm::Selkow,
    Algorithm::Tai,
    Algorithm::ZhangShasha,
    Algorithm::Subtree,
    Algorithm::Swap,
    Algorithm::SwapEdit,
];

pub fn tree(text: &str) -> Plain {
    Plain::from_brackets(text).unwrap()
}

/// Trees of up to `nodes` nodes below a root `r`.
pub fn trees(nodes: usize) -> impl Strategy<Value = Plain> {
    prop::collection::vec((0..3usize, 0..3u8), 0..=nodes).prop_map(|steps| {
        let (mut nodes, mut path) = (vec![("r".to_owned(), 0)], vec![0]);
        for (up, label) in steps {
            path.truncate(path.len().saturating_sub(up).max(1));
            nodes.push((char::from(b'a' + label).to_string(), *path.last().unwrap()));
            path.push(nodes.len() - 1);
        }
        Plain::new(nodes)
    })
}

fn cost(old: &str, new: &str, algorithm: Algorithm) -> u32 {
    distance(
        Pair::new(&tree(old), &tree(new)),
        algorithm,
        Costs::default(),
    )
    .unwrap()
    .cost
}

#[test]
fn the_reports_example_and_its_tables() {
    let (old, new) = (tree("{a{b}{c{d}{e}{f}}}"), tree("{a{b}{e}}"));
    let prices = LabelPrices::new(Pair::new(&old, &new), Costs::default()).unwrap();
    let table = |variant| {
        Tables::filled(Pair::new(&old, &new), variant, &prices)
            .unwrap()
            .trees
    };
    assert_eq!(
        table(Variant::Nodes),
        [0, 1, 2, 1, 1, 3, 1, 0, 2, 1, 1, 3, 4, 3, 3, 5, 5, 3]
    );
    assert_eq!(
        table(Variant::Subtrees),
        [0, 1, 2, 1, 1, 3, 1, 0, 2, 1, 1, 3, 2, 2, 3, 2, 2, 2]
    );
}

#[test]
fn swaps_cost_one_and_only_the_last_variant_edits_them() {
    let (old, swapped, edited) = (
        "{r{a{b}{c}}{x{y}{z}}}",
        "{r{x{y}{z}}{a{b}{c}}}",
        "{r{x{y}{z}}{a{b}{d}}}",
    );
    assert_eq!(
        [Algorithm::Subtree, Algorithm::Swap, Algorithm::SwapEdit].map(|a| cost(old, swapped, a)),
        [4, 1, 1]
    );
    assert_eq!(
        [Algorithm::Subtree, Algorithm::Swap, Algorithm::SwapEdit].map(|a| cost(old, edited, a)),
        [4, 4, 2]
    );
}

#[test]
fn selkow_cannot_take_out_an_inner_node() {
    assert_eq!(
        [Algorithm::Selkow, Algorithm::ZhangShasha].map(|a| cost(
            "{r{x{a}{b}{c}}}",
            "{r{a}{b}{c}}",
            a
        )),
        [4, 1]
    );
}

#[test]
fn a_changed_leaf_can_cost_its_characters() {
    let costs = Costs {
        leaf_distance: true,
        insert: 9,
        delete: 9,
        ..Costs::default()
    };
    assert_eq!(
        distance(
            Pair::new(&tree("{r{kitten}}"), &tree("{r{sitting}}")),
            Algorithm::Tai,
            costs
        )
        .unwrap()
        .cost,
        3
    );
}

#[test]
fn large_trees_are_refused() {
    let wide = tree(&format!("{{r{}}}", "{a}".repeat(6000)));
    for algorithm in ALL {
        let error = distance(Pair::new(&wide, &wide), algorithm, Costs::default())
            .unwrap_err()
            .to_string();
        assert!(
            error.contains("6001 nodes") && error.contains("; use "),
            "{error}"
        );
    }
}

/// The cheapest of all mappings that keep order and ancestry, among the nodes from `old` on.
fn brute_force(trees: Pair<&Plain>, old: usize, mapped: &mut Vec<Pair<usize>>) -> u32 {
    if old == trees.old.len() {
        let changed = mapped
            .iter()
            .filter(|p| trees.old.labels[p.old] != trees.new.labels[p.new])
            .count();
        return (changed + trees.old.len() + trees.new.len() - 2 * mapped.len()) as u32;
    }
    let mut best = brute_force(trees, old + 1, mapped);
    for new in mapped.last().map_or(0, |p| p.new + 1)..trees.new.len() {
        if mapped.iter().all(|p| {
            (old < p.old + trees.old.sizes[p.old]) == (new < p.new + trees.new.sizes[p.new])
        }) {
            mapped.push(Pair::new(old, new));
            best = best.min(brute_force(trees, old + 1, mapped));
            mapped.pop();
        }
    }
    best
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..ProptestConfig::with_cases(400) })]

    #[test]
    fn tai_and_zhang_shasha_agree(old in trees(14), new in trees(14), change in 1..4u32, insert in 1..4u32) {
        let costs = Costs { change, insert, ..Costs::default() };
        let [tai, zhang] = [Algorithm::Tai, Algorithm::ZhangShasha].map(|a| distance(Pair::new(&old, &new), a, costs).unwrap().cost);
        prop_assert_eq!(tai, zhang);
    }

    #[test]
    fn both_agree_with_brute_force(old in trees(6), new in trees(6)) {
        let trees = Pair::new(&old, &new);
        for algorithm in [Algorithm::Tai, Algorithm::ZhangShasha] {
            prop_assert_eq!(distance(trees, algorithm, Costs::default()).unwrap().cost, brute_force(trees, 0, &mut Vec::new()));
        }
    }

    #[test]
    fn operations_add_up_and_touch_each_node_once(old in trees(10), new in trees(10)) {
        let trees = Pair::new(&old, &new);
        let prices = LabelPrices::new(trees, Costs::default()).unwrap();
        for algorithm in ALL {
            let found = distance(trees, algorithm, Costs::default()).unwrap();
            let (mut total, mut touched) = (0, Pair::<Vec<usize>>::default());
            for operation in found.operations {
                total += match operation {
                    Operation::Map(pair) => { touched.old.push(pair.old); touched.new.push(pair.new); prices.change(pair) }
                    Operation::Node(side, node) => { touched[side].push(node); 1 }
                    Operation::Subtree(side, node) => {
                        touched[side].extend(node..node + trees[side].sizes[node]);
                        prices.subtree(side, node, trees[side].sizes[node])
                    }
                    Operation::Swap(..) => 1,
                };
            }
            prop_assert_eq!(total, found.cost, "{:?}", algorithm);
            for side in Side::BOTH {
                touched[side].sort_unstable();
                prop_assert_eq!(&touched[side], &(0..trees[side].len()).collect::<Vec<_>>(), "{:?}", algorithm);
            }
        }
    }
}
