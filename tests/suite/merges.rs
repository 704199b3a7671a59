//! Merges with known right answers, by kind.

mod bibliographies;
mod catalogues;
mod changelogs;
mod collections;
mod containers;
mod layout;
mod markers;
mod names;
mod neighbours;
mod notes;
mod reasons;
mod regions;
mod stretches;
mod string_tables;
mod typst;

use redleaf::{ConflictStyle, MergeOptions, Reason, Stretch, Versions};

use crate::support::sandbox::assert_has;
use crate::support::{laws, merged};

const NETS: &str = "Nets are mended on the quay every Monday morning.";
const ICE: &str =
    "Ice is sold by the bucket behind the old fish market, from dawn until the last boat is in.";
const FUEL: &str =
    "Fuel is delivered to the east wall twice a week, unless a gale keeps the tanker in port.";

#[track_caller]
fn clean(format: &str, [base, ours, theirs, expected]: [&str; 4]) {
    assert_eq!(
        merged(format, base, ours, theirs),
        (expected.to_owned(), true)
    );
}

/// Asserts a clean result, whichever side is ours.
#[track_caller]
fn merges_to(format: &str, [base, ours, theirs]: [&str; 3], expected: &str) {
    clean(format, [base, ours, theirs, expected]);
    clean(format, [base, theirs, ours, expected]);
}

/// The reason of each conflict that a merge leaves.
fn reasons(format: &str, [base, ours, theirs]: [&[u8]; 3]) -> Vec<Reason> {
    let merge = laws::check_merge(Versions { base, ours, theirs }, &MergeOptions::new(format));
    let mut reasons = Vec::new();
    for stretch in merge.stretches {
        if let Stretch::Conflict(conflict) = stretch {
            reasons.push(conflict.reason);
        }
    }
    reasons
}

/// Asserts that a merge has a conflict for this reason, whichever side is ours.
#[track_caller]
fn conflicts_for(reason: Reason, format: &str, versions: [&str; 3]) {
    let [base, ours, theirs] = versions.map(str::as_bytes);
    for versions in [[base, ours, theirs], [base, theirs, ours]] {
        let found = reasons(format, versions);
        assert!(found.contains(&reason), "{reason:?} is not in {found:?}");
    }
}

/// Each side replaces one text of the base with another, and the result has both replacements.
#[track_caller]
fn both(format: &str, base: &str, ours: [&str; 2], theirs: [&str; 2]) {
    let edit = |text: &str, [from, to]: [&str; 2]| {
        Some(text.replacen(from, to, 1))
            .filter(|edited| edited != text)
            .unwrap()
    };
    clean(
        format,
        [
            base,
            &edit(base, ours),
            &edit(base, theirs),
            &edit(&edit(base, ours), theirs),
        ],
    );
}

#[track_caller]
fn conflict(format: &str, [base, ours, theirs]: [&str; 3], parts: &[&str]) -> String {
    let (text, clean) = merged(format, base, ours, theirs);
    assert!(!clean, "{text}");
    assert_has(&text, parts);
    text
}

#[test]
fn one_change_on_both_sides_is_taken_once_however_each_delta_cuts_it() {
    for (format, base, side) in [
        (
            "markdown",
            "  *a    tide   tide tide   \n---",
            "  *a a\n\n   tide   tide tide   \n---",
        ),
        (
            "markdown",
            "  *a    tide   tide tide   \n---",
            "  *a  \n\n tide   tide tide   \n---  ",
        ),
        (
            "latex",
            "<br/>== 1.}\\begin{document}\n`{%  +---+\n       ](u)tide   ",
            "<br/>== 1.}`\n`{%  +---+\n       ](u)tide   ",
        ),
    ] {
        let text = |first: &str, last: &str, rest: &str| {
            format!("{first} circle the tall old {last}.\n\nSeals rest on the rocks.\n\n{rest}")
        };
        let result = merged(
            format,
            &text("Gulls", "mast", base),
            &text("Terns", "mast", side),
            &text("Gulls", "buoy", side),
        );
        assert_eq!(result, (text("Terns", "buoy", side), true));
    }
}

