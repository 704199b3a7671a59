//! Turns the keys of styles and lists into one package's ids, and brings in those that it lacks.

use std::collections::{BTreeMap, BTreeSet};

use super::definitions::{self, DEFAULTS, List};
use super::document::Document;
use super::draft::Draft;
use super::keys::is_style_use;
use super::package::folder_of;
use super::xml::Element;
use crate::container::Unreadable;

pub struct Imports<'d> {
    /// The first is the one whose package is changed.
    versions: &'d [&'d Document<'d>],
    /// The ids, by key.
    style_ids: BTreeMap<String, String>,
    list_ids: BTreeMap<String, String>,
    /// What is still to be written, with its key.
    styles: Vec<(String, &'d Element)>,
    lists: Vec<(String, &'d List)>,
}

impl<'d> Imports<'d> {
    pub fn new(versions: &'d [&'d Document<'d>]) -> Imports<'d> {
        let keys = &versions[0].parts.keys;
        let by_key = |(id, key): (&String, &String)| (key.clone(), id.clone());
        Imports {
            versions,
            style_ids: BTreeMap::from_iter(&keys.style_names)
                .into_iter()
                .map(by_key)
                .collect(),
            list_ids: keys.list_keys.iter().map(by_key).collect(),
            styles: Vec::new(),
            lists: Vec::new(),
        }
    }

    /// If an element names a style or a list, gives it the id.
    pub fn assign(&mut self, element: &mut Element) {
        let Some(key) = element.get("w:val") else {
            return;
        };
        let id = if element.is("w:numId") {
            self.list_id(key)
        } else if is_style_use(element) {
            self.style_id(key)
        } else {
            None
        };
        if let Some(id) = id {
            element.set("w:val", id);
        }
    }

    /// Writes another version's style, in the place of the one with its key if there is one.
    pub fn take_style(&mut self, key: &str, style: &'d Element) {
        if !self.style_ids.contains_key(key) && key != DEFAULTS {
            let taken: BTreeSet<&String> = self.style_ids.values().collect();
            let own = style.get("w:styleId").unwrap_or_default();
            let mut ids = [own.to_owned()]
                .into_iter()
                .chain((2..).map(|number| format!("{own}{number}")));
            let id = ids.find(|id| !taken.contains(id)).unwrap_or_default();
            self.style_ids.insert(key.to_owned(), id);
        }
        self.styles.push((key.to_owned(), style));
    }

    /// The same for a list.
    pub fn take_list(&mut self, key: &str, list: &'d List) {
        if !self.list_ids.contains_key(key) {
            let id = next_number(self.list_ids.values().map(String::as_str));
            self.list_ids.insert(key.to_owned(), id);
        }
        self.lists.push((key.to_owned(), list));
    }

    /// The parts of the styles and of the lists, if they have changed.
    pub fn finish(&mut self, draft: &mut Draft<'_>) -> Result<Vec<(String, Element)>, Unreadable> {
        let (mut styles, mut lists) = (Vec::new(), Vec::new());
        // A style may name a list and a list a style, so each may call for more.
        while !self.styles.is_empty() || !self.lists.is_empty() {
            for (key, style) in std::mem::take(&mut self.styles) {
                styles.push((key, self.with_ids(style)));
            }
            for (key, list) in std::mem::take(&mut self.lists) {
                let [instance, definition] =
                    [&list.instance, &list.definition].map(|own| self.with_ids(own));
                lists.push((
                    key,
                    List {
                        instance,
                        definition,
                    },
                ));
            }
        }
        let mut parts = Vec::new();
        if !styles.is_empty() {
            let (part, mut root) = self.part("styles", draft)?;
            for (key, style) in styles {
                self.put_style(&mut root, &key, style);
            }
            parts.push((part, root));
        }
        if !lists.is_empty() {
            let (part, mut root) = self.part("numbering", draft)?;
            for (key, list) in lists {
                put_list(&mut root, &self.list_ids[&key], list);
            }
            parts.push((part, root));
        }
        Ok(parts)
    }

    fn style_id(&mut self, key: &str) -> Option<String> {
        if !self.style_ids.contains_key(key) {
            let style = self
                .versions
                .iter()
                .find_map(|own| own.definitions.styles.get(key))?;
            self.take_style(key, style);
        }
        self.style_ids.get(key).cloned()
    }

    fn list_id(&mut self, key: &str) -> Option<String> {
        if !self.list_ids.contains_key(key) {
            let list = self
                .versions
                .iter()
                .find_map(|own| own.definitions.lists.get(key))?;
            self.take_list(key, list);
        }
        self.list_ids.get(key).cloned()
    }

    fn with_ids(&mut self, keyed: &Element) -> Element {
        let mut element = keyed.clone();
        element.visit(&mut |inner| {
            // The picture of a bullet stays behind. Its level has a character to fall back on.
            inner.take("w:lvlPicBulletId");
            self.assign(inner);
        });
        element
    }

    /// The name and the root of the home version's part of a role, which is made if it is missing.
    fn part(&self, role: &str, draft: &mut Draft<'_>) -> Result<(String, Element), Unreadable> {
        let home = &self.versions[0].parts;
        if let Some(known) = home.with_role(role) {
            return Ok((known.target.clone(), home.package.xml(&known.target)?));
        }
        let part = draft.free_name(&format!("{}{role}.xml", folder_of(&home.main)));
        draft.register(&part, role, None);
        Ok((part, Element::new(&format!("w:{role}"))))
    }

    fn put_style(&self, root: &mut Element, key: &str, mut style: Element) {
        if let Some(id) = self.style_ids.get(key) {
            style.set("w:styleId", id);
        }
        let keys = &self.versions[0].parts.keys;
        let is_same = |own: &Element| definitions::style_key(own, keys) == Some(key);
        match root.children.iter().position(is_same) {
            Some(index) => root.children[index] = style,
            None if key == DEFAULTS => root.children.insert(0, style),
            None => {
                // The package has its defaults already.
                style.unset("w:default");
                root.children.push(style);
            }
        }
    }
}

/// Lists with one identity share one definition. All definitions stand before the first list.
fn put_list(
    root: &mut Element,
    id: &str,
    List {
        mut instance,
        mut definition,
    }: List,
) {
    let siblings = &mut root.children;
    let known = siblings
        .iter()
        .position(|own| own.is("w:num") && own.get("w:numId") == Some(id));
    let identity = definition.value_of("w:nsid");
    let shared = siblings
        .iter()
        .position(|own| identity.is_some() && own.value_of("w:nsid") == identity);
    let number = match shared {
        Some(index) => siblings[index]
            .get("w:abstractNumId")
            .unwrap_or_default()
            .to_owned(),
        None => next_number(siblings.iter().filter_map(|own| own.get("w:abstractNumId"))),
    };
    definition.set("w:abstractNumId", &number);
    instance.set("w:numId", id);
    instance
        .attributes
        .retain(|(name, _)| !name.ends_with("durableId"));
    if let Some(pointer) = instance.child_mut("w:abstractNumId") {
        pointer.set("w:val", number);
    }
    match known {
        Some(index) => siblings[index] = instance,
        None => {
            let end = siblings
                .iter()
                .position(|own| own.is("w:numIdMacAtCleanup"));
            siblings.insert(end.unwrap_or(siblings.len()), instance);
        }
    }
    match shared {
        Some(index) if known.is_some() => siblings[index] = definition,
        Some(_) => {}
        None => {
            let first_list = siblings.iter().position(|own| own.is("w:num"));
            siblings.insert(first_list.unwrap_or(0), definition);
        }
    }
}

fn next_number<'n>(taken: impl Iterator<Item = &'n str>) -> String {
    let highest = taken.filter_map(|id| id.parse::<u32>().ok()).max();
    (u64::from(highest.unwrap_or(0)) + 1).to_string()
}
