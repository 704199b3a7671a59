//! `redleaf replay`: merges again, in memory, every document that both sides of a past merge
//! changed.

use std::sync::atomic::{AtomicUsize, Ordering};

use foldhash::HashMap;
use rayon::prelude::*;

use super::args::ReplayArgs;
use super::progress::Progress;
use super::revisions::Operands;
use super::session::{Session, keeps_both};
use super::{Result, about, format, load, print, say};
use crate::git::{
    self, Between, ChangedFile, Commit, Details, Entry, Git, Log, Renames, Selection,
};
use crate::merge::{self, Merged, Options};
use crate::render::{counted, escape};
use crate::span::{Versions, is_blank};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    /// Git merges it, and redleaf agrees.
    Clean,
    /// Git merges it, and redleaf finds that wrong.
    Stopped,
    /// Redleaf solves git's conflicts, and the result is what was committed.
    Equal,
    /// Redleaf solves git's conflicts, and something else was committed.
    Differs,
    /// Both leave conflicts.
    Left,
}

/// One document of one merge.
struct Replayed {
    commit: String,
    path: String,
    outcome: Outcome,
    decisions: Vec<String>,
}

/// A file that both parents of a merge have touched and kept.
struct Contested<'a> {
    /// `None` if both added it.
    base: Option<&'a Entry>,
    ours: &'a Entry,
    theirs: &'a Entry,
}

pub fn run(args: &ReplayArgs) -> Result<u8> {
    let session = Session::strict();
    let options = session.merge_options(&args.merging, None)?;
    let keep_both = session.keep_both_setting()?;
    let merges = merges_in(&Operands::split(&session.git, &args.range, &[])?)?;
    let progress = Progress::new();
    let done = AtomicUsize::new(0);
    let files: Vec<Replayed> = merges
        .par_iter()
        .with_max_len(1)
        .flat_map_iter(|commit| {
            let files = replay_or_warn(commit, &options, keep_both);
            let done = done.fetch_add(1, Ordering::Relaxed) + 1;
            progress.show(&format!("Replaying merges: {done}/{}", merges.len()));
            files
        })
        .collect();
    drop(progress);
    print(totals(merges.len(), &files) + &surprises(&files))
}

/// The commits of a range that have exactly two parents.
fn merges_in(range: &Operands) -> Result<Vec<Commit>> {
    if let Some(path) = range.paths.first() {
        return Err(about(path.display(), "no such revision"));
    }
    let mut words = vec![
        "--date-order".into(),
        "--min-parents=2".into(),
        "--max-parents=2".into(),
    ];
    words.extend(range.written());
    let selection = Selection::of(words);
    Ok(Log::start(selection, Details::default())?.collect::<git::Result<_>>()?)
}

/// A merge that cannot be read does not stop the others.
fn replay_or_warn(commit: &Commit, options: &Options, keep_both: Option<bool>) -> Vec<Replayed> {
    Git::on_this_thread(|git| replay(git, commit, options, keep_both)).unwrap_or_else(|error| {
        say(format!("{}: {error}", commit.id));
        Vec::new()
    })
}

fn replay(
    git: &Git,
    commit: &Commit,
    options: &Options,
    keep_both: Option<bool>,
) -> Result<Vec<Replayed>> {
    let (our_id, their_id) = (&commit.parents[0], &commit.parents[1]);
    // Unrelated histories are merged from the empty tree.
    let base = git.ask(|git| git.merge_base(our_id, their_id)).ok();
    let changes = |tip: &str| {
        let between = Between::Trees(base.as_deref(), tip);
        git.ask(|git| git.changes(between, &[], Renames::Sought))
    };
    let (ours, theirs) = (changes(our_id)?, changes(their_id)?);
    let mut replayed = Vec::new();
    for file in contested(&ours, &theirs) {
        let path = file.merged_path();
        if !file.needs_merging() || format::of_tracked(git, options.format, path, b"").is_none() {
            continue;
        }
        let stored = load::versions(git, file.entries())?;
        let options = Options {
            format: format::of_tracked(git, options.format, path, &stored.ours),
            keep_both: options.keep_both || keeps_both(git, keep_both, Some(path), [path]),
            ..options.clone()
        };
        let merged = merge::merge(stored.as_ref().map(Vec::as_slice), &options);
        let path = String::from_utf8_lossy(path).into_owned();
        replayed.push(Replayed {
            outcome: outcome(git, &merged, &format!("{}:{path}", commit.id)),
            commit: commit.id.clone(),
            path,
            decisions: merged.decisions,
        });
    }
    Ok(replayed)
}

