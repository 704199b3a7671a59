//! MediaWiki's wikitext: headings, lists, tables, links, templates, references and raw text in
//! tags.

mod closers;
mod markup;
pub mod reading;

use super::scan::{self, Line, line_at, run_end};
use super::{html, start_tag, tags};
use crate::span::Span;
use crate::tree::{Blanks, Builder, Escapes, Kind, Property};
use closers::{end_tag, nested_end, split_outside_brackets, tag_content};
use markup::INLINE;

pub fn parse(builder: &mut Builder, text: &str) {
    builder.set_escapes(Escapes::Html);
    builder.set_blanks(Blanks::Wrapped);
    let mut tables = Vec::new();
    let (mut at, mut empty_lines) = (0, 0);
    while at < text.len() && !builder.failed() {
        let line = logical_line(text, at);
        at = line.next;
        let kind = block_kind(text, line, !tables.is_empty());
        let open = builder.current_kind();
        if kind.is_some() {
            set_gap_before(builder, text, line, std::mem::take(&mut empty_lines));
        } else {
            empty_lines += 1;
        }
        if matches!(open, Kind::Paragraph | Kind::List | Kind::Code) && kind != Some(open) {
            builder.close();
        }
        match kind {
            None => {}
            Some(Kind::Heading) => heading(builder, text, line),
            Some(Kind::Table) => table_line(builder, text, line, &mut tables),
            Some(Kind::Block) => scan::value_block(builder, line.content),
            Some(kind) => {
                // Lines of one kind in a row make one paragraph, list or block of code.
                if kind != open {
                    // Only the first blank of a preformatted line is syntax.
                    let start = match kind {
                        Kind::Code => line.start + 1,
                        _ => line.content.start(),
                    };
                    builder.open(kind, start);
                    if kind == Kind::List && line.text.starts_with('#') {
                        builder.set(Property::Numbered);
                    }
                }
                block_line(builder, text, line, kind);
            }
        }
    }
    for table in tables {
        builder.unbalanced(table.opener);
    }
}

struct OpenTable {
    opener: Span,
    depth: usize,
}

/// The kind of block that a line belongs to, or `None` if it is blank.
fn block_kind(text: &str, line: Line<'_>, in_table: bool) -> Option<Kind> {
    Some(match line.text.as_bytes().first()? {
        b'{' if line.text.starts_with("{|") => Kind::Table,
        b'|' | b'!' if in_table => Kind::Table,
        _ if line.is_indented() && !opens_with_block_tag(text, line) => Kind::Code,
        b'=' if line.text.len() > 2 && line.text.ends_with('=') => Kind::Heading,
        b'*' | b'#' | b':' | b';' => Kind::List,
        b'-' if line.text.starts_with("----") => Kind::Block,
        _ => Kind::Paragraph,
    })
}

/// Whether a line starts with a comment or with the tag of a block, before which a blank is
/// nothing.
fn opens_with_block_tag(text: &str, line: Line<'_>) -> bool {
    if !line.text.starts_with('<') {
        return false;
    }
    tags::lexeme_at(text, line.content.start()).is_some_and(|tag| {
        let name = tag.inner.of(text);
        let kind = match tag_content(name) {
            Some((kind, _)) => kind,
            None => (html::VOCABULARY.element_type)(name).kind,
        };
        tag.kind == tags::LexemeKind::Comment || kind.is_block() && name != "br"
    })
}

/// Says what counts in the blanks before a line.
///
/// One empty line only parts blocks, which the tree shows. Each further one makes a line break.
fn set_gap_before(builder: &mut Builder, text: &str, line: Line<'_>, empty_lines: usize) {
    let gap = &text[builder.at().min(line.start)..line.start];
    // A line of blanks continues preformatted text, and what follows a comment is read as if the
    // comment were not there.
    let has_doubt = gap.contains("\n ") || line.is_indented() && line.text.starts_with("<!--");
    builder.set_next_gap(if has_doubt {
        Blanks::Exact
    } else if empty_lines > 1 {
        Blanks::Lines
    } else if matches!(builder.current_kind(), Kind::Cell | Kind::Row | Kind::Table) {
        Blanks::Wrapped
    } else {
        Blanks::Collapsed
    });
}

/// A line, with all the lines of any template, comment or tag that starts on it.
fn logical_line(text: &str, start: usize) -> Line<'_> {
    let mut at = start;
    while let Some(found) = memchr::memchr3(b'\n', b'{', b'<', &text.as_bytes()[at..]) {
        at += found;
        if text[at..].starts_with('\n') {
            break;
        }
        at = multiline_end(text, at).unwrap_or(at + 1);
    }
    Line::covering(text, Span::new(start, line_at(text, at).next))
}

/// The end of the template, comment or element at `at`, if it is one that may span lines.
fn multiline_end(text: &str, at: usize) -> Option<usize> {
    let rest = Span::new(at, text.len());
    match text.as_bytes()[at..] {
        [b'{', ..] => nested_end(text, rest, "{{", "}}"),
        [b'<', b'!', b'-', b'-', ..] => Some(tags::lexeme_at(text, at)?.span.end()),
        [b'<', first, ..] if first.is_ascii_alphabetic() => {
            let tag = tags::lexeme_at(text, at)?;
            tag_content(tag.inner.of(text))?;
            Some(end_tag(text, tag, rest)?.end())
        }
        _ => None,
    }
}

