//! `doctor`: it finds each fault, and the command that it names mends it.

use crate::support::sandbox::{Sandbox, assert_has};

#[track_caller]
fn finds_and_mends(sandbox: &Sandbox, fault: &str) {
    let state = "find . ../home -type f | sort | xargs cksum";
    let before = sandbox.ok(state);
    let found = sandbox.run("redleaf doctor");
    assert_eq!((found.status, sandbox.ok(state)), (1, before), "{found:?}");
    assert_has(&found.out, &[fault]);
    for (_, command) in found
        .out
        .lines()
        .filter_map(|line| line.split_once("to mend it: "))
    {
        sandbox.ok(command);
    }
    assert_has(&sandbox.ok("redleaf doctor"), &["Nothing to mend"]);
}

#[test]
fn each_fault_is_found_and_mended() {
    let moved = "cp \"$(command -v redleaf)\" ../gone && ../gone setup FLAGS && rm ../gone";
    for (commands, fault) in [
        ("true", "git has no settings for redleaf"),
        (
            &moved.replace("FLAGS", "--hooks"),
            "gone, which cannot be run",
        ),
        (
            &moved.replace("FLAGS", "--global --no-merge"),
            "redleaf setup --global --no-merge",
        ),
        (
            "redleaf setup && git config --unset merge.redleaf.recursive",
            "changed: merge.redleaf.recursive",
        ),
        (
            "redleaf setup && git config diff.tex.textconv cat",
            "changed: diff.tex.command",
        ),
        (
            "redleaf setup && echo '*.png binary' > ~/.config/git/attributes",
            "lacks the lines that name the documents",
        ),
        (
            "redleaf setup && rm .git/info/attributes",
            "no attribute gives redleaf the diff of 1 document",
        ),
        (
            "redleaf setup --global && rm ~/.config/git/attributes",
            "lacks attributes for documents",
        ),
        (
            "redleaf setup --hooks && chmod -x .git/hooks/pre-commit",
            "is not executable",
        ),
        (
            "redleaf setup --shared && grep -v tex .gitattributes > x && mv x .gitattributes",
            "is stale",
        ),
        (
            "env -u HOME redleaf setup && mkdir -p ~/.config/git && echo '* text' > ~/.config/git/attributes",
            "hides",
        ),
    ] {
        let sandbox = Sandbox::plain();
        sandbox.commit("a.md", "Ahoy\n").ok(commands);
        finds_and_mends(&sandbox, fault);
    }
    finds_and_mends(
        &Sandbox::first_release(),
        "a copy of the project's line \"g.md merge=ours\"",
    );
}

#[test]
fn the_projects_choices_are_told_and_are_no_fault() {
    let sandbox = Sandbox::repository();
    sandbox.write(
        ".gitattributes",
        "NEWS.md merge=union\n*.xml binary\n*.tex diff=tex\n",
    );
    sandbox
        .write("NEWS.md", "a")
        .write("gen/a.xml", "b")
        .write("a.tex", "c")
        .commit("a.md", "d");
    assert_has(
        &sandbox.ok("cd gen && redleaf doctor"),
        &[
            "merge=union overrides redleaf for 1 document, such as NEWS.md",
            "-diff overrides redleaf for 1 document, such as gen/a.xml",
            "diff=tex gives redleaf 1 document",
            "merge=redleaf gives redleaf 2 documents",
        ],
    );
}

#[test]
fn a_bad_setting_and_no_repository() {
    let bad = Sandbox::repository().run("git config redleaf.matcher nonsense && redleaf doctor");
    assert!(
        bad.status == 1 && bad.out.contains("\"nonsense\" is not a valid value"),
        "{bad:?}"
    );
    finds_and_mends(&Sandbox::new(), "redleaf setup --global");
}
