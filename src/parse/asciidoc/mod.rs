//! AsciiDoc: the header, sections, lists, delimited blocks, tables and inline markup.
//!
//! A blank line counts, except between items and beside a delimiter or a section's title.

mod attribute_list;
mod attributes;
mod cells;
mod labels;
mod markup;
pub mod reading;
mod settings;
mod signs;
mod table;

use super::scan::{self, Line, line_at, lines};
use crate::span::Span;
use crate::tree::{Blanks, Builder, Family, Kind, Property};
use attributes::{Attributes, Content};
use markup::INLINE;
use signs::{delimiter, is_attribute_entry, is_attribute_list, is_preprocessed, item_marker};

pub fn parse(builder: &mut Builder, text: &str) {
    builder.set_blanks(Blanks::Wrapped);
    let mut reader = Reader {
        builder,
        text,
        blocks: Vec::new(),
        lists: Vec::new(),
        attributes: Attributes::default(),
        header: Header::Awaited,
        has_hard_breaks: false,
        attached: false,
    };
    let mut at = 0;
    while at < text.len() && !reader.builder.failed() {
        let line = line_at(text, at);
        at = if line.is_blank() {
            if reader.header == Header::Open {
                reader.header = Header::Past;
            }
            line.next
        } else {
            reader.line(line)
        };
    }
    for block in reader.blocks {
        builder.unbalanced(block.opener.content);
    }
}

struct Reader<'r, 't> {
    builder: &'r mut Builder,
    text: &'t str,
    blocks: Vec<OpenBlock<'t>>,
    lists: Vec<OpenList<'t>>,
    /// What has been said about the next block.
    attributes: Attributes<'t>,
    header: Header,
    /// Whether the document has asked that all its line ends be breaks.
    has_hard_breaks: bool,
    /// Whether a `+` has attached the next block to a list item.
    attached: bool,
}

/// The header is the document's title, and the lines up to the first blank one.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Header {
    Awaited,
    Open,
    Past,
}

struct OpenBlock<'t> {
    opener: Line<'t>,
    depth: usize,
    /// The lists around the block, which no marker inside it continues.
    outer_lists: Vec<OpenList<'t>>,
}

struct OpenList<'t> {
    /// The marker of its items, less any number.
    marker: &'t str,
    depth: usize,
}

