//! Authors, dates and entries of a bibliography. Their fields are elements and attributes with no
//! signs between them, and each record is printed as one line.

use super::Reader;
use super::names::Dialect;
use crate::parse::html::reading::is_element;
use crate::reading::{Role, Style, Walk};
use crate::span::Span;
use crate::tree::{Kind, NodeId};

impl Reader<'_, '_> {
    /// Reads a record, if this is one.
    pub(super) fn record(&mut self, id: NodeId) -> bool {
        let is_rfc = self.dialect == Dialect::Rfc;
        match self.name(id) {
            "reference" if is_rfc => {
                if let Some(anchor) = self.first_of(id, &["anchor"]) {
                    let span = self
                        .value(id, "anchor")
                        .unwrap_or(self.tree[id.next()].span);
                    self.block(Role::Term, id, |reader| {
                        reader.placeholder(span, format!("[{anchor}]"))
                    });
                }
                self.block(Role::Definition, id, |reader| {
                    reader.linked(reader.first_of(id, &["target"]), |reader| {
                        reader.fields(id, &mut None)
                    });
                });
            }
            "contact" if is_rfc => self.field(id, &mut None),
            "author" | "editor" | "contrib" | "date" | "pubdate" | "pub-date" | "seriesInfo"
            | "biblioentry" | "element-citation" | "biblStruct" | "copyright" => {
                if self.scribe.role().holds_text() {
                    self.field(id, &mut None);
                } else {
                    self.apart(|reader| reader.field(id, &mut None));
                }
            }
            _ => return false,
        }
        true
    }

    /// Reads the children of a record. `separator` is what the next field is to follow.
    fn fields(&mut self, id: NodeId, separator: &mut Option<&'static str>) {
        for child in self.tree.children(id) {
            if is_element(self.tree, child) {
                self.field(child, separator);
            } else {
                self.node(child);
            }
        }
    }

    fn field(&mut self, id: NodeId, separator: &mut Option<&'static str>) {
        let tree = self.tree;
        let name = self.name(id);
        let is_cited = || {
            tree.ancestors(id)
                .take(4)
                .any(|above| self.name(above) == "reference")
        };
        if matches!(name, "abstract" | "address" | "keyword") && is_cited()
            || name == "organization"
                && is_cited()
                && !self.printed_attributes(tree[id].parent).is_empty()
        {
            return self.aside("Metadata", id);
        }
        let values = self.printed_attributes(id);
        let has_text = tree
            .children(id)
            .any(|child| tree[child].kind == Kind::Prose);
        if let Some(signs) = separator.filter(|_| has_text || !values.is_empty()) {
            self.scribe.words(tree[id.next().next()].span, signs);
        }
        for (index, &value) in values.iter().enumerate() {
            if index > 0 {
                self.scribe
                    .words(Span::new(value.start() - 1, value.start()), " ");
            }
            self.text(value);
            *separator = Some(", ");
        }
        if !has_text {
            self.fields(id, separator);
            if matches!(name, "name" | "personname" | "persName") {
                *separator = separator.and(Some(", "));
            }
            return;
        }
        if name.ends_with("title") {
            self.styled(Style::Italic, |reader| reader.trimmed_children(id));
        } else {
            self.trimmed_children(id);
        }
        let is_first_part = matches!(
            name,
            "firstname" | "forename" | "givenname" | "day" | "month"
        );
        *separator = Some(if is_first_part { " " } else { ", " });
    }

    /// The values that xml2rfc prints, in the order of the source.
    fn printed_attributes(&self, id: NodeId) -> Vec<Span> {
        let names: &[&str] = match self.name(id) {
            "author" | "contact" if self.value(id, "fullname").is_some() => &["fullname"],
            "author" | "contact" => &["initials", "surname"],
            "date" => &["day", "month", "year"],
            "seriesInfo" => &["name", "value"],
            _ => &[],
        };
        let mut values: Vec<_> = names
            .iter()
            .filter_map(|name| self.value(id, name))
            .collect();
        values.sort_by_key(|value| value.start());
        values
    }

    /// Reads a field without the blanks at its ends, which would stand before a comma.
    fn trimmed_children(&mut self, id: NodeId) {
        let tree = self.tree;
        if self.elements(id).next().is_some() {
            return self.children(id);
        }
        for child in tree.children(id) {
            match tree[child].kind {
                Kind::Prose => self.text(tree[child].span.trimmed(tree.text())),
                _ => self.node(child),
            }
        }
    }
}
