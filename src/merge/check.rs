//! Parses a merge's result again, and makes conflicts of the changes that are wrong together.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::chunks::{self, Chunk, Party, Take};
use super::{Options, Outcome, verify};
use crate::limits::{Fallback, both};
use crate::parse::Format;
use crate::span::{Span, Versions};
use crate::tree::{Kind, NodeId, Tree};

/// A new conflict can expose another fault; after this many rounds the merge is given up.
const ROUNDS: usize = 12;
/// A fault is blamed on changes this many bytes away in its block, at most.
const BLOCK_REACH: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    /// Only for what is plainly wrong, as a clean line merge is.
    Faults,
    /// Also that structure and words are the ones intended.
    Everything,
}

/// A result with every conflict taken from one side.
pub struct Resolved<'r> {
    pub tree: &'r Tree,
    pub preferred: Party,
    pub chunks: &'r [Chunk],
    /// Where each chunk is in it.
    pub places: &'r [Span],
}

/// Chunks to make conflicts of, and why.
pub struct Fault {
    pub chunks: Vec<usize>,
    pub reason: String,
}

pub fn settle(
    format: &Format,
    trees: Versions<&Tree>,
    chunks: &mut [Chunk],
    depth: Depth,
    options: &Options,
) -> Result<Outcome, Fallback> {
    let texts: Versions<&str> = trees.map(|tree| tree.text());
    for _ in 0..ROUNDS {
        flag_partners(trees, chunks);
        let ((ours, places), conflicted) = (
            resolved(chunks, texts, Party::Ours),
            chunks::conflicts(chunks) > 0,
        );
        let (theirs, their_places) = if conflicted {
            resolved(chunks, texts, Party::Theirs)
        } else {
            Default::default()
        };
        let (our_tree, their_tree) = both(
            2 * theirs.len() * format.slowness,
            || format.parse(&ours),
            || format.parse(&theirs),
        );
        let (our_tree, their_tree) = (our_tree?, their_tree?);
        let result = Resolved {
            tree: &our_tree,
            preferred: Party::Ours,
            chunks,
            places: &places,
        };
        let mut faults: Vec<Fault> = result.faults(trees, depth);
        if conflicted {
            faults.extend(
                Resolved {
                    tree: &their_tree,
                    preferred: Party::Theirs,
                    places: &their_places,
                    ..result
                }
                .faults(trees, depth),
            );
        }
        let mut flagged: bool = false;
        for fault in &faults {
            fault
                .chunks
                .iter()
                .for_each(|&index| flagged |= chunks[index].flag(&fault.reason));
        }
        if !flagged && !conflicted && depth == Depth::Everything && !faults.is_empty() {
            break;
        }
        if !flagged {
            return Ok(super::outcome(
                chunks,
                texts,
                Some(Versions {
                    base: trees.base,
                    ours: &our_tree,
                    theirs: &their_tree,
                }),
                options,
            ));
        }
    }
    Err(Fallback::Unverified(
        "its structure or its words were not the ones intended",
    ))
}

fn resolved(chunks: &[Chunk], texts: Versions<&str>, preferred: Party) -> (String, Vec<Span>) {
    let mut text: String = String::with_capacity(texts[preferred].len());
    let place = |chunk: &Chunk| {
        let start: usize = text.len();
        text.extend([&chunk.padding, chunk.text(texts, preferred)]);
        Span::new(start, text.len())
    };
    let places: Vec<Span> = chunks.iter().map(place).collect();
    (text, places)
}

/// If one end of an element is in conflict, a change to its other end is too. Taking a side then leaves the pair whole.
fn flag_partners(trees: Versions<&Tree>, chunks: &mut [Chunk]) {
    let mut pending: Vec<Versions<Span>> = chunks
        .iter()
        .filter(|chunk| chunk.take == Take::Conflict)
        .map(|chunk| chunk.spans)
        .collect();
    while let Some(spans) = pending.pop() {
        for party in Party::BOTH {
            let (tree, other) = (trees[party], trees[party.other()]);
            let cut = |tree: &Tree, span: Span| {
                tree.pairs_cut_by(span)
                    .map(|id| {
                        (
                            tree[id].kind,
                            tree.name(id).to_owned(),
                            span.contains(Span::at(tree[id].span.start())),
                        )
                    })
                    .collect::<Vec<_>>()
            };
            if cut(tree, spans[party]) == cut(other, spans[party.other()]) {
                continue;
            }
            for id in tree.pairs_cut_by(spans[party]) {
                for end in [tree[id].span.start(), tree[id].span.end() - 1] {
                    for chunk in
                        chunks::overlapping(chunks, |spans| spans[party], Span::new(end, end + 1))
                    {
                        pending.extend(
                            chunk
                                .flag("the other end of this markup is in conflict")
                                .then_some(chunk.spans),
                        );
                    }
                }
            }
        }
    }
}

