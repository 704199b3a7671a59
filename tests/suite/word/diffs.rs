//! What a diff of Word files shows, and what it takes for no change.

use redleaf::{Op, Output, Verdict};

use super::fixture::Inline::{
    Bold, Bookmark, Comment, Deleted, Field, Footnote, Formula, Image, Inserted, Link, TextBox, Xml,
};
use super::fixture::{
    Block, Inline, docx, item, of, of_lines, part, plain, replaced, styled, table, text, with_part,
};
use super::{inline, options};
use crate::support::laws::check_diff;
use crate::support::sandbox::assert_has;

const BODY: &str = "word/document.xml";

fn of_one(old: Inline, new: Inline) -> String {
    let [old, new] =
        [(old, 0), (new, 1)].map(|(own, save)| docx(&[of([text("The ferry waits. "), own])], save));
    inline(&old, &new)
}

fn verdict(old: &[u8], new: &[u8]) -> Verdict {
    check_diff(old, new, &options()).verdict
}

#[test]
fn text_is_compared_by_word_wherever_it_stands() {
    let places: [fn(String) -> Inline; 4] = [
        Footnote,
        TextBox,
        |words| Link("https://example.org/".into(), words),
        |words| Comment("Boats".into(), words),
    ];
    for place in places {
        let shown = of_one(
            place("It leaves at dawn daily.".into()),
            place("It leaves at noon daily.".into()),
        );
        assert_has(&shown, &["It leaves at [-dawn-]{+noon+} daily."]);
    }
    let blocks: [fn(&str) -> Block; 3] = [
        |words| table(&["Pier|Time", words]),
        |words| item(0, words),
        |words| Block::Section(words.into()),
    ];
    for block in blocks {
        let [old, new] = ["North|at dawn daily", "North|at noon daily"]
            .map(|words| docx(&[block(words), plain("End.")], 1));
        assert_has(&inline(&old, &new), &["at [-dawn-]{+noon+} daily"]);
    }
}

#[test]
fn a_changed_formula_link_or_image_is_shown() {
    assert_has(
        &of_one(Formula("2".into()), Formula("3".into())),
        &["x^{[-2-]{+3+}}"],
    );
    let link = |page: &str| Link(format!("https://example.org/{page}"), "Times".into());
    assert_has(
        &of_one(link("summer"), link("winter")),
        &["link target changed", "[-summer-]{+winter+}"],
    );
    assert_has(
        &of_one(Image(10), Image(200)),
        &["<image size=\"5.0 × 1.0 cm\" id=[-0x"],
    );
}

#[test]
fn a_change_of_formatting_is_shown_as_one() {
    assert_has(
        &of_one(text("Tickets"), Bold("Tickets".into())),
        &["markup added", "{+<b>+}Tickets{+</b>+}", "+0 -0 words"],
    );
    let [old, new] =
        [plain("Fares are low."), styled("Quote", "Fares are low.")].map(|own| docx(&[own], 0));
    assert_has(&inline(&old, &new), &["Fares are low. {+<¶ style=Quote>+}"]);
    let larger = replaced(&old, "word/styles.xml", "\"22\"", "\"24\"");
    assert_has(
        &inline(&old, &larger),
        &["<style name=Normal", "size=[-11-]{+12+}"],
    );
}

#[test]
fn half_a_word_in_bold_leaves_it_one_word() {
    let [old, new] = [
        vec![text("Tmax rises.")],
        vec![text("T"), Bold("max".into()), text(" rises.")],
    ]
    .map(|own| docx(&[of(own)], 0));
    assert_has(
        &inline(&old, &new),
        &["{+<word 2-4=bold>+}Tmax{+</word>+} rises.", "+0 -0 words"],
    );
}

#[test]
fn a_paragraphs_tag_is_shown_only_where_it_changes() {
    let [old, new] =
        ["Fares are low.", "Fares are high."].map(|words| docx(&[styled("Quote", words)], 0));
    assert_has(&inline(&old, &new), &["Fares are [-low-]{+high+}.\n"]);
    assert_has(
        &check_diff(&old, &new, &options()).texts.unwrap().new,
        &["high. <¶ style=Quote>"],
    );
}

#[test]
fn a_moved_paragraph_is_a_move_with_its_edit() {
    let lines = [
        "Gulls circle the mast all day long.",
        "Seals rest on the rocks by the pier.",
        "Crabs hide under the wet stones there.",
        "Terns dive for small fish at dusk.",
    ];
    let moved = [
        lines[1],
        lines[2],
        lines[3],
        "Gulls circle the tower all day long.",
    ];
    let diff = check_diff(&of_lines(&lines, 0), &of_lines(&moved, 1), &options());
    let content = diff.marks.iter().filter(|mark| !mark.cosmetic);
    assert_eq!(
        Vec::from_iter(content.map(|mark| mark.op)),
        [Op::Move, Op::Update]
    );
}

#[test]
fn refreshed_fields_bookmarks_and_accepted_changes_are_formatting() {
    let page = |number: &str| Field("PAGEREF _Ref1".into(), number.into());
    assert_has(
        &of_one(page("4"), page("5")),
        &["formatting only", "results of fields"],
    );
    assert_has(
        &of_one(text(""), Bookmark("tide".into())),
        &["formatting only", "bookmarks"],
    );
    let tracked = docx(
        &[of([
            text("It leaves at "),
            Deleted("dawn".into()),
            Inserted("noon".into()),
        ])],
        0,
    );
    assert_has(
        &inline(&tracked, &of_lines(&["It leaves at noon"], 0)),
        &["formatting only", "which changes are tracked"],
    );
}

