//! Replaces the ids that are local to one save with keys that mean the same in every version.
//!
//! A relationship's key comes from what it points to, a style's is its name, and a list's comes
//! from the identity that Word gave its definition. [`draft`](super::draft) turns keys into ids
//! again.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;

use super::canonical;
use super::package::{Package, Relationship};
use super::xml::{self, Element};
use crate::container::{Unreadable, digest};

/// A chart points to its workbook, and a diagram to its images. Nothing real leads further than
/// this, and a loop ends here.
pub const FURTHEST_PART: usize = 4;
/// How many digits of its definition's identity name a list.
const LIST_DIGITS: usize = 6;

/// The elements whose value is the id of a style.
const STYLE_USES: &str =
    "w:pStyle w:rStyle w:tblStyle w:basedOn w:next w:link w:styleLink w:numStyleLink";

/// The keys of one package.
#[derive(Default)]
pub struct Keys {
    /// By key.
    pub relationships: HashMap<String, Relationship>,
    /// The parts that the text refers to, directly or not.
    pub reached: BTreeSet<String>,
    /// The name of each style, by its id.
    pub style_names: HashMap<String, String>,
    /// The key of each list, by its id.
    pub list_keys: BTreeMap<String, String>,
    part_keys: HashMap<String, String>,
}

pub fn is_style_use(element: &Element) -> bool {
    element.get("w:val").is_some() && STYLE_USES.split(' ').any(|name| element.is(name))
}

/// Whether an attribute of this name holds the id of a relationship.
pub fn is_relationship_use(attribute: &str) -> bool {
    attribute.starts_with("r:") || attribute == "o:relid"
}

/// Headers and footers are read as text, and so are no target like an image.
pub fn is_margin_reference(element: &Element) -> bool {
    element.is("w:headerReference") || element.is("w:footerReference")
}

impl Keys {
    /// Learns the names of the styles from the root of their part.
    pub fn name_styles(&mut self, styles: &Element) {
        for style in styles.children_named("w:style") {
            if let (Some(id), Some(name)) = (style.get("w:styleId"), style.value_of("w:name")) {
                self.style_names.insert(id.to_owned(), style_key(name));
            }
        }
    }

    /// Learns the keys of the lists. Lists that share a definition are told apart by their order.
    pub fn name_lists(&mut self, numbering: &Element) {
        let definitions: HashMap<&str, String> = numbering
            .children_named("w:abstractNum")
            .filter_map(|own| Some((own.get("w:abstractNumId")?, list_identity(own))))
            .collect();
        let mut uses = HashMap::<&str, usize>::default();
        for list in numbering.children_named("w:num") {
            let definition = list.value_of("w:abstractNumId");
            let identity = definition.and_then(|id| definitions.get(id));
            let (Some(id), Some(identity)) = (list.get("w:numId"), identity) else {
                continue;
            };
            let count = uses.entry(identity).or_default();
            *count += 1;
            let key = match count {
                1 => format!("L{identity}"),
                _ => format!("L{identity}_{count}"),
            };
            self.list_keys.insert(id.to_owned(), key);
        }
    }

    /// Replaces the ids in the root of a part.
    pub fn apply(
        &mut self,
        root: &mut Element,
        part: &str,
        package: &Package<'_>,
    ) -> Result<(), Unreadable> {
        let own = package.relationships(part)?;
        let by_id: HashMap<&str, &Relationship> = own.iter().map(|r| (r.id.as_str(), r)).collect();
        root.visit(&mut |element| {
            let is_margin = is_margin_reference(element);
            for (name, value) in &mut element.attributes {
                if is_relationship_use(name)
                    && let Some(&relationship) = by_id.get(value.as_str())
                {
                    *value = match is_margin {
                        true => relationship.target.clone(),
                        false => self.register(relationship, package),
                    };
                }
            }
            self.apply_to_value(element);
        });
        Ok(())
    }

    fn apply_to_value(&self, element: &mut Element) {
        let Some(id) = element.get("w:val") else {
            return;
        };
        let key = if element.is("w:numId") {
            self.list_keys.get(id)
        } else {
            self.style_names.get(id).filter(|_| is_style_use(element))
        };
        if let Some(key) = key {
            element.set("w:val", key);
        }
    }

    fn register(&mut self, relationship: &Relationship, package: &Package<'_>) -> String {
        let key = self.key_of(relationship, package, 0);
        let known = self.relationships.entry(key.clone());
        known.or_insert_with(|| relationship.clone());
        key
    }

    /// The key of one of a part's relationships, if the text uses it.
    pub fn known_key(&self, relationship: &Relationship) -> Option<String> {
        let target = match relationship.is_external {
            true => &relationship.target,
            false => self.part_keys.get(&relationship.target)?,
        };
        Some(relationship_key(relationship, target))
    }

    fn key_of(&mut self, relationship: &Relationship, package: &Package<'_>, far: usize) -> String {
        if let Some(key) = self.known_key(relationship) {
            return key;
        }
        let part = &relationship.target;
        let mut content = content_key(package, part);
        // A loop finds this first key, and ends.
        self.part_keys.insert(part.clone(), content.clone());
        self.reached.insert(part.clone());
        if far < FURTHEST_PART {
            for further in package.relationships(part).unwrap_or_default() {
                content.extend([further.id.clone(), self.key_of(&further, package, far + 1)]);
            }
        }
        let content = digest::key(content);
        let key = relationship_key(relationship, &content);
        self.part_keys.insert(part.clone(), content);
        key
    }
}

fn relationship_key(relationship: &Relationship, target: &str) -> String {
    digest::key(format!("{} {target}", relationship.role()))
}

/// A key for a part's own content. XML is taken for what it says.
pub fn content_key(package: &Package<'_>, part: &str) -> String {
    let bytes = package.bytes(part).unwrap_or_default();
    let is_xml = part.ends_with(".xml") || part.ends_with(".rels");
    match is_xml.then(|| xml::parse(bytes)) {
        Some(Ok(root)) => canonical::key(&root),
        _ => digest::key(bytes),
    }
}

/// Word writes "heading 1" and other programs "Heading 1".
fn style_key(name: &str) -> String {
    match name.strip_prefix("Heading ") {
        Some(level) if level.len() == 1 => format!("heading {level}"),
        _ => name.to_owned(),
    }
}

fn list_identity(definition: &Element) -> String {
    let mut identity = match definition.value_of("w:nsid") {
        Some(own) => digest::key(own),
        None => canonical::key(definition),
    };
    identity.truncate(LIST_DIGITS);
    identity
}
