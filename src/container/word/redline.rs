//! The new version of a Word file, with its differences from the old one as tracked changes.

use std::collections::BTreeMap;

use super::document::Document;
use super::pack::Packer;
use super::story::{Content, Kind, Story, Unit, View};
use super::track::{Change, Move, Tracker};
use super::{text, unpack, weave};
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
    let strands = weave::weave(bodies, texts.as_deref(), links);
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
    let body = tracker.track(&strands, &documents.new.body, 0);
    Ok(Packed {
        bytes: Packer::new(&[&documents.new, &documents.old])?.pack(&body)?,
        left_over: warnings(documents.as_ref()),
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
    let settings = documents.map(|document| {
        let lines = unpack::settings(document).into_iter();
        let named = lines.map(|(tag, details)| ((tag, details[0].value.clone()), details));
        named.collect::<BTreeMap<_, _>>()
    });
    let mut changed = Vec::new();
    for (place @ (tag, name), details) in settings.new.iter().chain(&settings.old) {
        let is_everywhere = settings.old.contains_key(place) && settings.new.contains_key(place);
        let differs = Side::BOTH
            .into_iter()
            .any(|side| settings[side].get(place) != Some(details));
        // A style or a list that comes or goes does so with the text that uses it.
        let text = format!("the {tag} {name}");
        if differs && (is_everywhere || *tag == "part") && !changed.contains(&text) {
            changed.push(text);
        }
    }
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
