//! Edits with known right answers, by kind.

use redleaf::{DiffOptions, Matcher, Output, Verdict};

use crate::support::{changes, changes_with, laws, rendered};

const DOGS: &str = "Dogs must stay on the lower deck for the whole of the crossing.";
const TEA: &str = "Tea and buns are sold from the hatch beside the engine room until four.";
const BIKES: &str =
    "Bicycles travel free of charge on every route but the night boat to the islands.";

#[test]
fn only_layout_differs() {
    for (format, old, new) in [
        (
            "markdown",
            "> The ferry leaves\n> at dawn.\n",
            "> The ferry\n> leaves at\n> dawn.\n",
        ),
        (
            "markdown",
            "|a|b|\n|-|-|\n|1|2|\n",
            "| a | b |\n|---|---|\n| 1 | 2 |\n",
        ),
        (
            "markdown",
            "渡轮从北\n码头出发。\n",
            "渡轮从北码头\n出发。\n",
        ),
        (
            "html",
            "<ul><li>ropes</li><li>oars</li></ul>",
            "<ul>\n  <li>\n    ropes\n  </li>\n  <li>oars</li>\n</ul>\n",
        ),
        (
            "html",
            "<a href=\"/map\" class=\"big\">Map</a>",
            "<a class = \"big\"\n   href=\"/map\">Map</a>",
        ),
        (
            "xml",
            "<a><b>one</b><c/></a>",
            "<a>\n <b>one</b>\n <c />\n</a>",
        ),
        (
            "latex",
            "Let $a+b$ be\nsmall.\n",
            "Let $a + b$\nbe small.\n",
        ),
        (
            "rst",
            "Tides\n=====\n\n- high\n  water\n",
            "Tides\n========\n\n-   high water\n",
        ),
        ("asciidoc", "----\nx\n----\n", "------\nx\n------\n"),
        (
            "wikitext",
            "{{Boat|name=Heron|fee=4}}",
            "{{Boat\n| name = Heron\n| fee = 4\n}}",
        ),
    ] {
        assert_eq!(
            laws::check_diff(old.as_bytes(), new.as_bytes(), &DiffOptions::new(format)).verdict,
            Verdict::Formatting,
            "{new}"
        );
    }
}

#[test]
fn blanks_that_are_content() {
    for (format, old, new, note) in [
        (
            "markdown",
            "Shut today. Open soon.\n",
            "Shut today.\n\nOpen soon.\n",
            "paragraph split",
        ),
        (
            "text",
            "Shut today.\n\nOpen soon.\n",
            "Shut today.\nOpen soon.\n",
            "paragraphs joined",
        ),
        (
            "markdown",
            "- ropes\n- oars\n",
            "- ropes\n  - oars\n",
            "nested deeper",
        ),
        (
            "markdown",
            "Quay\nStreet\n",
            "Quay  \nStreet\n",
            "blanks changed",
        ),
        (
            "markdown",
            "```\nif a:\n    b\n```\n",
            "```\nif a:\nb\n```\n",
            "blanks changed",
        ),
        (
            "html",
            "<p><b>to</b> <i>day</i></p>",
            "<p><b>to</b><i>day</i></p>",
            "space removed",
        ),
        (
            "xml",
            "<x><m>a <q>b</q> <r>c</r></m></x>",
            "<x><m>a <q>b</q><r>c</r></m></x>",
            "space removed",
        ),
        (
            "xml",
            "<x xml:space=\"preserve\">a b</x>",
            "<x xml:space=\"preserve\">a  b</x>",
            "blanks changed",
        ),
        (
            "latex",
            "Tight. % check\nSo be it.\n",
            "Tight. % check So be it.\n",
            "blanks changed",
        ),
        (
            "latex",
            "$a % c\n+ b$\n",
            "$a % c + b\n$\n",
            "blanks changed",
        ),
        (
            "rst",
            "Note:\n\nMind the gap.\n",
            "Note:\n\n    Mind the gap.\n",
            "nested deeper",
        ),
        (
            "asciidoc",
            "Quay +\nStreet\n",
            "Quay + Street\n",
            "blanks changed",
        ),
        (
            "wikitext",
            "a\n\nMind the gap.\n",
            "a\n\n Mind the gap.\n",
            "blanks changed",
        ),
    ] {
        let inline = rendered(format, old, new, Output::Inline);
        assert!(
            inline.contains(note) && !inline.contains("formatting only"),
            "{inline}"
        );
    }
}

#[test]
fn an_indent_beside_an_insertion_is_shown() {
    let inline = rendered(
        "markdown",
        "```\nif a:\nstop()\n```\n",
        "```\nif a:\n  log()\n  stop()\n```\n",
        Output::Inline,
    );
    assert!(inline.contains("{+··+}stop()"), "{inline}");
}

