//! Where two lists differ, by imara-diff, in time that stays near linear.
//!
//! Its algorithms are quadratic on long lists that are unrelated or repetitive, so they only get short ones. Long
//! lists are cut at the entries that stand once in each, and what is still long is compared a window at a time.

use std::hash::Hash;

use imara_diff::{Algorithm, Diff, InternedInput, Interner, Token};

use super::heaviest_rising;
use crate::limits::Budget;
use crate::span::{Pair, Side, Span};

/// Two lists with this many entries together are compared in one go.
const DIRECT_ENTRIES: usize = 10_000;
/// The entries of each list in a window.
const WINDOW_ENTRIES: usize = 400;
/// Myers' search for a cut gives up after this many edits, which bounds the steps that one edit costs.
const STEPS_PER_EDIT: usize = 256;
/// The steps that comparing the lines of two long texts may take.
const LINE_STEPS: usize = 500_000_000;
/// With more lines than this, all from the first difference to the last is one hunk.
const MAX_LINES: usize = 8_000_000;

/// The bytes of the lines in which two texts differ, by the histogram algorithm, slid down as git slides them.
pub fn line_hunks(texts: Pair<&[u8]>) -> Vec<Pair<Span>> {
    let count = |text: &[u8]| memchr::memchr_iter(b'\n', text).count();
    if texts.old.len() + texts.new.len() > MAX_LINES
        && count(texts.old) + count(texts.new) > MAX_LINES
    {
        return Vec::from_iter((texts.old != texts.new).then(|| differing_lines(texts)));
    }
    let input: InternedInput<&[u8]> = interned(texts.map(imara_diff::sources::byte_lines));
    let tokens: Pair<&[Token]> = Pair::new(&input.before, &input.after);
    // The line and the byte reached on each side.
    let mut cursors: Pair<(usize, usize)> = Pair::default();
    let mut offset = |side: Side, line: usize| {
        let (from, at) = cursors[side];
        cursors[side] = (
            line,
            at + tokens[side][from..line]
                .iter()
                .map(|&token| input.interner[token].len())
                .sum::<usize>(),
        );
        cursors[side].1
    };
    let bytes = |lines: Pair<Span>| {
        Pair::from_fn(|side| {
            Span::new(
                offset(side, lines[side].start()),
                offset(side, lines[side].end()),
            )
        })
    };
    hunks(Algorithm::Histogram, &input, &mut Budget(LINE_STEPS))
        .into_iter()
        .map(bytes)
        .collect()
}

/// A long common subsequence by Myers' algorithm. Of long lists, it covers as much as the budget pays for.
pub fn common<T: Eq + Hash>(
    lists: Pair<impl Iterator<Item = T>>,
    budget: &mut Budget,
) -> Vec<Pair<usize>> {
    let input: InternedInput<T> = interned(lists);
    let ends: Pair<Span> = Pair::new(input.before.len(), input.after.len()).map(Span::at);
    let (mut pairs, mut at): (Vec<Pair<usize>>, Pair<usize>) = Default::default();
    for hunk in hunks(Algorithm::Myers, &input, budget)
        .into_iter()
        .chain([ends])
    {
        pairs.extend((0..hunk.old.start() - at.old).map(|step| at.map(|at| at + step)));
        at = hunk.map(Span::end);
    }
    pairs
}

fn interned<T: Eq + Hash>(lists: Pair<impl Iterator<Item = T>>) -> InternedInput<T> {
    let interner: Interner<T> = Interner::new(lists.old.size_hint().0.min(DIRECT_ENTRIES));
    let mut input: InternedInput<T> = InternedInput {
        before: Vec::new(),
        after: Vec::new(),
        interner,
    };
    input.update_before(lists.old);
    input.update_after(lists.new);
    input
}

