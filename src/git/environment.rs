//! What `GIT_DIR` and `GIT_WORK_TREE` mean, for libgit2 and for a git that runs in another folder.

use std::env::{current_dir, var_os};
use std::path::{PathBuf, absolute};
use std::process::Command;

use git2::Repository;

/// A command for the git program, which finds the repository that this program was started in.
pub fn command() -> Command {
    let mut command = Command::new("git");
    if let Some(top) = top_behind_alias() {
        command.env("GIT_WORK_TREE", top);
    }
    command
}

/// Whether the environment says where the repository or its work tree is. It may say so by a
/// relative path, which would lead astray from another folder.
pub fn names_a_place() -> bool {
    var_os("GIT_DIR").is_some() || var_os("GIT_WORK_TREE").is_some()
}

/// The work tree that the environment gives to a repository, if it gives one.
///
/// libgit2 reads a relative `GIT_WORK_TREE` from the git folder, and does not know that `GIT_DIR`
/// alone makes the current folder the work tree.
pub fn work_tree(repository: &Repository) -> Option<PathBuf> {
    if let Some(given) = var_os("GIT_WORK_TREE") {
        return absolute(given).ok();
    }
    var_os("GIT_DIR")?;
    let is_configured = repository.config().ok()?.get_entry("core.worktree").is_ok();
    if repository.is_bare() || is_configured {
        return None;
    }
    top_behind_alias().or(current_dir().ok())
}

/// In a linked work tree git starts an alias at the top, with `GIT_DIR` alone. `git redleaf` then
/// goes down to where the user was, and that folder must not be taken for the top.
fn top_behind_alias() -> Option<PathBuf> {
    if var_os("GIT_DIR").is_none() || var_os("GIT_WORK_TREE").is_some() {
        return None;
    }
    let prefix = PathBuf::from(var_os("GIT_PREFIX").filter(|prefix| !prefix.is_empty())?);
    let here = current_dir().ok().filter(|here| here.ends_with(&prefix))?;
    let top = here.ancestors().nth(prefix.components().count())?;
    Some(top.to_owned())
}
