//! `redleaf blame`: the commit that wrote each word of a document.
//!
//! `steps` compares the versions of one path, `trace` carries the words back along them, and
//! `elsewhere` finds the other files that some came from. `ledger` records where each has stopped.

mod elsewhere;
mod ignored;
mod ledger;
mod lines;
mod steps;
mod trace;
mod version;

use std::ffi::OsString;
use std::path::Path;

use super::args::{BlameArgs, BlameOutput, View};
use super::outlet::Outlet;
use super::session::{Plan, Session};
use super::snapshot::Snapshot;
use super::sources::Sources;
use super::{Error, Result, about, files, load};
use crate::blame::{self, Blame, Units};
use crate::compare::{self, File, Needs, REGULAR_MODE};
use crate::git::{self, Entry, Git, ObjectKind};
use crate::render::{self, Output, page};
use crate::span::Pair;
use trace::Tracer;

/// The version of a file that is blamed.
struct Target {
    /// From the top of the work tree.
    path: Vec<u8>,
    /// `None` for the work tree's file.
    commit: Option<String>,
    /// With the same bytes as both its versions.
    file: File,
}

pub fn run(args: &BlameArgs) -> Result<u8> {
    git::read_each_object_once();
    let session = Session::strict();
    let plan = plan(&session, args)?;
    let (revision, path) = revision_and_path(&session.git, args)?;
    // Outside the work tree, as with `GIT_WORK_TREE`, git takes a path from its top.
    let top = session
        .git
        .root()
        .filter(|_| session.git.relative(".".as_ref()).is_none());
    let path = &top.unwrap_or_default().join(path);
    let target = Target::read(&session.git, &plan, revision, path)?;
    plan.spare(path)?;
    let blame = blame(&session, &plan, args, &target, path)?;
    let bytes = match plan.render.output {
        Output::Json => render::blame::json(&blame),
        Output::Html => whole_page(&session.git, &plan, &blame, target)?,
        _ => render::blame::rows(&blame, &plan.render).into_bytes(),
    };
    Outlet::open(&plan, &session.config, "blame", true).finish_with(&bytes)?;
    Ok(0)
}

/// A setting that chooses the output of diffs says nothing of blame's.
fn plan(session: &Session, args: &BlameArgs) -> Result<Plan> {
    let mut plan = session.plan(&View {
        format: args.format.clone(),
        output: args.output.clone(),
        color: args.color,
        no_color: args.no_color,
        no_pager: args.no_pager,
        ..View::default()
    })?;
    let by_name = plan.file.as_ref().and_then(|file| file.output_by_name());
    plan.render.output = match args.output_format {
        Some(BlameOutput::Json) => Output::Json,
        Some(BlameOutput::Html) => Output::Html,
        None if by_name == Some(Output::Html) => Output::Html,
        Some(BlameOutput::Inline) | None => Output::Inline,
    };
    Ok(plan)
}

/// As in git, the revision may also come after the file.
fn revision_and_path<'a>(
    git: &Git,
    args: &'a BlameArgs,
) -> Result<(Option<&'a OsString>, &'a Path)> {
    if !git.is_repository() {
        return Err(Error::Message("not in a git repository".to_owned()));
    }
    let is_revision = |word: &OsString| git::endpoints(word).is_some();
    match (&args.operands[..], &args.paths[..]) {
        ([path], []) | ([], [path]) => Ok((None, path.as_ref())),
        ([path, revision], []) if Path::new(path).exists() && is_revision(revision) => {
            Ok((Some(revision), path.as_ref()))
        }
        ([revision, path], []) | ([revision], [path]) => Ok((Some(revision), path.as_ref())),
        _ => Err(Error::Message(
            "give one file, and at most one revision before it".to_owned(),
        )),
    }
}

