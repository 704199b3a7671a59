//! The new version of a Word file, with its differences from the old one as tracked changes.

use std::collections::BTreeSet;

use super::document::Document;
use super::keys::content_key;
use super::pack::Packer;
use super::story::{Content, Kind, Place, Story, Unit, View, each_unit};
use super::track::{Change, Move, Tracker};
use super::unpack::{unread_in_frames, unread_parts};
use super::weave::{self, Guide};
use super::xml::Element;
use super::{canonical, text};
use crate::container::{Link, Links, Packed, Unreadable};
use crate::span::{Pair, Side};

/// A warning names this many styles or parts, and counts the rest.
const NAMED: usize = 5;
/// Shorter text that goes into a table or out of one is deleted and inserted.
const MOVED_BYTES: usize = 24;

pub fn write(stored: Pair<&[u8]>, links: &Links, author: &str) -> Result<Packed, Unreadable> {
    let mut documents = Pair::new(read(stored, Side::Old)?, read(stored, Side::New)?);
    let texts = Pair::from_fn(|side| {
        let Document {
            body, definitions, ..
        } = &mut documents[side];
        text::write(body, definitions, View::Accepted)
    });
    // Of a file that was added or deleted, the other version is the same package, emptied.
    let empty = Pair::from_fn(|side| {
        stored[side]
            .is_empty()
            .then(|| emptied(&documents[side].body))
    });
    let bodies = Pair::from_fn(|side| &empty[side].as_ref().unwrap_or(&documents[side].body)[..]);

    let change_at = |side: Side, offset: usize| Change {
        side,
        author,
        moved: links
            .at(side, offset)
            .and_then(|link| move_of(link, texts.old.len())),
    };
    let tracker = Tracker {
        change_at: &change_at,
        author_of_properties: author,
        home: Side::New,
    };
    let body = tracker.track(
        &weave::weave(bodies, Guide::new(texts.as_deref(), links)),
        &documents.new.body,
        0,
    );
    Ok(Packed {
        bytes: Packer::new(&[&documents.new, &documents.old])?.pack(&body)?,
        left_over: warnings(documents.as_ref()),
        ..Packed::default()
    })
}

/// The move of linked text that could not be kept in its place. The delta's own moves have numbers
/// up to `highest`.
fn move_of(link: Link, highest: usize) -> Option<Move> {
    let in_order = (link.spans.old.len() >= MOVED_BYTES).then_some(highest + link.spans.old.end());
    Some(Move {
        number: link.moved.or(in_order)?,
        is_in_order: link.moved.is_none(),
    })
}

fn read(stored: Pair<&[u8]>, side: Side) -> Result<Document<'_>, Unreadable> {
    let present = if stored[side].is_empty() {
        side.other()
    } else {
        side
    };
    Document::read(stored[present], View::Accepted)
}

/// One empty paragraph, in a body's last section without its headers.
fn emptied(body: &[Unit]) -> Story {
    let mut story = vec![Unit::new(Content::Mark, &Default::default())];
    let last = body.iter().rfind(|unit| unit.kind() == Some(Kind::Section));
    if let Some(section) = last.and_then(Unit::nest) {
        let content = Content::Nest(Box::new(section.around(Vec::new())));
        story.push(Unit::new(content, &Default::default()));
    }
    story
}

fn warnings(documents: Pair<&Document<'_>>) -> Vec<String> {
    let mut warnings = Vec::new();
    if Side::BOTH
        .into_iter()
        .any(|side| !documents[side].parts.tracked.is_empty())
    {
        warnings.push("the changes that were tracked already are taken as accepted".to_owned());
    }
    let mut changed = untracked(documents);
    if changed.len() > NAMED {
        let more = format!("{} more", changed.len() - NAMED);
        changed.splice(NAMED.., [more]);
    }
    if !changed.is_empty() {
        warnings.push(format!(
            "changed, but not as tracked changes: {}",
            changed.join(", ")
        ));
    }
    warnings
}

/// What differs and cannot be tracked. A style or a list that comes or goes does so with its text.
fn untracked(documents: Pair<&Document<'_>>) -> Vec<String> {
    let Pair { old, new } = documents.map(|document| &document.definitions);
    let mut changed = Vec::new();
    for (key, style) in &new.styles {
        let differs = |earlier: &Element| {
            earlier != style && canonical::key(earlier) != canonical::key(style)
        };
        if old.styles.get(key).is_some_and(differs) {
            changed.push(format!("the style {}", key.trim_start()));
        }
    }
    if new.lists.iter().any(|(key, list)| {
        old.lists
            .get(key)
            .is_some_and(|earlier| earlier.key() != list.key())
    }) {
        changed.push("the numbering of a list".to_owned());
    }
    let parts = documents.map(|document| &document.parts);
    for part in BTreeSet::from_iter(unread_parts(parts.old).chain(unread_parts(parts.new))) {
        let Pair { old, new } = parts.map(|own| &own.package);
        if old.bytes(part) != new.bytes(part) && content_key(old, part) != content_key(new, part) {
            changed.push(format!("the part {part}"));
        }
    }
    let frames = parts.map(|own| Vec::from_iter(unread_in_frames(own)));
    if frames.old != frames.new {
        changed.push("the page's background, or the lines above its notes".to_owned());
    }
    let objects = documents.map(|document| objects_among_blocks(&document.body));
    if objects.old != objects.new {
        changed.push("an object between paragraphs".to_owned());
    }
    changed
}

fn objects_among_blocks(body: &[Unit]) -> Vec<&str> {
    let mut keys = Vec::new();
    each_unit(body, &mut |unit| {
        let object = unit.object().filter(|own| own.place == Place::AmongBlocks);
        keys.extend(object.map(|own| own.label.key.as_str()));
    });
    keys
}
