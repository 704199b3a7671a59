//! Edits that are close together and still merge.

use super::merges_to;
use crate::support::merged;

#[test]
fn rst_link_text_against_its_target() {
    merges_to(
        "rst",
        [
            "See `the old chart <https://example.org/a>`_ first.\n",
            "See `the new chart <https://example.org/a>`_ first.\n",
            "See `the old chart <https://example.org/b>`_ first.\n",
        ],
        "See `the new chart <https://example.org/b>`_ first.\n",
    );
}

#[test]
fn adoc_link_text_against_its_target() {
    merges_to(
        "adoc",
        [
            "See https://example.org/a[the old chart] first.\n",
            "See https://example.org/a[the new chart] first.\n",
            "See https://example.org/b[the old chart] first.\n",
        ],
        "See https://example.org/b[the new chart] first.\n",
    );
}

#[test]
fn adoc_new_link_against_edit_inside_it() {
    merges_to(
        "adoc",
        [
            "The skiff leaves the old north quay at dawn.\n",
            "The skiff leaves the https://example.org[old north quay] at dawn.\n",
            "The skiff leaves the old south quay at dawn.\n",
        ],
        "The skiff leaves the https://example.org[old south quay] at dawn.\n",
    );
}

#[test]
fn md_link_target_against_its_title() {
    merges_to(
        "md",
        [
            "See [the chart](/old \"Depths\") first.\n",
            "See [the chart](/new \"Depths\") first.\n",
            "See [the chart](/old \"Soundings\") first.\n",
        ],
        "See [the chart](/new \"Soundings\") first.\n",
    );
}

#[test]
fn both_double_the_brackets_one_renames() {
    merges_to(
        "html",
        [
            "<p>The lamps on the quay follow the rules in [lights] for all night work.</p>\n",
            "<p>The lamps on the quay follow the rules in [[lights2]] for all night work.</p>\n",
            "<p>The lamps on the quay follow the rules in [[lights]] for all night work.</p>\n",
        ],
        "<p>The lamps on the quay follow the rules in [[lights2]] for all night work.</p>\n",
    );
}

#[test]
fn shared_deletion_takes_bracket_of_new_paragraph() {
    merges_to(
        "md",
        [
            "# Quay\n\nSmall boats may share one mooring buoy (see {{buoys}}).\n\n## Fuel\n\nDiesel is sold at the north pier.\n",
            "# Quay\n\nSmall boats may share one mooring buoy; see {{buoys}}.\n\nA shared buoy can drag in a gale, so the harbour master checks each chain in autumn (see {{chains}}). Owners pay nothing for that check.\n\n## Fuel\n\nDiesel is sold at the north pier.\n",
            "# Quay\n\nSmall boats may share one mooring buoy; see\n{{buoys}}.\n\n## Fuel\n\nDiesel is sold at the north pier.\n",
        ],
        "# Quay\n\nSmall boats may share one mooring buoy; see\n{{buoys}}.\n\nA shared buoy can drag in a gale, so the harbour master checks each chain in autumn (see {{chains}}). Owners pay nothing for that check.\n\n## Fuel\n\nDiesel is sold at the north pier.\n",
    );
}

#[test]
fn same_edit_plus_a_neighbouring_one() {
    merges_to(
        "adoc",
        [
            "Record the stem:[h_t] with stem:[w_s] in the log before dawn.\n",
            "Record the _height_ with _wind_ in the log before dawn.\n",
            "Record the _height_ with stem:[w_s] in the log before dawn.\n",
        ],
        "Record the _height_ with _wind_ in the log before dawn.\n",
    );
}

#[test]
fn same_typo_fix_plus_heading_before_it() {
    merges_to(
        "rst",
        [
            "The pier is closed.\n\nMeenwhile, all boats tie up at the south wall.\n",
            "The pier is closed.\n\nWhere to moor\n-------------\n\nMeanwhile, all boats tie up at the south wall.\n",
            "The pier is closed.\n\nMeanwhile, all boats tie up at the south wall.\n",
        ],
        "The pier is closed.\n\nWhere to moor\n-------------\n\nMeanwhile, all boats tie up at the south wall.\n",
    );
}

#[test]
fn sentence_appended_against_paragraph_after() {
    merges_to(
        "md",
        [
            "The old office on the quay opens its doors at nine.\n\n# Ice\n\nIce is sold by the bucket.\n\n# Fuel\n",
            "The new office on the quay opens its doors at nine.\n\n# Ice\n\nIce is sold by the bucket. Bring your own bucket.\n\n# Fuel\n",
            "The old office on the quay opens its doors at ten.\n\n# Ice\n\nIce is sold by the bucket.\n\nThe freezer is cleaned on Mondays and stays shut until noon.\n\n# Fuel\n",
        ],
        "The new office on the quay opens its doors at ten.\n\n# Ice\n\nIce is sold by the bucket. Bring your own bucket.\n\nThe freezer is cleaned on Mondays and stays shut until noon.\n\n# Fuel\n",
    );
}

