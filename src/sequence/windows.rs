//! Where two lists differ, in time that stays near linear.
//!
//! Diff algorithms are quadratic on long lists that are unrelated or repetitive, so they only get
//! short ones. Long lists are cut at the entries that stand once in each, and what is still long is
//! compared a window at a time.

use std::hash::Hash;

use foldhash::HashMap;
use imara_diff::{Diff, InternedInput};
use similar::DiffTag;

use super::choice::heaviest_rising;
use crate::limits::Budget;
use crate::span::{Pair, Side, Span};

/// Two lists with this many entries together are compared in one go.
const DIRECT_ENTRIES: usize = 10_000;
/// The entries of each list in a window.
const WINDOW_ENTRIES: usize = 400;
/// Myers' search for a cut gives up after about this many edits, which bounds what one edit costs.
const STEPS_PER_EDIT: usize = 256;

#[derive(Clone, Copy)]
pub enum Algorithm {
    Myers,
    /// imara-diff's, for long lists of words.
    FastMyers,
    Patience,
    /// With each hunk slid down as git slides it.
    GitHistogram,
}

/// Two lists as numbers that are equal for equal entries.
pub struct Interned {
    pub ids: Pair<Vec<u32>>,
    distinct: usize,
}

impl Interned {
    pub fn new<T: Eq + Hash>(lists: Pair<impl Iterator<Item = T>>) -> Interned {
        let mut numbers: HashMap<T, u32> = HashMap::default();
        numbers.reserve(lists.old.size_hint().0.min(DIRECT_ENTRIES));
        let ids = lists.map(|list| {
            list.map(|entry| {
                let next = numbers.len() as u32;
                *numbers.entry(entry).or_insert(next)
            })
            .collect()
        });
        Interned {
            ids,
            distinct: numbers.len(),
        }
    }
}

pub fn hunks(algorithm: Algorithm, input: &Interned, budget: &mut Budget) -> Vec<Pair<Span>> {
    let ids = input.ids.as_deref();
    if ids.old.len() + ids.new.len() <= DIRECT_ENTRIES {
        return direct(algorithm, ids);
    }
    let mut windows = Windows {
        algorithm,
        ids,
        budget,
        hunks: Vec::new(),
    };
    let mut at = Pair::<usize>::default();
    for anchor in anchors(input).into_iter().chain([ids.map(<[u32]>::len)]) {
        windows.compare(Pair::from_fn(|side| Span::new(at[side], anchor[side])));
        at = anchor.map(|index| index + 1);
    }
    windows.hunks
}

/// How many entries two lists start with alike, and how many of the others they end with alike.
pub fn common_ends<T>(lists: Pair<&[T]>, equal: impl Fn(&T, &T) -> bool) -> (usize, usize) {
    let forwards = std::iter::zip(lists.old, lists.new);
    let head = forwards.take_while(|(a, b)| equal(a, b)).count();
    let rest = lists.map(|list| list[head..].iter().rev());
    let tail = rest.old.zip(rest.new).take_while(|(a, b)| equal(a, b));
    (head, tail.count())
}

fn direct(algorithm: Algorithm, ids: Pair<&[u32]>) -> Vec<Pair<Span>> {
    let algorithm = match algorithm {
        Algorithm::Myers => similar::Algorithm::Myers,
        Algorithm::Patience => similar::Algorithm::Patience,
        Algorithm::FastMyers => return by_imara(imara_diff::Algorithm::Myers, ids),
        Algorithm::GitHistogram => return by_imara(imara_diff::Algorithm::Histogram, ids),
    };
    let mut hunks = Vec::new();
    let mut at = Pair::<usize>::default();
    for op in similar::capture_diff_slices(algorithm, ids.old, ids.new) {
        let lengths = Pair::new(op.old_range().len(), op.new_range().len());
        let spans = Pair::from_fn(|side| Span::new(at[side], at[side] + lengths[side]));
        if op.tag() != DiffTag::Equal {
            push(&mut hunks, spans);
        }
        at = spans.map(Span::end);
    }
    hunks
}

