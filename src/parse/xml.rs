//! XML documents: DocBook, TEI, DITA, xml2rfc and the like. Mixed content is prose.

use super::elements::{Elements, Outline, Role, Vocabulary};
use super::tags::Case;
use crate::decode::label_after;
use crate::tree::{Builder, Escapes, Kind, Property};

static VOCABULARY: Vocabulary = Vocabulary {
    role,
    ends_before: |_, _| false,
    mixed_content: true,
    case: Case::Kept,
    escapes: Escapes::Xml,
};

pub fn parse(builder: &mut Builder, text: &str) {
    builder.set_escapes(Escapes::Xml);
    let mut elements = Elements::new(text, &VOCABULARY);
    elements.scan(builder, text.len());
    elements.finish(builder);
}

pub fn declaration(head: &[u8]) -> Option<&[u8]> {
    label_after(
        head.strip_prefix(b"<?xml")?.split(|&b| b == b'>').next()?,
        b"encoding",
    )
}

fn role(name: &str) -> Role {
    match name {
        "p" | "para" | "simpara" | "t" | "l" | "ab" | "shortdesc" => Role::of(Kind::Paragraph),
        "title" | "head" | "name" => Role {
            outline: Outline::Title,
            ..Role::of(Kind::Heading)
        },
        "section" | "sect1" | "sect2" | "sect3" | "sect4" | "sect5" | "simplesect" | "chapter"
        | "appendix" | "preface" | "part" | "book" | "article" | "refsection" | "refsect1"
        | "div" | "div1" | "div2" | "div3" | "topic" | "concept" | "task" | "sec"
        | "references" => Role {
            outline: Outline::Division,
            ..Role::of(Kind::Block)
        },
        "ol" | "orderedlist" | "steps" => Role::of(Kind::List).with(Property::Numbered),
        "script" | "style" => Role::of(Kind::Block).with(Property::Hidden),
        "list" | "ul" | "dl" | "itemizedlist" | "variablelist" | "lg" => Role::of(Kind::List),
        "li" | "item" | "listitem" | "varlistentry" | "step" | "dt" | "dd" => Role::of(Kind::Item),
        "table" | "informaltable" | "simpletable" => Role::of(Kind::Table),
        "row" | "tr" | "strow" => Role::of(Kind::Row),
        "entry" | "cell" | "td" | "th" | "stentry" => Role::of(Kind::Cell),
        "blockquote" => Role::of(Kind::Quote),
        "programlisting" | "screen" | "literallayout" | "synopsis" | "artwork" | "sourcecode"
        | "codeblock" | "pre" | "lines" | "eg" => Role {
            text: Some(Kind::Verbatim),
            ..Role::of(Kind::Code)
        },
        "code" | "literal" | "tt" | "codeph" | "filename" | "command" => Role {
            text: Some(Kind::Value),
            ..Role::of(Kind::Literal)
        },
        "emphasis" | "em" | "emph" | "i" | "hi" | "spanx" | "italic" => Role::of(Kind::Emphasis),
        "b" | "strong" | "bold" => Role::of(Kind::Strong),
        "a" | "xref" | "eref" | "ulink" | "ref" => Role::of(Kind::Link),
        "ph" | "phrase" | "span" | "sub" | "sup" | "u" | "w" | "seg" | "quote" | "q" => {
            Role::of(Kind::Inline)
        }
        _ => Role::of(Kind::Block),
    }
}
