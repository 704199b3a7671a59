//! A merge's result under examination, and the two ways of blaming chunks for a fault in it.

use crate::merge::chunks::{Chunk, Take};
use crate::merge::party::Party;
use crate::merge::reason::Reason;
use crate::span::{Span, Versions};
use crate::tree::Tree;

/// Blame spreads this many bytes through a block at most. That is a long paragraph, and it keeps a
/// fault that lies directly in a section from being blamed on all of the section.
const BLOCK_REACH: usize = 1000;

/// The result with every conflict taken from one side, parsed.
pub struct Draft<'d> {
    /// The trees that were merged.
    pub versions: Versions<&'d Tree>,
    pub chunks: &'d [Chunk],
    /// The side from which the conflicts were taken.
    pub preferred: Party,
    pub tree: &'d Tree,
    /// Where each chunk lies in the result.
    pub spans: &'d [Span],
}

/// The text of a draft, before it is parsed.
#[derive(Default)]
pub struct Assembled {
    pub text: String,
    /// Where each chunk lies in it.
    pub spans: Vec<Span>,
}

/// Something wrong with a draft.
pub struct Fault {
    /// The chunks to make conflicts of.
    pub chunks: Vec<usize>,
    pub reason: Reason,
}

/// How far to look for the changes that caused a fault.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// There is no fault unless a change of each side is taken in the block itself.
    OwnBlock,
    /// Each side's nearest change or conflict is to blame, wherever it is.
    Anywhere,
}

impl Assembled {
    /// Joins the chunks, with every conflict taken as `preferred`.
    pub fn new(chunks: &[Chunk], texts: Versions<&str>, preferred: Party) -> Assembled {
        let mut text = String::with_capacity(texts[preferred].len());
        let mut spans = Vec::with_capacity(chunks.len());
        for chunk in chunks {
            let start = text.len();
            text.push_str(&chunk.padding);
            text.push_str(chunk.text(texts, preferred));
            spans.push(Span::new(start, text.len()));
        }
        Assembled { text, spans }
    }
}

impl Draft<'_> {
    /// The chunk that holds the result's byte at `offset`.
    pub fn chunk_at(&self, offset: usize) -> usize {
        index_at(self.spans, offset)
    }

    /// Where a byte of the result lies in a side, given that its chunk has that side's text.
    pub fn offset_in(&self, party: Party, chunk: usize, offset: usize) -> usize {
        self.chunks[chunk].spans[party].start() + offset - self.spans[chunk].start()
    }

    /// Blames the edits within some spans of the result, if each side has one there.
    ///
    /// What one side did alone is that side's own business, and no fault of the merge.
    pub fn blame_within(&self, spans: &[Span], reason: Reason) -> Option<Fault> {
        let chunks: Vec<_> = spans
            .iter()
            .flat_map(|&span| self.chunks_within(span))
            .filter(|&index| !self.chunks[index].is_untouched() && !self.chunks[index].only_layout)
            .collect();
        let is_one_sided = Party::BOTH.into_iter().any(|party| {
            chunks
                .iter()
                .all(|&index| self.chunks[index].take == Take::One(party))
        });
        (!is_one_sided).then_some(Fault { chunks, reason })
    }

    /// Blames all changes from the block at `offset` to the blocks of each side's nearest change.
    ///
    /// With them all in conflict, taking a side gives its own text there, which was sound.
    pub fn blame_near(&self, offset: usize, reach: Reach, reason: Reason) -> Option<Fault> {
        let mut blamed = self.block_in_base(Span::at(self.offset_in_base(offset)));
        for party in Party::BOTH {
            let nearest = self.nearest_change(offset, party, reach)?.spans.base;
            if reach == Reach::OwnBlock && !blamed.touches(nearest) {
                return None;
            }
            blamed = blamed.union(self.block_in_base(nearest));
        }
        let chunks: Vec<_> = (0..self.chunks.len())
            .filter(|&index| {
                let chunk = &self.chunks[index];
                chunk.author().is_some() && chunk.spans.base.touches(blamed)
            })
            .collect();
        (!chunks.is_empty()).then_some(Fault { chunks, reason })
    }

    fn chunks_within(&self, span: Span) -> impl Iterator<Item = usize> {
        (self.chunk_at(span.start())..self.chunks.len())
            .take_while(move |&index| self.spans[index].start() < span.end())
    }

    /// Where a byte of the result lies in the base. Changed text lies at the start of its chunk.
    fn offset_in_base(&self, offset: usize) -> usize {
        let index = self.chunk_at(offset);
        let chunk = &self.chunks[index];
        if chunk.is_untouched() {
            chunk.spans.base.start() + offset.saturating_sub(self.spans[index].start())
        } else {
            chunk.spans.base.start()
        }
    }

    /// A span of the base with the block that it starts in, as far as [`BLOCK_REACH`].
    fn block_in_base(&self, span: Span) -> Span {
        let base = self.versions.base;
        let block = base[base.block_at(span.start())].span;
        let bounds = Span::new(
            span.start().saturating_sub(BLOCK_REACH),
            span.end() + BLOCK_REACH,
        );
        span.union(block.clip(bounds))
    }

    /// The side's change that is nearest to an offset of the result. Of two, the earlier wins.
    fn nearest_change(&self, offset: usize, party: Party, reach: Reach) -> Option<&Chunk> {
        let here = self.chunk_at(offset);
        let before = (0..here)
            .rev()
            .find(|&index| self.is_suspect(index, party, reach));
        let after = (here..self.chunks.len()).find(|&index| self.is_suspect(index, party, reach));
        let candidates = before.into_iter().chain(after);
        let nearest = candidates.min_by_key(|&index| distance(self.spans[index], offset))?;
        Some(&self.chunks[nearest])
    }

    fn is_suspect(&self, index: usize, party: Party, reach: Reach) -> bool {
        let chunk = &self.chunks[index];
        chunk.author() == Some(party) || (reach == Reach::Anywhere && chunk.is_conflict())
    }
}

/// Which of some spans that tile a text holds the byte at `offset`. Past the end, it is the last.
pub fn index_at(spans: &[Span], offset: usize) -> usize {
    spans
        .partition_point(|span| span.end() <= offset)
        .min(spans.len() - 1)
}

fn distance(span: Span, offset: usize) -> usize {
    span.start().saturating_sub(offset) + offset.saturating_sub(span.end())
}
