//! The three-way merge: three stored versions in, one stored result and its conflicts out.
//!
//! A wrong clean merge is far worse than a conflict. Git's line merge stands wherever it is clean
//! and the trees show nothing wrong with it. Elsewhere the two sides' deltas are merged. The result
//! is parsed again and checked. If that fails, the line merge is given, with the reason.
//!
//! Every way of merging yields a list of [`Chunk`]s, and each conflict in it has a [`Reason`].
//!
//! | Module | Job |
//! |---|---|
//! | [`lines`] | Makes chunks as git does |
//! | [`structural`] | Merges with the help of the trees, and lists the passes over the chunks |
//! | [`combine`] | Makes chunks from the two deltas, by the merge rules |
//! | [`moves`], [`repeats`], [`ancestor`] | Handle moves, repeated text and a base with markers |
//! | [`by_region`] | Chooses between those two kinds of chunks |
//! | [`assembly`] | Joins chunks, and knows where each byte of the result came from |
//! | [`mend`] | Fits margins, bullets and numbers to the merged containers |
//! | [`check`] | Lists the checks of the parsed result |
//! | [`settle`] | Mends, parses and checks until nothing is left to blame |
//! | [`changelog`] | Knows a changelog by its name, and its unreleased part |
//! | [`output`] | Turns chunks into conflicts for a person, markers and bytes |
//! | [`doubt`] | Merges files whose encoding is not certain |
//! | [`records`] | Merges a collection of records by their keys |
//! | [`packed`] | Merges the texts of a container, which packs the result |
//! | [`marked`] | Reads the markers in a text |

mod ancestor;
mod assembly;
mod by_region;
pub mod changelog;
mod check;
mod chunks;
mod combine;
mod doubt;
mod lines;
mod marked;
mod mend;
mod moves;
mod output;
mod packed;
mod reason;
mod records;
mod repeats;
mod settle;
mod structural;

pub use crate::party::Party;
pub use marked::{
    ReadConflict, both_resolutions, is_marker, marker_regions, read_conflict, take_side,
};
pub use output::markers::{ConflictStyle, MARKER_SIZE};
pub use output::stretches::{Conflict, Stretch};
pub use reason::{Clash, Reason};

use crate::container::{Choice, Container, Question};
use crate::decode::{self, Clues, Decoded};
use crate::limits::{Fallback, guarded};
use crate::parse::{Format, VERBATIM};
use crate::span::Versions;
use chunks::Chunk;
use output::store::{self, Written};
use output::{Outcome, stretches};

/// Merges two versions of a file that came from one base. Any bytes give a result.
pub fn merge(stored: Versions<&[u8]>, options: &Options) -> Merged {
    if stored.ours == stored.theirs || stored.base == stored.ours || stored.base == stored.theirs {
        return Merged::whole(stored.changed());
    }
    match options.container() {
        Some(container) => packed::merge(container, stored, options),
        None => merge_stored(stored, options),
    }
}

/// Merges versions whose bytes are their text.
fn merge_stored(stored: Versions<&[u8]>, options: &Options) -> Merged {
    if stored.each().iter().any(|bytes| decode::is_binary(bytes)) {
        return Merged::binary(stored);
    }
    let [base, ours, theirs] =
        decode::together([stored.base, stored.ours, stored.theirs], options.clues());
    let mut decoded = Versions { base, ours, theirs };
    decode::unify_line_ends(&mut decoded.each_mut());
    let decoded = decoded.as_ref();
    if doubt::exists(decoded) {
        return merge_in_doubt(decoded, options).unwrap_or_else(|| Merged::binary(stored));
    }
    let (merged, _) = merge_texts(decoded, options);
    merged
}

/// How to merge, and how to write the result.
#[derive(Clone, Debug)]
pub struct Options {
    /// `None` for a file of unknown type, which is merged by line.
    pub format: Option<&'static Format>,
    pub style: ConflictStyle,
    pub marker_size: usize,
    /// What the markers call each version.
    pub labels: Versions<String>,
    /// Keep both sides' whole items or blocks added at one place.
    pub keep_both: bool,
    /// Settle each conflict by taking this side.
    pub favour: Option<Party>,
    /// The answers to some of a container's [`Merged::questions`], by their keys.
    pub choices: Vec<(String, Choice)>,
    /// List the decisions.
    pub explain: bool,
    /// The attribute of that name: git will convert the result to it.
    pub working_tree_encoding: Option<String>,
}

/// The result of a merge, as it is stored.
#[derive(Clone, Debug, Default)]
pub struct Merged {
    /// The file, with markers around its conflicts.
    pub bytes: Vec<u8>,
    /// The same as data. The conflicts that [`Options::favour`] settles are still in it.
    pub stretches: Vec<Stretch>,
    /// How many conflicts are left.
    pub conflicts: usize,
    /// How many git's line merge leaves.
    pub line_conflicts: usize,
    /// Whether git's line merge is clean, and the result is clean with other bytes.
    pub corrects_git: bool,
    /// Why the line merge was given.
    pub fallback: Option<Fallback>,
    /// The lines of `--explain`, if they were asked for.
    pub decisions: Vec<String>,
    /// A line for each conflict that lies outside the text of a container.
    pub left_over: Vec<String>,
    /// The conflicts as they are put to a person.
    pub questions: Vec<Question>,
}

