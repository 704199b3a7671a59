//! Takes back links that would make unrelated nodes look like one, or one node look split.

use super::ancestors::{self, Claim};
use super::records;
use crate::matching::items::Purpose;
use crate::matching::likeness::Bag;
use crate::matching::links::Links;
use crate::matching::work::Work;
use crate::span::{Pair, Side, Span};
use crate::tree::NodeId;

/// Two blocks do not share this many bytes by chance.
const TELLING_BYTES: usize = 28;
/// Nor these, if they are most of one block.
const SHORT_BLOCK_BYTES: usize = 12;
/// Records that share this many bytes hold the same sentence, and not just the same value.
const SENTENCE_BYTES: usize = 80;

/// The links between two blocks that follow each other.
struct Bond {
    blocks: Pair<NodeId>,
    first: Pair<usize>,
    last: Pair<usize>,
    weight: usize,
}

/// Unlinks the few words that two blocks have in common by chance.
pub fn drop_chance_links(work: &mut Work<'_>) {
    let mut bonds = bonds(work);
    bonds.retain(|bond| !is_credible(work, bond));
    for bond in bonds {
        let ranges = Pair::from_fn(|side| Span::new(bond.first[side], bond.last[side] + 1));
        for pair in text_links(work, ranges) {
            work.links.unlink(Side::Old, pair.old);
        }
    }
}

/// FastMatch's repair pass. Text that is linked into a node other than its own node's partner is
/// freed if that partner has the same text to offer. So is the text of unrelated records.
pub fn bring_children_home(work: &mut Work<'_>) {
    let mut likely = work.partners.clone();
    for claim in ancestors::ranked_claims(work) {
        let Claim { nodes, shared } = claim;
        if !work.have_one_label(nodes) || !work.trees.old[nodes.old].kind.is_block() {
            continue;
        }
        if shared < SENTENCE_BYTES && records::are_unrelated(work, nodes) {
            for pair in text_links(work, work.extents(nodes)) {
                work.links.unlink(Side::Old, pair.old);
            }
        } else if likely.are_free(nodes.map(NodeId::index)) {
            likely.link(nodes.map(NodeId::index));
        } else {
            settle_rivalry(work, &mut likely, nodes);
        }
    }
}

fn bonds(work: &Work<'_>) -> Vec<Bond> {
    let mut bonds: Vec<Bond> = Vec::new();
    for run in work.text_runs() {
        let blocks = Pair::from_fn(|side| work.block_of(side, run.at[side]));
        let last = run.at.map(|index| index + run.len - 1);
        match bonds.last_mut() {
            Some(bond) if bond.blocks == blocks && bond.last.new < run.at.new => {
                bond.last = last;
                bond.weight += run.weight;
            }
            _ => bonds.push(Bond {
                blocks,
                first: run.at,
                last,
                weight: run.weight,
            }),
        }
    }
    bonds
}

/// Whether the blocks are one, one was split off the other or joined to it, or a sentence moved.
fn is_credible(work: &Work<'_>, bond: &Bond) -> bool {
    let is_moved_sentence =
        work.track_of(Side::Old, bond.blocks.old) != work.tracks.old[bond.first.old];
    if bond.weight >= TELLING_BYTES
        || is_moved_sentence
        || work.are_partners(bond.blocks)
        || work.items(Side::Old)[bond.first.old].purpose == Purpose::Subtree
    {
        return true;
    }
    let weights = work.weights(work.extents(bond.blocks));
    let goes_on = [
        neighbours_are_linked(work, bond.first, -1),
        neighbours_are_linked(work, bond.last, 1),
    ];
    let is_most_of_one = 3 * bond.weight >= 2 * weights.old.min(weights.new);
    2 * bond.weight >= weights.old.max(weights.new)
        || goes_on == [true, true]
        || is_most_of_one && (bond.weight >= SHORT_BLOCK_BYTES || goes_on.contains(&true))
}

/// Whether the next text in one direction, markup aside, is linked to the next on the other side.
fn neighbours_are_linked(work: &Work<'_>, from: Pair<usize>, step: isize) -> bool {
    let next = Pair::from_fn(|side| {
        let items = work.items(side);
        std::iter::successors(Some(from[side]), |index| index.checked_add_signed(step))
            .skip(1)
            .take_while(|&index| index < items.len())
            .find(|&index| items[index].purpose.is_text())
    });
    match (next.old, next.new) {
        (Some(old), Some(new)) => work.links.joins(Pair::new(old, new)),
        (old, new) => old == new,
    }
}

/// The links of text that have an end in each range.
fn text_links(work: &Work<'_>, ranges: Pair<Span>) -> Vec<Pair<usize>> {
    let side = if ranges.old.len() <= ranges.new.len() {
        Side::Old
    } else {
        Side::New
    };
    let mut pairs = Vec::new();
    for index in ranges[side].range() {
        if let Some(partner) = work.links.partner(side, index)
            && ranges[side.other()].range().contains(&partner)
            && work.items(side)[index].purpose.is_text()
        {
            pairs.push(Pair::from_fn(|s| if s == side { index } else { partner }));
        }
    }
    pairs
}

/// Two nodes share text, but one of them is likelier to be the partner of a rival. Whichever of the
/// two suitors can offer the text that the other has taken gets it all.
fn settle_rivalry(work: &mut Work<'_>, likely: &mut Links, nodes: Pair<NodeId>) {
    for side in Side::BOTH {
        let other = side.other();
        let Some(rival) = likely.partner(side, nodes[side].index()) else {
            continue;
        };
        let mut rivals = nodes;
        rivals[other] = NodeId::from_index(rival);
        let (own, theirs) = (work.extents(nodes), work.extents(rivals));
        let steps = own.old.len() + own.new.len() + theirs[other].len();
        if own[other].overlaps(theirs[other]) || !work.budget.spend(steps) {
            continue;
        }
        if free_if_offered(work, own, other, theirs[other]) {
            return;
        }
        if !work.are_partners(rivals) && free_if_offered(work, theirs, other, own[other]) {
            likely.link(nodes.map(NodeId::index));
        }
    }
}

/// Frees the text that `ranges` share, if `elsewhere` on one side has most of it unlinked.
fn free_if_offered(work: &mut Work<'_>, ranges: Pair<Span>, side: Side, elsewhere: Span) -> bool {
    let pairs = text_links(work, ranges);
    let items = work.items(side);
    let taken = Bag::new(pairs.iter().map(|pair| &items[pair[side]]));
    let free = elsewhere
        .range()
        .filter(|&index| work.links.is_free(side, index));
    let offered = Bag::new(free.map(|index| &items[index]));
    let is_offered = 5 * taken.shared(&offered).weight >= 4 * taken.weight;
    if is_offered {
        for pair in pairs {
            work.links.unlink(Side::Old, pair.old);
        }
    }
    is_offered
}
