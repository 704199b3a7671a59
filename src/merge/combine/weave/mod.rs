//! Keeps both sides' insertions at one place, where the trees say in what order.
//!
//! Each way of ordering them cuts the two insertions into whole nodes and gives a list of
//! [`Turn`]s. [`order`] lists the ways. Where none applies, the conflict stays.

mod depth;
mod headings;
mod sorted;

use std::collections::VecDeque;

use crate::merge::chunks::{self, Chunk, Take};
use crate::merge::reason::{Clash, Reason};
use crate::party::{Party, PerSide, zip};
use crate::span::{Span, Versions};
use crate::tree::{Kind, NodeId, Property, Tree};

/// Two insertions with more nodes than this are not compared node by node.
const MAX_NODES: usize = 500;

/// Replaces each conflict between two insertions that can be ordered.
pub fn weave(trees: Versions<&Tree>, chunks: Vec<Chunk>, keep_both: bool) -> Vec<Chunk> {
    let mut woven: Vec<Chunk> = Vec::with_capacity(chunks.len());
    let mut rest = VecDeque::from(chunks);
    while let Some(chunk) = rest.pop_front() {
        let Some(both) = Insertions::new(trees, &chunk) else {
            woven.push(chunk);
            continue;
        };
        let is_alone = is_kept(woven.iter().rev(), trees.base) && is_kept(rest.iter(), trees.base);
        let Some(turns) = order(&both, is_alone, keep_both) else {
            woven.push(chunk);
            continue;
        };
        // The new chunks share out the whole gap, so its other parts leave their chunks.
        let mut spans = chunk.spans;
        while let Some(part) =
            take_end(&mut woven, both.gap).or_else(|| take_start(&mut rest, both.gap))
        {
            spans = zip(spans, part).map(|(span, part)| span.union(part));
        }
        woven.extend(as_chunks(spans, &turns));
    }
    woven
}

/// Whether the first token in some chunks is untouched, if there is one.
fn is_kept<'c>(chunks: impl Iterator<Item = &'c Chunk>, base: &Tree) -> bool {
    let mut chunks = chunks.filter(|chunk| !chunk.only_layout);
    let first = chunks
        .find(|chunk| !chunk.is_untouched() || !base.without_layout(chunk.spans.base).is_empty());
    first.is_none_or(Chunk::is_untouched)
}

fn is_layout_within(chunk: &Chunk, gap: Span) -> bool {
    (chunk.is_untouched() || chunk.only_layout) && gap.contains(chunk.spans.base)
}

/// Takes the part of a gap that the last chunk has off the list.
fn take_end(chunks: &mut Vec<Chunk>, gap: Span) -> Option<Versions<Span>> {
    if let Some(whole) = chunks.pop_if(|last| is_layout_within(last, gap)) {
        return Some(whole.spans);
    }
    let last = chunks.last_mut()?;
    let own = last.spans.base;
    if !last.is_untouched() || !own.holds(gap.start()) {
        return None;
    }
    let kept = gap.start() - own.start();
    let part = last.part(Span::new(kept, own.len()));
    *last = last.part(Span::new(0, kept));
    Some(part.spans)
}

/// Takes the part of a gap that the first chunk has off the list.
fn take_start(chunks: &mut VecDeque<Chunk>, gap: Span) -> Option<Versions<Span>> {
    let first = chunks.front_mut()?;
    if is_layout_within(first, gap) {
        return chunks.pop_front().map(|whole| whole.spans);
    }
    let own = first.spans.base;
    if !first.is_untouched() || own.start() >= gap.end() {
        return None;
    }
    let blanks = gap.end() - own.start();
    let part = first.part(Span::new(0, blanks));
    *first = first.part(Span::new(blanks, own.len()));
    Some(part.spans)
}

/// What each side put into one gap of the base.
pub struct Insertions<'t> {
    trees: Versions<&'t Tree>,
    gap: Span,
    /// From each side's first new token to its last.
    tokens: PerSide<Span>,
}

/// The next stretch of the result: one side's, or one that both sides have.
#[derive(Clone, Copy)]
pub enum Turn {
    One(Party, Span),
    /// All that a side has left, with the blanks after it in place of those before the next turn.
    Rest(Party),
    Both {
        ours: Span,
        theirs: Span,
    },
}

/// Tries each way in turn. `is_alone` tells that the tokens around the gap are untouched.
fn order(both: &Insertions<'_>, is_alone: bool, keep_both: bool) -> Option<Vec<Turn>> {
    depth::order(both)
        .filter(|_| is_alone)
        .or_else(|| by_key(both))
        .or_else(|| by_heading(both, keep_both))
}

fn by_key(both: &Insertions<'_>) -> Option<Vec<Turn>> {
    sorted::order(both, &both.nodes(|_, _| false)?)
}

/// Nodes without a place of their own are always both kept, and other blocks on request.
fn by_heading(both: &Insertions<'_>, keep_both: bool) -> Option<Vec<Turn>> {
    let nodes = both.nodes(headings::is_opened_up)?;
    let all = |wanted: fn(&Tree, NodeId) -> bool| {
        let mut parties = Party::BOTH.into_iter();
        parties.all(|party| nodes[party].iter().all(|&id| wanted(both.trees[party], id)))
    };
    let is_block = |tree: &Tree, id: NodeId| tree[id].kind.is_block();
    if all(has_no_place) || (keep_both && all(is_block)) {
        return headings::order(both, &nodes);
    }
    None
}

