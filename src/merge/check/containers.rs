//! The check that each word lies in the lists, quotes, cells, comments and so on that it should.
//!
//! A word's chain of containers is kept as the sum of their hashes. So what a side did to a chain
//! is a difference, and two sides' changes can be added up.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;

use super::draft::{Draft, Fault};
use crate::merge::assembly::{Anchor, Copied, Filled, Run};
use crate::merge::chunks::Take;
use crate::merge::reason::Reason;
use crate::party::{Party, zip};
use crate::span::{Span, Versions};
use crate::tree::{Kind, NodeId, Property, Tree};

/// Finds the new text whose containers are neither its side's nor those of the text around it.
pub fn of_new_text(draft: &Draft<'_>) -> Vec<Fault> {
    let chains = draft.chains();
    let mut faults = Vec::new();
    for run in &draft.runs(&draft.filled) {
        let mut members = run.members.iter();
        if let Some(&stray) = members.find(|&&member| is_out_of_context(draft, chains, run, member))
        {
            faults.push(draft.blame_run(run, stray, Reason::OutOfContext));
        }
    }
    faults
}

/// Finds the kept text whose containers the two sides' changes do not explain.
pub fn of_kept_text(draft: &Draft<'_>) -> Vec<Fault> {
    let copies = draft.copies.iter();
    let kept = copies.filter(|copy| draft.chunks[copy.chunk].is_untouched());
    let strays = kept.filter_map(|&copy| first_stray(draft, copy));
    draft.blame_misreadings(strays, &Reason::OutOfContext)
}

/// The chain of every node, in the three versions and in the result.
pub struct Chains {
    versions: Versions<Vec<u64>>,
    result: Vec<u64>,
}

impl Chains {
    pub fn new(versions: Versions<&Tree>, result: &Tree) -> Chains {
        Chains {
            versions: versions.map(chains_of),
            result: chains_of(result),
        }
    }
}

fn chains_of(tree: &Tree) -> Vec<u64> {
    let mut chains = vec![0_u64; tree.len()];
    for id in tree.ids().skip(1) {
        chains[id.index()] = chains[tree[id].parent.index()].wrapping_add(link(tree, id));
    }
    chains
}

/// What a node adds to a chain. Those that come and go with distant text add nothing.
fn link(tree: &Tree, id: NodeId) -> u64 {
    let hasher = FixedState::default();
    match tree[id].kind {
        kind if kind.is_leaf() => 0,
        Kind::Tag | Kind::Section | Kind::Row => 0,
        Kind::Link if tree.has(id, Property::Reference) => 0,
        // What kind an element is may depend on what stands beside it.
        _ if !tree.name(id).is_empty() => hasher.hash_one(tree.name(id)),
        Kind::Paragraph => 0,
        kind => hasher.hash_one(kind),
    }
}

/// Whether a chain has both sides' changes, or where both changed it, at least one side's.
fn is_explained(versions: Versions<u64>, found: u64) -> bool {
    let Versions { base, ours, theirs } = versions;
    let both_changed = ours != base && theirs != base;
    found == ours.wrapping_add(theirs).wrapping_sub(base)
        || (both_changed && (found == ours || found == theirs))
}

/// Where in the result a stretch of kept text first has a chain that is not explained.
fn first_stray(draft: &Draft<'_>, copy: Copied) -> Option<usize> {
    let chains = draft.chains();
    let starts = draft.chunks[copy.chunk]
        .spans
        .map(|span| span.start() + copy.from);
    let Versions { base, ours, theirs } = zip(draft.versions, starts);
    let places = [base, ours, theirs, (draft.tree, copy.span.start())];
    let (offset, _) =
        InStep::new(places, copy.span.len()).find(|&(_, [base, ours, theirs, found])| {
            let leaves = zip(chains.versions.as_ref(), Versions { base, ours, theirs });
            let expected = leaves.map(|(chains, leaf)| chains[leaf.index()]);
            !is_explained(expected, chains.result[found.index()])
        })?;
    Some(copy.span.start() + offset)
}

fn is_out_of_context(draft: &Draft<'_>, chains: &Chains, run: &Run<'_>, member: Filled) -> bool {
    let chunk = &draft.chunks[member.chunk];
    if !matches!(chunk.take, Take::One(_) | Take::Larger(_)) {
        return false;
    }
    let party = draft.source(member.chunk);
    let text = NewText {
        draft,
        chains,
        party,
        anchors: [run.before, run.after],
        replaced: draft.replaced(member.chunk).map(|replaced| {
            let places = zip(zip(draft.versions, chains.versions.as_ref()), replaced);
            places.map(|((tree, chains), tokens)| chains[tree.leaf_at(tokens.start()).index()])
        }),
        is_as_git: chunk.is_as_git,
    };
    draft.copies_of(member.chunk).iter().any(|copy| {
        let in_side = (
            draft.versions[party],
            chunk.spans[party].start() + copy.from,
        );
        InStep::new([in_side, (draft.tree, copy.span.start())], copy.span.len())
            .any(|(_, [own, found])| !text.has_its_context(own, found))
    })
}

/// One side's new text, with what it is measured against.
struct NewText<'n> {
    draft: &'n Draft<'n>,
    chains: &'n Chains,
    party: Party,
    /// The kept text before and after it.
    anchors: [Option<Anchor>; 2],
    /// The chains of the text that it replaces.
    replaced: Option<Versions<u64>>,
    is_as_git: bool,
}

