//! `resolve --interactive` on text files, at a real terminal and from a script.

use crate::support::sandbox::{Sandbox, assert_has};

fn guide([fee, bird, perch, hour, bell]: [&str; 5]) -> String {
    format!(
        "# Port\n\n## Fees\n\nIt costs {fee} coins.\n\n{bird} circle the tall old {perch}.\n\n\
         ## Hours\n\nThe office opens at {hour}.\n\nAsk the clerk for a key.\n\nRing {bell}.\n"
    )
}

/// Three conflicts, and a line that only merges by word.
fn stopped(sandbox: Sandbox) -> Sandbox {
    let versions = [
        ["nine", "Gulls", "mast", "eight", "once"],
        ["ten", "Terns", "mast", "seven", "twice"],
        ["twelve", "Gulls", "buoy", "six", "thrice"],
    ];
    let merge = sandbox
        .diverge("a.md", versions.map(guide))
        .run("git merge topic");
    assert_eq!(merge.status, 1);
    sandbox
}

fn conflicts_left(sandbox: &Sandbox) -> usize {
    sandbox.read("a.md").matches("<<<<<<<").count()
}

#[cfg(unix)]
mod at_a_terminal {
    use super::*;
    use crate::support::terminal::Terminal;

    const PROMPT_END: &str = "q,?]?";

    #[test]
    fn each_conflict_is_shown_and_settled_by_its_answer() {
        let sandbox = stopped(Sandbox::repository());
        // The editor reads from the terminal too.
        sandbox.write(
            "../edit",
            "echo editing; read line; echo \"$line\" > \"$1\"",
        );
        let mut terminal = Terminal::run(
            &sandbox,
            "GIT_EDITOR='sh ../edit' redleaf resolve --interactive",
        );
        assert_has(
            &terminal.wait_for(PROMPT_END),
            &[
                "a.md:5: Port › Fees",
                "Conflict: both sides changed this text",
                "ours (HEAD):",
                "It costs \x1b[31mnine\x1b[m\x1b[32mten\x1b[m coins.",
                "theirs (topic):",
                "It costs \x1b[31mnine\x1b[m\x1b[32mtwelve\x1b[m coins.",
                "(1/3)",
            ],
        );
        terminal.type_in("what\n");
        assert_has(&terminal.wait_for(PROMPT_END), &["b - take both", "(1/3)"]);
        terminal.type_in("t\n");
        assert_has(&terminal.wait_for(PROMPT_END), &["Port › Hours", "(2/3)"]);
        terminal.type_in("e\n");
        terminal.wait_for("editing");
        terminal.type_in("The office opens at dawn.\n");
        assert_has(&terminal.wait_for(PROMPT_END), &["(3/3)"]);
        terminal.type_in("b\n");
        let (shown, status) = terminal.finish();
        assert!(status.success(), "{shown}");
        let expected = guide(["twelve", "Terns", "buoy", "dawn", "twice.\nRing thrice"]);
        assert_eq!(sandbox.read("a.md"), expected);
    }

    #[test]
    fn quitting_an_interrupt_and_the_end_of_the_input_keep_what_was_decided() {
        for ending in ["q\n", "\x04", "interrupt"] {
            let sandbox = stopped(Sandbox::repository());
            let mut terminal = Terminal::run(&sandbox, "exec redleaf resolve -i");
            for answer in ["s\n", "o\n"] {
                terminal.wait_for(PROMPT_END);
                terminal.type_in(answer);
            }
            terminal.wait_for(PROMPT_END);
            match ending {
                "interrupt" => terminal.interrupt(&sandbox),
                keys => terminal.type_in(keys),
            }
            assert!(!terminal.finish().1.success());
            assert_eq!(conflicts_left(&sandbox), 2);
            let shown = sandbox.ok("printf 't\\no\\n' | redleaf resolve -i");
            assert_has(
                &shown,
                &["[-nine-]{+twelve+}", "[-once-]{+twice+}", "(2/2)"],
            );
            assert_eq!(
                sandbox.read("a.md"),
                guide(["twelve", "Terns", "buoy", "seven", "twice"])
            );
        }
    }

    #[test]
    fn a_doubted_answer_has_to_be_given_twice() {
        let sandbox = Sandbox::repository();
        let lines = "<b/>\n".repeat(40);
        let versions = [1, 2, 3].map(|value| format!("<a x=\"{value}\">\n{lines}</a>\n"));
        sandbox.diverge("a.xml", versions).run("git merge topic");
        let stopped = sandbox.read("a.xml");
        let mut terminal = Terminal::run(&sandbox, "redleaf resolve -i");
        terminal.wait_for(PROMPT_END);
        terminal.type_in("b\n");
        assert_has(
            &terminal.wait_for(PROMPT_END),
            &["give the same answer again"],
        );
        assert_eq!(sandbox.read("a.xml"), stopped);
        terminal.type_in("b\n");
        assert!(terminal.finish().1.success());
        assert!(
            sandbox
                .read("a.xml")
                .starts_with("<a x=\"2\">\n<a x=\"3\">\n")
        );
    }

