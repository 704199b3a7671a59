//! Writes a story into one version's package, and brings along what it needs from the others.
//!
//! Any part but the main one whose content stays as it was is copied as it is stored.

use std::collections::{BTreeMap, BTreeSet};

use super::annexes::{ANNEXES, THREADS};
use super::document::{Document, Parts};
use super::draft::{Donor, Draft};
use super::ids::Ids;
use super::imports::Imports;
use super::keys::{is_margin_reference, is_relationship_use};
use super::package::{Relationship, folder_of};
use super::story::{Kind, Story, Unit, View, each_unit};
use super::write::{self, Room, Written};
use super::xml::Element;
use crate::container::Unreadable;

/// The namespaces of what the writer adds by itself.
const OWN_NAMESPACES: [(&str, &str); 2] = [
    (
        "mc",
        "http://schemas.openxmlformats.org/markup-compatibility/2006",
    ),
    (
        "r",
        "http://schemas.openxmlformats.org/officeDocument/2006/relationships",
    ),
];

pub struct Packer<'d> {
    pub draft: Draft<'d>,
    pub imports: Imports<'d>,
    /// The first is the one whose package is changed.
    versions: &'d [&'d Document<'d>],
    ids: Ids,
    /// The id for each part and key of a relationship.
    related: BTreeMap<String, BTreeMap<String, String>>,
}

