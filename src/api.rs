//! The library's public face.

use std::ops::Range;

use thiserror::Error;

use crate::compare::{self, File, Needs, REGULAR_MODE, Report, Verdict};
use crate::delta::Op;
use crate::limits::FILE_BYTES;
use crate::matching::{Matcher, Settings};
use crate::merge::{ConflictStyle, Stretch};
use crate::parse::Format;
use crate::render::{self, Output, json};
use crate::span::{Pair, Side, Versions};
use crate::stored::{self, ApplyError};

/// Why a diff or a merge was not made.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum Error {
    /// No format has this name or extension.
    #[error("unknown format \"{0}\"")]
    UnknownFormat(String),
    /// The input is past a limit, or does not suit the output asked for.
    #[error("{0}")]
    Refused(String),
}

/// How to compare.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DiffOptions {
    /// A format's name or extension, such as `markdown` or `tex`.
    pub format: String,
    /// The matching algorithm.
    pub matcher: Matcher,
    /// Whether the order of siblings is no change.
    pub unordered: bool,
}

/// What changed between two versions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diff {
    /// How much they differ.
    pub verdict: Verdict,
    /// Why they were compared by line, if they were.
    pub fallback: Option<String>,
    /// The changes. Marks nest, and the innermost owns a byte.
    pub marks: Vec<Mark>,
    /// What was compared of a Word file or a notebook. The marks' ranges are offsets into these.
    pub texts: Option<Texts>,
}

/// The texts that stand for two versions of a Word file or a notebook.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Texts {
    /// That of the old version.
    pub old: String,
    /// That of the new version.
    pub new: String,
}

/// One change. Ranges are byte offsets into the files as stored, or into [`Diff::texts`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mark {
    /// What happened.
    pub op: Op,
    /// The text in the old version. A copy's only points at its source.
    pub old: Option<Range<usize>>,
    /// The text in the new version. A glue's only points at the text that stays.
    pub new: Option<Range<usize>>,
    /// Whether it changes nothing that a reader sees.
    pub cosmetic: bool,
    /// For a copy or a glue, the parts of the text pointed at that it lacks.
    pub omitted: Vec<Range<usize>>,
    /// The titles of the sections around it, outermost first.
    pub heading_path: Vec<String>,
}

/// How to merge.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MergeOptions {
    /// A format's name or extension.
    pub format: String,
    /// How conflicts are laid out.
    pub style: ConflictStyle,
    /// Whether to keep both sides' whole items or blocks added at one place.
    pub keep_both: bool,
}

/// The result of a merge.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Merge {
    /// The merged file, with git's markers around any conflicts, or in a Word file with tracked
    /// changes. Of binary files, ours.
    pub bytes: Vec<u8>,
    /// How many conflicts are left.
    pub conflicts: usize,
    /// Why it was merged by line or not at all, if it was.
    pub fallback: Option<String>,
    /// The same result as data: clean stretches and conflicts, in order and without markers.
    ///
    /// A Word file or a notebook is one stretch. If that is a conflict, its sides are the whole
    /// file with every conflict settled for that side.
    pub stretches: Vec<Stretch>,
}

impl DiffOptions {
    /// The defaults for a format.
    pub fn new(format: &str) -> DiffOptions {
        DiffOptions {
            format: format.to_owned(),
            matcher: Matcher::Auto,
            unordered: false,
        }
    }
}

impl MergeOptions {
    /// The defaults for a format.
    pub fn new(format: &str) -> MergeOptions {
        MergeOptions {
            format: format.to_owned(),
            style: ConflictStyle::Merge,
            keep_both: false,
        }
    }
}

/// Compares two versions of a document.
pub fn diff(old: &[u8], new: &[u8], options: &DiffOptions) -> Result<Diff, Error> {
    let range = |[start, end]: json::Bytes| start..end;
    let mark = |entry: json::MarkEntry| Mark {
        op: entry.op,
        old: entry.old.map(range),
        new: entry.new.map(range),
        cosmetic: entry.cosmetic,
        omitted: entry
            .details
            .omitted
            .into_iter()
            .flatten()
            .map(range)
            .collect(),
        heading_path: entry.details.heading_path.unwrap_or_default(),
    };
    let report = compare_pair(Pair::new(old, new), options, Needs::default())?;
    Ok(Diff {
        verdict: report.verdict(),
        fallback: report.fallback.as_ref().map(ToString::to_string),
        marks: json::marks(&report).into_iter().map(mark).collect(),
        texts: report.unpacked_texts().map(|texts| Texts {
            old: texts.old.to_owned(),
            new: texts.new.to_owned(),
        }),
    })
}

