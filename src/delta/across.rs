//! Finds text that was cut from one file and pasted into another.

use std::cmp::Reverse;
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
/// Blocks still moved together if this many between them were dropped or added on the way.
const SKIPPED_BLOCKS: usize = 8;
const STEPS: usize = 50_000_000;

/// A delta with its old and new path.
type File<'d> = (Pair<String>, &'d mut Delta);

/// A block of text inside a deletion or an insertion.
#[derive(Clone, Copy)]
struct Block {
    file: usize,
    /// The whole deletion or insertion.
    edit: Span,
    span: Span,
}

/// Adds a relocation to both deltas of each move between files.
pub fn link_moves_between_files(files: &mut [File<'_>]) {
    let blocks = Pair::from_fn(|side| {
        let all = files.iter().enumerate();
        all.flat_map(|(file, (_, delta))| blocks(delta, file, side))
            .collect::<Vec<_>>()
    });
    let pairs = likely_sources(files, &blocks);
    let mut chains: Vec<&[Pair<usize>]> = pairs.chunk_by(|a, b| follows(&blocks, *a, *b)).collect();
    chains.sort_by_key(|chain| Reverse(chain.len()));
    let mut budget = Budget(STEPS);
    let mut taken: Pair<Vec<Vec<Span>>> = Pair::from_fn(|_| vec![Vec::new(); files.len()]);
    let mut count = 0;
    for chain in chains {
        let ends = Pair::from_fn(|side| {
            let (first, last) = (
                blocks[side][chain[0][side]],
                blocks[side][chain[chain.len() - 1][side]],
            );
            Block {
                span: first.span.union(last.span),
                ..first
            }
        });
        let trees = Pair::from_fn(|side| &*files[ends[side].file].1.trees[side]);
        let others = Pair::from_fn(|side| &taken[side][ends[side].file][..]);
        if let Some(found) = confirm(trees, ends, others, &mut budget) {
            count += 1;
            add_move(files, ends.map(|end| end.file), &found, count);
            for side in Side::BOTH {
                taken[side][ends[side].file].push(found.spans[side]);
            }
        }
    }
    if count > 0 {
        for (_, delta) in files {
            delta.index();
        }
    }
}

fn blocks(delta: &Delta, file: usize, side: Side) -> Vec<Block> {
    let tree = delta.trees()[side];
    let mut blocks: Vec<Block> = Vec::new();
    let pieces = delta
        .segments
        .iter()
        .filter(|segment| segment.is_edit() && segment.spans[side].len() >= MIN_BYTES)
        .flat_map(|segment| delta.pieces(side, segment.spans[side]));
    for (edit, _) in pieces.filter(|(_, owner)| owner.is_none()) {
        for leaf in tree.leaves_in(edit) {
            let block = tree
                .enclosing(leaf, Kind::is_block)
                .map_or(edit, |id| tree[id].span);
            let span = block.clip(edit).trimmed(tree.text());
            if matches!(tree[leaf].kind, Kind::Prose | Kind::Verbatim)
                && !span.is_empty()
                && blocks
                    .last()
                    .is_none_or(|last| last.span.end() <= span.start())
            {
                blocks.push(Block { file, edit, span });
            }
        }
    }
    blocks
}

/// For each new block, the old one of another file that has over a quarter of its runs of words.
fn likely_sources(files: &[File<'_>], blocks: &Pair<Vec<Block>>) -> Vec<Pair<usize>> {
    let mut all = blocks.old.iter().chain(&blocks.new);
    if blocks.new.is_empty() || all.all(|block| block.file == blocks.new[0].file) {
        return Vec::new();
    }
    let shingles_of =
        |side: Side, block: &Block| shingles(block.span.of(files[block.file].1.trees[side].text()));
    let mut holders: HashMap<u64, usize> = HashMap::default();
    for (old, block) in blocks.old.iter().enumerate() {
        for shingle in shingles_of(Side::Old, block) {
            holders.entry(shingle).or_insert(old);
        }
    }
    let mut pairs = Vec::new();
    for (new, block) in blocks
        .new
        .iter()
        .enumerate()
        .filter(|_| !holders.is_empty())
    {
        let own = shingles_of(Side::New, block);
        let mut votes: BTreeMap<usize, usize> = BTreeMap::new();
        for &old in own.iter().filter_map(|shingle| holders.get(shingle)) {
            if blocks.old[old].file != block.file {
                *votes.entry(old).or_default() += 1;
            }
        }
        if let Some((old, count)) = votes.into_iter().max_by_key(|&(_, count)| count)
            && 4 * count > own.len()
        {
            pairs.push(Pair::new(old, new));
        }
    }
    pairs
}

fn shingles(text: &str) -> Vec<u64> {
    let words: Vec<&str> = tokens::words(text).collect();
    let runs = words.windows(SHINGLE_WORDS);
    runs.map(|run| FixedState::default().hash_one(run))
        .collect()
}

fn follows(blocks: &Pair<Vec<Block>>, first: Pair<usize>, second: Pair<usize>) -> bool {
    Side::BOTH.into_iter().all(|side| {
        let (a, b) = (blocks[side][first[side]], blocks[side][second[side]]);
        (first[side]..=first[side] + SKIPPED_BLOCKS).contains(&second[side])
            && (a.file, a.edit) == (b.file, b.edit)
    })
}

/// Compares the two ends, first with the headings and tags around them and then as they are.
fn confirm(
    trees: Pair<&Tree>,
    ends: Pair<Block>,
    taken: Pair<&[Span]>,
    budget: &mut Budget,
) -> Option<Duplicate> {
    let is_free = |spans: &Pair<Span>| {
        Side::BOTH
            .into_iter()
            .all(|side| taken[side].iter().all(|span| !span.overlaps(spans[side])))
    };
    let wide = Pair::from_fn(|side| widened(trees[side], ends[side]));
    [wide, ends.map(|block| block.span)]
        .into_iter()
        .filter(is_free)
        .map(|spans| matching::compare_spans(trees, spans, budget))
        .find(Duplicate::is_convincing)
}

/// With the nodes at its edges that were cut or pasted too, unless they add much to it.
fn widened(tree: &Tree, block: Block) -> Span {
    let most_bytes = block.span.len() * 3 / 2 + MIN_BYTES;
    let mut wide = block.span;
    for offset in [block.span.start(), block.span.end() - 1] {
        let outermost = tree
            .ancestors(tree.leaf_at(offset))
            .map(|id| tree[id].span.trimmed(tree.text()))
            .take_while(|&span| {
                block.edit.contains(span) && span.union(block.span).len() <= most_bytes
            })
            .last();
        wide = wide.union(outermost.unwrap_or(wide));
    }
    wide
}

fn add_move(files: &mut [File<'_>], ends: Pair<usize>, found: &Duplicate, id: usize) {
    let trees = Pair::from_fn(|side| files[ends[side]].1.trees[side].clone());
    let segments = segments::of_duplicate(trees.as_deref(), found);
    for side in Side::BOTH {
        let other = side.other();
        let abroad = Abroad {
            side: other,
            path: files[ends[other]].0[other].clone(),
            tree: trees[other].clone(),
            id,
        };
        files[ends[side]].1.relocations.push(Relocation {
            abroad: Some(abroad),
            ..Relocation::new(RelocationKind::Move, found.spans, segments.clone())
        });
    }
}
