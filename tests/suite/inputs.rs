//! Files as people save them.

use redleaf::{DiffOptions, MergeOptions, Op, Output, Verdict, Versions};

use crate::support::generate::{self, Block, FORMATS};
use crate::support::sandbox::assert_has;
use crate::support::{changes, check_all_outputs, latin1, laws, rendered, utf16};

type Save = fn(&str) -> Vec<u8>;

const WAYS: [(&str, Save); 7] = [
    ("byte-order mark added", |text| {
        [b"\xEF\xBB\xBF", text.as_bytes()].concat()
    }),
    ("encoding UTF-8 → UTF-16LE", |text| utf16(text, false)),
    ("encoding UTF-8 → UTF-16BE", |text| utf16(text, true)),
    ("encoding UTF-8 → UTF-16LE", |text| {
        utf16(text, false)[2..].to_vec()
    }),
    ("encoding UTF-8 → windows-1252", latin1),
    ("line ends LF → CRLF", |text| {
        text.replace('\n', "\r\n").into_bytes()
    }),
    ("line ends LF → CR", |text| {
        text.replace('\n', "\r").into_bytes()
    }),
];

/// A document with a heading, a list, code and a paragraph, whose first and last words are given.
fn sample(format: &str, first: &str, last: &str) -> String {
    let block = |kind: u8, text: &str| Block {
        id: usize::from(kind),
        kind,
        sentences: Vec::from_iter(
            text.split(". ")
                .map(|own| own.split(' ').map(str::to_owned).collect()),
        ),
        wrap: 0,
    };
    generate::write(
        format,
        &[
            block(0, "le port"),
            block(1, "la criée"),
            block(2, "x = 1"),
            block(
                3,
                &format!("le {first} du port ouvre. il ouvre très {last}"),
            ),
        ],
    )
}

fn inline(format: &str, old: &[u8], new: &[u8]) -> String {
    check_all_outputs(old, new, &DiffOptions::new(format));
    String::from_utf8(redleaf::render(old, new, &DiffOptions::new(format), Output::Inline).unwrap())
        .unwrap()
}

#[test]
fn each_way_of_saving_shows_the_same_changes() {
    for format in FORMATS {
        let (old, new) = (
            sample(format, "café", "tôt"),
            sample(format, "café", "tard"),
        );
        let clean = inline(format, old.as_bytes(), new.as_bytes());
        assert_has(&clean, &["[-tôt-]{+tard+}"]);
        for (name, save) in WAYS {
            assert_eq!(inline(format, &save(&old), &save(&new)), clean, "{name}");
        }
        let mixed = |text: &str| {
            text.replacen('\n', "\r\n", 2)
                .replacen("\n\n", "\n\r", 1)
                .trim_end()
                .to_owned()
        };
        assert_eq!(changes(format, &mixed(&old), &mixed(&new)), ["tôt→tard"]);
    }
}

#[test]
fn saving_another_way_is_one_line_of_formatting() {
    for (format, (name, save)) in FORMATS
        .into_iter()
        .flat_map(|format| WAYS.map(|way| (format, way)))
    {
        let text = sample(format, "café", "tôt");
        let shown = inline(format, text.as_bytes(), &save(&text));
        assert!(
            shown.lines().count() == 2 && shown.ends_with(&format!("formatting only: {name}\n")),
            "{shown}"
        );
    }
}

#[test]
fn a_merge_keeps_the_way_of_saving_and_takes_one_sides_change_to_it() {
    for (format, (name, save)) in FORMATS
        .into_iter()
        .flat_map(|format| WAYS.map(|way| (format, way)))
    {
        let [base, ours, theirs, both] = [
            ("café", "tôt"),
            ("marché", "tôt"),
            ("café", "tard"),
            ("marché", "tard"),
        ]
        .map(|(first, last)| sample(format, first, last));
        for (base, theirs) in [
            (save(&base), save(&theirs)),
            (base.into_bytes(), theirs.into_bytes()),
        ] {
            let merge = laws::check_merge(
                Versions {
                    base: &base,
                    ours: &save(&ours),
                    theirs: &theirs,
                },
                &MergeOptions::new(format),
            );
            assert_eq!(
                (merge.bytes, merge.conflicts),
                (save(&both), 0),
                "{format}, {name}"
            );
        }
    }
}

#[test]
fn a_character_that_the_encoding_cannot_hold_is_a_conflict() {
    let (base, theirs) = ("Le café.\n\nLa mer.\n", "Le café.\n\nLa mer 海.\n");
    let ours = latin1(&format!("-*- coding: latin-1 -*-\n{base}"));
    let merge = laws::check_merge(
        Versions {
            base: base.as_bytes(),
            ours: &ours,
            theirs: theirs.as_bytes(),
        },
        &MergeOptions::new("text"),
    );
    assert_eq!(merge.conflicts, 1);
    assert_has(
        &String::from_utf8(merge.bytes).unwrap(),
        &["Le café.", "La mer 海.", "cannot hold U+6D77"],
    );
}

