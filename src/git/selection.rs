//! Lets the git program select revisions and changed files, so that they are exactly git's.

use std::ffi::{OsStr, OsString};
use std::process::Command;

use super::{ChangedFile, Config, Git, Result, environment, program, raw};

/// How every list of changes is asked for. A `textconv` would run a command that an attribute
/// names.
pub(super) const RAW: [&str; 4] = ["--raw", "--no-abbrev", "--no-ext-diff", "--no-textconv"];

/// What a command line asks git for.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    /// Git's options and revisions, in the user's order.
    pub words: Vec<OsString>,
    /// Pathspecs, as the user wrote them in the current folder.
    pub paths: Vec<OsString>,
    /// See [`hidden_prefix`].
    pub hidden_prefix: Vec<u8>,
}

/// One of the objects that a revision or a range stands for.
#[derive(Clone, Debug)]
pub struct Endpoint {
    pub id: String,
    /// As `A` is in `A..B`.
    pub is_excluded: bool,
}

/// The objects that a word stands for, or `None` if it is no revision and no range.
pub fn endpoints(word: &OsStr) -> Option<Vec<Endpoint>> {
    if word.as_encoded_bytes().starts_with(b"-") {
        return None;
    }
    let arguments = [
        "rev-parse".as_ref(),
        "--revs-only".as_ref(),
        word,
        "--".as_ref(),
    ];
    let answer = program::run(arguments).ok()?;
    let lines = str::from_utf8(&answer).ok()?.lines();
    let endpoints = lines.map(|line| Endpoint {
        id: line.trim_start_matches('^').to_owned(),
        is_excluded: line.starts_with('^'),
    });
    Some(endpoints.collect())
}

/// What `diff.relative` makes git leave off the start of each path: the current folder.
pub fn hidden_prefix(git: &Git, config: &Config) -> Vec<u8> {
    let is_relative = config.is_true("diff.relative") == Some(true) && git.root().is_some();
    match is_relative.then(|| git.relative(".".as_ref())) {
        Some(Some(folder)) if !folder.is_empty() => [&folder[..], b"/"].concat(),
        _ => Vec::new(),
    }
}

impl Selection {
    pub fn new(git: &Git, config: &Config, words: Vec<OsString>, paths: &[OsString]) -> Selection {
        Selection {
            words,
            paths: paths.to_vec(),
            hidden_prefix: hidden_prefix(git, config),
        }
    }

    /// A selection with no paths, for a list of commits alone.
    pub fn of(words: Vec<OsString>) -> Selection {
        Selection {
            words,
            ..Selection::default()
        }
    }

    /// The files that `git diff` lists.
    pub fn changes(&self, config: &Config) -> Result<Vec<ChangedFile>> {
        let mut command = environment::command();
        // Git would run a file's filter to learn whether it has changed.
        for filter in &config.filters {
            for setting in ["clean=", "process=", "required=false"] {
                command.args(["-c", &format!("filter.{filter}.{setting}")]);
            }
        }
        // Without this it may list a file whose time stamp alone has changed.
        command.args(["-c", "diff.autoRefreshIndex=true"]);
        command.args(["diff", "-z"]).args(RAW);
        self.add_to(&mut command);
        let mut changes = raw::changes(&program::output(&mut command)?);
        // Git lists a file in conflict a second time, as changed since our version.
        changes.dedup_by(|second, first| first.is_unmerged() && second.path() == first.path());
        for change in &mut changes {
            self.complete(change);
        }
        Ok(changes)
    }

    pub(super) fn add_to(&self, command: &mut Command) {
        command.args(&self.words).arg("--").args(&self.paths);
    }

    /// Makes the paths of a change start at the top of the work tree.
    pub(super) fn complete(&self, change: &mut ChangedFile) {
        let entries = change.entries.old.iter_mut().chain(&mut change.entries.new);
        for entry in entries {
            entry.path.splice(..0, self.hidden_prefix.iter().copied());
        }
    }
}
