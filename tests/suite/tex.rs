//! LaTeX redlines, compiled. These need pdflatex and pdftotext: `cargo test -- --ignored`.

use crate::support::rendered;
use crate::support::sandbox::{Sandbox, assert_has};

const OLD: &str = include_str!("../fixtures/paper/old.tex");
const NEW: &str = include_str!("../fixtures/paper/new.tex");

/// The text of the redline's pages, without blanks. The second run reads the contents and the references.
fn printed(old: &str, new: &str, main: &str) -> String {
    let sandbox = Sandbox::new();
    sandbox
        .write(
            "redline.tex",
            rendered("latex", old, new, redleaf::Output::Redline),
        )
        .write("main.tex", main);
    sandbox.ok("for run in 1 2; do pdflatex -interaction=nonstopmode -halt-on-error main.tex || exit; done");
    sandbox
        .ok("pdftotext -raw main.pdf -")
        .split_whitespace()
        .collect()
}

const WHOLE: &str = "\\input{redline}";

#[test]
#[ignore = "needs pdflatex"]
fn a_paper_shows_what_went_what_came_and_what_moved() {
    for (old, new) in [(OLD, NEW), (NEW, OLD)] {
        let both_versions = [
            "Introduction",
            "Background",
            "Fishdock",
            "Lifeboatramp",
            "Trusttheleadline",
            "Giftsarewelcome",
            "100%steady&known",
            "gale",
            "storm",
        ];
        let text = printed(old, new, WHOLE);
        assert_has(&text, &both_versions);
        assert_has(
            &text,
            &[
                "[movedto1:paragraph]",
                "[movedfrom1]Skippers",
                "Outsidethetext:",
            ],
        );
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn any_block_can_go_or_come() {
    let blocks: Vec<&str> = OLD.split("\n\n").collect();
    for index in 1..blocks.len() - 1 {
        let without = [&blocks[..index], &blocks[index + 1..]]
            .concat()
            .join("\n\n");
        assert_has(
            &printed(OLD, &without, WHOLE),
            &["Airpressure", "Northquay", "Skippers", "Dredging"],
        );
        assert_has(&printed(&without, NEW, WHOLE), &["Seiches", "Lifeboatramp"]);
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn a_chapter_compiles_inside_its_book_without_the_macros_that_went() {
    let old = "\\section{Ropes}\nCoil $\\rope{x}$ and \\splice{it} well. % \\rope\n";
    let new = "\\section{Lines}\nCoil $\\ropes$ well. % \\rope\n";
    let book =
        "\\documentclass{article}\\def\\ropes{r}\\begin{document}\\input{redline}\\end{document}";
    assert_has(&printed(old, new, book), &["Ropes", "Lines", "splice"]);
}
