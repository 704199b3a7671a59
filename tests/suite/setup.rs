//! `setup`, its undo, and the hooks.

use crate::support::sandbox::{Sandbox, assert_has};

const STATE: &str = "find . ../home -type f | sort | xargs cksum";

#[test]
fn setup_can_be_run_twice_and_undone_exactly() {
    for (before, flags) in [
        ("true", "--hooks"),
        ("git config alias.redleaf status && printf '*.x text' > .git/info/attributes", ""),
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
        assert_has(&sandbox.ok(&format!("redleaf setup {flags}")), &["nothing changed"]);
        assert_eq!(sandbox.ok(STATE), set_up);
        sandbox.ok(&format!("redleaf setup --undo {}", flags.replace("--hooks", "")));
        assert_eq!(sandbox.ok(STATE), state, "{flags}");
    }
}

#[test]
fn what_is_and_is_not_handed_to_redleaf() {
    let sandbox = Sandbox::new();
    sandbox.write(".gitattributes", "CHANGES.md merge=union\nblob.xml binary\n").ok("git init -q && redleaf setup");
    let attributes = sandbox.ok("git check-attr diff merge -- a.txt requirements-dev.txt CHANGES.md blob.xml");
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
    sandbox.write(".gitattributes", "*.md diff=redleaf merge=redleaf\n").ok("git init -q -b main");
    sandbox.ok("git config diff.redleaf.command 'redleaf git-diff' && git config merge.redleaf.driver 'redleaf git-merge %O %A %B %L %P %S %X %Y'");
    sandbox.diverge("a.md", ["One. Two.\n", "Uno. Two.\n", "One. Dos.\n"]).ok("git merge -q topic");
    assert_has(&sandbox.ok("git diff HEAD~"), &["Uno. [-Two-]{+Dos+}."]);
}

#[test]
fn a_users_own_hook_is_kept() {
    let sandbox = Sandbox::repository();
    assert_has(
        &sandbox.write(".git/hooks/pre-commit", "mine").ok("redleaf setup --hooks"),
        &["Kept your own hook", "redleaf check-markers"],
    );
    sandbox.ok("redleaf setup --undo");
    assert_eq!(sandbox.read(".git/hooks/pre-commit"), "mine");
}

#[test]
fn the_hook_refuses_markers_and_knows_an_underline() {
    let sandbox = Sandbox::repository();
    sandbox.ok("redleaf setup --hooks");
    sandbox.commit("a.rst", "Harbour\n=======\n");
    for text in
        ["Harbour\n=======\n\n<<<<<<< HEAD\na\n=======\nb\n>>>>>>> topic\n", "Harbour\n=======\n\n>>>>>>> topic\n"]
    {
        let refused = sandbox.write("a.rst", text).run("git commit -qam x");
        assert!(refused.status == 1 && refused.err.contains("a.rst:4: conflict marker"), "{refused:?}");
        assert_eq!(sandbox.write("-b.rst", text).run("redleaf check-markers -- -b.rst").status, 1);
    }
}

#[test]
fn the_summary_is_added_only_to_a_message_being_edited() {
    let sandbox = Sandbox::repository();
    sandbox.ok("redleaf setup --hooks");
    sandbox.commit("a.md", "# Fees\n\nnine\n").write("a.md", "# Fees\n\nten\n");
    assert_eq!(sandbox.ok("git log --format=%B"), "Change a.md\n\n");
    let seen = sandbox.ok("GIT_EDITOR=cat git commit -qa -e -m Subject");
    assert_has(&seen, &["Subject\n", "# a.md | +1 -1 words (wording)\n#   Fees | "]);
    assert_eq!(sandbox.ok("git log -1 --format=%B"), "Subject\n\n");
}
