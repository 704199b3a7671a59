//! Markdown: CommonMark with tables, footnotes, task lists, math and front matter, read by
//! pulldown-cmark.
//!
//! The parser reports content and leaves out syntax; the gaps between its events become markup
//! here.

use pulldown_cmark::{CodeBlockKind, Event, LinkType, Options, Parser, Tag};

use super::elements::Elements;
use super::scan::{self, Line, line_at, lines, run_end};
use super::{html, tags};
use crate::span::{Span, is_blank};
use crate::tree::{Builder, Escapes, Kind, Property};

pub fn parse(builder: &mut Builder, text: &str) {
    builder.set_escapes(Escapes::Html);
    let body = front_matter(builder, text);
    let options = Options::ENABLE_TABLES
        | Options::ENABLE_FOOTNOTES
        | Options::ENABLE_TASKLISTS
        | Options::ENABLE_STRIKETHROUGH
        | Options::ENABLE_MATH;
    let elements = Elements::new(text, &html::VOCABULARY);
    let mut reader = Reader {
        builder,
        text,
        elements,
        open: Vec::new(),
        prose: None,
        quotes: 0,
        fresh_quote: false,
    };
    for (event, range) in Parser::new_ext(&text[body..], options).into_offset_iter() {
        if reader.builder.failed() {
            return;
        }
        reader.event(event, Span::new(body + range.start, body + range.end));
    }
    reader.syntax_until(text.len());
    reader.elements.finish(builder);
}

/// Adds YAML or TOML front matter, and returns where the body starts.
fn front_matter(builder: &mut Builder, text: &str) -> usize {
    let first = line_at(text, 0);
    if !["---", "+++"].contains(&first.text)
        || first.is_indented()
        || line_at(text, first.next).is_blank()
    {
        return 0;
    }
    let closer = lines(text, first.next)
        .find(|line| !line.is_indented() && (line.text == first.text || line.text == "..."));
    match closer {
        Some(_) => scan::fenced(builder, Kind::Code, first, closer, text.len()),
        None => 0,
    }
}

struct Reader<'r, 't> {
    builder: &'r mut Builder,
    text: &'t str,
    elements: Elements<'t>,
    open: Vec<OpenNode>,
    /// Text events that follow each other make one leaf.
    prose: Option<Span>,
    /// How many block quotes are open.
    quotes: usize,
    /// Whether the next `>` opens a quote rather than continuing one.
    fresh_quote: bool,
}

#[derive(Clone, Copy)]
struct OpenNode {
    kind: Kind,
    /// This is `None` for a cell that the parser made up to fill a row.
    depth: Option<usize>,
    /// What [`Elements::leave`] needs at its end.
    floor: usize,
    /// The kind of leaf that its text is.
    content: Kind,
    level: u8,
}

impl Reader<'_, '_> {
    fn event(&mut self, event: Event<'_>, span: Span) {
        let content = self.open.last().map_or(Kind::Prose, |open| open.content);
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
            Event::Start(tag) => self.start(&tag, span.trimmed(self.text)),
            Event::End(_) => self.end(span.trimmed(self.text)),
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
            Event::HardBreak => {
                self.leaf(Kind::Markup, span.trimmed(self.text));
                self.leaf(Kind::Markup, span);
            }
            Event::FootnoteReference(_) | Event::TaskListMarker(_) => {
                self.leaf(Kind::Markup, span.trimmed(self.text))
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
        let depth = start.map(|start| {
            self.syntax_until(start);
            if level > 0 && self.open.is_empty() {
                self.builder.open_section(level, start);
            }
            let depth = self.builder.open(kind, start);
            self.builder.set_level(level);
            set_properties(self.builder, tag);
            depth
        });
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
            }
            Tag::HtmlBlock => self.elements.scan(self.builder, span.end()),
            Tag::FootnoteDefinition(_) => {
                let name = run_end(self.text, span.start(), |b| b != b']');
                self.builder.signed_key(Span::new(span.start(), name));
            }
            _ => {}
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
        self.quotes -= usize::from(open.kind == Kind::Quote);
    }

