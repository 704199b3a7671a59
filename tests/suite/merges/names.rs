//! Labels, keys, owners and markup that are sound on each side and not together.

use redleaf::{Clash, Reason};

use super::{conflicts_for, merges_to};
use crate::support::merged;

#[test]
fn front_matter_lines_beside_each_other() {
    conflicts_for(
        Reason::Clash(Clash::AddsToRemoved),
        "md",
        [
            "---\ntags:\n  - tides\nauthors:\n  - clerk\n---\n\nPay first.\n",
            "---\ntags:\n  - tides\n---\n\nPay first.\n",
            "---\ntags:\n  - tides\nauthors:\n  - clerk\n  - pilot\n---\n\nPay first.\n",
        ],
    );
}

#[test]
fn code_lines_beside_each_other() {
    conflicts_for(
        Reason::Orphaned,
        "md",
        [
            "```python\nif wet:\n    stop()\nif dark:\n    light()\n```\n",
            "```python\nif wet:\n    stop()\n```\n",
            "```python\nif wet:\n    stop()\nif dark:\n    light()\n    slow()\n```\n",
        ],
    );
}

#[test]
fn front_matter_key_twice() {
    conflicts_for(
        Reason::NameTwice("draft".into()),
        "md",
        [
            "---\ntitle: Tides\n---\n\nPay first.\n",
            "---\ndraft: true\ntitle: Tides\n---\n\nPay first.\n",
            "---\ntitle: Tides\ndraft: false\n---\n\nPay first.\n",
        ],
    );
}

#[test]
fn rst_markup_nested() {
    conflicts_for(
        Reason::Unbalanced,
        "rst",
        [
            "Read the old north quay chart with care.\n",
            "Read **the old north quay chart with** care.\n",
            "Read the old north ``quay`` chart with care.\n",
        ],
    );
}

#[test]
fn link_inside_a_link() {
    conflicts_for(
        Reason::Unbalanced,
        "html",
        [
            "<p>Read the old north quay chart with care.</p>\n",
            "<p>Read <a href=\"/c\">the old north quay chart with</a> care.</p>\n",
            "<p>Read the old north <a href=\"/q\">quay</a> chart with care.</p>\n",
        ],
    );
}

#[test]
fn label_renamed_against_a_new_use() {
    conflicts_for(
        Reason::Undefined("1".into()),
        "md",
        [
            "The skiff is old.[^1] The barge is new. The yawl is red.\n\n[^1]: Built long ago.\n",
            "The skiff is old.[^age] The barge is new. The yawl is red.\n\n[^age]: Built long ago.\n",
            "The skiff is old.[^1] The barge is new. The yawl is red.[^1]\n\n[^1]: Built long ago.\n",
        ],
    );
}

#[test]
fn xml_result_not_well_formed() {
    conflicts_for(
        Reason::Unbalanced,
        "xml",
        [
            "<note><![CDATA[The skiff and the barge leave.]]></note>\n",
            "<note>The skiff and the barge leave.</note>\n",
            "<note><![CDATA[The skiff & the barge leave.]]></note>\n",
        ],
    );
}

#[test]
fn rst_label_left_on_the_next_section() {
    conflicts_for(
        Reason::Orphaned,
        "rst",
        [
            "Fees\n====\n\nPay first.\n\nFuel\n====\n\nAsk the clerk.\n\nHours\n=====\n\nWe open at eight.\n",
            "Fees\n====\n\nPay first.\n\nHours\n=====\n\nWe open at eight.\n",
            "Fees\n====\n\nPay first.\n\n.. _fuel:\n\nFuel\n====\n\nAsk the clerk.\n\nHours\n=====\n\nWe open at eight.\n",
        ],
    );
}

#[test]
fn edit_swallowed_by_another_kind_of_comment() {
    conflicts_for(
        Reason::CommentedOut,
        "html",
        [
            "<p>The skiff leaves the quay at dawn each day.</p>\n",
            "{# <p>The skiff leaves the quay at dawn each day.</p> #}\n",
            "<p>The skiff leaves the quay at noon each day.</p>\n",
        ],
    );
}

