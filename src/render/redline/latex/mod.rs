//! The redline of a LaTeX document: the new version, with marks that typeset what changed.
//!
//! `scan` cuts each version into pieces that no mark may split, and `align` reads from the delta
//! which pieces live on. `writer` copies the new version and marks its new pieces. It has `struck`
//! typeset the old ones at the next of the `places` that can take them. Whatever leaves no mark is
//! counted in `unshown`.
//!
//! Every byte of the new version is written, in order, so the redline runs all that it runs. Of the
//! old version, only what `lender` allows is run.

mod align;
mod formulas;
mod lender;
mod pieces;
mod places;
mod scan;
mod source;
mod struck;
mod unshown;
mod vocabulary;
mod writer;

use pieces::{Holder, Role, Version};

use crate::delta::Delta;

const MARKS: &str = include_str!("marks.tex");

/// What a file without a preamble needs besides.
const CHAPTER: &str = include_str!("chapter.tex");

/// Comes last in a preamble, so as not to clash with the document's own options for these.
const PACKAGES: &str = r"\ifdefined\color\else\RequirePackage{color}\fi
\ifdim\emergencystretch=0pt \emergencystretch=3em\fi
";

/// `warnings` gets a sentence for each kind of change that the pages do not show.
pub fn write(delta: &Delta, warnings: &mut Vec<String>) -> String {
    let versions = delta.trees().map(scan::scan);
    let versions = versions.as_ref();
    let alignment = align::align(delta, versions);
    let additions = additions(versions.new);
    let (text, unshown) = writer::write(versions, &alignment, &additions);
    // Of a document that is all new, nothing can be overlooked.
    if !versions.old.pieces.is_empty() {
        warnings.extend(unshown.sentences(delta.trees().new));
    }
    text
}

/// Our own code, each part with the index of the piece that it goes before.
fn additions(new: &Version) -> Vec<(usize, String)> {
    match new.source.document {
        // Editors and TeX itself read settings from the comments that open a file, so those stay
        // first.
        Some(begin) => vec![
            (0, MARKS.to_owned()),
            (new.first_from(begin), PACKAGES.to_owned()),
        ],
        None if starts_between_rows(new) => {
            vec![(0, format!("\\noalign{{%\n{MARKS}{CHAPTER}}}%\n"))]
        }
        None => vec![(0, [MARKS, CHAPTER].concat())],
    }
}

/// Whether a file holds rows of a table, and starts with what must come first in one.
fn starts_between_rows(new: &Version) -> bool {
    match &new.pieces[..] {
        [table, first, ..] if table.span.is_empty() => {
            matches!(first.role, Role::Rule | Role::Open(Holder::Cells))
        }
        _ => false,
    }
}
