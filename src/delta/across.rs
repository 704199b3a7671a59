//! Finds text that was cut from one file and pasted into another.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::fast::FixedState;

use super::{Abroad, Delta, Relocation, RelocationKind, segments};
use crate::limits::Budget;
use crate::matching::{self, Duplicate};
use crate::span::{Pair, Side, Span};
use crate::tree::{Kind, Tree, tokens};

/// A block is recognised by runs of this many words.
const SHINGLE_WORDS: usize = 4;
/// Shorter deletions and insertions are not looked at.
const MIN_BYTES: usize = 50;
const STEPS: usize = 50_000_000;

/// A block of text inside a deletion or an insertion.
#[derive(Clone, Copy)]
struct Unit {
    file: usize,
    /// The whole deletion or insertion.
    piece: Span,
    span: Span,
}

/// Adds a relocation to both deltas of each move between files. Each delta comes with its old and new path.
pub fn link_moves_between_files(files: &mut [(Pair<String>, &mut Delta)]) {
    let units: Pair<Vec<Unit>> = Pair::from_fn(|side| {
        files
            .iter()
            .enumerate()
            .flat_map(|(file, (_, delta))| units(delta, file, side))
            .collect()
    });
    if units.old.iter().all(|old| {
        units
            .new
            .first()
            .zip(units.new.last())
            .is_none_or(|(first, last)| first.file == old.file && last.file == old.file)
    }) {
        return;
    }
    let text = |side: Side, unit: &Unit| unit.span.of(files[unit.file].1.trees()[side].text());
    let mut holders: HashMap<u64, usize> = HashMap::default();
    for (index, unit) in units.old.iter().enumerate() {
        shingles(text(Side::Old, unit))
            .into_iter()
            .for_each(|shingle| _ = holders.entry(shingle).or_insert(index));
    }
    let source = |(new, unit): (usize, &Unit)| {
        let (own, mut votes): (Vec<u64>, BTreeMap<usize, usize>) =
            (shingles(text(Side::New, unit)), BTreeMap::new());
        own.iter()
            .filter_map(|shingle| holders.get(shingle))
            .for_each(|&old| *votes.entry(old).or_default() += 1);
        let best = votes
            .into_iter()
            .filter(|&(old, _)| units.old[old].file != unit.file)
            .max_by_key(|&(_, count)| count);
        best.filter(|&(_, count)| 4 * count > own.len())
            .map(|(old, _)| Pair::new(old, new))
    };
    let pairs: Vec<Pair<usize>> = units.new.iter().enumerate().filter_map(source).collect();
    let follows = |a: &Pair<usize>, b: &Pair<usize>| {
        Side::BOTH.into_iter().all(|side| {
            let (first, second) = (units[side][a[side]], units[side][b[side]]);
            (a[side]..=a[side] + 8).contains(&b[side])
                && (first.file, first.piece) == (second.file, second.piece)
        })
    };
    let mut chains: Vec<&[Pair<usize>]> = pairs.chunk_by(follows).collect();
    chains.sort_by_key(|chain| std::cmp::Reverse(chain.len()));
    let (mut budget, mut id): (Budget, usize) = (Budget(STEPS), 0);
    let mut taken: Pair<Vec<Vec<Span>>> = Pair::from_fn(|_| vec![Vec::new(); files.len()]);
    for chain in chains {
        let ends: Pair<Unit> = Pair::from_fn(|side| Unit {
            span: units[side][chain[0][side]]
                .span
                .cover(units[side][chain[chain.len() - 1][side]].span),
            ..units[side][chain[0][side]]
        });
        let owned = Pair::from_fn(|side| files[ends[side].file].1.trees[side].clone());
        let trees = owned.as_deref();
        let is_free = |spans: &Pair<Span>| {
            Side::BOTH.iter().all(|&side| {
                taken[side][ends[side].file]
                    .iter()
                    .all(|span| !span.overlaps(spans[side]))
            })
        };
        let mut choices = widenings(trees, ends).into_iter().filter(is_free);
        let Some(found) = choices.find_map(|spans| {
            Some(matching::compare_spans(trees, spans, &mut budget))
                .filter(Duplicate::is_convincing)
        }) else {
            continue;
        };
        id += 1;
        for side in Side::BOTH {
            let abroad = Abroad {
                side: side.other(),
                path: files[ends[side.other()].file].0[side.other()].clone(),
                tree: owned[side.other()].clone(),
                id,
            };
            let relocation = Relocation {
                kind: RelocationKind::Move,
                spans: found.spans,
                segments: segments::of_duplicate(trees, &found),
                number: 0,
                abroad: Some(abroad),
            };
            files[ends[side].file].1.relocations.push(relocation);
            taken[side][ends[side].file].push(found.spans[side]);
        }
    }
    files
        .iter_mut()
        .filter(|_| id > 0)
        .for_each(|(_, delta)| delta.index());
}

fn units(delta: &Delta, file: usize, side: Side) -> Vec<Unit> {
    let (tree, mut units): (&Tree, Vec<Unit>) = (delta.trees()[side], Vec::new());
    let edits = delta
        .segments
        .iter()
        .filter(|segment| segment.is_edit() && segment.spans[side].len() >= MIN_BYTES);
    for (piece, _) in edits
        .flat_map(|segment| delta.pieces(side, segment.spans[side]))
        .filter(|(_, hole)| hole.is_none())
    {
        for leaf in tree
            .leaves_in(piece)
            .filter(|&leaf| matches!(tree[leaf].kind, Kind::Prose | Kind::Verbatim))
        {
            let block: Span = tree
                .enclosing(leaf, Kind::is_block)
                .map_or(piece, |block| tree[block].span);
            let span: Span = block.clip(piece).trimmed(tree.text());
            if units
                .last()
                .is_none_or(|last| last.span.end() <= span.start())
                && !span.is_empty()
            {
                units.push(Unit { file, piece, span });
            }
        }
    }
    units
}

fn shingles(text: &str) -> Vec<u64> {
    tokens::words(text)
        .collect::<Vec<&str>>()
        .windows(SHINGLE_WORDS)
        .map(|words| FixedState::default().hash_one(words))
        .collect()
}

/// The spans to try, widest first: with the headings and tags around them that were cut and pasted too, and as they are.
fn widenings(trees: Pair<&Tree>, ends: Pair<Unit>) -> Vec<Pair<Span>> {
    let widened = |side: Side| {
        let (tree, unit) = (trees[side], ends[side]);
        let edge = |offset: usize| {
            let around = tree
                .ancestors(tree.leaf_at(offset))
                .map(|id| tree[id].span.trimmed(tree.text()));
            around
                .take_while(|&span| {
                    unit.piece.contains(span)
                        && 2 * span.cover(unit.span).len() <= 3 * unit.span.len() + 2 * MIN_BYTES
                })
                .last()
        };
        [edge(unit.span.start()), edge(unit.span.end() - 1)]
            .into_iter()
            .flatten()
            .fold(unit.span, Span::cover)
    };
    vec![Pair::from_fn(widened), ends.map(|unit| unit.span)]
}
