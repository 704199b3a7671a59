//! `-o FILE` for `diff`, `show` and `log`.

use crate::support::sandbox::{Sandbox, assert_has};

fn edited() -> Sandbox {
    let sandbox = Sandbox::plain();
    sandbox
        .commit("a.md", "The office opens at eight.\n")
        .commit("a.md", "The office opens at seven.\n")
        .write("a.md", "The office opens at \x1b[1m noon.\n");
    sandbox
}

#[test]
fn the_file_holds_what_a_pipe_would_get() {
    let sandbox = edited();
    let outputs = "inline side-by-side patch stat json script html redline edits";
    for command in ["diff", "show", "log"] {
        for output in outputs.split(' ') {
            let line = format!("redleaf {command} --output-format {output}");
            let piped = sandbox.ok(&line);
            // Behind git's pager, standard output would get colour and escapes.
            assert_eq!(sandbox.ok(&format!("GIT_PAGER_IN_USE=1 {line} -o out")), "");
            assert_eq!(sandbox.read("out"), piped, "{line}");
            assert_eq!(sandbox.ok(&format!("{line} -o -")), piped, "{line}");
        }
    }
    sandbox.ok("redleaf show --color=always --output out");
    assert_has(&sandbox.read("out"), &["\x1b[33mcommit"]);
}

#[test]
fn a_name_chooses_the_page_only_if_nothing_else_chooses() {
    let sandbox = edited();
    for (line, is_page) in [
        ("redleaf diff", true),
        ("redleaf log", true),
        ("redleaf diff --output-format stat", false),
        ("REDLEAF_OUTPUT_FORMAT=inline redleaf diff", false),
    ] {
        sandbox.ok(&format!("{line} -o out.html"));
        let written = sandbox.read("out.html");
        assert_eq!(written.starts_with("<!DOCTYPE"), is_page, "{line}");
    }
}

#[test]
fn no_setting_names_the_file() {
    let sandbox = edited();
    let out = sandbox.ok("git config redleaf.output out && REDLEAF_OUTPUT=out redleaf diff");
    assert!(out.contains("noon") && !sandbox.path("out").exists());
}

#[test]
fn a_failed_run_leaves_the_file_alone() {
    let sandbox = edited();
    sandbox.commit("big.md", "Small.\n").write("out", "earlier");
    sandbox.write("a.md", "Closed.\n");
    let big = std::fs::File::create(sandbox.path("big.md")).unwrap();
    big.set_len(129 << 20).unwrap();
    for line in ["diff a.md gone.md", "log nowhere", "diff"] {
        let ran = sandbox.run(&format!("redleaf {line} -o out"));
        assert_eq!((ran.status, sandbox.read("out").as_str()), (2, "earlier"));
    }
}

#[cfg(unix)]
#[test]
fn an_input_is_never_replaced() {
    let sandbox = edited();
    let main = "\\documentclass{article}\n\\begin{document}\n\\input{part}\n\\end{document}\n";
    sandbox.write("main.tex", main).commit("part.tex", "Ebb.\n");
    sandbox.write("a.md", "Closed.\n").write("b.md", "Open.\n");
    sandbox
        .write("x/same.md", "Same.\n")
        .write("y/same.md", "Same.\n");
    sandbox.ok("ln -s b.md link");
    for (file, operands) in [
        ("./b.md", "a.md b.md"),
        ("link", "a.md b.md"),
        ("a.md", ""),
        ("y/same.md", "x y"),
        ("a.md", "HEAD~2 HEAD -- a.md"),
        ("part.tex", "--output-format redline HEAD~ HEAD -- main.tex"),
        ("part.tex", "--output-format redline main.tex main.tex"),
    ] {
        let before = sandbox.read(file);
        let ran = sandbox.run(&format!("redleaf diff -o {file} {operands}"));
        assert_eq!((ran.status, sandbox.read(file)), (2, before), "{operands}");
        assert_has(&ran.err, &["one of the files compared"]);
    }
}
