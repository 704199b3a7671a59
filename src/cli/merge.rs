//! `redleaf merge`, and the line that tells how any merge went.

use std::io::{IsTerminal, Write};
use std::path::Path;

use super::args::MergeArgs;
use super::format::{self, Sample};
use super::session::{Session, keeps_both};
use super::{Error, Result, about, files, say};
use crate::limits::Fallback;
use crate::merge::{self, Merged, Options};
use crate::render::{counted, escape};
use crate::span::Versions;

pub fn run(args: &MergeArgs) -> Result<u8> {
    let session = Session::strict();
    let git = &session.git;
    let paths = Versions {
        base: &args.base,
        ours: &args.ours,
        theirs: &args.theirs,
    };
    let bytes = paths
        .map(|path| files::read_file_or_object(git, path))
        .transpose()?;
    // The inputs may be temporary copies, so the name of the result says more about the file.
    let mut names: Vec<_> = args.path.iter().chain(&args.output).collect();
    names.extend([paths.ours, paths.theirs, paths.base]);
    let tracked = git.relative(names[0]);
    let samples = names.iter().map(|name| Sample {
        name: name.as_os_str().as_encoded_bytes(),
        content: &bytes.ours,
    });
    let mut options = session.merge_options(&args.merging, tracked.as_deref())?;
    let spellings = names.iter().map(|name| name.as_os_str().as_encoded_bytes());
    options.keep_both |= keeps_both(
        git,
        session.keep_both_setting()?,
        tracked.as_deref(),
        spellings,
    );
    options.format = format::look_up(git, options.format, tracked.as_deref(), samples);
    options.labels = paths.map(|path| path.display().to_string());
    if is_binary(&options) && args.output.is_none() && std::io::stdout().is_terminal() {
        let cause = "the result is no text, and does not go to a terminal; name a file with -o";
        return Err(about(names[0].display(), cause));
    }
    let merged = merge::merge(bytes.as_ref().map(Vec::as_slice), &options);
    match write(args.output.as_deref(), &merged.bytes) {
        Ok(()) | Err(Error::Closed) => {}
        Err(error) => return Err(error),
    }
    report(names[0], &merged, &options, || "--explain".to_owned());
    Ok(u8::from(merged.conflicts > 0))
}

/// A document's own bytes must not reach a terminal raw.
pub fn write(output: Option<&Path>, bytes: &[u8]) -> Result<()> {
    if output.is_none() && std::io::stdout().is_terminal() {
        let escaped = escape::lines(&String::from_utf8_lossy(bytes));
        return files::write_result(None, escaped.as_bytes());
    }
    files::write_result(output, bytes)
}

/// Says on standard error how a merge went, unless it is just git's clean one. `explanation` is how
/// to see the decisions.
pub fn report(
    name: &Path,
    merged: &Merged,
    options: &Options,
    explanation: impl FnOnce() -> String,
) {
    let name = name.display();
    let left = counted(merged.conflicts, "conflict");
    let solved = counted(
        merged.line_conflicts.saturating_sub(merged.conflicts),
        "conflict",
    );
    let outcome = match merged.line_conflicts {
        0 if merged.conflicts > 0 => {
            format!("a merge by line would be clean but wrong; {left} left")
        }
        _ if merged.corrects_git => {
            "a merge by line would be clean but wrong; corrected it".to_owned()
        }
        _ => format!("solved {solved}, {} left", merged.conflicts),
    };
    match &merged.fallback {
        Some(Fallback::Binary) => say(format!("{name}: binary file; kept ours, 1 conflict left")),
        Some(Fallback::Unreadable(cause)) if is_binary(options) => {
            say(format!(
                "{name}: not merged ({cause}); kept ours, 1 conflict left"
            ));
        }
        Some(reason) => say(format!("{name}: merged by line ({reason}); {left} left")),
        None if options.explain => say(format!("{name}: {outcome}")),
        None if merged.line_conflicts + merged.conflicts > 0 || merged.corrects_git => {
            say(format!(
                "{name}: {outcome}; to see what was decided: {}",
                explanation()
            ))
        }
        None => {}
    }
    for line in &merged.left_over {
        say(format!("{name}: {line}"));
    }
    if is_binary(options) && merged.conflicts > 0 && merged.fallback.is_none() {
        say(format!(
            "{name}: open it to settle the conflicts; each has a comment that gives the reason"
        ));
    }
    list_decisions(merged);
}

/// Whether the format's stored bytes are no text.
pub fn is_binary(options: &Options) -> bool {
    options
        .container()
        .is_some_and(|container| container.is_binary)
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
