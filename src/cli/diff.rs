//! `redleaf diff`: two files, two folders, or a repository's revisions, index and work tree.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::args::DiffArgs;
use super::files;
use super::pager::Pager;
use super::session::{Plan, Session};
use super::{Error, Result, TROUBLE, about, say};
use crate::compare::{self, File, REGULAR_MODE};
use crate::git::{self, Between, Change, Git, SYMLINK_MODE};
use crate::render::{self, Output, json, page};
use crate::span::{Pair, Side};

/// The output for some files.
pub struct Shown {
    pub bytes: Vec<u8>,
    pub differs: bool,
}

pub fn run(args: &DiffArgs) -> Result<u8> {
    let session = Session::new(false);
    let plan: Plan = session.plan(&args.view)?;
    let all: Vec<&Path> = args
        .operands
        .iter()
        .chain(&args.paths)
        .map(Path::new)
        .collect();
    let loaded: Vec<Result<File>> = match all[..] {
        [old, new]
            if args.no_index
                || args.paths.is_empty() && !args.cached && are_files(&session.git, old, new) =>
        {
            on_disk(
                &session,
                &plan,
                Pair::new(old, new),
                args.path
                    .as_ref()
                    .filter(|name| !name.is_empty())
                    .map(Path::new),
            )?
        }
        _ if args.no_index || !session.git.is_repository() => {
            return Err(Error::Message(
                "give two files or folders to compare, or run this in a git repository".to_owned(),
            ));
        }
        _ => in_repository(&session, &plan, args)?,
    };
    let (files, troubled) = readable(loaded);
    if troubled && files.is_empty() {
        return Ok(TROUBLE);
    }
    let shown: Shown = show(files, &plan, None)?;
    let title: String = if all.is_empty() {
        "Changes".to_owned()
    } else {
        all.iter()
            .map(|path| path.display().to_string())
            .collect::<Vec<String>>()
            .join(" → ")
    };
    let bytes: Vec<u8> = if plan.render.output == Output::Html {
        page::whole(&title, &shown.bytes)
    } else {
        shown.bytes
    };
    match Pager::start(&session.config, "diff", plan.pager && !bytes.is_empty()).write(&bytes) {
        Ok(()) | Err(Error::Closed) => Ok(if troubled {
            TROUBLE
        } else {
            u8::from(plan.exit_code && shown.differs)
        }),
        Err(error) => Err(error),
    }
}

/// Compares files together and renders them. `commit` goes into the JSON.
pub fn show(files: Vec<File>, plan: &Plan, commit: Option<&str>) -> Result<Shown> {
    let name = match &files[..] {
        [only] => only.name(Side::New),
        _ => "one of the files".to_owned(),
    };
    let needs = plan.render.output.needs();
    let reports = compare::compare(files, plan.settings, needs, plan.recent.as_deref())
        .map_err(|error| about(name, error))?;
    let bytes = if plan.render.output == Output::Json {
        json::write(&reports, commit)
    } else {
        render::render(&reports, &plan.render).map_err(|error| Error::Message(error.to_string()))?
    };
    let differs = plan.exit_code
        && reports
            .iter()
            .any(|report| render::is_shown(report, &plan.render));
    let shown = Shown { bytes, differs };
    // A script and a redline are the document's own bytes, which must not reach a terminal as they are.
    let raw: bool =
        plan.render.terminal && matches!(plan.render.output, Output::Script | Output::Redline);
    Ok(if raw {
        Shown {
            bytes: render::escape::lines(&String::from_utf8_lossy(&shown.bytes)).into_bytes(),
            ..shown
        }
    } else {
        shown
    })
}

/// The files that could be read, and whether any could not. One bad file does not hide the others.
pub fn readable<T>(loaded: Vec<Result<T>>) -> (Vec<T>, bool) {
    let count: usize = loaded.len();
    let files: Vec<T> = loaded
        .into_iter()
        .filter_map(|file| file.map_err(say).ok())
        .collect();
    let troubled: bool = files.len() < count;
    (files, troubled)
}

pub fn load_changes(git: &Git, changes: &[Change], plan: &Plan, crlf: bool) -> Vec<Result<File>> {
    let (unmerged, merged): (Vec<&Change>, Vec<&Change>) =
        changes.iter().partition(|change| change.unmerged);
    for entry in unmerged
        .into_iter()
        .filter_map(|change| change.entries.new.as_ref().or(change.entries.old.as_ref()))
    {
        say(about(
            String::from_utf8_lossy(&entry.path),
            "unmerged; `redleaf resolve` may finish it",
        ));
    }
    // A file whose time stamp alone has changed is listed too.
    let differs = |file: &Result<File>| {
        file.as_ref().map_or(true, |file| {
            file.bytes.old != file.bytes.new || file.modes.old != file.modes.new || file.renamed
        })
    };
    merged
        .into_iter()
        .map(|change| files::load(git, change, plan, crlf))
        .filter(differs)
        .collect()
}

fn are_files(git: &Git, old: &Path, new: &Path) -> bool {
    let exists = |path: &Path| {
        path == Path::new("-") || files::is_null(path) || path.symlink_metadata().is_ok()
    };
    let is_revision = |path: &Path| {
        path.to_str().is_some_and(|name| {
            name.contains("..") && !name.contains("../")
                || git.ask(|git| git.commit(&git.resolve(name)?)).is_ok()
        })
    };
    exists(old) && exists(new) || !is_revision(old) && !is_revision(new)
}

