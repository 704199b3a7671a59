//! Typst's diffs, and its redline with the files that it takes in.

use redleaf::Output;

use crate::support::sandbox::{Sandbox, assert_has};
use crate::support::{changes, rendered};

const GUIDE: &str = include_str!("../fixtures/guide/guide.typ");
const THESIS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/thesis");

/// A redline without the definitions of its marks, which have short names here.
fn redline(old: &str, new: &str) -> String {
    let whole = rendered("typst", old, new, Output::Redline);
    let marks = rendered("typst", "", "", Output::Redline);
    whole.strip_prefix(&marks).unwrap().replace("redleaf-", "")
}

#[test]
fn changes_are_words_arguments_and_markup() {
    for (from, to, expected) in [
        (
            "in advance, and no money",
            "at once,\n  and no money",
            &["in advance→at once"][..],
        ),
        (
            "(inset: 4pt, stroke: 0.5pt, body)",
            "(\n  inset : 5pt,\n  stroke: 0.5pt,\n  body\n)",
            &["4pt→5pt"],
        ),
        (
            "table(\n    columns: (auto, 1fr)",
            "table(\n    columns: (auto, 1fr, 2fr)",
            &["+,", "+2fr"],
        ),
        ("*eight*", "_eight_", &["*→_", "*→_"]),
        ("$n dot r$", "$ n dot r $", &["+ ", "+ "]),
        ("Port  Ellen", "Port Ellen", &["  → "]),
    ] {
        assert_eq!(changes("typst", GUIDE, &GUIDE.replace(from, to)), expected);
    }
}

#[test]
fn a_line_break_in_chinese_is_a_space() {
    assert_eq!(changes("typst", "港口开门", "港口\n开门"), ["+\n"]);
    assert_eq!(changes("typst", "港口 开门", "港口\n开门"), [""; 0]);
}

#[test]
fn a_redline_marks_markup_wherever_it_stands() {
    for [old, new, expected] in [
        [
            "It is nine.",
            "It is ten.",
            "It is #old[nine]; #new[ten];\\.",
        ],
        [
            "= Old port <p>",
            "= New port <p>",
            "= #old[Old]; #new[New]; port <p>",
        ],
        [
            "#f(a: [One *two*])",
            "#f(a: [One *six*])",
            "#f(a: [One *#seen(1);#old[two]; #new[six];*])",
        ],
        [
            "So $x + 1$ <e>",
            "So $x + 2$ <e>",
            "So #old[$x + 1$]; #new[$x + 2$ <e>];",
        ],
        [
            "+ One\n+ Two\n+ Six",
            "+ One\n+ Six",
            "+ One#line;#old[• Two];\n+ Six",
        ],
        ["A.", "A.\n#figure([B]) <f>", "A.\n#new[#figure([B]) <f>];"],
        [
            "See https://a.b. Now.",
            "See https://a.b.",
            "See https://a.b.  #old[Now.];",
        ],
        ["A*b c", "A*b d", "A\\*b #old[c]; #new[d];"],
        ["Kept. /* a", "Kept. /* a /* b", "Kept. /* a /* b */ */"],
        ["One. Two.", "One.\n\nTwo.", "One.#new[¶];\n\nTwo."],
    ] {
        assert_eq!(redline(old, new).split("\n\n#list(").next(), Some(expected));
    }
}

#[test]
fn old_text_runs_no_code_and_names_nothing_that_is_gone() {
    let old =
        "#let k = 2\nKeep this.\n\nSee @gone, #f(k) and $k + kk$ and $pi$. <gone>\n#let kk = 1\n";
    let marked = redline(old, "Keep this.\n");
    assert_has(
        &marked,
        &[
            "\\@gone",
            "#source(\"#f(k)\");",
            "#source(\"$k + kk$\");",
            "and $pi$",
        ],
    );
    assert!(!marked.contains("<gone>"), "{marked}");
}

