//! Nests tags into elements, for HTML, XML and the HTML inside Markdown.

use std::borrow::Cow;

use super::tags::{self, Case, Piece, Shape};
use crate::span::Span;
use crate::tree::{Builder, Escapes, Kind, NodeId, Property};

/// What a language says about an element.
#[derive(Clone, Copy, Debug)]
pub struct Role {
    pub kind: Kind,
    /// The kind of leaf that its text is, if not that of its parent's.
    pub text: Option<Kind>,
    pub end_tag: EndTag,
    pub outline: Outline,
    pub property: Option<Property>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EndTag {
    Needed,
    Optional,
    Never,
    /// Needed, and no other tag is recognised before it.
    Raw,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outline {
    None,
    /// A heading that owns what follows it.
    Heading(u8),
    /// An element whose headings reach no further than its end.
    Division,
    /// The heading of the division that it stands in.
    Title,
}

impl Role {
    pub const fn of(kind: Kind) -> Role {
        Role {
            kind,
            text: None,
            end_tag: EndTag::Needed,
            outline: Outline::None,
            property: None,
        }
    }

    pub const fn with(self, property: Property) -> Role {
        Role {
            property: Some(property),
            ..self
        }
    }
}

/// The rules of one language. Names are given without their prefix.
pub struct Vocabulary {
    pub role: fn(&str) -> Role,
    /// Whether an open element ends where one of the second name starts.
    pub ends_before: fn(&str, &str) -> bool,
    /// Whether an element of unknown role is inline when its parent holds text.
    pub mixed_content: bool,
    pub case: Case,
    pub escapes: Escapes,
}

struct Open<'t> {
    tag: Piece,
    name: Cow<'t, str>,
    role: Role,
    node: NodeId,
    depth: usize,
    text: Kind,
    holds_text: bool,
}

pub struct Elements<'t> {
    text: &'t str,
    vocabulary: &'static Vocabulary,
    open: Vec<Open<'t>>,
    /// Elements below this index are out of an end tag's reach.
    floor: usize,
    /// Start tags whose nodes were closed by the surrounding format, and which may still find their end tags.
    suspended: Vec<(Cow<'t, str>, Span)>,
}

impl<'t> Elements<'t> {
    pub fn new(text: &'t str, vocabulary: &'static Vocabulary) -> Elements<'t> {
        Elements {
            text,
            vocabulary,
            open: Vec::new(),
            floor: 0,
            suspended: Vec::new(),
        }
    }

    /// Reads everything from the builder's position to `end`.
    pub fn scan(&mut self, builder: &mut Builder, end: usize) {
        let text: &str = &self.text[..end];
        let mut at: usize = builder.at();
        while at < end && !builder.failed() {
            let Some(found) = memchr::memchr(b'<', &text.as_bytes()[at..]) else {
                break;
            };
            at += found;
            let raw = self
                .open
                .last()
                .filter(|open| open.role.end_tag == EndTag::Raw)
                .map(|open| &open.name);
            let ends_raw = |piece: &Piece| raw.is_none_or(|raw| *raw == self.name(*piece));
            let readable: bool = raw.is_none() || text[at..].starts_with("</");
            match readable
                .then(|| tags::piece_at(text, at))
                .flatten()
                .filter(ends_raw)
            {
                Some(piece) => {
                    self.piece(builder, piece);
                    at = piece.span.end();
                }
                None => at += 1,
            }
        }
        self.text_until(builder, end);
    }