#[test]
fn a_bookmark_that_a_field_points_to_is_content() {
    let with = |marked: usize| {
        let mut lines = [vec![text("Gulls circle.")], vec![text("Seals rest.")]];
        lines[marked].insert(0, Inline::Bookmark("place".into()));
        let [first, second] = lines.map(of);
        let field = Inline::Field("PAGEREF place".into(), "1".into());
        docx(&[first, second, of([field])], 0)
    };
    assert_has(&inline(&with(0), &with(1)), &["{+<bookmark name=place/>+}"]);
}

#[test]
fn a_table_of_contents_over_several_paragraphs_is_one_field() {
    let contents = |entries: &[&str]| {
        let sign = |kind| Xml(format!(r#"<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>"#));
        let mut blocks = vec![of([
            sign("begin"),
            Xml("<w:r><w:instrText>TOC</w:instrText></w:r>".into()),
            sign("separate"),
        ])];
        blocks.extend(entries.iter().map(|entry| plain(entry)));
        blocks.push(of([sign("end"), text("After it.")]));
        docx(&blocks, 0)
    };
    let (old, new) = (contents(&["Fares 1"]), contents(&["Fares 2", "Times 3"]));
    assert_eq!(verdict(&old, &new), Verdict::Formatting);
    assert_has(
        &inline(&old, &replaced(&new, BODY, "After", "Below")),
        &["[-After-]{+Below+} it."],
    );
}

#[test]
fn the_result_of_a_field_that_word_does_not_compute_is_text() {
    let cited = |name: &str| Field("ADDIN Citation".into(), name.into());
    assert_has(
        &of_one(cited("(Tide 2001)"), cited("(Tide 2002)")),
        &["[-2001-]{+2002+}"],
    );
}

#[test]
fn every_blank_counts() {
    for changed in ["It  leaves.", " It leaves.", "It leaves. "] {
        assert_eq!(
            verdict(&of_lines(&["It leaves."], 0), &of_lines(&[changed], 0)),
            Verdict::Content
        );
    }
}

#[test]
fn text_that_looks_like_the_notation_is_not_taken_for_it() {
    let pairs = [
        (of([Bold("Fares".into())]), plain("<b>Fares</b>")),
        (styled("heading 1", "Fares"), plain("# Fares")),
        (plain("a < b"), plain("a &lt; b")),
        (
            table(&["a|b"]),
            Block::Table(vec![vec![super::fixture::paragraph([text("a | b")])]]),
        ),
    ];
    for (old, new) in pairs {
        let diff = check_diff(&docx(&[old], 0), &docx(&[new], 0), &options());
        assert!(
            diff.marks
                .iter()
                .any(|mark| !mark.cosmetic && mark.heading_path.len() < 2),
            "{diff:?}"
        );
        let texts = diff.texts.unwrap();
        assert_ne!(
            texts.old.split("<style").next(),
            texts.new.split("<style").next()
        );
    }
}

#[test]
fn a_part_that_is_not_read_is_reported_by_its_name() {
    let file = of_lines(&["Fares are low."], 0);
    let [old, new] = ["<data>1</data>", "<data>2</data>"]
        .map(|data| with_part(&file, "customXml/item1.xml", data));
    assert_eq!(verdict(&old, &new), Verdict::Content);
    assert_has(
        &inline(&old, &new),
        &["~ <part name=\"customXml/item1.xml\""],
    );
    assert_has(
        &inline(&file, &with_part(&file, "word/vbaProject.bin", "\0")),
        &["+ <part name=\"word/vbaProject.bin\""],
    );
}

#[test]
fn other_prefixes_for_the_namespaces_are_no_change() {
    let file = docx(&[of([Bold("Fares".into()), Image(3)])], 0);
    let renamed = part(&file, BODY)
        .replace("w:", "ns0:")
        .replace("xmlns:w=", "xmlns:ns0=")
        .replace(" r:", " ns1:")
        .replace("xmlns:r=", "xmlns:ns1=");
    let renamed = with_part(&file, BODY, &renamed);
    assert_eq!(verdict(&file, &renamed), Verdict::Formatting);
    super::checked_redline(&of_lines(&["Times"], 0), &renamed);
}

#[test]
fn the_page_shows_the_reading_with_the_files_own_images() {
    let [old, new] = [10, 200].map(|grey| {
        docx(
            &[
                styled("heading 1", "Fares"),
                item(1, "One"),
                of([Image(grey), Formula("2".into())]),
            ],
            0,
        )
    });
    let page =
        String::from_utf8(redleaf::render(&old, &new, &options(), Output::Html).unwrap()).unwrap();
    assert_has(
        &page,
        &[
            "<h1>Fares</h1>",
            "<ol><li value=\"1\"><p>One",
            "<del><img alt=\"\" src=\"data:image/gif",
            "<ins><img",
            "<msup>",
        ],
    );
}

#[test]
fn a_script_rebuilds_the_file_and_a_patch_calls_it_binary() {
    let (old, new) = (
        of_lines(&["Fares are low."], 0),
        of_lines(&["Fares are high."], 0),
    );
    let render = |output| redleaf::render(&old, &new, &options(), output).unwrap();
    assert_eq!(redleaf::apply(&old, &render(Output::Script)).unwrap(), new);
    assert_has(
        &String::from_utf8(render(Output::Patch)).unwrap(),
        &["Binary files"],
    );
}
