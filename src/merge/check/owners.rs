//! The check that new text still has what it was written for.
//!
//! Text belongs to more than its containers. A paragraph belongs to the heading above it, a line of
//! code to the line that it is indented under, and a label to the block after it. If the other side
//! removed that owner, the text would pass to another.

use super::draft::{Draft, Fault};
use crate::merge::assembly::{Filled, Run};
use crate::merge::changelog;
use crate::merge::chunks::Take;
use crate::merge::reason::Reason;
use crate::party::Party;
use crate::span::Span;
use crate::tree::{Blanks, Kind, Property, Tree, is_below};

/// The search for the line or item that another belongs to passes this many at most.
const LOOK_BACK: usize = 200;

/// Finds the insertions that have lost their owner, and new entries that a release took in.
pub fn orphans(draft: &Draft<'_>) -> Vec<Fault> {
    let mut faults = Vec::new();
    for run in &draft.runs(&draft.filled) {
        for &member in run.members {
            let Take::One(party) = draft.chunks[member.chunk].take else {
                continue;
            };
            let reason = if is_released(draft, party, member) {
                Reason::Released
            } else if is_orphan(draft, party, member, run) {
                Reason::Orphaned
            } else {
                continue;
            };
            faults.push(Fault::new(vec![member.chunk], reason));
        }
    }
    faults
}

/// Whether a whole entry stands under "Unreleased" on its side, and not in the result.
fn is_released(draft: &Draft<'_>, party: Party, member: Filled) -> bool {
    let (side, tokens) = (draft.versions[party], draft.in_source(member));
    if !holds_whole_block(side, tokens) {
        return false;
    }
    let before = changelog::titles_over(side, tokens.start());
    let after = changelog::titles_over(draft.tree, draft.in_result(member).start());
    changelog::is_released(&before, &after)
}

fn holds_whole_block(tree: &Tree, tokens: Span) -> bool {
    tree.leaves_in(tokens)
        .filter_map(|leaf| tree.enclosing(leaf, Kind::is_block))
        .any(|block| tokens.contains(tree.without_layout(tree[block].span)))
}

/// Whether nothing is left of one of an insertion's owners, on either side of it.
fn is_orphan(draft: &Draft<'_>, party: Party, member: Filled, run: &Run<'_>) -> bool {
    let (side, tokens) = (draft.versions[party], draft.in_source(member));
    if draft.replaced(member.chunk).is_some() && !draft.chunks[member.chunk].is_as_git {
        return false;
    }
    let anchors = run.before.iter().chain(&run.after);
    let kept: Vec<usize> = anchors
        .map(|anchor| anchor.versions[party])
        .filter(|&offset| is_shown(side, offset))
        .collect();
    let owners = [
        section(draft, party, tokens),
        line_above(side, tokens),
        item_above(side, tokens),
        labelled_block(side, tokens),
    ];
    owners.into_iter().flatten().any(|owner| {
        !kept.iter().any(|&offset| owner.holds(offset)) && is_removed(draft, party, owner.start())
    })
}

/// A link definition belongs to no section, though it stands in one.
fn is_shown(tree: &Tree, offset: usize) -> bool {
    let mut above = tree.ancestors(tree.leaf_at(offset));
    !above.any(|id| tree.has(id, Property::Entry))
}

/// Whether the other side took out a byte of this one.
fn is_removed(draft: &Draft<'_>, party: Party, offset: usize) -> bool {
    let chunk = draft.chunk_over(party, offset);
    chunk.is_some_and(|chunk| draft.chunks[chunk].author() == Some(party.other()))
}

/// The innermost section around some new text that is not itself new.
fn section(draft: &Draft<'_>, party: Party, tokens: Span) -> Option<Span> {
    let side = draft.versions[party];
    if !is_shown(side, tokens.start()) {
        return None;
    }
    let scopes = side.heading_chain(side.heading_at(tokens.start())?);
    scopes
        .map(|heading| side.without_layout(heading.scope))
        .find(|scope| {
            let chunk = draft.chunk_over(party, scope.start());
            chunk.is_some_and(|chunk| draft.chunks[chunk].author() != Some(party))
        })
}

/// From the line that a new line is indented under to the new line, where indentation counts.
fn line_above(tree: &Tree, tokens: Span) -> Option<Span> {
    let leaf = tree.leaf_at(tokens.start());
    if tree[leaf].blanks < Blanks::Lines {
        return None;
    }
    let depth = tree.margin_before(tokens.start())?.len();
    let block = tree[tree.block_at(tokens.start())].span;
    let lines = (tree.line_at(block.start())..tree.line_at(tokens.start())).rev();
    let mut starts = lines
        .take(LOOK_BACK)
        .map(|line| tree.gap_at(tree.line_start(line)).end());
    let owner = starts.find(|&start| {
        let margin = tree.margin_before(start);
        margin.is_some_and(|margin| margin.len() < depth)
    })?;
    (tree[tree.leaf_at(owner)].blanks >= Blanks::Lines).then(|| Span::new(owner, tokens.start()))
}

/// From the item that a new one belongs to, to the new one, where the two are siblings.
///
/// That is so for a term and its definition, and for bullets that grow with the depth.
fn item_above(tree: &Tree, tokens: Span) -> Option<Span> {
    let item = tree.enclosing(tree.leaf_at(tokens.start()), |kind| kind == Kind::Item)?;
    if tree[item].span.start() != tokens.start() || tree.has(item, Property::BindsToNext) {
        return None;
    }
    let earlier = tree.siblings_before(item).take(LOOK_BACK);
    let owner = earlier
        .filter(|&id| tree[id].kind == Kind::Item)
        .find(|&id| {
            is_below(tree.bullet(item), tree.bullet(id)) || tree.has(id, Property::BindsToNext)
        })?;
    Some(Span::new(tree[owner].span.start(), tokens.start()))
}

/// The block after some new text that ends in a label or the like.
fn labelled_block(tree: &Tree, tokens: Span) -> Option<Span> {
    let mut above = tree.ancestors(tree.leaf_at(tokens.end() - 1));
    let label = above.find(|&id| tree.has(id, Property::BindsToNext))?;
    let next = tree.gap_at(tree[label].span.end()).end();
    let block = tree[tree.block_at(next)].span;
    (tokens.contains(tree.without_layout(tree[label].span)) && next < tree.text().len())
        .then(|| Span::new(next, block.end()))
}
