//! Finds the blocks and sections closest to a fragment.
//!
//! The distance is the fewest words to insert, delete or change to make the fragment into some stretch of
//! the block. The words that a block lacks altogether bound it from below, which rules most blocks out cheaply.

use foldhash::HashMap;

use crate::limits::Budget;
use crate::span::Span;
use crate::tree::{Kind, NodeId, Tree, excerpt, tokens};

/// The longest fragment, in words.
pub const MAX_WORDS: usize = 5000;
/// The table cells that ranking one document may fill.
const STEPS: usize = 400_000_000;
/// A block further off than this share of the fragment, in percent, is no match.
const FURTHEST: usize = 60;

/// The words sought, numbered from 1.
pub struct Fragment {
    ids: HashMap<String, usize>,
    words: Vec<usize>,
}

#[derive(Debug, serde::Serialize)]
pub struct Hit {
    pub line: usize,
    pub heading_path: Vec<String>,
    pub kind: String,
    pub distance: usize,
    /// How many more or fewer words than the fragment the block has. It orders equal distances.
    #[serde(skip)]
    pub excess: usize,
    pub text: String,
}

impl Fragment {
    pub fn new(tree: &Tree) -> Fragment {
        let mut ids: HashMap<String, usize> = HashMap::default();
        let number = |(_, word): (usize, String)| {
            let next: usize = ids.len() + 1;
            *ids.entry(word).or_insert(next)
        };
        let words: Vec<usize> = words(tree).map(number).collect();
        Fragment { ids, words }
    }

    pub fn len(&self) -> usize {
        self.words.len()
    }

    /// The closest `count` places in a document that do not hold each other, best first.
    pub fn closest(&self, tree: &Tree, count: usize) -> Vec<Hit> {
        let (offsets, ids): (Vec<usize>, Vec<usize>) = words(tree)
            .map(|(offset, word)| (offset, self.ids.get(&word).copied().unwrap_or(0)))
            .unzip();
        let within = |node: NodeId| {
            &ids[offsets.partition_point(|&at| at < tree[node].span.start())
                ..offsets.partition_point(|&at| at < tree[node].span.end())]
        };
        let limit: usize = self.len() * FURTHEST / 100;
        let mut budget = Budget(STEPS);
        let blocks = tree.ids().filter(|&id| tree[id].kind.is_block());
        let mut candidates: Vec<(usize, usize, NodeId)> = blocks
            .filter(|&id| within(id).len() + limit >= self.len())
            .map(|id| (self.missing(within(id)), within(id).len(), id))
            .filter(|&(bound, ..)| bound <= limit)
            .collect();
        candidates.sort_unstable();
        let mut ranked: Vec<(usize, usize, std::cmp::Reverse<NodeId>)> = Vec::new();
        for (_, length, id) in candidates {
            if budget.spend(length * self.len()) {
                ranked.push((
                    self.distance(within(id)),
                    length.abs_diff(self.len()),
                    std::cmp::Reverse(id),
                ));
            }
        }
        // A larger block counts only if it is clearly closer, not for a word that it happens to hold.
        ranked.retain(|&(distance, ..)| distance <= limit);
        ranked.sort_by_key(|&(distance, excess, id)| {
            (10 * distance + (excess / 4).min(self.len()), excess, id)
        });
        let mut chosen: Vec<(usize, usize, NodeId)> = Vec::new();
        for (distance, excess, std::cmp::Reverse(id)) in ranked {
            if chosen.len() < count
                && chosen
                    .iter()
                    .all(|&(.., other)| !tree[other].span.overlaps(tree[id].span))
            {
                chosen.push((distance, excess, id));
            }
        }
        let hit = |(distance, excess, id): (usize, usize, NodeId)| {
            let span: Span = tree[id].span.trimmed(tree.text());
            Hit {
                line: tree.line_at(span.start()) + 1,
                heading_path: tree.heading_path(span.start()),
                kind: tree[id].kind.name(),
                distance,
                excess,
                text: excerpt(span.of(tree.text()), 100),
            }
        };
        chosen.into_iter().map(hit).collect()
    }

    /// How many of the fragment's words a block cannot supply.
    fn missing(&self, block: &[usize]) -> usize {
        let mut supply: Vec<usize> = vec![0; self.ids.len() + 1];
        block.iter().for_each(|&id| supply[id] += 1);
        self.words
            .iter()
            .filter(|&&id| {
                supply[id]
                    .checked_sub(1)
                    .map(|left| supply[id] = left)
                    .is_none()
            })
            .count()
    }

    /// Wagner and Fischer's recurrence, with a free start and end in the block.
    fn distance(&self, block: &[usize]) -> usize {
        let mut column: Vec<u32> = (0..=self.len() as u32).collect();
        let costs = block
            .iter()
            .map(|word| crate::distance::next_row(&mut column, 0, word, &self.words));
        costs.min().map_or(self.len(), |cost| cost as usize)
    }
}

/// The words that a reader sees, in lower case, each with its offset.
fn words(tree: &Tree) -> impl Iterator<Item = (usize, String)> {
    let seen = move |&id: &NodeId| {
        matches!(tree[id].kind, Kind::Prose | Kind::Verbatim)
            || tree[id].kind == Kind::Value
                && matches!(tree[tree[id].parent].kind, Kind::Literal | Kind::Formula)
    };
    tree.ids().filter(seen).flat_map(move |leaf| {
        tokens::words(tree.text_of(leaf))
            .map(move |word| (tree[leaf].span.start(), word.to_lowercase()))
    })
}
