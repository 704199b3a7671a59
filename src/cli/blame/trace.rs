//! Carries a document's tokens and sentences back through history, until each meets the commit that
//! wrote it.
//!
//! Git lists the commits that changed a path, each with its nearest such ancestors as parents. What
//! came from another file waits on a trail of that path, which is walked later.

use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::HashSet;

use super::elsewhere::Search;
use super::ledger::{Claim, Ledger, token_spans};
use super::steps::{Step, Subject};
use super::version::{self, Version};
use crate::blame::{Blame, Descent, Sought, Units};
use crate::cli::ahead::read_ahead;
use crate::cli::progress::Progress;
use crate::cli::session::{Plan, Session};
use crate::cli::{Result, about};
use crate::compare::Document;
use crate::git::{self, Between, ChangedFile, Commit, Order, Renames, Selection};
use crate::span::Span;
use crate::tree::Tree;

/// The claims that wait at each commit, with spans in its version of one path.
type Waiting = BTreeMap<String, Vec<Claim>>;

pub struct Tracer<'t> {
    session: &'t Session,
    /// The path that is being walked.
    subject: Subject,
    ledger: Ledger<'t>,
    /// The paths whose history is still to be walked.
    trails: BTreeMap<Vec<u8>, Waiting>,
    progress: Progress,
}

impl<'t> Tracer<'t> {
    pub fn new(
        session: &'t Session,
        plan: &Plan,
        path: &[u8],
        ignored: HashSet<String>,
        units: &'t Units,
    ) -> Tracer<'t> {
        Tracer {
            session,
            subject: Subject {
                path: path.to_vec(),
                chosen: plan.format,
                ignored: Arc::new(ignored),
            },
            ledger: Ledger::new(units),
            trails: BTreeMap::new(),
            progress: Progress::new(),
        }
    }

    pub fn start_at(&mut self, commit: &str) {
        self.hand_over(&self.subject.path.clone(), commit, self.ledger.claims());
    }

    /// The work tree is like a commit whose parents are HEAD and what is being merged.
    pub fn start_in_work_tree(&mut self, tree: &Arc<Tree>) -> Result<()> {
        let git = &self.session.git;
        let parents = git.parents_of_work_tree();
        let version = Version {
            id: None,
            tree: tree.clone(),
        };
        let step = self.subject.step_to_work_tree(git, version, &parents)?;
        let (path, mut claims) = (self.subject.path.clone(), self.ledger.claims());
        for edge in &step.edges {
            self.hand_over(&path, &edge.parent, carry(&mut claims, &edge.descent));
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
            self.subject.path = path;
            // Git is quick to list commits by date, but a parent may then come before its child.
            // Those are done again in the order that takes a look at the whole history.
            for order in [Order::ByDate, Order::ParentsLast] {
                self.walk(&mut waiting, order)?;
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

    fn walk(&mut self, waiting: &mut Waiting, order: Order) -> Result<()> {
        if waiting.is_empty() {
            return Ok(());
        }
        self.progress.show(&self.ledger.progress());
        let log = self
            .session
            .git
            .history_of(waiting.keys(), &self.subject.path, order)?;
        for batch in read_ahead(self.subject.clone().batches(log), 1)? {
            for step in batch? {
                self.take(&step, waiting)?;
            }
            if waiting.is_empty() {
                break;
            }
            self.progress.show(&self.ledger.progress());
        }
        Ok(())
    }

    /// Passes what waits at a commit on to its parents. What is left is the commit's own.
    fn take(&mut self, step: &Step, waiting: &mut Waiting) -> Result<()> {
        let Some((commit, mut claims)) = step
            .commit
            .as_ref()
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
        let is_author = parents.len() < 2 && !self.subject.ignored.contains(&commit.id);
        let is_boundary = parents.is_empty() && self.session.git.is_cut_off_at(&commit.id);
        self.ledger.settle(&claims, commit, is_author, is_boundary);
        Ok(())
    }

    /// Hands over the claims on text that came from other files of the `parents`.
    fn look_elsewhere(
        &mut self,
        step: &Step,
        parents: &[String],
        claims: &mut Vec<Claim>,
    ) -> Result<()> {
        let git = &self.session.git;
        let path = self.subject.path.clone();
        for parent in parents {
            let Some(search) = self.search(&path, step, parent, &token_spans(claims))? else {
                continue;
            };
            let changes = self.changes(parent, step.commit.as_ref())?;
            for source in search.sources(git, &changes) {
                if source.may_explain(&token_spans(claims))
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
        path: &'s [u8],
        step: &'s Step,
        parent: &str,
        unclaimed: &[Span],
    ) -> Result<Option<Search<'s>>> {
        if unclaimed.is_empty() {
            return Ok(None);
        }
        let tree = &step.version.tree;
        let entry = version::entry(&self.session.git, parent, path)?;
        let edge = entry.and_then(|entry| step.edges.iter().find(|edge| edge.blob == entry.id));
        let stretches = edge.map_or(vec![tree.whole()], |edge| {
            edge.descent.unexplained(tree.text().len())
        });
        let wanted = stretches
            .into_iter()
            .filter(|own| own.overlaps_any(unclaimed));
        let search = Search {
            path,
            version: &step.version,
            sought: Sought::new(tree.text(), wanted),
            is_new: edge.is_none(),
            is_ignored: step
                .commit
                .as_ref()
                .is_some_and(|own| self.subject.ignored.contains(&own.id)),
            chosen: self.subject.chosen,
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
