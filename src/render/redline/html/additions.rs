//! What is added to the new document, and the order of additions at one offset.

use std::collections::BTreeMap;

use super::elements::Content;
use super::places::Spot;
use crate::decode::Form;
use crate::render::{counted, escape};
use crate::span::Span;

pub const INSERTED: [&str; 2] = ["<ins class=\"redleaf\">", "</ins>"];
pub const DELETED: [&str; 2] = ["<del class=\"redleaf\">", "</del>"];
pub const MOVED: [&str; 2] = ["<mark class=\"redleaf\">", "</mark>"];

const STYLE: &str = include_str!("style.css");
/// More notes than these at one place would bury the text, as when a listing is coloured anew.
const NOTES_AT_ONE_PLACE: usize = 8;

/// The order at one offset. It keeps the added elements well nested.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    MarkEnd,
    OutlineEnd,
    OldWords,
    NoteInLine,
    OldBlock,
    NoteAbove,
    Style,
    OutlineStart,
    Label,
    MarkStart,
}

struct Addition {
    at: usize,
    rank: Rank,
    html: String,
}

/// The notes at one place.
struct Notes {
    spot: Spot,
    shown: Vec<String>,
    more: usize,
}

#[derive(Default)]
pub struct Additions {
    list: Vec<Addition>,
    notes: BTreeMap<(usize, Rank), Notes>,
    notes_taken: usize,
    /// Where the last old block went. Old words that came after it stay after it.
    last_block: Option<usize>,
}

impl Additions {
    /// How many things were added so far.
    pub fn count(&self) -> usize {
        self.list.len() + self.notes_taken
    }

    /// Marks text that holds no tag.
    pub fn wrap(&mut self, span: Span, [start, end]: [&str; 2]) {
        if span.is_empty() {
            return;
        }
        self.add(span.start(), Rank::MarkStart, start);
        self.add(span.end(), Rank::MarkEnd, end);
    }

    /// Shows which inline element a note is about.
    pub fn outline(&mut self, span: Span) {
        let start = "<span class=\"redleaf-altered\">";
        self.add(span.start(), Rank::OutlineStart, start);
        self.add(span.end(), Rank::OutlineEnd, "</span>");
    }

    pub fn label(&mut self, spot: Spot, html: &str) {
        self.add(spot.at, Rank::Label, &fitted(html, spot.content));
    }

    pub fn old_content(&mut self, spot: Spot, html: String, is_block: bool) {
        if html.is_empty() {
            return;
        }
        if is_block {
            self.last_block = Some(spot.at);
        }
        let rank = if self.last_block == Some(spot.at) {
            Rank::OldBlock
        } else {
            Rank::OldWords
        };
        self.add(spot.at, rank, &html);
    }

    pub fn note(&mut self, spot: Spot, text: String) {
        let rank = if spot.is_own_line {
            Rank::NoteAbove
        } else {
            Rank::NoteInLine
        };
        let notes = self.notes.entry((spot.at, rank)).or_insert(Notes {
            spot,
            shown: Vec::new(),
            more: 0,
        });
        self.notes_taken += 1;
        if notes.shown.contains(&text) {
            return;
        }
        if notes.shown.len() < NOTES_AT_ONE_PLACE {
            notes.shown.push(text);
        } else {
            notes.more += 1;
        }
    }

    /// The new text with all that was added, and the style for it at `style_at`.
    pub fn apply(mut self, text: &str, style_at: usize, form: Form) -> String {
        for ((at, rank), notes) in std::mem::take(&mut self.notes) {
            self.add(at, rank, &notes.html());
        }
        if !self.list.is_empty() {
            let style = format!("<style>{}</style>", STYLE.replace('\n', ""));
            self.add(style_at, Rank::Style, &style);
        }
        self.list
            .sort_by_key(|addition| (addition.at, addition.rank));
        // A file of ASCII need not say what its encoding is, so a browser could misread any other.
        let is_ascii = text.is_ascii();
        let mut out = String::new();
        let mut at = 0;
        for addition in &self.list {
            out += &text[at..addition.at];
            at = addition.at;
            if addition.html.is_ascii() || !is_ascii && form.encode(&addition.html).is_ok() {
                out += &addition.html;
            } else {
                push_as_ascii(&mut out, &addition.html);
            }
        }
        out + &text[at..]
    }

    fn add(&mut self, at: usize, rank: Rank, html: &str) {
        let html = html.to_owned();
        self.list.push(Addition { at, rank, html });
    }
}

impl Notes {
    fn html(&self) -> String {
        let mut html: String = self.shown.iter().map(|text| note(text)).collect();
        if self.more > 0 {
            html += &note(&format!(
                "and {} of markup",
                counted(self.more, "more change")
            ));
        }
        if self.spot.is_own_line && self.spot.content == Content::Anything {
            return format!("<div class=\"redleaf-aside\">{html}</div>");
        }
        fitted(&html, self.spot.content)
    }
}

/// Plain words as a note. The brackets set it apart where the style is lost.
pub fn note(text: &str) -> String {
    let text = escape::html(&escape::line(text));
    format!("<small class=\"redleaf-note\" role=\"note\">[{text}]</small>")
}

/// Text or blocks, in an item, row or cell of their own if nothing else may stand there.
pub fn fitted(html: &str, content: Content) -> String {
    match content {
        Content::Words | Content::Anything => html.to_owned(),
        Content::Items => format!("<li class=\"redleaf-aside\">{html}</li>"),
        Content::Terms => format!("<dd class=\"redleaf-aside\">{html}</dd>"),
        Content::Rows => format!("<tr class=\"redleaf-aside\"><td>{html}</td></tr>"),
        Content::Cells => format!("<td class=\"redleaf-aside\">{html}</td>"),
    }
}

fn push_as_ascii(out: &mut String, html: &str) {
    for c in html.chars() {
        if c.is_ascii() {
            out.push(c);
        } else {
            *out += &format!("&#{};", u32::from(c));
        }
    }
}
