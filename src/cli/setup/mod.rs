//! `redleaf setup`: git's settings, attributes and hooks.
//!
//! It can be run twice, it migrates what an earlier release wrote, and `--undo` takes back exactly
//! what any did.

mod attributes;
mod block;
mod doctor;
mod hooks;
mod program;
mod settings;
mod stale;

use std::path::{Path, PathBuf};

pub use doctor::run as doctor;
pub use stale::warn_of_copied_lines;

use super::args::SetupArgs;
use super::{Error, Result, print};
use crate::git;
use crate::render::escape;
use attributes::{Global, Local};
use hooks::HOOKS;
use settings::{Scope, Settings, Wanted};

const DIFF_ADVICE: &str = "
`git diff` now shows documents by structure, and `git redleaf …` runs redleaf.
`git log -p` and `git show` need --ext-diff for that; `redleaf log` and `redleaf show` do not.
For a patch to apply, use `git diff --no-ext-diff`. `redleaf doctor` checks this setup.

Git passes no options to a driver, so these no longer apply to documents. Type instead:
  git diff -U5                     redleaf diff -U5
  git diff -w                      redleaf diff --ignore-formatting
  git diff --color, --no-color     redleaf diff --color=always, --color=never
  any other option of git diff     the same, with --no-ext-diff
";
const MERGE_ADVICE: &str =
    "  git merge -X ours, -X theirs     once it stops: redleaf resolve --ours, --theirs
  git checkout --conflict=diff3    redleaf resolve --conflict-style diff3
";

pub fn run(args: &SetupArgs) -> Result<u8> {
    let program = program::own_path()?;
    let mut done = if args.global {
        for_the_user(args, &program)?
    } else {
        for_this_repository(args, &program)?
    };
    if done.is_empty() {
        done.push(
            if args.undo {
                "Nothing to undo."
            } else {
                "Already set up; nothing changed."
            }
            .to_owned(),
        );
    }
    let mut text = escape::lines(&done.join("\n"));
    if !args.undo {
        text += DIFF_ADVICE;
        text += if args.no_merge { "" } else { MERGE_ADVICE };
    }
    print(text)
}

/// Returns a line for each change.
fn for_the_user(args: &SetupArgs, program: &Path) -> Result<Vec<String>> {
    let settings = Settings::read(Scope::Global);
    let path = attributes::users_file(&settings).ok_or_else(no_place)?;
    let lines = driver_lines(args);
    let mut done = Vec::from_iter(Global::edit(&path, |global| global.drivers = lines)?);
    let wanted = Wanted {
        program,
        merge: !args.no_merge,
        attributes_file: None,
    };
    done.extend(settings.apply((!args.undo).then_some(&wanted))?);
    Ok(done)
}

/// Returns a line for each change. The attributes come first: they may be refused, and do nothing
/// by themselves.
fn for_this_repository(args: &SetupArgs, program: &Path) -> Result<Vec<String>> {
    let git_folder = git_folder().ok_or_else(|| {
        Error::Message(
            "not in a git repository; go into one, or use `redleaf setup --global`".to_owned(),
        )
    })?;
    let (settings, local) = (Settings::read(Scope::Local), Local::read(&git_folder)?);
    let mut done = Vec::new();
    if args.shared {
        let block = attributes::read(&shared_file().ok_or_else(no_place)?)?;
        done.extend(attributes::write(&block, &driver_lines(args))?);
    }
    let mut private_file = None;
    if args.undo {
        local.remove(&settings, &mut done)?;
    } else if !args.shared || !local.block.lines.is_empty() {
        private_file = local.install(&settings, !args.no_merge, &mut done)?;
    }
    let wanted = Wanted {
        program,
        merge: !args.no_merge,
        attributes_file: private_file.as_deref(),
    };
    done.extend(settings.apply((!args.undo).then_some(&wanted))?);
    if let Some(folder) = hooks_folder() {
        for hook in HOOKS {
            done.extend(if args.undo {
                hook.remove(&folder)?
            } else {
                hook.install(&folder, program, args.hooks)?
            });
        }
    }
    stale::forget_warning(&git_folder);
    Ok(done)
}

fn driver_lines(args: &SetupArgs) -> Vec<String> {
    if args.undo {
        Vec::new()
    } else {
        attributes::driver_lines(!args.no_merge)
    }
}

fn no_place() -> Error {
    Error::Message("found no place for the attributes file".to_owned())
}

/// The git folder that all of a repository's work trees share.
fn git_folder() -> Option<PathBuf> {
    git::ask_path(&["rev-parse", "--git-common-dir"])
}

fn hooks_folder() -> Option<PathBuf> {
    git::ask_path(&["rev-parse", "--git-path", "hooks"])
}

fn work_tree() -> Option<PathBuf> {
    git::ask_path(&["rev-parse", "--show-toplevel"])
}

/// The project's `.gitattributes`, unless it is a link, which git does not follow.
fn shared_file() -> Option<PathBuf> {
    let path = work_tree()?.join(".gitattributes");
    (!path.is_symlink()).then_some(path)
}