    /// Adds the text before `piece`, and the piece.
    pub fn piece(&mut self, builder: &mut Builder, piece: Piece) {
        self.text_until(builder, piece.span.start());
        match piece.shape {
            Shape::Start | Shape::Empty => self.start(builder, piece),
            Shape::End => self.end(builder, piece),
            Shape::Comment => builder.enclosed(Kind::Comment, piece.span, Kind::Prose, piece.inner),
            Shape::CData => {
                builder.enclosed(Kind::Literal, piece.span, Kind::Verbatim, piece.inner)
            }
            Shape::Declaration => {
                let kind: Kind = if self.open.last().is_some_and(|open| open.holds_text) {
                    Kind::Group
                } else {
                    Kind::Block
                };
                builder.enclosed(kind, piece.span, Kind::Value, piece.inner);
            }
        }
        if piece.inner.end() == piece.span.end() && piece.shape != Shape::Declaration {
            builder.unbalanced(Span::new(piece.span.start(), piece.inner.start()));
        }
    }

    /// The kind of leaf that text is here.
    pub fn text_kind(&self) -> Kind {
        self.open.last().map_or(Kind::Prose, |open| open.text)
    }

    /// Ends the element whose start tag is at `start`, if it is the innermost and needs no end tag.
    pub fn end_implied(&mut self, builder: &mut Builder, start: usize) {
        if self.open.last().is_some_and(|open| {
            open.tag.span.start() == start && open.role.end_tag == EndTag::Optional
        }) {
            self.pop(builder, None);
        }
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
            .filter(|open| open.role.end_tag != EndTag::Optional);
        self.suspended
            .extend(inside.map(|open| (open.name, open.tag.span)));
        self.floor = floor;
    }

    pub fn finish(mut self, builder: &mut Builder) {
        while !self.open.is_empty() {
            self.pop(builder, None);
        }
        for (_, tag) in self.suspended {
            builder.unbalanced(tag);
        }
    }

    fn text_until(&mut self, builder: &mut Builder, end: usize) {
        let (span, kind) = (Span::new(builder.at(), end), self.text_kind());
        if kind != Kind::Verbatim && span.is_blank(self.text) {
            return;
        }
        if let Some(open) = self.open.last_mut().filter(|open| !open.holds_text) {
            open.holds_text = true;
            if self.vocabulary.mixed_content {
                builder.inline_children(open.node);
            }
        }
        let closed_by_blanks: bool = kind == Kind::Prose
            && self
                .open
                .last()
                .is_some_and(|open| open.role.end_tag == EndTag::Optional);
        builder.leaf(
            kind,
            span.start(),
            if closed_by_blanks {
                span.trimmed(self.text).end()
            } else {
                end
            },
        );
    }

