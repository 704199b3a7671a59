//! `redleaf show` and `redleaf log`: what they ask git for.

mod following;
mod header;
mod writer;

use std::ffi::OsString;

use super::args::LogArgs;
use super::revisions::{Operands, Revision};
use super::session::{Listing, Plan, Session};
use super::{Result, about, merge, title};
use crate::git::{Commit, Config, Details, Git, Selection};
use following::Following;
use writer::{Writer, has_headers};

/// The options with which a renamed file is not followed: the user has decided, or the commits
/// cannot be taken up again in the middle.
const NOT_FOLLOWING: [&str; 4] = ["--follow", "--no-follow", "--reverse", "--skip"];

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
    let details = Details {
        changes: true,
        ..details(&session.config, args, &writer.plan)
    };
    let skips_idle = has_headers(writer.plan.render.output) && !operands.paths.is_empty();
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
