//! Mends what a merged text can say and a Word file cannot.

use std::rc::Rc;

use foldhash::HashMap;

use super::anchors::Anchor;
use super::story::{Content, Kind, Story, Unit, each_unit};
use super::xml::Element;
use crate::container::digest;

/// Gives each section but the last a paragraph to end in, since its properties stand in a mark.
pub fn give_sections_their_marks(story: &mut Story, is_body: bool) {
    let last = story
        .iter()
        .rposition(|unit| !unit.is_marker() && unit.kind() != Some(Kind::Unused));
    let mut has_mark = false;
    for (index, mut unit) in std::mem::take(story).into_iter().enumerate() {
        if unit.kind() == Some(Kind::Section) && !has_mark && !(is_body && Some(index) == last) {
            story.push(Unit::new(Content::Mark, &Rc::default()));
        }
        if let Content::Nest(nest) = &mut unit.content
            && nest.shell.kind == Kind::Group
        {
            give_sections_their_marks(&mut nest.story, false);
        }
        has_mark = unit.is_mark() || has_mark && unit.is_marker();
        story.push(unit);
    }
}

/// Text may stand twice in a result, as when one side moved what is in conflict at its old place.
/// A comment in it then becomes two, and only the first of two bookmarks stays.
pub fn part_repeated_anchors(story: &mut Story) {
    part_anchors(story, &mut HashMap::default());
}

/// `seen` counts the elements of each name and identity.
fn part_anchors(story: &mut Story, seen: &mut HashMap<(Rc<str>, String), usize>) {
    story.retain_mut(|unit| match &mut unit.content {
        Content::Object(object) => {
            let Some(id) = other_id(&object.element, seen) else {
                return true;
            };
            let object = Rc::make_mut(object);
            object.label.key = digest::key(format!("{} {id}", object.element.name));
            object.element.set("w:id", id);
            object.element.name.starts_with("w:comment")
        }
        Content::Nest(nest) => {
            if let Some(id) = other_id(&nest.shell.element, seen) {
                Rc::make_mut(&mut nest.shell).make_another_comment(&id);
            }
            part_anchors(&mut nest.story, seen);
            true
        }
        Content::Text(_) | Content::Mark => true,
    });
}

/// The `w:id` for an element whose identity has been seen before.
fn other_id(element: &Element, seen: &mut HashMap<(Rc<str>, String), usize>) -> Option<String> {
    let Anchor { id, identity, .. } = Anchor::of(element)?;
    let count = seen
        .entry((Rc::clone(&element.name), identity.to_owned()))
        .or_default();
    *count += 1;
    (*count > 1).then(|| format!("{id} {identity}, copy {count}"))
}

/// Removes the start or the end of a comment's range that has lost the other.
pub fn drop_loose_ends_of_comments(story: &mut Story) {
    let mut ends = HashMap::<String, usize>::default();
    each_unit(story, &mut |unit| {
        if let Some(identity) = end_of_comment(unit) {
            *ends.entry(identity.to_owned()).or_default() += 1;
        }
    });
    drop_loose_ends(story, &ends);
}

fn drop_loose_ends(story: &mut Story, ends: &HashMap<String, usize>) {
    story.retain(|unit| end_of_comment(unit).is_none_or(|identity| ends[identity] > 1));
    for unit in story {
        if let Content::Nest(nest) = &mut unit.content {
            drop_loose_ends(&mut nest.story, ends);
        }
    }
}

/// The identity of the comment whose range a unit starts or ends.
fn end_of_comment(unit: &Unit) -> Option<&str> {
    let element = unit
        .element()
        .filter(|own| own.name.starts_with("w:commentRange"))?;
    Some(Anchor::of(element)?.identity)
}
