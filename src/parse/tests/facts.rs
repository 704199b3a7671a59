//! What readers record for the merge beside the shape of the tree.

use proptest::prelude::*;
use proptest::sample::select;

use crate::parse::{FORMATS, Format};
use crate::tree::{Kind, Property, Tree};

fn read(format: &str, text: &str) -> Tree {
    Format::named(format).unwrap().parse(text).unwrap()
}

/// Each use is given as `label>definition`, or as `label?` if nothing defines it.
#[track_caller]
fn check_citations(format: &str, text: &str, expected: &[&str]) {
    let mut found = Vec::new();
    for citation in read(format, text).citations() {
        let label = citation.label.of(text);
        found.push(match citation.definition {
            Some(definition) => format!("{label}>{}", definition.of(text)),
            None => format!("{label}?"),
        });
    }
    assert_eq!(found, expected);
}

#[test]
fn citations_in_markdown() {
    check_citations(
        "md",
        "A[^a][^b] [t][Straße] [two][] ![two] [t][no] [a] \\[not] `[code]` ![gone][]\n\n\
         [^A]: Note.\n\n[STRASSE]: x\n[two]: #top\n",
        &[
            "a>A",
            "b?",
            "Straße>STRASSE",
            "two>two",
            "two>two",
            "no?",
            "a?",
            "gone?",
            "top?",
        ],
    );
    check_citations(
        "md",
        "# Fees {#fees}\n\n[a](#fees \"t\") [b](<#Fees>) [c](x.md#fees) <a href=\"#p\">d</a>\n\n\
         <a name=\"p\"></a>\n\n- [x] done\n\n```\n[\n```\n",
        &["fees>fees", "Fees># Fees", "p>p"],
    );
    check_citations(
        "md",
        "> [high\n> water]\n\n[High  water]: x\n",
        &["high\n> water>High  water"],
    );
}

#[test]
fn citations_in_latex() {
    check_citations(
        "tex",
        "\\label{a} \\ref{a} \\cref{b, c} \\citep[p.~2]{k,a} \\hyperref[a]{x} % \\ref{no}\n\
         \\[ x \\label{b} \\eqref{a} \\] \\def\\r#1{\\ref{#1}} \\verb|\\ref{no}|\n\
         \\begin{thebibliography}{9}\\bibitem[K]{k} K.\\end{thebibliography}\n",
        &["a>a", "b>b", "c?", "k>k", "a?", "a>a", "a>a"],
    );
}

#[test]
fn citations_in_rst() {
    check_citations(
        "rst",
        "High water\n==========\n\n\
         See fuel_, `high\nwater`_, [1]_, [#x]_, [#]_, |logo|, :ref:`it <fuel>`, (gone-by_),\n\
         `Map <http://m>`_, map_, anon__, snake_case, __init__ and ``code_``.\n\n\
         .. _Fuel:\n.. _`a: b`: fuel_\n.. [1] One.\n.. [#x] Two.\n.. |logo| image:: l.png\n",
        &[
            "fuel>Fuel",
            "high\nwater>High water",
            "1>1",
            "x>x",
            "logo>logo",
            "fuel>Fuel",
            "gone-by?",
            "map>Map",
            "fuel>Fuel",
        ],
    );
}

#[test]
fn citations_in_asciidoc() {
    check_citations(
        "adoc",
        "[[a,A]]\n== Fees\n\n[quote#b.big]\nSo [[c]] <<a>> <<b,it>> xref:c[] <<Fees>> <<no>>\n\n\
         [id=\"d\"]\nxref:other.adoc#a[] <<d>> <<e>>\n\n* [[[e]]] A book.\n",
        &["a>a", "b>b", "c>c", "Fees>Fees", "no?", "d>d", "e>e"],
    );
}

#[test]
fn citations_in_tags() {
    check_citations(
        "html",
        "<p id=a><a href=\"#a\">1</a><a HREF='#b'>2</a><a href=\"#\">3</a><a href=x#a>4</a></p>",
        &["a>a", "b?"],
    );
    check_citations(
        "xml",
        "<d xml:id='a'><xref linkend='a'/><ptr target='#a #b'/>\
         <t anchor='c'/><xref target='c'/></d>",
        &["a>a", "a>a", "b?", "c>c"],
    );
    check_citations(
        "wiki",
        "A<ref name=x/> b<ref name=\"x\">Log.</ref> c<ref name=\"y\" />\n",
        &["x>x", "y?"],
    );
}

#[test]
fn names_in_xml_are_keys_among_siblings() {
    let text = "<r><s name='open'>Open</s><s name=''/><t NAME='x' name=\"quit\"/></r>";
    let tree = read("xml", text);
    let keys = tree.local_keys.iter();
    let found: Vec<_> = keys
        .map(|key| {
            (
                tree.names().nth(key.family.index()).unwrap(),
                key.name.of(text),
            )
        })
        .collect();
    assert_eq!(found, [("s", "open"), ("t", "quit")]);
    assert!(tree.keys.is_empty());
    assert!(read("html", text).local_keys.is_empty());
}