    fn start(&mut self, builder: &mut Builder, tag: Piece) {
        let name: &str = self.local_name(tag);
        while self.open[self.floor..].last().is_some_and(|open| {
            open.role.end_tag == EndTag::Optional
                && (self.vocabulary.ends_before)(self.local_name(open.tag), name)
        }) {
            self.pop(builder, None);
        }
        let mut role: Role = (self.vocabulary.role)(name);
        if self.vocabulary.mixed_content {
            // `<b>` is bold in running text, and may be anything in data. A space on one line shows text too.
            let gap: &str = &self.text[builder.at()..tag.span.start()];
            let spaced: bool = !role.kind.is_block() && !gap.is_empty() && !gap.contains('\n');
            if let Some(open) = self
                .open
                .last_mut()
                .filter(|open| spaced && !open.holds_text && builder.at() > open.tag.span.end())
            {
                open.holds_text = true;
                builder.inline_children(open.node);
            }
            let in_text = |kinds: &[Kind]| {
                self.open.last().is_some_and(|open| {
                    open.holds_text || !open.role.kind.is_block() || kinds.contains(&open.role.kind)
                })
            };
            if role.kind == Kind::Block && in_text(&[]) {
                role.kind = Kind::Inline;
            } else if !role.kind.is_block()
                && !in_text(&[Kind::Paragraph, Kind::Heading, Kind::Cell, Kind::Code])
            {
                role.kind = Kind::Block;
            }
            if tags::attribute_value(self.text, tag, "xml:space")
                .is_some_and(|value| value.of(self.text) == "preserve")
            {
                role.text = Some(Kind::Verbatim);
            }
        }
        if role.outline == Outline::Title
            && self
                .open
                .last()
                .is_none_or(|open| open.role.outline != Outline::Division)
        {
            role = Role::of(Kind::Paragraph);
        }
        if let Outline::Heading(level) = role.outline {
            builder.open_section(level, tag.span.start());
        }
        let name = self.name(tag);
        let depth: usize = builder.open_named(role.kind, &name, tag.span.start());
        let node: NodeId = builder.current();
        match role.outline {
            Outline::Heading(level) => builder.set_level(level),
            Outline::Title => builder.set_level(self.divisions()),
            Outline::None | Outline::Division => {}
        }
        if let Some(property) = role.property {
            builder.set(property);
        }
        let Vocabulary { case, escapes, .. } = *self.vocabulary;
        // Scripts and styles are the raw text that is not decoded. That of a `textarea` is.
        let is_program = role.end_tag == EndTag::Raw && role.property == Some(Property::Hidden);
        builder.set_escapes(if is_program { Escapes::None } else { escapes });
        tags::start_tag(builder, self.text, tag, node, case, escapes);
        if tag.shape == Shape::Empty || role.end_tag == EndTag::Never {
            return builder.close_to(depth);
        }
        let text: Kind = if self.text_kind() == Kind::Verbatim {
            Kind::Verbatim
        } else {
            role.text.unwrap_or(self.text_kind())
        };
        self.open.push(Open {
            tag,
            name,
            role,
            node,
            depth,
            text,
            holds_text: false,
        });
        if role.outline == Outline::Division
            && self.vocabulary.mixed_content
            && let Some(title) = tags::attribute_value(self.text, tag, "title")
        {
            builder.heading(self.divisions(), tag.span.start(), title);
        }
    }

    fn end(&mut self, builder: &mut Builder, tag: Piece) {
        let name = self.name(tag);
        if let Some(index) = self.open[self.floor..]
            .iter()
            .rposition(|open| open.name == name)
        {
            while self.open.len() > self.floor + index + 1 {
                self.pop(builder, None);
            }
            return self.pop(builder, Some(tag.span));
        }
        builder.leaf(Kind::Markup, tag.span.start(), tag.span.end());
        let recent: usize = self.suspended.len().saturating_sub(crate::limits::DEPTH);
        match self.suspended[recent..]
            .iter()
            .rposition(|(open, _)| *open == name)
        {
            Some(index) => drop(self.suspended.remove(recent + index)),
            None => builder.unbalanced(tag.span),
        }
    }

    fn pop(&mut self, builder: &mut Builder, end_tag: Option<Span>) {
        let Some(open) = self.open.pop() else { return };
        let content: Span = Span::new(open.tag.span.end(), builder.at());
        match end_tag {
            Some(tag) => builder.close_pair(open.depth, tag),
            None if open.role.end_tag == EndTag::Optional => {}
            None => builder.unbalanced(open.tag.span),
        }
        builder.close_to(open.depth);
        match (open.role.outline, self.open.last()) {
            (Outline::Heading(level), _) => builder.heading(level, open.tag.span.start(), content),
            (Outline::Title, Some(division)) => {
                builder.heading(self.divisions(), division.tag.span.start(), content)
            }
            (Outline::Division, _) => builder.end_headings_from(open.tag.span.start()),
            _ => {}
        }
    }

    fn divisions(&self) -> u8 {
        self.open
            .iter()
            .filter(|open| open.role.outline == Outline::Division)
            .count()
            .min(255) as u8
    }

    fn name(&self, tag: Piece) -> Cow<'t, str> {
        self.vocabulary.case.fold(tag.inner.of(self.text))
    }

    fn local_name(&self, tag: Piece) -> &'t str {
        let name: &str = tag.inner.of(self.text);
        name.bytes()
            .rposition(|b| b == b':')
            .map_or(name, |colon| &name[colon + 1..])
    }
}
