//! What a diff of a bibliography, a catalogue or a file with another name shows, and what it folds.

use redleaf::{DiffOptions, Output, Verdict};

use crate::support::sandbox::{Sandbox, assert_has};
use crate::support::{changes, check_all_outputs, laws, rendered};

const BIB: &str = include_str!("../fixtures/guide/guide.bib");
const PO: &str = include_str!("../fixtures/guide/guide.po");

/// The changes that some replacements make.
#[track_caller]
fn after(format: &str, text: &str, replacements: &[[&str; 2]]) -> Vec<String> {
    let mut new = text.to_owned();
    for [from, to] in replacements {
        assert!(new.contains(from), "{from}");
        new = new.replacen(from, to, 1);
    }
    check_all_outputs(text.as_bytes(), new.as_bytes(), &DiffOptions::new(format));
    changes(format, text, &new)
}

fn verdict(format: &str, old: &str, new: &str) -> Verdict {
    laws::check_diff(old.as_bytes(), new.as_bytes(), &DiffOptions::new(format)).verdict
}

#[test]
fn what_a_reference_manager_rewrites_is_formatting() {
    let old = "@article{b,author={Ebb, Ada},\ntitle=\"On the\n  {M}oon\",year=2019,note={}}\n@misc(a, month=jan)\n";
    let new = "@Misc{a,\n  Month = jan,\n}\n\n@ARTICLE{b,\n  Note = \"\",\n  Title = { On the {M}oon },\n  Year = {2019},\n  Author = \"Ebb, Ada\",\n}\n";
    assert_eq!(verdict("bibtex", old, new), Verdict::Formatting);
    assert_eq!(
        after("bibtex", old, &[[old, new], ["Ada", "Ida"]]),
        ["Ada→Ida"]
    );
}

#[test]
fn what_bibtex_would_print_otherwise_is_content() {
    for (replacement, expected) in [
        (["{M}oon", "Moon"], "{M}oon→Moon"),
        (["{The quay}", "{{The quay}}"], "+{"),
        (["{{The Harbour Office}}", "{The Harbour Office}"], "-{"),
        (["= jan", "= {jan}"], "+{"),
        (["in the \" #", "in the\" #"], "- "),
        (["= 2019,", "= 2019"], ",\n  →\n  "),
        (["@book", "@article"], "book→article"),
        (["ebb2019", "Ebb2019"], "ebb2019→Ebb2019"),
    ] {
        let found = after("bibtex", BIB, &[replacement, ["Dan", "Don"]]);
        assert!(found.iter().any(|own| own == expected), "{found:?}");
    }
}

#[test]
fn the_order_counts_where_bibtex_reads_it() {
    let [string, user] = [
        "@string{t = {Tides}}\n",
        "@misc{a, note = t, title = {A long title}}\n",
    ];
    let [child, parent] = [
        "@misc{c, crossref = {p}}\n",
        "@misc{p, title = {A long title}}\n",
    ];
    let [first, second] = [
        "@misc{k, note = {The first one}}\n",
        "@misc{k, note = {Another}}\n",
    ];
    for [one, other] in [[string, user], [child, parent], [first, second]] {
        let [old, new] = [[one, other], [other, one]].map(|both| both.concat());
        assert_eq!(verdict("bibtex", &old, &new), Verdict::Content, "{old}");
    }
}

#[test]
fn a_change_is_told_with_its_entry() {
    let shown = rendered("bibtex", BIB, &BIB.replace("hold", "last"), Output::Inline);
    assert_has(&shown, &["@@ knot2020: update", "[-hold-]{+last+}"]);
}

#[test]
fn a_repaired_entry_shows_only_its_repair() {
    let broken = BIB.replace("{1--20}\n}", "{1--20}\n");
    assert_eq!(changes("bibtex", &broken, BIB), ["+}"]);
}

