//! Both sides add to a collection: attributes, definitions, and sorted or numbered lists.

use redleaf::{Clash, Reason};

use super::{clean, conflicts_for, merges_to};
use crate::support::merged;

#[test]
fn rst_list_numbers_collide() {
    merges_to(
        "rst",
        [
            "1. Untie the rope.\n2. Push off.\n3. Row out.\n",
            "1. Untie the rope.\n2. Check the oars.\n3. Push off.\n4. Row out.\n",
            "1. Untie the rope.\n2. Push off.\n3. Row out.\n4. Drop anchor.\n",
        ],
        "1. Untie the rope.\n2. Check the oars.\n3. Push off.\n4. Row out.\n5. Drop anchor.\n",
    );
}

#[test]
fn adoc_different_attributes() {
    merges_to(
        "adoc",
        [
            "image::quay.png[Quay,width=100,height=60]\n",
            "image::quay.png[Quay,width=200,height=60]\n",
            "image::quay.png[Quay,width=100,height=90]\n",
        ],
        "image::quay.png[Quay,width=200,height=90]\n",
    );
}

#[test]
fn wiki_different_table_attributes() {
    merges_to(
        "wiki",
        [
            "{| class=\"plain\" width=\"10\"\n|skiff\n|}\n",
            "{| class=\"wide\" width=\"10\"\n|skiff\n|}\n",
            "{| class=\"plain\" width=\"20\"\n|skiff\n|}\n",
        ],
        "{| class=\"wide\" width=\"20\"\n|skiff\n|}\n",
    );
}

#[test]
fn same_attribute_plus_another() {
    merges_to(
        "html",
        [
            "<aside>\n<p>Mind the wet steps.</p>\n</aside>\n",
            "<aside class=\"warning\" title=\"Low tide\">\n<p>Mind the wet steps.</p>\n</aside>\n",
            "<aside class=\"warning\">\n<p>Mind the wet steps.</p>\n</aside>\n",
        ],
        "<aside class=\"warning\" title=\"Low tide\">\n<p>Mind the wet steps.</p>\n</aside>\n",
    );
}

#[test]
fn both_add_a_link_definition() {
    clean(
        "md",
        [
            "See the [tides].\n\n[tides]: tides.md\n",
            "See the [tides].\n\n[tides]: tides.md\n[fees]: fees.md\n",
            "See the [tides].\n\n[tides]: tides.md\n[moorings]: moorings.md\n",
            "See the [tides].\n\n[tides]: tides.md\n[fees]: fees.md\n[moorings]: moorings.md\n",
        ],
    );
}

#[test]
fn both_add_a_row_to_a_numbered_table() {
    merges_to(
        "mediawiki",
        [
            "{| class=\"wikitable\"\n! Berth\n! Boat\n|-\n| 3\n| Heron\n|-\n| 8\n| Otter\n|-\n| 11\n| Tern\n|-\n| 20\n| Puffin\n|-\n| 24\n| Seal\n|}\n",
            "{| class=\"wikitable\"\n! Berth\n! Boat\n|-\n| 3\n| Heron\n|-\n| 8\n| Otter\n|-\n| 11\n| Tern\n|-\n| 17\n| Curlew\n|-\n| 20\n| Puffin\n|-\n| 24\n| Seal\n|}\n",
            "{| class=\"wikitable\"\n! Berth\n! Boat\n|-\n| 3\n| Heron\n|-\n| 8\n| Otter\n|-\n| 11\n| Tern\n|-\n| 14\n| Dunlin\n|-\n| 20\n| Puffin\n|-\n| 24\n| Seal\n|}\n",
        ],
        "{| class=\"wikitable\"\n! Berth\n! Boat\n|-\n| 3\n| Heron\n|-\n| 8\n| Otter\n|-\n| 11\n| Tern\n|-\n| 14\n| Dunlin\n|-\n| 17\n| Curlew\n|-\n| 20\n| Puffin\n|-\n| 24\n| Seal\n|}\n",
    );
}

/// A list of these entries, each with a note.
fn list(keys: &str) -> String {
    keys.split(' ')
        .map(|key| format!("- {key}: noted\n"))
        .collect()
}

#[test]
fn entries_go_where_their_keys_put_them() {
    for versions in [
        ["2 4 30", "2 4 9 20 30", "2 4 11 30", "2 4 9 11 20 30"],
        [
            "1.10 1.2 1.1",
            "2.0 1.10 1.2 1.1",
            "1.11 1.10 1.2 1.1",
            "2.0 1.11 1.10 1.2 1.1",
        ],
        [
            "2025-01-09 2025-03-01 2026-01-02",
            "2025-01-09 2025-03-01 2026-01-02 2026-05-01",
            "2025-01-09 2025-03-01 2026-01-02 2026-02-11",
            "2025-01-09 2025-03-01 2026-01-02 2026-02-11 2026-05-01",
        ],
        [
            "bow Hull keel stern",
            "bow Hull keel rudder stern",
            "bow Hull keel mast stern",
            "bow Hull keel mast rudder stern",
        ],
    ] {
        let [base, ours, theirs, both] = versions.map(list);
        merges_to("md", [&base, &ours, &theirs], &both);
    }
}

