//! The two versions that a revision is made of, and what they say about a stroke.

use super::strokes::{Event, Stroke};
use super::words_of;
use crate::delta::Step;
use crate::reading::{BlockId, Content, Reading, Run};
use crate::span::{Pair, Side, Span};
use crate::tree::Tree;

/// Each version as a tree and as it reads.
pub struct Sources<'s> {
    pub trees: Pair<&'s Tree>,
    pub readings: Pair<Reading>,
}

impl Sources<'_> {
    /// Whether a step's old text is this file's, and not that of a file which it moved from.
    pub fn is_at_home(&self, step: &Step<'_>) -> bool {
        std::ptr::eq(step.trees.old, self.trees.old)
    }

    pub fn are_both_text(&self, runs: Pair<usize>) -> bool {
        let runs = Pair::from_fn(|side| &self.readings[side].runs[runs[side]]);
        !runs.old.is_atom() && !runs.new.is_atom() && self.are_shown_alike(runs)
    }

    /// Whether readers see both runs, or neither.
    pub fn are_shown_alike(&self, runs: Pair<&Run>) -> bool {
        self.readings.old[runs.old.block].is_hidden == self.readings.new[runs.new.block].is_hidden
    }

    pub fn run(&self, stroke: &Stroke) -> &Run {
        &self.readings[stroke.side].runs[stroke.run]
    }

    /// What a stroke shows.
    pub fn content(&self, stroke: &Stroke) -> Content {
        self.content_of(stroke.side, self.run(stroke), stroke.span)
    }

    fn content_of(&self, side: Side, run: &Run, within: Span) -> Content {
        match run.content {
            Content::Text(escapes) => {
                let source = run.span.clip(within).of(self.trees[side].text());
                Content::Words(escapes.decode(source).into_owned())
            }
            _ => run.content.clone(),
        }
    }

    /// The words of a span, as far as `bytes` of them.
    pub fn first_words(&self, side: Side, span: Span, bytes: usize) -> String {
        let reading = &self.readings[side];
        let runs = &reading.runs[reading.runs_in(span)];
        let mut words = String::new();
        for run in runs.iter().take_while(|run| run.block == runs[0].block) {
            if words.len() > bytes {
                break;
            }
            words += &words_of(&self.content_of(side, run, span));
        }
        words
    }

    /// Whether a stroke is more than blanks that only part words.
    pub fn is_solid(&self, stroke: &Stroke) -> bool {
        let run = self.run(stroke);
        run.is_atom()
            || self.readings[stroke.side][run.block].role.keeps_blanks()
            || !stroke.span.is_blank(self.trees[stroke.side].text())
    }

    /// For each event, the last new text before it and the first after it.
    pub fn surroundings<'e>(&self, events: &'e [Event<'_>]) -> Vec<[Option<&'e Stroke>; 2]> {
        let new_text = |index: usize| match &events[index] {
            Event::Stroke(stroke) if stroke.side == Side::New && self.is_solid(stroke) => {
                Some(stroke)
            }
            _ => None,
        };
        let mut around = vec![[None; 2]; events.len()];
        for index in 1..events.len() {
            around[index][0] = new_text(index - 1).or(around[index - 1][0]);
        }
        for index in (1..events.len()).rev() {
            around[index - 1][1] = new_text(index).or(around[index][1]);
        }
        around
    }

    /// The blocks of the text around an event, and the root where there is none.
    pub fn blocks_of(&self, around: [Option<&Stroke>; 2]) -> [BlockId; 2] {
        around.map(|stroke| stroke.map_or(BlockId::ROOT, |stroke| self.run(stroke).block))
    }
}
