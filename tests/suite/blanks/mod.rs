//! Which changes of blanks are content, and what the dialects' parts are.

mod content;
mod formatting;

use redleaf::{DiffOptions, Output, Verdict};

use crate::support::{changes, laws, merged, rendered};

/// Each change is content in both directions, and has a mark of its own beside another edit.
fn are_shown(format: &str, cases: &[[&str; 2]]) {
    for &[a, b] in cases {
        for (old, new) in [(a, b), (b, a)] {
            assert_eq!(
                verdict(format, old, new),
                Verdict::Content,
                "{old:?} to {new:?}"
            );
            let marks = changes(format, &with_ferry(old, "red"), &with_ferry(new, "blue"));
            assert!(
                marks.len() > 1,
                "{old:?} to {new:?} beside an edit: {marks:?}"
            );
        }
    }
}

/// Each change is formatting in both directions, and has no mark beside another edit.
fn are_folded(format: &str, cases: &[[&str; 2]]) {
    for &[a, b] in cases {
        for (old, new) in [(a, b), (b, a)] {
            assert_eq!(
                verdict(format, old, new),
                Verdict::Formatting,
                "{old:?} to {new:?}"
            );
            let marks = changes(format, &with_ferry(old, "red"), &with_ferry(new, "blue"));
            assert_eq!(marks, ["red→blue"], "{old:?} to {new:?}");
        }
    }
}

fn verdict(format: &str, old: &str, new: &str) -> Verdict {
    laws::check_diff(old.as_bytes(), new.as_bytes(), &DiffOptions::new(format)).verdict
}

fn with_ferry(text: &str, colour: &str) -> String {
    format!("{text}\nThe ferry is {colour}.\n")
}

#[test]
fn an_edit_in_a_reindented_formula_or_picture_is_its_only_mark() {
    for (format, old, new) in [
        (
            "latex",
            "\\begin{align}\na &= b \\\\\nc &= d \\\\\ne &= red\n\\end{align}\n",
            "\\begin{align}\n  a &= b \\\\\n  c &= d \\\\\n  e &= blue\n\\end{align}\n",
        ),
        (
            "latex",
            "\\begin{tikzpicture}\n\\draw (0,0)\n-- (1,1);\n\\fill[red] (0,0);\n\\end{tikzpicture}\n",
            "\\begin{tikzpicture}\n  \\draw (0,0)\n    -- (1,1);\n  \\fill[blue] (0,0);\n\\end{tikzpicture}\n",
        ),
        (
            "markdown",
            "$$\na \\\\\nb + red\n$$\n",
            "$$\n  a \\\\\n  b + blue\n$$\n",
        ),
    ] {
        assert_eq!(changes(format, old, new), ["red→blue"]);
    }
}

#[test]
fn the_text_and_the_target_of_a_link_are_separate_parts() {
    for (format, link) in [
        (
            "markdown",
            "See [the TEXT map](TARGET.html \"Map\") here.\n",
        ),
        ("rst", "See `the TEXT map <TARGET.html>`_ here.\n"),
        (
            "asciidoc",
            "See link:TARGET.html[the TEXT map,role=wide] here.\n",
        ),
        (
            "asciidoc",
            "See https://example.org/TARGET[the TEXT map] here.\n",
        ),
        ("asciidoc", "See <<TARGET,the TEXT map>> here.\n"),
    ] {
        let version = |text, target| link.replace("TEXT", text).replace("TARGET", target);
        let base = version("old", "north");
        let (reworded, retargeted) = (version("new", "north"), version("old", "south"));
        assert!(
            rendered(format, &base, &reworded, Output::Inline).contains("(wording)"),
            "{link}"
        );
        assert!(
            rendered(format, &base, &retargeted, Output::Inline).contains("(link targets)"),
            "{link}"
        );
        assert_eq!(
            merged(format, &base, &reworded, &retargeted),
            (version("new", "south"), true)
        );
    }
}

#[test]
fn the_id_of_a_heading_is_its_key_and_no_part_of_its_title() {
    let old = "# Fees {#pay}\n\nA skiff pays nine.\n";
    let inline = rendered("markdown", old, &old.replace("nine", "ten"), Output::Inline);
    assert!(inline.contains("@@ Fees: update"), "{inline}");

    let base = "# Tides\n\nHigh at noon.\n\n# Boats\n\nFew.\n\n# Fees\n\nNine.\n";
    let [ours, theirs] =
        ["Tides", "Fees"].map(|title| base.replace(title, &format!("{title} {{#top}}")));
    assert!(!merged("markdown", base, &ours, &theirs).1);
}

#[test]
fn front_matter_has_keys() {
    let base = "---\ntitle: Tides\nlayout: wide\ndraft: no\nlang: en\n---\nHigh at noon.\n";
    let ours = base.replace("title", "author: Pilot\ntitle");
    for format in ["markdown", "html"] {
        let theirs = |key: &str| base.replace("en\n", &format!("en\n{key}: Clerk\n"));
        assert!(!merged(format, base, &ours, &theirs("author")).1);
        assert!(merged(format, base, &ours, &theirs("editor")).1);
    }
}

#[test]
fn edits_on_two_rows_of_columns_stay_apart() {
    let old = "Boat    Fee\nskiff   10\nbarge   20\n";
    let new = old.replace("10", "12").replace("barge", "ferry");
    assert_eq!(changes("text", old, &new), ["10→12", "barge→ferry"]);
}
