//! The page's reading view, its summary and its images. `tests/browser` has it in a browser.

use redleaf::Output;

use crate::support::sandbox::{Sandbox, assert_has};
use crate::support::{reading, rendered};

fn view(format: &str, old: &str, new: &str) -> String {
    let page = rendered(format, old, new, Output::Html);
    let view = reading::view(&page)
        .unwrap()
        .replace(" data-section=\"Start\"", "");
    view.replace(" class=\"change\"", "")
        .replace(" change\"", "\"")
        .replace(" </h", "</h")
        .replace(" </p", "</p")
        .replace("<h1> ", "<h1>")
        .replace("<p> ", "<p>")
}

fn remarks(format: &str, old: &str, new: &str) -> Vec<String> {
    let view = view(format, old, new);
    let starts = view.split("<aside>").skip(1);
    starts
        .map(|rest| rest.split_once("</aside>").unwrap().0.to_owned())
        .collect()
}

#[test]
fn every_format_reads_without_its_markup() {
    for (format, text) in [
        ("markdown", "# Port\n\n1. Moor **fast** at ONE.\n"),
        ("html", "<h2>Port</h2><ol><li>Moor <b>fast</b> at ONE.</ol>"),
        (
            "latex",
            "\\section{Port}\n\\begin{enumerate}\n\\item Moor \\textbf{fast} at ONE.\n\\end{enumerate}\n",
        ),
        ("rst", "Port\n====\n\n1. Moor **fast** at ONE.\n"),
        ("asciidoc", "== Port\n\n. Moor *fast* at ONE.\n"),
        ("typst", "= Port\n+ Moor #strong[fast] at ONE.\n"),
        ("wikitext", "== Port ==\n# Moor '''fast''' at ONE.\n"),
        (
            "xml",
            "<section><title>Port</title><orderedlist><listitem><para>Moor <emphasis role=\"bold\">fast</emphasis> at ONE.</para></listitem></orderedlist></section>",
        ),
    ] {
        let view = view(
            format,
            &text.replace("ONE", "six"),
            &text.replace("ONE", "ten"),
        );
        let expected = "<h1>Port</h1><ol><li value=\"1\"><p>Moor <strong>fast</strong> at <del>six</del><ins>ten</ins>.</p></li></ol>";
        assert_eq!(
            view.replace(" data-section=\"Port\"", ""),
            expected,
            "{format}"
        );
    }
}

#[test]
fn attribute_lists_are_not_read_as_text_and_their_changes_are_told() {
    let text = "> Moor at ONE.\n{: .tip}\n\n`ls`{.sh} [Map](m){:rel=up} and {x=1}.\n";
    let old = text.replace("ONE", "six");
    let shown = view("markdown", &old, &text.replace("ONE", "ten"));
    assert_has(
        &shown,
        &["<ins>ten</ins>.</p>", "</code> <a", "</a> and {x=1}."],
    );
    for (from, to) in [(".tip", ".note"), (".sh", ".bat"), ("=up", "=next")] {
        assert_eq!(remarks("markdown", &old, &old.replace(from, to)).len(), 1);
    }
}

#[test]
fn a_new_hard_break_is_marked_and_needs_no_remark() {
    for new in ["Low  \nwater\n", "Low\\\nwater\n"] {
        assert_has(
            &view("markdown", "Low\nwater\n", new),
            &["<ins>↵<br></ins>"],
        );
        assert!(remarks("markdown", "Low\nwater\n", new).is_empty());
    }
}

#[test]
fn spaces_after_asciidocs_hard_break_do_not_undo_it() {
    let shown = view("asciidoc", "Low +  \nwater\n", "Low +  \ntide\n");
    assert_has(&shown, &["Low <br>"]);
}

#[test]
fn a_bare_ampersand_in_xml_leaves_the_references_beside_it_readable() {
    let shown = view("xml", "<p>R&D &#65; six</p>", "<p>R&D &#65; ten</p>");
    assert_has(&shown, &["R&amp;D A <del>"]);
}

