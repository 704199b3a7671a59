//! Typst's code, formulas, listings and comments.
//!
//! A statement or an argument is one value: its names, numbers and operators are the leaves of one
//! node. Only brackets nest.

use std::ops::Range;

use super::Reader;
use super::syntax::{SyntaxKind as S, Usage};
use crate::span::Span;
use crate::tree::{Blanks, Family, Kind, Property};

/// So many lines of a list must have the same number of items for its lines to be rows.
const LEAST_ROWS: usize = 3;

impl<'r> Reader<'r> {
    /// Adds a `#` with its expression and the `;` that ends it, and returns the next node.
    pub(super) fn embedded(&mut self, hash: usize) -> usize {
        let start = self.syntax[hash].span.start();
        let after = self.syntax.end_of_embedded(hash);
        let name = self.first_word(hash + 1..after);
        let depth = match self.is_block(hash) {
            true => self.open_block(Kind::Block, name, start),
            false => self.builder.open_named(Kind::Group, name, start),
        };
        self.value(hash..after);
        self.builder.close_to(depth);
        after
    }

    /// Adds some nodes of code in turn, and goes into those that have no brackets.
    pub(super) fn expression(&mut self, nodes: Range<usize>) {
        let syntax = self.syntax;
        let mut index = nodes.start;
        while index < nodes.end && !self.builder.failed() {
            let (kind, span) = (syntax[index].kind, syntax[index].span);
            let mut next = syntax[index].after;
            match kind {
                S::Space | S::Parbreak => {}
                S::ContentBlock => self.delimited(Kind::Group, "[]", index),
                S::CodeBlock => self.code_block(index),
                S::LeftParen => next = self.list(index),
                S::Equation => self.formula(index),
                S::Raw => self.raw(index),
                S::LineComment | S::BlockComment | S::Shebang => self.comment(index),
                S::Str => self.builder.leaf_with(Kind::Value, span, Blanks::Exact),
                S::Ident
                | S::Label
                | S::Int
                | S::Float
                | S::Numeric
                | S::Bool
                | S::None
                | S::Auto => {
                    self.note_name(index);
                    self.builder.leaf(Kind::Value, span.start(), span.end());
                }
                S::Error => {
                    self.builder.leaf_with(Kind::Markup, span, Blanks::Exact);
                    self.builder.unbalanced(span);
                }
                _ if syntax.is_leaf(index) => {
                    self.builder.leaf(Kind::Markup, span.start(), span.end())
                }
                _ => next = index + 1,
            }
            index = next;
        }
    }

    /// Fills the node just opened with an expression.
    fn value(&mut self, nodes: Range<usize>) {
        self.free_blanks();
        self.builder.set(Property::OneValue);
        self.expression(nodes);
    }

    fn free_blanks(&mut self) {
        self.builder.set_blanks(Blanks::Free);
        self.builder.set(Property::Spaceless);
    }

