//! A merge for each reason that a conflict can have.

use redleaf::{Clash, Reason};

use super::{FUEL, ICE, NETS, conflicts_for, reasons};
use crate::support::latin1;

/// Asserts a clash, where each side replaces one text of the base with another.
#[track_caller]
fn clashes(clash: Clash, format: &str, base: &str, ours: [&str; 2], theirs: [&str; 2]) {
    let [ours, theirs] = [ours, theirs].map(|[from, to]| base.replacen(from, to, 1));
    conflicts_for(Reason::Clash(clash), format, [base, &ours, &theirs]);
}

fn paragraphs(blocks: &[&str]) -> String {
    blocks.join("\n\n") + "\n"
}

#[test]
fn the_same_lines_of_a_document_merged_by_line() {
    let too_deep = "<a>".repeat(600) + "\n\nGulls circle the tall old mast.\n";
    clashes(
        Clash::SameLines,
        "xml",
        &too_deep,
        ["Gulls", "Terns"],
        ["mast", "buoy"],
    );
}

#[test]
fn overlapping_edits() {
    clashes(
        Clash::Overlap,
        "text",
        "It is nine.\n",
        ["nine", "ten"],
        ["nine", "six"],
    );
}

#[test]
fn additions_at_one_place() {
    let base = "Swimming is here.\n";
    clashes(
        Clash::SamePlace,
        "text",
        base,
        ["is", "is allowed"],
        ["is", "is forbidden"],
    );
    clashes(
        Clash::SamePlace,
        "markdown",
        "- a\n",
        ["a\n", "a\n- b\n"],
        ["a\n", "a\n- c\n"],
    );
}

#[test]
fn an_addition_to_a_removed_paragraph() {
    let base = paragraphs(&[ICE, NETS]);
    let extended = paragraphs(&[&format!("Listen here. {ICE}"), NETS]);
    let versions = [&*base, &paragraphs(&[NETS]), &extended];
    conflicts_for(Reason::Clash(Clash::AddsToRemoved), "markdown", versions);
}

#[test]
fn edits_to_one_value() {
    let link = "<a href=\"/b/c/d/e/f\">x</a>\n";
    clashes(Clash::SameValue, "html", link, ["/b", "/z"], ["/f", "/z"]);
    clashes(
        Clash::SameValue,
        "latex",
        "$a + b + c + d$\n",
        ["a", "z"],
        ["d", "z"],
    );
}

#[test]
fn edits_to_one_number_or_address() {
    let base = "Ask @old-harbour-night-watch-team now.\n";
    clashes(
        Clash::SameNumberOrAddress,
        "text",
        base,
        ["old", "new"],
        ["team", "crew"],
    );
    // A number is one word, so edits to it overlap.
    let base = "See 10.20.30.40.50 now.\n";
    clashes(Clash::Overlap, "text", base, ["10", "11"], ["50", "51"]);
}

#[test]
fn rewordings_of_one_sentence() {
    clashes(
        Clash::SameSentence,
        "text",
        "A boat is here.\n",
        ["A", "Two"],
        ["is", "was"],
    );
}

#[test]
fn a_move_against_a_move_or_a_deletion() {
    let base = paragraphs(&[ICE, "one", NETS, "two", FUEL]);
    let to_front = paragraphs(&[NETS, ICE, "one", "two", FUEL]);
    let to_back = paragraphs(&[ICE, "one", "two", FUEL, NETS]);
    let deleted = paragraphs(&[ICE, "one", "two", FUEL]);
    conflicts_for(Reason::MovedTwice, "text", [&base, &to_front, &to_back]);
    conflicts_for(
        Reason::MovedAndDeleted,
        "text",
        [&base, &to_front, &deleted],
    );
}

#[test]
fn an_edit_that_cannot_follow_a_move() {
    let base = paragraphs(&[NETS, ICE, FUEL]);
    let moved = paragraphs(&[ICE, FUEL, NETS]);
    let edited = paragraphs(&[&NETS.replace("Monday", "Friday"), ICE, FUEL, "Dogs bark."]);
    conflicts_for(Reason::MovedAndChanged, "text", [&base, &moved, &edited]);
}

