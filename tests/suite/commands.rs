//! The commands that need no repository.

use crate::support::sandbox::{Sandbox, assert_has};

fn pair() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.md", "It is nine.\n")
        .write("b.md", "It is ten.\n")
        .write("c.MD", "It is\nnine.\n");
    sandbox
}

#[test]
fn exit_statuses() {
    let sandbox = pair();
    for (arguments, status) in [
        ("diff a.md b.md", 0),
        ("diff a.md a.md --exit-code", 0),
        ("diff a.md b.md --exit-code", 1),
        ("diff a.md c.MD --exit-code", 1),
        ("diff a.md c.MD --exit-code --ignore-formatting", 0),
        ("diff a.md b.md --exit-code --ignore-formatting", 1),
        ("diff a.md b.md --format nonsense", 2),
        ("diff a.md b.md --inner-threshold 0.1", 2),
        ("merge a.md b.md c.MD", 0),
        ("merge /dev/null a.md b.md", 1),
        ("log", 2),
    ] {
        assert_eq!(
            sandbox.run(&format!("redleaf {arguments}")).status,
            status,
            "{arguments}"
        );
    }
    let missing = sandbox.run("redleaf diff a.md nowhere.md");
    assert!(
        missing.status == 2 && missing.err.starts_with("redleaf: nowhere.md: No such file"),
        "{missing:?}"
    );
}

#[test]
fn standard_input_and_folders() {
    let sandbox = pair();
    assert_has(
        &sandbox.ok("redleaf diff a.md - < b.md"),
        &["(markdown)", "[-nine-]{+ten+}"],
    );
    sandbox.ok("mkdir -p x/d y/d && cp a.md x/d/f.md && cp b.md y/d/f.md && cp a.md x/same.md && cp a.md y/same.md && cp a.md y/new.md");
    let shown = sandbox.ok("redleaf diff x y");
    assert!(
        shown.contains("b/d/f.md") && shown.contains("new file") && !shown.contains("same.md"),
        "{shown}"
    );
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let sandbox = pair();
    let ran = sandbox
        .write("big.md", "word\n\n".repeat(50_000))
        .run("{ redleaf diff a.md big.md; echo $? >&2; } | head -c 1");
    assert_eq!(ran.err, "0\n");
}

#[test]
fn look_alikes_are_verbatim() {
    let sandbox = Sandbox::new();
    let armour = "-----BEGIN PGP SIGNATURE-----\n";
    for (name, head) in [
        ("requirements.txt", ""),
        ("CMakeLists.txt", ""),
        ("key.asc", armour),
    ] {
        sandbox
            .write(format!("x/{name}"), format!("{head}a\nb\n"))
            .write(format!("y/{name}"), format!("{head}a b\n"));
        assert_has(
            &sandbox.ok(&format!(
                "redleaf diff x/{name} y/{name} --output-format json"
            )),
            &["\"format\":\"verbatim\",\"verdict\":\"content\",\"fallback\":null"],
        );
    }
}

#[test]
fn the_fastmatch_threshold_decides_what_is_alike() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.txt", "The ferry leaves the pier at dawn.\n")
        .write("b.txt", "The ferry leaves the pier at noon.\n");
    assert_has(
        &sandbox.ok("redleaf diff a.txt b.txt --matcher fastmatch"),
        &["at [-dawn-]{+noon+}"],
    );
    assert_has(
        &sandbox.ok("redleaf diff a.txt b.txt --matcher fastmatch --leaf-threshold 0.1"),
        &["[-The ferry"],
    );
}

#[test]
fn apply_writes_nothing_for_the_wrong_file() {
    let sandbox = pair();
    sandbox.ok("redleaf diff a.md b.md --output-format script > s && redleaf apply a.md s | cmp - b.md && redleaf apply --reverse b.md s -o out && cmp out a.md");
    let ran = sandbox.run("redleaf apply c.MD s -o out");
    assert!(
        ran.status == 2
            && ran.err.contains("another file")
            && sandbox.read("out") == "It is nine.\n",
        "{ran:?}"
    );
}

#[test]
fn distance_prints_the_number_alone_and_on_request_the_operations() {
    let sandbox = pair();
    sandbox
        .write("a.tree", "{a{b}{c{d}{e}{f}}}\n")
        .write("b.tree", "{a{b}{e}}\n")
        .write("bad.tree", "{a{b}");
    for (arguments, shown) in [
        ("", "3\n"),
        ("--algorithm tai", "3\n"),
        ("--algorithm subtree", "2\n"),
        ("--delete-cost 2", "6\n"),
        (
            "--operations",
            "3\ndelete 4 \"d\"\ndelete 6 \"f\"\ndelete 3 \"c\"\n",
        ),
    ] {
        let sorted = |text: &str| {
            text.lines()
                .map(str::to_owned)
                .collect::<std::collections::BTreeSet<_>>()
        };
        assert_eq!(
            sorted(&sandbox.ok(&format!("redleaf distance a.tree b.tree {arguments}"))),
            sorted(shown)
        );
    }
    assert_eq!(
        sandbox.ok("redleaf distance a.md b.md && redleaf distance a.md c.MD"),
        "1\n0\n"
    );
    assert_has(
        &sandbox.run("redleaf distance a.tree bad.tree").err,
        &["bad.tree: 1 closing"],
    );
}

