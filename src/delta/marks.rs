//! The delta as a flat list of marks. Marks nest, and the innermost owns a byte.

use super::{Delta, Description, Relocation, RelocationKind, Segment, Status};
use crate::span::{Pair, Side, Span};
use crate::tree::Tree;

/// What a mark does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Op {
    /// Old text is gone.
    Delete,
    /// New text has come.
    Insert,
    /// New text stands in the place of old.
    Update,
    /// Text stands elsewhere.
    Move,
    /// New text repeats old text that stays.
    Copy,
    /// Old text was folded into its duplicate.
    Glue,
}

impl Op {
    /// The edit that has text on the given sides.
    pub(crate) fn for_sides(sides: Pair<bool>) -> Option<Op> {
        match (sides.old, sides.new) {
            (false, false) => None,
            (true, false) => Some(Op::Delete),
            (false, true) => Some(Op::Insert),
            (true, true) => Some(Op::Update),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Mark<'d> {
    pub op: Op,
    pub spans: Pair<Option<Span>>,
    /// Where in each text it happens, also on a side that it has no span on.
    pub place: Pair<usize>,
    /// `None` for a cosmetic mark.
    pub description: Option<Description>,
    /// The relocation that the mark stands for.
    pub relocation: Option<&'d Relocation>,
}

impl Delta {
    /// Every mark, cosmetic ones on layout too, in the order of the new text.
    pub fn marks(&self) -> Vec<Mark<'_>> {
        let mut marks: Vec<Mark<'_>> = Vec::new();
        for (segment, within) in self
            .all_segments()
            .filter(|(segment, _)| segment.status != Status::Same)
        {
            self.mark_segment(segment, within, &mut marks);
        }
        for relocation in &self.relocations {
            let op: Op = match (relocation.kind, &relocation.abroad) {
                (_, Some(abroad)) => Pair::new(Op::Insert, Op::Delete)[abroad.side],
                (RelocationKind::Move | RelocationKind::Reorder, _) => Op::Move,
                (RelocationKind::Copy, _) => Op::Copy,
                (RelocationKind::Glue, _) => Op::Glue,
            };
            let spans = Pair::from_fn(|side| {
                Some(relocation.spans[side])
                    .filter(|_| relocation.abroad.is_none() || relocation.owns(side))
            });
            let place = Pair::from_fn(|side| {
                if relocation.owns(side) {
                    relocation.spans[side].start()
                } else {
                    self.counterpart(side.other(), relocation.spans[side.other()].start())
                }
            });
            let description: Option<Description> = (relocation.kind != RelocationKind::Reorder)
                .then(|| self.describe_relocation(relocation));
            marks.push(Mark {
                op,
                spans,
                place,
                description,
                relocation: Some(relocation),
            });
        }
        marks.sort_by_key(|mark| (mark.place.new, mark.relocation.is_none(), mark.place.old));
        marks
    }

    /// Where the other text is, in order, when this one is at `offset`.
    pub fn counterpart(&self, side: Side, offset: usize) -> usize {
        let index: usize = self
            .segments
            .partition_point(|segment| segment.spans[side].end() <= offset);
        self.segments
            .get(index)
            .map_or(self.trees()[side.other()].text().len(), |segment| {
                segment.spans[side.other()].start()
                    + if segment.status == Status::Same {
                        offset - segment.spans[side].start()
                    } else {
                        0
                    }
            })
    }

    /// Adds the marks of one segment that is not the same on both sides.
    pub fn mark_segment<'d>(
        &'d self,
        segment: &Segment,
        within: Option<&Relocation>,
        marks: &mut Vec<Mark<'d>>,
    ) {
        let trees: Pair<&Tree> =
            within.map_or(self.trees(), |relocation| self.trees_of(relocation));
        let owned = |side: Side| within.is_none_or(|relocation| relocation.owns(side));
        let mut add = |spans: Pair<Option<Span>>, content: bool| {
            let spans: Pair<Option<Span>> = spans.map(|span| span.filter(|span| !span.is_empty()));
            let Some(op) = Op::for_sides(spans.map(|span| span.is_some())) else {
                return;
            };
            let place: Pair<usize> =
                Pair::from_fn(|side| spans[side].unwrap_or(segment.spans[side]).start());
            let description: Option<Description> =
                content.then(|| self.describe_edit(trees, spans, segment));
            marks.push(Mark {
                op,
                spans,
                place,
                description,
                relocation: None,
            });
        };
        let alone = |side: Side, span: Span| Pair::from_fn(|s| (s == side).then_some(span));
        if segment.status == Status::Layout {
            return add(
                Pair::from_fn(|side| owned(side).then_some(segment.spans[side])),
                false,
            );
        }
        let mut content: Pair<Vec<Span>> = Pair::default();
        for side in Side::BOTH.into_iter().filter(|&side| owned(side)) {
            let pieces = self.pieces(side, segment.spans[side]);
            for &(span, _) in pieces.iter().filter(|(_, hole)| hole.is_none()) {
                let core: Span = if segment.status == Status::BlankEdit && pieces.len() == 1 {
                    span
                } else {
                    trees[side].without_layout(span)
                };
                content[side].extend((!core.is_empty()).then_some(core));
                add(alone(side, Span::new(span.start(), core.start())), false);
                add(alone(side, Span::new(core.end(), span.end())), false);
            }
        }
        match (&content.old[..], &content.new[..]) {
            (&[old], &[new]) => add(Pair::new(Some(old), Some(new)), true),
            _ => Side::BOTH.into_iter().for_each(|side| {
                content[side]
                    .iter()
                    .for_each(|&span| add(alone(side, span), true))
            }),
        }
    }
}
