//! How tables read. The tree has no blocks within a cell, so those are found here, line by line.

use super::AsciiDoc;
use super::preface::{Preface, unquoted};
use crate::parse::asciidoc::{cells, signs};
use crate::parse::pieces::within;
use crate::parse::scan::{Line, lines};
use crate::reading::{CellShape, Role, Style, Walk};
use crate::span::Span;
use crate::tree::{Kind, NodeId};

/// Columns past this many have no style.
const STYLED_COLUMNS: usize = 100;

impl AsciiDoc<'_, '_> {
    pub(super) fn table(&mut self, id: NodeId) {
        let tree = self.tree();
        let preface = std::mem::take(&mut self.preface);
        let styles = column_styles(self.text, &preface);
        let has_bars = tree.text_of(id).starts_with(['|', '!'])
            && preface
                .named("format")
                .is_none_or(|name| name.of(self.text) == "psv");
        let rows = || tree.children(id).filter(|&row| tree[row].kind == Kind::Row);
        let opener = lines(self.text, tree[id].span.start()).next();
        let start = opener.map_or(0, |line| line.next);
        let last = tree.children(id).last().unwrap_or(id);
        let before_rows = Span::new(start, tree[rows().next().unwrap_or(last)].span.start());
        self.block(Role::Table, id, |walk| {
            walk.caption(preface.title);
            walk.cell_text(id, before_rows, false);
            for (index, row) in rows().enumerate() {
                let below = &walk.text[tree[row].span.end()..];
                let looks_like_header = tree.name(row) == "header"
                    || !has_bars && (below.starts_with("\n\n") || below.starts_with("\r\n\r\n"));
                let is_header = index == 0
                    && !preface.has_option("noheader")
                    && (looks_like_header || preface.has_option("header"));
                let styles = if is_header {
                    &[b'h'; STYLED_COLUMNS]
                } else {
                    &styles[..]
                };
                walk.block(Role::Row, row, |walk| walk.row(row, styles, has_bars));
            }
        });
    }

    fn row(&mut self, row: NodeId, styles: &[u8], has_bars: bool) {
        let tree = self.tree();
        let mut column = 0;
        for id in tree.children(row).filter(|&id| tree[id].kind == Kind::Cell) {
            let first = tree.children(id).next();
            let opener = first.filter(|&first| tree[first].kind == Kind::Markup);
            let opener = opener.map_or("", |opener| tree.text_of(opener));
            let mut content = within(tree[id].span, opener.len(), 0);
            let mut shape = CellShape::PLAIN;
            let mut style = styles.get(column).copied().unwrap_or(b'd');
            if has_bars && let Some((bar, _)) = opener.char_indices().next_back() {
                let bar = Span::new(tree[id].span.start() + bar, content.start());
                let cell = cells::cell_at(self.text, bar);
                (shape.columns, shape.rows) = (cell.columns as u16, cell.rows as u16);
                style = opener.bytes().find(u8::is_ascii_lowercase).unwrap_or(style);
            } else {
                content = unquoted(self.text, content.trimmed(self.text));
            }
            shape.is_header = style == b'h';
            column += usize::from(shape.columns);
            self.block(Role::Cell(shape), id, |walk| walk.cell(id, content, style));
        }
    }

    fn cell(&mut self, id: NodeId, content: Span, style: u8) {
        let style = match style {
            b'l' => {
                let code = content.trimmed(self.text);
                return self.block(Role::Code, id, |walk| walk.scribe.source(code));
            }
            b'e' => Style::Italic,
            b's' => Style::Bold,
            b'm' => Style::Code,
            _ => return self.cell_text(id, content, style == b'a'),
        };
        self.styled(style, |walk| walk.cell_text(id, content, false));
    }

    /// Reads the paragraphs of a cell, and its lists and listings if it may hold blocks.
    fn cell_text(&mut self, id: NodeId, content: Span, holds_blocks: bool) {
        let text = &self.text[..content.end()];
        let interrupts = |line: &Line<'_>| {
            line.text.starts_with("//")
                || signs::is_preprocessed(*line)
                || holds_blocks && is_setting(line.text)
        };
        let opens_block = |line: &Line<'_>| {
            holds_blocks
                && (line.text == "+"
                    || signs::delimiter(*line).is_some()
                    || signs::item_marker(line.text).is_some())
        };
        let mut lines = lines(text, content.start()).peekable();
        while let Some(line) = lines.next() {
            if interrupts(&line) {
                self.line(id, line.content);
            } else if holds_blocks && let Some(kind) = signs::delimiter(line) {
                self.loose_title();
                if kind == Kind::Code {
                    let closer = if line.text.starts_with("```") {
                        "```"
                    } else {
                        line.text
                    };
                    let code = lines.by_ref().take_while(|other| other.text != closer);
                    self.block(Role::Code, id, |walk| {
                        code.for_each(|line| walk.code_line(Span::new(line.start, line.next)));
                    });
                }
            } else if !line.is_blank() {
                let mut span = line.content;
                while let Some(next) = lines
                    .next_if(|next| !next.is_blank() && !interrupts(next) && !opens_block(next))
                {
                    span = span.union(next.content);
                }
                match signs::item_marker(line.text) {
                    _ if !holds_blocks => self.apart(|walk| walk.inline(span)),
                    Some(marker) => self.item_in_cell(id, span, marker.after(span.start())),
                    None => self.paragraph(id, span),
                }
            }
        }
        self.loose_title();
        self.preface = Preface::default();
    }

    fn item_in_cell(&mut self, id: NodeId, item: Span, marker: Span) {
        self.loose_title();
        let role = if marker.start() > item.start() {
            self.text_block(Role::Term, id, Span::new(item.start(), marker.start()));
            Role::Definition
        } else {
            Role::Item(None)
        };
        let words = Span::new(marker.end(), item.end()).trimmed(self.text);
        self.block(role, id, |walk| walk.item_text(words));
    }
}

fn is_setting(line: &str) -> bool {
    let is_title = line.starts_with('.') && line[1..].starts_with(|c| c != '.' && c != ' ');
    is_title || signs::is_attribute_list(line) || signs::is_block_macro(line)
}

/// The letter for the style of each column, as in `cols="1h,2*a"`.
fn column_styles(text: &str, preface: &Preface<'_>) -> Vec<u8> {
    let columns = preface.named("cols").unwrap_or_default().of(text);
    let styles = columns.split([',', ';']).flat_map(|column| {
        let count = column
            .split_once('*')
            .and_then(|(count, _)| count.trim().parse().ok());
        let style = column.trim().bytes().next_back().unwrap_or(b'd');
        std::iter::repeat_n(style, count.unwrap_or(1))
    });
    styles.take(STYLED_COLUMNS).collect()
}
