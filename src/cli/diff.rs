//! `redleaf diff`: two files, two folders, or a repository's revisions, index and work tree.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::args::DiffArgs;
use super::load::{self, Readable};
use super::outlet::Outlet;
use super::revisions::{self, resolve};
use super::session::{Plan, Session};
use super::snapshot::Snapshot;
use super::sources::{Origin, Sources};
use super::{Error, Result, TROUBLE, about, files, paper, say, title};
use crate::compare::{self, File, REGULAR_MODE, Report};
use crate::git::{self, Between, Config, Git, SYMLINK_MODE};
use crate::render::{self, Output, escape, json, page};
use crate::span::{Pair, Side};

/// The output for some files.
pub struct Shown {
    pub bytes: Vec<u8>,
    /// Whether `--exit-code` was given and the files differ.
    pub differs: bool,
    /// Whether it is a whole file, which nothing else may follow.
    pub is_binary: bool,
    pub summary: page::Summary,
}

/// The files that a command line asks to compare.
struct Operands<'g> {
    read: Readable<File>,
    sources: Sources<'g>,
    /// For a page.
    title: String,
}

pub fn run(args: &DiffArgs) -> Result<u8> {
    let session = Session::strict();
    let plan = session.plan(&args.view)?;
    let operands: Vec<&Path> = args
        .operands
        .iter()
        .chain(&args.paths)
        .map(Path::new)
        .collect();
    let Operands {
        read,
        sources,
        title,
    } = read_operands(&session, &plan, args, &operands)?;
    let Readable { files, troubled } = read;
    if troubled && files.is_empty() {
        return Ok(TROUBLE);
    }
    let Shown {
        bytes,
        differs,
        summary,
        ..
    } = show(files, &sources, &plan, None)?;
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
    if plan.file.is_some() {
        let inputs = sources.inputs(reports.iter().map(|report| &report.file));
        inputs.iter().try_for_each(|input| plan.spare(input))?;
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

/// Reads the files to compare, from the disk or from the repository.
fn read_operands<'g>(
    session: &'g Session,
    plan: &Plan,
    args: &DiffArgs,
    operands: &[&Path],
) -> Result<Operands<'g>> {
    if let Some(folders) = limited_folders(&session.git, args) {
        return in_folders(&session.git, plan, folders, &args.paths);
    }
    if let [old, new] = *operands {
        let paths = Pair::new(old, new);
        let may_be_files = args.paths.is_empty() && !args.cached;
        if args.no_index || may_be_files && are_files(&session.git, paths) {
            let name = args.path.as_ref().filter(|name| !name.is_empty());
            return on_disk(&session.git, plan, paths, name.map(Path::new));
        }
    }
    if args.no_index || !session.git.is_repository() {
        return Err(Error::Message(
            "give two files or folders to compare, or run this in a git repository".to_owned(),
        ));
    }
    in_repository(session, plan, args)
}

/// The folders of `diff OLD NEW -- PATH`. Names before `--` are revisions if they can be.
fn limited_folders<'a>(git: &Git, args: &'a DiffArgs) -> Option<Pair<&'a Path>> {
    let [old, new] = &args.operands[..] else {
        return None;
    };
    let (old, new) = (Path::new(old), Path::new(new));
    let are_folders = !args.paths.is_empty() && !args.cached && old.is_dir() && new.is_dir();
    let are_revisions = || could_be_revision(git, old) && could_be_revision(git, new);
    (are_folders && (args.no_index || !are_revisions())).then_some(Pair::new(old, new))
}

/// Two operands are files if both exist, or if neither could be a revision.
fn are_files(git: &Git, paths: Pair<&Path>) -> bool {
    exists(paths.old) && exists(paths.new)
        || !could_be_revision(git, paths.old) && !could_be_revision(git, paths.new)
}

fn exists(path: &Path) -> bool {
    files::is_standard_input(path) || files::is_null(path) || path.symlink_metadata().is_ok()
}

fn could_be_revision(git: &Git, operand: &Path) -> bool {
    let Some(name) = operand.to_str() else {
        return false;
    };
    let is_range = name.contains("..") && !name.contains("../");
    is_range || git.ask(|git| git.commit(&git.resolve(name)?)).is_ok()
}

/// Reads two files or two folders. `name` replaces the names of files that are temporary copies.
fn on_disk<'g>(
    git: &'g Git,
    plan: &Plan,
    paths: Pair<&Path>,
    name: Option<&Path>,
) -> Result<Operands<'g>> {
    if files::is_standard_input(paths.old) && files::is_standard_input(paths.new) {
        return Err(Error::Message(
            "only one side can be standard input".to_owned(),
        ));
    }
    if paths.old.is_dir() && paths.new.is_dir() {
        return in_folders(git, plan, paths, &[]);
    }
    let paths = Pair::from_fn(|side| file_meant(paths, side));
    plan.spare(&paths.old)?;
    plan.spare(&paths.new)?;
    let names =
        Pair::from_fn(|side| (!files::is_null(&paths[side])).then(|| name.unwrap_or(&paths[side])));
    let mut file = File {
        paths: names.map(|name| name.map(git::path_bytes)),
        modes: names.map(|name| if name.is_some() { REGULAR_MODE } else { 0 }),
        bytes: Pair::new(
            files::read_file_or_object(git, &paths.old)?,
            files::read_file_or_object(git, &paths.new)?,
        ),
        ..File::default()
    };
    let tracked = [names.new, names.old]
        .into_iter()
        .find_map(|name| git.relative(name?));
    load::classify(&mut file, tracked.as_deref(), git, plan);
    Ok(Operands {
        read: Readable {
            files: vec![file],
            troubled: false,
        },
        title: match name {
            Some(name) => name.display().to_string(),
            None => title::of_files(paths.as_deref()),
        },
        sources: match name {
            Some(_) => Sources::unknown(git),
            None => Sources::new(git, paths.map(Origin::Operand)),
        },
    })
}

