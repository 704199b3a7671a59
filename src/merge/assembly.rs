//! The text that a list of chunks makes, and where each of its bytes came from.

use std::ops::Range;

use super::chunks::{self, Chunk, Take};
use crate::party::{Party, zip};
use crate::span::{Span, Versions};
use crate::tree::{Kind, NodeId, Tree};

/// The search for kept text reads this many tokens of each part of an item, which is a few lines.
const SAMPLE_TOKENS: usize = 64;

/// Where a byte of the result lies in each version that has it.
pub type Origin = Versions<Option<usize>>;

/// The result of a merge, with every conflict taken from one side.
pub struct Assembly<'a> {
    /// The trees that were merged.
    pub versions: Versions<&'a Tree>,
    pub chunks: &'a [Chunk],
    /// The side from which the conflicts were taken.
    pub preferred: Party,
    pub text: String,
    /// Where each chunk lies in the text.
    pub spans: Vec<Span>,
    /// The stretches that were copied from a version, in order. Patches lie between them.
    pub copies: Vec<Copied>,
}

/// A stretch of the result that has the bytes of a chunk's source.
#[derive(Clone, Copy)]
pub struct Copied {
    pub span: Span,
    pub chunk: usize,
    /// How far into the chunk's source it starts.
    pub from: usize,
}

/// A chunk that puts tokens into the result.
#[derive(Clone, Copy)]
pub struct Filled {
    pub chunk: usize,
    /// From its first token to its last, counted from the start of the chunk's source.
    pub tokens: Span,
}

/// The chunks with new text that follow each other in the result, and the kept text around them.
pub struct Run<'f> {
    pub members: &'f [Filled],
    /// The last kept byte before them that is no layout.
    pub before: Option<Anchor>,
    /// The first such byte after them.
    pub after: Option<Anchor>,
}

/// A byte that all three versions have.
#[derive(Clone, Copy)]
pub struct Anchor {
    pub versions: Versions<usize>,
    pub result: usize,
}

impl<'a> Assembly<'a> {
    pub fn new(versions: Versions<&'a Tree>, chunks: &'a [Chunk], preferred: Party) -> Self {
        let texts = versions.map(Tree::text);
        let mut assembly = Assembly {
            versions,
            chunks,
            preferred,
            text: String::with_capacity(texts[preferred].len()),
            spans: Vec::with_capacity(chunks.len()),
            copies: Vec::with_capacity(chunks.len()),
        };
        for (index, chunk) in chunks.iter().enumerate() {
            let start = assembly.text.len();
            let own = chunk.text(texts, preferred);
            let mut from = 0;
            for patch in &chunk.patches {
                assembly.copy(index, from, &own[from..patch.span.start()]);
                assembly.text.push_str(&patch.text);
                from = patch.span.end();
            }
            assembly.copy(index, from, &own[from..]);
            assembly.spans.push(Span::new(start, assembly.text.len()));
        }
        assembly
    }

    /// Empty stretches are recorded too, so that each patch has one before it.
    fn copy(&mut self, chunk: usize, from: usize, text: &str) {
        let span = Span::new(0, text.len()).after(self.text.len());
        self.text.push_str(text);
        self.copies.push(Copied { span, chunk, from });
    }

    /// The side whose text a chunk gives.
    pub fn source(&self, chunk: usize) -> Party {
        self.chunks[chunk].source(self.preferred)
    }

    /// The chunk that holds the result's byte at `offset`.
    pub fn chunk_at(&self, offset: usize) -> usize {
        index_at(&self.spans, offset)
    }

    /// The chunks that hold some of a span of the result, or whose empty text lies inside it.
    pub fn chunks_within(&self, span: Span) -> Range<usize> {
        // A deletion at the start of the text has no byte before it.
        let first = if span.start() == 0 {
            0
        } else {
            self.chunk_at(span.start())
        };
        let end = self.spans.partition_point(|own| own.start() < span.end());
        first..end.max(first)
    }

    /// The chunks that overlap or meet a span of the result.
    pub fn chunks_touching(&self, span: Span) -> Range<usize> {
        let first = self.spans.partition_point(|own| own.end() < span.start());
        first..self.spans.partition_point(|own| own.start() <= span.end())
    }

    /// The chunk of a byte of the result, and how far into that chunk's source the byte lies.
    ///
    /// A byte of a patch lies where the text starts that the patch replaces.
    pub fn locate(&self, offset: usize) -> (usize, usize) {
        let started = self
            .copies
            .partition_point(|copy| copy.span.start() <= offset);
        let copy = self.copies[started - 1];
        let within = offset.min(copy.span.end()) - copy.span.start();
        (copy.chunk, copy.from + within)
    }

    /// Where in the result a byte of a chunk's source lies. This undoes [`locate`](Self::locate).
    pub fn place(&self, chunk: usize, within: usize) -> usize {
        let started = self
            .copies
            .partition_point(|copy| (copy.chunk, copy.from) <= (chunk, within));
        let copy = self.copies[started - 1];
        copy.span.start() + (within - copy.from).min(copy.span.len())
    }

