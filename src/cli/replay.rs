//! `redleaf replay`: merges again, in memory, every document that both sides of a past merge changed.

use std::io::{IsTerminal, Write};
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::args::ReplayArgs;
use super::history::{self, GIT};
use super::session::Session;
use super::{Result, files, print, say};
use crate::git::{Between, Change, Commit, Entry, Git};
use crate::merge::{self, Merged, Options};
use crate::parse::Format;
use crate::render::{counted, escape};
use crate::span::{Versions, is_blank};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    /// Git merges it, and redleaf agrees.
    Clean,
    /// Git merges it, and redleaf finds that wrong.
    Stopped,
    Equal,
    Differs,
    Left,
}

struct Replayed {
    commit: String,
    path: String,
    outcome: Outcome,
    decisions: Vec<String>,
}

pub fn run(args: &ReplayArgs) -> Result<u8> {
    let session = Session::new(false);
    let options: Options = session.merge_options(&args.merging, None)?;
    let ids: Vec<String> = history::commits(
        &session.git,
        &history::range_of(&session.git, &args.range)?,
        usize::MAX,
    )?;
    let mut merges: Vec<Commit> = ids
        .iter()
        .map(|id| session.git.ask(|git| git.commit(id)))
        .collect::<std::result::Result<_, _>>()?;
    merges.retain(|commit| commit.parents.len() == 2);
    let (done, watched) = (AtomicUsize::new(0), std::io::stderr().is_terminal());
    let progress = |line: String| _ = watched.then(|| write!(std::io::stderr(), "\r\x1b[K{line}"));
    let one = |commit: &Commit| {
        let files: Vec<Replayed> = GIT
            .with(|git| replay(git, commit, &options))
            .map_err(|error| say(format!("{}: {error}", commit.id)))
            .unwrap_or_default();
        progress(format!(
            "Replaying merges: {}/{}",
            done.fetch_add(1, Ordering::Relaxed) + 1,
            merges.len()
        ));
        files
    };
    let files: Vec<Replayed> = merges
        .par_iter()
        .with_max_len(1)
        .flat_map_iter(one)
        .collect();
    progress(String::new());
    print(report(merges.len(), &files))
}

fn replay(git: &Git, commit: &Commit, options: &Options) -> Result<Vec<Replayed>> {
    let base: Option<String> = git
        .ask(|git| git.merge_base(&commit.parents[0], &commit.parents[1]))
        .ok();
    let changes = |parent: usize| {
        git.ask(|git| {
            git.changes(
                Between::Trees(base.as_deref(), &commit.parents[parent]),
                &[],
            )
        })
    };
    let (ours, theirs): (Vec<Change>, Vec<Change>) = (changes(0)?, changes(1)?);
    let origin = |change: &Change| {
        change
            .entries
            .old
            .as_ref()
            .or(change.entries.new.as_ref())
            .map(|entry| entry.path.clone())
    };
    let theirs: foldhash::HashMap<Option<Vec<u8>>, &Change> = theirs
        .iter()
        .map(|change| (origin(change), change))
        .collect();
    let mut files: Vec<Replayed> = Vec::new();
    for change in &ours {
        let (Some(ours), Some(theirs)) = (
            &change.entries.new,
            theirs
                .get(&origin(change))
                .and_then(|other| other.entries.new.as_ref()),
        ) else {
            continue;
        };
        let base: Option<&Entry> = change.entries.old.as_ref();
        let path: &[u8] = if base.is_some_and(|base| base.path == ours.path) {
            &theirs.path
        } else {
            &ours.path
        };
        let name: String = String::from_utf8_lossy(path).into_owned();
        let format = |content: &[u8]| {
            options
                .format
                .or_else(|| Format::named(&git.attribute(path, "redleaf-format")?))
                .or_else(|| Format::detect(&name, content))
        };
        let both_changed: bool = ours.id != theirs.id
            && base.is_none_or(|base| base.id != ours.id && base.id != theirs.id);
        if !both_changed
            || !files::is_regular(ours.mode)
            || !files::is_regular(theirs.mode)
            || format(b"").is_none()
        {
            continue;
        }
        let entries: Versions<Option<&Entry>> = Versions {
            base,
            ours: Some(ours),
            theirs: Some(theirs),
        };
        let stored: Versions<Vec<u8>> = entries
            .map(|entry| entry.map_or(Ok(Vec::new()), |entry| files::read_entry(git, entry)))
            .transpose()?;
        let merged: Merged = merge::merge(
            stored.as_ref().map(Vec::as_slice),
            &Options {
                format: format(&stored.ours),
                ..options.clone()
            },
        );
        let solid = |bytes: &[u8]| {
            bytes
                .iter()
                .copied()
                .filter(|&byte| !is_blank(byte))
                .collect::<Vec<u8>>()
        };
        let committed = || git.ask(|git| git.blob(&git.resolve(&format!("{}:{name}", commit.id))?));
        let outcome: Outcome = match (merged.line_conflicts, merged.conflicts) {
            (0, 0) => Outcome::Clean,
            (0, _) => Outcome::Stopped,
            (_, 0) if committed().is_ok_and(|bytes| solid(&bytes) == solid(&merged.bytes)) => {
                Outcome::Equal
            }
            (_, 0) => Outcome::Differs,
            _ => Outcome::Left,
        };
        files.push(Replayed {
            commit: commit.id.clone(),
            path: name,
            outcome,
            decisions: merged.decisions,
        });
    }
    Ok(files)
}

fn report(merges: usize, files: &[Replayed]) -> String {
    let count = |outcome: Outcome| files.iter().filter(|file| file.outcome == outcome).count();
    let solved: usize = count(Outcome::Equal) + count(Outcome::Differs);
    let mut out: String = format!(
        "{}, with {} changed on both sides\n",
        counted(merges, "merge"),
        counted(files.len(), "document")
    );
    for (number, text) in [
        (solved + count(Outcome::Left), "conflict in git"),
        (solved, "  solved by redleaf"),
        (
            count(Outcome::Equal),
            "    equal to what was committed, blanks aside",
        ),
        (
            count(Outcome::Differs),
            "    differ from what was committed",
        ),
        (count(Outcome::Left), "  still conflict"),
        (
            count(Outcome::Clean) + count(Outcome::Stopped),
            "merge cleanly in git",
        ),
        (count(Outcome::Stopped), "  stopped by redleaf as wrong"),
    ] {
        out += &format!("{number:>7}  {text}\n");
    }
    for (outcome, title) in [
        (
            Outcome::Differs,
            "Solved, but not as committed (authors often edit further while merging):",
        ),
        (Outcome::Stopped, "Clean in git, and stopped by redleaf:"),
    ] {
        out.extend((count(outcome) > 0).then(|| format!("\n{title}\n")));
        for file in files.iter().filter(|file| file.outcome == outcome) {
            out += &format!("  {} {}\n", &file.commit[..10], escape::line(&file.path));
            out.extend(
                file.decisions
                    .iter()
                    .map(|decision| format!("      {}\n", escape::line(decision))),
            );
        }
    }
    out
}
