//! Reads a repository: through libgit2, and through the git program whatever libgit2 cannot read
//! (SHA-256, reftable, a partial clone's missing blobs, a sparse or split index).

mod config;
pub mod encoding;
mod library;
pub mod plain_diff;
mod program;
mod scratch;

use std::cell::{OnceCell, RefCell};
use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf};

use foldhash::HashMap;
use thiserror::Error;

pub use config::{Config, list_settings};
pub use program::{ask_path, run};
pub use scratch::Scratch;

use crate::span::{Pair, Versions};
use program::Program;

pub const SYMLINK_MODE: u32 = 0o120_000;
pub const SUBMODULE_MODE: u32 = 0o160_000;

#[derive(Debug, Error)]
#[error("{0}")]
pub struct GitError(pub String);

pub type Result<T> = std::result::Result<T, GitError>;

/// What to compare.
#[derive(Clone, Copy, Debug)]
pub enum Between<'a> {
    /// Two commits or trees; `None` is the empty tree.
    Trees(Option<&'a str>, &'a str),
    TreeAndIndex(Option<&'a str>),
    TreeAndWork(&'a str),
    IndexAndWork,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub path: Vec<u8>,
    pub mode: u32,
    /// `None` for a file of the work tree.
    pub id: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Change {
    pub entries: Pair<Option<Entry>>,
    pub unmerged: bool,
}

#[derive(Clone, Debug)]
pub struct Commit {
    pub id: String,
    pub parents: Vec<String>,
    pub author: String,
    pub date: String,
    pub message: String,
}

/// The two ways to read a repository. Paths are relative to its root.
pub trait Backend {
    /// The id of the object that a revision names.
    fn resolve(&self, revision: &str) -> Result<String>;
    fn merge_base(&self, a: &str, b: &str) -> Result<String>;
    /// The commits reachable from `tips` and not from `hidden`, newest first.
    fn history(&self, tips: &[String], hidden: &[String], limit: usize) -> Result<Vec<String>>;
    fn commit(&self, id: &str) -> Result<Commit>;
    /// With renames found.
    fn changes(&self, between: Between<'_>, paths: &[Vec<u8>]) -> Result<Vec<Change>>;
    fn blob(&self, id: &str) -> Result<Vec<u8>>;
    /// The index's unmerged paths, with their stages.
    fn unmerged(&self) -> Result<Vec<Versions<Option<Entry>>>>;
    /// An attribute's value; "set" and "unset" as git spells them.
    fn attribute(&self, path: &[u8], name: &str) -> Result<Option<String>>;
}

pub struct Git {
    library: Option<git2::Repository>,
    /// `None` outside a repository.
    program: OnceCell<Option<Program>>,
    /// Each question costs a look at every attributes file above the path, and a log asks the same ones over and over.
    attributes: RefCell<HashMap<Question, Option<String>>>,
}

/// A path, and the name of an attribute.
type Question = (Vec<u8>, &'static str);

impl Git {
    /// The repository around the current directory, if there is one.
    pub fn discover() -> Git {
        // Objects are only read for display or to merge in memory, and hashing each would double the time.
        git2::opts::strict_hash_verification(false);
        let (library, program) = match git2::Repository::open_from_env() {
            Ok(repository) => (Some(repository), OnceCell::new()),
            Err(error)
                if error.code() == git2::ErrorCode::NotFound
                    && error.class() == git2::ErrorClass::Repository =>
            {
                (None, OnceCell::from(None))
            }
            Err(_) => (None, OnceCell::new()),
        };
        Git {
            library,
            program,
            attributes: RefCell::default(),
        }
    }

    pub fn is_repository(&self) -> bool {
        self.library.is_some() || self.program().is_some()
    }

    /// Asks libgit2, and if that fails the program.
    pub fn ask<T>(&self, question: impl Fn(&dyn Backend) -> Result<T>) -> Result<T> {
        let first: Option<Result<T>> = self.library.as_ref().map(|library| question(library));
        match first {
            Some(Ok(answer)) => Ok(answer),
            failed => self
                .program()
                .map(|program| question(program))
                .or(failed)
                .unwrap_or_else(|| Err(GitError("not in a git repository".to_owned()))),
        }
    }

    pub fn attribute(&self, path: &[u8], name: &'static str) -> Option<String> {
        let look_up = || self.ask(|git| git.attribute(path, name)).ok().flatten();
        self.attributes
            .borrow_mut()
            .entry((path.to_vec(), name))
            .or_insert_with(look_up)
            .clone()
    }

    /// As the git program finds it. That is slower, but libgit2 misses a macro that is defined in a later file.
    pub fn exact_attribute(&self, path: &[u8], name: &str) -> Option<String> {
        self.program()?.attribute(path, name).ok().flatten()
    }

    /// The encoding that git converts a file to on checkout, if it converts it.
    pub fn working_tree_encoding(&self, path: &[u8]) -> Option<String> {
        self.attribute(path, "working-tree-encoding")
            .filter(|name| !["", "set", "unset"].contains(&name.as_str()))
    }

    /// The length of conflict markers that a file's attribute asks for.
    pub fn marker_size(&self, path: &[u8]) -> Option<u16> {
        self.attribute(path, "conflict-marker-size")?.parse().ok()
    }

    /// The git folder that all work trees share.
    pub fn common_folder(&self) -> Option<PathBuf> {
        match &self.library {
            Some(library) => Some(library.commondir().to_owned()),
            None => ask_path(&["rev-parse", "--git-common-dir"]),
        }
    }

    /// The top of the work tree.
    pub fn root(&self) -> Option<PathBuf> {
        // With the directory given by the environment, as under difftool, libgit2 mistakes the work tree.
        match &self.library {
            Some(library) if std::env::var_os("GIT_WORK_TREE").is_none() => {
                library.workdir().map(Path::to_path_buf)
            }
            _ => self.program()?.root.clone(),
        }
    }

    /// A path that the user gave, relative to the top of the work tree; `None` if it lies outside.
    pub fn relative(&self, path: &Path) -> Option<Vec<u8>> {
        let Some(root) = self.root() else {
            return Some(path_bytes(path)).filter(|_| self.is_repository());
        };
        let mut full: PathBuf = PathBuf::new();
        for component in std::env::current_dir()
            .ok()?
            .canonicalize()
            .ok()?
            .join(path)
            .components()
        {
            if component == Component::ParentDir {
                _ = full.pop()
            } else {
                full.push(component)
            }
        }
        full.strip_prefix(root.canonicalize().ok()?)
            .ok()
            .map(path_bytes)
    }

    fn program(&self) -> Option<&Program> {
        self.program.get_or_init(Program::discover).as_ref()
    }
}

/// A path as git spells it.
pub fn path_bytes(path: &Path) -> Vec<u8> {
    let bytes = path.as_os_str().as_encoded_bytes().iter();
    bytes
        .map(|&byte| {
            if cfg!(windows) && byte == b'\\' {
                b'/'
            } else {
                byte
            }
        })
        .collect()
}

pub fn bytes_path(bytes: &[u8]) -> PathBuf {
    #[cfg(unix)]
    return PathBuf::from(<OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes));
    #[cfg(not(unix))]
    return PathBuf::from(OsStr::new(&*String::from_utf8_lossy(bytes)));
}

/// A time as `2024-03-09 14:05:00 +0100`, from seconds since 1970 and minutes east of Greenwich.
fn date(seconds: i64, offset: i32) -> String {
    let local: i64 = seconds.saturating_add(i64::from(offset) * 60);
    // Days are counted from 1 March of the year 0, in eras of 400 years, so that a leap day comes last.
    let (days, time) = (local.div_euclid(86_400) + 719_468, local.rem_euclid(86_400));
    let day_of_era: i64 = days.rem_euclid(146_097);
    let year_of_era: i64 =
        (day_of_era - day_of_era / 1460 + day_of_era / 36_524 - day_of_era / 146_096) / 365;
    let day_of_year: i64 = day_of_era - (365 * year_of_era + year_of_era / 4 - year_of_era / 100);
    let from_march: i64 = (5 * day_of_year + 2) / 153;
    let (month, day) = (
        (from_march + 2) % 12 + 1,
        day_of_year - (153 * from_march + 2) / 5 + 1,
    );
    let year: i64 = days.div_euclid(146_097) * 400 + year_of_era + i64::from(month <= 2);
    let zone: String = format!(
        "{}{:02}{:02}",
        if offset < 0 { '-' } else { '+' },
        offset.abs() / 60,
        offset.abs() % 60
    );
    format!(
        "{year}-{month:02}-{day:02} {:02}:{:02}:{:02} {zone}",
        time / 3600,
        time / 60 % 60,
        time % 60
    )
}

#[cfg(test)]
mod tests {
    #[test]
    fn dates() {
        assert_eq!(super::date(0, 0), "1970-01-01 00:00:00 +0000");
        assert_eq!(
            super::date(1_709_251_199, -210),
            "2024-02-29 20:29:59 -0330"
        );
    }
}