/// How a new word stands to one of its anchors.
struct Bearing {
    /// How many containers they share on the word's side.
    shared: usize,
    /// Whether the word's further containers are the same in the result, and running text that it
    /// continues has not gone into a block or a comment without it.
    is_kept: bool,
}

impl NewText<'_> {
    /// Judges a leaf of the side by the leaf that the result has for it.
    fn has_its_context(&self, own: NodeId, found: NodeId) -> bool {
        let own_chain = self.chains.versions[self.party][own.index()];
        let found_chain = self.chains.result[found.index()];
        if let Some(mut expected) = self.replaced {
            expected[self.party] = own_chain;
            if is_explained(expected, found_chain) {
                return own_chain == found_chain || !self.may_hide_layout(own, found);
            }
        }
        // A word goes with the anchor that it shares more with, as a sentence goes with the
        // paragraph that it ends. Between equals it follows a change to both, and not to one.
        let [before, after] = self.anchors.map(|anchor| self.bearing(anchor, own, found));
        match before.shared.cmp(&after.shared) {
            std::cmp::Ordering::Greater => before.is_kept,
            std::cmp::Ordering::Less => after.is_kept,
            std::cmp::Ordering::Equal if own_chain == found_chain => {
                before.is_kept || after.is_kept
            }
            std::cmp::Ordering::Equal => before.is_kept && after.is_kept,
        }
    }

    /// Whether git's lines may hold a rewrap, and have come to lie where more blanks count.
    fn may_hide_layout(&self, own: NodeId, found: NodeId) -> bool {
        let side = self.draft.versions[self.party];
        self.is_as_git && self.draft.tree[found].blanks > side[own].blanks
    }

    /// An end of the text is an anchor that only the root holds.
    fn bearing(&self, anchor: Option<Anchor>, own: NodeId, found: NodeId) -> Bearing {
        let side = self.draft.versions[self.party];
        let in_side = common(side, own, anchor.map(|anchor| anchor.versions[self.party]));
        let in_result = common(self.draft.tree, found, anchor.map(|anchor| anchor.result));
        let own_rest = below(&self.chains.versions[self.party], in_side, own);
        let above = side.ancestors(in_side);
        let is_left_behind = anchor.is_some_and(|anchor| {
            !is_set_apart(side, in_side, anchor.versions[self.party])
                && side.enclosing(own, Kind::is_block) == side.enclosing(in_side, Kind::is_block)
                && is_set_apart(self.draft.tree, in_result, anchor.result)
        });
        Bearing {
            shared: above.filter(|&id| side[id].kind != Kind::Section).count(),
            is_kept: !is_left_behind && own_rest == below(&self.chains.result, in_result, found),
        }
    }
}

/// The innermost container of a leaf that also holds the byte at `anchor`.
fn common(tree: &Tree, leaf: NodeId, anchor: Option<usize>) -> NodeId {
    let mut above = tree.ancestors(tree[leaf].parent);
    let found = anchor.and_then(|anchor| above.find(|&id| tree[id].span.holds(anchor)));
    found.unwrap_or(NodeId::ROOT)
}

/// Whether a block or a comment within `container` holds the byte at `offset`.
fn is_set_apart(tree: &Tree, container: NodeId, offset: usize) -> bool {
    let mut within = tree
        .ancestors(tree.leaf_at(offset))
        .take_while(|&id| id != container);
    within.any(|id| {
        link(tree, id) != 0 && (tree[id].kind.is_block() || tree[id].kind == Kind::Comment)
    })
}

/// The part of a leaf's chain that lies below one of its containers.
fn below(chains: &[u64], container: NodeId, leaf: NodeId) -> u64 {
    chains[leaf.index()].wrapping_sub(chains[container.index()])
}

/// Walks over one stretch of text in several trees, and stops wherever one has a new leaf.
///
/// It yields how far into the stretch it is, and each tree's leaf. Layout is passed over.
struct InStep<'t, const N: usize> {
    /// Each tree, and where the stretch starts in it.
    places: [(&'t Tree, usize); N],
    leaves: [NodeId; N],
    at: usize,
    length: usize,
}

impl<'t, const N: usize> InStep<'t, N> {
    fn new(places: [(&'t Tree, usize); N], length: usize) -> Self {
        InStep {
            places,
            leaves: places.map(|(tree, start)| tree.leaf_at(start)),
            at: 0,
            length,
        }
    }
}

impl<const N: usize> Iterator for InStep<'_, N> {
    type Item = (usize, [NodeId; N]);

    fn next(&mut self) -> Option<Self::Item> {
        while self.at < self.length {
            let from = self.at;
            let mut to = self.length;
            let mut is_layout = false;
            for (&(tree, start), leaf) in self.places.iter().zip(&mut self.leaves) {
                while !tree[*leaf].kind.is_leaf() || tree[*leaf].span.end() <= start + from {
                    *leaf = leaf.next();
                }
                to = to.min(tree[*leaf].span.end() - start);
                is_layout |= tree[*leaf].kind == Kind::Layout;
            }
            self.at = to;
            let (tree, start) = self.places[0];
            if !is_layout && !Span::new(from, to).after(start).is_blank(tree.text()) {
                return Some((from, self.leaves));
            }
        }
        None
    }
}
