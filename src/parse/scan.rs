//! Reading by line, and the pieces of syntax that several line-based formats share.

use crate::span::{Span, is_blank};
use crate::tree::{Blanks, Builder, Kind, Property};

#[derive(Clone, Copy, Debug)]
pub struct Line<'a> {
    pub start: usize,
    /// The line without the blanks around it.
    pub content: Span,
    pub text: &'a str,
    /// The start of the next line.
    pub next: usize,
}

impl<'a> Line<'a> {
    /// The line that covers `span` of `text`. It may be several lines that are read as one.
    pub fn covering(text: &'a str, span: Span) -> Line<'a> {
        let content = span.trimmed(text);
        Line {
            start: span.start(),
            content,
            text: content.of(text),
            next: span.end(),
        }
    }

    /// The same line, with its content starting `length` bytes later.
    pub fn after(self, text: &'a str, length: usize) -> Line<'a> {
        let content = Span::new(self.content.start() + length, self.content.end()).trimmed(text);
        Line {
            content,
            text: content.of(text),
            ..self
        }
    }

    /// Whether the line holds no bytes but these.
    pub fn is_made_of(&self, signs: &[u8]) -> bool {
        self.text.bytes().all(|b| signs.contains(&b))
    }

    pub fn is_blank(&self) -> bool {
        self.content.is_empty()
    }

    pub fn is_indented(&self) -> bool {
        self.content.start() > self.start
    }

    /// How many bytes stand before the content.
    pub fn margin(&self) -> usize {
        self.content.start() - self.start
    }

    /// The column of the first sign on the line, with a tab stop every eight columns.
    pub fn indent(&self, text: &str) -> usize {
        let margin = text[self.start..self.next]
            .bytes()
            .take_while(|&b| is_blank(b));
        margin.fold(0, |column, b| {
            if b == b'\t' {
                column / 8 * 8 + 8
            } else {
                column + 1
            }
        })
    }

    /// The sign that fills the whole line, if one does.
    pub fn repeated_sign(&self) -> Option<u8> {
        let sign = self.text.bytes().next()?;
        (sign.is_ascii_punctuation() && self.is_made_of(&[sign])).then_some(sign)
    }
}

/// The rest of the line from `start`.
pub fn line_at(text: &str, start: usize) -> Line<'_> {
    let next =
        memchr::memchr(b'\n', &text.as_bytes()[start..]).map_or(text.len(), |at| start + at + 1);
    Line::covering(text, Span::new(start, next))
}

/// The lines from `start` to the end of the text.
pub fn lines(text: &str, mut start: usize) -> impl Iterator<Item = Line<'_>> {
    std::iter::from_fn(move || {
        if start >= text.len() {
            return None;
        }
        let line = line_at(text, start);
        start = line.next;
        Some(line)
    })
}

/// The offset of the first `needle` within `span`.
pub fn find(text: &str, span: Span, needle: &str) -> Option<usize> {
    let (bytes, needle) = (&text.as_bytes()[span.range()], needle.as_bytes());
    memchr::memchr_iter(needle[0], bytes)
        .find(|&at| bytes[at..].starts_with(needle))
        .map(|at| span.start() + at)
}

/// The end of the run of bytes from `start` that pass `test`.
pub fn run_end(text: &str, start: usize, test: impl Fn(u8) -> bool) -> usize {
    start
        + text.as_bytes()[start..]
            .iter()
            .take_while(|&&b| test(b))
            .count()
}

/// Adds an underline or a table border, in which the length of a run of one sign is layout.
pub fn rule(builder: &mut Builder, text: &str, span: Span) {
    checked_rule(builder, text, span, true);
}

/// As [`rule`], but the length and the blanks of one that is not sound count.
pub fn checked_rule(builder: &mut Builder, text: &str, span: Span, is_sound: bool) {
    let depth = builder.open(Kind::Tag, span.start());
    if !is_sound {
        builder.set_blanks(Blanks::Exact);
    }
    builder.set(Property::Rule);
    let mut at = span.start();
    while let Some(sign) = text[at..span.end()].chars().next()
        && !builder.failed()
    {
        let end = span.end() - text[at..span.end()].trim_start_matches(sign).len();
        if !is_blank(text.as_bytes()[at]) {
            let repeats = if sign.is_ascii_punctuation() {
                Kind::Layout
            } else {
                Kind::Markup
            };
            builder.leaf(Kind::Markup, at, at + sign.len_utf8());
            builder.leaf(repeats, at, end);
        }
        at = end;
    }
    builder.close_to(depth);
}

