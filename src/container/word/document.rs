//! Reads a package into a document: one story, its definitions, and what is needed to write it.

use std::collections::{BTreeMap, BTreeSet};

use super::accept::{accept_all, is_tracked_change};
use super::anchors::Anchors;
use super::definitions::Definitions;
use super::keys::Keys;
use super::package::{CONTENT_TYPES, Package, Relationship};
use super::read;
use super::story::{Story, View};
use super::xml::{Element, declared_prefix};
use crate::container::Unreadable;

pub struct Document<'s> {
    pub body: Story,
    pub definitions: Definitions,
    pub parts: Parts<'s>,
}

/// A package, and what reading it has found out.
pub struct Parts<'s> {
    pub package: Package<'s>,
    pub view: View,
    /// The name of the part that has the body.
    pub main: String,
    pub keys: Keys,
    pub anchors: Anchors,
    /// The roots of the main part and of those with notes and comments, without their stories.
    pub frames: BTreeMap<String, Element>,
    /// The parts that the text was read from.
    pub read: BTreeSet<String>,
    /// How many tracked changes each of those has, if it has any.
    pub tracked: BTreeMap<String, usize>,
    /// The address for each prefix.
    pub namespaces: BTreeMap<String, String>,
    /// The prefixes that a program may pass over if it does not know them.
    pub ignorable: BTreeSet<String>,
    /// No numeric id in the parts that were read is higher.
    pub highest_id: u32,
    beside_main: Vec<Relationship>,
}

impl<'s> Document<'s> {
    pub fn read(stored: &'s [u8], view: View) -> Result<Document<'s>, Unreadable> {
        Document::read_apart(stored, view, &[])
    }

    /// As [`read`](Self::read), with other keys for the lists whose keys are `taken`.
    pub fn read_apart(
        stored: &'s [u8],
        view: View,
        taken: &[String],
    ) -> Result<Document<'s>, Unreadable> {
        let mut parts = Parts::open(stored, view)?;
        let definitions = parts.read_definitions(taken)?;
        let body = read::body(&mut parts)?;
        Ok(Document {
            body,
            definitions,
            parts,
        })
    }
}

impl<'s> Parts<'s> {
    fn open(stored: &'s [u8], view: View) -> Result<Parts<'s>, Unreadable> {
        let package = Package::open(stored)?;
        let mut at_top = package.relationships("")?.into_iter();
        let main = at_top
            .find(|relationship| relationship.role() == "officeDocument")
            .ok_or_else(|| Unreadable::new("the archive holds no Word document"))?
            .target;
        // A diff has no use for this part, but whatever is read must be fit to be written again.
        package.xml(CONTENT_TYPES)?;
        Ok(Parts {
            beside_main: package.relationships(&main)?,
            package,
            view,
            main,
            keys: Keys::default(),
            anchors: Anchors::default(),
            frames: BTreeMap::new(),
            read: BTreeSet::new(),
            tracked: BTreeMap::new(),
            namespaces: BTreeMap::new(),
            ignorable: BTreeSet::new(),
            highest_id: 0,
        })
    }

    /// How the main part points to the part of a role, such as `footnotes`, if that is there.
    pub fn with_role(&self, role: &str) -> Option<&Relationship> {
        self.beside_main.iter().find(|relationship| {
            relationship.role() == role && self.package.bytes(&relationship.target).is_some()
        })
    }

    /// The root of a part in the view that is being read, with keys for its ids.
    pub fn load(&mut self, part: &str) -> Result<Element, Unreadable> {
        let mut root = self.parse(part)?;
        self.keys.apply(&mut root, part, &self.package)?;
        self.anchors.apply(&mut root);
        Ok(root)
    }

    fn parse(&mut self, part: &str) -> Result<Element, Unreadable> {
        let mut root = self.package.xml(part)?;
        self.read.insert(part.to_owned());
        let changes = self.survey(&root);
        if changes > 0 {
            self.tracked.insert(part.to_owned(), changes);
            if self.view == View::Accepted {
                accept_all(&mut root);
            }
        }
        Ok(root)
    }

    /// Notes a part's namespaces and ids, and counts its tracked changes.
    fn survey(&mut self, root: &Element) -> usize {
        let ignorable = root.get("mc:Ignorable").unwrap_or_default();
        let ignorable = ignorable.split_ascii_whitespace().map(str::to_owned);
        self.ignorable.extend(ignorable);
        let mut changes = 0;
        for element in root.descendants() {
            changes += usize::from(is_tracked_change(element));
            for (name, value) in &element.attributes {
                if let Some(prefix) = declared_prefix(name).filter(|prefix| !prefix.is_empty()) {
                    let known = self.namespaces.entry(prefix.to_owned());
                    known.or_insert_with(|| value.clone());
                } else if &**name == "w:id" {
                    self.highest_id = self.highest_id.max(value.parse().unwrap_or(0));
                }
            }
        }
        changes
    }

    fn read_definitions(&mut self, taken: &[String]) -> Result<Definitions, Unreadable> {
        let mut styles = self.parse_role("styles")?;
        let mut numbering = self.parse_role("numbering")?;
        if let Some((_, root)) = &styles {
            self.keys.name_styles(root);
        }
        if let Some((_, root)) = &numbering {
            self.keys.name_lists(root);
        }
        for key in self.keys.list_keys.values_mut() {
            if taken.contains(key) {
                key.push_str("_apart");
            }
        }
        for (part, root) in styles.iter_mut().chain(&mut numbering) {
            self.keys.apply(root, part, &self.package)?;
        }
        let [styles, numbering] = [styles, numbering].map(|own| own.map(|(_, root)| root));
        Ok(Definitions::new(styles, numbering, &self.keys))
    }

    /// The name and the root of the part of a role.
    pub fn parse_role(&mut self, role: &str) -> Result<Option<(String, Element)>, Unreadable> {
        let Some(part) = self.with_role(role).map(|found| found.target.clone()) else {
            return Ok(None);
        };
        let root = self.parse(&part)?;
        Ok(Some((part, root)))
    }
}
