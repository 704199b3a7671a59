//! A merge in progress: stretches of the three versions, each with a choice or a conflict.
//!
//! The chunks of a merge tile each of the three texts. Once they are made, a pass may turn a chunk
//! into a conflict with [`Chunk::flag`], but it never moves a chunk's ends or settles a conflict.

use super::party::{Party, zip};
use super::reason::Reason;
use crate::span::{Span, Versions};

/// A stretch of each version, and what the result has in its place.
#[derive(Clone, Debug)]
pub struct Chunk {
    pub spans: Versions<Span>,
    pub take: Take,
    /// Whether the change is to layout alone.
    pub only_layout: bool,
    /// Signs added before the text, to keep an underline as long as its merged title.
    pub padding: String,
    /// Whether the base's text is part of an earlier conflict, and so no text that a side edited.
    pub base_is_disputed: bool,
}

/// Whose text the result takes for a chunk.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Take {
    /// Nobody changed it.
    Base,
    /// Only this side changed it.
    One(Party),
    /// Both made the same change, and it has this side's layout.
    Shared(Party),
    /// Both changed it, and this side's change holds the other's.
    Larger(Party),
    /// A person has to choose.
    Conflict(Reason),
}

impl Chunk {
    pub fn new(spans: Versions<Span>, take: Take) -> Chunk {
        Chunk {
            spans,
            take,
            only_layout: false,
            padding: String::new(),
            base_is_disputed: false,
        }
    }

    /// Makes a conflict of a change that has one author, and returns whether it did.
    ///
    /// A chunk that is a conflict already takes on the reason. Text on which the two sides agree
    /// is left alone, since there would be nothing to choose between.
    pub fn flag(&mut self, reason: &Reason) -> bool {
        match &mut self.take {
            Take::One(_) | Take::Larger(_) => {
                self.take = Take::Conflict(reason.clone());
                self.only_layout = false;
                self.padding.clear();
                true
            }
            Take::Conflict(earlier) => {
                earlier.add(reason);
                false
            }
            Take::Base | Take::Shared(_) => false,
        }
    }

    /// The side whose change is taken, if the other side does not have it too.
    pub fn author(&self) -> Option<Party> {
        match self.take {
            Take::One(party) | Take::Larger(party) => Some(party),
            Take::Base | Take::Shared(_) | Take::Conflict(_) => None,
        }
    }

    pub fn is_conflict(&self) -> bool {
        matches!(self.take, Take::Conflict(_))
    }

    pub fn is_untouched(&self) -> bool {
        matches!(self.take, Take::Base)
    }

    /// The side whose text the result has, if conflicts are taken as `preferred`.
    pub fn source(&self, preferred: Party) -> Party {
        match self.take {
            Take::One(party) | Take::Larger(party) | Take::Shared(party) => party,
            Take::Base | Take::Conflict(_) => preferred,
        }
    }

    /// The text that the result has, if conflicts are taken as `preferred`.
    pub fn text<'t>(&self, texts: Versions<&'t str>, preferred: Party) -> &'t str {
        let party = self.source(preferred);
        self.spans[party].of(texts[party])
    }

    /// Its text in each version.
    pub fn texts<'t>(&self, texts: Versions<&'t str>) -> Versions<&'t str> {
        slices(self.spans, texts)
    }

    /// Whether the layout could have come from either side.
    pub fn has_two_layouts(&self, texts: Versions<&str>) -> bool {
        let Versions { base, ours, theirs } = self.texts(texts);
        let both_changed_layout = self.only_layout && ours != base && theirs != base;
        both_changed_layout || matches!(self.take, Take::Shared(_))
    }
}

/// Each version's text within its span.
pub fn slices(spans: Versions<Span>, texts: Versions<&str>) -> Versions<&str> {
    zip(spans, texts).map(|(span, text)| span.of(text))
}

/// What the chunks from `first` to `last` cover of each version.
pub fn spans_of_run(first: &Chunk, last: &Chunk) -> Versions<Span> {
    zip(first.spans, last.spans).map(|(first, last)| first.union(last))
}

pub fn any_conflict(chunks: &[Chunk]) -> bool {
    chunks.iter().any(Chunk::is_conflict)
}

/// The chunks that hold some of a span of the base, or whose empty text lies strictly inside it.
pub fn over_base(chunks: &mut [Chunk], span: Span) -> &mut [Chunk] {
    overlapping(chunks, span, |chunk| chunk.spans.base)
}

/// The chunks that hold some of a span of one side, or whose empty text lies strictly inside it.
pub fn over_side(chunks: &mut [Chunk], party: Party, span: Span) -> &mut [Chunk] {
    overlapping(chunks, span, |chunk| chunk.spans[party])
}

/// The chunks that overlap or meet a span of the base.
pub fn around_base(chunks: &mut [Chunk], span: Span) -> &mut [Chunk] {
    let with_edges = Span::new(span.start().saturating_sub(1), span.end() + 1);
    over_base(chunks, with_edges)
}

fn overlapping(chunks: &mut [Chunk], span: Span, span_of: impl Fn(&Chunk) -> Span) -> &mut [Chunk] {
    let start = chunks.partition_point(|chunk| span_of(chunk).end() <= span.start());
    let end = chunks.partition_point(|chunk| span_of(chunk).start() < span.end());
    &mut chunks[start..end.max(start)]
}

/// Collects the changed chunks in the base's order, and fills in the untouched ones between them.
#[derive(Default)]
pub struct Tiler {
    chunks: Vec<Chunk>,
    /// How far the chunks so far reach in each text.
    reached: Versions<usize>,
}

impl Tiler {
    /// Where the next changed stretch of the base lies in each version.
    ///
    /// `growth` tells by how many bytes a side's text is longer there than the base's.
    pub fn locate(&self, base: Span, growth: impl Fn(Party) -> isize) -> Versions<Span> {
        let untouched = base.start() - self.reached.base;
        let mut spans = Versions {
            base,
            ..Versions::default()
        };
        for party in Party::BOTH {
            let start = self.reached[party] + untouched;
            let end = (start + base.len()).wrapping_add_signed(growth(party));
            spans[party] = Span::new(start, end);
        }
        spans
    }

    /// Adds a chunk whose spans came from [`Tiler::locate`].
    pub fn push(&mut self, chunk: Chunk) {
        self.fill_to(chunk.spans.base.start());
        self.reached = chunk.spans.map(Span::end);
        self.chunks.push(chunk);
    }

    pub fn finish(mut self, base: &str) -> Vec<Chunk> {
        self.fill_to(base.len());
        self.chunks
    }

    /// Adds the untouched text up to an offset of the base.
    fn fill_to(&mut self, offset: usize) {
        let length = offset - self.reached.base;
        if length > 0 {
            let spans = self.reached.map(|start| Span::new(start, start + length));
            self.chunks.push(Chunk::new(spans, Take::Base));
        }
    }
}
