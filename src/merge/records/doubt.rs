//! Keeps a translation from passing as checked for a source that it was not written for.

use super::collection::Collection;
use super::pieces::Piece;
use super::rows::Row;
use crate::parse::records::{Doubt, Rule};
use crate::party::{Party, PerSide};
use crate::span::Versions;

/// For each side, whether a record must be marked for review if it has that side's changes: the side
/// translated a source that the other has changed, or it marked its own change so.
pub fn sides(versions: Collection<'_>, row: Row) -> PerSide<bool> {
    let sources = versions.meanings_of_parts(row, Rule::Source);
    let translations = versions.meanings_of_parts(row, Rule::Translation);
    let texts = versions.texts(row);
    PerSide::from_fn(|party| {
        let other = party.other();
        let is_own = |all: Versions<u64>| all[party] != all.base && all[party] != all[other];
        let is_outdated = sources[party] != sources[other] && sources[other] != sources.base;
        let is_marked =
            (versions.records.doubt).is_some_and(|doubt| (doubt.is_marked)(texts[party]));
        is_own(translations) && (is_outdated || is_marked) || is_own(sources) && is_marked
    })
}

/// Marks each side of a record that has a doubtful change, and returns whether any lacked the mark.
pub fn mark(doubt: Doubt, record: &mut Piece<'_>, doubtful: &PerSide<bool>) -> bool {
    let mut is_changed = false;
    for party in Party::BOTH {
        if (doubtful[party] || !record.is_conflict()) && !(doubt.is_marked)(&record.texts[party]) {
            record.texts[party] = (doubt.mark)(&record.texts[party]).into();
            is_changed = true;
        }
    }
    is_changed
}
