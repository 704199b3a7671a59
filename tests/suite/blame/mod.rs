//! `redleaf blame`, in real repositories.

mod model;
mod seeded;

use serde_json::Value;

use crate::support::sandbox::{Sandbox, assert_has};
use crate::word::fixture::{docx, styled, table};

const FEES: &str = "## Fees\n\nA berth costs nine coins for each night of the stay.\n";
const HOURS: &str = "## Hours\n\nThe office is not open on the day of the regatta. Knock twice.\n";

/// Each token of `file`, with the subject of its commit. That of uncommitted text is empty.
fn words_and_commits(sandbox: &Sandbox, file: &str, arguments: &str) -> Vec<(String, String)> {
    let json = sandbox.ok(&format!("redleaf blame --output-format json {arguments}"));
    let json: Value = serde_json::from_str(&json).unwrap();
    assert_eq!(json["schema"], 1);
    let bytes = json["text"]
        .as_str()
        .map_or_else(|| sandbox.bytes(file), |text| text.into());
    let token = |span: &Value| {
        let [start, end] = [0, 1].map(|index| span["range"][index].as_u64().unwrap() as usize);
        let subject = &json["commits"][span["commit"].as_str().unwrap()]["subject"];
        let word = String::from_utf8_lossy(&bytes[start..end]).into_owned();
        (word, subject.as_str().unwrap_or_default().to_owned())
    };
    json["spans"]
        .as_array()
        .unwrap()
        .iter()
        .map(token)
        .collect()
}

/// The words that one commit wrote.
fn words_of(sandbox: &Sandbox, arguments: &str, subject: &str) -> String {
    let file = arguments.split(' ').next_back().unwrap();
    let mut tokens = words_and_commits(sandbox, file, arguments);
    tokens.retain(|(word, own)| own == subject && word.starts_with(char::is_alphanumeric));
    Vec::from_iter(tokens.into_iter().map(|(word, _)| word)).join(" ")
}

/// Commits all changes under a subject, which is also the author's name.
fn commit(sandbox: &Sandbox, subject: &str) {
    sandbox.ok(&format!(
        "git add -A && GIT_AUTHOR_NAME={subject} git commit -qm {subject}"
    ));
}

/// Each row of the terminal's output as `author line text`.
fn rows(sandbox: &Sandbox, arguments: &str) -> Vec<String> {
    let row = |line: &str| {
        let (facts, text) = line.split_once(" (").unwrap().1.split_once(") ").unwrap();
        let facts = Vec::from_iter(facts.split_whitespace());
        format!("{} {} {text}", facts[0], facts[facts.len() - 1])
    };
    sandbox
        .ok(&format!("redleaf blame {arguments}"))
        .lines()
        .map(row)
        .collect()
}

/// `b.md` has been written, edited twice, reordered, rewrapped, marked up and renamed.
fn harbour(init: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("git init -q -b main {init}"));
    let (fees, hours) = (FEES.replace("nine", "twelve"), HOURS.replace("not ", ""));
    let rewrapped = format!("{hours}\n{fees}").replace(" for ", "\nfor ");
    for (text, subject) in [
        (format!("{FEES}\n{HOURS}"), "write"),
        (format!("{fees}\n{HOURS}"), "raise"),
        (format!("{fees}\n{hours}"), "open"),
        (format!("{hours}\n{fees}"), "move"),
        (rewrapped.clone(), "rewrap"),
        (rewrapped.replace("each night", "**each night**"), "stress"),
    ] {
        commit(sandbox.write("a.md", text), subject);
    }
    sandbox.ok("git mv a.md b.md");
    commit(&sandbox, "rename");
    sandbox
}

#[test]
fn a_row_has_a_sentence_and_the_last_commit_that_changed_its_wording() {
    for init in ["", "--object-format=sha256"] {
        let sandbox = harbour(init);
        let expected = [
            "write 1 ## Hours",
            "open 3 The office is open on the day of the regatta.",
            "write 3 Knock twice.",
            "write 5 ## Fees",
            "raise 7 A berth costs twelve coins for **each night** of the stay.",
        ];
        assert_eq!(rows(&sandbox, "b.md"), expected);
        assert_eq!(
            rows(&sandbox, "-L 8,8 -L 1,+1 b.md"),
            [expected[0], expected[4]]
        );
        assert_eq!(
            rows(&sandbox, "HEAD~5 -L3,3 -- a.md"),
            ["raise 3 A berth costs twelve coins for each night of the stay."]
        );
        assert_eq!(words_of(&sandbox, "b.md", "raise"), "twelve");
        assert_eq!(
            words_of(&sandbox, "-L 8 b.md", "write"),
            "for each night of the stay"
        );
    }
}