/// Whether a node's place among its siblings means nothing.
fn has_no_place(tree: &Tree, id: NodeId) -> bool {
    let is_attribute =
        tree[id].kind == Kind::Attribute && tree.has(tree[id].parent, Property::Unordered);
    is_attribute || tree.has(id, Property::Entry)
}

impl<'t> Insertions<'t> {
    fn new(trees: Versions<&'t Tree>, chunk: &Chunk) -> Option<Insertions<'t>> {
        if chunk.take != Take::Conflict(Reason::Clash(Clash::SamePlace)) {
            return None;
        }
        let tokens = zip(trees, chunk.spans).map(|(tree, span)| tree.without_layout(span));
        let are_insertions =
            tokens.base.is_empty() && !tokens.ours.is_empty() && !tokens.theirs.is_empty();
        are_insertions.then(|| Insertions {
            trees,
            gap: trees.base.gap_at(chunk.spans.base.start()),
            tokens: PerSide::from_fn(|party| tokens[party]),
        })
    }

    /// The whole nodes that each insertion consists of, if it does.
    ///
    /// A node that `is_opened_up` is replaced by its children.
    fn nodes(&self, is_opened_up: fn(&Tree, NodeId) -> bool) -> Option<PerSide<Vec<NodeId>>> {
        let [ours, theirs] = Party::BOTH
            .map(|party| whole_nodes(self.trees[party], self.tokens[party], is_opened_up));
        Some(PerSide {
            ours: ours?,
            theirs: theirs?,
        })
    }

    /// A side's node without the layout at its ends.
    fn span(&self, party: Party, id: NodeId) -> Span {
        let tree = self.trees[party];
        tree.without_layout(tree[id].span)
    }

    /// Whether a node of ours and one of theirs differ in layout at most.
    fn are_alike(&self, ours: NodeId, theirs: NodeId) -> bool {
        let spans = Versions {
            base: Span::default(),
            ours: self.span(Party::Ours, ours),
            theirs: self.span(Party::Theirs, theirs),
        };
        let [one, other] =
            Party::BOTH.map(|party| super::token_texts(self.trees[party], spans[party]));
        one.eq(other) && super::have_same_inner_joints(self.trees, spans)
    }
}

fn whole_nodes(
    tree: &Tree,
    mut rest: Span,
    is_opened_up: fn(&Tree, NodeId) -> bool,
) -> Option<Vec<NodeId>> {
    let mut nodes = Vec::new();
    while !rest.is_empty() {
        let above = tree.ancestors(tree.leaf_at(rest.start()));
        let within = above.take_while(|&id| {
            id != NodeId::ROOT && rest.contains(tree.without_layout(tree[id].span))
        });
        let node = within.filter(|&id| !is_opened_up(tree, id)).last()?;
        if tree[node].kind.is_leaf() || nodes.len() == MAX_NODES {
            return None;
        }
        nodes.push(node);
        rest = tree.without_layout(Span::new(tree[node].span.end(), rest.end()));
    }
    Some(nodes)
}

/// Makes a chunk of each turn, with the blanks that its side has before it.
fn as_chunks(spans: Versions<Span>, turns: &[Turn]) -> Vec<Chunk> {
    let mut chunks = Vec::new();
    let mut reached = spans.map(Span::start);
    let mut last_author = Party::Ours;
    for (index, &turn) in turns.iter().enumerate() {
        let mut ends = reached;
        let take = match turn {
            Turn::One(party, tokens) if !lacks_blanks_after(&turns[index..], reached) => {
                ends[party] = tokens.end();
                last_author = party;
                Take::One(party)
            }
            Turn::One(party, _) | Turn::Rest(party) => {
                ends[party] = spans[party].end();
                if let Some(&Turn::One(next, following)) = turns.get(index + 1) {
                    ends[next] = following.start();
                }
                Take::One(party)
            }
            Turn::Both { ours, theirs } => {
                (ends.ours, ends.theirs) = (ours.end(), theirs.end());
                Take::Shared(last_author)
            }
        };
        let own = zip(reached, ends).map(|(start, end)| Span::new(start, end));
        chunks.push(Chunk::new(own, take));
        reached = ends;
    }
    let blanks = zip(reached, spans).map(|(start, span)| Span::new(start, span.end()));
    chunks.push(Chunk {
        only_layout: true,
        ..Chunk::new(blanks, Take::One(last_author))
    });
    debug_assert_eq!(
        chunks::spans_of_run(&chunks[0], &chunks[chunks.len() - 1]),
        spans
    );
    chunks
}

/// Whether the first turn is its side's last, and the other side has no blanks before its next, as
/// at the start of a file.
fn lacks_blanks_after(turns: &[Turn], reached: Versions<usize>) -> bool {
    let [Turn::One(party, _), Turn::One(next, following), later @ ..] = turns else {
        return false;
    };
    let is_next = |turn: &Turn| matches!(turn, Turn::One(author, _) if author == next);
    party != next && following.start() == reached[*next] && later.iter().all(is_next)
}