#[test]
fn a_word_is_updated_in_every_format() {
    for (format, frame) in [
        ("markdown", "| a |\n|---|\n| the *@* one |\n"),
        ("markdown", "<div>\n<p>the <b>@</b> one</p>\n</div>\n"),
        (
            "markdown",
            "{{< note >}}the @ one{{< /note >}} {% if a > b %}x{% endif %}\n",
        ),
        (
            "html",
            "<a {% if a > b %}x=\"{{ y | f: \"z\" }}\"{% endif %}>3 > 2 & the @ one",
        ),
        ("xml", "<a><b>the @ one</c><d"),
        ("latex", "\\footnote{the \\emph{@} one}} \\foo{ $x"),
        ("rst", ".. note::\n\n   the **@** one\n"),
        ("asciidoc", "====\n* the _@_ one\n====\n"),
        ("wikitext", "{|\n| the [[a|@]] one<ref>b</ref>\n|}\n"),
    ] {
        assert_eq!(
            changes(
                format,
                &frame.replace('@', "red"),
                &frame.replace('@', "blue")
            ),
            ["red→blue"],
            "{frame}"
        );
    }
}

#[test]
fn words_that_gain_markup_are_kept() {
    assert_eq!(
        changes(
            "html",
            "<p>of rye, salt and oil</p>",
            "<p>of <b>rye</b>, <i>salt</i> and oil</p>"
        ),
        ["+<b>", "+</b>", "+<i>", "+</i>"]
    );
    assert_eq!(
        changes("latex", "the near water", "the \\emph{near} water"),
        ["+\\emph{", "+}"]
    );
}

#[test]
fn text_that_is_only_parsed_otherwise_is_kept() {
    assert_eq!(
        changes(
            "markdown",
            "~~~\n$ row\n~~~\n",
            "<div>\n~~~\n$ row\n~~~\n</div>\n"
        ),
        ["+<div>", "+</div>"]
    );
}

#[test]
fn a_mark_never_runs_from_an_attribute_into_the_text() {
    assert_eq!(
        changes(
            "html",
            "<p class=\"todo\">Write me</p>",
            "<p>Boats sail daily</p>"
        ),
        ["-class=\"todo\"", "Write me→Boats sail daily"]
    );
}

#[test]
fn an_inserted_block_is_marked_whole() {
    assert_eq!(
        changes(
            "html",
            "<ul><li>a rope</li><li>an oar</li></ul>",
            "<ul><li>a rope</li><li>a sail</li><li>an oar</li></ul>"
        ),
        ["+<li>a sail</li>"]
    );
    let new = format!("## Rules\n\n{DOGS}\n\n### Prices and tickets\n\n{TEA}\n");
    assert_eq!(
        changes(
            "markdown",
            &format!("## Prices and tickets\n\n{TEA}\n"),
            &new
        ),
        [format!("+## Rules\n\n{DOGS}"), "##→###".to_owned()]
    );
}

#[test]
fn a_rewritten_sentence_is_one_update() {
    let found = changes(
        "text",
        "Rain fell on the roof of the shed.\n",
        "Gulls nest in the ribs of the wreck.\n",
    );
    assert_eq!(
        found,
        ["Rain fell on the roof of the shed→Gulls nest in the ribs of the wreck"]
    );
}

#[test]
fn a_stock_phrase_is_no_move() {
    let (old, new) = (
        format!("Pay as soon as it is possible.\n\n{BIKES}\n\nLeave.\n"),
        format!("Pay.\n\n{BIKES}\n\nLeave as soon as it is possible.\n"),
    );
    assert_eq!(
        changes("text", &old, &new),
        ["-as soon as it is possible", "+as soon as it is possible"]
    );
}

#[test]
fn neighbours_that_moved_together_are_one_move_with_its_edits() {
    let rest = format!(
        "{BIKES} {BIKES}\n\nThe office shuts at six, and a clerk answers the radio until midnight on holidays."
    );
    let found = changes(
        "markdown",
        &format!("{DOGS}\n\n{TEA}\n\n{rest}\n"),
        &format!("{rest}\n\n{DOGS}\n\n{}\n", TEA.replace("four", "five")),
    );
    assert_eq!(
        found,
        [
            format!("move({DOGS}\n\n{})", TEA.replace("four", "five")),
            "four→five".to_owned()
        ]
    );
}

#[test]
fn every_matcher_that_knows_moves_finds_one() {
    for matcher in [
        Matcher::Auto,
        Matcher::Hddiff,
        Matcher::Fastmatch,
        Matcher::Cover,
    ] {
        let mut options = DiffOptions::new("text");
        options.matcher = matcher;
        let found = changes_with(
            &options,
            &format!("{DOGS}\n\n{TEA}\n\n{BIKES}\n"),
            &format!("{}\n\n{BIKES}\n\n{DOGS}\n", TEA.replace("four", "five")),
        );
        assert_eq!(
            found,
            ["four→five".to_owned(), format!("move({DOGS})")],
            "{matcher:?}"
        );
    }
}

