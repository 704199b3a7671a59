//! Finds text that a merge would bring back or print twice, by its words alone.
//!
//! This works whatever the deltas took for a move: of two swapped blocks, either may be the one
//! that moved. A text is recognised by its phrases, which are the hashes of its neighbouring words.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use foldhash::{HashMap, HashSet};

use super::chunks::{Chunk, Take};
use super::reason::Reason;
use crate::party::{Party, PerSide};
use crate::span::Versions;
use crate::tree::tokens;

/// The words in a phrase. Single words recur everywhere, and longer phrases miss edited text.
const PHRASE_WORDS: usize = 2;
/// Texts that share this many phrases share a sentence, and not only a stock expression.
const TELLING_PHRASES: usize = 8;
/// A text with no more words than this has too few phrases to survive an edit, so its single words
/// count too.
const SHORT_WORDS: usize = 8;
/// Short texts that share this many words, which stand nowhere else, are one text.
const TELLING_WORDS: usize = 3;
/// A phrase is looked up in this many additions at most, which keeps the work linear.
const MAX_HOLDERS: usize = 8;

type Phrase = u64;

/// Makes a conflict of each place where a side put text that both took from its old place.
pub fn flag_brought_back(chunks: &mut [Chunk], texts: Versions<&str>) {
    for grain in [Grain::Phrases, Grain::WordsOfShortTexts] {
        flag_returns(chunks, texts, grain);
    }
}

/// By what a text is recognised.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Grain {
    Phrases,
    WordsOfShortTexts,
}

fn flag_returns(chunks: &mut [Chunk], texts: Versions<&str>, grain: Grain) {
    let mut removals = Removals::new(chunks, texts, grain);
    if removals.by_phrase.is_empty() {
        return;
    }
    let suspects: Vec<_> = additions(chunks, texts, grain)
        .filter(|addition| removals.holding(addition).next().is_some())
        .collect();
    if suspects.is_empty() {
        return;
    }
    removals.forget_boilerplate(chunks, texts.base);
    let returns: Vec<_> = suspects
        .iter()
        .filter_map(|addition| Some((addition, removals.source_of(addition)?)))
        .collect();
    for &(addition, source) in &returns {
        let other_side_too = returns
            .iter()
            .any(|&(other, its_source)| other.party != addition.party && its_source == source);
        let reason = if other_side_too {
            Reason::MovedTwice
        } else {
            Reason::MovedAndDeleted
        };
        chunks[addition.chunk].flag(&reason);
    }
}

/// Makes conflicts of the two places at which the sides have a word that each version has once.
///
/// Both then moved it, in a text too short to be recognised otherwise. What git merges is left so.
pub fn flag_doubled_words(chunks: &mut [Chunk], texts: Versions<&str>) {
    let mut added = PerSide::<BTreeMap<&str, usize>>::default();
    for (index, chunk) in chunks.iter().enumerate() {
        if let Some(party) = chunk.author().filter(|_| !chunk.only_layout) {
            added[party].extend(tokens::words(chunk.texts(texts)[party]).map(|word| (word, index)));
        }
    }
    let PerSide { mut ours, theirs } = added;
    ours.retain(|word, own| {
        theirs
            .get(word)
            .is_some_and(|&other| !chunks[*own].is_as_git || !chunks[other].is_as_git)
    });
    for text in [texts.base, texts.ours, texts.theirs] {
        keep_single(&mut ours, text);
    }
    let mut doubled: BTreeMap<[usize; 2], usize> = BTreeMap::new();
    for (word, own) in ours {
        *doubled.entry([own, theirs[word]]).or_default() += 1;
    }
    for (pair, count) in doubled {
        // One word that two long texts share is chance.
        let is_mostly_doubled = |index: usize| {
            tokens::words(chunks[index].text(texts, Party::Ours))
                .nth(2 * count)
                .is_none()
        };
        if pair.into_iter().any(is_mostly_doubled) {
            for index in pair {
                chunks[index].flag(&Reason::MovedTwice);
            }
        }
    }
}

/// Keeps the words that a text has exactly once.
fn keep_single(words: &mut BTreeMap<&str, usize>, text: &str) {
    if words.is_empty() {
        return;
    }
    let mut counts: HashMap<&str, usize> = words.keys().map(|&word| (word, 0)).collect();
    for word in tokens::words(text) {
        if let Some(count) = counts.get_mut(word) {
            *count += 1;
        }
    }
    words.retain(|word, _| counts[word] == 1);
}

/// Makes conflicts of the same new text, put in by each side at a place of its own.
pub fn flag_added_twice(chunks: &mut [Chunk], texts: Versions<&str>) {
    let (ours, theirs): (Vec<_>, Vec<_>) = additions(chunks, texts, Grain::Phrases)
        .filter(|addition| addition.is_new_text(chunks))
        .partition(|addition| addition.party == Party::Ours);
    let mut holders: HashMap<Phrase, Vec<usize>> = HashMap::default();
    for (index, addition) in ours.iter().enumerate() {
        for &phrase in &addition.phrases {
            holders.entry(phrase).or_default().push(index);
        }
    }
    for addition in &theirs {
        // For each of our additions, the phrases that it has in common with this one.
        let mut common: BTreeMap<usize, usize> = BTreeMap::new();
        for holders in addition
            .phrases
            .iter()
            .filter_map(|phrase| holders.get(phrase))
        {
            for &index in holders.iter().take(MAX_HOLDERS) {
                *common.entry(index).or_default() += 1;
            }
        }
        for (index, count) in common {
            if are_one_text(&ours[index], addition, count) {
                chunks[ours[index].chunk].flag(&Reason::AddedTwice);
                chunks[addition.chunk].flag(&Reason::AddedTwice);
            }
        }
    }
}

