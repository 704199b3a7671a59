//! Decides what the operands of `diff` are: two files, two folders, or revisions and paths.

use std::ffi::OsString;
use std::path::Path;

use super::{Comparison, in_repository, on_disk};
use crate::cli::args::DiffArgs;
use crate::cli::revisions::{self, Operands, Revision};
use crate::cli::session::{Plan, Session};
use crate::cli::{Error, Result, about, files, say};
use crate::git::{Git, Selection};
use crate::span::Pair;

/// Reads the files to compare, from the disk or from the repository.
pub fn read<'g>(session: &'g Session, plan: &Plan, args: &DiffArgs) -> Result<Comparison<'g>> {
    let git = &session.git;
    let two = two_paths(&args.operands).filter(|_| !args.cached);
    if let Some(paths) = two
        && args.paths.is_empty()
        && exists(paths.old)
        && exists(paths.new)
    {
        if !args.no_index {
            say_if_git_means_otherwise(session, args, paths);
        }
        return read_files(git, plan, args, paths);
    }
    let is_for_git = !args.no_index && git.is_repository();
    let revisions = match is_for_git {
        true => revisions::leading(&args.operands),
        false => Vec::new(),
    };
    // Names before `--` are revisions if they can be.
    if let Some(folders) = two.filter(|paths| paths.old.is_dir() && paths.new.is_dir())
        && revisions.len() < 2
    {
        refuse_filters(args)?;
        return on_disk::in_folders(git, plan, plan.directed(folders), &args.paths);
    }
    if let Some(paths) = two_paths(&versions_of_a_file(git, args, &revisions)) {
        return read_files(git, plan, args, paths);
    }
    if !is_for_git {
        return Err(Error::Message(
            "give two files or folders to compare, or run this in a git repository".to_owned(),
        ));
    }
    let operands = Operands::after(revisions, &args.operands, &args.paths)?;
    in_repository::read(session, plan, args, &operands)
}

fn two_paths(words: &[OsString]) -> Option<Pair<&Path>> {
    match words {
        [old, new] => Some(Pair::new(old, new).map(Path::new)),
        _ => None,
    }
}

fn exists(path: &Path) -> bool {
    files::is_standard_input(path) || files::is_null(path) || path.symlink_metadata().is_ok()
}

/// The operands as files and blobs such as `HEAD:guide.md`, or nothing if they are revisions and
/// pathspecs. A name that is none of these is taken for a missing file.
fn versions_of_a_file(git: &Git, args: &DiffArgs, revisions: &[Revision]) -> Vec<OsString> {
    let words = [&args.operands[..], &args.paths].concat();
    if args.no_index {
        return words;
    }
    if args.cached || !revisions.iter().all(|revision| revision.is_blob(git)) {
        return Vec::new();
    }
    let are_pathspecs = || git.is_repository() && words.iter().all(|word| revisions::is_path(word));
    match (revisions, &words[..]) {
        ([], _) if !args.paths.is_empty() || are_pathspecs() => Vec::new(),
        ([_], [range]) if let Some((old, new)) = range.to_string_lossy().split_once("..") => {
            vec![old.into(), new.into()]
        }
        _ => words,
    }
}

fn read_files<'g>(
    git: &'g Git,
    plan: &Plan,
    args: &DiffArgs,
    paths: Pair<&Path>,
) -> Result<Comparison<'g>> {
    refuse_filters(args)?;
    let name = args.path.as_ref().filter(|name| !name.is_empty());
    on_disk::read(git, plan, plan.directed(paths), name.map(Path::new))
}

/// Git is not asked about files on disk, so its filters would be passed over in silence.
fn refuse_filters(args: &DiffArgs) -> Result<()> {
    match args
        .files
        .first()
        .or(args.merge_base.then(|| "--merge-base".to_owned()))
    {
        Some(option) => Err(about(
            option,
            "is for revisions, not for two files or folders",
        )),
        None => Ok(()),
    }
}

/// `git diff a.md b.md` shows what has changed in each, and redleaf compares them with each other.
fn say_if_git_means_otherwise(session: &Session, args: &DiffArgs, paths: Pair<&Path>) {
    let Session { git, config, .. } = session;
    let tracked = |path: &Path| {
        let relative = git.relative(path).filter(|_| path.is_file())?;
        git.ask(|git| git.entry(None, &relative)).ok()?
    };
    if tracked(paths.old).is_none() || tracked(paths.new).is_none() {
        return;
    }
    let selection = Selection::new(git, config, Vec::new(), &args.operands);
    if selection
        .changes(config)
        .is_ok_and(|changes| changes.len() == 2)
    {
        let Pair { old, new } = paths.map(Path::display);
        say(format!(
            "comparing {old} with {new}; for the changes in each, as in git, use `redleaf diff -- {old} {new}`"
        ));
    }
}
