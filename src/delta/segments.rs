//! Turns pairs of items into segments, and decides which blanks are layout and which are content.

use super::{Segment, Status};
use crate::matching::{Duplicate, Item};
use crate::sequence;
use crate::span::{Pair, Side, Span, solid};
use crate::tree::{Joint, Kind, Spacing, Tree};

/// Segments that tile `bytes`, for the items of `extent` and the pairs among them, in order.
pub fn build(
    trees: Pair<&Tree>,
    items: Pair<&[Item]>,
    extent: Pair<Span>,
    bytes: Pair<Span>,
    pairs: impl Iterator<Item = Pair<usize>>,
) -> Vec<Segment> {
    let mut out = Segments {
        trees,
        list: Vec::new(),
    };
    let (mut next, mut at) = (extent.map(Span::start), bytes.map(Span::start));
    let changed = |from: Pair<usize>, to: Pair<usize>| {
        Pair::from_fn(|s| {
            (from[s] < to[s]).then(|| items[s][from[s]].span.cover(items[s][to[s] - 1].span))
        })
    };
    for pair in pairs {
        let spans: Pair<Span> = Pair::from_fn(|side| items[side][pair[side]].span);
        out.gap(
            Pair::from_fn(|side| Span::new(at[side], spans[side].start())),
            changed(next, pair),
        );
        out.push(
            if out.same_bytes(spans) {
                Status::Same
            } else {
                Status::Edit
            },
            spans,
        );
        (next, at) = (pair.map(|index| index + 1), spans.map(Span::end));
    }
    out.gap(
        Pair::from_fn(|side| Span::new(at[side], bytes[side].end())),
        changed(next, extent.map(Span::end)),
    );
    out.list
}

pub fn of_duplicate(trees: Pair<&Tree>, duplicate: &Duplicate) -> Vec<Segment> {
    let items: Pair<&[Item]> = duplicate.items.as_ref().map(Vec::as_slice);
    build(
        trees,
        items,
        items.map(|items| Span::new(0, items.len())),
        duplicate.spans,
        duplicate.pairs.iter().copied(),
    )
}

pub fn of_lines(trees: Pair<&Tree>) -> Vec<Segment> {
    let mut out = Segments {
        trees,
        list: Vec::new(),
    };
    let mut at: Pair<usize> = Pair::default();
    let hunks = sequence::line_hunks(trees.map(|tree| tree.text().as_bytes())).into_iter();
    for spans in hunks.chain([trees.map(|tree| Span::at(tree.text().len()))]) {
        out.push(
            Status::Same,
            Pair::from_fn(|side| Span::new(at[side], spans[side].start())),
        );
        let only_blanks: bool =
            solid(spans.old.of(trees.old.text())).eq(solid(spans.new.of(trees.new.text())));
        out.push(
            if only_blanks {
                Status::BlankEdit
            } else {
                Status::Edit
            },
            spans,
        );
        at = spans.map(Span::end);
    }
    out.list
}

struct Segments<'t> {
    trees: Pair<&'t Tree>,
    list: Vec<Segment>,
}