#[test]
fn a_list_that_is_not_sorted_or_too_short_to_tell_gives_no_order() {
    for versions in [
        ["4 2 7 30", "4 2 7 9 30", "4 2 7 11 30"],
        ["2 30", "2 9 30", "2 11 30"],
    ] {
        let [base, ours, theirs] = versions.map(list);
        conflicts_for(
            Reason::Clash(Clash::SamePlace),
            "md",
            [&base, &ours, &theirs],
        );
    }
}

#[test]
fn two_entries_that_take_one_number() {
    let base = list("2 4 7");
    let [ours, theirs] = ["Heron", "Otter"].map(|boat| format!("{base}- 8: {boat}\n"));
    conflicts_for(
        Reason::Clash(Clash::SamePlace),
        "md",
        [&base, &ours, &theirs],
    );
}

#[test]
fn both_add_a_key_to_the_front_matter() {
    let [base, ours, theirs, both] = ["", "draft: true\n", "lang: en\n", "draft: true\nlang: en\n"]
        .map(|keys| format!("---\ntitle: Tides\n{keys}---\n\nPay first.\n"));
    clean("md", [&base, &ours, &theirs, &both]);
}

#[test]
fn one_label_defined_twice_in_two_cases() {
    let [base, ours, theirs] =
        ["", "[Fees]: a.md\n", "[fees]: b.md\n"].map(|more| format!("[tides]: t.md\n{more}"));
    assert!(!merged("md", &base, &ours, &theirs).1);
}

/// A list of these steps, numbered from `first`. Each has a second line under its text.
fn steps(first: usize, steps: &str) -> String {
    let numbered = steps.split(' ').zip(first..).map(|(step, number)| {
        let margin = " ".repeat(number.to_string().len() + 2);
        format!("{number}. {step} the boat,\n{margin}and see that {step} is done.\n")
    });
    numbered.collect()
}

#[test]
fn a_list_that_counts_in_order_is_numbered_anew() {
    for format in ["md", "rst"] {
        for first in [1, 5] {
            for versions in [
                [
                    "Untie Start Check Leave",
                    "Untie Stow Start Check Leave",
                    "Untie Start Check Sound Leave",
                    "Untie Stow Start Check Sound Leave",
                ],
                [
                    "Untie Start Check Leave",
                    "Start Check Leave",
                    "Untie Start Check Leave Moor",
                    "Start Check Leave Moor",
                ],
                [
                    "Untie Start Check Leave",
                    "Untie Stow Start Check Leave",
                    "Untie Start Leave",
                    "Untie Stow Start Leave",
                ],
            ] {
                let [base, ours, theirs, both] = versions.map(|own| steps(first, own));
                merges_to(format, [&base, &ours, &theirs], &both);
            }
        }
    }
}

#[test]
fn a_list_of_ones_is_left_so() {
    merges_to(
        "md",
        [
            "1. Untie.\n1. Row.\n",
            "1. Look.\n1. Untie.\n1. Row.\n",
            "1. Untie.\n1. Row.\n1. Moor.\n",
        ],
        "1. Look.\n1. Untie.\n1. Row.\n1. Moor.\n",
    );
}

#[test]
fn a_version_against_its_own_candidate() {
    conflicts_for(
        Reason::Clash(Clash::SamePlace),
        "md",
        [
            "- 0.7.0\n- 0.8.0\n- 0.9.0\n- 1.1.0\n- 1.2.0\n- 1.3.0\n",
            "- 0.7.0\n- 0.8.0\n- 0.9.0\n- 1.0.0\n- 1.1.0\n- 1.2.0\n- 1.3.0\n",
            "- 0.7.0\n- 0.8.0\n- 0.9.0\n- 1.0.0-rc1\n- 1.1.0\n- 1.2.0\n- 1.3.0\n",
        ],
    );
}

#[test]
fn steps_that_happen_to_be_in_alphabetical_order() {
    conflicts_for(
        Reason::Clash(Clash::SamePlace),
        "rst",
        [
            "#. Attach hose\n#. Connect pump\n#. Fill tank\n#. Open valve\n#. Run engine\n#. Wait\n",
            "#. Attach hose\n#. Connect pump\n#. Fill tank\n#. Open valve\n#. Run engine\n#. Stop engine\n#. Wait\n",
            "#. Attach hose\n#. Connect pump\n#. Fill tank\n#. Open valve\n#. Run engine\n#. Test flow\n#. Wait\n",
        ],
    );
}
