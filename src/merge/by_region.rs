//! Chooses between git's merge and the merge by node, region by region.
//!
//! A region lies between two stretches of text that both merges find untouched. Where git merges
//! one, its bytes stand. Where neither does, the conflict reaches no further than git's, so that
//! taking a side keeps all that git would have kept.

use super::chunks::{self, Chunk};
use super::combine;
use super::structural::Sides;
use crate::party::Party;
use crate::span::{Span, Versions};

/// Makes one list of chunks from two that tile the same texts.
pub fn choose(sides: &Sides<'_>, by_line: &[Chunk], by_node: &[Chunk]) -> Vec<Chunk> {
    let mut chosen = Vec::with_capacity(by_node.len());
    let [mut lines, mut nodes] = [by_line, by_node].map(Cutter::new);
    for shared in untouched_in_both(by_line, by_node) {
        chosen.extend(better(sides, lines.up_to(&shared), nodes.up_to(&shared)));
        chosen.push(shared);
    }
    chosen.extend(better(sides, lines.rest(), nodes.rest()));
    joined(chosen)
}

/// Chooses for one region.
fn better(sides: &Sides<'_>, by_line: Vec<Chunk>, mut by_node: Vec<Chunk>) -> Vec<Chunk> {
    let texts = sides.texts();
    let nodes_merge = !chunks::any_conflict(&by_node);
    if !chunks::any_conflict(&by_line) {
        if !nodes_merge || !bytes(&by_line, texts).eq(bytes(&by_node, texts)) {
            return by_line;
        }
        // The same bytes, in chunks that tell the checks more exactly who wrote what.
        for chunk in &mut by_node {
            chunk.is_as_git = !chunk.is_untouched();
        }
        return by_node;
    }
    let larger = combine::larger_side(sides, &by_line);
    match larger {
        Some(larger) if nodes_merge && solid(&larger, texts).eq(solid(&by_node, texts)) => by_node,
        Some(larger) => larger,
        None if nodes_merge || !has_several_changes(&by_line) => by_node,
        None => by_line
            .into_iter()
            .flat_map(|chunk| refined(sides, chunk))
            .collect(),
    }
}

/// Whether git finds text untouched in a region, where a conflict by node would run through it.
fn has_several_changes(by_line: &[Chunk]) -> bool {
    by_line.iter().filter(|chunk| !chunk.is_untouched()).count() > 1
}

/// A chunk of git's, solved if it is a conflict in which one side has all the other's edits.
fn refined(sides: &Sides<'_>, chunk: Chunk) -> Vec<Chunk> {
    let chunk = vec![chunk];
    if !chunks::any_conflict(&chunk) {
        return chunk;
    }
    combine::larger_side(sides, &chunk).unwrap_or(chunk)
}

fn bytes(chunks: &[Chunk], texts: Versions<&str>) -> impl Iterator<Item = u8> {
    let chunks = chunks.iter();
    chunks.flat_map(move |chunk| chunk.text(texts, Party::Ours).bytes())
}

fn solid(chunks: &[Chunk], texts: Versions<&str>) -> impl Iterator<Item = u8> {
    bytes(chunks, texts).filter(|&byte| !crate::span::is_blank(byte))
}

/// The text that both merges find untouched, at the same place in all three versions.
fn untouched_in_both(by_line: &[Chunk], by_node: &[Chunk]) -> Vec<Chunk> {
    let [mut lines, mut nodes] = [by_line, by_node].map(|chunks| {
        chunks
            .iter()
            .filter(|chunk| chunk.is_untouched())
            .peekable()
    });
    let mut shared = Vec::new();
    while let (Some(&line), Some(&node)) = (lines.peek(), nodes.peek()) {
        let overlap = line.spans.base.clip(node.spans.base);
        if line.spans.base.overlaps(node.spans.base) {
            let [one, other] = [line, node].map(|chunk| {
                let start = overlap.start() - chunk.spans.base.start();
                chunk.part(Span::new(start, start + overlap.len()))
            });
            if one.spans == other.spans {
                shared.push(one);
            }
        }
        if line.spans.base.end() <= node.spans.base.end() {
            lines.next();
        } else {
            nodes.next();
        }
    }
    shared
}

/// Hands out a list of chunks region by region.
struct Cutter<'c> {
    chunks: &'c [Chunk],
    /// How much of the first chunk has been handed out. Only an untouched one is ever cut.
    used: usize,
}

impl<'c> Cutter<'c> {
    fn new(chunks: &'c [Chunk]) -> Cutter<'c> {
        Cutter { chunks, used: 0 }
    }

    /// The chunks before a shared stretch. The stretch itself is passed over.
    fn up_to(&mut self, shared: &Chunk) -> Vec<Chunk> {
        let stretch = shared.spans.base;
        let mut region = Vec::new();
        while let Some(chunk) = self.chunks.first() {
            let own = chunk.spans.base;
            if chunk.is_untouched() && own.contains(stretch) {
                let before = Span::new(self.used, stretch.start() - own.start());
                region.extend((!before.is_empty()).then(|| chunk.part(before)));
                self.used = stretch.end() - own.start();
                break;
            }
            region.extend(self.next());
        }
        region
    }

    fn rest(&mut self) -> Vec<Chunk> {
        let mut region = Vec::new();
        while !self.chunks.is_empty() {
            region.extend(self.next());
        }
        region
    }

    /// Takes what is left of the first chunk, if anything is.
    fn next(&mut self) -> Option<Chunk> {
        let (chunk, later) = self.chunks.split_first()?;
        self.chunks = later;
        match std::mem::take(&mut self.used) {
            0 => Some(chunk.clone()),
            used if used == chunk.spans.base.len() => None,
            used => Some(chunk.part(Span::new(used, chunk.spans.base.len()))),
        }
    }
}

/// Joins the untouched chunks that have come to be neighbours.
fn joined(mut chunks: Vec<Chunk>) -> Vec<Chunk> {
    chunks.dedup_by(|later, earlier| {
        let are_untouched = earlier.is_untouched() && later.is_untouched();
        if are_untouched {
            earlier.spans = chunks::spans_of_run(earlier, later);
        }
        are_untouched
    });
    chunks
}
