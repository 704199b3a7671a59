//! Three-way merges of Word files.

use redleaf::{Merge, MergeOptions, Versions};

use super::fixture::Inline::{
    Bold, Bookmark, Comment, Deleted, Field, Footnote, Formula, Image, Inserted, Link,
};
use super::fixture::{
    Block, docx, item, of, of_lines, part, plain, replaced, styled, table, text, unzipped,
    with_part,
};
use super::{inspect, merged};
use crate::support::sandbox::assert_has;

const BODY: &str = "word/document.xml";
const FIRST: &str = "Gulls circle the mast all day long.";
const MIDDLE: &str = "Seals rest on the rocks by the pier.";
const LAST: &str = "Crabs hide under the wet stones there.";

fn merge(base: &[Block], ours: &[Block], theirs: &[Block]) -> Merge {
    merged(&docx(base, 0), &docx(ours, 1), &docx(theirs, 2))
}

#[track_caller]
fn assert_merges(base: &[Block], ours: &[Block], theirs: &[Block], expected: &[Block]) {
    let expected = docx(expected, 3);
    for merge in [merge(base, ours, theirs), merge(base, theirs, ours)] {
        assert_eq!((merge.conflicts, merge.fallback), (0, None));
        assert_eq!(
            inspect::accepted(&merge.bytes),
            inspect::accepted(&expected)
        );
        assert_eq!(
            inspect::rejected(&merge.bytes),
            inspect::rejected(&expected)
        );
    }
}

#[test]
fn two_edits_to_one_paragraph_merge_by_word() {
    let with = |bird: &str, place: &str| {
        [plain(&format!(
            "{bird} circle the mast. Seals rest on the {place}."
        ))]
    };
    assert_merges(
        &with("Gulls", "rocks"),
        &with("Terns", "rocks"),
        &with("Gulls", "sand"),
        &with("Terns", "sand"),
    );
}

#[test]
fn an_edit_follows_a_move() {
    let [first, middle, last, edited] =
        [FIRST, MIDDLE, LAST, "Gulls circle the tower all day long."].map(plain);
    let order = |moved: &Block| [middle.clone(), last.clone(), moved.clone()];
    let base = [first.clone(), middle.clone(), last.clone()];
    assert_merges(
        &base,
        &order(&first),
        &[edited.clone(), middle.clone(), last.clone()],
        &order(&edited),
    );
}

#[test]
fn one_sides_formatting_meets_the_others_words() {
    let edited = "Seals rest on the sand by the pier.";
    assert_merges(
        &[plain(MIDDLE)],
        &[of([Bold(MIDDLE.into())])],
        &[plain(edited)],
        &[of([Bold(edited.into())])],
    );
    assert_merges(
        &[plain(MIDDLE)],
        &[styled("Quote", MIDDLE)],
        &[plain(edited)],
        &[styled("Quote", edited)],
    );
}

#[test]
fn cells_of_one_row_merge() {
    let with = |row: &str| [table(&["Pier|Time|Fare", row]), plain("End.")];
    assert_merges(
        &with("North|Six|Low"),
        &with("South|Six|Low"),
        &with("North|Six|High"),
        &with("South|Six|High"),
    );
}

#[test]
fn each_side_brings_its_own_notes_links_images_styles_and_lists() {
    let own = |name: &str, number: u8, style| {
        let content = [
            Footnote(format!("{name} note")),
            Link(format!("https://example.org/{name}"), name.into()),
            Image(number),
            Comment(name.into(), format!("On {name}")),
            Bookmark(name.into()),
        ];
        vec![of(content), styled(style, name), item(number.into(), name)]
    };
    let (ours, theirs, kept) = (
        own("ours", 1, "Quote"),
        own("theirs", 2, "heading 2"),
        vec![plain(FIRST), plain(MIDDLE)],
    );
    // With the same save, both sides pick the same ids.
    let sides =
        [[&ours[..], &kept].concat(), [&kept[..], &theirs].concat()].map(|blocks| docx(&blocks, 0));
    let merge = merged(&docx(&kept, 0), &sides[0], &sides[1]);
    assert_eq!(merge.conflicts, 0);
    assert_eq!(
        inspect::accepted(&merge.bytes),
        inspect::accepted(&docx(&[ours, kept, theirs].concat(), 0))
    );
}

