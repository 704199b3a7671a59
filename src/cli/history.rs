//! `redleaf show` and `redleaf log`: commits, each with its diff, worked out on all cores and
//! written in order.

use rayon::prelude::*;

use super::args::{LogArgs, ShowArgs, View};
use super::load::{self, Readable};
use super::outlet::Outlet;
use super::session::{Plan, Session};
use super::sources::Sources;
use super::{Error, Result, TROUBLE, diff, revisions, title};
use crate::git::{self, Between, ChangedFile, Commit, Git};
use crate::render::{Output, escape, page};

/// Commits are worked on in batches. The first is small, so that the pager has something to show
/// at once.
const FIRST_BATCH: usize = 4;
const LARGEST_BATCH: usize = 128;

/// A commit to show, with its changes if they are known already.
struct Job {
    id: String,
    changes: Option<Vec<ChangedFile>>,
    /// The paths that the changes are limited to.
    paths: Vec<Vec<u8>>,
}

/// A commit's header and diff.
struct Rendered {
    bytes: Vec<u8>,
    /// The exit status if this were the only commit.
    status: u8,
    summary: page::Summary,
}

pub fn show(args: &ShowArgs) -> Result<u8> {
    let session = Session::strict();
    let commit = session
        .git
        .ask(|git| git.commit(&git.resolve(&args.revision)?))?;
    let paths = session.pathspecs(&args.paths)?;
    let job = Job {
        changes: Some(changes(&session.git, &commit, &paths)?),
        id: commit.id,
        paths,
    };
    let title = commit.message.lines().next().unwrap_or(&args.revision);
    write(
        &session,
        &args.view,
        "show",
        title,
        std::iter::once(Ok(job)),
    )
}

pub fn log(args: &LogArgs) -> Result<u8> {
    let session = Session::strict();
    let git = &session.git;
    let operands = revisions::split_operands(git, &args.range, &args.paths)?;
    let mut paths = session.pathspecs(&operands.paths)?;
    let limit = args.max_count.unwrap_or(usize::MAX);
    // With paths, it is not known how far back the last commit to be shown lies.
    let reach = if paths.is_empty() { limit } else { usize::MAX };
    let jobs = revisions::commits(git, &operands.revisions, reach)?
        .into_iter()
        .filter_map(|id| job_for(git, id, &mut paths).transpose())
        .take(limit);
    let title = title::of_log(&operands.revisions, args.max_count);
    let title = title::limited(title, &operands.paths);
    write(&session, &args.view, "log", &title, jobs)
}

/// The job for one commit of a log, or `None` if the log is limited to `paths` and the commit
/// changes none of them.
fn job_for(git: &Git, id: String, paths: &mut Vec<Vec<u8>>) -> Result<Option<Job>> {
    if paths.is_empty() {
        return Ok(Some(Job {
            id,
            changes: None,
            paths: Vec::new(),
        }));
    }
    let commit = git.ask(|git| git.commit(&id))?;
    if commit.is_merge() {
        return Ok(None);
    }
    let mut changes = changes(git, &commit, paths)?;
    if changes.is_empty() {
        return Ok(None);
    }
    if changes.iter().any(ChangedFile::is_added) {
        follow_renames(git, &commit, &mut changes, paths)?;
    }
    Ok(Some(Job {
        id,
        changes: Some(changes),
        paths: paths.clone(),
    }))
}

/// A file that was renamed from outside `paths` looks added. This puts the rename in its place in
/// `own`, and adds the old name to `paths` for the earlier commits.
fn follow_renames(
    git: &Git,
    commit: &Commit,
    own: &mut [ChangedFile],
    paths: &mut Vec<Vec<u8>>,
) -> Result<()> {
    for rename in changes(git, commit, &[])? {
        let added = own
            .iter_mut()
            .find(|change| change.is_added() && change.entries.new == rename.entries.new);
        if let (Some(added), Some(old)) = (added, &rename.entries.old) {
            paths.push(old.path.clone());
            *added = rename;
        }
    }
    Ok(())
}

/// What a commit changed in `paths`, compared with its first parent.
fn changes(git: &Git, commit: &Commit, paths: &[Vec<u8>]) -> Result<Vec<ChangedFile>> {
    Ok(git.ask(|git| git.changes(since_parent(commit), paths))?)
}

