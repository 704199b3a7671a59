//! Carries a document's tokens and sentences back through history, until each meets the commit that
//! wrote it.
//!
//! Git lists the commits that changed a path, each with its nearest such ancestors as parents. They
//! are compared in batches on all cores, and only the versions that something still waits at are
//! kept. So the memory depends on the document, and not on the length of its history.

use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::elsewhere::{Search, overlaps_any};
use super::ledger::{Claim, Ledger};
use super::version::{self, Version};
use crate::blame::{Blame, Descent, Sought, Units};
use crate::cli::progress::Progress;
use crate::cli::session::{Plan, Session};
use crate::cli::{Result, about};
use crate::compare::Document;
use crate::git::{self, Between, ChangedFile, Commit, Git, Log, Order, Renames, Selection};
use crate::parse::Format;
use crate::span::{Pair, Span};
use crate::tree::Tree;

/// The first batch is small, because a few words are often traced after a few commits.
const FIRST_BATCH: usize = 4;
const LARGEST_BATCH: usize = 32;
/// A batch of a long document has no more text than this, unless one commit has.
const BATCH_BYTES: usize = 2 << 20;

/// The claims that wait at each commit, with spans in its version of one path.
type Waiting = BTreeMap<String, Vec<Claim>>;
/// By commit. `None` stands for a commit that has no text at the path.
type Versions = HashMap<String, Option<Version>>;

pub struct Tracer<'t> {
    session: &'t Session,
    /// The format that an option gives to every file.
    chosen: Option<&'static Format>,
    ignored: HashSet<String>,
    ledger: Ledger<'t>,
    /// The paths whose history is still to be walked.
    trails: BTreeMap<Vec<u8>, Waiting>,
    progress: Progress,
}

/// A commit's version of a file, with what it has from each earlier one of the same path.
struct Step<'s> {
    /// `None` for the work tree.
    commit: Option<&'s Commit>,
    path: &'s [u8],
    version: &'s Version,
    edges: Vec<Edge>,
}

struct Edge {
    parent: String,
    /// The id of the parent's blob.
    blob: Option<String>,
    descent: Descent,
}

