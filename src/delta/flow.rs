//! The delta in reading order: the new text, with what was taken out shown where it stood.

use super::{Delta, Relocation, RelocationKind, Segment};
use crate::span::{Pair, Side, Span};
use crate::tree::Tree;

impl Delta {
    /// The steps that build the new text from the old. What a copy shares with its twin is kept
    /// text.
    pub fn flow(&self) -> impl Iterator<Item = Step<'_>> {
        Flow::new(self, Copies::FromTwin)
    }

    /// The steps that a reader is shown. A copy is part of an insertion, and nothing of its twin
    /// appears.
    pub fn flow_as_shown(&self) -> impl Iterator<Item = Step<'_>> {
        Flow::new(self, Copies::AsNewText)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepKind {
    Kept,
    /// Old text that is gone, which includes every glue.
    Deleted,
    Inserted,
    /// The place that a relocation left.
    Left,
    /// The steps of a relocation lie between this one and `Exit`.
    Enter,
    Exit,
}

#[derive(Clone, Copy, Debug)]
pub struct Step<'d> {
    pub kind: StepKind,
    /// Empty on a side that the step has no text on.
    pub spans: Pair<Span>,
    pub segment: &'d Segment,
    /// For `Left`, `Enter` and `Exit` the relocation meant; otherwise the innermost one around the
    /// step.
    pub relocation: Option<&'d Relocation>,
    /// The trees that the spans refer to.
    pub trees: Pair<&'d Tree>,
}

impl<'d> Step<'d> {
    /// The step's relocation, if that is a move.
    pub fn moved(&self) -> Option<&'d Relocation> {
        self.relocation
            .filter(|relocation| relocation.kind == RelocationKind::Move)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Copies {
    FromTwin,
    AsNewText,
}

/// Walks the segments with a stack of its own, because moves may nest to any depth.
struct Flow<'d> {
    delta: &'d Delta,
    copies: Copies,
    /// What is still to come, with the next thing last.
    pending: Vec<Pending<'d>>,
}

enum Pending<'d> {
    Segments(&'d [Segment], Option<&'d Relocation>),
    Step(Step<'d>),
}

impl<'d> Iterator for Flow<'d> {
    type Item = Step<'d>;

    fn next(&mut self) -> Option<Step<'d>> {
        loop {
            match self.pending.pop()? {
                Pending::Step(step) => return Some(step),
                Pending::Segments([], _) => {}
                Pending::Segments([segment, rest @ ..], within) => {
                    self.pending.push(Pending::Segments(rest, within));
                    let first = self.pending.len();
                    self.expand(segment, within);
                    self.pending[first..].reverse();
                }
            }
        }
    }
}

impl<'d> Flow<'d> {
    fn new(delta: &'d Delta, copies: Copies) -> Flow<'d> {
        Flow {
            delta,
            copies,
            pending: vec![Pending::Segments(&delta.segments, None)],
        }
    }

    /// Pushes the steps of one segment, in reading order.
    fn expand(&mut self, segment: &'d Segment, within: Option<&'d Relocation>) {
        let whole = Step {
            kind: StepKind::Kept,
            spans: segment.spans,
            segment,
            relocation: within,
            trees: match within {
                Some(relocation) => self.delta.trees_of(relocation),
                None => self.delta.trees(),
            },
        };
        if !segment.is_edit() {
            self.pending.push(Pending::Step(whole));
            return;
        }
        for (span, relocation) in self.parts(segment, within, Side::Old) {
            let spans = Pair::new(span, Span::at(segment.spans.new.start()));
            match relocation {
                None => self.push(whole, StepKind::Deleted, spans, within),
                Some(_) => self.push(whole, StepKind::Left, spans, relocation),
            }
        }
        for (span, relocation) in self.parts(segment, within, Side::New) {
            let spans = Pair::new(Span::at(segment.spans.old.end()), span);
            let Some(entered) = relocation else {
                self.push(whole, StepKind::Inserted, spans, within);
                continue;
            };
            self.push(whole, StepKind::Enter, spans, relocation);
            self.pending
                .push(Pending::Segments(&entered.segments, relocation));
            self.push(whole, StepKind::Exit, spans, relocation);
        }
    }

    /// Cuts one side of an edit into the relocations that get steps of their own, and the text
    /// between them.
    fn parts(
        &self,
        segment: &Segment,
        within: Option<&Relocation>,
        side: Side,
    ) -> Vec<(Span, Option<&'d Relocation>)> {
        let whole = segment.spans[side];
        if whole.is_empty() {
            return Vec::new();
        }
        if within.is_some_and(|relocation| !relocation.owns(side)) {
            return vec![(whole, None)];
        }
        let mut parts: Vec<(Span, Option<&Relocation>)> = Vec::new();
        for (span, relocation) in self.delta.pieces(side, whole) {
            let relocation = relocation.filter(|relocation| self.has_own_steps(relocation));
            match (parts.last_mut(), relocation) {
                (Some((last, None)), None) => *last = last.union(span),
                _ => parts.push((span, relocation)),
            }
        }
        parts
    }

    fn has_own_steps(&self, relocation: &Relocation) -> bool {
        match relocation.kind {
            RelocationKind::Move | RelocationKind::Reorder => true,
            RelocationKind::Copy => self.copies == Copies::FromTwin,
            RelocationKind::Glue => false,
        }
    }

    /// Pushes a step for a part of `whole`.
    fn push(
        &mut self,
        whole: Step<'d>,
        kind: StepKind,
        spans: Pair<Span>,
        relocation: Option<&'d Relocation>,
    ) {
        self.pending.push(Pending::Step(Step {
            kind,
            spans,
            relocation,
            ..whole
        }));
    }
}