    #[test]
    fn an_edit_in_another_window_is_not_written_over() {
        let sandbox = stopped(Sandbox::repository());
        let mut terminal = Terminal::run(&sandbox, "redleaf resolve -i");
        terminal.wait_for(PROMPT_END);
        sandbox.ok("sed -i 's/a key/a map/' a.md");
        terminal.type_in("o\n");
        assert_has(
            &terminal.wait_for(PROMPT_END),
            &["has changed meanwhile", "(1/3)"],
        );
        terminal.type_in("o\no\no\n");
        assert!(terminal.finish().1.success());
        assert_has(&sandbox.read("a.md"), &["a map", "ten coins"]);
    }
}

#[test]
fn gits_own_markers_are_first_merged_by_word() {
    for style in ["merge", "diff3", "zdiff3"] {
        let sandbox = Sandbox::plain();
        sandbox.ok(&format!("git config merge.conflictStyle {style}"));
        let sandbox = stopped(sandbox);
        sandbox.ok("printf 'o\\nt\\no\\n' | redleaf resolve -i --add && git commit -qm merged");
        assert_eq!(
            sandbox.read("a.md"),
            guide(["ten", "Terns", "buoy", "six", "twice"])
        );
    }
}

#[test]
fn a_conflict_that_was_edited_by_hand_is_offered_as_it_stands() {
    let sandbox = stopped(Sandbox::repository());
    sandbox.ok("sed -i 's/twelve/twenty/' a.md");
    let shown = sandbox.ok("printf 't\\nt\\nt\\n' | redleaf resolve -i");
    assert_has(&shown, &["a.md:5: Port › Fees", "| It costs twenty coins."]);
    assert_eq!(
        sandbox.read("a.md"),
        guide(["twenty", "Terns", "buoy", "six", "thrice"])
    );

    let sandbox = stopped(Sandbox::repository());
    let ran = sandbox.run("sed -i '/^>>>>>>>.*thrice/d' a.md && yes o | redleaf resolve -i --add");
    assert_eq!((ran.status, conflicts_left(&sandbox)), (1, 1));
    assert_has(&sandbox.ok("git status --short"), &["UU a.md"]);
}

#[test]
fn an_unfinished_edit_changes_nothing_and_is_taken_up_again() {
    let sandbox = stopped(Sandbox::repository());
    let before = sandbox.read("a.md");
    for (editor, message) in [
        ("sed -i s/ten/eleven/", "still has a marker"),
        ("false", "The editor \"false\" failed"),
    ] {
        let ran = sandbox.run(&format!(
            "echo e | GIT_EDITOR='{editor}' redleaf resolve -i"
        ));
        assert_has(&ran.out, &[message]);
        assert_eq!(sandbox.read("a.md"), before);
    }
    sandbox.run("echo e | GIT_EDITOR='sed -i -n 2p' redleaf resolve -i");
    assert_has(
        &sandbox.read("a.md"),
        &["## Fees\n\nIt costs eleven coins.\n\nTerns"],
    );
    sandbox.ok("git merge --abort && redleaf resolve");
    assert_eq!(sandbox.ok("ls .git/redleaf-resolve"), "");
}

#[test]
fn the_encoding_the_line_ends_and_a_missing_last_one_are_kept() {
    let version = |word: &[u8]| {
        [
            b"Le caf\xe9 est \xe0 c\xf4t\xe9.\r\n\r\nIl ouvre l'\xe9t\xe9 \xe0 ",
            word,
            b".",
        ]
        .concat()
    };
    let sandbox = Sandbox::repository();
    sandbox
        .diverge(
            "a.md",
            [version(b"six"), version(b"sept"), version(b"huit")],
        )
        .run("git merge topic");
    let refused = sandbox.run("echo e | GIT_EDITOR='echo 六 >' redleaf resolve -i");
    assert_has(
        &refused.out,
        &["l'été à [-six-]{+huit+}", "which has no \"六\""],
    );
    sandbox.ok("echo t | redleaf resolve -i");
    assert_eq!(sandbox.bytes("a.md"), version(b"huit"));
}

#[test]
fn several_files_are_walked_through_until_the_user_quits() {
    let sandbox = Sandbox::repository();
    for (word, after) in [
        ("nine", "git checkout -qb topic"),
        ("six", "git checkout -q main"),
        ("ten", "true"),
    ] {
        for name in ["a.md", "b.md", "c.md"] {
            sandbox.commit(name, format!("The toll for {name} is {word} coins.\n"));
        }
        sandbox.ok(after);
    }
    sandbox.run("git merge topic");
    let ran = sandbox.run("printf 't\\nq\\n' | redleaf resolve -i");
    assert_eq!(ran.status, 1);
    assert!(ran.out.contains("b.md:1") && !ran.out.contains("c.md"));
    sandbox.ok("yes o | redleaf resolve -i --add && git commit -qm merged");
    assert_eq!(sandbox.ok("grep -oh -e six -e ten ?.md"), "six\nten\nten\n");
}

