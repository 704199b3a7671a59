//! What the settings of `setup` do once the program is gone.

use crate::git_merge::{CLASHING, MERGING};
use crate::support::sandbox::{Sandbox, assert_has};

/// A repository that was set up with a copy of the program, to which `then` has happened.
fn set_up_and(then: &str) -> Sandbox {
    let sandbox = Sandbox::plain();
    let folder = "\"../it's 100%A\"";
    sandbox.ok(&format!(
        "mkdir {folder} && cp \"$(command -v redleaf)\" {folder}"
    ));
    sandbox.ok(&format!("{folder}/redleaf setup && cd {folder} && {then}"));
    sandbox
}

#[test]
fn an_odd_path_to_the_program_works() {
    let sandbox = set_up_and("true");
    sandbox.diverge("a.md", MERGING).ok("git merge -q topic");
    assert_has(
        &sandbox.ok("git diff HEAD~ && redleaf doctor"),
        &["[-mast-]{+buoy+}"],
    );
}

#[test]
fn the_hooks_let_a_commit_through() {
    let sandbox = Sandbox::plain();
    sandbox.ok("cp \"$(command -v redleaf)\" ../gone && ../gone setup --hooks && rm ../gone");
    assert_eq!(
        sandbox
            .write("a.md", "Ahoy\n")
            .ok("git add -A && git commit -qm x 2>&1"),
        ""
    );
}

#[test]
fn a_merge_is_gits_own() {
    let apart = [
        "one\n\ntwo\n\nthree\n",
        "ONE\n\ntwo\n\nthree\n",
        "one\n\ntwo\n\nTHREE\n",
    ];
    let unloadable = "rm redleaf && echo '#!/nowhere' > redleaf && chmod +x redleaf";
    for then in ["rm redleaf", "rm redleaf && touch redleaf", unloadable] {
        for versions in [apart, CLASHING, ["\0base", "\0ours", "\0theirs"]] {
            let [git, without] = [Sandbox::plain(), set_up_and(then)].map(|sandbox| {
                sandbox.write(".gitattributes", "*.md conflict-marker-size=9\n");
                let merge = sandbox.diverge("a b.md", versions).run("git merge topic");
                // An older git gives a driver no labels.
                let text = sandbox
                    .read("a b.md")
                    .replace("< ours", "< HEAD")
                    .replace("> theirs", "> topic");
                (merge.status, text, merge.err)
            });
            assert_eq!((without.0, without.1), (git.0, git.1), "{then}");
            assert_eq!(
                without
                    .2
                    .matches("/redleaf, so git merges a b.md by line")
                    .count(),
                1,
                "{}",
                without.2
            );
        }
    }
}

#[test]
fn a_diff_is_gits_own() {
    let sandbox = set_up_and("rm redleaf");
    let lines: String = (0..20).map(|number| format!("Line {number}.\n")).collect();
    for name in ["edited.md", "gone.md", "mode.md", "code.c", "-.md"] {
        sandbox.write(name, format!("{name}\n"));
    }
    sandbox
        .write(".gitattributes", "deep/*.md eol=crlf\n")
        .write("deep/a.md", "One\r\nTwo\r\n");
    sandbox.write("image.md", "\0old").commit("from.md", &lines);
    for name in ["edited.md", "code.c", "new.md", "-.md"] {
        sandbox.write(name, "--- changed\n");
    }
    sandbox
        .write("deep/a.md", "One\r\nThree\r\n")
        .write("image.md", "\0new")
        .write("to.md", lines + "More.\n");
    sandbox.ok("rm gone.md from.md && chmod +x mode.md");
    let without_ids = |diff: &str| {
        diff.lines()
            .filter(|line| !line.starts_with("index "))
            .collect::<Vec<_>>()
            .join("\n")
    };
    for command in [
        "git diff",
        "cd deep && git diff",
        "git add -A && git diff --cached",
        "git diff HEAD",
    ] {
        let (git, without) = (
            sandbox.ok(&format!("{command} --no-ext-diff")),
            sandbox.run(command),
        );
        assert_eq!(
            (without.status, without_ids(&without.out)),
            (0, without_ids(&git)),
            "{command}"
        );
        assert_eq!(
            without
                .err
                .matches("/redleaf, so git compares by line")
                .count(),
            1,
            "{}",
            without.err
        );
    }
}