/// Merges versions that may have been read in the wrong encoding, without converting a word.
///
/// Returns `None` if that cannot be done and git would take the file for binary.
fn merge_in_doubt(decoded: Versions<&Decoded<'_>>, options: &Options) -> Option<Merged> {
    let by_bytes = match doubt::merge_bytes(decoded, options) {
        Some(clean) if clean.line_conflicts == 0 => return Some(clean),
        conflicted => conflicted,
    };
    let (merged, written) = merge_texts(decoded, options);
    if !doubt::converts_a_word(&written, decoded) {
        return Some(merged);
    }
    Some(Merged {
        fallback: Some(Fallback::EncodingInDoubt),
        ..by_bytes?
    })
}

/// Merges the decoded texts, by structure or else by line, and stores the result.
fn merge_texts(decoded: Versions<&Decoded<'_>>, options: &Options) -> (Merged, Written) {
    let texts = decoded.map(|version| &*version.text);
    let mut by_line = lines::merge(texts);
    let line_conflicts = lines::conflicts_shown(&by_line, texts.base);
    let as_git = (line_conflicts == 0).then(|| lines::joined(&by_line, texts));
    let form = store::form(decoded);
    let has_unencodable = store::flag_unencodable(&mut by_line, texts, form);
    let is_damaged = decoded.each().iter().any(|version| version.damaged);
    let attempt = match options.format {
        None => Err(Fallback::UnknownType),
        Some(_) if is_damaged => Err(Fallback::Undecodable),
        Some(format) if format.is_structured() && !has_unencodable => {
            let format = if options.keep_both {
                changelog::format_with_entries(format)
            } else {
                format
            };
            guarded(|| structural::merge(format, texts, &mut by_line, options))
        }
        Some(_) => Ok(line_outcome(&by_line, texts, options)),
    };
    let (outcome, fallback) = match attempt {
        Ok(outcome) => (outcome, None),
        Err(fallback) => (line_outcome(&by_line, texts, options), Some(fallback)),
    };
    let (bytes, written) = store::store(&outcome.regions, decoded, form, options);
    let merged = Merged {
        bytes,
        stretches: stretches::of(&outcome.regions, written.form),
        conflicts: outcome.regions.left_in_conflict(options.favour),
        line_conflicts,
        corrects_git: outcome.is_clean()
            && as_git.is_some_and(|text| text != outcome.regions.clean),
        fallback,
        questions: outcome.regions.questions(),
        decisions: outcome.decisions,
        left_over: Vec::new(),
    };
    (merged, written)
}

/// The outcome of a line merge, for which there are no trees.
fn line_outcome(by_line: &[Chunk], texts: Versions<&str>, options: &Options) -> Outcome {
    Outcome::new(by_line, texts, None, options)
}

impl Default for Options {
    fn default() -> Options {
        let labels = Versions {
            base: "base",
            ours: "ours",
            theirs: "theirs",
        };
        Options {
            format: None,
            style: ConflictStyle::Merge,
            marker_size: MARKER_SIZE,
            labels: labels.map(str::to_owned),
            keep_both: false,
            favour: None,
            choices: Vec::new(),
            explain: false,
            working_tree_encoding: None,
        }
    }
}

impl Options {
    /// The kind of container that the format is, if it is one.
    pub fn container(&self) -> Option<&'static Container> {
        self.format.and_then(|format| format.container)
    }

    /// The same, with every conflict settled for one side.
    pub fn favouring(&self, party: Party) -> Options {
        Options {
            favour: Some(party),
            ..self.clone()
        }
    }

    /// The shortest marker to look for. A text may be older than the request for longer ones.
    pub fn shortest_marker(&self) -> usize {
        self.marker_size.min(MARKER_SIZE)
    }

    fn clues(&self) -> Clues<'_> {
        Clues {
            declaration: self.format.unwrap_or(&VERBATIM).declaration,
            working_tree: self.working_tree_encoding.as_deref(),
        }
    }
}

impl Merged {
    /// A clean result that is one of the versions.
    fn whole(bytes: &[u8]) -> Merged {
        Merged {
            bytes: bytes.to_vec(),
            stretches: stretches::of_clean(bytes),
            ..Merged::default()
        }
    }

    /// What git does with a binary file: it keeps ours and reports a conflict.
    fn binary(stored: Versions<&[u8]>) -> Merged {
        Merged {
            bytes: stored.ours.to_vec(),
            stretches: stretches::of_whole(stored, Reason::Binary),
            conflicts: 1,
            line_conflicts: 1,
            fallback: Some(Fallback::Binary),
            ..Merged::default()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_gives_the_line_merge_and_says_so() {
        let options = Options {
            format: Some(&crate::parse::PANICKING),
            ..Options::default()
        };
        let merged = merge(
            Versions {
                base: b"a b c d e\n",
                ours: b"A b c d e\n",
                theirs: b"a b c d E\n",
            },
            &options,
        );
        assert_eq!(
            merged.fallback,
            Some(Fallback::Panic("injected".to_owned()))
        );
        let text = String::from_utf8(merged.bytes).unwrap();
        assert_eq!(merged.conflicts, 1);
        assert!(
            text.starts_with("<<<<<<< ours")
                && text.contains("\nA b c d e\n=======\na b c d E\n>>>>>>> theirs"),
            "{text}"
        );
    }
}
