//! The lines that hold no text of the body: comments, attributes, anchors, titles and the header.

use super::markup::{self, INLINE};
use super::signs::{delimiter, is_attribute_entry, is_attribute_list, is_block_macro};
use super::{Header, Reader, attribute_list, labels};
use crate::parse::scan::{self, Line, lines, run_end};
use crate::span::Span;
use crate::tree::{Blanks, Kind, Property};

impl<'t> Reader<'_, 't> {
    /// Reads a comment, an attribute, an anchor, a block title or a block macro.
    pub(super) fn setting(&mut self, line: Line<'t>) -> Option<usize> {
        let (span, text) = (line.content, line.text);
        if line.is_indented() || delimiter(line).is_some() {
            return None;
        }
        if text.starts_with("//") {
            scan::comment_block(self.builder, span);
            self.builder.set_next_gap(Blanks::Wrapped);
        } else if is_attribute_list(text) {
            self.attribute_list(line);
        } else if text.starts_with('.') && text[1..].starts_with(|c| c != '.' && c != ' ') {
            let title = Span::new(span.start() + 1, span.end());
            self.builder.open(Kind::Block, span.start());
            self.builder.set(Property::BindsToNext);
            INLINE.enclose(self.builder, self.text, span, title);
        } else if is_attribute_entry(text) {
            return Some(self.attribute_entry(line));
        } else if is_block_macro(text) {
            markup::block_macro(self.builder, self.text, span);
            self.attributes = Default::default();
        } else {
            return None;
        }
        Some(line.next)
    }

    /// Reads a line below the document's title: a setting, the authors or the revision.
    pub(super) fn header_line(&mut self, line: Line<'t>) -> usize {
        if let Some(next) = self.setting(line) {
            return next;
        }
        if delimiter(line).is_some() {
            self.header = Header::Past;
            return line.start;
        }
        INLINE.block(self.builder, self.text, Kind::Block, line.content);
        line.next
    }

    /// Adds a line in brackets, which is an anchor or describes the next block.
    fn attribute_list(&mut self, line: Line<'t>) {
        let span = line.content;
        self.attributes.add(line.text);
        let list = Span::new(span.start() + 1, span.end() - 1);
        labels::note_anchor(self.builder, self.text, list);
        let start = span.start() + "[#".len();
        let id_end = run_end(&self.text[..span.end()], start, |b| !b",.%]".contains(&b));
        let id = Span::new(start, id_end);
        let has_id = line.text.starts_with("[#");
        if line.text.starts_with("[[") || has_id && !line.text.contains(',') {
            return scan::anchor_block(self.builder, span, id);
        }
        let depth = self.builder.open(Kind::Block, span.start());
        self.builder.set(Property::BindsToNext);
        if has_id {
            self.builder.key(self.builder.current(), id);
        }
        self.builder.leaf(Kind::Markup, span.start(), list.start());
        attribute_list::add(self.builder, self.text, list);
        self.builder
            .close_pair(depth, Span::new(list.end(), span.end()));
    }

    /// Adds `:name: value`, with the lines that a backslash joins to it.
    fn attribute_entry(&mut self, first: Line<'t>) -> usize {
        self.has_hard_breaks |= first.text.starts_with(":hardbreaks");
        let mut last = first;
        for line in lines(self.text, first.next) {
            if !last.text.ends_with(" \\") || line.is_blank() {
                break;
            }
            last = line;
        }
        let span = first.content.union(last.content);
        self.builder.open(Kind::Block, span.start());
        self.builder.set_blanks(Blanks::Lines);
        if first.text.contains("://") {
            self.builder.set(Property::HoldsTarget);
        }
        self.builder.enclose(span, Kind::Value, span);
        last.next
    }
}
