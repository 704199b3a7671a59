//! Compares each version of a file with those before it, in batches on all cores.
//!
//! Only the versions of one batch are kept, so the memory depends on the document and not on the
//! length of its history.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::version::Version;
use crate::blame::Descent;
use crate::cli::Result;
use crate::git::{self, Commit, Git, Log};
use crate::parse::Format;
use crate::span::Pair;

/// The first batch is small, because a few words are often traced after a few commits.
const FIRST_BATCH: usize = 4;
const LARGEST_BATCH: usize = 16;
/// A batch of a long document has about this much text, and at least two commits.
const BATCH_BYTES: usize = 1 << 20;

/// By commit. `None` stands for a commit that has no text at the path.
type Versions = HashMap<String, Option<Version>>;

/// A commit's version of a file, with what it has from each earlier one of the same path.
pub struct Step {
    /// `None` for the work tree.
    pub commit: Option<Commit>,
    pub version: Version,
    pub edges: Vec<Edge>,
}

pub struct Edge {
    pub parent: String,
    /// The id of the parent's blob.
    pub blob: Option<String>,
    pub descent: Descent,
}

/// The file whose versions are compared, and how.
#[derive(Clone)]
pub struct Subject {
    pub path: Vec<u8>,
    /// The format that an option gives to every file.
    pub chosen: Option<&'static Format>,
    pub ignored: Arc<HashSet<String>>,
}

/// The steps for the commits of a log, a batch at a time.
pub struct Batches {
    log: Log,
    subject: Subject,
    /// Those of the last batch's parents, which the next is likely to need.
    versions: Versions,
    size: usize,
}

impl Subject {
    /// The step from the `parents` of the work tree to its `version`.
    pub fn step_to_work_tree(
        &self,
        git: &Git,
        version: Version,
        parents: &[String],
    ) -> Result<Step> {
        let mut versions = Versions::default();
        for parent in parents {
            versions.insert(
                parent.clone(),
                Version::at(git, self.chosen, parent, &self.path)?,
            );
        }
        Ok(Step {
            commit: None,
            edges: edges(&version, parents, &versions, false),
            version,
        })
    }

    pub fn batches(self, log: Log) -> Batches {
        Batches {
            log,
            subject: self,
            versions: Versions::default(),
            size: FIRST_BATCH,
        }
    }

    /// Adds the versions of some commits and of their parents.
    fn read_versions(&self, batch: &[Commit], versions: &mut Versions) -> Result<()> {
        let all = batch
            .iter()
            .flat_map(|commit| commit.parents.iter().chain([&commit.id]));
        let missing: HashSet<&String> = all.filter(|&id| !versions.contains_key(id)).collect();
        let read = Vec::from_iter(missing)
            .into_par_iter()
            .with_max_len(1)
            .map(|id| {
                let version =
                    Git::on_this_thread(|git| Version::at(git, self.chosen, id, &self.path))?;
                Ok((id.clone(), version))
            });
        versions.extend(read.collect::<Result<Vec<_>>>()?);
        Ok(())
    }

    fn step(&self, commit: &Commit, versions: &Versions) -> Option<Step> {
        let version = versions.get(&commit.id)?.clone()?;
        Some(Step {
            edges: edges(
                &version,
                &commit.parents,
                versions,
                self.ignored.contains(&commit.id),
            ),
            commit: Some(commit.clone()),
            version,
        })
    }
}

impl Batches {
    fn next_batch(&mut self) -> Result<Option<Vec<Step>>> {
        let batch: Vec<Commit> = self
            .log
            .by_ref()
            .take(self.size)
            .collect::<git::Result<_>>()?;
        if batch.is_empty() {
            return Ok(None);
        }
        let Batches {
            subject,
            versions,
            size,
            ..
        } = self;
        subject.read_versions(&batch, versions)?;
        let commits = batch.par_iter().with_max_len(1);
        let steps = commits
            .filter_map(|commit| subject.step(commit, versions))
            .collect();
        let longest = versions
            .values()
            .flatten()
            .map(|own| own.tree.text().len())
            .max();
        let fitting = BATCH_BYTES / longest.unwrap_or_default().max(1);
        *size = (2 * *size).min(fitting).clamp(2, LARGEST_BATCH);
        versions.retain(|id, _| {
            batch.iter().all(|commit| commit.id != *id)
                && batch.iter().any(|commit| commit.parents.contains(id))
        });
        Ok(Some(steps))
    }
}

impl Iterator for Batches {
    type Item = Result<Vec<Step>>;

    fn next(&mut self) -> Option<Result<Vec<Step>>> {
        self.next_batch().transpose()
    }
}

fn edges(
    version: &Version,
    parents: &[String],
    versions: &Versions,
    is_ignored: bool,
) -> Vec<Edge> {
    let edge = |parent: &String| {
        let old = versions.get(parent)?.as_ref()?;
        let trees = Pair::new(old.tree.clone(), version.tree.clone());
        Some(Edge {
            parent: parent.clone(),
            blob: old.id.clone(),
            descent: Descent::new(&trees, is_ignored),
        })
    };
    parents.iter().filter_map(edge).collect()
}