    /// Adds a heading's underline or closing signs. Only a heading outside all containers joins the
    /// outline.
    fn heading_end(&mut self, level: u8, span: Span) {
        let title = Span::new(span.start(), self.builder.at());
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
        }
    }

    /// Adds what follows a link's text: `](target)`, `][label]`, `]` or `>`.
    fn link_target(&mut self, rest: Span) {
        if let Some(close) = rest.of(self.text).find(']').map(|at| rest.start() + at) {
            self.syntax_until(close);
            self.builder.leaf(Kind::Markup, close, close + 1);
            if rest.end() >= close + 3
                && self.text[close + 1..].starts_with(['(', '['])
                && self.text[..rest.end()].ends_with([')', ']'])
            {
                self.builder.leaf(Kind::Markup, close + 1, close + 2);
                if self.text[close + 1..].starts_with('[') {
                    // A label is matched as it is written.
                    self.builder.set_escapes(Escapes::None);
                }
                self.value(Span::new(close + 2, rest.end() - 1));
            }
        }
        self.syntax_until(rest.end());
    }

    /// Where a cell starts, which is at the bar before it. A cell that the parser made up has no
    /// start.
    fn cell_start(&mut self, span: Span) -> Option<usize> {
        self.flush();
        let next = run_end(self.text, self.builder.at(), is_space);
        if !self.text[next..].starts_with('|') {
            return (!span.is_empty()).then_some(span.start());
        }
        let after_bar = run_end(self.text, next + 1, is_space);
        let ends_row = self.text[after_bar..].bytes().next().is_none_or(is_blank);
        if span.is_empty() && ends_row {
            None
        } else {
            Some(next)
        }
    }

    /// Adds inline code or math, which a run of at most `longest` signs opens and closes.
    fn delimited(&mut self, kind: Kind, span: Span, longest: usize) {
        self.syntax_until(span.start());
        let sign = self.text.as_bytes()[span.start()];
        let length = (run_end(self.text, span.start(), |b| b == sign) - span.start())
            .min(longest)
            .min(span.len() / 2);
        let depth = self.builder.open(kind, span.start());
        self.builder
            .leaf(Kind::Markup, span.start(), span.start() + length);
        let backwards = span.of(self.text).bytes().rev();
        let closer = span.end() - backwards.take(length).take_while(|&b| b == sign).count();
        self.value(Span::new(span.start() + length, closer));
        self.builder
            .close_pair(depth, Span::new(closer, span.end()));
    }

    /// Adds a value, less the `>` that continue a quote on its later lines.
    fn value(&mut self, span: Span) {
        let text = &self.text[..span.end()];
        if self.quotes > 0 {
            for line in lines(text, span.start()).skip(1) {
                let prefix =
                    &text[line.start..run_end(text, line.start, |b| b == b'>' || b == b' ')];
                let last_sign = prefix.match_indices('>').take(self.quotes).last();
                let length = last_sign.map_or(0, |(at, _)| at + 1);
                self.builder.leaf(Kind::Value, span.start(), line.start);
                self.builder.line_prefix(line.start, line.start + length);
            }
        }
        self.builder.leaf(Kind::Value, span.start(), span.end());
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
            self.builder
                .leaf(self.elements.text_kind(), prose.start(), prose.end());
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
                Kind::Document | Kind::Section | Kind::Quote | Kind::Item | Kind::List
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
                Some(b'[') if holds_blocks && line_at(text, start).text.contains("]:") => {
                    self.link_definition(line_at(text, start));
                }
                Some(_) if container == Kind::Table => {
                    scan::rule(self.builder, text, line_at(text, start).content)
                }
                Some(_) => {
                    self.builder
                        .leaf(Kind::Markup, start, run_end(text, start, |b| !is_blank(b)))
                }
            }
        }
    }

    /// Adds a line such as `[label]: target`, for which the parser reports no event.
    fn link_definition(&mut self, line: Line<'_>) {
        let start = line.content.start();
        self.builder.open(Kind::Block, start);
        self.builder.set(Property::HoldsTarget);
        if let Some(close) = line.text.find("]:") {
            self.builder.signed_key(Span::new(start, start + close));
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

fn is_space(byte: u8) -> bool {
    byte == b' ' || byte == b'\t'
}

/// Gives the node just opened what its tag says about it.
fn set_properties(builder: &mut Builder, tag: &Tag<'_>) {
    match tag {
        Tag::List(Some(_)) => builder.set(Property::Numbered),
        Tag::Link { link_type, .. } | Tag::Image { link_type, .. } => {
            builder.set(Property::HoldsTarget);
            match link_type {
                LinkType::Inline => {}
                LinkType::Autolink | LinkType::Email => builder.set_escapes(Escapes::None),
                _ => builder.set(Property::Reference),
            }
        }
        _ => {}
    }
}

/// The node for a tag, and the leaf for its text.
fn kind_of(tag: &Tag<'_>) -> (Kind, Kind) {
    let kind = match tag {
        Tag::CodeBlock(_) => return (Kind::Code, Kind::Verbatim),
        Tag::Link {
            link_type: LinkType::Autolink | LinkType::Email,
            ..
        } => return (Kind::Link, Kind::Value),
        Tag::Paragraph => Kind::Paragraph,
        Tag::Heading { .. } => Kind::Heading,
        Tag::BlockQuote(_) => Kind::Quote,
        Tag::List(_) => Kind::List,
        Tag::Item => Kind::Item,
        Tag::Table(_) => Kind::Table,
        Tag::TableHead | Tag::TableRow => Kind::Row,
        Tag::TableCell => Kind::Cell,
        Tag::Emphasis => Kind::Emphasis,
        Tag::Strong => Kind::Strong,
        Tag::Link { .. } | Tag::Image { .. } => Kind::Link,
        Tag::Strikethrough => Kind::Inline,
        _ => Kind::Block,
    };
    (kind, Kind::Prose)
}
