//! Legacy encodings and `working-tree-encoding`, through the real git program.

use encoding_rs::{
    BIG5, EUC_JP, EUC_KR, Encoding, GBK, KOI8_R, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251,
    WINDOWS_1252, WINDOWS_1253,
};

use crate::support::sandbox::{Sandbox, assert_has};
use crate::support::{latin1, utf16};

const SENTENCES: [(&Encoding, &str); 10] = [
    (GBK, "港口办公室每天开门"),
    (BIG5, "港口辦公室每天早上開門"),
    (SHIFT_JIS, "港の事務所は毎日開きます"),
    (EUC_JP, "港の事務所は毎日開きます"),
    (EUC_KR, "항구 사무소는 매일 문을 엽니다"),
    (WINDOWS_1251, "Контора открыта с восьми"),
    (KOI8_R, "Контора открыта с восьми"),
    (WINDOWS_1253, "Το γραφείο ανοίγει κάθε μέρα"),
    (WINDOWS_1250, "Łódź czeka przy nabrzeżu każdego dnia"),
    (WINDOWS_1252, "Le café ouvre très tôt"),
];

fn saved(encoding: &'static Encoding, text: &str) -> Vec<u8> {
    let (bytes, _, unfit) = encoding.encode(text);
    assert!(!unfit);
    bytes.into_owned()
}

/// Merges with git alone and with redleaf, and gives each one's status and file.
fn merged_both_ways(versions: [Vec<u8>; 3]) -> [(i32, Vec<u8>); 2] {
    [Sandbox::plain(), Sandbox::repository()].map(|sandbox| {
        let status = sandbox
            .diverge("a.md", versions.clone())
            .run("git merge topic")
            .status;
        (status, sandbox.bytes("a.md"))
    })
}

fn without_labels(bytes: &[u8]) -> Vec<&[u8]> {
    let lines = bytes.split(|&byte| byte == b'\n');
    lines
        .map(|line| {
            if line.starts_with(b"<<<<<<<") || line.starts_with(b">>>>>>>") {
                &line[..7]
            } else {
                line
            }
        })
        .collect()
}

#[test]
fn an_undeclared_encoding_is_guessed_for_display() {
    let sandbox = Sandbox::repository();
    for (encoding, sentence) in SENTENCES {
        let version = |fee: &str| saved(encoding, &format!("{sentence} {fee}\n"));
        let shown = sandbox
            .commit("a.md", version("nine"))
            .write("a.md", version("ten"))
            .ok("git diff");
        assert_has(&shown, &[&format!("{sentence} [-nine-]{{+ten+}}")]);
    }
}

#[test]
fn the_guess_draws_on_all_versions() {
    let sandbox = Sandbox::repository();
    // One letter tells nothing by itself.
    sandbox.commit("a.md", saved(WINDOWS_1251, "я\n"));
    let shown = sandbox
        .write(
            "a.md",
            saved(WINDOWS_1251, "я\n\nКонтора открыта с восьми\n"),
        )
        .ok("git diff");
    assert!(
        shown.contains("  я\n") && !shown.contains("encoding"),
        "{shown}"
    );
    let converted = sandbox.write("a.md", "я\n").ok("git diff");
    assert_has(
        &converted,
        &["formatting only: encoding windows-1251 → UTF-8"],
    );
}

#[test]
fn a_guessed_encoding_merges_by_word_and_keeps_its_bytes() {
    for (encoding, sentence) in SENTENCES {
        let version =
            |first: &str, last: &str| saved(encoding, &format!("{first}. {sentence}. {last}.\n"));
        let [git, redleaf] = merged_both_ways([
            version("One", "Two"),
            version("Uno", "Two"),
            version("One", "Dos"),
        ]);
        assert_eq!(
            (git.0, redleaf),
            (1, (0, version("Uno", "Dos"))),
            "{}",
            encoding.name()
        );
    }
}

#[test]
fn where_the_encoding_is_in_doubt_gits_clean_merge_stands() {
    let (russian, more) = ("Контора открыта с восьми.", "Собаки остаются на палубе.");
    let text = |first: &[u8], last: &[u8]| [first, b"\n\nOne.\n\nTwo.\n\n", last, b"\n"].concat();
    let declared = |name: &str| format!("-*- coding: {name} -*-\n\nCafé.").into_bytes();
    let legacy = |text: &str| saved(WINDOWS_1251, text);
    for [base, ours, added] in [
        [b"Start.".to_vec(), russian.into(), legacy(more)],
        [legacy(russian), russian.into(), legacy(more)],
        [russian.into(), legacy(russian), more.into()],
        [legacy(russian), legacy("Контора закрыта."), more.into()],
        [
            b"d\xC3\xA9j\xC3\xA0 \xFF".to_vec(),
            b"d\xC3\xA9j\xC3\xA0 vu \xFF".to_vec(),
            latin1("très tôt élevé"),
        ],
        // The file was UTF-8 all along, and one side corrects its declaration.
        [declared("latin-1"), declared("utf-8"), "Très tôt.".into()],
    ] {
        let [git, redleaf] = merged_both_ways([
            text(&base, b"End."),
            text(&ours, b"End."),
            text(&base, &added),
        ]);
        assert_eq!(git.0, 0);
        assert_eq!(redleaf, git);
    }
}

