//! Reads a repository: through libgit2, and through the git program whatever libgit2 cannot read
//! (SHA-256, reftable, replace refs, a partial clone's missing blobs, a sparse or split index).
//!
//! What a user's revisions, paths and options select is always asked of the program, by
//! `selection` and `log`.

pub mod colour;
mod config;
pub mod encoding;
mod environment;
mod library;
mod log;
pub mod plain_diff;
mod program;
mod raw;
mod scratch;
mod selection;

use std::cell::{OnceCell, RefCell};
use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf};

use foldhash::HashMap;
use thiserror::Error;

pub use config::{Config, list_settings};
pub use library::{merge_lines, submodule_head};
pub use log::{Commit, Details, Log, Order, shorten_ids};
pub use program::{ask_path, run, stage};
pub use scratch::Scratch;
pub use selection::{Endpoint, Selection, endpoints, hidden_prefix};

use crate::span::{Pair, Versions};
use program::Program;

pub const SYMLINK_MODE: u32 = 0o120_000;
pub const SUBMODULE_MODE: u32 = 0o160_000;
/// The bits of a mode that tell the type of a file, and their value for a plain one.
const TYPE_BITS: u32 = 0o170_000;
const REGULAR_TYPE: u32 = 0o100_000;
/// An id of this many digits is unambiguous in all but the largest repositories.
const SHORT_ID_DIGITS: usize = 10;

#[derive(Debug, Error)]
#[error("{0}")]
pub struct GitError(pub String);

impl GitError {
    /// The line of git's standard error that says what went wrong.
    fn from_complaint(complaint: &[u8]) -> GitError {
        let complaint = String::from_utf8_lossy(complaint);
        let fatal = complaint
            .lines()
            .find_map(|line| line.strip_prefix("fatal: "));
        let line = fatal.or(complaint.lines().next()).unwrap_or("git failed");
        GitError(line.to_owned())
    }
}

pub type Result<T> = std::result::Result<T, GitError>;

/// What to compare.
#[derive(Clone, Copy, Debug)]
pub enum Between<'a> {
    /// Two commits or trees; `None` is the empty tree.
    Trees(Option<&'a str>, &'a str),
    TreeAndIndex(Option<&'a str>),
}

/// Whether a deleted file and a similar new one are listed as one change. The search is slow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Renames {
    Sought,
    Ignored,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ObjectKind {
    Commit,
    Tree,
    Blob,
}

/// One version of a file, in a tree, the index or the work tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub path: Vec<u8>,
    pub mode: u32,
    /// `None` for a file of the work tree.
    pub id: Option<String>,
}

/// A file that git lists as changed.
#[derive(Clone, Debug)]
pub struct ChangedFile {
    /// `None` for the old version of an added file, and for the new one of a deleted file.
    pub entries: Pair<Option<Entry>>,
    /// As `--name-status` gives it, such as `M` or `R092`. Only the git program adds the number.
    pub status: String,
}

impl ChangedFile {
    /// The new path, or the old one if the file was deleted.
    pub fn path(&self) -> &[u8] {
        let entry = self.entries.new.as_ref().or(self.entries.old.as_ref());
        entry.map_or(b"", |entry| &entry.path)
    }

    /// The old path, or the new one if the file was added.
    pub fn old_path(&self) -> &[u8] {
        self.entries
            .old
            .as_ref()
            .map_or(self.path(), |entry| &entry.path)
    }

    pub fn is_added(&self) -> bool {
        self.entries.old.is_none()
    }

    pub fn is_unmerged(&self) -> bool {
        self.status == "U"
    }

    pub fn is_copy(&self) -> bool {
        self.status.starts_with('C')
    }

    /// Whether it has two paths, as a rename or a copy has.
    pub fn has_two_paths(&self) -> bool {
        self.path() != self.old_path()
    }
}

