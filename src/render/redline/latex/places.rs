//! What may be put before each piece of the new version, and after the last.

use super::pieces::{Block, Column, Holder, Inline, Role, Version};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Room {
    /// Nothing, and no reader would know where it belonged: the preamble and the title page.
    Never,
    /// Nothing yet, as before the first `\item`.
    Later,
    /// Text within a line.
    Line,
    /// Paragraphs too.
    Page,
}

#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub room: Room,
    /// Whether an `\item` may start here.
    pub takes_items: bool,
    /// The opening piece of the innermost table around it.
    pub table: Option<usize>,
    pub row: RowPlace,
    pub column: Column,
    /// The innermost holder around it.
    pub holder: Option<Holder>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowPlace {
    Within,
    /// A row may start here.
    Start,
    /// The table ends here, in a row that has no `\\`.
    End,
}

/// A holder around the current piece.
#[derive(Clone, Copy)]
struct Frame {
    holder: Option<Holder>,
    room: Room,
    table: Option<usize>,
    /// Whether an item or some text has come, in a table since the row began.
    has_begun: bool,
}

pub fn places(version: &Version) -> Vec<Place> {
    let front_end = front_end(version);
    let mut outer = Vec::new();
    let mut frame = Frame {
        holder: None,
        room: Room::Page,
        table: None,
        has_begun: true,
    };
    let mut places = Vec::new();
    for (index, piece) in version.pieces.iter().enumerate() {
        let mut place = place_in(frame, version, index);
        if piece.role == Role::Preamble || frame.holder.is_none() && index < front_end {
            place.room = Room::Never;
        }
        places.push(place);
        frame.has_begun = match (frame.holder, piece.role) {
            (Some(Holder::List), role) => frame.has_begun || role == Role::Item,
            (Some(Holder::Table), role) => !matches!(role, Role::RowEnd | Role::Rule),
            (_, role) => frame.has_begun || role.is_visible() || matches!(role, Role::Open(_)),
        };
        match piece.role {
            Role::Open(holder) => {
                outer.push(frame);
                frame = frame_of(version, index, holder, frame);
            }
            Role::Close => frame = outer.pop().unwrap_or(frame),
            _ => {}
        }
    }
    let mut last = place_in(frame, version, version.pieces.len());
    if version.source.document.is_some() || version.source.is_setup {
        last.room = Room::Never;
    }
    places.push(last);
    places
}

/// The index after the preamble, or after a `\maketitle` that no text comes before. Text put there
/// would get a page of its own.
fn front_end(version: &Version) -> usize {
    let all = 0..version.pieces.len();
    let body = match version.source.document {
        Some(begin) => version.first_from(begin) + 1,
        None if version.source.is_setup => return all.end,
        None => return 0,
    };
    version
        .siblings(body..all.end)
        .take_while(|&index| {
            !matches!(
                version.pieces[index].role,
                Role::Word | Role::Open(Holder::Heading)
            )
        })
        .find(|&index| version.name(index) == "maketitle")
        .map_or(body, |title| title + 1)
}

fn frame_of(version: &Version, open: usize, holder: Holder, parent: Frame) -> Frame {
    let room = match holder {
        Holder::Environment if version.name(open) == "frontmatter" => Room::Never,
        Holder::Environment | Holder::Float | Holder::List | Holder::Footnote => Room::Page,
        Holder::Group | Holder::Box if parent.room == Room::Page => Room::Page,
        _ => Room::Line,
    };
    Frame {
        holder: Some(holder),
        room,
        table: if holder == Holder::Table {
            Some(open)
        } else {
            parent.table
        },
        has_begun: false,
    }
}

fn place_in(frame: Frame, version: &Version, index: usize) -> Place {
    let next = version.pieces.get(index);
    let role = version.role(index);
    let is_table = frame.holder == Some(Holder::Table);
    let is_waiting = !frame.has_begun
        && match frame.holder {
            Some(Holder::List) => true,
            Some(Holder::Table) => matches!(role, Some(Role::Rule | Role::Close)),
            // In an unknown environment, an unknown command may be the first item.
            Some(Holder::Environment) => matches!(
                role,
                Some(Role::Inline(Inline::Command) | Role::Block(Block::Command) | Role::Item)
            ),
            _ => false,
        };
    let is_closed =
        is_waiting || next.is_some_and(|next| next.is_bound) || role == Some(Role::Rule);
    // A closing piece stands in the last column.
    let cell = match role {
        Some(Role::Close) if is_table => version.pieces.get(index - 1),
        Some(Role::Close) => None,
        _ => next,
    };
    Place {
        room: if is_closed && frame.room != Room::Never {
            Room::Later
        } else {
            frame.room
        },
        takes_items: frame.holder == Some(Holder::List)
            && matches!(role, Some(Role::Item | Role::Close)),
        table: frame.table,
        row: match (is_table, frame.has_begun) {
            (true, false) => RowPlace::Start,
            (true, true) if role == Some(Role::Close) => RowPlace::End,
            _ => RowPlace::Within,
        },
        column: cell.map_or(Column::Text, |cell| cell.column),
        holder: frame.holder,
    }
}
