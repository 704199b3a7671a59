//! The hooks: installing them, and what they do in a commit.

use crate::support::sandbox::{Sandbox, assert_has};

#[test]
fn a_users_own_hook_is_kept() {
    let sandbox = Sandbox::repository();
    assert_has(
        &sandbox
            .write(".git/hooks/pre-commit", "mine")
            .ok("redleaf setup --hooks"),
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
    for text in [
        "Harbour\n=======\n\n<<<<<<< HEAD\na\n=======\nb\n>>>>>>> topic\n",
        "Harbour\n=======\n\n>>>>>>> topic\n",
    ] {
        let refused = sandbox.write("a.rst", text).run("git commit -qam x");
        assert!(
            refused.status == 1 && refused.err.contains("a.rst:4: conflict marker"),
            "{refused:?}"
        );
        assert_eq!(
            sandbox
                .write("-b.rst", text)
                .run("redleaf check-markers -- -b.rst")
                .status,
            1
        );
    }
}

#[test]
fn the_summary_is_added_only_to_a_message_being_edited() {
    let sandbox = Sandbox::repository();
    sandbox.ok("redleaf setup --hooks");
    sandbox
        .commit("a.md", "# Fees\n\nnine\n")
        .write("a.md", "# Fees\n\nten\n");
    assert_eq!(sandbox.ok("git log --format=%B"), "Change a.md\n\n");
    let seen = sandbox.ok("GIT_EDITOR=cat git commit -qa -e -m Subject");
    assert_has(
        &seen,
        &["Subject\n", "# a.md | +1 -1 words (wording)\n#   Fees | "],
    );
    assert_eq!(sandbox.ok("git log -1 --format=%B"), "Subject\n\n");
}

#[test]
fn the_summary_never_ends_up_in_a_commit() {
    let sandbox = Sandbox::repository();
    sandbox.ok("redleaf setup --hooks");
    sandbox.commit("a.md", "Start.\n");
    for (command, summarised) in [
        ("git commit", true),
        ("git commit --verbose", true),
        ("git -c core.commentChar=% commit", true),
        (
            "git -c commit.cleanup=whitespace commit --cleanup=strip",
            true,
        ),
        ("git commit --no-status", false),
        ("git commit --no-status --cleanup=whitespace", false),
        ("git commit --cleanup=whitespace", false),
        ("git commit --cleanup=verbatim --no-verify", false),
        ("git commit --cleanup=scissors", false),
        ("git -c commit.cleanup=verbatim commit", false),
    ] {
        let seen = sandbox
            .write("a.md", command)
            .ok(&format!("GIT_EDITOR=cat {command} -qa -e -m Subject"));
        assert_eq!(
            seen.contains("Changes to documents"),
            summarised,
            "{command}"
        );
        assert!(
            !sandbox
                .ok("git log -1 --format=%B")
                .contains("Changes to documents"),
            "{command}"
        );
    }
}

#[test]
fn lines_added_to_a_hook_run_and_survive() {
    let current = Sandbox::repository();
    current.ok("redleaf setup --hooks");
    for sandbox in [current, Sandbox::first_release()] {
        let hook = sandbox
            .read(".git/hooks/pre-commit")
            .replacen('\n', "\necho before >&2\n", 1);
        sandbox
            .write(".git/hooks/pre-commit", hook + "echo after >&2\n")
            .ok("chmod 700 .git/hooks/pre-commit");
        sandbox.ok("redleaf setup --hooks && redleaf setup");
        assert_eq!(
            sandbox
                .write("a.md", "Ahoy\n")
                .ok("git add a.md && git commit -qm x 2>&1"),
            "before\nafter\n"
        );
        assert_eq!(
            sandbox
                .write("a.md", ">>>>>>> topic\n")
                .run("git commit -qam x")
                .status,
            1
        );
        sandbox.ok("redleaf setup --undo");
        assert_eq!(
            sandbox.read(".git/hooks/pre-commit"),
            "#!/bin/sh\necho before >&2\necho after >&2\n"
        );
        assert_has(&sandbox.ok("ls -l .git/hooks/pre-commit"), &["-rwx------"]);
    }
}

#[test]
fn a_hook_whose_call_was_rewritten_is_the_users() {
    let sandbox = Sandbox::first_release();
    let hook = sandbox
        .read(".git/hooks/pre-commit")
        .replace("exec \"$redleaf\"", "make && \"$redleaf\"");
    sandbox
        .write(".git/hooks/pre-commit", &hook)
        .ok("redleaf setup --hooks && redleaf setup --undo");
    assert_eq!(sandbox.read(".git/hooks/pre-commit"), hook);
}
