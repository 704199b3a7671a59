//! reStructuredText. Indentation opens and closes blocks, so a change of it that matters changes
//! the tree. A blank line counts wherever docutils needs one or reads the text otherwise for it.

mod explicit;
mod labels;
mod markers;
mod markup;
pub mod reading;
mod table;

use unicode_width::UnicodeWidthStr;

use super::scan::{self, Line, line_at, lines};
use crate::span::Span;
use crate::tree::{Blanks, Builder, Family, Kind, Property};
use markers::{ListKind, Marker};
use markup::INLINE;

/// The margin of a body is judged by its first lines, so that nested bodies are not read over and
/// over.
const BODY_LINES: usize = 200;

pub fn parse(builder: &mut Builder, text: &str) {
    builder.set_blanks(Blanks::Wrapped);
    let mut reader = Reader {
        builder,
        text,
        containers: Vec::new(),
        styles: Vec::new(),
        last: Sibling::Other,
    };
    let mut at = 0;
    while at < text.len() && !reader.builder.failed() {
        let line = line_at(text, at);
        at = if line.is_blank() {
            line.next
        } else {
            reader.line(line)
        };
    }
}

struct Reader<'r, 't> {
    builder: &'r mut Builder,
    text: &'t str,
    containers: Vec<Container>,
    /// The adornments of headings in order of appearance, which is what gives them their levels.
    styles: Vec<Adornment>,
    /// The last block of the innermost container.
    last: Sibling,
}

/// What a block is, as far as that says whether the next one needs a blank line before it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sibling {
    Item(ListKind),
    Explicit,
    Other,
}

/// A node that stays open while its lines are indented.
struct Container {
    /// The column of its content.
    column: usize,
    depth: usize,
    /// What it is to the block that follows it.
    sibling: Sibling,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Adornment {
    sign: u8,
    overlined: bool,
}

impl<'t> Reader<'_, 't> {
    /// Reads the block that starts on `line`, and returns where the next line starts.
    fn line(&mut self, mut line: Line<'t>) -> usize {
        let mut column = line.indent(self.text);
        while let Some(ended) = self.containers.pop_if(|open| column < open.column) {
            self.builder.close_to(ended.depth);
            self.last = ended.sibling;
        }
        if column > self.containers.last().map_or(0, |open| open.column) {
            self.last = Sibling::Other;
            self.contain(Kind::Quote, "", line.content.start(), column);
        }
        while let Some(marker) = self.marker(line, column)
            && !self.builder.failed()
        {
            column = self.item(line, marker, column);
            line = line.after(self.text, marker.length);
            if line.is_blank() {
                return line.next;
            }
        }
        if self.builder.current_kind() == Kind::List {
            self.builder.close();
        }
        self.block(line, column)
    }

    /// The marker of the item that `line` starts. A number or an option needs the next line to
    /// agree.
    fn marker(&self, line: Line<'t>, column: usize) -> Option<Marker> {
        let marker = Marker::of(line.text).filter(|_| self.underline(line).is_none())?;
        let next = line_at(self.text, line.next);
        let is_item = match marker.kind {
            ListKind::Numbers(_) => {
                next.is_blank()
                    || next.indent(self.text) != column
                    || Marker::of(next.text).is_some_and(|other| other.kind == marker.kind)
            }
            ListKind::Options => {
                marker.length < line.text.len() || self.body_indent(line, column).is_some()
            }
            _ => true,
        };
        is_item.then_some(marker)
    }

