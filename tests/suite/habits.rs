//! `diff`, `show` and `log` select what git selects, and take the options that a git user types.

use crate::support::sandbox::{Sandbox, assert_has};

/// A history with two authors, two merges, a rename, a deletion, tags and odd names. The work tree
/// and the index have changes of every kind.
const HISTORY: &str = r#"
    day=0
    commit() {
        day=$((day + 1))
        export GIT_AUTHOR_DATE="2020-01-$(printf %02d $day) 12:00 +0000"
        export GIT_COMMITTER_DATE="$GIT_AUTHOR_DATE"
        git add -A && GIT_AUTHOR_NAME="${2:-Clerk}" git commit -qm "$1"
    }
    prose() { for n in 1 2 3 4 5 6; do echo "Rule $n of $1 holds in the harbour."; echo; done; }
    mkdir docs 'we[i]rd' weird 'a b' 'é'
    for name in a.md b.md gone.md old.md docs/c.md docs/d.tex 'we[i]rd/e.md' weird/e.md \
        'a b/f.md' 'é/g.md' "$(printf 'tab\t.md')"; do prose "$name" > "$name"; done
    commit start && git tag -a -m first v1
    echo 'The toll is six coins.' >> a.md && commit 'raise the toll' Pilot
    git checkout -qb side && sed -i 's/Rule 1/Law 1/' a.md docs/c.md && commit 'speak of laws'
    echo More. >> 'we[i]rd/e.md' && commit 'add more' Pilot
    git checkout -q main && echo Less. >> weird/e.md && echo Dogs. >> a.md && commit 'WARN of dogs'
    git merge -q --no-commit side; commit 'merge side' && git tag v2
    git mv old.md docs/new.md && git rm -q gone.md && commit 'tidy up'
    git checkout -qb lost && echo Lost. >> b.md && commit 'be discarded'
    git checkout -q main && git merge -q -s ours --no-commit lost; commit 'merge lost'
    git checkout -qb open && echo Open. >> docs/d.tex && commit 'stay open' Pilot
    git checkout -q main && cp b.md copy.md && echo Copied. >> b.md && commit 'copy b'
    for name in a.md docs/* */e.md 'a b/f.md' 'é/g.md' tab*; do echo Unstaged. >> "$name"; done
    echo Staged. >> b.md && git add b.md && git mv copy.md moved.md
    echo Intended. > intended.md && git add -N intended.md && echo Untracked. > untracked.md
"#;

fn history() -> Sandbox {
    let sandbox = Sandbox::plain();
    sandbox.ok(HISTORY);
    sandbox
}

/// Runs a script in which `X` stands for the program, once with git and once with redleaf.
fn both(sandbox: &Sandbox, script: &str) -> [String; 2] {
    ["git", "redleaf"].map(|program| sandbox.ok(&script.replace("X ", &format!("{program} "))))
}

/// Git's output must not be empty, or the comparison would show nothing.
#[track_caller]
fn assert_as_git(sandbox: &Sandbox, script: &str) {
    let [by_git, own] = both(sandbox, script);
    assert!(!by_git.is_empty(), "{script}");
    assert_eq!(own, by_git, "{script}");
}

#[test]
fn diff_lists_the_files_that_git_lists() {
    let sandbox = history();
    for options in [
        "",
        "HEAD",
        "--cached",
        "--staged v1",
        "v1",
        "v1 v2",
        "v1..v2",
        "v2..",
        "side...main",
        "open...",
        "^v1 v2",
        "v2 ^v1",
        "HEAD^!",
        "HEAD^-",
        "v2^-2",
        "@~3 @",
        "':/tidy' HEAD",
        "'main@{1}'",
        "'v1^{tree}' HEAD",
        "v1:docs HEAD:docs",
        "--merge-base open",
        "--merge-base open main",
        "-R",
        "-R HEAD",
        "-R v1 HEAD",
        "--no-renames v1",
        "-M90% v1 HEAD",
        "-C HEAD~ HEAD",
        "--diff-filter=AD v1",
        "--diff-filter=m v1",
        "-Ssix v1",
        "-G 'Law [0-9]' v1",
        "a.md",
        "v1 a.md docs",
        "-- a.md b.md",
        "v1 -- gone.md",
        "'*.tex'",
        "'*.tex' '*/e.md'",
        "':!docs'",
        "':!docs' ':^a.md'",
        "-- ':(exclude)a.md'",
        "':/'",
        "':(glob)*.md'",
        "':(glob)**/e.md'",
        "':(icase)A.MD'",
        "':(literal)we[i]rd'",
        "'we[i]rd'",
        "'a b'",
        "é",
        "\"$PWD/docs\"",
        "./docs/../a.md",
        "-z v1",
    ] {
        assert_as_git(&sandbox, &format!("X diff --name-status {options}"));
    }
    for script in [
        "X diff --name-only v1",
        "X diff --name-status -w v1:a.md HEAD:a.md",
        "cd docs && X diff --name-only .",
        "cd docs && X diff --name-only ..",
        "cd docs && X diff --name-only :/a.md",
        "cd 'we[i]rd' && X diff --name-only .",
        "cd 'we[i]rd' && X diff --name-only e.md",
        "git config core.quotePath false && X diff --name-only",
        "git config diff.renames false && X diff --name-status v1",
        "git config diff.renames copies && X diff --name-status HEAD~ HEAD",
        "git config diff.relative true && cd docs && X diff --name-status v1",
    ] {
        assert_as_git(&sandbox, script);
    }
}

