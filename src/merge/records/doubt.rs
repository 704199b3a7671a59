//! Keeps a translation from passing as checked for a source that it was not written for.

use super::collection::Collection;
use super::pieces::Piece;
use super::rows::Row;
use crate::parse::records::{Doubt, Rule};
use crate::party::{Party, PerSide};
use crate::span::Versions;

const MARKED: &str = "marked for review, since no side has this translation for this source";
const UNMARKED: &str = "not marked for review, since one side translated this source";

/// Why the mark of a merged record may not be what its sides' marks add up to.
pub struct Finding {
    /// For each side, whether the record needs the mark if it has that side's changes: the side
    /// translated a source that the other has changed, or it marked its own change.
    is_doubtful: PerSide<bool>,
    /// For each side, whether it translated the source that the record will have, and the mark came
    /// only with the other side's guess or its new source.
    has_answered: PerSide<bool>,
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
    let is_new_to_both = sources.ours == sources.theirs && sources.ours != sources.base;
    let has_answered = PerSide::from_fn(|party| {
        let is_guess = is_marked[party.other()] && (is_new_to_both || doubtful[party.other()]);
        is_own(translations, party) && !doubtful[party] && is_guess
    });
    let is_any = |party: Party| doubtful[party] || has_answered[party];
    Party::BOTH.into_iter().any(is_any).then_some(Finding {
        is_doubtful: doubtful,
        has_answered,
    })
}

impl Finding {
    /// Sets or clears the mark on each side of a record, and says what it did if that was anything.
    pub fn apply(&self, doubt: Doubt, record: &mut Piece<'_>) -> Option<&'static str> {
        let mut done = None;
        for party in Party::BOTH {
            // A clean record has the changes of both sides.
            let holds = |sides: &PerSide<bool>| {
                sides[party] || sides[party.other()] && !record.is_conflict()
            };
            let (change, what) = match (doubt.is_marked)(&record.texts[party]) {
                false if holds(&self.is_doubtful) => (doubt.mark, MARKED),
                true if holds(&self.has_answered) && !holds(&self.is_doubtful) => {
                    (doubt.unmark, UNMARKED)
                }
                _ => continue,
            };
            record.texts[party] = change(&record.texts[party]).into();
            done = Some(what);
        }
        done
    }
}
