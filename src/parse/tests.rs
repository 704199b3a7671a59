//! The tree of each sample in `tests/readers/`, against the snapshot beside it.

mod facts;
mod readings;

use std::path::Path;

use super::FORMATS;
use crate::tree::{Escapes, Kind, Node, Property, Tree};

/// The properties that a listing names. A target is shown on its leaf instead.
const LISTED: [Property; 7] = [
    Property::Reference,
    Property::Numbered,
    Property::Unordered,
    Property::Hidden,
    Property::Rule,
    Property::LineBreak,
    Property::Scope,
];

/// A line for each node but the layout, indented by its depth.
fn listing(tree: &Tree) -> String {
    let mut out = String::new();
    for id in tree.ids().filter(|&id| tree[id].kind != Kind::Layout) {
        let node = &tree[id];
        out += &"  ".repeat(usize::from(node.depth));
        out += &node.kind.name();
        if node.kind.is_leaf() {
            out += &format!(" {:?}", tree.text_of(id));
        } else if !tree.name(id).is_empty() {
            out += &format!(" <{}>", tree.name(id));
        }
        if node.level > 0 {
            out += &format!(" level={}", node.level);
        }
        if node.kind.is_leaf() && node.escapes != Escapes::None {
            out += &format!(" escapes={:?}", node.escapes);
        }
        if tree.is_target(id) {
            out += " Target";
        }
        for property in LISTED.into_iter().filter(|&listed| tree.has(id, listed)) {
            out += &format!(" {property:?}");
        }
        for key in tree.keys.iter().filter(|key| key.owner == id) {
            out += &format!(" key={:?}", key.name.of(tree.text()));
        }
        out.push('\n');
    }
    out
}

#[test]
fn a_node_stays_small() {
    assert!(size_of::<Node>() <= 40);
}

#[test]
fn each_reader_builds_its_tree() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/readers");
    for format in FORMATS.iter().filter(|format| format.is_structured()) {
        let sample =
            |extension: &str| std::fs::read(folder.join("sample").with_extension(extension)).ok();
        // The sample of a binary container is the text that one unpacks to.
        let text = match format.extensions.iter().find_map(|own| sample(own)) {
            Some(stored) => format.text_of(&stored).unwrap().into_owned(),
            None => {
                String::from_utf8(sample(format.name).expect("each format has a sample")).unwrap()
            }
        };
        insta::with_settings!({
            snapshot_path => &folder,
            prepend_module_to_snapshot => false,
            omit_expression => true,
        }, {
            insta::assert_snapshot!(format.name, listing(&format.parse(&text).unwrap()));
        });
    }
}
