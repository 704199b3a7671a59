//! Git's own diff of one file, for an external diff to fall back on. Git has no way for one to
//! decline a file.

use std::ffi::OsString;
use std::process::Command;

use super::{GitError, Result};

/// Git's own diff drivers for formats that redleaf reads. A project may name them for their
/// function patterns.
pub const BUILT_IN_DRIVERS: [&str; 3] = ["markdown", "tex", "html"];

/// The value of the alias `redleaf-plain-diff`.
pub fn alias() -> String {
    let lines = include_str!("plain-diff.sh")
        .lines()
        .filter(|line| !line.trim_start().starts_with('#'));
    let script = lines.collect::<Vec<_>>().join("\n");
    // Git adds the arguments itself.
    format!("!{}", script.trim_end_matches(" \"$@\""))
}

/// Prints git's diff for an external diff's arguments.
pub fn run(arguments: &[OsString], textconv: Option<&str>) -> Result<()> {
    let mut command = Command::new("git");
    command.args(["-c", &format!("alias.redleaf-plain-diff={}", alias())]);
    if let Some(textconv) = textconv {
        // Two blobs have no path, and so get the default driver.
        command.args(["-c", &format!("diff.default.textconv={textconv}")]);
    }
    let ran = command
        .args(["redleaf-plain-diff", "--"])
        .args(arguments)
        .status();
    ran.map(drop)
        .map_err(|error| GitError(format!("cannot run git: {error}")))
}