#[test]
fn two_conflicts_that_git_has_joined_are_two_questions() {
    let version = |colour: &str| format!("A {colour} cat.\n\nSame.\n\nA {colour} dog.\n");
    let sandbox = Sandbox::plain();
    sandbox
        .diverge("a.md", ["red", "green", "blue"].map(version))
        .run("git merge topic");
    assert_eq!(conflicts_left(&sandbox), 1);
    sandbox.ok("printf 'o\\nt\\n' | redleaf resolve -i");
    assert_eq!(
        sandbox.read("a.md"),
        "A green cat.\n\nSame.\n\nA blue dog.\n"
    );
}

#[test]
fn answers_that_lose_or_double_moved_text_are_doubted() {
    const MOVED: &str = "Dogs stay on the lower deck for the whole of the crossing, and on a lead.";
    let version = |place: usize| {
        let mut blocks = vec![
            "Tickets are sold at the kiosk by the old crane until noon.",
            "Bicycles travel free of charge on every boat but the first.",
            "The saloon serves tea and rolls once the ferry has left port.",
            "Life jackets lie under each bench and beside both stairways.",
            "Lost things are kept at the harbour office for a month or so.",
            "Complaints may be put to the purser in writing at any time.",
        ];
        blocks.insert(place, MOVED);
        blocks
    };
    let as_text = |place| (version(place).join("\n\n") + "\n").into_bytes();
    let as_word = |place| crate::word::fixture::of_lines(&version(place), 0);
    let files = [
        ("a.md", [0, 3, 5].map(as_text)),
        ("a.docx", [0, 3, 5].map(as_word)),
    ];
    for (name, versions) in files {
        for (answers, fate) in [("t\\no", "nowhere"), ("o\\nt", "twice")] {
            let sandbox = Sandbox::repository();
            sandbox
                .diverge(name, versions.clone())
                .run("git merge topic");
            let ran = sandbox.run(&format!("printf '{answers}\\n' | redleaf resolve -i"));
            assert_eq!(ran.status, 0, "{name}: {ran:?}");
            assert_has(&ran.err, &["Both sides have \"Dogs stay", fate]);
        }
    }
}

#[test]
fn taking_one_side_everywhere_says_if_text_of_both_is_gone() {
    let [dogs, tickets] = [
        "Keep all dogs on a lead.\n\n",
        "Tickets are sold at the kiosk until noon.\n\n",
    ];
    let versions = [
        [dogs, tickets, ""],
        [tickets, dogs, ""],
        [dogs, tickets, "Do not smoke.\n\n"],
    ];
    for (side, is_gone) in [("ours", false), ("theirs", true)] {
        let sandbox = Sandbox::repository();
        sandbox
            .diverge("a.md", versions.map(|blocks| blocks.concat()))
            .run("git merge topic");
        let ran = sandbox.run(&format!("redleaf resolve --{side}"));
        assert_eq!(!sandbox.read("a.md").contains(dogs), is_gone);
        assert_eq!(ran.err.contains("stands nowhere"), is_gone, "{ran:?}");
    }
}

#[test]
fn both_sides_new_paragraphs_stay_two_and_two_start_tags_are_doubted() {
    let sandbox = Sandbox::repository();
    let versions = ["", "\nOurs is here.\n", "\nTheirs too.\n"].map(|new| format!("One.\n{new}"));
    sandbox.diverge("a.md", versions).run("git merge topic");
    sandbox.ok("echo b | redleaf resolve -i");
    assert_eq!(
        sandbox.read("a.md"),
        "One.\n\nOurs is here.\n\nTheirs too.\n"
    );

    let sandbox = Sandbox::repository();
    let lines = "<b/>\n".repeat(40);
    let versions = [1, 2, 3].map(|value| format!("<a x=\"{value}\">\n{lines}</a>\n"));
    sandbox.diverge("a.xml", versions).run("git rebase topic");
    let ran = sandbox.run("echo b | redleaf resolve -i");
    assert_has(&ran.out, &["ours (what you rebase onto):"]);
    assert_has(&ran.err, &["markup without its partner"]);
}

#[test]
fn our_version_without_markers_is_not_taken_for_a_resolution() {
    let sandbox = stopped(Sandbox::repository());
    let ran = sandbox.run("git checkout --ours a.md && redleaf resolve -i --add");
    assert_eq!(ran.status, 1);
    assert_has(&sandbox.ok("git status --short"), &["UU a.md"]);
}
