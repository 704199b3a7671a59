//! reStructuredText. Indentation opens and closes blocks, so a change of it that matters changes
//! the tree.

mod markers;
mod table;

use unicode_width::UnicodeWidthStr;

use super::inline::{Syntax, around_words};
use super::scan::{self, Line, line_at, lines};
use crate::span::{Span, is_blank};
use crate::tree::{Builder, Kind, Property};

static INLINE: Syntax = Syntax {
    triggers: b"`*|",
    delimiters: &[
        around_words("``", "``", Kind::Literal, Kind::Value),
        around_words("**", "**", Kind::Strong, Kind::Prose),
        around_words("*", "*", Kind::Emphasis, Kind::Prose),
        around_words("`", "`", Kind::Link, Kind::Value),
        around_words("|", "|", Kind::Link, Kind::Value),
    ],
    special: |_, _, _| false,
};

/// The margin of a body is judged by its first lines, so that nested bodies are not read over and
/// over.
const BODY_LINES: usize = 200;

const CODE_DIRECTIVES: [&str; 10] = [
    "code",
    "code-block",
    "sourcecode",
    "math",
    "raw",
    "parsed-literal",
    "doctest",
    "testcode",
    "toctree",
    "csv-table",
];

pub fn parse(builder: &mut Builder, text: &str) {
    let mut reader = Reader {
        builder,
        text,
        containers: Vec::new(),
        styles: Vec::new(),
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
}

/// A node that stays open while its lines are indented.
struct Container {
    /// The column of its content.
    column: usize,
    depth: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Adornment {
    sign: u8,
    overlined: bool,
}

impl<'t> Reader<'_, 't> {
    /// Reads the block that starts on `line`, and returns where the next line starts.
    fn line(&mut self, mut line: Line<'t>) -> usize {
        let mut column = self.indent(line);
        while let Some(ended) = self.containers.pop_if(|open| column < open.column) {
            self.builder.close_to(ended.depth);
        }
        if column > self.containers.last().map_or(0, |open| open.column) {
            self.contain(Kind::Quote, "", line.content.start(), column);
        }
        while let Some(marker) = markers::length(line.text)
            && self.underline(line).is_none()
            && !self.builder.failed()
        {
            column = self.item(line, marker, column);
            line = line.after(self.text, marker);
            if line.is_blank() {
                return line.next;
            }
        }
        if self.builder.current_kind() == Kind::List {
            self.builder.close();
        }
        self.block(line, column)
    }

    /// Opens the item whose marker starts `line`, and returns the column of its content.
    fn item(&mut self, line: Line<'t>, marker: usize, column: usize) -> usize {
        let start = line.content.start();
        if self.builder.current_kind() != Kind::List {
            self.builder.open(Kind::List, start);
            if line.text[..marker].ends_with(['.', ')']) {
                self.builder.set(Property::Numbered);
            }
        }
        // A bullet's text lines up after it. A field's or a footnote's may hang at any depth.
        let content = if line.text.starts_with([':', '.'])
            && let Some(hanging) = self.body_indent(line, column)
        {
            hanging
        } else {
            let rest = line.after(self.text, marker);
            column + (rest.content.start() - start).max(marker + 1)
        };
        self.contain(Kind::Item, "", start, content);
        self.builder.leaf(Kind::Markup, start, start + marker);
        content
    }

    fn block(&mut self, line: Line<'t>, column: usize) -> usize {
        if let Some(next) = self.heading(line) {
            next
        } else if line.text == ".." || line.text.starts_with(".. ") {
            self.explicit(line, column)
        } else if table::starts_at(line) {
            table::add(self.builder, self.text, line, &INLINE)
        } else if line.text.starts_with(">>> ") {
            let session = lines(self.text, line.start).take_while(|line| !line.is_blank());
            self.code(line, session.last().unwrap_or(line), column)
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
        if overlined {
            scan::rule(self.builder, self.text, line.content);
        }
        INLINE.read(self.builder, self.text, title.content);
        scan::rule(self.builder, self.text, underline.content);
        self.builder.close_to(depth);
        self.builder
            .heading(level, line.content.start(), title.content);
        Some(underline.next)
    }

    fn underline(&self, title: Line<'_>) -> Option<Line<'t>> {
        let line = line_at(self.text, title.next);
        let plausible = !title.is_blank() && !line.is_indented() && line.repeated_sign().is_some();
        (plausible && (line.text.len() >= 4 || line.text.len() >= title.text.width()))
            .then_some(line)
    }

    /// Reads what starts with `..`: a directive, a target or a comment.
    fn explicit(&mut self, line: Line<'t>, column: usize) -> usize {
        let rest = line.after(self.text, 2);
        if let Some((name, _)) = rest.text.split_once("::")
            && (name.starts_with('|') || !name.contains(' '))
        {
            return self.directive(line, name, rest.after(self.text, name.len() + 2), column);
        }
        let last = self.body(line, column).unwrap_or(line);
        let whole = line.content.union(last.content);
        if rest.text.starts_with('_') {
            let start = rest.content.start();
            let key = match rest.text.find(':') {
                Some(length) if length > 2 => Some(Span::new(start, start + length)),
                _ => None,
            };
            scan::target_block(self.builder, whole, key);
        } else {
            scan::comment_block(self.builder, whole);
        }
        last.next
    }

    /// Opens a directive, and reads its argument. The body of a code directive is read too.
    fn directive(
        &mut self,
        line: Line<'t>,
        name: &str,
        argument: Line<'t>,
        column: usize,
    ) -> usize {
        let body = self.body_indent(line, column).unwrap_or(column + 1);
        self.contain(Kind::Block, name, line.content.start(), body);
        self.builder
            .fill(line.after(self.text, 2).content.start() + name.len() + 2);
        if CODE_DIRECTIVES.contains(&name) {
            self.builder.leaf(
                Kind::Value,
                argument.content.start(),
                argument.content.end(),
            );
            self.literal(line, column)
        } else if argument.is_blank() {
            line.next
        } else {
            self.paragraph(argument, body)
        }
    }

    fn paragraph(&mut self, first: Line<'t>, column: usize) -> usize {
        // The options of a directive are no part of an argument that starts on the directive's
        // line.
        let options_may_follow = column > 0 && first.content.start() - first.start > column;
        let last = lines(self.text, first.next)
            .take_while(|line| !line.is_blank() && self.indent(*line) == column)
            .take_while(|line| !(options_may_follow && line.text.starts_with(':')))
            .last()
            .unwrap_or(first);
        INLINE.block(
            self.builder,
            self.text,
            Kind::Paragraph,
            first.content.union(last.content),
        );
        if last.text.ends_with("::") {
            self.literal(last, column)
        } else {
            last.next
        }
    }

    /// Adds the lines after `line` that are indented past `column`, as code.
    fn literal(&mut self, line: Line<'t>, column: usize) -> usize {
        let first = lines(self.text, line.next).find(|line| !line.is_blank());
        let margin = self
            .indented_after(line, column)
            .map(|line| self.indent(line))
            .min();
        match (first, self.body(line, column), margin) {
            (Some(first), Some(last), Some(margin)) => self.code(first, last, margin),
            _ => line.next,
        }
    }

    /// Adds lines of code. Their indentation up to `margin` is layout.
    fn code(&mut self, first: Line<'t>, last: Line<'t>, margin: usize) -> usize {
        self.builder
            .open(Kind::Code, self.code_start(first, margin));
        for line in lines(&self.text[..last.content.end()], first.start) {
            self.builder
                .leaf(Kind::Verbatim, self.code_start(line, margin), line.next);
        }
        self.builder.close();
        last.next
    }

    /// Where a line of code starts, past the margin.
    fn code_start(&self, line: Line<'_>, margin: usize) -> usize {
        if line.is_blank() {
            return line.next - 1;
        }
        let own_indent = self.indent(line).saturating_sub(margin);
        line.content
            .start()
            .saturating_sub(own_indent)
            .max(line.start)
    }

    fn contain(&mut self, kind: Kind, name: &str, start: usize, column: usize) {
        let depth = self.builder.open_named(kind, name, start);
        self.containers.push(Container { column, depth });
    }

    /// The filled lines after `line`, for as long as they are indented past `column`.
    fn indented_after(&self, line: Line<'_>, column: usize) -> impl Iterator<Item = Line<'t>> {
        lines(self.text, line.next)
            .filter(|line| !line.is_blank())
            .take_while(move |line| self.indent(*line) > column)
    }

    /// The last of the lines after `line` that are indented past `column`.
    fn body(&self, line: Line<'_>, column: usize) -> Option<Line<'t>> {
        self.indented_after(line, column).last()
    }

    fn body_indent(&self, line: Line<'_>, column: usize) -> Option<usize> {
        self.indented_after(line, column)
            .take(BODY_LINES)
            .map(|line| self.indent(line))
            .min()
    }

    /// The column of the first sign on a line, with a tab stop every eight columns.
    fn indent(&self, line: Line<'_>) -> usize {
        let blanks = self.text.as_bytes()[line.start..line.next]
            .iter()
            .take_while(|&&b| is_blank(b));
        blanks.fold(0, |column, &b| {
            if b == b'\t' {
                column / 8 * 8 + 8
            } else {
                column + 1
            }
        })
    }
}
