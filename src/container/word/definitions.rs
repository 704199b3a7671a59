//! A document's styles and lists, by their keys.

use std::collections::BTreeMap;

use super::canonical;
use super::keys::Keys;
use super::properties::{self, Properties};
use super::story::Detail;
use super::xml::Element;
use crate::container::digest;

/// No real style is based on a longer chain, and a loop ends here.
const LONGEST_CHAIN: usize = 16;
/// Word has this many levels of headings and of lists.
const LEVELS: u8 = 9;
/// The key of the properties that all styles start from. No style's name starts with a space.
pub const DEFAULTS: &str = " defaults";

#[derive(Default)]
pub struct Definitions {
    pub styles: BTreeMap<String, Element>,
    pub lists: BTreeMap<String, List>,
    /// The style of a paragraph that names none.
    pub default_style: String,
}

#[derive(Clone)]
pub struct List {
    /// The `w:num`, which may override levels.
    pub instance: Element,
    /// The `w:abstractNum`.
    pub definition: Element,
}

/// What stands before a paragraph's text. Levels count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outline {
    Heading(u8),
    Bullet(u8),
    Number(u8),
}

impl Definitions {
    /// Takes the roots of the two parts, whose uses of ids are keys already.
    pub fn new(styles: Option<Element>, numbering: Option<Element>, keys: &Keys) -> Definitions {
        let mut definitions = Definitions::default();
        for style in styles.into_iter().flat_map(|root| root.children) {
            let Some(key) = style_key(&style, keys) else {
                continue;
            };
            let is_default = matches!(style.get("w:default"), Some("1" | "true"));
            if is_default && style.get("w:type") == Some("paragraph") {
                definitions.default_style = key.to_owned();
            }
            definitions.styles.insert(key.to_owned(), style);
        }
        if let Some(root) = numbering {
            definitions.lists = lists(&root, keys);
        }
        definitions
    }

    /// Whether a paragraph is a heading or an item, by its own properties or by its style's.
    pub fn outline(&self, own: &Properties) -> Option<Outline> {
        let style = own.get("w:pStyle").and_then(|style| style.get("w:val"));
        let level = self.property(own, "w:outlineLvl");
        let level = level.and_then(|level| level.get("w:val")?.parse::<u8>().ok());
        match (style.and_then(heading_level), level) {
            (Some(level), _) => return Some(Outline::Heading(level)),
            (None, Some(level @ ..LEVELS)) => return Some(Outline::Heading(level + 1)),
            _ => {}
        }
        let numbering = self.property(own, "w:numPr")?;
        let list = self.lists.get(numbering.value_of("w:numId")?)?;
        let index = numbering.value_of("w:ilvl").unwrap_or("0");
        let mut levels = list.definition.children_named("w:lvl");
        let level = levels.find(|level| level.get("w:ilvl") == Some(index));
        let depth = index.parse::<u8>().ok()?.min(LEVELS - 1) + 1;
        match level.and_then(|level| level.value_of("w:numFmt")) {
            Some("bullet") => Some(Outline::Bullet(depth)),
            _ => Some(Outline::Number(depth)),
        }
    }

    /// A paragraph's own property of a name, or else the one that it gets from its style.
    fn property<'p>(&'p self, own: &'p Properties, name: &str) -> Option<&'p Element> {
        own.get(name).or_else(|| {
            let first = self.styles.get(own.get("w:pStyle")?.get("w:val")?);
            std::iter::successors(first, |style| self.styles.get(style.value_of("w:basedOn")?))
                .take(LONGEST_CHAIN)
                .find_map(|style| style.child("w:pPr")?.child(name))
        })
    }
}

/// The key of a child of the styles' part, if it is a style or the defaults.
pub fn style_key<'k>(style: &Element, keys: &'k Keys) -> Option<&'k str> {
    if style.is("w:docDefaults") {
        return Some(DEFAULTS);
    }
    let name = keys.style_names.get(style.get("w:styleId")?);
    name.map(String::as_str)
}

/// The level of one of Word's own heading styles.
pub fn heading_level(style: &str) -> Option<u8> {
    let level = style.strip_prefix("heading ")?.parse().ok()?;
    (1..=LEVELS).contains(&level).then_some(level)
}

/// What a style is, in words. Its id and its place in Word's menus are left out.
pub fn style_details(key: &str, style: &Element) -> Vec<Detail> {
    let mut details = vec![Detail::new("name", key.trim_start())];
    details.extend(style.get("w:type").map(|kind| Detail::new("for", kind)));
    details.extend(style.get("w:default").map(|_| Detail::new("default", "")));
    for child in canonical::children(style) {
        match &*child.name {
            "w:name" => {}
            "w:pPr" | "w:rPr" => details.extend(properties::details(Some(child))),
            "w:pPrDefault" | "w:rPrDefault" => {
                details.extend(properties::details(child.children.first()));
            }
            _ => details.push(properties::detail(child)),
        }
    }
    details
}

impl List {
    /// Lists with the same key look the same.
    pub fn key(&self) -> String {
        let overrides = self.instance.children_named("w:lvlOverride");
        let levels = self.definition.children_named("w:lvl");
        let links = self.definition.children_named("w:numStyleLink");
        let parts = overrides.chain(levels).chain(links);
        digest::key(parts.map(canonical::key).collect::<String>())
    }

    /// How its first level looks, and a digest of the rest.
    pub fn details(&self, name: &str) -> Vec<Detail> {
        let mut details = vec![Detail::new("name", name)];
        let first = self.definition.child("w:lvl");
        for (word, child) in [("counts", "w:numFmt"), ("from", "w:start")] {
            let value = first.and_then(|level| level.value_of(child));
            details.extend(value.map(|value| Detail::new(word, value)));
        }
        details.push(Detail::new("levels", digest::shown(&self.key())));
        details
    }
}

fn lists(numbering: &Element, keys: &Keys) -> BTreeMap<String, List> {
    let definitions: BTreeMap<Option<&str>, &Element> = numbering
        .children_named("w:abstractNum")
        .map(|definition| (definition.get("w:abstractNumId"), definition))
        .collect();
    let instances = numbering.children_named("w:num");
    let found = instances.filter_map(|instance| {
        let key = keys.list_keys.get(instance.get("w:numId")?)?;
        let list = List {
            definition: (*definitions.get(&instance.value_of("w:abstractNumId"))?).clone(),
            instance: instance.clone(),
        };
        Some((key.clone(), list))
    });
    found.collect()
}