#[test]
fn a_sentence_is_changed_by_losing_either_end_and_not_by_its_neighbours_or_a_comment() {
    let sandbox = Sandbox::plain();
    let old = "# Old Tides\n\n# Winds Today\n\n> Fog came. It left.\n>\n> Rain fell. Snow fell. Hail fell.\n";
    let new = "# Tides\n\n# Winds\n\n> Fog <!-- check --> came.\n>\n> Snow\n> fell!\n";
    commit(sandbox.write("a.md", old), "write");
    commit(sandbox.write("a.md", new), "cut");
    let expected = [
        "cut 1 # Tides",
        "cut 3 # Winds",
        "write 5 > Fog <!-- check --> came.",
        "write 7 Snow fell!",
    ];
    assert_eq!(rows(&sandbox, "a.md"), expected);
}

#[test]
fn a_symbol_is_wording_and_a_row_shows_the_source_as_it_is() {
    let cases = [
        (
            "a.md",
            "It costs $5. Ask Dr. J. R. Gull, see Fig. 3.",
            ["$", "€"],
            &[
                "edit 1 It costs €5.",
                "write 1 Ask Dr. J. R. Gull, see Fig. 3.",
            ][..],
        ),
        (
            "a.py",
            "if x < 3:\n    wait()\n",
            ["<", ">="],
            &["edit 1 if x >= 3:", "write 2     wait()"],
        ),
        (
            "a.tex",
            "So \\(x + \\alpha\\) holds.",
            ["alpha", "beta"],
            &["edit 1 So \\(x + \\beta\\) holds."],
        ),
        (
            "a.rst",
            "Tides\n=====\n\nThey turn.\n",
            ["turn.", "turn!"],
            &["write 1 Tides =====", "write 4 They turn!"],
        ),
    ];
    for (name, text, [old, new], expected) in cases {
        let sandbox = Sandbox::plain();
        commit(sandbox.write(name, text), "write");
        commit(sandbox.write(name, text.replace(old, new)), "edit");
        assert_eq!(rows(&sandbox, name), expected);
    }
}

#[test]
fn the_rows_of_a_word_file_are_its_sentences_and_the_rows_of_its_tables() {
    let sandbox = Sandbox::plain();
    for (fare, subject) in [("nine", "write"), ("ten", "raise")] {
        let blocks = [
            styled("Quote", "Fares are low. Ask."),
            table(&["Day|Fare", &format!("Monday|{fare}")]),
        ];
        commit(sandbox.write("a.docx", docx(&blocks, fare.len())), subject);
    }
    let expected = [
        "write 1 Fares are low.",
        "write 1 Ask.",
        "write 4 | Day | Fare |",
        "raise 5 | Monday | ten |",
    ];
    assert_eq!(rows(&sandbox, "a.docx"), expected);
}

#[test]
fn the_end_of_a_shallow_clone_is_marked() {
    let sandbox = harbour("");
    assert!(!sandbox.ok("redleaf blame b.md").contains('^'));
    sandbox.ok("git clone -q --depth 2 \"file://$PWD\" ../shallow");
    let rows = sandbox.ok("cd .. && GIT_DIR=shallow/.git GIT_WORK_TREE=shallow redleaf blame b.md");
    assert_eq!(rows.lines().filter(|row| row.starts_with('^')).count(), 5);
}

#[test]
fn what_is_not_committed_is_marked() {
    let sandbox = harbour("");
    sandbox.ok("git mv b.md c.md && sed -i s/twice/thrice/ c.md");
    assert_eq!(
        rows(&sandbox, "c.md")[1..3],
        [
            "open 3 The office is open on the day of the regatta.",
            "Not 3 Knock thrice."
        ]
    );
    assert_eq!(words_of(&sandbox, "c.md", ""), "thrice");
    assert_has(
        &sandbox.ok("redleaf blame c.md"),
        &["00000000 (Not committed yet"],
    );
    let fresh = Sandbox::plain();
    fresh.write("a.md", "Ahoy.\n").ok("git add a.md");
    assert_eq!(rows(&fresh, "a.md"), ["Not 1 Ahoy."]);
}

