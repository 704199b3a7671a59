//! HTML, read by tree-sitter-html.
//!
//! What the grammar calls an error goes to the tag scanner, which keeps the tags that are well-formed
//! and makes text of the rest. So does a whole file on which the grammar would be slow.

use std::ops::ControlFlow;

use tree_sitter::{Node, ParseOptions, ParseState, Parser};

use super::elements::{Elements, EndTag, Outline, Role, Vocabulary};
use super::tags::{self, Case};
use crate::decode::label_after;
use crate::tree::{Builder, Escapes, Kind, Property};

/// The grammar reads about 10 MB a second; on larger files it would be most of the wait.
const GRAMMAR_BYTES: usize = 64 << 10;
/// The grammar's recovery is quadratic in stray angle brackets, and its scanner in unclosed tags.
const STRAY_BRACKETS: usize = 64;
const UNCLOSED_TAGS: usize = 1000;
/// The parser reports progress every hundred steps. Sound markup needs a report for 100 bytes or more.
const BYTES_PER_REPORT: usize = 40;

pub static VOCABULARY: Vocabulary = Vocabulary {
    role,
    ends_before,
    mixed_content: false,
    case: Case::Ignored,
    escapes: Escapes::Html,
};

pub fn parse(builder: &mut Builder, text: &str) {
    builder.set_escapes(Escapes::Html);
    let mut elements = Elements::new(text, &VOCABULARY);
    if let Some(syntax) = syntax_tree(text) {
        walk(builder, &mut elements, text, syntax.root_node());
    }
    elements.scan(builder, text.len());
    elements.finish(builder);
}

pub fn declaration(head: &[u8]) -> Option<&[u8]> {
    let mut metas = head.split(|&b| b == b'<').filter(|tag| {
        tag.get(..4)
            .is_some_and(|name| name.eq_ignore_ascii_case(b"meta"))
    });
    super::xml::declaration(head).or_else(|| metas.find_map(|tag| label_after(tag, b"charset")))
}

