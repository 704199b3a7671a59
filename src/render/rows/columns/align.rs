//! Decides which old line stands beside which new line. Every line of each version stands once, in
//! order.

use super::{line_count, line_span};
use crate::delta::{Delta, Segment, Status};
use crate::render::rows::RowKind;
use crate::span::{Pair, Side, Span, solid};
use crate::tree::Tree;

/// A replacement ties its lines as half a line of shared text does, so that after a rewrap the old
/// words still stand beside the new ones.
const REPLACEMENT_WEIGHT: usize = 30;

/// Two lines that share text which stayed in place, or a replacement.
#[derive(Clone, Copy)]
struct Tie {
    lines: Pair<usize>,
    /// How many bytes they share, blanks aside.
    weight: usize,
}

/// The lines of each row. A side has one line, or an empty span between the lines around it.
pub fn pairs(delta: &Delta, kinds: &Pair<Vec<RowKind>>) -> Vec<Pair<Span>> {
    let trees = delta.trees();
    let ends = trees.map(line_count);
    let mut pairs = Vec::new();
    let mut next = Pair::default();
    for anchor in heaviest(&ties(delta)).into_iter().chain([ends]) {
        while next != anchor {
            let rest = Pair::from_fn(|side| Span::new(next[side], anchor[side]));
            let taken = sides_to_take(trees, kinds, rest);
            let pair = Pair::from_fn(|side| Span::new(0, taken[side].into()).after(next[side]));
            pairs.push(pair);
            next = pair.map(Span::end);
        }
        if anchor != ends {
            pairs.push(anchor.map(|line| Span::new(line, line + 1)));
            next = anchor.map(|line| line + 1);
        }
    }
    pairs
}

/// The ties in the order of both texts. After a rewrap, a line has several.
fn ties(delta: &Delta) -> Vec<Tie> {
    let trees = delta.trees();
    let mut ties: Vec<Tie> = Vec::new();
    for segment in &delta.segments {
        let first = Pair::from_fn(|side| trees[side].line_at(segment.spans[side].start()));
        if replaces_words(delta, segment) {
            add_tie(&mut ties, first, REPLACEMENT_WEIGHT);
        } else if segment.status == Status::Same {
            let pieces = segment.spans.new.of(trees.new.text()).split_inclusive('\n');
            for (index, piece) in pieces.enumerate() {
                // A whole line counts even if it is empty.
                let is_whole = index > 0 && piece.ends_with('\n');
                let weight = solid(piece).count() + usize::from(is_whole);
                add_tie(&mut ties, first.map(|line| line + index), weight);
            }
        }
    }
    ties
}

fn add_tie(ties: &mut Vec<Tie>, lines: Pair<usize>, weight: usize) {
    match ties.last_mut() {
        Some(last) if last.lines == lines => last.weight += weight,
        _ if weight > 0 => ties.push(Tie { lines, weight }),
        _ => {}
    }
}

/// Whether a segment puts words in the place of others, within one line and without a move.
fn replaces_words(delta: &Delta, segment: &Segment) -> bool {
    segment.is_edit()
        && Side::BOTH.into_iter().all(|side| {
            let (span, text) = (segment.spans[side], delta.trees()[side].text());
            !span.is_blank(text)
                && !span.of(text).contains('\n')
                && delta.relocations_over(side, span).next().is_none()
        })
}

/// The heaviest choice of ties in which no line stands twice. This is weighted interval scheduling,
/// in linear time because the ties are in order.
fn heaviest(ties: &[Tie]) -> Vec<Pair<usize>> {
    // `best[n]` is the most that the first `n` ties can weigh.
    let mut best = vec![0];
    // How many of the ties before each one share no line with it.
    let mut clear_of = Vec::with_capacity(ties.len());
    let mut clear = 0;
    for (index, tie) in ties.iter().enumerate() {
        while ties[clear].lines.old < tie.lines.old && ties[clear].lines.new < tie.lines.new {
            clear += 1;
        }
        clear_of.push(clear);
        best.push(usize::max(best[index], best[clear] + tie.weight));
    }
    let mut chosen = Vec::new();
    let mut count = ties.len();
    while count > 0 {
        if best[count] == best[count - 1] {
            count -= 1;
        } else {
            chosen.push(ties[count - 1].lines);
            count = clear_of[count - 1];
        }
    }
    chosen.reverse();
    chosen
}

/// Which sides give the next row a line, of the `rest` that have no tie. Moved lines stand alone,
/// so that their sign can tell, and text never stands beside an empty line.
fn sides_to_take(trees: Pair<&Tree>, kinds: &Pair<Vec<RowKind>>, rest: Pair<Span>) -> Pair<bool> {
    if rest.old.is_empty() || rest.new.is_empty() {
        return rest.map(|lines| !lines.is_empty());
    }
    let kind = Pair::from_fn(|side| kinds[side][rest[side].start()]);
    let is_blank = Pair::from_fn(|side| {
        line_span(trees[side], rest[side].start()).is_blank(trees[side].text())
    });
    let alone = if kind.old == RowKind::Left {
        Side::Old
    } else if kind.new == RowKind::Arrived {
        Side::New
    } else if is_blank.old == is_blank.new {
        return Pair::new(true, true);
    } else if is_blank.old {
        Side::New
    } else {
        Side::Old
    };
    Pair::from_fn(|side| side == alone)
}
