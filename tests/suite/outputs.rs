//! What each output looks like.

use redleaf::{ApplyError, Output};
use unicode_width::UnicodeWidthStr;

use crate::support::rendered;
use crate::support::sandbox::{Sandbox, assert_has};

const OLD: &str = include_str!("../../examples/harbour/old.md");
const NEW: &str = include_str!("../../examples/harbour/new.md");

#[test]
fn the_readme_shows_the_real_output() {
    let inline = rendered("markdown", OLD, NEW, Output::Inline);
    assert_has(
        include_str!("../../README.md"),
        &[&inline[inline.find("===").unwrap()..]],
    );
}

#[test]
fn whole_lines_have_a_sign_and_a_few_wrapped_words_stay_on_one_row() {
    let inline = rendered(
        "markdown",
        "Keep this\nvery old word.\n\nGone for good.\n",
        "Keep word.\n",
        Output::Inline,
    );
    assert_has(
        &inline,
        &["\n~ Keep [-this very old-] word.\n", "\n- Gone for good.\n"],
    );
}

#[test]
fn near_changes_in_two_sections_get_a_hunk_each() {
    let inline = rendered(
        "markdown",
        "# A\nOne boat.\n# B\nRed sail.\n",
        "# A\nOne ship.\n# B\nRed flag.\n",
        Output::Inline,
    );
    assert_has(
        &inline,
        &[
            "@@ -1,2 +1,2 @@ A: update\n",
            "@@ -3,2 +3,2 @@ B: update\n  # B\n",
        ],
    );
}

#[test]
fn formatting_folds_into_one_line_until_it_is_opened() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.md", "one two\nthree\n")
        .write("b.md", "one\ntwo three\n");
    assert_has(
        &sandbox.ok("redleaf diff a.md b.md"),
        &["formatting only: 2 changes"],
    );
    assert_has(
        &sandbox.ok("redleaf diff a.md b.md --show-formatting"),
        &["~ one[-·-]{+↵+}\n~ two[-↵-]{+·+}three\n"],
    );
}

const RULE: &str =
    "If the rope is frayed, the keeper must close the lock gate and ring the bell at once.";
const LIKE_RULE: &str =
    "If the water is rising, the keeper must close the lock gate and ring the bell at once.";

/// A document in which `RULE` stands on line 3, without and with `extra` as its last paragraph.
fn rules(format: &str, extra: &str) -> (String, String) {
    let (heading, open, close) = match format {
        "html" => ("<h1>Rules</h1>", "<p>", "</p>"),
        "latex" => ("\\section{Rules}", "", ""),
        _ => ("# Rules", "", ""),
    };
    let short = format!("{heading}\n\n{open}{RULE}{close}\n\n{open}Boats wait.{close}\n");
    let long = format!("{short}\n{open}{extra}{close}\n");
    (short, long)
}

#[test]
fn a_copy_is_plain_new_text_and_a_glue_plain_deleted_text() {
    for (extra, copy, glue) in [
        (RULE, "copy of old line 3", "duplicate of new line 3"),
        (LIKE_RULE, "like old line 3", "like new line 3"),
    ] {
        let (short, long) = rules("markdown", extra);
        let copy = format!("@@ Rules: paragraph added at line 7, {copy}\n");
        let glue = format!("@@ Rules: paragraph removed at line 7, {glue}\n");
        assert_has(
            &rendered("markdown", &short, &long, Output::Inline),
            &[&copy, &format!("  Boats wait.\n+\n+ {extra}\n")],
        );
        assert_has(
            &rendered("markdown", &long, &short, Output::Inline),
            &[&glue, &format!("  Boats wait.\n-\n- {extra}\n")],
        );
        for output in [Output::SideBySide, Output::Patch] {
            assert_has(&rendered("markdown", &short, &long, output), &[&copy]);
            assert_has(&rendered("markdown", &long, &short, output), &[&glue]);
        }
    }
}

#[test]
fn side_by_side_shows_a_copy_or_glue_in_one_column() {
    let (short, long) = rules("markdown", LIKE_RULE);
    let copied = rendered("markdown", &short, &long, Output::SideBySide);
    let glued = rendered("markdown", &long, &short, Output::SideBySide);
    let row = |text: &str| {
        let row = text.lines().find(|line| line.contains("If the water"));
        row.unwrap().trim().to_owned()
    };
    assert!(row(&copied).starts_with("+ 7 If the water"), "{copied}");
    assert!(row(&glued).starts_with("7 If the water"), "{glued}");
    assert!(row(&glued).ends_with(" -"), "{glued}");
    assert!(!(copied + &glued).contains("frayed"));
}

