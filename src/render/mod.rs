//! Writes deltas for people and programs. Nothing here decides what changed.

mod duplicates;
mod edits;
pub mod escape;
mod inline;
pub mod json;
mod notes;
pub mod page;
mod patch;
mod redline;
mod rows;
mod side_by_side;
mod stat;
mod style;

use thiserror::Error;

pub use style::Palette;

use crate::compare::{Needs, Report, Verdict, each};
use crate::delta::{Mark, Op};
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
    /// The document itself, marked up: LaTeX, HTML, Markdown or text
    Redline,
    /// The tree operations: split, insert, delete, update and move
    Edits,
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
}

#[derive(Debug, Error)]
pub enum RenderError {
    #[error("this output holds one file, and {0} have changed; name one")]
    NotOneFile(usize),
    #[error(
        "{0}: a redline needs LaTeX, HTML, Markdown or plain text, not {1}; try --output-format html"
    )]
    NoRedline(String, String),
    #[error("{0}: no edit script: {1}")]
    NoEdits(String, String),
}

impl Output {
    pub(crate) fn needs(self) -> Needs {
        Needs {
            matchings: self == Output::Edits,
            unchanged: self == Output::Redline,
        }
    }
}

/// The output for files that were compared together. For `Html` it is the part that [`page::whole`] wraps.
pub fn render(reports: &[Report], options: &Options) -> Result<Vec<u8>, RenderError> {
    let changed: Vec<&Report> = reports
        .iter()
        .filter(|report| is_shown(report, options))
        .collect();
    let one = || {
        if let [only] = reports {
            Ok(only)
        } else {
            Err(RenderError::NotOneFile(reports.len()))
        }
    };
    let joined = |write: fn(&Report, &Options) -> String| {
        each(&changed, |report| write(report, options))
            .concat()
            .into_bytes()
    };
    Ok(match options.output {
        Output::Inline => joined(inline::write),
        Output::SideBySide => joined(side_by_side::write),
        Output::Patch => each(&changed, |report| patch::write(report, options)).concat(),
        Output::Stat => stat::write(&changed, options).into_bytes(),
        Output::Json => json::write(reports, None),
        Output::Html => joined(page::file),
        Output::Script => crate::stored::write(one()?),
        Output::Redline => redline::write(one()?)?,
        Output::Edits => changed
            .iter()
            .map(|report| edits::write(report))
            .collect::<Result<String, _>>()?
            .into_bytes(),
    })
}

/// Whether a file differs in a way that counts.
pub fn is_shown(report: &Report, options: &Options) -> bool {
    let same_file: bool = report.file.modes.old == report.file.modes.new && !report.file.renamed;
    !same_file
        || report.verdict()
            > if options.ignore_formatting {
                Verdict::Formatting
            } else {
                Verdict::Identical
            }
}

/// "1 move", "2 moves".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The version whose headings a mark stands under: the new one, unless the mark has no text of its own there.
fn home_side(mark: &Mark<'_>) -> Side {
    if mark.spans.new.is_some() && mark.op != Op::Glue {
        Side::New
    } else {
        Side::Old
    }
}

/// A file's path, or both if they differ.
fn title(report: &Report) -> String {
    let (old, new) = (
        escape::line(&report.file.name(Side::Old)),
        escape::line(&report.file.name(Side::New)),
    );
    if old == new {
        new
    } else {
        format!("{old} → {new}")
    }
}
