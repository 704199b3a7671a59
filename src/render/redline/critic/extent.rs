//! Widens edits until they cut no element. A mark lies within an element's text or takes all of it.

use super::margins;
use crate::delta::{Delta, Status};
use crate::span::{Pair, Side, Span, is_blank};
use crate::tree::{Kind, NodeId, Property, Tree};

/// How far the ends of a bare address are looked for.
const LONGEST_ADDRESS: usize = 500;

/// The old and the new text of each mark, in order. Between two marks, the texts differ only in
/// layout.
pub fn of_marks(delta: &Delta) -> Vec<Pair<Span>> {
    let mut marks: Vec<Pair<Span>> = Vec::new();
    for edit in margins::segments_to_mark(delta) {
        let mut mark = edit.spans;
        if marks.last().is_some_and(|&last| overlap(last, mark)) {
            continue;
        }
        loop {
            let mut wider = widened(delta, widened(delta, mark, Side::Old), Side::New);
            while let Some(last) = marks.pop_if(|last| overlap(*last, wider)) {
                wider = Pair::from_fn(|side| wider[side].union(last[side]));
            }
            if wider == mark {
                break;
            }
            mark = wider;
        }
        marks.push(mark);
    }
    marks
}

fn overlap(earlier: Pair<Span>, later: Pair<Span>) -> bool {
    earlier.old.end() > later.old.start() || earlier.new.end() > later.new.start()
}

/// A mark with the elements that it cuts in one version, and what stands for them in the other.
/// Only a segment whose sides are the same can be taken in part.
fn widened(delta: &Delta, mut mark: Pair<Span>, side: Side) -> Pair<Span> {
    let own = mark[side];
    let wanted = with_cut_elements(delta.trees()[side], own);
    let segments = &delta.segments;
    let first = segments.partition_point(|segment| segment.spans[side].end() <= wanted.start());
    let last = segments.partition_point(|segment| segment.spans[side].end() < wanted.end());
    let ends = [
        (wanted.start() < own.start()).then_some(first),
        (wanted.end() > own.end()).then_some(last),
    ];
    for segment in ends.into_iter().filter_map(|index| segments.get(index?)) {
        let mut taken = segment.spans;
        if segment.status == Status::Same {
            let (part, origin) = (wanted.clip(taken[side]), taken[side].start());
            let part = Span::new(part.start() - origin, part.end() - origin);
            taken = taken.map(|span| part.after(span.start()));
        }
        mark = Pair::from_fn(|side| mark[side].union(taken[side]));
    }
    mark
}

/// A span with all of each element that one of its ends cuts.
fn with_cut_elements(tree: &Tree, span: Span) -> Span {
    let text = tree.text();
    let core = if span.is_blank(text) {
        span
    } else {
        span.trimmed(text)
    };
    let mut wanted = span;
    for offset in [core.start(), core.end().saturating_sub(1).max(core.start())] {
        let mut cell = None;
        for id in tree.ancestors(tree.leaf_at(offset)) {
            if tree[id].kind == Kind::Cell {
                cell = Some(id);
            }
            if let Some(room) = room_in(tree, id, cell, core) {
                let whole = tree[id].span.trimmed(text);
                if whole.overlaps(core) && !room.contains(core) {
                    wanted = wanted.union(whole);
                }
            }
        }
    }
    for end in [span.start(), span.end()] {
        if let Some(word) = unbreakable_word(tree, end) {
            wanted = wanted.union(word);
        }
    }
    wanted
}

/// The part of a node that may hold the mark `core`, or `None` if marks may cross the node's edges.
/// `cell` is the cell that the mark starts or ends in.
fn room_in(tree: &Tree, id: NodeId, cell: Option<NodeId>, core: Span) -> Option<Span> {
    let no_room = Span::at(tree[id].span.start());
    Some(match tree[id].kind {
        Kind::Markup | Kind::Tag | Kind::Literal | Kind::Formula => no_room,
        Kind::Block if tree.has(id, Property::HoldsTarget) => no_room,
        Kind::Link if is_own_target(tree, id) => no_room,
        Kind::Row if core.is_blank(tree.text()) => tree[id].span,
        Kind::Row => cell.map_or(no_room, |cell| content(tree, cell)),
        Kind::Heading | Kind::Code | Kind::Link | Kind::Emphasis | Kind::Strong => {
            content(tree, id)
        }
        Kind::Inline | Kind::Group | Kind::Comment => content(tree, id),
        _ => return None,
    })
}

/// Whether a link's text also says where it leads, as in `[label]` and `<https://example.org>`.
fn is_own_target(tree: &Tree, link: NodeId) -> bool {
    let text = content(tree, link);
    let mut after_text = tree.leaves_in(Span::new(text.end(), tree[link].span.end()));
    text.is_empty()
        || tree.has(link, Property::Reference) && !after_text.any(|leaf| tree.is_target(leaf))
}

/// What stands between the markup that opens an element and the markup that closes it.
fn content(tree: &Tree, id: NodeId) -> Span {
    let node = &tree[id];
    let is_syntax =
        |child: NodeId| matches!(tree[child].kind, Kind::Markup | Kind::Value | Kind::Tag);
    // A fence is followed by its language and its line end.
    let openers = if node.kind == Kind::Code { 3 } else { 1 };
    let opening = tree
        .children(id)
        .take(openers)
        .take_while(|&c| is_syntax(c));
    let start = opening
        .last()
        .map_or(node.span.start(), |c| tree[c].span.end());
    let mut end = node.span.end();
    let has_closer = node.paired || node.kind != Kind::Cell;
    while has_closer && end > start {
        let mut above = tree.ancestors(tree.leaf_at(end - 1));
        match above.find(|&child| tree[child].parent == id) {
            Some(child) if is_syntax(child) || tree[child].kind == Kind::Layout => {
                end = tree[child].span.start();
            }
            _ => break,
        }
    }
    Span::new(start, tree.gap_at(end).end().min(node.span.end()))
}

/// The bare address, or the backslash with the sign that it escapes, that `offset` lies inside.
fn unbreakable_word(tree: &Tree, offset: usize) -> Option<Span> {
    let (text, leaf) = (tree.text(), &tree[tree.leaf_at(offset)]);
    if leaf.kind != Kind::Prose {
        return None;
    }
    let bytes = text.as_bytes();
    if text[..offset].ends_with('\\') && bytes.get(offset).is_some_and(u8::is_ascii_punctuation) {
        return Some(Span::new(offset - 1, offset + 1));
    }
    let in_address = |&at: &usize| bytes[at].is_ascii() && !is_blank(bytes[at]);
    let before = (leaf.span.start()..offset).rev().take(LONGEST_ADDRESS);
    let after = (offset..leaf.span.end()).take(LONGEST_ADDRESS);
    let start = offset - before.take_while(in_address).count();
    let end = offset + after.take_while(in_address).count();
    let word = text[start..end].trim_end_matches(['.', ',', ';', ':', '!', '?', ')']);
    let address = Span::new(start, start + word.len());
    (word.contains("://") && address.overlaps(Span::at(offset))).then_some(address)
}
