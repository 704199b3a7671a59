//! Markdown: CommonMark with tables, footnotes, task lists, math and definition lists, read by
//! pulldown-cmark. The lines of other [dialects] are found first, and masked.
//!
//! The parser reports content and leaves out syntax; the gaps between its events become markup
//! here.

mod dialects;
mod jsx;
mod kinds;
mod labels;
mod markers;
pub mod reading;
mod spans;
mod table;

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use super::elements::Elements;
use super::scan::{self, Line, line_at, run_end};
use super::{front_matter, html, tags, template_comments};
use crate::span::{Span, is_blank};
use crate::tree::{Blanks, Builder, Escapes, Family, Kind, Property};
use dialects::Dialects;
use kinds::{kind_of, set_properties};
use markers::Fence;

pub fn parse(builder: &mut Builder, text: &str) {
    builder.set_escapes(Escapes::Html);
    builder.set_blanks(Blanks::Collapsed);
    builder.set_template_comments(template_comments::find_all);
    let body = front_matter::add(builder, text);
    let elements = Elements::new(text, &html::VOCABULARY);
    let dialects = Dialects::find(text, body, &elements.templates);
    let masked = dialects.masked(text);
    let mut options = Options::ENABLE_TABLES
        | Options::ENABLE_FOOTNOTES
        | Options::ENABLE_TASKLISTS
        | Options::ENABLE_STRIKETHROUGH
        | Options::ENABLE_MATH;
    options.set(Options::ENABLE_DEFINITION_LIST, dialects.has_definitions);
    let mut reader = Reader {
        builder,
        text,
        elements,
        dialects,
        open: Vec::new(),
        fences: Vec::new(),
        prose: None,
        quotes: 0,
        fresh_quote: false,
        is_in_mask: false,
        heading_attributes: None,
        table_margin: 0,
    };
    for (event, range) in Parser::new_ext(&masked[body..], options).into_offset_iter() {
        if reader.builder.failed() {
            return;
        }
        // A mask has no characters of several bytes where the text may.
        let [start, end] = [range.start, range.end].map(|at| text.floor_char_boundary(body + at));
        reader.read(event, Span::new(start, end));
    }
    reader.syntax_until(text.len());
    reader.elements.finish(builder);
}

struct Reader<'r, 't> {
    builder: &'r mut Builder,
    text: &'t str,
    elements: Elements<'t>,
    dialects: Dialects,
    open: Vec<OpenNode>,
    fences: Vec<Fence>,
    /// Text events that follow each other make one leaf.
    prose: Option<Span>,
    /// How many block quotes are open.
    quotes: usize,
    /// Whether the next `>` opens a quote rather than continuing one.
    fresh_quote: bool,
    /// Whether the events are those of a heading that only masks a marker.
    is_in_mask: bool,
    /// The `{#id}` of the open heading.
    heading_attributes: Option<Span>,
    /// The column at which the last table starts.
    table_margin: usize,
}

#[derive(Clone, Copy)]
struct OpenNode {
    kind: Kind,
    /// This is `None` for a cell that the parser made up to fill a row, and for a mask's list.
    depth: Option<usize>,
    /// What [`Elements::leave`] needs at its end.
    floor: usize,
    /// The kind of leaf that its text is.
    content: Kind,
    level: u8,
}

impl Reader<'_, '_> {
    /// Sorts out the events of masks and of a heading's attributes, and passes on the others.
    fn read(&mut self, event: Event<'_>, span: Span) {
        let ends_heading = matches!(event, Event::End(TagEnd::Heading(_)));
        if self.is_in_mask {
            self.is_in_mask = !ends_heading;
        } else if let Event::Start(tag @ (Tag::Heading { .. } | Tag::List(None) | Tag::Item)) =
            &event
            && let Some(marker) = self.dialects.marker_at(span.trimmed(self.text).start())
        {
            self.mask(tag, marker);
        } else if let Some(attributes) = self.heading_attributes.filter(|_| !ends_heading) {
            if span.start() < attributes.start() {
                self.event(
                    event,
                    Span::new(span.start(), span.end().min(attributes.start())),
                );
            }
        } else {
            self.event(event, span);
        }
    }

