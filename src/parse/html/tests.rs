//! Holds the grammar and the tag scanner to one tree, and an incremental parse to a fresh one.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::grammar::GRAMMAR_BYTES;
use super::*;
use crate::parse::Format;
use crate::tree::{Kind, Tree};

const SAMPLE: &str = include_str!("../../../tests/readers/sample.html");

/// Markup that is broken, or that the grammar misreads, and some that is sound to go between.
#[rustfmt::skip]
const FRAGMENTS: &[&str] = &[
    "<p>", "</p>", "<P>", "<ul>", "</ul>", "<li>", "</li>", "<dl>", "<dt>", "<dd>", "</dl>",
    "<table>", "<thead>", "<tbody>", "<tr>", "<td>", "</td>", "</table>", "<colgroup>", "<col>",
    "<option>", "<rt>", "<head>", "<body>", "</body>", "<div>", "</div>", "</div >", "</ div>",
    "<b>", "</b>", "<b>bold</b>", "<br>", "</br>", "<br/>", "<hr>", "<frame>", "<p/>", "<pre>",
    "</pre>", "<code>", "</code>", "<h2>", "</h2>", "<x-y>", "</x-y>", "</x-z>", "<s:script>",
    "<script>", "</script>", "<style>", "</style>", "<textarea>", "</textarea>", "<!--", "-->",
    "<!-- note -->", "<![CDATA[", "]]>", "<?php ", "?>", "<!DOCTYPE html>", "<!doctype a [",
    "<a href='", "<a href=", "<a ", "<a_b>", "< b>", "<3>", "<é>", "{{ \"x\" }}", "{% if %}", "<",
    ">", "/>", "/", "=", "'", "\"", "&", "&amp;", " ", "\n", "\n", "\u{a0}", "\u{feff}", "\0",
    "tide", "é",
];

