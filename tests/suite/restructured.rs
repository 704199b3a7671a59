//! A merge with a change of structure conflicts, or differs from the right result only in what
//! redleaf's own diff calls formatting.

use redleaf::{DiffOptions, Verdict};

use crate::support::restructure::{self, write};

/// How often each pair of edits is merged in each format.
const ROUNDS: u32 = 30;

fn judge(writer: &write::Writer) {
    let options = DiffOptions::new(writer.extension);
    let cases = restructure::cases(writer, ROUNDS);
    restructure::judge(writer, &cases, |result, right| {
        let diff = redleaf::diff(right.as_bytes(), result.as_bytes(), &options).unwrap();
        diff.verdict == Verdict::Formatting
    });
}

#[test]
fn markdown() {
    judge(&write::MARKDOWN);
}

#[test]
fn rst() {
    judge(&write::RST);
}

#[test]
fn asciidoc() {
    judge(&write::ASCIIDOC);
}

#[test]
fn latex() {
    judge(&write::LATEX);
}

#[test]
fn xml() {
    judge(&write::XML);
}

#[test]
fn html() {
    judge(&write::HTML);
}