/// Pairs the two sides' changes by the file's name in the base, so that renames are followed.
fn contested<'a>(ours: &'a [ChangedFile], theirs: &'a [ChangedFile]) -> Vec<Contested<'a>> {
    let theirs: HashMap<_, _> = theirs
        .iter()
        .map(|change| (change.old_path(), change))
        .collect();
    ours.iter()
        .filter_map(|change| {
            Some(Contested {
                base: change.entries.old.as_ref(),
                ours: change.entries.new.as_ref()?,
                theirs: theirs.get(change.old_path())?.entries.new.as_ref()?,
            })
        })
        .collect()
}

impl<'a> Contested<'a> {
    /// The name after the merge, which is that of the side that renamed the file.
    fn merged_path(&self) -> &'a [u8] {
        if self.base.is_some_and(|base| base.path == self.ours.path) {
            &self.theirs.path
        } else {
            &self.ours.path
        }
    }

    /// Whether git would call a merge driver: for a plain file whose three contents all differ.
    fn needs_merging(&self) -> bool {
        let Contested { base, ours, theirs } = self;
        ours.id != theirs.id
            && base.is_none_or(|base| base.id != ours.id && base.id != theirs.id)
            && git::is_regular(ours.mode)
            && git::is_regular(theirs.mode)
    }

    fn entries(&self) -> Versions<Option<&'a Entry>> {
        Versions {
            base: self.base,
            ours: Some(self.ours),
            theirs: Some(self.theirs),
        }
    }
}

/// `committed` names the file as the real merge left it.
fn outcome(git: &Git, merged: &Merged, committed: &str) -> Outcome {
    match (merged.line_conflicts, merged.conflicts) {
        (0, 0) => Outcome::Clean,
        (0, _) => Outcome::Stopped,
        (_, 0) => match git.blob_named(committed) {
            Ok(bytes) if without_blanks(&bytes).eq(without_blanks(&merged.bytes)) => Outcome::Equal,
            _ => Outcome::Differs,
        },
        _ => Outcome::Left,
    }
}

fn without_blanks(bytes: &[u8]) -> impl Iterator<Item = &u8> {
    bytes.iter().filter(|&&byte| !is_blank(byte))
}

/// The table of how many documents had each outcome.
fn totals(merges: usize, files: &[Replayed]) -> String {
    use Outcome::{Clean, Differs, Equal, Left, Stopped};
    let rows: [(&[Outcome], &str); 7] = [
        (&[Equal, Differs, Left], "conflict in git"),
        (&[Equal, Differs], "  solved by redleaf"),
        (&[Equal], "    equal to what was committed, blanks aside"),
        (&[Differs], "    differ from what was committed"),
        (&[Left], "  still conflict"),
        (&[Clean, Stopped], "merge cleanly in git"),
        (&[Stopped], "  stopped by redleaf as wrong"),
    ];
    let mut out = format!(
        "{}, with {} changed on both sides\n",
        counted(merges, "merge"),
        counted(files.len(), "document")
    );
    for (outcomes, text) in rows {
        let count = files
            .iter()
            .filter(|file| outcomes.contains(&file.outcome))
            .count();
        out += &format!("{count:>7}  {text}\n");
    }
    out
}

/// The lists of documents on which redleaf disagrees with the authors or with git.
fn surprises(files: &[Replayed]) -> String {
    let lists = [
        (
            Outcome::Differs,
            "Solved, but not as committed (authors often edit further while merging):",
        ),
        (Outcome::Stopped, "Clean in git, and stopped by redleaf:"),
    ];
    let mut out = String::new();
    for (outcome, title) in lists {
        let listed: Vec<_> = files
            .iter()
            .filter(|file| file.outcome == outcome)
            .collect();
        if !listed.is_empty() {
            out += &format!("\n{title}\n");
        }
        for file in listed {
            out += &format!(
                "  {} {}\n",
                git::short_id(&file.commit),
                escape::line(&file.path)
            );
            for decision in &file.decisions {
                out += &format!("      {}\n", escape::line(decision));
            }
        }
    }
    out
}
