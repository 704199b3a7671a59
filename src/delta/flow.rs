//! The delta in reading order: the new text, with what was taken out shown where it stood.

use super::{Delta, Relocation, RelocationKind, Segment, Status};
use crate::span::{Pair, Side, Span};
use crate::tree::Tree;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepKind {
    Kept,
    Deleted,
    Inserted,
    /// Old text that a glue folds into its duplicate.
    Folded,
    /// The place that a relocation left.
    Left,
    /// The steps of a relocation lie between these two.
    Enter,
    Exit,
}

#[derive(Clone, Copy, Debug)]
pub struct Step<'d> {
    pub kind: StepKind,
    /// Empty on a side that the step has no text on.
    pub spans: Pair<Span>,
    pub segment: &'d Segment,
    /// For `Left`, `Enter` and `Exit` the relocation meant; otherwise the innermost one around the step.
    pub relocation: Option<&'d Relocation>,
    /// The trees that the spans refer to.
    pub trees: Pair<&'d Tree>,
}

enum Pending<'d> {
    Segments(&'d [Segment], Option<&'d Relocation>),
    Step(Step<'d>),
}

impl Delta {
    pub fn flow(&self) -> impl Iterator<Item = Step<'_>> {
        let mut pending: Vec<Pending<'_>> = vec![Pending::Segments(&self.segments, None)];
        std::iter::from_fn(move || {
            loop {
                match pending.pop()? {
                    Pending::Step(step) => return Some(step),
                    Pending::Segments([], _) => {}
                    Pending::Segments([segment, rest @ ..], within) => {
                        pending.push(Pending::Segments(rest, within));
                        let first: usize = pending.len();
                        self.expand(segment, within, &mut pending);
                        pending[first..].reverse();
                    }
                }
            }
        })
    }

    fn expand<'d>(
        &'d self,
        segment: &'d Segment,
        within: Option<&'d Relocation>,
        out: &mut Vec<Pending<'d>>,
    ) {
        let trees: Pair<&'d Tree> =
            within.map_or(self.trees(), |relocation| self.trees_of(relocation));
        let step = |kind: StepKind, spans: Pair<Span>, relocation: Option<&'d Relocation>| {
            Pending::Step(Step {
                kind,
                spans,
                segment,
                relocation,
                trees,
            })
        };
        let glued: bool = within.is_some_and(|relocation| relocation.kind == RelocationKind::Glue);
        if matches!(segment.status, Status::Same | Status::Layout) {
            return out.push(step(
                if glued {
                    StepKind::Folded
                } else {
                    StepKind::Kept
                },
                segment.spans,
                within,
            ));
        }
        for side in Side::BOTH
            .into_iter()
            .filter(|&side| side == Side::Old || !glued)
        {
            let at: Span =
                Span::at(Pair::new(segment.spans.new.start(), segment.spans.old.end())[side]);
            let owned: bool = within.is_none_or(|relocation| relocation.owns(side));
            let pieces = if owned {
                self.pieces(side, segment.spans[side])
            } else {
                vec![(segment.spans[side], None)]
            };
            for (span, hole) in pieces.into_iter().filter(|(span, _)| !span.is_empty()) {
                let spans: Pair<Span> = Pair::from_fn(|s| if s == side { span } else { at });
                match hole {
                    None => out.push(step(
                        Pair::new(StepKind::Deleted, StepKind::Inserted)[side],
                        spans,
                        within,
                    )),
                    Some(hole) if side == Side::Old && hole.kind != RelocationKind::Glue => {
                        out.push(step(StepKind::Left, spans, Some(hole)))
                    }
                    Some(hole) => {
                        out.extend([
                            step(StepKind::Enter, spans, Some(hole)),
                            Pending::Segments(&hole.segments, Some(hole)),
                            step(StepKind::Exit, spans, Some(hole)),
                        ]);
                    }
                }
            }
        }
    }
}
