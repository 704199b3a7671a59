//! Keeps the open elements of HTML, XML and the HTML inside Markdown, and adds them to the tree.
//!
//! There are two ways in. [`Elements::scan`] finds the tags itself and nests them by their names.
//! A caller that knows the nesting, as HTML's grammar does, calls [`Elements::open`] and
//! [`Elements::close`].

mod blanks;
mod flaws;

use std::borrow::Cow;

use super::start_tag;
use super::styles::Styles;
use super::tags::{self, Attribute, Lexeme, LexemeKind};
use super::templates::Templates;
use super::vocabulary::{ElementType, EndTag, Outline, Vocabulary, local_name};
use crate::limits;
use crate::span::Span;
use crate::tree::{Blanks, Builder, Escapes, Kind, NodeId, Property};

pub struct Elements<'t> {
    text: &'t str,
    /// Where the text ends, less its last blanks.
    text_end: usize,
    vocabulary: &'static Vocabulary,
    open: Vec<OpenElement<'t>>,
    /// Elements below this index are out of an end tag's reach.
    floor: usize,
    /// Start tags whose nodes the surrounding format closed, and whose end tags may still come.
    suspended: Vec<Suspended<'t>>,
    /// How many of those keep their blanks.
    suspended_verbatim: usize,
    styles: Styles<'t>,
    pub templates: Templates,
    /// Room for the attributes of the tag that is being read.
    attributes: Vec<Attribute>,
    /// Where the last body text started. See [`Elements::end_headings`].
    last_body: usize,
    flaws: flaws::Flaws,
}

struct Suspended<'t> {
    name: Cow<'t, str>,
    tag: Span,
    keeps_blanks: bool,
}

struct OpenElement<'t> {
    tag: Lexeme,
    name: Cow<'t, str>,
    element: ElementType,
    node: NodeId,
    depth: usize,
    /// The kind of leaf that text is in it.
    text: Kind,
    holds_text: bool,
    keeps_blanks: bool,
    may_be_data: bool,
    /// Whether it is, or stands in, a heading or an introduction.
    introduces: bool,
    /// The opener of a link inside it, if it is a link itself.
    inner_link: Option<Span>,
}