#[test]
fn two_new_lists_with_one_definition_keep_their_own_counters() {
    let merge = merge(
        &[plain(FIRST), plain(LAST)],
        &[item(1, "Ours"), plain(FIRST), plain(LAST)],
        &[plain(FIRST), plain(LAST), item(1, "Theirs")],
    );
    assert_eq!(
        part(&merge.bytes, "word/numbering.xml")
            .matches("<w:num ")
            .count(),
        2
    );
    assert_has(
        &part(&merge.bytes, BODY),
        &[r#"<w:numId w:val="2"/>"#, r#"<w:numId w:val="3"/>"#],
    );
}

#[test]
fn tracked_changes_and_comments_of_both_sides_are_kept() {
    let ours = of([
        text("Gulls circle the "),
        Deleted("mast".into()),
        Inserted("tower".into()),
        text(" all day long."),
    ]);
    let theirs = of([
        Comment("Crabs".into(), "Which kind?".into()),
        text(" hide under the "),
        Deleted("wet ".into()),
        text("stones there."),
    ]);
    assert_merges(
        &[plain(FIRST), plain(LAST)],
        &[ours.clone(), plain(LAST)],
        &[plain(FIRST), theirs.clone()],
        &[ours, theirs],
    );
}

#[test]
fn an_edit_never_lands_in_the_other_sides_tracked_deletion() {
    let merge = merge(
        &[plain(MIDDLE)],
        &[of([Deleted(MIDDLE.into())])],
        &[plain("Seals rest on the sand by the pier.")],
    );
    assert_eq!(merge.conflicts, 1);
    assert_has(&inspect::accepted(&merge.bytes), &["sand"]);
}

#[test]
fn fields_that_both_sides_refreshed_are_no_conflict_and_a_new_one_keeps_its_result() {
    let numbered =
        |words: &str, number: &str| of([text(words), Field("SEQ Table".into(), number.into())]);
    let base = [numbered("Fares are in table ", "1"), plain(MIDDLE)];
    let ours = [
        numbered("Fares are in table ", "2"),
        plain(FIRST),
        plain(MIDDLE),
    ];
    let theirs = [
        numbered("Fares are in table ", "3"),
        plain(MIDDLE),
        numbered("Times are in table ", "4"),
    ];
    let merge = merge(&base, &ours, &theirs);
    assert_eq!(merge.conflicts, 0);
    assert_has(
        &inspect::accepted(&merge.bytes),
        &[
            "Fares are in table ⁞ SEQ Table ⁞2⁞",
            "Times are in table ⁞ SEQ Table ⁞4⁞",
        ],
    );
}

#[test]
fn what_nobody_changed_keeps_its_bytes() {
    let with = |first: &str, last: &str| {
        docx(
            &[
                plain(first),
                of([
                    text(MIDDLE),
                    Footnote("A note.".into()),
                    Bookmark("_Toc1".into()),
                ]),
                Block::Section("A header".into()),
                plain(last),
            ],
            1,
        )
    };
    let ours = with("Terns dive.", LAST);
    let merge = merged(&with(FIRST, LAST), &ours, &with(FIRST, "Eels swim."));
    let [mut before, mut after] = [&ours, &merge.bytes].map(|file| unzipped(file));
    let [own, result] = [&mut before, &mut after]
        .map(|parts| String::from_utf8(parts.remove(BODY).unwrap()).unwrap());
    assert_eq!(before, after);
    let middle = &own[own.find(">Seals").unwrap()..own.find("<w:p><w:pPr><w:sectPr>").unwrap()];
    assert_has(
        &result.replace(" xml:space=\"preserve\"", ""),
        &[&middle.replace(" xml:space=\"preserve\"", "")],
    );
}

#[test]
fn a_conflict_is_tracked_changes_under_each_label_with_a_comment() {
    let with = |fare: &str| [plain(&format!("The fare is {fare} coins."))];
    let merge = merge(&with("nine"), &with("ten"), &with("six"));
    assert_eq!(merge.conflicts, 1);
    assert_eq!(
        inspect::changes(&merge.bytes, BODY),
        ["ins by ours: ten", "ins by theirs: six"]
    );
    let reason = "Merge conflict: both sides changed this text. Our side changed \"nine\" to \"ten\"; theirs changed \"nine\" to \"six\".";
    assert_eq!(inspect::comments(&merge.bytes), [reason]);
    assert_eq!(
        inspect::accepted(merge.stretches[0].theirs()),
        "The fare is six coins.\n"
    );
}

#[test]
fn what_one_side_deleted_and_the_other_edited_is_struck_under_the_firsts_label() {
    let merge = merge(
        &[FIRST, MIDDLE, LAST].map(plain),
        &[FIRST, LAST].map(plain),
        &[FIRST, "Seals rest on the sand by the pier.", LAST].map(plain),
    );
    let expected = [
        "del mark by ours",
        "del by ours: Seals rest on the",
        "ins by theirs: sand",
        "del by ours:  by the pier.",
    ];
    assert_eq!(inspect::changes(&merge.bytes, BODY), expected);
}

#[test]
fn a_style_or_a_part_merges_by_name_and_a_clash_keeps_ours_and_says_why() {
    let base = with_part(
        &of_lines(&[FIRST, LAST], 0),
        "customXml/item1.xml",
        "<data>1</data>",
    );
    let sized = |file: &[u8], size: &str| replaced(file, "word/styles.xml", "\"22\"", size);
    let ours = replaced(&base, BODY, "Gulls", "Terns");
    let theirs = with_part(
        &sized(&replaced(&base, BODY, "Crabs", "Eels"), "\"24\""),
        "customXml/item1.xml",
        "<data>2</data>",
    );
    let clean = merged(&base, &ours, &theirs);
    assert_eq!(clean.conflicts, 0);
    assert_has(&part(&clean.bytes, "word/styles.xml"), &["\"24\""]);
    assert_eq!(part(&clean.bytes, "customXml/item1.xml"), "<data>2</data>");

    let clash = merged(
        &base,
        &with_part(
            &sized(&ours, "\"20\""),
            "customXml/item1.xml",
            "<data>3</data>",
        ),
        &theirs,
    );
    assert_eq!(clash.conflicts, 2);
    assert_has(&inspect::accepted(&clash.bytes), &["Terns", "Eels"]);
    assert_has(&part(&clash.bytes, "word/styles.xml"), &["\"20\""]);
    assert_has(
        &inspect::comments(&clash.bytes).concat(),
        &[
            "the style \"Normal\"; ours is kept",
            "the part customXml/item1.xml",
        ],
    );
}

#[test]
fn settings_merge_one_by_one() {
    let base = of_lines(&[FIRST], 0);
    let ours = replaced(&base, "word/settings.xml", "720", "360");
    let theirs = replaced(
        &base,
        "word/settings.xml",
        "</w:settings>",
        "<w:autoHyphenation/></w:settings>",
    );
    let merge = merged(&base, &ours, &theirs);
    assert_eq!(merge.conflicts, 0);
    assert_has(
        &part(&merge.bytes, "word/settings.xml"),
        &["<w:defaultTabStop w:val=\"360\"/><w:autoHyphenation/>"],
    );
}

#[test]
fn two_added_files_conflict_only_where_they_differ() {
    let merge = merged(
        b"",
        &of_lines(&[FIRST, "It is ten.", LAST], 0),
        &of_lines(&[FIRST, "It is six.", LAST], 1),
    );
    assert_eq!(
        inspect::changes(&merge.bytes, BODY),
        ["ins by ours: ten", "ins by theirs: six"]
    );
}

#[test]
fn what_cannot_be_merged_safely_keeps_ours_and_says_why() {
    let (base, ours) = (of_lines(&[FIRST, LAST], 0), of_lines(&[MIDDLE, LAST], 0));
    let mut parts = unzipped(&of_lines(&[FIRST, MIDDLE], 0));
    for bytes in parts.values_mut() {
        let strict = String::from_utf8_lossy(bytes).replace(
            "schemas.openxmlformats.org/wordprocessingml/2006",
            "purl.oclc.org/ooxml/wordprocessingml",
        );
        *bytes = strict.into();
    }
    let theirs = super::fixture::zipped(&parts);
    let merge = redleaf::merge(
        Versions {
            base: &base,
            ours: &ours,
            theirs: &theirs,
        },
        &MergeOptions::new("docx"),
    )
    .unwrap();
    assert_eq!((merge.conflicts, &merge.bytes), (1, &ours));
    assert_has(&merge.fallback.unwrap(), &["Strict Open XML"]);
}

/// Accepting one side's changes and rejecting the other's must give that side's file.
#[track_caller]
fn assert_settles_either_way(base: &[Block], ours: &[Block], theirs: &[Block]) -> Merge {
    let merge = merge(base, ours, theirs);
    assert_eq!(merge.fallback, None);
    assert_ne!(merge.conflicts, 0);
    for (label, side) in [("ours", ours), ("theirs", theirs)] {
        assert_eq!(
            inspect::settled(&merge.bytes, &|author| author == label),
            inspect::accepted(&docx(side, 0))
        );
    }
    merge
}

#[test]
fn edits_that_together_would_spoil_a_table_conflict() {
    let with = |rows: [&str; 2]| [table(&rows), plain("End.")];
    let base = with(["Pier|Time", "North|Six"]);
    let widened = with(["Pier|Time|Fare", "North|Six|Low"]);
    assert_settles_either_way(
        &base,
        &widened,
        &with(["Day|Pier|Time", "Monday|North|Six"]),
    );
    assert_settles_either_way(&widened, &base, &with(["Time|Fare", "Six|Low"]));
    assert_settles_either_way(&widened, &base, &with(["Pier|Time|Fare", "North|Six|High"]));
}

#[test]
fn text_never_lands_unseen_in_a_cell_that_the_other_side_merged() {
    let row = |(properties, words): (&str, &str)| {
        format!(
            "<w:tr><w:tc><w:tcPr>{properties}</w:tcPr><w:p><w:r><w:t>{words}</w:t></w:r></w:p></w:tc></w:tr>"
        )
    };
    let with = |cells: [(&str, &str); 2]| {
        let rows = cells.map(row).concat();
        [
            Block::Xml(format!(
                "<w:tbl><w:tblPr/><w:tblGrid><w:gridCol w:w=\"900\"/></w:tblGrid>{rows}</w:tbl>"
            )),
            plain("End."),
        ]
    };
    let merge = merge(
        &with([("", "Pier"), ("", "")]),
        &with([
            ("<w:vMerge w:val=\"restart\"/>", "Pier"),
            ("<w:vMerge/>", ""),
        ]),
        &with([("", "Pier"), ("", "North")]),
    );
    assert_eq!((merge.conflicts, merge.fallback), (1, None));
    assert_has(&inspect::accepted(&merge.bytes), &["North"]);
}

#[test]
fn what_both_sides_added_at_one_place_does_not_run_into_one() {
    let with_row = |rows: &[&str]| [table(&[&["Pier|Time"], rows].concat()), plain("End.")];
    let rows = assert_settles_either_way(
        &with_row(&[]),
        &with_row(&["North|Six"]),
        &with_row(&["South|Ten"]),
    );
    assert_eq!(
        inspect::accepted(&rows.bytes),
        inspect::accepted(&docx(&with_row(&["North|Six", "South|Ten"]), 0))
    );

    let noted = |notes: &[&str]| {
        let notes = notes.iter().map(|&note| Footnote(note.into()));
        [of(Vec::from_iter([text(FIRST)].into_iter().chain(notes)))]
    };
    let notes = assert_settles_either_way(&noted(&[]), &noted(&["Mostly."]), &noted(&["In May."]));
    assert_eq!(
        part(&notes.bytes, BODY)
            .matches("<w:footnoteReference")
            .count(),
        2
    );
}

#[test]
fn accepting_all_keeps_both_of_two_rival_links_or_formulas() {
    let link = |page: &str| Link(format!("https://example.org/{page}"), "the tides".into());
    let formula = |term: &str| Formula(format!("a+{term}"));
    for object in [&link as &dyn Fn(&str) -> _, &formula] {
        let [base, ours, theirs] = ["x1", "x2", "x3"].map(|own| [of([text(FIRST), object(own)])]);
        let merge = merge(&base, &ours, &theirs);
        assert_eq!(merge.conflicts, 1);
        assert_has(&inspect::accepted(&merge.bytes), &["x2", "x3"]);
    }
}

#[test]
fn two_new_comments_on_one_passage_are_both_kept() {
    let commented = |remark: &str| [of([Comment(FIRST.into(), remark.into())])];
    let merge = merge(&[plain(FIRST)], &commented("Which?"), &commented("When?"));
    assert_eq!(merge.conflicts, 0);
    let mut comments = inspect::comments(&merge.bytes);
    comments.sort();
    assert_eq!(comments, ["When?", "Which?"]);
}

#[test]
fn a_field_that_only_they_refreshed_has_their_result() {
    let with = |fare: &str, last: &str| {
        let field = Field("DOCPROPERTY Fare".into(), fare.into());
        [of([text("The fare is "), field]), plain(last)]
    };
    assert_merges(
        &with("nine", MIDDLE),
        &with("nine", LAST),
        &with("ten", MIDDLE),
        &with("ten", LAST),
    );
}

#[test]
fn a_header_that_one_side_edited_and_the_other_removed_is_a_conflict() {
    let with = |header: &str| [plain(FIRST), Block::Section(header.into()), plain(LAST)];
    assert_settles_either_way(
        &with("Tides"),
        &[FIRST, LAST].map(plain),
        &with("Tides in May"),
    );
}
