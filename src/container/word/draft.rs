//! A package that is being changed: its new parts, their relationships and their content types.

use std::collections::BTreeMap;

use super::document::Parts;
use super::keys::FURTHEST_PART;
use super::package::{
    self, CONTENT_TYPES, Changes, KINDS, RELATIONSHIPS_TYPE, Relationship, WORD_TYPES, folder_of,
    relationships_name,
};
use super::xml::Element;
use crate::container::Unreadable;

pub struct Draft<'d> {
    home: &'d Parts<'d>,
    changes: Changes,
    types: Element,
    /// Those that have been asked for, by the part that has them.
    relationships: BTreeMap<String, Listed>,
    /// The new name of each part that was brought in, by the key of its content and its old name.
    copies: BTreeMap<(usize, String), String>,
}

/// The relationships of one part.
struct Listed {
    list: Vec<Relationship>,
    is_changed: bool,
}

/// Another version, from which parts can be brought in.
#[derive(Clone, Copy)]
pub struct Donor<'d> {
    pub number: usize,
    pub parts: &'d Parts<'d>,
}

impl<'d> Draft<'d> {
    pub fn new(home: &'d Parts<'d>) -> Result<Draft<'d>, Unreadable> {
        Ok(Draft {
            home,
            changes: Changes::new(),
            types: home.package.xml(CONTENT_TYPES)?,
            relationships: BTreeMap::new(),
            copies: BTreeMap::new(),
        })
    }

    pub fn has(&self, part: &str) -> bool {
        match self.changes.get(part) {
            Some(change) => change.is_some(),
            None => self.home.package.bytes(part).is_some(),
        }
    }

    pub fn put(&mut self, part: &str, bytes: Vec<u8>) {
        self.changes.insert(part.to_owned(), Some(bytes));
    }

    /// Removes a part, with its relationships and those of the main part and the package to it.
    pub fn remove(&mut self, part: &str) {
        self.changes.insert(part.to_owned(), None);
        self.changes.insert(relationships_name(part), None);
        let name = format!("/{part}");
        self.types
            .children
            .retain(|entry| entry.get("PartName") != Some(&name));
        for source in ["", &self.home.main] {
            let listed = self.listed(source);
            let count = listed.list.len();
            listed
                .list
                .retain(|own| own.is_external || own.target != part);
            listed.is_changed |= listed.list.len() < count;
        }
    }

    pub fn set_type(&mut self, part: &str, content_type: &str) {
        if type_of(&self.types, part) == Some(content_type) {
            return;
        }
        let name = format!("/{part}");
        self.types
            .children
            .retain(|entry| entry.get("PartName") != Some(&name));
        let entry = Element::new("Override").with("PartName", name);
        self.types
            .children
            .push(entry.with("ContentType", content_type));
    }

    pub fn relationships(&mut self, source: &str) -> &[Relationship] {
        &self.listed(source).list
    }

    /// The id by which `source` points to a target. `wanted`'s own id is not used.
    pub fn relate(&mut self, source: &str, wanted: &Relationship) -> String {
        let listed = self.listed(source);
        let is_same =
            |own: &&Relationship| own.target == wanted.target && own.role() == wanted.role();
        if let Some(known) = listed.list.iter().find(is_same) {
            return known.id.clone();
        }
        let mut ids = (listed.list.len() + 1..).map(|number| format!("rId{number}"));
        let id = ids
            .find(|id| listed.list.iter().all(|own| own.id != *id))
            .unwrap_or_default();
        listed.list.push(Relationship {
            id: id.clone(),
            ..wanted.clone()
        });
        listed.is_changed = true;
        id
    }

    /// Makes the main part point to a new part of one of Word's own kinds.
    pub fn register(&mut self, part: &str, role: &str, kind: Option<&str>) -> String {
        self.set_type(part, &format!("{WORD_TYPES}{role}+xml"));
        let relationship = Relationship {
            id: String::new(),
            kind: kind.map_or_else(|| format!("{KINDS}{role}"), str::to_owned),
            target: part.to_owned(),
            is_external: false,
        };
        self.relate(&self.home.main, &relationship)
    }

    /// Copies a donor's part under a free name, with all that it points to, and returns that name.
    pub fn bring(&mut self, donor: Donor<'_>, part: &str, far: usize) -> String {
        let place = (donor.number, part.to_owned());
        if let Some(known) = self.copies.get(&place) {
            return known.clone();
        }
        let name = self.free_name(part);
        self.copies.insert(place, name.clone());
        self.copy(donor, part, &name);
        let mut list = donor.parts.package.relationships(part).unwrap_or_default();
        for further in list
            .iter_mut()
            .filter(|own| !own.is_external && far < FURTHEST_PART)
        {
            further.target = self.bring(donor, &further.target, far + 1);
        }
        let is_changed = !list.is_empty();
        self.relationships
            .insert(name.clone(), Listed { list, is_changed });
        name
    }

    /// Copies one part of a donor's, with its content type.
    pub fn copy(&mut self, donor: Donor<'_>, part: &str, name: &str) {
        let package = &donor.parts.package;
        let Some(bytes) = package.bytes(part) else {
            return;
        };
        self.put(name, bytes.to_vec());
        if let Some(content_type) = package
            .xml(CONTENT_TYPES)
            .ok()
            .as_ref()
            .and_then(|own| type_of(own, part))
        {
            self.set_type(name, content_type);
        }
    }

    /// A part's own name if that is free, and else the same with a number.
    pub fn free_name(&self, part: &str) -> String {
        let folder = folder_of(part);
        let (stem, extension) = part[folder.len()..]
            .rsplit_once('.')
            .unwrap_or(("part", "bin"));
        let others = (2..).map(|number| format!("{folder}{stem}_{number}.{extension}"));
        let mut names = [part.to_owned()].into_iter().chain(others);
        names.find(|name| !self.has(name)).unwrap_or_default()
    }

    pub fn finish(mut self) -> Result<Vec<u8>, Unreadable> {
        for (source, listed) in std::mem::take(&mut self.relationships) {
            if listed.is_changed {
                let (name, bytes) = package::relationships_part(&source, &listed.list);
                self.set_type(&name, RELATIONSHIPS_TYPE);
                self.put(&name, bytes);
            }
        }
        if self.types != self.home.package.xml(CONTENT_TYPES)? {
            self.put(CONTENT_TYPES, self.types.to_part());
        }
        self.home.package.with_changes(self.changes)
    }

    fn listed(&mut self, source: &str) -> &mut Listed {
        let package = &self.home.package;
        self.relationships
            .entry(source.to_owned())
            .or_insert_with(|| Listed {
                list: package.relationships(source).unwrap_or_default(),
                is_changed: false,
            })
    }
}

/// A part's own content type, or else that of its extension.
fn type_of<'t>(types: &'t Element, part: &str) -> Option<&'t str> {
    let name = format!("/{part}");
    let extension = part.rsplit('.').next().unwrap_or_default();
    let find = |attribute: &str, wanted: &str| {
        let mut entries = types.children.iter();
        entries.find(|entry| {
            entry
                .get(attribute)
                .is_some_and(|own| own.eq_ignore_ascii_case(wanted))
        })
    };
    find("PartName", &name)
        .or(find("Extension", extension))?
        .get("ContentType")
}
