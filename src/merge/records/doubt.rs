//! Keeps a translation from passing as checked for a source that it was not written for.

use super::collection::Collection;
use super::pieces::Piece;
use super::rows::Row;
use crate::parse::records::{Doubt, Rule};
use crate::party::{Party, PerSide};
use crate::span::Versions;

/// Why the mark of a merged record may not be what its sides' marks add up to.
pub enum Finding {
    /// For each side, whether the record needs the mark if it has that side's changes: the side
    /// translated a source that the other has changed, or it marked its own change.
    Doubtful(PerSide<bool>),
    /// Both sides have one new source. One only marked the record for it, and the other translated.
    Answered,
}

pub fn find(versions: Collection<'_>, row: Row) -> Option<Finding> {
    let sources = versions.meanings_of_parts(row, Rule::Source);
    let translations = versions.meanings_of_parts(row, Rule::Translation);
    let doubt = versions.records.doubt;
    let is_marked =
        (versions.texts(row)).map(|text| doubt.is_some_and(|own| (own.is_marked)(text)));
    let is_own = |all: Versions<u64>, party: Party| {
        all[party] != all.base && all[party] != all[party.other()]
    };
    let doubtful = PerSide::from_fn(|party| {
        let is_outdated = is_own(sources, party.other());
        is_own(translations, party) && (is_outdated || is_marked[party])
            || is_own(sources, party) && is_marked[party]
    });
    if doubtful.ours || doubtful.theirs {
        return Some(Finding::Doubtful(doubtful));
    }
    let answers = |party: Party| is_own(translations, party) && is_marked[party.other()];
    let have_new_source = sources.ours == sources.theirs && sources.ours != sources.base;
    (have_new_source && Party::BOTH.into_iter().any(answers)).then_some(Finding::Answered)
}

impl Finding {
    /// Sets or clears the mark on each side of a record, and says what it did if that was anything.
    pub fn apply(&self, doubt: Doubt, record: &mut Piece<'_>) -> Option<&'static str> {
        let mut done = None;
        for party in Party::BOTH {
            let is_marked = (doubt.is_marked)(&record.texts[party]);
            let (change, what) = match self {
                Finding::Doubtful(sides)
                    if !is_marked && (sides[party] || !record.is_conflict()) =>
                {
                    (
                        doubt.mark,
                        "marked for review, since no side has this translation for this source",
                    )
                }
                Finding::Answered if is_marked => (
                    doubt.unmark,
                    "no longer marked for review, since one side translated the new source",
                ),
                _ => continue,
            };
            record.texts[party] = change(&record.texts[party]).into();
            done = Some(what);
        }
        done
    }
}
