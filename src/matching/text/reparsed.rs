//! Keeps source that is markup in one version and text in the other, as when it is commented out.

use crate::matching::alignment;
use crate::matching::gaps::{self, Gap, Strand};
use crate::matching::items::{self, Item, Purpose};
use crate::matching::work::Work;
use crate::span::{Pair, Side};

/// Links whole tags and delimiters to the same bytes in running text, with the words between them.
pub fn link_markup_to_text(work: &mut Work<'_>) {
    for gap in gaps::all(work) {
        if !gap.is_small() || !faces_text(work, gap, Side::Old) && !faces_text(work, gap, Side::New)
        {
            continue;
        }
        let strands = Pair::from_fn(|side| {
            Strand::new(
                work.items(side),
                gap.indices(work, side),
                Purpose::has_bytes,
            )
        });
        let items = strands.items();
        let mut pairs = alignment::align(items, &mut work.budget);
        pairs.retain(|&pair| markup_ends(items, pair) < 2);
        items::keep_whole_markup(work.trees, items, &mut pairs);
        for run in pairs.chunk_by(|a, b| a.map(|index| index + 1) == *b) {
            if run.iter().any(|&pair| markup_ends(items, pair) == 1) && is_telling(items, run) {
                work.links
                    .link_all(run.iter().map(|&pair| strands.origin(pair)));
            }
        }
    }
}

/// Whether a side has markup in the gap, and the other has words.
fn faces_text(work: &Work<'_>, gap: Gap, side: Side) -> bool {
    let has = |side: Side, wanted: fn(Purpose) -> bool| {
        let mut indices = gap.indices(work, side);
        indices.any(|index| wanted(work.items(side)[index].purpose))
    };
    has(side, Purpose::is_markup) && has(side.other(), |purpose| purpose == Purpose::Word)
}

/// How many of the two items are markup.
fn markup_ends(items: Pair<&[Item]>, pair: Pair<usize>) -> usize {
    usize::from(items.old[pair.old].purpose.is_markup())
        + usize::from(items.new[pair.new].purpose.is_markup())
}

/// A lone sign, such as a dash that is a bullet elsewhere, is equal by chance. It counts only if
/// it leads on from a link.
fn is_telling(items: Pair<&[Item]>, run: &[Pair<usize>]) -> bool {
    let (first, last) = (run[0], run[run.len() - 1]);
    run.len() > 2
        || first == Pair::default()
        || last.map(|index| index + 1) == items.map(<[Item]>::len)
}