#[test]
fn wrapping_line_numbers_and_the_order_of_entries_are_formatting() {
    let ice = "#: src/quay.c:35\nmsgid \"Ice is sold here\"\nmsgstr \"\"\n\n";
    let replacements = [
        ["im Hafen \"\n\"liegt", "im\"\n\" Ha\"\n\"fen liegt"],
        [
            "msgid \"The office opens",
            "msgid \"\"\n\"The office \"\n\"opens",
        ],
        ["msgstr \"Anlegen\"", "msgstr \"\"\n\"Anlegen\""],
        [
            "office.c:12 src/office.c:40\n#: src",
            "office.c:9\n#: src/office.c:41 src",
        ],
        ["#~ msgstr \"Diesel\"", "#~ msgstr \"\"\n#~ \"Diesel\""],
        [ice, ""],
        ["#. Shown", &format!("{ice}#. Shown")],
    ];
    assert_eq!(after("po", PO, &replacements), [""; 0]);
    let with_edit = [&replacements[..], &[["um acht", "um neun"]]].concat();
    assert_eq!(after("po", PO, &with_edit), ["acht→neun"]);
}

#[test]
fn what_a_program_would_show_otherwise_is_content() {
    for (replacement, expected) in [
        (["Hafen \"\n", "Hafen\"\n"], " \"\n\"→\"\n\""),
        (["um acht", "um  acht"], " →  "),
        (["\"Anlegen\"", "\"Anlegen \""], "+ "),
        (["free\\n", "free"], "-\\n"),
        (["here\"\nmsgstr \"\"", "here\"\nmsgstr \"Eis\""], "+Eis"),
        (["#, fuzzy\n", ""], "-#, fuzzy"),
        (["\"verb\"", "\"noun\""], "verb→noun"),
        (["src/fees.c", "src/bill.c"], "fees→bill"),
    ] {
        assert_eq!(after("po", PO, &[replacement]), [expected]);
    }
}

#[test]
fn other_names_have_the_format_that_is_safe_for_them() {
    let sandbox = Sandbox::repository();
    let drawing = "<svg>\n<text><tspan>Tide</tspan><tspan>way</tspan></text>\n<style>a { b: c }</style></svg>\n";
    for (name, text, [from, to], verdict) in [
        (
            "a.bs",
            "One tide\nturns.\n\nTwo do.\n",
            ["tide\n", "tide "],
            "formatting",
        ),
        (
            "b.bs",
            "One tide\nturns.\n\nTwo do.\n",
            ["\n\n", "\n"],
            "content",
        ),
        (
            "c.bs",
            "<pre class=metadata>\nTitle: A\nLevel: 1\n</pre>\n",
            ["A\n", "A "],
            "content",
        ),
        (
            "d.bs",
            "<div>\n  One tide turns.\n  * An item\n</div>\n",
            [".\n  *", ". *"],
            "content",
        ),
        ("a.svg", drawing, ["\n<style", "\n  <style"], "formatting"),
        ("b.svg", drawing, ["</tspan><", "</tspan>\n<"], "content"),
        (
            "a.xlf",
            "<xliff><target><x/> <x/></target></xliff>\n",
            ["> <", "><"],
            "content",
        ),
        (
            "a.xml",
            "<resources><string>A <b>c</b></string></resources>\n",
            ["A ", "A\n"],
            "content",
        ),
        ("a.sty", "\\def\\a{b\nc}\n", ["b\n", "b "], "content"),
        ("a.cls", "\\def\\a{b}\n", ["\\def", "  \\def"], "content"),
    ] {
        sandbox
            .commit(name, text)
            .write(name, text.replace(from, to));
        let json = sandbox.ok(&format!("REDLEAF_OUTPUT_FORMAT=json git diff {name}"));
        let file = &serde_json::from_str::<serde_json::Value>(&json).unwrap()["files"][0];
        assert_eq!(
            (&file["verdict"], &file["fallback"]),
            (&verdict.into(), &().into()),
            "{name}"
        );
    }
}
