//! Makes an edit follow its text through the other side's move, and flags the moves that it cannot.
//!
//! To follow a move, it is carried out in the base and in the other side as well. All three
//! versions then have the text at its new place, and what is left is a merge without that move.

use super::chunks::{self, Chunk};
use super::reason::Reason;
use super::structural::Sides;
use crate::delta::{Delta, Relocation, Segment, Status};
use crate::party::Party;
use crate::span::{Pair, Side, Span, Versions};
use crate::tree::{Tree, tokens};

/// The most rounds of following moves. A round follows one side's outermost moves and costs two
/// new deltas, so this allows for both sides' moves and for moves inside those.
pub const ROUNDS: usize = 4;
/// A side still has a text if it kept more than one in this many of its bytes.
const KEPT_ONE_IN: usize = 4;

/// Carries out those of one side's moves that the other side's edits have to follow.
///
/// Returns `None` if there is no such move, or none that can be carried out.
pub fn follow(sides: &Sides<'_>) -> Option<Followed> {
    // The order depends on the texts alone, so that swapping the sides changes nothing.
    let texts = sides.texts();
    let first = if texts.ours <= texts.theirs {
        Party::Ours
    } else {
        Party::Theirs
    };
    follow_side(sides, first).or_else(|| follow_side(sides, first.other()))
}

/// The versions after a round of moves.
pub struct Followed {
    pub texts: Versions<String>,
    /// A line of `--explain` for each move.
    pub decisions: Vec<String>,
}

/// Makes a conflict of the place that text moved to, if the other side changed that text.
///
/// If the old place is a conflict and the new one holds new words too, those are not put at stake.
/// The old place then says that the text has moved.
pub fn flag_unfollowed(sides: &Sides<'_>, chunks: &mut [Chunk]) {
    for party in Party::BOTH {
        let other = &sides.deltas[party.other()];
        for relocation in &sides.deltas[party].relocations {
            let Pair {
                old: source,
                new: target,
            } = relocation.spans;
            let is_in_conflict = chunks::any_conflict(chunks::over_base(chunks, source));
            let mut edits = edits_touching(other, source);
            if !is_in_conflict && !edits.any(|edit| edit.spans.old.overlaps(source)) {
                continue;
            }
            let reason = why_unfollowed(other, source);
            let arrivals = chunks::over_side(chunks, party, target);
            let has_more = arrivals.iter().any(|chunk| {
                let tokens = sides.trees[party].without_layout(chunk.spans[party]);
                chunk.is_undisputed(sides.trees)
                    && (relocation.edits() > 0 || !target.contains(tokens))
            });
            if is_in_conflict && has_more {
                let departures = chunks::over_base(chunks, source).iter_mut();
                for chunk in departures.filter(|chunk| chunk.is_conflict()) {
                    chunk.flag(&Reason::MovedAway);
                }
            } else {
                for chunk in arrivals {
                    chunk.flag(&reason);
                }
            }
        }
    }
}

/// Tells what the other side did to the text that one side moved from `source`.
fn why_unfollowed(other: &Delta, source: Span) -> Reason {
    if other.relocations_over(Side::Old, source).next().is_some() {
        Reason::MovedTwice
    } else if edits_touching(other, source).any(|edit| deletes_most_of(edit, source)) {
        Reason::MovedAndDeleted
    } else {
        Reason::MovedAndChanged
    }
}

/// Whether an edit takes out more of a text than it leaves and puts in together.
fn deletes_most_of(edit: &Segment, text: Span) -> bool {
    let removed = edit.spans.old.clip(text).len();
    removed > text.len() - removed + edit.spans.new.len()
}

fn follow_side(sides: &Sides<'_>, party: Party) -> Option<Followed> {
    let mover = &sides.deltas[party];
    let mut in_base = Vec::new();
    let mut in_other = Vec::new();
    let mut decisions = Vec::new();
    for relocation in &mover.relocations {
        let Some(plan) = plan(mover, &sides.deltas[party.other()], relocation) else {
            continue;
        };
        in_base.push(plan.in_base);
        in_other.extend(plan.in_other);
        decisions.push(format!(
            "line {}: {} moved {}; the other side's edits follow it",
            sides.trees.base.line_at(relocation.spans.old.start()) + 1,
            party.name(),
            mover.subject(relocation)
        ));
    }
    if decisions.is_empty() {
        return None;
    }
    let before = sides.texts();
    let mut texts = before.map(str::to_owned);
    texts.base = carried_out(before.base, &in_base)?;
    texts[party.other()] = carried_out(before[party.other()], &in_other)?;
    Some(Followed { texts, decisions })
}

/// How one side's move is carried out in the two other versions.
struct Plan<'t> {
    in_base: Carry<'t>,
    /// `None` if the other side made the same move itself.
    in_other: Option<Carry<'t>>,
}