#[test]
fn every_word_of_a_copy_or_glue_counts_once() {
    for extra in [RULE, LIKE_RULE] {
        let (short, long) = rules("markdown", extra);
        let page = rendered("markdown", &short, &long, Output::Html);
        assert_has(&page, &["18 words added<"]);
        for output in [Output::Stat, Output::Inline] {
            assert_has(
                &rendered("markdown", &short, &long, output),
                &["+18 -0 words, 1 copied (wording, structure)"],
            );
            assert_has(
                &rendered("markdown", &long, &short, output),
                &["+0 -18 words, 1 glued (wording, structure)"],
            );
        }
    }
}

#[test]
fn the_page_marks_a_copy_or_glue_whole_in_every_view() {
    let (short, long) = rules("markdown", LIKE_RULE);
    for (old, new, tag, class, others) in [
        (&short, &long, "ins", "added change", "<del"),
        (&long, &short, "del", "removed change", "<ins"),
    ] {
        let page = rendered("markdown", old, new, Output::Html);
        let body = &page[page.find("<main>").unwrap()..page.find("</main>").unwrap()];
        let (reading, source) = body.split_once("class=\"split\"").unwrap();
        let marked = format!("<{tag}>{LIKE_RULE}</{tag}>");
        assert_has(source, &[&marked, " line 3</h4>"]);
        let twin = "Much the same text stands under “Rules”";
        assert_has(reading, &[&format!("{class}\">{marked}</p>"), twin]);
        for absent in [others, "<mark", "class=\"move\""] {
            assert!(!body.contains(absent), "{body}");
        }
    }
}

#[test]
fn redlines_mark_a_copy_or_glue_whole() {
    for (format, inserted, deleted) in [
        ("markdown", "{++", "{--"),
        ("html", "<ins class=\"redleaf\">", "<del class=\"redleaf\">"),
        ("latex", "\\RLadd{", "\\RLdel{"),
    ] {
        let (short, long) = rules(format, LIKE_RULE);
        for (old, new, opener) in [(&short, &long, inserted), (&long, &short, deleted)] {
            let redline = rendered(format, old, new, Output::Redline);
            let (_, end) = redline.split_once("Boats wait.").unwrap();
            let end = end.replace('\n', "");
            assert_has(&end, &[&format!("{opener}{LIKE_RULE}")]);
            assert!(!end.contains("frayed"), "{redline}");
        }
    }
}

#[test]
fn a_script_takes_a_copy_from_its_twin() {
    let (short, long) = rules("markdown", LIKE_RULE);
    let script = rendered("markdown", &short, &long, Output::Script);
    assert!(!script.contains("the keeper"), "{script}");
    let applied = redleaf::apply(short.as_bytes(), script.as_bytes()).unwrap();
    assert_eq!(applied, long.as_bytes());
}

#[test]
fn json_has_the_contract_fields() {
    let json: serde_json::Value = serde_json::from_str(&rendered(
        "markdown",
        "# Fees\n\nnine\n",
        "# Fees\n\nten\n",
        Output::Json,
    ))
    .unwrap();
    let mark = serde_json::json!({"op": "update", "old": [8, 12], "new": [8, 11], "old_lines": [3, 3], "new_lines": [3, 3], "heading_path": ["Fees"], "kind": "wording"});
    let file = serde_json::json!({"old_path": "document", "new_path": "document", "format": "markdown", "verdict": "content", "fallback": null, "marks": [mark]});
    assert_eq!(json, serde_json::json!({"schema": 1, "files": [file]}));
}

#[test]
fn stat_counts_by_section_and_names_the_kind() {
    let old = "# A\n\nOne boat.\n\n# B\n\nSee [it](u).\n\n# C\n\n```\nx\n```\n\n# D\n\nbold\n";
    let new = old
        .replace("One boat", "Two red boats")
        .replace("(u)", "(v)")
        .replace("\nx", "\ny")
        .replace("bold", "**bold**");
    let lines = [
        "document | +4 -3 words",
        "  A | +3 -2 words (wording)",
        "  B | +0 -0 words (link targets)",
        "  C | +1 -1 words (code)",
        "  D | +0 -0 words (markup only, markup added)",
    ];
    assert_has(&rendered("markdown", old, &new, Output::Stat), &lines);
}