#[test]
fn the_exact_matcher_keeps_order() {
    let mut options = DiffOptions::new("text");
    options.matcher = Matcher::Exact;
    assert_eq!(
        changes_with(
            &options,
            &format!("{DOGS}\n\n{BIKES}\n"),
            &format!("{BIKES}\n\n{DOGS}\n")
        ),
        [format!("-{DOGS}"), format!("+{DOGS}")]
    );
}

#[test]
fn a_value_is_matched_within_its_column() {
    assert_eq!(
        changes(
            "markdown",
            "| low | high |\n|-|-|\n| 4 | 5 |\n",
            "| low | high |\n|-|-|\n| 3 | 4 |\n"
        ),
        ["4→3", "5→4"]
    );
}

#[test]
fn copies_and_glues_but_no_short_phrases_or_boilerplate() {
    let (once, edited) = (format!("{TEA}\n\n{DOGS}\n"), TEA.replace("four", "five"));
    let twice = format!("{once}\n{edited}\n");
    for matcher in [Matcher::Auto, Matcher::Cover] {
        let mut options = DiffOptions::new("text");
        options.matcher = matcher;
        assert_eq!(
            changes_with(&options, &once, &twice),
            [format!("copy({edited})"), "+five".to_owned()]
        );
        assert_eq!(
            changes_with(&options, &twice, &once)
                .iter()
                .filter(|change| [format!("glue({edited})"), "-five".to_owned()].contains(change))
                .count(),
            2
        );
    }
    assert_eq!(
        changes(
            "text",
            "Mind the gap.\n\nGo.\n",
            "Mind the gap.\n\nGo.\n\nMind the gap.\n"
        ),
        ["+Mind the gap."]
    );
    let notices: String = (0..4)
        .map(|stop| format!("Stop {stop}\n\n{TEA}\n\n"))
        .collect();
    assert_eq!(
        changes(
            "text",
            &format!("{notices}End\n"),
            &format!("{notices}End\n\n{TEA}\n")
        ),
        [format!("+{TEA}")]
    );
}

#[test]
fn unordered_siblings_may_stand_anywhere() {
    let mut options = DiffOptions::new("xml");
    options.unordered = true;
    let old =
        "<r><b><n>Heron</n><f>4</f></b><b><n>Otter</n><f>6</f></b><b><n>Tern</n><f>9</f></b></r>";
    let shuffled =
        "<r><b><f>9</f><n>Tern</n></b><b><n>Heron</n><f>4</f></b><b><f>6</f><n>Otter</n></b></r>";
    assert_eq!(changes_with(&options, old, shuffled), [""; 0]);
    assert_eq!(
        changes_with(&options, old, &shuffled.replace('9', "8")),
        ["9→8"]
    );
    assert_ne!(
        changes_with(
            &options,
            old,
            &old.replace('4', "X").replace('6', "4").replace('X', "6")
        ),
        [""; 0]
    );
}

#[test]
fn document_operations_are_named_in_every_output() {
    let text = format!("# Port\n\n{DOGS}\n\n{TEA}\n\n## Fees\n\n{BIKES}\n");
    for (new, name) in [
        (text.replace("## Fees", "# Fees"), "heading promoted"),
        (text.replace("## Fees", "### Fees"), "heading demoted"),
        (text.replace("## Fees\n\n", ""), "sections joined"),
        (
            text.replace(TEA, &format!("## Food\n\n{TEA}")),
            "section split",
        ),
        (
            text.replace(&format!("{DOGS}\n\n{TEA}"), &format!("{TEA}\n\n{DOGS}")),
            "siblings swapped",
        ),
    ] {
        for output in [
            Output::Inline,
            Output::SideBySide,
            Output::Patch,
            Output::Stat,
            Output::Json,
            Output::Html,
        ] {
            let written = rendered("markdown", &text, &new, output);
            assert!(
                written.replace('\n', " ").contains(name),
                "{name} is missing from {written}"
            );
        }
    }
}

#[test]
fn new_markup_is_named_plainly_and_keeps_its_released_name_in_json() {
    let (plain, bold) = ("Stay on deck.\n", "Stay on **deck**.\n");
    for (old, new, name, in_json) in [
        (plain, bold, "markup added", "text wrapped"),
        (bold, plain, "markup removed", "text unwrapped"),
    ] {
        for output in [Output::Inline, Output::Patch, Output::Stat, Output::Html] {
            let written = rendered("markdown", old, new, output);
            assert!(
                written.contains(name) && !written.contains("wrapped"),
                "{written}"
            );
        }
        assert!(rendered("markdown", old, new, Output::Json).contains(in_json));
    }
}

