//! Word files. The fixtures are made here, and the results are read without redleaf's own reader.

mod bad_input;
mod diffs;
mod edits;
pub mod fixture;
mod from_text;
mod in_git;
mod inspect;
mod laws;
mod merges;
mod redlines;
mod tools;

use redleaf::{DiffOptions, Merge, MergeOptions, Output, Versions};

fn options() -> DiffOptions {
    DiffOptions::new("docx")
}

fn inline(old: &[u8], new: &[u8]) -> String {
    crate::support::laws::check_diff(old, new, &options());
    String::from_utf8(redleaf::render(old, new, &options(), Output::Inline).unwrap()).unwrap()
}

/// A redline that is a valid package, and gives the new version if accepted and the old if rejected.
fn checked_redline(old: &[u8], new: &[u8]) -> Vec<u8> {
    let redline = redleaf::render(old, new, &options(), Output::Redline).unwrap();
    inspect::check(&redline);
    assert_eq!(inspect::accepted(&redline), inspect::accepted(new));
    assert_eq!(inspect::rejected(&redline), inspect::accepted(old));
    redline
}

/// A merge whose result is a valid package.
fn merged(base: &[u8], ours: &[u8], theirs: &[u8]) -> Merge {
    let merge =
        redleaf::merge(Versions { base, ours, theirs }, &MergeOptions::new("docx")).unwrap();
    inspect::check(&merge.bytes);
    merge
}