/// The two ways to read a repository. Paths are relative to its root.
pub trait Backend {
    /// The id of the object that a revision names.
    fn resolve(&self, revision: &str) -> Result<String>;
    fn merge_base(&self, a: &str, b: &str) -> Result<String>;
    fn parents(&self, id: &str) -> Result<Vec<String>>;
    /// The files in `paths` that differ. No paths means all.
    fn changes(
        &self,
        between: Between<'_>,
        paths: &[Vec<u8>],
        renames: Renames,
    ) -> Result<Vec<ChangedFile>>;
    /// What an object is, or what it points to if it is a tag.
    fn kind(&self, id: &str) -> Result<ObjectKind>;
    fn blob(&self, id: &str) -> Result<Vec<u8>>;
    /// What a commit or tree has at a path, or for `None` the index, which lists no folders. The
    /// path holds no `.` or `..`.
    fn entry(&self, tree: Option<&str>, path: &[u8]) -> Result<Option<Entry>>;
    /// The index's unmerged paths, with their stages.
    fn unmerged(&self) -> Result<Vec<Versions<Option<Entry>>>>;
    /// An attribute's value; "set" and "unset" as git spells them.
    fn attribute(&self, path: &[u8], name: &str) -> Result<Option<String>>;
}

/// The repository around the current folder. Outside one, every question fails.
pub struct Git {
    library: Option<git2::Repository>,
    /// `None` outside a repository.
    program: OnceCell<Option<Program>>,
    /// Whether `git replace` has been used, of which libgit2 knows nothing.
    has_replacements: OnceCell<bool>,
    /// Each question costs a look at every attributes file above the path, and a log asks the same
    /// ones over and over.
    attributes: RefCell<HashMap<Question, Option<String>>>,
}