    /// The stretches that were copied for one chunk.
    pub fn copies_of(&self, chunk: usize) -> &[Copied] {
        let start = self.copies.partition_point(|copy| copy.chunk < chunk);
        &self.copies[start..self.copies.partition_point(|copy| copy.chunk <= chunk)]
    }

    pub fn origin(&self, offset: usize) -> Origin {
        let (chunk, within) = self.locate(offset);
        self.origin_in(chunk, within)
    }

    /// The origin of a byte of a chunk's source.
    pub fn origin_in(&self, chunk: usize, within: usize) -> Origin {
        let spans = self.chunks[chunk].spans;
        if self.chunks[chunk].is_untouched() {
            return spans.map(|span| Some(span.start() + within));
        }
        let mut origin = Origin::default();
        origin[self.source(chunk)] = Some(self.offset_in_source(chunk, within));
        origin
    }

    /// Where a byte of a chunk lies in the side whose text the chunk gives.
    pub fn offset_in_source(&self, chunk: usize, within: usize) -> usize {
        self.chunks[chunk].spans[self.source(chunk)].start() + within
    }

    /// The tokens of the base that a side's edit replaces, and where the other side has them.
    ///
    /// What the other side did around those tokens, it did around the edit.
    pub fn replaced(&self, chunk: usize) -> Option<Versions<Span>> {
        let spans = self.chunks[chunk].spans;
        let tokens = zip(self.versions, spans).map(|(tree, span)| tree.without_layout(span));
        let has_all = tokens.each().iter().all(|span| !span.is_empty());
        has_all.then_some(tokens)
    }

    /// The chunks that give more than layout, in order.
    pub fn filled(&self) -> Vec<Filled> {
        let mut filled = Vec::new();
        for (index, chunk) in self.chunks.iter().enumerate() {
            let party = self.source(index);
            let whole = chunk.spans[party];
            let tokens = self.versions[party].without_layout(whole);
            if !tokens.is_empty() {
                let start = tokens.start() - whole.start();
                filled.push(Filled {
                    chunk: index,
                    tokens: Span::new(start, start + tokens.len()),
                });
            }
        }
        filled
    }

    /// Where the tokens of a chunk lie in the side that they came from.
    pub fn in_source(&self, filled: Filled) -> Span {
        let whole = self.chunks[filled.chunk].spans[self.source(filled.chunk)];
        filled.tokens.after(whole.start())
    }

    /// Where they lie in the result.
    pub fn in_result(&self, filled: Filled) -> Span {
        let start = self.place(filled.chunk, filled.tokens.start());
        Span::new(start, self.place(filled.chunk, filled.tokens.end()))
    }

    /// Groups the changed ones among the [`filled`](Self::filled) chunks.
    pub fn runs<'f>(&self, filled: &'f [Filled]) -> Vec<Run<'f>> {
        let mut runs = Vec::new();
        let mut start = 0;
        for members in filled.split(|member| self.chunks[member.chunk].is_untouched()) {
            let end = start + members.len();
            if !members.is_empty() {
                let before = filled[..start].last();
                let after = filled.get(end);
                runs.push(Run {
                    members,
                    before: before.map(|kept| self.anchor(kept.chunk, kept.tokens.end() - 1)),
                    after: after.map(|kept| self.anchor(kept.chunk, kept.tokens.start())),
                });
            }
            start = end + 1;
        }
        runs
    }

    fn anchor(&self, chunk: usize, within: usize) -> Anchor {
        Anchor {
            versions: self.chunks[chunk].spans.map(|span| span.start() + within),
            result: self.place(chunk, within),
        }
    }

    /// The list that each version has for one of the result's, found by an item's kept text.
    pub fn lists_of(&self, tree: &Tree, list: NodeId) -> Option<Versions<NodeId>> {
        // An inner list's text would lead to that list.
        let parts = tree.items(list).flat_map(|item| tree.children(item));
        let parts = parts.filter(|&part| tree[part].kind != Kind::List);
        let mut tokens = parts.flat_map(|part| tree.tokens_in(tree[part].span).take(SAMPLE_TOKENS));
        tokens.find_map(|token| {
            let origin = self.origin(token.start()).all()?;
            let lists = zip(self.versions, origin).map(|(version, offset)| {
                version.enclosing(version.leaf_at(offset), |kind| kind == Kind::List)
            });
            lists.all()
        })
    }

    /// The chunk that holds a byte of a side.
    pub fn chunk_over(&self, party: Party, offset: usize) -> Option<usize> {
        chunks::indices_over_side(self.chunks, party, Span::new(offset, offset + 1)).next()
    }

    /// Where the three versions have a byte of a side, if nobody changed it.
    pub fn kept(&self, party: Party, offset: usize) -> Option<Versions<usize>> {
        let chunk = &self.chunks[self.chunk_over(party, offset)?];
        let within = offset - chunk.spans[party].start();
        (chunk.take == Take::Base).then(|| chunk.spans.map(|span| span.start() + within))
    }
}

/// Which of some spans that tile a text holds the byte at `offset`. Past the end, it is the last.
pub fn index_at(spans: &[Span], offset: usize) -> usize {
    spans
        .partition_point(|span| span.end() <= offset)
        .min(spans.len() - 1)
}