#[track_caller]
fn check_nodes_with(property: Property, format: &str, text: &str, expected: &[&str]) {
    let tree = read(format, text);
    let nodes = tree.ids().filter(|&id| tree.has(id, property));
    let found: Vec<_> = nodes.map(|id| tree.text_of(id).trim_end()).collect();
    assert_eq!(found, expected);
}

#[test]
fn anchors_and_attributes_bind_to_the_next_block() {
    check_nodes_with(
        Property::BindsToNext,
        "rst",
        ".. _a:\n.. _b: http://b\n.. _c:\n   http://c\n\n.. index::\n   fuel\n\n\
         .. rst-class:: wide\n\n.. class:: wide\n\n   Own text.\n\n.. class:: Boat(name)\n",
        &[".. _a:", ".. index::\n   fuel", ".. rst-class:: wide"],
    );
    check_nodes_with(
        Property::BindsToNext,
        "md",
        "(a)=\n# A\n\n<a id=\"b\"></a>\n## B\n\n<a name=\"c\"/>\n\n<a id=\"d\"></a> Text.\n\n\
         <a href=\"e\"></a>\n",
        &["(a)=", "<a id=\"b\"></a>", "<a name=\"c\"/>"],
    );
    check_nodes_with(
        Property::BindsToNext,
        "adoc",
        ":toc:\n\n[[a]]\n.Title\n[source,ruby]\n----\nx\n----\n\nimage::a.png[]\n",
        &["[[a]]", ".Title", "[source,ruby]"],
    );
}

#[track_caller]
fn check_entry_keys(format: &str, text: &str, expected: &[&str]) {
    let tree = read(format, text);
    let mut found = Vec::new();
    for id in tree.ids().filter(|&id| tree.has(id, Property::Entry)) {
        let key = tree.keys.iter().find(|key| key.owner == id);
        found.push(key.expect("an entry has a key").name.of(text));
    }
    assert_eq!(found, expected);
}

#[test]
fn definitions_are_entries_with_keys() {
    check_entry_keys(
        "md",
        "---\ntitle: A\ntags:\n  inner: b\n---\n\n[a]: a\n[b]:\n  b\n[c]: c\n  \"Title\"\n\n\
         > [d]: d\n>\n> Text.\n\n[^e]: Note.\n",
        &["title:", "tags:", "[a", "[d", "[^e"],
    );
    check_entry_keys("md", "+++\na = 1\n[t]\nb = 2\n+++\n", &["a ="]);
    check_entry_keys(
        "rst",
        ".. _a: http://a\n.. _inner:\n.. __: http://b\n.. |c d| replace:: e\n\
         .. [1] F.\n.. [#g] G.\n.. [#] H.\n.. [*] I.\n.. [CIT] J.\n",
        &["_a", "|c d", "[1", "[#g", "[CIT"],
    );
    check_entry_keys("adoc", ":a: b\n\nText.\n", &[]);
}

#[track_caller]
fn check_flaws(format: &str, text: &str, expected: &[&str]) {
    let tree = read(format, text);
    let found: Vec<_> = tree.unbalanced.iter().map(|span| span.of(text)).collect();
    assert_eq!(found, expected, "{text}");
}

#[test]
fn ill_formed_xml_is_recorded() {
    let sound = "<?xml version='1.0'?><a b='&lt;'>&ship; &#38;&#x26;<![CDATA[& <]]><!-- & --></a>";
    check_flaws("xml", sound, &[]);
    check_flaws("xml", "<a>fish & chips &amp salt</a>", &["&"]);
    check_flaws("xml", "<a b='1 < 2' c='?x&y=1;'/>", &["<", "&"]);
    check_flaws("xml", "<a>1 < 2</a>", &["<"]);
    check_flaws("xml", "<a/><b></b><c/>", &["<b>"]);
    check_flaws("html", "<p>fish & chips</p><p>1 < 2</p>", &[]);
}

#[test]
fn a_link_inside_a_link_is_recorded() {
    let nested = "<p><a href=c>old <b><a href=q>quay</a></b> chart</a></p>";
    check_flaws("html", nested, &["<a href=q>"]);
    check_flaws("md", nested, &["<a href=q>"]);
    check_flaws("md", "See [the <a href=q>quay</a>](c).", &["<a href=q>"]);
    check_flaws("md", "See <a href=c>the [quay](q)</a>.", &["["]);
    check_flaws("md", "[![a](b)](c) <a href=c>![a](b)</a>", &[]);
    check_flaws("html", "<a name=top><a href=q>quay</a>", &["<a name=top>"]);
}

#[test]
fn nested_markup_in_rst_is_recorded() {
    check_flaws("rst", "**the ``quay`` chart**", &["`"]);
    check_flaws("rst", "**the *quay* chart**", &["*"]);
    check_flaws("rst", "*the **quay** chart*", &["*"]);
    check_flaws("rst", "*the :ref:`quay` chart*", &["`"]);
    check_flaws("rst", "`the *quay* chart <c>`_", &["*"]);
    check_flaws(
        "rst",
        "***args** *2 * 3* ``a *b* c`` :math:`|x|` *a* *b*",
        &[],
    );
}