#[test]
fn a_character_and_its_reference_are_the_same_text() {
    for (format, old, new) in [
        (
            "xml",
            "<p>a > b, \"c\"</p>",
            "<p>a &gt; b, &quot;c&#34;</p>",
        ),
        (
            "html",
            "<p title='x & y'>café</p>",
            "<p title='x &amp; y'>caf&eacute;</p>",
        ),
        ("markdown", "Fish & chips\n", "Fish &amp; chips\n"),
    ] {
        assert_eq!(changes(format, old, new), [""; 0], "{new}");
    }
    for (format, old, new) in [
        ("xml", "<p>café</p>", "<p>caf&eacute;</p>"),
        (
            "xml",
            "<p><![CDATA[a > b]]></p>",
            "<p><![CDATA[a &gt; b]]></p>",
        ),
        ("html", "<p><br></p>", "<p>&lt;br&gt;</p>"),
        (
            "html",
            "<script>a > b</script>",
            "<script>a &gt; b</script>",
        ),
        ("html", "<p>a b</p>", "<p>a&nbsp;b</p>"),
        ("markdown", "`a & b`\n", "`a &amp; b`\n"),
        ("markdown", "*a*\n", "&#42;a&#42;\n"),
        ("latex", "a > b\n", "a &gt; b\n"),
    ] {
        assert_ne!(changes(format, old, new), [""; 0], "{new}");
    }
}

#[test]
fn a_long_table_keeps_its_rows_when_every_figure_changes() {
    let table = |offset: usize| {
        let rows = (0..200).map(|n| {
            format!(
                "<tr><td>{}</td><td>{}</td></tr>\n",
                n + offset,
                2 * n + offset
            )
        });
        format!("<table>\n{}</table>\n", rows.collect::<String>())
    };
    let found = changes("html", &table(1000), &table(5000));
    assert_eq!(found.len(), 400);
    assert_eq!(found[398..], ["1199→5199", "1398→5398"]);
}

#[test]
fn an_unchanged_line_of_code_is_kept_whole() {
    let found = changes(
        "markdown",
        "```\nif wet {\n    stop(); // rain\n};\nrest();\nlet depth = sound(lead);\n```\n",
        "```\nif wet {\n    stop(); // Hail.\n};\nlet depth = sound(lead);\n```\n",
    );
    assert_eq!(found, ["rain→Hail.", "-rest();"]);
}

#[test]
fn heading_paths_in_every_format() {
    for (format, frame) in [
        ("markdown", "Port\n====\n## Tides\n## *Fees*\n@\n"),
        (
            "html",
            "<H1>Port</H1><section><h2>Tides</h2></section><section><h2><b>Fees</b></h2><p>@</p></section>",
        ),
        (
            "xml",
            "<chapter><title>Port</title><section title=\"Tides\"/><section title=\"Fees\"><t>@</t></section></chapter>",
        ),
        (
            "latex",
            "\\chapter{Port}\n\\section{Tides}\n\\section*{Fees}\n@\n",
        ),
        (
            "rst",
            "====\nPort\n====\n\nTides\n-----\n\nFees\n----\n\n@\n",
        ),
        ("asciidoc", "= Port\n\n== Tides\n\nFees\n----\n\n@\n"),
        ("wikitext", "= Port =\n== Tides ==\n== Fees ==\n@\n"),
    ] {
        let diff = laws::check_diff(
            frame.replace('@', "four").as_bytes(),
            frame.replace('@', "five").as_bytes(),
            &DiffOptions::new(format),
        );
        assert_eq!(diff.marks[0].heading_path, ["Port", "Fees"], "{format}");
    }
}

#[test]
fn siblings_that_change_places_and_keep_nothing_are_not_hidden() {
    let mut options = DiffOptions::new("latex");
    options.unordered = true;
    let old = "\\section{}# the harbour office opens at eight - - }}\n\ntide a a \\end{itemize} a";
    let new = "\\section{}- - }}\n\ntide a a \\end{itemize} a# the harbour office opens at eight";
    let marks = changes_with(&options, old, new).concat();
    assert_eq!(marks.matches("tide").count(), 2, "{marks}");
}

#[test]
fn an_address_that_becomes_a_link_keeps_what_it_can() {
    let old = "See https://example.org/quay/tide-tables for more.\n";
    let new = "See [this](https://example.org/quay/tides) for more.\n";
    let marks = changes("markdown", old, new).concat();
    assert!(
        marks.contains("tide-tables") && !marks.contains("example"),
        "{marks}"
    );
}
