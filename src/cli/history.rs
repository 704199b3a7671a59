//! `redleaf show` and `redleaf log`: commits, each with its diff, worked out on all cores and written in order.

use std::ffi::OsString;

use rayon::prelude::*;

use super::args::{LogArgs, ShowArgs, View};
use super::diff::{self, Shown};
use super::pager::Pager;
use super::session::{Plan, Session};
use super::{Result, TROUBLE};
use crate::git::{Between, Change, Commit, Git};
use crate::render::{Output, escape, page};

/// Commits are worked on in batches, the first small so that the pager has something to show at once.
const FIRST_BATCH: usize = 4;
const LARGEST_BATCH: usize = 128;

thread_local! {
    /// A repository handle serves one thread.
    pub static GIT: Git = Git::discover();
}

/// A commit to show, with its changes if they are known already.
struct Job {
    id: String,
    changes: Option<Vec<Change>>,
}

pub fn show(args: &ShowArgs) -> Result<u8> {
    let session = Session::new(false);
    let commit: Commit = session
        .git
        .ask(|git| git.commit(&git.resolve(&args.revision)?))?;
    let changes: Vec<Change> = changes(&session.git, &commit, &session.pathspecs(&args.paths)?)?;
    let title: String = commit
        .message
        .lines()
        .next()
        .unwrap_or(&args.revision)
        .to_owned();
    write(
        &session,
        &args.view,
        "show",
        &title,
        [Ok(Job {
            id: commit.id,
            changes: Some(changes),
        })]
        .into_iter(),
    )
}

pub fn log(args: &LogArgs) -> Result<u8> {
    let session = Session::new(false);
    let (range, paths) = diff::split_operands(&session.git, &args.range, &args.paths)?;
    let (mut paths, limit) = (
        session.pathspecs(&paths)?,
        args.max_count.unwrap_or(usize::MAX),
    );
    let ids: Vec<String> = commits(
        &session.git,
        &range,
        if paths.is_empty() { limit } else { usize::MAX },
    )?;
    let job = |id: String| match paths.is_empty() {
        true => Ok(Some(Job { id, changes: None })),
        false => following(&session.git, &id, &mut paths).map(|changes| {
            (!changes.is_empty()).then_some(Job {
                id,
                changes: Some(changes),
            })
        }),
    };
    let title: String = if range.is_empty() {
        "History".to_owned()
    } else {
        range.join(" ")
    };
    write(
        &session,
        &args.view,
        "log",
        &title,
        ids.into_iter()
            .map(job)
            .filter_map(Result::transpose)
            .take(limit),
    )
}

/// The commits that revisions and ranges select, newest first.
pub fn commits(git: &Git, range: &[&str], limit: usize) -> Result<Vec<String>> {
    let (mut tips, mut hidden): (Vec<String>, Vec<String>) = Default::default();
    for &name in if range.is_empty() { &["HEAD"] } else { range } {
        if let Some((a, b)) = name.split_once("...") {
            let (a, b) = (diff::resolve(git, a)?, diff::resolve(git, b)?);
            hidden.extend(git.ask(|git| git.merge_base(&a, &b)));
            tips.extend([a, b]);
        } else if let Some((a, b)) = name.split_once("..") {
            hidden.push(diff::resolve(git, a)?);
            tips.push(diff::resolve(git, b)?);
        } else {
            if name.starts_with('^') {
                &mut hidden
            } else {
                &mut tips
            }
            .push(diff::resolve(git, name.trim_start_matches('^'))?);
        }
    }
    Ok(git.ask(|git| git.history(&tips, &hidden, limit))?)
}

/// Revisions and ranges alone.
pub fn range_of<'a>(git: &Git, operands: &'a [OsString]) -> Result<Vec<&'a str>> {
    // With a path given, anything else that is no revision is an error.
    Ok(diff::split_operands(git, operands, &[OsString::new()])?.0)
}

fn changes(git: &Git, commit: &Commit, paths: &[Vec<u8>]) -> Result<Vec<Change>> {
    Ok(git.ask(|git| {
        git.changes(
            Between::Trees(commit.parents.first().map(String::as_str), &commit.id),
            paths,
        )
    })?)
}

