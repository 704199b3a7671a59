//! The attributes that hand documents to the drivers, and the files that they go in.
//!
//! They have to rank below every line of the project's and the user's. A repository's own
//! `info/attributes` ranks above them all, and its own `core.attributesFile` would hide the user's
//! global file. So the setup of one repository has two halves. The user's global file gives
//! documents a *name*, which does nothing:
//!
//! ```text
//! *.md redleaf-document
//! ```
//!
//! The repository's `info/attributes` makes that name a macro, and git expands a macro at the rank
//! of the line that uses it. Nothing is copied, so nothing goes stale.

use std::env::var_os;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use foldhash::HashSet;
use sha2::{Digest, Sha256};

use super::block::Block;
use super::settings::{ATTRIBUTES_KEY, PRIVATE_FILE, Settings};
use crate::cli::{Error, Result, about};
use crate::merge::changelog;
use crate::parse::{FORMATS, LOOK_ALIKES};
use crate::render::escape;

/// The names of documents that redleaf merges, and of those that it only compares.
const DOCUMENT: &str = "redleaf-document";
const TEXT: &str = "redleaf-text";
const NAMES_COMMENT: &str =
    "# These names do nothing, except in a repository that `redleaf setup` was run in.";
/// Starts the line for each repository that uses the names, so that the last `--undo` can remove
/// them.
const USED_BY: &str = "# Used by repository ";
/// Starts the line that holds where the git folder was at setup.
const SET_UP_AT: &str = "# Set up at ";

/// One repository's half.
pub struct Local {
    pub block: Block,
    git_folder: PathBuf,
}

/// The block in the user's global file. It serves `setup --global` and any number of repositories.
pub struct Global {
    pub block: Block,
    /// The lines of `setup --global`.
    pub drivers: Vec<String>,
    repositories: Vec<String>,
}

/// The lines that name the drivers outright, for `--global` and `--shared`.
pub fn driver_lines(merge: bool) -> Vec<String> {
    pattern_lines(drivers(merge), drivers(false), "!diff")
}

fn name_lines() -> Vec<String> {
    pattern_lines(DOCUMENT, TEXT, &format!("!{TEXT}"))
}

fn pattern_lines(document: &str, text: &str, look_alike: &str) -> Vec<String> {
    let mut lines = Vec::new();
    for format in FORMATS {
        let attributes = if format.merged_by_default {
            document
        } else {
            text
        };
        for extension in format.extensions {
            lines.push(format!("*.{extension} {attributes}"));
            lines.push(format!("*.{} {attributes}", extension.to_uppercase()));
        }
    }
    for name in changelog::FILE_NAMES {
        lines.extend(["", ".txt"].map(|extension| format!("{name}{extension} {document}")));
    }
    lines.extend(LOOK_ALIKES.map(|pattern| format!("{pattern} {look_alike}")));
    lines
}

fn drivers(merge: bool) -> &'static str {
    if merge {
        "diff=redleaf merge=redleaf"
    } else {
        "diff=redleaf"
    }
}

fn macro_lines(merge: bool) -> [String; 2] {
    [
        format!("[attr]{DOCUMENT} {}", drivers(merge)),
        format!("[attr]{TEXT} {}", drivers(false)),
    ]
}

fn is_driver_line(line: &str) -> bool {
    static LINES: LazyLock<HashSet<String>> =
        LazyLock::new(|| [true, false].into_iter().flat_map(driver_lines).collect());
    LINES.contains(line)
}

/// Whether `setup` writes such a line.
fn is_generated(line: &str) -> bool {
    static NAMES: LazyLock<Vec<String>> = LazyLock::new(name_lines);
    [NAMES_COMMENT, USED_BY, SET_UP_AT, "[attr]redleaf-"]
        .iter()
        .any(|start| line.starts_with(start))
        || is_driver_line(line)
        || NAMES.iter().any(|name| name == line)
}

