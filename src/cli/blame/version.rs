//! One version of a file in history.

use std::sync::Arc;

use crate::blame;
use crate::cli::{Result, format, load};
use crate::git::{self, Entry, Git};
use crate::parse::{Format, VERBATIM};
use crate::tree::Tree;

#[derive(Clone)]
pub struct Version {
    /// The id of its blob.
    pub id: Option<String>,
    pub tree: Arc<Tree>,
}

impl Version {
    /// What a commit has at a path, if that is a file with text. `chosen` is the format that an
    /// option gives to every file.
    pub fn at(
        git: &Git,
        chosen: Option<&'static Format>,
        commit: &str,
        path: &[u8],
    ) -> Result<Option<Version>> {
        match entry(git, commit, path)? {
            Some(entry) => Version::of(git, chosen, &entry),
            None => Ok(None),
        }
    }

    pub fn of(
        git: &Git,
        chosen: Option<&'static Format>,
        entry: &Entry,
    ) -> Result<Option<Version>> {
        let bytes = load::content(git, Some(entry))?;
        let format = format::of_tracked(git, chosen, &entry.path, &bytes).unwrap_or(&VERBATIM);
        Ok(blame::read(&bytes, format, None).map(|document| Version {
            id: entry.id.clone(),
            tree: document.tree,
        }))
    }
}

/// The plain file that a commit has at a path.
pub fn entry(git: &Git, commit: &str, path: &[u8]) -> Result<Option<Entry>> {
    if path.is_empty() {
        return Ok(None);
    }
    let entry = git.ask(|git| git.entry(Some(commit), path))?;
    Ok(entry.filter(|entry| git::is_regular(entry.mode)))
}