/// As with `diff a.md folder`, a folder beside a file stands for its own file of that name.
fn file_meant(paths: Pair<&Path>, side: Side) -> PathBuf {
    if paths[side].is_dir() {
        paths[side].join(paths[side.other()].file_name().unwrap_or_default())
    } else {
        paths[side].to_owned()
    }
}

/// Reads the files that differ in two folders, within the `named` paths if there are any.
fn in_folders<'g>(
    git: &'g Git,
    plan: &Plan,
    folders: Pair<&Path>,
    named: &[OsString],
) -> Result<Operands<'g>> {
    let listed =
        Pair::new(files::walk(folders.old)?, files::walk(folders.new)?).map(BTreeSet::from_iter);
    let limits: Vec<PathBuf> = named
        .iter()
        .map(|path| without_dots(path.as_ref()))
        .collect();
    let wanted = within(listed.old.union(&listed.new).collect(), &limits)?;
    for relative in &wanted {
        plan.spare(&folders.old.join(relative))?;
        plan.spare(&folders.new.join(relative))?;
    }
    let results = wanted.into_iter().map(|relative| {
        let present = listed.as_ref().map(|paths| paths.contains(relative));
        let mut file = read_from_folders(folders, relative, present)?;
        let tracked = git.relative(&folders.new.join(relative));
        load::classify(&mut file, tracked.as_deref(), git, plan);
        Ok(file)
    });
    let read = results
        .filter(|file| file.as_ref().map_or(true, load::differs))
        .collect();
    let mut sources = Sources::unknown(git);
    // The folders of `git difftool --dir-diff` hold only the files that changed.
    if std::env::var_os("GIT_DIFFTOOL_DIRDIFF").is_none() {
        sources.origins = folders.map(|top| Origin::Snapshot(Snapshot::Folder(top.to_owned())));
        sources.paths = limits.iter().map(|path| git::path_bytes(path)).collect();
    }
    Ok(Operands {
        read,
        sources,
        title: title::limited(title::of_files(folders), named),
    })
}

/// The paths at or below the `limits`, each of which must hold some. No limits means all.
fn within<'p>(mut paths: Vec<&'p PathBuf>, limits: &[PathBuf]) -> Result<Vec<&'p PathBuf>> {
    for limit in limits {
        if !paths.iter().any(|path| path.starts_with(limit)) {
            return Err(about(limit.display(), "is in neither folder"));
        }
    }
    if !limits.is_empty() {
        paths.retain(|path| limits.iter().any(|limit| path.starts_with(limit)));
    }
    Ok(paths)
}

fn without_dots(path: &Path) -> PathBuf {
    path.iter().filter(|&name| name != ".").collect()
}

/// Reads the file at `relative` from each folder in which it is `present`.
fn read_from_folders(folders: Pair<&Path>, relative: &Path, present: Pair<bool>) -> Result<File> {
    let mut file = File::default();
    for side in Side::BOTH.into_iter().filter(|&side| present[side]) {
        let path = folders[side].join(relative);
        // `git difftool --dir-diff` links to the work tree's files, so a link to a file is
        // followed.
        (file.modes[side], file.bytes[side]) = if path.is_file() {
            (REGULAR_MODE, files::read(&path)?)
        } else {
            (SYMLINK_MODE, files::read_link(&path)?)
        };
        file.paths[side] = Some(git::path_bytes(relative));
    }
    Ok(file)
}

fn in_repository<'g>(session: &'g Session, plan: &Plan, args: &DiffArgs) -> Result<Operands<'g>> {
    let git = &session.git;
    let operands = revisions::split_operands(git, &args.operands, &args.paths)?;
    let ids = trees_named(git, &operands.revisions, args.cached)?;
    let between = match (&ids[..], args.cached) {
        ([], false) => Between::IndexAndWork,
        ([old], false) => Between::TreeAndWork(old),
        ([], true) => Between::TreeAndIndex(None),
        ([old], true) => Between::TreeAndIndex(Some(old)),
        ([old, new], false) => Between::Trees(Some(old), new),
        _ => {
            return Err(Error::Message(
                "too many revisions: give at most two, or one with --cached".to_owned(),
            ));
        }
    };
    let paths = session.pathspecs(&operands.paths)?;
    let changes = git.ask(|git| git.changes(between, &paths))?;
    // The value `input` converts line ends too.
    let autocrlf = session
        .config
        .get("core.autocrlf")
        .is_some_and(|value| Config::truth(value) != Some(false));
    Ok(Operands {
        read: load::changed_files(git, &changes, plan, autocrlf),
        sources: Sources::in_repository(git, between, &paths),
        title: title::limited(
            title::of_diff(&operands.revisions, args.cached),
            &operands.paths,
        ),
    })
}

/// The ids of the commits or trees to compare, the older first.
fn trees_named(git: &Git, names: &[&str], cached: bool) -> Result<Vec<String>> {
    match names {
        [range] if let Some((left, right)) = range.split_once("...") => {
            let (left, right) = (resolve(git, left)?, resolve(git, right)?);
            Ok(vec![git.ask(|git| git.merge_base(&left, &right))?, right])
        }
        [range] if let Some((left, right)) = range.split_once("..") => {
            Ok(vec![resolve(git, left)?, resolve(git, right)?])
        }
        // Before the first commit there is no HEAD, and the index is compared with nothing.
        [] if cached => Ok(Vec::from_iter(resolve(git, "HEAD"))),
        _ => names.iter().map(|name| resolve(git, name)).collect(),
    }
}