/// Adds a line to the open paragraph, list or block of code.
fn block_line(builder: &mut Builder, text: &str, line: Line<'_>, kind: Kind) {
    let span = line.content;
    match kind {
        Kind::List => {
            let marker_end = run_end(text, span.start(), |b| b"*#:;".contains(&b));
            INLINE.element(
                builder,
                text,
                Kind::Item,
                span,
                Span::new(marker_end, span.end()),
            );
        }
        Kind::Code => {
            let length = text[line.start..line.next]
                .trim_end_matches(['\r', '\n'])
                .len();
            builder.leaf(Kind::Verbatim, builder.at(), line.start + length)
        }
        _ => INLINE.read(builder, text, span),
    }
}

fn heading(builder: &mut Builder, text: &str, line: Line<'_>) {
    let left = line.text.bytes().take_while(|&b| b == b'=').count();
    let right = line.text.bytes().rev().take_while(|&b| b == b'=').count();
    let signs = left.min(right).min(6).min((line.text.len() - 1) / 2);
    let (level, start) = (signs as u8, line.content.start());
    let title = Span::new(start + signs, line.content.end() - signs);
    builder.open_section(level, start);
    builder.open_heading(level, start);
    INLINE.enclose(builder, text, line.content, title);
    builder.heading(level, start, title);
}

/// Adds a line that opens or closes a table, or holds its caption, a row's start or cells.
fn table_line(builder: &mut Builder, text: &str, line: Line<'_>, tables: &mut Vec<OpenTable>) {
    let start = line.content.start();
    let sign = Span::new(start, start + 2);
    let rest = Span::new(sign.end(), line.content.end());
    if line.text.starts_with("{|") {
        let depth = builder.open(Kind::Table, start);
        tables.push(OpenTable {
            opener: sign,
            depth,
        });
    }
    let depth = tables.last().map_or(0, |table| table.depth);
    match line.text.get(..2) {
        Some("|}") => {
            tables.pop();
            builder.close_pair(depth, sign);
            INLINE.read(builder, text, rest);
        }
        Some("|+") => {
            builder.open(Kind::Block, start);
            let content = cell_opener(builder, text, sign, rest);
            INLINE.enclose(builder, text, content, content);
        }
        Some(opener @ ("{|" | "|-")) => {
            if opener == "|-" {
                builder.close_to(depth + 1);
                builder.open(Kind::Row, start);
            }
            if !add_with_attributes(builder, text, sign, rest, rest.end()) {
                builder.leaf(Kind::Markup, start, sign.end());
                builder.leaf(Kind::Value, rest.start(), rest.end());
            }
        }
        _ => cells(builder, text, line, depth),
    }
}

/// Adds the cells on a line to the table that was opened at `depth`. The last cell stays open.
fn cells(builder: &mut Builder, text: &str, line: Line<'_>, depth: usize) {
    let start = line.content.start();
    if builder.depth() == depth + 1 {
        builder.open(Kind::Row, start);
    }
    let separators: &[&str] = if line.text.starts_with('!') {
        &["||", "!!"]
    } else {
        &["||"]
    };
    let mut marker = Span::new(start, start + 1);
    for cell in split_outside_brackets(
        text,
        Span::new(marker.end(), line.content.end()),
        separators,
    ) {
        builder.close_to(depth + 2);
        builder.open(Kind::Cell, marker.start());
        let content = cell_opener(builder, text, marker, cell);
        INLINE.read(builder, text, content.trimmed(text));
        marker = Span::new(cell.end(), cell.end() + 2);
    }
}

/// Adds the marker of a cell or a caption, with the attributes and the bar that `rest` may start
/// with. Returns the content.
fn cell_opener(builder: &mut Builder, text: &str, marker: Span, rest: Span) -> Span {
    if rest.of(text).contains('|')
        && let [list, _, ..] = split_outside_brackets(text, rest, &["|"])[..]
        && add_with_attributes(builder, text, marker, list, list.end() + 1)
    {
        return Span::new(list.end() + 1, rest.end());
    }
    builder.leaf(Kind::Markup, marker.start(), marker.end());
    rest
}

/// Adds all from `marker` to `end` as a start tag if `list` holds attributes and nothing else, and
/// returns whether it does.
fn add_with_attributes(
    builder: &mut Builder,
    text: &str,
    marker: Span,
    list: Span,
    end: usize,
) -> bool {
    let attributes: Vec<_> = tags::attributes_from(&text[..list.end()], list.start()).collect();
    let read_end = attributes
        .last()
        .map_or(list.start(), |last| last.span.end());
    // Blanks are free in a tag, but a line end or a link is not among attributes.
    let is_list = Span::new(read_end, list.end()).is_blank(text)
        && attributes.iter().any(|attribute| attribute.value.is_some())
        && !list.of(text).contains(['\n', '[']);
    if is_list {
        let tag = tags::Lexeme {
            kind: tags::LexemeKind::StartTag,
            span: Span::new(marker.start(), end),
            inner: marker,
        };
        start_tag::add(builder, text, &html::VOCABULARY, tag, &attributes);
    }
    is_list
}