#[test]
fn edits_that_are_apart() {
    both(
        "markdown",
        "Gulls circle the tall old mast.\n",
        ["Gulls", "Terns"],
        ["mast", "buoy"],
    );
    both(
        "markdown",
        "It rains. We sail.\n",
        ["rains", "snows"],
        ["We", "They"],
    );
    both(
        "markdown",
        "渡轮从北码头出发。票价是五元。\n",
        ["北", "南"],
        ["五", "八"],
    );
    both(
        "markdown",
        "- ropes\n- oars\n",
        ["ropes", "lines"],
        ["oars\n", "oars\n- sails\n"],
    );
    both(
        "markdown",
        "| boat | fee |\n|---|---|\n| Heron | 4 |\n",
        ["Heron", "Otter"],
        ["4", "5"],
    );
    both(
        "markdown",
        "```\na = 1\nb = 2\n```\n",
        ["1", "3"],
        ["2", "4"],
    );
    both(
        "html",
        "<img src=\"a.png\" alt=\"Pier\">\n",
        ["a.png", "a.webp"],
        ["Pier\"", "Pier\" width=\"3\""],
    );
    both(
        "html",
        "<p>Never moor at the stone steps.</p>\n",
        [
            "Never moor at the stone steps.",
            "<b>Never moor at the stone steps.</b>",
        ],
        ["stone", "iron"],
    );
    both(
        "latex",
        "We take $a + b$ as in \\cite{x}, and stop.\n",
        ["a + b", "a - b"],
        ["{x}", "{y}"],
    );
    both(
        "wikitext",
        "{{Boat|name=Heron|fee=4}}\n",
        ["Heron", "Otter"],
        ["4", "5"],
    );
    both(
        "asciidoc",
        "* One *boat*.\n* Two oars.\n",
        ["boat", "ship"],
        ["Two", "Six"],
    );
    both(
        "rst",
        ":name: Heron\n:fee: 4\n",
        ["Heron", "Otter"],
        ["4", "5"],
    );
}

#[test]
fn different_new_attributes_of_one_tag() {
    clean(
        "html",
        [
            "<p id=\"a\">x</p>\n",
            "<p id=\"a\" lang=\"en\">x</p>\n",
            "<p id=\"a\" dir=\"ltr\">x</p>\n",
            "<p id=\"a\" lang=\"en\" dir=\"ltr\">x</p>\n",
        ],
    );
}

#[test]
fn layout_against_an_edit() {
    clean(
        "markdown",
        [
            "> The ferry leaves at dawn\n> and is back by six.\n",
            "> The ferry leaves\n> at dawn and is\n> back by six.\n",
            "> The ferry leaves at noon\n> and is back by six.\n",
            "> The ferry leaves\n> at noon and is\n> back by six.\n",
        ],
    );
    clean(
        "xml",
        [
            "<a><b>one</b></a>\n",
            "<a>\n  <b>one</b>\n</a>\n",
            "<a><b>two</b></a>\n",
            "<a>\n  <b>two</b>\n</a>\n",
        ],
    );
    clean(
        "text",
        [
            "The skiff leaves the quay at dawn and is back by six.\n",
            "The skiff leaves the\nquay at dawn and is back by six.\n",
            "The skiff leaves the  quay at dawn and\nis back by six.\n",
            "The skiff leaves the\nquay at dawn and\nis back by six.\n",
        ],
    );
}

#[test]
fn a_new_column_against_an_edited_cell() {
    let table = |rows: &str| {
        format!(
            "<table>{}</table>\n",
            rows.split(';')
                .map(|row| format!("<tr><td>{}</td></tr>", row.replace(',', "</td><td>")))
                .collect::<String>()
        )
    };
    clean(
        "html",
        [
            &table("boat,fee;Heron,4"),
            &table("boat,flag,fee;Heron,red,4"),
            &table("boat,fee;Heron,7"),
            &table("boat,flag,fee;Heron,red,7"),
        ],
    );
}

#[test]
fn edits_follow_a_move() {
    let (base, ours) = (
        format!("# A\n\n{NETS}\n\n# B\n\n{ICE}\n\n{FUEL}\n\n# C\n"),
        format!("# B\n\n{ICE}\n\n{FUEL}\n\n# A\n\n{NETS}\n\n# C\n"),
    );
    for edited in [
        NETS.replace("Monday", "Friday"),
        format!("{NETS} Bring twine."),
        format!("{NETS}\n\nBring twine."),
        NETS.replace("the quay", "the\nquay"),
    ] {
        clean(
            "markdown",
            [
                &base,
                &ours,
                &base.replace(NETS, &edited),
                &ours.replace(NETS, &edited),
            ],
        );
    }
    let (base, ours) = (
        format!("{NETS} {ICE}\n\n{FUEL}\n"),
        format!("{ICE}\n\n{FUEL} {NETS}\n"),
    );
    clean(
        "text",
        [
            &base,
            &ours,
            &base.replace("Monday", "Friday"),
            &ours.replace("Monday", "Friday"),
        ],
    );
}

