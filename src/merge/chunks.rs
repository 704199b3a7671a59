//! A merge in progress: stretches of the three versions, each with a choice or a conflict.
//!
//! The chunks of a merge tile each of the three texts. Once they are made, a pass may turn a chunk
//! into a conflict with [`Chunk::flag`], make its layout [give way](Chunk::give_way) or
//! [patch](Patch) it, but it never moves a chunk's ends or settles a conflict.

use std::borrow::Cow;
use std::ops::Range;

use super::reason::Reason;
use crate::party::{Party, zip};
use crate::span::{Span, Versions};
use crate::tree::{Kind, Tree};

/// A stretch of each version, and what the result has in its place.
#[derive(Clone, Debug)]
pub struct Chunk {
    pub spans: Versions<Span>,
    pub take: Take,
    /// Whether the change is to layout alone.
    pub only_layout: bool,
    /// Whether git's line merge has this text here, so that it is not patched without need.
    pub is_as_git: bool,
    /// Whether a change of layout was given up, because it spoilt the other side's edit.
    pub has_given_way: bool,
    /// What fits the text into the merged document, in order.
    pub patches: Vec<Patch>,
    /// Whether the base's text is part of an earlier conflict, and so no text that a side edited.
    pub base_is_disputed: bool,
}

/// A margin, bullet, number or underline that the result has otherwise than the chunk's source.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Patch {
    /// What it replaces, counted from the start of the chunk's text.
    pub span: Span,
    pub text: String,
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
            is_as_git: false,
            has_given_way: false,
            patches: Vec::new(),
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
                self.patches.clear();
                true
            }
            Take::Conflict(earlier) => {
                earlier.add(reason);
                false
            }
            Take::Base | Take::Shared(_) => false,
        }
    }

    /// Whether git merges it, and it changes text and not only markup or layout.
    ///
    /// A conflict elsewhere must not draw in such a change: whoever then took the other side would
    /// lose an edit that nobody disputes.
    pub fn is_undisputed(&self, trees: Versions<&Tree>) -> bool {
        self.is_as_git
            && self.author().is_some_and(|party| {
                !text_tokens(trees.base, self.spans.base)
                    .eq(text_tokens(trees[party], self.spans[party]))
            })
    }

    /// Whether it is a change of layout that can still give way to the other side's.
    pub fn can_give_way(&self) -> bool {
        self.only_layout && self.author().is_some() && !self.has_given_way && !self.is_as_git
    }

    /// Takes the other side's layout.
    pub fn give_way(&mut self) {
        if let Some(party) = self.author() {
            self.take = Take::One(party.other());
            self.has_given_way = true;
        }
    }

    /// Whether a patch has given it another number.
    pub fn has_new_word(&self) -> bool {
        let mut patches = self.patches.iter();
        patches.any(|patch| patch.text.contains(char::is_alphanumeric))
    }

    /// A part of an untouched chunk, counted from its start.
    pub fn part(&self, part: Span) -> Chunk {
        debug_assert!(self.is_untouched() && part.end() <= self.spans.base.len());
        let spans = self.spans.map(|span| part.after(span.start()));
        Chunk::new(spans, Take::Base)
    }

    /// The side whose change is taken, if the other side does not have it too.
    pub fn author(&self) -> Option<Party> {
        match self.take {
            Take::One(party) | Take::Larger(party) => Some(party),
            Take::Base | Take::Shared(_) | Take::Conflict(_) => None,
        }
    }

    /// Why it is a conflict, if it is one.
    pub fn reason(&self) -> Option<&Reason> {
        match &self.take {
            Take::Conflict(reason) => Some(reason),
            _ => None,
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

    /// The same with its patches.
    pub fn patched_text<'t>(&self, texts: Versions<&'t str>, preferred: Party) -> Cow<'t, str> {
        let own = self.text(texts, preferred);
        if self.patches.is_empty() {
            return Cow::Borrowed(own);
        }
        let mut text = String::with_capacity(own.len());
        let mut at = 0;
        for patch in &self.patches {
            text.push_str(&own[at..patch.span.start()]);
            text.push_str(&patch.text);
            at = patch.span.end();
        }
        Cow::Owned(text + &own[at..])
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

/// The tokens of prose and code in a span.
fn text_tokens(tree: &Tree, span: Span) -> impl Iterator<Item = &str> {
    let tokens = tree.tokens_in(span);
    tokens
        .filter(|token| {
            matches!(
                tree[tree.leaf_at(token.start())].kind,
                Kind::Prose | Kind::Verbatim
            )
        })
        .map(|token| token.of(tree.text()))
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
    let indices = overlapping(chunks, span, |chunk| chunk.spans.base);
    &mut chunks[indices]
}

/// The chunks that hold some of a span of one side, or whose empty text lies strictly inside it.
pub fn over_side(chunks: &mut [Chunk], party: Party, span: Span) -> &mut [Chunk] {
    let indices = indices_over_side(chunks, party, span);
    &mut chunks[indices]
}

/// The chunks that overlap or meet a span of the base.
pub fn around_base(chunks: &mut [Chunk], span: Span) -> &mut [Chunk] {
    let indices = indices_around_base(chunks, span);
    &mut chunks[indices]
}

/// The indices of the chunks that [`around_base`] gives.
pub fn indices_around_base(chunks: &[Chunk], span: Span) -> Range<usize> {
    let start = chunks.partition_point(|chunk| chunk.spans.base.end() < span.start());
    start..chunks.partition_point(|chunk| chunk.spans.base.start() <= span.end())
}

/// The indices of the chunks that [`over_side`] gives.
pub fn indices_over_side(chunks: &[Chunk], party: Party, span: Span) -> Range<usize> {
    overlapping(chunks, span, |chunk| chunk.spans[party])
}

fn overlapping(chunks: &[Chunk], span: Span, span_of: impl Fn(&Chunk) -> Span) -> Range<usize> {
    let start = chunks.partition_point(|chunk| span_of(chunk).end() <= span.start());
    let end = chunks.partition_point(|chunk| span_of(chunk).start() < span.end());
    start..end.max(start)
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