/// The rule for TeX's math in another format. Blanks may count in it, as in `\text{ if }`, and a
/// line end closes a comment.
pub fn formula_blanks(math: &str) -> Blanks {
    let has_comment = math
        .match_indices('%')
        .any(|(at, _)| !math[..at].ends_with('\\'));
    if has_comment {
        Blanks::Lines
    } else {
        Blanks::Wrapped
    }
}

/// Adds a block that is one value, such as a setting.
pub fn value_block(builder: &mut Builder, span: Span) {
    builder.enclosed(Kind::Block, span, Kind::Value, span);
}

/// Adds a block that is one value, and gives the block after it a name that links can lead to.
pub fn anchor_block(builder: &mut Builder, span: Span, key: Span) {
    builder.open(Kind::Block, span.start());
    builder.set(Property::HoldsTarget);
    builder.set(Property::BindsToNext);
    builder.key(builder.current(), key);
    builder.enclose(span, Kind::Value, span);
}

/// Adds a comment that stands as a block of its own, and opens with two signs.
pub fn comment_block(builder: &mut Builder, span: Span) {
    builder.open(Kind::Block, span.start());
    builder.enclosed(
        Kind::Comment,
        span,
        Kind::Prose,
        Span::new(span.start() + 2, span.end()),
    );
    builder.close();
}

/// Adds a block of verbatim lines between two delimiter lines, and returns where the next line
/// starts.
pub fn fenced(
    builder: &mut Builder,
    kind: Kind,
    opener: Line<'_>,
    closer: Option<Line<'_>>,
    end: usize,
) -> usize {
    let depth = builder.open(kind, opener.content.start());
    fence(builder, opener);
    let content = if kind == Kind::Comment {
        Kind::Prose
    } else {
        Kind::Verbatim
    };
    builder.leaf(content, opener.next, closer.map_or(end, |line| line.start));
    match closer {
        Some(line) => {
            fence(builder, line);
            builder.mark_paired();
        }
        None => builder.unbalanced(opener.content),
    }
    builder.close_to(depth);
    closer.map_or(end, |line| line.next)
}

/// Adds lines of code, whose indentation up to `margin` is layout. Returns where the next line
/// starts.
pub fn indented_code(
    builder: &mut Builder,
    text: &str,
    first: Line<'_>,
    last: Line<'_>,
    margin: usize,
) -> usize {
    builder.open(Kind::Code, code_start(text, first, margin));
    for line in lines(&text[..last.content.end()], first.start) {
        builder.leaf(Kind::Verbatim, code_start(text, line, margin), line.next);
    }
    builder.close();
    last.next
}

/// Where a line of code starts, past the margin.
fn code_start(text: &str, line: Line<'_>, margin: usize) -> usize {
    if line.is_blank() {
        return line.next - 1;
    }
    let own_indent = line.indent(text).saturating_sub(margin);
    line.content
        .start()
        .saturating_sub(own_indent)
        .max(line.start)
}

/// Adds a delimiter line. Past four signs, its length is layout.
fn fence(builder: &mut Builder, line: Line<'_>) {
    let start = line.content.start();
    let length = match line.repeated_sign() {
        Some(_) => line.text.len().min(4),
        None => line.text.len(),
    };
    builder.leaf(Kind::Markup, start, start + length);
    builder.leaf_with(Kind::Layout, line.content, Blanks::Collapsed);
}

/// The parts of `span` between the ASCII signs that pass `is_separator`.
pub fn parts(text: &str, span: Span, is_separator: fn(u8) -> bool) -> impl Iterator<Item = Span> {
    let mut start = span.start();
    let pieces = text.as_bytes()[span.range()].split(move |&b| is_separator(b));
    pieces.map(move |piece| {
        let part = Span::new(start, start + piece.len());
        start = part.end() + 1;
        part
    })
}