impl Segments<'_> {
    /// Adds what lies between two kept items. `changed` spans each side's unmatched items, if it has any.
    fn gap(&mut self, gap: Pair<Span>, changed: Pair<Option<Span>>) {
        let lead: Pair<Span> = Pair::from_fn(|side| {
            changed[side].map_or(gap[side], |items| {
                Span::new(gap[side].start(), items.start())
            })
        });
        let trail: Pair<Span> = Pair::from_fn(|side| {
            changed[side].map_or(gap[side], |items| Span::new(items.end(), gap[side].end()))
        });
        let (before, after) = match (changed.old, changed.new) {
            (None, None) => {
                return self.push(self.unchanged(gap).unwrap_or(Status::BlankEdit), gap);
            }
            (Some(_), Some(_)) => (self.unchanged(lead), self.unchanged(trail)),
            // The one gap of the side without items lives on before the change or after it.
            _ => match self.unchanged(lead) {
                Some(Status::Same) if self.same_joint(lead) || !self.same_joint(trail) => {
                    (Some(Status::Same), None)
                }
                before => self
                    .unchanged(trail)
                    .filter(|&after| after == Status::Same || before.is_none())
                    .map_or((before, None), |after| (None, Some(after))),
            },
        };
        let core = |side: Side| {
            let start: usize = if before.is_some() {
                lead[side].end()
            } else {
                gap[side].start()
            };
            Span::new(
                start,
                if after.is_some() {
                    trail[side].start()
                } else {
                    gap[side].end()
                },
            )
        };
        let replaced: bool = changed.old.is_some() && changed.new.is_some();
        let matter: bool = self.blanks_matter(trail, true) && after.is_none()
            || replaced && before.is_none() && self.blanks_matter(lead, false);
        let lost_break: bool = !replaced
            && before.is_none()
            && after.is_none()
            && self.break_differs(lead)
            && self.break_differs(trail);
        before
            .into_iter()
            .for_each(|status| self.push(status, lead));
        self.push(
            if matter || lost_break {
                Status::BlankEdit
            } else {
                Status::Edit
            },
            Pair::from_fn(core),
        );
        after
            .into_iter()
            .for_each(|status| self.push(status, trail));
    }

    /// The status of two gaps that mean the same.
    fn unchanged(&self, gaps: Pair<Span>) -> Option<Status> {
        if self.same_bytes(gaps) {
            Some(Status::Same)
        } else {
            self.same_joint(gaps).then_some(Status::Layout)
        }
    }

    fn same_bytes(&self, spans: Pair<Span>) -> bool {
        spans.old.of(self.trees.old.text()) == spans.new.of(self.trees.new.text())
    }

    fn joints(&self, gaps: Pair<Span>) -> Pair<Joint> {
        Pair::from_fn(|side| self.trees[side].joint(gaps[side]))
    }

    fn same_joint(&self, gaps: Pair<Span>) -> bool {
        let joints: Pair<Joint> = self.joints(gaps);
        joints.old == joints.new
    }

    /// Whether one gap parts two blocks and the other does not.
    fn break_differs(&self, gaps: Pair<Span>) -> bool {
        let breaks: Pair<bool> = self
            .joints(gaps)
            .map(|joint| joint.spacing == Spacing::Break);
        breaks.old != breaks.new
    }

    /// Whether the line after two gaps is indented otherwise, where that carries meaning.
    fn blanks_matter(&self, gaps: Pair<Span>, kept_follows: bool) -> bool {
        let indent = |side: Side| {
            gaps[side]
                .of(self.trees[side].text())
                .rsplit_once('\n')
                .map(|(_, indent)| indent)
        };
        let at_end = |side: Side| gaps[side].end() == self.trees[side].text().len();
        if indent(Side::Old)
            .zip(indent(Side::New))
            .is_none_or(|(old, new)| old == new)
            || at_end(Side::Old)
            || at_end(Side::New)
        {
            return false;
        }
        let nesting = |side: Side| {
            let tree: &Tree = self.trees[side];
            let leaf = tree.leaf_at(gaps[side].end());
            (
                tree[leaf].kind == Kind::Verbatim,
                tree.indentation_depth(leaf),
            )
        };
        let (old, new) = (nesting(Side::Old), nesting(Side::New));
        old.0 && new.0 || kept_follows && old.1 != new.1
    }

    fn push(&mut self, status: Status, spans: Pair<Span>) {
        match self.list.last_mut() {
            _ if spans.old.is_empty() && spans.new.is_empty() => {}
            Some(last) if last.status == status => {
                last.spans = Pair::from_fn(|side| last.spans[side].cover(spans[side]))
            }
            _ => self.list.push(Segment { status, spans }),
        }
    }
}
