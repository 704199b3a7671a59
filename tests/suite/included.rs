//! The redline of a main file takes in the files that it includes, each from its own version.

use crate::support::sandbox::{Ran, Sandbox, assert_has};
use crate::support::{latin1, utf16};

const REDLINE: &str = "redleaf diff --output-format redline";

fn main_file(preamble: &str, body: &str) -> String {
    format!("\\documentclass{{article}}\n{preamble}\\begin{{document}}\n{body}\\end{{document}}\n")
}

/// Compares a paper with itself, so that the body of its redline is its text put together.
fn assembled(sandbox: &Sandbox, preamble: &str, body: &str) -> Ran {
    sandbox.write("main.tex", main_file(preamble, body));
    let mut ran = sandbox.run(&format!("{REDLINE} main.tex main.tex"));
    assert_eq!(ran.status, 0, "{ran:?}");
    let (_, body) = ran.out.split_once("\\begin{document}\n").unwrap();
    ran.out = body.rsplit_once("\\end{document}").unwrap().0.to_owned();
    ran
}

/// A paper in `paper/` whose hour is eight in `v1`, seven in `v2`, noon when staged and midnight
/// in the work tree. Its main file never changes.
fn paper(sandbox: Sandbox) -> Sandbox {
    let body = "\\input{parts/a}\n\\include{parts/b}\n";
    sandbox.write("paper/main.tex", main_file("\\input{setup}\n", body));
    sandbox.write("paper/setup.tex", "\\usepackage{color}\n");
    sandbox.write("paper/parts/b.tex", "A berth costs nine coins.\n");
    let hour = |hour: &str| format!("The office opens at {hour}.\n");
    sandbox
        .commit("paper/parts/a.tex", hour("eight"))
        .ok("git tag v1");
    sandbox
        .commit("paper/parts/a.tex", hour("seven"))
        .ok("git tag v2");
    sandbox
        .write("paper/parts/a.tex", hour("noon"))
        .ok("git add -A");
    sandbox.write("paper/parts/a.tex", hour("midnight"));
    sandbox
}

#[test]
fn each_version_has_its_own_parts() {
    let by_program = Sandbox::new();
    by_program.ok("git init -q --object-format=sha256");
    for sandbox in [paper(Sandbox::plain()), paper(by_program)] {
        sandbox.ok("for v in 1 2; do mkdir ../$v && git archive v$v:paper | tar xC ../$v; done");
        for (command, hours) in [
            ("diff v1 v2 -- paper/main.tex", "eight seven"),
            ("diff v1..v2 -- paper/main.tex", "eight seven"),
            ("diff v1...v2 paper/main.tex", "eight seven"),
            ("diff v1 v2", "eight seven"),
            ("diff v1 -- paper/main.tex", "eight midnight"),
            ("diff --cached -- paper/main.tex", "seven noon"),
            ("diff -- paper/main.tex", "noon midnight"),
            ("diff -- paper", "noon midnight"),
            ("show v2 -- paper/main.tex", "eight seven"),
            ("show v1 -- paper/main.tex", "eight"),
            ("diff v1:paper/main.tex :paper/main.tex", "eight noon"),
            ("diff v1:paper/main.tex paper/main.tex", "eight midnight"),
            ("diff ../1/main.tex ../2/main.tex", "eight seven"),
            ("diff ../1 ../2 -- ./main.tex", "eight seven"),
            ("diff ../1 ../2", "eight seven"),
        ] {
            let ran = sandbox.run(&format!(
                "REDLEAF_OUTPUT_FORMAT=redline REDLEAF_EXIT_CODE=1 redleaf {command}"
            ));
            let mut found = vec!["eight", "seven", "noon", "midnight"];
            found.retain(|hour| ran.out.replace("height", "").contains(hour));
            let outcome = (ran.status, found.join(" "), ran.err.as_str());
            assert_eq!(outcome, (1, hours.to_owned(), ""), "{command}");
            assert_has(&ran.out, &["nine", "\\input{setup}"]);
        }
        let below = sandbox.ok(&format!("cd paper/parts && {REDLINE} v1 v2 -- ../main.tex"));
        assert_has(&below, &["eight", "seven"]);
        sandbox.ok(&format!("{REDLINE} --exit-code v2 v2 -- paper/main.tex"));
    }
}