impl Resolved<'_> {
    fn faults(&self, trees: Versions<&Tree>, depth: Depth) -> Vec<Fault> {
        let mut faults: Vec<Fault> = self.repeated_keys(trees);
        faults.extend(
            self.repeated_attributes()
                .chain(self.ragged_tables(trees))
                .chain(self.swallowed_edits(trees)),
        );
        if faults.is_empty() {
            faults.extend(self.unbalanced(trees));
        }
        if faults.is_empty() && depth == Depth::Everything {
            faults.extend(
                verify::structure(self, trees)
                    .into_iter()
                    .chain(verify::words(self, trees)),
            );
        }
        faults
    }

    /// The chunk that holds the byte at `offset`.
    pub fn chunk_at(&self, offset: usize) -> usize {
        self.places
            .partition_point(|place| place.end() <= offset)
            .min(self.places.len() - 1)
    }

    /// A fault of the changes within `spans`, if both sides have one there.
    fn between(&self, spans: impl IntoIterator<Item = Span>, reason: String) -> Option<Fault> {
        let within = |span: Span| {
            (self.chunk_at(span.start())..self.chunks.len())
                .take_while(move |&index| self.places[index].start() < span.end())
        };
        let chunks: Vec<usize> = spans
            .into_iter()
            .flat_map(within)
            .filter(|&index| self.chunks[index].take != Take::Base && !self.chunks[index].layout)
            .collect();
        let involved = |party: Party| {
            chunks
                .iter()
                .any(|&index| self.chunks[index].take != Take::One(party.other()))
        };
        (involved(Party::Ours) && involved(Party::Theirs)).then_some(Fault { chunks, reason })
    }

    /// A fault of all changes from the block at `offset` to the blocks of each side's nearest change.
    /// With them all in conflict, taking one side gives that side's own text there, which was sound.
    /// If `local`, there is no fault unless both sides changed that one block.
    pub fn near(&self, base: &Tree, offset: usize, reason: &str, local: bool) -> Option<Fault> {
        let here: usize = self.chunk_at(offset);
        let block = |span: Span| {
            span.cover(base[base.block_at(span.start())].span.clip(Span::new(
                span.start().saturating_sub(BLOCK_REACH),
                span.end() + BLOCK_REACH,
            )))
        };
        let inside: usize = if self.chunks[here].take == Take::Base {
            offset.saturating_sub(self.places[here].start())
        } else {
            0
        };
        let mut range: Span = block(Span::at(self.chunks[here].spans.base.start() + inside));
        for party in Party::BOTH {
            let counts = |&index: &usize| {
                [Take::One(party), Take::Larger(party)].contains(&self.chunks[index].take)
                    || !local && self.chunks[index].take == Take::Conflict
            };
            let distance = |&index: &usize| {
                self.places[index].start().saturating_sub(offset)
                    + offset.saturating_sub(self.places[index].end())
            };
            let nearest: Span = self.chunks[[
                (0..here).rev().find(counts),
                (here..self.chunks.len()).find(counts),
            ]
            .into_iter()
            .flatten()
            .min_by_key(distance)?]
            .spans
            .base;
            range =
                Some(range.cover(block(nearest))).filter(|_| !local || range.touches(nearest))?;
        }
        let chunks: Vec<usize> = (0..self.chunks.len())
            .filter(|&index| {
                self.chunks[index].spans.base.touches(range) && self.chunks[index].can_be_flagged()
            })
            .collect();
        (!chunks.is_empty()).then(|| Fault {
            chunks,
            reason: reason.to_owned(),
        })
    }

    fn repeated_keys(&self, trees: Versions<&Tree>) -> Vec<Fault> {
        let mut uses: BTreeMap<&str, Vec<Span>> = BTreeMap::new();
        self.tree.keys.iter().for_each(|key| {
            uses.entry(key.name.of(self.tree.text()))
                .or_default()
                .push(key.name)
        });
        uses.retain(|_, spans| spans.len() > 1);
        let counts: [HashMap<&str, usize>; 2] = Party::BOTH.map(|party| {
            let (tree, mut counts) = (trees[party], HashMap::default());
            tree.keys
                .iter()
                .filter(|_| !uses.is_empty())
                .for_each(|key| *counts.entry(key.name.of(tree.text())).or_default() += 1);
            counts
        });
        let new = uses.into_iter().filter(|(name, spans)| {
            counts
                .iter()
                .all(|counts| spans.len() > counts.get(name).copied().unwrap_or(0))
        });
        new.filter_map(|(name, spans)| {
            self.between(
                spans,
                format!(
                    "the name \"{}\" would stand twice",
                    name.trim_start_matches('[')
                ),
            )
        })
        .collect()
    }

    fn repeated_attributes(&self) -> impl Iterator<Item = Fault> {
        let tree: &Tree = self.tree;
        let named = move |id: &NodeId| {
            tree[*id].kind == Kind::Attribute && tree[id.next()].kind == Kind::Markup
        };
        tree.ids().filter(named).filter_map(move |id| {
            let earlier: NodeId = tree
                .children(tree[id].parent)
                .take_while(|&other| other < id)
                .find(|&other| tree[other].name == tree[id].name)?;
            let one_chunk: bool =
                self.chunk_at(tree[earlier].span.start()) == self.chunk_at(tree[id].span.start());
            self.between(
                [tree[earlier].span, tree[id].span],
                format!(
                    "the attribute \"{}\" would stand twice",
                    tree.text_of(id.next())
                ),
            )
            .filter(|_| !one_chunk)
        })
    }

    /// Tables in which one side's new row lacks the other side's new column.
    fn ragged_tables(&self, trees: Versions<&Tree>) -> impl Iterator<Item = Fault> {
        let tree: &Tree = self.tree;
        let width = |tree: &Tree, row: NodeId| {
            tree.children(row)
                .filter(|&cell| tree[cell].kind == Kind::Cell)
                .count()
        };
        // How far a row's width is from that of its table's first row.
        let misfit = move |tree: &Tree, row: NodeId| {
            let first: NodeId = tree
                .subtree(tree.enclosing(row, |kind| kind == Kind::Table)?)
                .find(|&id| tree[id].kind == Kind::Row)?;
            Some(width(tree, row) as isize - width(tree, first) as isize)
        };
        let mut last_table: Option<NodeId> = None;
        tree.ids()
            .filter(|&id| tree[id].kind == Kind::Row)
            .filter_map(move |row| {
                let (start, index) = (
                    tree[row].span.start(),
                    self.chunk_at(tree[row].span.start()),
                );
                let Take::One(party) = self.chunks[index].take else {
                    return None;
                };
                let own: &Tree = trees[party];
                let original: NodeId = own.enclosing(
                    own.leaf_at(
                        self.chunks[index].spans[party].start() + start
                            - self.places[index].start(),
                    ),
                    |kind| kind == Kind::Row,
                )?;
                let table: NodeId =
                    tree.enclosing(row, |kind| kind == Kind::Table)
                        .filter(|_| {
                            misfit(tree, row) != Some(0)
                                && misfit(tree, row) != misfit(own, original)
                        })?;
                (last_table.replace(table) != Some(table)).then(|| {
                    self.between(
                        [tree[table].span],
                        "one side changed the columns and the other added a row".to_owned(),
                    )
                })?
            })
    }

    /// Edits that the other side's new comment has come to hold.
    fn swallowed_edits(&self, trees: Versions<&Tree>) -> impl Iterator<Item = Fault> {
        let tree: &Tree = self.tree;
        self.chunks
            .iter()
            .zip(self.places)
            .filter(|(chunk, _)| !chunk.layout)
            .filter_map(move |(chunk, &place)| {
                let Take::One(party) = chunk.take else {
                    return None;
                };
                let (own, text) = (trees[party], place.trimmed(tree.text()));
                let strictly_in = |tree: &Tree, offset: usize| {
                    tree.enclosing(tree.leaf_at(offset), |kind| kind == Kind::Comment)
                        .filter(|&id| tree[id].span.overlaps(Span::at(offset)))
                };
                let offsets =
                    [text.start(), text.end().saturating_sub(1).max(text.start())].into_iter();
                let mut live = offsets.filter(|offset| {
                    !own.is_commented(
                        own.leaf_at(chunk.spans[party].start() + offset - place.start()),
                    )
                });
                let comment: NodeId = live.find_map(|offset| strictly_in(tree, offset))?;
                self.between(
                    [tree[comment].span],
                    "one side commented out what the other edited".to_owned(),
                )
            })
    }

    /// Markup without its partner, where it had one on each side.
    fn unbalanced(&self, trees: Versions<&Tree>) -> Option<Fault> {
        if self.tree.unbalanced.len()
            <= trees
                .ours
                .unbalanced
                .len()
                .max(trees.theirs.unbalanced.len())
        {
            return None;
        }
        let known: [foldhash::HashSet<usize>; 2] = Party::BOTH.map(|party| {
            trees[party]
                .unbalanced
                .iter()
                .map(|span| span.start())
                .collect()
        });
        let is_new = |markup: &&Span| {
            let (chunk, place) = (
                &self.chunks[self.chunk_at(markup.start())],
                self.places[self.chunk_at(markup.start())],
            );
            let had = |party: Party| {
                chunk.source(party) == party
                    && known[party as usize]
                        .contains(&(chunk.spans[party].start() + markup.start() - place.start()))
            };
            !had(Party::Ours) && !had(Party::Theirs)
        };
        // The first fault may be the cause of all the others.
        let first: usize = self
            .tree
            .unbalanced
            .iter()
            .filter(is_new)
            .map(|markup| markup.start())
            .min()?;
        let reason: &str = "together these changes leave markup unbalanced";
        // If all changes nearby are in conflict already, the cause is the nearest other one that has half a pair.
        let has_half = |&index: &usize| {
            self.chunks[index].can_be_flagged()
                && Party::BOTH.iter().any(|&party| {
                    trees[party]
                        .pairs_cut_by(self.chunks[index].spans[party])
                        .next()
                        .is_some()
                })
        };
        self.near(trees.base, first, reason, false).or_else(|| {
            let mut halves: Vec<usize> = (0..self.chunks.len()).filter(has_half).collect();
            halves.sort_by_key(|&index| self.places[index].start().abs_diff(first));
            Some(Fault {
                chunks: vec![*halves.first()?],
                reason: reason.to_owned(),
            })
        })
    }
}