#[test]
fn text_is_followed_into_other_files_and_a_copy_is_new() {
    let sandbox = Sandbox::plain();
    commit(sandbox.write("a.md", format!("{FEES}\n{HOURS}")), "write");
    commit(
        sandbox
            .write("a.md", FEES)
            .write("hours.md", HOURS.replace("twice", "once")),
        "split",
    );
    assert_eq!(words_of(&sandbox, "hours.md", "split"), "once");
    commit(
        sandbox
            .write("a.md", format!("{FEES}\nMore.\n"))
            .write("copy.md", FEES),
        "copy",
    );
    assert_eq!(words_of(&sandbox, "copy.md", "write"), "");
    let latex = "\\section{Hours}\nThe office is \\emph{not} open\non the day of the regatta. Knock once.\n";
    sandbox.write("hours.tex", latex).ok("rm hours.md");
    commit(&sandbox, "convert");
    assert_eq!(words_of(&sandbox, "hours.tex", "convert"), "");
}

#[test]
fn a_merge_wrote_only_what_neither_side_has() {
    let sandbox = Sandbox::plain();
    // With one date for all, git lists a parent before its child.
    let dated = "export GIT_COMMITTER_DATE='2020-01-01 12:00 +0000'";
    let save =
        |subject: &str| format!("git add -A; GIT_AUTHOR_NAME={subject} git commit -qm {subject}");
    sandbox.write("a.md", format!("{FEES}\n{HOURS}")).ok(&format!(
        "{dated}; {}; git checkout -qb topic; sed -i s/nine/ten/ a.md; {}; sed -i s/twice/once/ a.md; {}
         sed -i 's/ not / /' a.md; {}; git checkout -q main; git mv a.md b.md; sed -i s/stay/visit/ b.md; {}
         git merge -q -s ours --no-commit topic
         sed -i 's/nine/ten/; s/twice/once/; s/ not / /; s/Fees/Dues/' b.md; redleaf blame b.md > ../during; {}",
        save("write"), save("ten"), save("once"), save("open"), save("visit"), save("merge"),
    ));
    for (subject, words) in [
        ("ten", "ten"),
        ("once", "once"),
        ("visit", "visit"),
        ("merge", "Dues"),
    ] {
        assert_eq!(words_of(&sandbox, "b.md", subject), words);
    }
    let rows = rows(&sandbox, "b.md");
    assert!(
        rows[1].starts_with("ten ") || rows[1].starts_with("visit "),
        "{rows:?}"
    );
    assert!(rows[3].starts_with("open "), "{rows:?}");
    assert_eq!(
        sandbox.read("../during").matches("Not committed").count(),
        1
    );
}

#[test]
fn ignored_commits_and_the_mailmap_are_honoured() {
    let sandbox = harbour("");
    sandbox.ok("sed -i 's/office/Bureau/; s/Knock twice./& Then wait./' b.md");
    commit(&sandbox, "respell");
    assert_eq!(words_of(&sandbox, "b.md", "respell"), "Bureau Then wait");
    assert_eq!(
        words_of(&sandbox, "--ignore-rev HEAD b.md", "respell"),
        "Then wait"
    );
    sandbox.ok(
        "echo \"$(git rev-parse HEAD) # spelling\" > revs; : > none; mkdir sub
                git config blame.ignoreRevsFile revs; git config --add blame.ignoreRevsFile none",
    );
    assert_eq!(
        rows(&sandbox, "b.md")[1],
        "open 3 The Bureau is open on the day of the regatta."
    );
    assert_eq!(
        sandbox.ok("cd sub && redleaf blame ../b.md"),
        sandbox.ok("redleaf blame b.md")
    );
    assert_eq!(
        words_of(&sandbox, "--ignore-revs-file= b.md", "respell"),
        "Bureau Then wait"
    );
    sandbox.write(
        ".mailmap",
        "Pilot <pilot@example.com> raise <test@example.com>\n",
    );
    assert!(rows(&sandbox, "b.md").last().unwrap().starts_with("Pilot "));
}

