//! A merge's result under examination, and the ways of blaming chunks for a fault in it.

use std::cell::OnceCell;
use std::ops::Deref;

use super::containers::Chains;
use crate::merge::assembly::{Assembly, Filled, Run};
use crate::merge::chunks::{self, Chunk, Take};
use crate::merge::reason::Reason;
use crate::party::Party;
use crate::span::Span;
use crate::tree::{Kind, Tree};

/// Blame spreads this many bytes through a block at most. That is a long paragraph, and it keeps a
/// fault in a long list or table from being blamed on all of it.
const BLOCK_REACH: usize = 1000;

/// An assembled result with its tree.
pub struct Draft<'d> {
    assembly: &'d Assembly<'d>,
    pub tree: &'d Tree,
    /// The chunks that give more than layout.
    pub(super) filled: Vec<Filled>,
    chains: OnceCell<Chains>,
}

/// Something wrong with a draft.
pub struct Fault {
    /// The chunks to make conflicts of.
    pub chunks: Vec<usize>,
    /// The changes of layout that may be the cause. If there are any, they give way instead.
    pub layout: Vec<usize>,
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

impl Fault {
    pub(super) fn new(chunks: Vec<usize>, reason: Reason) -> Fault {
        Fault {
            chunks,
            layout: Vec::new(),
            reason,
        }
    }

    pub(super) fn suspects(&self) -> impl Iterator<Item = usize> {
        self.chunks.iter().chain(&self.layout).copied()
    }

    /// Whether acting on it would change a chunk.
    pub(super) fn has_remedy(&self, chunks: &[Chunk]) -> bool {
        self.suspects()
            .any(|index| chunks[index].author().is_some())
    }
}

impl<'d> Deref for Draft<'d> {
    type Target = Assembly<'d>;

    fn deref(&self) -> &Assembly<'d> {
        self.assembly
    }
}

