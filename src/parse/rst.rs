//! reStructuredText. Indentation opens and closes blocks, so a change of it that matters changes the tree.

use unicode_width::UnicodeWidthStr;

use super::inline::{Syntax, pair};
use super::scan::{self, Line, line_at, lines, run_end};
use crate::span::{Span, is_blank};
use crate::tree::{Builder, Kind, Property};

static INLINE: Syntax = Syntax {
    triggers: b"`*|",
    delimiters: &[
        pair("``", "``", Kind::Literal, Kind::Value, true),
        pair("**", "**", Kind::Strong, Kind::Prose, true),
        pair("*", "*", Kind::Emphasis, Kind::Prose, true),
        pair("`", "`", Kind::Link, Kind::Value, true),
        pair("|", "|", Kind::Link, Kind::Value, true),
    ],
    special: |_, _, _| false,
};

/// The margin of a body is judged by its first lines, so that nested bodies are not read over and over.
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
    let mut at: usize = 0;
    while at < text.len() && !reader.builder.failed() {
        let line: Line<'_> = line_at(text, at);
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
    /// The column of each open container's content, and the depth that it was opened at.
    containers: Vec<(usize, usize)>,
    /// The adornments of headings in order of appearance, which is what gives them their levels.
    styles: Vec<(u8, bool)>,
}

