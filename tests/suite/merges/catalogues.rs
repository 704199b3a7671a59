//! PO files merge by context and msgid.

use redleaf::{Clash, MergeOptions, Reason, Stretch, Versions};

use super::{both, clean, conflicts_for, merges_to};
use crate::support::laws;

const PO: &str = include_str!("../../fixtures/guide/guide.po");
const ICE: [&str; 2] = ["here\"\nmsgstr \"\"", "here\"\nmsgstr \"Hier gibt es Eis\""];

#[track_caller]
fn edited(replacements: &[[&str; 2]]) -> String {
    replacements.iter().fold(PO.to_owned(), |text, [from, to]| {
        assert!(text.contains(from), "{from}");
        text.replacen(from, to, 1)
    })
}

#[track_caller]
fn gives(ours: &[[&str; 2]], theirs: &[[&str; 2]], expected: &[[&str; 2]]) {
    merges_to(
        "po",
        [PO, &edited(ours), &edited(theirs)],
        &edited(expected),
    );
}

#[test]
fn the_header_takes_the_later_dates_and_the_later_translator() {
    // The second is the later, though it does not look it.
    let [early, late] = [
        ["03-02 10:00+0100", "03-05 12:00+0200"],
        ["03-02 10:00+0100", "03-05 11:30+0000"],
    ];
    let created = ["03-01 09:00", "03-04 09:00"];
    let [b, c] = [
        ["Translator A", "Translator B"],
        ["Translator A", "Translator C"],
    ];
    let tool = |name: &str| format!("\"X-Generator: {name}\\n\"\n\"Plural");
    let [one, other] = [tool("One"), tool("Other")];
    let [one, other] = [["\"Plural", &one], ["\"Plural", &other]];
    gives(
        &[early, created, b, one],
        &[late, c, other],
        &[late, created, c, other],
    );
    gives(&[early, b], &[late], &[late]);
    conflicts_for(
        Reason::Clash(Clash::SameValue),
        "po",
        [
            PO,
            &edited(&[["German", "Deutsch"]]),
            &edited(&[["German", "de"]]),
        ],
    );
}

#[test]
fn references_never_conflict() {
    let created = ["03-01 09:00", "03-04 09:00"];
    let [old, fresh] = [["quay.c:21", "quay.c:22"], ["quay.c:21", "quay.c:25"]];
    gives(&[old], &[fresh, created], &[fresh, created]);
    gives(
        &[old],
        &[["#: src/quay.c:21\n", ""]],
        &[["#: src/quay.c:21\n", ""]],
    );
    let with = |more: &str| edited(&[["quay.c:21", &format!("quay.c:21{more}")]]);
    clean(
        "po",
        [PO, &with(" b.c:1"), &with(" a.c:2"), &with(" b.c:1 a.c:2")],
    );
    let removed = [
        "#: src/quay.c:35\nmsgid \"Ice is sold here\"\nmsgstr \"\"\n\n",
        "",
    ];
    gives(&[["c:35", "c:36"]], &[removed], &[removed]);
}

#[test]
fn parts_of_one_entry_and_neighbouring_entries_merge() {
    both("po", PO, ICE, ["c:35", "c:38"]);
    both(
        "po",
        PO,
        ["%d Nacht", "Eine Nacht (%d)"],
        ["%d Naechte", "%d Nächte"],
    );
    both(
        "po",
        PO,
        ["#: src/quay.c:35", "# Or frost?\n#: src/quay.c:35"],
        ["msgid \"Ice", "#, no-wrap\nmsgid \"Ice"],
    );
    both(
        "po",
        PO,
        ["#, c-format", "#, fuzzy, c-format"],
        ["c-format\nmsgid \"%d", "c-format, no-wrap\nmsgid \"%d"],
    );
    both(
        "po",
        PO,
        ["im Hafen \"\n\"liegt", "\"\n\"im Hafen liegt"],
        ["um acht", "um neun"],
    );
    let new = |context: &str| format!("msgctxt \"{context}\"\nmsgid \"Moor\"\nmsgstr \"Moor\"\n\n");
    let add = |entries: &str| edited(&[["#~ msgid", &format!("{entries}#~ msgid")]]);
    clean(
        "po",
        [
            PO,
            &add(&new("noun")),
            &add(&new("name")),
            &add(&(new("noun") + &new("name"))),
        ],
    );
}

