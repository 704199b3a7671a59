//! Redlines through pdflatex and pdftotext: `cargo test -- --ignored`. Many cases share a document,
//! because each run takes a second.

use super::{document, redline, versions};
use crate::support::sandbox::{Sandbox, assert_has};

const PAPER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/paper");

/// Changes in every place where a mark could break the build.
const TRAPS: &str = include_str!("../../fixtures/traps.tex");

/// The text of a file's pages, without blanks or hyphens. A second run reads the contents and the
/// references.
fn printed(sandbox: &Sandbox, name: &str, runs: usize) -> String {
    for _ in 0..runs {
        sandbox.ok(&format!(
            "pdflatex -interaction=nonstopmode -halt-on-error -no-shell-escape {name}.tex"
        ));
    }
    let text = sandbox.ok(&format!("pdftotext -raw {name}.pdf -"));
    text.replace("-\n", "").split_whitespace().collect()
}

#[track_caller]
fn assert_lacks(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(!text.contains(part), "{part:?} is in\n{text}");
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn a_paper_of_several_files_shows_what_went_what_came_and_what_moved() {
    for (old, new) in [("old", "new"), ("new", "old")] {
        let sandbox = Sandbox::new();
        sandbox.ok(&format!(
            "cp -r '{PAPER}/{old}' old && cp -r '{PAPER}/{new}' new && cp new/macros.tex . &&
             redleaf diff old/main.tex new/main.tex --output-format redline > redline.tex"
        ));
        let text = printed(&sandbox, "redline", 2);
        assert_has(
            &text,
            &[
                "Introduction",
                "Background",
                "gale",
                "flood",
                "100%steady&known",
                "Seiches",
                "Fishdock3.91.8",
                "Lifeboatramp2.80.9",
                "Dredging",
                "Winter12",
                "Onetideatthesill",
                "MudandItsPrice",
                "TablesforSmallPorts",
                "[movedto1:Skippers",
                "[movedfrom1]Skippers",
            ],
        );
        assert_lacks(
            &text,
            &[
                "\\", "??", "(?)", "sec:", "tab:", "eq:", "lrr", "qbezier", "silt",
            ],
        );
        assert_lacks(
            &sandbox.read("redline.log"),
            &["Overfull", "Token not allowed", "undefined"],
        );
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn no_change_breaks_the_build_or_prints_source() {
    let [old, new] = versions(TRAPS);
    for (old, new) in [(&old, &new), (&new, &old)] {
        let sandbox = Sandbox::new();
        sandbox
            .write("redline.tex", redline(old, new))
            .write("parts/ebb.tex", "Ebb.")
            .write("parts/flow.tex", "Flow.");
        let text = printed(&sandbox, "redline", 2);
        assert_has(
            &text,
            &[
                "ateatthefa",
                "ring(1);",
                "horn(2);",
                "Depthatnoon",
                "Sealevel",
                "Old",
                "New",
                "Moon",
                "Basin",
                "Depths",
                "Tern14",
                "Slack",
                "Still",
                "Thirdpoint",
                "Secondentry",
            ],
        );
        assert_lacks(
            &text,
            &[
                "\\",
                "??",
                "key:",
                "multicolumn",
                "|l|r",
                "-tides",
                "parts/",
                "2pt",
            ],
        );
        assert_lacks(&sandbox.read("redline.log"), &["Token not allowed"]);
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn a_changed_number_of_siunitx_gains_no_digit() {
    let table =
        "\\begin{tabular}{lS}\na & «12.5¦14.5»\\\\\n«c & 7.25\\\\\n¦»b & 2.5\n\\end{tabular}";
    let [old, new] = versions(&document("\\usepackage{siunitx}\\pagestyle{empty}", table));
    let sandbox = Sandbox::new();
    sandbox.write("redline.tex", redline(&old, &new));
    assert_eq!(printed(&sandbox, "redline", 1), "a12.514.5c7.25b2.5");
}

#[test]
#[ignore = "needs pdflatex"]
fn long_marked_passages_break_and_hyphenate() {
    let old =
        "Telecommunications characteristically misunderstand internationalization. ".repeat(6);
    let new = "Hydrographical instrumentation continuously overestimates sedimentation. ".repeat(6);
    let sandbox = Sandbox::new();
    let [old, new] = [old, new].map(|text| document("", &format!("Low. {text}")));
    sandbox.write("redline.tex", redline(&old, &new));
    assert_eq!(
        printed(&sandbox, "redline", 1)
            .matches("misunderstand")
            .count(),
        6
    );
    assert_has(&sandbox.ok("pdftotext -raw redline.pdf -"), &["-\n"]);
    assert_lacks(&sandbox.read("redline.log"), &["Overfull"]);
}

#[test]
#[ignore = "needs pdflatex"]
fn a_chapter_compiles_inside_its_book_without_the_macros_that_went() {
    let [old, new] = versions(
        "\\chapter{«Ropes¦Lines» of $«x¦y»$}\nCoil «$\\rope{x}$ and \\splice{it} and $\\knot$¦them» well.\n",
    );
    let [old_rows, new_rows] = versions("Heron & «3¦4» \\\\\n«Tern & 5 \\\\\n¦»Gull & 6 \\\\\n");
    let book =
        "\\documentclass{book}\\def\\knot{\\mathrm{bowline}}\\begin{document}\\tableofcontents
        \\include{chapter}\\begin{tabular}{lr}\\input{rows}\\end{tabular}\\end{document}";
    let sandbox = Sandbox::new();
    sandbox
        .write("chapter.tex", redline(&old, &new))
        .write("rows.tex", redline(&old_rows, &new_rows))
        .write("book.tex", book);
    let text = printed(&sandbox, "book", 2);
    assert_has(
        &text,
        &[
            "Contents1Linesofy",
            "Ropesofx",
            "[formula]",
            "bowline",
            "Heron34Tern5Gull6",
        ],
    );
    assert_lacks(&text, &["splice"]);
}
