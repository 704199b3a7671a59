//! Makes the chunks of a merge from the two sides' deltas.
//!
//! [`amendments`] lists what each side did to the base. Amendments that [`rules`] finds too close
//! form a group, and each group becomes one chunk. Those that are apart are all taken. [`weave`]
//! then solves the conflicts between insertions that have an order.

mod amendments;
mod larger;
mod renumbering;
mod rules;
mod weave;

use std::ops::Range;

use super::ancestor;
use super::chunks::{self, Chunk, Take, Tiler};
use super::reason::{Clash, Reason};
use super::structural::Sides;
use crate::delta::Status;
use crate::party::{Party, PerSide};
use crate::span::{Span, Versions};
use crate::tree::{Joint, Tree};
use amendments::Amendment;
pub use larger::larger_side;

/// An edit is tested against this many of the other side's edits before it. The rules reach only a
/// few words back, and the bound keeps the work linear.
const LOOK_BACK: usize = 3;
/// Finding out whether one side's edits hold the other's tests every pair of them. A group with
/// more pairs than this is a conflict untested.
const MAX_PAIRS: usize = 100;

/// Cuts the three texts into chunks, and decides each.
///
/// `disputed` are the base's own conflicts. Where both changed one layout, `preferred` stands.
pub fn combine(
    sides: &Sides<'_>,
    disputed: &[Span],
    keep_both: bool,
    preferred: Party,
) -> Vec<Chunk> {
    let texts = sides.texts();
    let amendments = amendments::collect(sides);
    let mut tiler = Tiler::default();
    for group in groups(sides, &amendments, disputed) {
        let members = &amendments[group.members];
        let spans = tiler.locate(group.base, |party| growth(members, party));
        // A delta also reports text that only came to be parsed otherwise.
        let own = chunks::slices(spans, texts);
        if own.ours == own.base && own.theirs == own.base {
            continue;
        }
        // Amendments that no rule joined are in one group because their spans overlap.
        let clash = group.clash.unwrap_or(Clash::Overlap);
        let take = decide(sides, members, spans, preferred)
            .unwrap_or(Take::Conflict(Reason::Clash(clash)));
        tiler.push(Chunk {
            only_layout: !members.iter().any(Amendment::is_edit),
            ..Chunk::new(spans, take)
        });
    }
    weave::weave(sides.trees, tiler.finish(texts.base), keep_both)
}

/// Consecutive amendments that are decided together.
struct Group {
    /// Their indices.
    members: Range<usize>,
    /// What they cover of the base.
    base: Span,
    /// The first rule that joined two of them.
    clash: Option<Clash>,
}

/// Divides the amendments into groups. Two that clash share a group with all that lie between them.
fn groups(sides: &Sides<'_>, amendments: &[Amendment], disputed: &[Span]) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    let mut edits_so_far = PerSide::<Vec<usize>>::default();
    for (index, amendment) in amendments.iter().enumerate() {
        let mut group = Group {
            members: index..index + 1,
            base: amendment.spans.old,
            clash: None,
        };
        if amendment.is_edit() {
            let others = &edits_so_far[amendment.party.other()];
            for &earlier in &others[others.len().saturating_sub(LOOK_BACK)..] {
                group.clash = clash(sides, &amendments[earlier], amendment, disputed);
                if group.clash.is_some() {
                    group.members.start = earlier;
                    break;
                }
            }
            edits_so_far[amendment.party].push(index);
        }
        let shares_gap = index > 0 && amendment.lays_out_same_gap_as(&amendments[index - 1]);
        while let Some(last) = groups.pop_if(|last| {
            let is_adjacent = last.members.end == index;
            let overlaps = last.base.end() > amendment.spans.old.start();
            last.members.end > group.members.start || (is_adjacent && (shares_gap || overlaps))
        }) {
            group.members.start = group.members.start.min(last.members.start);
            group.base = group.base.union(last.base);
            group.clash = last.clash.or(group.clash);
        }
        groups.push(group);
    }
    groups
}

/// Applies the rules, except within a conflict that the base still holds.
///
/// The rival texts of such a conflict are not merged by word, so it counts as one piece of text.
fn clash(
    sides: &Sides<'_>,
    first: &Amendment,
    second: &Amendment,
    disputed: &[Span],
) -> Option<Clash> {
    if ancestor::in_one_dispute(disputed, first.spans.old, second.spans.old) {
        return Some(Clash::Overlap);
    }
    rules::clash(sides, first, second)
}

