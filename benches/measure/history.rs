//! Speed and the size of the diff on a repository's own edits.

use std::ops::Range;
use std::path::Path;

use git2::Repository;
use imara_diff::{Algorithm, InternedInput};
use redleaf::{DiffOptions, Matcher, Op};

use crate::{PROGRAM, Result, git_diff, median_and_most, milliseconds, own_diff};

const MOST_EDITS: usize = 1000;

struct Edit {
    extension: String,
    texts: [String; 2],
}

pub fn run(path: &Path) -> Result<()> {
    let edits: Vec<Edit> = newest_edits(&Repository::discover(path)?)?;
    if edits.is_empty() {
        return Err("no document was edited in this history".into());
    }
    let folder = tempfile::tempdir()?;
    let (mut times, mut ratios, mut sums): (Vec<f64>, Vec<f64>, [usize; 5]) = Default::default();
    for edit in &edits {
        let names: [String; 2] = ["old", "new"].map(|name| format!("{name}.{}", edit.extension));
        names
            .iter()
            .zip(&edit.texts)
            .try_for_each(|(name, text)| std::fs::write(folder.path().join(name), text))?;
        let [own, git] = milliseconds(
            folder.path(),
            3,
            [
                &own_diff(&names[0], &names[1]),
                &git_diff(&names[0], &names[1]),
            ],
        )?;
        times.push(own);
        ratios.push(own / git);
        let counts: [usize; 5] = [
            myers(edit, |text| text.lines().collect()),
            myers(edit, |text| text.split_ascii_whitespace().collect()),
            myers(edit, |text| {
                text.matches(|c: char| !c.is_ascii_whitespace()).collect()
            }),
            marked(edit, Matcher::Hddiff)?,
            marked(edit, Matcher::Auto)?,
        ];
        sums.iter_mut()
            .zip(counts)
            .for_each(|(sum, count)| *sum += count);
    }
    let ([median, longest], [ratio, worst]) = (median_and_most(times), median_and_most(ratios));
    println!("The newest {} edits of documents", edits.len());
    println!("  diff: median {median:.1} ms, at most {longest:.1} ms");
    println!("  against git's word diff: median {ratio:.2} times, at most {worst:.1} times");
    println!("  characters inserted and deleted, blanks aside:");
    for (name, sum) in [
        "Myers on lines",
        "Myers on words",
        "Myers on characters",
        "--matcher hddiff",
        "--matcher auto",
    ]
    .iter()
    .zip(sums)
    {
        println!("    {name:20}{sum:10}");
    }
    let [own, git] = milliseconds(
        path,
        11,
        [
            &[PROGRAM, "log", "--color=always"],
            &["git", "log", "-p", "--no-ext-diff", "--color-words"],
        ],
    )?;
    println!(
        "The whole history: redleaf log {own:.0} ms, git log -p --color-words {git:.0} ms, {:.2} times",
        own / git
    );
    Ok(())
}

fn newest_edits(repository: &Repository) -> Result<Vec<Edit>> {
    let (mut walk, mut edits) = (repository.revwalk()?, Vec::new());
    walk.push_head()?;
    while let Some(id) = walk.next().filter(|_| edits.len() < MOST_EDITS) {
        let commit: git2::Commit<'_> = repository.find_commit(id?)?;
        let Some(parent) = commit
            .parents()
            .next()
            .filter(|_| commit.parent_count() == 1)
        else {
            continue;
        };
        let changes =
            repository.diff_tree_to_tree(Some(&parent.tree()?), Some(&commit.tree()?), None)?;
        edits.extend(changes.deltas().filter_map(|change| {
            let extension: String = change.new_file().path()?.extension()?.to_str()?.to_owned();
            redleaf::diff(b"", b"", &DiffOptions::new(&extension)).ok()?;
            let text = |id: git2::Oid| {
                String::from_utf8(repository.find_blob(id).ok()?.content().to_vec()).ok()
            };
            Some(Edit {
                extension,
                texts: [text(change.old_file().id())?, text(change.new_file().id())?],
            })
        }));
    }
    edits.truncate(MOST_EDITS);
    Ok(edits)
}

/// The measure of Dohrn and Riehle: the characters that a diff inserts or deletes. Moved ones are free, copied ones are not.
fn marked(edit: &Edit, matcher: Matcher) -> Result<usize> {
    let mut options: DiffOptions = DiffOptions::new(&edit.extension);
    options.matcher = matcher;
    let marks: Vec<redleaf::Mark> =
        redleaf::diff(edit.texts[0].as_bytes(), edit.texts[1].as_bytes(), &options)?.marks;
    let count = |text: &str, range_of: fn(&redleaf::Mark) -> Option<Range<usize>>| {
        let mut ranges: Vec<(Range<usize>, Op)> = marks
            .iter()
            .filter_map(|mark| Some((range_of(mark)?, mark.op)))
            .collect();
        ranges.sort_by_key(|(range, op)| (std::cmp::Reverse(range.len()), *op == Op::Move));
        let mut changed: Vec<bool> = vec![false; text.len()];
        ranges
            .into_iter()
            .for_each(|(range, op)| changed[range].fill(op != Op::Move));
        text.char_indices()
            .filter(|&(at, c)| changed[at] && !c.is_ascii_whitespace())
            .count()
    };
    Ok(count(&edit.texts[0], |mark| {
        mark.old.clone().filter(|_| mark.op != Op::Copy)
    }) + count(&edit.texts[1], |mark| {
        mark.new.clone().filter(|_| mark.op != Op::Glue)
    }))
}

fn myers(edit: &Edit, split: fn(&str) -> Vec<&str>) -> usize {
    let [old, new] = [split(&edit.texts[0]), split(&edit.texts[1])];
    let mut input: InternedInput<&str> = InternedInput::default();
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
        .filter(|c| !c.is_ascii_whitespace())
        .count()
}
