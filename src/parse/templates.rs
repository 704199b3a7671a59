//! The block tags of template languages: `{% name %}` in Liquid and Jinja, `{{< name >}}` in Hugo.
//!
//! A template runs before the document is read, so its blocks need not nest with the document's.
//! They are found in a pass of their own, and only say which blanks count.

use super::scan::run_end;
use crate::limits;
use crate::span::{Span, is_blank};
use crate::tree::Blanks;

/// A longer tag is text.
const TAG_REACH: usize = 500;
/// Blocks whose content is part of the document around them.
const TRANSPARENT: [&str; 18] = [
    "if",
    "unless",
    "case",
    "for",
    "block",
    "with",
    "macro",
    "call",
    "raw",
    "verbatim",
    "comment",
    "trans",
    "blocktrans",
    "blocktranslate",
    "autoescape",
    "spaceless",
    "ifversion",
    "tablerow",
];
const CODE: [&str; 10] = [
    "highlight",
    "code",
    "codeblock",
    "prism",
    "mermaid",
    "plantuml",
    "katex",
    "math",
    "javascript",
    "stylesheet",
];

#[derive(Clone, Copy, Debug)]
pub struct TemplateTag<'t> {
    pub span: Span,
    /// The name without the `end` or `/` of a closer.
    pub name: &'t str,
    pub is_closer: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct TemplateBlock {
    pub opener: Span,
    pub closer: Span,
}

/// The outermost blocks of a text that hold code, and those that hold what is not known, in order.
#[derive(Default)]
pub struct Templates {
    code: Vec<TemplateBlock>,
    unknown: Vec<TemplateBlock>,
}

impl Templates {
    pub fn find(text: &str) -> Templates {
        let mut templates = Templates::default();
        let mut open: Vec<TemplateTag<'_>> = Vec::new();
        let starts = memchr::memchr_iter(b'{', text.as_bytes());
        for tag in starts.filter_map(|at| tag_at(text, at)) {
            // Most tags have no closer, so only the latest are kept in mind.
            let recent = open.len().saturating_sub(limits::DEPTH);
            if !tag.is_closer {
                open.push(tag);
            } else if let Some(index) = open[recent..].iter().rposition(|o| o.name == tag.name) {
                templates.add(text, open[recent + index], tag.span);
                open.truncate(recent + index);
            }
        }
        templates
    }

    /// The rule for the blanks at `offset`, if a block has one.
    pub fn blanks_at(&self, offset: usize) -> Option<Blanks> {
        if block_around(&self.code, offset).is_some() {
            return Some(Blanks::Exact);
        }
        block_around(&self.unknown, offset).map(|_| Blanks::Unknown)
    }

    /// The block of code whose opener is `tag`.
    pub fn code_opened_by(&self, tag: Span) -> Option<TemplateBlock> {
        block_around(&self.code, tag.start()).filter(|block| block.opener == tag)
    }

    fn add(&mut self, text: &str, opener: TemplateTag<'_>, closer: Span) {
        // Hugo reads the content of `{{% name %}}` as Markdown.
        let is_markdown = opener.span.of(text).starts_with("{{%");
        let list = match opener.name {
            _ if closer.start() < opener.span.end() => return,
            name if CODE.contains(&name) => &mut self.code,
            name if TRANSPARENT.contains(&name) || is_markdown => return,
            _ => &mut self.unknown,
        };
        let opener = opener.span;
        while list.pop_if(|inner| inner.closer > opener).is_some() {}
        list.push(TemplateBlock { opener, closer });
    }
}

/// The tag that starts at `at`.
pub fn tag_at(text: &str, at: usize) -> Option<TemplateTag<'_>> {
    let (opener, closer, closing_sign) = match text.as_bytes()[at..] {
        [b'{', b'%', ..] => ("{%", "%}", "end"),
        [b'{', b'{', b'<', ..] => ("{{<", ">}}", "/"),
        [b'{', b'{', b'%', ..] => ("{{%", "%}}", "/"),
        _ => return None,
    };
    if text[..at].ends_with('{') {
        return None;
    }
    let inner = at + opener.len();
    let reach = &text.as_bytes()[inner..text.len().min(at + TAG_REACH)];
    let close = inner + memchr::memmem::find(reach, closer.as_bytes())?;
    let inside = &text[..close];
    let start = run_end(inside, inner, |b| is_blank(b) || b == b'-');
    let word = &text[start..run_end(inside, start, |b| !is_blank(b))];
    let closed = word.strip_prefix(closing_sign);
    Some(TemplateTag {
        span: Span::new(at, close + closer.len()),
        name: closed.unwrap_or(word).trim_end_matches('-'),
        is_closer: closed.is_some(),
    })
}

fn block_around(blocks: &[TemplateBlock], offset: usize) -> Option<TemplateBlock> {
    let started = blocks.partition_point(|block| block.opener.start() <= offset);
    let block = *blocks.get(started.checked_sub(1)?)?;
    (offset < block.closer.end()).then_some(block)
}
