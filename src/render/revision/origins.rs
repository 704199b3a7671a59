//! A document that did not change, cut wherever another commit wrote the next word.

use super::sources::Sources;
use super::strokes::{Event, Stroke};
use super::{Purpose, Revision, place};
use crate::blame::Blame;
use crate::delta::Delta;
use crate::parse::Format;
use crate::reading::Run;
use crate::span::{Side, Span};

impl Revision {
    /// `delta` is that of the blamed version and itself.
    pub fn of_blame(format: &Format, delta: &Delta, blame: &Blame) -> Revision {
        let trees = delta.trees();
        let sources = Sources {
            trees,
            readings: trees.map(|tree| format.reading(tree)),
        };
        let mut events = Vec::new();
        for (index, run) in sources.readings.new.runs.iter().enumerate() {
            events.extend(parts(run, blame).into_iter().map(|(span, written_by)| {
                Event::Stroke(Stroke {
                    side: Side::New,
                    run: index,
                    span,
                    ink: None,
                    twin: None,
                    is_remarked: false,
                    passage: None,
                    written_by,
                })
            }));
        }
        place::place(delta, &sources, &events, Purpose::Reading)
    }
}

/// The stretches of a run, each with its origin. Signs and blanks go with the word before them, and
/// an atom such as a formula goes with its newest word.
fn parts(run: &Run, blame: &Blame) -> Vec<(Span, Option<usize>)> {
    let mut words = blame.words_in(run.span).peekable();
    if run.is_atom() {
        let newest = words.max_by_key(|word| blame.origins[word.origin].time);
        return vec![(run.span, newest.map(|word| word.origin))];
    }
    let mut parts = Vec::new();
    let mut start = run.span.start();
    let mut origin = match words.peek() {
        Some(first) => Some(first.origin),
        None => blame.tokens_in(run.span).first().map(|sign| sign.origin),
    };
    for word in words {
        if origin != Some(word.origin) {
            parts.push((Span::new(start, word.span.start()), origin));
            (start, origin) = (word.span.start(), Some(word.origin));
        }
    }
    parts.push((Span::new(start, run.span.end()), origin));
    parts
}
