//! Seeded random histories, merged by git with and without redleaf. Redleaf may lose no word that git keeps.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;

use crate::support::config;
use crate::support::generate::{self, Block, Edit, FORMATS};
use crate::support::sandbox::Sandbox;

const EXTENSIONS: [&str; 11] = [
    "md", "html", "xml", "tex", "rst", "adoc", "wiki", "txt", "typ", "bib", "po",
];

type Words = BTreeSet<String>;

/// A base, and the edits of four commits. Each commit's new words are its own.
#[derive(Clone, Debug)]
struct History {
    format: &'static str,
    base: Vec<Block>,
    edits: [Vec<Edit>; 4],
    /// How the two earlier merges of a criss-cross were resolved.
    resolutions: [&'static str; 2],
    style: &'static str,
}

fn histories() -> impl Strategy<Value = History> {
    let edits =
        || generate::edits().prop_filter("a commit changes something", |edits| !edits.is_empty());
    let resolution = || prop::sample::select(&["-s ours", "-X ours", "-X theirs", "union"][..]);
    let style = prop::sample::select(&["merge", "diff3", "zdiff3"][..]);
    (
        generate::format(),
        generate::blocks(),
        [edits(), edits(), edits(), edits()],
        [resolution(), resolution()],
        style,
    )
        .prop_map(|(format, base, edits, resolutions, style)| History {
            format,
            base,
            edits,
            resolutions,
            style,
        })
}

impl History {
    fn name(&self, stem: &str) -> String {
        format!(
            "{stem}.{}",
            EXTENSIONS[FORMATS
                .iter()
                .position(|&format| format == self.format)
                .unwrap()]
        )
    }

    /// The base after the edits of these commits.
    fn text(&self, commits: &[usize]) -> String {
        let edit = |blocks: Vec<Block>, &commit: &usize| {
            generate::edited(&blocks, &self.edits[commit], 1000 * (commit + 1))
        };
        generate::write(self.format, &commits.iter().fold(self.base.clone(), edit))
    }

    /// Two commits on `main` and two on `topic`, which is where the file has its second name.
    fn diverged(&self, second_name: &str) -> Sandbox {
        let sandbox = Sandbox::plain();
        commit(
            &sandbox,
            &self.name("a"),
            &self.text(&[]),
            "git branch topic",
        );
        commit(&sandbox, &self.name("a"), &self.text(&[0]), "true");
        commit(
            &sandbox,
            &self.name("a"),
            &self.text(&[0, 1]),
            "git checkout -q topic",
        );
        commit(&sandbox, &self.name("a"), &self.text(&[2]), "git rm -q a.*");
        commit(
            &sandbox,
            &self.name(second_name),
            &self.text(&[2, 3]),
            "git checkout -q main",
        );
        sandbox
    }

    /// The words deleted on the way from any of these versions to the one paired with it.
    fn deleted(&self, steps: &[[&[usize]; 2]]) -> Words {
        steps
            .iter()
            .flat_map(|[from, to]| deleted(&self.text(from), &self.text(to)))
            .collect()
    }