#[test]
fn new_text_is_never_converted_on_a_guess() {
    let base = "# Гавань\n\nКонтора открыта с восьми.\n";
    let longer = format!("{base}\nСобаки остаются на палубе.\n");
    let legacy = |text: &str| saved(WINDOWS_1251, text);
    for versions in [
        [legacy(base), base.into(), legacy(&longer)],
        [legacy(base), legacy(&longer), base.into()],
        [base.into(), legacy(base), longer.clone().into()],
        [legacy(base), utf16(base, false), legacy(&longer)],
        [
            "Ahoy\n".into(),
            legacy(&format!("Ahoy\n\n{base}")),
            utf16("Ahoy\n", false),
        ],
    ] {
        let [git, redleaf] = merged_both_ways(versions);
        assert_eq!((git.0, redleaf.0), (1, 1));
        assert_eq!(without_labels(&redleaf.1), without_labels(&git.1));
    }
}

#[test]
fn a_markers_note_adds_no_character_in_a_guessed_encoding() {
    let version = |fee: &str| {
        saved(
            WINDOWS_1251,
            &format!("# Гавань\n\n## Плата\n\nПричал стоит {fee} монет.\n"),
        )
    };
    let [_, (_, marked)] = merged_both_ways(["девять", "сорок", "шесть"].map(version));
    assert_has(
        &WINDOWS_1251.decode(&marked).0,
        &["Гавань > Плата: changed \"девять\" to \"сорок\""],
    );
}

/// Encodings for the attribute, each with a word. The web's standard lacks some, and maps the wave dash otherwise.
const CHECKOUTS: [(&str, &str); 6] = [
    ("SHIFT-JIS", "事務所〜"),
    ("ISO-8859-1", "café"),
    ("CP850", "café"),
    ("KOI8-R", "мир"),
    ("UTF-16LE", "事務所"),
    ("UTF-32", "мир"),
];

/// A repository whose documents are checked out in an encoding, and a way to write them so.
fn checked_out_in(encoding: &str, sandbox: Sandbox) -> (Sandbox, impl Fn(&str) -> Vec<u8>) {
    sandbox.commit(
        ".gitattributes",
        format!("*.md working-tree-encoding={encoding}\n*.html working-tree-encoding={encoding}\n"),
    );
    let converter = Sandbox::new();
    let command = format!("iconv -f UTF-8 -t {encoding} text > converted");
    let convert = move |text: &str| {
        converter.write("text", text).ok(&command);
        converter.bytes("converted")
    };
    (sandbox, convert)
}

#[test]
fn diffs_follow_the_working_tree_encoding() {
    for (encoding, word) in CHECKOUTS {
        let (sandbox, convert) = checked_out_in(encoding, Sandbox::repository());
        // Git stores UTF-8, whatever the file says of itself.
        let version = |fee: &str| {
            convert(&format!(
                "<meta charset=\"shift_jis\">\n<p>{word} {fee}</p>\n"
            ))
        };
        sandbox
            .commit("a.html", version("nine"))
            .write("a.html", version("ten"));
        for command in [
            "git diff",
            "redleaf diff",
            "git commit -qam x && git show --ext-diff",
            "redleaf show",
        ] {
            let shown = sandbox.ok(command);
            assert_has(
                &shown,
                &[&format!("<p>{word} [-nine-]{{+ten+}}</p>"), "+1 -1 words"],
            );
            assert!(
                !shown.contains("formatting"),
                "{encoding}, {command}: {shown}"
            );
        }
    }
}

#[test]
fn two_files_on_disk_follow_the_working_tree_encoding() {
    let (sandbox, convert) = checked_out_in("ISO-8859-5", Sandbox::plain());
    sandbox
        .write("a.md", convert("я nine\n"))
        .write("b.md", convert("я ten\n"));
    assert_has(
        &sandbox.ok("redleaf diff a.md b.md"),
        &["я [-nine-]{+ten+}"],
    );
}

#[test]
fn resolve_writes_the_working_tree_encoding() {
    for (encoding, word) in CHECKOUTS {
        let (sandbox, convert) = checked_out_in(encoding, Sandbox::plain());
        let text = |first: &str, last: &str| format!("{word} {first} three four five six {last}\n");
        let versions = [
            text("two", "seven"),
            text("TWO", "seven"),
            text("two", "SEVEN"),
        ];
        sandbox
            .diverge("a.md", versions.map(|text| convert(&text)))
            .run("git merge topic");
        sandbox.ok("redleaf resolve --add");
        assert_eq!(
            sandbox.ok("git show :a.md"),
            text("TWO", "SEVEN"),
            "{encoding}"
        );
        assert_eq!(
            sandbox.bytes("a.md"),
            convert(&text("TWO", "SEVEN")),
            "{encoding}"
        );
    }
}

#[test]
fn a_conflicts_markers_fit_the_working_tree_encoding() {
    let (sandbox, convert) = checked_out_in("ISO-8859-1", Sandbox::repository());
    let version = |fee: &str| convert(&format!("# Port\n\n## Café\n\nIt is {fee}.\n"));
    let merge = sandbox
        .diverge("a.md", ["nine", "ten", "six"].map(version))
        .run("git merge topic");
    assert!(
        merge.status == 1 && !merge.err.contains("failed to encode"),
        "{merge:?}"
    );
    assert_has(
        &WINDOWS_1252.decode(&sandbox.bytes("a.md")).0,
        &["\n## Café\n", "Port > Café: changed"],
    );
    sandbox.ok("redleaf resolve --theirs");
    assert_eq!(sandbox.bytes("a.md"), version("six"));
}