impl<'d> Draft<'d> {
    pub fn new(assembly: &'d Assembly<'d>, tree: &'d Tree) -> Draft<'d> {
        Draft {
            assembly,
            tree,
            filled: assembly.filled(),
            chains: OnceCell::new(),
        }
    }

    pub(super) fn chains(&self) -> &Chains {
        self.chains
            .get_or_init(|| Chains::new(self.versions, self.tree))
    }

    /// Blames all that changed between the kept text around a run, for a fault in one member.
    pub(super) fn blame_run(&self, run: &Run<'_>, member: Filled, reason: Reason) -> Fault {
        let start = run.before.map_or(0, |kept| kept.result + 1);
        let end = run.after.map_or(self.text.len(), |kept| kept.result);
        let changed = Span::new(start, end);
        let mut chunks: Vec<usize> = self.chunks_touching(changed).collect();
        chunks.retain(|&index| self.chunks[index].author().is_some());

        // The other side's layout anywhere in the blocks around may be the cause.
        let other = self.source(member.chunk).other();
        let blocks =
            [start.saturating_sub(1), end].map(|at| self.tree[self.tree.block_at(at)].span);
        let around = blocks[0].union(blocks[1]).clip(within_reach(changed));
        let mut layout: Vec<usize> = self.chunks_touching(around).collect();
        layout.retain(|&index| {
            self.chunks[index].can_give_way() && self.chunks[index].author() == Some(other)
        });
        Fault {
            chunks,
            layout,
            reason,
        }
    }

    /// Blames the edits within some spans of the result, if each side has one there.
    ///
    /// What one side did alone is that side's own business, and no fault of the merge.
    pub(super) fn blame_within(&self, spans: &[Span], reason: Reason) -> Option<Fault> {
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
        (!is_one_sided).then_some(Fault::new(chunks, reason))
    }

    /// Blames the changes that made the text at some offsets of the result read otherwise.
    ///
    /// The cause of the first may lie anywhere. The later ones may all follow from it, and beside a
    /// conflict anything may differ, so those count only where both sides changed their own block.
    pub(super) fn blame_misreadings(
        &self,
        offsets: impl Iterator<Item = usize>,
        reason: &Reason,
    ) -> Vec<Fault> {
        let is_clean = !chunks::any_conflict(self.chunks);
        let faults = offsets.enumerate().filter_map(|(index, offset)| {
            let reach = if index == 0 && is_clean {
                Reach::Anywhere
            } else {
                Reach::OwnBlock
            };
            self.blame_near(offset, reach, reason.clone())
        });
        faults.collect()
    }

    /// Blames all changes from the block at `offset` to the blocks of each side's nearest change.
    ///
    /// With them all in conflict, taking a side gives its own text there, which was sound.
    pub(super) fn blame_near(&self, offset: usize, reach: Reach, reason: Reason) -> Option<Fault> {
        let block = self.block_in_base(Span::at(self.offset_in_base(offset)));
        let mut blamed = block;
        for party in Party::BOTH {
            let nearest = self.nearest_change(offset, block, party, reach)?.spans.base;
            blamed = blamed.union(self.block_in_base(nearest));
        }
        let mut chunks: Vec<usize> = chunks::indices_around_base(self.chunks, blamed).collect();
        chunks.retain(|&index| self.chunks[index].author().is_some());
        let layout = self.layout_of_bystander(&chunks, offset);
        (!chunks.is_empty()).then_some(Fault {
            chunks,
            layout,
            reason,
        })
    }

    /// Of some chunks, those of a side that changed nothing but layout in them.
    ///
    /// At first that is only the last one before the fault, so that the rest of a rewrap may stay.
    fn layout_of_bystander(&self, blamed: &[usize], offset: usize) -> Vec<usize> {
        let bystander = Party::BOTH.into_iter().find(|&party| {
            let mut chunks = blamed.iter().map(|&index| &self.chunks[index]);
            chunks.all(|chunk| chunk.only_layout || chunk.author() != Some(party))
        });
        let mut layout = blamed.to_vec();
        layout.retain(|&index| {
            self.chunks[index].can_give_way() && self.chunks[index].author() == bystander
        });
        if !blamed.iter().any(|&index| self.chunks[index].has_given_way) {
            layout.sort_by_key(|&index| {
                let span = self.spans[index];
                (span.start() > offset, distance(span, offset))
            });
            layout.truncate(1);
        }
        layout
    }

    /// Where a byte of the result lies in the base. Changed text lies at the start of its chunk.
    fn offset_in_base(&self, offset: usize) -> usize {
        let in_chunk = self.chunks[self.chunk_at(offset)].spans.base.start();
        self.origin(offset).base.unwrap_or(in_chunk)
    }

    /// A span of the base with the block that it starts in, as far as [`BLOCK_REACH`].
    fn block_in_base(&self, span: Span) -> Span {
        let base = self.versions.base;
        // An insertion at the end of a block lies just past it.
        let blocks =
            [span.start(), span.start().saturating_sub(1)].map(|at| &base[base.block_at(at)]);
        let mut blocks = blocks.into_iter();
        let block = blocks.find(|block| !matches!(block.kind, Kind::Document | Kind::Section));
        block.map_or(span, |block| {
            span.union(block.span.clip(within_reach(span)))
        })
    }

    /// The side's change that is nearest to an offset of the result. One in or at this `block` of
    /// the base comes first, and of two, the earlier.
    fn nearest_change(
        &self,
        offset: usize,
        block: Span,
        party: Party,
        reach: Reach,
    ) -> Option<&Chunk> {
        let base = self.versions.base;
        let block = base.gap_at(block.start()).union(base.gap_at(block.end()));
        let bounds = match reach {
            Reach::OwnBlock => chunks::indices_around_base(self.chunks, block),
            Reach::Anywhere => 0..self.chunks.len(),
        };
        let here = self.chunk_at(offset).clamp(bounds.start, bounds.end);
        let is_suspect = |&index: &usize| self.is_suspect(index, party, reach);
        let before = (bounds.start..here).rev().find(is_suspect);
        let candidates = before
            .into_iter()
            .chain((here..bounds.end).find(is_suspect));
        let nearest = candidates.min_by_key(|&index| {
            let is_outside = !self.chunks[index].spans.base.touches(block);
            (is_outside, distance(self.spans[index], offset))
        })?;
        Some(&self.chunks[nearest])
    }

    fn is_suspect(&self, index: usize, party: Party, reach: Reach) -> bool {
        let chunk = &self.chunks[index];
        chunk.author() == Some(party) || (reach == Reach::Anywhere && chunk.is_conflict())
    }
}

fn within_reach(span: Span) -> Span {
    Span::new(
        span.start().saturating_sub(BLOCK_REACH),
        span.end() + BLOCK_REACH,
    )
}

fn distance(span: Span, offset: usize) -> usize {
    span.start().saturating_sub(offset) + offset.saturating_sub(span.end())
}
