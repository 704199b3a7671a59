//! Elements that point to something: links, cross-references, images and included files.

use super::Reader;
use super::names::Dialect;
use crate::parse::html::reading::percent_decoded;
use crate::reading::{Content, Image, Role, Walk};
use crate::tree::{Kind, NodeId};

/// The attributes that hold an id of this document.
const IDS: [&str; 5] = ["linkend", "rid", "idref", "ref", "def"];
/// Those that hold an address, or the key of one.
const ADDRESSES: [&str; 6] = ["href", "url", "target", "keyref", "conref", "conkeyref"];

impl Reader<'_, '_> {
    /// Reads a link, if this is one. Without text it prints its address, or a chip for its target.
    pub(super) fn link(&mut self, id: NodeId) -> bool {
        let name = self.name(id);
        match name {
            "topicref" | "mapref" => self.map_entry(id),
            "ref" if self.name(self.tree[id].parent) == "ref-list" => return false,
            "xref" | "relref" | "eref" | "link" | "ulink" | "olink" | "ext-link" | "loc" | "a"
            | "ref" | "ptr" | "termref" => {
                let is_internal = self.dialect == Dialect::Rfc && matches!(name, "xref" | "relref");
                let target = match self.first_of(id, &IDS) {
                    Some(address) if address.contains("://") => Some(address),
                    Some(anchor) => Some(format!("#{anchor}")),
                    None if is_internal => self.first_of(id, &ADDRESSES).map(|to| format!("#{to}")),
                    None => self.first_of(id, &ADDRESSES),
                };
                let is_address = target.as_ref().is_some_and(|target| target.contains("://"));
                let address = ADDRESSES.iter().find_map(|name| self.value(id, name));
                match address {
                    _ if !self.is_empty(id) => self.linked(target, |reader| reader.children(id)),
                    Some(address) if is_address => {
                        self.linked(target, |reader| reader.text(address))
                    }
                    _ => self.empty_element(id),
                }
            }
            _ => return false,
        }
        true
    }

    /// An empty element prints a chip if it points somewhere, and is otherwise a setting.
    pub(super) fn empty_element(&mut self, id: NodeId) {
        let tree = self.tree;
        let target = self
            .first_of(id, &IDS)
            .or_else(|| self.first_of(id, &ADDRESSES));
        let Some(target) = target else {
            if tree
                .children(id.next())
                .any(|part| tree[part].kind == Kind::Attribute)
            {
                self.aside("Setting", id);
            }
            return;
        };
        let target = target.trim_start_matches('#');
        let name = match (self.name(id), self.first_of(id, &["section", "sec"])) {
            ("include", _) => format!("file {target}"),
            (_, Some(section)) => match self.first_of(id, &["sectionFormat", "fmt"]).as_deref() {
                Some("bare" | "number") => section,
                Some("sec") => format!("Section {section}"),
                Some("comma" | ",") => format!("[{target}], Section {section}"),
                Some("parens" | "()") => format!("[{target}] (Section {section})"),
                _ => format!("Section {section} of [{target}]"),
            },
            // The anchors of cited works are in capitals, and are printed as they are.
            _ if !target.contains(char::is_lowercase) || target.starts_with("I-D.") => {
                format!("[{target}]")
            }
            _ if target.contains(['/', '#']) || self.value(id, "href").is_some() => {
                target.to_owned()
            }
            _ => target.replace(['-', '_', '.'], " "),
        };
        let span = tree[id].span;
        if tree[id].kind.is_block() && !self.scribe.role().holds_text() {
            self.apart(|reader| reader.placeholder(span, name));
        } else {
            self.placeholder(span, name);
        }
    }

    /// A DITA map reads as a nested list of its topics.
    fn map_entry(&mut self, id: NodeId) {
        self.block(Role::Item(None), id, |reader| {
            if let Some(title) = reader.value(id, "navtitle") {
                reader.linked(reader.first_of(id, &ADDRESSES), |reader| reader.text(title));
            } else if let Some(target) = reader.first_of(id, &ADDRESSES) {
                reader.placeholder(reader.tree[id.next()].span, target);
            }
            reader.children(id);
        });
    }

    /// Reads an image or a formula, if this is one.
    pub(super) fn media(&mut self, id: NodeId) -> bool {
        match self.name(id) {
            "math" => self.math(id),
            "tex-math" => self.tex_math(id),
            "formula"
                if self
                    .first_of(id, &["notation"])
                    .is_some_and(|it| it.eq_ignore_ascii_case("tex")) =>
            {
                self.tex_math(id);
            }
            // Each holds one thing in several forms.
            "alternatives" | "artset" => {
                let best = self.elements(id).find(|&form| {
                    self.name(form) == "tex-math"
                        || self.first_of(form, &["type"]).as_deref() == Some("ascii-art")
                });
                let best = best.or(self.elements(id).next());
                for form in self.elements(id) {
                    match Some(form) == best {
                        true => self.node(form),
                        false => self.aside("Other form", form),
                    }
                }
            }
            "artwork" if !self.is_empty(id) => return false,
            "img" | "image" | "imagedata" | "graphic" | "inline-graphic" | "inlinegraphic"
            | "artwork" => {
                let Some(source) = self.first_of(id, &["src", "fileref", "href", "url", "source"])
                else {
                    return false;
                };
                let description = self.first_of(id, &["alt"]).unwrap_or_default();
                let image = Image {
                    source: percent_decoded(&source),
                    description,
                };
                self.scribe
                    .atom(self.tree[id.next()].span, Content::Image(image));
                self.children(id);
            }
            "alt" | "alt-text" | "textobject" => {
                self.block(Role::Aside("Description of the image"), id, |reader| {
                    reader.children(id)
                });
            }
            _ => return false,
        }
        true
    }
}