fn config() -> ProptestConfig {
    ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn attributes() -> impl Strategy<Value = String> {
    let attribute = select(
        &[
            " id=\"quay\"",
            " class=' a  b'",
            "\n  hidden",
            " href=a/b.html",
            " title = \"1 > 0 &amp; é\"",
            " alt=\"\"",
        ][..],
    );
    prop::collection::vec(attribute, 0..3).prop_map(|all| all.concat())
}

fn wrapped(
    names: &'static [&str],
    content: impl Strategy<Value = String>,
) -> impl Strategy<Value = String> {
    (select(names), attributes(), content)
        .prop_map(|(name, attributes, content)| format!("<{name}{attributes}>{content}</{name}>"))
}

fn several(part: impl Strategy<Value = String>) -> impl Strategy<Value = String> {
    prop::collection::vec(part, 0..4).prop_map(|parts| parts.concat())
}

fn running_text() -> impl Strategy<Value = String> {
    let atom = select(
        &[
            "high tide",
            " ",
            "\n",
            "écluse ",
            "&amp;",
            "&#233;",
            "<br>",
            "<img src='a.png'/>",
            "<!-- <b> -->",
        ][..],
    );
    several(
        atom.prop_map(str::to_owned)
            .prop_recursive(2, 8, 3, |inner| {
                wrapped(&["b", "EM", "a", "code", "x-chip"], several(inner))
            }),
    )
}

/// Well-formed HTML, with end tags left out where the grammar knows that they may be.
fn well_formed() -> impl Strategy<Value = String> {
    let block = prop_oneof![
        wrapped(&["p", "h1", "h2", "pre"], running_text()),
        wrapped(&["script", "style"], Just("a < b && '</p>'\n".to_owned())),
        wrapped(
            &["ul", "ol"],
            several(running_text().prop_map(|text| format!("<li>{text}\n")))
        ),
        wrapped(
            &["table"],
            several(running_text().prop_map(|text| format!("<tr><th>{text}<td>2\n")))
        ),
        Just("\n<hr>\n".to_owned()),
    ];
    several(block.prop_recursive(3, 12, 3, |inner| {
        wrapped(&["div", "section", "header", "blockquote"], several(inner))
    }))
    .prop_map(|body| format!("<!DOCTYPE html>\n<body>{body}</body>\n"))
}

fn tag_soup() -> impl Strategy<Value = String> {
    prop::collection::vec(select(FRAGMENTS), 0..14).prop_map(|parts| parts.concat())
}

fn built(text: &str, syntax: Option<&SyntaxTree>) -> Tree {
    let mut builder = Builder::new(text);
    build(&mut builder, text, syntax);
    builder.finish().unwrap()
}

/// All that a tree says, without its text.
fn structure(tree: &Tree) -> Vec<String> {
    let nodes = tree
        .ids()
        .map(|id| format!("{} {:?}", tree.name(id), tree[id]));
    let rest = format!("{:?} {:?} {:?}", tree.headings, tree.keys, tree.unbalanced);
    nodes.chain([rest]).collect()
}

fn assert_same_as_scanner(text: &str) {
    let by_grammar = built(text, SyntaxTree::new(text).as_ref());
    assert_eq!(
        structure(&by_grammar),
        structure(&built(text, None)),
        "{text:?}"
    );
}

/// The names of the elements and attributes that the grammar's nodes alone give.
///
/// The text is read with its angle brackets hidden, so that the scanner can find no tag in it.
fn names_by_grammar_alone(text: &str) -> Vec<String> {
    names(&built(
        &text.replace('<', "("),
        SyntaxTree::new(text).as_ref(),
    ))
}

fn names(tree: &Tree) -> Vec<String> {
    let named = tree
        .ids()
        .filter(|&id| !tree.name(id).is_empty() && tree[id].kind != Kind::Tag);
    named
        .map(|id| format!("{}:{}", tree[id].depth, tree.name(id)))
        .collect()
}

/// The kind and place of every node of the grammar's tree.
fn syntax_nodes(syntax: &SyntaxTree) -> Vec<String> {
    let (mut nodes, mut waiting) = (Vec::new(), vec![syntax.root()]);
    while let Some(node) = waiting.pop() {
        nodes.push(format!("{} {:?}", node.kind(), node.range()));
        waiting.extend(node.children(&mut node.walk()));
    }
    nodes
}

#[test]
fn the_grammar_alone_builds_the_sample() {
    assert_same_as_scanner(SAMPLE);
    assert_eq!(names_by_grammar_alone(SAMPLE), names(&built(SAMPLE, None)));
}

#[test]
fn the_scanner_reads_only_around_an_error() {
    let text = "<div><p id=a>Ebb</p> a < b <ul><li>Flow</ul></div>";
    assert_same_as_scanner(text);
    assert_eq!(
        names_by_grammar_alone(text),
        ["1:p", "3:id", "1:ul", "2:li"]
    );
}

#[test]
fn what_the_grammar_misreads_is_read_as_html_does() {
    let html = Format::named("html").unwrap();
    for (text, expected) in [
        ("<p>Fees<ul><li>Barge</ul>", &["1:p", "1:ul", "2:li"][..]),
        (
            "<head><meta><body><b>Ebb</b></body>",
            &["1:head", "2:meta", "1:body", "2:b"],
        ),
        ("<textarea><b>Ebb</b></textarea>", &["1:textarea"]),
        ("<a {% if x %}>Ebb</a>", &["1:a", "3:{% if x %}"]),
    ] {
        assert_eq!(names(&html.parse(text).unwrap()), expected, "{text}");
    }
}

#[test]
fn a_large_file_is_left_to_the_scanner() {
    let paragraph = "<p>The lock opens at eight and closes at dusk.</p>\n";
    let fitting = GRAMMAR_BYTES / paragraph.len();
    assert!(SyntaxTree::new(&paragraph.repeat(fitting)).is_some());
    assert!(SyntaxTree::new(&paragraph.repeat(fitting + 1)).is_none());
}

#[test]
fn a_later_version_reuses_the_nodes_of_unchanged_lines() {
    let later = SAMPLE
        .replace("Boats", "All\nboats")
        .replace("--gate top", "--gate low");
    let syntax = SyntaxTree::new(SAMPLE).unwrap();
    let edited = syntax.edited(&later).unwrap();
    // A node's id is its address, which a reused subtree keeps.
    let [before, after] = [(&syntax, SAMPLE), (&edited, &*later)].map(|(syntax, text)| {
        let at = text.find("narrowboat").unwrap();
        let word = syntax.root().descendant_for_byte_range(at, at + 1).unwrap();
        word.prev_sibling().unwrap().child(0).unwrap().id()
    });
    assert_eq!(before, after);
}

/// The headings that govern the word `HERE`.
fn path_in(format: &str, text: &str) -> Vec<String> {
    let tree = Format::named(format).unwrap().parse(text).unwrap();
    tree.heading_path(text.find("HERE").unwrap())
}

#[test]
fn a_heading_ends_with_the_element_that_holds_its_text() {
    for element in [
        "<div><h2>Pier</h2><p>Closed.</p></div>",
        "<div><h2>Pier</h2>Closed.</div>",
        "<div><h2>Pier</h2><p><em>Closed.</em></p></div>",
        "<div><header><h2>Pier</h2></header><div>Closed.</div></div>",
        "<ul><li><h2>Pier</h2><p>Closed.<li>Open.</ul>",
        "<table><tr><td><h2>Pier</h2></td><td>Closed.</td></tr></table>",
        "<section><h2>Pier</h2></section>",
    ] {
        for format in ["html", "markdown"] {
            let text = format!("<h1>Port</h1>{element}<p>HERE</p>");
            assert_eq!(path_in(format, &text), ["Port"], "{format}: {element}");
        }
    }
}

#[test]
fn a_heading_reaches_past_an_element_that_only_wraps_it() {
    for wrapper in [
        "<div class='header-wrapper'>\n<h2>Pier</h2>\n<a href='#pier'>¶</a>\n</div>",
        "<div><div><h2>Pier</h2></div><hr><script>mark()</script></div>",
        "<div><p>Before.</p><h2>Pier</h2></div>",
        "<header><h2>Pier</h2><p>By the harbour master</p></header>",
        "<div><hgroup><h2>Pier</h2><p>A subtitle</p></hgroup></div>",
        "<a href='pier.html'><h2>Pier</h2></a>",
    ] {
        let text = format!("<h1>Port</h1>{wrapper}<p>HERE</p>");
        assert_eq!(path_in("html", &text), ["Port", "Pier"], "{wrapper}");
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn the_grammar_alone_builds_well_formed_html(text in well_formed()) {
        assert_same_as_scanner(&text);
        prop_assert_eq!(names_by_grammar_alone(&text), names(&built(&text, None)));
    }

    #[test]
    fn broken_html_gives_the_scanners_tree(text in tag_soup()) {
        assert_same_as_scanner(&text);
    }

    #[test]
    fn an_incremental_parse_equals_a_fresh_one(parts in prop::array::uniform5(well_formed())) {
        let [a, b, c, d, e] = parts;
        let (old, new) = (format!("{a}{b}{c}{d}"), format!("{e}{a}{c}{b}{d}{e}"));
        let edited = SyntaxTree::new(&old).unwrap().edited(&new).unwrap();
        prop_assert_eq!(syntax_nodes(&edited), syntax_nodes(&SyntaxTree::new(&new).unwrap()));
    }

    #[test]
    fn damaged_versions_parse_as_they_do_alone(
        base in well_formed(),
        damage in tag_soup(),
        at: Index,
    ) {
        let at = base.floor_char_boundary(at.index(base.len()));
        let damaged = format!("{}{damage}{}", &base[..at], &base[at..]);
        for texts in [[&*base, &damaged, ""], [&damaged, &base, &damaged]] {
            let trees = Format::named("html").unwrap().parse_versions(texts);
            for (tree, text) in trees.into_iter().zip(texts) {
                prop_assert_eq!(structure(&tree.unwrap()), structure(&built(text, None)));
            }
        }
    }
}