#[test]
fn same_short_element_added_at_two_places() {
    conflicts_for(
        Reason::AddedTwice,
        "xml",
        [
            "<job name=\"bake\">\n  <set line=\"--oven left\"/>\n  <set line=\"loaves.txt\"/>\n</job>\n",
            "<job name=\"bake\">\n  <set line=\"--oven left\"/>\n  <set line=\"--steam 20\"/>\n  <set line=\"loaves.txt\"/>\n</job>\n",
            "<job name=\"bake\">\n  <set line=\"--steam 20\"/>\n  <set line=\"--oven left\"/>\n  <set line=\"loaves.txt\"/>\n</job>\n",
        ],
    );
}

#[test]
fn note_added_to_end_of_deleted_section() {
    conflicts_for(
        Reason::Orphaned,
        "md",
        [
            "# Quay\n\n## Water\n\nFresh water is free at the tap by the steps.\n\n## Crane\n\nThe crane lifts four tonnes and must be booked a day ahead.\n\n[tides]: tides.md\n",
            "# Quay\n\n## Water\n\nFresh water is free at the tap by the steps.\n\n[tides]: tides.md\n",
            "# Quay\n\n## Water\n\nFresh water is free at the tap by the steps.\n\n## Crane\n\nThe crane lifts four tonnes and must be booked a day ahead.\n\n> Never stand under it while it is lifting.\n\n[tides]: tides.md\n",
        ],
    );
}

#[test]
fn resource_name_added_at_two_places() {
    conflicts_for(
        Reason::NameTwice("keep".into()),
        "xml",
        [
            "<resources>\n  <string name=\"open\">Open</string>\n  <string name=\"quit\">Quit</string>\n  <string name=\"help\">Help</string>\n</resources>\n",
            "<resources>\n  <string name=\"keep\">Save</string>\n  <string name=\"open\">Open</string>\n  <string name=\"quit\">Quit</string>\n  <string name=\"help\">Help</string>\n</resources>\n",
            "<resources>\n  <string name=\"open\">Open</string>\n  <string name=\"quit\">Quit</string>\n  <string name=\"help\">Help</string>\n  <string name=\"keep\">Store</string>\n</resources>\n",
        ],
    );
}

#[test]
fn an_edit_in_text_that_tex_now_skips() {
    conflicts_for(
        Reason::CommentedOut,
        "tex",
        [
            "The ferry sails at six.\nIt stops at the island.\nTickets are sold aboard.\n",
            "\\iffalse\nThe ferry sails at six.\nIt stops at the island.\nTickets are sold aboard.\n\\fi\n",
            "The ferry sails at six.\nIt stops at the lighthouse.\nTickets are sold aboard.\n",
        ],
    );
}

#[test]
fn an_item_below_one_that_was_deleted() {
    conflicts_for(
        Reason::Orphaned,
        "wiki",
        [
            "* boats\n* tools\n** hammer\n",
            "* boats\n",
            "* boats\n* tools\n** hammer\n** saw\n",
        ],
    );
}

#[test]
fn a_definition_of_a_term_that_was_deleted() {
    conflicts_for(
        Reason::Orphaned,
        "html",
        [
            "<dl>\n<dt>Boat</dt>\n<dd>Floats</dd>\n<dt>Oar</dt>\n<dd>Pulls</dd>\n</dl>\n",
            "<dl>\n<dt>Boat</dt>\n<dd>Floats</dd>\n</dl>\n",
            "<dl>\n<dt>Boat</dt>\n<dd>Floats</dd>\n<dt>Oar</dt>\n<dd>Pulls</dd>\n<dd>Made of ash</dd>\n</dl>\n",
        ],
    );
}

#[test]
fn a_new_link_to_a_heading_that_was_renamed() {
    conflicts_for(
        Reason::Undefined("tides".into()),
        "md",
        [
            "First see [a](#tides) here.\n\nA middle paragraph stays.\n\nThe last words stand.\n\n## tides\n",
            "First see [a](#waters) here.\n\nA middle paragraph stays.\n\nThe last words stand.\n\n## waters\n",
            "First see [a](#tides) here.\n\nA middle paragraph stays.\n\nThe last words [a](#tides) stand.\n\n## tides\n",
        ],
    );
}

#[test]
fn a_new_use_of_a_footnote_that_was_renumbered() {
    conflicts_for(
        Reason::Undefined("1".into()),
        "md",
        [
            "A boat.[^1]\n\nA middle paragraph stays.\n\nB side.\n\n[^1]: Old.\n",
            "A[^1] boat.[^2]\n\nA middle paragraph stays.\n\nB side.\n\n[^1]: New.\n[^2]: Old.\n",
            "A boat.[^1]\n\nA middle paragraph stays.\n\nB side.[^1]\n\n[^1]: Old.\n",
        ],
    );
}