#[test]
fn the_files_that_are_listed_are_those_that_are_shown() {
    let sandbox = history();
    for options in ["", "v1", "-R v1", "--cached", "-C HEAD~ HEAD", "':!docs'"] {
        let json = sandbox.ok(&format!("redleaf diff --output-format json {options}"));
        let json: serde_json::Value = serde_json::from_str(&json).unwrap();
        let files = json["files"].as_array().unwrap().iter();
        let shown = files.map(|file| file["new_path"].as_str().or(file["old_path"].as_str()));
        let listed = sandbox.ok(&format!("git diff --name-only -z {options}"));
        let listed = Vec::from_iter(listed.split_terminator('\0').map(Some));
        assert_eq!(Vec::from_iter(shown), listed, "{options}");
    }
    let relative = "git config diff.relative true && cd docs && redleaf diff";
    assert_has(&sandbox.ok(relative), &["docs/c.md", "Unstaged."]);
}

#[test]
fn log_and_show_list_the_commits_and_files_that_git_lists() {
    let sandbox = history();
    for options in [
        "",
        "-3",
        "-n2",
        "-n 5 -2",
        "--max-count=4 --skip=2",
        "--author=Pilot",
        "--author Pilot",
        "--committer=Test",
        "--grep=warn -i",
        "--grep=toll --grep=dogs",
        "--grep -x --invert-grep",
        "--grep=add --author=Clerk --invert-grep",
        "-E --grep='^(add|tidy)'",
        "--since=2020-01-05",
        "--after 2020-01-02 --before 2020-01-08",
        "--merges",
        "--no-merges",
        "--min-parents=2",
        "--first-parent",
        "--reverse",
        "--reverse -3",
        "--topo-order",
        "--all",
        "--branches='o*'",
        "--tags",
        "--exclude=open --branches",
        "--all --not main",
        "open --not v2 --not side",
        "v1..v2",
        "side...open",
        "--left-only open...main",
        "HEAD ^v2",
        "HEAD^!",
        "v2^@",
        "v2^-",
        "--ancestry-path side..main",
        "--no-walk v1 v2",
        "-Ssix",
        "-G Law",
        "--diff-filter=D",
        "--no-renames",
        "-C",
        "-R -2",
        "a.md",
        "b.md",
        "--full-history b.md",
        "-2 -- a.md",
        "--follow a.md",
        "--follow docs/new.md",
        "--no-follow docs/new.md",
        "-- gone.md",
        "docs",
        "a.md b.md",
        "--all '*.tex'",
        "':!a.md'",
        "'we[i]rd'",
        "':(literal)we[i]rd'",
        "--full-diff docs/c.md",
    ] {
        assert_as_git(
            &sandbox,
            &format!("X log --oneline --name-status {options}"),
        );
        // Git has no diff without `-p`.
        let headers = format!("X log {options} > ../log && grep -e ^commit -e ^Author ../log");
        assert_as_git(&sandbox, &headers);
    }
    for options in [
        "",
        "v2~",
        "HEAD side",
        "side~2..side",
        "-1",
        "side~ docs",
        "side~ -- a.md",
    ] {
        assert_as_git(
            &sandbox,
            &format!("X show --oneline --name-status {options}"),
        );
    }
    for script in [
        "X log --oneline",
        "X log --oneline --decorate",
        "X show -s --oneline",
        "X show v1:a.md",
        "cd docs && X log --oneline --name-only .",
    ] {
        assert_as_git(&sandbox, script);
    }
    assert_eq!(both(&sandbox, "X show side -- b.md"), ["", ""]);
}

#[test]
fn the_log_of_a_renamed_file_goes_on_under_its_old_name() {
    let sandbox = history();
    sandbox.ok("git commit -qam last");
    for options in ["", "-2", "-1"] {
        let own = sandbox.ok(&format!(
            "redleaf log --oneline --name-status {options} docs/new.md"
        ));
        let script = format!("git log --oneline --name-status --follow {options} docs/new.md");
        assert_eq!(own, sandbox.ok(&script));
    }
}