/// A commit's changes to `paths`. Where one of them came by a rename, its old name is added to them.
fn following(git: &Git, id: &str, paths: &mut Vec<Vec<u8>>) -> Result<Vec<Change>> {
    let commit: Commit = git.ask(|git| git.commit(id))?;
    let mut own: Vec<Change> = if commit.parents.len() > 1 {
        Vec::new()
    } else {
        changes(git, &commit, paths)?
    };
    if own.iter().any(|change| change.entries.old.is_none()) {
        for rename in changes(git, &commit, &[])?
            .into_iter()
            .filter(|change| change.entries.old.is_some())
        {
            if let Some(added) = own.iter_mut().find(|change| {
                change.entries.old.is_none() && change.entries.new == rename.entries.new
            }) {
                paths.extend(rename.entries.old.iter().map(|entry| entry.path.clone()));
                *added = rename;
            }
        }
    }
    Ok(own)
}

fn write(
    session: &Session,
    view: &View,
    command: &str,
    title: &str,
    mut jobs: impl Iterator<Item = Result<Job>>,
) -> Result<u8> {
    let plan: Plan = Plan {
        recent: Some(Default::default()),
        ..session.plan(view)?
    };
    let mut pager: Pager = Pager::start(&session.config, command, plan.pager);
    let (mut size, mut status, mut body): (usize, u8, Vec<u8>) = (FIRST_BATCH, 0, Vec::new());
    loop {
        let batch: Vec<Job> = jobs.by_ref().take(size).collect::<Result<_>>()?;
        let entries: Vec<Result<(Shown, bool)>> = match &batch[..] {
            [] => break,
            [job] => vec![entry(&session.git, job, &plan)],
            _ => batch
                .par_iter()
                .with_max_len(1)
                .map(|job| GIT.with(|git| entry(git, job, &plan)))
                .collect(),
        };
        for entry in entries {
            let (shown, troubled) = entry?;
            status = status.max(if troubled {
                TROUBLE
            } else {
                u8::from(shown.differs)
            });
            if plan.render.output == Output::Html {
                body.extend(shown.bytes)
            } else {
                pager.write(&shown.bytes)?
            }
        }
        size = LARGEST_BATCH.min(2 * size);
    }
    if plan.render.output == Output::Html {
        pager.write(&page::whole(title, &body))?;
    }
    Ok(status)
}

/// A commit's header and diff, and whether a file of it could not be read.
fn entry(git: &Git, job: &Job, plan: &Plan) -> Result<(Shown, bool)> {
    let commit: Commit = git.ask(|git| git.commit(&job.id))?;
    let changes: Vec<Change> = match &job.changes {
        Some(known) => known.clone(),
        // As in git's log, a merge has no diff: its changes are shown where they were made.
        None if commit.parents.len() > 1 => Vec::new(),
        None => changes(git, &commit, &[])?,
    };
    let (files, troubled) = diff::readable(diff::load_changes(git, &changes, plan, false));
    let shown: Shown = diff::show(files, plan, Some(&commit.id))?;
    let bytes: Vec<u8> = match plan.render.output {
        Output::Json | Output::Script | Output::Redline => shown.bytes,
        Output::Html => [
            page::commit(&commit.id, &commit.author, &commit.date, &commit.message).into_bytes(),
            shown.bytes,
        ]
        .concat(),
        _ => [
            header(&commit, plan).as_bytes(),
            &shown.bytes,
            if shown.bytes.is_empty() { b"" } else { b"\n" },
        ]
        .concat(),
    };
    Ok((
        Shown {
            bytes,
            differs: shown.differs,
        },
        troubled,
    ))
}

fn header(commit: &Commit, plan: &Plan) -> String {
    let (on, off) = if plan.render.palette.is_some() {
        ("\x1b[33m", "\x1b[m")
    } else {
        ("", "")
    };
    let parents: Vec<&str> = commit
        .parents
        .iter()
        .map(|id| id.get(..10).unwrap_or(id))
        .collect();
    let merge: String = if parents.len() > 1 {
        format!("Merge:  {}\n", parents.join(" "))
    } else {
        String::new()
    };
    let message: String = escape::lines(commit.message.trim_end())
        .lines()
        .map(|line| format!("    {line}\n"))
        .collect();
    format!(
        "{on}commit {}{off}\n{merge}Author: {}\nDate:   {}\n\n{message}\n",
        commit.id,
        escape::line(&commit.author),
        commit.date
    )
}