    fn event(&mut self, event: Event<'_>, span: Span) {
        let content = self.open.last().map_or(Kind::Prose, |open| open.content);
        if content == Kind::Prose {
            labels::note_use(self.builder, self.text, &event, span);
        }
        match event {
            Event::Text(_) if content == Kind::Prose => match self.prose {
                Some(prose) if Span::new(prose.end(), span.start()).is_blank(self.text) => {
                    self.prose = Some(prose.union(span))
                }
                _ => {
                    self.syntax_until(span.start());
                    self.prose = Some(span);
                }
            },
            Event::Text(_) => self.leaf(content, span),
            // Its first line's indentation past four spaces is part of the code.
            Event::Start(tag @ Tag::CodeBlock(CodeBlockKind::Indented)) => self.start(&tag, span),
            Event::Start(tag) => self.start(&tag, span.trimmed(self.text)),
            Event::End(tag) => {
                self.end(span.trimmed(self.text));
                if tag == TagEnd::DefinitionListTitle {
                    self.keep_next_gap();
                }
            }
            Event::Code(_) => self.delimited(Kind::Literal, span, usize::MAX),
            Event::InlineMath(_) => self.delimited(Kind::Formula, span, 1),
            Event::DisplayMath(_) => self.delimited(Kind::Formula, span, 2),
            Event::InlineHtml(_) => {
                self.syntax_until(span.start());
                match tags::lexeme_at(&self.text[..span.end()], span.start()) {
                    Some(lexeme) => self.elements.add(self.builder, lexeme),
                    None => self.builder.leaf(Kind::Value, span.start(), span.end()),
                }
            }
            Event::HardBreak => self.hard_break(span),
            Event::FootnoteReference(_) => self.leaf(Kind::Markup, span.trimmed(self.text)),
            Event::TaskListMarker(_) => {
                self.leaf(Kind::Markup, span.trimmed(self.text));
                self.keep_next_gap();
            }
            Event::Rule => {
                let span = span.trimmed(self.text);
                self.syntax_until(span.start());
                let depth = self.builder.open(Kind::Block, span.start());
                scan::rule(
                    self.builder,
                    self.text,
                    Span::new(self.builder.at(), span.end()),
                );
                self.builder.close_to(depth);
            }
            Event::SoftBreak | Event::Html(_) => {}
        }
    }

    fn start(&mut self, tag: &Tag<'_>, span: Span) {
        let (kind, content) = kind_of(tag);
        let level = match tag {
            Tag::Heading { level, .. } => *level as u8,
            _ => 0,
        };
        let start = if kind == Kind::Cell {
            self.cell_start(span)
        } else {
            Some(span.start())
        };
        let depth = start.map(|start| self.open_node(tag, level, start));
        if depth.is_some() {
            self.keep_imposed_blanks(span);
            if matches!(tag, Tag::Paragraph | Tag::HtmlBlock)
                && labels::is_only_anchors(self.text, span)
            {
                self.builder.set(Property::BindsToNext);
            }
        }
        self.open.push(OpenNode {
            kind,
            depth,
            floor: self.elements.enter(),
            content,
            level,
        });
        match tag {
            Tag::BlockQuote(_) => (self.quotes, self.fresh_quote) = (self.quotes + 1, true),
            Tag::CodeBlock(CodeBlockKind::Fenced(_)) => {
                let line = line_at(self.text, span.start());
                let info = run_end(self.text, span.start(), |b| b == b'`' || b == b'~');
                self.builder.leaf(Kind::Markup, span.start(), info);
                self.builder.leaf(Kind::Value, info, line.content.end());
                // The line end is what keeps the code apart from its language.
                if line.next < span.end() {
                    self.builder.leaf(Kind::Markup, line.next - 1, line.next);
                }
            }
            Tag::Heading { .. } => {
                self.heading_attributes = spans::attributes_of_heading(self.text, span)
            }
            Tag::HtmlBlock => self.elements.scan(self.builder, span.end()),
            Tag::FootnoteDefinition(_) => {
                let name = run_end(self.text, span.start(), |b| b != b']');
                self.builder.signed_key(Span::new(span.start(), name));
                self.builder.set(Property::Entry);
                let label = Span::new(span.start() + "[^".len(), name);
                self.builder.define(Family::Footnote, label);
            }
            _ => {}
        }
    }