/// A path, and the name of an attribute.
type Question = (Vec<u8>, &'static str);

impl Git {
    /// The repository around the current directory, if there is one.
    pub fn discover() -> Git {
        // Objects are only read for display or to merge in memory, and hashing each would double
        // the time.
        git2::opts::strict_hash_verification(false);
        let (library, program) = match git2::Repository::open_from_env() {
            Ok(repository) => (library::with_work_tree(repository), OnceCell::new()),
            Err(error)
                if error.code() == git2::ErrorCode::NotFound
                    && std::env::var_os("GIT_DIR").is_none()
                    && error.class() == git2::ErrorClass::Repository =>
            {
                (None, OnceCell::from(None))
            }
            Err(_) => (None, OnceCell::new()),
        };
        Git {
            library,
            program,
            has_replacements: OnceCell::new(),
            attributes: RefCell::default(),
        }
    }

    /// Runs `work` with this thread's own handle, since threads cannot share one.
    pub fn on_this_thread<T>(work: impl FnOnce(&Git) -> T) -> T {
        thread_local! {
            static GIT: Git = Git::discover();
        }
        GIT.with(work)
    }

    pub fn is_repository(&self) -> bool {
        self.library.is_some() || self.program().is_some()
    }

    /// Asks libgit2, or the program if that fails or would not see the objects that git sees.
    pub fn ask<T>(&self, question: impl Fn(&dyn Backend) -> Result<T>) -> Result<T> {
        let look = || self.library.as_ref().is_some_and(library::has_replacements);
        if *self.has_replacements.get_or_init(look)
            && let Some(program) = self.program()
        {
            return question(program);
        }
        self.ask_library_first(question)
    }

    fn ask_library_first<T>(&self, question: impl Fn(&dyn Backend) -> Result<T>) -> Result<T> {
        let error = match self.library.as_ref().map(|library| question(library)) {
            Some(Ok(answer)) => return Ok(answer),
            Some(Err(error)) => error,
            None => GitError("not in a git repository".to_owned()),
        };
        match self.program() {
            Some(program) => question(program),
            None => Err(error),
        }
    }

    /// The content of the blob that a name such as `HEAD:guide.md` stands for.
    pub fn blob_named(&self, name: &str) -> Result<Vec<u8>> {
        self.ask(|git| git.blob(&git.resolve(name)?))
    }

    /// The id of the commit that a name stands for, directly or through a tag.
    pub fn commit_named(&self, name: &str) -> Result<String> {
        self.ask(|git| git.resolve(&format!("{name}^{{commit}}")))
    }

    /// HEAD, and during a merge the commit that is being merged.
    pub fn parents_of_work_tree(&self) -> Vec<String> {
        // Where libgit2 can read the refs, a missing one is not worth a question to the program.
        let resolve = |name: &str| match &self.library {
            Some(library) => Backend::resolve(library, name).ok(),
            None => self.ask(|git| git.resolve(name)).ok(),
        };
        ["HEAD", "MERGE_HEAD"]
            .into_iter()
            .filter_map(resolve)
            .collect()
    }

    pub fn attribute(&self, path: &[u8], name: &'static str) -> Option<String> {
        self.attributes
            .borrow_mut()
            .entry((path.to_vec(), name))
            .or_insert_with(|| {
                self.ask_library_first(|git| git.attribute(path, name))
                    .unwrap_or_default()
            })
            .clone()
    }

    /// Whether an attribute is turned on, by its bare name or by a value such as `true`.
    pub fn is_set(&self, path: &[u8], name: &'static str) -> bool {
        self.truth(path, name) == Some(true)
    }

    /// Whether an attribute is turned on or off, if it is either.
    pub fn truth(&self, path: &[u8], name: &'static str) -> Option<bool> {
        match self.attribute(path, name)?.as_str() {
            "set" => Some(true),
            "unset" => Some(false),
            value => Config::truth(value),
        }
    }

    /// An attribute as the git program finds it. That is slower, but libgit2 misses a macro that is
    /// defined in a later file.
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

    /// Whether this is a shallow clone that lacks a commit's parents.
    pub fn is_cut_off_at(&self, commit: &str) -> bool {
        let list = self
            .common_folder()
            .and_then(|folder| std::fs::read_to_string(folder.join("shallow")).ok());
        list.is_some_and(|list| list.lines().any(|id| id == commit))
    }

    /// The top of the work tree.
    pub fn root(&self) -> Option<PathBuf> {
        match &self.library {
            Some(library) => library.workdir().map(Path::to_path_buf),
            None => self.program()?.root.clone(),
        }
    }

    /// A path that the user gave, relative to the top of the work tree; `None` if it lies outside.
    pub fn relative(&self, path: &Path) -> Option<Vec<u8>> {
        let Some(root) = self.root() else {
            // A bare repository has no work tree, and its paths are meant as they are given.
            return self.is_repository().then(|| path_bytes(path));
        };
        let current = std::env::current_dir().ok()?.canonicalize().ok()?;
        // The file need not exist, so `..` is resolved without asking the file system.
        let mut full = PathBuf::new();
        for component in current.join(path).components() {
            if component == Component::ParentDir {
                full.pop();
            } else {
                full.push(component);
            }
        }
        let root = root.canonicalize().ok()?;
        if let Ok(within) = full.strip_prefix(&root) {
            return Some(path_bytes(within));
        }
        // As in git, links are followed on the way to the top, and not below it.
        let leads_to_root = |folder: &&Path| folder.canonicalize().is_ok_and(|real| real == root);
        let top = full.ancestors().filter(leads_to_root).last()?;
        full.strip_prefix(top).ok().map(path_bytes)
    }

    fn program(&self) -> Option<&Program> {
        self.program.get_or_init(Program::discover).as_ref()
    }
}

/// Stops libgit2 from keeping the commits and trees that it reads, which a long walk would pile up.
pub fn read_each_object_once() {
    git2::opts::enable_caching(false);
}

/// Whether a mode is that of a plain file, executable or not.
pub fn is_regular(mode: u32) -> bool {
    mode & TYPE_BITS == REGULAR_TYPE
}

/// The start of an object's id, for people to read.
pub fn short_id(id: &str) -> &str {
    id.get(..SHORT_ID_DIGITS).unwrap_or(id)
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

/// The path that git spells with these bytes.
pub fn bytes_path(bytes: &[u8]) -> PathBuf {
    #[cfg(unix)]
    return PathBuf::from(<OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes));
    #[cfg(not(unix))]
    return PathBuf::from(OsStr::new(&*String::from_utf8_lossy(bytes)));
}
