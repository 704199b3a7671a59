//! Every way in to a diff, through the real git program.

use crate::support::sandbox::{Sandbox, assert_has};

const EDIT: &str = "[-dawn-]{+noon+}";

fn text(time: &str) -> String {
    format!(
        "# Ferry\n\nIt leaves at {time}.\n\nDogs stay on the lower deck.\n\nTea is sold on board.\n"
    )
}

fn edited(sandbox: Sandbox) -> Sandbox {
    sandbox
        .commit("docs/a.md", text("dawn"))
        .write("docs/a.md", text("noon"));
    sandbox
}

#[test]
fn git_diff_log_and_difftool_use_the_driver() {
    let sandbox = edited(Sandbox::repository());
    for command in [
        "git diff",
        "cd docs && git diff",
        "cd docs && git redleaf diff -- a.md",
        "git difftool -y -t redleaf",
        "git difftool -d -t redleaf",
        "git commit -qam x && git log -p --ext-diff -1",
    ] {
        assert_has(
            &sandbox.ok(command),
            &["a.md  (markdown)", "Ferry: update", EDIT],
        );
    }
}

#[test]
fn git_external_diff_needs_no_setup() {
    let sandbox = Sandbox::new();
    sandbox.ok("git init -q");
    assert_has(
        &edited(sandbox).ok("GIT_EXTERNAL_DIFF=redleaf git diff"),
        &[EDIT],
    );
}

#[cfg(unix)]
#[test]
fn every_kind_of_change_gets_through() {
    let sandbox = Sandbox::repository();
    for name in ["gone.md", "mode.md", "--help", "git-diff", "code.c"] {
        sandbox.write(name, format!("int {name} = 1;\n"));
    }
    sandbox
        .write("image.md", b"\0old")
        .commit("from.md", text("dawn"));
    let odd = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(b"odd \x1b\n\xff.md");
    sandbox
        .write(odd, "x\n")
        .write("--help", "2\n")
        .write("git-diff", "2\n")
        .write("code.c", "int code.c = 2;\n")
        .write("image.md", b"\0new")
        .write("to.md", text("noon"));
    sandbox.ok(&format!("rm gone.md from.md && chmod +x mode.md && ln -s target link.md && git add -A && git update-index --add --cacheinfo 160000,{},sub", "1".repeat(40)));
    for command in [
        "GIT_EXTERNAL_DIFF=redleaf git diff --cached",
        "redleaf diff --cached",
    ] {
        let shown = sandbox.ok(command);
        assert_has(
            &shown,
            &[
                "deleted file mode",
                "new mode 100755",
                "rename from from.md\nrename to to.md",
                EDIT,
                "new symbolic link",
                "+ Subproject commit 1111",
            ],
        );
        assert_has(
            &shown,
            &[
                "Binary files a/image.md and b/image.md differ\n",
                "b/--help",
                "b/git-diff",
                "odd \\x1B\\n",
                "by line: unknown file type",
                "= [-1-]{+2+};",
            ],
        );
    }
}

#[test]
fn unmerged_paths_and_eight_arguments() {
    let sandbox = Sandbox::repository();
    sandbox
        .diverge("a.md", [text("dawn"), text("noon"), text("dusk")])
        .run("git merge topic");
    assert_has(&sandbox.ok("git diff --cached"), &["* Unmerged path a.md"]);
    let zero = "0".repeat(40);
    assert_has(
        &sandbox.ok(&format!(
            "redleaf git-diff x.md a.md {zero} 100644 a.md {zero} 100755 y.md"
        )),
        &["old mode 100644\nnew mode 100755"],
    );
}

#[test]
fn trouble_with_one_file_does_not_end_gits_diff() {
    let sandbox = edited(Sandbox::repository());
    let missing = sandbox.run(&format!(
        "redleaf git-diff a.md /dev/null . . nowhere {} 100644",
        "0".repeat(40)
    ));
    assert!(
        missing.status == 0 && missing.err.contains("a.md: nowhere"),
        "{missing:?}"
    );
    let bad_setting = sandbox.run("git -c redleaf.matcher=nonsense -c redleaf.exitCode=true diff");
    assert!(
        bad_setting.status == 0
            && bad_setting.out.contains(EDIT)
            && bad_setting.err.contains("nonsense"),
        "{bad_setting:?}"
    );
}

#[test]
fn git_apply_rejects_inline_output_and_takes_a_patch() {
    let sandbox = edited(Sandbox::repository());
    sandbox
        .write("new.md", "Ahoy\n")
        .write("with space.txt", "no end")
        .ok("git add -A");
    sandbox.ok("git diff --cached -- new.md > ../inline && redleaf diff --cached --output-format patch > ../patch && git write-tree > ../tree && git reset -q --hard");
    assert_ne!(sandbox.run("git apply ../inline").status, 0);
    sandbox.ok("git apply --index ../patch && git write-tree | cmp - ../tree");
    assert_has(
        &sandbox.ok("cat ../patch"),
        &["@@ -1,6 +1,6 @@ Ferry: update\n"],
    );
}