#[test]
fn the_same_text_added_at_two_places() {
    let base = format!("{NETS}\n");
    let (before, after) = (format!("{ICE} {NETS}\n"), format!("{NETS} {ICE}\n"));
    conflicts_for(Reason::AddedTwice, "text", [&base, &before, &after]);
}

#[test]
fn a_name_defined_twice() {
    let versions = ["a\n\nb\n", "a\n\n[x]: /one\n\nb\n", "a\n\nb\n\n[x]: /two\n"];
    conflicts_for(Reason::NameTwice("x".to_owned()), "markdown", versions);
}

#[test]
fn an_attribute_given_twice() {
    let versions = ["<a b='1'/>\n", "<a z='0' b='1'/>\n", "<a b='1' z='3'/>\n"];
    conflicts_for(Reason::AttributeTwice("z".to_owned()), "xml", versions);
}

#[test]
fn a_new_row_without_the_new_column() {
    let base = "<table>\n<tr><td>a</td></tr>\n</table>\n";
    let wider = base.replace("</td>", "</td><td>x</td>");
    let longer = base.replace("</table>", "<tr><td>b</td></tr>\n</table>");
    conflicts_for(Reason::RaggedTable, "html", [base, &wider, &longer]);
}

#[test]
fn an_edit_in_a_new_comment() {
    let versions = [
        "It is tight here.\n",
        "% It is tight here.\n",
        "It is loose here.\n",
    ];
    conflicts_for(Reason::CommentedOut, "latex", versions);
}

#[test]
fn elements_that_cross() {
    let versions = [
        "<r>\n1\n2\n3\n4\n</r>\n",
        "<r>\n<a>\n1\n2\n3\n</a>\n4\n</r>\n",
        "<r>\n1\n<b>\n2\n3\n4\n</b>\n</r>\n",
    ];
    conflicts_for(Reason::Unbalanced, "xml", versions);
}

#[test]
fn an_end_tag_whose_start_is_in_conflict() {
    let versions = [
        "<p>one two three four five</p>\n",
        "<p><b>ten two three four five</b></p>\n",
        "<p>six two three four five</p>\n",
    ];
    conflicts_for(Reason::OtherEndInConflict, "html", versions);
}

#[test]
fn markup_that_neither_side_wrote() {
    let versions = [
        "one two three four\n",
        "one `two three four\n",
        "one two three` four\n",
    ];
    conflicts_for(Reason::OutOfContext, "markdown", versions);
}

#[test]
fn a_link_that_one_side_opens_inside_the_others() {
    let versions = [
        "See the tide table here.\n",
        "See the tide [http://a.example table] here.\n",
        "See the [http://a.example tide table] here.\n",
    ];
    conflicts_for(Reason::Unbalanced, "wikitext", versions);
}

#[test]
fn two_words_made_into_one() {
    let versions = [
        "<p>Ropes.<br>Oars</p>\n",
        "<p>Ropes<br>Oars</p>\n",
        "<p>Ropes.Oars</p>\n",
    ];
    conflicts_for(Reason::WordsAltered, "html", versions);
}

#[test]
fn an_earlier_conflict_resolved_two_ways() {
    let base = "<<<<<<<<< 1\nIt is ten.\n=========\nIt is six.\n>>>>>>>>> 2\n";
    let versions = [base, "It is ten.\n", "It is six.\n"];
    conflicts_for(Reason::ResolvedDifferently, "text", versions);
}

#[test]
fn a_character_that_the_new_encoding_lacks() {
    let base = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<a>\ncafé\n\ntea\n</a>\n";
    let converted = latin1(&base.replace("UTF-8", "ISO-8859-1"));
    let edited = base.replace("tea", "茶");
    let found = reasons("xml", [base.as_bytes(), &converted, edited.as_bytes()]);
    let is_expected = matches!(
        found[..],
        [Reason::Unencodable {
            character: '茶',
            ..
        }]
    );
    assert!(is_expected, "{found:?}");
}

#[test]
fn a_binary_file() {
    conflicts_for(Reason::Binary, "text", ["a\0", "b\0", "c\0"]);
}