#[test]
fn without_a_path_the_main_files_to_choose_from_are_named() {
    let sandbox = paper(Sandbox::plain());
    sandbox.commit("letter.tex", main_file("", "Dear editor.\n"));
    let ran = sandbox.run(&format!("{REDLINE} v2 HEAD"));
    assert_eq!(ran.status, 2);
    assert_has(&ran.err, &["`-- letter.tex` or `-- paper/main.tex`"]);
}

#[test]
fn blanks_and_paragraph_ends_stay_as_tex_reads_them() {
    for (body, part, expected) in [
        ("A\n\\input{p}\nB\n", "mid\n", "A\nmid\nB\n"),
        ("A\n\\input{p.tex}\n\nB\n", "mid", "A\nmid\n\nB\n"),
        ("A\\input{p}B\n", "  mid% note", "Amid% note\nB\n"),
        ("A \\input{p} B\n", "42%\n", "A 42 %\nB\n"),
        ("A \\input p B\n", "42%\n", "A 42%\nB\n"),
        ("A \\input{p} B\n", "\\TeX\n", "A \\TeX\\space\nB\n"),
        ("A\\input{p}\n", "\nmid\n", "A\n\nmid\n"),
        ("\\bf\\input{p}\n", "mid\n", "\\bf mid\n"),
        ("\\input{p}\nB\n", "mid\n\\endinput\nlost\n", "mid\nB\n"),
        ("\\input{p}B\n", "a\\endinput b\nlost\n", "ab\nB\n"),
        ("\\include{p}\n", "mid\n", "\\clearpage\nmid\n\\clearpage\n"),
        (
            "\\begin{tabular}{l}\n\\input{p}\n\\end{tabular}\n",
            "a \\\\ \\hline\n",
            "\\begin{tabular}{l}\na \\\\ \\hline\n\\end{tabular}\n",
        ),
    ] {
        let ran = assembled(Sandbox::new().write("p.tex", part), "", body);
        assert_eq!((ran.out.as_str(), ran.err.as_str()), (expected, ""));
    }
}

#[test]
fn commands_that_do_not_run_are_left_alone() {
    let body = "% \\input{p}\n\\verb|\\input{p}|\n\\begin{verbatim}\n\\input{p}\n\\end{verbatim}\n\
        \\iffalse \\ifx ab \\fi \\input{p} \\fi\n\\newcommand{\\a}[1][x]{\\input{p}}\n\
        \\def\\b#1{\\input{p}}\n\\newenvironment{c}{\\begin{center}}{\\input{p}\\end{center}}\n\
        \\let\\d\\input p\n\\include{p}\n";
    let sandbox = Sandbox::new();
    sandbox.write("p.tex", "mid\n").write("q.tex", "kept\n");
    let only = "\\includeonly{%p,\n q}\n";
    let ran = assembled(&sandbox, only, &format!("{body}\\include{{q}}\n"));
    assert_eq!(ran.out, format!("{body}\\clearpage\nkept\n\\clearpage\n"));
    assert_eq!(ran.err, "");
}

#[test]
fn imports_and_subfiles_find_their_files_and_pictures() {
    let sandbox = Sandbox::new();
    let subfile =
        "\\documentclass[../main]{subfiles}\n\\begin{document}\n\\input{b}\n\\end{document}\n";
    sandbox
        .write(
            "one/a.tex",
            "\\input{b}\n\\subimport{deep}{c}\n\\input{top}\n",
        )
        .write("one/b.tex", "first\n")
        .write(
            "one/deep/c.tex",
            "\\includegraphics[scale=2]{map}\n\\inputfrom{two/}{b}\n",
        )
        .write("one/deep/map.png", "picture")
        .write("two/s.tex", subfile)
        .write("two/b.tex", "second\n")
        .write("b.tex", "wrong\n")
        .write("top.tex", "top\n");
    assert_eq!(
        assembled(&sandbox, "", "\\import{one/}{a}\n\\subfile{two/s}\n").out,
        "first\n\\includegraphics[scale=2]{one/deep/map}\nsecond\ntop\n\\begingroup\nsecond\n\\endgroup\n"
    );
}

