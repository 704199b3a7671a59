//! Checks a merge by the deltas against what the sides meant: the same structure, and the same words.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::check::{Fault, Resolved};
use super::chunks::{Chunk, Take};
use crate::span::{Span, Versions, is_blank};
use crate::tree::{Kind, NodeId, Tree, tokens};

/// No more are looked into in one round.
const MAX_FAULTS: usize = 200;

/// Where a node starts, or where a pair of markup ends: the chunk, the offset in it, the kind and the label.
/// An inline end also has the side that wrote its start, so that two pairs cannot trade ends unseen.
type Edge<'t> = (usize, usize, u8, &'t str, Option<u8>);

/// Each node must start and end where it did in the side that its text came from. In untouched text,
/// it must do as in the side that differs from the base.
pub fn structure(result: &Resolved<'_>, trees: Versions<&Tree>) -> Option<Fault> {
    let (chunks, conflicted): (&[Chunk], bool) =
        (result.chunks, super::chunks::conflicts(result.chunks) > 0);
    let of = |pick: fn(Versions<Span>) -> Span, tree| {
        edges(
            tree,
            &chunks
                .iter()
                .map(|chunk| pick(chunk.spans))
                .collect::<Vec<Span>>(),
            chunks,
        )
    };
    let lists: [Vec<Edge>; 4] = [
        of(|s| s.base, trees.base),
        of(|s| s.ours, trees.ours),
        of(|s| s.theirs, trees.theirs),
        edges(result.tree, result.places, chunks),
    ];
    let mut tries: usize = 0;
    for (index, chunk) in chunks.iter().enumerate() {
        let [base, ours, theirs, found] = lists.each_ref().map(|list| {
            &list[list.partition_point(|edge| edge.0 < index)
                ..list.partition_point(|edge| edge.0 <= index)]
        });
        let own: &[Edge] = Versions { base, ours, theirs }[chunk.source(result.preferred)];
        let expected: Versions<&[Edge]> = if chunk.take == Take::Base {
            Versions { base, ours, theirs }
        } else {
            Versions {
                base: own,
                ours: own,
                theirs: own,
            }
        };
        if expected.changed() == found
            && (expected.ours == expected.base || expected.theirs == expected.base)
            || tries >= MAX_FAULTS
        {
            continue;
        }
        let mut counts: BTreeMap<Edge, [usize; 4]> = BTreeMap::new();
        for (which, list) in [expected.base, expected.ours, expected.theirs, found]
            .into_iter()
            .enumerate()
        {
            list.iter()
                .for_each(|&edge| counts.entry(edge).or_default()[which] += 1);
        }
        let wrong = counts
            .into_iter()
            .find(|&(_, [base, ours, theirs, found])| {
                Versions { base, ours, theirs }.changed() != found
            });
        let Some((edge, _)) = wrong else { continue };
        // Beside a conflict, structure may well differ: that is for whoever resolves it.
        let fault: Option<Fault> = result.near(
            trees.base,
            result.places[index].start() + edge.1,
            "together these changes alter the structure",
            conflicted,
        );
        if fault.is_some() || !conflicted {
            return fault.or(Some(Fault {
                chunks: Vec::new(),
                reason: String::new(),
            }));
        }
        tries += 1;
    }
    None
}