impl<'t> Elements<'t> {
    pub fn new(text: &'t str, vocabulary: &'static Vocabulary) -> Elements<'t> {
        Elements {
            text,
            text_end: text.trim_ascii_end().len(),
            vocabulary,
            open: Vec::new(),
            floor: 0,
            suspended: Vec::new(),
            suspended_verbatim: 0,
            styles: Styles::find(text),
            templates: Templates::find(text),
            attributes: Vec::new(),
            last_body: 0,
            flaws: flaws::Flaws::default(),
        }
    }

    /// Reads everything from the builder's position to `end`.
    pub fn scan(&mut self, builder: &mut Builder, end: usize) {
        self.scan_lexemes(builder, &self.text[..end], Span::new(builder.at(), end));
        self.text_until(builder, end);
    }

    /// Reads the lexemes that start within `starts`. The last one may end beyond it.
    pub fn scan_lexemes(&mut self, builder: &mut Builder, text: &str, starts: Span) {
        let mut at = starts.start().max(builder.at());
        while at < starts.end() && !builder.failed() {
            let Some(found) = memchr::memchr(b'<', &text.as_bytes()[at..starts.end()]) else {
                break;
            };
            at += found;
            match self.lexeme_at(text, at) {
                Some(lexeme) => {
                    self.add(builder, lexeme);
                    at = lexeme.span.end();
                }
                None => at += 1,
            }
        }
    }

    /// Adds the text before a lexeme, and the lexeme. Tags are nested by their names.
    pub fn add(&mut self, builder: &mut Builder, lexeme: Lexeme) {
        self.text_until(builder, lexeme.span.start());
        let (kind, content) = match lexeme.kind {
            LexemeKind::StartTag | LexemeKind::EmptyTag => {
                self.close_implied(builder, lexeme);
                let mut attributes = std::mem::take(&mut self.attributes);
                attributes.clear();
                attributes.extend(tags::attributes(self.text, lexeme));
                self.open(builder, lexeme, &attributes);
                self.attributes = attributes;
                return;
            }
            LexemeKind::EndTag => return self.close_by_name(builder, lexeme),
            LexemeKind::Comment => (Kind::Comment, Kind::Prose),
            LexemeKind::CData => (Kind::Literal, Kind::Verbatim),
            LexemeKind::Declaration if self.innermost(|open| open.holds_text) => {
                (Kind::Group, Kind::Value)
            }
            LexemeKind::Declaration => (Kind::Block, Kind::Value),
        };
        builder.open(kind, lexeme.span.start());
        // An instruction is for some other program, such as PHP. XML's own is no such thing.
        let source = lexeme.span.of(self.text);
        if source.starts_with("<?") && !source.starts_with("<?xml ") {
            builder.set_blanks(Blanks::Exact);
        }
        builder.enclose(lexeme.span, content, lexeme.inner);
        let is_unclosed = lexeme.inner.end() == lexeme.span.end();
        if is_unclosed && lexeme.kind != LexemeKind::Declaration {
            builder.unbalanced(Span::new(lexeme.span.start(), lexeme.inner.start()));
        }
    }

    /// Adds the text from the builder's position to `end`, as one leaf.
    pub fn text_until(&mut self, builder: &mut Builder, end: usize) {
        let (mut span, kind) = (Span::new(builder.at(), end), self.text_kind());
        if span.is_empty() {
            return;
        }
        let blanks = self.blanks_of_text(builder, span);
        if kind != Kind::Verbatim && span.is_blank(self.text) {
            return builder.set_next_gap(blanks);
        }
        self.note_text(builder);
        self.check_signs(builder, span);
        if self.innermost(|open| open.element.kind.is_block()) {
            self.note_body(builder, span.start());
        }
        // The blanks before an implied end belong to the parent, as those after an end tag would.
        if kind == Kind::Prose && self.innermost(|open| open.element.end_tag == EndTag::Optional) {
            span = Span::new(span.start(), span.trimmed(self.text).end());
        }
        match kind {
            Kind::Prose => builder.leaf_with(kind, span, blanks),
            _ => builder.leaf(kind, span.start(), span.end()),
        }
    }

    /// Closes the elements whose end is implied by a start tag.
    pub fn close_implied(&mut self, builder: &mut Builder, tag: Lexeme) {
        let next = local_name(tag.inner.of(self.text));
        while let Some(open) = self.open[self.floor..].last()
            && open.element.end_tag == EndTag::Optional
            && (self.vocabulary.ends_before)(local_name(&open.name), next)
        {
            self.close(builder, None);
        }
    }

    /// Opens an element inside the innermost one. An element that can have no content is closed
    /// too.
    pub fn open(&mut self, builder: &mut Builder, tag: Lexeme, attributes: &[Attribute]) {
        let name = self.name(tag);
        let mut element = (self.vocabulary.element_type)(local_name(&name));
        if self.vocabulary.mixed_content {
            element = self.in_mixed_content(builder, tag, element);
        }
        self.check_start_tag(builder, tag, element.kind, attributes);
        let depth = self.open_node(builder, &name, element, tag.span.start());
        let node = builder.current();
        let keeps_blanks = self.apply_style(builder, &name, element, attributes);
        start_tag::add(builder, self.text, self.vocabulary, tag, attributes);
        if tag.kind == LexemeKind::EmptyTag || element.end_tag == EndTag::Never {
            return builder.close_to(depth);
        }
        if matches!(
            element.kind,
            Kind::Paragraph | Kind::List | Kind::Table | Kind::Quote | Kind::Code
        ) {
            self.note_body(builder, tag.span.start());
        }
        let text = match self.text_kind() {
            Kind::Verbatim => Kind::Verbatim,
            // In XML that marks a listing or a value. In HTML it may as well be a poem.
            _ if keeps_blanks && self.vocabulary.mixed_content => Kind::Verbatim,
            inherited => element.text.unwrap_or(inherited),
        };
        let introduces = matches!(element.outline, Outline::Heading(_) | Outline::Introduction)
            || self.innermost(|open| open.introduces);
        let may_be_data = self.may_be_data(element);
        self.open.push(OpenElement {
            tag,
            name,
            element,
            node,
            depth,
            text,
            holds_text: false,
            keeps_blanks: keeps_blanks || text == Kind::Verbatim,
            may_be_data,
            introduces,
            inner_link: None,
        });
        if element.outline == Outline::Division
            && self.vocabulary.mixed_content
            && let Some(title) = self.attribute_value(tag, "title")
        {
            builder.heading(self.divisions(), tag.span.start(), title);
        }
    }

    /// Closes the innermost element, with its end tag if it has one.
    pub fn close(&mut self, builder: &mut Builder, end_tag: Option<Span>) {
        let Some(open) = self.open.pop() else { return };
        let content = Span::new(open.tag.span.end(), builder.at());
        match end_tag {
            Some(tag) => builder.close_pair(open.depth, tag),
            None if open.element.end_tag == EndTag::Optional => {}
            None => builder.unbalanced(open.tag.span),
        }
        if let (Some(inner), Some(_)) = (open.inner_link, end_tag) {
            builder.unbalanced(inner);
        }
        builder.close_to(open.depth);
        let start = open.tag.span.start();
        match (open.element.outline, self.open.last()) {
            (Outline::Heading(level), _) => builder.heading(level, start, content),
            (Outline::Title, Some(division)) => {
                builder.heading(self.divisions(), division.tag.span.start(), content)
            }
            (Outline::Division, _) => builder.end_headings_from(start),
            // An element that the end of the text closes leaves nothing for its headings to govern.
            (Outline::None, _) if builder.at() < self.text_end => self.end_headings(builder, start),
            _ => {}
        }
    }

    /// The kind of leaf that text is here.
    pub fn text_kind(&self) -> Kind {
        self.open.last().map_or(Kind::Prose, |open| open.text)
    }

    /// Whether only one end tag is recognised here, as in a script.
    pub fn is_in_raw_text(&self) -> bool {
        self.innermost(|open| open.element.end_tag == EndTag::Raw)
    }

    /// Enters a node of the surrounding format. Returns what [`leave`](Self::leave) needs.
    pub fn enter(&mut self) -> usize {
        std::mem::replace(&mut self.floor, self.open.len())
    }

    /// Leaves a node of the surrounding format, and with it the elements opened inside.
    pub fn leave(&mut self, floor: usize) {
        let inside = self
            .open
            .drain(self.floor..)
            .filter(|open| open.element.end_tag != EndTag::Optional);
        for open in inside {
            self.suspended_verbatim += usize::from(open.keeps_blanks);
            self.suspended.push(Suspended {
                name: open.name,
                tag: open.tag.span,
                keeps_blanks: open.keeps_blanks,
            });
        }
        self.floor = floor;
    }

    /// Closes what is still open, and reports the tags that found no partner.
    pub fn finish(mut self, builder: &mut Builder) {
        while !self.open.is_empty() {
            self.close(builder, None);
        }
        for suspended in self.suspended {
            builder.unbalanced(suspended.tag);
        }
    }

    /// The lexeme at `at`, if it counts here. In raw text, only the element's own end tag does.
    fn lexeme_at(&self, text: &str, at: usize) -> Option<Lexeme> {
        if !self.is_in_raw_text() {
            return tags::lexeme_at(text, at);
        }
        if !text[at..].starts_with("</") {
            return None;
        }
        tags::lexeme_at(text, at).filter(|&tag| self.innermost(|open| open.name == self.name(tag)))
    }

    /// Opens an element's node, and a section before it if it is a heading. Returns its depth.
    fn open_node(
        &self,
        builder: &mut Builder,
        name: &str,
        element: ElementType,
        start: usize,
    ) -> usize {
        let level = match element.outline {
            Outline::Heading(level) => {
                builder.open_section(level, start);
                level
            }
            Outline::Title => self.divisions(),
            _ => 0,
        };
        let depth = builder.open_named(element.kind, name, start);
        builder.set_level(level);
        if let Some(property) = element.property {
            builder.set(property);
        }
        builder.set_escapes(if element.holds_program() {
            Escapes::None
        } else {
            self.vocabulary.escapes
        });
        depth
    }

    /// Closes the nearest open element of an end tag's name, and all that is open inside it.
    fn close_by_name(&mut self, builder: &mut Builder, tag: Lexeme) {
        let name = self.name(tag);
        if let Some(index) = self.open[self.floor..]
            .iter()
            .rposition(|open| open.name == name)
        {
            while self.open.len() > self.floor + index + 1 {
                self.close(builder, None);
            }
            return self.close(builder, Some(tag.span));
        }
        builder.leaf(Kind::Markup, tag.span.start(), tag.span.end());
        let recent = self.suspended.len().saturating_sub(limits::DEPTH);
        match self.suspended[recent..]
            .iter()
            .rposition(|open| open.name == name)
        {
            Some(index) => {
                let ended = self.suspended.remove(recent + index);
                self.suspended_verbatim -= usize::from(ended.keeps_blanks);
            }
            None => builder.unbalanced(tag.span),
        }
    }

    /// Ends the headings in the element that began at `start`, if it also holds their body text.
    ///
    /// An element without body text after its heading only wraps that heading, which then governs
    /// what follows the element. Body text is a paragraph, list, table, quote or code, or text
    /// directly in a block. A link or a badge beside the heading is not, and nothing in a `header`
    /// is.
    fn end_headings(&self, builder: &mut Builder, start: usize) {
        if builder
            .first_heading_from(start)
            .is_some_and(|heading| heading < self.last_body)
        {
            builder.end_headings_from(start);
        }
    }

    fn note_body(&mut self, builder: &Builder, start: usize) {
        if !self.innermost(|open| open.introduces) && !builder.has(Property::Hidden) {
            self.last_body = start;
        }
    }

    /// Notes that the innermost element holds text. In XML, that makes its earlier children inline.
    fn note_text(&mut self, builder: &mut Builder) {
        if let Some(open) = self.open.last_mut()
            && !open.holds_text
        {
            open.holds_text = true;
            if self.vocabulary.mixed_content {
                builder.inline_children(open.node);
            }
        }
    }

    /// Whether an element is open, and the innermost one passes `test`.
    fn innermost(&self, test: impl FnOnce(&OpenElement<'t>) -> bool) -> bool {
        self.open.last().is_some_and(test)
    }

    /// How many divisions are open, which is the level of a title here.
    fn divisions(&self) -> u8 {
        let divisions = self
            .open
            .iter()
            .filter(|open| open.element.outline == Outline::Division);
        u8::try_from(divisions.count()).unwrap_or(u8::MAX)
    }

    fn attribute_value(&self, tag: Lexeme, name: &str) -> Option<Span> {
        tags::attributes(self.text, tag)
            .find(|attribute| attribute.name.of(self.text) == name)?
            .value
    }

    fn name(&self, tag: Lexeme) -> Cow<'t, str> {
        self.vocabulary.case.fold(tag.inner.of(self.text))
    }
}
