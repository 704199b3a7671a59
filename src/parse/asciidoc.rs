//! AsciiDoc: sections, lists, delimited blocks, tables and inline markup.

use super::inline::{Syntax, pair, prose_until};
use super::scan::{self, Line, line_at, lines, run_end};
use crate::span::{Span, is_blank};
use crate::tree::{Builder, Kind, Property};

static INLINE: Syntax = Syntax {
    triggers: b"`*_+#<([\n",
    delimiters: &[
        pair("``", "``", Kind::Literal, Kind::Value, false),
        pair("`", "`", Kind::Literal, Kind::Value, true),
        pair("**", "**", Kind::Strong, Kind::Prose, false),
        pair("*", "*", Kind::Strong, Kind::Prose, true),
        pair("__", "__", Kind::Emphasis, Kind::Prose, false),
        pair("_", "_", Kind::Emphasis, Kind::Prose, true),
        pair("+", "+", Kind::Literal, Kind::Value, true),
        pair("#", "#", Kind::Inline, Kind::Prose, true),
        pair("<<", ">>", Kind::Link, Kind::Value, false),
        pair("(((", ")))", Kind::Link, Kind::Value, false),
        pair("[[", "]]", Kind::Link, Kind::Value, false),
    ],
    special: hard_break,
};

pub fn parse(builder: &mut Builder, text: &str) {
    let mut reader = Reader {
        builder,
        text,
        blocks: Vec::new(),
        lists: Vec::new(),
        literal_style: false,
        attached: false,
    };
    let mut at: usize = 0;
    while at < text.len() && !reader.builder.failed() {
        let line: Line<'_> = line_at(text, at);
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
    /// The marker of each open list, and the depth that it was opened at.
    lists: Vec<(&'t str, usize)>,
    /// Whether an attribute line has made the next paragraph verbatim.
    literal_style: bool,
    /// Whether a `+` has attached the next block to a list item.
    attached: bool,
}

struct OpenBlock<'t> {
    opener: Line<'t>,
    depth: usize,
    outer_lists: Vec<(&'t str, usize)>,
}

impl<'t> Reader<'_, 't> {
    /// Reads the block that starts on `line`, and returns where the next line starts.
    fn line(&mut self, line: Line<'t>) -> usize {
        if let Some(index) = self
            .blocks
            .iter()
            .rposition(|block| block.opener.text == line.text && !line.is_indented())
        {
            for block in self.blocks.drain(index..).rev() {
                match block.opener.text == line.text {
                    true => self.builder.close_pair(block.depth, line.content),
                    false => self.builder.unbalanced(block.opener.content),
                }
                self.lists = block.outer_lists;
            }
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
            self.builder.close_to(self.lists[0].1);
            self.lists.clear();
        }
        if let Some(next) = self.setting(line) {
            return next;
        }
        self.attached = false;
        let literal: bool = std::mem::take(&mut self.literal_style) || line.is_indented();
        self.heading(line)
            .or_else(|| self.delimited(line))
            .unwrap_or_else(|| self.paragraph(line, literal))
    }

    /// A comment, an attribute, an anchor, a block title or a block macro.
    fn setting(&mut self, line: Line<'t>) -> Option<usize> {
        let (span, text) = (line.content, line.text);
        if line.is_indented() || delimiter(line).is_some() {
            return None;
        } else if text.starts_with("//") {
            let depth: usize = self.builder.open(Kind::Block, span.start());
            self.builder.enclosed(
                Kind::Comment,
                span,
                Kind::Prose,
                Span::new(span.start() + 2, span.end()),
            );
            self.builder.close_to(depth);
        } else if is_attribute_list(text) {
            self.literal_style |= ["[source", "[listing", "[literal", "[verse"]
                .iter()
                .any(|style| text.starts_with(style));
            let name: Span = Span::new(
                span.start() + 2,
                run_end(&self.text[..span.end()], span.start() + 2, |b| {
                    !b",.]".contains(&b)
                })
                .max(span.start() + 2),
            );
            if text.starts_with("[[") || text.starts_with("[#") {
                scan::target_block(self.builder, span, Some(name));
            } else {
                scan::value_block(self.builder, span);
            }
        } else if text.starts_with('.') && text[1..].starts_with(|c: char| c != '.' && c != ' ') {
            INLINE.element(
                self.builder,
                self.text,
                Kind::Block,
                span,
                Span::new(span.start() + 1, span.end()),
            );
        } else if is_attribute_entry(text) || is_block_macro(text) {
            if text.contains("://") {
                scan::target_block(self.builder, span, None);
            } else {
                scan::value_block(self.builder, span);
            }
        } else {
            return None;
        }
        Some(line.next)
    }

    fn heading(&mut self, line: Line<'t>) -> Option<usize> {
        let signs: usize = line.text.bytes().take_while(|&b| b == b'=').count();
        let below: Line<'_> = line_at(self.text, line.next);
        let one_line: bool = (1..=6).contains(&signs) && line.text[signs..].starts_with(' ');
        let fits = |_: &usize| {
            line.text.starts_with(char::is_alphanumeric)
                && line.text.chars().count().abs_diff(below.text.len()) <= 2
                && below.text.len() > 2
        };
        let underlined: Option<usize> = below
            .repeated_sign()
            .and_then(|sign| b"=-~^+".iter().position(|&s| s == sign))
            .filter(fits);
        let level: u8 = if one_line { signs } else { underlined? + 1 } as u8;
        if line.is_indented() {
            return None;
        }
        let title: Span = Span::new(
            line.content.start() + if one_line { signs } else { 0 },
            line.content.end(),
        )
        .trimmed(self.text);
        self.builder.open_section(level, line.content.start());
        let depth: usize = self.builder.open_heading(level, line.content.start());
        INLINE.read(self.builder, self.text, title);
        if !one_line {
            scan::rule(self.builder, self.text, below.content);
        }
        self.builder.close_to(depth);
        self.builder.heading(level, line.content.start(), title);
        Some(if one_line { line.next } else { below.next })
    }

    fn delimited(&mut self, line: Line<'t>) -> Option<usize> {
        let kind: Kind = delimiter(line)?;
        if matches!(kind, Kind::Block | Kind::Quote) {
            let depth: usize = self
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
        let closing: &str = if line.text.starts_with("```") {
            "```"
        } else {
            line.text
        };
        let closer: Option<Line<'_>> =
            lines(self.text, line.next).find(|l| l.text == closing && !l.is_indented());
        match closer {
            Some(closer) if kind == Kind::Table => self.table(line, closer),
            _ => drop(scan::fenced(
                self.builder,
                if kind == Kind::Comment {
                    kind
                } else {
                    Kind::Code
                },
                line,
                closer,
                self.text.len(),
            )),
        }
        Some(closer.map_or(self.text.len(), |closer| closer.next))
    }

    /// Cells start at a bar; the first line, or all up to the first blank line, sets the width of a row.
    fn table(&mut self, opener: Line<'t>, closer: Line<'t>) {
        let text: &str = &self.text[..closer.start];
        let mut bars: Vec<usize> = text[opener.next..]
            .match_indices('|')
            .map(|(at, _)| opener.next + at)
            .filter(|&at| !text[..at].ends_with('\\'))
            .collect();
        let within = |end: usize| bars.iter().take_while(|&&bar| bar < end).count();
        let first_line: usize = bars
            .first()
            .map_or(0, |&bar| within(line_at(text, bar).next));
        let first_block: usize = bars
            .first()
            .and_then(|&bar| lines(text, bar).find(Line::is_blank))
            .map_or(1, |line| within(line.start));
        let width: usize = if first_line > 1 {
            first_line
        } else {
            first_block.max(1)
        };
        bars.push(text.len());
        let depth: usize = self.builder.open(Kind::Table, opener.content.start());
        self.builder.fill(opener.content.end());
        INLINE.read(
            self.builder,
            text,
            Span::new(opener.next, bars[0]).trimmed(text),
        );
        for (index, ends) in bars.windows(2).enumerate() {
            if index % width == 0 {
                self.builder.close_to(depth + 1);
                self.builder.open(Kind::Row, ends[0]);
            }
            let cell: Span = Span::new(ends[0], ends[1]).trimmed(text);
            let inside: usize = self.builder.open(Kind::Cell, cell.start());
            self.builder
                .leaf(Kind::Markup, cell.start(), cell.start() + 1);
            let mut paragraph: Option<Span> = None;
            for line in lines(&text[..cell.end()], cell.start() + 1) {
                match (line.is_blank(), paragraph) {
                    (true, Some(_)) => INLINE.block(
                        self.builder,
                        text,
                        Kind::Paragraph,
                        paragraph.take().unwrap_or_default(),
                    ),
                    (true, None) => {}
                    (false, so_far) => {
                        paragraph =
                            Some(so_far.map_or(line.content, |span| span.cover(line.content)))
                    }
                }
            }
            INLINE.read(self.builder, text, paragraph.unwrap_or_default());
            self.builder.close_to(inside);
        }
        self.builder.close_pair(depth, closer.content);
    }

    fn item(&mut self, line: Line<'t>, marker: Span) -> usize {
        let name: &'t str = marker
            .of(line.text)
            .trim_start_matches(|c: char| c.is_ascii_digit() || c == '<');
        match self.lists.iter().position(|&(open, _)| open == name) {
            Some(index) => {
                self.builder.close_to(self.lists[index].1 + 1);
                self.lists.truncate(index + 1);
            }
            None => {
                self.lists
                    .push((name, self.builder.open(Kind::List, line.content.start())));
                if name.ends_with(['.', '>']) {
                    self.builder.set(Property::Numbered);
                }
            }
        }
        (self.attached, self.literal_style) = (false, false);
        let start: usize = line.content.start();
        self.builder.open(Kind::Item, start);
        INLINE.read(
            self.builder,
            self.text,
            Span::new(start, start + marker.start()),
        );
        self.builder
            .leaf(Kind::Markup, start + marker.start(), start + marker.end());
        let last: Line<'_> = self.last_line(line);
        INLINE.read(
            self.builder,
            self.text,
            Span::new(start + marker.end(), last.content.end()).trimmed(self.text),
        );
        last.next
    }

    fn paragraph(&mut self, first: Line<'t>, literal: bool) -> usize {
        let last: Line<'_> = self.last_line(first);
        let span: Span = first.content.cover(last.content);
        match literal {
            true => self
                .builder
                .enclosed(Kind::Code, span, Kind::Verbatim, span),
            false => INLINE.block(self.builder, self.text, Kind::Paragraph, span),
        }
        last.next
    }

    fn last_line(&self, first: Line<'t>) -> Line<'t> {
        let in_list = |line: &Line<'_>| {
            !self.lists.is_empty() && (line.text == "+" || item_marker(line.text).is_some())
        };
        let interrupts = |line: &Line<'_>| {
            line.is_blank()
                || delimiter(*line).is_some()
                || is_attribute_list(line.text)
                || line.text.starts_with("//")
                || is_attribute_entry(line.text)
                || in_list(line)
        };
        lines(self.text, first.next)
            .take_while(|line| !interrupts(line))
            .last()
            .unwrap_or(first)
    }
}

/// The kind of block that a delimiter line opens.
fn delimiter(line: Line<'_>) -> Option<Kind> {
    match line.repeated_sign() {
        _ if line.is_indented() => None,
        _ if line.text == "--" => Some(Kind::Block),
        _ if line.text.starts_with("```") => Some(Kind::Code),
        _ if line.text.len() < 4 => None,
        Some(b'-' | b'.' | b'+') => Some(Kind::Code),
        Some(b'/') => Some(Kind::Comment),
        Some(b'=' | b'*') => Some(Kind::Block),
        Some(b'_') => Some(Kind::Quote),
        _ => line
            .text
            .strip_prefix('|')
            .filter(|rest| rest.bytes().all(|b| b == b'='))
            .map(|_| Kind::Table),
    }
}

/// Where in the line a bullet, a number, a callout or the `::` after a term stands.
fn item_marker(line: &str) -> Option<Span> {
    let word: &str = line
        .split(' ')
        .next()
        .filter(|word| !word.is_empty() && word.len() < line.len())
        .unwrap_or("?");
    let number = |digits: Option<&str>| {
        digits.is_some_and(|d| !d.is_empty() && d.bytes().all(|b| b.is_ascii_digit()))
    };
    let bullet: bool = word == "-"
        || word.len() <= 5 && (word.bytes().all(|b| b == b'*') || word.bytes().all(|b| b == b'.'));
    if bullet
        || number(word.strip_suffix('.'))
        || number(word.strip_prefix('<').and_then(|w| w.strip_suffix('>')))
    {
        return Some(Span::new(0, word.len()));
    }
    let colons: usize = scan::find(line, Span::new(0, line.len().min(120)), "::")
        .filter(|&at| at > 0 && !line.starts_with(['/', ':']))?;
    let end: usize = run_end(line, colons, |b| b == b':');
    line.as_bytes()
        .get(end)
        .is_none_or(|&b| is_blank(b))
        .then(|| Span::new(colons, end))
}

fn is_attribute_list(line: &str) -> bool {
    line.len() > 2 && line.starts_with('[') && line.ends_with(']') && line.as_bytes()[1].is_ascii()
}

fn is_attribute_entry(line: &str) -> bool {
    line.strip_prefix(':')
        .and_then(|rest| rest.split_once(':'))
        .is_some_and(|(name, _)| !name.is_empty() && !name.contains(' '))
}

fn is_block_macro(line: &str) -> bool {
    line.ends_with(']')
        && line
            .split_once("::")
            .is_some_and(|(name, _)| name.bytes().all(|b| b.is_ascii_alphanumeric()))
}

/// The line end after ` +` is a break that readers see.
fn hard_break(builder: &mut Builder, text: &str, rest: Span) -> bool {
    let breaks: bool = rest.of(text).starts_with('\n')
        && text[..rest.start()].trim_end_matches('\r').ends_with(" +");
    if breaks {
        prose_until(builder, rest.start());
        builder.leaf(Kind::Markup, rest.start(), rest.start() + 1);
    }
    breaks
}
