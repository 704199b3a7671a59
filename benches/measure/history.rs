//! Speed and the size of the diff on a repository's own edits.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;
use std::process::Command;

use git2::{DiffDelta, Oid, Repository};
use imara_diff::{Algorithm, InternedInput};
use redleaf::{DiffOptions, Matcher, Op};

use crate::{PROGRAM, Result, git_diff, median_and_most, milliseconds, own_diff};

const MOST_EDITS: usize = 1000;
const LONGEST_LIVED: usize = 8;

/// A document before and after one commit.
struct EditedDocument {
    extension: String,
    old: String,
    new: String,
}

/// Counts the characters that one kind of diff inserts and deletes.
type Measure = fn(&EditedDocument) -> Result<usize>;

const MEASURES: [(&str, Measure); 5] = [
    ("Myers on lines", |document| {
        Ok(myers(document, |text| text.lines().collect()))
    }),
    ("Myers on words", |document| {
        Ok(myers(document, |text| {
            text.split_ascii_whitespace().collect()
        }))
    }),
    ("Myers on characters", |document| {
        Ok(myers(document, |text| text.matches(is_counted).collect()))
    }),
    ("--matcher hddiff", |document| {
        marked(document, Matcher::Hddiff)
    }),
    ("--matcher auto", |document| marked(document, Matcher::Auto)),
];

pub fn run(path: &Path) -> Result<()> {
    let documents = newest_edits(&Repository::discover(path)?)?;
    if documents.is_empty() {
        return Err("no document was edited in this history".into());
    }
    println!("The newest {} edits of documents", documents.len());
    print_times(&documents)?;
    println!("  characters inserted and deleted, blanks aside:");
    for (name, measure) in MEASURES {
        let sum = documents.iter().map(measure).sum::<Result<usize>>()?;
        println!("    {name:20}{sum:10}");
    }
    let own_log = [PROGRAM, "log", "--color=always"];
    let git_log = ["git", "log", "-p", "--no-ext-diff", "--color-words"];
    let [own, git] = milliseconds(path, 11, [&own_log, &git_log])?;
    println!(
        "The whole history: redleaf log {own:.0} ms, git log -p --color-words {git:.0} ms, {:.2} times",
        own / git
    );
    print_longest_lived(path)
}

/// Times `blame` and the log of one file, on the documents that the most commits have changed.
fn print_longest_lived(path: &Path) -> Result<()> {
    let top = Repository::discover(path)?
        .workdir()
        .ok_or("no work tree")?
        .to_owned();
    let log = Command::new("git")
        .args(["log", "-z", "--format=", "--name-only"])
        .current_dir(&top)
        .output()?;
    let log = String::from_utf8_lossy(&log.stdout);
    let mut counts = BTreeMap::<&str, usize>::new();
    for name in log.split('\0') {
        *counts.entry(name).or_default() += 1;
    }
    let mut files = Vec::from_iter(counts);
    files
        .retain(|(name, _)| top.join(name).is_file() && known_extension(Path::new(name)).is_some());
    files.sort_by_key(|&(_, count)| Reverse(count));
    println!("blame against git blame -w -M -C, and log against git log --follow -p:");
    for (name, count) in files.into_iter().take(LONGEST_LIVED) {
        let commands: [&[&str]; 4] = [
            &[PROGRAM, "blame", name],
            &["git", "blame", "-w", "-M", "-C", name],
            &[PROGRAM, "log", "--", name],
            &["git", "log", "--follow", "-p", "--", name],
        ];
        let [blame, gits_blame, log, gits_log] = milliseconds(&top, 11, commands)?;
        println!(
            "  {name}, {count} commits: blame {blame:.0} ms, {:.2} times; log {log:.0} ms, {:.2} times",
            blame / gits_blame,
            log / gits_log
        );
    }
    Ok(())
}

/// A file's extension, if it is that of a format.
fn known_extension(path: &Path) -> Option<&str> {
    let extension = path.extension()?.to_str()?;
    redleaf::diff(b"", b"", &DiffOptions::new(extension)).ok()?;
    Some(extension)
}

