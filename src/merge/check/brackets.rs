//! The check that brackets which both sides have balanced are balanced in the result.
//!
//! To a delta a bracket is one sign like another. So two sides that add or drop the same one can
//! seem to have changed two.

use std::ops::Range;

use super::draft::{Draft, Fault};
use crate::merge::chunks;
use crate::merge::reason::Reason;
use crate::party::Party;

const PAIRS: [[u8; 2]; 3] = [*b"()", *b"[]", *b"{}"];

/// A text in three parts: what is kept before some changes, the changes, and what is kept after.
type Parts<'t> = [&'t str; 3];

pub fn unbalanced(draft: &Draft<'_>) -> Vec<Fault> {
    let mut faults = Vec::new();
    for changes in changes_by_block(draft) {
        let chunks = &draft.chunks[changes.clone()];
        let is_one_sided = |party: Party| {
            let mut changed = chunks.iter().filter(|chunk| !chunk.is_untouched());
            changed.all(|chunk| chunk.author() == Some(party))
        };
        if Party::BOTH.into_iter().any(is_one_sided) || chunks::any_conflict(chunks) {
            continue;
        }
        if are_spoilt(draft, &changes) {
            let edits = changes.filter(|&index| !draft.chunks[index].only_layout);
            faults.push(Fault::new(edits.collect(), Reason::Unbalanced));
        }
    }
    faults
}

/// The runs of chunks, from a change to a change, that no untouched end of a block parts.
fn changes_by_block(draft: &Draft<'_>) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for index in (0..draft.chunks.len()).filter(|&index| !draft.chunks[index].is_untouched()) {
        match runs.last_mut() {
            Some(last) if last.end == index || lies_in_one_block(draft, last.end) => {
                last.end = index + 1;
            }
            _ => runs.push(index..index + 1),
        }
    }
    runs
}

fn lies_in_one_block(draft: &Draft<'_>, chunk: usize) -> bool {
    let tokens = draft.tree.without_layout(draft.spans[chunk]);
    tokens.is_empty()
        || draft.tree.block_at(tokens.start()) == draft.tree.block_at(tokens.end() - 1)
}

/// Compares the blocks that a run of changes lies in, as each side and the result have them.
fn are_spoilt(draft: &Draft<'_>, changes: &Range<usize>) -> bool {
    let (first, last) = (changes.start, changes.end - 1);
    let changed = draft.spans[first].union(draft.spans[last]);
    let before = match first.checked_sub(1) {
        Some(chunk) => rest_of_block(draft, chunk, changed.start().saturating_sub(1)),
        None => "",
    };
    let after = rest_of_block(draft, last + 1, changed.end());
    let spans = chunks::spans_of_run(&draft.chunks[first], &draft.chunks[last]);
    let on_sides =
        Party::BOTH.map(|party| [before, spans[party].of(draft.versions[party].text()), after]);
    let found = [before, changed.of(&draft.text), after];
    let have_crossed = !are_nested(found) && on_sides.into_iter().all(are_nested);
    have_crossed
        || PAIRS
            .into_iter()
            .any(|pair| is_miscounted(pair, found, on_sides))
}

/// What a chunk has of the result's block at `offset`. Past the last chunk, that is nothing.
fn rest_of_block<'d>(draft: &'d Draft<'_>, chunk: usize, offset: usize) -> &'d str {
    let block = draft.tree[draft.tree.block_at(offset)].span;
    draft
        .spans
        .get(chunk)
        .map_or("", |&kept| block.clip(kept).of(&draft.text))
}

/// Whether one kind of bracket has lost a partner, or stands more often in a row than on a side.
fn is_miscounted(pair: [u8; 2], found: Parts<'_>, on_sides: [Parts<'_>; 2]) -> bool {
    let found = Tally::new(pair, found);
    let [ours, theirs] = on_sides.map(|parts| Tally::new(pair, parts));
    let has_lost_partner = found.unpaired > 0 && ours.unpaired == 0 && theirs.unpaired == 0;
    let is_multiplied = [0, 1]
        .iter()
        .all(|&end| found.longest_runs[end] > ours.longest_runs[end].max(theirs.longest_runs[end]));
    has_lost_partner || is_multiplied
}

/// Whether each closing bracket fits the last one that is open.
fn are_nested(parts: Parts<'_>) -> bool {
    let mut awaited = Vec::new();
    for byte in parts.into_iter().flat_map(str::bytes) {
        for [opener, closer] in PAIRS {
            if byte == opener {
                awaited.push(closer);
            } else if byte == closer && awaited.pop() != Some(closer) {
                return false;
            }
        }
    }
    true
}

/// What a text has of one kind of bracket.
#[derive(Default)]
struct Tally {
    unpaired: usize,
    /// The most openers in a row, and the most closers.
    longest_runs: [usize; 2],
}

impl Tally {
    fn new(pair: [u8; 2], parts: Parts<'_>) -> Tally {
        let mut tally = Tally::default();
        let mut open = 0;
        let mut runs = [0, 0];
        for byte in parts.into_iter().flat_map(str::bytes) {
            for end in [0, 1] {
                runs[end] = if byte == pair[end] { runs[end] + 1 } else { 0 };
                tally.longest_runs[end] = tally.longest_runs[end].max(runs[end]);
            }
            match byte {
                _ if byte == pair[0] => open += 1,
                _ if byte == pair[1] && open > 0 => open -= 1,
                _ if byte == pair[1] => tally.unpaired += 1,
                _ => {}
            }
        }
        tally.unpaired += open;
        tally
    }
}