fn syntax_tree(text: &str) -> Option<tree_sitter::Tree> {
    let bytes: &[u8] = text.as_bytes();
    if bytes.len() > GRAMMAR_BYTES {
        return None;
    }
    let count = |needle: &[u8]| memchr::memmem::find_iter(bytes, needle).count();
    let openers: usize = count(b"<");
    if openers.abs_diff(count(b">")) > STRAY_BRACKETS || openers > 2 * count(b"</") + UNCLOSED_TAGS
    {
        return None;
    }
    let mut parser = Parser::new();
    parser
        .set_language(&tree_sitter_html::LANGUAGE.into())
        .ok()?;
    let mut reports: usize = 0;
    let mut progress = |_: &ParseState| {
        reports += 1;
        if reports > bytes.len() / BYTES_PER_REPORT + 10 {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    let options = ParseOptions::new().progress_callback(&mut progress);
    parser.parse_with_options(
        &mut |at: usize, _| bytes.get(at..).unwrap_or_default(),
        None,
        Some(options),
    )
}

fn walk(builder: &mut Builder, elements: &mut Elements<'_>, text: &str, root: Node<'_>) {
    let mut cursor = root.walk();
    while !builder.failed() {
        let node: Node<'_> = cursor.node();
        match node.kind() {
            "document" | "element" | "script_element" | "style_element"
                if cursor.goto_first_child() =>
            {
                continue;
            }
            "start_tag" | "self_closing_tag" | "end_tag" | "erroneous_end_tag" | "comment"
            | "doctype" => {
                let start: usize = node.start_byte();
                let piece = text
                    .get(start..)
                    .filter(|rest| rest.starts_with('<'))
                    .and_then(|_| tags::piece_at(text, start));
                // Scanning up to the piece's end also reads any error before it.
                if let Some(piece) = piece.filter(|_| start >= builder.at()) {
                    elements.scan(builder, piece.span.end());
                }
            }
            _ => {}
        }
        while !cursor.goto_next_sibling() {
            if !cursor.goto_parent() {
                return;
            }
            let element: Node<'_> = cursor.node();
            if !element.has_error()
                && element.end_byte() > builder.at()
                && text.is_char_boundary(element.end_byte())
            {
                elements.scan(builder, element.end_byte());
                elements.end_implied(builder, element.start_byte());
            }
        }
    }
}

fn role(name: &str) -> Role {
    let ending = |kind: Kind, end_tag: EndTag| Role {
        end_tag,
        ..Role::of(kind)
    };
    match &*Case::Ignored.fold(name) {
        "p" => ending(Kind::Paragraph, EndTag::Optional),
        "li" | "dt" | "dd" => ending(Kind::Item, EndTag::Optional),
        "tr" => ending(Kind::Row, EndTag::Optional),
        "td" | "th" => ending(Kind::Cell, EndTag::Optional),
        "head" => ending(Kind::Block, EndTag::Optional).with(Property::Hidden),
        "html" | "body" | "thead" | "tbody" | "tfoot" | "colgroup" | "option" | "optgroup" => {
            ending(Kind::Block, EndTag::Optional)
        }
        "br" | "hr" | "meta" | "link" | "base" | "col" | "area" | "source" | "track" | "param" => {
            ending(Kind::Block, EndTag::Never)
        }
        "img" | "input" | "wbr" | "embed" => ending(Kind::Inline, EndTag::Never),
        "script" | "style" => Role {
            text: Some(Kind::Verbatim),
            ..ending(Kind::Code, EndTag::Raw).with(Property::Hidden)
        },
        "textarea" => Role {
            text: Some(Kind::Verbatim),
            ..ending(Kind::Code, EndTag::Raw)
        },
        "pre" => Role {
            text: Some(Kind::Verbatim),
            ..Role::of(Kind::Code)
        },
        "code" | "kbd" | "samp" | "tt" => Role {
            text: Some(Kind::Value),
            ..Role::of(Kind::Literal)
        },
        "title" => Role {
            text: Some(Kind::Prose),
            ..Role::of(Kind::Block)
        },
        heading @ ("h1" | "h2" | "h3" | "h4" | "h5" | "h6") => Role {
            outline: Outline::Heading(heading.as_bytes()[1] - b'0'),
            ..Role::of(Kind::Heading)
        },
        "section" | "article" | "aside" | "nav" => Role {
            outline: Outline::Division,
            ..Role::of(Kind::Block)
        },
        "ol" => Role::of(Kind::List).with(Property::Numbered),
        "ul" | "dl" | "menu" => Role::of(Kind::List),
        "table" => Role::of(Kind::Table),
        "blockquote" => Role::of(Kind::Quote),
        "div" | "main" | "header" | "footer" | "figure" | "figcaption" | "caption" | "form"
        | "fieldset" | "legend" | "details" | "summary" | "address" | "center" | "hgroup"
        | "dialog" => Role::of(Kind::Block),
        "a" => Role::of(Kind::Link),
        "b" | "strong" => Role::of(Kind::Strong),
        "i" | "em" | "cite" | "dfn" | "var" => Role::of(Kind::Emphasis),
        "svg" | "math" | "select" | "template" => Role::of(Kind::Group),
        _ => Role::of(Kind::Inline),
    }
}

fn ends_before(open: &str, next: &str) -> bool {
    let next: &str = &Case::Ignored.fold(next);
    let starts_rows: bool = matches!(next, "tbody" | "thead" | "tfoot");
    match &*Case::Ignored.fold(open) {
        "p" => {
            role(next).kind.is_block()
                && !matches!(
                    next,
                    "br" | "script"
                        | "textarea"
                        | "link"
                        | "meta"
                        | "source"
                        | "track"
                        | "option"
                        | "optgroup"
                        | "title"
                        | "style"
                )
        }
        "li" => next == "li",
        "dt" | "dd" => matches!(next, "dt" | "dd"),
        "td" | "th" => matches!(next, "td" | "th" | "tr") || starts_rows,
        "tr" | "colgroup" => next == "tr" || starts_rows,
        "thead" | "tbody" | "tfoot" => starts_rows,
        "option" => matches!(next, "option" | "optgroup"),
        "optgroup" => next == "optgroup",
        "head" => next == "body",
        _ => false,
    }
}