#[test]
fn child_appended_against_comment_after_parent() {
    merges_to(
        "html",
        [
            "<p>The old list of berths was drawn up by nine clerks.</p>\n<table>\n<tr>\n<td>\n<div>Berth four</div>\n</td>\n</tr>\n</table>\n",
            "<p>The new list of berths was drawn up by nine clerks.</p>\n<table>\n<tr>\n<td>\n<div>Berth four</div>\n<div>Shore power on request</div>\n</td>\n</tr>\n</table>\n",
            "<p>The old list of berths was drawn up by ten clerks.</p>\n<table>\n<tr>\n<td>\n<div>Berth four</div>\n</td>\n<!-- the price column goes here -->\n</tr>\n</table>\n",
        ],
        "<p>The new list of berths was drawn up by ten clerks.</p>\n<table>\n<tr>\n<td>\n<div>Berth four</div>\n<div>Shore power on request</div>\n</td>\n<!-- the price column goes here -->\n</tr>\n</table>\n",
    );
}

#[test]
fn blank_line_in_script_against_edit_below() {
    merges_to(
        "html",
        [
            "<script>\n  var port = {\n    name: \"Quay\",\n\n    boats: [heron],\n  };\n</script>\n",
            "<script>\n  var port = {\n    name: \"Quay\",\n    boats: [heron],\n  };\n</script>\n",
            "<script>\n  var port = {\n    name: \"Quay\",\n\n    boats: [heron, otter],\n  };\n</script>\n",
        ],
        "<script>\n  var port = {\n    name: \"Quay\",\n    boats: [heron, otter],\n  };\n</script>\n",
    );
}

#[test]
fn neighbouring_header_fields() {
    merges_to(
        "rst",
        [
            "Notice: 12\nTitle: Dredging the basin\nAuthor: Harbour Office\nStatus: Open\n\nText follows.\n",
            "Notice: 12\nTitle: Dredging the channel\nAuthor: Harbour Office\nStatus: Open\n\nText follows.\n",
            "Notice: 12\nTitle: Dredging the basin\nAuthor: Harbour Board\nStatus: Open\n\nText follows.\n",
        ],
        "Notice: 12\nTitle: Dredging the channel\nAuthor: Harbour Board\nStatus: Open\n\nText follows.\n",
    );
}

#[test]
fn neighbouring_items_each_deleted() {
    merges_to(
        "html",
        [
            "<ul>\n<li>The <code>north</code> gate of the <a>boat yard</a>.</li>\n<li>The <code>crane</code> permit of the <a>harbour office</a>.</li>\n<li>The <code>slipway</code> key of the <a>rowing club</a> house.</li>\n</ul>\n",
            "<ul>\n<li>The <code>north</code> gate of the <a>boat yard</a>.</li>\n<li>The <code>crane</code> permit of the <a>harbour office</a>.</li>\n</ul>\n",
            "<ul>\n<li>The <code>north</code> gate of the <a>boat yard</a>.</li>\n<li>The <code>slipway</code> key of the <a>rowing club</a> house.</li>\n</ul>\n",
        ],
        "<ul>\n<li>The <code>north</code> gate of the <a>boat yard</a>.</li>\n</ul>\n",
    );
}

#[test]
fn anchored_span_against_edit_inside() {
    merges_to(
        "adoc",
        [
            "If the Red is raised, no boat may leave the basin.\n",
            "[#rule:flag]#If the Red is raised, no boat may leave the basin.#\n",
            "If the flag:red[] is raised, no boat may leave the basin.\n",
        ],
        "[#rule:flag]#If the flag:red[] is raised, no boat may leave the basin.#\n",
    );
}

#[test]
fn item_appended_against_next_paragraph_quoted() {
    merges_to(
        "md",
        [
            "The old kiosk by the gate has room for nine people.\n\nWe take:\n\n- coins\n- cards\n\nCheques are refused at the gate.\n",
            "The new kiosk by the gate has room for nine people.\n\nWe take:\n\n- coins\n- cards\n\n> [!NOTE]\n> Cheques are refused at the gate.\n",
            "The old kiosk by the gate has room for ten people.\n\nWe take:\n\n- coins\n- cards\n- vouchers\n\nCheques are refused at the gate.\n",
        ],
        "The new kiosk by the gate has room for ten people.\n\nWe take:\n\n- coins\n- cards\n- vouchers\n\n> [!NOTE]\n> Cheques are refused at the gate.\n",
    );
}

#[test]
fn a_comma_or_a_colon_parts_two_edits() {
    merges_to(
        "md",
        [
            "See rule four: night work.\n",
            "See rule five: night work.\n",
            "See rule four: day work.\n",
        ],
        "See rule five: day work.\n",
    );
}

#[test]
fn blanks_within_text_that_the_other_side_replaced() {
    merges_to(
        "md",
        [
            "```\nif wet:\n  stop  now\n```\n",
            "```\nif wet:\n  stop now\n```\n",
            "```\nif wet:\n  rest\n```\n",
        ],
        "```\nif wet:\n  rest\n```\n",
    );
}

#[test]
fn a_remark_that_both_added_is_not_kept_twice() {
    let base = "- Open on Monday\n\nFees\n";
    let ours = "- Open on Monday\n  (but not in the winter)\n\n.. end of list\n\nFees\n";
    let theirs = "- Open on Monday (but not in the winter)\n\nFees\n";
    let (text, is_clean) = merged("rst", base, ours, theirs);
    assert!(!is_clean || text.matches("winter").count() == 1, "{text}");
}

#[test]
fn one_of_several_equal_words_dropped_against_another_replaced() {
    let [base, ours, theirs] = ["row row row row", "row row moor row", "row row row"]
        .map(|words| format!("```\nsong = {words} home\n```\n"));
    assert!(!merged("md", &base, &ours, &theirs).1);
}