#[test]
fn side_by_side_fits_and_stays_level() {
    let sandbox = Sandbox::new();
    let text =
        "渡轮从北码头出发，".repeat(9) + "\n\n" + &"A long line of words. ".repeat(9) + "\n\nEnd\n";
    sandbox.write("a.md", &text).write(
        "b.md",
        text.replacen('北', "南", 1).replace("End", "The end"),
    );
    let shown = sandbox.ok("COLUMNS=61 redleaf diff a.md b.md --output-format side-by-side");
    assert!(shown.lines().all(|line| line.width() <= 61), "{shown}");
    let rows = shown
        .lines()
        .skip_while(|line| !line.starts_with("@@"))
        .skip(1);
    let gutters: Vec<usize> = rows
        .map(|line| line[..line.find(['│', '~']).unwrap()].width())
        .collect();
    assert!(
        gutters.len() > 10 && gutters.iter().all(|&at| at == gutters[0]),
        "{shown}"
    );
    assert_has(&shown, &["[-北-]", "{+南+}"]);
}

#[test]
fn the_page_holds_a_documents_markup_only_as_text() {
    let page = rendered(
        "html",
        "<p>a</p>",
        "<p onclick=\"x()\">b<script>x()</script><img src=\"http://localhost/x\"></p>",
        Output::Html,
    );
    let body = &page[page.find("<main>").unwrap()..page.find("</main>").unwrap()];
    assert!(
        !body.contains("<script") && !body.contains("<img") && !body.contains("onclick=\""),
        "{body}"
    );
    assert_has(&page, &["default-src 'none'", "&lt;script&gt;"]);
}

#[test]
fn a_file_that_is_no_document_has_no_redline() {
    let options = redleaf::DiffOptions::new("verbatim");
    let error = redleaf::render(b"a", b"b", &options, Output::Redline).unwrap_err();
    assert_has(
        &error.to_string(),
        &["not verbatim", "--output-format html"],
    );
}

/// A script as the first release wrote it. It must apply for ever.
const VERSION_1: &str = "redleaf-script 1\nold 23 051f831d2700220774473bf31d3157b7\nnew 24 c3088f8ea9862e6d033befbafa31ae1f\n@12\n=11\n+1: \n@0\n=7\n-5:four.\n+5:five.\nend\n";

#[test]
fn a_stored_script_of_version_1_applies_both_ways() {
    let (old, new) = (b"Fee is four.Boats sail.", b"Boats sail. Fee is five.");
    assert_eq!(redleaf::apply(old, VERSION_1.as_bytes()).unwrap(), new);
    assert_eq!(
        redleaf::apply_reverse(new, VERSION_1.as_bytes()).unwrap(),
        old
    );
}

#[test]
fn a_script_follows_the_change_and_not_the_file() {
    let book: String = (0..5000)
        .map(|number| format!("Paragraph number {number} of the book.\n\n"))
        .collect();
    assert!(
        rendered(
            "text",
            &book,
            &book.replace("number 2500 ", "numeral 2500 "),
            Output::Script
        )
        .len()
            < 160
    );
}

#[test]
fn a_wrong_damaged_or_later_script_is_refused() {
    let script = rendered("markdown", OLD, NEW, Output::Script);
    let apply = |file: &str, script: &str| redleaf::apply(file.as_bytes(), script.as_bytes());
    assert_eq!(apply("other", &script), Err(ApplyError::OtherFile));
    assert_eq!(apply(NEW, &script), Err(ApplyError::WrongDirection));
    assert_eq!(
        apply(OLD, &script.replacen("script 1", "script 2", 1)),
        Err(ApplyError::LaterVersion(2))
    );
    assert_eq!(apply(OLD, "diff"), Err(ApplyError::NotAScript));
    for at in 0..script.len() {
        let mut damaged = script.clone().into_bytes();
        assert!(redleaf::apply(OLD.as_bytes(), &damaged[..at]).is_err());
        damaged[at] ^= 1;
        assert!(
            redleaf::apply(OLD.as_bytes(), &damaged).is_err(),
            "byte {at}"
        );
    }
}