impl<'t> Tracer<'t> {
    pub fn new(
        session: &'t Session,
        plan: &Plan,
        ignored: HashSet<String>,
        units: &'t Units,
    ) -> Tracer<'t> {
        Tracer {
            session,
            chosen: plan.format,
            ignored,
            ledger: Ledger::new(units),
            trails: BTreeMap::new(),
            progress: Progress::new(),
        }
    }

    pub fn start_at(&mut self, commit: &str, path: &[u8]) {
        self.hand_over(path, commit, self.ledger.claims());
    }

    /// The work tree is like a commit whose parents are HEAD and what is being merged.
    pub fn start_in_work_tree(&mut self, tree: &Arc<Tree>, path: &[u8]) -> Result<()> {
        let git = &self.session.git;
        let parents = git.parents_of_work_tree();
        let version = Version {
            id: None,
            tree: tree.clone(),
        };
        let mut versions = Versions::default();
        for parent in &parents {
            versions.insert(parent.clone(), Version::at(git, self.chosen, parent, path)?);
        }
        let step = Step {
            commit: None,
            path,
            edges: edges(&version, &parents, &versions, false),
            version: &version,
        };
        let mut claims = self.ledger.claims();
        for edge in &step.edges {
            self.hand_over(path, &edge.parent, carry(&mut claims, &edge.descent));
        }
        self.look_elsewhere(&step, &parents, &mut claims)?;
        self.ledger.settle_as_uncommitted(&claims, &parents);
        Ok(())
    }

    /// Walks each trail, and those that branch off it.
    pub fn finish(mut self, document: Document) -> Result<Blame> {
        while let Some((path, tips)) = self.trails.pop_first() {
            let mut waiting = Waiting::new();
            for (tip, claims) in tips {
                let last_change = self.session.git.last_change(&tip, &path)?;
                waiting.entry(last_change).or_default().extend(claims);
            }
            // Git is quick to list commits by date, but a parent may then come before its child.
            // Those are done again in the order that takes a look at the whole history.
            for order in [Order::ByDate, Order::ParentsLast] {
                self.walk(&path, &mut waiting, order)?;
            }
            if let Some(commit) = waiting.keys().next() {
                return Err(about(commit, "git did not list this commit"));
            }
        }
        Ok(self.ledger.into_blame(document))
    }

    fn hand_over(&mut self, path: &[u8], commit: &str, claims: Vec<Claim>) {
        if !claims.is_empty() {
            let trail = self.trails.entry(path.to_vec()).or_default();
            trail.entry(commit.to_owned()).or_default().extend(claims);
        }
    }

    fn walk(&mut self, path: &[u8], waiting: &mut Waiting, order: Order) -> Result<()> {
        if waiting.is_empty() {
            return Ok(());
        }
        let mut log: Log = self.session.git.history_of(waiting.keys(), path, order)?;
        let mut versions = Versions::default();
        let mut batch_size = FIRST_BATCH;
        while !waiting.is_empty() {
            self.progress.show(&self.ledger.progress());
            let batch: Vec<Commit> = log.by_ref().take(batch_size).collect::<git::Result<_>>()?;
            if batch.is_empty() {
                break;
            }
            self.read_versions(path, &batch, &mut versions)?;
            for step in self.steps(path, &batch, &versions) {
                self.take(&step, waiting)?;
            }
            let longest = versions
                .values()
                .flatten()
                .map(|own| own.tree.text().len())
                .max();
            let fitting = BATCH_BYTES / longest.unwrap_or_default().max(1);
            batch_size = (2 * batch_size).min(fitting).clamp(2, LARGEST_BATCH);
            versions.retain(|commit, _| waiting.contains_key(commit));
        }
        Ok(())
    }

    /// Adds the versions of some commits and of their parents.
    fn read_versions(&self, path: &[u8], batch: &[Commit], versions: &mut Versions) -> Result<()> {
        let all = batch
            .iter()
            .flat_map(|commit| commit.parents.iter().chain([&commit.id]));
        let missing: HashSet<&String> = all.filter(|&id| !versions.contains_key(id)).collect();
        let chosen = self.chosen;
        let read = Vec::from_iter(missing)
            .into_par_iter()
            .with_max_len(1)
            .map(|id| {
                let version = Git::on_this_thread(|git| Version::at(git, chosen, id, path))?;
                Ok((id.clone(), version))
            });
        versions.extend(read.collect::<Result<Vec<_>>>()?);
        Ok(())
    }

    fn steps<'s>(
        &self,
        path: &'s [u8],
        batch: &'s [Commit],
        versions: &'s Versions,
    ) -> Vec<Step<'s>> {
        let ignored = &self.ignored;
        let step = |commit: &'s Commit| {
            let version = versions.get(&commit.id)?.as_ref()?;
            Some(Step {
                commit: Some(commit),
                path,
                version,
                edges: edges(
                    version,
                    &commit.parents,
                    versions,
                    ignored.contains(&commit.id),
                ),
            })
        };
        batch.par_iter().with_max_len(1).filter_map(step).collect()
    }

    /// Passes what waits at a commit on to its parents. What is left is the commit's own.
    fn take(&mut self, step: &Step<'_>, waiting: &mut Waiting) -> Result<()> {
        let Some((commit, mut claims)) = step
            .commit
            .and_then(|own| Some((own, waiting.remove(&own.id)?)))
        else {
            return Ok(());
        };
        for edge in &step.edges {
            let carried = carry(&mut claims, &edge.descent);
            if !carried.is_empty() {
                waiting
                    .entry(edge.parent.clone())
                    .or_default()
                    .extend(carried);
            }
        }
        if claims.is_empty() {
            return Ok(());
        }
        // The log gives the parents that changed this path, and other files need the real ones.
        let parents = self.session.git.ask(|git| git.parents(&commit.id))?;
        self.look_elsewhere(step, &parents, &mut claims)?;
        let is_author = parents.len() < 2 && !self.ignored.contains(&commit.id);
        self.ledger.settle(&claims, commit, is_author);
        Ok(())
    }

    /// Hands over the claims on text that came from other files of the `parents`.
    fn look_elsewhere(
        &mut self,
        step: &Step<'_>,
        parents: &[String],
        claims: &mut Vec<Claim>,
    ) -> Result<()> {
        let git = &self.session.git;
        for parent in parents {
            let Some(search) = self.search(step, parent, &self.ledger.tokens_of(claims))? else {
                continue;
            };
            let changes = self.changes(parent, step.commit)?;
            for source in search.sources(git, &changes) {
                if source.may_explain(&self.ledger.tokens_of(claims))
                    && let Some(descent) = search.descent(git, &source)?
                {
                    self.hand_over(&source.entry.path, parent, carry(claims, &descent));
                }
            }
        }
        Ok(())
    }

    /// The search for the stretches that hold the `unclaimed` tokens, if it could find anything.
    fn search<'s>(
        &self,
        step: &Step<'s>,
        parent: &str,
        unclaimed: &[Span],
    ) -> Result<Option<Search<'s>>> {
        if unclaimed.is_empty() {
            return Ok(None);
        }
        let tree = &step.version.tree;
        let entry = version::entry(&self.session.git, parent, step.path)?;
        let edge = entry.and_then(|entry| step.edges.iter().find(|edge| edge.blob == entry.id));
        let stretches = edge.map_or(vec![tree.whole()], |edge| {
            edge.descent.unexplained(tree.text().len())
        });
        let wanted = stretches
            .into_iter()
            .filter(|&own| overlaps_any(unclaimed, own));
        let search = Search {
            path: step.path,
            version: step.version,
            sought: Sought::new(tree.text(), wanted),
            is_new: edge.is_none(),
            is_ignored: step
                .commit
                .is_some_and(|own| self.ignored.contains(&own.id)),
            chosen: self.chosen,
        };
        Ok((search.is_new || !search.sought.is_empty()).then_some(search))
    }

    /// All that a commit, or the work tree, has changed since a parent.
    fn changes(&self, parent: &str, commit: Option<&Commit>) -> git::Result<Vec<ChangedFile>> {
        let Session { git, config, .. } = self.session;
        match commit {
            Some(commit) => {
                let between = Between::Trees(Some(parent), &commit.id);
                git.ask(|git| git.changes(between, &[], Renames::Ignored))
            }
            None => Selection::of(vec![
                "--no-renames".into(),
                "--no-relative".into(),
                parent.into(),
            ])
            .changes(config),
        }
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
        Some(Edge {
            parent: parent.clone(),
            blob: old.id.clone(),
            descent: Descent::new(
                &Pair::new(old.tree.clone(), version.tree.clone()),
                is_ignored,
            ),
        })
    };
    parents.iter().filter_map(edge).collect()
}

/// Takes out the claims that an earlier version has too, with their spans in that.
fn carry(claims: &mut Vec<Claim>, descent: &Descent) -> Vec<Claim> {
    let mut carried = Vec::with_capacity(claims.len());
    claims.retain(|&claim| match claim.earlier(descent) {
        Some(span) => {
            carried.push(Claim { span, ..claim });
            false
        }
        None => true,
    });
    carried
}
