//! How the directives for tables read.

use super::Rst;
use super::directives::Directive;
use crate::parse::pieces::within;
use crate::reading::{CellShape, Role, Walk};
use crate::span::Span;
use crate::tree::{Kind, NodeId};

/// How many rows and columns are headers.
#[derive(Clone, Copy)]
struct Headers {
    rows: usize,
    columns: usize,
}

impl Headers {
    fn cell(self, row: usize, column: usize) -> Role {
        Role::Cell(CellShape {
            is_header: row < self.rows || column < self.columns,
            ..CellShape::PLAIN
        })
    }
}

impl Rst<'_, '_> {
    pub(super) fn table_directive(&mut self, name: &str, directive: &Directive<'_>) {
        let tree = self.tree();
        let count = |name| directive.option(name)?.of(tree.text()).parse().ok();
        let headers = Headers {
            rows: count("header-rows").unwrap_or(0),
            columns: count("stub-columns").unwrap_or(0),
        };
        let mut blocks = tree.children(directive.id);
        let first = blocks.find(|&id| tree[id].span.start() >= directive.body.start());
        match (name, first) {
            ("csv-table", _) => return self.csv_table(directive, headers),
            ("table", Some(table)) if tree[table].kind == Kind::Table => {
                self.drawn_table(table, Some(directive.argument))
            }
            ("list-table", Some(list)) if tree[list].kind == Kind::List => {
                self.block(Role::Table, directive.id, |walk| {
                    walk.caption(directive.id, directive.argument);
                    for (index, row) in tree.children(list).enumerate() {
                        walk.block(Role::Row, row, |walk| walk.listed_row(row, index, headers));
                    }
                })
            }
            _ => {
                self.caption(directive.id, directive.argument);
                return self.body(directive);
            }
        }
        self.read_to = first.map_or(0, |table| tree[table].span.end());
        self.children(directive.id);
    }

    pub(super) fn caption(&mut self, id: NodeId, title: Span) {
        if !title.is_empty() {
            self.text_block(Role::Caption, id, title);
        }
    }

    /// The items of the list in a row's item are its cells.
    fn listed_row(&mut self, row: NodeId, index: usize, headers: Headers) {
        let tree = self.tree();
        for child in tree.children(row) {
            if tree[child].kind != Kind::List {
                self.node(child);
                continue;
            }
            for (column, cell) in tree.children(child).enumerate() {
                self.block(headers.cell(index, column), cell, |walk| {
                    walk.children(cell)
                });
            }
        }
    }

    fn csv_table(&mut self, directive: &Directive<'_>, mut headers: Headers) {
        let (text, id) = (self.text, directive.id);
        let separator = match directive
            .option("delim")
            .map(|sign| sign.of(text).as_bytes())
        {
            Some(b"tab") => b'\t',
            Some(&[sign]) => sign,
            _ => b',',
        };
        let mut rows = records(text, directive.option("header").unwrap_or_default(), b',');
        headers.rows = headers.rows.saturating_add(rows.len());
        rows.extend(records(text, directive.body, separator));
        self.block(Role::Table, id, |walk| {
            walk.caption(id, directive.argument);
            for (index, row) in rows.iter().enumerate() {
                walk.block(Role::Row, id, |walk| {
                    for (column, &field) in row.iter().enumerate() {
                        walk.block(headers.cell(index, column), id, |walk| {
                            walk.csv_field(field)
                        });
                    }
                });
            }
        });
        if let Some(file) = directive.option("file").or(directive.option("url")) {
            let name = format!("table from {}", file.of(text));
            self.apart(|walk| walk.placeholder(file, name));
        }
    }

    /// Between quotation marks, two of them print one.
    fn csv_field(&mut self, field: Span) {
        if !matches!(field.of(self.text).as_bytes(), [b'"', .., b'"']) {
            return self.inline(field);
        }
        let inner = within(field, 1, 1);
        let mut start = inner.start();
        for (at, _) in inner.of(self.text).match_indices("\"\"") {
            self.inline(Span::new(start, inner.start() + at + 1));
            start = inner.start() + at + 2;
        }
        self.inline(Span::new(start, inner.end()));
    }
}

/// The fields of each line. Separators and line ends between quotation marks are text.
fn records(text: &str, span: Span, separator: u8) -> Vec<Vec<Span>> {
    let (mut rows, mut row) = (Vec::new(), Vec::new());
    let (mut start, mut is_quoted) = (span.start(), false);
    for at in span.start()..=span.end() {
        let byte = text.as_bytes()[..span.end()].get(at).copied();
        is_quoted ^= byte == Some(b'"');
        if byte.is_some_and(|byte| is_quoted || byte != separator && byte != b'\n') {
            continue;
        }
        let field = Span::new(start, at).trimmed(text);
        start = at + 1;
        if byte == Some(separator) {
            row.push(field);
        } else if !row.is_empty() || !field.is_empty() {
            row.push(field);
            rows.push(std::mem::take(&mut row));
        }
    }
    rows
}