impl<'t> Reader<'_, 't> {
    /// Reads the block that starts on `line`, and returns where the next line starts.
    fn line(&mut self, mut line: Line<'t>) -> usize {
        let mut column: usize = self.indent(line);
        while let Some((_, depth)) = self.containers.pop_if(|(content, _)| column < *content) {
            self.builder.close_to(depth);
        }
        if column > self.containers.last().map_or(0, |&(content, _)| content) {
            self.contain(Kind::Quote, "", line.content.start(), column);
        }
        while let Some(marker) = item_marker(line.text)
            .filter(|_| !self.builder.failed() && self.underline(line).is_none())
        {
            if self.builder.current_kind() != Kind::List {
                self.builder.open(Kind::List, line.content.start());
                if line.text[..marker].ends_with(['.', ')']) {
                    self.builder.set(Property::Numbered);
                }
            }
            let rest: Span =
                Span::new(line.content.start() + marker, line.content.end()).trimmed(self.text);
            // A bullet's text lines up after it; a field's or footnote's may hang at any depth.
            let hanging: Option<usize> = line
                .text
                .starts_with([':', '.'])
                .then(|| self.body_indent(line, column))
                .flatten();
            column =
                hanging.unwrap_or(column + (rest.start() - line.content.start()).max(marker + 1));
            self.contain(Kind::Item, "", line.content.start(), column);
            self.builder.leaf(
                Kind::Markup,
                line.content.start(),
                line.content.start() + marker,
            );
            if rest.is_empty() {
                return line.next;
            }
            line = Line {
                content: rest,
                text: rest.of(self.text),
                ..line
            };
        }
        if self.builder.current_kind() == Kind::List {
            self.builder.close_to(self.builder.depth() - 1);
        }
        self.block(line, column)
    }

    fn block(&mut self, line: Line<'t>, column: usize) -> usize {
        let border = |signs: &str| {
            line.text.len() > 4 && line.text.bytes().all(|b| signs.as_bytes().contains(&b))
        };
        if let Some(next) = self.heading(line) {
            next
        } else if line.text == ".." || line.text.starts_with(".. ") {
            self.explicit(line, column)
        } else if line.text.starts_with('+') && border("+-=")
            || line.text.contains("= ") && border("= ")
        {
            self.table(line)
        } else if line.text.starts_with(">>> ") {
            let last: Line<'_> = lines(self.text, line.start)
                .take_while(|l| !l.is_blank())
                .last()
                .unwrap_or(line);
            self.code(line, last, column)
        } else {
            self.paragraph(line, column)
        }
    }

    fn heading(&mut self, line: Line<'t>) -> Option<usize> {
        let overlined: bool = line.repeated_sign().is_some();
        let title: Line<'_> = if overlined {
            line_at(self.text, line.next)
        } else {
            line
        };
        let underline: Line<'_> = self
            .underline(title)
            .filter(|_| self.containers.is_empty())?;
        let style: (u8, bool) = (underline.repeated_sign()?, overlined);
        if !self.styles.contains(&style) {
            self.styles.push(style);
        }
        let level: u8 = self.styles.iter().position(|&known| known == style)? as u8 + 1;
        self.builder.open_section(level, line.content.start());
        let depth: usize = self.builder.open_heading(level, line.content.start());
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
        let line: Line<'t> = line_at(self.text, title.next);
        let plausible: bool =
            !title.is_blank() && !line.is_indented() && line.repeated_sign().is_some();
        (plausible && (line.text.len() >= 4 || line.text.len() >= title.text.width()))
            .then_some(line)
    }

    /// A directive, a target or a comment.
    fn explicit(&mut self, line: Line<'t>, column: usize) -> usize {
        let (start, rest) = (line.content.start(), line.text[2..].trim_ascii_start());
        let directive: Option<&str> = rest
            .split_once("::")
            .map(|(name, _)| name)
            .filter(|name| name.starts_with('|') || !name.contains(' '));
        let last: Line<'_> = if directive.is_some() {
            line
        } else {
            self.body(line, column).unwrap_or(line)
        };
        match directive {
            Some(name) => {
                let marker: usize = line.content.end() - rest.len() + name.len() + 2;
                let body: Option<usize> = self.body_indent(line, column);
                self.contain(Kind::Block, name, start, body.unwrap_or(column + 1));
                self.builder.fill(marker);
                let argument: Span = Span::new(marker, line.content.end()).trimmed(self.text);
                if CODE_DIRECTIVES.contains(&name) {
                    self.builder
                        .leaf(Kind::Value, argument.start(), argument.end());
                    return self.literal(line, column);
                }
                if argument.is_empty() {
                    return line.next;
                }
                self.paragraph(
                    Line {
                        content: argument,
                        text: argument.of(self.text),
                        ..line
                    },
                    body.unwrap_or(column + 1),
                )
            }
            None if rest.starts_with('_') => {
                let name: Option<Span> = rest.find(':').filter(|&end| end > 2).map(|end| {
                    Span::new(
                        line.content.end() - rest.len(),
                        line.content.end() - rest.len() + end,
                    )
                });
                scan::target_block(self.builder, line.content.cover(last.content), name);
                last.next
            }
            None => {
                let depth: usize = self.builder.open(Kind::Block, start);
                self.builder.enclosed(
                    Kind::Comment,
                    line.content.cover(last.content),
                    Kind::Prose,
                    Span::new(start + 2, last.content.end()),
                );
                self.builder.close_to(depth);
                last.next
            }
        }
    }

    fn paragraph(&mut self, first: Line<'t>, column: usize) -> usize {
        let continues = |line: &Line<'_>| {
            !line.is_blank()
                && self.indent(*line) == column
                && !(column > 0
                    && line.text.starts_with(':')
                    && first.content.start() - first.start > column)
        };
        let last: Line<'_> = lines(self.text, first.next)
            .take_while(continues)
            .last()
            .unwrap_or(first);
        INLINE.block(
            self.builder,
            self.text,
            Kind::Paragraph,
            first.content.cover(last.content),
        );
        if last.text.ends_with("::") {
            self.literal(last, column)
        } else {
            last.next
        }
    }

    /// Adds the lines after `line` that are indented past `column`, as code.
    fn literal(&mut self, line: Line<'t>, column: usize) -> usize {
        let first: Option<Line<'_>> = lines(self.text, line.next).find(|line| !line.is_blank());
        let margin: Option<usize> = self
            .indented_after(line, column)
            .map(|line| self.indent(line))
            .min();
        match (first, self.body(line, column), margin) {
            (Some(first), Some(last), Some(margin)) => self.code(first, last, margin),
            _ => line.next,
        }
    }

    fn code(&mut self, first: Line<'t>, last: Line<'t>, margin: usize) -> usize {
        let inside = |line: Line<'_>| {
            if line.is_blank() {
                line.next - 1
            } else {
                line.content.start()
                    - self
                        .indent(line)
                        .saturating_sub(margin)
                        .min(line.content.start() - line.start)
            }
        };
        let spans: Vec<Span> = lines(&self.text[..last.content.end()], first.start)
            .map(|line| Span::new(inside(line), line.next))
            .collect();
        let depth: usize = self.builder.open(Kind::Code, inside(first));
        for span in spans {
            self.builder.leaf(Kind::Verbatim, span.start(), span.end());
        }
        self.builder.close_to(depth);
        last.next
    }

    /// A grid or simple table. A row that does not line up with the border counts as unbalanced.
    fn table(&mut self, top: Line<'t>) -> usize {
        let depth: usize = self.builder.open(Kind::Table, top.content.start());
        let mut next: usize = top.next;
        scan::rule(self.builder, self.text, top.content);
        for line in lines(self.text, top.next).take_while(|line| !line.is_blank()) {
            next = line.next;
            let is_border: bool =
                line.text.len() > 2 && line.text.bytes().all(|b| b"+-= ".contains(&b));
            let fits: bool = if top.text.starts_with('+') {
                line.text.width() == top.text.len()
            } else {
                is_border || fits_columns(self.text, top, line)
            };
            if !fits {
                self.builder.unbalanced(line.content);
            }
            if is_border {
                scan::rule(self.builder, self.text, line.content);
            } else {
                self.row(line, top);
            }
        }
        self.builder.close_to(depth);
        next
    }

    fn row(&mut self, line: Line<'t>, top: Line<'t>) {
        let grid: bool = top.text.starts_with('+');
        let offset: usize = line.content.start();
        let mut starts: Vec<usize> = match grid {
            true => line
                .text
                .match_indices('|')
                .map(|(at, _)| offset + at)
                .collect(),
            false => line
                .text
                .match_indices("  ")
                .map(|(at, _)| run_end(self.text, offset + at, is_blank).min(line.content.end()))
                .collect(),
        };
        starts.insert(0, offset);
        starts.push(line.content.end() - usize::from(grid && line.text.ends_with('|')));
        starts.dedup();
        let depth: usize = self.builder.open(Kind::Row, offset);
        for cell in starts
            .windows(2)
            .map(|ends| Span::new(ends[0], ends[1]).trimmed(self.text))
        {
            let bar: usize = usize::from(grid && cell.of(self.text).starts_with('|'));
            INLINE.element(
                self.builder,
                self.text,
                Kind::Cell,
                cell,
                Span::new(cell.start() + bar, cell.end()),
            );
        }
        self.builder.fill(line.content.end());
        self.builder.close_to(depth);
    }

    fn contain(&mut self, kind: Kind, name: &str, start: usize, column: usize) {
        self.containers
            .push((column, self.builder.open_named(kind, name, start)));
    }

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

