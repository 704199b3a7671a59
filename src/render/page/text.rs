//! The running text of a block as HTML.

use super::images::Embedder;
use super::links::{MoveLinks, View};
use super::plain;
use crate::reading::{Content, Role, Style};
use crate::render::counted;
use crate::render::escape::{self, Reveal};
use crate::render::math::Math;
use crate::render::revision::{Child, Ink, Inline, MarkedBlock, Revision};

/// So many lines of unchanged code count as one block of context.
const LINES_IN_A_BLOCK: usize = 12;

pub struct TextWriter<'w> {
    pub links: &'w MoveLinks,
    pub images: Embedder<'w>,
    pub math: Math,
    /// How much unchanged text is wanted around a change, in blocks.
    pub context: usize,
    /// In a blame, the start tag of the `span` for each origin.
    pub origin_tags: &'w [String],
}

impl TextWriter<'_> {
    pub fn write(&self, revision: &Revision, block: &MarkedBlock, out: &mut String) {
        let is_solid = |child: &Child| !matches!(child, Child::Inline(inline) if inline.is_blank());
        let mut children = &block.children[..];
        // Blanks at the ends of running text are nothing, and marked they would show as specks.
        if !block.role.keeps_blanks() {
            let start = children.iter().position(is_solid).unwrap_or(0);
            let end = children
                .iter()
                .rposition(is_solid)
                .map_or(0, |last| last + 1);
            children = &children[start..end];
        }
        for child in children {
            match child {
                Child::Inline(inline) => self.inline(block, inline, out),
                Child::MoveEnd(label) => {
                    let text = plain(&label.text);
                    *out += &self
                        .links
                        .link(View::Reading, label.number, label.end, &text);
                }
                Child::Block(id) => {
                    let note = &revision.blocks[*id];
                    if let Role::Footnote(label) = &note.role {
                        *out += &inked(note.ink, note_mark(label));
                    }
                }
            }
        }
    }

    fn inline(&self, block: &MarkedBlock, inline: &Inline, out: &mut String) {
        let look = &inline.look;
        let mut html = match &inline.content {
            Content::Words(words)
                if block.role == Role::Code && block.is_changed && look.ink.is_none() =>
            {
                shortened(words, self.context.max(1).saturating_mul(LINES_IN_A_BLOCK))
            }
            Content::Words(words) => escaped(words, look.ink, block.role.keeps_blanks()),
            Content::NoteMark(label) => note_mark(label),
            Content::Formula(formula) => self.math.html(formula),
            Content::Image(image) => self.images.html(image, look.ink),
            Content::LineBreak
                if matches!(look.ink, Some(Ink::Inserted | Ink::Deleted))
                    && block.ink.is_none() =>
            {
                "↵<br>".to_owned()
            }
            Content::LineBreak => "<br>".to_owned(),
            Content::Rule => "<span class=\"rule\"></span>".to_owned(),
            Content::Text(_) | Content::Nothing => return,
        };
        html = inked(look.ink, html);
        if let Some(start_tag) = look
            .written_by
            .and_then(|index| self.origin_tags.get(index))
        {
            html = format!("{start_tag}{html}</span>");
        }
        if look.is_remarked {
            html = format!("<span class=\"remarked\">{html}</span>");
        }
        for style in look
            .styles
            .iter()
            .filter(|&style| style != Style::Code || block.role != Role::Code)
        {
            let [open, close] = tags(style);
            html = format!("{open}{html}{close}");
        }
        // A link leads nowhere, and shows its target under the pointer.
        if let Some(target) = &look.target {
            html = format!("<a title=\"{}\">{html}</a>", plain(target));
        }
        *out += &html;
    }
}

fn inked(ink: Option<Ink>, html: String) -> String {
    let tag = match ink {
        None => return html,
        Some(Ink::Inserted) => "ins",
        Some(Ink::Deleted) => "del",
        Some(Ink::Moved) => "mark",
    };
    format!("<{tag}>{html}</{tag}>")
}

fn tags(style: Style) -> [&'static str; 2] {
    match style {
        Style::Bold => ["<strong>", "</strong>"],
        Style::Italic => ["<em>", "</em>"],
        Style::Code => ["<code>", "</code>"],
        Style::Underlined => ["<u>", "</u>"],
        Style::Struck => ["<s>", "</s>"],
        Style::Raised => ["<sup>", "</sup>"],
        Style::Lowered => ["<sub>", "</sub>"],
        Style::SmallCapitals => ["<span class=\"capitals\">", "</span>"],
        Style::Placeholder => ["<var>", "</var>"],
    }
}

fn note_mark(label: &str) -> String {
    format!("<sup>{}</sup>", plain(label))
}

/// Unchanged code, without the middle of a long stretch. `kept` lines stay at each end.
fn shortened(code: &str, kept: usize) -> String {
    let lines: Vec<&str> = code.split_inclusive('\n').collect();
    if lines.len() <= kept.saturating_mul(3) {
        return escaped(code, None, true);
    }
    let [start, end] = [&lines[..kept], &lines[lines.len() - kept..]]
        .map(|lines| escaped(&lines.concat(), None, true));
    let gap = counted(lines.len() - 2 * kept, "unchanged line");
    format!("{start}<span class=\"fold omitted\">{gap}</span>{end}")
}

/// Text as HTML. A change that holds nothing for the eye has its characters named.
fn escaped(text: &str, ink: Option<Ink>, keeps_blanks: bool) -> String {
    let is_edit = matches!(ink, Some(Ink::Inserted | Ink::Deleted));
    let reveal = if is_edit && !text.contains(char::is_alphanumeric) {
        Reveal::Invisible
    } else {
        Reveal::Controls
    };
    let mut shown = String::new();
    for (index, mut line) in text.replace("\r\n", "\n").split(['\n', '\r']).enumerate() {
        if index > 0 && keeps_blanks {
            shown.push('\n');
        } else if index > 0 {
            line = line.trim_ascii_start();
            shown.push(' ');
        }
        escape::push(&mut shown, line, reveal);
    }
    escape::html(&shown)
}