#[test]
fn a_shared_change_counts_once() {
    clean(
        "text",
        [
            "Gulls circle the tall old mast.\n",
            "Terns circle the tall old mast.\n",
            "Terns circle the tall old buoy.\n",
            "Terns circle the tall old buoy.\n",
        ],
    );
    clean(
        "text",
        [
            "One. Four.\n",
            "One. Two it is. Four.\n",
            "One. Two it is. Three too. Four.\n",
            "One. Two it is. Three too. Four.\n",
        ],
    );
    clean(
        "markdown",
        ["- a\n", "- a\n- b\n- c\n", "- a\n- c\n", "- a\n- b\n- c\n"],
    );
}

#[test]
fn an_underline_stays_as_long_as_its_title() {
    for (format, sign) in [("rst", "="), ("asciidoc", "-")] {
        let titled = |title: &str| format!("{title}\n{}\n\nText.\n", sign.repeat(title.len()));
        clean(
            format,
            [
                &titled("Tides of the north bay"),
                &titled("Currents of the north bay"),
                &titled("Tides of the north estuary"),
                &titled("Currents of the north estuary"),
            ],
        );
    }
}

#[test]
fn edits_that_clash() {
    conflict(
        "markdown",
        [
            "# Boats\n## Fees\nIt is nine.\n",
            "# Boats\n## Fees\nIt is ten.\n",
            "# Boats\n## Fees\nIt is six.\n",
        ],
        &[
            "<<<<<<< ours: Boats › Fees: changed \"nine\" to \"ten\"\nIt is ten.\n=======\nIt is six.\n>>>>>>> theirs: changed \"nine\" to \"six\"\n",
        ],
    );
    conflict(
        "text",
        [
            "A boat is here.\n",
            "Two boat is here.\n",
            "A boat was here.\n",
        ],
        &["Two boat is", "A boat was"],
    );
    conflict(
        "text",
        [
            "Swimming is here.\n",
            "Swimming is allowed here.\n",
            "Swimming is not allowed here.\n",
        ],
        &["not allowed"],
    );
    conflict(
        "text",
        [
            "See 10.20.30.40.50 now.\n",
            "See 11.20.30.40.50 now.\n",
            "See 10.20.30.40.51 now.\n",
        ],
        &["11.20.30.40.50", "10.20.30.40.51"],
    );
    conflict(
        "html",
        [
            "<a href=\"/a/b/c/d/e\">x</a>\n",
            "<a href=\"/z/b/c/d/e\">x</a>\n",
            "<a href=\"/a/b/c/d/z\">x</a>\n",
        ],
        &["/z/b/c/d/e"],
    );
    conflict(
        "latex",
        [
            "$a + b + c + d + e$\n",
            "$z + b + c + d + e$\n",
            "$a + b + c + d + z$\n",
        ],
        &["$z + b + c + d + e$"],
    );
    conflict(
        "markdown",
        [
            "```\nint a = b * c * d;\n```\n",
            "```\nlong a = b * c * d;\n```\n",
            "```\nint a = b * c * e;\n```\n",
        ],
        &["long a = b * c * d;"],
    );
}

#[test]
fn an_addition_to_what_the_other_side_deleted() {
    let base = format!("{ICE}\n\n{NETS}\n\n{FUEL}\n");
    conflict(
        "markdown",
        [
            &base,
            &format!("{ICE}\n\n{FUEL}\n"),
            &base.replace(NETS, &format!("{NETS} Bring twine.")),
        ],
        &["Bring twine."],
    );
    conflict(
        "markdown",
        [
            "# A\n\na\n\n# B\n\nb\n",
            "# A\n\na\n",
            "# A\n\na\n\n# B\n\nb\n\nmore\n",
        ],
        &["more"],
    );
}

