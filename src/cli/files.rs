//! Reads and writes files on disk. No read passes the size limit, and no write is left half done.

use std::ffi::OsString;
use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::{Result, about, print};
use crate::git::{self, Git};
use crate::limits::{FILE_BYTES, Refusal};

/// Reads a file. The null device is empty on every system.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    if is_null(path) {
        return Ok(Vec::new());
    }
    fs::File::open(path)
        .and_then(|file| read_limited(&file, file.metadata()?.len()))
        .map_err(|error| about(path.display(), error))
}

/// Reads a file, or standard input for `-`.
pub fn read_input(path: &Path) -> Result<Vec<u8>> {
    if is_standard_input(path) {
        read_limited(io::stdin(), 0).map_err(|error| about("standard input", error))
    } else {
        read(path)
    }
}

/// Reads a file, or if there is none of that name, a git object such as `HEAD:guide.md`.
pub fn read_file_or_object(git: &Git, path: &Path) -> Result<Vec<u8>> {
    read_input(path).or_else(|error| match path.to_str() {
        Some(name) if !path.exists() => git.blob_named(name).or(Err(error)),
        _ => Err(error),
    })
}

pub fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// Whether this is the name that git gives to a version that does not exist.
pub fn is_null(path: &Path) -> bool {
    path == Path::new("/dev/null") || cfg!(windows) && path.as_os_str().eq_ignore_ascii_case("nul")
}

/// The `expected` size is only a hint: a pipe has none, and a file may grow.
fn read_limited(source: impl Read, expected: u64) -> io::Result<Vec<u8>> {
    if expected > FILE_BYTES as u64 {
        return Err(io::Error::other(Refusal));
    }
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(expected as usize + 1)?;
    source.take(FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > FILE_BYTES {
        return Err(io::Error::other(Refusal));
    }
    Ok(bytes)
}

/// Replaces a file in one step: whatever happens, it is the old one or the whole new one. It keeps
/// its owner and mode.
///
/// Only root can give a file away. Another user's file is therefore written in place, once its new
/// content is known to fit on the disk.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    replace(path, bytes).map_err(|error| about(path.display(), error))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    // A device or a pipe can only be written to.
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
    let mut temporary = tempfile::Builder::new()
        .prefix(".redleaf-")
        .make_in(target.parent().unwrap_or(&target), |name| {
            fs::File::create_new(name)
        })?;
    let has_owner = existing
        .as_ref()
        .is_none_or(|metadata| copy_owner(temporary.as_file(), metadata).is_ok());
    // This comes after the owner, whose change clears some bits, and before the content, which may
    // be private.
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

/// Writes to a file if one is named, else to standard output.
pub fn write_result(path: Option<&Path>, bytes: &[u8]) -> Result<()> {
    match path {
        Some(path) => write_atomically(path, bytes),
        None => print(bytes).map(drop),
    }
}

/// The files below a folder, relative to it and sorted. Links to folders and git's own folder are
/// not entered.
pub fn walk(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    let mut pending = vec![PathBuf::new()];
    while let Some(relative) = pending.pop() {
        let current = folder.join(&relative);
        for (name, kind) in list(&current).map_err(|error| about(current.display(), error))? {
            if name == ".git" {
                continue;
            }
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

/// The name and type of each entry of a folder.
fn list(folder: &Path) -> io::Result<Vec<(OsString, fs::FileType)>> {
    let mut entries = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        entries.push((entry.file_name(), entry.file_type()?));
    }
    Ok(entries)
}

/// The target of a symbolic link, which is what git stores for it.
pub fn read_link(path: &Path) -> Result<Vec<u8>> {
    fs::read_link(path)
        .map(|target| git::path_bytes(&target))
        .map_err(|error| about(path.display(), error))
}
