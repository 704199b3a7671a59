//! How reStructuredText reads, with the common directives and roles of Sphinx.

mod directives;
mod drawn_table;
mod inline;
mod names;
mod tables;

use super::markers::{ListKind, Marker};
use crate::parse::pieces::{self, span_of, within};
use crate::parse::scan::{line_at, lines};
use crate::reading::{CellShape, Content, Role, Scribe, Style, Walk};
use crate::span::Span;
use crate::tree::{Kind, NodeId, Property, Tree};
use names::Names;

/// Fields that tell Sphinx how to treat the page.
const PAGE_SETTINGS: [&str; 4] = ["orphan", "tocdepth", "nosearch", "nocomments"];

pub fn read(scribe: &mut Scribe<'_>) {
    let mut rst = Rst {
        text: scribe.tree.text(),
        names: Names::of(scribe.tree),
        scribe,
        read_to: 0,
    };
    rst.proposal_header();
    rst.node(NodeId::ROOT);
}

struct Rst<'s, 't> {
    scribe: &'s mut Scribe<'t>,
    text: &'t str,
    names: Names<'t>,
    /// Nodes that end by this offset have been read as a part of something else.
    read_to: usize,
}

impl<'t> Walk<'t> for Rst<'_, 't> {
    fn scribe(&mut self) -> &mut Scribe<'t> {
        self.scribe
    }

    fn node(&mut self, id: NodeId) {
        let tree = self.tree();
        if tree[id].span.end() <= self.read_to {
            return;
        }
        match tree[id].kind {
            Kind::Heading => self.heading(id),
            Kind::Paragraph => self.paragraph(id),
            Kind::Quote if is_definition(tree, id) => {
                self.block(Role::Definition, id, |walk| walk.children(id))
            }
            Kind::List => self.list(id),
            Kind::Table => self.drawn_table(id, None),
            Kind::Block if !tree.name(id).is_empty() => self.directive(id),
            Kind::Block if tree.has(id, Property::HoldsTarget) => self.target(id),
            Kind::Value => {}
            _ => self.by_kind(id),
        }
    }
}

impl Rst<'_, '_> {
    /// Reads the lines such as `PEP: 8` that open a proposal, as a table.
    fn proposal_header(&mut self) {
        let text = self.text;
        if !text.starts_with("PEP:") {
            return;
        }
        let mut fields: Vec<Span> = Vec::new();
        for line in lines(text, 0).take_while(|line| !line.is_blank()) {
            match fields.last_mut() {
                Some(last) if line.is_indented() => *last = last.union(line.content),
                _ => fields.push(line.content),
            }
            self.read_to = line.next;
        }
        self.block(Role::Table, NodeId::ROOT, |walk| {
            fields.iter().for_each(|&field| walk.header_field(field));
        });
    }

    fn header_field(&mut self, field: Span) {
        let node = pieces::node_for(self, field);
        let source = field.of(self.text);
        let name = source.split(':').next().unwrap_or(source);
        let header = CellShape {
            is_header: true,
            ..CellShape::PLAIN
        };
        self.block(Role::Row, node, |walk| {
            walk.block(Role::Cell(header), node, |walk| {
                walk.scribe.source(span_of(walk.text, name))
            });
            walk.block(Role::Cell(CellShape::PLAIN), node, |walk| {
                walk.inline(within(field, name.len() + 1, 0).trimmed(walk.text))
            });
        });
    }

    fn heading(&mut self, id: NodeId) {
        let tree = self.tree();
        let parts = tree.children(id).filter(|&id| tree[id].kind != Kind::Tag);
        let title = parts.map(|id| tree[id].span).reduce(Span::union);
        self.text_block(Role::Heading(tree[id].level), id, title.unwrap_or_default());
    }

    /// Adds a block that holds the running text of `span`.
    fn text_block(&mut self, role: Role, id: NodeId, span: Span) {
        self.block(role, id, |walk| walk.inline(span));
    }

    fn paragraph(&mut self, id: NodeId) {
        let tree = self.tree();
        let span = within(
            tree[id].span,
            self.read_to.saturating_sub(tree[id].span.start()),
            0,
        );
        let source = span.of(self.text);
        let first = line_at(self.text, span.start());
        let next = tree
            .siblings_from(id)
            .skip(1)
            .find(|&id| tree[id].kind != Kind::Layout);
        if next.is_some_and(|next| is_definition(tree, next)) {
            for line in lines(&self.text[..span.end()], span.start()) {
                self.text_block(Role::Term, id, line.content);
            }
        } else if first.text == source && source.len() >= 4 && first.repeated_sign().is_some() {
            self.apart(|walk| walk.scribe.atom(span, Content::Rule));
        } else if source.starts_with("__ ") {
            pieces::aside(self, "Link address", within(span, "__ ".len(), 0));
        } else if source.starts_with("-- ") && tree[tree[id].parent].kind == Kind::Quote {
            self.block(Role::Paragraph, id, |walk| {
                walk.scribe.words(within(span, 0, span.len() - 2), "—");
                walk.inline(within(span, 2, 0));
            });
        } else {
            self.text_block(Role::Paragraph, id, without_literal_sign(self.text, span));
        }
    }

