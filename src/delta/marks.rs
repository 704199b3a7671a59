//! The delta as a flat list of marks. Marks nest, and the innermost owns a byte.

use super::{Delta, Description, Relocation, RelocationKind, Segment, Status};
use crate::span::{Pair, Side, Span};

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
        let mut marks = Vec::new();
        for (segment, within) in self.all_segments() {
            if segment.status != Status::Same {
                self.mark_segment(segment, within, &mut marks);
            }
        }
        marks.extend(self.relocations.iter().map(|r| self.mark_relocation(r)));
        marks.sort_by_key(|mark| (mark.place.new, mark.relocation.is_none(), mark.place.old));
        marks
    }

    /// Adds the marks of one segment that is not the same on both sides.
    pub fn mark_segment<'d>(
        &'d self,
        segment: &Segment,
        within: Option<&Relocation>,
        marks: &mut Vec<Mark<'d>>,
    ) {
        let owned = Pair::from_fn(|side| within.is_none_or(|relocation| relocation.owns(side)));
        if segment.status == Status::Layout {
            let spans = Pair::from_fn(|side| owned[side].then_some(segment.spans[side]));
            return marks.extend(Mark::cosmetic(segment, spans));
        }
        let mut content: Pair<Vec<Span>> = Pair::default();
        for side in Side::BOTH.into_iter().filter(|&side| owned[side]) {
            content[side] = self.content_of(segment, side, marks);
        }
        let mut add = |spans: Pair<Option<Span>>| {
            if let Some(mut mark) = Mark::cosmetic(segment, spans) {
                let trees = within.map_or(self.trees(), |relocation| self.trees_of(relocation));
                mark.description = Some(self.describe_edit(trees, spans, segment));
                marks.push(mark);
            }
        };
        if let (&[old], &[new]) = (&content.old[..], &content.new[..])
            && !(self.is_whole_blocks(Side::Old, old) && self.is_whole_blocks(Side::New, new))
        {
            return add(Pair::new(Some(old), Some(new)));
        }
        for side in Side::BOTH {
            for &span in &content[side] {
                add(on_one_side(side, span));
            }
        }
    }

    /// Whether a span starts with all of a block that the other version lacks. Such a block is no
    /// update of what stood in its place.
    fn is_whole_blocks(&self, side: Side, span: Span) -> bool {
        let tree = self.trees()[side];
        let block = tree.block_at(span.start());
        self.tree.is_lone_block(side, block) && span.contains(tree[block].span.trimmed(tree.text()))
    }

    /// What one side of an edit deletes or inserts. The layout around that gets cosmetic marks.
    fn content_of(&self, segment: &Segment, side: Side, marks: &mut Vec<Mark<'_>>) -> Vec<Span> {
        let pieces = self.pieces(side, segment.spans[side]);
        let blanks_count = segment.status == Status::BlankEdit && pieces.len() == 1;
        let mut content = Vec::new();
        for (span, _) in pieces.into_iter().filter(|(_, owner)| owner.is_none()) {
            let core = if blanks_count {
                span
            } else {
                self.trees[side].without_layout(span)
            };
            if !core.is_empty() {
                content.push(core);
            }
            for margin in [
                Span::new(span.start(), core.start()),
                Span::new(core.end(), span.end()),
            ] {
                marks.extend(Mark::cosmetic(segment, on_one_side(side, margin)));
            }
        }
        content
    }

    /// A move between files is a deletion in one and an insertion in the other.
    fn mark_relocation<'d>(&'d self, relocation: &'d Relocation) -> Mark<'d> {
        let op = match (relocation.kind, &relocation.abroad) {
            (_, Some(abroad)) => Pair::new(Op::Insert, Op::Delete)[abroad.side],
            (RelocationKind::Move | RelocationKind::Reorder, _) => Op::Move,
            (RelocationKind::Copy, _) => Op::Copy,
            (RelocationKind::Glue, _) => Op::Glue,
        };
        let spans = match &relocation.abroad {
            Some(abroad) => on_one_side(abroad.side.other(), relocation.spans[abroad.side.other()]),
            None => relocation.spans.map(Some),
        };
        let place = Pair::from_fn(|side| {
            if relocation.owns(side) {
                relocation.spans[side].start()
            } else {
                self.counterpart(side.other(), relocation.spans[side.other()].start())
            }
        });
        Mark {
            op,
            spans,
            place,
            description: (!relocation.is_cosmetic()).then(|| self.describe_relocation(relocation)),
            relocation: Some(relocation),
        }
    }
}

impl<'d> Mark<'d> {
    /// A mark without a description on parts of a segment; `None` if they are empty.
    fn cosmetic(segment: &Segment, spans: Pair<Option<Span>>) -> Option<Mark<'d>> {
        let spans = spans.map(|span| span.filter(|span| !span.is_empty()));
        Some(Mark {
            op: Op::for_sides(spans.map(|span| span.is_some()))?,
            spans,
            place: Pair::from_fn(|side| spans[side].unwrap_or(segment.spans[side]).start()),
            description: None,
            relocation: None,
        })
    }
}

fn on_one_side(side: Side, span: Span) -> Pair<Option<Span>> {
    Pair::from_fn(|s| (s == side).then_some(span))
}