#[test]
fn offsets_count_the_bytes_of_the_file_as_it_is_stored() {
    let sandbox = Sandbox::plain();
    commit(
        sandbox.write("a.md", "Le café ouvre.\nIl ferme à six.\n"),
        "write",
    );
    commit(
        sandbox.write("a.md", b"Le caf\xe9 ouvre.\r\nIl ferme \xe0 sept.\r\n"),
        "convert",
    );
    assert_eq!(words_of(&sandbox, "a.md", "convert"), "sept");
    assert_eq!(
        words_of(&sandbox, "a.md", "write"),
        "Le caf\u{fffd} ouvre Il ferme"
    );
}

#[test]
fn records_and_code_are_blamed_too() {
    let entry =
        |key: &str, word: &str| format!("@book{{{key},\n  title = {{On {word} tides}},\n}}\n\n");
    let message =
        |key: &str, word: &str| format!("msgid \"{key}\"\nmsgstr \"Les {word} marées\"\n\n");
    let function =
        |key: &str, word: &str| format!("def {key}(water):\n    return water.{word}()\n\n");
    type Writer = fn(&str, &str) -> String;
    let writers: [(&str, Writer); 3] = [("a.bib", entry), ("a.po", message), ("a.py", function)];
    for (name, write) in writers {
        let sandbox = Sandbox::plain();
        commit(
            sandbox.write(name, write("ebb", "low") + &write("flow", "high")),
            "write",
        );
        commit(
            sandbox.write(name, write("flow", "high") + &write("ebb", "neap")),
            "edit",
        );
        assert_eq!(words_of(&sandbox, name, "edit"), "neap", "{name}");
    }
}

#[test]
fn the_page_shades_each_stretch_and_names_its_commit() {
    let sandbox = harbour("");
    sandbox.ok("sed -i s/twice/thrice/ b.md");
    sandbox.write(
        ".mailmap",
        "<b>Pilot <pilot@example.com>\nA \"B\" & C <c@example.com> raise <test@example.com>\n",
    );
    sandbox.ok("redleaf blame b.md -o ../page.html");
    let page = sandbox.read("../page.html");
    assert_has(
        &page,
        &[
            "<span class=\"age0 author1\" title=\"raise · A &quot;B&quot; &amp; C, ",
            "\">twelve </span>",
            "<span class=\"uncommitted uncommitted\" title=\"Not committed yet\">thrice.</span>",
            "<strong><span class=\"age7 author0\" title=\"write · write, ",
        ],
    );
    assert!(!page.contains("<script"));
}

#[cfg(unix)]
#[test]
fn a_terminal_is_shown_the_progress() {
    let sandbox = harbour("");
    let shown = crate::support::terminal::output(&sandbox, "redleaf blame --no-pager b.md");
    assert_has(
        &shown,
        &["Blaming words: 0%", "\r\x1b[K\x1b[33m", "\x1b[32mtwelve"],
    );
    assert_eq!(sandbox.run("redleaf blame b.md").err, "");
}

#[test]
fn what_cannot_be_blamed_is_named() {
    let sandbox = harbour("");
    commit(sandbox.write("c.png", b"\x89PNG\0"), "draw");
    sandbox.write("untracked.md", "Ahoy.\n");
    for (arguments, message) in [
        (
            "untracked.md",
            "untracked.md: is no plain file that git tracks",
        ),
        (".", "is no plain file"),
        ("c.png", "c.png: is binary"),
        ("HEAD a.md", "a.md: is no file in that revision"),
        ("nowhere b.md", "nowhere: no such revision"),
        ("HEAD~2..HEAD b.md", "blame takes one commit"),
        ("-L 30,40 b.md", "has only 8 lines"),
        ("-L /Fees/ b.md", "-L /Fees/ is not supported"),
        ("--porcelain b.md", "blame does not support --porcelain"),
        ("b.md -o b.md", "is one of the files compared"),
    ] {
        let ran = sandbox.run(&format!("redleaf blame {arguments}"));
        assert_eq!((ran.status, &*ran.out), (2, ""), "{arguments}");
        assert_has(&ran.err, &[message]);
    }
}
