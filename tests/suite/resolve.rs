//! `resolve`, after the real git program has stopped.

use crate::git_merge::{MERGED, MERGING};
use crate::support::sandbox::{Sandbox, assert_has};

fn guide(fee: &str, first: &str, last: &str, hour: &str) -> String {
    format!(
        "It costs {fee} coins.\n\n{first} circle the tall old {last}.\n\nThe office opens at {hour}.\n"
    )
}

/// Two conflicts, and between them a line that only merges by word.
fn stopped(sandbox: Sandbox) -> Sandbox {
    let versions = [
        guide("nine", "Gulls", "mast", "eight"),
        guide("ten", "Terns", "mast", "seven"),
        guide("twelve", "Gulls", "buoy", "six"),
    ];
    assert_eq!(
        sandbox
            .diverge("a.md", versions)
            .run("git merge topic")
            .status,
        1
    );
    sandbox
}

#[test]
fn resolve_finishes_a_stopped_merge_but_not_over_hand_edits() {
    for (init, style) in [
        ("git init -q -b main", "merge"),
        ("git init -q -b main --object-format=sha256", "zdiff3"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.ok(init);
        sandbox
            .diverge("a.md", MERGING)
            .run(&format!("git -c merge.conflictStyle={style} merge topic"));
        let stopped = sandbox.read("a.md");
        let by_hand = stopped.replace("Terns", "Auks");
        let refused = sandbox.write("a.md", &by_hand).run("redleaf resolve");
        assert_eq!((refused.status, sandbox.read("a.md")), (1, by_hand));
        assert_has(&refused.err, &["edited by hand"]);
        sandbox.write("a.md", stopped).ok("redleaf resolve a.md");
        assert_eq!(sandbox.read("a.md"), MERGED);
        sandbox.ok("redleaf resolve --add && git commit -qm merged");
    }
}

#[test]
fn resolve_tells_an_underline_from_a_marker() {
    let sandbox = Sandbox::new();
    sandbox.ok("git init -q -b main");
    sandbox
        .diverge(
            "a.rst",
            ["Tides\n=====\n", "Harbour\n=======\n", "Sea\n===\n"],
        )
        .run("git merge topic");
    let ran = sandbox.run("redleaf resolve");
    assert!(
        ran.status == 1 && ran.err.contains("solved 0 conflicts, 1 left"),
        "{ran:?}"
    );
}

#[test]
fn a_side_wins_only_the_conflicts() {
    for (side, fee, hour) in [("ours", "ten", "seven"), ("theirs", "twelve", "six")] {
        for sandbox in [Sandbox::repository(), Sandbox::plain()] {
            let sandbox = stopped(sandbox);
            assert_has(
                &sandbox.ok(&format!("redleaf resolve --{side} 2>&1")),
                &[&format!("{side} in 2 conflicts")],
            );
            assert_eq!(sandbox.read("a.md"), guide(fee, "Terns", "buoy", hour));
            assert_eq!(sandbox.ok("git diff --name-only --diff-filter=U"), "a.md\n");
        }
    }
}

#[test]
fn a_stopped_merge_points_to_the_command_that_stands_for_gits_option() {
    let sandbox = stopped(Sandbox::repository());
    let merge = sandbox.run("git merge --abort && git merge -X theirs topic");
    assert_has(
        &merge.err,
        &["redleaf resolve --ours", "redleaf resolve --theirs"],
    );
    assert_eq!(sandbox.run("redleaf resolve --ours --theirs").status, 2);
    sandbox.ok("redleaf resolve --theirs --add && git commit -qm merged");
    assert_eq!(
        sandbox.ok("git show HEAD:a.md"),
        guide("twelve", "Terns", "buoy", "six")
    );
}

#[test]
fn another_conflict_style_can_be_had_after_the_merge() {
    let sandbox = stopped(Sandbox::repository());
    assert_eq!(
        sandbox.run("redleaf resolve --conflict-style diff3").status,
        1
    );
    assert_has(
        &sandbox.read("a.md"),
        &["\n||||||| base\nIt costs nine coins.\n=======\n"],
    );
}

#[test]
fn taking_a_side_keeps_what_was_edited_by_hand() {
    let sandbox = stopped(Sandbox::repository());
    let marked = sandbox.read("a.md");
    let after_the_first = &marked[marked.find("\nTerns").unwrap()..];
    sandbox
        .write("a.md", format!("It costs eleven coins.\n{after_the_first}"))
        .ok("redleaf resolve --theirs");
    assert_eq!(
        sandbox.read("a.md"),
        guide("eleven", "Terns", "buoy", "six")
    );
    let again = sandbox.run("redleaf resolve --ours --add");
    assert!(
        again.status == 1 && again.err.contains("no conflict markers"),
        "{again:?}"
    );
    assert_eq!(
        sandbox.read("a.md"),
        guide("eleven", "Terns", "buoy", "six")
    );
}

#[test]
fn taking_a_side_by_the_markers_spares_an_example_and_never_guesses() {
    let example = "```\n<<<<<<< a\nx\n=======\ny\n>>>>>>> b\n```\n\n";
    let sandbox = Sandbox::repository();
    sandbox
        .diverge(
            "a.md",
            ["nine", "ten", "six"].map(|fee| format!("{example}It is {fee}.\n")),
        )
        .run("git merge topic");
    let marked = sandbox.read("a.md");
    let unclear = marked.replace("It is ten.\n", "Harbour\n=======\nIt is ten.\n");
    assert_eq!(
        sandbox
            .write("a.md", &unclear)
            .run("redleaf resolve --ours")
            .status,
        1
    );
    assert_eq!(sandbox.read("a.md"), unclear);
    sandbox
        .write("a.md", marked + "More.\n")
        .ok("redleaf resolve --ours");
    assert_eq!(
        sandbox.read("a.md"),
        format!("{example}It is ten.\nMore.\n")
    );
}

#[test]
fn taking_a_side_keeps_the_checkouts_line_ends_and_a_missing_last_one() {
    let sandbox = Sandbox::repository();
    sandbox.ok("git config core.autocrlf true");
    sandbox
        .diverge(
            "a.md",
            ["nine", "ten", "six"].map(|fee| format!("Fees\r\n\r\nIt is {fee}.")),
        )
        .run("git merge topic");
    sandbox.ok("redleaf resolve --theirs");
    assert_eq!(sandbox.read("a.md"), "Fees\r\n\r\nIt is six.");
}

#[test]
fn taking_a_side_tells_of_a_line_that_went_with_a_conflict() {
    let ice = "Ice is sold by the bucket behind the old fish market, from dawn until the last boat is in.";
    let rest = "Nets are mended on the quay every Monday morning by the whole crew and their children.\n\n\
        Fuel is delivered to the east wall twice a week, unless a gale keeps the tanker in port.\n";
    let sandbox = Sandbox::repository();
    sandbox.diverge(
        "a.md",
        [
            format!("{ice}\n\n{rest}"),
            rest.to_owned(),
            format!("{rest}\n{ice}\n"),
        ],
    );
    let said = sandbox.ok("git merge topic; redleaf resolve --ours 2>&1");
    assert_eq!(sandbox.read("a.md"), rest);
    assert_has(
        &said,
        &["text that git's -X would keep, from line 5 of theirs"],
    );
    assert!(
        !stopped(Sandbox::repository())
            .ok("redleaf resolve --ours 2>&1")
            .contains("would keep")
    );
}
