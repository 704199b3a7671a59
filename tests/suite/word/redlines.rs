//! The tracked changes in the redline of a Word file.

use super::fixture::Inline::{Bold, Comment, Deleted, Footnote, Image, Inserted, Link, Xml};
use super::fixture::{Block, docx, item, of, of_lines, plain, styled, table, text, unzipped};
use super::{checked_redline, inspect};

const BODY: &str = "word/document.xml";

fn changes(old: &[Block], new: &[Block]) -> Vec<String> {
    let redline = checked_redline(&docx(old, 1), &docx(new, 0));
    let list = inspect::changes(&redline, BODY).into_iter();
    list.map(|change| change.replace(" by redleaf", ""))
        .collect()
}

#[test]
fn words_are_deleted_and_inserted() {
    let found = changes(
        &[plain("It leaves at dawn daily.")],
        &[plain("It leaves at noon daily.")],
    );
    assert_eq!(found, ["del: dawn", "ins: noon"]);
}

#[test]
fn a_paragraph_comes_with_its_mark_and_a_split_is_a_mark_alone() {
    let [first, last] = ["Gulls circle the mast.", "Seals rest on the rocks."].map(plain);
    let found = changes(
        &[first.clone(), last.clone()],
        &[first.clone(), plain("Crabs hide."), last.clone()],
    );
    assert_eq!(found, ["ins mark", "ins: Crabs hide."]);
    let joined = [plain("Gulls circle the mast.Seals rest on the rocks.")];
    assert_eq!(
        changes(&joined, &[first.clone(), last.clone()]),
        ["ins mark"]
    );
    assert_eq!(changes(&[first, last], &joined), ["del mark"]);
}

#[test]
fn a_move_is_tracked_as_one_with_its_edit() {
    let [a, b, c, d] = [
        "Gulls circle the mast all day.",
        "Seals rest on the rocks by the pier.",
        "Crabs hide under the wet stones there.",
        "Terns dive at dusk.",
    ]
    .map(plain);
    let found = changes(
        &[a, b.clone(), c.clone(), d.clone()],
        &[b, c, plain("Gulls circle the tower all day."), d],
    );
    let from = [
        "moveFrom mark",
        "moveFrom: Gulls circle the",
        "del: mast",
        "moveFrom:  all day.",
    ];
    let to = [
        "moveTo mark",
        "moveTo: Gulls circle the",
        "ins: tower",
        "moveTo:  all day.",
    ];
    assert_eq!(found, [from, to].concat());
}

#[test]
fn rows_and_cells_are_tracked() {
    let with = |rows: &[&str]| [table(rows), plain("End.")];
    let found = changes(
        &with(&["Pier|Time", "North|Six"]),
        &with(&["Pier|Time", "South|Ten", "North|Six"]),
    );
    assert_eq!(
        found,
        ["ins row", "ins mark", "ins: South", "ins mark", "ins: Ten"]
    );
    let found = changes(&with(&["Pier|Time|Fare"]), &with(&["Pier|Fare"]));
    assert_eq!(
        found,
        [
            "tblGridChange by nobody",
            "cellDel",
            "del mark",
            "del: Time"
        ]
    );
}

#[test]
fn formatting_is_tracked_and_its_text_is_not() {
    let found = changes(
        &[plain("Fares are low.")],
        &[of([text("Fares are "), Bold("low.".into())])],
    );
    assert_eq!(found, ["rPrChange"]);
    assert_eq!(
        changes(
            &[styled("Quote", "Fares are low.")],
            &[item(1, "Fares are low.")]
        ),
        ["pPrChange"]
    );
}

#[test]
fn notes_and_headers_are_tracked_in_their_own_parts() {
    let with = |time: &str| {
        let words = format!("It leaves at {time} daily.");
        docx(
            &[
                of([text("Fares."), Footnote(words.clone())]),
                Block::Section(words),
                plain("End."),
            ],
            0,
        )
    };
    let redline = checked_redline(&with("dawn"), &with("noon"));
    assert!(inspect::changes(&redline, BODY).is_empty());
    let parts = unzipped(&redline).into_keys();
    let own: Vec<String> = parts
        .filter(|name| name.contains("/header") || name.contains("footnotes"))
        .collect();
    assert_eq!(own.len(), 2);
    for part in own {
        assert_eq!(
            inspect::changes(&redline, &part),
            ["del by redleaf: dawn", "ins by redleaf: noon"]
        );
    }
}

#[test]
fn deleted_text_brings_along_all_that_it_needs() {
    let link = Link("https://example.org/".into(), "Times".into());
    let gone = of([
        Footnote("A note.".into()),
        link,
        Image(9),
        Comment("Fares".into(), "Too low?".into()),
    ]);
    let old = [
        styled("Quote", "Gone."),
        item(1, "Gone too."),
        gone,
        Block::Section("A header".into()),
        plain("End."),
    ];
    assert!(
        changes(&old, &[plain("End.")])
            .iter()
            .all(|change| change.starts_with("del"))
    );
}

#[test]
fn a_deleted_simple_field_leaves_nothing_to_refresh() {
    let field = Xml(r#"<w:fldSimple w:instr="PAGE"><w:r><w:t>4</w:t></w:r></w:fldSimple>"#.into());
    let (old, new) = (
        docx(&[of([text("See page "), field])], 0),
        of_lines(&["See page "], 0),
    );
    let redline = redleaf::render(&old, &new, &super::options(), redleaf::Output::Redline).unwrap();
    inspect::check(&redline);
    assert_eq!(inspect::rejected(&redline), "See page ⁞PAGE⁞4⁞\n");
    assert!(!super::fixture::part(&redline, BODY).contains("fldSimple"));
}

#[test]
fn changes_that_were_tracked_already_count_as_accepted() {
    let old = of([
        text("It leaves at "),
        Deleted("six".into()),
        Inserted("dawn daily.".into()),
    ]);
    assert_eq!(
        changes(&[old], &[plain("It leaves at noon daily.")]),
        ["del: dawn", "ins: noon"]
    );
}

#[test]
fn an_added_file_is_all_inserted() {
    let new = docx(&[plain("Fares."), table(&["a|b"]), plain("End.")], 0);
    let redline = redleaf::render(b"", &new, &super::options(), redleaf::Output::Redline).unwrap();
    inspect::check(&redline);
    assert_eq!(inspect::accepted(&redline), inspect::accepted(&new));
    assert_eq!(inspect::rejected(&redline), "\n");
}
