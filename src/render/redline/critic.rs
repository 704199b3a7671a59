//! CriticMarkup. Accepting every change gives the new text, and rejecting every change the old, layout aside.

use crate::delta::{Delta, RelocationKind};
use crate::span::Side;

pub fn write(delta: &Delta) -> String {
    let mut out: String = String::new();
    for segment in &delta.segments {
        let (old, new) = (
            segment.spans.old.of(delta.trees().old.text()),
            segment.spans.new.of(delta.trees().new.text()),
        );
        out += &match (old.is_empty(), new.is_empty()) {
            _ if !segment.is_edit() => new.to_owned(),
            (true, _) => format!("{{++{new}++}}"),
            (_, true) => format!("{{--{old}--}}"),
            _ => format!("{{~~{old}~>{new}~~}}"),
        };
        for (side, way) in [(Side::Old, "to"), (Side::New, "from")]
            .into_iter()
            .filter(|_| segment.is_edit())
        {
            let moves = delta
                .pieces(side, segment.spans[side])
                .into_iter()
                .filter_map(|(_, hole)| hole)
                .filter(|hole| hole.kind == RelocationKind::Move);
            out.extend(moves.map(|moved| format!("{{>>moved {way} {}<<}}", moved.number)));
        }
    }
    out
}