fn by_imara(algorithm: imara_diff::Algorithm, ids: Pair<&[u32]>) -> Vec<Pair<Span>> {
    let mut input: InternedInput<u32> = InternedInput::default();
    input.update_before(ids.old.iter().copied());
    input.update_after(ids.new.iter().copied());
    let mut diff = Diff::compute(algorithm, &input);
    if algorithm == imara_diff::Algorithm::Histogram {
        diff.postprocess_no_heuristic(&input);
    }
    let ranges = diff.hunks().map(|hunk| Pair::new(hunk.before, hunk.after));
    ranges
        .map(|ranges| ranges.map(|range| Span::new(range.start as usize, range.end as usize)))
        .collect()
}

/// The longest chain, in order, of entries that stand once in each list.
fn anchors(input: &Interned) -> Vec<Pair<usize>> {
    let mut counts = vec![Pair::<u8>::default(); input.distinct];
    let mut new_places = vec![0u32; input.distinct];
    for side in Side::BOTH {
        for (&id, index) in input.ids[side].iter().zip(0..) {
            let count = &mut counts[id as usize][side];
            *count = count.saturating_add(1);
            new_places[id as usize] = index;
        }
    }
    let mut unique = Vec::new();
    for (old, &id) in input.ids.old.iter().enumerate() {
        if counts[id as usize] == Pair::new(1, 1) {
            unique.push(Pair::new(old, new_places[id as usize] as usize));
        }
    }
    let entries: Vec<_> = unique.iter().map(|pair| (pair.new, 1)).collect();
    let mut stays = heaviest_rising(&entries).into_iter();
    unique.retain(|_| stays.next() == Some(true));
    unique
}

struct Windows<'w> {
    algorithm: Algorithm,
    ids: Pair<&'w [u32]>,
    budget: &'w mut Budget,
    hunks: Vec<Pair<Span>>,
}

impl Windows<'_> {
    fn compare(&mut self, mut rest: Pair<Span>) {
        loop {
            let lists = Pair::from_fn(|side| &self.ids[side][rest[side].range()]);
            let (head, tail) = common_ends(lists, u32::eq);
            rest = rest.map(|span| Span::new(span.start() + head, span.end() - tail));
            if rest.old.is_empty() || rest.new.is_empty() || self.budget.0 == 0 {
                return push(&mut self.hunks, rest);
            }
            rest = self.compare_window(rest);
        }
    }

    /// Compares the start of two stretches that start unlike, and returns what is left of them.
    fn compare_window(&mut self, mut rest: Pair<Span>) -> Pair<Span> {
        let is_last = rest.old.len().min(rest.new.len()) <= WINDOW_ENTRIES
            && rest.old.len() + rest.new.len() <= DIRECT_ENTRIES;
        let width = if is_last {
            DIRECT_ENTRIES
        } else {
            WINDOW_ENTRIES
        };
        let start = rest.map(Span::start);
        let window =
            Pair::from_fn(|side| &self.ids[side][start[side]..][..width.min(rest[side].len())]);
        let found = direct(self.algorithm, window);
        let edits: usize = found
            .iter()
            .map(|hunk| hunk.old.len() + hunk.new.len())
            .sum();
        self.budget.0 = self
            .budget
            .0
            .saturating_sub(edits * edits.min(STEPS_PER_EDIT));
        for hunk in found {
            // The far half of a window is compared again, with what follows it in view.
            if !is_last && hunk.old.start().max(hunk.new.start()) > WINDOW_ENTRIES / 2 {
                break;
            }
            let hunk = Pair::from_fn(|side| {
                Span::new(
                    start[side] + hunk[side].start(),
                    start[side] + hunk[side].end(),
                )
            });
            push(&mut self.hunks, hunk);
            rest = Pair::from_fn(|side| Span::new(hunk[side].end(), rest[side].end()));
        }
        rest
    }
}

fn push(hunks: &mut Vec<Pair<Span>>, hunk: Pair<Span>) {
    match hunks.last_mut() {
        _ if hunk.old.is_empty() && hunk.new.is_empty() => {}
        Some(last) if last.old.touches(hunk.old) => {
            *last = Pair::from_fn(|side| last[side].union(hunk[side]));
        }
        _ => hunks.push(hunk),
    }
}
