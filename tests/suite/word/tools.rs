//! Every kind of Word file that redleaf writes, opened by pandoc and LibreOffice.

use super::edits::Author;
use super::fixture::Inline::{Formula, TextBox};
use super::fixture::{Block, docx, of_lines};
use super::laws::edited;
use super::{checked_redline, from_text, merged};
use crate::support::sandbox::Sandbox;

const SEEDS: u64 = 12;

/// The letters that pandoc reads in a file, with its changes accepted or rejected.
fn letters(sandbox: &Sandbox, file: &[u8], settling: &str) -> String {
    sandbox.write("file.docx", file);
    let text = sandbox.ok(&format!(
        "pandoc --track-changes={settling} --wrap=none --to=plain file.docx"
    ));
    text.chars().filter(|c| c.is_alphabetic()).collect()
}

/// A generated document without what pandoc reads wrongly: it takes no notice of a change around a
/// formula, and lifts a text box out of the change around it.
fn plain_enough(mut blocks: Vec<Block>) -> Vec<Block> {
    for block in &mut blocks {
        let paragraphs = match block {
            Block::Paragraph(own) => vec![own],
            Block::Table(rows) => rows.iter_mut().flatten().collect(),
            _ => Vec::new(),
        };
        for paragraph in paragraphs {
            paragraph
                .content
                .retain(|own| !matches!(own, Formula(_) | TextBox(_)));
        }
    }
    blocks
}

fn samples() -> Vec<(&'static str, String, String)> {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/readings");
    let sample = |(format, name): (&'static str, &str)| {
        let old = std::fs::read_to_string(folder.join(name)).unwrap();
        let new = old
            .replacen(" the ", " every ", 3)
            .replacen(" and ", " ", 1);
        assert_ne!(old, new);
        (format, old, new)
    };
    [
        ("md", "lock.md"),
        ("tex", "paper.tex"),
        ("html", "lock.html"),
        ("rst", "lock.rst"),
        ("adoc", "lock.adoc"),
        ("typ", "lock.typ"),
    ]
    .map(sample)
    .into()
}

#[test]
#[ignore = "needs pandoc"]
fn pandoc_accepts_a_redline_to_the_new_text_and_rejects_it_to_the_old() {
    let sandbox = Sandbox::new();
    for seed in 0..SEEDS {
        let blocks = Author::new(seed, 'b').document();
        let [old, new] =
            [blocks.clone(), edited(&blocks, seed, 'o')].map(|own| docx(&plain_enough(own), 1));
        let redline = checked_redline(&old, &new);
        assert_eq!(
            letters(&sandbox, &redline, "accept"),
            letters(&sandbox, &new, "accept"),
            "{seed}"
        );
        assert_eq!(
            letters(&sandbox, &redline, "reject"),
            letters(&sandbox, &old, "accept"),
            "{seed}"
        );
    }
}

#[test]
#[ignore = "needs pandoc"]
fn pandoc_does_the_same_with_a_revision_from_another_format() {
    let sandbox = Sandbox::new();
    for (format, old, new) in samples() {
        let file = from_text::written(format, &old, &new);
        let [before, after] = [&old, &new]
            .map(|text| letters(&sandbox, &from_text::written(format, text, text), "accept"));
        assert_ne!(before, after);
        assert_eq!(letters(&sandbox, &file, "accept"), after, "{format}");
        assert_eq!(letters(&sandbox, &file, "reject"), before, "{format}");
    }
}

#[test]
#[ignore = "needs pandoc and LibreOffice"]
fn both_open_every_kind_of_file_that_is_written() {
    let mut files = Vec::from_iter(
        samples()
            .iter()
            .map(|(format, old, new)| from_text::written(format, old, new)),
    );
    let [base, ours, theirs] =
        ["It is nine.", "It is ten.", "It is six."].map(|line| of_lines(&[line], 0));
    files.push(merged(&base, &ours, &theirs).bytes);
    for seed in 0..SEEDS {
        let blocks = Author::new(seed, 'b').document();
        let [ours, theirs] =
            [('o', 1), ('t', 2)].map(|(sign, save)| docx(&edited(&blocks, seed, sign), save));
        files.push(checked_redline(&docx(&blocks, 0), &ours));
        files.push(merged(&docx(&blocks, 0), &ours, &theirs).bytes);
    }
    let sandbox = Sandbox::new();
    for (index, file) in files.iter().enumerate() {
        assert!(!letters(&sandbox, file, "all").is_empty());
        sandbox.write(format!("written/{index}.docx"), file);
    }
    sandbox.ok("cd written && soffice --headless --convert-to txt:Text *.docx");
    for index in 0..files.len() {
        let text = sandbox.bytes(&format!("written/{index}.txt"));
        assert!(text.iter().any(u8::is_ascii_alphabetic), "{index}");
    }
}