fn hunks<T>(
    algorithm: Algorithm,
    input: &InternedInput<T>,
    budget: &mut Budget,
) -> Vec<Pair<Span>> {
    let tokens: Pair<&[Token]> = Pair::new(&input.before, &input.after);
    if tokens.old.len() + tokens.new.len() <= DIRECT_ENTRIES {
        return direct(algorithm, input);
    }
    let mut pieces = Pieces {
        algorithm,
        tokens,
        budget,
        hunks: Vec::new(),
    };
    let mut at: Pair<usize> = Pair::default();
    for anchor in anchors(tokens, input.interner.num_tokens() as usize)
        .into_iter()
        .chain([tokens.map(<[Token]>::len)])
    {
        pieces.compare(Pair::from_fn(|side| Span::new(at[side], anchor[side])));
        at = anchor.map(|index| index + 1);
    }
    pieces.hunks
}

fn direct<T>(algorithm: Algorithm, input: &InternedInput<T>) -> Vec<Pair<Span>> {
    let mut diff: Diff = Diff::compute(algorithm, input);
    if algorithm == Algorithm::Histogram {
        diff.postprocess_no_heuristic(input);
    }
    diff.hunks()
        .map(|hunk| {
            Pair::new(hunk.before, hunk.after)
                .map(|range| Span::new(range.start as usize, range.end as usize))
        })
        .collect()
}

/// The longest chain, in order, of entries that stand once in each list.
fn anchors(tokens: Pair<&[Token]>, distinct: usize) -> Vec<Pair<usize>> {
    let (mut counts, mut places): (Vec<Pair<u8>>, Vec<u32>) =
        (vec![Pair::default(); distinct], vec![0; distinct]);
    for side in Side::BOTH {
        for (token, index) in tokens[side].iter().zip(0..) {
            let count: &mut u8 = &mut counts[token.0 as usize][side];
            (*count, places[token.0 as usize]) = (count.saturating_add(1), index);
        }
    }
    let unique = tokens
        .old
        .iter()
        .enumerate()
        .filter(|(_, token)| counts[token.0 as usize] == Pair::new(1, 1));
    let pairs: Vec<Pair<usize>> = unique
        .map(|(old, token)| Pair::new(old, places[token.0 as usize] as usize))
        .collect();
    let stays: Vec<bool> =
        heaviest_rising(&pairs.iter().map(|pair| (pair.new, 1)).collect::<Vec<_>>());
    pairs
        .into_iter()
        .zip(stays)
        .filter_map(|(pair, stays)| stays.then_some(pair))
        .collect()
}

struct Pieces<'p> {
    algorithm: Algorithm,
    tokens: Pair<&'p [Token]>,
    budget: &'p mut Budget,
    hunks: Vec<Pair<Span>>,
}

impl Pieces<'_> {
    fn compare(&mut self, mut rest: Pair<Span>) {
        loop {
            let (head, tail) = common_ends(
                Pair::from_fn(|side| &self.tokens[side][rest[side].range()]),
                Token::eq,
            );
            rest = rest.map(|span| Span::new(span.start() + head, span.end() - tail));
            if rest.old.is_empty() || rest.new.is_empty() || self.budget.0 == 0 {
                return self.push(rest);
            }
            let last: bool = rest.old.len().min(rest.new.len()) <= WINDOW_ENTRIES
                && rest.old.len() + rest.new.len() <= DIRECT_ENTRIES;
            let window = |side: Side| {
                self.tokens[side][rest[side].range()].iter().take(if last {
                    usize::MAX
                } else {
                    WINDOW_ENTRIES
                })
            };
            let found: Vec<Pair<Span>> = direct(self.algorithm, &interned(Pair::from_fn(window)));
            let edits: usize = found
                .iter()
                .map(|hunk| hunk.old.len() + hunk.new.len())
                .sum();
            self.budget.0 = self
                .budget
                .0
                .saturating_sub(edits * edits.min(STEPS_PER_EDIT));
            // The far half of a window is compared again, with what follows it in view.
            let settled = found.iter().take_while(|hunk| {
                last || hunk.old.start().max(hunk.new.start()) <= WINDOW_ENTRIES / 2
            });
            let start: Pair<usize> = rest.map(Span::start);
            for hunk in settled {
                self.push(Pair::from_fn(|side| {
                    Span::new(
                        start[side] + hunk[side].start(),
                        start[side] + hunk[side].end(),
                    )
                }));
                rest = Pair::from_fn(|side| {
                    Span::new(start[side] + hunk[side].end(), rest[side].end())
                });
            }
        }
    }

    fn push(&mut self, hunk: Pair<Span>) {
        match self.hunks.last_mut() {
            _ if hunk.old.is_empty() && hunk.new.is_empty() => {}
            Some(last) if last.old.touches(hunk.old) => {
                *last = Pair::from_fn(|side| last[side].cover(hunk[side]))
            }
            _ => self.hunks.push(hunk),
        }
    }
}

