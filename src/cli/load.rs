//! Loads a repository's changed files as [`File`]s, ready to be compared.

use super::format::{self, Sample};
use super::session::Plan;
use super::{Result, about, files, say};
use crate::compare::File;
use crate::git::{self, ChangedFile, Entry, Git, SUBMODULE_MODE, SYMLINK_MODE};
use crate::parse::VERBATIM;
use crate::span::{Pair, Side, Versions};

/// The files that could be read. One bad file does not hide the others.
pub struct Readable<T> {
    pub files: Vec<T>,
    /// Whether some file could not be read. Its error has been reported.
    pub troubled: bool,
}

impl<T> FromIterator<Result<T>> for Readable<T> {
    fn from_iter<I: IntoIterator<Item = Result<T>>>(results: I) -> Readable<T> {
        let mut readable = Readable {
            files: Vec::new(),
            troubled: false,
        };
        for result in results {
            match result {
                Ok(file) => readable.files.push(file),
                Err(error) => {
                    say(error);
                    readable.troubled = true;
                }
            }
        }
        readable
    }
}

/// Reads the files that differ, and names those in conflict. `autocrlf` is git's `core.autocrlf`.
pub fn changed_files(
    git: &Git,
    changes: &[ChangedFile],
    plan: &Plan,
    autocrlf: bool,
) -> Readable<File> {
    for change in changes.iter().filter(|change| change.is_unmerged()) {
        let name = String::from_utf8_lossy(change.path());
        say(about(name, "unmerged; `redleaf resolve` may finish it"));
    }
    changes
        .iter()
        .filter(|change| !change.is_unmerged())
        .map(|change| changed_file(git, change, plan, autocrlf))
        // Git also lists a file whose time stamp alone has changed.
        .filter(|file| file.as_ref().map_or(true, differs))
        .collect()
}

/// Whether a file's bytes, mode or name have changed.
pub fn differs(file: &File) -> bool {
    file.bytes.old != file.bytes.new || file.modes.old != file.modes.new || file.renamed
}

/// Sets a file's format, and what its attributes say. `tracked` is its path in the repository.
pub fn classify(file: &mut File, tracked: Option<&[u8]>, git: &Git, plan: &Plan) {
    let is_link = Side::BOTH
        .iter()
        .any(|&side| matches!(file.modes[side], SYMLINK_MODE | SUBMODULE_MODE));
    file.format = if is_link {
        Some(&VERBATIM)
    } else {
        let names = Pair::from_fn(|side| file.name(side));
        let samples = [Side::New, Side::Old].map(|side| Sample {
            name: names[side].as_bytes(),
            content: &file.bytes[side],
        });
        format::look_up(git, plan.format, tracked, samples)
    };
    file.unordered =
        file.format.is_some() && tracked.is_some_and(|path| git.is_set(path, "redleaf-unordered"));
    file.working_tree_encoding = tracked.and_then(|path| git.working_tree_encoding(path));
}

/// Turns a checked-out version from its `working-tree-encoding` into UTF-8, as git does before it
/// compares.
pub fn undo_checkout_encoding(file: &mut File, side: Side, git: &Git) {
    if git::is_regular(file.modes[side])
        && let Some(path) = &file.paths[side]
        && let Some(encoding) = git.working_tree_encoding(path)
    {
        match git::encoding::to_repository(&file.bytes[side], &encoding) {
            Ok(converted) => file.bytes[side] = converted,
            Err(_) => say(about(
                file.name(side),
                format!("not valid {encoding}, its working-tree-encoding; read as it is"),
            )),
        }
    }
}

/// An entry's content, from the repository or the work tree. An absent entry is empty.
pub fn content(git: &Git, entry: Option<&Entry>) -> Result<Vec<u8>> {
    let Some(entry) = entry else {
        return Ok(Vec::new());
    };
    match &entry.id {
        Some(id) if entry.mode == SUBMODULE_MODE => {
            Ok(format!("Subproject commit {id}\n").into_bytes())
        }
        Some(id) => git
            .ask(|git| git.blob(id))
            .map_err(|error| about(String::from_utf8_lossy(&entry.path), error)),
        None => {
            let path = git
                .root()
                .unwrap_or_default()
                .join(git::bytes_path(&entry.path));
            if entry.mode == SUBMODULE_MODE {
                let head = git::submodule_head(&path).unwrap_or_default();
                Ok(format!("Subproject commit {head}\n").into_bytes())
            } else if path.is_symlink() {
                files::read_link(&path)
            } else {
                files::read(&path)
            }
        }
    }
}

/// The content of a merge's three versions.
pub fn versions(git: &Git, entries: Versions<Option<&Entry>>) -> Result<Versions<Vec<u8>>> {
    entries.map(|entry| content(git, entry)).transpose()
}

fn changed_file(git: &Git, change: &ChangedFile, plan: &Plan, autocrlf: bool) -> Result<File> {
    let entries = change.entries.as_ref().map(Option::as_ref);
    let mut file = File {
        paths: entries.map(|entry| entry.map(|entry| entry.path.clone())),
        modes: entries.map(|entry| entry.map_or(0, |entry| entry.mode)),
        renamed: change.has_two_paths(),
        copied: change.is_copy(),
        bytes: Pair::new(content(git, entries.old)?, content(git, entries.new)?),
        ..File::default()
    };
    if file.modes.new == SUBMODULE_MODE && !differs(&file) {
        // Git lists a submodule at the same commit only if there are changes in it.
        file.bytes.new.pop();
        file.bytes.new.extend(b"-dirty\n");
    }
    for side in Side::BOTH {
        if entries[side].is_some_and(|entry| entry.id.is_none()) {
            undo_checkout(&mut file, side, git, autocrlf);
        }
    }
    classify(&mut file, Some(change.path()), git, plan);
    Ok(file)
}

/// Makes a version from the work tree what it would be if it were committed.
fn undo_checkout(file: &mut File, side: Side, git: &Git, autocrlf: bool) {
    undo_checkout_encoding(file, side, git);
    // Git leaves alone a binary file, and one that was committed with carriage returns.
    let (own, other) = (&file.bytes[side], &file.bytes[side.other()]);
    let has_gained_returns = own.contains(&b'\r') && !other.contains(&b'\r') && !own.contains(&0);
    if has_gained_returns
        && let Some(path) = &file.paths[side]
        && converts_line_ends(git, path, autocrlf)
    {
        file.bytes[side] = with_line_feeds(own);
    }
}

/// Whether git turns a file's CRLF into LF when it is added.
fn converts_line_ends(git: &Git, path: &[u8], autocrlf: bool) -> bool {
    match git.attribute(path, "text") {
        Some(text) => text != "unset",
        None => autocrlf || git.attribute(path, "eol").is_some(),
    }
}

/// The bytes with LF for each CRLF.
fn with_line_feeds(bytes: &[u8]) -> Vec<u8> {
    let mut converted = Vec::with_capacity(bytes.len());
    for line in bytes.split_inclusive(|&byte| byte == b'\n') {
        match line.strip_suffix(b"\r\n") {
            Some(text) => {
                converted.extend_from_slice(text);
                converted.push(b'\n');
            }
            None => converted.extend_from_slice(line),
        }
    }
    converted
}
