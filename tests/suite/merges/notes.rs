//! The notes on a conflict's markers are true of that conflict, and show how its sides differ.

use crate::support::merged;

/// The notes of ours and of theirs, for each conflict of a merge.
fn notes(format: &str, [base, ours, theirs]: [&str; 3]) -> Vec<[String; 2]> {
    let (text, _) = merged(format, base, ours, theirs);
    let [ours, theirs] = ["<<<<<<< ours: ", ">>>>>>> theirs: "].map(|label| {
        text.lines()
            .filter_map(move |line| line.strip_prefix(label))
    });
    ours.zip(theirs)
        .map(|(ours, theirs)| [ours.to_owned(), theirs.to_owned()])
        .collect()
}

#[test]
fn sides_that_start_alike_are_quoted_from_a_word_before_they_differ() {
    let side = |end| format!("Intro.\n\nThe ferry leaves from the old north pier at {end}\n");
    assert_eq!(
        notes("markdown", ["Intro.\n", &side("dawn."), &side("dusk.")]),
        [[r#"inserted "…at dawn.""#, r#"inserted "…at dusk.""#]]
    );
    assert_eq!(
        notes("text", ["Intro.\n", &side("six"), &side("six or seven")]),
        [[r#"inserted "…six""#, r#"inserted "…six or seven""#]]
    );
}

#[test]
fn a_long_word_is_quoted_from_just_before_the_difference() {
    let side = |page| format!("https://example.org/harbour/guide/berths/{page}\n");
    assert_eq!(
        notes("verbatim", [&side("a"), &side("b"), &side("ü")]),
        [[
            r#"changed "…arbour/guide/berths/a" to "…arbour/guide/berths/b""#,
            r#"changed "…arbour/guide/berths/a" to "…arbour/guide/berths/ü""#
        ]]
    );
}

#[test]
fn each_part_of_a_split_conflict_has_its_own_notes() {
    let side = |first, last| format!("Intro.\n{first}\nNets are mended here.\n{last}\n");
    let [ours, theirs] = [side("Gulls", "mast"), side("Terns", "buoy")];
    assert_eq!(
        notes("verbatim", ["Intro.\n", &ours, &theirs]),
        [
            [r#"inserted "Gulls""#, r#"inserted "Terns""#],
            [r#"inserted "mast""#, r#"inserted "buoy""#]
        ]
    );
    // Nothing tells which part took the place of the old line.
    assert_eq!(
        notes("verbatim", ["Intro.\nSeals\n", &ours, &theirs]),
        [
            [r#"has "Gulls""#, r#"has "Terns""#],
            [r#"has "mast""#, r#"has "buoy""#]
        ]
    );
}

#[test]
fn a_side_that_lacks_only_the_others_addition_left_that_part_as_it_was() {
    let ours = "Intro.\nNets are mended here.\n";
    assert_eq!(
        notes("verbatim", ["Intro.\n", ours, &format!("{ours}Ice too.\n")]),
        [["left this as it was", r#"inserted "Ice too.""#]]
    );
}

#[test]
fn the_notes_pass_over_a_change_that_both_made_or_that_meets_no_other() {
    let line = |bird, fee| format!("{bird} may rest here all night for {fee} coins.\n");
    let [base, ours] = [line("Gulls", "nine"), line("Terns", "ten")];
    for bird in ["Terns", "Gulls"] {
        assert_eq!(
            notes("verbatim", [&base, &ours, &line(bird, "two")]),
            [[r#"changed "nine" to "ten""#, r#"changed "nine" to "two""#]]
        );
    }
}

#[test]
fn a_change_far_into_a_long_conflict_is_found() {
    let line = |fee| format!("{}{fee} {}\n", "ebb ".repeat(900), "flow ".repeat(900));
    assert_eq!(
        notes("verbatim", [&line("nine"), &line("ten"), &line("two")]),
        [[r#"changed "nine" to "ten""#, r#"changed "nine" to "two""#]]
    );
}

#[test]
fn blanks_are_named_only_where_no_word_changed() {
    for (ours, theirs, expected) in [
        ("a  b\n", "a c\n", r#"changed "b" to "c""#),
        ("a  b\n", "a\tb\n", "has the same words, with other blanks"),
    ] {
        assert_eq!(
            notes("verbatim", ["a b\n", ours, theirs]),
            [["changed the blanks", expected]]
        );
    }
}

#[test]
fn one_change_at_two_places_is_told_apart_by_what_the_sides_have() {
    assert_eq!(
        notes("verbatim", ["up down\n", "far up down\n", "up down far\n"]),
        [[r#"has "far up down""#, r#"has "up down far""#]]
    );
}
