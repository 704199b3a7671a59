//! The checks that a merge of the deltas has the structure and the words that the sides meant.
//!
//! Joining two sound texts can make something that neither wrote: a `*` of ours may pair with one
//! of theirs, or two words may lose the blank between them. Both checks count things in the three
//! versions and in the result, and ask whether the sides' changes explain the result's count.

use std::collections::BTreeMap;
use std::ops::Range;

use super::draft::{Draft, Fault};
use crate::merge::assembly::index_at;
use crate::merge::chunks::{self, Chunk, Take};
use crate::merge::moves::continues_word;
use crate::merge::reason::Reason;
use crate::party::{thrice, zip};
use crate::span::{Span, Versions, is_blank};
use crate::tree::{Kind, Tree, tokens};

/// Finds the places where a node does not start or end as its author had it.
pub fn structure(draft: &Draft<'_>) -> Vec<Fault> {
    let mismatches = structural_mismatches(draft);
    let mut faults = draft.blame_misreadings(mismatches.iter().copied(), &Reason::StructureAltered);
    // A clean result is wrong even if no chunk can be blamed.
    if faults.is_empty() && !mismatches.is_empty() && !chunks::any_conflict(draft.chunks) {
        return vec![Fault::new(Vec::new(), Reason::StructureAltered)];
    }
    // Git's lines get the benefit of the doubt, as they do when all of them merge.
    faults.retain(|fault| !fault.suspects().all(|index| draft.chunks[index].is_as_git));
    faults
}

/// The result's offset of the first wrong boundary in each chunk that has one.
///
/// A changed chunk must have the boundaries of the side that its text came from. In an untouched
/// chunk, each boundary must be as on the side that differs from the base.
fn structural_mismatches(draft: &Draft<'_>) -> Vec<usize> {
    let in_versions = zip(draft.versions, spans_by_version(draft.chunks))
        .map(|(tree, spans)| boundaries(tree, |offset| locate(&spans, offset), draft.chunks));
    let in_result = boundaries(draft.tree, |offset| draft.locate(offset), draft.chunks);
    let mismatches = draft
        .chunks
        .iter()
        .enumerate()
        .filter_map(|(index, chunk)| {
            let mut expected = in_versions.as_ref().map(|all| of_chunk(all, index));
            if !chunk.is_untouched() {
                expected = thrice(expected[chunk.source(draft.preferred)]);
            }
            let wrong = first_wrong(expected, of_chunk(&in_result, index))?;
            Some(draft.place(index, wrong.offset))
        });
    mismatches.collect()
}

/// Where a node starts, or where a pair of inline markup ends.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Boundary<'t> {
    chunk: usize,
    /// From the start of the chunk, so that it is the same in each text that has the chunk.
    offset: usize,
    kind: Kind,
    name: &'t str,
    edge: Edge,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Edge {
    Start,
    End,
    /// An end that one side wrote, of a pair that the other side opened. Telling these apart shows
    /// when two pairs of the same kind have traded ends.
    EndByOtherSide,
}

fn spans_by_version(chunks: &[Chunk]) -> Versions<Vec<Span>> {
    Versions {
        base: chunks.iter().map(|chunk| chunk.spans.base).collect(),
        ours: chunks.iter().map(|chunk| chunk.spans.ours).collect(),
        theirs: chunks.iter().map(|chunk| chunk.spans.theirs).collect(),
    }
}

/// The sorted boundaries of a tree. `locate` gives a byte's chunk, and its offset in that.
fn boundaries<'t>(
    tree: &'t Tree,
    locate: impl Fn(usize) -> (usize, usize),
    chunks: &[Chunk],
) -> Vec<Boundary<'t>> {
    let mut boundaries = Vec::new();
    for id in tree.ids().filter(|&id| tree.depends_on_own_text_alone(id)) {
        let node = &tree[id];
        let name = tree.name(id);
        let kind = tree.settled_kind(id);
        let (chunk, offset) = locate(node.span.start());
        let start = Boundary {
            chunk,
            offset,
            kind,
            name,
            edge: Edge::Start,
        };
        boundaries.push(start);
        if node.paired && !kind.is_block() {
            let (chunk, offset) = locate(node.span.end() - 1);
            let edge = match (&chunks[start.chunk].take, &chunks[chunk].take) {
                (Take::One(opener), Take::One(closer)) if opener != closer => Edge::EndByOtherSide,
                _ => Edge::End,
            };
            boundaries.push(Boundary {
                chunk,
                offset,
                edge,
                ..start
            });
        }
    }
    boundaries.sort_unstable();
    boundaries
}

/// The chunk that holds a byte, and the byte's offset in it.
fn locate(spans: &[Span], offset: usize) -> (usize, usize) {
    let chunk = index_at(spans, offset);
    (chunk, offset.saturating_sub(spans[chunk].start()))
}

