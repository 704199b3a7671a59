//! The commits that `git log` selects, and for one file that was renamed, those before that too.
//!
//! `--follow` cannot simply be added for every file: it also leaves out the merges, and lists
//! commits of branches whose changes were discarded.

use foldhash::HashSet;

use crate::git::{self, Commit, Config, Details, Log, Selection};

pub struct Following {
    log: Log,
    /// `None` if there is no file to follow, or once it is being followed.
    watch: Option<Watch>,
    /// The commits from before the rename was found, which the second log lists again.
    shown: HashSet<String>,
}

/// What it takes to see that a file was renamed, and to start again with `--follow`.
struct Watch {
    path: Vec<u8>,
    selection: Selection,
    details: Details,
}

impl Following {
    /// `path` is the file to follow, from the top of the work tree.
    pub fn start(
        selection: Selection,
        mut details: Details,
        path: Option<Vec<u8>>,
    ) -> git::Result<Following> {
        details.changes |= path.is_some();
        let watch = path.map(|path| Watch {
            path,
            selection: selection.clone(),
            details,
        });
        let mut log = Log::start(selection, details)?;
        log.check()?;
        Ok(Following {
            log,
            watch,
            shown: HashSet::default(),
        })
    }

    fn next_commit(&mut self) -> git::Result<Option<Commit>> {
        while let Some(commit) = self.log.next().transpose()? {
            match &self.watch {
                Some(watch) if watch.is_renamed_in(&commit)? => {
                    self.log = watch.follow()?;
                    self.watch = None;
                }
                Some(_) => {
                    self.shown.insert(commit.id.clone());
                    return Ok(Some(commit));
                }
                None if self.shown.contains(&commit.id) => {}
                None => return Ok(Some(commit)),
            }
        }
        Ok(None)
    }
}

impl Iterator for Following {
    type Item = git::Result<Commit>;

    fn next(&mut self) -> Option<git::Result<Commit>> {
        self.next_commit().transpose()
    }
}

impl Watch {
    /// A file that got its name looks new to a log that is limited to that name.
    fn is_renamed_in(&self, commit: &Commit) -> git::Result<bool> {
        let mut changes = commit.changes.iter();
        let is_new = changes.any(|change| change.is_added() && change.path() == self.path);
        let (true, [parent]) = (is_new, &commit.parents[..]) else {
            return Ok(false);
        };
        let whole_commit = Selection {
            words: vec!["--diff-filter=R".into(), parent.into(), (&commit.id).into()],
            paths: Vec::new(),
            ..self.selection.clone()
        };
        // No filter is run for two commits, so no setting has to be known.
        let renames = whole_commit.changes(&Config::default())?;
        Ok(renames.iter().any(|rename| rename.path() == self.path))
    }

    fn follow(&self) -> git::Result<Log> {
        let mut selection = self.selection.clone();
        selection.words.insert(0, "--follow".into());
        Log::start(selection, self.details)
    }
}
