//! Reads and writes files, and loads a repository's changes as [`File`]s.

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::session::{Plan, is_set};
use super::{Result, about, say};
use crate::compare::{File, REGULAR_MODE};
use crate::git::{self, Change, Entry, Git, SUBMODULE_MODE, SYMLINK_MODE};
use crate::limits::{FILE_BYTES, Refusal};
use crate::parse::{Format, VERBATIM};
use crate::span::{Pair, Side};

/// Reads a file, or standard input for `-`.
pub fn read_input(path: &Path) -> Result<Vec<u8>> {
    if path == Path::new("-") {
        read_limited(io::stdin(), 0).map_err(|error| about("standard input", error))
    } else {
        read(path)
    }
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    let content = || {
        let file: fs::File = fs::File::open(path)?;
        let size: u64 = file.metadata()?.len();
        read_limited(file, size)
    };
    if is_null(path) {
        Ok(Vec::new())
    } else {
        content().map_err(|error| about(path.display(), error))
    }
}

/// Reads a file, or if there is none of that name, a git object such as `HEAD:guide.md`.
pub fn read_file_or_object(git: &Git, path: &Path) -> Result<Vec<u8>> {
    read_input(path).or_else(|error| {
        let name: Option<&str> = path.to_str().filter(|_| !path.exists());
        name.and_then(|name| git.ask(|git| git.blob(&git.resolve(name)?)).ok())
            .ok_or(error)
    })
}

/// Git names an absent side so on every system.
pub fn is_null(path: &Path) -> bool {
    path == Path::new("/dev/null") || cfg!(windows) && path.as_os_str().eq_ignore_ascii_case("nul")
}

fn read_limited(source: impl Read, expected: u64) -> io::Result<Vec<u8>> {
    let mut bytes: Vec<u8> = Vec::new();
    if expected <= FILE_BYTES as u64 {
        bytes.try_reserve_exact(expected as usize + 1)?;
        source.take(FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    }
    if expected.max(bytes.len() as u64) > FILE_BYTES as u64 {
        Err(io::Error::other(Refusal))
    } else {
        Ok(bytes)
    }
}

/// Replaces a file in one step: whatever happens, it is the old one or the whole new one. It keeps its owner and mode.
///
/// Only root can give a file away. Another user's file is therefore written in place, once its new content is
/// known to fit on the disk.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    replace(path, bytes).map_err(|error| about(path.display(), error))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing
        .as_ref()
        .is_some_and(|metadata| !metadata.is_file())
    {
        return fs::write(path, bytes);
    }
    let target = if existing.is_some() {
        path.canonicalize()?
    } else {
        std::path::absolute(path)?
    };
    let create = |name: &Path| fs::File::create_new(name);
    let mut temporary = tempfile::Builder::new()
        .prefix(".redleaf-")
        .make_in(target.parent().unwrap_or(&target), create)?;
    let has_owner = existing
        .as_ref()
        .is_none_or(|metadata| copy_owner(temporary.as_file(), metadata).is_ok());
    // This comes after the owner, whose change clears some bits, and before the content, which may be private.
    if let Some(metadata) = existing {
        temporary
            .as_file()
            .set_permissions(metadata.permissions())?;
    }
    temporary.write_all(bytes)?;
    if !has_owner {
        drop(temporary);
        return fs::write(target, bytes);
    }
    temporary
        .persist(&target)
        .map(drop)
        .map_err(|error| error.error)
}

#[cfg(unix)]
fn copy_owner(file: &fs::File, from: &fs::Metadata) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};
    let own = file.metadata()?;
    if (own.uid(), own.gid()) == (from.uid(), from.gid()) {
        return Ok(());
    }
    fchown(file, Some(from.uid()), Some(from.gid()))
}

#[cfg(not(unix))]
fn copy_owner(_: &fs::File, _: &fs::Metadata) -> io::Result<()> {
    Ok(())
}

/// To a file if one is named, else to standard output.
pub fn write_result(path: Option<&Path>, bytes: &[u8]) -> Result<()> {
    match path {
        Some(path) => write_atomically(path, bytes),
        None => super::print(bytes).map(drop),
    }
}

/// The files below a folder, relative to it and sorted. Links to folders and git's own folder are not entered.
pub fn walk(folder: &Path) -> Result<Vec<PathBuf>> {
    let (mut files, mut pending): (Vec<PathBuf>, Vec<PathBuf>) = (Vec::new(), vec![PathBuf::new()]);
    while let Some(relative) = pending.pop() {
        let entries = fs::read_dir(folder.join(&relative)).and_then(|entries| {
            entries
                .map(|entry| entry.and_then(|entry| Ok((entry.file_name(), entry.file_type()?))))
                .collect::<io::Result<Vec<_>>>()
        });
        for (name, kind) in entries
            .map_err(|error| about(folder.join(&relative).display(), error))?
            .into_iter()
            .filter(|(name, _)| name != ".git")
        {
            if kind.is_dir() {
                pending.push(relative.join(name));
            } else if kind.is_file() || kind.is_symlink() {
                files.push(relative.join(name));
            }
        }
    }
    files.sort();
    Ok(files)
}

