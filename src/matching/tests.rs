//! One test for each part of the default matcher, which fails without that part.

use std::sync::Arc;

use super::{Settings, Thresholds, match_trees};
use crate::delta::{Delta, Op};
use crate::parse::Format;
use crate::span::{Pair, Side};

const BIKES: &str = "Bicycles travel free of charge on every route but the night boat to the islands, \
    and need no ticket of their own.";

fn changes_with(thresholds: Thresholds, format: &str, old: &str, new: &str) -> Vec<String> {
    let texts = Pair::new(old, new);
    let trees = texts.map(|text| Arc::new(Format::named(format).unwrap().parse(text).unwrap()));
    let settings = Settings {
        thresholds,
        moves: true,
        ..Settings::default()
    };
    let matching = match_trees(trees.as_deref(), settings).unwrap();
    let delta = Delta::new(trees, matching);
    let mut changes = Vec::new();
    for mark in delta
        .marks()
        .iter()
        .filter(|mark| mark.description.is_some())
    {
        let text = |side: Side| mark.spans[side].unwrap_or_default().of(texts[side]);
        changes.push(match mark.op {
            Op::Move => "move".to_owned(),
            _ => format!("{}→{}", text(Side::Old), text(Side::New)),
        });
    }
    changes
}

fn changes(format: &str, old: &str, new: &str) -> Vec<String> {
    changes_with(Thresholds::default(), format, old, new)
}

#[test]
fn keys_tell_records_that_read_alike_apart() {
    let boat = |name: &str, fee: u32| {
        format!("<boat id=\"{name}\">Lies at the north pier and pays {fee} coins.</boat>")
    };
    let old = format!("<r>{}{}</r>", boat("heron", 4), boat("otter", 6));
    let new = format!("<r>{}{}</r>", boat("otter", 7), boat("heron", 5));
    let mut found = changes("xml", &old, &new);
    found.sort();
    assert_eq!(found, ["4→5", "6→7", "move"]);
    let unkeyed = changes("xml", &old.replace("id=", "n="), &new.replace("id=", "n="));
    assert_eq!(unkeyed, ["heron→otter", "4→7", "otter→heron", "6→5"]);
}

#[test]
fn a_key_pairs_a_block_that_was_rewritten() {
    let (old, fresh) = ("<p id=\"fee\">Four coins</p>", "<p>Dogs welcome</p>");
    let found = changes(
        "html",
        old,
        &format!("{fresh}<p id=\"fee\">Nothing now</p>"),
    );
    assert_eq!(
        found,
        [format!("→{fresh}"), "Four coins→Nothing now".to_owned()]
    );
    let found = changes(
        "html",
        &format!("{old}<p>{BIKES}</p>"),
        &format!("<p>{BIKES}</p><p id=\"fee\">Nothing now</p>"),
    );
    assert_eq!(found, ["move", "Four coins→Nothing now"]);
}

#[test]
fn text_outweighs_a_key_that_is_a_running_number() {
    let tea = "Tea and buns are sold from the hatch beside the engine room.";
    let old = format!("<p id=\"p1\">{BIKES}</p>");
    let new = format!("<p id=\"p1\">{tea}</p><p id=\"p2\">{BIKES}</p>");
    assert_eq!(
        changes("html", &old, &new),
        [format!("→<p id=\"p1\">{tea}</p>"), "p1→p2".to_owned()]
    );
}

#[test]
fn the_leaf_threshold_decides_whether_a_reworded_block_has_moved() {
    // They have no substring of twelve bytes in common.
    let old = format!("We row to a far isle or set our nets by the old pier at dusk\n\n{BIKES}\n");
    let new = format!("{BIKES}\n\nWe row to a big isle or set two nets by the new pier at dusk\n");
    assert!(changes("text", &old, &new).contains(&"move".to_owned()));
    let strict = Thresholds {
        leaf: 0.2,
        ..Thresholds::default()
    };
    assert!(!changes_with(strict, "text", &old, &new).contains(&"move".to_owned()));
}

#[test]
fn the_inner_threshold_decides_whether_two_records_are_one() {
    let first = "<b><n>Tern</n><o>Club</o><p>Slip</p></b>";
    let old = "<b><n>Heron</n><o>Ferry company</o><p>North pier</p></b>";
    let new = old.replace("Heron", "Otter");
    let texts = [old, &new].map(|record| format!("<r>{first}{record}</r>"));
    assert_eq!(changes("xml", &texts[0], &texts[1]), ["Heron→Otter"]);
    let strict = Thresholds {
        inner: 0.9,
        ..Thresholds::default()
    };
    assert_eq!(
        changes_with(strict, "xml", &texts[0], &texts[1]),
        [format!("{old}→"), format!("→{new}")]
    );
}

#[test]
fn phase_3_keeps_the_wrapper_whose_text_it_is() {
    let old = format!("<div class=\"a\"><div class=\"b\"><p>{BIKES}</p></div></div>");
    let new = format!("<div class=\"b\"><p>{BIKES}</p></div>").replace("night", "late");
    assert_eq!(
        changes("html", &old, &new),
        ["<div class=\"a\">→", "night→late", "</div>→"]
    );
}

#[test]
fn phase_3_also_starts_from_nodes_without_text() {
    let found = changes(
        "html",
        "<p>Row row <span><br></span></p>",
        "<p>Row <span><br></span></p>",
    );
    assert_eq!(found, ["row→"]);
}

#[test]
fn phase_4_pairs_nodes_that_have_no_text_in_common() {
    let old = "<ul><li>Ropes <img src=\"a.png\"></li></ul>";
    let new = "<ul><li>Oars <img src=\"b.png\"></li></ul>";
    assert_eq!(changes("html", old, new), ["Ropes→Oars", "a→b"]);
}

#[test]
fn the_repair_pass_keeps_a_shared_field_in_its_own_record() {
    let record =
        |name: &str| format!("<b><o>The harbour ferry and towing company</o><n>{name}</n></b>");
    let heron = "Heron, a flat boat of nine tons";
    let intro = format!("<p>{BIKES} </p>");
    let old = format!(
        "<r>{}{}</r>",
        intro.replace("Bicycles", "Prams"),
        record(heron)
    );
    let new = format!(
        "<r>{intro}{}{}</r>",
        record("Otter"),
        record(&heron.replace("flat", "long"))
    );
    let found = changes("xml", &old, &new);
    assert_eq!(
        found,
        [
            "Prams→Bicycles",
            &format!("→{}", record("Otter")),
            "flat→long"
        ]
    );
}