fn blame(
    session: &Session,
    plan: &Plan,
    args: &BlameArgs,
    target: &Target,
    path: &Path,
) -> Result<Blame> {
    let file = &target.file;
    let encoding = file
        .working_tree_encoding
        .as_deref()
        .filter(|_| target.commit.is_none());
    let document = blame::read(&file.bytes.new, file.format(), encoding).ok_or_else(|| {
        about(
            path.display(),
            "is binary or cannot be read, and has no words to blame",
        )
    })?;
    let wanted =
        lines::spans(&args.lines, &document.tree).map_err(|cause| about(path.display(), cause))?;
    let units = Units::of(&document.tree, &wanted);
    let mut tracer = Tracer::new(
        session,
        plan,
        &target.path,
        ignored::commits(session, args)?,
        &units,
    );
    match &target.commit {
        Some(commit) => tracer.start_at(commit),
        None => tracer.start_in_work_tree(&document.tree)?,
    }
    let mut blame = tracer.finish(document)?;
    blame
        .tokens
        .retain(|token| wanted.iter().any(|lines| lines.overlaps(token.span)));
    Ok(blame)
}

fn whole_page(git: &Git, plan: &Plan, blame: &Blame, target: Target) -> Result<Vec<u8>> {
    let name = String::from_utf8_lossy(&target.path).into_owned();
    let snapshot = target.commit.map_or(Snapshot::WorkTree, Snapshot::Revision);
    let sources = Sources::in_repository(git, Pair::new(snapshot.clone(), snapshot), &[]);
    let needs = Needs {
        unchanged: true,
        ..Needs::default()
    };
    let reports = compare::compare(vec![target.file], Default::default(), needs, None)
        .map_err(|error| about(&name, error))?;
    let html = page::blame(blame, &reports[0], &sources).map_err(|error| about(&name, error))?;
    plan.spare_all(&sources.inputs(std::iter::empty()))?;
    Ok(html.into_bytes())
}

impl Target {
    fn read(git: &Git, plan: &Plan, revision: Option<&OsString>, given: &Path) -> Result<Target> {
        let path = git
            .relative(given)
            .ok_or_else(|| about(given.display(), "is outside the repository"))?;
        let commit = match revision {
            Some(revision) => Some(one_commit(git, revision)?),
            None if git.root().is_none() => Some(one_commit(git, &"HEAD".into())?),
            None => None,
        };
        let bytes = match &commit {
            Some(commit) => {
                let entry = version::entry(git, commit, &path)?;
                let missing = || about(given.display(), "is no file in that revision");
                load::content(git, Some(&entry.ok_or_else(missing)?))?
            }
            None => read_tracked(git, &path, given)?,
        };
        let mut file = File {
            paths: Pair::from_fn(|_| Some(path.clone())),
            modes: Pair::new(REGULAR_MODE, REGULAR_MODE),
            bytes: Pair::new(bytes.clone(), bytes),
            ..File::default()
        };
        load::classify(&mut file, Some(&path), git, plan);
        Ok(Target { path, commit, file })
    }
}

fn one_commit(git: &Git, revision: &OsString) -> Result<String> {
    match git::endpoints(revision).as_deref() {
        Some([only])
            if !only.is_excluded && git.ask(|git| git.kind(&only.id))? == ObjectKind::Commit =>
        {
            Ok(git.commit_named(&only.id)?)
        }
        Some(_) => Err(about(
            revision.display(),
            "blame takes one commit, and no range or file",
        )),
        None => Err(about(revision.display(), "no such revision")),
    }
}

/// The work tree's file, if git knows it. One in conflict is only in HEAD, not in the index.
fn read_tracked(git: &Git, path: &[u8], given: &Path) -> Result<Vec<u8>> {
    let is_file = |tree: Option<&str>| {
        let entry: Option<Entry> = git.ask(|git| git.entry(tree, path)).ok().flatten();
        entry.is_some_and(|entry| git::is_regular(entry.mode))
    };
    let is_in_head = || {
        git.ask(|git| git.resolve("HEAD"))
            .is_ok_and(|id| is_file(Some(&id)))
    };
    if path.is_empty() || !is_in_head() && !is_file(None) {
        return Err(about(given.display(), "is no plain file that git tracks"));
    }
    files::read(given)
}