#[test]
fn a_file_declares_its_code_page() {
    for (format, declaration) in [
        ("xml", "<?xml version=\"1.0\" encoding=\"KOI8-R\"?>\n"),
        (
            "html",
            "<meta http-equiv=\"Content-Type\" content=\"text/html; charset=koi8-r\">\n",
        ),
        ("latex", "\\usepackage[koi8-r]{inputenc}\n"),
        ("rst", ".. -*- coding: koi8-r -*-\n\n"),
        ("asciidoc", ":encoding: koi8-r\n\n"),
        ("bibtex", "% Encoding: KOI8-R\n\n"),
        (
            "po",
            "msgid \"\"\nmsgstr \"\"\n\"Content-Type: text/plain; charset=KOI8-R\\n\"\n\n# ",
        ),
    ] {
        let [old, new] = [&b"\xCD\xC9\xD2\n"[..], b"\xD0\xCF\xD2\xD4\n"]
            .map(|word| [declaration.as_bytes(), word].concat());
        assert_has(&inline(format, &old, &new), &["[-мир-]{+порт+}"]);
    }
}

#[test]
fn bytes_that_decode_as_nothing_are_shown_and_merged_by_line() {
    let text = |stray: &[u8], word: &str| {
        [
            "déjà vu ".as_bytes(),
            stray,
            b"\n\n",
            word.as_bytes(),
            b"\n",
        ]
        .concat()
    };
    assert_has(
        &inline("text", &text(b"\xFF", "a"), &text(b"\xFE", "a")),
        &["déjà vu [-\\xFF-]{+\\xFE+}"],
    );
    let merge = laws::check_merge(
        Versions {
            base: &text(b"\xFF", "a"),
            ours: &text(b"\xFE", "a"),
            theirs: &text(b"\xFF", "b"),
        },
        &MergeOptions::new("text"),
    );
    assert_eq!(
        (merge.bytes, merge.fallback.is_some()),
        (text(b"\xFE", "b"), true)
    );
}

#[test]
fn a_copy_and_a_glue_across_a_change_of_encoding() {
    let once = "The café sells ropes and chains by the fathom on every day of the week.\n\nBoats wait at the buoy.\n";
    let twice = format!("{once}\n{}\n", once.lines().next().unwrap());
    for saved in [latin1(&twice), utf16(&twice, false)] {
        for (old, new, op) in [
            (once.as_bytes(), &saved[..], Op::Copy),
            (&saved[..], once.as_bytes(), Op::Glue),
        ] {
            let marks = laws::check_diff(old, new, &DiffOptions::new("markdown")).marks;
            assert_eq!(
                marks
                    .iter()
                    .filter(|mark| !mark.cosmetic)
                    .map(|mark| mark.op)
                    .collect::<Vec<_>>(),
                [op]
            );
        }
    }
}

#[test]
fn no_mark_splits_a_grapheme() {
    assert_eq!(changes("text", "on 👩‍🚀 go", "on 👩‍🍳 go"), ["👩‍🚀→👩‍🍳"]);
    assert_eq!(changes("text", "🇳🇴🇸🇪", "🇳🇴🇸🇮"), ["🇸🇪→🇸🇮"]);
    assert_eq!(changes("text", "שָׁלוֹם לכם", "שִׁלוֹם לכם"), ["שָׁלוֹם→שִׁלוֹם"]);
    assert_eq!(changes("text", "เรือที่ท่า", "เรือที่ท้า"), ["ท่→ท้"]);
}

#[test]
fn a_change_that_the_eye_cannot_see_is_spelled_out() {
    for (old, new, shown) in [
        ("4 km", "4\u{a0}km", "U+00A0 no-break space"),
        ("harbour", "har\u{200b}bour", "U+200B"),
        (
            "caf\u{e9}",
            "cafe\u{301}",
            "[-caf⟨U+00E9⟩-]{+cafe⟨U+0301⟩+}",
        ),
        ("a b", "a \u{202e}b", "U+202E"),
        ("a", "a\x1b[2J", "\\x1B"),
    ] {
        assert_has(&rendered("text", old, new, Output::Inline), &[shown]);
    }
}

#[test]
fn empty_files_and_a_missing_final_line_end() {
    for format in FORMATS {
        assert_eq!(changes(format, "", "Ahoy\n"), ["+Ahoy"]);
        assert_eq!(
            laws::check_diff(b"Ahoy", b"Ahoy\n", &DiffOptions::new(format)).verdict,
            Verdict::Formatting
        );
    }
}

#[test]
fn a_book_on_one_line_shows_its_edit_and_where_it_was_cut() {
    let book: String = (0..20_000)
        .map(|number| generate::word(number) + " ")
        .collect();
    let shown = rendered(
        "text",
        &format!("{book}old {book}"),
        &format!("{book}new {book}"),
        Output::Inline,
    );
    assert!(
        shown.len() < 700
            && shown.contains("[-old-]{+new+}")
            && shown.matches("characters …]").count() == 2,
        "{shown}"
    );
}