/// Times the program and git's word diff on each edit.
fn print_times(documents: &[EditedDocument]) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let mut times = Vec::new();
    let mut ratios = Vec::new();
    for document in documents {
        let [old, new] = ["old", "new"].map(|name| format!("{name}.{}", document.extension));
        std::fs::write(folder.path().join(&old), &document.old)?;
        std::fs::write(folder.path().join(&new), &document.new)?;
        let [own, git] = milliseconds(
            folder.path(),
            3,
            [&own_diff(&old, &new), &git_diff(&old, &new)],
        )?;
        times.push(own);
        ratios.push(own / git);
    }
    let [median, longest] = median_and_most(times);
    println!("  diff: median {median:.1} ms, at most {longest:.1} ms");
    let [median, worst] = median_and_most(ratios);
    println!("  against git's word diff: median {median:.2} times, at most {worst:.1} times");
    Ok(())
}

/// The documents that the newest commits edited, merges aside.
fn newest_edits(repository: &Repository) -> Result<Vec<EditedDocument>> {
    let mut walk = repository.revwalk()?;
    walk.push_head()?;
    let mut documents = Vec::new();
    for id in walk {
        let commit = repository.find_commit(id?)?;
        if commit.parent_count() != 1 {
            continue;
        }
        let Ok(parent) = commit.parent(0) else {
            continue;
        };
        let diff =
            repository.diff_tree_to_tree(Some(&parent.tree()?), Some(&commit.tree()?), None)?;
        documents.extend(
            diff.deltas()
                .filter_map(|delta| edited_document(repository, &delta)),
        );
        if documents.len() >= MOST_EDITS {
            break;
        }
    }
    documents.truncate(MOST_EDITS);
    Ok(documents)
}

/// `None` unless the file has a known format, and two versions in UTF-8.
fn edited_document(repository: &Repository, delta: &DiffDelta<'_>) -> Option<EditedDocument> {
    let extension = known_extension(delta.new_file().path()?)?.to_owned();
    Some(EditedDocument {
        extension,
        old: blob_text(repository, delta.old_file().id())?,
        new: blob_text(repository, delta.new_file().id())?,
    })
}

fn blob_text(repository: &Repository, id: Oid) -> Option<String> {
    String::from_utf8(repository.find_blob(id).ok()?.content().to_vec()).ok()
}

/// The measure of Dohrn and Riehle: the characters that a diff inserts or deletes. Moved ones are
/// free, and copied ones are not.
fn marked(document: &EditedDocument, matcher: Matcher) -> Result<usize> {
    let mut options = DiffOptions::new(&document.extension);
    options.matcher = matcher;
    let marks = redleaf::diff(document.old.as_bytes(), document.new.as_bytes(), &options)?.marks;
    let mut in_old = Vec::new();
    let mut in_new = Vec::new();
    for mark in marks {
        // The source of a copy and the target of a glue stay as they are.
        if let Some(range) = mark.old
            && mark.op != Op::Copy
        {
            in_old.push((range, mark.op));
        }
        if let Some(range) = mark.new
            && mark.op != Op::Glue
        {
            in_new.push((range, mark.op));
        }
    }
    Ok(changed_characters(&document.old, in_old) + changed_characters(&document.new, in_new))
}

/// Marks may nest, as an edit does in moved text, and the innermost decides.
fn changed_characters(text: &str, mut marks: Vec<(Range<usize>, Op)>) -> usize {
    marks.sort_by_key(|(range, op)| (Reverse(range.len()), *op == Op::Move));
    let mut changed = vec![false; text.len()];
    for (range, op) in marks {
        changed[range].fill(op != Op::Move);
    }
    text.char_indices()
        .filter(|&(at, c)| changed[at] && is_counted(c))
        .count()
}

fn is_counted(c: char) -> bool {
    !c.is_ascii_whitespace()
}

/// The characters that Myers' diff inserts or deletes, on the pieces that `split` makes.
fn myers(document: &EditedDocument, split: fn(&str) -> Vec<&str>) -> usize {
    let [old, new] = [split(&document.old), split(&document.new)];
    let mut input = InternedInput::default();
    input.update_before(old.iter().copied());
    input.update_after(new.iter().copied());
    let diff = imara_diff::Diff::compute(Algorithm::Myers, &input);
    let removed = old
        .iter()
        .zip(0..)
        .filter(|&(_, index)| diff.is_removed(index));
    let added = new
        .iter()
        .zip(0..)
        .filter(|&(_, index)| diff.is_added(index));
    removed
        .chain(added)
        .flat_map(|(piece, _)| piece.chars())
        .filter(|&c| is_counted(c))
        .count()
}
