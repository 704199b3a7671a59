//! Finds the three versions of each part of a node: by key, then by likeness where a key has
//! changed, and by content and place where there is none.

use std::cmp::Reverse;

use foldhash::{HashMap, HashSet};

use super::collection::Collection;
use super::meaning;
use crate::limits::Budget;
use crate::parse::records::{Records, Rule};
use crate::party::{Party, zip};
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
const WORDS_PER_PART: usize = 5_000;

/// One part in each version that has it.
pub type Row = Versions<Option<NodeId>>;

/// The parts of three versions of a node.
pub struct Table {
    /// The rows of the base come first, in its order.
    pub rows: Vec<Row>,
    /// For each row its key, if it has one of its own.
    pub keys: Vec<Option<String>>,
    /// The indices of each version's rows, in its order.
    pub sequences: Versions<Vec<usize>>,
}

/// What a part is looked up by.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Identity {
    Key(String),
    /// Its content, and how many earlier siblings have the same.
    Content(String, usize),
}

pub fn table(Collection { records, trees }: Collection<'_>, parents: Row) -> Table {
    let parts = zip(trees, parents).map(|(tree, parent)| {
        let parts = parent
            .into_iter()
            .flat_map(|parent| meaning::parts(tree, parent));
        parts
            .map(|id| (id, (records.key)(tree, id)))
            .collect::<Vec<_>>()
    });
    let mut repeated = HashSet::default();
    for list in parts.each() {
        let mut seen = HashSet::default();
        let keys = list.iter().filter_map(|(_, key)| key.as_deref());
        let keys = keys.map(|key| records.spelling(key));
        repeated.extend(keys.filter(|key| !seen.insert(key.clone())));
    }
    let (mut rows, mut keys) = (Vec::<Row>::new(), Vec::new());
    let mut indices: HashMap<Identity, usize> = HashMap::default();
    let sequences = zip(trees, parts.as_ref()).map(|(tree, list)| {
        let found = identities(records, tree, list, &repeated)
            .into_iter()
            .zip(list)
            .map(|(identity, (_, key))| {
                *indices.entry(identity).or_insert_with_key(|identity| {
                    rows.push(Row::default());
                    keys.push(key.clone().filter(|_| matches!(identity, Identity::Key(_))));
                    rows.len() - 1
                })
            });
        found.collect::<Vec<usize>>()
    });
    for (&index, &(id, _)) in sequences.base.iter().zip(&parts.base) {
        rows[index].base = Some(id);
    }
    for party in Party::BOTH {
        for (&index, &(id, _)) in sequences[party].iter().zip(&parts[party]) {
            rows[index][party] = Some(id);
        }
    }
    let mut table = Table {
        rows,
        keys,
        sequences,
    };
    let successions = Search::new(records, trees, &table).successions();
    table.join(&successions);
    table
}

fn identities(
    records: &Records,
    tree: &Tree,
    parts: &[(NodeId, Option<String>)],
    repeated: &HashSet<String>,
) -> Vec<Identity> {
    let mut counts: HashMap<String, usize> = HashMap::default();
    let identities =
        parts.iter().map(
            |(id, key)| match key.as_deref().map(|key| records.spelling(key)) {
                Some(key) if !repeated.contains(&key) => Identity::Key(key),
                _ => {
                    let content = meaning::spelled_out(tree, tree[*id].span);
                    let count = counts.entry(content.clone()).or_default();
                    *count += 1;
                    Identity::Content(content, *count)
                }
            },
        );
    identities.collect()
}

/// A row of the base, and the new row that has taken its place in each side that has that row.
#[derive(Clone, Copy)]
struct Succession {
    old: usize,
    new: usize,
}

impl Table {
    /// Moves the parts of each new row into the row that they come from.
    fn join(&mut self, successions: &[Succession]) {
        let mut homes: Vec<usize> = (0..self.rows.len()).collect();
        for &Succession { old, new } in successions {
            let (from, to) = (self.rows[new], &mut self.rows[old]);
            let is_free = |party: Party| from[party].is_none() || to[party].is_none();
            if homes[new] == new && Party::BOTH.into_iter().all(is_free) {
                (to.ours, to.theirs) = (to.ours.or(from.ours), to.theirs.or(from.theirs));
                self.keys[old] = self.keys[new].take();
                homes[new] = old;
            }
        }
        for party in Party::BOTH {
            self.sequences[party]
                .iter_mut()
                .for_each(|index| *index = homes[*index]);
        }
    }
}

/// The search for the parts that a side has changed so that their identity is another.
struct Search<'s> {
    records: &'s Records,
    trees: Versions<&'s Tree>,
    table: &'s Table,
    budget: Budget,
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
    fn new(records: &'s Records, trees: Versions<&'s Tree>, table: &'s Table) -> Search<'s> {
        Search {
            records,
            trees,
            table,
            budget: Budget(WORDS_PER_PART * table.rows.len()),
        }
    }

    /// The likely ones, best first.
    fn successions(&mut self) -> Vec<Succession> {
        let mut found = Vec::new();
        for party in Party::BOTH {
            let (gone, new) = self.strays(party);
            for old in &gone {
                // What both sides removed comes back only in its place.
                let may_move = self.table.rows[old.row][party.other()].is_some();
                for new in &new {
                    if !self.budget.spend(1 + old.words.len() + new.words.len()) {
                        break;
                    }
                    if let Some(score) = score(old, new, may_move) {
                        let (old, new) = (old.row, new.row);
                        found.push((Reverse(score), Succession { old, new }));
                    }
                }
            }
        }
        found.sort_by_key(|&(score, _)| score);
        found
            .into_iter()
            .map(|(_, succession)| succession)
            .collect()
    }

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
fn score(old: &Stray<'_>, new: &Stray<'_>, may_move: bool) -> Option<usize> {
    let total = old.words.len() + new.words.len();
    let likeness = 2.0 * shared(&old.words, &new.words) as f64 / total.max(1) as f64;
    let is_in_place = old.place == new.place;
    let fits = match (old.likeness, new.likeness) {
        (None, None) => is_in_place,
        (Some(needed), Some(_)) => {
            likeness >= needed && (is_in_place || may_move && old.words.len() >= TELLING_WORDS)
        }
        _ => false,
    };
    (fits && old.name == new.name).then(|| (1000.0 * likeness) as usize + usize::from(is_in_place))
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