/// Whether the first release could have copied a line: it took those that turn a driver off or name
/// another.
fn is_copy(line: &str) -> bool {
    !line.starts_with('#')
        && line
            .split_once(' ')
            .is_some_and(|(_, attributes)| attributes.split(' ').all(displaces_a_driver))
}

fn displaces_a_driver(attribute: &str) -> bool {
    matches!(attribute, "binary" | "-diff" | "-merge" | "diff=lfs")
        || attribute.starts_with("merge=") && attribute != "merge=redleaf"
}

/// The block in the project's `.gitattributes` or in a global file.
pub fn read(path: &Path) -> Result<Block> {
    Block::read(path, is_generated)
}

/// Writes a block, and says what that did.
pub fn write(block: &Block, lines: &[String]) -> Result<Option<String>> {
    let did = if lines.is_empty() {
        "Removed redleaf's attributes from"
    } else {
        "Updated redleaf's attributes in"
    };
    Ok(block
        .write(lines)?
        .then(|| format!("{did} {}", block.path.display())))
}

impl Local {
    pub fn read(git_folder: &Path) -> Result<Local> {
        let git_folder = git_folder
            .canonicalize()
            .map_err(|error| about(git_folder.display(), error))?;
        let block = Block::read(&git_folder.join("info/attributes"), |line| {
            is_generated(line) || is_copy(line)
        })?;
        Ok(Local { block, git_folder })
    }

    /// Writes both halves. Returns the private file, if the names had to go there.
    pub fn install(
        &self,
        settings: &Settings,
        merge: bool,
        done: &mut Vec<String>,
    ) -> Result<Option<PathBuf>> {
        let (users, private) = (users_file(settings), self.git_folder.join(PRIVATE_FILE));
        let registered = match &users {
            Some(path) => self.register(path, true),
            None => Err(Error::Message("there is no home folder".to_owned())),
        };
        let in_private = registered.is_err();
        match registered {
            Ok(line) => {
                done.extend(line.map(|line| line + "; they do nothing in other repositories"))
            }
            // The private file would hide the user's own lines.
            Err(error) if users.is_some_and(|path| has_content(&path)) => {
                return Err(Error::Message(format!(
                    "{error}; mend that, or use `redleaf setup --shared`"
                )));
            }
            Err(_) => {}
        }
        done.extend(self.register(&private, in_private)?);
        let mut lines = vec![format!("{SET_UP_AT}{}", self.location())];
        lines.extend(macro_lines(merge));
        done.extend(write(&self.block, &lines)?);
        done.extend(
            self.copied_lines()
                .map(|line| format!("Removed a copy of the project's line \"{line}\"")),
        );
        Ok(in_private.then_some(private))
    }

    /// Takes back both halves, or the first release's block.
    pub fn remove(&self, settings: &Settings, done: &mut Vec<String>) -> Result<()> {
        if self.set_up_at().is_some() {
            let places = [
                users_file(settings),
                default_file(),
                Some(self.git_folder.join(PRIVATE_FILE)),
            ];
            for path in places.into_iter().flatten().filter(|path| path.is_file()) {
                done.extend(self.register(&path, false)?);
            }
        }
        done.extend(write(&self.block, &[])?);
        Ok(())
    }

    /// Whether the block is the first release's, which named the drivers here and so outranked the
    /// project.
    pub fn outranks_the_project(&self) -> bool {
        self.block.lines.iter().any(|line| is_driver_line(line))
    }

    /// The project's lines that the first release repeated in its block. They apply even after the
    /// project drops them.
    pub fn copied_lines(&self) -> impl Iterator<Item = &String> {
        self.block.lines.iter().filter(|line| is_copy(line))
    }

