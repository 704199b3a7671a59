//! How a catalogue reads: a table with each source beside its translation.

use crate::reading::{CellShape, Content, Role, Scribe, Style, Walk};
use crate::tree::{Kind, NodeId};

pub fn read(scribe: &mut Scribe<'_>) {
    Catalogue(scribe).children(NodeId::ROOT);
}

struct Catalogue<'s, 't>(&'s mut Scribe<'t>);

impl<'t> Walk<'t> for Catalogue<'_, 't> {
    fn scribe(&mut self) -> &mut Scribe<'t> {
        self.0
    }

    fn node(&mut self, id: NodeId) {
        let tree = self.tree();
        let span = tree[id].span;
        match (tree[id].kind, tree.name(id)) {
            (Kind::Layout, _) => {}
            (Kind::Prose, _) => match tree.text_of(id) {
                "\\n" => self.scribe().atom(span, Content::LineBreak),
                "\\t" => self.scribe().words(span, "\t"),
                escape @ ("\\\"" | "\\\\") => self.scribe().words(span, &escape[1..]),
                _ => self.scribe().text(span),
            },
            (_, "entry") => self.entry(id),
            (_, "header") => self.aside("Header", id),
            (_, "obsolete") => self.aside("Obsolete entry", id),
            (_, "references") => self.aside("References", id),
            (_, "previous") => self.aside("Earlier source", id),
            (_, "flag") => self.placeholder(span, tree.text_of(id)),
            (_, "msgctxt") => self.styled(Style::Italic, |walk| walk.by_kind(id)),
            _ => self.by_kind(id),
        }
    }
}

impl Catalogue<'_, '_> {
    fn entry(&mut self, id: NodeId) {
        let tree = self.tree();
        let (translations, others): (Vec<NodeId>, Vec<NodeId>) = tree
            .children(id)
            .partition(|&field| tree.name(field).starts_with("msgstr"));
        self.block(Role::Row, id, |walk| {
            for fields in [others, translations] {
                let first = fields.first().copied().unwrap_or(id);
                walk.block(Role::Cell(CellShape::PLAIN), first, |walk| {
                    fields.iter().for_each(|&field| walk.node(field));
                });
            }
        });
    }
}
