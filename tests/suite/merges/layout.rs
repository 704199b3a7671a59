//! Rewraps and other changes of blanks, against edits that give those blanks a meaning.

use super::merges_to;
use crate::support::sandbox::{Sandbox, assert_has};

#[test]
fn latex_rewrap_pulls_text_into_a_new_comment() {
    merges_to(
        "tex",
        [
            "The skiff leaves at dawn.\nIt comes back late.\nNobody waits for it.\n",
            "The skiff leaves at dawn. It comes back late. Nobody waits for it.\n",
            "The skiff leaves at dawn.\n% It comes back late.\nNobody waits for it.\n",
        ],
        "The skiff leaves at dawn. % It comes back late.\nNobody waits for it.\n",
    );
}

#[test]
fn latex_rewrap_frees_text_from_a_new_comment() {
    merges_to(
        "tex",
        [
            "Pay first.\nThe gate code is four and the key is under the mat.\n",
            "Pay first.\nThe gate code is four\nand the key is under the mat.\n",
            "Pay first.\n% The gate code is four and the key is under the mat.\n",
        ],
        "Pay first.\n% The gate code is four and the key is under the mat.\n",
    );
}

#[test]
fn rewrap_against_making_it_code() {
    merges_to(
        "md",
        [
            "cd charts\nmake print\n",
            "cd charts make print\n",
            "```\ncd charts\nmake print\n```\n",
        ],
        "```\ncd charts\nmake print\n```\n",
    );
}

#[test]
fn rewrap_against_a_backslash_break() {
    merges_to(
        "md",
        [
            "Harbour Office\nQuay Street\n",
            "Harbour Office Quay Street\n",
            "Harbour Office\\\nQuay Street\n",
        ],
        "Harbour Office\\\nQuay Street\n",
    );
}

#[test]
fn adoc_rewrap_against_a_plus_sign() {
    merges_to(
        "adoc",
        [
            "Harbour Office\nQuay Street\n",
            "Harbour Office Quay Street\n",
            "Harbour Office +\nQuay Street\n",
        ],
        "Harbour Office +\nQuay Street\n",
    );
}

#[test]
fn adoc_rewrap_against_a_new_conditional() {
    merges_to(
        "adoc",
        [
            "Pay first.\nThe gate code is four.\nThen moor.\n",
            "Pay first. The gate code is four. Then moor.\n",
            "Pay first.\nifdef::staff[]\nThe gate code is four.\nendif::[]\nThen moor.\n",
        ],
        "Pay first.\nifdef::staff[]\nThe gate code is four.\nendif::[]\nThen moor.\n",
    );
}

#[test]
fn rewrap_against_a_new_colon_fence() {
    merges_to(
        "md",
        [
            "Pay first.\nThe quay is slippery.\n",
            "Pay first. The quay is slippery.\n",
            "Pay first.\n:::{warning}\nThe quay is slippery.\n:::\n",
        ],
        "Pay first.\n:::{warning}\nThe quay is slippery.\n:::\n",
    );
}

#[test]
fn wiki_rewrap_against_a_new_external_link() {
    merges_to(
        "wiki",
        [
            "The skiff leaves the north quay at dawn.\n",
            "The skiff leaves the north\nquay at dawn.\n",
            "The skiff leaves the [https://example.org north quay] at dawn.\n",
        ],
        "The skiff leaves the [https://example.org north quay] at dawn.\n",
    );
}

#[test]
fn rst_rewrap_against_making_it_an_item() {
    merges_to(
        "rst",
        [
            "The skiff leaves the quay at dawn.\n",
            "The skiff leaves the quay\nat dawn.\n",
            "- The skiff leaves the quay at dawn.\n",
        ],
        "- The skiff leaves the quay\n  at dawn.\n",
    );
}

#[test]
fn md_rewrap_against_ending_the_quote() {
    merges_to(
        "md",
        [
            "> The skiff leaves the quay at dawn.\n",
            "> The skiff leaves the quay\n> at dawn.\n",
            "The skiff leaves the quay at dawn.\n",
        ],
        "The skiff leaves the quay\nat dawn.\n",
    );
}

#[test]
fn trailing_blank_trimmed_against_appended_note() {
    merges_to(
        "adoc",
        [
            "|===\n|Berth |Fee\n|Four |nine coins\n|===\n\n",
            "|===\n|Berth |Fee\n|Four |nine coins\n|===\n",
            "|===\n|Berth |Fee\n|Four |nine coins\n|===\n\nNOTE: Fees are paid on arrival.\n",
        ],
        "|===\n|Berth |Fee\n|Four |nine coins\n|===\n\nNOTE: Fees are paid on arrival.\n",
    );
}

#[test]
fn explain_tells_what_gave_way_and_what_was_fitted() {
    for (versions, told) in [
        (
            [
                "Office\nQuay Street\n",
                "Office Quay Street\n",
                "Office\\\nQuay Street\n",
            ],
            "left out a change of layout",
        ),
        (
            ["- oars\n", "* oars\n", "- oars\n- ropes\n"],
            "fitted a margin, bullet or underline",
        ),
        (
            ["1. Row.\n", "1. Look.\n2. Row.\n", "1. Row.\n2. Moor.\n"],
            "numbered the list anew",
        ),
    ] {
        let sandbox = Sandbox::plain();
        for (side, text) in ["base", "ours", "theirs"].into_iter().zip(versions) {
            sandbox.write(format!("{side}.md"), text);
        }
        assert_has(
            &sandbox.ok("redleaf merge --explain base.md ours.md theirs.md 2>&1"),
            &[told],
        );
    }
}
