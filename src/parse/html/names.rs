//! What HTML's elements are for, and where their end tags are implied.

use crate::parse::vocabulary::{Case, ElementType, EndTag, Outline, Vocabulary};
use crate::tree::{Escapes, Kind, Property};

pub static VOCABULARY: Vocabulary = Vocabulary {
    element_type,
    ends_before,
    collapses_value,
    mixed_content: false,
    is_strict: false,
    sibling_key: None,
    case: Case::Ignored,
    escapes: Escapes::Html,
};

/// Blocks that may stand inside a paragraph.
const WITHIN_PARAGRAPHS: [&str; 11] = [
    "br", "script", "textarea", "link", "meta", "source", "track", "option", "optgroup", "title",
    "style",
];

pub fn element_type(name: &str) -> ElementType {
    use EndTag::{Never, Optional, Raw};
    let of = ElementType::of;
    match &*Case::Ignored.fold(name) {
        "p" => of(Kind::Paragraph).end_tag(Optional),
        "li" | "dd" => of(Kind::Item).end_tag(Optional),
        "dt" => of(Kind::Item).end_tag(Optional).with(Property::BindsToNext),
        "tr" => of(Kind::Row).end_tag(Optional),
        "td" | "th" => of(Kind::Cell).end_tag(Optional),
        "head" => of(Kind::Block).end_tag(Optional).with(Property::Hidden),
        "html" | "body" | "thead" | "tbody" | "tfoot" | "colgroup" | "option" | "optgroup" => {
            of(Kind::Block).end_tag(Optional)
        }
        "br" | "hr" | "base" | "col" | "source" | "track" | "param" => {
            of(Kind::Block).end_tag(Never)
        }
        "meta" | "link" | "area" => of(Kind::Block).end_tag(Never).in_flow(),
        "img" | "input" | "wbr" | "embed" => of(Kind::Inline).end_tag(Never),
        "script" | "style" => of(Kind::Code)
            .text(Kind::Verbatim)
            .end_tag(Raw)
            .with(Property::Hidden)
            .in_flow(),
        "textarea" => of(Kind::Code).text(Kind::Verbatim).end_tag(Raw).in_flow(),
        "pre" | "xmp" | "listing" | "plaintext" => of(Kind::Code).text(Kind::Verbatim),
        "code" | "kbd" | "samp" | "tt" => of(Kind::Literal).text(Kind::Value),
        "title" => of(Kind::Block).text(Kind::Prose),
        heading @ ("h1" | "h2" | "h3" | "h4" | "h5" | "h6") => {
            of(Kind::Heading).outline(Outline::Heading(heading.as_bytes()[1] - b'0'))
        }
        "section" | "article" | "aside" | "nav" => of(Kind::Block).outline(Outline::Division),
        "header" | "hgroup" => of(Kind::Block).outline(Outline::Introduction),
        "ol" => of(Kind::List).with(Property::Numbered),
        "ul" | "dl" | "menu" => of(Kind::List),
        "table" => of(Kind::Table),
        "blockquote" => of(Kind::Quote),
        "div" | "main" | "footer" | "figure" | "figcaption" | "caption" | "form" | "fieldset"
        | "legend" | "details" | "summary" | "address" | "center" => of(Kind::Block),
        "dialog" => of(Kind::Block).in_flow(),
        "a" => of(Kind::Link),
        "b" | "strong" => of(Kind::Strong),
        "i" | "em" | "cite" | "dfn" | "var" => of(Kind::Emphasis),
        "svg" | "math" | "select" | "template" => of(Kind::Group),
        _ => of(Kind::Inline),
    }
}

/// Whether an element named `open` ends where one named `next` starts.
pub fn ends_before(open: &str, next: &str) -> bool {
    let next = &*Case::Ignored.fold(next);
    let starts_rows = matches!(next, "tbody" | "thead" | "tfoot");
    match &*Case::Ignored.fold(open) {
        "p" => element_type(next).kind.is_block() && !WITHIN_PARAGRAPHS.contains(&next),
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

fn collapses_value(attribute: &str) -> bool {
    matches!(
        attribute,
        "class"
            | "rel"
            | "style"
            | "alt"
            | "aria-label"
            | "srcset"
            | "sizes"
            | "media"
            | "d"
            | "points"
    )
}