/// The target of a symbolic link, which is what git stores for it.
pub fn read_link(path: &Path) -> Result<Vec<u8>> {
    fs::read_link(path)
        .map(|target| git::path_bytes(&target))
        .map_err(|error| about(path.display(), error))
}

/// Sets a file's format, and what its attributes say. `tracked` is its path in the repository, if it is in one.
pub fn classify(file: &mut File, tracked: Option<&[u8]>, git: &Git, plan: &Plan) {
    let attribute = |name: &'static str| git.attribute(tracked?, name);
    let by_name = |side: Side| Format::detect(&file.name(side), &file.bytes[side]);
    let is_link: bool = Side::BOTH
        .iter()
        .any(|&side| [SYMLINK_MODE, SUBMODULE_MODE].contains(&file.modes[side]));
    let named = || {
        plan.format
            .or_else(|| Format::named(&attribute("redleaf-format")?))
    };
    file.format = if is_link {
        Some(&VERBATIM)
    } else {
        named()
            .or_else(|| by_name(Side::New))
            .or_else(|| by_name(Side::Old))
    };
    file.unordered = file.format.is_some() && is_set(attribute("redleaf-unordered"));
    file.working_tree_encoding = tracked.and_then(|path| git.working_tree_encoding(path));
}

/// Turns a checked-out version from its `working-tree-encoding` into UTF-8, as git does before it compares.
pub fn undo_checkout_encoding(file: &mut File, side: Side, git: &Git) {
    let Some(path) = file.paths[side]
        .as_deref()
        .filter(|_| is_regular(file.modes[side]))
    else {
        return;
    };
    let Some(encoding) = git.working_tree_encoding(path) else {
        return;
    };
    match git::encoding::to_repository(&file.bytes[side], &encoding) {
        Ok(converted) => file.bytes[side] = converted,
        Err(_) => say(about(
            file.name(side),
            format!("not valid {encoding}, its working-tree-encoding; read as it is"),
        )),
    }
}

/// Reads both sides of a change. `crlf` tells that git converts line ends on checkout.
pub fn load(git: &Git, change: &Change, plan: &Plan, crlf: bool) -> Result<File> {
    let entries: Pair<Option<&Entry>> = change.entries.as_ref().map(Option::as_ref);
    let content = |side: Side| entries[side].map_or(Ok(Vec::new()), |entry| read_entry(git, entry));
    let mut file = File {
        paths: entries.map(|entry| entry.map(|entry| entry.path.clone())),
        modes: entries.map(|entry| entry.map_or(0, |entry| entry.mode)),
        renamed: entries
            .old
            .zip(entries.new)
            .is_some_and(|(old, new)| old.path != new.path),
        bytes: Pair::new(content(Side::Old)?, content(Side::New)?),
        ..File::default()
    };
    let path: &[u8] = entries.new.or(entries.old).map_or(b"", |entry| &entry.path);
    // A work-tree file is compared as it would be committed.
    let in_work_tree = entries.new.is_some_and(|entry| entry.id.is_none());
    if in_work_tree {
        undo_checkout_encoding(&mut file, Side::New, git);
    }
    if in_work_tree
        && file.bytes.new.contains(&b'\r')
        && !file.bytes.old.contains(&b'\r')
        && !file.bytes.new.contains(&0)
    {
        let converted: bool = git
            .attribute(path, "text")
            .map_or(crlf || git.attribute(path, "eol").is_some(), |text| {
                text != "unset"
            });
        if converted {
            let lines = file.bytes.new.split_inclusive(|&byte| byte == b'\n');
            file.bytes.new = lines
                .flat_map(|line| {
                    line.strip_suffix(b"\r\n")
                        .map_or([line, b""], |line| [line, b"\n"])
                })
                .flatten()
                .copied()
                .collect();
        }
    }
    classify(&mut file, Some(path), git, plan);
    Ok(file)
}

pub fn read_entry(git: &Git, entry: &Entry) -> Result<Vec<u8>> {
    let on_disk = || {
        git.root()
            .unwrap_or_default()
            .join(git::bytes_path(&entry.path))
    };
    match &entry.id {
        Some(id) if entry.mode == SUBMODULE_MODE => {
            Ok(format!("Subproject commit {id}\n").into_bytes())
        }
        Some(id) => git
            .ask(|git| git.blob(id))
            .map_err(|error| about(String::from_utf8_lossy(&entry.path), error)),
        None if on_disk().is_symlink() => read_link(&on_disk()),
        None => read(&on_disk()),
    }
}

pub fn is_regular(mode: u32) -> bool {
    mode >> 12 == REGULAR_MODE >> 12
}
