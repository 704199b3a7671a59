//! Makes an edit follow its text through the other side's move, and finds the moves that cannot be merged.
//!
//! To follow a move, it is carried out in the base and in the other side as well. What is left is a merge without it.

use super::Sides;
use super::chunks::{self, Chunk, Party, Take};
use crate::delta::{Delta, Relocation, Segment, Status};
use crate::span::{Pair, Side, Span, Versions};
use crate::tree::{Tree, tokens};

/// One round follows one side's moves.
pub const ROUNDS: usize = 4;

/// A move as it is carried out in one text.
struct Carry<'t> {
    text: Span,
    /// The text with the blanks that go with it.
    cut: Span,
    to: usize,
    /// The blanks before and after it at its new place.
    blanks: [&'t str; 2],
    /// Orders moves to one place.
    rank: usize,
}

/// The versions with one side's moves carried out, if the other side's edits have to follow any; and a decision for each.
pub fn follow(sides: &Sides<'_>) -> Option<(Versions<String>, Vec<String>)> {
    let texts: Versions<&str> = sides.texts();
    // The order depends on the texts alone, so that swapping the sides changes nothing.
    let first: Party = if texts.ours <= texts.theirs {
        Party::Ours
    } else {
        Party::Theirs
    };
    [first, first.other()].into_iter().find_map(|party| {
        let (mover, other) = (sides.delta(party), sides.delta(party.other()));
        let (mut carries, mut decisions): (Pair<Vec<Carry<'_>>>, Vec<String>) = Default::default();
        let followed = mover
            .relocations
            .iter()
            .filter_map(|relocation| Some((relocation, plan(mover, other, relocation)?)));
        for (relocation, (in_base, in_other)) in followed {
            let line: usize = mover.trees().old.line_at(relocation.spans.old.start()) + 1;
            decisions.push(format!(
                "line {line}: {} moved {}; the other side's edits follow it",
                party.name(),
                mover.subject(relocation)
            ));
            carries.old.push(in_base);
            carries.new.extend(in_other);
        }
        let mut moved: Versions<String> =
            (!decisions.is_empty()).then(|| texts.map(str::to_owned))?;
        (moved.base, moved[party.other()]) = (
            carried_out(texts.base, &carries.old)?,
            carried_out(texts[party.other()], &carries.new)?,
        );
        Some((moved, decisions))
    })
}

/// Makes a conflict of the place that text moved to, if the other side changed that text and could not follow.
pub fn flag_unfollowed(sides: &Sides<'_>, chunks: &mut [Chunk]) {
    for party in Party::BOTH {
        let other: &Delta = sides.delta(party.other());
        for relocation in &sides.delta(party).relocations {
            let source: Span = relocation.spans.old;
            let in_conflict: bool = chunks::overlapping(chunks, |spans| spans.base, source)
                .iter()
                .any(|chunk| chunk.take == Take::Conflict);
            if in_conflict
                || edits_touching(other, source)
                    .iter()
                    .any(|edit| edit.is_edit() && edit.spans.old.overlaps(source))
            {
                flag_destination(chunks, party, relocation, other);
            }
        }
    }
}

fn flag_destination(chunks: &mut [Chunk], party: Party, relocation: &Relocation, other: &Delta) {
    let source: Span = relocation.spans.old;
    let deletes = |edit: &Segment| {
        edit.is_edit()
            && 2 * edit.spans.old.clip(source).len() > source.len() + edit.spans.new.len()
    };
    let reason: &str = match other.relocations_over(Side::Old, source).next().is_some() {
        true => "the two sides moved this text to different places",
        false if edits_touching(other, source).iter().any(deletes) => {
            "one side moved this text here and the other deleted it"
        }
        false => "one side moved this text here and the other changed it",
    };
    for chunk in chunks::overlapping(chunks, |spans| spans[party], relocation.spans.new) {
        chunk.flag(reason);
    }
}

/// The segments that overlap or meet a span of the base.
fn edits_touching(delta: &Delta, span: Span) -> &[Segment] {
    let start: usize = delta
        .segments
        .partition_point(|segment| segment.spans.old.end() < span.start());
    &delta.segments[start
        ..delta
            .segments
            .partition_point(|segment| segment.spans.old.start() <= span.end())]
}

/// The edit that holds a span of one side.
fn edit_around(delta: &Delta, side: Side, span: Span) -> Option<&Segment> {
    let segment: &Segment = delta.segments.get(
        delta
            .segments
            .partition_point(|segment| segment.spans[side].end() <= span.start()),
    )?;
    delta.is_outermost(side, span).then_some(segment)
}

/// How to carry a move out in the base and in the other side; `None` if that is not needed or not possible.
fn plan<'t>(
    mover: &'t Delta,
    other: &Delta,
    relocation: &Relocation,
) -> Option<(Carry<'t>, Option<Carry<'t>>)> {
    let (base, own, source, target) = (
        mover.trees().old,
        mover.trees().new,
        relocation.spans.old,
        relocation.spans.new,
    );
    let around: Span = base.gap_at(source.start()).cover(base.gap_at(source.end()));
    let changed = |segment: &Segment| {
        segment.is_edit() || segment.status == Status::Layout && source.overlaps(segment.spans.old)
    };
    let is_whole = |tree: &Tree, span: Span| tree.pairs_cut_by(span).next().is_none();
    if !edits_touching(other, around).iter().any(changed)
        || !is_whole(base, source)
        || !is_whole(own, target)
    {
        return None;
    }
    let (from, to) = (
        edit_around(mover, Side::Old, source)?.spans.old,
        edit_around(mover, Side::New, target)?.spans,
    );
    // The blanks before a text go with it only if they are the first of the edit.
    let blanks = |tree: &Tree, text: Span, edit: Span| {
        let before: Span = Span::new(edit.start(), text.start());
        [
            if before.is_blank(tree.text()) {
                before
            } else {
                Span::at(text.start())
            },
            Span::new(text.end(), tree.gap_at(text.end()).end().min(edit.end())),
        ]
    };
    let ([lead, trail], arriving) = (
        blanks(base, source, from),
        blanks(
            own,
            target,
            if to.old.is_empty() {
                to.new
            } else {
                Span::new(to.new.start(), own.text().len())
            },
        ),
    );
    let carry = |text: Span, cut: Span, to: usize| Carry {
        text,
        cut,
        to,
        blanks: arriving.map(|span| span.of(own.text())),
        rank: target.start(),
    };
    let (in_base, landing) = (
        carry(source, lead.cover(trail), to.old.start()),
        base.gap_at(to.old.start()),
    );
    let rivals: Vec<&Relocation> = other.relocations_over(Side::Old, source).collect();
    let lands = |rival: &Relocation| {
        edit_around(other, Side::New, rival.spans.new).map(|edit| edit.spans.old)
    };
    if let [rival] = rivals[..]
        && rival.spans.old == source
    {
        let same_place: bool =
            lands(rival).is_some_and(|place| landing.touches(Span::at(place.start())));
        return (same_place && rival.edits() + relocation.edits() > 0).then_some((in_base, None));
    }
    let text: Span =
        counterpart_text(other, source).filter(|&text| is_whole(other.trees().new, text))?;
    let unchanged: bool = text.of(other.trees().new.text()) == source.of(base.text());
    let blocks = |edit: &Segment| {
        edit.is_edit()
            && (edit.spans.old.overlaps(landing) || landing.contains(edit.spans.old))
            && !source.contains(edit.spans.old)
    };
    if unchanged
        || edits_touching(other, landing).iter().any(blocks)
        || rivals.iter().any(|rival| !source.contains(rival.spans.old))
    {
        return None;
    }
    let tree: &Tree = other.trees().new;
    let cut = Span::new(
        if lead.is_empty() {
            text.start()
        } else {
            tree.gap_at(text.start()).start()
        },
        if trail.is_empty() {
            text.end()
        } else {
            tree.gap_at(text.end()).end()
        },
    );
    let gap: Span = match edits_touching(other, landing)
        .iter()
        .find(|segment| segment.status == Status::Layout && segment.spans.old == landing)
    {
        Some(segment) => segment.spans.new,
        None => Span::new(
            other.counterpart(Side::Old, landing.start()),
            other.counterpart(Side::Old, landing.start()) + landing.len(),
        ),
    };
    Some((
        in_base,
        Some(carry(
            text,
            cut,
            if to.old.start() == landing.start() {
                gap.start()
            } else {
                gap.end()
            },
        )),
    ))
}

