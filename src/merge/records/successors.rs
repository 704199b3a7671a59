//! Finds the parts that a side has changed so that their identity is another: a record with a new
//! key by its likeness, and a comment by its place.

use std::cmp::Reverse;

use foldhash::HashMap;

use super::collection::Collection;
use super::meaning;
use super::rows::{Row, Table};
use crate::limits::Budget;
use crate::parse::records::{Records, Rule};
use crate::party::Party;
use crate::span::Versions;
use crate::tree::{NodeId, Tree};

/// Two sources with this share of their words in common are versions of one. A mistake costs
/// little, since the translation is then marked for review or left in conflict.
const SOURCE_LIKENESS: f64 = 0.5;
/// A record without a source is the same under a new key only if it is all but unchanged.
const RECORD_LIKENESS: f64 = 0.9;
/// A record with fewer words, such as "OK", may be like another by chance. It must keep its place.
const TELLING_WORDS: usize = 5;
/// How many words are compared in the search for changed keys, for each part of the node.
const WORDS_PER_PART: usize = 2_000;
/// How many successors are kept in mind for one part.
const CHOICES: usize = 4;

/// A row of the base, and the new row that has taken its place in each side that has that row.
#[derive(Clone, Copy)]
pub struct Succession {
    pub old: usize,
    pub new: usize,
}

/// The likely ones, best first. A part for which the budget runs out counts as removed.
pub fn find(Collection { records, trees }: Collection<'_>, table: &Table) -> Vec<Succession> {
    let search = Search {
        records,
        trees,
        table,
    };
    let mut found = Vec::new();
    for party in Party::BOTH {
        let mut budget = Budget(WORDS_PER_PART * table.rows.len());
        let (gone, new) = search.strays(party);
        let mut by_place: HashMap<Option<usize>, Vec<&Stray<'_>>> = HashMap::default();
        for stray in &new {
            by_place.entry(stray.place).or_default().push(stray);
        }
        let mut unplaced = Vec::new();
        for old in &gone {
            let in_place = by_place.get(&old.place).into_iter().flatten().copied();
            let best = best(old, in_place, &mut budget);
            // What both sides removed comes back only in its place.
            let may_move =
                table.rows[old.row][party.other()].is_some() && old.words.len() >= TELLING_WORDS;
            if best.is_empty() && may_move {
                unplaced.push(old);
            }
            found.extend(best);
        }
        for old in unplaced {
            found.extend(best(old, new.iter(), &mut budget));
        }
    }
    found.sort_by_key(|&(score, _)| score);
    found
        .into_iter()
        .map(|(_, succession)| succession)
        .collect()
}

/// The few best successors of a part, since another part may have a better claim to the first.
fn best<'c>(
    old: &Stray<'_>,
    candidates: impl Iterator<Item = &'c Stray<'c>>,
    budget: &mut Budget,
) -> Vec<(Reverse<usize>, Succession)> {
    let affordable =
        candidates.take_while(|new| budget.spend(1 + old.words.len() + new.words.len()));
    let scored = affordable.filter_map(|new| {
        Some((
            Reverse(score(old, new)?),
            Succession {
                old: old.row,
                new: new.row,
            },
        ))
    });
    let mut all: Vec<_> = scored.collect();
    all.sort_by_key(|&(score, _)| score);
    all.truncate(CHOICES);
    all
}

struct Search<'s> {
    records: &'s Records,
    trees: Versions<&'s Tree>,
    table: &'s Table,
}

/// A part that only the base has, or only a side.
struct Stray<'t> {
    row: usize,
    /// The last row before it that both have.
    place: Option<usize>,
    name: &'t str,
    words: Vec<&'t str>,
    /// How alike another must be, or `None` if its place is enough.
    likeness: Option<f64>,
}

impl<'s> Search<'s> {
    /// The parts that a side has lost and those that it has gained. One that the other side left
    /// alone is simply gone, and needs no successor.
    fn strays(&self, party: Party) -> (Vec<Stray<'s>>, Vec<Stray<'s>>) {
        let (base, other) = (self.trees.base, self.trees[party.other()]);
        let sequences = &self.table.sequences;
        let gone = self.strays_in(party, base, &sequences.base, |row| {
            let (id, rival) = (row.base?, row[party.other()]);
            let is_touched = rival.is_none_or(|rival| other.text_of(rival) != base.text_of(id));
            is_touched.then_some(id)
        });
        if gone.is_empty() {
            return (gone, Vec::new());
        }
        let new = self.strays_in(party, self.trees[party], &sequences[party], |row| {
            row[party]
        });
        (gone, new)
    }

    fn strays_in(
        &self,
        party: Party,
        tree: &'s Tree,
        sequence: &[usize],
        wanted: impl Fn(Row) -> Option<NodeId>,
    ) -> Vec<Stray<'s>> {
        let mut strays = Vec::new();
        let mut place = None;
        for &index in sequence {
            let row = self.table.rows[index];
            if row.base.is_some() && row[party].is_some() {
                place = Some(index);
            } else if let Some(id) = wanted(row) {
                strays.extend(self.stray(tree, id, index, place));
            }
        }
        strays
    }

    /// `None` for a part that is nothing but its key, as a field is.
    fn stray(
        &self,
        tree: &'s Tree,
        id: NodeId,
        row: usize,
        place: Option<usize>,
    ) -> Option<Stray<'s>> {
        let rule = |id: NodeId| (self.records.rule)(tree, id);
        let sources = meaning::parts(tree, id).filter(|&part| rule(part) == Rule::Source);
        let mut source: Vec<&str> = sources
            .flat_map(|part| meaning::words(tree, part))
            .collect();
        source.sort_unstable();
        let (words, likeness) = match (&self.table.keys[row], rule(id)) {
            (_, Rule::Derived) => return None,
            (None, _) => (meaning::words(tree, id), None),
            (_, Rule::Record) if !source.is_empty() => (source, Some(SOURCE_LIKENESS)),
            (_, Rule::Record | Rule::Translation) => {
                (meaning::words(tree, id), Some(RECORD_LIKENESS))
            }
            _ => return None,
        };
        Some(Stray {
            row,
            place,
            name: tree.name(id),
            words,
            likeness,
        })
    }
}

/// How well a new part continues an old one, in thousandths, if it may.
fn score(old: &Stray<'_>, new: &Stray<'_>) -> Option<usize> {
    let total = old.words.len() + new.words.len();
    let likeness = 2.0 * shared(&old.words, &new.words) as f64 / total.max(1) as f64;
    let fits = match (old.likeness, new.likeness) {
        (None, None) => old.place == new.place,
        (Some(needed), Some(_)) => likeness >= needed,
        _ => false,
    };
    (fits && old.name == new.name).then_some((1000.0 * likeness) as usize)
}

/// How many words two sorted lists have in common.
fn shared(one: &[&str], other: &[&str]) -> usize {
    let mut rest = other.iter().peekable();
    let common = one.iter().filter(|&word| {
        while rest.next_if(|&next| next < word).is_some() {}
        rest.next_if_eq(&word).is_some()
    });
    common.count()
}
