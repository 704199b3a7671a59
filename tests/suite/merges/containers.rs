//! New lines against a change to the list, quote, table or code that holds them.

use redleaf::Reason;

use super::{conflicts_for, merges_to};

#[test]
fn list_reindented_against_a_new_item() {
    merges_to(
        "md",
        [
            "- boats\n    - skiff\n    - barge\n",
            "- boats\n  - skiff\n  - barge\n",
            "- boats\n    - skiff\n    - yawl\n    - barge\n",
        ],
        "- boats\n  - skiff\n  - yawl\n  - barge\n",
    );
}

#[test]
fn items_nested_against_a_new_item() {
    merges_to(
        "md",
        [
            "- gear\n- long ropes\n- spare oars\n",
            "- gear\n  - long ropes\n  - spare oars\n",
            "- gear\n- long ropes\n- two anchors\n- spare oars\n",
        ],
        "- gear\n  - long ropes\n  - two anchors\n  - spare oars\n",
    );
}

#[test]
fn code_reindented_against_a_new_line() {
    merges_to(
        "md",
        [
            "Run:\n\n    tide = 1\n    wind = 2\n",
            "Run:\n\n```\ntide = 1\nwind = 2\n```\n",
            "Run:\n\n    tide = 1\n    rain = 3\n    wind = 2\n",
        ],
        "Run:\n\n```\ntide = 1\nrain = 3\nwind = 2\n```\n",
    );
}

#[test]
fn rst_code_reindented_against_a_new_line() {
    merges_to(
        "rst",
        [
            "Run::\n\n    moor()\n    lock()\n",
            "Run::\n\n  moor()\n  lock()\n",
            "Run::\n\n    moor()\n    pay()\n    lock()\n",
        ],
        "Run::\n\n  moor()\n  pay()\n  lock()\n",
    );
}

#[test]
fn put_in_a_quote_against_a_new_paragraph() {
    merges_to(
        "md",
        [
            "Pay at the office.\n\nThen moor the boat.\n",
            "> Pay at the office.\n>\n> Then moor the boat.\n",
            "Pay at the office.\n\nKeep your receipt.\n\nThen moor the boat.\n",
        ],
        "> Pay at the office.\n>\n> Keep your receipt.\n>\n> Then moor the boat.\n",
    );
}

#[test]
fn rst_put_in_a_directive_against_a_new_paragraph() {
    merges_to(
        "rst",
        [
            "Pay at the office.\n\nThen moor the boat.\n",
            ".. note::\n\n   Pay at the office.\n\n   Then moor the boat.\n",
            "Pay at the office.\n\nKeep your receipt.\n\nThen moor the boat.\n",
        ],
        ".. note::\n\n   Pay at the office.\n\n   Keep your receipt.\n\n   Then moor the boat.\n",
    );
}

#[test]
fn bullets_changed_against_a_new_item() {
    merges_to(
        "md",
        [
            "- long ropes\n- spare oars\n- a lamp\n",
            "* long ropes\n* spare oars\n* a lamp\n",
            "- long ropes\n- spare oars\n- two anchors\n- a lamp\n",
        ],
        "* long ropes\n* spare oars\n* two anchors\n* a lamp\n",
    );
}

#[test]
fn columns_swapped_against_a_new_row() {
    conflicts_for(
        Reason::RaggedTable,
        "md",
        [
            "| Boat | Fee |\n|---|---|\n| skiff | nine |\n| barge | ten |\n",
            "| Fee | Boat |\n|---|---|\n| nine | skiff |\n| ten | barge |\n",
            "| Boat | Fee |\n|---|---|\n| skiff | nine |\n| barge | ten |\n| yawl | two |\n",
        ],
    );
}

#[test]
fn rst_reindented_against_a_new_line() {
    merges_to(
        "rst",
        [
            ".. note::\n\n  Pay first.\n  Then moor.\n",
            ".. note::\n\n   Pay first.\n   Then moor.\n",
            ".. note::\n\n  Pay first.\n  Keep the receipt.\n  Then moor.\n",
        ],
        ".. note::\n\n   Pay first.\n   Keep the receipt.\n   Then moor.\n",
    );
}

#[test]
fn a_line_keeps_its_indentation_beside_one_that_the_other_side_shifted() {
    for (format, opener, closer) in [
        ("md", "{% highlight python %}", "{% endhighlight %}"),
        ("html", "<emu-alg>", "</emu-alg>"),
    ] {
        let [base, ours, theirs, both] = [
            "  rest()",
            "rest()",
            "  wait()\n  rest()",
            "  wait()\nrest()",
        ]
        .map(|end| format!("{opener}\nif wet:\n  stop()\n{end}\n{closer}\n"));
        merges_to(format, [&base, &ours, &theirs], &both);
    }
}

#[test]
fn a_new_last_item_does_not_follow_an_item_that_was_nested_alone() {
    merges_to(
        "md",
        [
            "- gear\n- ropes\n",
            "- gear\n  - ropes\n",
            "- gear\n- ropes\n- food\n",
        ],
        "- gear\n  - ropes\n- food\n",
    );
}

#[test]
fn a_bullet_that_git_would_leave_behind() {
    merges_to(
        "rst",
        [
            "- Long ropes\n  and oars.\n",
            "* Long ropes\n  and oars.\n",
            "- Long ropes\n  and oars.\n- A lamp.\n",
        ],
        "* Long ropes\n  and oars.\n* A lamp.\n",
    );
}
