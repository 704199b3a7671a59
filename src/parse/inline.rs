//! Inline markup made of delimiters, for the formats that describe it by a table.

use super::scan::find;
use crate::span::{Span, is_blank};
use crate::tree::{Builder, Kind, Property, tokens};

/// How far a closing delimiter is sought. It keeps a text full of stray openers linear.
pub const REACH: usize = 2000;
/// The search also ends after this many signs that look like a closer and are none.
const FALSE_CLOSERS: usize = 12;

pub struct Delimiters {
    pub open: &'static str,
    pub close: &'static str,
    pub kind: Kind,
    /// Prose may hold further markup; anything else is one leaf.
    pub content: Kind,
    /// Whether they count only around whole words, so that `2 * 3` and `a*b` hold no markup.
    pub around_words: bool,
}

/// Delimiters that count wherever they stand.
pub const fn anywhere(
    open: &'static str,
    close: &'static str,
    kind: Kind,
    content: Kind,
) -> Delimiters {
    Delimiters {
        open,
        close,
        kind,
        content,
        around_words: false,
    }
}

/// Delimiters that count only around whole words.
pub const fn around_words(
    open: &'static str,
    close: &'static str,
    kind: Kind,
    content: Kind,
) -> Delimiters {
    Delimiters {
        around_words: true,
        ..anywhere(open, close, kind, content)
    }
}

pub struct Syntax {
    /// The bytes at which something other than prose may start.
    pub triggers: &'static [u8],
    /// These are tried in order.
    pub delimiters: &'static [Delimiters],
    /// Reads what the table cannot describe. Given the rest of the text from a trigger, it adds the
    /// prose before the construct and the construct, or adds no node and returns false.
    pub special: fn(&mut Builder, &str, Span) -> bool,
}

impl Syntax {
    /// Adds the prose and markup of `span`. Recursion ends at the builder's depth limit.
    pub fn read(&self, builder: &mut Builder, text: &str, span: Span) {
        builder.fill(span.start());
        let mut at = builder.at();
        while at < span.end() && !builder.failed() {
            let bytes = &text.as_bytes()[at..span.end()];
            let Some(found) = bytes.iter().position(|&b| self.is_trigger(b)) else {
                break;
            };
            let rest = Span::new(at + found, span.end());
            at = rest.start() + 1;
            if (self.special)(builder, text, rest) || self.delimited(builder, text, rest) {
                at = at.max(builder.at());
            }
        }
        prose_until(builder, span.end());
    }

    /// Adds an element whose content is read as prose and markup.
    pub fn element(&self, builder: &mut Builder, text: &str, kind: Kind, whole: Span, inner: Span) {
        builder.open(kind, whole.start());
        self.enclose(builder, text, whole, inner);
    }

    /// Fills the node just opened as [`element`](Self::element) does, and closes it.
    pub fn enclose(&self, builder: &mut Builder, text: &str, whole: Span, inner: Span) {
        let depth = builder.depth() - 1;
        builder.leaf(Kind::Markup, whole.start(), inner.start());
        self.read(builder, text, inner);
        if inner.end() < whole.end() {
            builder.close_pair(depth, Span::new(inner.end(), whole.end()));
        }
        builder.close_to(depth);
    }

    /// Adds a block that holds nothing but prose and inline markup.
    pub fn block(&self, builder: &mut Builder, text: &str, kind: Kind, span: Span) {
        self.element(builder, text, kind, span, span);
    }

    /// The delimiters that open at the start of `rest` and close within it, and their content.
    pub fn pair_at(&self, text: &str, rest: Span) -> Option<(&Delimiters, Span)> {
        self.delimiters
            .iter()
            .filter(|d| rest.of(text).starts_with(d.open))
            .find_map(|d| Some((d, d.content_in(text, rest)?)))
    }

    /// Letters and spaces are most of a text, so they are ruled out before the triggers are
    /// searched.
    fn is_trigger(&self, byte: u8) -> bool {
        !byte.is_ascii_alphanumeric() && byte != b' ' && self.triggers.contains(&byte)
    }

    /// Adds the element that opens at the start of `rest`, and returns whether one does.
    fn delimited(&self, builder: &mut Builder, text: &str, rest: Span) -> bool {
        let Some((delimiters, inner)) = self.pair_at(text, rest) else {
            return false;
        };
        self.add_pair(builder, text, delimiters, rest.start(), inner);
        true
    }

    /// Adds the prose before `start`, and the element whose opening markup runs from there to
    /// `inner`.
    pub fn add_pair(
        &self,
        builder: &mut Builder,
        text: &str,
        delimiters: &Delimiters,
        start: usize,
        inner: Span,
    ) {
        let whole = Span::new(start, inner.end() + delimiters.close.len());
        prose_until(builder, whole.start());
        match delimiters.content {
            Kind::Prose => self.element(builder, text, delimiters.kind, whole, inner),
            content => {
                builder.open(delimiters.kind, whole.start());
                if delimiters.kind == Kind::Link {
                    builder.set(Property::HoldsTarget);
                }
                builder.enclose(whole, content, inner);
            }
        }
    }
}

/// Adds the prose between the builder's position and `end`.
pub fn prose_until(builder: &mut Builder, end: usize) {
    builder.leaf(Kind::Prose, builder.at(), end);
}

impl Delimiters {
    /// What these delimiters enclose, if they open at the start of `rest` and close within reach.
    pub fn content_in(&self, text: &str, rest: Span) -> Option<Span> {
        let (start, bytes) = (rest.start() + self.open.len(), text.as_bytes());
        if self.around_words
            && (is_in_word(text[..rest.start()].chars().next_back())
                || is_blank(*bytes.get(start)?))
        {
            return None;
        }
        let mut from = start + 1;
        for _ in 0..FALSE_CLOSERS {
            let close = find(
                text,
                Span::new(from.min(rest.end()), rest.end().min(start + REACH)),
                self.close,
            )?;
            let next = text[close + self.close.len()..].chars().next();
            if !self.around_words
                || !is_blank(bytes[close - 1]) && (next == Some('\\') || !is_in_word(next))
            {
                return Some(Span::new(start, close));
            }
            from = close + 1;
        }
        None
    }
}

/// Whether a delimiter beside this character stands inside a word, or is quoted by a backslash.
pub fn is_in_word(neighbour: Option<char>) -> bool {
    neighbour.is_some_and(|c| c.is_alphanumeric() && !tokens::is_unspaced(c) || c == '\\')
}