#[test]
fn a_deleted_block_comes_back_as_what_it_was() {
    let old =
        "Gulls wait.\n\nThe old ferry sank long ago.\n\n- rope\n- chain\n\n# Fees\n\nIt is free.\n";
    let shown = view(
        "markdown",
        old,
        "Gulls wait.\n\n- rope\n\n# Dues\n\nIt is free.\n",
    );
    assert_has(
        &shown,
        &[
            "</p><p class=\"removed\"><del>The old ferry sank long ago.</del></p><ul>",
            "<li class=\"removed\"><p class=\"removed\"><del>chain</del></p></li></ul>",
            "><del>Fees</del><ins>Dues</ins></h1>",
        ],
    );
}

#[test]
fn cells_stay_in_their_columns() {
    let old = "| boat | flag | fee |\n|-|-|-|\n| Heron | red | 4 |\n| Otter | blue | 6 |\n";
    let new = "| boat | fee |\n|-|-|\n| Heron | 5 |\n| Otter | 6 |\n| Wren | 2 |\n";
    let shown = view("markdown", old, new);
    let rows: Vec<Vec<String>> = shown
        .split("<tr")
        .skip(1)
        .map(|row| {
            let cells = row.replace("<th", "<td");
            let cells = cells.split("<td").skip(1).map(|cell| {
                let texts = cell
                    .split('<')
                    .filter_map(|part| Some(part.split_once('>')?.1));
                texts.collect::<String>()
            });
            cells.collect()
        })
        .collect();
    assert_eq!(
        rows,
        [
            ["boat", "flag", "fee"],
            ["Heron", "red", "45"],
            ["Otter", "blue", "6"],
            ["Wren", "", "2"]
        ]
    );
}

#[test]
fn code_that_is_replaced_over_a_line_end_is_shown_as_whole_lines() {
    let code =
        |name: &str, verb: &str| format!("```\ncd port\nmkdir {name}\n{verb} log\nls\n```\n");
    let shown = view("markdown", &code("ebb", "touch"), &code("flow", "cat"));
    let whole = "cd port\n<del>mkdir ebb\ntouch log\n</del><ins>mkdir flow\ncat log</ins>\nls";
    assert_has(&shown, &[whole]);
}

#[test]
fn what_changes_no_word_is_told_in_words() {
    for (format, old, new, remark) in [
        (
            "markdown",
            "It is *deep* here.\n",
            "It is **deep** here.\n",
            "“deep” is now bold, not italic",
        ),
        (
            "markdown",
            "It is deep here.\n",
            "It is `deep` here.\n",
            "“deep” is now set as code",
        ),
        (
            "markdown",
            "# A\n\n## Tides\n",
            "# A\n\n### Tides\n",
            "Was a level 2 heading, now a level 3 heading",
        ),
        (
            "markdown",
            "# A\n\n## Tides\n\nEbb.\n",
            "# A\n\n### Fees\n\nEbb.\n",
            "Was a level 2 heading, now a level 3 heading",
        ),
        (
            "markdown",
            "Open at [dawn](/8).\n",
            "Open at [dawn](/7).\n",
            "“dawn” now links to /7 instead of /8",
        ),
        (
            "markdown",
            "Open at [dawn](/8).\n",
            "Open at [noon](/7).\n",
            "“noon” now links to /7 instead of /8",
        ),
        (
            "markdown",
            "[dawn][d]\n\n[d]: /8\n",
            "[dawn][d]\n\n[d]: /7\n",
            "“dawn” now links to /7 instead of /8",
        ),
        (
            "markdown",
            "Gulls wait here.\n",
            "> Gulls wait here.\n",
            "Put into a quotation",
        ),
        (
            "markdown",
            "- rope\n- chain\n",
            "- rope\n  - chain\n",
            "Indented further",
        ),
        (
            "markdown",
            "Gulls wait. Seals rest.\n",
            "Gulls wait.\n\nSeals rest.\n",
            "Split from the text above",
        ),
        (
            "markdown",
            "```sh\nmoor\n```\n",
            "```zsh\nmoor\n```\n",
            "Language changed from “sh” to “zsh”",
        ),
        (
            "markdown",
            "![A quay](q.png)\n",
            "![A pier](q.png)\n",
            "The image is now described as “A pier”, not “A quay”",
        ),
        (
            "html",
            "<ul><li>rope<li>chain</ul>",
            "<ol><li>rope<li>chain</ol>",
            "Was a bulleted list, now a numbered list",
        ),
        (
            "html",
            "<p class='a'>Gulls wait.</p>",
            "<p class='a b'>Gulls wait.</p>",
            "The “class” setting changed from “a” to “a b”",
        ),
        (
            "html",
            "<p class=a>Gulls wait.</p>",
            "<p class=b>Gulls wait.</p>",
            "The “class” setting changed from “a” to “b”",
        ),
        (
            "html",
            "<p>Gulls wait.</p>",
            "<p><span>Gulls</span> wait.</p>",
            "Markup added: “span”",
        ),
    ] {
        assert_eq!(remarks(format, old, new), [remark], "{new}");
    }
}

