//! What git merges stays merged, and taking a side of a conflict keeps it.

use redleaf::{MergeOptions, Reason, Stretch, Versions};

use super::{FUEL, ICE, NETS, conflicts_for, merges_to};
use crate::support::laws;
use crate::support::sandbox::{Sandbox, assert_has};

/// The result of a merge with conflicts, settled for ours and for theirs.
fn settled(format: &str, versions: [&str; 3]) -> [String; 2] {
    let [base, ours, theirs] = versions.map(str::as_bytes);
    let merge = laws::check_merge(Versions { base, ours, theirs }, &MergeOptions::new(format));
    assert!(merge.conflicts > 0);
    [Stretch::ours, Stretch::theirs].map(|side| {
        let bytes = merge.stretches.iter().flat_map(side).copied();
        String::from_utf8(bytes.collect()).unwrap()
    })
}

#[test]
fn lines_that_git_merges_stand_beside_a_conflict_that_it_cannot() {
    // By word alone, the two edits to the second sentence are too close.
    let text = |bird: &str, mark: &str, size: &str, boat: &str| {
        format!("{bird} circle the tall old {mark}.\n\nThe {size}\ngrey\n{boat} is in.\n")
    };
    merges_to(
        "md",
        [
            &text("Gulls", "mast", "big", "skiff"),
            &text("Terns", "mast", "small", "skiff"),
            &text("Gulls", "buoy", "big", "barge"),
        ],
        &text("Terns", "buoy", "small", "barge"),
    );
}

#[test]
fn a_conflict_in_a_rewritten_passage_leaves_out_the_lines_that_git_merges() {
    let base = "Boats moor east.\n\nFees are due daily.\n";
    let ours = "Craft tie up west!\n\nCharges fall each week!\n";
    let theirs = "Boats moor north.\n\nFees are due daily.\n";
    let taken = "Boats moor north.\n\nCharges fall each week!\n";
    assert_eq!(settled("md", [base, ours, theirs]), [ours, taken]);
}

#[test]
fn new_words_beside_a_move_that_is_in_dispute_are_kept() {
    let new = "The crane must be booked a day ahead.";
    let base = format!("{NETS}\n\n{ICE}\n\n{FUEL}\n");
    let ours = format!("{ICE}\n\n{FUEL}\n\n{NETS}\n\n{new}\n");
    let theirs = format!("Sails get patched elsewhere now!\n\n{ICE}\n\n{FUEL}\n");
    conflicts_for(Reason::MovedAway, "md", [&base, &ours, &theirs]);
    for text in settled("md", [&base, &ours, &theirs]) {
        assert!(text.contains(new), "{text}");
    }
}

#[test]
fn both_sides_of_a_conflict_have_the_other_edits_to_its_line() {
    let line = |bird: &str, fee: &str, mark: &str| {
        format!("{bird} pay the usual {fee} coins to circle the tall {mark}.\n")
    };
    let versions = [
        &*line("Gulls", "nine", "mast"),
        &line("Terns", "ten", "mast"),
        &line("Gulls", "six", "buoy"),
    ];
    assert_eq!(
        settled("md", versions),
        [line("Terns", "ten", "buoy"), line("Terns", "six", "buoy")]
    );
}

#[test]
fn a_correction_of_gits_clean_merge_is_told() {
    let sandbox = Sandbox::repository();
    let item = |bullet: &str| format!("{bullet} Long ropes\n  and oars.\n");
    let more = format!("{}- A lamp.\n", item("-"));
    let said = sandbox
        .diverge("a.md", [item("-"), item("*"), more])
        .ok("git merge -q topic 2>&1");
    assert_has(
        &said,
        &["a merge by line would be clean but wrong; corrected it"],
    );
    assert_eq!(sandbox.read("a.md"), format!("{}* A lamp.\n", item("*")));
}
