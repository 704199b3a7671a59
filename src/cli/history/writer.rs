//! Writes commits, each with its diff. They are worked out on all cores and written in order.

use rayon::prelude::*;

use super::header;
use crate::cli::ahead::read_ahead;
use crate::cli::args::LogArgs;
use crate::cli::load::{self, Readable};
use crate::cli::outlet::Outlet;
use crate::cli::revisions::Operands;
use crate::cli::session::{Plan, Session};
use crate::cli::snapshot::Snapshot;
use crate::cli::sources::Sources;
use crate::cli::{Error, Result, TROUBLE, about, diff};
use crate::git::{self, Commit, Git};
use crate::render::{Output, page};
use crate::span::Pair;

/// Commits are worked on in batches. The first is small, so that the pager has something to show
/// at once.
const FIRST_BATCH: usize = 4;
const LARGEST_BATCH: usize = 128;

/// How each commit is written.
pub struct Writer {
    pub plan: Plan,
    pub is_one_line: bool,
    /// The paths that the changes are limited to.
    pub paths: Vec<Vec<u8>>,
}

/// A commit's header and diff.
struct Rendered {
    bytes: Vec<u8>,
    /// The exit status if this were the only commit.
    status: u8,
    summary: page::Summary,
}

impl Writer {
    pub fn new(session: &Session, args: &LogArgs, operands: &Operands) -> Result<Writer> {
        if args.view.format.as_deref().is_some_and(is_gits_format) {
            let cause = "names the documents' format here; for git's, use `git log -p --ext-diff`";
            return Err(about("--format", cause));
        }
        Ok(Writer {
            plan: Plan {
                recent: Some(Default::default()),
                ..session.plan(&args.view)?
            },
            is_one_line: args.header.oneline,
            paths: operands.literal_paths(&session.git),
        })
    }

    /// Writes the commits to a file, or through git's pager for `command`. `title` is for a page.
    pub fn write(
        &self,
        session: &Session,
        command: &str,
        title: &str,
        commits: impl Iterator<Item = git::Result<Commit>> + Send + 'static,
    ) -> Result<u8> {
        let mut outlet = Outlet::open(&self.plan, &session.config, command, true);
        // Git goes on while a batch is worked on, and no commit waits for the rest of a batch.
        let found = read_ahead(commits, LARGEST_BATCH)?;
        let mut batch_size = FIRST_BATCH;
        let mut status = 0;
        let mut written = 0;
        while let Ok(first) = found.recv() {
            let ready = [first].into_iter().chain(found.try_iter()).take(batch_size);
            let mut batch: Vec<Commit> = ready.collect::<git::Result<_>>()?;
            if self.is_one_line && batch[0].short_id == batch[0].id {
                git::shorten_ids(&mut batch)?;
            }
            for rendered in self.render_batch(&session.git, &batch, written) {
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
    fn render_batch(&self, git: &Git, batch: &[Commit], written: usize) -> Vec<Result<Rendered>> {
        if let [commit] = batch {
            return vec![self.render(git, commit, written)];
        }
        let commits = batch.par_iter().with_max_len(1).enumerate();
        commits
            .map(|(index, commit)| {
                Git::on_this_thread(|git| self.render(git, commit, written + index))
            })
            .collect()
    }

    fn render(&self, git: &Git, commit: &Commit, commits_before: usize) -> Result<Rendered> {
        let mut plan = self.plan.clone();
        plan.render.commits_before = commits_before;
        let changes = &commit.changes;
        let Readable { files, troubled } =
            load::changed_files(git, plan.to_read(changes), &plan, false);
        let parent = commit.parents.first().cloned();
        let snapshots = Pair::new(
            parent.map_or(Snapshot::Empty, Snapshot::Revision),
            Snapshot::Revision(commit.id.clone()),
        );
        let sources = Sources::in_repository(git, plan.directed(snapshots), &self.paths);
        let shown = diff::show_or_list(changes, files, &sources, &plan, Some(&commit.id))?;
        if shown.is_binary && commits_before > 0 {
            let cause =
                "this output holds one commit; use `redleaf show`, or `redleaf diff` for a range";
            return Err(Error::Message(cause.to_owned()));
        }
        let status = if troubled {
            TROUBLE
        } else {
            u8::from(shown.differs)
        };
        let mut summary = shown.summary;
        summary.add_commit(&commit.signature());
        Ok(Rendered {
            bytes: self.with_header(commit, shown.bytes),
            status,
            summary,
        })
    }

    fn with_header(&self, commit: &Commit, diff: Vec<u8>) -> Vec<u8> {
        let palette = self.plan.render.palette.as_ref();
        let (header, end) = match self.plan.render.output {
            Output::Html => {
                let author = commit.signature();
                (
                    page::commit(&commit.id, &author, &commit.date, &commit.message),
                    "",
                )
            }
            output if !has_headers(output) => return diff,
            _ if self.is_one_line => (header::one_line(commit, palette), ""),
            _ if diff.is_empty() => (header::full(commit, palette), ""),
            _ => (header::full(commit, palette), "\n"),
        };
        [header.as_bytes(), &diff, end.as_bytes()].concat()
    }
}

/// Whether an output is lines of text, with git's header above each commit.
pub fn has_headers(output: Output) -> bool {
    !matches!(
        output,
        Output::Json | Output::Script | Output::Redline | Output::Docx | Output::Html
    )
}

/// Whether a value of `--format` is meant for `git log`.
fn is_gits_format(value: &str) -> bool {
    let names = [
        "oneline",
        "short",
        "medium",
        "full",
        "fuller",
        "reference",
        "email",
        "raw",
    ];
    value.is_empty() || value.contains(['%', ':']) || names.contains(&value)
}
