//! Two files or two folders, read from the disk.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::{Comparison, names};
use crate::cli::load::{self, Readable};
use crate::cli::session::Plan;
use crate::cli::snapshot::Snapshot;
use crate::cli::sources::{Origin, Sources, split_object_name};
use crate::cli::{Error, Result, about, files, title};
use crate::compare::{File, REGULAR_MODE};
use crate::git::{self, ChangedFile, Git, SYMLINK_MODE};
use crate::span::{Pair, Side};

/// Reads two files or two folders. `name` replaces the names of files that are temporary copies.
pub fn read<'g>(
    git: &'g Git,
    plan: &Plan,
    paths: Pair<&Path>,
    name: Option<&Path>,
) -> Result<Comparison<'g>> {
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
    Ok(Comparison {
        changes: Vec::from_iter(load::differs(&file).then(|| as_listed(&file))),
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

/// Git lists a blob such as `HEAD:guide.md` by its path.
fn as_listed(file: &File) -> ChangedFile {
    let mut change = names::as_change(file);
    for entry in change.entries.old.iter_mut().chain(&mut change.entries.new) {
        if let Ok(name) = str::from_utf8(&entry.path)
            && !Path::new(name).exists()
            && let Some((_, path)) = split_object_name(name)
        {
            entry.path = path.as_bytes().to_vec();
        }
    }
    change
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
pub fn in_folders<'g>(
    git: &'g Git,
    plan: &Plan,
    folders: Pair<&Path>,
    named: &[OsString],
) -> Result<Comparison<'g>> {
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
    let read: Readable<File> = results
        .filter(|file| file.as_ref().map_or(true, load::differs))
        .collect();
    let mut sources = Sources::unknown(git);
    // The folders of `git difftool --dir-diff` hold only the files that changed.
    if std::env::var_os("GIT_DIFFTOOL_DIRDIFF").is_none() {
        sources.origins = folders.map(|top| Origin::Snapshot(Snapshot::Folder(top.to_owned())));
        sources.paths = limits.iter().map(|path| git::path_bytes(path)).collect();
    }
    Ok(Comparison {
        changes: read.files.iter().map(names::as_change).collect(),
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