#[test]
fn parts_in_other_encodings_take_that_of_the_main_file() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.tex", "\u{feff}Café\r\nopen\r\n")
        .write("b.tex", latin1("Déjà fermé\n"))
        .write("c.tex", utf16("Море\n", false));
    let ran = assembled(&sandbox, "", "\\input{a}\n\\input{b}\n\\input{c}\n");
    assert_eq!(ran.out, "Café\nopen\nDéjà fermé\nМоре\n");

    sandbox.write("setup.tex", "\\usepackage[latin1]{inputenc}\n");
    sandbox.write("main.tex", main_file("\\input{setup}\n", "\\input{b}\n"));
    sandbox.ok(&format!("{REDLINE} main.tex main.tex > out"));
    let word = latin1("fermé\n");
    assert!(sandbox.bytes("out").windows(word.len()).any(|w| w == word));
}

#[test]
fn an_input_that_cannot_be_taken_in_stays_with_one_warning() {
    let sandbox = Sandbox::new();
    sandbox
        .write("guarded.tex", "\\ifdefined\\x\\endinput\\fi\n")
        .write("code.tex", "\\verb|x|\n");
    for (body, reason) in [
        ("\\input{gone}\n\\input{gone}\n", "no such file"),
        ("\\input{main}\n", "circle"),
        ("\\input{\\folder/a}\n", "macro"),
        ("\\input{guarded}\n", "condition"),
        ("\\fbox{\\input{code}}\n", "verbatim"),
    ] {
        let ran = assembled(&sandbox, "", body);
        assert_eq!((ran.out.as_str(), ran.err.lines().count()), (body, 1));
        assert_has(&ran.err, &[reason]);
    }
}

#[cfg(unix)]
#[test]
fn nothing_is_read_from_outside() {
    let sandbox = Sandbox::plain();
    let secret = sandbox.path("../secret.tex");
    std::fs::write(&secret, "Private words.\n").unwrap();
    sandbox.write(".git/own.tex", "Private words.\n");
    sandbox.write("real/p.tex", "Public words.\n");
    sandbox.ok(
        "ln -s ../secret.tex out.tex && ln -s .. up && ln -s .git hidden \
         && ln -s loop.tex loop.tex && ln -s real linked",
    );
    let absolute = secret.to_str().unwrap();
    let names = [
        absolute,
        "../secret",
        "real/../../secret",
        "out",
        "up/secret",
        ".git/own",
        "hidden/own",
        "loop",
        "pipe",
        "/real/p",
    ];
    let body: String = names
        .iter()
        .map(|name| format!("\\input{{{name}}}\n"))
        .collect();
    sandbox.commit("main.tex", main_file("", &(body + "\\input{linked/p}\n")));
    sandbox.ok("mkfifo pipe.tex");
    for operands in [
        "HEAD HEAD -- main.tex",
        "-- main.tex",
        "main.tex main.tex",
        ". . -- main.tex",
    ] {
        let ran = sandbox.run(&format!("{REDLINE} {operands}"));
        assert!(
            ran.out.contains("Public") && !ran.out.contains("Private"),
            "{ran:?}"
        );
        assert_eq!(ran.err.lines().count(), names.len(), "{ran:?}");
    }
}

#[test]
fn outside_a_repository_the_main_files_folder_is_the_limit() {
    let sandbox = Sandbox::new();
    sandbox.write("p.tex", "Private words.\n");
    sandbox.write("v/main.tex", main_file("", "\\input{../p}\n"));
    let ran = sandbox.run(&format!("{REDLINE} v/main.tex v/main.tex"));
    assert!(
        !ran.out.contains("Private") && ran.err.contains("outside"),
        "{ran:?}"
    );
}

#[test]
fn inputs_without_end_are_cut_off() {
    let sandbox = Sandbox::new();
    for level in 0..40 {
        let next = level + 1;
        sandbox.write(
            format!("wide{level}.tex"),
            format!("\\input{{wide{next}}}\n").repeat(4),
        );
        sandbox.write(
            format!("deep{level}.tex"),
            format!("\\input{{deep{next}}}\n"),
        );
    }
    let ran = assembled(&sandbox, "", "\\input{wide0}\n");
    assert_eq!(
        (ran.out.as_str(), ran.err.lines().count()),
        ("\\input{wide0}\n", 1)
    );
    assert_has(&ran.err, &["too many"]);
    assert_has(
        &assembled(&sandbox, "", "\\input{deep0}\n").err,
        &["deeper"],
    );
}