impl<'t> Reader<'_, 't> {
    /// Reads the block that starts on `line`, and returns where the next line starts.
    fn line(&mut self, line: Line<'t>) -> usize {
        if is_preprocessed(line) {
            self.builder.set_next_gap(Blanks::Wrapped);
            markup::block_macro(self.builder, self.text, line.content);
            self.builder.set_next_gap(Blanks::Wrapped);
            return line.next;
        }
        if self.header == Header::Open {
            return self.header_line(line);
        }
        if self.close_block(line) {
            return line.next;
        }
        if let Some(marker) = item_marker(line.text)
            && self.attributes.content() != Content::Verbatim
            && !(line.is_indented() && line.text.starts_with('<'))
        {
            return self.item(line, marker);
        }
        if line.text == "+" && !self.lists.is_empty() {
            self.attached = true;
            // Each blank line before it attaches the block one level further out.
            self.builder.set_next_gap(Blanks::Lines);
            self.builder.fill(line.content.end());
            return line.next;
        }
        if delimiter(line).is_some() || is_attribute_list(line.text) {
            self.free_next_gap();
        }
        if !self.attached && !self.lists.is_empty() {
            self.builder.close_to(self.lists[0].depth);
            self.lists.clear();
        }
        if let Some(next) = self.setting(line) {
            return next;
        }
        self.attached = false;
        let attributes = std::mem::take(&mut self.attributes);
        let next = self
            .heading(line)
            .or_else(|| self.delimited(line, attributes))
            .unwrap_or_else(|| self.paragraph(line, attributes));
        if self.header == Header::Awaited {
            self.header = Header::Past;
        }
        next
    }

    /// Says that a blank line makes no difference here. In a list it always may.
    fn free_next_gap(&mut self) {
        if self.lists.is_empty() {
            self.builder.free_next_gap();
        }
    }

    /// Gives the node just opened the rule that its style and the document ask for.
    fn set_content(&mut self, content: Content) {
        let blanks = match content {
            _ if self.has_hard_breaks && self.builder.current_kind() != Kind::Block => {
                Blanks::Lines
            }
            Content::Lines => Blanks::Lines,
            Content::Unknown => Blanks::Unknown,
            _ => Blanks::Wrapped,
        };
        self.builder.keep_at_least(blanks);
    }

    /// Closes the delimited block that `line` ends, and returns whether it ends one.
    fn close_block(&mut self, line: Line<'t>) -> bool {
        let Some(index) = self
            .blocks
            .iter()
            .rposition(|block| block.opener.text == line.text && !line.is_indented())
        else {
            return false;
        };
        self.free_next_gap();
        for block in self.blocks.drain(index..).rev() {
            if block.opener.text == line.text {
                self.builder.close_pair(block.depth, line.content);
            } else {
                self.builder.unbalanced(block.opener.content);
            }
            self.lists = block.outer_lists;
        }
        self.free_next_gap();
        true
    }

    /// Reads a heading, which either starts with `=` signs or is underlined.
    fn heading(&mut self, line: Line<'t>) -> Option<usize> {
        if line.is_indented() {
            return None;
        }
        let (level, title, underline) = match signs::prefixed_level(line) {
            Some(level) => (level, line.after(self.text, level.into()), None),
            None => {
                let below = line_at(self.text, line.next);
                (signs::underlined_level(line, below)?, line, Some(below))
            }
        };
        let start = line.content.start();
        self.builder.open_section(level, start);
        let depth = self.builder.open_heading(level, start);
        INLINE.read(self.builder, self.text, title.content);
        if let Some(underline) = underline {
            scan::rule(self.builder, self.text, underline.content);
        }
        self.builder.close_to(depth);
        self.builder.heading(level, start, title.content);
        self.builder.define(Family::Title, title.content);
        if level == 1 && self.header == Header::Awaited {
            self.header = Header::Open;
        } else {
            self.free_next_gap();
        }
        Some(underline.unwrap_or(line).next)
    }

    /// Opens a delimited block that holds other blocks, or reads a whole table, listing or comment.
    fn delimited(&mut self, line: Line<'t>, attributes: Attributes<'t>) -> Option<usize> {
        let kind = match (delimiter(line)?, attributes.content()) {
            (Kind::Block, Content::Verbatim) => Kind::Code,
            (Kind::Block, Content::Comment) => Kind::Comment,
            (kind, _) => kind,
        };
        if matches!(kind, Kind::Block | Kind::Quote) {
            self.open_block(line, kind, attributes.content());
            return Some(line.next);
        }
        let closing = if line.text.starts_with("```") {
            "```"
        } else {
            line.text
        };
        let closer = lines(self.text, line.next).find(|l| l.text == closing && !l.is_indented());
        let next = match (kind, closer) {
            (Kind::Table, Some(closer)) => {
                table::add(self.builder, self.text, [line, closer], attributes);
                closer.next
            }
            // A table that is never closed is kept as it is written.
            (Kind::Table, None) => {
                scan::fenced(self.builder, Kind::Code, line, None, self.text.len())
            }
            _ => scan::fenced(self.builder, kind, line, closer, self.text.len()),
        };
        if kind != Kind::Comment {
            self.free_next_gap();
        }
        Some(next)
    }

    fn open_block(&mut self, line: Line<'t>, kind: Kind, content: Content) {
        let depth = self
            .builder
            .open_named(kind, &line.text[..2], line.content.start());
        self.builder.fill(line.content.end());
        self.set_content(content);
        self.blocks.push(OpenBlock {
            opener: line,
            depth,
            outer_lists: std::mem::take(&mut self.lists),
        });
        self.free_next_gap();
    }

    /// Reads an item. Its `marker` is counted from the start of the line's content.
    fn item(&mut self, line: Line<'t>, marker: Span) -> usize {
        self.enter_list(marker.of(line.text), line.content.start());
        (self.attached, self.header) = (false, Header::Past);
        let start = line.content.start();
        self.builder.open(Kind::Item, start);
        self.attributes = Attributes::default();
        self.set_content(Content::Prose);
        INLINE.read(
            self.builder,
            self.text,
            Span::new(start, start + marker.start()),
        );
        self.builder
            .leaf(Kind::Markup, start + marker.start(), start + marker.end());
        let rest = line.after(self.text, marker.end());
        if ["[ ] ", "[x] ", "[*] "]
            .iter()
            .any(|checkbox| rest.text.starts_with(checkbox))
        {
            let start = rest.content.start();
            self.builder.leaf(Kind::Markup, start, start + "[x] ".len());
        }
        let last = self.last_line(line);
        INLINE.read(
            self.builder,
            self.text,
            Span::new(start + marker.end(), last.content.end()).trimmed(self.text),
        );
        let next = lines(self.text, last.next).find(|line| !line.is_blank());
        if next.is_some_and(|next| item_marker(next.text).is_some()) {
            self.builder.set_next_gap(Blanks::Collapsed);
        }
        last.next
    }

    /// Goes back to the open list that has this marker, or opens one inside the current item.
    fn enter_list(&mut self, marker: &'t str, start: usize) {
        let marker = signs::list_of(marker);
        if let Some(index) = self.lists.iter().position(|list| list.marker == marker) {
            self.builder.close_to(self.lists[index].depth + 1);
            return self.lists.truncate(index + 1);
        }
        let depth = self.builder.open(Kind::List, start);
        if marker.ends_with(['.', ')', '>']) {
            self.builder.set(Property::Numbered);
        }
        self.lists.push(OpenList { marker, depth });
    }

    fn paragraph(&mut self, first: Line<'t>, attributes: Attributes<'t>) -> usize {
        let is_styled = attributes.content() == Content::Verbatim;
        if is_styled || first.is_indented() {
            return self.literal_paragraph(first, is_styled);
        }
        let last = self.last_line(first);
        let span = first.content.union(last.content);
        self.builder.open(Kind::Paragraph, span.start());
        self.set_content(attributes.content());
        let label = signs::admonition_label(first.text);
        INLINE.enclose(
            self.builder,
            self.text,
            span,
            Span::new(span.start() + label, span.end()),
        );
        // The paragraph goes on after a comment or a condition.
        let next = line_at(self.text, last.next);
        if next.text.starts_with("//") || is_preprocessed(next) {
            self.attributes = attributes;
        }
        last.next
    }

    /// Adds verbatim lines up to a blank one, a delimiter or the next part of a list.
    fn literal_paragraph(&mut self, first: Line<'t>, is_styled: bool) -> usize {
        let goes_on = |line: &Line<'_>| {
            !line.is_blank() && delimiter(*line).is_none() && !self.continues_list(*line)
        };
        let (mut last, mut margin) = (first, first.indent(self.text));
        for line in lines(self.text, first.next).take_while(goes_on) {
            (last, margin) = (line, margin.min(line.indent(self.text)));
        }
        // A style takes the lines as they are, margin and all. A tab has no certain width.
        if is_styled || self.text[first.start..last.next].contains('\t') {
            margin = 0;
        }
        scan::indented_code(self.builder, self.text, first, last, margin)
    }

    /// The last line of the paragraph that starts on `first`.
    fn last_line(&self, first: Line<'t>) -> Line<'t> {
        let rest = lines(self.text, first.next).take_while(|&line| !self.ends_paragraph(line));
        rest.last().unwrap_or(first)
    }

    fn ends_paragraph(&self, line: Line<'_>) -> bool {
        line.is_blank()
            || delimiter(line).is_some()
            || is_attribute_list(line.text)
            || line.text.starts_with("//")
            || is_preprocessed(line)
            || is_attribute_entry(line.text)
            || self.continues_list(line)
    }

    fn continues_list(&self, line: Line<'_>) -> bool {
        !self.lists.is_empty() && (line.text == "+" || item_marker(line.text).is_some())
    }
}