    /// Runs a command in the repository as it is, and in a copy with redleaf. Returns the words that the copy lacks.
    fn lost(&self, sandbox: &Sandbox, command: &str) -> Words {
        sandbox.ok(&format!(
            "git config merge.conflictStyle {} && cp -R . ../with && cd ../with && redleaf setup",
            self.style
        ));
        sandbox.ok("cd ../with && git update-index -q --refresh && echo '*.txt merge=redleaf' >> .git/info/attributes");
        let [git, redleaf] = [".", "../with"].map(|folder| {
            let ran = sandbox.run(&format!("cd {folder} && {command}"));
            assert!(
                ran.status <= 1 && !ran.err.contains("internal error"),
                "{ran:?}"
            );
            words(&sandbox.ok(&format!("cat {folder}/*.*")))
        });
        &git - &redleaf
    }
}

fn commit(sandbox: &Sandbox, name: &str, text: &str, then: &str) {
    sandbox.write(name, text).ok(&format!(
        "git add -A && git commit -q --allow-empty -m x && {then}"
    ));
}

fn marker(line: &str) -> Option<char> {
    ['<', '|', '>']
        .into_iter()
        .find(|sign| line.starts_with(&sign.to_string().repeat(7)))
}

/// The generated words of a text, each with how often it stands. Those that a marker's note quotes do not count.
fn counts(text: &str) -> BTreeMap<String, usize> {
    let lines = text.lines().filter(|line| marker(line).is_none());
    let mut counts = BTreeMap::new();
    for word in lines
        .flat_map(|line| line.split(|c: char| !c.is_alphabetic()))
        .map(str::to_lowercase)
    {
        if generate::is_word(&word) {
            *counts.entry(word).or_default() += 1;
        }
    }
    counts
}

fn words(text: &str) -> Words {
    counts(text).into_keys().collect()
}

/// The words that stand less often than they did.
fn deleted(from: &str, to: &str) -> Words {
    let left = counts(to);
    counts(from)
        .into_iter()
        .filter(|(word, count)| left.get(word) < Some(count))
        .map(|(word, _)| word)
        .collect()
}

/// A merge's base without its own conflicts.
fn undisputed(base: &str) -> String {
    let mut depth = 0;
    let outside = base.lines().filter(|line| {
        depth += i32::from(marker(line) == Some('<')) - i32::from(marker(line) == Some('>'));
        depth == 0
    });
    outside.collect::<Vec<_>>().join("\n")
}

#[track_caller]
fn assert_only(lost: &Words, deleted: &Words) {
    assert!(
        lost.is_subset(deleted),
        "lost, and deleted by neither side: {:?}",
        lost - deleted
    );
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn a_merge_across_a_rename(history in histories()) {
        let lost = history.lost(&history.diverged("b"), "git merge topic");
        assert_only(&lost, &history.deleted(&[[&[], &[0, 1]], [&[], &[2, 3]]]));
    }

    #[test]
    fn a_cherry_pick(history in histories()) {
        let lost = history.lost(&history.diverged("a"), "git cherry-pick topic");
        // To a cherry-pick, whatever its parent has and `main` lacks has been deleted there.
        assert_only(&lost, &history.deleted(&[[&[2], &[0, 1]], [&[2], &[2, 3]]]));
    }

    #[test]
    fn a_rebase_that_goes_on_past_its_conflicts(history in histories()) {
        let go_on = "{ git add -A && GIT_EDITOR=true git rebase --continue; }";
        let lost = history.lost(&history.diverged("a"), &format!("git rebase topic || {go_on} || {go_on}"));
        assert_only(&lost, &history.deleted(&[[&[], &[2, 3]], [&[], &[0]], [&[0], &[0, 1]]]));
    }

    #[test]
    fn a_file_added_on_both_sides(history in histories()) {
        let sandbox = Sandbox::plain();
        commit(&sandbox, "start", "", "git branch topic");
        commit(&sandbox, &history.name("a"), &history.text(&[0, 1]), "git checkout -q topic");
        commit(&sandbox, &history.name("a"), &history.text(&[2, 3]), "git checkout -q main");
        assert_only(&history.lost(&sandbox, "git merge topic"), &Words::new());
    }

    #[test]
    fn a_criss_cross(history in histories(), newer in prop::sample::select(&["main", "topic"][..])) {
        let sandbox = history.diverged("a");
        let name = history.name("a");
        // Git merges the ancestors in the order of their dates, which must not be left to the clock.
        let redate = "GIT_COMMITTER_DATE='2090-01-01 12:00 +0000' git commit -q --amend --allow-empty -m x";
        sandbox.ok(&format!("git checkout -q {newer} && {redate}"));
        sandbox.ok("git tag first main && git tag second topic");
        let mut tips = Vec::new();
        for ((branch, other), resolution) in [("topic", "first"), ("main", "second")].into_iter().zip(history.resolutions) {
            let (union, flags) = if resolution == "union" { ("* merge=union", "") } else { ("", resolution) };
            sandbox.write(".git/info/attributes", union).ok(&format!("git checkout -q {branch} && git merge -q {flags} {other}"));
            tips.push(sandbox.read(&name));
        }
        let lost = history.lost(sandbox.write(".git/info/attributes", ""), "git merge topic");
        // A base section may show words that both sides have deleted.
        let lost = &lost & &words(&tips.concat());
        // One side alone can delete only what the ancestors agree on. A clean merge leaves no base, and no excuse.
        let agreed = undisputed(&sandbox.run(&format!("git show :1:{name}")).out);
        assert_only(&lost, &tips.iter().flat_map(|tip| deleted(&agreed, tip)).collect());
    }
}