    /// Opens the node for a tag, and a section before it if it is a heading. Returns its depth.
    fn open_node(&mut self, tag: &Tag<'_>, level: u8, start: usize) -> usize {
        self.mind_table_margin(tag, start);
        self.syntax_until(start);
        if level > 0 && self.open.is_empty() {
            self.builder.open_section(level, start);
        }
        if matches!(tag, Tag::Link { .. }) {
            self.elements
                .check_link(self.builder, Span::new(start, start + 1));
        }
        let depth = self.builder.open(kind_of(tag).0, start);
        self.builder.set_level(level);
        set_properties(self.builder, tag);
        depth
    }

    /// Gives the node just opened the rule of a template's block or a `<pre>` that it starts or
    /// ends in.
    fn keep_imposed_blanks(&mut self, span: Span) {
        for offset in [span.start(), span.end().saturating_sub(1)] {
            if let Some(imposed) = self.elements.imposed_blanks(offset) {
                self.builder.keep_at_least(imposed);
            }
        }
    }

    fn end(&mut self, span: Span) {
        self.flush();
        let Some(open) = self.open.last().copied() else {
            return;
        };
        let rest = Span::new(self.builder.at(), span.end());
        self.elements.leave(open.floor);
        if let Some(depth) = open.depth {
            self.builder.close_to(depth + 1);
            match open.kind {
                Kind::Link => self.link_target(rest),
                Kind::Heading => self.heading_end(open.level, span),
                // The parser drops the cells that a row has beyond its header's.
                Kind::Row if rest.of(self.text).trim_ascii().len() > 1 => {
                    let excess = rest.trimmed(self.text);
                    self.builder
                        .enclosed(Kind::Cell, excess, Kind::Prose, excess);
                }
                // An empty quoted line after a block belongs to the quote.
                Kind::List | Kind::Item
                    if rest.of(self.text).bytes().all(|b| b == b'>' || is_blank(b)) => {}
                _ => self.syntax_until(span.end()),
            }
            let fence = open.kind == Kind::Code && span.of(self.text).starts_with(['`', '~']);
            if !rest.is_empty() && (fence || !open.kind.is_block()) {
                self.builder.mark_paired();
            } else if fence {
                self.builder
                    .unbalanced(Span::new(span.start(), span.start() + 1));
            }
            self.builder.close_to(depth);
        }
        self.open.pop();
        if self.elements.imposed_blanks(self.builder.at()) == Some(Blanks::Exact) {
            self.builder.set_next_gap(Blanks::Exact);
        }
        while self.fences.pop_if(|f| f.within > self.open.len()).is_some() {}
        self.quotes -= usize::from(open.kind == Kind::Quote);
    }

    /// Adds a heading's underline or closing signs. Only a heading outside all containers joins the
    /// outline.
    fn heading_end(&mut self, level: u8, span: Span) {
        let title = Span::new(span.start(), self.builder.at());
        if let Some(attributes) = self.heading_attributes.take() {
            self.heading_attributes(attributes);
        }
        let underline = span.start() + span.of(self.text).trim_end_matches(['=', '-']).len();
        if Span::new(title.end(), underline)
            .of(self.text)
            .contains('\n')
        {
            self.syntax_until(underline);
            scan::rule(self.builder, self.text, Span::new(underline, span.end()));
        }
        self.syntax_until(span.end());
        if self.open.len() == 1 {
            self.builder.heading(level, span.start(), title);
            self.builder.define(Family::Slug, title);
        }
    }

