//! Records the labels that links and footnotes use, and recognises the anchors that they lead to.
//!
//! The parser gives brackets whose label has no definition as text, so those are looked at too.

use pulldown_cmark::{Event, LinkType, Tag};

use crate::parse::scan::run_end;
use crate::parse::start_tag::cite_fragment;
use crate::parse::tags::{self, Lexeme, LexemeKind};
use crate::span::{Span, is_blank};
use crate::tree::{Builder, Family};

/// CommonMark allows a label 999 characters.
const LONGEST: usize = 1000;

/// Records the label that an event in running text uses, if it uses one.
pub fn note_use(builder: &mut Builder, text: &str, event: &Event<'_>, span: Span) {
    let source = span.of(text);
    let first_bracket = span.start() + usize::from(source.starts_with("!["));
    match event {
        Event::FootnoteReference(_) => cite(builder, text, first_bracket),
        Event::Text(_) if matches!(source, "[" | "![") && is_use(text, first_bracket) => {
            cite(builder, text, first_bracket);
        }
        Event::Start(Tag::Link { link_type, .. } | Tag::Image { link_type, .. }) => match link_type
        {
            LinkType::Shortcut | LinkType::Collapsed => cite(builder, text, first_bracket),
            LinkType::Reference if let Some(last) = last_opener(text, span) => {
                cite(builder, text, last);
            }
            _ => {}
        },
        _ => {}
    }
}

/// Records the id in the destination that `span` starts with, if it is like `#fees` or `<#fees>`.
pub fn note_destination(builder: &mut Builder, text: &str, span: Span) {
    let text = &text[..span.end()];
    let start = run_end(text, span.start(), |b| is_blank(b) || b == b'<');
    if text[start..].starts_with('#') {
        let end = run_end(text, start, |b| !is_blank(b) && b != b'>');
        cite_fragment(builder, text, Span::new(start, end));
    }
}

/// Whether a block holds nothing but empty anchors, such as `<a id="fees"></a>`.
pub fn is_only_anchors(text: &str, block: Span) -> bool {
    let text = &text[..block.end()];
    let (mut at, mut has_anchor) = (block.start(), false);
    while text[at..].starts_with('<')
        && let Some(tag) = tags::lexeme_at(text, at)
    {
        match tag.kind {
            LexemeKind::StartTag | LexemeKind::EmptyTag if is_anchor(text, tag) => {
                has_anchor = true
            }
            LexemeKind::EndTag if is_anchor_name(tag.inner.of(text)) => {}
            _ => return false,
        }
        at = run_end(text, tag.span.end(), is_blank);
    }
    has_anchor && at == block.end()
}

fn is_anchor(text: &str, tag: Lexeme) -> bool {
    is_anchor_name(tag.inner.of(text))
        && tags::attributes(text, tag).any(|attribute| {
            let name = attribute.name.of(text);
            name.eq_ignore_ascii_case("id") || name.eq_ignore_ascii_case("name")
        })
}

fn is_anchor_name(element: &str) -> bool {
    element.eq_ignore_ascii_case("a") || element.eq_ignore_ascii_case("span")
}

/// Whether brackets that stayed text would be a link or a footnote if their label were defined.
/// Those of `[text]` in `[text][label]` would not.
fn is_use(text: &str, bracket: usize) -> bool {
    let Some(label) = label_at(text, bracket) else {
        return false;
    };
    let has_own_label = label_at(text, label.end() + 1)
        .is_some_and(|next| !next.is_empty() && !next.of(text).starts_with('^'));
    !is_escaped(text, bracket) && (label.of(text).starts_with('^') || !has_own_label)
}

fn cite(builder: &mut Builder, text: &str, bracket: usize) {
    match label_at(text, bracket) {
        Some(label) if label.of(text).starts_with('^') => {
            builder.cite(Family::Footnote, Span::new(label.start() + 1, label.end()));
        }
        Some(label) => builder.cite(Family::Link, label),
        None => {}
    }
}

/// What stands between the `[` at `at` and the next `]`, if it may be a label.
fn label_at(text: &str, at: usize) -> Option<Span> {
    let rest = text[at..].strip_prefix('[')?.as_bytes();
    let close = memchr::memchr2_iter(b'[', b']', &rest[..rest.len().min(LONGEST)])
        .map(|found| at + 1 + found)
        .find(|&sign| !is_escaped(text, sign))?;
    text[close..]
        .starts_with(']')
        .then(|| Span::new(at + 1, close))
}

/// The `[` of the label in `[text][label]`.
fn last_opener(text: &str, link: Span) -> Option<usize> {
    memchr::memrchr_iter(b'[', link.of(text).as_bytes())
        .map(|found| link.start() + found)
        .find(|&sign| !is_escaped(text, sign))
}

fn is_escaped(text: &str, at: usize) -> bool {
    let backslashes = text[..at].bytes().rev().take_while(|&b| b == b'\\');
    backslashes.count() % 2 == 1
}
