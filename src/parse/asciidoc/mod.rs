//! AsciiDoc: sections, lists, delimited blocks, tables and inline markup.

mod signs;
mod table;

use super::inline::{Syntax, anywhere, around_words, prose_until};
use super::scan::{self, Line, line_at, lines, run_end};
use crate::span::Span;
use crate::tree::{Builder, Kind, Property};
use signs::{delimiter, is_attribute_entry, is_attribute_list, is_block_macro, item_marker};

static INLINE: Syntax = Syntax {
    triggers: b"`*_+#<([\n",
    delimiters: &[
        anywhere("``", "``", Kind::Literal, Kind::Value),
        around_words("`", "`", Kind::Literal, Kind::Value),
        anywhere("**", "**", Kind::Strong, Kind::Prose),
        around_words("*", "*", Kind::Strong, Kind::Prose),
        anywhere("__", "__", Kind::Emphasis, Kind::Prose),
        around_words("_", "_", Kind::Emphasis, Kind::Prose),
        around_words("+", "+", Kind::Literal, Kind::Value),
        around_words("#", "#", Kind::Inline, Kind::Prose),
        anywhere("<<", ">>", Kind::Link, Kind::Value),
        anywhere("(((", ")))", Kind::Link, Kind::Value),
        anywhere("[[", "]]", Kind::Link, Kind::Value),
    ],
    special: hard_break,
};

/// The styles that make the next paragraph verbatim.
const LITERAL_STYLES: [&str; 4] = ["[source", "[listing", "[literal", "[verse"];