/// Whether a simple table's row is blank wherever its border is.
fn fits_columns(text: &str, top: Line<'_>, row: Line<'_>) -> bool {
    let (border, cells) = (
        &text[top.start..top.content.end()],
        &text[row.start..row.content.end()],
    );
    !cells.is_ascii()
        || border
            .bytes()
            .zip(cells.bytes())
            .all(|(above, below)| above != b' ' || below == b' ')
}

/// The length of a bullet, an enumerator, a field name, a footnote label or the bar of a line block.
fn item_marker(line: &str) -> Option<usize> {
    let word: &str = &line[..line
        .bytes()
        .take(80)
        .position(is_blank)
        .unwrap_or(if line.len() <= 80 { line.len() } else { 0 })];
    let counts = |n: &str| {
        n == "#"
            || !n.is_empty() && n.bytes().all(|b| b.is_ascii_digit())
            || n.len() == 1 && n.starts_with(|c: char| c.is_ascii_lowercase())
    };
    if ["-", "*", "+", "•", "|"].contains(&word)
        || word
            .strip_suffix(['.', ')'])
            .is_some_and(|n| counts(n.trim_start_matches('(')))
    {
        return Some(word.len());
    }
    let closer: u8 = if line.starts_with(".. [") {
        b']'
    } else {
        line.bytes().next().filter(|&b| b == b':')?
    };
    let end: usize = line
        .bytes()
        .take(80)
        .skip(1)
        .position(|b| b == closer)
        .filter(|&at| at > 0)?
        + 2;
    line.as_bytes()
        .get(end)
        .is_none_or(|&b| is_blank(b))
        .then_some(end)
}
