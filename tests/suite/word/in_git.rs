//! Word files through real git, and through the commands that read a repository.

use super::fixture::{docx, of_lines, plain, styled, table};
use super::inspect;
use crate::support::sandbox::{Sandbox, assert_has};

const BODY: &str = "word/document.xml";
const FILE: &str = "fares.docx";

fn with(bird: &str, fare: &str, save: usize) -> Vec<u8> {
    of_lines(
        &[
            &format!("{bird} circle the mast all day."),
            &format!("The fare is {fare} coins."),
        ],
        save,
    )
}

fn set_up() -> Sandbox {
    let sandbox = Sandbox::repository();
    sandbox.ok("redleaf setup");
    sandbox
}

#[test]
fn git_diff_and_the_history_commands_show_the_words() {
    let sandbox = set_up();
    sandbox
        .commit(FILE, with("Gulls", "nine", 0))
        .commit(FILE, with("Gulls", "ten", 1));
    for command in [
        "git diff HEAD~",
        "redleaf show",
        "redleaf log -n 1",
        "redleaf diff HEAD~ HEAD",
    ] {
        assert_has(
            &sandbox.ok(command),
            &["The fare is [-nine-]{+ten+} coins."],
        );
    }
    assert_has(
        &sandbox.ok("redleaf log --output-format stat"),
        &[FILE, "+1 -1"],
    );
    assert_has(
        &sandbox.ok("redleaf show --output-format json"),
        &["\"texts\":{\"old\":\"Gulls circle"],
    );
    assert_has(
        &sandbox.ok("redleaf find 'the fare is ten coins'"),
        &["fares.docx:3:"],
    );
}

#[test]
fn the_author_of_a_redline_is_the_commits_or_else_gits_user() {
    let sandbox = set_up();
    sandbox
        .commit(FILE, with("Gulls", "nine", 0))
        .write(FILE, with("Gulls", "ten", 1));
    sandbox.ok("git commit -qam Raise --author 'Purser <purser@example.org>' && git config user.name Reader");
    sandbox.write(FILE, with("Gulls", "six", 2));
    for (command, expected) in [
        ("show", "ins by Purser: ten"),
        ("diff HEAD~ HEAD", "ins by Purser: ten"),
        ("diff", "ins by Reader: six"),
    ] {
        sandbox.ok(&format!(
            "unset GIT_AUTHOR_NAME; redleaf {command} --output-format redline > out.bin"
        ));
        assert_eq!(
            inspect::changes(&sandbox.bytes("out.bin"), BODY)[1],
            expected
        );
    }
}

#[test]
fn a_word_file_goes_neither_to_a_terminal_nor_after_another() {
    let sandbox = set_up();
    sandbox
        .commit(FILE, with("Gulls", "nine", 0))
        .commit(FILE, with("Gulls", "ten", 1));
    for (command, cause) in [
        (
            "GIT_PAGER_IN_USE=1 redleaf show --output-format redline",
            "name a file with -o",
        ),
        (
            "redleaf log --output-format docx -o out.docx",
            "holds one commit",
        ),
    ] {
        let ran = sandbox.run(command);
        assert_eq!((ran.status, ran.out.as_str()), (2, ""));
        assert_has(&ran.err, &[cause]);
    }
}

#[test]
fn git_merges_it_by_word() {
    let sandbox = set_up();
    sandbox.diverge(
        FILE,
        [
            with("Gulls", "nine", 0),
            with("Terns", "nine", 1),
            with("Gulls", "six", 2),
        ],
    );
    sandbox.ok("git merge --no-edit topic");
    assert_eq!(
        inspect::accepted(&sandbox.bytes(FILE)),
        inspect::accepted(&with("Terns", "six", 0))
    );
}

#[test]
fn a_conflict_stops_git_and_resolve_settles_it() {
    let sandbox = set_up();
    sandbox.diverge(
        FILE,
        [
            with("Gulls", "nine", 0),
            with("Terns", "ten", 1),
            with("Gulls", "six", 2),
        ],
    );
    let ran = sandbox.run("git merge topic");
    assert_eq!(ran.status, 1);
    assert_has(&ran.err, &["1 left", "open it to settle"]);
    assert_eq!(
        inspect::changes(&sandbox.bytes(FILE), BODY),
        ["ins by HEAD: ten", "ins by topic: six"]
    );
    sandbox.ok("redleaf resolve --theirs");
    assert_eq!(
        inspect::rejected(&sandbox.bytes(FILE)),
        inspect::accepted(&with("Terns", "six", 0))
    );

    sandbox.write(FILE, with("Terns", "eight", 0));
    assert_has(
        &sandbox.run("redleaf resolve --ours").err,
        &["edited by hand"],
    );
    assert_eq!(sandbox.bytes(FILE), with("Terns", "eight", 0));
}