fn on_disk(
    session: &Session,
    plan: &Plan,
    paths: Pair<&Path>,
    name: Option<&Path>,
) -> Result<Vec<Result<File>>> {
    if paths.old == Path::new("-") && paths.new == paths.old {
        return Err(Error::Message(
            "only one side can be standard input".to_owned(),
        ));
    }
    if paths.old.is_dir() && paths.new.is_dir() {
        return folders(session, plan, paths);
    }
    let inside = |side: Side| {
        if paths[side].is_dir() {
            paths[side].join(paths[side.other()].file_name().unwrap_or_default())
        } else {
            paths[side].to_owned()
        }
    };
    let paths: Pair<PathBuf> = Pair::from_fn(inside);
    let read = |side: Side| files::read_file_or_object(&session.git, &paths[side]);
    let named: Pair<Option<&Path>> =
        Pair::from_fn(|side| (!files::is_null(&paths[side])).then(|| name.unwrap_or(&paths[side])));
    let modes: Pair<u32> = named.map(|name| name.map_or(0, |_| REGULAR_MODE));
    let mut file = File {
        paths: named.map(|name| name.map(git::path_bytes)),
        modes,
        bytes: Pair::new(read(Side::Old)?, read(Side::New)?),
        ..File::default()
    };
    let tracked: Option<Vec<u8>> = [named.new, named.old]
        .into_iter()
        .flatten()
        .find_map(|path| session.git.relative(path));
    files::classify(&mut file, tracked.as_deref(), &session.git, plan);
    Ok(vec![Ok(file)])
}

fn folders(session: &Session, plan: &Plan, folders: Pair<&Path>) -> Result<Vec<Result<File>>> {
    let listed: Pair<BTreeSet<PathBuf>> =
        Pair::new(files::walk(folders.old)?, files::walk(folders.new)?).map(BTreeSet::from_iter);
    let load = |relative: &PathBuf| {
        let mut file: File = File::default();
        for side in Side::BOTH
            .into_iter()
            .filter(|&side| listed[side].contains(relative))
        {
            // `git difftool --dir-diff` links to the work tree's files, so a link to a file is followed.
            let path: PathBuf = folders[side].join(relative);
            (file.modes[side], file.bytes[side]) = if path.is_file() {
                (REGULAR_MODE, files::read(&path)?)
            } else {
                (SYMLINK_MODE, files::read_link(&path)?)
            };
            file.paths[side] = Some(git::path_bytes(relative));
        }
        files::classify(
            &mut file,
            session.git.relative(&folders.new.join(relative)).as_deref(),
            &session.git,
            plan,
        );
        Ok((file.bytes.old != file.bytes.new || file.modes.old != file.modes.new).then_some(file))
    };
    Ok(listed
        .old
        .union(&listed.new)
        .map(load)
        .filter_map(Result::transpose)
        .collect())
}

/// The leading operands that are revisions or ranges, and the rest, which must be paths that exist.
pub fn split_operands<'a>(
    git: &Git,
    operands: &'a [OsString],
    paths: &[OsString],
) -> Result<(Vec<&'a str>, Vec<OsString>)> {
    let resolves = |name: &str| {
        name.trim_start_matches('^')
            .replace("...", "..")
            .split("..")
            .all(|end| end.is_empty() || git.ask(|git| git.resolve(end)).is_ok())
    };
    let revisions: Vec<&str> = operands
        .iter()
        .map_while(|operand| {
            operand
                .to_str()
                .filter(|name| !name.trim_matches('.').is_empty() && resolves(name))
        })
        .collect();
    let rest: &[OsString] = &operands[revisions.len()..];
    match rest
        .iter()
        .map(Path::new)
        .find(|path| !paths.is_empty() || path.symlink_metadata().is_err())
    {
        Some(unknown) => Err(about(unknown.display(), "no such revision or file")),
        None => Ok((revisions, [rest, paths].concat())),
    }
}

/// A revision's id; an empty name, as at the end of a range, is HEAD.
pub fn resolve(git: &Git, name: &str) -> Result<String> {
    Ok(git.ask(|git| git.resolve(if name.is_empty() { "HEAD" } else { name }))?)
}

fn in_repository(session: &Session, plan: &Plan, args: &DiffArgs) -> Result<Vec<Result<File>>> {
    let git: &Git = &session.git;
    let (names, paths) = split_operands(git, &args.operands, &args.paths)?;
    let ids: Vec<String> = match names[..] {
        [range] if let Some((a, b)) = range.split_once("...") => {
            let (a, b) = (resolve(git, a)?, resolve(git, b)?);
            vec![git.ask(|git| git.merge_base(&a, &b))?, b]
        }
        [range] if let Some((a, b)) = range.split_once("..") => {
            vec![resolve(git, a)?, resolve(git, b)?]
        }
        [] if args.cached => resolve(git, "HEAD").into_iter().collect(),
        _ => names
            .iter()
            .map(|name| resolve(git, name))
            .collect::<Result<_>>()?,
    };
    let between: Between<'_> = match (&ids[..], args.cached) {
        ([], false) => Between::IndexAndWork,
        ([old], false) => Between::TreeAndWork(old),
        ([] | [_], true) => Between::TreeAndIndex(ids.first().map(String::as_str)),
        ([old, new], false) => Between::Trees(Some(old), new),
        _ => {
            return Err(Error::Message(
                "too many revisions: give at most two, or one with --cached".to_owned(),
            ));
        }
    };
    let paths: Vec<Vec<u8>> = session.pathspecs(&paths)?;
    let crlf: bool = session
        .config
        .get("core.autocrlf")
        .is_some_and(|value| git::Config::truth(value) != Some(false));
    Ok(load_changes(
        git,
        &git.ask(|git| git.changes(between, &paths))?,
        plan,
        crlf,
    ))
}