#[test]
fn the_environment_and_the_kind_of_checkout_mean_what_they_do_in_git() {
    let sandbox = history();
    sandbox.ok("ln -s work ../link && cp -r . ../other && rm -rf ../other/.git");
    sandbox.write("../other/docs/c.md", "Elsewhere.\n");
    for (script, text) in [
        ("cd ../other && GIT_DIR=../work/.git X diff", "Elsewhere."),
        (
            "cd docs && GIT_DIR=../.git GIT_WORK_TREE=.. X diff",
            "Unstaged.",
        ),
        ("GIT_WORK_TREE=../other X diff", "Elsewhere."),
        (
            "cd .. && GIT_DIR=work/.git GIT_WORK_TREE=other X diff",
            "Elsewhere.",
        ),
        ("cd ../link && X diff \"$PWD/a.md\"", "Unstaged."),
    ] {
        assert_as_git(&sandbox, &script.replace(" diff", " diff --name-status"));
        assert_has(&both(&sandbox, script)[1], &[text]);
    }
    let linked = "redleaf setup > /dev/null && git worktree add -q ../linked && cd ../linked/docs";
    let alias = format!("{linked} && echo Linked. >> c.md && git redleaf diff --stat");
    assert_eq!(sandbox.ok(&alias).lines().count(), 1);
    sandbox.ok("git stash -qu || git reset -q --hard; git sparse-checkout set docs");
    assert!(!sandbox.path("weird").exists());
    sandbox.ok("redleaf diff --exit-code && redleaf diff HEAD --exit-code");
}

#[test]
fn replacements_the_mailmap_and_encodings_are_applied() {
    let sandbox = Sandbox::plain();
    for word in ["one", "two", "three"] {
        sandbox.commit("a.md", format!("Buoy {word}.\n"));
    }
    sandbox
        .write("a.md", "Buoy four.\n")
        .write(".mailmap", "Harbour Master <test@example.com>\n")
        .ok("git -c i18n.commitEncoding=latin1 commit -qam \"$(printf 'caf\\351')\"");
    sandbox.ok("git replace --graft HEAD HEAD~3");
    sandbox.ok("git replace HEAD:a.md \"$(echo Buoy five. | git hash-object -w --stdin)\"");
    let log = sandbox.ok("redleaf log");
    assert_eq!(log.matches("Author: Harbour Master").count(), 2);
    assert_has(&log, &["café", "[-one-]{+five+}"]);
    assert_has(&sandbox.ok("redleaf diff HEAD~ HEAD"), &["[-one-]{+five+}"]);
    assert_as_git(
        &sandbox,
        "git config log.mailmap false && X log | grep Author",
    );
}

#[test]
fn the_usual_options_shape_the_output() {
    let sandbox = Sandbox::plain();
    sandbox
        .commit("a.md", "The toll is four coins.\n")
        .commit("a.md", "The toll is six coins.\n");
    let (edit, count) = ("[-four-]{+six+}", "a.md | +1 -1 words");
    for (command, parts) in [
        ("diff --stat HEAD~", &[count][..]),
        ("diff -p --stat HEAD~", &[count, edit]),
        ("log -1 --oneline --stat", &["Change a.md\n", count]),
        ("log -1 --oneline -p", &[edit]),
        ("show --oneline", &[edit]),
        ("show HEAD a.md", &[edit]),
        ("diff -R HEAD~", &["[-six-]{+four+}"]),
        ("diff -R HEAD:a.md HEAD~:a.md", &[edit]),
        ("show -R", &["[-six-]{+four+}"]),
        ("diff HEAD~:a.md..HEAD:a.md", &[edit]),
        ("diff HEAD~:a.md -- a.md", &[edit]),
        ("diff -y HEAD~", &["[-four-] coins.", "{+six+} coins."]),
        ("diff --color HEAD~", &["\x1b[32msix"]),
        ("diff --color never HEAD~", &[edit]),
        ("diff --color --no-color HEAD~", &[edit]),
        ("diff --no-color --color HEAD~", &["\x1b[32msix"]),
    ] {
        assert_has(&sandbox.ok(&format!("redleaf {command}")), parts);
    }
    assert!(!sandbox.ok("redleaf diff --stat HEAD~").contains(edit));
    sandbox.ok("git config diff.autoRefreshIndex false && touch -d 2001-01-01 a.md && redleaf diff --quiet");
    sandbox.write("a.md", "The toll\nis six coins.\n");
    for (command, status) in [
        ("diff --quiet", 1),
        ("diff --quiet --cached", 0),
        ("diff -w --quiet", 0),
        ("diff -w --quiet HEAD~", 1),
        ("diff -w --name-only", 0),
        ("diff --quiet HEAD:a.md a.md", 1),
        ("diff --quiet HEAD:a.md HEAD:a.md", 0),
    ] {
        let ran = sandbox.run(&format!("redleaf {command}"));
        assert_eq!((ran.status, &*ran.out), (status, ""), "{command}");
    }
    for command in ["diff -R -o a.md", "diff --name-only -o a.md"] {
        assert_eq!(sandbox.run(&format!("redleaf {command}")).status, 2);
    }
}

