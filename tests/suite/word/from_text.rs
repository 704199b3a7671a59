//! `--output-format docx`: tracked changes from a document in another format.

use redleaf::{DiffOptions, Output};

use super::fixture::{part, pixel};
use super::inspect;
use crate::support::sandbox::{Sandbox, assert_has};

const BODY: &str = "word/document.xml";

pub fn written(format: &str, old: &str, new: &str) -> Vec<u8> {
    let file = redleaf::render(
        old.as_bytes(),
        new.as_bytes(),
        &DiffOptions::new(format),
        Output::Docx,
    )
    .unwrap();
    inspect::check(&file);
    file
}

/// The paragraphs that have text, without their styles and comments.
fn paragraphs(view: &str) -> Vec<String> {
    let mut view = view.to_owned();
    while let Some(start) = view.find("comment[") {
        view.replace_range(start..=start + view[start..].find("\n]").unwrap() + 1, "");
    }
    let lines = view
        .lines()
        .map(|line| line.split(" (").next().unwrap().trim().to_owned());
    lines
        .filter(|line| line.contains(char::is_alphanumeric))
        .collect()
}

/// Checks both ways of settling against each version written by itself, and returns the changes.
#[track_caller]
fn changes(format: &str, old: &str, new: &str) -> Vec<String> {
    let file = written(format, old, new);
    let alone = |text| paragraphs(&inspect::accepted(&written(format, text, text)));
    assert_eq!(paragraphs(&inspect::accepted(&file)), alone(new));
    assert_eq!(paragraphs(&inspect::rejected(&file)), alone(old));
    let list = inspect::changes(&file, BODY).into_iter();
    list.map(|change| change.replace(" by redleaf", ""))
        .collect()
}

#[test]
fn it_holds_what_the_reading_view_holds() {
    let text = "## Fares\n\nSee **the** [table](https://example.org/t) for $x^2$.[^n]\n\n1. One\n   - Two\n\n\
        | a | b |\n|---|---|\n| 1 | 2 |\n\n> Quoted\n\n```\nlet a;\nlet b;\n```\n\n[^n]: A note.\n";
    let expected = "Fares (heading 1)\nSee <b>the</b> <https://example.org/t>table</> for x2.footnote[ A note. (footnote text)\n]\n\
        One (List Paragraph) (decimal)\nTwo (List Paragraph) (bullet)\n\
        row:[<b>a</b> (Table Text)\n][<b>b</b> (Table Text)\n]\nrow:[1 (Table Text)\n][2 (Table Text)\n]\n\
        Quoted (Quote)\nlet a;↵let b; (Source Code)\n";
    let file = written("md", text, text);
    assert_eq!(inspect::accepted(&file), expected);
    assert_has(&part(&file, BODY), &["<m:sSup>"]);
}

#[test]
fn a_word_is_tracked_in_every_format() {
    for format in [
        "md", "tex", "html", "xml", "rst", "adoc", "wiki", "txt", "typ",
    ] {
        let [old, new] = ["dawn", "noon"].map(|time| match format {
            "html" | "xml" => format!("<p>It leaves at {time} daily.</p>\n"),
            _ => format!("It leaves at {time} daily.\n"),
        });
        assert_eq!(
            changes(format, &old, &new),
            ["del: dawn", "ins: noon"],
            "{format}"
        );
    }
}

#[test]
fn a_split_and_a_join_can_be_rejected() {
    let (joined, split) = (
        "Gulls circle the mast. Seals rest on the rocks.\n",
        "Gulls circle the mast.\n\nSeals rest on the rocks.\n",
    );
    assert_eq!(changes("md", joined, split)[0], "ins mark");
    assert_eq!(changes("md", split, joined)[0], "del mark");
}

#[test]
fn a_move_has_its_text_at_both_ends() {
    let kept = "Seals rest on the rocks by the pier.\n\nCrabs hide under the wet stones there.\n\n";
    let found = changes(
        "md",
        &format!("Gulls circle the mast all day.\n\n{kept}End.\n"),
        &format!("{kept}Gulls circle the tower all day.\n\nEnd.\n"),
    );
    let expected = [
        "del mark",
        "moveFrom: Gulls circle the mast all day.",
        "ins mark",
        "moveTo: Gulls circle the",
        "ins: tower",
        "moveTo:  all day.",
    ];
    assert_eq!(found, expected);
}

#[test]
fn rows_notes_and_formatting_are_tracked() {
    let table = "| Pier | Time |\n|---|---|\n| North | Six |\n";
    assert_eq!(
        changes("md", table, &format!("{table}| South | Ten |\n"))[0],
        "ins row"
    );
    assert_eq!(
        changes("tex", "Fares are low.\n", "Fares are \\textbf{low}.\n"),
        ["rPrChange"]
    );
    assert_eq!(
        changes(
            "tex",
            "Fares are low.\n",
            "Fares are low.\\footnote{In winter.}\n"
        ),
        ["ins"]
    );
}

#[test]
fn what_changes_no_word_is_told_in_a_comment() {
    let [old, new] = ["summer", "winter"].map(|season| {
        format!("See [the times](https://example.org/{season}).\n\n<!-- Check in {season}. -->\n")
    });
    let comments = inspect::comments(&written("md", &old, &new)).concat();
    assert_has(
        &comments,
        &[
            "https://example.org/winter",
            "which readers do not see",
            "Check in summerwinter.",
        ],
    );
}

#[test]
fn the_name_of_the_output_file_chooses_it_and_images_go_in() {
    let sandbox = Sandbox::repository();
    sandbox
        .commit("map.gif", pixel(7))
        .commit("guide.md", "![Map](map.gif)\n\nIt leaves at dawn daily.\n");
    sandbox.write("guide.md", "![Map](map.gif)\n\nIt leaves at noon daily.\n");
    sandbox.ok("GIT_AUTHOR_NAME=Reviser redleaf diff -o changes.docx");
    let file = sandbox.bytes("changes.docx");
    inspect::check(&file);
    assert_has(&inspect::accepted(&file), &["<image 7>"]);
    assert_eq!(
        inspect::changes(&file, BODY),
        ["del by Reviser: dawn", "ins by Reviser: noon"]
    );
}

#[test]
fn no_cell_of_an_aligned_formula_is_empty_or_starts_with_its_sign() {
    let text = "\\begin{align*} a &= b \\\\ &= c \\end{align*}\n";
    let file = written("tex", text, text);
    let body = part(&file, BODY);
    assert!(!body.contains("<m:e/>"));
    assert_has(&inspect::accepted(&file), &["\u{200B}=b", "\u{200B}=c"]);
}