#[test]
fn one_change_does_not_silence_another() {
    let told = remarks(
        "latex",
        "A \\foo{word} and \\textit{more}.\n",
        "A \\baz{word} and \\textbf{more}.\n",
    );
    assert_eq!(
        told,
        [
            "“more” is now bold, not italic",
            "Markup changed from “foo” to “baz”"
        ]
    );
    let table = |rule: &str, fee: &str| {
        format!("| Boat | Fee |\n|---|{rule}|\n| Heron | {fee} |\n| Wren | 1 |\n")
    };
    let told = remarks("markdown", &table("---", "2"), &table("--:", "3"));
    assert_has(
        &told.concat(),
        &["Was a plain cell, now a right-aligned cell"],
    );
}

#[test]
fn a_cell_spans_the_row_that_was_deleted_under_it() {
    let table = |rows: u8, middle: &str| {
        format!(
            "<table><tr><td rowspan={rows}>Boats<td>Heron{middle}<tr><td>Wren of the north</table>"
        )
    };
    let shown = view("html", &table(3, "<tr><td>Otter"), &table(2, ""));
    assert_has(&shown, &["rowspan=\"3\""]);
}

#[test]
fn a_formula_brings_no_markup_of_its_own_into_the_page() {
    for tex in [
        "\\operatorname{<style>}",
        "\\operatorname{a<b}",
        "\\operatorname{<b/>}",
        "\\operatorname{</math>}",
    ] {
        let shown = view("markdown", "A.\n", &format!("A ${tex}$.\n"));
        assert_has(&shown, &[&tex.replace('<', "&lt;").replace('>', "&gt;")]);
    }
    assert_has(&view("markdown", "A.\n", "A $x\x11$.\n"), &["x\\x11"]);
    let mathml = "<p>A <math><mfrac onclick=x><mi>a</mi><mi>b</mi></mfrac></math>.";
    assert_has(
        &view("html", "<p>A.", mathml),
        &["<mfrac><mi>a</mi><mi>b</mi></mfrac>"],
    );
}

#[test]
fn what_readers_do_not_see_is_shown_only_where_it_changed() {
    let text = |title: &str, note: &str| {
        format!("<title>{title}</title><p>Gulls wait.</p><!-- {note} -->")
    };
    let shown = view("html", &text("Port", "ask Ann"), &text("Port", "ask Bo"));
    assert_has(&shown, &["Comment</b>", "<del>Ann</del><ins>Bo</ins>"]);
    assert!(!shown.contains("Port"), "{shown}");
    let hidden = view(
        "html",
        "<p>Gulls wait. Seals rest.</p>",
        "<p>Gulls wait. <!-- Seals rest. --></p>",
    );
    assert_has(&hidden, &["<del>Seals rest.</del>"]);
}