#[track_caller]
fn check_template_comments(format: &str, text: &str, expected: &[&str]) {
    let comments = read(format, text).template_comments();
    let found: Vec<_> = comments.iter().map(|span| span.of(text)).collect();
    assert_eq!(found, expected, "{text}");
}

#[test]
fn template_comments_are_found() {
    for comment in [
        "{# <p>a {# b</p> #}",
        "{#a {{ b }}#}",
        "{%- comment -%}\n\n{% if a %}\n\n{%endcomment%}",
        "<%# a %>",
        "{{!-- {{a}} --}}",
        "{{! a }}",
        "{{/* a */}}",
        "{{- /* a */ -}}",
        "{/* a */}",
    ] {
        for format in ["html", "xml", "md"] {
            check_template_comments(format, &format!("Tide {comment} table"), &[comment]);
        }
        check_template_comments("rst", comment, &[]);
    }
}

#[test]
fn look_alikes_are_no_template_comments() {
    let markdown = "# A {#a}\n\n![b](c){#fig} `{# d #}`\n\n    {# e #}\n\n{# f #} {# open\n";
    check_template_comments("md", markdown, &["{# f #}"]);
    let html = "<script>if (a) {/* b */}</script><!-- {# c --> {{#each d}} {# e #}";
    check_template_comments("html", html, &["{# e #}"]);
}

/// Each value is given with the name of its attribute, if it is in one.
#[track_caller]
fn check_values(format: &str, text: &str, expected: &[&str]) {
    let tree = read(format, text);
    let mut found = Vec::new();
    for id in tree.ids().filter(|&id| tree[id].kind == Kind::Value) {
        let (parent, value) = (tree[id].parent, tree.text_of(id));
        found.push(match tree[parent].kind {
            Kind::Attribute => format!("{}: {value}", tree.name(parent)),
            _ => value.to_owned(),
        });
    }
    assert_eq!(found, expected);
}

#[test]
fn attribute_lists_of_asciidoc_are_read_part_by_part() {
    check_values(
        "adoc",
        "image::q.png[\"Quay, north\",width=100, title = 'a, b',,alt=]\n\n\
         [source,ruby,subs=x]\nx\n\nSee link:m[the map,role=big].\n\nifdef::a[b, c=d]\n",
        &[
            "q.png",
            "\"Quay, north\"",
            "width: 100",
            "title: a, b",
            "source",
            "ruby",
            "subs: x",
            "m",
            "role: big",
            "a",
            "b, c=d",
        ],
    );
}

#[test]
fn attributes_of_a_wiki_table_are_read_one_by_one() {
    check_values(
        "wiki",
        "{| class=\"plain\" width=10\n|+ lang=en | Boats\n|- align=left\n\
         | colspan=\"2\" | skiff || a = b || [[c=d|e]]\n|- <odd>\n|}\n",
        &[
            "class: plain",
            "width: 10",
            "lang: en",
            "align: left",
            "colspan: 2",
            "c=d",
            " <odd>",
        ],
    );
}

#[test]
fn the_list_before_an_asciidoc_span_is_markup() {
    let text = "[#rule:flag]#Stay# [.big]*in* s[.x]##id##e, row[0]_a_ [sic] <<rule:flag>>.\n";
    let tree = read("adoc", text);
    let paired = tree.ids().filter(|&id| tree[id].paired);
    let openers: Vec<_> = paired.map(|id| tree.text_of(id.next())).collect();
    assert_eq!(openers, ["[#rule:flag]#", "[.big]*", "[.x]##", "_", "<<"]);
    check_citations("adoc", text, &["rule:flag>rule:flag"]);
}

/// The pieces that labels, lists of attributes and comments are made of, parted by spaces.
const PIECES: &str = "[ ] [^ ]: ![ ( ) )= # ## [[ ]] << >> , = \" ' ` `_ _ __ | || |+ |- {| * ** \
    \\ \\ref \\cite \\crefrange \\hyperref { } $ {# #} {/* */ < > /> & ; : :: :ref: a é 水 id= \
    xref: image:: <a <ref name= </a> .._ ..[ ..|";

fn soup() -> impl Strategy<Value = String> {
    let mut pieces: Vec<_> = PIECES
        .split(' ')
        .map(|p| p.replace("..", "\n.. "))
        .collect();
    pieces.extend([" ", " ", "\n", "\n\n", "\n> "].map(String::from));
    prop::collection::vec(select(pieces), 0..16).prop_map(|parts| parts.concat())
}

proptest! {
    #[test]
    fn recorded_spans_lie_in_the_text(text in soup()) {
        for format in FORMATS {
            let tree = format.parse(&text).unwrap();
            let mut spans = tree.template_comments();
            for citation in tree.citations() {
                spans.push(citation.label);
                spans.extend(citation.definition);
            }
            spans.extend(tree.keys.iter().flat_map(|key| [key.name, key.shown]));
            spans.extend(&tree.unbalanced);
            spans.extend(tree.ids().map(|id| tree[id].span));
            for span in spans {
                prop_assert!(text.get(span.range()).is_some(), "{}", format.name);
            }
        }
    }
}