    fn leaf(&mut self, kind: Kind, span: Span) {
        self.syntax_until(span.start());
        self.builder.leaf(kind, span.start(), span.end());
    }

    /// Adds the prose that is waiting.
    fn flush(&mut self) {
        if let Some(prose) = self.prose.take() {
            // After a backslash, `&amp;` is five characters.
            let is_quoted =
                prose.of(self.text).starts_with('&') && self.text[..prose.start()].ends_with('\\');
            let escapes = self.builder.escapes();
            if is_quoted {
                self.builder.set_escapes(Escapes::None);
            }
            let kind = self.elements.text_kind();
            match self.elements.imposed_blanks(prose.start()) {
                Some(Blanks::Exact) if kind == Kind::Prose => {
                    self.builder.leaf_with(kind, prose, Blanks::Exact)
                }
                _ => self.builder.leaf(kind, prose.start(), prose.end()),
            }
            self.builder.set_escapes(escapes);
        }
    }

    /// Adds the syntax that no event covers, up to `end`.
    fn syntax_until(&mut self, end: usize) {
        self.flush();
        let text = &self.text[..end];
        while self.builder.at() < end && !self.builder.failed() {
            let start = run_end(text, self.builder.at(), is_blank);
            let container = self.builder.current_kind();
            let holds_blocks = matches!(
                container,
                Kind::Document
                    | Kind::Section
                    | Kind::Quote
                    | Kind::Item
                    | Kind::List
                    | Kind::Block
            );
            match text.as_bytes().get(start) {
                None => return,
                Some(b'>')
                    if self.quotes > 0 && (self.fresh_quote || self.in_line_prefix(start)) =>
                {
                    if std::mem::take(&mut self.fresh_quote) {
                        self.builder.leaf(Kind::Markup, start, start + 1);
                    } else {
                        self.builder.line_prefix(start, start + 1);
                    }
                }
                Some(b'[') if holds_blocks && is_link_definition(line_at(text, start)) => {
                    let line = line_at(text, start);
                    self.link_definition(line, line_at(text, line.next));
                }
                Some(_) if container == Kind::Table => self.delimiter_row(line_at(text, start)),
                Some(_) => {
                    self.builder
                        .leaf(Kind::Markup, start, run_end(text, start, |b| !is_blank(b)))
                }
            }
        }
    }

    fn hard_break(&mut self, span: Span) {
        self.leaf(Kind::Markup, span.trimmed(self.text));
        // Without these spaces the backslash would be the break, and not be shown.
        if self.text[..span.start()].ends_with('\\') {
            self.builder.leaf_with(Kind::Markup, span, Blanks::Exact);
        }
        self.leaf(Kind::Markup, span);
    }

    /// Adds a line such as `[label]: target`, for which the parser reports no event.
    ///
    /// If it goes on `below`, the node is only a part of it, and so no entry.
    fn link_definition(&mut self, line: Line<'_>, below: Line<'_>) {
        let start = line.content.start();
        self.builder.open(Kind::Block, start);
        self.builder.set(Property::HoldsTarget);
        if let Some(close) = line.text.find("]:") {
            let below = below.text.trim_start_matches(['>', ' ']);
            if below.is_empty() || below.starts_with('[') {
                self.builder.set(Property::Entry);
            }
            self.builder.signed_key(Span::new(start, start + close));
            self.builder
                .define(Family::Link, Span::new(start + 1, start + close));
            let destination = Span::new(start + close + "]:".len(), line.content.end());
            labels::note_destination(self.builder, self.text, destination);
        }
        self.builder
            .enclose(line.content, Kind::Value, line.content);
    }

    /// Whether only blanks and `>` stand before `at` on its line.
    fn in_line_prefix(&self, at: usize) -> bool {
        self.text.as_bytes()[..at]
            .iter()
            .rev()
            .find(|b| !b"> \t".contains(b))
            == Some(&b'\n')
    }
}

/// A footnote's label looks the same, and is markup of the footnote.
fn is_link_definition(line: Line<'_>) -> bool {
    line.text.contains("]:") && !line.text.starts_with("[^")
}