    /// Opens the item whose marker starts `line`, and returns the column of its content.
    fn item(&mut self, line: Line<'t>, marker: Marker, column: usize) -> usize {
        let start = line.content.start();
        // Another bullet starts another list.
        if self.builder.current_kind() == Kind::List && self.last != Sibling::Item(marker.kind) {
            self.builder.close();
        }
        // A blank line ends a line block, and the options of a directive.
        let may_be_option = marker.kind == ListKind::Fields && !self.containers.is_empty();
        self.follow(
            Sibling::Item(marker.kind),
            marker.kind != ListKind::Lines && !may_be_option,
        );
        if self.builder.current_kind() != Kind::List {
            self.builder.open(Kind::List, start);
            if matches!(marker.kind, ListKind::Numbers(_)) {
                self.builder.set(Property::Numbered);
            }
        }
        let content = if marker.kind.hangs()
            && let Some(hanging) = self.body_indent(line, column)
        {
            hanging
        } else {
            let rest = line.after(self.text, marker.length);
            let width = line.text[..marker.length].width();
            column + width + (rest.content.start() - start - marker.length).max(1)
        };
        let is_row = self.builder.parent_name() == "list-table" && !marker.kind.hangs();
        self.contain(Kind::Item, "", start, content);
        if is_row {
            self.builder.set(Property::RowOfItems);
        }
        self.note_item_name(line, marker);
        let kind = match marker.kind {
            ListKind::Options => Kind::Value,
            _ => Kind::Markup,
        };
        self.builder.leaf(kind, start, start + marker.length);
        if marker.kind == ListKind::Lines {
            self.builder.set_next_gap(Blanks::Lines);
        }
        content
    }

    /// Records the name that a footnote defines, or the `:name:` option of a directive.
    fn note_item_name(&mut self, line: Line<'t>, marker: Marker) {
        let signs = Span::new(line.content.start(), line.content.start() + marker.length);
        if marker.kind == ListKind::Fields && line.is_indented() {
            self.builder.sibling_key(self.builder.current(), signs);
        }
        if let Some(name) = labels::footnote_name(self.text, signs) {
            self.builder.set(Property::Entry);
            self.builder
                .signed_key(Span::new(signs.start() + ".. ".len(), name.end()));
            self.builder.define(Family::Link, name);
        } else if signs.of(self.text) == ":name:" && line.is_indented() {
            let name = line.after(self.text, marker.length).content;
            self.builder.define(Family::Link, name);
        }
    }

    /// Notes the block that comes next. After one like it, a blank line may make no difference.
    fn follow(&mut self, next: Sibling, may_stand_close: bool) {
        if self.last == next && may_stand_close {
            self.builder.free_next_gap();
        }
        self.last = next;
    }

    fn block(&mut self, line: Line<'t>, column: usize) -> usize {
        let is_explicit = line.text == ".." || line.text.starts_with(".. ");
        let sibling = if is_explicit {
            Sibling::Explicit
        } else {
            Sibling::Other
        };
        self.follow(sibling, is_explicit);
        if let Some(next) = self.heading(line) {
            next
        } else if is_explicit {
            self.explicit(line, column)
        } else if table::starts_at(line) {
            table::add(self.builder, self.text, line)
        } else if line.text.starts_with(">>> ") {
            self.code_to_blank_line(line, column)
        } else {
            self.paragraph(line, column)
        }
    }

    fn heading(&mut self, line: Line<'t>) -> Option<usize> {
        let overlined = line.repeated_sign().is_some();
        let title = if overlined {
            line_at(self.text, line.next)
        } else {
            line
        };
        if !self.containers.is_empty() {
            return None;
        }
        let underline = self.underline(title)?;
        let style = Adornment {
            sign: underline.repeated_sign()?,
            overlined,
        };
        if !self.styles.contains(&style) {
            self.styles.push(style);
        }
        let level = self.styles.iter().position(|&known| known == style)? as u8 + 1;
        self.builder.open_section(level, line.content.start());
        let depth = self.builder.open_heading(level, line.content.start());
        // Docutils complains of a line that is shorter than the title, or than the other line.
        let is_sound = underline.text.len() >= self.text[title.start..title.content.end()].width()
            && (!overlined || line.text == underline.text && !line.is_indented());
        if !is_sound {
            self.builder.set_blanks(Blanks::Lines);
        }
        if overlined {
            scan::checked_rule(self.builder, self.text, line.content, is_sound);
        }
        INLINE.read(self.builder, self.text, title.content);
        scan::checked_rule(self.builder, self.text, underline.content, is_sound);
        self.builder.close_to(depth);
        self.builder.set_next_gap(Blanks::Collapsed);
        self.builder
            .heading(level, line.content.start(), title.content);
        self.builder.define(Family::Title, title.content);
        Some(underline.next)
    }

