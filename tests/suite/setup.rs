//! `setup`, its undo, and what the first release's wrote.

use crate::git_merge::{MERGED, MERGING};
use crate::support::sandbox::{Sandbox, assert_has};

const STATE: &str = "find . ../home -type f | sort | xargs cksum";

#[test]
fn setup_can_be_run_twice_and_undone_exactly() {
    for (before, flags) in [
        ("true", "--hooks"),
        (
            "git config alias.redleaf status && printf '*.x text' > .git/info/attributes",
            "",
        ),
        ("echo '*.x text' > .gitattributes", "--shared"),
        ("git config --global user.name Test", "--global"),
    ] {
        let sandbox = Sandbox::new();
        let state = sandbox.ok(&format!("git init -q && {before} && {STATE}"));
        assert_has(
            &sandbox.ok(&format!("redleaf setup {flags}")),
            &["Set diff.redleaf.command", "--ext-diff", "--no-ext-diff"],
        );
        assert_eq!(
            sandbox.ok("git check-attr merge A.TEX && git redleaf --version | cut -c1-7"),
            "A.TEX: merge: redleaf\nredleaf\n"
        );
        let set_up = sandbox.ok(STATE);
        assert_has(
            &sandbox.ok(&format!("redleaf setup {flags}")),
            &["nothing changed"],
        );
        assert_eq!(sandbox.ok(STATE), set_up);
        sandbox.ok(&format!(
            "redleaf setup --undo {}",
            flags.replace("--hooks", "")
        ));
        assert_eq!(sandbox.ok(STATE), state, "{flags}");
    }
}

#[test]
fn what_is_and_is_not_handed_to_redleaf() {
    let sandbox = Sandbox::new();
    sandbox
        .write(
            ".gitattributes",
            "CHANGES.md merge=union\nblob.xml binary\n",
        )
        .ok("git init -q && redleaf setup");
    let attributes =
        sandbox.ok("git check-attr diff merge -- a.txt requirements-dev.txt CHANGES.md blob.xml");
    assert_has(
        &attributes,
        &[
            "a.txt: diff: redleaf",
            "a.txt: merge: unspecified",
            "dev.txt: diff: unspecified",
            "CHANGES.md: merge: union",
            "blob.xml: diff: unset",
        ],
    );
    assert_eq!(
        sandbox.ok(
            "redleaf setup --no-merge > /dev/null && git check-attr merge a.md && ! git config merge.redleaf.driver"
        ),
        "a.md: merge: unspecified\n"
    );
}

/// The settings as the first release wrote them must keep working.
#[test]
fn the_first_releases_settings_work() {
    let sandbox = Sandbox::new();
    sandbox
        .write(".gitattributes", "*.md diff=redleaf merge=redleaf\n")
        .ok("git init -q -b main");
    sandbox.ok("git config diff.redleaf.command 'redleaf git-diff' && git config merge.redleaf.driver 'redleaf git-merge %O %A %B %L %P %S %X %Y'");
    sandbox
        .diverge("a.md", ["One. Two.\n", "Uno. Two.\n", "One. Dos.\n"])
        .ok("git merge -q topic");
    assert_has(&sandbox.ok("git diff HEAD~"), &["Uno. [-Two-]{+Dos+}."]);
}

#[test]
fn what_the_first_release_wrote_works_untouched() {
    let sandbox = Sandbox::first_release();
    let stored = "cksum .git/config .git/info/attributes .git/hooks/pre-commit .git/hooks/prepare-commit-msg";
    let before = sandbox.ok(stored);
    sandbox.diverge("a.md", MERGING).ok("git merge -q topic");
    assert_eq!(sandbox.read("a.md"), MERGED);
    for command in [
        "git diff HEAD~",
        "git redleaf diff HEAD~",
        "git difftool -d -t redleaf HEAD~",
    ] {
        assert_has(&sandbox.ok(command), &["[-mast-]{+buoy+}"]);
    }
    assert_eq!(
        sandbox
            .write("a.md", ">>>>>>> topic\n")
            .run("git commit -qam x")
            .status,
        1
    );
    assert_eq!(sandbox.ok(stored), before);
}

#[test]
fn setup_migrates_the_first_releases_and_undo_removes_either() {
    let untouched = Sandbox::plain().ok(STATE);
    for commands in [
        "redleaf setup --undo",
        "redleaf setup && redleaf setup --undo",
    ] {
        let sandbox = Sandbox::first_release();
        sandbox.ok(commands);
        // The fixture's attributes file was there before its setup, and empty.
        assert_eq!(
            sandbox.ok(&format!(
                "cat .git/info/attributes && rm .git/info/attributes && {STATE}"
            )),
            untouched
        );
    }
    for flags in ["", "--shared"] {
        let sandbox = Sandbox::first_release();
        assert_has(
            &sandbox.ok(&format!("redleaf setup {flags}")),
            &["copy of the project's line \"g.md merge=ours\""],
        );
        assert_eq!(
            sandbox.ok("git check-attr merge g.md a.lock"),
            "g.md: merge: redleaf\na.lock: merge: unspecified\n"
        );
        assert_eq!(sandbox.run("git config --get-regexp redleaf-setup").out, "");
        sandbox.ok("redleaf doctor");
    }
}

#[test]
fn the_driver_warns_of_copied_lines_once_in_each_merge() {
    let sandbox = Sandbox::first_release();
    for (version, then) in MERGING.into_iter().zip([
        "git branch topic",
        "git checkout -q topic",
        "git checkout -q main",
    ]) {
        sandbox
            .write("a.md", version)
            .commit("b.md", version)
            .ok(then);
    }
    let warnings = || {
        let said = sandbox.ok("git merge -q topic 2>&1 && git reset -q --hard HEAD~");
        assert_eq!(said.matches("solved 1 conflict").count(), 2);
        said.matches("\"g.md merge=ours\", which override the project's own; run `redleaf setup`")
            .count()
    };
    assert_eq!([warnings(), warnings()], [1, 1]);
    sandbox.write(
        ".git/info/attributes",
        sandbox
            .read(".git/info/attributes")
            .replace("g.md merge=ours\n*.lock merge=ours\n", ""),
    );
    assert!(!sandbox.ok("git merge -q topic 2>&1").contains("setup"));
}

#[test]
fn setup_names_the_options_that_no_longer_apply_and_their_stand_ins_work() {
    let sandbox = Sandbox::plain();
    assert_has(
        &sandbox.ok("redleaf setup"),
        &[
            "-X ours",
            "-X theirs",
            "--conflict",
            "-U5",
            "diff -w",
            "--no-color",
        ],
    );
    sandbox
        .commit("a.md", "One.\n\nTwo.\n\nIt is nine.\n")
        .write("a.md", "One.\n\nTwo.\n\nIt is ten.\n");
    assert!(
        !sandbox.ok("redleaf diff").contains("One.")
            && sandbox.ok("redleaf diff -U5").contains("One.")
    );
    assert_has(
        &sandbox.ok("redleaf diff --color=always"),
        &["\x1b[31mnine"],
    );
    assert_eq!(
        sandbox
            .write("a.md", "One.\n\nTwo.\n\nIt  is nine.\n")
            .ok("redleaf diff --ignore-formatting"),
        ""
    );
}
