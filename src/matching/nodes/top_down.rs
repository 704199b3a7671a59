//! HDDiff's fourth phase: nodes without any linked text are paired by their place, from the top
//! down.
//!
//! In each gap, the outermost free nodes are paired in order so that they share the most. Each pair
//! opens a new gap between its markup.

use foldhash::HashMap;

use super::{ends, records};
use crate::matching::alignment::MARK_BYTES;
use crate::matching::gaps::{self, Gap};
use crate::matching::items::{self, Item, Purpose};
use crate::matching::likeness::Bag;
use crate::matching::work::Work;
use crate::sequence;
use crate::span::{Pair, Side, Span};
use crate::tree::{Kind, NodeId};

/// Longer lists are first cut at the nodes that are equal, and then compared a window at a time.
const WINDOW_UNITS: usize = 64;
/// The score of two nodes with the same key, which no shared text outweighs.
const SAME_KEY: usize = 1 << 30;

pub fn pair_blocks(work: &mut Work<'_>) {
    pair(work, Scope::Blocks);
}

/// Inline nodes too. Their place is only known once the words around them are aligned.
pub fn pair_all(work: &mut Work<'_>) {
    pair(work, Scope::All);
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    Blocks,
    All,
}

/// A free node or line of code that lies wholly in a gap.
#[derive(Clone, Copy)]
struct Unit {
    node: NodeId,
    items: Span,
}

fn pair(work: &mut Work<'_>, scope: Scope) {
    let mut pending = gaps::all(work);
    while let Some(gap) = pending.pop() {
        let units = Pair::from_fn(|side| units_in(work, side, gap, scope));
        if units.old.is_empty() || units.new.is_empty() {
            continue;
        }
        for pair in choose(work, gap, units.as_deref()) {
            let nodes = pair.map(|unit| unit.node);
            if are_equal(work, gap, pair) {
                link_equal(work, pair.map(|unit| unit.items));
            } else if work.listings.old.has_ends(nodes.old) {
                ends::pair_whole(work, nodes);
                let items = Pair::from_fn(|side| work.listings[side].content(nodes[side]));
                pending.push(Gap { items, ..gap });
            }
        }
    }
}

fn units_in(work: &Work<'_>, side: Side, gap: Gap, scope: Scope) -> Vec<Unit> {
    let mut units = Vec::new();
    let mut index = gap.items[side].start();
    while index < gap.items[side].end() {
        match unit_at(work, side, index, scope) {
            Some(unit)
                if gap.items[side].contains(unit.items)
                    && work.tracks[side][index] == gap.track =>
            {
                units.push(unit);
                index = unit.items.end();
            }
            _ => index += 1,
        }
    }
    units
}

fn unit_at(work: &Work<'_>, side: Side, index: usize, scope: Scope) -> Option<Unit> {
    let all = work.items(side);
    let node = all[index].node;
    let kind = work.trees[side][node].kind;
    let is_wanted = scope == Scope::All || kind.is_block() || kind == Kind::Tag;
    let items = match all[index].purpose {
        Purpose::Subtree => work.listings[side].extent(node),
        Purpose::Start if is_wanted && work.partners.is_free(side, node.index()) => {
            work.listings[side].extent(node)
        }
        Purpose::Word if kind == Kind::Verbatim && (index == 0 || all[index - 1].node != node) => {
            let line = all[index..].iter().take_while(|item| item.node == node);
            Span::new(index, index + line.count())
        }
        _ => return None,
    };
    Some(Unit { node, items })
}

/// The units to pair, in order.
fn choose(work: &mut Work<'_>, gap: Gap, units: Pair<&[Unit]>) -> Vec<Pair<Unit>> {
    if fit_one_window(units) {
        return choose_in_windows(work, gap, units);
    }
    let hashes = Pair::from_fn(|side| {
        let all = &work.listings[side].items;
        let lists = units[side].iter().map(|unit| &all[unit.items.range()]);
        lists.map(items::hash)
    });
    let equal = sequence::common(hashes, &mut work.budget);
    let mut chosen = Vec::new();
    let mut from = Pair::default();
    for to in equal.into_iter().chain([units.map(<[Unit]>::len)]) {
        let between = Pair::from_fn(|side| &units[side][from[side]..to[side]]);
        chosen.extend(choose_in_windows(work, gap, between));
        if let (Some(&old), Some(&new)) = (units.old.get(to.old), units.new.get(to.new))
            && are_equal(work, gap, Pair::new(old, new))
        {
            chosen.push(Pair::new(old, new));
        }
        from = to.map(|index| index + 1);
    }
    chosen
}

fn fit_one_window(units: Pair<&[Unit]>) -> bool {
    units.old.len() * units.new.len() <= WINDOW_UNITS * WINDOW_UNITS
}

fn choose_in_windows(work: &mut Work<'_>, gap: Gap, mut rest: Pair<&[Unit]>) -> Vec<Pair<Unit>> {
    let mut chosen = Vec::new();
    loop {
        let is_last = fit_one_window(rest);
        let window = if is_last {
            rest
        } else {
            rest.map(|units| &units[..units.len().min(WINDOW_UNITS)])
        };
        let mut pairs = best_pairs(work, gap, window);
        // The far half is compared again, with what follows it in view.
        pairs.truncate(if is_last {
            pairs.len()
        } else {
            pairs.len().div_ceil(2)
        });
        chosen.extend(
            pairs
                .iter()
                .map(|pair| Pair::from_fn(|side| rest[side][pair[side]])),
        );
        match pairs.last() {
            Some(last) if !is_last => rest = Pair::from_fn(|side| &rest[side][last[side] + 1..]),
            _ => return chosen,
        }
    }
}

