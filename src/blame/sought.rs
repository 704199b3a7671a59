//! A quick test of whether another file holds some text, by runs of a few words.

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::fast::FixedState;

use crate::span::Span;
use crate::tree::tokens;

/// How many words make a run. Shorter runs are in any two texts on one subject.
const RUN_WORDS: usize = 4;
/// A stretch with fewer bytes cannot be a passage, and is not looked for.
const SHORTEST_BYTES: usize = 30;

/// The runs of words in the stretches of a text whose origin is not known.
pub struct Sought {
    /// By their hash. A run may stand several times.
    runs: HashMap<u64, Vec<Span>>,
}

/// How often a text has each of the sought runs.
#[derive(Default)]
pub struct Found(HashMap<u64, usize>);

impl Sought {
    pub fn new(text: &str, stretches: impl Iterator<Item = Span>) -> Sought {
        let mut runs: HashMap<u64, Vec<Span>> = HashMap::default();
        for stretch in stretches.filter(|own| own.len() >= SHORTEST_BYTES) {
            each_run(text, stretch, |hash, span| {
                runs.entry(hash).or_default().push(span)
            });
        }
        Sought { runs }
    }

    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    pub fn find_in(&self, text: &str) -> Found {
        let mut found = Found::default();
        each_run(text, Span::new(0, text.len()), |hash, _| {
            if self.runs.contains_key(&hash) {
                *found.0.entry(hash).or_default() += 1;
            }
        });
        found
    }

    /// Where the runs stand, in order, that a file had `before` more often than `after`.
    pub fn lost_by(&self, before: &Found, after: &Found) -> Vec<Span> {
        let is_lost =
            |&(hash, count): &(&u64, &usize)| after.0.get(hash).is_none_or(|left| left < count);
        let lost = before.0.iter().filter(is_lost);
        let mut spans = Vec::from_iter(lost.flat_map(|(hash, _)| &self.runs[hash]).copied());
        spans.sort_unstable();
        spans
    }

    /// How many runs there are.
    pub fn len(&self) -> usize {
        self.runs.values().map(Vec::len).sum()
    }
}

impl Found {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

fn each_run(text: &str, within: Span, mut visit: impl FnMut(u64, Span)) {
    let mut window = [(0_u64, Span::default()); RUN_WORDS];
    let words = tokens::tokens(text, within).filter(|token| tokens::is_word(token.of(text)));
    for (count, word) in words.enumerate() {
        window.rotate_left(1);
        window[RUN_WORDS - 1] = (FixedState::default().hash_one(word.of(text)), word);
        if count + 1 >= RUN_WORDS {
            let hash = window
                .iter()
                .fold(0_u64, |sum, (own, _)| sum.rotate_left(13) ^ own);
            visit(hash, window[0].1.union(word));
        }
    }
}
