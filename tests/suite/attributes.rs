//! Where `setup` puts its attributes, and that every line of the project's and the user's wins over them.

use crate::git_merge::MERGING;
use crate::support::sandbox::{Sandbox, assert_has};

const GLOBAL: &str = "../home/.config/git/attributes";
const EDIT: &str = "[-nine-]{+ten+}";

/// The value that git finds for each path, with blanks between them.
fn values(sandbox: &Sandbox, attribute: &str, paths: &str) -> String {
    let answers = sandbox.ok(&format!("git check-attr {attribute} -- {paths}"));
    answers
        .lines()
        .map(|line| line.rsplit(' ').next().unwrap())
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn the_projects_lines_win_wherever_and_whenever_they_are_written() {
    let project = "[attr]made -diff -merge\napi.html made\n\"Change Log.md\" merge=union\n*.rst merge=ours\nok.rst !merge\n";
    for flags in ["", "--global", "--shared"] {
        let sandbox = Sandbox::plain();
        sandbox
            .write(".gitattributes", project)
            .write("gen/.gitattributes", "*.xml binary\n");
        sandbox.write(".git/info/attributes", "mine.md merge=union\n");
        sandbox.ok(&format!(
            "redleaf setup {flags} && echo 'later.md merge=union' >> .gitattributes"
        ));
        assert_eq!(
            values(
                &sandbox,
                "merge",
                "gen/a.xml api.html 'Change Log.md' a.rst ok.rst mine.md later.md a.md"
            ),
            "unset unset union ours unspecified union union redleaf",
            "{flags}"
        );
    }
}

#[test]
fn a_line_that_the_project_removes_no_longer_applies() {
    let sandbox = Sandbox::plain();
    sandbox.commit(".gitattributes", "*.lock merge=ours\n");
    sandbox.ok("git config merge.ours.driver true && redleaf setup && git rm -q .gitattributes");
    sandbox
        .diverge(
            "a.lock",
            ["a\n\nb\n\nc\n", "A\n\nb\n\nc\n", "a\n\nb\n\nC\n"],
        )
        .ok("git merge -q topic");
    assert_eq!(sandbox.read("a.lock"), "A\n\nb\n\nC\n");
}

#[test]
fn the_users_global_lines_apply_as_they_come_and_go() {
    for (before, file) in [
        ("true", GLOBAL),
        (
            "git config --global core.attributesFile '~/mine'",
            "../home/mine",
        ),
    ] {
        let sandbox = Sandbox::plain();
        sandbox
            .write(file, "old.md merge=ours\n*.png binary\n")
            .ok(&format!("{before} && redleaf setup"));
        assert_eq!(
            values(&sandbox, "merge", "old.md a.png new.md"),
            "ours unset redleaf"
        );
        sandbox.write(
            file,
            sandbox
                .read(file)
                .replace("old.md merge=ours", "new.md merge=union"),
        );
        assert_eq!(
            values(&sandbox, "merge", "old.md a.png new.md"),
            "redleaf unset union"
        );
        sandbox.ok("redleaf setup --undo");
        assert_eq!(sandbox.read(file), "new.md merge=union\n*.png binary\n");
    }
}

#[test]
fn other_repositories_are_as_they_were() {
    let sandbox = Sandbox::repository();
    let answers =
        sandbox.ok("git init -q ../other && git -C ../other check-attr diff merge -- a.md");
    assert_eq!(
        answers,
        "a.md: diff: unspecified\na.md: merge: unspecified\n"
    );
}

#[test]
fn the_global_lines_stay_until_the_last_that_needs_them_is_undone() {
    let sandbox = Sandbox::repository();
    sandbox.ok("cp -R . ../copy && git init -q ../other && cd ../other && redleaf setup && redleaf setup --global");
    sandbox.ok(
        "redleaf setup --global --undo && cd ../other && redleaf setup --undo && cd ../copy && redleaf setup --undo",
    );
    assert_eq!(values(&sandbox, "merge", "a.md"), "redleaf");
    sandbox.ok("redleaf setup --undo");
    assert_eq!(
        sandbox.ok("find ../home -mindepth 1 ! -name .gitconfig"),
        ""
    );
}

#[test]
fn repositories_can_be_set_up_at_once() {
    let sandbox = Sandbox::new();
    sandbox.ok("for name in a b c d e f; do git init -q $name; done");
    sandbox.ok("for name in a b c d e f; do (cd $name && redleaf setup) & done; wait");
    assert_eq!(
        sandbox.read(GLOBAL).matches("Used by repository").count(),
        6
    );
}

#[test]
fn a_moved_repository_and_a_linked_work_tree_keep_the_drivers() {
    let sandbox = Sandbox::repository();
    sandbox
        .diverge("a.md", MERGING)
        .ok("git worktree add -q --detach ../linked && git -C ../linked merge -q topic");
    sandbox.ok("mkdir ../moved && mv .git a.md ../moved && cd ../moved && git merge -q topic && redleaf setup --undo");
    assert!(!sandbox.path(GLOBAL).exists());
}

#[test]
fn where_there_can_be_no_global_file_the_repository_gets_its_own() {
    for without in [
        "unset HOME",
        "export HOME=/dev/null",
        "git config core.attributesFile /dev/null",
    ] {
        let sandbox = Sandbox::plain();
        let state = format!("{without}; find . ../home -type f | sort | xargs cksum");
        let before = sandbox.ok(&state);
        let set_up = sandbox.ok(&format!(
            "{without}; redleaf setup && redleaf setup && git check-attr merge a.md"
        ));
        assert_has(&set_up, &["nothing changed", "a.md: merge: redleaf"]);
        sandbox.ok(&format!(
            "{} redleaf setup --undo",
            if without.contains("HOME") {
                format!("{without};")
            } else {
                String::new()
            }
        ));
        assert_eq!(sandbox.ok(&state), before, "{without}");
    }
}

#[test]
fn gits_own_drivers_get_redleafs_diff_and_keep_their_function_patterns() {
    let sandbox = Sandbox::repository();
    sandbox.write(
        ".gitattributes",
        "*.md diff=markdown\n*.tex diff=tex\n*.html diff=html\n",
    );
    for (name, heading) in [
        ("a.md", "## Fees"),
        ("a.tex", "\\section{Fees}"),
        ("a.html", "<h2>Fees</h2>"),
    ] {
        sandbox
            .commit(name, format!("{heading}\n\n1 nine\n"))
            .write(name, format!("{heading}\n\n1 ten\n"));
        assert_has(&sandbox.ok("git diff"), &[EDIT]);
        assert_has(
            &sandbox.ok(&format!("git log -L:Fees:{name}")),
            &["+1 nine"],
        );
    }
}

#[test]
fn code_with_one_of_gits_own_drivers_still_gets_a_patch() {
    let sandbox = Sandbox::repository();
    sandbox
        .write(".gitattributes", "*.vue diff=html\n")
        .commit("a.vue", "nine\n")
        .write("a.vue", "ten\n");
    sandbox.ok("git diff > ../patch && git checkout -q a.vue && git apply ../patch");
    assert_eq!(sandbox.read("a.vue"), "ten\n");
}

#[test]
fn a_textconv_keeps_working() {
    for driver in ["loud", "markdown"] {
        let textconv = format!("git config diff.{driver}.textconv 'tr a-z A-Z <'");
        for commands in [
            format!("{textconv} && redleaf setup"),
            format!("redleaf setup && {textconv}"),
        ] {
            let sandbox = Sandbox::plain();
            sandbox
                .write(".gitattributes", format!("*.md diff={driver}\n"))
                .ok(&commands);
            sandbox.commit("a.md", "nine\n").write("a.md", "ten\n");
            for command in [
                "git diff",
                "git add -A && git diff --cached",
                "git commit -qm x && git show",
            ] {
                assert_has(&sandbox.ok(command), &["\n-NINE\n+TEN\n"]);
            }
        }
    }
}

#[test]
fn the_users_own_command_for_one_of_gits_drivers_stays() {
    let sandbox = Sandbox::plain();
    sandbox.ok("git config --global diff.tex.command 'echo mine' && redleaf setup");
    assert_eq!(sandbox.ok("git config diff.tex.command"), "echo mine\n");
}

#[test]
fn a_file_with_crlf_or_a_byte_order_mark_survives() {
    for own in [
        "a.md binary\r\n",
        "\u{FEFF}a.md binary\n",
        "\u{FEFF}a.md binary\r\n",
        "a.md binary",
    ] {
        for (file, flags) in [
            (".gitattributes", "--shared"),
            (GLOBAL, ""),
            (GLOBAL, "--global"),
            (".git/info/attributes", ""),
        ] {
            let sandbox = Sandbox::plain();
            sandbox
                .write(file, own)
                .ok(&format!("redleaf setup {flags}"));
            let written = sandbox.read(file);
            assert_eq!(
                values(&sandbox, "merge", "a.md b.md"),
                "unset redleaf",
                "{own:?} in {file}"
            );
            assert_eq!(
                written.matches("\r\n").count(),
                if own.contains('\r') {
                    written.lines().count()
                } else {
                    0
                }
            );
            sandbox.ok(&format!("redleaf setup {flags} --undo"));
            assert_eq!(sandbox.read(file), own);
        }
    }
}

#[test]
fn a_block_that_was_checked_out_with_crlf_is_found() {
    let sandbox = Sandbox::plain();
    sandbox
        .write(".gitattributes", "*.png binary\n")
        .ok("redleaf setup --shared && git add -A && git commit -qm x");
    sandbox
        .ok("git config core.autocrlf true && rm .gitattributes && git checkout -q .gitattributes");
    assert_has(&sandbox.ok("redleaf setup --shared"), &["nothing changed"]);
    sandbox.ok("redleaf setup --shared --undo");
    assert_eq!(sandbox.read(".gitattributes"), "*.png binary\r\n");
}

#[test]
fn what_the_first_release_did_to_such_files_is_mended() {
    let block = "# redleaf: begin\n*.md diff=redleaf merge=redleaf\n# redleaf: end\n";
    for (spoilt, own) in [
        (
            format!("{block}\u{FEFF}a.md binary\n"),
            "\u{FEFF}a.md binary\n",
        ),
        (
            format!("{block}{}a.md binary\r\n", block.replace('\n', "\r\n")),
            "a.md binary\r\n",
        ),
    ] {
        let sandbox = Sandbox::plain();
        sandbox
            .write(".gitattributes", spoilt)
            .ok("redleaf setup --shared");
        assert_eq!(values(&sandbox, "merge", "a.md b.md"), "unset redleaf");
        sandbox.ok("redleaf setup --shared --undo");
        assert_eq!(sandbox.read(".gitattributes"), own);
    }
}

#[test]
fn a_line_added_inside_the_block_survives() {
    let own = "NEWS diff=redleaf redleaf-format=markdown\n";
    let sandbox = Sandbox::first_release();
    let edited = sandbox
        .read(".git/info/attributes")
        .replace("robots.txt", &format!("{own}robots.txt"));
    sandbox
        .write(".git/info/attributes", edited)
        .ok("redleaf setup && redleaf setup --undo");
    assert_eq!(sandbox.read(".git/info/attributes"), own);
}

#[test]
fn a_file_that_git_cannot_read_is_refused_before_anything_changes() {
    let sandbox = Sandbox::plain();
    let ran = sandbox
        .write(
            ".gitattributes",
            crate::support::utf16("*.png binary\n", false),
        )
        .run("redleaf setup --shared");
    assert!(ran.status == 2 && ran.err.contains("UTF-16"), "{ran:?}");
    assert!(!sandbox.read(".git/config").contains("redleaf"));
}
