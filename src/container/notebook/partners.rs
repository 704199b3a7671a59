//! Finds which cells of two notebooks are the same cell.

use foldhash::HashMap;

use super::notation::{self, Written};
use crate::container::TextMerger;
use crate::limits::Budget;
use crate::sequence;
use crate::span::{Pair, Side};

/// The steps that the search for cells that kept their order may take.
const STEPS: usize = 1 << 24;

/// For each cell of the new text, the index of its partner in the old. No cell has two.
///
/// Equal cells pair first, in order and then out of it. The others pair by the text that they
/// share.
pub fn of(texts: Pair<&str>, merger: &dyn TextMerger) -> Vec<Option<usize>> {
    let cells = texts.map(notation::cells);
    let contents = Pair::from_fn(|side| {
        Vec::from_iter(
            cells[side]
                .iter()
                .map(|cell| cell.span.of(texts[side]).trim_end()),
        )
    });
    let mut pairing = Pairing {
        partners: vec![None; cells.new.len()],
        is_taken: vec![false; cells.old.len()],
    };
    for pair in sequence::common(contents.as_ref().map(|own| own.iter()), &mut Budget(STEPS)) {
        pairing.add(pair);
    }
    let mut free = HashMap::<&str, Vec<usize>>::default();
    for (old, content) in contents
        .old
        .iter()
        .enumerate()
        .rev()
        .filter(|&(old, _)| !pairing.is_taken[old])
    {
        free.entry(content).or_default().push(old);
    }
    for (new, content) in contents.new.iter().enumerate() {
        if pairing.partners[new].is_none()
            && let Some(old) = free.get_mut(content).and_then(Vec::pop)
        {
            pairing.add(Pair::new(old, new));
        }
    }
    if pairing.partners.contains(&None) && pairing.is_taken.contains(&false) {
        for pair in by_shared_text(texts, cells.as_deref(), merger) {
            pairing.add(pair);
        }
    }
    pairing.partners
}

struct Pairing {
    partners: Vec<Option<usize>>,
    is_taken: Vec<bool>,
}

impl Pairing {
    fn add(&mut self, pair: Pair<usize>) {
        if self.partners[pair.new].is_none() && !self.is_taken[pair.old] {
            self.partners[pair.new] = Some(pair.old);
            self.is_taken[pair.old] = true;
        }
    }
}

/// The pairs of cells that share more than blanks, those that share most first.
fn by_shared_text(
    texts: Pair<&str>,
    cells: Pair<&[Written]>,
    merger: &dyn TextMerger,
) -> Vec<Pair<usize>> {
    let links = merger.links(texts);
    let mut shared = HashMap::<(usize, usize), usize>::default();
    for (new, cell) in cells.new.iter().enumerate() {
        for link in links.within(Side::New, cell.span) {
            let span = link.spans.old.trimmed(texts.old);
            let first = cells
                .old
                .partition_point(|own| own.span.end() <= span.start());
            let over = cells
                .old
                .iter()
                .enumerate()
                .skip(first)
                .take_while(|(_, own)| own.span.overlaps(span));
            for (old, own) in over {
                *shared.entry((old, new)).or_default() += own.span.clip(span).len();
            }
        }
    }
    let mut pairs = Vec::from_iter(shared);
    pairs.sort_unstable_by_key(|&(pair, bytes)| (std::cmp::Reverse(bytes), pair));
    pairs
        .into_iter()
        .map(|((old, new), _)| Pair::new(old, new))
        .collect()
}
