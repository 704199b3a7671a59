use super::*;
use crate::matching::{Matcher, Settings, match_trees};
use crate::parse::Format;

/// The script's edits as short texts, less those of inner nodes and of blanks.
fn edits(format: &str, old: &str, new: &str, matcher: Matcher) -> Vec<String> {
    let trees = Pair::new(old, new).map(|text| Format::named(format).unwrap().parse(text).unwrap());
    let trees = trees.as_ref();
    let settings = Settings {
        matcher,
        moves: true,
        ..Settings::default()
    };
    let matching = match_trees(trees, settings).unwrap();
    let script = Script::new(trees, &matching);
    assert_eq!(
        script.apply(trees, matching.trees.as_ref()).as_deref(),
        Some(new)
    );
    let value = |side: Side, part: u32| {
        matching.trees[side].parts[part as usize]
            .value(trees[side])
            .trim()
    };
    let described = script.edits.iter().map(|edit| match *edit {
        Edit::Split { .. } => ("split", "."),
        Edit::Insert { part, .. } => ("insert", value(Side::New, part)),
        Edit::Delete { node } => ("delete", value(Side::Old, node)),
        Edit::Update { node, part } if value(Side::Old, node) == value(Side::New, part) => ("", ""),
        Edit::Update { part, .. } => ("update", value(Side::New, part)),
        Edit::Move { node, .. } => (
            "move",
            matching.trees.old.parts[node as usize].bytes.of(old).trim(),
        ),
    });
    described
        .filter(|(_, text)| !text.is_empty())
        .map(|(op, text)| format!("{op} {text}"))
        .collect()
}

/// After the 1996 paper's running example: two paragraphs change places, and one gains a sentence.
#[test]
fn fastmatch_moves_a_paragraph_and_inserts_a_sentence() {
    let old = "Ropes are coiled. Sails are dried.\n\nThe bilge is pumped. The lamp is lit.\n\nThe log is kept.\n";
    let new = "Ropes are coiled. Sails are dried.\n\nThe log is kept.\n\nThe bilge is pumped. The lamp is lit. We sleep.\n";
    let mut found = edits("text", old, new, Matcher::Fastmatch);
    found.retain(|edit| !edit.starts_with("split"));
    assert_eq!(found.len(), 2, "{found:?}");
    assert!(
        found[0].starts_with("move The ") && found[1] == "insert We sleep.",
        "{found:?}"
    );
}

/// After that paper's Figure 7: of five children, the two that are off the longest common
/// subsequence move.
#[test]
fn aligning_children_takes_the_fewest_moves() {
    let list = |order: [u8; 5]| {
        format!(
            "<r>{}</r>",
            order
                .map(|n| format!("<i>entry number {n}</i>").replace("i>", "e>"))
                .concat()
        )
    };
    let found = edits(
        "xml",
        &list([2, 3, 4, 5, 6]),
        &list([3, 5, 6, 2, 4]),
        Matcher::Hddiff,
    );
    assert_eq!(
        found,
        ["move <e>entry number 2</e>", "move <e>entry number 4</e>"]
    );
}

/// After HDDiff's example: words that become links are split off and kept, and only the brackets
/// are new.
#[test]
fn hddiff_inserts_only_the_markup_around_kept_words() {
    let found = edits(
        "wikitext",
        "Oakum is made of hemp and tar, mostly hemp.\n",
        "Oakum is made of [[hemp]] and [[tar]], mostly hemp.\n",
        Matcher::Hddiff,
    );
    let of = |op: &str| {
        found
            .iter()
            .filter(|edit| edit.starts_with(op))
            .map(|edit| &edit[op.len()..])
            .collect::<Vec<_>>()
    };
    assert_eq!(of("insert "), ["[[", "]]", "[[", "]]"]);
    assert!(
        !of("split").is_empty() && of("delete").is_empty() && of("update").is_empty(),
        "{found:?}"
    );
}

/// The repair pass: a sentence that stands twice is matched within its own paragraph, not with its
/// twin.
#[test]
fn fastmatch_repairs_a_match_with_a_far_twin() {
    let (a, b) = (
        "Mind the gap. Ropes are coiled. Sails are dried.",
        "Mind the gap. The lamp is lit. The log is kept.",
    );
    let found = edits(
        "text",
        &format!("{a}\n\n{b}\n"),
        &format!("{b}\n\n{a}\n"),
        Matcher::Fastmatch,
    );
    assert_eq!(
        found.iter().filter(|edit| edit.starts_with("move")).count(),
        1,
        "{found:?}"
    );
}