    fn underline(&self, title: Line<'_>) -> Option<Line<'t>> {
        let line = line_at(self.text, title.next);
        let plausible = !title.is_blank() && !line.is_indented() && line.repeated_sign().is_some();
        (plausible && (line.text.len() >= 4 || line.text.len() >= title.text.width()))
            .then_some(line)
    }

    fn paragraph(&mut self, first: Line<'t>, column: usize) -> usize {
        let last = self.last_line(first, column);
        let span = first.content.union(last.content);
        self.builder.open(Kind::Paragraph, span.start());
        // Directly above an indented line it is a term, which has to be one line.
        let below = line_at(self.text, last.next);
        if !below.is_blank() && below.indent(self.text) > column {
            self.builder.set_blanks(Blanks::Lines);
        }
        INLINE.enclose(self.builder, self.text, span, span);
        if !last.text.ends_with("::") {
            return last.next;
        }
        // Literal lines need no indentation if each starts with the same sign.
        match lines(self.text, last.next).find(|line| !line.is_blank()) {
            Some(next) if next.indent(self.text) == column && is_quoted(self.text, next) => {
                self.code_to_blank_line(next, column)
            }
            _ => self.literal(last, column),
        }
    }

    /// The last line of the paragraph that starts on `first`.
    fn last_line(&self, first: Line<'t>, column: usize) -> Line<'t> {
        // The options of a directive are no part of an argument that starts on the directive's
        // line.
        let is_argument = self.builder.current_kind() == Kind::Block
            && self.text[first.start..first.content.start()].contains("::");
        let is_option =
            |line: &Line<'_>| Marker::of(line.text).is_some_and(|m| m.kind == ListKind::Fields);
        lines(self.text, first.next)
            .take_while(|line| !line.is_blank() && line.indent(self.text) == column)
            .take_while(|line| !(is_argument && is_option(line)))
            .last()
            .unwrap_or(first)
    }

    fn code_to_blank_line(&mut self, first: Line<'t>, column: usize) -> usize {
        let last = lines(self.text, first.start)
            .take_while(|line| !line.is_blank())
            .last();
        scan::indented_code(
            self.builder,
            self.text,
            first,
            last.unwrap_or(first),
            column,
        )
    }

    /// Adds the lines after `line` that are indented past `column`, as code.
    fn literal(&mut self, line: Line<'t>, column: usize) -> usize {
        let first = lines(self.text, line.next).find(|line| !line.is_blank());
        let margin = self
            .indented_after(line, column)
            .map(|line| line.indent(self.text))
            .min();
        match (first, self.body(line, column), margin) {
            (Some(first), Some(last), Some(margin)) => {
                scan::indented_code(self.builder, self.text, first, last, margin)
            }
            _ => line.next,
        }
    }

    fn contain(&mut self, kind: Kind, name: &str, start: usize, column: usize) {
        let depth = self.builder.open_named(kind, name, start);
        let sibling = std::mem::replace(&mut self.last, Sibling::Other);
        self.containers.push(Container {
            column,
            depth,
            sibling,
        });
    }

    /// The filled lines after `line`, for as long as they are indented past `column`.
    fn indented_after(&self, line: Line<'_>, column: usize) -> impl Iterator<Item = Line<'t>> {
        lines(self.text, line.next)
            .filter(|line| !line.is_blank())
            .take_while(move |line| line.indent(self.text) > column)
    }

    /// The last of the lines after `line` that are indented past `column`.
    fn body(&self, line: Line<'_>, column: usize) -> Option<Line<'t>> {
        self.indented_after(line, column).last()
    }

    fn body_indent(&self, line: Line<'_>, column: usize) -> Option<usize> {
        self.indented_after(line, column)
            .take(BODY_LINES)
            .map(|line| line.indent(self.text))
            .min()
    }
}

/// Whether the lines from `first` to the next blank one all start with the same sign.
fn is_quoted(text: &str, first: Line<'_>) -> bool {
    let sign = first.text.as_bytes()[0];
    let mut block = lines(text, first.start).take_while(|line| !line.is_blank());
    sign.is_ascii_punctuation() && block.all(|line| line.text.as_bytes()[0] == sign)
}
