//! Finds the three versions of each part of a node: by key, or by content where there is none, and
//! then among the [`successors`].

use foldhash::{HashMap, HashSet};

use super::collection::Collection;
use super::meaning;
use super::successors::{self, Succession};
use crate::parse::records::Records;
use crate::party::{Party, zip};
use crate::span::Versions;
use crate::tree::{NodeId, Tree};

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
    let successions = successors::find(Collection { records, trees }, &table);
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
