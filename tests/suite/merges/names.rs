//! Labels, keys, owners and markup that are sound on each side and not together.

use redleaf::{Clash, Reason};

use super::conflicts_for;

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
