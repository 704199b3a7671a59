//! Puts the rows of a table in the order of the result.
//!
//! One side's order leads: that of the side that reordered, or else ours. The other side's own rows
//! follow the row that they follow there. Where both sides add at one place ours come first, unless
//! the keys are sorted.

use std::collections::BTreeMap;

use super::collection::Collection;
use super::rows::Table;
use crate::party::Party;

/// Keys count as sorted if no more than one in this many is out of order. People keep them by hand.
const STRAYS: usize = 10;

/// The indices of all rows, those that the result leaves out too.
pub fn of(versions: Collection<'_>, table: &Table) -> Vec<usize> {
    let has_reordered = |party: Party| {
        let sequence = table.sequences[party].iter();
        !sequence
            .filter(|&&row| table.rows[row].base.is_some())
            .is_sorted()
    };
    let leader = match has_reordered(Party::Theirs) && !has_reordered(Party::Ours) {
        true => Party::Theirs,
        false => Party::Ours,
    };
    let (leading, following) = (&table.sequences[leader], &table.sequences[leader.other()]);
    let [own_kind, others] =
        [leading, following].map(|sequence| of_usual_kind(versions, table, sequence));
    let collation = Collation::of(table, &own_kind);
    let mut slots = Slots::new(table, leading, following);
    if let Some(collation) = collation.filter(|_| has_reordered(leader)) {
        slots.sort_in(table, collation);
    }
    let is_sorted = Collation::of(table, &others).is_some() || has_reordered(leader);
    let mut order = Vec::with_capacity(table.rows.len());
    for slot in slots.0 {
        order.extend(slot.shared);
        let runs = match leader {
            Party::Ours => [slot.leading, slot.following],
            Party::Theirs => [slot.following, slot.leading],
        };
        order.extend(woven(table, runs, collation.filter(|_| is_sorted)));
    }
    let mut order = with_removed(table, order);
    fix(versions, table, &mut order);
    order
}

/// The rows that are of the most frequent kind. A header or a definition is not sorted among them.
fn of_usual_kind(versions: Collection<'_>, table: &Table, sequence: &[usize]) -> Vec<usize> {
    let mut kinds: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for &row in sequence.iter().filter(|&&row| table.keys[row].is_some()) {
        if let Some((tree, id)) = versions.nodes(table.rows[row]).next() {
            kinds.entry(tree.name(id)).or_default().push(row);
        }
    }
    kinds.into_values().max_by_key(Vec::len).unwrap_or_default()
}

/// Puts the rows whose order the format fixes in that order, in the places that they have.
fn fix(versions: Collection<'_>, table: &Table, order: &mut [usize]) {
    let rank = |row: usize| {
        let (tree, id) = versions.nodes(table.rows[row]).next()?;
        (versions.records.order.iter()).position(|&name| name == tree.name(id))
    };
    let mut places: Vec<&mut usize> = order
        .iter_mut()
        .filter(|row| rank(**row).is_some())
        .collect();
    let mut rows: Vec<usize> = places.iter().map(|row| **row).collect();
    rows.sort_by_key(|&row| rank(row));
    for (place, row) in places.iter_mut().zip(rows) {
        **place = row;
    }
}

/// A row that both sides have, or the start, and what each side alone has after it.
#[derive(Default)]
struct Slot {
    shared: Option<usize>,
    leading: Vec<usize>,
    following: Vec<usize>,
}

struct Slots(Vec<Slot>);

impl Slots {
    fn new(table: &Table, leading: &[usize], following: &[usize]) -> Slots {
        let is_shared =
            |row: usize| table.rows[row].ours.is_some() && table.rows[row].theirs.is_some();
        let mut slots = vec![Slot::default()];
        let mut slot_of = vec![0; table.rows.len()];
        for &row in leading {
            if is_shared(row) {
                slot_of[row] = slots.len();
                slots.push(Slot {
                    shared: Some(row),
                    ..Slot::default()
                });
            } else if let Some(slot) = slots.last_mut() {
                slot.leading.push(row);
            }
        }
        let mut at = 0;
        for &row in following {
            match is_shared(row) {
                true => at = slot_of[row],
                false => slots[at].following.push(row),
            }
        }
        Slots(slots)
    }