fn edges<'t>(tree: &'t Tree, places: &[Span], chunks: &[Chunk]) -> Vec<Edge<'t>> {
    let locate = |offset: usize| {
        let index: usize = places
            .partition_point(|place| place.end() <= offset)
            .min(places.len() - 1);
        (index, offset.saturating_sub(places[index].start()))
    };
    let mut edges: Vec<Edge> = Vec::new();
    for id in tree.ids().filter(|&id| is_telling(tree, id)) {
        let (node, (index, offset)) = (&tree[id], locate(tree[id].span.start()));
        let kind: Kind = if node.kind == Kind::Inline && !tree.name(id).is_empty() {
            Kind::Block
        } else {
            node.kind
        };
        edges.push((index, offset, kind as u8, tree.name(id), None));
        if node.paired && !kind.is_block() {
            let (end, writer) = (
                locate(node.span.end() - 1),
                if let Take::One(party) = chunks[index].take {
                    party as u8 + 1
                } else {
                    0
                },
            );
            let one_sided: bool =
                matches!(chunks[end.0].take, Take::One(party) if writer == party.other() as u8 + 1);
            edges.push((
                end.0,
                end.1,
                kind as u8,
                tree.name(id),
                Some(u8::from(one_sided)),
            ));
        }
    }
    edges.sort_unstable();
    edges
}

/// Whether a node follows from the text at its place alone. A section, a list and a paragraph in a list
/// item also depend on their neighbours, and a reference link on a definition elsewhere.
fn is_telling(tree: &Tree, id: NodeId) -> bool {
    let node = &tree[id];
    match node.kind {
        Kind::Document | Kind::Section | Kind::Tag => false,
        Kind::List => !tree.name(id).is_empty(),
        Kind::Paragraph => !tree.name(id).is_empty() || tree[node.parent].kind != Kind::Item,
        Kind::Link => !tree.text_of(id).ends_with(']') || tree.text_of(id).ends_with("]]"),
        kind => !kind.is_leaf() && !node.span.is_empty(),
    }
}

/// Around each run of changes, a word must stand as often as the two sides' changes explain: what
/// either added is there, what either deleted is not, and no word has been made of two.
pub fn words(result: &Resolved<'_>, trees: Versions<&Tree>) -> Vec<Fault> {
    let (texts, chunks) = (trees.map(|tree| tree.text()), result.chunks);
    let parts = |chunk: &Chunk| {
        chunk.take == Take::Base
            && chunk
                .spans
                .base
                .of(texts.base)
                .bytes()
                .any(|b| is_blank(b) || b == b'<')
    };
    let mut faults: Vec<Fault> = Vec::new();
    let indices: Vec<usize> = (0..chunks.len()).collect();
    for run in indices
        .split(|&index| parts(&chunks[index]))
        .filter(|run| run.iter().any(|&index| !chunks[index].layout))
    {
        let (first, last) = (run[0], run[run.len() - 1]);
        if run.len() == 1
            || run
                .iter()
                .any(|&index| chunks[index].take == Take::Conflict)
            || faults.len() >= MAX_FAULTS
        {
            continue;
        }
        let span = |pick: fn(Versions<Span>) -> Span| {
            pick(chunks[first].spans).cover(pick(chunks[last].spans))
        };
        let stretches = [
            (texts.base, span(|s| s.base)),
            (texts.ours, span(|s| s.ours)),
            (texts.theirs, span(|s| s.theirs)),
            (
                result.tree.text(),
                result.places[first].cover(result.places[last]),
            ),
        ];
        let mut counts: HashMap<&str, [isize; 4]> = HashMap::default();
        for (which, (text, span)) in stretches.into_iter().enumerate() {
            let in_word = |c: char| c.is_alphanumeric() && !tokens::is_unspaced(c);
            let whole: &str = &text[text[..span.start()].trim_end_matches(in_word).len()
                ..text.len() - text[span.end()..].trim_start_matches(in_word).len()];
            tokens::words(whole).for_each(|word| counts.entry(word).or_default()[which] += 1);
        }
        let explained = |&[base, ours, theirs, found]: &[isize; 4]| {
            let choices: [isize; 3] = [ours, theirs, ours + theirs - base];
            choices.iter().any(|&low| low <= found)
                && choices.iter().any(|&high| found <= high)
                && (base > 0 || found >= ours.max(theirs))
        };
        if !counts.values().all(explained) {
            faults.push(Fault {
                chunks: run.to_vec(),
                reason: "together these changes make or lose a word".to_owned(),
            });
        }
    }
    faults
}
