//! `redleaf merge`, and the line that tells how any merge went.

use std::io::{IsTerminal, Write};
use std::path::Path;

use super::args::MergeArgs;
use super::session::Session;
use super::{Error, Result, files, say};
use crate::git::path_bytes;
use crate::limits::Fallback;
use crate::merge::{self, Merged, Options};
use crate::parse::Format;
use crate::render::{counted, escape};
use crate::span::Versions;

pub fn run(args: &MergeArgs) -> Result<u8> {
    let session = Session::new(false);
    let paths: Versions<&Path> = Versions {
        base: &args.base,
        ours: &args.ours,
        theirs: &args.theirs,
    }
    .map(|path| path.as_path());
    let bytes: Versions<Vec<u8>> = paths
        .map(|path| files::read_file_or_object(&session.git, path))
        .transpose()?;
    let names: Vec<&Path> = [
        args.path.as_deref(),
        args.output.as_deref(),
        Some(paths.ours),
        Some(paths.theirs),
        Some(paths.base),
    ]
    .into_iter()
    .flatten()
    .collect();
    let mut options: Options =
        session.merge_options(&args.merging, session.git.relative(names[0]).as_deref())?;
    options.format = options.format.or_else(|| {
        names.iter().find_map(|name| {
            Format::detect(&String::from_utf8_lossy(&path_bytes(name)), &bytes.ours)
        })
    });
    options.labels = paths.map(|path| path.display().to_string());
    let merged: Merged = merge::merge(bytes.as_ref().map(Vec::as_slice), &options);
    let shown: Option<String> = (args.output.is_none() && std::io::stdout().is_terminal())
        .then(|| escape::lines(&String::from_utf8_lossy(&merged.bytes)));
    match files::write_result(
        args.output.as_deref(),
        shown.as_ref().map_or(&merged.bytes[..], String::as_bytes),
    ) {
        Ok(()) | Err(Error::Closed) => {
            report(names[0], &merged, &options, || "--explain".to_owned())
        }
        Err(error) => return Err(error),
    }
    Ok(u8::from(merged.conflicts > 0))
}

/// Says on standard error how a merge went, unless it is just git's clean one. `explanation` is how to see the decisions.
pub fn report(
    name: &Path,
    merged: &Merged,
    options: &Options,
    explanation: impl FnOnce() -> String,
) {
    let (name, left) = (name.display(), counted(merged.conflicts, "conflict"));
    let solved: String = counted(
        merged.line_conflicts.saturating_sub(merged.conflicts),
        "conflict",
    );
    let outcome: String = match merged.line_conflicts {
        0 if merged.conflicts > 0 => {
            format!("a merge by line would be clean but wrong; {left} left")
        }
        _ => format!("solved {solved}, {} left", merged.conflicts),
    };
    match &merged.fallback {
        Some(Fallback::Binary) => say(format!("{name}: binary file; kept ours, 1 conflict left")),
        Some(reason) => say(format!("{name}: merged by line ({reason}); {left} left")),
        None if options.explain => say(format!("{name}: {outcome}")),
        None if merged.line_conflicts + merged.conflicts > 0 => say(format!(
            "{name}: {outcome}; to see what was decided: {}",
            explanation()
        )),
        None => {}
    }
    list_decisions(merged);
}

/// Prints what `--explain` asked for.
pub fn list_decisions(merged: &Merged) {
    let decisions: String = merged
        .decisions
        .iter()
        .map(|decision| format!("  {}\n", escape::line(decision)))
        .collect();
    _ = std::io::stderr().write_all(decisions.as_bytes());
}