#[test]
fn chapters_may_come_and_go() {
    let sandbox = Sandbox::new();
    sandbox
        .write(
            "a/main.tex",
            main_file("", "\\input{ebb}\n\n\\input{late}\n"),
        )
        .write("a/ebb.tex", "Water falls.\n")
        .write(
            "b/main.tex",
            main_file("", "\\input{flow}\n\n\\input{late}\n"),
        )
        .write("b/flow.tex", "Boats rise.\n")
        .write("b/late.tex", "Gulls wait.\n");
    let ran = sandbox.run(&format!("{REDLINE} a b -- main.tex"));
    assert_has(&ran.out, &["Water", "Boats", "Gulls"]);
    assert!(!ran.out.contains("late") && ran.err.is_empty(), "{ran:?}");
}

#[test]
fn a_move_between_chapters_is_marked_as_it_is_in_one_file() {
    let moved = "Every boat must be tied to the north quay before the tide turns at dusk.\n\n";
    let first =
        "\\section{Hours}\nThe office opens at eight and closes when the last ferry is in.\n\n";
    let second =
        "\\section{Fees}\nA berth costs nine coins for each night of the summer season.\n\n";
    let sandbox = Sandbox::new();
    for (version, one, two) in [("a", moved, ""), ("b", "", moved)] {
        let (one, two) = (format!("{first}{one}"), format!("{second}{two}"));
        sandbox
            .write(
                format!("{version}.tex"),
                main_file("", &format!("{one}{two}")),
            )
            .write(
                format!("{version}/main.tex"),
                main_file("", "\\input{1}\n\\input{2}\n"),
            )
            .write(format!("{version}/1.tex"), one)
            .write(format!("{version}/2.tex"), two);
    }
    let whole = sandbox.ok(&format!("{REDLINE} a b -- main.tex"));
    assert_eq!(whole, sandbox.ok(&format!("{REDLINE} a.tex b.tex")));
    assert_eq!(whole.matches("dusk").count(), 1);
}

#[test]
fn a_changed_preamble_file_is_counted() {
    let sandbox = paper(Sandbox::plain());
    sandbox.write("paper/macros.tex", "\\def\\a{1}\n");
    sandbox.commit(
        "paper/setup.tex",
        "\\input{macros}\\input{glyphtounicode}\n",
    );
    sandbox.write("paper/macros.tex", "\\def\\a{2}\n");
    let ran = sandbox.run(&format!("{REDLINE} --exit-code -- paper/main.tex"));
    assert_eq!((ran.status, ran.err.lines().count()), (1, 1));
    assert_has(&ran.err, &["1 file", "macros.tex"]);
}

#[test]
fn a_bibliography_is_taken_in_where_both_versions_have_it_as_text() {
    let list = |title| {
        format!(
            "\\begin{{thebibliography}}{{1}}\n\\bibitem{{k}} {title} tables.\n\\end{{thebibliography}}\n"
        )
    };
    let sandbox = Sandbox::new();
    let run = || sandbox.run(&format!("{REDLINE} a b -- main.tex"));
    for version in ["a", "b"] {
        sandbox.write(
            format!("{version}/main.tex"),
            main_file("", "\\bibliography{refs}\n"),
        );
        sandbox.write(format!("{version}/refs.bib"), "@book{k}\n");
    }
    sandbox.write("b/main.bbl", list("Moon"));
    assert!(run().out.contains("\\bibliography{refs}") && run().err.is_empty());
    sandbox.write("b/refs.bib", "@misc{k}\n");
    assert_has(&run().err, &["refs.bib"]);
    sandbox.write("a/main.bbl", list("Tide"));
    assert_has(&run().out, &["Tide", "Moon"]);
    assert_eq!(run().err, "");

    for version in ["a", "b"] {
        let main = main_file("\\addbibresource{refs.bib}\n", "\\printbibliography\n");
        sandbox.write(format!("{version}/main.tex"), main);
    }
    assert!(!run().out.contains("Moon"));
    assert_has(&run().err, &["2 files", "main.bbl", "refs.bib"]);
}

#[test]
fn temporary_copies_take_nothing_in() {
    let sandbox = paper(Sandbox::repository());
    sandbox.ok("echo '% note' >> paper/main.tex");
    for command in ["diff", "difftool -t redleaf --dir-diff"] {
        let ran = sandbox.run(&format!(
            "REDLEAF_OUTPUT_FORMAT=redline git {command} -- paper/main.tex"
        ));
        assert_has(&ran.out, &["\\input{parts/a}"]);
        assert_has(&ran.err, &["included files are not compared"]);
    }
}
