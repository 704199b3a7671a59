//! Finds the blocks and sections closest to a fragment.
//!
//! The distance is the fewest words to insert, delete or change to make the fragment into some
//! stretch of the block. The words that a block lacks altogether bound it from below, which rules
//! most blocks out cheaply.

use std::cmp::Reverse;

use foldhash::HashMap;

use crate::distance::next_row;
use crate::limits::Budget;
use crate::tree::{Kind, NodeId, Tree, excerpt, tokens};

/// The longest fragment, in words.
pub const MAX_WORDS: usize = 5000;
/// The table cells that ranking one document may fill.
const STEPS: usize = 400_000_000;
/// A block further off than this share of the fragment, in percent, is no match.
const FURTHEST: usize = 60;
/// The length to which the text of a hit is cut.
const EXCERPT_LENGTH: usize = 100;
/// The number of every word that the fragment lacks.
const OTHER_WORD: usize = 0;

/// The words sought, numbered from 1.
pub struct Fragment {
    ids: HashMap<String, usize>,
    words: Vec<usize>,
}

/// A block that is close to the fragment.
#[derive(Debug)]
pub struct Hit {
    pub line: usize,
    pub heading_path: Vec<String>,
    pub kind: String,
    pub distance: usize,
    /// How many more or fewer words than the fragment the block has. It orders equal distances.
    pub excess: usize,
    pub text: String,
}

/// A block that may be close to the fragment.
struct Candidate<'w> {
    node: NodeId,
    words: &'w [usize],
    /// The distance is at least this.
    missing: usize,
}

/// A block whose distance has been worked out.
struct Measured {
    node: NodeId,
    distance: usize,
    excess: usize,
}

/// A word that a reader sees.
struct Word {
    /// Where its leaf starts.
    offset: usize,
    lower_case: String,
}

impl Fragment {
    pub fn new(tree: &Tree) -> Fragment {
        let mut fragment = Fragment {
            ids: HashMap::default(),
            words: Vec::new(),
        };
        for word in words(tree) {
            let next = fragment.ids.len() + 1;
            let id = *fragment.ids.entry(word.lower_case).or_insert(next);
            fragment.words.push(id);
        }
        fragment
    }

    pub fn len(&self) -> usize {
        self.words.len()
    }

    /// The closest `count` places in a document that do not hold each other, best first.
    pub fn closest(&self, tree: &Tree, count: usize) -> Vec<Hit> {
        let (offsets, ids): (Vec<_>, Vec<_>) = words(tree)
            .map(|word| (word.offset, self.id_of(&word)))
            .unzip();
        let mut measured = self.measure(self.candidates(tree, &offsets, &ids));
        // Of two blocks with the same words, the inner one comes first.
        measured.sort_by_key(|block| (self.score(block), block.excess, Reverse(block.node)));
        let mut taken = Vec::new();
        let mut hits = Vec::new();
        for block in measured {
            let span = tree[block.node].span;
            if hits.len() < count && !taken.iter().any(|&other| span.overlaps(other)) {
                taken.push(span);
                hits.push(hit(tree, &block));
            }
        }
        hits
    }

    fn id_of(&self, word: &Word) -> usize {
        self.ids
            .get(&word.lower_case)
            .copied()
            .unwrap_or(OTHER_WORD)
    }

    /// The largest distance that still makes a match.
    fn furthest(&self) -> usize {
        self.len() * FURTHEST / 100
    }

    /// The blocks that have enough of the fragment's words, the most promising first. `offsets`
    /// and `ids` describe the document's words.
    fn candidates<'w>(
        &self,
        tree: &Tree,
        offsets: &[usize],
        ids: &'w [usize],
    ) -> Vec<Candidate<'w>> {
        let mut candidates = Vec::new();
        for node in tree.ids().filter(|&node| tree[node].kind.is_block()) {
            let span = tree[node].span;
            let first = offsets.partition_point(|&at| at < span.start());
            let end = offsets.partition_point(|&at| at < span.end());
            let words = &ids[first..end];
            if words.len() + self.furthest() < self.len() {
                continue;
            }
            let missing = self.missing(words);
            if missing <= self.furthest() {
                candidates.push(Candidate {
                    node,
                    words,
                    missing,
                });
            }
        }
        candidates.sort_unstable_by_key(|block| (block.missing, block.words.len(), block.node));
        candidates
    }

    /// Measures as many candidates as the budget allows, and keeps those that are close enough.
    fn measure(&self, candidates: Vec<Candidate<'_>>) -> Vec<Measured> {
        let mut budget = Budget(STEPS);
        candidates
            .into_iter()
            .filter(|block| budget.spend(block.words.len() * self.len()))
            .map(|block| Measured {
                node: block.node,
                distance: self.distance(block.words),
                excess: block.words.len().abs_diff(self.len()),
            })
            .filter(|block| block.distance <= self.furthest())
            .collect()
    }

    /// Lower is better. Forty spare words weigh as much as one wrong word, so that a larger block
    /// wins only if it is clearly closer, not for a word that it happens to hold.
    fn score(&self, block: &Measured) -> usize {
        10 * block.distance + (block.excess / 4).min(self.len())
    }

    /// How many of the fragment's words a block cannot supply.
    fn missing(&self, block: &[usize]) -> usize {
        let mut supply = vec![0_usize; self.ids.len() + 1];
        for &id in block {
            supply[id] += 1;
        }
        let mut missing = 0;
        for &id in &self.words {
            if supply[id] == 0 {
                missing += 1;
            } else {
                supply[id] -= 1;
            }
        }
        missing
    }

    /// Wagner and Fischer's recurrence, with a free start and end in the block.
    fn distance(&self, block: &[usize]) -> usize {
        let mut column: Vec<u32> = (0..=self.len() as u32).collect();
        let costs = block
            .iter()
            .map(|word| next_row(&mut column, 0, word, &self.words));
        costs.min().map_or(self.len(), |cost| cost as usize)
    }
}

fn hit(tree: &Tree, block: &Measured) -> Hit {
    let span = tree[block.node].span.trimmed(tree.text());
    Hit {
        line: tree.line_at(span.start()) + 1,
        heading_path: tree.heading_path(span.start()),
        kind: tree[block.node].kind.name(),
        distance: block.distance,
        excess: block.excess,
        text: excerpt(span.of(tree.text()), EXCERPT_LENGTH),
    }
}

fn words(tree: &Tree) -> impl Iterator<Item = Word> {
    tree.ids()
        .filter(|&node| is_seen(tree, node))
        .flat_map(|leaf| {
            let offset = tree[leaf].span.start();
            tokens::words(tree.text_of(leaf)).map(move |word| Word {
                offset,
                lower_case: word.to_lowercase(),
            })
        })
}

/// Whether a node is a leaf whose text a reader sees: prose, code or a formula, but no link target.
fn is_seen(tree: &Tree, node: NodeId) -> bool {
    match tree[node].kind {
        Kind::Prose | Kind::Verbatim => true,
        Kind::Value => matches!(tree[tree[node].parent].kind, Kind::Literal | Kind::Formula),
        _ => false,
    }
}