/// Whether `common` phrases are over four fifths of the shorter text and a quarter of the longer.
///
/// That allows for a few edited words, but not for a sentence that a long new passage repeats.
fn are_one_text(first: &Addition, second: &Addition, common: usize) -> bool {
    let shorter = first.phrases.len().min(second.phrases.len());
    let longer = first.phrases.len().max(second.phrases.len());
    5 * common > 4 * shorter && 4 * common > longer
}

/// What a chunk takes from one side that the other side lacks there.
struct Addition {
    chunk: usize,
    party: Party,
    phrases: HashSet<Phrase>,
}

fn additions(
    chunks: &[Chunk],
    texts: Versions<&str>,
    grain: Grain,
) -> impl Iterator<Item = Addition> {
    let edited = chunks
        .iter()
        .enumerate()
        .filter(|(_, chunk)| !chunk.only_layout);
    edited.filter_map(move |(index, chunk)| {
        let party = chunk.author()?;
        let own = chunk.texts(texts);
        Some(Addition {
            chunk: index,
            party,
            phrases: phrases_only_in(own[party], own[party.other()], grain),
        })
    })
}

impl Addition {
    /// Whether it is long enough to recognise, and more than twice as long as what it replaces.
    fn is_new_text(&self, chunks: &[Chunk]) -> bool {
        let spans = chunks[self.chunk].spans;
        self.phrases.len() >= TELLING_PHRASES && spans[self.party].len() > 2 * spans.base.len()
    }
}

/// The texts that both sides took from their place, numbered in order.
struct Removals {
    grain: Grain,
    /// How many phrases each has.
    sizes: Vec<usize>,
    /// The last removal that has each phrase.
    by_phrase: HashMap<Phrase, usize>,
}

impl Removals {
    fn new(chunks: &[Chunk], texts: Versions<&str>, grain: Grain) -> Removals {
        let mut sizes = Vec::new();
        let mut by_phrase = HashMap::default();
        for chunk in chunks {
            if matches!(chunk.take, Take::Shared(_) | Take::Larger(_)) {
                let before = chunk.spans.base.of(texts.base);
                let gone = phrases_only_in(before, chunk.text(texts, Party::Ours), grain);
                by_phrase.extend(gone.iter().map(|&phrase| (phrase, sizes.len())));
                sizes.push(gone.len());
            }
        }
        Removals {
            grain,
            sizes,
            by_phrase,
        }
    }

    /// Drops the phrases that also stand in untouched text, since they identify nothing.
    fn forget_boilerplate(&mut self, chunks: &[Chunk], base: &str) {
        for chunk in chunks.iter().filter(|chunk| chunk.is_untouched()) {
            for phrase in phrases(chunk.spans.base.of(base), self.grain) {
                self.by_phrase.remove(&phrase);
            }
        }
    }

    /// For each phrase of an addition that was removed, the removal that has it.
    fn holding(&self, addition: &Addition) -> impl Iterator<Item = usize> {
        let phrases = addition.phrases.iter();
        phrases.filter_map(|phrase| self.by_phrase.get(phrase).copied())
    }

    /// The removal that an addition brings back, if it does.
    ///
    /// Either it has half of that removal, or it is long and most of it was removed somewhere.
    fn source_of(&self, addition: &Addition) -> Option<usize> {
        let source = self.holding(addition).min()?;
        let common = self.holding(addition).count();
        let needed = match self.grain {
            Grain::Phrases => 2,
            Grain::WordsOfShortTexts => TELLING_WORDS,
        };
        let has_half_of_source = common >= needed && 2 * common >= self.sizes[source];
        let is_mostly_removed = common >= TELLING_PHRASES && 2 * common > addition.phrases.len();
        (has_half_of_source || is_mostly_removed).then_some(source)
    }
}

fn phrases_only_in(text: &str, other: &str, grain: Grain) -> HashSet<Phrase> {
    if grain == Grain::WordsOfShortTexts && tokens::words(text).nth(SHORT_WORDS).is_some() {
        return HashSet::default();
    }
    let mut found: HashSet<_> = phrases(text, grain).into_iter().collect();
    if !found.is_empty() {
        for phrase in phrases(other, grain) {
            found.remove(&phrase);
        }
    }
    found
}

fn phrases(text: &str, grain: Grain) -> Vec<Phrase> {
    let words: Vec<_> = tokens::words(text).collect();
    let length = match grain {
        Grain::Phrases => PHRASE_WORDS,
        Grain::WordsOfShortTexts => 1,
    };
    words
        .windows(length)
        .map(|phrase| FixedState::default().hash_one(phrase))
        .collect()
}
