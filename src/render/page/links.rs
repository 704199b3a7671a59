//! Links between the two ends of each move.

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::fast::FixedState;

use crate::delta::{Delta, RelocationKind};
use crate::span::Side;
use crate::tree::NodeId;

/// Each view has links of its own, because an id may stand only once in a page.
#[derive(Clone, Copy)]
pub enum View {
    Inline,
    Split,
    Reading,
}

/// A name for each move of a file, by its number.
///
/// Numbers start again in each file and each commit. A name is a hash of the two ends, so that it
/// is unique in the page and the two files of a move between files arrive at the same one.
pub struct MoveLinks(HashMap<usize, u64>);

impl MoveLinks {
    pub fn new(delta: &Delta) -> MoveLinks {
        let mut names = HashMap::default();
        for relocation in &delta.relocations {
            if relocation.kind == RelocationKind::Move {
                let trees = delta.trees_of(relocation);
                let ends =
                    Side::BOTH.map(|side| (relocation.spans[side], trees[side][NodeId::ROOT].hash));
                names.insert(relocation.number, FixedState::default().hash_one(ends));
            }
        }
        MoveLinks(names)
    }

    /// A link from one end of a move to the other, around text that is already escaped.
    pub fn link(&self, view: View, number: usize, end: Side, html: &str) -> String {
        let view = match view {
            View::Inline => 'i',
            View::Split => 's',
            View::Reading => 'r',
        };
        let name = self.0.get(&number).copied().unwrap_or_default();
        let (here, there) = (end as u8, end.other() as u8);
        let id = format!("{view}m{name:x}");
        format!("<a class=\"move\" id=\"{id}-{here}\" href=\"#{id}-{there}\">{html}</a>")
    }
}
