//! Widens each conflict until it cuts no short element, and joins those that then meet.
//!
//! Whoever resolves a conflict can then take either side, or both, and have whole elements.

use super::notes::Origin;
use super::regions::{Region, Regions};
use crate::party::{Party, PerSide, thrice};
use crate::span::{Span, Versions};
use crate::tree::{NodeId, Tree};

/// A conflict is not widened to an element that is longer than this. Where the sides differ in
/// whether they have the element, each of its ends is then a conflict of its own.
const WIDEST_LINES: usize = 12;
/// The same for an element that both sides cut alike. Either side alone leaves that whole, so the
/// wider conflict only serves whoever takes both.
const WIDEST_SHARED_LINES: usize = 4;

/// Widens and joins conflicts. Without trees, it only joins those that have blanks between them.
///
/// `parsed` is as for [`Regions::new`].
pub fn widened(regions: &Regions, parsed: Option<Versions<&Tree>>) -> Regions {
    let mut out = Regions::default();
    let mut at = 0;
    for extent in extents(regions, parsed) {
        out.clean.push_str(&regions.clean[at..extent.clean.start()]);
        out.conflicts.push(joined(regions, extent, out.clean.len()));
        at = extent.clean.end();
    }
    out.clean.push_str(&regions.clean[at..]);
    out
}

/// Some conflicts, and the clean text that makes them one.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Extent {
    /// Bytes of the clean text.
    clean: Span,
    /// Indices of the conflicts.
    conflicts: Span,
}

impl Extent {
    /// The extent of one conflict alone.
    fn of(regions: &Regions, index: usize) -> Extent {
        Extent {
            clean: Span::at(regions.conflicts[index].at),
            conflicts: Span::new(index, index + 1),
        }
    }

    fn union(self, other: Extent) -> Extent {
        Extent {
            clean: self.clean.union(other.clean),
            conflicts: self.conflicts.union(other.conflicts),
        }
    }
}

/// Grows each conflict in turn until it cuts no short element and meets no earlier one.
fn extents(regions: &Regions, parsed: Option<Versions<&Tree>>) -> Vec<Extent> {
    let resolutions = parsed.map(|trees| Resolutions::new(regions, trees));
    let mut extents: Vec<Extent> = Vec::new();
    let mut next = 0;
    while next < regions.conflicts.len() {
        let mut extent = Extent::of(regions, next);
        loop {
            let before = extent;
            while let Some(last) = extents.pop_if(|last| {
                Span::new(last.clean.end(), extent.clean.start()).is_blank(&regions.clean)
            }) {
                extent = extent.union(last);
            }
            if let Some(resolutions) = &resolutions {
                extent = resolutions.with_cut_elements(extent);
            }
            if extent == before {
                break;
            }
        }
        next = extent.conflicts.end();
        extents.push(extent);
    }
    extents
}

/// One conflict for all of an extent, to stand at `at`.
fn joined(regions: &Regions, extent: Extent, at: usize) -> Region {
    let members = &regions.conflicts[extent.conflicts.range()];
    let mut joined = Region {
        at,
        texts: Versions::default(),
        origin: Origin::Base(String::new()),
        ..members[0].clone()
    };
    let mut reached = extent.clean.start();
    for member in members {
        joined.push(thrice(&regions.clean[reached..member.at]));
        joined.push(member.texts.as_ref().map(String::as_str));
        joined.reason.add(&member.reason);
        joined.origin.push(&regions.clean[reached..member.at]);
        joined.origin.join(&member.origin);
        reached = member.at;
    }
    joined.push(thrice(&regions.clean[reached..extent.clean.end()]));
    joined
        .origin
        .push(&regions.clean[reached..extent.clean.end()]);
    joined
}

/// The result with all conflicts taken as ours, and as theirs, and where an extent lies in each.
struct Resolutions<'r> {
    regions: &'r Regions,
    trees: Versions<&'r Tree>,
    /// The bytes that a side has in the first `n` conflicts, for each `n`.
    bytes_before: PerSide<Vec<usize>>,
}

impl<'r> Resolutions<'r> {
    fn new(regions: &'r Regions, trees: Versions<&'r Tree>) -> Resolutions<'r> {
        let bytes_before = PerSide::from_fn(|party| {
            let mut sums = vec![0];
            for (index, conflict) in regions.conflicts.iter().enumerate() {
                sums.push(sums[index] + conflict.texts[party].len());
            }
            sums
        });
        Resolutions {
            regions,
            trees,
            bytes_before,
        }
    }

    /// The extent with the lines of every short element that it cuts.
    fn with_cut_elements(&self, extent: Extent) -> Extent {
        let [ours, theirs] = Party::BOTH.map(|party| {
            let tree = self.trees[party];
            self.cut_by(extent, party).map(|id| tree.label(id))
        });
        let widest = if ours.eq(theirs) {
            WIDEST_SHARED_LINES
        } else {
            WIDEST_LINES
        };
        let mut wider = extent;
        for party in Party::BOTH {
            let tree = self.trees[party];
            for id in self.cut_by(extent, party) {
                let [first, last] = tree.line_numbers(tree[id].span);
                if last - first < widest {
                    wider = self.reaching_back(wider, party, tree.line_start(first - 1));
                    wider = self.reaching_on(wider, party, tree.line_start(last));
                }
            }
        }
        wider
    }

    /// The elements of which an extent has exactly one end, when it is taken from one side.
    fn cut_by(&self, extent: Extent, party: Party) -> impl Iterator<Item = NodeId> {
        self.trees[party].pairs_cut_by(self.span(extent, party))
    }

    /// Where an extent lies in one side's resolution.
    fn span(&self, extent: Extent, party: Party) -> Span {
        let before = &self.bytes_before[party];
        Span::new(
            extent.clean.start() + before[extent.conflicts.start()],
            extent.clean.end() + before[extent.conflicts.end()],
        )
    }

    /// The extent grown back to an offset of one side's resolution, with the conflicts on the way.
    fn reaching_back(&self, mut extent: Extent, party: Party, offset: usize) -> Extent {
        while self.span(extent, party).start() > offset {
            let missing = self.span(extent, party).start() - offset;
            match extent.conflicts.start().checked_sub(1) {
                Some(earlier)
                    if self.regions.conflicts[earlier].at + missing > extent.clean.start() =>
                {
                    extent = extent.union(Extent::of(self.regions, earlier));
                }
                _ => extent.clean = Span::new(extent.clean.start() - missing, extent.clean.end()),
            }
        }
        extent
    }

    /// The extent grown on to an offset of one side's resolution, with the conflicts on the way.
    fn reaching_on(&self, mut extent: Extent, party: Party, offset: usize) -> Extent {
        while self.span(extent, party).end() < offset {
            let wanted_end = extent.clean.end() + (offset - self.span(extent, party).end());
            let later = extent.conflicts.end();
            match self.regions.conflicts.get(later) {
                Some(conflict) if conflict.at < wanted_end => {
                    extent = extent.union(Extent::of(self.regions, later));
                }
                _ => extent.clean = Span::new(extent.clean.start(), wanted_end),
            }
        }
        extent
    }
}
