//! What the resolver keeps in the git folder while a file is in conflict: the drafts of edits, and
//! a container's answers.

use std::fs;
use std::path::{Path, PathBuf};

use crate::cli::{Error, Result, about, files};
use crate::container::{self, Choice};
use crate::git;

const ANSWERS: &str = "answers.json";

/// The folder that holds a [`Store`] for each file.
pub struct Stores(PathBuf);

/// The folder of one file.
pub struct Store {
    folder: PathBuf,
    /// That of a draft, by which an editor knows its syntax.
    extension: String,
}

impl Stores {
    pub fn find() -> Result<Stores> {
        let folder = git::ask_path(&["rev-parse", "--git-path", "redleaf-resolve"]);
        folder
            .map(Stores)
            .ok_or_else(|| Error::Message("cannot find the git folder".to_owned()))
    }

    /// `path` is from the top of the work tree.
    pub fn of(&self, path: &Path, is_container: bool) -> Store {
        let extension = path.extension().and_then(|own| own.to_str());
        Store {
            folder: self.folder_of(path),
            extension: extension
                .filter(|_| !is_container)
                .unwrap_or("txt")
                .to_owned(),
        }
    }

    /// Removes what was kept for other files. What stays if that fails does no harm.
    pub fn keep_only(&self, paths: impl Iterator<Item = PathBuf>) {
        let kept = Vec::from_iter(paths.map(|path| self.folder_of(&path)));
        for entry in fs::read_dir(&self.0).into_iter().flatten().flatten() {
            if !kept.contains(&entry.path()) {
                _ = fs::remove_dir_all(entry.path());
            }
        }
    }

    fn folder_of(&self, path: &Path) -> PathBuf {
        self.0.join(container::key(&[&path.to_string_lossy()]))
    }
}

impl Store {
    /// The answers so far, each with the key of its question. They may be from an earlier merge.
    pub fn answers(&self) -> Vec<(String, Choice)> {
        let bytes = fs::read(self.folder.join(ANSWERS)).unwrap_or_default();
        serde_json::from_slice(&bytes).unwrap_or_default()
    }

    pub fn keep_answers(&self, answers: &[(String, Choice)]) -> Result<()> {
        let json = serde_json::to_vec(answers).expect("answers are plain data");
        files::write_atomically(&self.path_of(ANSWERS)?, &json)
    }

    /// Where the draft for the conflict with this name is, or is to be.
    pub fn draft(&self, name: &str) -> Result<PathBuf> {
        self.path_of(&format!("conflict-{name}.{}", self.extension))
    }

    fn path_of(&self, name: &str) -> Result<PathBuf> {
        fs::create_dir_all(&self.folder).map_err(|error| about(self.folder.display(), error))?;
        Ok(self.folder.join(name))
    }
}
