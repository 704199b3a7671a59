//! A Word file as a diff sees it: its story, then a line for each style, each list and each part
//! that is not read.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::anchors::Anchor;
use super::definitions::style_details;
use super::document::{Document, Parts};
use super::keys::content_key;
use super::package::{CONTENT_TYPES, relationships_name};
use super::spelling::push_tag;
use super::story::{Detail, View, each_unit};
use super::{canonical, fields, labels, text};
use crate::container::{Enclosure, Extras, Unpacked, Unreadable, digest};

/// The parts that Word fills in from the rest, by the start of their file names.
const DERIVED_PARTS: [&str; 7] = [
    "fontTable",
    "webSettings",
    "people",
    "commentsIds",
    "commentsExtensible",
    "thumbnail",
    "stylesWithEffects",
];

pub fn unpack(stored: &[u8]) -> Result<Unpacked, Unreadable> {
    if stored.is_empty() {
        return Ok(Unpacked::default());
    }
    let mut document = Document::read(stored, View::Accepted)?;
    let mut text = text::write(&mut document.body, &document.definitions, View::Accepted);
    text.push('\n');
    for (tag, details) in settings(&document) {
        push_tag(&mut text, tag, &details, true);
        text.push('\n');
    }
    let extras = Extras {
        incidentals: incidentals(&document),
        enclosures: images(&document),
    };
    Ok(Unpacked { text, extras })
}

/// The name and the attributes of a tag for all that lies outside the story.
fn settings(document: &Document<'_>) -> Vec<(&'static str, Vec<Detail>)> {
    let Document {
        definitions, parts, ..
    } = document;
    let mut lines = Vec::new();
    for (key, style) in &definitions.styles {
        lines.push(("style", style_details(key, style)));
    }
    for key in lists_in_use(document) {
        lines.extend(
            definitions
                .lists
                .get(key)
                .map(|list| ("list", list.details(key))),
        );
    }
    let unread = unread_parts(parts).map(|part| (part, content_key(&parts.package, part)));
    for (part, key) in unread.chain(unread_in_frames(parts)) {
        let content = Detail::new("content", digest::shown(&key));
        lines.push(("part", vec![Detail::new("name", part), content]));
    }
    lines
}

/// The parts that are neither read, nor reached from the text, nor derived from the rest.
pub fn unread_parts<'p>(parts: &'p Parts<'_>) -> impl Iterator<Item = &'p str> {
    let known = parts.read.iter().chain(&parts.keys.reached);
    let mut covered: BTreeSet<String> =
        known.clone().map(|part| relationships_name(part)).collect();
    covered.extend(known.cloned());
    covered.extend([CONTENT_TYPES.to_owned(), relationships_name("")]);
    let names = parts.package.names();
    names.filter(move |&name| !covered.contains(name) && !is_derived(name))
}

/// A key for what the parts with stories hold besides those, if a reader could notice it.
pub fn unread_in_frames<'p>(parts: &'p Parts<'_>) -> impl Iterator<Item = (&'p str, String)> {
    parts.frames.iter().filter_map(|(part, root)| {
        let is_noticed = match *part == parts.main {
            true => root.children.len() > 1,
            false => root.descendants().any(|inner| !inner.text.is_empty()),
        };
        is_noticed.then(|| (part.as_str(), canonical::key(root)))
    })
}

fn is_derived(part: &str) -> bool {
    let name = part.rsplit('/').next().unwrap_or(part);
    let stem = name.split('.').next().unwrap_or(name);
    DERIVED_PARTS.contains(&stem)
}

fn lists_in_use<'d>(document: &'d Document<'_>) -> BTreeSet<&'d str> {
    let mut keys = BTreeSet::new();
    each_unit(&document.body, &mut |unit| {
        let numbering = unit.format.properties.get("w:numPr");
        keys.extend(numbering.and_then(|own| own.value_of("w:numId")));
    });
    let in_styles = document
        .definitions
        .styles
        .values()
        .filter_map(|style| style.find("w:numId"));
    keys.extend(in_styles.filter_map(|list| list.get("w:val")));
    keys
}

/// What may change without a change of the text.
fn incidentals(document: &Document<'_>) -> BTreeMap<String, String> {
    let (mut results, mut bookmarks, mut languages) =
        (String::new(), String::new(), BTreeSet::new());
    each_unit(&document.body, &mut |unit| {
        languages.extend(
            unit.format
                .properties
                .get("w:lang")
                .and_then(|own| own.get("w:val")),
        );
        if unit
            .nest()
            .is_some_and(|nest| fields::is_computed(&nest.shell))
        {
            results += &fields::result(unit);
        }
        let anchor = unit.object().and_then(|object| Anchor::of(&object.element));
        if let Some(own) = anchor.filter(|own| own.family == "w:bookmark" && !own.is_volatile()) {
            bookmarks += own.identity;
        }
    });
    let parts = &document.parts;
    let tracked: usize = parts.tracked.values().sum();
    let mut incidentals = BTreeMap::from([
        ("results of fields".to_owned(), digest::key(results)),
        ("bookmarks".to_owned(), digest::key(bookmarks)),
        (
            "proofing languages".to_owned(),
            digest::key(String::from_iter(languages)),
        ),
        ("which changes are tracked".to_owned(), tracked.to_string()),
    ]);
    for part in parts.package.names().filter(|part| is_derived(part)) {
        incidentals.insert(part.to_owned(), content_key(&parts.package, part));
    }
    incidentals
}

/// Each image that the package holds, under the `id` of its tag.
fn images(document: &Document<'_>) -> BTreeMap<String, Enclosure> {
    let parts = &document.parts;
    let mut by_part: BTreeMap<&str, Arc<[u8]>> = BTreeMap::new();
    let mut images = BTreeMap::new();
    each_unit(&document.body, &mut |unit| {
        if let Some(object) = unit.object().filter(|object| object.label.name == "image")
            && let Some(image) = labels::image_of(&object.element, &parts.keys)
            && let Some(bytes) = parts
                .package
                .bytes(&image.target)
                .filter(|_| !image.is_external)
        {
            let shared = by_part.entry(&image.target).or_insert_with(|| bytes.into());
            images.insert(
                digest::shown(&object.label.key),
                Enclosure::Image(Arc::clone(shared)),
            );
        }
    });
    images
}