/// A move as it is carried out in one text.
struct Carry<'t> {
    /// What moves.
    text: Span,
    /// What is taken out: the text and the blanks that go with it.
    cut: Span,
    /// Where it is put.
    to: usize,
    /// The blanks that the mover has before it at its new place.
    lead: &'t str,
    /// The blanks that the mover has after it there.
    trail: &'t str,
    /// Orders the moves to one place as the mover has them.
    rank: usize,
}

/// Plans to follow a move. Returns `None` if that is not needed or not possible.
fn plan<'t>(mover: &'t Delta, other: &Delta, relocation: &Relocation) -> Option<Plan<'t>> {
    let trees = mover.trees();
    let source = relocation.spans.old;
    if !changes_in_or_beside(other, source)
        || cuts_markup(trees.old, source)
        || cuts_markup(trees.new, relocation.spans.new)
    {
        return None;
    }
    let in_base = carry_in_base(mover, relocation.spans)?;
    let rivals: Vec<_> = other.relocations_over(Side::Old, source).collect();
    if let [rival] = rivals[..]
        && rival.spans.old == source
    {
        // Both sides moved this text. If they agree on where to, only the base has to catch up.
        let is_edited = rival.edits() + relocation.edits() > 0;
        if !is_edited || !lands_in(other, rival, trees.old.gap_at(in_base.to)) {
            return None;
        }
        return Some(Plan {
            in_base,
            in_other: None,
        });
    }
    // The other side's moves within the text can travel with it, but none that reaches outside.
    if rivals.iter().any(|rival| !source.contains(rival.spans.old)) {
        return None;
    }
    let in_other = Some(carry_in_other(other, &in_base)?);
    Some(Plan { in_base, in_other })
}

/// Whether a side edited in or right beside a text of the base, or changed the layout in it.
fn changes_in_or_beside(delta: &Delta, text: Span) -> bool {
    let around = with_gaps(delta.trees().old, text);
    delta.segments_touching(around).iter().any(|segment| {
        segment.is_edit() || (segment.status == Status::Layout && text.overlaps(segment.spans.old))
    })
}

/// Whether a side put the text of a move into this gap of the base.
fn lands_in(delta: &Delta, relocation: &Relocation, gap: Span) -> bool {
    edit_around(delta, Side::New, relocation.spans.new)
        .is_some_and(|edit| gap.touches(Span::at(edit.spans.old.start())))
}

/// The move between `ends`, as the base has to make it. Returns `None` for a move inside another.
fn carry_in_base(mover: &Delta, ends: Pair<Span>) -> Option<Carry<'_>> {
    let trees = mover.trees();
    let departure = edit_around(mover, Side::Old, ends.old)?.spans;
    let arrival = edit_around(mover, Side::New, ends.new)?.spans;
    // If the arrival replaces something, the blanks after the text may lie beyond that edit.
    let room = if arrival.old.is_empty() {
        arrival.new
    } else {
        Span::new(arrival.new.start(), trees.new.text().len())
    };
    let pasted = with_own_blanks(trees.new, ends.new, room);
    Some(Carry {
        text: ends.old,
        cut: with_own_blanks(trees.old, ends.old, departure.old),
        to: arrival.old.start(),
        lead: &trees.new.text()[pasted.start()..ends.new.start()],
        trail: &trees.new.text()[ends.new.end()..pasted.end()],
        rank: ends.new.start(),
    })
}

/// A text with the blanks that go with it, within the edit that holds it.
///
/// The blanks before it go with it only if they are the first thing in the edit.
fn with_own_blanks(tree: &Tree, text: Span, edit: Span) -> Span {
    let start = if Span::new(edit.start(), text.start()).is_blank(tree.text()) {
        edit.start()
    } else {
        text.start()
    };
    let end = tree.gap_at(text.end()).end().min(edit.end());
    text.union(Span::new(start, end))
}

/// The same move, as the other side has to make it.
///
/// Returns `None` if that side left the text as it was, no longer has it in one piece, or edited
/// the place that it goes to.
fn carry_in_other<'t>(other: &Delta, in_base: &Carry<'t>) -> Option<Carry<'t>> {
    let Pair {
        old: base,
        new: tree,
    } = other.trees();
    let source = in_base.text;
    let landing = base.gap_at(in_base.to);
    let text = counterpart_text(other, source)?;
    let is_unchanged = text.of(tree.text()) == source.of(base.text());
    let is_blocked = edits_touching(other, landing).any(|edit| {
        let edited = edit.spans.old;
        (edited.overlaps(landing) || landing.contains(edited)) && !source.contains(edited)
    });
    if is_unchanged || is_blocked || cuts_markup(tree, text) {
        return None;
    }

    // Blanks are cut at the same ends as in the base, and the text goes to the same end of the gap.
    let start = if in_base.cut.start() < source.start() {
        tree.gap_at(text.start()).start()
    } else {
        text.start()
    };
    let end = if in_base.cut.end() > source.end() {
        tree.gap_at(text.end()).end()
    } else {
        text.end()
    };
    let gap = counterpart_gap(other, landing);
    let to = if in_base.to == landing.start() {
        gap.start()
    } else {
        gap.end()
    };
    Some(Carry {
        text,
        cut: Span::new(start, end),
        to,
        ..*in_base
    })
}