#[test]
fn a_new_entry_that_one_side_translated_stands_once() {
    let add = |translation: &str| format!("{PO}\nmsgid \"Net\"\nmsgstr \"{translation}\"\n");
    merges_to("po", [PO, &add(""), &add("Netz")], &add("Netz"));
    conflicts_for(
        Reason::TranslatedTwice,
        "po",
        [PO, &add("Garn"), &add("Netz")],
    );
}

#[test]
fn a_translation_under_a_changed_msgid_is_fuzzy() {
    let fuzzy = ["msgid \"Ice", "#, fuzzy\nmsgid \"Ice"];
    let source = ["Ice is sold", "Ice is never sold"];
    gives(&[source], &[ICE], &[source, ICE, fuzzy]);
    // Git merges these two, and would leave the translation in use.
    let [source, translation] = [["at eight", "at nine"], ["\"liegt.", "\"ist."]];
    gives(
        &[source],
        &[translation],
        &[
            source,
            translation,
            ["msgid \"The", "#, fuzzy\nmsgid \"The"],
        ],
    );
    let [source, translation] = [
        ["%d nights", "%d whole nights"],
        ["%d Naechte", "%d Nächte"],
    ];
    gives(
        &[source],
        &[translation],
        &[source, translation, ["#, c-format", "#, fuzzy, c-format"]],
    );
}

#[test]
fn a_translation_that_was_checked_is_fuzzy_again_if_its_source_changed() {
    let checked = [
        ["#, fuzzy\n#| msgid \"Berth %s\"\n", ""],
        ["Platz %s", "Platz %s ist frei\\n"],
    ];
    let source = ["is free", "is free now"];
    gives(
        &[source],
        &checked,
        &[source, ["#| msgid \"Berth %s\"\n", ""], checked[1]],
    );
}

#[test]
fn a_translation_of_the_new_msgid_answers_the_other_sides_fuzzy_flag() {
    let source = ["%d nights", "%d whole nights"];
    let marked = [
        "#, c-format\n",
        "#, fuzzy, c-format\n#| msgid \"%d night\"\n",
    ];
    let translation = ["%d Naechte", "%d ganze Nächte"];
    gives(
        &[source, marked],
        &[source, translation],
        &[source, translation],
    );
}

#[test]
fn taking_the_translators_side_of_a_conflict_marks_it_too() {
    let ours = edited(&[["at eight", "at nine"], ["um acht", "um neun"]]);
    let theirs = edited(&[["um acht", "um 8 Uhr"]]);
    let [base, ours, theirs] = [PO, &ours, &theirs].map(str::as_bytes);
    let merge = laws::check_merge(Versions { base, ours, theirs }, &MergeOptions::new("po"));
    let taken = |side: fn(&Stretch) -> &[u8]| {
        merge
            .stretches
            .iter()
            .flat_map(side)
            .copied()
            .collect::<Vec<u8>>()
    };
    assert_eq!(taken(Stretch::ours), ours);
    let marked = edited(&[
        ["at eight", "at nine"],
        ["um acht", "um 8 Uhr"],
        ["msgid \"The", "#, fuzzy\nmsgid \"The"],
    ]);
    assert_eq!(taken(Stretch::theirs), marked.as_bytes());
}

#[test]
fn a_translation_that_is_preferred_to_a_guess_is_not_fuzzy() {
    let guess = edited(&[
        ["msgid \"Ice", "#, fuzzy\nmsgid \"Ice"],
        [ICE[0], "here\"\nmsgstr \"Diesel\""],
    ]);
    let translated = edited(&[ICE]);
    let [base, ours, theirs] = [PO, &guess, &translated].map(str::as_bytes);
    let merge = laws::check_merge(Versions { base, ours, theirs }, &MergeOptions::new("po"));
    assert_eq!(
        merge
            .stretches
            .iter()
            .flat_map(Stretch::ours)
            .copied()
            .collect::<Vec<u8>>(),
        ours
    );
    assert_eq!(
        merge
            .stretches
            .iter()
            .flat_map(Stretch::theirs)
            .copied()
            .collect::<Vec<u8>>(),
        theirs
    );
}

