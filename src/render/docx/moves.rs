//! Puts each end of a tracked move into a range with the move's name.

use foldhash::HashMap;

use super::paragraphs::Tracker;
use crate::container::word::xml::Element;

/// The attribute in which a piece of a move has that move's number until it has its range.
pub const NUMBER: &str = "move";

/// One end of a move.
#[derive(Default)]
struct End {
    pieces_to_come: usize,
    /// The id of its range, once that has started.
    range: Option<String>,
}

pub fn add_ranges(body: &mut Element, tracker: &mut Tracker<'_>) {
    let mut ends = HashMap::<(String, String), End>::default();
    for key in body.descendants().filter_map(key_of) {
        ends.entry(key).or_default().pieces_to_come += 1;
    }
    add_below(body, &mut ends, tracker);
}

fn add_below(
    parent: &mut Element,
    ends: &mut HashMap<(String, String), End>,
    tracker: &mut Tracker<'_>,
) {
    for mut child in std::mem::take(&mut parent.children) {
        let Some((key, end)) =
            key_of(&child).and_then(|key| Some((key.clone(), ends.get_mut(&key)?)))
        else {
            add_below(&mut child, ends, tracker);
            parent.children.push(child);
            continue;
        };
        let (name, number) = key;
        let is_first = end.range.is_none();
        let id = end.range.get_or_insert_with(|| tracker.next_id());
        let marker =
            |suffix: &str| Element::new(&format!("{name}Range{suffix}")).with("w:id", &*id);
        if is_first {
            let start = marker("Start").with("w:author", tracker.author);
            parent
                .children
                .push(start.with("w:name", format!("move{number}")));
        }
        child.unset(NUMBER);
        parent.children.push(child);
        end.pieces_to_come -= 1;
        if end.pieces_to_come == 0 {
            parent.children.push(marker("End"));
        }
    }
}

/// The name of a piece's element, and the number of its move.
fn key_of(element: &Element) -> Option<(String, String)> {
    let number = element.get(NUMBER)?;
    Some((element.name.to_string(), number.to_owned()))
}
