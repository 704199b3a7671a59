//! Seeded edits to blanks, judged by each format's real tool: `cargo test -- --ignored`.
//!
//! No edit that changes what the tool makes may be called formatting, and most of the others must
//! be. The same tools judge [`merges`], and the [`soundness`] of merges and redlines.

mod edits;
mod markup;
mod merges;
mod soundness;

use redleaf::{DiffOptions, Verdict};

use crate::support::laws;
use crate::support::sandbox::Sandbox;

/// Of the edits that change nothing, at least this many in a hundred are called formatting.
const HARMLESS_PERCENT: usize = 80;

struct Renderer {
    extension: &'static str,
    document: &'static str,
    edits: u32,
    /// Makes `N.out` of each `N.EXTENSION` in a folder, or no such file if it is refused.
    script: &'static str,
    /// What is equal for two outputs that read the same.
    reading: fn(&[u8]) -> Vec<u8>,
}

const MARKDOWN: Renderer = Renderer {
    extension: "md",
    document: include_str!("../../fixtures/guide/guide.md"),
    edits: 2000,
    script: "for f in *.md; do
        cmark-gfm --unsafe -e table -e footnotes -e tasklist $f > ${f%.md}.out || exit
    done",
    reading: markup::as_html,
};

const RST: Renderer = Renderer {
    extension: "rst",
    document: include_str!("../../fixtures/guide/guide.rst"),
    edits: 1000,
    // The converter for a whole folder takes the files that end in `.txt`.
    script: "for f in *.rst; do mv $f ${f%.rst}.txt; done
        rst-buildhtml --writer=html5 --halt=5 --title=Guide --link-stylesheet . || exit
        for f in *.html; do mv $f ${f%.html}.out; done",
    reading: markup::as_html,
};

const ASCIIDOC: Renderer = Renderer {
    extension: "adoc",
    document: include_str!("../../fixtures/guide/guide.adoc"),
    edits: 2000,
    script: "LANG=C.UTF-8 asciidoctor -q -a stylesheet! -a reproducible -a outfilesuffix=.out *.adoc",
    reading: markup::as_html,
};

const XML: Renderer = Renderer {
    extension: "xml",
    document: include_str!("../../fixtures/guide/guide.xml"),
    edits: 2000,
    script: "for f in *.xml; do xmllint --c14n $f > ${f%.xml}.out || rm ${f%.xml}.out; done",
    reading: markup::as_guide_xml,
};

const LATEX: Renderer = Renderer {
    extension: "tex",
    document: include_str!("../../fixtures/guide/guide.tex"),
    edits: 300,
    // A DVI file has each letter's place, and with a fixed comment no date.
    script: "for f in *.tex; do
        if pdflatex -output-format=dvi -output-comment=x -interaction=batchmode -halt-on-error $f
        then mv ${f%.tex}.dvi ${f%.tex}.out; fi
    done",
    reading: <[u8]>::to_vec,
};

/// `.ci/run` installs the compiler's Python package into `target/typst`.
const TYPST: Renderer = Renderer {
    extension: "typ",
    document: include_str!("../../fixtures/guide/guide.typ"),
    edits: 1500,
    script: concat!(
        "PYTHONPATH='",
        env!("CARGO_MANIFEST_DIR"),
        "/target/typst' /usr/bin/python3 -c \"
import glob, typst
for name in glob.glob('*.typ'):
    try:
        pages = typst.compile(name, format='svg', ignore_system_fonts=True)
    except typst.TypstError:
        continue
    open(name[:-4] + '.out', 'wb').write(pages if isinstance(pages, bytes) else b''.join(pages))\""
    ),
    reading: <[u8]>::to_vec,
};

/// Its style prints every field that the guide has. A warning is no refusal.
const BIBTEX: Renderer = Renderer {
    extension: "bib",
    document: include_str!("../../fixtures/guide/guide.bib"),
    edits: 1000,
    script: r#"command -v bibtex && for f in *.bib; do
        printf '%s\n' '\citation{*}' '\bibstyle{plain}' "\\bibdata{${f%.bib}}" > ${f%.bib}.aux
        if bibtex -terse ${f%.bib}; then mv ${f%.bib}.bbl ${f%.bib}.out; fi
    done"#,
    reading: <[u8]>::to_vec,
};

const PO: Renderer = Renderer {
    extension: "po",
    document: include_str!("../../fixtures/guide/guide.po"),
    edits: 1000,
    script: "command -v msgfmt && for f in *.po; do
        if msgfmt --check -o /dev/null $f; then msgcat $f > ${f%.po}.out; fi
    done",
    reading: markup::as_catalogue,
};

#[test]
#[ignore = "needs the typst package"]
fn typst_against_its_compiler() {
    judge(&TYPST);
}

#[test]
#[ignore = "needs bibtex"]
fn bibliographies_against_bibtex() {
    judge(&BIBTEX);
}

#[test]
#[ignore = "needs gettext"]
fn catalogues_against_gettext() {
    judge(&PO);
}

#[test]
#[ignore = "needs cmark-gfm"]
fn markdown_against_cmark_gfm() {
    judge(&MARKDOWN);
}

#[test]
#[ignore = "needs docutils"]
fn rst_against_docutils() {
    judge(&RST);
}

#[test]
#[ignore = "needs asciidoctor"]
fn asciidoc_against_asciidoctor() {
    judge(&ASCIIDOC);
}

#[test]
#[ignore = "needs xmllint"]
fn xml_against_libxml2() {
    judge(&XML);
}

#[test]
#[ignore = "needs pdflatex"]
fn latex_against_pdflatex() {
    judge(&LATEX);
}

fn judge(renderer: &Renderer) {
    let old = renderer.document;
    let edited = edits::of_blanks(old, renderer.edits);
    let readings = render(
        renderer,
        std::iter::once(old).chain(edited.iter().map(|e| &*e.text)),
    );
    let original = readings[0].as_ref().expect("the tool takes the document");
    let options = DiffOptions::new(renderer.extension);
    let (mut hidden, mut changed, mut folded) = (Vec::new(), 0, 0);
    for (edit, reading) in edited.iter().zip(&readings[1..]) {
        let verdict = laws::check_diff(old.as_bytes(), edit.text.as_bytes(), &options).verdict;
        let is_changed = reading.as_ref() != Some(original);
        changed += usize::from(is_changed);
        match (verdict, is_changed) {
            (Verdict::Formatting, true) => hidden.push(edit.description.as_str()),
            (Verdict::Formatting, false) => folded += 1,
            _ => {}
        }
    }
    let harmless = edited.len() - changed;
    println!(
        "{}: {} of {changed} changes hidden, {folded} of {harmless} harmless edits folded",
        renderer.extension,
        hidden.len()
    );
    assert!(hidden.is_empty(), "hidden:\n{}", hidden.join("\n"));
    assert!(changed > edited.len() / 40 && harmless > edited.len() / 10);
    assert!(100 * folded >= HARMLESS_PERCENT * harmless);
}

/// The reading of each text, or `None` for one that the tool refuses.
fn render<'t>(renderer: &Renderer, texts: impl Iterator<Item = &'t str>) -> Vec<Option<Vec<u8>>> {
    let sandbox = Sandbox::new();
    let mut outputs = Vec::new();
    for (number, text) in texts.enumerate() {
        sandbox.write(format!("{number}.{}", renderer.extension), text);
        outputs.push(sandbox.path(format!("{number}.out")));
    }
    sandbox.ok(renderer.script);
    let read = |path| std::fs::read(path).ok().map(|out| (renderer.reading)(&out));
    outputs.into_iter().map(read).collect()
}
