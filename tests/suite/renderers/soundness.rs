//! Seeded edits of any kind, judged by whether the format's own tool takes the file. If it takes both
//! sides it must take their clean merge, and if it takes a new version it must take its redline.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use redleaf::Output;

use super::{BIBTEX, PO, Renderer, TYPST, render};
use crate::support::{config, merged, rendered};

/// Replacements that keep a file sound by themselves, and may not together with another.
#[rustfmt::skip]
const TYPST_EDITS: &[[&str; 2]] = &[
    ["fees", "prices"], ["harbour", "port"], ["note", "aside"], ["sum>", "sum> and @tariff"],
    ["Moor fast.", "Pay #fee(2), see @fees."], ["after dusk.", "at #harbour: #note[so]."],
    ["fee(", "cost("], ["rate", "price"], ["  caption:", "  gap: 1em,\n  caption:"],
    ["#figure(\n", "#figure(\n  gap: 2em,\n"], ["eight", "_nine_"], ["n dot r", "n dot fee(#1)"],
];
#[rustfmt::skip]
const BIBTEX_EDITS: &[[&str; 2]] = &[
    ["lines2020", "line2020"], ["tides", "jt"], ["press", "hp"], ["{1--20}\n", "{1--20},\n  note = press\n"],
    ["{1--20}\n", "{1--20},\n"], ["{2020}\n", "{2020},\n  note = tides\n"], ["ebb2019", "EBB2019"],
    ["@book{", "@misc{new, title = {A}, crossref = {lines2020}}\n\n@book{"],
    ["@article{", "@misc{NEW, title = {B}}\n\n@article{"], ["@article{", "@misc{new, title = {C}}\n\n@article{"],
];
#[rustfmt::skip]
const PO_EDITS: &[[&str; 2]] = &[
    ["nplurals=2; plural=(n != 1)", "nplurals=3; plural=n % 3"], ["Naechte\"", "Naechte\"\nmsgstr[2] \"%d\""],
    ["\"Ice is sold here\"\nmsgstr \"\"", "\"Ice is sold here\"\nmsgstr \"Eis\""], ["sold here", "sold here\\n"],
    ["msgid \"Ice", "#, c-format\nmsgid \"%s: Ice"], ["03-02 10", "03-05 10"], ["03-02 10", "03-04 11"],
    ["Platz %s", "Platz"], ["#, fuzzy\n#| msgid \"Berth %s\"\n", ""], ["Platz %s", "Platz %s frei\\n"],
    ["#~ msgid \"Fuel\"\n#~ ", "msgid \"Fuel\"\n"], ["# Short", "msgid \"Fuel\"\nmsgstr \"\"\n\n# Short"],
    ["#~ msgid", "msgid \"Net\"\nmsgstr \"Netz\"\n\n#~ msgid"], ["#. Shown", "msgid \"Net\"\nmsgstr \"\"\n\n#. Shown"],
    ["#. Shown", "msgid \"Oar\"\nmsgid_plural \"Oars\"\nmsgstr[0] \"a\"\nmsgstr[1] \"b\"\n\n#. Shown"],
];

#[test]
#[ignore = "needs the typst package"]
fn typst_merges_compile() {
    judge_merges(&TYPST, TYPST_EDITS);
}

#[test]
#[ignore = "needs bibtex"]
fn merged_bibliographies_pass_bibtex() {
    judge_merges(&BIBTEX, BIBTEX_EDITS);
}

#[test]
#[ignore = "needs gettext"]
fn merged_catalogues_pass_msgfmt() {
    judge_merges(&PO, PO_EDITS);
}

#[test]
#[ignore = "needs the typst package"]
fn typst_redlines_compile() {
    let versions = sound_versions(&TYPST, TYPST_EDITS);
    let redlines: Vec<String> = pairs(&versions)
        .map(|[old, new]| rendered("typst", old, new, Output::Redline))
        .collect();
    assert_all_taken(&TYPST, &redlines);
}

fn judge_merges(renderer: &Renderer, replacements: &[[&str; 2]]) {
    let versions = sound_versions(renderer, replacements);
    let merges = pairs(&versions)
        .map(|[ours, theirs]| merged(renderer.extension, renderer.document, ours, theirs));
    let clean: Vec<String> = merges
        .filter_map(|(text, is_clean)| is_clean.then_some(text))
        .collect();
    assert_all_taken(renderer, &clean);
}

fn assert_all_taken(renderer: &Renderer, texts: &[String]) {
    println!("{}: {} files", renderer.extension, texts.len());
    assert!(texts.len() > 100, "only {} files", texts.len());
    for (text, output) in texts
        .iter()
        .zip(render(renderer, texts.iter().map(String::as_str)))
    {
        assert!(output.is_some(), "refused:\n{text}");
    }
}

/// Each version with its next three.
fn pairs(versions: &[String]) -> impl Iterator<Item = [&str; 2]> {
    let windows = versions.windows(4);
    windows.flat_map(|four| four[1..].iter().map(|other| [four[0].as_str(), other]))
}

/// The edited documents that the tool takes.
fn sound_versions(renderer: &Renderer, replacements: &[[&str; 2]]) -> Vec<String> {
    let mut runner = TestRunner::new(config(400));
    let edits = prop::collection::vec((0..10u8, any::<Index>(), any::<Index>()), 1..4);
    let mut versions = Vec::new();
    for _ in 0..runner.config().cases {
        let edits = edits.new_tree(&mut runner).unwrap().current();
        let edit = |text: String, (kind, from, to)| edited(&text, replacements, kind, [from, to]);
        versions.push(edits.into_iter().fold(renderer.document.to_owned(), edit));
    }
    let outputs = render(renderer, versions.iter().map(String::as_str));
    let taken = versions.into_iter().zip(outputs);
    taken
        .filter_map(|(text, output)| output.map(|_| text))
        .collect()
}

/// Makes a replacement, or deletes or moves a word, a line or a block.
fn edited(text: &str, replacements: &[[&str; 2]], kind: u8, [from, to]: [Index; 2]) -> String {
    if kind < 4 {
        let [old, new] = from.get(replacements);
        return text.replace(old, new);
    }
    let separator = [" ", "\n", "\n\n"][usize::from(kind % 3)];
    let mut parts: Vec<&str> = text.split(separator).collect();
    let part = parts.remove(from.index(parts.len()));
    if kind >= 7 {
        parts.insert(to.index(parts.len() + 1), part);
    }
    parts.join(separator)
}