    /// A target with an address is a link's definition. One without only names a place.
    fn target(&mut self, id: NodeId) {
        let tree = self.tree();
        if !tree.has(id, Property::BindsToNext) {
            let definition = tree.text_of(id).trim_start_matches(['.', ' ', '_', ':']);
            pieces::aside(self, "Link address", span_of(self.text, definition));
        }
    }

    fn list(&mut self, id: NodeId) {
        let tree = self.tree();
        let Some(marker) = self.marker(id) else {
            return self.by_kind(id);
        };
        let read_to = self.read_to;
        let items = tree
            .children(id)
            .filter(|&item| tree[item].span.end() > read_to);
        match marker.kind {
            ListKind::Bullets(_) => self.by_kind(id),
            ListKind::Numbers(_) => {
                let number = tree.text_of(id)[..marker.length].trim_matches(['(', ')', '.']);
                let role = Role::List(Some(number.parse().unwrap_or(1)));
                self.block(role, id, |walk| walk.children(id));
            }
            ListKind::Fields | ListKind::Options => self.block(Role::Terms, id, |walk| {
                items.for_each(|item| walk.field(item))
            }),
            ListKind::Footnotes => items.for_each(|item| self.footnote(item)),
            ListKind::Lines => self.block(Role::Paragraph, id, |walk| {
                for (index, item) in items.enumerate() {
                    let span = tree[item].span;
                    if index > 0 {
                        let bar = Span::new(span.start(), span.start() + 1);
                        walk.scribe.atom(bar, Content::LineBreak);
                    }
                    walk.inline(within(span, 1, 0).trimmed(walk.text));
                }
            }),
        }
    }

    /// The marker that an item or a list starts with.
    fn marker(&mut self, id: NodeId) -> Option<Marker> {
        Marker::of(line_at(self.tree().text_of(id), 0).text)
    }

    /// Reads an item of a list of fields or of a program's options.
    fn field(&mut self, id: NodeId) {
        let tree = self.tree();
        let sign = tree[id.next()].span;
        let name = sign.of(self.text).trim_matches(':');
        if PAGE_SETTINGS.contains(&name) {
            return self.aside("Page setting", id);
        }
        self.block(Role::Term, id, |walk| {
            if tree[id.next()].kind == Kind::Value {
                return walk.styled(Style::Code, |walk| walk.scribe.source(sign));
            }
            let first = name.split(' ').next().unwrap_or(name);
            match field_title(first) {
                Some(title) => {
                    walk.scribe.words(span_of(walk.text, first), title);
                    walk.inline(span_of(walk.text, &name[first.len()..]));
                }
                None => walk.inline(span_of(walk.text, name)),
            }
        });
        self.block(Role::Definition, id, |walk| walk.children(id));
    }

    fn footnote(&mut self, id: NodeId) {
        let label = names::footnote_label(self.scribe.tree, id).unwrap_or_default();
        let role = Role::Footnote(self.names.footnote_label(id, label));
        self.block(role, id, |walk| walk.children(id));
    }
}

/// Whether a node is indented text directly below a paragraph, which makes that its term.
fn is_definition(tree: &Tree, id: NodeId) -> bool {
    if tree[id].kind != Kind::Quote {
        return false;
    }
    let mut before = tree.siblings_before(id);
    let Some(term) = before.find(|&id| tree[id].kind != Kind::Layout) else {
        return false;
    };
    let gap = &tree.text()[tree[term].span.end()..tree[id].span.start()];
    let is_one_line = !tree.text_of(term).contains('\n');
    tree[term].kind == Kind::Paragraph
        && gap.matches('\n').count() == 1
        && (is_one_line || tree.name(tree[id].parent) == "glossary")
}

/// The `::` that announces a literal block prints one colon after a word, and else nothing.
fn without_literal_sign(text: &str, paragraph: Span) -> Span {
    match paragraph.of(text).strip_suffix("::") {
        Some(before) if before.trim_end().len() < before.len() || before.is_empty() => {
            span_of(text, before.trim_end())
        }
        Some(_) => within(paragraph, 0, 1),
        None => paragraph,
    }
}

/// What Sphinx prints for a field in the description of a function.
fn field_title(name: &str) -> Option<&'static str> {
    Some(match name {
        "param" | "arg" => "Parameter",
        "type" | "vartype" => "Type",
        "return" | "returns" => "Returns",
        "rtype" => "Return type",
        "raise" | "raises" => "Raises",
        "var" | "ivar" | "cvar" => "Variable",
        _ => return None,
    })
}