#[test]
fn what_is_not_supported_is_refused_by_name() {
    let sandbox = history();
    for (command, message) in [
        (
            "log --graph",
            "log does not support --graph; after `redleaf setup`",
        ),
        ("log --pretty=short", "log does not support --pretty"),
        ("log --format=%H", "--format: names the documents' format"),
        (
            "diff --word-diff",
            "diff does not support --word-diff; leave it out",
        ),
        ("diff --since=2020", "--since; `redleaf diff --help`"),
        ("log --stat=80", "log does not support a value for --stat"),
        ("diff --graph", "--graph; `redleaf diff --help`"),
        ("show --cc", "show does not support --cc"),
        ("diff -Ssix a.md b.md", "-Ssix: is for revisions"),
        ("diff v2^!", "too many revisions"),
        ("diff v1:a.md", "v1:a.md: is one file's content"),
        ("diff gone.md", "gone.md: no such revision or file"),
        ("diff -- ':(nonsense)a.md'", "nonsense"),
        (
            "log --follow a.md b.md",
            "--follow requires exactly one pathspec",
        ),
        ("show v1:docs", "v1:docs: is no commit"),
    ] {
        let ran = sandbox.run(&format!("redleaf {command}"));
        assert_eq!((ran.status, &*ran.out), (2, ""), "{command}");
        assert_has(&ran.err, &[message]);
    }
}

#[test]
fn two_modified_files_are_compared_with_a_word_on_gits_meaning() {
    let sandbox = history();
    let ran = sandbox.run("redleaf diff a.md docs/c.md");
    assert_has(&ran.out, &["a/a.md b/docs/c.md"]);
    assert_eq!(ran.err.lines().count(), 1);
    assert_has(&ran.err, &["`redleaf diff -- a.md docs/c.md`"]);
    for operands in [
        "a.md b.md",
        "a.md untracked.md",
        "--no-index a.md docs/c.md",
    ] {
        assert_eq!(sandbox.run(&format!("redleaf diff {operands}")).err, "");
    }
}

#[test]
fn a_colour_is_written_as_git_writes_it() {
    let sandbox = Sandbox::plain();
    sandbox.commit("a.md", "Ebb.\n");
    for colour in [
        "brightred",
        "bold Blue ul",
        "normal brightwhite",
        "default default",
        "reset green",
        "3 11",
        "208 #10ff0a",
        "nobold no-dim italic strike",
        "reverse",
        "normal",
    ] {
        sandbox.ok(&format!("git config color.diff.commit '{colour}'"));
        let sequence = sandbox.ok("git config --get-color color.diff.commit");
        let log = sandbox.ok("redleaf log --color");
        assert!(
            log.starts_with(&format!("{sequence}commit ")),
            "{colour}: {log:?}"
        );
    }
}

#[test]
fn no_filter_or_textconv_is_run_to_select_files() {
    let sandbox = Sandbox::plain();
    sandbox
        .write(".gitattributes", "a.md filter=My-Spy diff=spy\n")
        .commit("a.md", "Ebb.\n")
        .ok("git config filter.My-Spy.clean 'touch ../ran; cat' \
             && git config filter.My-Spy.required true \
             && git config diff.spy.textconv 'touch ../ran; cat'");
    sandbox.write("a.md", "Low.\n");
    assert_has(
        &sandbox.ok("redleaf diff && redleaf log -SEbb"),
        &["{+Low+}", "commit "],
    );
    assert!(!sandbox.path("../ran").exists());
    sandbox.ok("git diff --raw && test -e ../ran");
}

#[test]
fn a_submodule_is_shown_by_its_commit() {
    let sandbox = Sandbox::plain();
    let commit = "git commit -qam next";
    sandbox.ok(&format!(
        "git init -q sub && cd sub && echo a > a && git add a && {commit}"
    ));
    sandbox.commit("a.md", "Ebb.\n").write("sub/a", "b\n");
    assert_has(&sandbox.ok("redleaf diff"), &["-dirty"]);
    let id = sandbox.ok(&format!("cd sub && {commit} && git rev-parse HEAD"));
    assert_has(&sandbox.ok("redleaf diff"), &[id.trim()]);
}