/// Compares two versions of a document and writes the result as the program does, without colour.
pub fn render(
    old: &[u8],
    new: &[u8],
    options: &DiffOptions,
    output: Output,
) -> Result<Vec<u8>, Error> {
    let style = render::Options {
        output,
        width: render::DEFAULT_WIDTH,
        ..render::Options::default()
    };
    let report = compare_pair(Pair::new(old, new), options, output.needs())?;
    let written = render::render(&[report], &style, &render::NoNeighbours);
    let rendered = written.map_err(|error| Error::Refused(error.to_string()))?;
    Ok(if output == Output::Html {
        render::page::whole("Changes", &rendered.summary, &rendered.bytes)
    } else {
        rendered.bytes
    })
}

/// Merges two versions of a document that came from one base.
///
/// A program can settle the conflicts itself, from [`Merge::stretches`]:
///
/// ```
/// use redleaf::{Clash, MergeOptions, Reason, Stretch, Versions};
///
/// let versions = Versions {
///     base: "# Fees\nIt is nine.\n".as_bytes(),
///     ours: "# Fees\nIt is ten.\n".as_bytes(),
///     theirs: "# Fees\nIt is six.\n".as_bytes(),
/// };
/// let merge = redleaf::merge(versions, &MergeOptions::new("markdown"))?;
///
/// let [_, Stretch::Conflict(conflict)] = &merge.stretches[..] else { panic!("no conflict") };
/// assert_eq!(conflict.heading_path, ["Fees"]);
/// assert_eq!(conflict.reason, Reason::Clash(Clash::Overlap));
///
/// let settled: Vec<u8> = merge.stretches.iter().flat_map(Stretch::theirs).copied().collect();
/// assert_eq!(settled, versions.theirs);
/// # Ok::<(), redleaf::Error>(())
/// ```
pub fn merge(versions: Versions<&[u8]>, options: &MergeOptions) -> Result<Merge, Error> {
    let inputs = [versions.base, versions.ours, versions.theirs];
    let options = crate::merge::Options {
        format: Some(checked_format(&options.format, &inputs)?),
        style: options.style,
        keep_both: options.keep_both,
        ..Default::default()
    };
    let merged = crate::merge::merge(versions, &options);
    Ok(Merge {
        bytes: merged.bytes,
        conflicts: merged.conflicts,
        fallback: merged.fallback.map(|reason| reason.to_string()),
        stretches: merged.stretches,
    })
}

/// Rebuilds the new version from the old one and a script written with [`Output::Script`].
pub fn apply(old: &[u8], script: &[u8]) -> Result<Vec<u8>, ApplyError> {
    stored::apply(old, script, Side::Old)
}

/// Rebuilds the old version from the new one and a script.
pub fn apply_reverse(new: &[u8], script: &[u8]) -> Result<Vec<u8>, ApplyError> {
    stored::apply(new, script, Side::New)
}

fn compare_pair(bytes: Pair<&[u8]>, options: &DiffOptions, needs: Needs) -> Result<Report, Error> {
    let format: Option<&'static Format> =
        Some(checked_format(&options.format, &[bytes.old, bytes.new])?);
    let paths: Pair<Option<Vec<u8>>> = Pair::from_fn(|_| Some(b"document".to_vec()));
    let file = File {
        paths,
        modes: Pair::from_fn(|_| REGULAR_MODE),
        bytes: bytes.map(<[u8]>::to_vec),
        format,
        unordered: options.unordered,
        ..File::default()
    };
    let settings = Settings {
        matcher: options.matcher,
        duplicates: true,
        ..Settings::default()
    };
    let mut reports = compare::compare(vec![file], settings, needs, None)
        .map_err(|error| Error::Refused(error.to_string()))?;
    Ok(reports.remove(0))
}

fn checked_format(name: &str, inputs: &[&[u8]]) -> Result<&'static Format, Error> {
    if inputs.iter().any(|bytes| bytes.len() > FILE_BYTES) {
        return Err(Error::Refused(crate::limits::Refusal.to_string()));
    }
    Format::named(name).ok_or_else(|| Error::UnknownFormat(name.to_owned()))
}
