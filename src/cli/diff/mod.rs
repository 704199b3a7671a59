//! `redleaf diff`: two files, two folders, or a repository's revisions, index and work tree.

mod in_repository;
mod names;
mod on_disk;
mod operands;

use foldhash::HashSet;

pub use names::NameList;

use super::args::DiffArgs;
use super::load::Readable;
use super::outlet::Outlet;
use super::session::{Listing, Plan, Session};
use super::sources::Sources;
use super::{Error, Result, TROUBLE, about, paper, say};
use crate::compare::{self, File, Needs, Report};
use crate::git::ChangedFile;
use crate::render::{self, NoNeighbours, Output, escape, json, page};
use crate::span::Side;

/// The output for some files.
#[derive(Default)]
pub struct Shown {
    pub bytes: Vec<u8>,
    /// Whether `--exit-code` was given and the files differ.
    pub differs: bool,
    /// Whether it is a whole file, which nothing else may follow.
    pub is_binary: bool,
    pub summary: page::Summary,
}

/// The files that a command line asks to compare.
pub struct Comparison<'g> {
    /// As git lists them.
    pub changes: Vec<ChangedFile>,
    /// Those that the plan needs to read.
    pub read: Readable<File>,
    pub sources: Sources<'g>,
    /// For a page.
    pub title: String,
}

pub fn run(args: &DiffArgs) -> Result<u8> {
    let session = Session::strict();
    let mut plan = session.plan(&args.view)?;
    plan.exit_code |= args.view.shape.quiet;
    let Comparison {
        changes,
        read: Readable { files, troubled },
        sources,
        title,
    } = operands::read(&session, &plan, args)?;
    if troubled && files.is_empty() {
        return Ok(TROUBLE);
    }
    let Shown {
        bytes,
        differs,
        summary,
        ..
    } = show_or_list(&changes, files, &sources, &plan, None)?;
    let has_output = !bytes.is_empty() || plan.render.output == Output::Html;
    let mut outlet = Outlet::open(&plan, &session.config, "diff", has_output);
    outlet.summary = summary;
    match outlet
        .write(&bytes)
        .and_then(|()| outlet.finish(&title, troubled))
    {
        Ok(()) | Err(Error::Closed) if troubled => Ok(TROUBLE),
        Ok(()) | Err(Error::Closed) => Ok(u8::from(differs)),
        Err(error) => Err(error),
    }
}

/// Shows the `changes` as the plan's listing says. The `files` are those of them that were read.
pub fn show_or_list(
    changes: &[ChangedFile],
    files: Vec<File>,
    sources: &Sources<'_>,
    plan: &Plan,
    commit: Option<&str>,
) -> Result<Shown> {
    let names = match &plan.listing {
        Listing::Output | Listing::StatAndOutput => {
            let mut shown = show(files, sources, plan, commit)?;
            shown.differs |= plan.exit_code && changes.iter().any(ChangedFile::is_unmerged);
            return Ok(shown);
        }
        Listing::Names(names) => Some(names),
        Listing::Nothing => None,
    };
    let listed = that_count(changes, files, plan)?;
    if plan.file.is_some() {
        let paths = changes.iter().map(ChangedFile::path);
        plan.spare_all(&sources.inputs(paths))?;
    }
    Ok(Shown {
        differs: plan.exit_code && !listed.is_empty(),
        bytes: names.map_or(Vec::new(), |names| names.write(listed.into_iter())),
        ..Shown::default()
    })
}

/// The changes, without those of mere formatting if that is to be ignored.
fn that_count<'c>(
    changes: &'c [ChangedFile],
    files: Vec<File>,
    plan: &Plan,
) -> Result<Vec<&'c ChangedFile>> {
    if !plan.compares() {
        return Ok(changes.iter().collect());
    }
    let reports = compare::compare(files, plan.settings, Needs::default(), None)
        .map_err(|error| about("one of the files", error))?;
    let shown = reports
        .iter()
        .filter(|report| render::is_shown(report, &plan.render));
    let paths: HashSet<&[u8]> = shown.map(|report| report.file.path()).collect();
    // Two versions of one file may go by other names than they are listed by.
    let has_shown = |change: &ChangedFile| {
        changes.len() == 1 && !paths.is_empty() || paths.contains(change.path())
    };
    let counts = |change: &&ChangedFile| change.is_unmerged() || has_shown(change);
    Ok(changes.iter().filter(counts).collect())
}

/// Compares files together and renders them. `commit` goes into the JSON.
pub fn show(
    mut files: Vec<File>,
    sources: &Sources<'_>,
    plan: &Plan,
    commit: Option<&str>,
) -> Result<Shown> {
    let mut hides_changes = false;
    let is_redline = matches!(plan.render.output, Output::Redline | Output::Docx);
    if is_redline {
        paper::Marked {
            files,
            hides_changes,
        } = paper::for_redline(files, sources, plan)?;
    }
    let name = match &files[..] {
        [only] => only.name(Side::New),
        _ => "one of the files".to_owned(),
    };
    let needs = plan.render.output.needs();
    let reports = compare::compare(files, plan.settings, needs, plan.recent.as_deref())
        .map_err(|error| about(&name, error))?;
    let mut options = plan.render.clone();
    if is_redline {
        options.author = sources.author().or(options.author);
    } else {
        say_unreadable(&reports);
    }
    let render::Rendered {
        mut bytes,
        is_binary,
        warnings,
        summary,
    } = match plan.render.output {
        Output::Json => json::write(&reports, commit).into(),
        _ => render::render(&reports, &options, sources)
            .map_err(|error| Error::Message(error.to_string()))?,
    };
    if is_binary && plan.render.terminal {
        let cause = "this output is no text, and does not go to a terminal; name a file with -o";
        return Err(about(name, cause));
    }
    warnings.iter().for_each(say);
    if plan.listing == Listing::StatAndOutput && !bytes.is_empty() {
        options.output = Output::Stat;
        let counts = render::render(&reports, &options, &NoNeighbours).unwrap_or_default();
        bytes = [&counts.bytes[..], b"\n", &bytes].concat();
    }
    if plan.file.is_some() {
        let inputs = sources.inputs(reports.iter().map(|report| report.file.path()));
        plan.spare_all(&inputs)?;
    }
    // A script and a redline hold the document's own bytes, which must not reach a terminal raw.
    if plan.render.terminal && matches!(plan.render.output, Output::Script | Output::Redline) {
        bytes = escape::lines(&String::from_utf8_lossy(&bytes)).into_bytes();
    }
    let is_shown = |report| render::is_shown(report, &plan.render);
    let differs = plan.exit_code && (hides_changes || reports.iter().any(is_shown));
    Ok(Shown {
        bytes,
        differs,
        is_binary,
        summary,
    })
}

/// Names the cause for each container that is only said to differ. One that is compared by line has
/// it in its header.
fn say_unreadable(reports: &[Report]) {
    for report in reports.iter().filter(|report| report.text.is_none()) {
        if let Some(cause) = report.why_unreadable() {
            say(about(report.file.name(Side::New), cause));
        }
    }
}