    /// The keyword or the name that some code starts with, or nothing.
    fn first_word(&self, mut nodes: Range<usize>) -> &'r str {
        let first = nodes.find(|&index| self.syntax.is_leaf(index));
        let word = first.map(|index| self.syntax[index]);
        word.filter(|word| word.kind == S::Ident || word.kind.is_keyword())
            .map_or("", |word| word.span.of(self.text))
    }

    fn code_block(&mut self, index: usize) {
        let syntax = self.syntax;
        let depth = self
            .builder
            .open_named(Kind::Group, "{}", syntax[index].span.start());
        self.free_blanks();
        for child in syntax.children(index) {
            if syntax[child].kind != S::Code {
                self.expression(syntax.subtree(child));
                continue;
            }
            for statement in syntax.children(child) {
                let (nodes, kind) = (syntax.subtree(statement), syntax[statement].kind);
                if kind.is_trivia() || kind == S::Semicolon {
                    self.expression(nodes);
                    continue;
                }
                let name = self.first_word(nodes.clone());
                let inner =
                    self.builder
                        .open_named(Kind::Block, name, syntax[statement].span.start());
                self.value(nodes);
                self.builder.close_to(inner);
            }
        }
        if syntax[index + 1].kind != S::Error {
            self.builder.mark_paired();
        }
        self.builder.close_to(depth);
    }

    /// Adds what stands between two parentheses, and returns the node after them.
    fn list(&mut self, opener: usize) -> usize {
        let syntax = self.syntax;
        let siblings = syntax
            .children(syntax[opener].parent)
            .skip_while(|&child| child <= opener);
        let closer = siblings
            .clone()
            .find(|&child| syntax[child].kind == S::RightParen);
        let members: Vec<usize> = siblings
            .take_while(|&child| Some(child) != closer)
            .collect();
        let depth = self
            .builder
            .open_named(Kind::Group, "()", syntax[opener].span.start());
        self.free_blanks();
        self.builder.fill(syntax[opener].span.end());
        let ends_line = |&index: &usize| {
            syntax[index].kind == S::Space && syntax[index].span.of(self.text).contains('\n')
        };
        let lines: Vec<&[usize]> = members.split(ends_line).collect();
        let has_rows = self.are_rows(&lines);
        for line in lines {
            let inner = self.builder.depth();
            if has_rows && self.cells(line) > 1 {
                self.builder
                    .open_named(Kind::Block, "row", syntax[line[0]].span.start());
                self.builder.set(Property::Spaceless);
            }
            let is_ended_by = |&item: &usize, &next: &usize| {
                is_item(syntax[item].kind) && syntax[next].kind == S::Comma
            };
            for member in line.chunk_by(is_ended_by) {
                self.member(member[0], syntax[member[member.len() - 1]].after);
            }
            self.builder.close_to(inner);
        }
        if let Some(closer) = closer {
            self.builder.close_pair(depth, syntax[closer].span);
        }
        self.builder.close_to(depth);
        closer
            .or(members.last().copied())
            .map_or(opener + 1, |last| syntax[last].after)
    }

    /// Whether a list is laid out as a table, which is the only sign that it is one.
    fn are_rows(&self, lines: &[&[usize]]) -> bool {
        let mut counts: Vec<usize> = lines.iter().map(|line| self.cells(line)).collect();
        counts.retain(|&count| count > 1);
        counts.sort_unstable();
        counts
            .chunk_by(|a, b| a == b)
            .any(|same| same.len() >= LEAST_ROWS)
    }

    /// How many items without a name a line has.
    fn cells(&self, line: &[usize]) -> usize {
        let kinds = line.iter().map(|&index| self.syntax[index].kind);
        kinds
            .filter(|&kind| is_item(kind) && kind != S::Named)
            .count()
    }

    /// An item's comma is its own, so that it is never matched with that of another list.
    fn member(&mut self, index: usize, after: usize) {
        let (node, nodes) = (self.syntax[index], index..after);
        if !is_item(node.kind) {
            return self.expression(nodes);
        }
        let name = match node.kind {
            S::Named => format!("{}:", self.first_word(nodes.clone())),
            S::FuncCall => self.first_word(nodes.clone()).to_owned(),
            _ => String::new(),
        };
        let depth = self
            .builder
            .open_named(Kind::Group, &name, node.span.start());
        self.value(nodes);
        self.builder.close_to(depth);
    }

    /// Any blanks in a formula are one space, but for those in its strings and comments.
    fn formula(&mut self, index: usize) {
        let (syntax, whole) = (self.syntax, self.syntax[index].span);
        let mut blanks = Blanks::Collapsed;
        for inner in syntax.subtree(index) {
            let span = syntax[inner].span;
            match syntax[inner].kind {
                S::Str
                    if !span.of(self.text).contains('\n') && !span.of(self.text).contains(' ') => {}
                S::Str | S::Raw | S::LineComment | S::ContentBlock | S::CodeBlock => {
                    blanks = Blanks::Exact
                }
                S::Ident | S::MathIdent | S::Label => self.note_name(inner),
                S::Error => self.builder.unbalanced(span),
                _ => {}
            }
        }
        let last = syntax[syntax[index].after - 1];
        let closer = Some(last.span)
            .filter(|_| last.kind == S::Dollar && syntax[index + 1].kind == S::Dollar);
        let inner = Span::new(whole.start() + 1, closer.map_or(whole.end(), Span::start));
        let depth = self.builder.open(Kind::Formula, whole.start());
        self.builder.set_blanks(Blanks::Collapsed);
        self.builder.leaf_with(Kind::Value, inner, blanks);
        if let Some(closer) = closer {
            self.builder.close_pair(depth, closer);
        }
        self.builder.close_to(depth);
    }

    pub(super) fn is_listing(&self, raw: usize) -> bool {
        let text = self.syntax[raw].span.of(self.text);
        text.starts_with("```") && text.contains('\n')
    }

    fn raw(&mut self, index: usize) {
        let syntax = self.syntax;
        let (whole, closer) = (syntax[index].span, syntax[syntax[index].after - 1].span);
        let is_opener = |&child: &usize| child == index + 1 || syntax[child].kind == S::RawLang;
        let opener = syntax.children(index).take_while(is_opener).last();
        let inner = Span::new(
            opener.map_or(whole.start(), |last| syntax[last].span.end()),
            closer.start(),
        );
        let (kind, content) = match self.is_listing(index) {
            true => (Kind::Code, Kind::Verbatim),
            false => (Kind::Literal, Kind::Value),
        };
        self.builder.open(kind, whole.start());
        self.builder.set_blanks(Blanks::Exact);
        self.builder.enclose(whole, content, inner);
    }

    /// The line end that closes a comment counts.
    fn comment(&mut self, index: usize) {
        let (kind, whole) = (self.syntax[index].kind, self.syntax[index].span);
        let depth = self.builder.open(Kind::Comment, whole.start());
        self.builder.set_blanks(Blanks::Collapsed);
        let is_closed =
            kind == S::BlockComment && whole.len() >= 4 && whole.of(self.text).ends_with("*/");
        let end = whole.end() - if is_closed { 2 } else { 0 };
        self.builder.leaf(Kind::Prose, whole.start() + 2, end);
        if is_closed {
            self.builder.close_pair(depth, Span::new(end, whole.end()));
        } else if kind == S::BlockComment {
            self.builder
                .unbalanced(Span::new(whole.start(), whole.start() + 2));
        }
        self.builder.close_to(depth);
        if kind != S::BlockComment {
            self.builder.set_next_gap(Blanks::OwnLine);
        }
    }

    /// Records what a name defines or uses, so that a merge leaves none undefined.
    fn note_name(&mut self, index: usize) {
        let (kind, span) = (self.syntax[index].kind, self.syntax[index].span);
        match kind {
            S::Label => self
                .builder
                .cite(Family::Marker, Span::new(span.start() + 1, span.end() - 1)),
            S::Ident | S::MathIdent => match self.syntax.usage(index) {
                Usage::Binding => self.builder.define(Family::Variable, span),
                Usage::Value => self.builder.cite(Family::Variable, span),
                Usage::Member => {}
            },
            _ => {}
        }
    }
}

fn is_item(kind: S) -> bool {
    !kind.is_trivia() && !matches!(kind, S::Comma | S::Colon | S::Error)
}
