//! The files that `git diff` would show, for revisions, the index and the work tree.

use std::ffi::OsString;

use super::Comparison;
use crate::cli::args::DiffArgs;
use crate::cli::revisions::{Operands, Revision};
use crate::cli::session::{Plan, Session};
use crate::cli::snapshot::Snapshot;
use crate::cli::sources::Sources;
use crate::cli::{Error, Result, about, load, title};
use crate::git::{Entry, Git, Selection};
use crate::span::{Pair, Side};

pub fn read<'g>(
    session: &'g Session,
    plan: &Plan,
    args: &DiffArgs,
    operands: &Operands,
) -> Result<Comparison<'g>> {
    let Session { git, config, .. } = session;
    if let Some(blob) = operands.revisions.iter().find(|own| own.is_blob(git)) {
        let cause = "is one file's content; compare it with another, or with a file";
        return Err(about(blob.written.display(), cause));
    }
    let ids = trees_named(git, &operands.revisions, args.merge_base)?;
    let snapshots = plan.directed(snapshots(git, &ids, args.cached)?);
    let mut words = args.files.among(&[]);
    words.extend(args.cached.then(|| "--cached".into()));
    words.extend(plan.reversed.then(|| "-R".into()));
    words.extend(ids.iter().map(OsString::from));
    let mut changes = Selection::new(git, config, words, &operands.paths).changes(config)?;
    for side in Side::BOTH {
        if plan.compares() && matches!(snapshots[side], Snapshot::WorkTree) {
            let entries = changes
                .iter_mut()
                .filter_map(|change| change.entries[side].as_mut());
            entries.for_each(|entry| forget_unstored_id(git, entry));
        }
    }
    let title = title::of_diff(&operands.names(), args.cached);
    Ok(Comparison {
        read: load::changed_files(
            git,
            plan.to_read(&changes),
            plan,
            session.converts_line_ends(),
        ),
        changes,
        sources: Sources::in_repository(git, snapshots, &operands.literal_paths(git)),
        title: title::limited(title, &operands.paths),
    })
}

/// In its search for renames git works out the ids of files in the work tree, without storing them.
/// Only the id that the index has can be looked up.
fn forget_unstored_id(git: &Git, entry: &mut Entry) {
    let staged = || git.ask(|git| git.entry(None, &entry.path)).ok()??.id;
    if entry.id.is_some() && entry.id != staged() {
        entry.id = None;
    }
}

/// The ids of the commits or trees to compare, the older first.
fn trees_named(git: &Git, revisions: &[Revision], from_merge_base: bool) -> Result<Vec<String>> {
    let mut endpoints = Vec::from_iter(revisions.iter().flat_map(|own| &own.endpoints));
    if let [range] = revisions
        && range.written.to_string_lossy().contains("...")
        && let [tip, _, bases @ ..] = &range.endpoints[..]
    {
        let unrelated = || about(range.written.display(), "has no merge base");
        endpoints = vec![bases.first().ok_or_else(unrelated)?, tip];
    }
    endpoints.sort_by_key(|endpoint| !endpoint.is_excluded);
    let mut ids = Vec::from_iter(endpoints.iter().map(|endpoint| endpoint.id.clone()));
    if from_merge_base {
        let first = ids
            .first()
            .ok_or_else(|| about("--merge-base", "needs a revision"))?;
        let second = match ids.get(1) {
            Some(id) => id.clone(),
            None => git.ask(|git| git.resolve("HEAD"))?,
        };
        ids[0] = git.ask(|git| git.merge_base(first, &second))?;
    }
    Ok(ids)
}

/// The two versions that git compares when it is given these trees.
fn snapshots(git: &Git, ids: &[String], cached: bool) -> Result<Pair<Snapshot>> {
    let revision = |id: &String| Snapshot::Revision(id.clone());
    Ok(match (ids, cached) {
        ([], false) => Pair::new(Snapshot::Index, Snapshot::WorkTree),
        ([old], false) => Pair::new(revision(old), Snapshot::WorkTree),
        ([old, new], false) => Pair::new(revision(old), revision(new)),
        ([], true) => {
            // Before the first commit there is no HEAD, and the index is compared with nothing.
            let head = git.ask(|git| git.resolve("HEAD"));
            Pair::new(
                head.map_or(Snapshot::Empty, Snapshot::Revision),
                Snapshot::Index,
            )
        }
        ([old], true) => Pair::new(revision(old), Snapshot::Index),
        _ => {
            return Err(Error::Message(
                "too many revisions: give at most two, or one with --cached; \
                 `redleaf show` compares a merge with its first parent"
                    .to_owned(),
            ));
        }
    })
}