#[test]
fn different_additions_at_one_place_conflict_unless_both_are_wanted() {
    let versions = ["- a\n", "- a\n- ours\n", "- a\n- theirs\n"];
    conflict("markdown", versions, &["- ours\n=======\n- theirs\n"]);
    conflict(
        "html",
        [
            "<ul>\n<li>a</li>\n</ul>\n",
            "<ul>\n<li>a</li>\n<li>b</li>\n</ul>\n",
            "<ul>\n<li>a (x)</li>\n<li>c (x)</li>\n</ul>\n",
        ],
        &["<li>b</li>", "<li>c (x)</li>"],
    );
    let mut options = MergeOptions::new("markdown");
    options.keep_both = true;
    let [base, ours, theirs] = versions.map(str::as_bytes);
    assert_eq!(
        laws::check_merge(Versions { base, ours, theirs }, &options).bytes,
        b"- a\n- ours\n- theirs\n"
    );
}

#[test]
fn overlapping_markup() {
    for (format, ours, theirs) in [
        (
            "html",
            "<b>one two three four</b> five six",
            "one two <i>three four five six</i>",
        ),
        (
            "latex",
            "\\emph{one two three four} five six",
            "one two \\textbf{three four five six}",
        ),
        (
            "latex",
            "\\emph{one two three four} five six",
            "one two \\emph{three four five six}",
        ),
        (
            "markdown",
            "**one two three four** five six",
            "one two _three four five six_",
        ),
    ] {
        conflict(
            format,
            [
                "one two three four five six\n",
                &format!("{ours}\n"),
                &format!("{theirs}\n"),
            ],
            &[&format!("\n{ours}\n=======\n{theirs}\n")],
        );
    }
}

#[test]
fn where_the_line_merge_is_silently_wrong() {
    let list = |blocks: &[&str]| blocks.join("\n\n") + "\n";
    let base = list(&[ICE, "one", NETS, "two", FUEL]);
    conflict(
        "text",
        [
            &base,
            &list(&[NETS, ICE, "one", "two", FUEL]),
            &list(&[ICE, "one", "two", FUEL, NETS]),
        ],
        &["to different places"],
    );
    conflict(
        "text",
        [
            &base,
            &list(&[NETS, ICE, "one", "two", FUEL]),
            &list(&[ICE, "one", "two", FUEL]),
        ],
        &["the other deleted it"],
    );
    conflict(
        "html",
        [
            "<p>a</p>\n<hr>\n<p>b</p>\n",
            "<p id=\"x\">a</p>\n<hr>\n<p>b</p>\n",
            "<p>a</p>\n<hr>\n<p id=\"x\">b</p>\n",
        ],
        &["\"x\" would stand twice"],
    );
    conflict(
        "latex",
        ["a\n\nb\n", "a\\label{x}\n\nb\n", "a\n\nb\\label{x}\n"],
        &["\"x\" would stand twice"],
    );
    conflict(
        "xml",
        [
            "<a\n b=\"1\"\n c=\"2\"\n/>\n",
            "<a\n z=\"0\"\n b=\"1\"\n c=\"2\"\n/>\n",
            "<a\n b=\"1\"\n c=\"2\"\n z=\"3\"\n/>\n",
        ],
        &["\"z\" would stand twice"],
    );
    conflict(
        "xml",
        [
            "<r>\n1\n2\n3\n4\n</r>\n",
            "<r>\n<a>\n1\n2\n3\n</a>\n4\n</r>\n",
            "<r>\n1\n<b>\n2\n3\n4\n</b>\n</r>\n",
        ],
        &["unbalanced"],
    );
    conflict(
        "html",
        [
            "<hr>\n<p>a</p>\n<p>b</p>\n<p>c</p>\n",
            "<hr>\n<!--\n<p>a</p>\n<p>b</p>\n<p>c</p>\n-->\n",
            "<hr>\n<p>a</p>\n<p>B</p>\n<p>c</p>\n",
        ],
        &["commented out"],
    );
    let rows = |rows: &[&str]| {
        format!(
            "<table>\n{}</table>\n",
            rows.iter()
                .map(|row| format!(
                    "<tr>\n<td>{}</td>\n</tr>\n",
                    row.replace(',', "</td>\n<td>")
                ))
                .collect::<String>()
        )
    };
    conflict(
        "html",
        [
            &rows(&["a,b", "c,d"]),
            &rows(&["a,x,b", "c,y,d"]),
            &rows(&["a,b", "c,d", "e,f"]),
        ],
        &["changed the columns"],
    );
}