#[test]
fn find_ranks_places_on_disk_and_in_a_commit() {
    let sandbox = Sandbox::repository();
    sandbox.write(
        "docs/b.html",
        "<h1>Pets</h1>\n<p>Cats must stay on the <b>lower</b> deck.</p>\n",
    );
    sandbox
        .commit(
            "a.md",
            "# Rules\n\nTea is sold here.\n\nMind you. Dogs must stay\non the lower deck.\n",
        )
        .ok("rm a.md");
    let found = sandbox.ok("redleaf find 'dogs must stay on the lower deck' --rev HEAD");
    assert_eq!(
        found
            .lines()
            .map(|line| line.split(',').next().unwrap())
            .collect::<Vec<_>>(),
        [
            "a.md:5: Rules: distance 0",
            "docs/b.html:2: Pets: distance 1"
        ]
    );
    assert!(
        sandbox
            .ok("echo 'dogs must stay on the lower deck' | redleaf find - docs")
            .starts_with("docs/b.html:2:")
    );
    assert_eq!(sandbox.run("redleaf find 'nothing like it' docs").status, 1);
}

#[test]
fn help_completions_and_the_man_page() {
    let sandbox = Sandbox::new();
    assert_has(&sandbox.ok("redleaf --help"), &["Examples:", "replay"]);
    assert_has(
        &sandbox.ok("redleaf completions bash"),
        &["--output-format"],
    );
    assert_has(
        &sandbox.ok("redleaf man"),
        &[".TH redleaf", "REDLEAF MERGE", "\\-\\-keep\\-both"],
    );
    assert_has(
        &sandbox.ok("redleaf formats"),
        &["latex     .tex", "wikitext  .mediawiki .wiki"],
    );
}

#[test]
fn a_merge_says_one_line_and_counts_only_what_it_solved() {
    let (fees, hours) = (
        "A berth costs nine coins for each night of the stay.",
        "The office opens at eight and closes at six.",
    );
    let rest = "Boats that arrive after dark wait at the outer buoy until the pilot comes out to meet them there.";
    let sandbox = Sandbox::new();
    let merge = |versions: [String; 3]| {
        ["base.md", "ours.md", "theirs.md"]
            .into_iter()
            .zip(versions)
            .for_each(|(name, text)| _ = sandbox.write(name, text));
        sandbox.run("redleaf merge base.md ours.md theirs.md").err
    };
    let base = format!("{fees}\n\n{hours}\n\n{rest}\n");
    let said = |outcome: &str| {
        format!("redleaf: ours.md: {outcome}; to see what was decided: --explain\n")
    };
    assert_eq!(
        merge([
            base.clone(),
            format!("{hours}\n\n{rest}\n\n{fees}\n"),
            base.replace("nine", "ten")
        ]),
        said("solved 1 conflict, 0 left")
    );
    let changed = |number: &str| base.replace("nine", number).replace("eight", number);
    assert_eq!(
        merge([base.clone(), changed("two"), changed("five")]),
        said("solved 0 conflicts, 1 left")
    );
}

#[cfg(unix)]
#[test]
fn a_rewritten_file_keeps_its_owner_and_mode() {
    use std::os::unix::fs::{MetadataExt, chown};
    use std::os::unix::process::CommandExt;

    use crate::git_merge::{MERGED, MERGING};

    let sandbox = Sandbox::plain();
    sandbox
        .diverge("a.md", MERGING)
        .run("git merge topic; chmod 2750 a.md");
    let described = || {
        sandbox
            .path("a.md")
            .metadata()
            .map(|file| (file.uid(), file.gid(), file.mode()))
            .unwrap()
    };
    // Only root can give a file away; for anyone else this tests the mode.
    let is_root = chown(sandbox.path("a.md"), Some(1234), Some(5678)).is_ok();
    let before = described();
    sandbox.ok("redleaf resolve");
    assert_eq!(
        (sandbox.read("a.md"), described()),
        (MERGED.to_owned(), before)
    );
    if is_root {
        sandbox
            .write("base.md", MERGING[0])
            .write("a.md", MERGING[1])
            .write("theirs.md", MERGING[2]);
        sandbox.ok("cp \"$(command -v redleaf)\" program && chmod 777 .. . && chmod 666 a.md");
        let before = described();
        let mut as_another_user = sandbox.command("./program");
        as_another_user.uid(4321).gid(4321).args([
            "merge",
            "base.md",
            "a.md",
            "theirs.md",
            "-o",
            "a.md",
        ]);
        assert!(as_another_user.output().unwrap().status.success());
        assert_eq!(
            (sandbox.read("a.md"), described()),
            (MERGED.to_owned(), before)
        );
    }
}
