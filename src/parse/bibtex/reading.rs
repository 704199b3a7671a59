//! How a bibliography reads: each entry as a table of its fields, under its key.

use crate::reading::{CellShape, Role, Scribe, Style, Walk};
use crate::span::Span;
use crate::tree::{Kind, NodeId, Property};

pub fn read(scribe: &mut Scribe<'_>) {
    Bibliography(scribe).children(NodeId::ROOT);
}

struct Bibliography<'s, 't>(&'s mut Scribe<'t>);

impl<'t> Walk<'t> for Bibliography<'_, 't> {
    fn scribe(&mut self) -> &mut Scribe<'t> {
        self.0
    }

    fn node(&mut self, id: NodeId) {
        let tree = self.tree();
        match (tree[id].kind, tree.name(id)) {
            (Kind::Block, _) if tree[id].depth > 1 && tree.has(id, Property::Entry) => {
                self.field(id);
            }
            (Kind::Block, "entry") => self.entry(id),
            (Kind::Block, "string") => self.aside("String", id),
            (Kind::Block, "preamble") => self.aside("Preamble", id),
            (Kind::Markup, _) if tree.text_of(id) == "#" => self.scribe().words(tree[id].span, " "),
            (Kind::Value, _) => self.scribe().text(tree[id].span),
            (Kind::Literal, _) => self.placeholder(tree[id].span, tree.text_of(id)),
            _ => self.by_kind(id),
        }
    }
}

impl Bibliography<'_, '_> {
    fn entry(&mut self, id: NodeId) {
        let tree = self.tree();
        let (members, head): (Vec<NodeId>, Vec<NodeId>) = tree
            .children(id)
            .partition(|&child| tree[child].kind == Kind::Block);
        self.block(Role::Heading(3), id, |walk| {
            if let [_, kind, opener, key, ..] = head[..] {
                let name = tree.text_of(kind).to_lowercase();
                walk.styled(Style::Italic, |walk| {
                    walk.scribe().words(tree[kind].span, name)
                });
                walk.scribe().words(tree[opener].span, " ");
                walk.scribe().text(tree[key].span);
            }
        });
        self.block(Role::Table, id, |walk| {
            members.iter().for_each(|&member| walk.node(member));
        });
    }

    fn field(&mut self, id: NodeId) {
        let tree = self.tree();
        let name = tree[id.next()].span;
        let header = CellShape {
            is_header: true,
            ..CellShape::PLAIN
        };
        self.block(Role::Row, id, |walk| {
            walk.block(Role::Cell(header), id.next(), |walk| {
                walk.scribe().words(name, tree.name(id));
            });
            walk.block(Role::Cell(CellShape::PLAIN), id, |walk| {
                let value = Span::new(name.end(), tree[id].span.end());
                let pieces = tree.children(id);
                for piece in pieces.filter(|&child| value.contains(tree[child].span)) {
                    walk.node(piece);
                }
            });
        });
    }
}
