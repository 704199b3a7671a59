//! `redleaf show` and `redleaf log`: commits, each with its diff, worked out on all cores and
//! written in order.

mod following;
mod header;

use std::ffi::OsString;

use rayon::prelude::*;

use super::ahead::read_ahead;
use super::args::LogArgs;
use super::load::{self, Readable};
use super::outlet::Outlet;
use super::revisions::{Operands, Revision};
use super::session::{Listing, Plan, Session};
use super::snapshot::Snapshot;
use super::sources::Sources;
use super::{Error, Result, TROUBLE, about, diff, merge, title};
use crate::git::{self, Commit, Config, Details, Git, Selection};
use crate::render::{Output, page};
use crate::span::Pair;
use following::Following;

/// Commits are worked on in batches. The first is small, so that the pager has something to show
/// at once.
const FIRST_BATCH: usize = 4;
const LARGEST_BATCH: usize = 128;

/// The options with which a renamed file is not followed: the user has decided, or the commits
/// cannot be taken up again in the middle.
const NOT_FOLLOWING: [&str; 4] = ["--follow", "--no-follow", "--reverse", "--skip"];

/// How each commit is written.
struct Writer {
    plan: Plan,
    is_one_line: bool,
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

pub fn show(args: &LogArgs) -> Result<u8> {
    let session = Session::strict();
    let git = &session.git;
    let operands = Operands::split(git, &args.operands, &args.paths)?;
    if let Some(object) = operands.revisions.iter().find(|own| !own.is_commit(git)) {
        return show_blob(git, object, args);
    }
    let writer = Writer::new(&session, args, &operands)?;
    let mut words = vec!["--no-walk=unsorted", "--diff-merges=first-parent"];
    if args.max_count.is_none() {
        // A commit is listed even if it leaves the paths alone. A redline of a main file needs it.
        words.extend(["--full-history", "--sparse"]);
    }
    let selection = selection(&session, args, &operands, &words);
    let details = details(&session.config, args, &writer.plan);
    let details = Details {
        changes: true,
        ..details
    };
    let has_headers = has_headers(writer.plan.render.output);
    let skips_idle = has_headers && !operands.paths.is_empty();
    let is_idle = move |commit: &Commit| skips_idle && commit.changes.is_empty();
    let mut commits = Following::start(selection, details, None)?
        .filter(move |commit| !commit.as_ref().is_ok_and(is_idle))
        .peekable();
    let title = match commits.peek() {
        Some(Ok(commit)) => commit.subject.clone(),
        _ => String::new(),
    };
    writer.write(&session, "show", &title, commits)
}

pub fn log(args: &LogArgs) -> Result<u8> {
    let session = Session::strict();
    let operands = Operands::split(&session.git, &args.operands, &args.paths)?;
    let mut writer = Writer::new(&session, args, &operands)?;
    let view = &args.view;
    let wants_changes = view.shape.patch || view.shape.is_chosen() || view.output_format.is_some();
    if writer.is_one_line && !wants_changes && has_headers(writer.plan.render.output) {
        writer.plan.listing = Listing::Nothing;
    }
    let may_follow = !writer.plan.reversed
        && !NOT_FOLLOWING.iter().any(|name| args.commits.has(name))
        && !args.files.has("--no-renames");
    let followed = match (&operands.paths[..], &writer.paths[..]) {
        ([_], [path]) if may_follow => Some(path.clone()),
        _ => None,
    };
    let selection = selection(&session, args, &operands, &[]);
    let details = details(&session.config, args, &writer.plan);
    let commits = Following::start(selection, details, followed)?;
    let title = title::of_log(&operands.names(), args.max_count);
    let title = title::limited(title, &operands.paths);
    let commits = commits.take(args.max_count.unwrap_or(usize::MAX));
    writer.write(&session, "log", &title, commits)
}

/// `show HEAD:guide.md` prints the file, as git does.
fn show_blob(git: &Git, object: &Revision, args: &LogArgs) -> Result<u8> {
    let name = object.written.display();
    let ([endpoint], [_], true) = (
        &object.endpoints[..],
        &args.operands[..],
        object.is_blob(git),
    ) else {
        return Err(about(
            name,
            "is no commit; `redleaf diff` compares two folders or files",
        ));
    };
    let bytes = git.ask(|git| git.blob(&endpoint.id))?;
    let output = args.view.output.as_deref().filter(|path| *path != "-");
    merge::write(output, &bytes).map(|()| 0)
}

/// What to ask git for, with some `first` options of the command's own.
fn selection(session: &Session, args: &LogArgs, operands: &Operands, first: &[&str]) -> Selection {
    let mut words = Vec::from_iter(first.iter().map(OsString::from));
    // Git reads the count into 32 bits.
    let count = args.max_count.map(|count| count.min(i32::MAX as usize));
    words.extend(count.map(|count| format!("--max-count={count}").into()));
    words.extend(args.view.shape.is_reversed.then(|| "-R".into()));
    words.extend(args.files.among(&[]));
    words.extend(args.commits.among(&operands.written()));
    Selection::new(&session.git, &session.config, words, &operands.paths)
}

fn details(config: &Config, args: &LogArgs, plan: &Plan) -> Details {
    let decorates_anyway = match config.get("log.decorate") {
        None | Some("auto") => plan.render.terminal,
        Some(value) => Config::truth(value) != Some(false),
    };
    Details {
        changes: plan.listing != Listing::Nothing || plan.exit_code,
        decorations: args.header.decorate || decorates_anyway && !args.header.no_decorate,
        unmapped: config.is_true("log.mailmap") == Some(false),
    }
}

/// Whether an output is lines of text, with git's header above each commit.
fn has_headers(output: Output) -> bool {
    !matches!(
        output,
        Output::Json | Output::Script | Output::Redline | Output::Docx | Output::Html
    )
}

impl Writer {
    fn new(session: &Session, args: &LogArgs, operands: &Operands) -> Result<Writer> {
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
    fn write(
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
