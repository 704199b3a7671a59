//! Orders two insertions into a list, table or other row of siblings that is sorted.
//!
//! If both sides' lists are sorted, so is the base's, as far as they kept it. Two entries with one
//! key are a conflict: both sides took the same number.

use std::cmp::Ordering;

use super::{Insertions, Turn};
use crate::party::{Party, PerSide};
use crate::tree::{Kind, NodeId, Property, Tree};

/// Fewer old entries than this, beside a side's new ones, could be in order by chance.
const OLD_ENTRIES: usize = 3;
/// The same for entries that start with words, which prose does too.
const OLD_ENTRIES_OF_WORDS: usize = 4;
/// This many siblings on each side of the insertion are read, which keeps the work linear.
const REACH: usize = 400;
/// A key is made of this many tokens at most.
const KEY_TOKENS: usize = 12;

/// What an entry starts with: a number, version or date, or else some words.
type Key = Vec<Part>;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Number(u64),
    /// In lower case.
    Word(String),
}

pub fn order(both: &Insertions<'_>, nodes: &PerSide<Vec<NodeId>>) -> Option<Vec<Turn>> {
    let [ours, theirs] = Party::BOTH.map(|party| direction(both.trees[party], &nodes[party]));
    let rising = ours.filter(|_| ours == theirs)?;
    let is_mixed = |party: Party| {
        let (tree, new) = (both.trees[party], &nodes[party]);
        new.iter().any(|&id| tree.label(id) != tree.label(new[0]))
    };
    if Party::BOTH.into_iter().any(is_mixed) {
        return one_after_the_other(both, nodes, rising);
    }
    let [ours, theirs] = Party::BOTH.map(|party| {
        let nodes = nodes[party].iter();
        nodes
            .map(move |&id| (key(both.trees[party], id), id))
            .peekable()
    });
    let mut rest = PerSide { ours, theirs };
    let mut turns = Vec::new();
    loop {
        let party = match (rest.ours.peek(), rest.theirs.peek()) {
            (None, None) => return Some(turns),
            (Some(_), None) => Party::Ours,
            (None, Some(_)) => Party::Theirs,
            (Some(ours), Some(theirs)) if ours.0 == theirs.0 => {
                both.are_alike(ours.1, theirs.1).then_some(())?;
                turns.push(Turn::Both {
                    ours: both.span(Party::Ours, rest.ours.next()?.1),
                    theirs: both.span(Party::Theirs, rest.theirs.next()?.1),
                });
                continue;
            }
            (Some(ours), Some(theirs)) if is_version_of(&ours.0, &theirs.0) => return None,
            (Some(ours), Some(theirs)) if ours.0.cmp(&theirs.0) == rising => Party::Ours,
            (Some(_), Some(_)) => Party::Theirs,
        };
        turns.push(Turn::One(party, both.span(party, rest[party].next()?.1)));
    }
}

/// Orders insertions that have other blocks between their entries. Nothing says which entry those
/// belong to, so each insertion stays in one piece.
fn one_after_the_other(
    both: &Insertions<'_>,
    nodes: &PerSide<Vec<NodeId>>,
    rising: Ordering,
) -> Option<Vec<Turn>> {
    let comes_first = |party: Party| {
        let other = party.other();
        let last = key(both.trees[party], nodes[party][nodes[party].len() - 1]);
        let next = key(both.trees[other], nodes[other][0]);
        last.cmp(&next) == rising && !is_version_of(&last, &next)
    };
    let first = Party::BOTH.into_iter().find(|&party| comes_first(party))?;
    let turns = [first, first.other()].map(|party| Turn::One(party, both.tokens[party]));
    Some(turns.into())
}

/// Whether one number goes on from the other, as `1.0-rc1` does from `1.0`, which it comes before.
fn is_version_of(one: &Key, other: &Key) -> bool {
    matches!(one.first(), Some(Part::Number(_)))
        && (one.starts_with(other) || other.starts_with(one))
}

