//! Finds text that a merge would bring back or print twice, by its words alone.
//!
//! This holds whatever the diffs took for a move: of two swapped blocks, either may be the one that moved.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use foldhash::{HashMap, HashSet};

use super::chunks::{Chunk, Party, Take};
use crate::span::Versions;
use crate::tree::tokens;

/// Text is recognised by runs of this many words.
const RUN_WORDS: usize = 2;
/// Both sides adding this many such runs is the same text added twice, and not a stock phrase.
const TWICE_RUNS: usize = 8;

/// Makes a conflict of each place that a side put text which both took from its old place.
pub fn flag_brought_back(chunks: &mut [Chunk], texts: Versions<&str>) {
    let shared = |chunk: &&Chunk| matches!(chunk.take, Take::Shared(_) | Take::Larger(_));
    let gone: Vec<HashSet<u64>> = chunks
        .iter()
        .filter(shared)
        .map(|chunk| {
            runs_only_in(
                chunk.spans.base.of(texts.base),
                chunk.text(texts, Party::Ours),
            )
        })
        .collect();
    let mut holders: HashMap<u64, usize> = gone
        .iter()
        .enumerate()
        .flat_map(|(index, runs)| runs.iter().map(move |&run| (run, index)))
        .collect();
    if holders.is_empty() {
        return;
    }
    let additions: Vec<(usize, Party, HashSet<u64>)> = additions(chunks, texts)
        .filter(|(_, _, runs)| runs.iter().any(|run| holders.contains_key(run)))
        .collect();
    // What also stands in text that nobody touched is boilerplate.
    for chunk in chunks
        .iter()
        .filter(|chunk| chunk.take == Take::Base && !additions.is_empty())
    {
        runs(chunk.spans.base.of(texts.base))
            .iter()
            .for_each(|run| _ = holders.remove(run));
    }
    let comes_back = |(index, party, runs): &(usize, Party, HashSet<u64>)| {
        let source: usize = *runs.iter().filter_map(|run| holders.get(run)).min()?;
        let common: usize = runs.iter().filter(|run| holders.contains_key(run)).count();
        (2 * common >= gone[source].len() && common > 1
            || 2 * common > runs.len() && common >= TWICE_RUNS)
            .then_some((*index, *party, source))
    };
    let found: Vec<(usize, Party, usize)> = additions.iter().filter_map(comes_back).collect();
    for &(index, party, source) in &found {
        let twice: bool = found
            .iter()
            .any(|&(_, other, same)| other != party && same == source);
        chunks[index].flag(if twice {
            "the two sides moved this text to different places"
        } else {
            "one side moved this text here and the other deleted it"
        });
    }
}

/// Makes conflicts of the same new text, put in by each side at a place of its own.
pub fn flag_added_twice(chunks: &mut [Chunk], texts: Versions<&str>) {
    let is_new_text = |(index, party, runs): &(usize, Party, HashSet<u64>)| {
        runs.len() >= TWICE_RUNS
            && chunks[*index].spans[*party].len() > 2 * chunks[*index].spans.base.len()
    };
    let (ours, theirs): (Vec<_>, Vec<_>) = additions(chunks, texts)
        .filter(is_new_text)
        .partition(|&(_, party, _)| party == Party::Ours);
    let mut holders: HashMap<u64, Vec<usize>> = HashMap::default();
    for (nth, (_, _, runs)) in ours.iter().enumerate() {
        runs.iter()
            .for_each(|&run| holders.entry(run).or_default().push(nth));
    }
    for (index, _, runs) in &theirs {
        let mut common: std::collections::BTreeMap<usize, usize> = Default::default();
        runs.iter()
            .filter_map(|run| holders.get(run))
            .flat_map(|holders| holders.iter().take(8))
            .for_each(|&nth| *common.entry(nth).or_default() += 1);
        for (nth, _) in common.into_iter().filter(|&(nth, count)| {
            5 * count > 4 * runs.len().min(ours[nth].2.len())
                && 4 * count > runs.len().max(ours[nth].2.len())
        }) {
            [ours[nth].0, *index].into_iter().for_each(|index| {
                _ = chunks[index].flag("both sides added this text, at different places")
            });
        }
    }
}

/// The runs that each one-sided change brings in.
fn additions<'c>(
    chunks: &'c [Chunk],
    texts: Versions<&'c str>,
) -> impl Iterator<Item = (usize, Party, HashSet<u64>)> {
    chunks.iter().enumerate().filter_map(move |(index, chunk)| {
        let (Take::One(party) | Take::Larger(party)) = chunk.take else {
            return None;
        };
        (!chunk.layout).then(|| {
            (
                index,
                party,
                runs_only_in(
                    chunk.text(texts, party),
                    chunk.spans[party.other()].of(texts[party.other()]),
                ),
            )
        })
    })
}

fn runs_only_in(text: &str, other: &str) -> HashSet<u64> {
    let mut found: HashSet<u64> = runs(text).into_iter().collect();
    runs(if found.is_empty() { "" } else { other })
        .iter()
        .for_each(|run| _ = found.remove(run));
    found
}

fn runs(text: &str) -> Vec<u64> {
    tokens::words(text)
        .collect::<Vec<&str>>()
        .windows(RUN_WORDS)
        .map(|words| FixedState::default().hash_one(words))
        .collect()
}