pub fn parse(builder: &mut Builder, text: &str) {
    let mut reader = Reader {
        builder,
        text,
        blocks: Vec::new(),
        lists: Vec::new(),
        literal_style: false,
        attached: false,
    };
    let mut at = 0;
    while at < text.len() && !reader.builder.failed() {
        let line = line_at(text, at);
        at = if line.is_blank() {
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
    /// Whether an attribute line has made the next paragraph verbatim.
    literal_style: bool,
    /// Whether a `+` has attached the next block to a list item.
    attached: bool,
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
        if self.close_block(line) {
            return line.next;
        }
        if let Some(marker) = item_marker(line.text) {
            return self.item(line, marker);
        }
        if line.text == "+" && !self.lists.is_empty() {
            self.attached = true;
            self.builder.fill(line.content.end());
            return line.next;
        }
        if !self.attached && !self.lists.is_empty() {
            self.builder.close_to(self.lists[0].depth);
            self.lists.clear();
        }
        if let Some(next) = self.setting(line) {
            return next;
        }
        self.attached = false;
        let literal = std::mem::take(&mut self.literal_style) || line.is_indented();
        self.heading(line)
            .or_else(|| self.delimited(line))
            .unwrap_or_else(|| self.paragraph(line, literal))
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
        for block in self.blocks.drain(index..).rev() {
            if block.opener.text == line.text {
                self.builder.close_pair(block.depth, line.content);
            } else {
                self.builder.unbalanced(block.opener.content);
            }
            self.lists = block.outer_lists;
        }
        true
    }

    /// Reads a comment, an attribute, an anchor, a block title or a block macro.
    fn setting(&mut self, line: Line<'t>) -> Option<usize> {
        let (span, text) = (line.content, line.text);
        if line.is_indented() || delimiter(line).is_some() {
            return None;
        }
        if text.starts_with("//") {
            scan::comment_block(self.builder, span);
        } else if is_attribute_list(text) {
            self.attribute_list(line);
        } else if text.starts_with('.') && text[1..].starts_with(|c| c != '.' && c != ' ') {
            let title = Span::new(span.start() + 1, span.end());
            INLINE.element(self.builder, self.text, Kind::Block, span, title);
        } else if !is_attribute_entry(text) && !is_block_macro(text) {
            return None;
        } else if text.contains("://") {
            scan::target_block(self.builder, span, None);
        } else {
            scan::value_block(self.builder, span);
        }
        Some(line.next)
    }

    /// Adds a line in brackets, which is an anchor or describes the next block.
    fn attribute_list(&mut self, line: Line<'t>) {
        let span = line.content;
        self.literal_style |= LITERAL_STYLES
            .iter()
            .any(|style| line.text.starts_with(style));
        if line.text.starts_with("[[") || line.text.starts_with("[#") {
            let start = span.start() + 2;
            let end = run_end(&self.text[..span.end()], start, |b| !b",.]".contains(&b));
            scan::target_block(self.builder, span, Some(Span::new(start, end)));
        } else {
            scan::value_block(self.builder, span);
        }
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
        Some(underline.unwrap_or(line).next)
    }

    /// Opens a delimited block that holds other blocks, or reads a whole table, listing or comment.
    fn delimited(&mut self, line: Line<'t>) -> Option<usize> {
        let kind = delimiter(line)?;
        if matches!(kind, Kind::Block | Kind::Quote) {
            let depth = self
                .builder
                .open_named(kind, &line.text[..2], line.content.start());
            self.builder.fill(line.content.end());
            self.blocks.push(OpenBlock {
                opener: line,
                depth,
                outer_lists: std::mem::take(&mut self.lists),
            });
            return Some(line.next);
        }
        let closing = if line.text.starts_with("```") {
            "```"
        } else {
            line.text
        };
        let closer = lines(self.text, line.next).find(|l| l.text == closing && !l.is_indented());
        match closer {
            Some(closer) if kind == Kind::Table => {
                table::add(self.builder, self.text, line, closer, &INLINE);
                Some(closer.next)
            }
            _ => {
                // A table that is never closed is kept as it is written.
                let kind = if kind == Kind::Table {
                    Kind::Code
                } else {
                    kind
                };
                Some(scan::fenced(
                    self.builder,
                    kind,
                    line,
                    closer,
                    self.text.len(),
                ))
            }
        }
    }

    /// Reads an item. Its `marker` is counted from the start of the line's content.
    fn item(&mut self, line: Line<'t>, marker: Span) -> usize {
        self.enter_list(marker.of(line.text), line.content.start());
        (self.attached, self.literal_style) = (false, false);
        let start = line.content.start();
        self.builder.open(Kind::Item, start);
        INLINE.read(
            self.builder,
            self.text,
            Span::new(start, start + marker.start()),
        );
        self.builder
            .leaf(Kind::Markup, start + marker.start(), start + marker.end());
        let last = self.last_line(line);
        INLINE.read(
            self.builder,
            self.text,
            Span::new(start + marker.end(), last.content.end()).trimmed(self.text),
        );
        last.next
    }

    /// Goes back to the open list that has this marker, or opens one inside the current item.
    fn enter_list(&mut self, marker: &'t str, start: usize) {
        let marker = marker.trim_start_matches(|c: char| c.is_ascii_digit() || c == '<');
        if let Some(index) = self.lists.iter().position(|list| list.marker == marker) {
            self.builder.close_to(self.lists[index].depth + 1);
            return self.lists.truncate(index + 1);
        }
        let depth = self.builder.open(Kind::List, start);
        if marker.ends_with(['.', '>']) {
            self.builder.set(Property::Numbered);
        }
        self.lists.push(OpenList { marker, depth });
    }

    fn paragraph(&mut self, first: Line<'t>, literal: bool) -> usize {
        let last = self.last_line(first);
        let span = first.content.union(last.content);
        if literal {
            self.builder
                .enclosed(Kind::Code, span, Kind::Verbatim, span);
        } else {
            INLINE.block(self.builder, self.text, Kind::Paragraph, span);
        }
        last.next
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
            || is_attribute_entry(line.text)
            || !self.lists.is_empty() && (line.text == "+" || item_marker(line.text).is_some())
    }
}

/// The line end after ` +` is a break that readers see.
fn hard_break(builder: &mut Builder, text: &str, rest: Span) -> bool {
    let breaks = rest.of(text).starts_with('\n')
        && text[..rest.start()].trim_end_matches('\r').ends_with(" +");
    if breaks {
        prose_until(builder, rest.start());
        builder.leaf(Kind::Markup, rest.start(), rest.start() + 1);
    }
    breaks
}
