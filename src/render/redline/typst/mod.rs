//! The redline of a Typst document: the new version, with marks that typeset what changed.
//!
//! `writer` copies the new version, and puts marks only where markup stands, so the redline runs
//! the code that the new version runs. Of the old version `struck` gives the text, and runs no
//! code. A change that can have no mark, as one to a rule or a string, goes into the `list` on a
//! last page.

mod changes;
mod formulas;
mod list;
mod struck;
mod version;
mod writer;

use crate::delta::Delta;
use crate::render::counted;
use changes::Changes;
use version::Version;

const MARKS: &str = include_str!("marks.typ");

/// `warnings` gets a sentence if the pages do not show every change in its place.
pub fn write(delta: &Delta, warnings: &mut Vec<String>) -> String {
    let trees = delta.trees();
    let versions = trees.map(|tree| Version::new(tree.text()));
    let (body, mut unmarked) = writer::write(versions.as_ref(), Changes::new(delta));
    // Of a document that is all new, nothing can be overlooked.
    if trees.old.text().is_empty() {
        unmarked = list::Unmarked::default();
    }
    let (entries, certain) = list::entries(trees, unmarked);
    if certain > 0 {
        warnings.push(format!(
            "{} to code, comments or markup can have no mark in place; see the last page",
            counted(certain, "change")
        ));
    }
    match entries.is_empty() {
        true => [MARKS, &body].concat(),
        false => format!("{MARKS}{body}\n\n#redleaf-list(\n{entries})\n"),
    }
}

/// A text as a string of Typst's code.
fn quoted(text: &str) -> String {
    let mut out = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => out.extend(['\\', c]),
            '\n' => out += "\\n",
            '\r' => {}
            _ => out.push(c),
        }
    }
    out + "\""
}

/// Appends plain text so that it is text wherever it stands, even at the start of a content block.
fn push_escaped(out: &mut String, text: &str) {
    let mut is_after_digits = true;
    for c in text.chars() {
        let is_harmless = matches!(c, ',' | '!' | '?' | '(' | ')') || c == '.' && !is_after_digits;
        if c.is_ascii_punctuation() && !is_harmless {
            out.push('\\');
        }
        is_after_digits &= c.is_ascii_digit() || c == ' ';
        out.push(c);
    }
}