#[test]
fn a_command_defined_twice() {
    conflicts_for(
        Reason::NameTwice("\\x".into()),
        "tex",
        [
            "One stays here.\n\nTwo stays here.\n\nThree stays here.\n",
            "One stays here.\n\n\\newcommand{\\x}{a}\n\nTwo stays here.\n\nThree stays here.\n",
            "One stays here.\n\nTwo stays here.\n\nThree stays here.\n\n\\newcommand{\\x}{b}\n",
        ],
    );
}

#[test]
fn a_nested_key_of_the_front_matter_twice() {
    conflicts_for(
        Reason::NameTwice("z".into()),
        "md",
        [
            "---\ntitle: Tides\nmeta:\n  a: 1\n  b: 2\n  c: 3\nlang: en\n---\n\nText.\n",
            "---\ntitle: Tides\nmeta:\n  z: 1\n  a: 1\n  b: 2\n  c: 3\nlang: en\n---\n\nText.\n",
            "---\ntitle: Tides\nmeta:\n  a: 1\n  b: 2\n  c: 3\n  z: 2\nlang: en\n---\n\nText.\n",
        ],
    );
}

#[test]
fn a_key_twice_and_once_in_quotes() {
    conflicts_for(
        Reason::NameTwice("draft".into()),
        "md",
        [
            "---\ntitle: Tides\nmeta:\n  a: 1\n  b: 2\n  c: 3\nlang: en\n---\n\nText.\n",
            "---\n\"draft\": true\ntitle: Tides\nmeta:\n  a: 1\n  b: 2\n  c: 3\nlang: en\n---\n\nText.\n",
            "---\ntitle: Tides\nmeta:\n  a: 1\n  b: 2\n  c: 3\nlang: en\ndraft: false\n---\n\nText.\n",
        ],
    );
}

#[test]
fn an_option_of_a_directive_twice() {
    conflicts_for(
        Reason::NameTwice(":width:".into()),
        "rst",
        [
            ".. image:: a.png\n   :alt: A\n   :class: b\n",
            ".. image:: a.png\n   :width: 3\n   :alt: A\n   :class: b\n",
            ".. image:: a.png\n   :alt: A\n   :class: b\n   :width: 4\n",
        ],
    );
}

#[test]
fn brackets_that_cross() {
    conflicts_for(
        Reason::Unbalanced,
        "md",
        [
            "one two three four five six seven eight nine ten eleven twelve\n",
            "(one two three four five six seven eight) nine ten eleven twelve\n",
            "one two three [four five six seven eight nine ten eleven twelve]\n",
        ],
    );
}

#[test]
fn one_key_in_two_mappings_of_the_front_matter() {
    let text = |first: &str, second: &str| {
        format!(
            "---\nboats:\n  - name: Heron\n    berth: 3\n{first}  - name: Otter\n    berth: 8\n{second}---\n"
        )
    };
    let flag = "    flag: red\n";
    merges_to(
        "md",
        [&text("", ""), &text(flag, ""), &text("", flag)],
        &text(flag, flag),
    );
}

#[test]
fn a_short_heading_moved_and_reworded_against_its_deletion() {
    let [base, ours, theirs] = [
        "## Winter berths beside the crane\n\n## Fuel is sold on weekdays\n",
        "## Fuel is sold on weekdays\n\n## Winter moorings beside crane\n",
        "## Fuel is sold on weekdays\n",
    ];
    conflicts_for(Reason::MovedAndDeleted, "md", [base, ours, theirs]);
}

#[test]
fn a_short_item_that_each_side_moved_elsewhere() {
    let [base, ours, theirs] = [
        "* boats\n** skiff\n* tools\n** hammer\n* food\n",
        "** hammer\n* food\n* boats\n** skiff\n* tools\n",
        "* boats\n** skiff\n* tools\n\nAsk first.\n** hammer and saw\n* food\n",
    ];
    assert!(!merged("wiki", base, ours, theirs).1);
}

#[test]
fn a_sign_is_not_taken_for_one_in_the_other_sides_new_text() {
    let (text, _) = merged(
        "html",
        "<p>\nRopes.\n</p>\n",
        "<p>\n% Ropes.\n</p>\n",
        "<p>\nAdd 5 % more.\nRopes.\n</p>\n",
    );
    assert!(text.contains("% Ropes."), "{text}");
}
