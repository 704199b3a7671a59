//! Structural diff and merge for documents: Markdown, HTML, XML, LaTeX, Typst, reStructuredText,
//! AsciiDoc, wikitext, plain text, Word files and Jupyter notebooks.
//!
//! Everything here works on bytes as they are stored, and does no I/O.
//!
//! ```
//! use redleaf::{DiffOptions, Op, Verdict};
//!
//! let old = b"The ferry leaves at dawn\nand returns by six.\n";
//! let new = b"The ferry leaves\nat noon and returns by six.\n";
//! let diff = redleaf::diff(old, new, &DiffOptions::new("markdown"))?;
//!
//! assert_eq!(diff.verdict, Verdict::Content);
//! let [mark] = &diff.marks[..] else { panic!("the rewrap needs no mark") };
//! assert_eq!(mark.op, Op::Update);
//! assert_eq!(&new[mark.new.clone().unwrap()], b"noon");
//! # Ok::<(), redleaf::Error>(())
//! ```
//!
//! ```
//! use redleaf::{MergeOptions, Versions};
//!
//! let versions = Versions {
//!     base: "Gulls circle the mast. Seals rest on the rocks.\n".as_bytes(),
//!     ours: "Terns circle the mast. Seals rest on the rocks.\n".as_bytes(),
//!     theirs: "Gulls circle the mast. Seals rest on the sand.\n".as_bytes(),
//! };
//! let merge = redleaf::merge(versions, &MergeOptions::new("markdown"))?;
//!
//! assert_eq!(merge.conflicts, 0);
//! assert_eq!(merge.bytes, b"Terns circle the mast. Seals rest on the sand.\n");
//! # Ok::<(), redleaf::Error>(())
//! ```

#![cfg_attr(
    not(feature = "cli"),
    allow(
        dead_code,
        unused_imports,
        reason = "the stages have items that only the program uses, and the default build finds those that nothing uses"
    )
)]

mod api;
mod blame;
#[cfg(feature = "cli")]
mod cli;
mod compare;
mod container;
mod decode;
mod delta;
mod distance;
#[cfg(feature = "cli")]
mod find;
#[cfg(feature = "cli")]
mod git;
mod limits;
mod matching;
mod merge;
mod parse;
mod party;
mod reading;
mod render;
mod script;
mod sequence;
mod span;
mod stored;
mod tree;

pub use api::{
    Diff, DiffOptions, Error, Mark, Merge, MergeOptions, Texts, apply, apply_reverse, diff, merge,
    render,
};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run as run_command_line;
pub use compare::Verdict;
pub use delta::Op;
pub use matching::Matcher;
pub use merge::{Clash, Conflict, ConflictStyle, Reason, Stretch};
pub use render::Output;
pub use span::Versions;
pub use stored::ApplyError;
