//! Completes the tracked moves of a story.
//!
//! Word wants both ends of a move within ranges that share a name. An end without its twin becomes
//! a plain insertion or deletion.

use std::rc::Rc;

use foldhash::HashMap;

use super::anchors;
use super::story::{Content, Label, Object, Place, Story, Unit, each_unit};
use super::xml::Element;
use crate::span::{Pair, Side};

/// The attribute in which a revision has the number of its move until the story is finished.
pub const NUMBER: &str = "move";

/// One end of a move, as one unit has it.
struct End {
    number: usize,
    side: Side,
}

/// How much of each end of a move there is.
#[derive(Default)]
struct Sizes {
    has_text: Pair<bool>,
    /// The units that have not been passed yet.
    units: Pair<usize>,
    has_started: Pair<bool>,
}

/// The move that takes the mark after these units along: all of the paragraph comes or goes, and
/// some of it by that move.
pub fn of_paragraph(before: &[Unit], side: Side) -> Option<usize> {
    let paragraph = before
        .iter()
        .rev()
        .take_while(|unit| !unit.is_mark() && !unit.is_block());
    let mut number = None;
    for unit in paragraph.filter(|unit| !unit.is_marker()) {
        if unit.format.revisions.is_empty() || unit.format.is_deleted() != (side == Side::Old) {
            return None;
        }
        number = number.or(end_of(unit).map(|end| end.number));
    }
    number
}

pub fn finish(story: &mut Story) {
    let mut moves = HashMap::<usize, Sizes>::default();
    each_unit(story, &mut |unit| {
        if let Some(End { number, side }) = end_of(unit) {
            let sizes = moves.entry(number).or_default();
            sizes.units[side] += 1;
            sizes.has_text[side] |= !unit.is_mark();
        }
    });
    if !moves.is_empty() {
        add_ranges(story, &mut moves);
    }
}

fn add_ranges(story: &mut Story, moves: &mut HashMap<usize, Sizes>) {
    for mut unit in std::mem::take(story) {
        if let Content::Nest(nest) = &mut unit.content {
            add_ranges(&mut nest.story, moves);
        }
        let (Some(end), Some(revision)) = (end_of(&unit), unit.format.revisions.last().cloned())
        else {
            story.push(unit);
            continue;
        };
        let sizes = moves.entry(end.number).or_default();
        let has_twin = sizes.has_text.old && sizes.has_text.new;
        if let Some(own) = Rc::make_mut(&mut unit.format).revisions.last_mut() {
            own.unset(NUMBER);
            if !has_twin {
                own.name = Pair::new("w:del", "w:ins")[end.side].into();
            }
        }
        let name = format!("move{}", end.number);
        let range = |suffix: &str| {
            Element::new(&format!("{}Range{suffix}", revision.name))
                .with("w:id", anchors::new_id(&name))
        };
        if has_twin && !std::mem::replace(&mut sizes.has_started[end.side], true) {
            let author = revision.get("w:author").unwrap_or_default();
            story.push(marker(
                range("Start")
                    .with("w:author", author)
                    .with("w:name", &name),
                false,
            ));
        }
        let is_mark = unit.is_mark();
        story.push(unit);
        sizes.units[end.side] -= 1;
        if has_twin && sizes.units[end.side] == 0 {
            story.push(marker(range("End"), is_mark));
        }
    }
}

fn end_of(unit: &Unit) -> Option<End> {
    let revision = unit.format.revisions.last()?;
    Some(End {
        number: revision.get(NUMBER)?.parse().ok()?,
        side: if revision.is("w:moveFrom") {
            Side::Old
        } else {
            Side::New
        },
    })
}

fn marker(element: Element, is_among_blocks: bool) -> Unit {
    let object = Object {
        element,
        place: Place::Marker {
            is_among_blocks,
            is_passenger: true,
        },
        label: Label::default(),
    };
    Unit::new(Content::Object(Rc::new(object)), &Rc::default())
}