    /// Moves the following side's entries to where their keys put them, as the leader has sorted.
    fn sort_in(&mut self, table: &Table, collation: Collation) {
        let key = |row: usize| collation.key(table, row);
        let slots = self.0.iter().enumerate();
        let keyed: Vec<(usize, String)> = slots
            .filter_map(|(index, slot)| Some((index, key(slot.shared?)?)))
            .collect();
        let mut moved = Vec::new();
        for slot in &mut self.0 {
            for unit in units(table, &std::mem::take(&mut slot.following)) {
                match key(unit[unit.len() - 1]) {
                    Some(own) => moved.push((own, unit.to_vec())),
                    None => slot.following.extend(unit),
                }
            }
        }
        moved.sort();
        for (own, unit) in moved {
            let earlier = &keyed[..keyed.partition_point(|(_, key)| *key < own)];
            let slot = match (earlier.last(), keyed.first()) {
                (Some(&(index, _)), _) => index,
                (None, first) => first.map_or(0, |&(index, _)| index - 1),
            };
            self.0[slot].following.extend(unit);
        }
    }
}

/// Cuts a run after each row with a key, so that a comment stays with what it stands above.
fn units<'r>(table: &Table, run: &'r [usize]) -> impl Iterator<Item = &'r [usize]> {
    run.split_inclusive(|&row| table.keys[row].is_some())
}

/// Ours and theirs of one slot. A comment at the end of a run stays above the next shared row.
fn woven(table: &Table, runs: [Vec<usize>; 2], collation: Option<Collation>) -> Vec<usize> {
    let [mut ours, mut theirs] = runs.each_ref().map(|run| units(table, run).peekable());
    let mut order = Vec::new();
    while let (Some(one), Some(other)) = (ours.peek(), theirs.peek()) {
        let [one, other] = [one, other].map(|unit| unit[unit.len() - 1]);
        let is_theirs_first = match (&table.keys[one], &table.keys[other], collation) {
            (None, Some(_), _) => true,
            (Some(_), Some(_), Some(by)) => by.key(table, other) < by.key(table, one),
            _ => false,
        };
        let next = if is_theirs_first {
            theirs.next()
        } else {
            ours.next()
        };
        order.extend(next.into_iter().flatten());
    }
    order.extend(ours.chain(theirs).flatten());
    order
}

/// Adds the rows that only the base has, each after the one that it follows there.
fn with_removed(table: &Table, order: Vec<usize>) -> Vec<usize> {
    let base = &table.sequences.base;
    let removed_from = |start: usize| {
        let later = base.get(start..).unwrap_or_default().iter().copied();
        later.take_while(|&row| table.rows[row].ours.is_none() && table.rows[row].theirs.is_none())
    };
    let mut all: Vec<usize> = removed_from(0).collect();
    for row in order {
        all.push(row);
        all.extend(removed_from(row + 1));
    }
    all
}

/// A way of sorting keys.
#[derive(Clone, Copy)]
enum Collation {
    Caseless,
    /// As they are written, so with capitals first.
    Exact,
    /// With `item9` before `item10`.
    Numeric,
}

impl Collation {
    /// The one that a sequence keeps to best, if it is sorted.
    fn of(table: &Table, sequence: &[usize]) -> Option<Collation> {
        let tried = [Collation::Caseless, Collation::Exact, Collation::Numeric].map(|collation| {
            let keys: Vec<String> = sequence
                .iter()
                .filter_map(|&row| collation.key(table, row))
                .collect();
            let strays = keys.windows(2).filter(|pair| pair[0] > pair[1]).count();
            (strays * STRAYS < keys.len()).then_some((strays, collation))
        });
        let best = tried
            .into_iter()
            .flatten()
            .min_by_key(|&(strays, _)| strays);
        best.map(|(_, collation)| collation)
    }

    fn key(self, table: &Table, row: usize) -> Option<String> {
        let key = table.keys[row].as_ref()?;
        Some(match self {
            Collation::Caseless => key.to_lowercase(),
            Collation::Exact => key.clone(),
            Collation::Numeric => with_padded_numbers(&key.to_lowercase()),
        })
    }
}

fn with_padded_numbers(key: &str) -> String {
    let mut out = Vec::new();
    for run in key
        .as_bytes()
        .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit())
    {
        if run[0].is_ascii_digit() {
            out.extend(std::iter::repeat_n(
                b'0',
                12_usize.saturating_sub(run.len()),
            ));
        }
        out.extend(run);
    }
    String::from_utf8_lossy(&out).into_owned()
}
