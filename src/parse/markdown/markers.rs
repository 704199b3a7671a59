//! Adds the lines of a dialect to the tree. They keep their line ends and indentation.

use pulldown_cmark::Tag;

use super::dialects::{Marker, MarkerKind};
use super::kinds::kind_of;
use super::{OpenNode, Reader, jsx};
use crate::parse::admonitions;
use crate::parse::scan::{self, run_end};
use crate::parse::tags::LexemeKind;
use crate::span::{Span, is_blank};
use crate::tree::{Blanks, Family, Kind};

/// A block between two fences, which pulldown-cmark does not know to be open.
pub struct Fence {
    start: usize,
    depth: usize,
    /// How many of the parser's nodes are open around it.
    pub within: usize,
}

impl Reader<'_, '_> {
    /// Starts one of the nodes that the parser sees in a mask.
    pub(super) fn mask(&mut self, tag: &Tag<'_>, marker: Marker) {
        if matches!(tag, Tag::Heading { .. }) {
            self.is_in_mask = true;
            return self.marker(marker);
        }
        let mut depth = None;
        if *tag == Tag::Item {
            self.keep_gap_before(marker.span.start());
            depth = Some(match marker.kind {
                MarkerKind::Label => self.open_labelled(marker.span),
                _ => self.builder.open(Kind::Block, marker.span.start()),
            });
        }
        self.open.push(OpenNode {
            kind: kind_of(tag).0,
            depth,
            floor: self.elements.enter(),
            content: Kind::Prose,
            level: 0,
        });
    }

    /// Adds the lines that a masked heading stands for.
    fn marker(&mut self, marker: Marker) {
        let span = marker.span;
        if marker.indent.is_none() {
            self.keep_gap_before(span.start());
        }
        match marker.kind {
            // The list item of its mask is its node.
            MarkerKind::Label if marker.indent.is_some() => self.label(span),
            MarkerKind::Opener => self.open_fence(span),
            MarkerKind::Closer(opener) if self.close_fence(opener, span) => {}
            MarkerKind::Label | MarkerKind::Closer(_) => {
                self.open_labelled(span);
                self.label(span);
                self.builder.close();
            }
            MarkerKind::Target => {
                let name = Span::new(span.start() + "(".len(), span.end() - ")=".len());
                self.builder.define(Family::Id, name);
                scan::anchor_block(self.builder, span, name);
            }
            MarkerKind::Component => self.component(span),
            MarkerKind::Code(code) => self
                .builder
                .enclosed(Kind::Code, span, Kind::Verbatim, code),
        }
        self.keep_next_gap();
    }

    /// Adds what stands before `start`, so that its line ends and indentation count.
    pub(super) fn keep_gap_before(&mut self, start: usize) {
        self.flush();
        self.keep_next_gap();
        self.syntax_until(start);
        self.keep_next_gap();
    }

    /// Keeps the next line end. To other parsers it lies in a paragraph, and may be a hard break.
    pub(super) fn keep_next_gap(&mut self) {
        let has_break = self.text[self.builder.at()..].starts_with("  ");
        self.builder.set_next_gap(if has_break {
            Blanks::Exact
        } else {
            Blanks::OwnLine
        });
    }

    /// Opens the block of a marker, named as the marker names it. Returns its depth.
    fn open_labelled(&mut self, span: Span) -> usize {
        let name = name_in(self.text, span).of(self.text).to_ascii_lowercase();
        self.builder.open_named(Kind::Block, &name, span.start())
    }

    /// Adds the signs and the name that a line starts with, and its attributes or its title.
    fn label(&mut self, span: Span) {
        let text = &self.text[..span.end()];
        let name = name_in(text, span);
        let signs_end = run_end(text, name.end(), |b| b"]}+-".contains(&b));
        let rest = Span::new(signs_end, span.end()).trimmed(text);
        let outer = self.builder.blanks();
        self.builder.keep_at_least(Blanks::Spaces);
        self.builder.fill(signs_end);
        let kind = if rest.of(text).ends_with('}') {
            Kind::Value
        } else {
            Kind::Prose
        };
        self.builder.leaf(kind, rest.start(), rest.end());
        self.builder.set_blanks(outer);
    }

    fn open_fence(&mut self, span: Span) {
        let depth = self.open_labelled(span);
        self.label(span);
        self.fences.push(Fence {
            start: span.start(),
            depth,
            within: self.open.len(),
        });
        // Pandoc's attributes, as in `{.note}`, are for a block of Markdown whatever they say.
        let name = name_in(self.text, span);
        let is_pandoc = self.text[..name.start()].ends_with(['.', '#']);
        let line = span.of(self.text);
        let blanks = if line.contains("white-space") || line.contains("line-block") {
            Blanks::Lines
        } else if is_pandoc || admonitions::holds_prose(name.of(self.text)) {
            Blanks::Collapsed
        } else {
            Blanks::Unknown
        };
        self.builder.keep_at_least(blanks);
    }

    /// Closes the fence that starts at `opener`, unless the two lie in different containers.
    fn close_fence(&mut self, opener: usize, closer: Span) -> bool {
        let Ok(index) = self.fences.binary_search_by_key(&opener, |f| f.start) else {
            return false;
        };
        let is_reachable = self.fences[index].within == self.open.len();
        if is_reachable {
            self.builder.close_pair(self.fences[index].depth, closer);
            self.fences.truncate(index);
        }
        is_reachable
    }

    /// Adds a component's tag. To CommonMark it is a block on one line, and a paragraph on several.
    fn component(&mut self, span: Span) {
        let Some((tag, attributes)) = jsx::tag_at(self.text, span.start()) else {
            return;
        };
        let block = if span.of(self.text).contains('\n') {
            Tag::Paragraph
        } else {
            Tag::HtmlBlock
        };
        self.start(&block, Span::at(span.start()));
        if tag.kind == LexemeKind::EndTag {
            self.elements.add(self.builder, tag);
        } else {
            self.elements.open(self.builder, tag, &attributes);
        }
        self.end(span);
    }
}

/// The word after the signs of a line: `note` in `::: {.note}`. A tab has a title and no name.
fn name_in(text: &str, line: Span) -> Span {
    let text = &text[..line.end()];
    let is_sign = |b: u8| is_blank(b) || b.is_ascii_punctuation() && b != b'"';
    let start = run_end(text, line.start(), is_sign);
    let is_in_name = |b: u8| b.is_ascii_alphanumeric() || b"-_".contains(&b);
    Span::new(start, run_end(text, start, is_in_name))
}
