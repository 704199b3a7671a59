//! The XML files that are collections of strings: XLIFF, .resx and Android's resources.

use crate::parse::records::{Records, Rule};
use crate::parse::vocabulary::local_name;
use crate::tree::{Kind, NodeId, Tree};

pub static RECORDS: Records = Records {
    is_collection,
    order: &["source", "seg-source", "target"],
    ..Records::new(rule, key)
};

/// The attributes that name a record. Of these, the first that an element has counts.
const NAMES: [&str; 4] = ["id", "name", "quantity", "original"];
/// The attributes that set apart records of one name.
const VARIANTS: [&str; 3] = ["product", "type", "target-language"];

fn is_collection(text: &str) -> bool {
    match super::root_name(text, 0) {
        Some("xliff" | "resources") => true,
        Some("root") => text.contains("<resheader ") || text.contains("<data name="),
        _ => false,
    }
}

fn rule(tree: &Tree, id: NodeId) -> Rule {
    let parent = local_name(tree.name(tree[id].parent));
    match local_name(tree.name(id)) {
        _ if id == NodeId::ROOT => Rule::Group,
        "xliff" | "file" | "body" | "group" | "trans-unit" | "resources" | "plurals" | "style"
        | "root" | "data" => Rule::Record,
        // The order of several segments is the order of their text.
        "unit" if tree.children(id).filter(|&id| is_segment(tree, id)).count() == 1 => Rule::Record,
        "segment" => Rule::Record,
        "source" => Rule::Source,
        "target" | "string" | "value" => Rule::Translation,
        "item" if parent == "plurals" => Rule::Translation,
        _ => Rule::Text,
    }
}

fn is_segment(tree: &Tree, id: NodeId) -> bool {
    matches!(local_name(tree.name(id)), "segment" | "ignorable")
}

fn key(tree: &Tree, id: NodeId) -> Option<String> {
    let element = local_name(tree.name(id));
    if element.is_empty() {
        return None;
    }
    // In a .resx file the type is a value, and in Android's it is a part of the name.
    let variants = VARIANTS.iter().filter(|_| element != "data");
    let variants = variants.filter_map(|variant| attribute(tree, id, variant));
    let parts = name(tree, id).into_iter().chain(variants).chain([element]);
    Some(parts.collect::<Vec<_>>().join("\0"))
}

fn name(tree: &Tree, element: NodeId) -> Option<&str> {
    NAMES.iter().find_map(|name| attribute(tree, element, name))
}

fn attribute<'t>(tree: &'t Tree, element: NodeId, name: &str) -> Option<&'t str> {
    let tag = tree.children(element).next()?;
    let attribute = tree.children(tag).find(|&id| tree.name(id) == name)?;
    let value = (tree.children(attribute)).find(|&id| tree[id].kind == Kind::Value)?;
    Some(tree.text_of(value))
}
