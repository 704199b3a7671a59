//! Inputs built to hurt. Each must end, and still hide nothing.

use redleaf::{DiffOptions, MergeOptions, Versions};

use crate::support::generate::{FORMATS, word};
use crate::support::sandbox::{Sandbox, assert_has};
use crate::support::{changes, check_all_outputs, laws};

#[test]
fn deep_nesting_falls_back_to_lines_and_says_why() {
    let stairs: String = (0..600)
        .map(|depth| format!("{}a\n\n", " ".repeat(depth)))
        .collect();
    let blocks: String = (0..600)
        .map(|depth| format!("{}\n\n", "=".repeat(4 + depth)))
        .collect();
    let deep = |opener: &str| opener.repeat(100_000);
    for (format, opening) in [
        ("markdown", deep(">")),
        ("html", deep("<div>")),
        ("xml", deep("<a>")),
        ("latex", deep("{")),
        ("rst", deep("- ")),
        ("rst", stairs),
        ("asciidoc", blocks),
        ("wikitext", deep("{|\n")),
        ("typst", deep("- ")),
    ] {
        let [base, ours, theirs] =
            ["a", "b", "c"].map(|last| format!("{opening}x\n\n{last}\n").into_bytes());
        let reason = Some("nested deeper than 512 levels".to_owned());
        assert_eq!(
            laws::check_diff(&base, &ours, &DiffOptions::new(format)).fallback,
            reason,
            "{format}"
        );
        let merge = laws::check_merge(
            Versions {
                base: &base,
                ours: &ours,
                theirs: &theirs,
            },
            &MergeOptions::new(format),
        );
        assert_eq!((merge.conflicts, merge.fallback), (1, reason));
    }
}

#[test]
fn a_chain_of_operators_is_as_deep_as_it_is_long() {
    for chain in ["#(1", "$x"].into_iter().zip(["+1", "!"]) {
        let text = |word: &str| format!("{word} {}{}", chain.0, chain.1.repeat(100_000));
        assert_eq!(changes("typst", &text("old"), &text("new")), ["old→new"]);
    }
}

#[test]
fn a_book_in_one_paragraph_shows_its_moves_and_edits() {
    let mut sentences: Vec<String> = (0..7000)
        .map(|number| format!("Boat {number} lies at the quay until the tide turns."))
        .collect();
    let old = sentences.join(" ");
    sentences[100..5000].rotate_left(1);
    sentences[6000] = sentences[6000].replace("quay", "buoy");
    assert_eq!(
        changes("text", &old, &sentences.join(" ")),
        [
            "move(Boat 100 lies at the quay until the tide turns.)",
            "quay→buoy"
        ]
    );
}

#[test]
fn openers_that_never_close() {
    for (format, opener) in FORMATS.into_iter().flat_map(|format| {
        [
            "< > <a b=\"",
            "{{[[",
            "*a `b ''",
            "\\[ $ \\x[",
            "@a{b, c = {\n#f([\"",
            "::: a\n{% b %}<Tab c={ link:d[",
        ]
        .map(|opener| (format, opener))
    }) {
        let noise = opener.repeat(400);
        assert_eq!(
            changes(
                format,
                &format!("old\n\n{noise}"),
                &format!("new\n\n{noise}")
            ),
            ["old→new"],
            "{format} {opener}"
        );
    }
}

#[test]
fn reversed_siblings_a_repeated_word_and_unrelated_files() {
    let items: Vec<String> = (0..5000)
        .map(|number| format!("<i>item number {number}</i>\n"))
        .collect();
    check_all_outputs(
        items.concat().as_bytes(),
        items.iter().rev().cloned().collect::<String>().as_bytes(),
        &DiffOptions::new("xml"),
    );
    let half = "row ".repeat(150_000);
    assert_eq!(
        changes(
            "text",
            &format!("{half}{half}"),
            &format!("{half}boat {half}")
        ),
        ["+boat"]
    );
    let text = |step: usize| {
        (0..30_000)
            .map(|number| word(number * step % 997) + if number % 40 == 0 { "\n\n" } else { " " })
            .collect::<String>()
    };
    laws::check_diff(
        text(7).as_bytes(),
        text(11).as_bytes(),
        &DiffOptions::new("markdown"),
    );
}