fn best_pairs(work: &mut Work<'_>, gap: Gap, units: Pair<&[Unit]>) -> Vec<Pair<usize>> {
    let sizes: Pair<usize> = units.map(|units| units.iter().map(|unit| unit.items.len()).sum());
    let steps = sizes.old * units.new.len() + sizes.new * units.old.len();
    if steps == 0 || !work.budget.spend(steps) {
        return Vec::new();
    }
    let scorer = Scorer::new(work, gap, units);
    sequence::best_pairs(units.map(<[Unit]>::len), |pair| scorer.score(pair))
}

fn are_equal(work: &Work<'_>, gap: Gap, units: Pair<Unit>) -> bool {
    let ranges = units.map(|unit| unit.items);
    let is_on_track = |side: Side| {
        let tracks = &work.tracks[side][ranges[side].range()];
        tracks.iter().all(|&track| track == gap.track)
    };
    items::are_equal(work.slices(ranges)) && is_on_track(Side::Old) && is_on_track(Side::New)
}

/// Links two equal lists of items, and pairs the nodes in them.
pub fn link_equal(work: &mut Work<'_>, items: Pair<Span>) {
    for step in 0..items.old.len() {
        let pair = items.map(|span| span.start() + step);
        work.links.link(pair);
        if work.items(Side::Old)[pair.old].purpose == Purpose::Start {
            work.pair(Pair::from_fn(|side| work.items(side)[pair[side]].node));
        }
    }
}

/// Says what pairing two units is worth.
struct Scorer<'w, 't> {
    work: &'w Work<'t>,
    gap: Gap,
    units: Pair<&'w [Unit]>,
    bags: Pair<Vec<Bag>>,
    /// How many units of each side have a label, by the id of their start.
    counts: HashMap<u32, Pair<usize>>,
}

impl<'w, 't> Scorer<'w, 't> {
    fn new(work: &'w Work<'t>, gap: Gap, units: Pair<&'w [Unit]>) -> Scorer<'w, 't> {
        let mut counts: HashMap<u32, Pair<usize>> = HashMap::default();
        let mut bags: Pair<Vec<Bag>> = Pair::default();
        for side in Side::BOTH {
            for unit in units[side] {
                let items = &work.items(side)[unit.items.range()];
                if items[0].purpose == Purpose::Start {
                    counts.entry(items[0].id).or_default()[side] += 1;
                }
                bags[side].push(if work.trees[side][unit.node].kind.is_block() {
                    Bag::of_words(items)
                } else {
                    Bag::new(items)
                });
            }
        }
        Scorer {
            work,
            gap,
            units,
            bags,
            counts,
        }
    }

    /// `None` if the two must not be paired.
    fn score(&self, pair: Pair<usize>) -> Option<usize> {
        let work = self.work;
        let units = Pair::from_fn(|side| self.units[side][pair[side]]);
        let nodes = units.map(|unit| unit.node);
        let items = work.slices(units.map(|unit| unit.items));
        let first = items.map(|items| &items[0]);
        if first.old.purpose != first.new.purpose
            || first.old.purpose != Purpose::Word && !first.old.matches(first.new)
        {
            return None;
        }
        if work.have_one_key(nodes) {
            return Some(SAME_KEY);
        }
        let bags = Pair::from_fn(|side| &self.bags[side][pair[side]]);
        let shared = bags.old.shared(bags.new).weight;
        let total = bags.old.weight + bags.new.weight;
        let is_equal = items::are_equal(items);
        let is_worth_it = match work.trees.old[nodes.old].kind {
            // Lines that are only alike are not linked here, but an equal one must not part them.
            Kind::Verbatim => 4 * shared >= total,
            Kind::Tag => true,
            kind if kind.is_block() => {
                let fits = 8 * shared >= total || self.has_its_place(first.old);
                is_equal || fits && !records::are_unrelated(work, nodes)
            }
            _ => shared >= MARK_BYTES * self.extra_marks(units),
        };
        let bonus = if is_equal {
            items::weight(items.old)
        } else {
            0
        };
        is_worth_it.then_some(1 + shared + bonus)
    }

    /// Whether a block has a counterpart whatever it says: it is in a known column, or each block
    /// of its label has one.
    fn has_its_place(&self, start: &Item) -> bool {
        let counts = self.counts[&start.id];
        counts.old == counts.new
            || start.column > 0 && self.work.trees.old[start.node].kind == Kind::Cell
    }

    /// Into how many more marks pairing two inline nodes would cut the change around them.
    fn extra_marks(&self, units: Pair<Unit>) -> usize {
        let work = self.work;
        let (inner, outer) = (units.map(|unit| unit.items), self.gap.items);
        let content = Pair::from_fn(|side| work.listings[side].content(units[side].node));
        let starts = |spans: Pair<Span>| spans.map(Span::start);
        let ends = |spans: Pair<Span>| spans.map(Span::end);
        let cuts = [
            starts(outer),
            starts(inner),
            starts(content),
            ends(content),
            ends(inner),
            ends(outer),
        ];
        let differs = |cut: &&[Pair<usize>]| {
            let stretch = Pair::from_fn(|side| Span::new(cut[0][side], cut[1][side]));
            !items::are_equal(work.slices(stretch))
        };
        cuts.windows(2).filter(differs).count().saturating_sub(1)
    }
}