#[test]
fn a_formula_is_replaced_whole_and_set_as_mathml() {
    let shown = view(
        "markdown",
        "It rises $h + 1$ feet.\n",
        "It rises $h + 2$ feet.\n",
    );
    assert_has(
        &shown,
        &[
            "<del><math><mi>h</mi><mo>+</mo><mn>1</mn></math></del><ins><math>",
            "<mn>2</mn></math></ins> feet.",
        ],
    );
    for (tex, shown) in [
        ("\\frac{1".to_owned() + "} \\left(", "class=\"tex\""),
        ("\\sqrt".repeat(1500) + " x", "<msqrt>"),
        ("{".repeat(4000) + "x" + &"}".repeat(4000), "x"),
    ] {
        assert_has(&view("latex", "A.\n", &format!("A ${tex}$.\n")), &[shown]);
    }
}

#[test]
fn folds_that_would_make_the_page_heavy_are_left_out() {
    let section = |n: usize| {
        format!(
            "# Part {n}\n\n{}",
            format!("Berth {n} stays as it is.\n\n").repeat(30)
        )
    };
    let text = |word: &str| {
        let later: String = (2..400).map(section).collect();
        format!("{}# Fees\n\nIt is {word}.\n\n{later}", section(1))
    };
    let page = rendered("markdown", &text("six"), &text("ten"), Output::Html);
    assert_has(
        &page,
        &[
            "<summary>Unchanged: “Part 1”</summary>",
            "Berth 1 stays",
            "and 395 more sections (left out",
        ],
    );
    assert!(page.len() < 30_000 && !page.contains("Berth 9 "));
}

const PNG: &[u8] = b"\x89PNG\r\n\x1a\n\0";

fn png(mark: &str) -> Vec<u8> {
    [PNG, mark.as_bytes()].concat()
}

#[test]
fn images_come_from_their_own_version_and_from_nowhere_else() {
    let sandbox = Sandbox::repository();
    let outside = Sandbox::new();
    outside.write("private.png", png("out"));
    let private = outside.path("private.png");
    let text = |word: &str| {
        format!(
            "It is {word}.\n\n![Map](../map.png) ![A]({0}) ![B](../../../../../..{0}) ![C](link.png) ![D](../notes.txt)\n",
            private.display()
        )
    };
    sandbox
        .write("map.png", png("old"))
        .write("notes.txt", "Words.\n")
        .write("docs/a.md", text("six"));
    sandbox.ok(&format!(
        "ln -s {} docs/link.png && git add -A && git commit -qm one",
        private.display()
    ));
    sandbox
        .write("map.png", png("new"))
        .write("docs/a.md", text("ten"));
    let page = sandbox.ok("redleaf diff --output-format html -- docs");
    let image =
        |data: &str| format!("<img alt=\"Map\" src=\"data:image/png;base64,iVBORw0KGgoA{data}\">");
    assert_has(
        &page,
        &[&format!(
            "<del>{}</del><ins>{}</ins>",
            image("b2xk"),
            image("bmV3")
        )],
    );
    assert_eq!(page.matches("<img").count(), 2);
}

#[test]
fn a_range_has_a_summary_and_no_jargon() {
    let sandbox = Sandbox::repository();
    sandbox
        .commit("a.md", "Gulls wait.\n")
        .commit("b.md", "Seals rest on the rocks.\n");
    sandbox.ok("chmod +x a.md && git commit -qam run");
    let page = sandbox.ok("redleaf log --output-format html");
    assert_has(
        &page,
        &[
            "2 files changed in 3 commits by ",
            ": 7 words added.",
            "New file",
            "It can now be run as a program",
        ],
    );
    assert!(!page.contains("100644") && !page.contains(" mode "));
}

#[test]
fn formats_without_a_notation_get_their_redline_as_a_page() {
    for (format, start) in [
        ("rst", ""),
        ("asciidoc", ""),
        ("wikitext", ""),
        ("xml", "<para>"),
    ] {
        let end = start.replace('<', "</");
        let [old, new] = ["six", "ten"].map(|fee| format!("{start}It is {fee} coins.{end}\n"));
        let page = rendered(format, &old, &new, Output::Redline);
        assert_has(
            &page,
            &[
                "<!DOCTYPE html>",
                "It is <del>six</del><ins>ten</ins> coins.",
            ],
        );
        assert!(!page.contains("<script"));
    }
}