#[test]
fn revisions_the_index_and_the_work_tree_in_every_kind_of_repository() {
    let mut kinds = vec![
        "git init -q -b main",
        "git init -q -b main --object-format=sha256",
        "git init -q -b main && git config core.splitIndex true",
        "git init -q -b main && git sparse-checkout set --sparse-index docs",
    ];
    if Sandbox::new()
        .run("git init -q --ref-format=reftable")
        .status
        == 0
    {
        kinds.push("git init -q -b main --ref-format=reftable");
    }
    for kind in kinds {
        let sandbox = Sandbox::new();
        sandbox.ok(kind);
        let sandbox = edited(sandbox);
        for command in [
            "redleaf diff",
            "redleaf diff HEAD",
            "cd docs && redleaf diff a.md",
            "git add -A && redleaf diff --cached",
            "git commit -qm x && redleaf show",
            "redleaf diff HEAD~ HEAD -- docs",
            "redleaf diff HEAD~..",
            "redleaf diff HEAD~...main",
            "redleaf log -n 1",
            "redleaf diff HEAD~:docs/a.md docs/a.md",
        ] {
            assert_has(&sandbox.ok(command), &[EDIT]);
        }
        assert_eq!(
            sandbox.ok("touch docs/a.md && redleaf diff --exit-code"),
            "",
            "{kind}"
        );
    }
}

#[test]
fn a_partial_clone_fetches_what_it_lacks() {
    let sandbox = edited(Sandbox::repository());
    sandbox.ok("git commit -qam x && git config uploadpack.allowFilter true && git clone -q --filter=blob:none \"file://$PWD\" ../partial");
    assert_has(&sandbox.ok("cd ../partial && redleaf show"), &[EDIT]);
}

#[test]
fn colour_follows_git_and_no_color() {
    let sandbox = edited(Sandbox::repository());
    for (command, coloured) in [
        ("git diff", false),
        ("git -c color.ui=always diff", true),
        ("NO_COLOR=1 git -c color.ui=always diff", false),
        ("GIT_PAGER_IN_USE=true redleaf diff", true),
        (
            "git config color.diff false && GIT_PAGER_IN_USE=true redleaf diff",
            false,
        ),
        ("NO_COLOR=1 redleaf diff --color always", true),
    ] {
        assert_has(
            &sandbox.ok(command),
            &[if coloured {
                "\x1b[31mdawn\x1b[m\x1b[32mnoon\x1b[m"
            } else {
                EDIT
            }],
        );
    }
    assert_has(
        &sandbox.ok("git -c redleaf.color=always -c color.diff.new=yellow diff"),
        &["\x1b[33mnoon"],
    );
}

#[test]
fn options_reach_the_driver_as_settings_variables_and_attributes() {
    let sandbox = edited(Sandbox::repository());
    assert_has(
        &sandbox.ok("git config redleaf.outputFormat stat && git diff"),
        &["docs/a.md | +1 -1 words"],
    );
    assert_has(
        &sandbox.ok("REDLEAF_OUTPUT_FORMAT=json git diff"),
        &["\"schema\":1"],
    );
    sandbox
        .write(
            ".gitattributes",
            "NOTES diff=redleaf redleaf-format=markdown redleaf-unordered\n",
        )
        .commit("NOTES", "- oar\n- rope\n")
        .write("NOTES", "- rope\n- oar\n");
    assert_has(&sandbox.ok("git diff NOTES"), &["NOTES | formatting only"]);
}

#[test]
fn converted_line_ends_in_the_work_tree_are_no_change() {
    let sandbox = Sandbox::repository();
    sandbox
        .commit("a.md", text("dawn"))
        .write("a.md", text("noon").replace('\n', "\r\n"))
        .ok("git config core.autocrlf true");
    assert!(!sandbox.ok("redleaf diff").contains("formatting"));
}

#[test]
fn git_apply_takes_none_of_a_diff_that_holds_the_drivers_output() {
    let changes = [
        "echo more >> m.md",
        "git mv m.md n.md",
        "chmod +x m.md",
        "git rm -q m.md",
        ": > n.md",
        "printf '\\0' > m.md",
        "echo >> m.md",
    ];
    let settings = [
        "outputFormat=inline",
        "outputFormat=stat",
        "outputFormat=side-by-side",
        "color=always",
    ];
    let sandbox = Sandbox::repository();
    sandbox
        .write("a.c", "a\n")
        .write("z.c", "z\n")
        .commit("m.md", text("dawn"));
    for (change, setting) in changes
        .into_iter()
        .flat_map(|change| settings.map(|setting| (change, setting)))
    {
        for code in ["a.c", "z.c"] {
            sandbox.ok(&format!("echo b > {code} && {change} && git add -A"));
            sandbox.ok(&format!(
                "git -c redleaf.{setting} diff --cached > ../patch && git reset -q --hard"
            ));
            assert_ne!(
                sandbox.run("git apply ../patch").status,
                0,
                "{change}, {setting}"
            );
            assert_eq!(sandbox.ok("git status --short"), "", "{change}, {setting}");
        }
    }
}

#[test]
fn a_status_that_git_would_die_of_is_never_given() {
    let sandbox = edited(Sandbox::repository());
    // This setting is for `diff.external` alone.
    assert_has(
        &sandbox.ok("git -c diff.trustExitCode=true -c redleaf.exitCode=true diff"),
        &[EDIT],
    );
}
