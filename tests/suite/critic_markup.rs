//! The redline of Markdown and plain text.

use proptest::prelude::*;
use redleaf::{DiffOptions, Output, Verdict};

use crate::support::sandbox::{Sandbox, assert_has};
use crate::support::{config, generate, rendered};

/// The text with every change rejected, and with every change accepted.
fn resolved(mut rest: &str) -> [String; 2] {
    let marks = [
        ("{++", "++}"),
        ("{--", "--}"),
        ("{~~", "~~}"),
        ("{>>", "<<}"),
        ("{==", "==}"),
    ];
    let mut texts = [String::new(), String::new()];
    while let Some(first) = rest.chars().next() {
        let (old, new);
        if let Some((opener, closer)) = marks.iter().find(|(opener, _)| rest.starts_with(opener)) {
            let inside;
            (inside, rest) = rest[3..].split_once(closer).unwrap();
            (old, new) = match *opener {
                "{++" => ("", inside),
                "{--" => (inside, ""),
                "{~~" => inside.split_once("~>").unwrap(),
                "{==" => (inside, inside),
                _ => ("", ""),
            };
        } else {
            (old, rest) = rest.split_at(first.len_utf8());
            new = old;
        }
        texts[0] += old;
        texts[1] += new;
    }
    texts
}

/// The redline, after a check that it holds both versions.
fn redline(format: &str, old: &str, new: &str) -> String {
    let redline = rendered(format, old, new, Output::Redline);
    let [rejected, accepted] = resolved(&redline);
    assert_eq!(accepted, new);
    let diff = redleaf::diff(
        old.as_bytes(),
        rejected.as_bytes(),
        &DiffOptions::new(format),
    );
    assert!(diff.unwrap().verdict < Verdict::Content, "{old}\n{redline}");
    redline
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn accepting_gives_the_new_text_and_rejecting_the_old(
        format in prop::sample::select(&["markdown", "text"][..]),
        blocks in generate::blocks(),
        edits in generate::edits(),
    ) {
        let edited = generate::edited(&blocks, &edits, 5000);
        redline(format, &generate::write(format, &blocks), &generate::write(format, &edited));
    }

    #[test]
    fn no_run_of_signs_corrupts_a_version([old, new] in prop::array::uniform2("([{}+~<>=a -]|\\{\\+\\+|--\\}|~~){0,16}")) {
        let [rejected, accepted] = resolved(&rendered("text", &old, &new, Output::Redline));
        prop_assert_eq!(accepted, new);
        prop_assert_eq!(rejected.replace(' ', ""), old.replace(' ', ""));
    }
}

/// Checks that the versions which a redline holds give just that redline.
fn check(marked: &str) {
    let [old, new] = resolved(marked);
    assert_eq!(redline("markdown", &old, &new), marked);
}

#[test]
fn words_are_marked_in_place() {
    check("Row the {~~old~>new~~} boat slowly to harbour{++ now++}.\n");
    check("See [the {~~old~>new~~} quay](a.md) and *the {~~red~>blue~~} boat* there.\n");
    check("## The {~~old~>new~~} quay\n");
    check("```sh\nmoor --at {~~north~>south~~} quay\n```\n");
}

#[test]
fn a_mark_lies_in_one_cell_or_takes_whole_rows() {
    check(
        "| boat | fee |\n|---|---|\n| Heron | {~~4~>5~~} |\n\
         {~~| Otter | 6 |~>| Wren | 2 |\n| Lark | 1 |~~}\n",
    );
    check(
        "{~~| boat | fee |~>| boat | crew | fee |~~}\n{~~|---|---|~>|---|---|---|~~}\n\
         {~~| Heron | 4 |~>| Heron | two | 4 |~~}\n",
    );
}

#[test]
fn a_changed_target_replaces_the_whole_link_or_image() {
    check("{~~![Old quay](a.png)~>![New quay](b.png)~~}\n");
    check("We open at {~~[dawn](/at/eight)~>[dawn](/at/seven)~~} each day.\n");
    check("Ask at {~~<https://a.org/x>~><https://a.org/y>~~} each day.\n");
    check("Ask at {~~https://a.org/x/z~>https://a.org/y/z~~} each day.\n");
    check("See [it][a].\n\n{~~[a]: /at/eight~>[a]: /at/seven~~}\n");
    check("We open at {~~dawn~>[dawn](/seven)~~} each day.\n");
}

#[test]
fn no_mark_cuts_another_element() {
    check("It is {~~very deep~>**very deep**~~} by the quay.\n");
    check("Run {~~`moor --at north`~>`moor --at south`~~} at once.\n");
    check("It holds {~~$a + b$~>$a + c$~~} at once.\n");
    check("It is {~~<b id=\"a\">deep</b>~><b id=\"b\">deep</b>~~} by the quay.\n");
    check("{~~## The quay~>### The quay~~}\n\nBoats wait here.\n");
    check("{~~```sh\nmoor at the quay\n```~>```text\nmoor at the quay\n```~~}\n");
}

#[test]
fn the_margins_of_a_new_quote_are_rejected_with_it() {
    let (old, new) = (
        "Boats wait at\nthe outer buoy.\n",
        "> Boats wait at\n> the outer buoy.\n",
    );
    assert!(!resolved(&redline("markdown", old, new))[0].contains('>'));
    assert!(resolved(&redline("markdown", new, old))[0].contains("\n> the"));
}

#[test]
fn signs_in_the_text_itself_are_split_with_a_warning() {
    let old = "Write {++this++} to add. The old boat waits.\n";
    let new = "Write {++this++} to add. The a ~> b ++} boat waits.\n";
    redline("markdown", old, new);
    let sandbox = Sandbox::new();
    sandbox.write("a.md", old).write("b.md", new);
    let ran = sandbox.run("redleaf diff a.md b.md --output-format redline");
    assert_has(&ran.err, &["holds 2 signs of CriticMarkup"]);
}