impl<'d> Packer<'d> {
    /// The first of the `versions` is the one whose package is changed.
    pub fn new(versions: &'d [&'d Document<'d>]) -> Result<Packer<'d>, Unreadable> {
        let home = &versions[0].parts;
        let main_namespace = |parts: &'d Parts<'d>| parts.namespaces.get("w");
        if versions
            .iter()
            .any(|own| main_namespace(&own.parts) != main_namespace(home))
        {
            return Err(Unreadable::new(
                "only some of the versions are saved as Strict Open XML",
            ));
        }
        Ok(Packer {
            draft: Draft::new(home)?,
            imports: Imports::new(versions),
            versions,
            ids: Ids::new(highest_id(versions)),
            related: BTreeMap::new(),
        })
    }

    /// The package with another body.
    pub fn pack(mut self, body: &[Unit]) -> Result<Vec<u8>, Unreadable> {
        let home = self.versions[0];
        let margins = margin_parts(&home.body);
        let is_free =
            |name: &str| margins.contains(name) || home.parts.package.bytes(name).is_none();
        let room = Room {
            is_free: &is_free,
            separators: self.separators(),
            highest_id: highest_id(self.versions),
        };
        let mut before = self.roots(write::write(&outside_the_body(&home.body), &room));
        let after = self.roots(write::write(body, &room));
        for gone in margins.iter().filter(|&&part| !after.contains_key(part)) {
            self.draft.remove(gone);
        }
        let (kept, changed): (Vec<_>, Vec<_>) = after.into_iter().partition(|(part, root)| {
            let was_accepted =
                home.parts.view == View::Accepted && home.parts.tracked.contains_key(part);
            let earlier = before.remove(part);
            *part != home.parts.main
                && earlier.as_ref() == Some(root)
                && !was_accepted
                && self.draft.has(part)
        });
        // The parts that stay keep their ids, so they take theirs first.
        for (_, mut root) in kept {
            root.visit(&mut |element| self.ids.assign(element));
        }
        for (part, mut root) in changed {
            self.store(&part, &mut root);
        }
        for (part, mut root) in self.imports.finish(&mut self.draft)? {
            root.visit(&mut |element| self.assign_relationships(element, &part));
            self.declare_namespaces(&mut root);
            self.draft.put(&part, root.to_part());
        }
        self.draft.finish()
    }

    /// The root of each part that a story has content for, or that the package has already.
    fn roots(&mut self, mut written: Written) -> BTreeMap<String, Element> {
        let home = &self.versions[0].parts;
        let mut roots = written.margins;
        if let Some(mut main) = home.frames.get(&home.main).cloned() {
            if let Some(body) = main.child_mut("w:body") {
                body.children = written.body;
            }
            roots.insert(home.main.clone(), main);
        }
        for role in ANNEXES.iter().map(|annex| annex.role).chain([THREADS]) {
            let entries = written.annexes.remove(role).unwrap_or_default();
            let part = match home.with_role(role) {
                Some(known) => known.target.clone(),
                None if entries.is_empty() => continue,
                None => self.new_part(role),
            };
            roots.insert(part, self.frame(role).holding(entries));
        }
        roots
    }

    fn new_part(&mut self, role: &str) -> String {
        let main = &self.versions[0].parts.main;
        let part = self
            .draft
            .free_name(&format!("{}{role}.xml", folder_of(main)));
        let known = self
            .versions
            .iter()
            .find_map(|own| own.parts.with_role(role));
        self.draft
            .register(&part, role, known.map(|own| own.kind.as_str()));
        part
    }

    /// The root of an annex's part without its entries, from the first version that has one.
    fn frame(&self, role: &str) -> Element {
        let mut versions = self.versions.iter().map(|own| &own.parts);
        let known = versions.find_map(|parts| parts.frames.get(&parts.with_role(role)?.target));
        known
            .cloned()
            .unwrap_or_else(|| Element::new(&format!("w:{role}")))
    }

    fn separators(&self) -> BTreeSet<(&'static str, String)> {
        let mut ids = BTreeSet::new();
        for annex in &ANNEXES {
            for separator in self.frame(annex.role).children {
                ids.extend(separator.get("w:id").map(|id| (annex.role, id.to_owned())));
            }
        }
        ids
    }

    /// Turns a part's keys into ids, and puts it into the draft.
    fn store(&mut self, part: &str, root: &mut Element) {
        root.visit(&mut |element| {
            self.ids.assign(element);
            self.imports.assign(element);
            self.assign_relationships(element, part);
        });
        self.declare_namespaces(root);
        self.draft.put(part, root.to_part());
    }

    fn assign_relationships(&mut self, element: &mut Element, part: &str) {
        if is_margin_reference(element) {
            let role = if element.is("w:headerReference") {
                "header"
            } else {
                "footer"
            };
            let id = self
                .draft
                .register(element.get("r:id").unwrap_or_default(), role, None);
            return element.set("r:id", id);
        }
        for (name, value) in &mut element.attributes {
            if is_relationship_use(name)
                && let Some(id) = self.relationship_id(value, part)
            {
                *value = id;
            }
        }
    }

    /// The id by which a part points to what has this key. That is brought in if it is missing.
    fn relationship_id(&mut self, key: &str, part: &str) -> Option<String> {
        if !self.related.contains_key(part) {
            let keys = &self.versions[0].parts.keys;
            let own = self.draft.relationships(part).iter().rev();
            let known = own.filter_map(|own| Some((keys.known_key(own)?, own.id.clone())));
            self.related.insert(part.to_owned(), known.collect());
        }
        if let Some(id) = self.related.get(part)?.get(key) {
            return Some(id.clone());
        }
        let mut versions = self.versions.iter().enumerate();
        let (number, found) = versions
            .find_map(|(number, own)| Some((number, own.parts.keys.relationships.get(key)?)))?;
        let mut wanted = Relationship::clone(found);
        if number > 0 && !wanted.is_external {
            let parts = &self.versions[number].parts;
            wanted.target = self.draft.bring(Donor { number, parts }, &wanted.target, 0);
        }
        let id = self.draft.relate(part, &wanted);
        self.related
            .get_mut(part)?
            .insert(key.to_owned(), id.clone());
        Some(id)
    }

    /// Declares the prefixes that a part uses and its root lacks.
    fn declare_namespaces(&self, root: &mut Element) {
        let mut missing = used_prefixes(root);
        missing.retain(|prefix| root.get(&format!("xmlns:{prefix}")).is_none());
        let mut ignorable = root.get("mc:Ignorable").unwrap_or_default().to_owned();
        for prefix in missing {
            self.declare(root, &prefix);
            let may_be_ignored = self
                .versions
                .iter()
                .any(|own| own.parts.ignorable.contains(&prefix));
            if may_be_ignored && !ignorable.split(' ').any(|known| known == prefix) {
                ignorable = format!("{ignorable} {prefix}").trim_start().to_owned();
                root.set("mc:Ignorable", &ignorable);
                self.declare(root, "mc");
            }
        }
    }

    fn declare(&self, root: &mut Element, prefix: &str) {
        let known = self
            .versions
            .iter()
            .find_map(|own| own.parts.namespaces.get(prefix));
        let own = OWN_NAMESPACES.iter().find(|(own, _)| *own == prefix);
        if let Some(address) = known
            .map(String::as_str)
            .or(own.map(|&(_, address)| address))
        {
            root.set(&format!("xmlns:{prefix}"), address);
        }
    }
}

/// The prefixes of a part's names, and those that its alternatives require.
fn used_prefixes(root: &Element) -> BTreeSet<String> {
    let mut used = BTreeSet::new();
    for element in root.descendants() {
        let names = element
            .attributes
            .iter()
            .map(|(name, _)| name)
            .chain([&element.name]);
        let prefixes = names.filter_map(|name| Some(name.split_once(':')?.0));
        used.extend(
            prefixes.chain(
                element
                    .get("Requires")
                    .unwrap_or_default()
                    .split_ascii_whitespace(),
            ),
        );
    }
    used.into_iter().map(str::to_owned).collect()
}

fn highest_id(versions: &[&Document<'_>]) -> u32 {
    versions
        .iter()
        .map(|own| own.parts.highest_id)
        .max()
        .unwrap_or(0)
}

/// The units of a story that have their content in other parts. Those within them are not repeated.
fn outside_the_body(story: &[Unit]) -> Story {
    let mut units = Story::new();
    for unit in story {
        match unit.nest() {
            Some(nest) if matches!(nest.shell.kind, Kind::Note | Kind::Comment | Kind::Section) => {
                units.push(unit.clone())
            }
            Some(nest) => units.extend(
                [&nest.head, &nest.story]
                    .into_iter()
                    .flat_map(|own| outside_the_body(own)),
            ),
            None => {}
        }
    }
    units
}

/// The names of the parts that a body has its headers and footers in.
fn margin_parts(body: &[Unit]) -> BTreeSet<&str> {
    let mut parts = BTreeSet::new();
    each_unit(body, &mut |unit| {
        let margin = unit.nest().filter(|nest| nest.shell.kind == Kind::Margin);
        parts.extend(margin.and_then(|own| own.shell.element.get("r:id")));
    });
    parts
}