#[test]
fn an_edit_in_a_line_that_was_commented_out() {
    conflict(
        "latex",
        [
            "The bound is tight here.\n",
            "% The bound is tight here.\n",
            "The bound is loose here.\n",
        ],
        &["commented out"],
    );
}

#[test]
fn a_cycle_of_moves() {
    let (a, b) = (
        |inner: &str| format!("<a>\n<p>{ICE}</p>\n{inner}<p>one</p>\n</a>\n"),
        |inner: &str| format!("<b>\n<p>{FUEL}</p>\n{inner}<p>two</p>\n</b>\n"),
    );
    conflict("xml", [&(a("") + &b("")), &a(&b("")), &b(&a(""))], &[]);
}

#[test]
fn a_conflict_holds_whole_elements_and_nothing_that_merged() {
    let page = |first: &str, more: &str| format!("<div>\n<h2>{first}</h2>\n{more}</div>\n");
    let text = conflict(
        "html",
        [
            &page("News", ""),
            &page("Log", "<p>\nA crane.\n</p>\n"),
            &page("News", "<p>\nA barge.\n</p>\n"),
        ],
        &["\n<p>\nA crane.\n</p>\n=======\n<p>\nA barge.\n</p>\n>>>>>>>"],
    );
    assert!(text.starts_with("<div>\n<h2>Log</h2>\n<<<<<<<"), "{text}");
}

#[test]
fn a_rewritten_passage_conflicts_only_where_the_other_side_edited() {
    let base = format!("{NETS}\n\n{ICE}\n\n{FUEL}\n");
    let text = conflict(
        "text",
        [
            &base,
            "Netze flicken\n\nEis kaufen\n\nDiesel tanken\n",
            &base.replace("bucket", "crate"),
        ],
        &["\nEis kaufen\n=======\n"],
    );
    assert!(
        text.starts_with("Netze flicken\n\n<<<<<<<") && text.ends_with("\n\nDiesel tanken\n"),
        "{text}"
    );
}

#[test]
fn new_blanks_stay_behind_an_insertion() {
    let (base, ours) = ("Gulls circle the mast.", "Terns circle the mast.\n");
    for theirs in [
        "Gulls circle the mast. It rains.\n",
        "Gulls circle the mast. It rains.",
    ] {
        clean(
            "markdown",
            [base, ours, theirs, "Terns circle the mast. It rains.\n"],
        );
    }
    clean(
        "html",
        [
            "<p>Gulls</p>",
            "<p>Terns</p>",
            "<p>Gulls</p> été\r\n",
            "<p>Terns</p> été\r\n",
        ],
    );
}

#[test]
fn their_layout_stands_where_ours_would_change_the_structure() {
    clean("asciidoc", ["\n `", " `\n", ":: \n `", ":: \n `\n"]);
    clean("asciidoc", ["tide\u{a0}", "ebb", " ebb", " ebb"]);
}

#[test]
fn the_three_conflict_styles() {
    let versions = Versions {
        base: &b"old\n"[..],
        ours: b"we all agree here\nleft\n",
        theirs: b"we all agree here\nright\n",
    };
    let shape = |style| {
        let mut options = MergeOptions::new("text");
        options.style = style;
        let text = String::from_utf8(laws::check_merge(versions, &options).bytes).unwrap();
        text.lines()
            .map(|line| &line[..2])
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(shape(ConflictStyle::Merge), "we << le == ri >>");
    assert_eq!(shape(ConflictStyle::Diff3), "<< we le || ol == we ri >>");
    assert_eq!(shape(ConflictStyle::Zdiff3), "we << le || ol == ri >>");
}

#[test]
fn a_base_that_holds_markers() {
    let base = "Gulls circle the tall old mast.\n\n<<<<<<<<< 1\nIt is ten.\n=========\nIt is six.\n>>>>>>>>> 2\n";
    let side = |first: &str, fee: &str| format!("{first}\n\nIt is {fee}.\n");
    let (ours, theirs) = (
        "Terns circle the tall old mast.",
        "Gulls circle the tall old buoy.",
    );
    clean(
        "markdown",
        [
            base,
            &side(ours, "ten"),
            &side(theirs, "ten"),
            &side("Terns circle the tall old buoy.", "ten"),
        ],
    );
    conflict(
        "markdown",
        [base, &side(ours, "ten"), &side(theirs, "six")],
        &[
            "Terns circle the tall old buoy.",
            "It is ten.\n=======\nIt is six.\n",
        ],
    );
}