/// What a span of the base has become in a side, with what was added to its first and last node.
/// `None` if an edit crosses one of its ends, or none of it is left.
fn counterpart_text(delta: &Delta, source: Span) -> Option<Span> {
    let (base, tree) = (delta.trees().old, delta.trees().new);
    let (mut text, mut kept, mut beside): (Option<Span>, usize, Vec<Span>) = (None, 0, Vec::new());
    for segment in edits_touching(
        delta,
        base.gap_at(source.start()).cover(base.gap_at(source.end())),
    ) {
        let (old, new) = (
            base.without_layout(segment.spans.old),
            tree.without_layout(segment.spans.new),
        );
        let part: Span = match segment.status {
            Status::Same => {
                let shared: Span = source.clip(segment.spans.old);
                kept += shared.len();
                let start: usize =
                    segment.spans.new.start() + shared.start() - segment.spans.old.start();
                Span::new(start, start + shared.len())
            }
            _ if old.is_empty() && !source.overlaps(old) => {
                beside.extend((!new.is_empty()).then_some(new));
                continue;
            }
            _ if source.contains(old) => new,
            _ if source.overlaps(old) => return None,
            _ => continue,
        };
        text = [text, Some(part).filter(|part| !part.is_empty())]
            .into_iter()
            .flatten()
            .reduce(Span::cover);
    }
    let mut text: Span = tree.without_layout(text.filter(|_| 4 * kept > source.len())?);
    for added in beside {
        let seam: Span = if added.start() >= text.end() {
            Span::new(text.end() - 1, added.start() + 1)
        } else {
            Span::new(added.end() - 1, text.start() + 1)
        };
        if text
            .cover(added)
            .contains(tree[tree.node_around(seam)].span.trimmed(tree.text()))
        {
            text = text.cover(added);
        }
    }
    Some(text)
}

/// `None` if the moves get in each other's way, or would join two words.
fn carried_out(text: &str, carries: &[Carry<'_>]) -> Option<String> {
    let pastes = carries
        .iter()
        .map(|carry| (Span::at(carry.to), Some(carry)));
    let mut steps: Vec<(Span, Option<&Carry<'_>>)> = carries
        .iter()
        .map(|carry| (carry.cut, None))
        .chain(pastes)
        .collect();
    steps.sort_by_key(|&(span, carry)| (span, carry.map(|carry| carry.rank)));
    let (mut out, mut at): (String, usize) = (String::with_capacity(text.len()), 0);
    let in_word = |c: char| c.is_alphanumeric() && !tokens::is_unspaced(c);
    let mut push = |piece: &str| {
        (!out.ends_with(in_word) || !piece.starts_with(in_word)).then(|| out.push_str(piece))
    };
    for (span, carry) in steps {
        push(text.get(at..span.start())?)?;
        carry
            .into_iter()
            .flat_map(|carry| [carry.blanks[0], carry.text.of(text), carry.blanks[1]])
            .try_for_each(&mut push)?;
        at = span.end();
    }
    push(text.get(at..)?)?;
    Some(out)
}
