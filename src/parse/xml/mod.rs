//! XML documents: DocBook, TEI, DITA, xml2rfc and the like. Mixed content is prose.

pub mod reading;
mod records;

pub use records::RECORDS;

use super::elements::Elements;
use super::tags::{self, LexemeKind};
use super::vocabulary::{Case, ElementType, Outline, Vocabulary, local_name};
use super::{front_matter, template_comments};
use crate::span::Span;
use crate::tree::{Blanks, Builder, Escapes, Kind, Property, UnknownSigns};

const VOCABULARY: Vocabulary = Vocabulary {
    element_type,
    ends_before: |_, _| false,
    collapses_value: |name| {
        matches!(
            local_name(name),
            "schemaLocation" | "class" | "d" | "points"
        )
    },
    mixed_content: true,
    is_strict: true,
    sibling_key: Some("name"),
    case: Case::Kept,
    escapes: Escapes::Xml,
};

/// A drawing is data, in which the names of a document's elements mean other things.
static DRAWING: Vocabulary = Vocabulary {
    element_type: drawing_element_type,
    ..VOCABULARY
};

/// A program prints these strings with their blanks, also those between two placeholders.
static STRINGS: Vocabulary = Vocabulary {
    element_type: |name| match name {
        "source" | "seg-source" | "target" | "string" | "item" => {
            ElementType::of(Kind::Paragraph).keeping_blanks()
        }
        _ => ElementType::of(Kind::Block),
    },
    ..VOCABULARY
};

pub fn parse(builder: &mut Builder, text: &str) {
    builder.set_escapes(Escapes::Xml);
    builder.set_blanks(Blanks::Collapsed);
    builder.set_template_comments(template_comments::find_all);
    builder.set_unknown_signs(UnknownSigns::OfTemplates);
    let body = front_matter::add(builder, text);
    // Nothing may stand before the declaration.
    let content = Span::new(body, text.len()).trimmed(text);
    if content.of(text).starts_with("<?xml") {
        builder.leaf_with(
            Kind::Layout,
            Span::new(body, content.start()),
            Blanks::Exact,
        );
    }
    let vocabulary = match root_name(text, body) {
        Some("svg") => &DRAWING,
        Some("xliff" | "resources") => &STRINGS,
        _ => &VOCABULARY,
    };
    let mut elements = Elements::new(text, vocabulary);
    elements.scan(builder, text.len());
    elements.finish(builder);
}

/// The name of the first element from `at` on.
fn root_name(text: &str, mut at: usize) -> Option<&str> {
    loop {
        let lexeme = tags::lexeme_at(text, at + text[at..].find('<')?)?;
        if matches!(lexeme.kind, LexemeKind::StartTag | LexemeKind::EmptyTag) {
            return Some(local_name(lexeme.inner.of(text)));
        }
        at = lexeme.span.end();
    }
}

fn drawing_element_type(name: &str) -> ElementType {
    match name {
        "text" => ElementType::of(Kind::Paragraph),
        "script" | "style" | "foreignObject" => ElementType::of(Kind::Code).text(Kind::Verbatim),
        _ => ElementType::of(Kind::Block),
    }
}

fn element_type(name: &str) -> ElementType {
    match name {
        "p" | "para" | "simpara" | "t" | "l" | "ab" | "shortdesc" => {
            ElementType::of(Kind::Paragraph)
        }
        "title" | "head" | "name" => ElementType::of(Kind::Heading).outline(Outline::Title),
        "section" | "sect1" | "sect2" | "sect3" | "sect4" | "sect5" | "simplesect" | "chapter"
        | "appendix" | "preface" | "part" | "book" | "article" | "refsection" | "refsect1"
        | "div" | "div1" | "div2" | "div3" | "topic" | "concept" | "task" | "sec"
        | "references" => ElementType::of(Kind::Block).outline(Outline::Division),
        "ol" | "orderedlist" | "steps" => ElementType::of(Kind::List).with(Property::Numbered),
        "script" | "style" => ElementType::of(Kind::Block).with(Property::Hidden),
        "desc" | "gloss" | "note" | "term" | "label" | "caption" | "subtitle" | "member"
        | "refpurpose" | "remark" | "cmd" | "info" | "preamble" | "postamble" | "c" | "bibl" => {
            ElementType::of(Kind::Block).text(Kind::Prose)
        }
        "list" | "ul" | "dl" | "itemizedlist" | "variablelist" | "lg" => {
            ElementType::of(Kind::List)
        }
        "li" | "item" | "listitem" | "varlistentry" | "step" | "dt" | "dd" => {
            ElementType::of(Kind::Item)
        }
        "table" | "informaltable" | "simpletable" => ElementType::of(Kind::Table),
        "row" | "tr" | "strow" => ElementType::of(Kind::Row),
        "entry" | "cell" | "td" | "th" | "stentry" => ElementType::of(Kind::Cell),
        "blockquote" => ElementType::of(Kind::Quote),
        "programlisting" | "screen" | "literallayout" | "synopsis" | "artwork" | "sourcecode"
        | "codeblock" | "pre" | "lines" | "eg" => ElementType::of(Kind::Code).text(Kind::Verbatim),
        "code" | "literal" | "tt" | "codeph" | "filename" | "command" => {
            ElementType::of(Kind::Literal).text(Kind::Value)
        }
        "emphasis" | "em" | "emph" | "i" | "hi" | "spanx" | "italic" => {
            ElementType::of(Kind::Emphasis)
        }
        "b" | "strong" | "bold" => ElementType::of(Kind::Strong),
        "a" | "xref" | "eref" | "ulink" | "ref" => ElementType::of(Kind::Link),
        "ph" | "phrase" | "span" | "sub" | "sup" | "u" | "w" | "seg" | "quote" | "q" => {
            ElementType::of(Kind::Inline)
        }
        _ => ElementType::of(Kind::Block),
    }
}
