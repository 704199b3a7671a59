//! A merge with a change of structure conflicts, or renders as the document with both edits.

use std::collections::{BTreeMap, BTreeSet};

use super::{Renderer, render};
use crate::support::restructure::{self, write};

/// How often each pair of edits is merged. Few of the results have to be rendered.
const ROUNDS: u32 = 20;
/// The same for pdflatex, which is started anew for each document.
const LATEX_ROUNDS: u32 = 6;
/// How many right results are rendered in any case, to show that the tool takes what is written.
const SAMPLES: usize = 24;

#[test]
#[ignore = "needs cmark-gfm"]
fn markdown_against_cmark_gfm() {
    judge(&super::MARKDOWN, &write::MARKDOWN, ROUNDS);
}

#[test]
#[ignore = "needs docutils"]
fn rst_against_docutils() {
    judge(&super::RST, &write::RST, ROUNDS);
}

#[test]
#[ignore = "needs asciidoctor"]
fn asciidoc_against_asciidoctor() {
    judge(&super::ASCIIDOC, &write::ASCIIDOC, ROUNDS);
}

#[test]
#[ignore = "needs xmllint"]
fn xml_against_libxml2() {
    judge(&super::XML, &write::XML, ROUNDS);
}

#[test]
#[ignore = "needs pdflatex"]
fn latex_against_pdflatex() {
    judge(&super::LATEX, &write::LATEX, LATEX_ROUNDS);
}

fn judge(renderer: &Renderer, writer: &write::Writer, rounds: u32) {
    let cases = restructure::cases(writer, rounds);
    let samples = cases.iter().filter_map(|case| case.accepted.first());
    let mut right: BTreeSet<&str> = samples.take(SAMPLES).map(String::as_str).collect();
    let mut in_doubt = BTreeSet::new();
    for case in cases.iter().filter(|case| !case.accepted.is_empty()) {
        if let Some(result) = case.result_in_doubt() {
            in_doubt.insert(result);
            right.extend(case.accepted.iter().map(String::as_str));
        }
    }
    let texts = right.union(&in_doubt).copied();
    let readings: BTreeMap<_, _> = texts.clone().zip(render(renderer, texts)).collect();
    for text in right {
        let reading = readings[text].as_deref().map(String::from_utf8_lossy);
        // Docutils writes its complaints into the page.
        let is_taken = reading.is_some_and(|reading| !reading.contains("system-message"));
        assert!(is_taken, "the tool refuses a right result:\n{text}");
    }
    restructure::judge(writer, &cases, |result, right| {
        readings[result] == readings[right]
    });
}
