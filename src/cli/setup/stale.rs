//! The merge driver's warning that the first release's copies of the project's attributes still
//! apply.

use std::fs;
use std::path::Path;

use super::attributes::Local;
use crate::cli::say;
use crate::git::{self, Git};

/// In the git folder: tells which merge was last warned.
const STAMP: &str = "info/redleaf-warned";

/// Says so once in a merge, although git starts the driver anew for each file.
pub fn warn_of_copied_lines(git: &Git) {
    let Some(git_folder) = git.common_folder() else {
        return;
    };
    let Ok(local) = Local::read(&git_folder) else {
        return;
    };
    let Some(line) = local.copied_lines().next() else {
        return;
    };
    let (stamp, merge) = (git_folder.join(STAMP), this_merge());
    if fs::read_to_string(&stamp).is_ok_and(|warned| warned == merge) {
        return;
    }
    // In a repository that cannot be written, each file gets the warning.
    _ = fs::write(stamp, merge);
    say(format!(
        "an earlier setup copied attribute lines such as \"{line}\", which override the project's own; \
         run `redleaf setup` again"
    ));
}

pub fn forget_warning(git_folder: &Path) {
    _ = fs::remove_file(git_folder.join(STAMP));
}

/// Git writes the index when a merge ends, so its time is the same for the files of one merge and
/// no other.
fn this_merge() -> String {
    let index = git::ask_path(&["rev-parse", "--git-path", "index"]);
    format!(
        "{:?}\n",
        index.and_then(|index| index.metadata().ok()?.modified().ok())
    )
}
