//! New lines against a change to the list, quote, table or code that holds them.

use redleaf::Reason;

use super::{conflict, conflicts_for, merges_to};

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
fn a_line_put_before_one_that_the_other_side_unindented() {
    let ends = [
        "  rest()",
        "rest()",
        "  wait()\n  rest()",
        "  wait()\nrest()",
    ];
    let [base, ours, theirs, both] =
        ends.map(|end| format!("<emu-alg>\nif wet:\n  stop()\n{end}\n</emu-alg>\n"));
    merges_to("html", [&base, &ours, &theirs], &both);

    let [base, ours, theirs, _] = ends.map(|end| {
        format!("{{% highlight python %}}\nif wet:\n  stop()\n{end}\n{{% endhighlight %}}\n")
    });
    conflict(
        "md",
        [&base, &ours, &theirs],
        &["\nrest()\n=======\n  wait()\n  rest()\n"],
    );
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

#[test]
fn a_last_line_follows_the_lines_that_were_reindented_above_it() {
    merges_to(
        "md",
        [
            "---\ntags:\n    - a\n---\n",
            "---\ntags:\n  - a\n---\n",
            "---\ntags:\n    - a\n    - b\n---\n",
        ],
        "---\ntags:\n  - a\n  - b\n---\n",
    );
}

#[test]
fn a_numbered_item_follows_a_list_that_no_longer_spells_its_numbers() {
    merges_to(
        "rst",
        [
            "1. Untie.\n2. Row.\n",
            "#. Untie.\n#. Row.\n",
            "1. Untie.\n2. Row.\n3. Fish.\n",
        ],
        "#. Untie.\n#. Row.\n#. Fish.\n",
    );
}

#[test]
fn a_new_item_follows_its_peers_to_another_depth() {
    merges_to(
        "wiki",
        [
            "* gear\n* tools\n** hammer\n",
            "* gear\n** tools\n*** hammer\n",
            "* gear\n* tools\n** hammer\n** saw\n",
        ],
        "* gear\n** tools\n*** hammer\n*** saw\n",
    );
}

#[test]
fn a_number_in_a_list_that_now_counts_in_letters() {
    conflicts_for(
        Reason::OutOfContext,
        "rst",
        [
            "1. Untie.\n2. Row.\n",
            "a. Untie.\nb. Row.\n",
            "1. Untie.\n2. Row.\n3. Fish.\n",
        ],
    );
}

#[test]
fn a_roman_numeral_that_would_stand_twice() {
    conflicts_for(
        Reason::OutOfContext,
        "rst",
        [
            "i. Untie.\nii. Row.\n",
            "i. Wake.\nii. Untie.\niii. Row.\n",
            "i. Untie.\nii. Row.\niii. Fish.\n",
        ],
    );
}

#[test]
fn an_item_in_what_is_no_longer_a_list() {
    conflicts_for(
        Reason::OutOfContext,
        "html",
        [
            "<ul>\n<li>long ropes</li>\n<li>spare oars</li>\n<li>a brass lamp</li>\n<li>dry matches</li>\n</ul>\n",
            "<div>\n<p>long ropes</p>\n<p>spare oars</p>\n<p>a brass lamp</p>\n<p>dry matches</p>\n</div>\n",
            "<ul>\n<li>long ropes</li>\n<li>spare oars</li>\n<li>two anchors</li>\n<li>a brass lamp</li>\n<li>dry matches</li>\n</ul>\n",
        ],
    );
}

#[test]
fn a_new_heading_among_those_that_changed_level() {
    conflicts_for(
        Reason::OutOfContext,
        "md",
        [
            "## Gear\n\nText one.\n\n### Ropes\n\nText two.\n",
            "### Gear\n\nText one.\n\n#### Ropes\n\nText two.\n",
            "## Gear\n\nText one.\n\n### Ropes\n\nText two.\n\n### Oars\n\nText three.\n",
        ],
    );
}

#[test]
fn a_row_of_a_list_table_that_lacks_the_new_column() {
    conflicts_for(
        Reason::RaggedTable,
        "rst",
        [
            ".. list-table::\n\n   * - Boat\n     - Fee\n   * - skiff\n     - nine\n",
            ".. list-table::\n\n   * - Boat\n     - Size\n     - Fee\n   * - skiff\n     - small\n     - nine\n",
            ".. list-table::\n\n   * - Boat\n     - Fee\n   * - skiff\n     - nine\n   * - yawl\n     - two\n",
        ],
    );
}

#[test]
fn a_row_without_a_table_that_lacks_the_new_column() {
    conflicts_for(
        Reason::RaggedTable,
        "xml",
        [
            "<tbody>\n<row>\n<entry>skiff</entry>\n<entry>nine</entry>\n</row>\n</tbody>\n",
            "<tbody>\n<row>\n<entry>skiff</entry>\n<entry>small</entry>\n<entry>nine</entry>\n</row>\n</tbody>\n",
            "<tbody>\n<row>\n<entry>skiff</entry>\n<entry>nine</entry>\n</row>\n<row>\n<entry>yawl</entry>\n<entry>two</entry>\n</row>\n</tbody>\n",
        ],
    );
}