#[test]
fn a_change_to_code_is_listed_and_told() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.typ", GUIDE)
        .write("b.typ", GUIDE.replace("rate: 9", "rate: 8"));
    let ran = sandbox.run("redleaf diff --output-format redline a.typ b.typ");
    assert_has(
        &ran.err,
        &["1 change to code, comments or markup", "see the last page"],
    );
    assert_has(
        &ran.out,
        &["redleaf-old(redleaf-source(\"9\")) + redleaf-new(redleaf-source(\"8\"))"],
    );
}

/// A repository with the old thesis committed, and the new one in its work tree.
fn thesis() -> Sandbox {
    let sandbox = Sandbox::plain();
    sandbox.ok(&format!("cp -R '{THESIS}/old/.' . && git add -A && git commit -qm old && cp -R '{THESIS}/new/.' . && git add -N ."));
    sandbox
}

#[test]
fn included_files_are_taken_in_with_their_paths() {
    let marked = thesis().ok("redleaf diff --output-format redline");
    assert_has(
        &marked,
        &[
            "#[\n= Introduction",
            "image(\"chapters/curve.svg\"",
            "#import \"chapters/../macros.typ\"",
            "#redleaf-moved[The gauge stands",
        ],
    );
    assert!(!marked.contains("#include"), "{marked}");
}

#[test]
fn a_file_that_cannot_be_taken_in_stays_and_is_named() {
    let sandbox = Sandbox::plain();
    sandbox.write(
        "main.typ",
        "#include \"a/b.typ\"\n#include \"a/c.typ\"\n#import \"d.typ\": *\n",
    );
    sandbox
        .write("a/b.typ", "#import name + \".typ\"\n")
        .write("a/c.typ", "#include \"e.typ\"\n");
    sandbox
        .write("d.typ", "#let x = 1\n")
        .commit("a/e.typ", "It is nine.\n");
    sandbox
        .write("a/e.typ", "It is ten.\n")
        .write("d.typ", "#let x = 2\n");
    let ran = sandbox.run("redleaf diff --output-format redline");
    assert_has(&ran.out, &["#include \"a/b.typ\"", "#redleaf-new[ten]"]);
    assert_has(
        &ran.err,
        &[
            "\"a/b.typ\" is not taken in: its code makes a path",
            "cannot be shown: d.typ",
        ],
    );
}

#[test]
#[ignore = "needs the typst package and pdftotext"]
fn the_redline_of_a_thesis_prints_both_versions() {
    let words = printed(&thesis(), "");
    assert_has(
        &words,
        &[
            "outer inner harbour",
            "nine ten years",
            "as Section 2 shows",
            "2. Write the level",
            "Wind the clock",
            "would test Figure 1",
            "1.6cm1.5cm",
        ],
    );
}

#[test]
#[ignore = "needs the typst package and pdftotext"]
fn a_change_is_printed_once_whatever_code_does_with_it() {
    for old in [
        "#let note(body) = none\nA #note[tide nine] boat.",
        "#set document(title: [tide nine])\nA boat.",
        "#let cover(title) = title.text\nA #cover[tide nine] boat.",
        "#show: body => columns(2, body)\n// tide nine\nA boat.",
        "A #emph[tide nine] boat.",
    ] {
        let sandbox = Sandbox::new();
        sandbox
            .write("a.typ", old)
            .write("b.typ", old.replace("nine", "ten"));
        let words = printed(&sandbox, "a.typ b.typ").replace(' ', "");
        assert_eq!(words.matches("tidenineten").count(), 1, "{old}: {words}");
    }
}

/// The words of a compiled redline.
fn printed(sandbox: &Sandbox, versions: &str) -> String {
    let packages = concat!(env!("CARGO_MANIFEST_DIR"), "/target/typst");
    let text = sandbox.ok(&format!(
        "redleaf diff --output-format redline -o red.typ {versions} && PYTHONPATH='{packages}' \
         /usr/bin/python3 -c \"import typst; typst.compile('red.typ', output='red.pdf')\" && \
         pdftotext -layout red.pdf -"
    ));
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
