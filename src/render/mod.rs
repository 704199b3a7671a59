//! Writes deltas for people and programs. Nothing here decides what changed.

pub mod blame;
pub mod conflict;
mod docx;
mod duplicates;
mod edits;
pub mod escape;
mod images;
mod inline;
pub mod json;
mod math;
mod notes;
pub mod page;
mod patch;
mod redline;
mod revision;
mod rows;
mod side_by_side;
mod stat;
mod style;
mod terminal;

use thiserror::Error;

pub use style::{Palette, painted};

use crate::compare::{File, Needs, Report, Verdict, each};
use crate::span::Side;

/// The width of a side-by-side diff that goes to no terminal.
pub const DEFAULT_WIDTH: usize = 130;

/// A way to write a diff.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Output {
    /// The new text with the changes marked in it
    #[default]
    Inline,
    /// Old and new in two columns
    SideBySide,
    /// A unified diff that `git apply` and `patch` accept
    Patch,
    /// Words added and removed, by file and section
    Stat,
    /// Marks with byte offsets, for programs
    Json,
    /// An edit script for `redleaf apply`
    Script,
    /// One self-contained web page
    Html,
    /// The document itself, marked up: LaTeX, HTML, CriticMarkup and Word, or else a web page
    Redline,
    /// The tree operations: split, insert, delete, update and move
    Edits,
    /// A Word file with tracked changes, from any format
    Docx,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub output: Output,
    /// Lines around a change; `None` for the output's own default.
    pub context: Option<usize>,
    pub width: usize,
    /// `None` for no colour.
    pub palette: Option<Palette>,
    /// Whether the output is read on a terminal.
    pub terminal: bool,
    pub show_formatting: bool,
    /// Leave out files in which only formatting changed.
    pub ignore_formatting: bool,
    /// How many commits of a log stand before this one.
    pub commits_before: usize,
    /// Who tracked changes are by, if that is known.
    pub author: Option<String>,
}

#[derive(Debug, Error)]
pub enum RenderError {
    #[error("this output holds one file, and {0} have changed; name one")]
    NotOneFile(usize),
    #[error("{0}: a redline needs a document, not {1}; try --output-format html")]
    NoRedline(String, String),
    #[error("{0}: no edit script: {1}")]
    NoEdits(String, String),
}

impl Output {
    pub(crate) fn needs(self) -> Needs {
        Needs {
            unchanged: matches!(self, Output::Redline | Output::Docx),
            stored_bytes: matches!(self, Output::Patch | Output::Script),
        }
    }
}

/// An output, and what its reader should know about it.
#[derive(Debug, Default)]
pub struct Rendered {
    pub bytes: Vec<u8>,
    /// Whether it is a whole file that is no text.
    pub is_binary: bool,
    /// A line each, for standard error.
    pub warnings: Vec<String>,
    /// What a part of a page adds to the summary of the whole.
    pub summary: page::Summary,
}

impl From<Vec<u8>> for Rendered {
    fn from(bytes: Vec<u8>) -> Rendered {
        Rendered {
            bytes,
            ..Rendered::default()
        }
    }
}

/// The files that lie around a document, such as its images.
pub trait Neighbours {
    /// The file that one version of `document` calls `name`, as it is in that version. `None` if it
    /// is missing, or lies where the document has no business.
    fn read(&self, document: &File, side: Side, name: &str) -> Option<Vec<u8>>;
}

/// For documents that are only bytes.
pub struct NoNeighbours;

impl Neighbours for NoNeighbours {
    fn read(&self, _: &File, _: Side, _: &str) -> Option<Vec<u8>> {
        None
    }
}

/// The output for files that were compared together. For `Html` it is the part that [`page::whole`]
/// wraps.
pub fn render(
    reports: &[Report],
    options: &Options,
    neighbours: &dyn Neighbours,
) -> Result<Rendered, RenderError> {
    let changed: Vec<&Report> = reports
        .iter()
        .filter(|report| is_shown(report, options))
        .collect();
    let bytes = match options.output {
        Output::Inline => joined(&changed, options, inline::write),
        Output::SideBySide => joined(&changed, options, side_by_side::write),
        Output::Patch => each(&changed, |report| patch::write(report, options)).concat(),
        Output::Stat => stat::write(&changed, options).into_bytes(),
        Output::Json => json::write(reports, None),
        Output::Html => return Ok(page::files(&changed, options, neighbours)),
        Output::Script => crate::stored::write(only_one(reports)?),
        Output::Redline => return redline::write(only_one(reports)?, options, neighbours),
        Output::Docx => return redline::write_docx(only_one(reports)?, options, neighbours),
        Output::Edits => changed
            .iter()
            .map(|report| edits::write(report))
            .collect::<Result<String, _>>()?
            .into_bytes(),
    };
    Ok(bytes.into())
}

/// Whether a file differs in a way that counts.
pub fn is_shown(report: &Report, options: &Options) -> bool {
    if report.file.renamed || report.file.modes.old != report.file.modes.new {
        return true;
    }
    match report.verdict() {
        Verdict::Identical => false,
        Verdict::Formatting => !options.ignore_formatting,
        Verdict::Content => true,
    }
}

/// What `write` makes of each file, one after another.
fn joined(
    reports: &[&Report],
    options: &Options,
    write: fn(&Report, &Options) -> String,
) -> Vec<u8> {
    each(reports, |report| write(report, options))
        .concat()
        .into_bytes()
}

fn only_one(reports: &[Report]) -> Result<&Report, RenderError> {
    match reports {
        [only] => Ok(only),
        _ => Err(RenderError::NotOneFile(reports.len())),
    }
}

/// A number with its noun, as in "1 move" or "2 moves".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A file's path, or both if they differ.
fn title(report: &Report) -> String {
    let old = escape::line(&report.file.name(Side::Old));
    let new = escape::line(&report.file.name(Side::New));
    if old == new {
        new
    } else {
        format!("{old} → {new}")
    }
}
