//! Typst, as typst-syntax parses it. Markup is prose wherever it stands, also in the content blocks
//! of calls. Formulas and [code](code) are values.
//!
//! Markup and code call each other only for what is nested, which the depth limit bounds.

mod code;
mod includes;
pub mod reading;
pub mod syntax;

pub use includes::INCLUDES;

use crate::span::Span;
use crate::tree::{Blanks, Builder, Family, Kind, Property, UnknownSigns};
use syntax::{Syntax, SyntaxKind as S};

pub fn parse(builder: &mut Builder, text: &str) {
    builder.set_blanks(Blanks::Wrapped);
    builder.set_unknown_signs(UnknownSigns::None);
    builder.set(Property::SpacedBreaks);
    builder.set(Property::InFlow);
    let syntax = &Syntax::parse(text);
    Reader {
        builder,
        text,
        syntax,
    }
    .blocks(Syntax::ROOT);
}

struct Reader<'r> {
    builder: &'r mut Builder,
    text: &'r str,
    syntax: &'r Syntax,
}

/// The paragraph or list that is open.
#[derive(Clone, Copy)]
struct Run {
    depth: usize,
    /// The kind of a list's items, or `Text` for a paragraph.
    of: S,
}

impl Reader<'_> {
    /// Adds markup as sections, paragraphs and lists.
    fn blocks(&mut self, markup: usize) {
        let (syntax, outer) = (self.syntax, self.builder.depth());
        let mut run: Option<Run> = None;
        let mut index = markup + 1;
        while index < syntax[markup].after && !self.builder.failed() {
            let (kind, start) = (syntax[index].kind, syntax[index].span.start());
            let wanted = match kind {
                S::Space | S::LineComment | S::BlockComment => run.map(|run| run.of),
                S::Parbreak => run.map(|run| run.of).filter(|&of| of != S::Text),
                S::ListItem | S::EnumItem | S::TermItem => Some(kind),
                _ if self.is_block(index) => None,
                _ => Some(S::Text),
            };
            if let Some(ended) = run.take_if(|run| Some(run.of) != wanted) {
                self.builder.close_to(ended.depth);
            }
            if let (None, Some(of)) = (run, wanted) {
                run = Some(self.open_run(of, start));
            }
            index = self.element(index);
        }
        self.builder.close_to(outer);
    }

    /// Adds markup as running text, unless it holds blocks.
    fn content(&mut self, markup: usize) {
        let (syntax, start) = (self.syntax, self.builder.at());
        if syntax.children(markup).any(|child| self.is_block(child)) {
            self.blocks(markup);
            return self.builder.end_headings_from(start);
        }
        let mut index = markup + 1;
        while index < syntax[markup].after && !self.builder.failed() {
            index = self.element(index);
        }
    }

    fn is_block(&self, index: usize) -> bool {
        let node = self.syntax[index];
        match node.kind {
            S::Parbreak | S::Heading | S::ListItem | S::EnumItem | S::TermItem => true,
            S::Raw => self.is_listing(index),
            S::Hash => (self.syntax.next_sibling(index))
                .is_some_and(|next| self.syntax[next].kind.is_stmt()),
            _ => false,
        }
    }

    fn open_run(&mut self, of: S, start: usize) -> Run {
        let kind = if of == S::Text {
            Kind::Paragraph
        } else {
            Kind::List
        };
        let depth = self.open_block(kind, "", start);
        if of == S::EnumItem {
            self.builder.set(Property::Numbered);
        }
        Run { depth, of }
    }

    /// Any block of markup may follow text within a line, where a blank before it is a space.
    fn open_block(&mut self, kind: Kind, name: &str, start: usize) -> usize {
        let depth = self.builder.open_named(kind, name, start);
        self.builder.set(Property::InFlow);
        depth
    }

    /// Adds the element of markup at `index` with what belongs to it, and returns the next one.
    fn element(&mut self, index: usize) -> usize {
        let node = self.syntax[index];
        match node.kind {
            S::Space | S::Parbreak => {}
            S::Text | S::SmartQuote | S::Shorthand | S::Escape => return self.prose(index),
            S::Hash => return self.embedded(index),
            S::Heading => return self.heading(index),
            S::ListItem | S::EnumItem | S::TermItem => self.item(index),
            S::Strong => self.delimited(Kind::Strong, "", index),
            S::Emph => self.delimited(Kind::Emphasis, "", index),
            S::Linebreak => {
                self.builder.open(Kind::Tag, node.span.start());
                self.builder.set(Property::LineBreak);
                self.builder.fill(node.span.end());
                self.builder.close();
            }
            S::Link => {
                self.builder.open(Kind::Link, node.span.start());
                self.builder.set(Property::HoldsTarget);
                self.builder.enclose(node.span, Kind::Value, node.span);
            }
            S::Ref => self.reference(index),
            S::Label => self.label(index),
            _ => self.expression(self.syntax.subtree(index)),
        }
        node.after
    }

    /// Adds a run of text as one leaf.
    fn prose(&mut self, first: usize) -> usize {
        let syntax = self.syntax;
        let is_prose = |&index: &usize| {
            matches!(
                syntax[index].kind,
                S::Text | S::SmartQuote | S::Shorthand | S::Escape | S::Space
            )
        };
        let run = (first..syntax[syntax[first].parent].after).take_while(is_prose);
        let last = run.filter(|&index| syntax[index].kind != S::Space).last();
        let last = last.unwrap_or(first);
        let span = syntax[first].span.union(syntax[last].span);
        self.builder.leaf(Kind::Prose, span.start(), span.end());
        last + 1
    }

    /// Adds a heading, with the label after it as the key of its section.
    fn heading(&mut self, index: usize) -> usize {
        let syntax = self.syntax;
        let (whole, marker) = (syntax[index].span, syntax[index + 1].span);
        let level = u8::try_from(marker.len()).unwrap_or(u8::MAX);
        self.builder.open_section(level, whole.start());
        self.builder.set(Property::InFlow);
        let section = self.builder.current();
        let depth = self.builder.open_heading(level, whole.start());
        self.builder.set(Property::InFlow);
        self.builder
            .heading(level, whole.start(), Span::new(marker.end(), whole.end()));
        self.parts(index, Self::content);
        let mut later = (syntax[index].after..syntax[syntax[index].parent].after).take(2);
        let label = later.find(|&next| syntax[next].kind != S::Space);
        let label = label.filter(|&next| syntax[next].kind == S::Label);
        if let Some(label) = label {
            let name = self.add_label(label);
            self.builder.key(section, name);
        }
        self.builder.close_to(depth);
        // A heading ends its paragraph, with or without an empty line.
        self.builder.free_next_gap();
        syntax[label.unwrap_or(index)].after
    }

    fn item(&mut self, index: usize) {
        let span = self.syntax[index].span;
        let depth = self.open_block(Kind::Item, "", span.start());
        self.parts(index, Self::blocks);
        self.builder.end_headings_from(span.start());
        self.builder.close_to(depth);
    }

    /// Adds markup that stands between two signs.
    fn delimited(&mut self, kind: Kind, name: &str, index: usize) {
        let syntax = self.syntax;
        let depth = self
            .builder
            .open_named(kind, name, syntax[index].span.start());
        self.builder.set_blanks(Blanks::Wrapped);
        self.builder.set(Property::InFlow);
        self.parts(index, Self::content);
        if syntax[index + 1].kind != S::Error {
            self.builder.mark_paired();
        }
        self.builder.close_to(depth);
    }

    /// Adds the children of a node, its markup by `add_markup`.
    fn parts(&mut self, index: usize, add_markup: fn(&mut Self, usize)) {
        let syntax = self.syntax;
        for child in syntax.children(index) {
            match syntax[child].kind {
                S::Markup => add_markup(self, child),
                _ => self.expression(syntax.subtree(child)),
            }
        }
    }

    fn reference(&mut self, index: usize) {
        let marker = self.syntax[index + 1].span;
        let name = Span::new(marker.start() + 1, marker.end());
        let depth = self.builder.open_named(Kind::Link, "ref", marker.start());
        self.builder.set(Property::HoldsTarget);
        self.builder.leaf(Kind::Value, name.start(), name.end());
        self.builder.cite(Family::Id, name);
        self.expression(index + 2..self.syntax[index].after);
        self.builder.close_to(depth);
    }

    /// A label is the key of the paragraph that it ends, which is most often one figure or formula.
    fn label(&mut self, index: usize) {
        let owner = self.builder.current();
        let name = self.add_label(index);
        self.builder.key(owner, name);
    }

    fn add_label(&mut self, index: usize) -> Span {
        let whole = self.syntax[index].span;
        let name = Span::new(whole.start() + 1, whole.end() - 1);
        self.builder
            .open_named(Kind::Inline, "label", whole.start());
        self.builder.enclose(whole, Kind::Value, name);
        self.builder.define(Family::Marker, name);
        // Plain text has no number to refer to.
        let is_of_text = self.syntax.kind_before(index) == Some(S::Text);
        if !is_of_text || self.builder.current_kind() == Kind::Heading {
            self.builder.define(Family::Id, name);
        }
        name
    }
}