#[test]
fn two_translations_of_one_sentence_conflict() {
    for [ours, theirs] in [
        [ICE, [ICE[0], "here\"\nmsgstr \"Hier gibt es Eis. Immer.\""]],
        [["Das Amt", "Die Stelle"], ["letzte Boot", "letzte Schiff"]],
    ] {
        conflicts_for(
            Reason::TranslatedTwice,
            "po",
            [PO, &edited(&[ours]), &edited(&[theirs])],
        );
    }
    let two_sentences = edited(&[["auf, und es", "auf. Es"]]);
    both(
        "po",
        &two_sentences,
        ["Das Amt", "Die Stelle"],
        ["letzte Boot", "letzte Schiff"],
    );
}

#[test]
fn a_translation_is_not_dropped_with_its_entry() {
    let entry = "#: src/quay.c:35\nmsgid \"Ice is sold here\"\nmsgstr \"\"\n";
    let obsolete = "#~ msgid \"Ice is sold here\"\n#~ msgstr \"\"\n";
    for (gone, reason) in [
        ("", Reason::RemovedAndChanged),
        (obsolete, Reason::Clash(Clash::Overlap)),
    ] {
        conflicts_for(
            reason,
            "po",
            [PO, &edited(&[[entry, gone]]), &edited(&[ICE])],
        );
    }
    gives(
        &[[entry, obsolete]],
        &[[&format!("{entry}\n"), ""]],
        &[[entry, obsolete]],
    );
}

#[test]
fn a_conflict_of_dates_in_a_criss_cross_base_does_not_hold_up_the_merge() {
    let line = |day: &str| format!("\"PO-Revision-Date: 2024-{day}:00+0100\\n\"\n");
    let [old, one, other] = ["03-02 10", "03-03 10", "03-04 10"].map(line);
    let base = edited(&[[
        &old,
        &format!("<<<<<<<<< a\n{one}=========\n{other}>>>>>>>>> b\n"),
    ]]);
    let [early, late] = [["03-02 10", "03-05 10"], ["03-02 10", "03-06 10"]];
    merges_to(
        "po",
        [&base, &edited(&[early, ICE]), &edited(&[late])],
        &edited(&[late, ICE]),
    );
}

#[test]
fn a_broken_entry_is_not_taken_apart() {
    let broken = edited(&[["msgstr \"Anlegen\"\n", ""]]);
    both("po", &broken, ["Short", "Brief"], ["Platz", "Liegeplatz"]);
    let repaired = PO.replace("Platz", "Liegeplatz");
    let (text, _) =
        crate::support::merged("po", &broken, &repaired, &broken.replace("verb", "act"));
    assert!(
        text.contains("msgid \"Moor\"\nmsgstr \"Anlegen\"\n") && text.contains("\"act\""),
        "{text}"
    );
}

#[test]
fn what_msgfmt_would_refuse_conflicts() {
    let three_forms = edited(&[
        ["nplurals=2", "nplurals=3"],
        ["Naechte\"", "Naechte\"\nmsgstr[2] \"%d\""],
    ]);
    let two_forms =
        format!("{PO}\nmsgid \"Oar\"\nmsgid_plural \"Oars\"\nmsgstr[0] \"a\"\nmsgstr[1] \"b\"\n");
    conflicts_for(Reason::Unfit, "po", [PO, &three_forms, &two_forms]);
    let base = "msgid \"%d nets\"\nmsgstr \"\"\n";
    conflicts_for(
        Reason::Unfit,
        "po",
        [
            base,
            &format!("#, c-format\n{base}"),
            &base.replace("\"\"", "\"Netze\""),
        ],
    );
}