#[test]
fn too_many_words_fall_back_to_lines_and_say_why() {
    let text = |lines: usize, last: &str| {
        format!(
            "{}\n{last}\n",
            format!("{}\n", "a, ".repeat(500)).repeat(lines)
        )
        .into_bytes()
    };
    let diff = laws::check_diff(
        &text(6100, "old"),
        &text(6100, "new"),
        &DiffOptions::new("text"),
    );
    assert_eq!(
        diff.fallback.as_deref(),
        Some("more than 6000000 words, signs and lines")
    );
    let [base, ours, theirs] = ["a b c d e", "A b c d e", "a b c d E"].map(|last| text(3100, last));
    let merge = redleaf::merge(
        Versions {
            base: &base,
            ours: &ours,
            theirs: &theirs,
        },
        &MergeOptions::new("text"),
    )
    .unwrap();
    assert_eq!(
        (merge.conflicts, merge.fallback.as_deref()),
        (1, Some("more than 3000000 words, signs and lines"))
    );
}

#[test]
fn too_many_changed_nodes_fall_back_to_lines_and_say_why() {
    let text = |element: &str| format!("<d>{}</d>\n", element.repeat(510_000)).into_bytes();
    let diff = redleaf::diff(&text("<e/>"), &text("<f/>"), &DiffOptions::new("xml")).unwrap();
    assert_eq!(
        diff.fallback.as_deref(),
        Some("more than 4000000 nodes in changed blocks")
    );
    assert_eq!(diff.marks.len(), 1);
}

#[test]
fn entities_are_never_expanded_or_read() {
    let sandbox = Sandbox::new();
    let bomb: String = (1..30)
        .map(|level| format!("<!ENTITY e{level} \"&e{0};&e{0};&e{0};\">", level - 1))
        .collect();
    let document = |body: &str| {
        format!(
            "<!DOCTYPE r [<!ENTITY e0 \"x\">{bomb}\n<!ENTITY s SYSTEM \"secret\">]>\n<r>{body}</r>\n"
        )
    };
    sandbox
        .write("secret", "classified")
        .write("a.xml", document("&e29;"))
        .write("b.xml", document("&s;"));
    let shown = sandbox.ok("redleaf diff a.xml b.xml");
    assert!(
        shown.contains("<r>[-&e29;-]{+&s;+}</r>") && !shown.contains("classified"),
        "{shown}"
    );
}

#[test]
fn a_file_past_the_largest_limit_is_refused_by_name() {
    let sandbox = Sandbox::new();
    std::fs::File::create(sandbox.path("huge.md"))
        .unwrap()
        .set_len(1 << 30)
        .unwrap();
    let ran = sandbox.write("a.md", "a").run("redleaf diff a.md huge.md");
    assert_eq!(ran.status, 2);
    assert_has(&ran.err, &["huge.md: larger than 128 MiB"]);
}

#[test]
fn a_repositorys_names_and_messages_send_nothing_to_the_terminal() {
    let sandbox = Sandbox::repository();
    sandbox
        .write(
            ".gitattributes",
            "* redleaf-format=$(touch${IFS}ran)\x1b[2J\n",
        )
        .write("a\x1b[2J.md", "# T\x1b]0;x\x07\n\n\u{9b}text\n")
        .ok("git add -A && git commit -qm \"$(printf 'm\\033[2J')\"");
    for output in ["inline", "side-by-side", "stat", "json", "html", "edits"] {
        assert!(
            !sandbox
                .ok(&format!("redleaf show --output-format {output}"))
                .contains(['\x1b', '\x07', '\u{9b}']),
            "{output}"
        );
    }
    assert!(!sandbox.path("ran").exists());
}
