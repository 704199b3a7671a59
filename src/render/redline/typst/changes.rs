//! The delta as the writer needs it: the ink of each stretch of the new text, and what was taken
//! out at each place of it.

use std::collections::VecDeque;

use crate::delta::{Delta, Status, StepKind};
use crate::span::{Side, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ink {
    New,
    Moved,
}

/// Something to say at a place of the new text.
#[derive(Clone, Copy)]
pub struct Removal {
    pub place: usize,
    /// It is empty beside an insertion, which still changes the old formula that it falls into.
    pub old: Span,
    pub cause: Cause,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    Deleted,
    MovedAway,
    /// Only blanks changed, to these of the new text.
    Blanks(Span),
}

/// Both lists are in the order of the new text.
pub struct Changes {
    pub inks: Vec<(Span, Ink)>,
    removals: VecDeque<Removal>,
}

impl Changes {
    pub fn new(delta: &Delta) -> Changes {
        let texts = delta.trees().map(|tree| tree.text());
        let mut changes = Changes {
            inks: Vec::new(),
            removals: VecDeque::new(),
        };
        for step in delta.flow_as_shown() {
            let (spans, whole) = (step.spans, step.segment.spans);
            let is_blank = |side: Side| whole[side].is_blank(texts[side]);
            let cause = match step.kind {
                StepKind::Deleted | StepKind::Inserted if Side::BOTH.into_iter().all(is_blank) => {
                    let is_first = step.kind == StepKind::Deleted || whole.old.is_empty();
                    if is_first && step.segment.status == Status::BlankEdit {
                        changes.remove(whole.new.start(), whole.old, Cause::Blanks(whole.new));
                    }
                    continue;
                }
                StepKind::Deleted | StepKind::Inserted => Some(Cause::Deleted),
                StepKind::Left => Some(Cause::MovedAway),
                StepKind::Kept | StepKind::Enter | StepKind::Exit => None,
            };
            if let Some(cause) = cause {
                changes.remove(spans.new.start(), spans.old, cause);
            }
            match step.kind {
                StepKind::Inserted => changes.paint(texts.new, spans.new, Ink::New),
                StepKind::Kept if step.moved().is_some() => {
                    changes.paint(texts.new, spans.new, Ink::Moved)
                }
                _ => {}
            }
        }
        changes
    }

    /// The inks that share a byte with a span.
    pub fn inks_in(&self, span: Span) -> &[(Span, Ink)] {
        let first = (self.inks).partition_point(|(own, _)| own.end() <= span.start());
        let end = (self.inks).partition_point(|(own, _)| own.start() < span.end());
        &self.inks[first..end.max(first)]
    }

    /// The ink that all of a span has.
    pub fn ink_of(&self, span: Span) -> Option<Ink> {
        let &(own, ink) = self.inks_in(span).first()?;
        own.contains(span).then_some(ink)
    }

    pub fn has_new_text(&self, span: Span) -> bool {
        self.inks_in(span).iter().any(|&(_, ink)| ink == Ink::New)
    }

    /// The start of a span, up to where its ink changes or something was taken out.
    pub fn first_piece(&self, span: Span) -> Span {
        let inks = self.inks_in(span).iter().take(1);
        let edges = inks.flat_map(|(own, _)| [own.start(), own.end()]);
        let places = self.removals.front().map(|removal| removal.place);
        let cuts = edges.chain(places).filter(|&cut| cut > span.start());
        Span::new(span.start(), cuts.fold(span.end(), usize::min))
    }

    /// The removals that are left before an offset.
    pub fn removals_before(&self, end: usize) -> impl Iterator<Item = &Removal> {
        self.removals
            .iter()
            .take_while(move |removal| removal.place < end)
    }

    /// Takes the next removals off the list, as long as they are `wanted`.
    pub fn take(&mut self, wanted: impl Fn(&Removal) -> bool) -> Vec<Removal> {
        std::iter::from_fn(|| self.removals.pop_front_if(|next| wanted(next))).collect()
    }

    fn remove(&mut self, place: usize, old: Span, cause: Cause) {
        self.removals.push_back(Removal { place, old, cause });
    }

    fn paint(&mut self, text: &str, span: Span, ink: Ink) {
        let span = span.trimmed(text);
        match self.inks.last_mut() {
            _ if span.is_empty() => {}
            Some((last, own))
                if *own == ink && Span::new(last.end(), span.start()).is_blank(text) =>
            {
                *last = last.union(span);
            }
            _ => self.inks.push((span, ink)),
        }
    }
}
