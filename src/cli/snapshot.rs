//! Reads any file as it is in one version: a folder, the work tree, the index or a revision.
//!
//! The names come from documents, which are not trusted. A path is walked one name at a time, and
//! links are followed here and not by the system, so nothing above the top is ever looked at.

use std::fs;
use std::path::{Path, PathBuf};

use thiserror::Error;

use super::files;
use crate::git::{self, Between, Git, Renames, SUBMODULE_MODE, SYMLINK_MODE};

/// Linux gives up after as many links in one path.
const MOST_LINKS: usize = 40;
/// No system has longer paths.
const LONGEST_PATH: usize = 4096;

/// One version of a set of files. Paths in it are spelled as git spells them, from its top.
#[derive(Clone, Debug)]
pub enum Snapshot {
    /// What comes before the first commit.
    Empty,
    Folder(PathBuf),
    WorkTree,
    Index,
    /// The id of a commit or a tree.
    Revision(String),
}

/// Why a file was not read.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
pub enum Unread {
    #[error("there is no such file")]
    Missing,
    #[error("it lies outside the repository or the document's folder")]
    Outside,
    #[error("{0}")]
    Failed(String),
}

/// A plain file that is there.
pub struct Found {
    /// Its path, with no link and no `..` in it.
    pub path: Vec<u8>,
    /// `None` for a file on disk.
    id: Option<String>,
}

/// What one path is.
enum Node {
    File(Option<String>),
    Link(Vec<u8>),
    /// Also what is not there, since the index lists no folders.
    Folder,
}

impl Snapshot {
    pub fn read(&self, git: &Git, path: &[u8]) -> Result<Vec<u8>, Unread> {
        self.content(git, &self.find(git, path)?)
    }

    /// The plain file that a path leads to, if the way there never leaves this snapshot.
    pub fn find(&self, git: &Git, path: &[u8]) -> Result<Found, Unread> {
        let mut ahead = names_backwards(path)?;
        let mut walked: Vec<Vec<u8>> = Vec::new();
        let mut links = 0;
        while let Some(name) = ahead.pop() {
            if name == b".." {
                walked.pop().ok_or(Unread::Outside)?;
                continue;
            }
            walked.push(name);
            let path = walked.join(&b'/');
            match self.node(git, &path)? {
                Node::File(id) if ahead.is_empty() => return Ok(Found { path, id }),
                Node::File(_) => break,
                Node::Folder => {}
                Node::Link(_) if links == MOST_LINKS => {
                    return Err(failed("its links go in a circle"));
                }
                Node::Link(target) => {
                    links += 1;
                    walked.pop();
                    ahead.extend(names_backwards(&target)?);
                }
            }
        }
        Err(Unread::Missing)
    }

    pub fn content(&self, git: &Git, found: &Found) -> Result<Vec<u8>, Unread> {
        match &found.id {
            Some(id) => git.ask(|git| git.blob(id)).map_err(failed),
            None => files::read(&self.on_disk(git, &found.path)?).map_err(failed),
        }
    }

    /// The paths of all files; in the work tree, of those that git tracks.
    pub fn list(&self, git: &Git) -> super::Result<Vec<Vec<u8>>> {
        let between = match self {
            Snapshot::Empty => return Ok(Vec::new()),
            Snapshot::Folder(top) => {
                let paths = files::walk(top)?;
                return Ok(paths.iter().map(|path| git::path_bytes(path)).collect());
            }
            Snapshot::WorkTree | Snapshot::Index => Between::TreeAndIndex(None),
            Snapshot::Revision(id) => Between::Trees(None, id),
        };
        let added = git.ask(|git| git.changes(between, &[], Renames::Ignored))?;
        Ok(added.iter().map(|file| file.path().to_vec()).collect())
    }

    fn node(&self, git: &Git, path: &[u8]) -> Result<Node, Unread> {
        let tree = match self {
            Snapshot::Empty => return Err(Unread::Missing),
            Snapshot::Folder(_) | Snapshot::WorkTree => {
                return node_on_disk(&self.on_disk(git, path)?);
            }
            Snapshot::Index => None,
            Snapshot::Revision(id) => Some(id.as_str()),
        };
        let Some(entry) = git.ask(|git| git.entry(tree, path)).map_err(failed)? else {
            return Ok(Node::Folder);
        };
        match (entry.mode, entry.id) {
            (SUBMODULE_MODE, _) => Err(failed("it lies in a submodule")),
            (SYMLINK_MODE, Some(id)) => {
                git.ask(|git| git.blob(&id)).map(Node::Link).map_err(failed)
            }
            (mode, Some(id)) if git::is_regular(mode) => Ok(Node::File(Some(id))),
            _ => Ok(Node::Folder),
        }
    }

    /// Where a path lies on disk; for the index or a revision, in the work tree.
    pub fn on_disk(&self, git: &Git, path: &[u8]) -> Result<PathBuf, Unread> {
        let top = match self {
            Snapshot::Folder(top) => top.clone(),
            _ => git.root().ok_or(Unread::Missing)?,
        };
        Ok(top.join(git::bytes_path(path)))
    }
}

fn node_on_disk(path: &Path) -> Result<Node, Unread> {
    let kind = match fs::symlink_metadata(path) {
        Ok(metadata) => metadata.file_type(),
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Ok(Node::Folder),
        Err(error) => return Err(failed(error)),
    };
    if kind.is_symlink() {
        files::read_link(path).map(Node::Link).map_err(failed)
    } else if kind.is_dir() {
        Ok(Node::Folder)
    } else if kind.is_file() {
        Ok(Node::File(None))
    } else {
        Err(failed("it is not a plain file"))
    }
}

/// The names of a relative path, the last first.
fn names_backwards(path: &[u8]) -> Result<Vec<Vec<u8>>, Unread> {
    if path.len() > LONGEST_PATH || path.contains(&0) {
        return Err(Unread::Missing);
    }
    let has_drive = cfg!(windows) && path.iter().any(|byte| b":\\".contains(byte));
    let names = path.rsplit(|&byte| byte == b'/');
    if path.starts_with(b"/") || has_drive || names.clone().any(is_gits_folder) {
        return Err(Unread::Outside);
    }
    let names = names.filter(|name| !matches!(name, [] | [b'.']));
    Ok(names.map(<[u8]>::to_vec).collect())
}

/// Whether some file system takes this name for `.git`.
fn is_gits_folder(name: &[u8]) -> bool {
    let name = String::from_utf8_lossy(name).to_ascii_lowercase();
    matches!(name.trim_end_matches(['.', ' ']), ".git" | "git~1")
}

fn failed(cause: impl ToString) -> Unread {
    Unread::Failed(cause.to_string())
}
