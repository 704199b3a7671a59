//! CriticMarkup. Accepting every change gives the new text, and rejecting every change the old,
//! layout aside.

use crate::delta::{Delta, RelocationKind, Segment};
use crate::span::{Pair, Side};

pub fn write(delta: &Delta) -> String {
    let mut out = String::new();
    for segment in &delta.segments {
        let Pair { old, new } =
            Pair::from_fn(|side| segment.spans[side].of(delta.trees()[side].text()));
        if !segment.is_edit() {
            out += new;
            continue;
        }
        out += &match (old, new) {
            ("", _) => format!("{{++{new}++}}"),
            (_, "") => format!("{{--{old}--}}"),
            _ => format!("{{~~{old}~>{new}~~}}"),
        };
        comment_on_moves(&mut out, delta, segment);
    }
    out
}

/// The notation has no moves, so each is a deletion and an insertion with a comment after it.
fn comment_on_moves(out: &mut String, delta: &Delta, edit: &Segment) {
    for (side, direction) in [(Side::Old, "to"), (Side::New, "from")] {
        for (_, relocation) in delta.pieces(side, edit.spans[side]) {
            if let Some(moved) = relocation
                && moved.kind == RelocationKind::Move
            {
                *out += &format!("{{>>moved {direction} {}<<}}", moved.number);
            }
        }
    }
}