    /// Adds this repository to those that use a file's names, or removes it.
    fn register(&self, path: &Path, uses: bool) -> Result<Option<String>> {
        if uses && path.exists() && !path.is_file() {
            return Err(about(path.display(), "not a file"));
        }
        // If the folder where it was set up is gone, this repository has moved. If not, it is a
        // copy.
        let former = self
            .set_up_at()
            .filter(|former| !Path::new(former).exists())
            .map(identifier);
        let own = identifier(&self.location());
        Global::edit(path, |global| {
            global
                .repositories
                .retain(|id| *id != own && Some(id) != former.as_ref());
            if uses {
                global.repositories.push(own);
            }
            global.repositories.sort();
        })
    }

    fn set_up_at(&self) -> Option<&str> {
        self.block
            .lines
            .iter()
            .find_map(|line| line.strip_prefix(SET_UP_AT))
    }

    fn location(&self) -> String {
        escape::line(&self.git_folder.to_string_lossy())
    }
}

impl Global {
    pub fn read(path: &Path) -> Result<Global> {
        let block = read(path)?;
        let drivers = block
            .lines
            .iter()
            .filter(|line| is_driver_line(line))
            .cloned()
            .collect();
        let repositories = block
            .lines
            .iter()
            .filter_map(|line| line.strip_prefix(USED_BY))
            .map(str::to_owned)
            .collect();
        Ok(Global {
            block,
            drivers,
            repositories,
        })
    }

    /// Changes the block, and says what that did.
    pub fn edit(path: &Path, change: impl FnOnce(&mut Global)) -> Result<Option<String>> {
        // Several repositories may be set up at once. The file and its folder come and go, so the
        // lock is on the home folder. Where that cannot be locked, it goes on without.
        let folder = std::env::home_dir().and_then(|folder| fs::File::open(folder).ok());
        let _lock = folder.filter(|folder| folder.lock().is_ok());
        let mut global = Global::read(path)?;
        change(&mut global);
        let mut lines = Vec::new();
        if !global.repositories.is_empty() {
            lines.push(NAMES_COMMENT.to_owned());
            lines.extend(
                global
                    .repositories
                    .iter()
                    .map(|id| format!("{USED_BY}{id}")),
            );
            lines.extend(name_lines());
        }
        lines.extend(global.drivers);
        write(&global.block, &lines)
    }

    /// Whether it names the documents of every format.
    pub fn has_names(&self) -> bool {
        name_lines()
            .iter()
            .all(|line| self.block.lines.contains(line))
    }
}

/// The attributes file that git would read here, were it not for a private one.
pub fn users_file(settings: &Settings) -> Option<PathBuf> {
    let mut configured = settings.paths(ATTRIBUTES_KEY);
    configured.retain(|path| !path.ends_with(PRIVATE_FILE));
    let Some(path) = settings
        .replaced(ATTRIBUTES_KEY)
        .map(PathBuf::from)
        .or(configured.pop())
    else {
        return default_file();
    };
    // Git reads a relative path from the top of the work tree.
    let root = if path.is_relative() {
        super::work_tree()
    } else {
        None
    };
    (path != Path::new("")).then(|| root.unwrap_or_default().join(path))
}

fn default_file() -> Option<PathBuf> {
    // Git for Windows supplies a HOME itself.
    let home = var_os("HOME")
        .map(PathBuf::from)
        .or_else(|| std::env::home_dir().filter(|_| cfg!(windows)));
    let configured = var_os("XDG_CONFIG_HOME")
        .filter(|path| !path.is_empty())
        .map(PathBuf::from);
    Some(
        configured
            .or(home.map(|home| home.join(".config")))?
            .join("git/attributes"),
    )
}

pub fn has_content(path: &Path) -> bool {
    path.metadata()
        .is_ok_and(|metadata| metadata.is_file() && metadata.len() > 0)
}

/// Stands for a repository in a file that people often publish.
fn identifier(location: &str) -> String {
    Sha256::digest(location)
        .iter()
        .take(6)
        .map(|byte| format!("{byte:02x}"))
        .collect()
}
