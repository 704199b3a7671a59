//! The checks for comments and markup that are sound on each side and wrong together.

use foldhash::HashSet;

use super::draft::{Draft, Fault, Reach};
use crate::merge::chunks::Take;
use crate::merge::reason::Reason;
use crate::party::{Party, PerSide};
use crate::span::Span;
use crate::tree::{Kind, Tree};

/// Finds the edits that the other side's new comment has come to hold.
pub fn commented_edits(draft: &Draft<'_>) -> Vec<Fault> {
    let in_result = Comments::of(draft.tree);
    let on_sides = PerSide::from_fn(|party| Comments::of(draft.versions[party]));
    let mut faults = Vec::new();
    for (index, chunk) in draft.chunks.iter().enumerate() {
        let (&Take::One(party), false) = (&chunk.take, chunk.only_layout) else {
            continue;
        };
        let own = chunk.spans[party];
        let edit = own.trimmed(draft.versions[party].text());
        let last_byte = edit.end().saturating_sub(1).max(edit.start());
        let comment = [edit.start(), last_byte]
            .into_iter()
            .filter(|&offset| on_sides[party].holding(offset).is_none())
            .map(|offset| draft.place(index, offset - own.start()))
            .find_map(|offset| {
                in_result
                    .holding(offset)
                    .filter(|span| span.start() < offset)
            });
        if let Some(comment) = comment {
            faults.extend(draft.blame_within(&[comment], Reason::CommentedOut));
        }
    }
    faults
}

/// A text's comments, those of template languages among them.
struct Comments<'t> {
    tree: &'t Tree,
    of_templates: Vec<Span>,
}

impl<'t> Comments<'t> {
    fn of(tree: &'t Tree) -> Comments<'t> {
        let of_templates = tree.template_comments();
        Comments { tree, of_templates }
    }

    /// The comment that holds the byte at `offset`.
    fn holding(&self, offset: usize) -> Option<Span> {
        let own = self
            .tree
            .enclosing(self.tree.leaf_at(offset), |kind| kind == Kind::Comment);
        let next = self
            .of_templates
            .partition_point(|span| span.end() <= offset);
        let spans = own.map(|id| self.tree[id].span).into_iter();
        spans
            .chain(self.of_templates.get(next).copied())
            .find(|span| span.holds(offset))
    }
}

/// Finds markup without its partner, if the result has more of that than either side.
///
/// Only the first is reported, since it may be the cause of all the others.
pub fn unbalanced(draft: &Draft<'_>) -> Vec<Fault> {
    first_unbalanced(draft).into_iter().collect()
}

fn first_unbalanced(draft: &Draft<'_>) -> Option<Fault> {
    let sides = draft.versions;
    if draft.tree.unbalanced.len()
        <= sides
            .ours
            .unbalanced
            .len()
            .max(sides.theirs.unbalanced.len())
    {
        return None;
    }
    let known = PerSide::from_fn(|party| unbalanced_offsets(sides[party]).collect());
    let first = unbalanced_offsets(draft.tree)
        .filter(|&offset| !was_unbalanced(draft, offset, &known))
        .min()?;
    draft
        .blame_near(first, Reach::Anywhere, Reason::Unbalanced)
        .or_else(|| blame_nearest_half(draft, first))
}

fn unbalanced_offsets(tree: &Tree) -> impl Iterator<Item = usize> {
    tree.unbalanced.iter().map(|markup| markup.start())
}

/// Whether the result's markup at `offset` already lacked its partner on a side that it came from.
fn was_unbalanced(draft: &Draft<'_>, offset: usize, known: &PerSide<HashSet<usize>>) -> bool {
    let origin = draft.origin(offset);
    let mut parties = Party::BOTH.into_iter();
    parties.any(|party| origin[party].is_some_and(|at| known[party].contains(&at)))
}

/// Blames the nearest change that has half a pair of markup.
///
/// That is the likely cause when all the changes near the fault are in conflict already.
fn blame_nearest_half(draft: &Draft<'_>, offset: usize) -> Option<Fault> {
    let nearest = (0..draft.chunks.len())
        .filter(|&index| draft.chunks[index].author().is_some() && has_half_a_pair(draft, index))
        .min_by_key(|&index| draft.spans[index].start().abs_diff(offset))?;
    Some(Fault::new(vec![nearest], Reason::Unbalanced))
}

fn has_half_a_pair(draft: &Draft<'_>, chunk: usize) -> bool {
    Party::BOTH.into_iter().any(|party| {
        let span = draft.chunks[chunk].spans[party];
        draft.versions[party].pairs_cut_by(span).next().is_some()
    })
}