/// How each sibling of some new nodes compares with the next, if they are sorted.
fn direction(tree: &Tree, new: &[NodeId]) -> Option<Ordering> {
    let first = *new.first()?;
    let is_entry =
        |id: NodeId| tree[id].parent == tree[first].parent && tree.label(id) == tree.label(first);
    // The steps of a numbered list are in an order of their own.
    if !is_entry(*new.last()?)
        || new.iter().any(|&id| tree[id].parent != tree[first].parent)
        || !tree[first].kind.is_block()
        || tree.has(tree[first].parent, Property::Numbered)
    {
        return None;
    }
    let mut siblings: Vec<NodeId> = tree
        .siblings_before(first)
        .take(REACH)
        .filter(|&id| is_entry(id))
        .collect();
    siblings.reverse();
    let has_header = tree[first].kind == Kind::Row && !siblings.is_empty();
    let old = siblings.len();
    siblings.extend(new.iter().filter(|&&id| is_entry(id)));
    let added = siblings.len() - old;
    let later = tree.siblings_from(*new.last()?).skip(1).take(REACH);
    siblings.extend(later.filter(|&id| is_entry(id)));
    let keys: Vec<Key> = siblings.iter().map(|&id| key(tree, id)).collect();
    direction_of(&keys, added).or_else(|| direction_of(&keys[1..], added).filter(|_| has_header))
}

fn direction_of(keys: &[Key], new: usize) -> Option<Ordering> {
    let is_number = |key: &Key| matches!(key.first(), Some(Part::Number(_)));
    let numbered = keys.iter().filter(|key| is_number(key)).count();
    let steps = keys.windows(2).map(|pair| pair[0].cmp(&pair[1]));
    let steps: Vec<Ordering> = steps.filter(|step| step.is_ne()).collect();
    let first = *steps.first()?;
    let needed = match numbered {
        0 if first == Ordering::Less => OLD_ENTRIES_OF_WORDS,
        all if all == keys.len() => OLD_ENTRIES,
        _ => return None,
    };
    let is_sorted = steps.iter().all(|&step| step == first) && !keys.iter().any(Vec::is_empty);
    (is_sorted && steps.len() >= needed && keys.len() >= needed + new).then_some(first)
}

/// The key of an entry, from the first of its leaves that has a word.
fn key(tree: &Tree, id: NodeId) -> Key {
    let mut leaves = tree.leaves_in(tree[id].span);
    let leaf = leaves.find(|&leaf| {
        tree[leaf].kind != Kind::Markup && tree.text_of(leaf).contains(char::is_alphanumeric)
    });
    let text = leaf.map_or("", |leaf| tree.text_of(leaf));
    let text = text.trim_start_matches(|c: char| !c.is_alphanumeric());
    let is_in_code = leaf.is_some_and(|leaf| tree.has(tree[leaf].parent, Property::OneValue));
    let text = number_of_file(text).filter(|_| is_in_code).unwrap_or(text);
    // A number ends at a blank, and words end at a sign that parts a name from what is said of it.
    let name = if text.starts_with(|c: char| c.is_ascii_digit()) {
        text.split(char::is_whitespace).next()
    } else {
        text.split([':', '=', '(', ',', ']', '\n'])
            .next()
            .and_then(|name| name.split(" - ").next())
    };
    let words = name
        .unwrap_or_default()
        .split(|c: char| !c.is_alphanumeric());
    let words = words.filter(|word| !word.is_empty()).take(KEY_TOKENS);
    words
        .map(|word| {
            word.parse()
                .map_or_else(|_| Part::Word(word.to_lowercase()), Part::Number)
        })
        .collect()
}

/// The number that a file's name starts with, as in `chapters/10-tides.typ`.
fn number_of_file(path: &str) -> Option<&str> {
    let (folder, file) = path.rsplit_once('/')?;
    let is_folder = !folder.contains(|c: char| c.is_whitespace() || c.is_ascii_digit() || c == ':');
    let number = file
        .split(|c: char| !c.is_ascii_digit() && !"-._".contains(c))
        .next()?;
    (is_folder && number.starts_with(|c: char| c.is_ascii_digit())).then_some(number)
}
