//! Word files, in the notation that they unpack to. Every blank in their text counts.

pub mod reading;

use crate::container::word::syntax::{self, Element, Item, Paragraph, Row, Tag};
use crate::span::Span;
use crate::tree::{Blanks, Builder, Escapes, Kind, Property, UnknownSigns};

pub fn parse(builder: &mut Builder, text: &str) {
    builder.set_escapes(Escapes::Xml);
    builder.set_blanks(Blanks::Collapsed);
    builder.set_unknown_signs(UnknownSigns::None);
    Reader { builder, text }.items(&syntax::parse(text));
}

struct Reader<'r> {
    builder: &'r mut Builder,
    text: &'r str,
}

impl Reader<'_> {
    fn items(&mut self, items: &[Item]) {
        for item in items {
            match item {
                _ if self.builder.failed() => return,
                &Item::Text(span) => self.builder.leaf_with(Kind::Prose, span, Blanks::Exact),
                Item::Void(tag) => self.void(tag),
                Item::Element(element) => self.element(element),
                Item::Paragraph(paragraph) => self.paragraph(paragraph),
                Item::Row(row) => self.row(row),
            }
        }
    }

    fn paragraph(&mut self, paragraph: &Paragraph) {
        let (start, prefix) = (paragraph.span.start(), paragraph.prefix.of(self.text));
        let is_heading = !prefix.is_empty() && prefix.bytes().all(|sign| sign == b'#');
        let level = u8::try_from(prefix.len()).unwrap_or(u8::MAX);
        let is_in_outline =
            is_heading && matches!(self.builder.current_kind(), Kind::Document | Kind::Section);
        if is_in_outline {
            self.builder.open_section(level, start);
        }
        let depth = match prefix {
            _ if is_heading => self.builder.open_heading(level, start),
            "" => self.builder.open(Kind::Paragraph, start),
            _ => self.builder.open_named(Kind::Paragraph, "item", start),
        };
        self.builder
            .leaf(Kind::Markup, start, paragraph.prefix.end());
        self.items(&paragraph.items);
        if is_in_outline {
            let title = Span::new(paragraph.prefix.end(), self.builder.at()).trimmed(self.text);
            self.builder.heading(level, start, title);
        }
        if let Some(mark) = &paragraph.mark {
            // The tag of an empty paragraph is all that shows it.
            if mark.span.start() > start {
                self.builder
                    .quiet(Span::new(self.builder.at(), mark.span.end()));
            }
            self.void(mark);
        }
        self.builder.close_to(depth);
    }

    fn void(&mut self, tag: &Tag) {
        let name = tag.name.of(self.text);
        if !syntax::is_block(name) {
            let depth = self
                .builder
                .open_named(Kind::Inline, name, tag.span.start());
            self.tag(tag);
            return self.builder.close_to(depth);
        }
        let is_setting = matches!(name, "style" | "list" | "part");
        if is_setting && self.builder.current_kind() == Kind::Section {
            self.builder.close_to(1);
            self.builder.end_headings_from(0);
        }
        let depth = self.builder.open_named(Kind::Block, name, tag.span.start());
        if let Some(first) = tag.attributes.first().filter(|_| is_setting) {
            self.builder
                .key(self.builder.current(), tag.name.union(first.span));
        }
        self.tag(tag);
        self.builder.close_to(depth);
    }

    fn element(&mut self, element: &Element) {
        let name = element.tag.name.of(self.text);
        let kind = match name {
            "table" => Kind::Table,
            "link" => Kind::Link,
            "formula" => Kind::Formula,
            "b" => Kind::Strong,
            "i" => Kind::Emphasis,
            _ if syntax::is_block(name) => Kind::Block,
            _ if syntax::holds_blocks(name) => Kind::Group,
            _ => Kind::Inline,
        };
        let depth = self
            .builder
            .open_named(kind, name, element.tag.span.start());
        self.tag(&element.tag);
        match &element.items[..] {
            [Item::Text(first), .., Item::Text(last)] | [Item::Text(first @ last)]
                if kind == Kind::Formula =>
            {
                self.builder.set_escapes(Escapes::Xml);
                self.builder
                    .leaf_with(Kind::Value, first.union(*last), Blanks::Exact);
            }
            items => self.items(items),
        }
        if element.end_tag.is_empty() {
            self.builder.unbalanced(element.tag.span);
            self.builder.close_to(depth);
        } else {
            self.builder.close_pair(depth, element.end_tag);
        }
    }

    fn row(&mut self, row: &Row) {
        let depth = self.builder.open(Kind::Row, row.span.start());
        if let Some(tag) = &row.tag {
            self.leading_tag(tag);
        }
        for cell in &row.cells {
            let start = cell.span.start();
            let depth = self.builder.open(Kind::Cell, start);
            self.builder.leaf(Kind::Markup, start, start + 1);
            if let Some(tag) = &cell.tag {
                self.leading_tag(tag);
            }
            self.items(&cell.items);
            self.builder.close_to(depth);
        }
        self.builder.fill(row.span.end());
        self.builder.close_to(depth);
    }

    /// The tag of a row or a cell, which a space follows.
    fn leading_tag(&mut self, tag: &Tag) {
        let has_space = self.text[tag.span.end()..].starts_with(' ');
        self.builder.quiet(Span::new(
            tag.span.start(),
            tag.span.end() + usize::from(has_space),
        ));
        self.tag(tag);
    }

    fn tag(&mut self, tag: &Tag) {
        let name = tag.name.of(self.text);
        let depth = self.builder.open_named(Kind::Tag, name, tag.span.start());
        self.builder.set(Property::Unordered);
        if name == "br" {
            self.builder.set(Property::LineBreak);
        }
        self.builder
            .leaf(Kind::Markup, tag.span.start(), tag.name.end());
        for attribute in &tag.attributes {
            let name = attribute.name.of(self.text);
            self.builder
                .open_named(Kind::Attribute, name, attribute.span.start());
            if name == "to" {
                self.builder.set(Property::HoldsTarget);
            }
            self.builder
                .leaf(Kind::Markup, attribute.name.start(), attribute.name.end());
            self.builder
                .leaf_with(Kind::Value, attribute.value, Blanks::Exact);
            self.builder.fill(attribute.span.end());
            self.builder.close();
        }
        self.builder.fill(tag.span.end());
        self.builder.close_to(depth);
    }
}
