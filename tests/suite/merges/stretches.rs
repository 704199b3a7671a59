//! The result as data, in files that are not plain UTF-8.

use redleaf::{MergeOptions, Stretch, Versions};

use crate::support::{latin1, laws, utf16};

fn stretches(format: &str, [base, ours, theirs]: [&[u8]; 3]) -> Vec<Stretch> {
    laws::check_merge(Versions { base, ours, theirs }, &MergeOptions::new(format)).stretches
}

/// Asserts that either side can be taken from a file stored by `store`, with both undisputed edits.
#[track_caller]
fn either_side_can_be_taken(store: fn(&str) -> Vec<u8>) {
    let [base, ours, theirs, as_ours, as_theirs] = [
        "Le café ouvre.\n\nGulls cry.\n\nIt is nine.\n\nSeals rest.",
        "Le café ouvre.\n\nTerns cry.\n\nIt is ten.\n\nSeals rest.",
        "Le café ouvre.\n\nGulls cry.\n\nIt is six.\n\nSeals dive.",
        "Le café ouvre.\n\nTerns cry.\n\nIt is ten.\n\nSeals dive.",
        "Le café ouvre.\n\nTerns cry.\n\nIt is six.\n\nSeals dive.",
    ]
    .map(store);
    let stretches = stretches("text", [&base, &ours, &theirs]);
    assert!(
        stretches.iter().flat_map(Stretch::ours).eq(&as_ours),
        "{stretches:?}"
    );
    assert!(
        stretches.iter().flat_map(Stretch::theirs).eq(&as_theirs),
        "{stretches:?}"
    );
}

#[test]
fn stretches_keep_the_encoding_and_the_line_ends() {
    either_side_can_be_taken(|text| text.replace('\n', "\r\n").into_bytes());
    either_side_can_be_taken(|text| format!("\u{feff}{text}").into_bytes());
    either_side_can_be_taken(|text| utf16(text, true));
    either_side_can_be_taken(latin1);
}

#[test]
fn a_conflict_has_each_version_and_its_headings() {
    let [base, ours, theirs] = ["nine", "ten", "six"].map(|fee| format!("# Boats\n## Fees\n{fee}"));
    let stretches = stretches("markdown", [&base, &ours, &theirs].map(String::as_bytes));
    let [Stretch::Clean(clean), Stretch::Conflict(conflict)] = &stretches[..] else {
        panic!("{stretches:?}");
    };
    assert_eq!(clean, b"# Boats\n## Fees\n");
    assert_eq!(conflict.heading_path, ["Boats", "Fees"]);
    // The marked file has to end each of these lines, and the stretches do not.
    let [base, ours, theirs] = ["nine", "ten", "six"].map(Vec::from);
    assert_eq!(conflict.texts, Versions { base, ours, theirs });
}

#[test]
fn a_base_that_the_new_encoding_cannot_hold_gets_question_marks() {
    let base = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<a>\ncafé\n\n茶\n</a>\n";
    let ours = latin1(&base.replace("UTF-8", "ISO-8859-1").replace('茶', "tea"));
    let theirs = base.replace('茶', "milk");
    let stretches = stretches("xml", [base.as_bytes(), &ours, theirs.as_bytes()]);
    let [_, Stretch::Conflict(conflict), _] = &stretches[..] else {
        panic!("{stretches:?}");
    };
    assert_eq!(conflict.texts.base, b"?\n");
}

#[test]
fn a_binary_file_is_one_conflict() {
    let stretches = stretches("text", [b"a\0", b"b\0", b"c\0"]);
    let [whole] = &stretches[..] else {
        panic!("{stretches:?}");
    };
    assert_eq!([whole.ours(), whole.theirs()], [b"b\0", b"c\0"]);
}