/// By how many bytes one side's amendments lengthen the text.
fn growth(amendments: &[Amendment], party: Party) -> isize {
    amendments
        .iter()
        .filter(|amendment| amendment.party == party)
        .map(Amendment::growth)
        .sum()
}

/// Chooses whose text to take for a group. Returns `None` if neither will do.
fn decide(
    sides: &Sides<'_>,
    group: &[Amendment],
    spans: Versions<Span>,
    preferred: Party,
) -> Option<Take> {
    let mut edits = PerSide::<Vec<&Amendment>>::default();
    for edit in group.iter().filter(|amendment| amendment.is_edit()) {
        edits[edit.party].push(edit);
    }
    match (&edits.ours[..], &edits.theirs[..]) {
        ([], []) if group.iter().any(|layout| layout.party == preferred) => {
            Some(Take::One(preferred))
        }
        ([], []) => Some(Take::One(preferred.other())),
        (_, []) => Some(Take::One(Party::Ours)),
        ([], _) => Some(Take::One(Party::Theirs)),
        _ if read_the_same(sides, group, spans) => Some(Take::Shared(preferred)),
        (ours, theirs) => match (include(sides, ours, theirs), include(sides, theirs, ours)) {
            (true, false) => Some(Take::Larger(Party::Ours)),
            (false, true) => Some(Take::Larger(Party::Theirs)),
            _ => None,
        },
    }
}

/// Whether the edits in `large` do all that those in `small` do.
///
/// Twins need no test, unless there is nothing else: a twin may be a mere word, as "allowed" is.
fn include(sides: &Sides<'_>, large: &[&Amendment], small: &[&Amendment]) -> bool {
    if small.len() * large.len() > MAX_PAIRS {
        return false;
    }
    let are_all_twins = small.iter().all(|edit| edit.has_twin);
    small
        .iter()
        .filter(|edit| are_all_twins || !edit.has_twin)
        .all(|small| {
            large.iter().any(|large| {
                rules::inserts_all_of(sides, large, small)
                    || rules::deletes_all_of(large, small)
                    || rules::replaces_blanks_of(large, small)
            })
        })
}

/// Whether the two sides' texts differ in layout at most.
fn read_the_same(sides: &Sides<'_>, group: &[Amendment], spans: Versions<Span>) -> bool {
    let Versions { ours, theirs, .. } = sides.trees;
    if spans.ours.of(ours.text()) == spans.theirs.of(theirs.text()) {
        return true;
    }
    if !token_texts(ours, spans.ours).eq(token_texts(theirs, spans.theirs)) {
        return false;
    }
    // Two deletions of the same words are one change, whichever blanks each left behind.
    let only_deletes = group
        .iter()
        .all(|amendment| amendment.added.is_none() && amendment.status != Status::BlankEdit);
    only_deletes || have_same_joints(sides.trees, spans)
}

/// Whether the blanks in and around the two sides' tokens mean the same.
fn have_same_joints(trees: Versions<&Tree>, spans: Versions<Span>) -> bool {
    joints(trees.ours, spans.ours).eq(joints(trees.theirs, spans.theirs))
}

/// Whether the blanks between the two sides' tokens mean the same.
fn have_same_inner_joints(trees: Versions<&Tree>, spans: Versions<Span>) -> bool {
    let [ours, theirs] = Party::BOTH.map(|party| {
        let tree = trees[party];
        let later_tokens = tree.tokens_in(spans[party]).skip(1);
        later_tokens.map(|token| tree.joint(tree.gap_at(token.start())))
    });
    ours.eq(theirs)
}

fn token_texts(tree: &Tree, span: Span) -> impl Iterator<Item = &str> {
    tree.tokens_in(span).map(|token| token.of(tree.text()))
}

/// What the blanks mean before each token of a span, and after the last.
fn joints(tree: &Tree, span: Span) -> impl Iterator<Item = Joint> {
    tree.tokens_in(span)
        .map(Span::start)
        .chain([tree.without_layout(span).end()])
        .map(|offset| tree.joint(tree.gap_at(offset)))
}