/// How many entries two lists start with alike, and how many of the others they end with alike.
pub fn common_ends<T>(lists: Pair<&[T]>, equal: impl Fn(&T, &T) -> bool) -> (usize, usize) {
    let head: usize = lists
        .old
        .iter()
        .zip(lists.new)
        .take_while(|(a, b)| equal(a, b))
        .count();
    let backwards = lists.map(|list| list[head..].iter().rev());
    (
        head,
        backwards
            .old
            .zip(backwards.new)
            .take_while(|(a, b)| equal(a, b))
            .count(),
    )
}

/// The whole lines from the first difference to the last.
fn differing_lines(texts: Pair<&[u8]>) -> Pair<Span> {
    let (head, tail) = common_ends(texts, u8::eq);
    let head: usize = memchr::memrchr(b'\n', &texts.old[..head]).map_or(0, |feed| feed + 1);
    let tail: usize = memchr::memchr(b'\n', &texts.old[texts.old.len() - tail..])
        .map_or(0, |feed| tail - feed - 1);
    texts.map(|text| Span::new(head, text.len() - tail))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn checked(old: &[u32], new: &[u32], steps: usize) -> usize {
        let pairs = common(Pair::new(old.iter(), new.iter()), &mut Budget(steps));
        assert!(pairs.iter().all(|pair| old[pair.old] == new[pair.new]));
        assert!(
            pairs
                .windows(2)
                .all(|two| two[0].old < two[1].old && two[0].new < two[1].new)
        );
        pairs.len()
    }

    const KEPT: usize = 400 * 97;

    /// A long list, and the same with three entries of each hundred replaced by one.
    fn scattered_edits(distinct: u32) -> (Vec<u32>, Vec<u32>) {
        let old: Vec<u32> = (0..40_000u32)
            .map(|n| (n.wrapping_mul(2_654_435_761) >> 9) % distinct)
            .collect();
        let new = old
            .chunks(100)
            .flat_map(|chunk| [&chunk[3..], &[u32::MAX]].concat())
            .collect();
        (old, new)
    }

    #[test]
    fn long_lists_keep_all_that_scattered_edits_leave() {
        for distinct in [7, 1_000_000] {
            let (old, new) = scattered_edits(distinct);
            assert_eq!(checked(&old, &new, usize::MAX), KEPT);
        }
    }

    #[test]
    fn a_spent_budget_stops_the_search_except_at_unique_entries() {
        let (old, new) = scattered_edits(7);
        assert!(checked(&old, &new, 1000) < KEPT / 2);
        let (old, new) = scattered_edits(1_000_000);
        assert!(checked(&old, &new, 0) > KEPT * 9 / 10);
    }

    #[test]
    fn past_the_limit_on_lines_the_hunk_is_whole_lines() {
        assert_eq!(
            differing_lines(Pair::new(b"a\nb c\nd\n", b"a\nb x c\nd\n")),
            Pair::new(Span::new(2, 6), Span::new(2, 8))
        );
    }
}
