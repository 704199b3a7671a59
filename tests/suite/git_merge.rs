//! The merge driver and `replay`, through the real git program.

use crate::support::sandbox::{Sandbox, assert_has};

pub const MERGING: [&str; 3] = [
    "Gulls circle the tall old mast.\n",
    "Terns circle the tall old mast.\n",
    "Gulls circle the tall old buoy.\n",
];
pub const MERGED: &str = "Terns circle the tall old buoy.\n";
pub const CLASHING: [&str; 3] = [
    "# Fees\n\nIt is nine.\n",
    "# Fees\n\nIt is ten.\n",
    "# Fees\n\nIt is six.\n",
];

#[test]
fn every_operation_that_merges() {
    for command in [
        "git merge -q topic",
        "git rebase -q topic",
        "git cherry-pick topic",
        "git checkout -q topic && git reset -q HEAD~ && git stash -q && git checkout -q main && git stash pop -q",
        "git show $(git merge-tree --write-tree main topic):a.md > a.md",
    ] {
        let sandbox = Sandbox::repository();
        assert_has(
            &sandbox
                .diverge("a.md", MERGING)
                .ok(&format!("({command}) 2>&1"))
                .replace("\n", " "),
            &["a.md: solved 1 conflict, 0 left"],
        );
        assert_eq!(sandbox.read("a.md"), MERGED, "{command}");
    }
    let sandbox = Sandbox::repository();
    sandbox
        .commit("a.md", MERGING[0])
        .commit("a.md", MERGING[1])
        .commit("a.md", MERGED)
        .ok("git revert --no-edit HEAD~");
    assert_eq!(sandbox.read("a.md"), MERGING[2]);
}

#[test]
fn the_command_that_the_driver_names_explains_the_merge() {
    let sandbox = Sandbox::repository();
    let said = sandbox.diverge("a.md", MERGING).run("git merge topic").err;
    assert_has(
        &sandbox.run(said.split_once("decided: ").unwrap().1).err,
        &[
            "line 1: took ours: changed \"Gulls\" to \"Terns\"",
            "took theirs: changed \"mast\" to \"buoy\"",
        ],
    );
}

#[test]
fn conflicts_follow_gits_style_and_marker_size() {
    let sandbox = Sandbox::repository();
    sandbox
        .write(".gitattributes", "*.md conflict-marker-size=9\n")
        .diverge("a.md", CLASHING);
    assert_eq!(
        sandbox
            .run("git -c merge.conflictStyle=diff3 merge topic")
            .status,
        1
    );
    assert_has(
        &sandbox.read("a.md"),
        &[
            "\n<<<<<<<<< ",
            ": Fees: changed \"nine\" to \"ten\"\nIt is ten.\n||||||||| ",
            "\nIt is nine.\n=========\nIt is six.\n>>>>>>>>> ",
        ],
    );
}

#[test]
fn an_older_git_leaves_the_labels_unexpanded() {
    let sandbox = Sandbox::new();
    sandbox
        .write("o", CLASHING[0])
        .write("a", CLASHING[1])
        .write("b", CLASHING[2]);
    assert_eq!(
        sandbox
            .run("redleaf git-merge o a b 7 x.md %S %X %Y")
            .status,
        1
    );
    assert_has(
        &sandbox.read("a"),
        &["<<<<<<< ours: Fees", ">>>>>>> theirs: "],
    );
}

#[test]
fn rerere_replays_a_resolution() {
    let sandbox = Sandbox::repository();
    sandbox
        .diverge("a.md", CLASHING)
        .run("git config rerere.enabled true && git merge topic");
    sandbox
        .write("a.md", "# Fees\n\nIt is eight.\n")
        .ok("git commit -qam merged && git reset -q --hard HEAD~");
    sandbox
        .commit("a.md", format!("Intro.\n\n{}", CLASHING[1]))
        .run("git merge topic");
    assert_eq!(sandbox.read("a.md"), "Intro.\n\n# Fees\n\nIt is eight.\n");
}

#[test]
fn a_criss_cross_merge() {
    let sandbox = Sandbox::repository();
    let version = |first: &str| format!("{first}\n{}", CLASHING[1]);
    sandbox.diverge(
        "a.md",
        CLASHING.map(|text| format!("{}\n{text}", MERGING[0])),
    );
    sandbox.run("git tag first && git merge topic");
    sandbox
        .commit("a.md", version(MERGING[1]))
        .run("git checkout -q topic && git merge first");
    sandbox
        .commit("a.md", version(MERGING[2]))
        .ok("git checkout -q main && git merge -q topic");
    assert_eq!(sandbox.read("a.md"), version(MERGED));
}

