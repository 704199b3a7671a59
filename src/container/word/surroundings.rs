//! Merges what lies outside the story: styles and lists by their keys, and other parts by name.
//!
//! What both sides changed differently stays as it is in ours, and is named.

use std::collections::BTreeSet;

use super::canonical;
use super::definitions::List;
use super::document::Document;
use super::draft::Donor;
use super::keys::content_key;
use super::pack::Packer;
use super::unpack::{unread_in_frames, unread_parts};
use super::xml::Element;
use crate::container::{Referee, side_to_take};
use crate::party::{Party, PerSide};
use crate::span::Versions;

/// The roots whose children are settings with a name each, which can be merged one by one.
const LISTS_OF_SETTINGS: [&str; 3] = ["w:settings", "cp:coreProperties", "Properties"];

/// Gives the packer their changes, and returns a line for each that clashes with ours.
pub fn merge<'d>(
    documents: Versions<&'d Document<'d>>,
    referee: &mut Referee,
    packer: &mut Packer<'d>,
) -> Vec<String> {
    let mut judge = Judge {
        referee,
        left_over: Vec::new(),
    };
    let definitions = documents.map(|document| &document.definitions);
    for (key, style) in &definitions.theirs.styles {
        let keys = definitions.map(|own| own.styles.get(key).map(canonical::key));
        if judge.takes_theirs(&keys, &format!("the style \"{}\"", key.trim_start())) {
            packer.imports.take_style(key, style);
        }
    }
    // A list that only they have is brought in if the merged text uses it.
    for (key, list) in definitions
        .theirs
        .lists
        .iter()
        .filter(|(key, _)| definitions.ours.lists.contains_key(*key))
    {
        let keys = definitions.map(|own| own.lists.get(key).map(List::key));
        if judge.takes_theirs(&keys, "the numbering of a list") {
            packer.imports.take_list(key, list);
        }
    }
    let unread = documents.map(|document| BTreeSet::from_iter(unread_parts(&document.parts)));
    for &part in unread.theirs.union(&unread.base) {
        merge_part(part, documents, &mut judge, packer);
    }
    let frames = documents.map(|document| Vec::from_iter(unread_in_frames(&document.parts)));
    if side_to_take(&frames) != Some(Party::Ours) {
        judge.give_up("the page's background, or the lines above its notes");
    }
    judge.left_over
}

struct Judge<'j> {
    referee: &'j mut Referee,
    left_over: Vec<String>,
}

impl Judge<'_> {
    fn takes_theirs<T: PartialEq>(&mut self, values: &Versions<T>, what: &str) -> bool {
        if let Some(side) = side_to_take(values) {
            return side == Party::Theirs;
        }
        let reason = format!("both sides changed {what}");
        let side = self.referee.side(&reason, PerSide::default());
        if side.is_none() {
            self.left_over.push(format!("{reason}; ours is kept"));
        }
        side == Some(Party::Theirs)
    }

    fn give_up(&mut self, what: &str) {
        let reason = format!("their change to {what} cannot be merged");
        if !self.referee.keeps_ours(&reason) {
            self.left_over.push(format!("{reason}; ours is kept"));
        }
    }
}

fn merge_part(
    part: &str,
    documents: Versions<&Document<'_>>,
    judge: &mut Judge<'_>,
    packer: &mut Packer<'_>,
) {
    let packages = documents.map(|document| &document.parts.package);
    let keys = packages.map(|package| package.bytes(part).map(|_| content_key(package, part)));
    if side_to_take(&keys) == Some(Party::Ours) {
        return;
    }
    if let Some(roots) = packages.map(|package| package.xml(part).ok()).all()
        && LISTS_OF_SETTINGS.contains(&&*roots.ours.name)
    {
        return packer
            .draft
            .put(part, merged_settings(part, &roots, judge).to_part());
    }
    if !judge.takes_theirs(&keys, &format!("the part {part}")) {
        return;
    }
    if documents.ours.parts.keys.reached.contains(part) || documents.ours.parts.read.contains(part)
    {
        return judge.give_up(&format!("the part {part}"));
    }
    let theirs = &documents.theirs.parts;
    if keys.theirs.is_none() {
        return packer.draft.remove(part);
    }
    packer.draft.copy(
        Donor {
            number: 1,
            parts: theirs,
        },
        part,
        part,
    );
    for (source, own) in [("", ""), (&theirs.main, &documents.ours.parts.main)] {
        let relationships = theirs.package.relationships(source).unwrap_or_default();
        for relationship in relationships.iter().filter(|found| found.target == part) {
            packer.draft.relate(own, relationship);
        }
    }
}

/// Our settings, with each that only they changed taken from theirs.
fn merged_settings(part: &str, roots: &Versions<Element>, judge: &mut Judge<'_>) -> Element {
    let mut merged = roots.ours.clone();
    for (name, address) in &roots.theirs.attributes {
        if name.starts_with("xmlns:") && merged.get(name).is_none() {
            merged.set(name, address);
        }
    }
    let all = canonical::children(&roots.theirs).chain(canonical::children(&roots.base));
    let mut seen = BTreeSet::new();
    // Their order is fixed, so one that is new goes after the one before it in theirs.
    let mut after = 0;
    for name in all.map(setting_name).filter(|&name| seen.insert(name)) {
        let named = |root: &Element| {
            Vec::from_iter(
                root.children
                    .iter()
                    .filter(|own| setting_name(own) == name)
                    .cloned(),
            )
        };
        let settings = roots.as_ref().map(named);
        let keys = settings
            .as_ref()
            .map(|list| Vec::from_iter(list.iter().map(canonical::key)));
        let place = |root: &Element| {
            root.children
                .iter()
                .rposition(|own| setting_name(own) == name)
        };
        if judge.takes_theirs(&keys, &format!("{} in {part}", name.1.unwrap_or(name.0))) {
            let first = merged
                .children
                .iter()
                .position(|own| setting_name(own) == name);
            merged.children.retain(|own| setting_name(own) != name);
            let at = first.unwrap_or(after).min(merged.children.len());
            merged.children.splice(at..at, settings.theirs);
        }
        after = place(&merged).map_or(after, |last| last + 1);
    }
    // Each custom property has a number of its own, counted from 2.
    let numbered = merged
        .children
        .iter_mut()
        .filter(|own| own.get("pid").is_some());
    for (property, number) in numbered.zip(2..) {
        property.set("pid", u32::to_string(&number));
    }
    merged
}

fn setting_name(setting: &Element) -> (&str, Option<&str>) {
    (&setting.name, setting.get("name"))
}
