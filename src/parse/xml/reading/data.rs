//! XML that is no document: each name is a term, and its value or content the definition.

use super::Reader;
use crate::reading::{Role, Style, Walk};
use crate::span::Span;
use crate::tree::{Kind, NodeId};

impl Reader<'_, '_> {
    pub(super) fn datum(&mut self, id: NodeId) {
        let tree = self.tree;
        // An element within a sentence is part of it.
        if *self.scribe.role() == Role::Paragraph && !tree[id].kind.is_block() && !self.is_empty(id)
        {
            return self.children(id);
        }
        let opener = tree[id.next().next()].span;
        self.block(Role::Term, id, |reader| {
            reader
                .scribe
                .source(Span::new(opener.start() + 1, opener.end()));
        });
        self.block(Role::Definition, id, |reader| {
            for attribute in tree.children(id.next()) {
                if tree[attribute].kind == Kind::Attribute {
                    reader.data_attribute(attribute);
                }
            }
            reader.children(id);
        });
    }

    /// Reads an attribute as the line "name: value".
    fn data_attribute(&mut self, id: NodeId) {
        let tree = self.tree;
        if tree.name(id).starts_with("xmlns") || tree.name(id).starts_with("xsi:") {
            return self.aside("Namespace", id);
        }
        let span = tree[id].span.trimmed(tree.text());
        let name = Span::new(span.start(), span.start() + tree.name(id).len()).clip(span);
        let value = tree
            .children(id)
            .find(|&part| tree[part].kind == Kind::Value);
        self.block(Role::Paragraph, id, |reader| {
            reader.styled(Style::Italic, |reader| reader.scribe.source(name));
            if let Some(value) = value.map(|value| tree[value].span) {
                reader
                    .scribe
                    .words(Span::new(name.end(), value.start()), ": ");
                reader.text(value);
            }
        });
    }
}