#[test]
fn files_added_on_both_sides_and_binary_files() {
    let sandbox = Sandbox::repository();
    sandbox
        .commit("b.md", b"\0base")
        .ok("git checkout -q -b topic");
    sandbox
        .write("b.md", b"\0theirs")
        .commit("a.md", "Otter\n")
        .ok("git checkout -q main");
    let merge = sandbox
        .write("b.md", b"\0ours")
        .commit("a.md", "Heron\n")
        .run("git merge topic");
    assert_has(&merge.err, &["b.md: binary file; kept ours"]);
    assert_has(&sandbox.read("a.md"), &["\nHeron\n=======\nOtter\n"]);
    assert_eq!(
        (merge.status, sandbox.read("b.md")),
        (1, "\0ours".to_owned())
    );
}

#[cfg(unix)]
#[test]
fn a_failed_write_leaves_ours_whole_and_stops_git() {
    let sandbox = Sandbox::new();
    let [base, ours, theirs] = MERGING.map(|text| text.to_owned() + &"\nFiller.\n".repeat(1000));
    sandbox
        .write("o", base)
        .write("a", &ours)
        .write("b", theirs);
    let ran = sandbox.run("trap '' XFSZ; ulimit -f 1; redleaf git-merge o a b 7 x.md");
    assert!(
        ran.status > 128 && ran.err.contains("a: File too large"),
        "{ran:?}"
    );
    assert_eq!(
        (sandbox.read("a"), sandbox.ok("ls -A")),
        (ours, "a\nb\no\n".to_owned())
    );
}

#[test]
fn a_merge_that_is_killed_leaves_the_old_file_or_the_new() {
    let sandbox = Sandbox::new();
    let filler: String = (0..20_000)
        .map(|number| format!("\nParagraph {number}.\n"))
        .collect();
    let [base, ours, theirs, merged] =
        [MERGING[0], MERGING[1], MERGING[2], MERGED].map(|text| text.to_owned() + &filler);
    sandbox.write("o", base).write("b", theirs);
    // The delay grows until a run finishes, so the kills fall all through a run whatever the machine's speed.
    for delay in (0..).map(|step| std::time::Duration::from_secs_f64(0.001 * 1.15_f64.powi(step))) {
        let mut child = sandbox
            .write("a", &ours)
            .command("redleaf")
            .args(["git-merge", "o", "a", "b", "7", "x.md"])
            .stderr(std::process::Stdio::null())
            .spawn()
            .unwrap();
        std::thread::sleep(delay);
        child.kill().unwrap();
        let (finished, left) = (child.wait().unwrap().code().is_some(), sandbox.read("a"));
        assert!(left == merged || left == ours && !finished);
        if finished {
            break;
        }
    }
}

#[test]
fn mergetool_stages_only_a_clean_result() {
    for (versions, unmerged) in [(MERGING, ""), (CLASHING, "a.md\n")] {
        let sandbox = Sandbox::repository();
        sandbox.ok("rm .git/info/attributes");
        sandbox
            .diverge("a.md", versions)
            .run("git merge topic; git mergetool -y -t redleaf");
        assert_eq!(sandbox.ok("git diff --name-only --diff-filter=U"), unmerged);
    }
}

#[test]
fn replay_counts_and_lists_what_differs() {
    let sandbox = Sandbox::new();
    sandbox.ok("git init -q -b main");
    for (name, versions, resolution) in [
        ("a.md", MERGING, MERGED),
        ("b.md", MERGING, "Other.\n"),
        ("c.md", CLASHING, CLASHING[1]),
    ] {
        sandbox.diverge(name, versions).run("git merge topic");
        sandbox
            .commit(name, resolution)
            .ok("git branch -q -D topic");
    }
    let before = sandbox.ok("find . -type f | sort | xargs cksum");
    let report = sandbox.ok("redleaf replay");
    assert_has(
        &report,
        &[
            "3 merges",
            " 3  conflict in git",
            " 2    solved",
            " 1      equal",
            " 1      differ",
            " 1    still conflict",
            " b.md\n",
        ],
    );
    assert_eq!(sandbox.ok("find . -type f | sort | xargs cksum"), before);
}