fn since_parent(commit: &Commit) -> Between<'_> {
    Between::Trees(commit.parents.first().map(String::as_str), &commit.id)
}

/// Writes the commits to a file, or through git's pager for `command`. `title` is for a page.
fn write(
    session: &Session,
    view: &View,
    command: &str,
    title: &str,
    mut jobs: impl Iterator<Item = Result<Job>>,
) -> Result<u8> {
    let plan = Plan {
        recent: Some(Default::default()),
        ..session.plan(view)?
    };
    let mut outlet = Outlet::open(&plan, &session.config, command, true);
    let mut batch_size = FIRST_BATCH;
    let mut status = 0;
    let mut written = 0;
    loop {
        let batch: Vec<Job> = jobs.by_ref().take(batch_size).collect::<Result<_>>()?;
        if batch.is_empty() {
            break;
        }
        for rendered in render_batch(&session.git, &batch, &plan, written) {
            let rendered = rendered?;
            status = status.max(rendered.status);
            outlet.summary.absorb(rendered.summary);
            outlet.write(&rendered.bytes)?;
        }
        written += batch.len();
        batch_size = LARGEST_BATCH.min(2 * batch_size);
    }
    outlet.finish(title, status == TROUBLE)?;
    Ok(status)
}

/// A lone commit stays on this thread, which has the repository open already.
fn render_batch(git: &Git, batch: &[Job], plan: &Plan, written: usize) -> Vec<Result<Rendered>> {
    let plan_for = |index: usize| {
        let mut plan = plan.clone();
        plan.render.commits_before = written + index;
        plan
    };
    if let [job] = batch {
        return vec![render(git, job, &plan_for(0))];
    }
    batch
        .par_iter()
        .with_max_len(1)
        .enumerate()
        .map(|(index, job)| Git::on_this_thread(|git| render(git, job, &plan_for(index))))
        .collect()
}

fn render(git: &Git, job: &Job, plan: &Plan) -> Result<Rendered> {
    let commit = git.ask(|git| git.commit(&job.id))?;
    let changes = match &job.changes {
        Some(known) => known.clone(),
        // As in git's log, a merge has no diff: its changes are shown where they were made.
        None if commit.is_merge() => Vec::new(),
        None => changes(git, &commit, &[])?,
    };
    let Readable { files, troubled } = load::changed_files(git, &changes, plan, false);
    let sources = Sources::in_repository(git, since_parent(&commit), &job.paths);
    let shown = diff::show(files, &sources, plan, Some(&commit.id))?;
    if shown.is_binary && plan.render.commits_before > 0 {
        let cause =
            "this output holds one commit; use `redleaf show`, or `redleaf diff` for a range";
        return Err(Error::Message(cause.to_owned()));
    }
    let bytes = match plan.render.output {
        Output::Json | Output::Script | Output::Redline | Output::Docx => shown.bytes,
        Output::Html => {
            let header = page::commit(&commit.id, &commit.author, &commit.date, &commit.message);
            [header.as_bytes(), &shown.bytes].concat()
        }
        _ if shown.bytes.is_empty() => header(&commit, plan).into_bytes(),
        _ => [header(&commit, plan).as_bytes(), &shown.bytes, b"\n"].concat(),
    };
    let status = if troubled {
        TROUBLE
    } else {
        u8::from(shown.differs)
    };
    let mut summary = shown.summary;
    summary.add_commit(&commit.author);
    Ok(Rendered {
        bytes,
        status,
        summary,
    })
}

/// The commit's id, author, date and message, as git's log writes them.
fn header(commit: &Commit, plan: &Plan) -> String {
    let mut header = if plan.render.palette.is_some() {
        format!("\x1b[33mcommit {}\x1b[m\n", commit.id)
    } else {
        format!("commit {}\n", commit.id)
    };
    if commit.is_merge() {
        let parents: Vec<_> = commit.parents.iter().map(|id| git::short_id(id)).collect();
        header += &format!("Merge:  {}\n", parents.join(" "));
    }
    header += &format!("Author: {}\n", escape::line(&commit.author));
    header += &format!("Date:   {}\n\n", commit.date);
    for line in escape::lines(commit.message.trim_end()).lines() {
        header += &format!("    {line}\n");
    }
    header + "\n"
}