#[test]
fn a_file_that_cannot_be_read_gets_a_line_and_gits_behaviour() {
    let sandbox = set_up();
    let (ours, whole) = (with("Terns", "nine", 1), with("Gulls", "six", 2));
    sandbox.diverge(
        FILE,
        [
            with("Gulls", "nine", 0),
            ours.clone(),
            whole[..300].to_vec(),
        ],
    );
    let ran = sandbox.run("git diff HEAD topic");
    assert_has(
        &ran.out,
        &["Binary files a/fares.docx and b/fares.docx differ"],
    );
    assert_has(
        &ran.err,
        &["fares.docx: the new version: the archive is truncated"],
    );
    let ran = sandbox.run("git merge topic");
    assert_has(
        &ran.err,
        &["not merged (theirs: the archive is truncated", "kept ours"],
    );
    assert_eq!((ran.status, sandbox.bytes(FILE)), (1, ours));
}

/// A merge that has stopped with two conflicts, and a paragraph between them that merges.
fn stopped_twice() -> Sandbox {
    let version = |fare: &str, birds: &str, hour: &str, save: usize| {
        let blocks = [
            styled("heading 1", "Fares"),
            plain(&format!("The fare is {fare} coins.")),
            plain(birds),
            table(&["Day|Hour", &format!("Monday|Open at {hour}")]),
        ];
        docx(&blocks, save)
    };
    let sandbox = set_up();
    let versions = [
        version("nine", "Gulls circle the tall old mast.", "eight", 0),
        version("ten", "Terns circle the tall old mast.", "seven", 1),
        version("twelve", "Gulls circle the tall old buoy.", "six", 2),
    ];
    assert_eq!(
        sandbox
            .diverge(FILE, versions)
            .run("git merge topic")
            .status,
        1
    );
    sandbox
}

#[test]
fn the_resolver_settles_one_conflict_at_a_time_and_goes_on_later() {
    for (rest, hour) in [
        ("echo o | redleaf resolve -i", "seven"),
        ("redleaf resolve --theirs", "six"),
    ] {
        let sandbox = stopped_twice();
        let first = sandbox.run("printf 't\\nq\\n' | redleaf resolve --interactive");
        assert_eq!(first.status, 1);
        assert_has(
            &first.out,
            &[
                "fares.docx: Fares\n",
                "[-nine-]{+ten+}",
                "[-nine-]{+twelve+}",
                "(2/2)",
            ],
        );
        let file = sandbox.bytes(FILE);
        inspect::check(&file);
        assert_eq!(inspect::comments(&file).len(), 1);
        assert!(!inspect::changes(&file, BODY).concat().contains("twelve"));
        sandbox.ok(rest);
        let file = sandbox.bytes(FILE);
        inspect::check(&file);
        assert_eq!(
            (
                inspect::changes(&file, BODY).len(),
                inspect::comments(&file).len()
            ),
            (0, 0)
        );
        assert_has(
            &inspect::accepted(&file),
            &["is twelve coins", "Terns circle the tall old buoy", hour],
        );
    }
}

#[test]
fn the_resolver_takes_both_sides_or_an_edit_and_refuses_a_broken_one() {
    let sandbox = stopped_twice();
    sandbox.ok("printf 'b\\nb\\n' | redleaf resolve -i");
    inspect::check(&sandbox.bytes(FILE));
    let both = inspect::accepted(&sandbox.bytes(FILE));
    assert_has(
        &both,
        &["is ten coins", "is twelve coins", "at seven", "at six"],
    );

    let sandbox = stopped_twice();
    let stopped = sandbox.bytes(FILE);
    let edit = |script: &str| {
        sandbox.write(
            "../edit",
            format!("sed -i '/^=======/,$d; /^<<<<<<</d; {script}' \"$1\""),
        );
        sandbox
            .run("echo e | GIT_EDITOR='sh ../edit' redleaf resolve -i")
            .out
    };
    assert_has(&edit("s/ten/<image key=\"none\"\\/>ten/"), &["ill-formed"]);
    assert_eq!(sandbox.bytes(FILE), stopped);
    edit("s/<image[^>]*>ten/eleven/");
    assert_has(
        &inspect::accepted(&sandbox.bytes(FILE)),
        &["The fare is eleven coins."],
    );
}