/// What a gap of the base has become in a side that changed its layout at most.
fn counterpart_gap(delta: &Delta, gap: Span) -> Span {
    for segment in delta.segments_touching(gap) {
        if segment.status == Status::Layout && segment.spans.old == gap {
            return segment.spans.new;
        }
    }
    let start = delta.counterpart(Side::Old, gap.start());
    Span::new(start, start + gap.len())
}

/// What a text of the base has become in a side, with what was added to its first and last node.
///
/// Returns `None` if an edit crosses one of its ends, or if too little of it is left.
fn counterpart_text(delta: &Delta, source: Span) -> Option<Span> {
    let Pair {
        old: base,
        new: tree,
    } = delta.trees();
    let mut parts = Vec::new();
    let mut added_beside = Vec::new();
    let mut kept = 0;
    for segment in delta.segments_touching(with_gaps(base, source)) {
        if segment.status == Status::Same {
            let shared = source.clip(segment.spans.old);
            let start = segment.spans.new.start() + (shared.start() - segment.spans.old.start());
            parts.push(Span::new(start, start + shared.len()));
            kept += shared.len();
            continue;
        }
        let removed = base.without_layout(segment.spans.old);
        let added = tree.without_layout(segment.spans.new);
        if removed.is_empty() && !source.overlaps(removed) {
            added_beside.push(added);
        } else if source.contains(removed) {
            parts.push(added);
        } else if source.overlaps(removed) {
            return None;
        }
    }
    if kept * KEPT_ONE_IN <= source.len() {
        return None;
    }
    parts.retain(|part| !part.is_empty());
    let mut text = tree.without_layout(parts.into_iter().reduce(Span::union)?);
    for added in added_beside {
        if !added.is_empty() && extends_a_node_of(tree, text, added) {
            text = text.union(added);
        }
    }
    Some(text)
}

/// Whether an addition beside a text continues one of its nodes, as a sentence does a paragraph.
fn extends_a_node_of(tree: &Tree, text: Span, added: Span) -> bool {
    let seam = if added.start() >= text.end() {
        Span::new(text.end() - 1, added.start() + 1)
    } else {
        Span::new(added.end() - 1, text.start() + 1)
    };
    let node = tree[tree.node_around(seam)].span.trimmed(tree.text());
    text.union(added).contains(node)
}

/// A text after some moves, unless they get in each other's way or would join two words.
fn carried_out(text: &str, carries: &[Carry<'_>]) -> Option<String> {
    // Each step replaces a span: a cut with nothing, and an empty span with a carry's text.
    let cuts = carries.iter().map(|carry| (carry.cut, None));
    let pastes = carries
        .iter()
        .map(|carry| (Span::at(carry.to), Some(carry)));
    let mut steps: Vec<_> = cuts.chain(pastes).collect();
    steps.sort_by_key(|&(span, pasted)| (span, pasted.map(|carry| carry.rank)));

    let mut parts = Vec::new();
    let mut at = 0;
    for (span, pasted) in steps {
        parts.push(text.get(at..span.start())?);
        if let Some(carry) = pasted {
            parts.extend([carry.lead, carry.text.of(text), carry.trail]);
        }
        at = span.end();
    }
    parts.push(text.get(at..)?);

    let mut out = String::with_capacity(text.len());
    for part in parts {
        if out.ends_with(continues_word) && part.starts_with(continues_word) {
            return None;
        }
        out.push_str(part);
    }
    Some(out)
}

/// Whether a character makes one word with its neighbour, if that is such a character too.
pub fn continues_word(c: char) -> bool {
    c.is_alphanumeric() && !tokens::is_unspaced(c)
}

fn edits_touching(delta: &Delta, span: Span) -> impl Iterator<Item = &Segment> {
    delta
        .segments_touching(span)
        .iter()
        .filter(|segment| segment.is_edit())
}

/// The edit that holds one end of a move. Returns `None` if that end lies inside another move.
fn edit_around(delta: &Delta, side: Side, end: Span) -> Option<&Segment> {
    if !delta.is_outermost(side, end) {
        return None;
    }
    let segments = &delta.segments;
    segments.get(segments.partition_point(|segment| segment.spans[side].end() <= end.start()))
}

/// A span with the gaps at both its ends.
fn with_gaps(tree: &Tree, span: Span) -> Span {
    tree.gap_at(span.start()).union(tree.gap_at(span.end()))
}

/// Whether a span holds one end of an element without the other.
fn cuts_markup(tree: &Tree, span: Span) -> bool {
    tree.pairs_cut_by(span).next().is_some()
}
