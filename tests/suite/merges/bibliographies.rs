//! BibTeX merges by key and by the names of fields.

use redleaf::{Clash, Reason};

use super::{both, clean, conflicts_for, merges_to};
use crate::support::merged;

const BIB: &str = include_str!("../../fixtures/guide/guide.bib");

fn entries(keys: &[&str]) -> String {
    let entry = |key: &&str| format!("@misc{{{key},\n  title = {{On {key}}}\n}}\n");
    keys.iter().map(entry).collect::<Vec<_>>().join("\n")
}

fn edited([from, to]: [&str; 2]) -> String {
    assert!(BIB.contains(from), "{from}");
    BIB.replace(from, to)
}

#[test]
fn new_entries_are_kept_in_sorted_place_if_the_file_is_sorted() {
    let sorted = [
        &["a", "B", "z"][..],
        &["a", "B", "k", "p", "z"],
        &["a", "B", "M", "z"],
        &["a", "B", "k", "M", "p", "z"],
    ];
    let [base, ours, theirs, both] = sorted.map(entries);
    merges_to("bibtex", [&base, &ours, &theirs], &both);
    let unsorted = [
        &["z", "a"][..],
        &["z", "a", "p"],
        &["z", "a", "k"],
        &["z", "a", "p", "k"],
    ];
    clean(
        "bibtex",
        unsorted.map(entries).each_ref().map(String::as_str),
    );
    let from_nothing = [&[][..], &["b"], &["a"], &["a", "b"]].map(entries);
    clean("bibtex", from_nothing.each_ref().map(String::as_str));
}

#[test]
fn an_entry_and_an_edit_follow_the_other_sides_sorting() {
    let [base, ours, theirs, both] = [
        &["z", "a", "m"][..],
        &["a", "m", "z"],
        &["z", "a", "m", "k"],
        &["a", "k", "m", "z"],
    ]
    .map(entries);
    let edit = |text: String| text.replace("On z", "On zinc");
    merges_to("bibtex", [&base, &ours, &edit(theirs)], &edit(both));
}

#[test]
fn an_edit_survives_a_reference_manager() {
    let base = "@article{a,title=\"Ropes that hold\",year=2020,author=\"Knot\"}\n";
    let tidied =
        "@Article{a,\n  author = {Knot},\n  title  = {Ropes that hold},\n  year   = {2020},\n}\n";
    let expected = tidied.replace("2020", "2021");
    merges_to(
        "bibtex",
        [base, tidied, &base.replace("2020", "2021")],
        &expected,
    );
}

#[test]
fn fields_merge_by_name_and_get_their_commas() {
    let with = |fields: &str| format!("@misc{{a,\n  title = {{Ice}}{fields}\n}}\n");
    let [ours, theirs] = [",\n  doi = {10.1/a}", ",\n  year = 2020"];
    clean(
        "bibtex",
        [
            &with(""),
            &with(ours),
            &with(theirs),
            &with(&[ours, theirs].concat()),
        ],
    );
    merges_to(
        "bibtex",
        [&with(ours), &with(""), &with(&[ours, theirs].concat())],
        &with(theirs),
    );
    both("bibtex", BIB, ["{12}", "{13}"], ["1--20", "1--22"]);
    both(
        "bibtex",
        BIB,
        ["On the", "About the"],
        ["water in", "sea in"],
    );
    both(
        "bibtex",
        BIB,
        ["quay2021", "office2021"],
        ["year = 2021", "year = 2022"],
    );
    both(
        "bibtex",
        BIB,
        ["@misc(", "@book("],
        ["The quay", "The pier"],
    );
}

#[test]
fn one_entry_that_both_added_stands_once() {
    let [base, ours] = [&["z", "a"][..], &["k", "z", "a"]].map(entries);
    let theirs = format!("{base}\n@MISC{{k, title = \"On k\"}}\n");
    clean("bibtex", [&base, &ours, &theirs, &ours]);
}

#[test]
fn one_key_with_two_meanings_conflicts_even_where_git_is_silent() {
    let base = entries(&["z", "a"]);
    for rival in ["k, title = {Ice}", "k, note = {Ice}", "K, title = {Ice}"] {
        let ours = entries(&["k", "z", "a"]);
        let theirs = format!("{base}\n@misc{{{rival}}}\n");
        let (text, is_clean) = merged("bibtex", &base, &ours, &theirs);
        assert!(!is_clean && text.contains("would stand twice"), "{text}");
    }
}

#[test]
fn rival_edits_and_broken_names_conflict() {
    let user = ["{1--20}", "{1--20}, note = press"];
    let last =
        "@misc(quay2021, author = {{The Harbour Office}}, title = {The quay}, year = 2021)\n";
    for (reason, ours, theirs) in [
        (
            Reason::Clash(Clash::SameValue),
            ["1--20", "2--20"],
            ["1--20", "1--22"],
        ),
        (
            Reason::RemovedAndChanged,
            [last, ""],
            ["The quay", "The pier"],
        ),
        (
            Reason::Clash(Clash::SamePlace),
            ["{12},", "{12}, doi = {a},"],
            ["2019,\n  month", "2019, doi = {b},\n  month"],
        ),
        (Reason::Undefined("press".to_owned()), ["press", "hp"], user),
        (
            Reason::Undefined("lines2020".to_owned()),
            ["lines2020", "line"],
            ["{12}", "{12}, crossref = {lines2020}"],
        ),
    ] {
        conflicts_for(reason, "bibtex", [BIB, &edited(ours), &edited(theirs)]);
    }
}

#[test]
fn strings_and_comments_are_kept_with_what_follows_them() {
    let base = entries(&["z", "a"]);
    let add = |text: &str| base.replace("@misc{a", &format!("{text}@misc{{a"));
    let [ours, theirs] = [
        "% Check this one.\n",
        "@string{s = {Sea}}\n\n@misc{s1, note = s}\n\n",
    ];
    let (text, is_clean) = merged("bibtex", &base, &add(ours), &add(theirs));
    assert!(is_clean);
    assert_eq!(text, add(&[theirs, ours].concat()));
    let [base, ours, theirs] =
        ["nine", "ten", "six"].map(|word| add(&format!("% It has {word} pages.\n")));
    conflicts_for(
        Reason::Clash(Clash::Overlap),
        "bibtex",
        [&base, &ours, &theirs],
    );
}