fn of_chunk<'b, 't>(sorted: &'b [Boundary<'t>], chunk: usize) -> &'b [Boundary<'t>] {
    let start = sorted.partition_point(|boundary| boundary.chunk < chunk);
    let end = sorted.partition_point(|boundary| boundary.chunk <= chunk);
    &sorted[start..end]
}

/// The first boundary that the result does not have as often as the side that changed it.
fn first_wrong<'t>(
    expected: Versions<&[Boundary<'t>]>,
    found: &[Boundary<'t>],
) -> Option<Boundary<'t>> {
    // Nearly every chunk passes here, without the cost of counting.
    let one_side_is_unchanged = expected.ours == expected.base || expected.theirs == expected.base;
    if one_side_is_unchanged && expected.changed() == found {
        return None;
    }
    count(expected.map(<[_]>::iter), found.iter())
        .into_iter()
        .find(|(_, counts)| counts.versions.changed() != counts.result)
        .map(|(&boundary, _)| boundary)
}

/// Finds the runs of changes in which a word stands more or less often than the sides explain.
pub fn words(draft: &Draft<'_>) -> Vec<Fault> {
    runs_of_changes(draft)
        .into_iter()
        .filter(|run| !words_are_explained(draft, run))
        .map(|run| Fault::new(run.collect(), Reason::WordsAltered))
        .collect()
}

/// The runs of two or more clean chunks that are so close that a word could reach across them.
fn runs_of_changes(draft: &Draft<'_>) -> Vec<Range<usize>> {
    let base = draft.versions.base.text();
    let mut runs = Vec::new();
    let mut start = 0;
    for run in draft.chunks.split(|chunk| parts_words(chunk, base)) {
        // A patch may write a number that no side has.
        let is_open = |chunk: &Chunk| chunk.is_conflict() || chunk.has_new_word();
        if run.len() > 1 && !run.iter().any(is_open) && !run.iter().all(|chunk| chunk.only_layout) {
            runs.push(start..start + run.len());
        }
        start += run.len() + 1;
    }
    runs
}

/// Whether a chunk is untouched text that no word reaches across.
///
/// Any sign would do. `<` is there beside the blanks to keep runs short in a file that has none.
fn parts_words(chunk: &Chunk, base: &str) -> bool {
    let mut bytes = chunk.spans.base.of(base).bytes();
    chunk.is_untouched() && bytes.any(|byte| is_blank(byte) || byte == b'<')
}

fn words_are_explained(draft: &Draft<'_>, run: &Range<usize>) -> bool {
    let (first, last) = (run.start, run.end - 1);
    let spans = chunks::spans_of_run(&draft.chunks[first], &draft.chunks[last]);
    let in_versions = zip(draft.versions, spans).map(|(tree, span)| words_around(tree, span));
    // A margin that the next chunk was given is a part of the same gap.
    let end = match draft.chunks.get(last + 1) {
        Some(next) if !next.has_new_word() => draft.place(last + 1, 0),
        _ => draft.spans[last].end(),
    };
    let in_result = words_around(draft.tree, Span::new(draft.spans[first].start(), end));
    count(in_versions, in_result)
        .values()
        .all(Counts::is_explained)
}

/// The words in a span, with the whole of any that it cuts or meets.
fn words_around(tree: &Tree, span: Span) -> impl Iterator<Item = &str> {
    let text = tree.text();
    let start = text[..span.start()].trim_end_matches(continues_word).len();
    let end = text.len() - text[span.end()..].trim_start_matches(continues_word).len();
    tokens::words(&text[start..end])
}

/// How often something stands in each version and in the result.
#[derive(Default)]
struct Counts {
    versions: Versions<isize>,
    result: isize,
}

fn count<T: Ord>(
    versions: Versions<impl Iterator<Item = T>>,
    result: impl Iterator<Item = T>,
) -> BTreeMap<T, Counts> {
    let mut counts: BTreeMap<T, Counts> = BTreeMap::new();
    for item in versions.base {
        counts.entry(item).or_default().versions.base += 1;
    }
    for item in versions.ours {
        counts.entry(item).or_default().versions.ours += 1;
    }
    for item in versions.theirs {
        counts.entry(item).or_default().versions.theirs += 1;
    }
    for item in result {
        counts.entry(item).or_default().result += 1;
    }
    counts
}

impl Counts {
    /// Whether the result's count lies between each side's and that with both sides' changes.
    ///
    /// The sides may have made the same change or different ones, so all of that range is sound.
    /// A word that is new here must stand at least as often as either side has it.
    fn is_explained(&self) -> bool {
        let Versions { base, ours, theirs } = self.versions;
        let with_both = ours + theirs - base;
        let least = if base == 0 {
            ours.max(theirs)
        } else {
            with_both.min(ours).min(theirs)
        };
        let most = with_both.max(ours).max(theirs);
        (least..=most).contains(&self.result)
    }
}
