//! Tells of the edits that no stroke shows and no remark explains, so that the reading view hides
//! no change.

use super::remarks::{QUOTED_CHARS, Remarks};
use super::strokes::Event;
use super::{Ink, Sources};
use crate::reading::{BlockId, Reading};
use crate::span::{Pair, Side, Span};
use crate::tree::{Kind, NodeId, Property, Tree, excerpt};

/// A remark names this many of an edit's values. The source views have the rest.
const NAMED_VALUES: usize = 3;

pub fn add_remarks(remarks: &mut Remarks, events: &[Event<'_>], sources: &Sources<'_>) {
    let inked = Pair::from_fn(|side| inked_spans(events, sources, side));
    for (event, around) in events.iter().zip(sources.surroundings(events)) {
        let Event::Edit(spans) = *event else {
            continue;
        };
        let is_shown = Side::BOTH
            .into_iter()
            .any(|side| overlaps_any(&inked[side], spans[side]));
        let is_relinked = around.iter().any(|block| remarks.relinked.contains(block));
        let values = Pair::from_fn(|side| {
            let (tree, span) = (sources.trees[side], spans[side]);
            let values = unseen_values(tree, span, &inked[side])
                .filter(|&leaf| !is_running_text(&sources.readings[side], tree[leaf].span))
                .filter(|&leaf| !(is_relinked && is_address(tree, leaf)))
                .filter(|&leaf| !(is_shown && span.contains(tree[owner(tree, leaf)].span)));
            values.take(NAMED_VALUES).collect::<Vec<_>>()
        });
        let block = nearer(sources, spans.new, around);
        if !values.old.is_empty() || !values.new.is_empty() {
            for remark in of_values(sources.trees, spans, &values) {
                remarks.add(block, remark);
            }
        } else if !is_shown
            && !around.iter().any(|block| remarks.explained.contains(block))
            && let Some(remark) = of_markup(sources.trees, spans, &inked)
        {
            remarks.add(block, remark);
        }
    }
}

/// The spans of one version that are visibly deleted or inserted, in order.
fn inked_spans(events: &[Event<'_>], sources: &Sources<'_>, side: Side) -> Vec<Span> {
    let mut spans = Vec::new();
    for event in events {
        if let Event::Stroke(stroke) = event
            && stroke.side == side
            && matches!(stroke.ink, Some(Ink::Deleted | Ink::Inserted))
            && sources.is_solid(stroke)
            && !stroke.span.is_empty()
        {
            spans.push(stroke.span);
        }
    }
    spans.sort();
    spans
}

fn overlaps_any(spans: &[Span], span: Span) -> bool {
    let first = spans.partition_point(|inked| inked.end() <= span.start());
    spans
        .get(first)
        .is_some_and(|inked| inked.start() < span.end())
}

/// The leaves of an edit that say something, and that no stroke shows.
fn unseen_values<'t>(
    tree: &'t Tree,
    span: Span,
    inked: &'t [Span],
) -> impl Iterator<Item = NodeId> {
    tree.leaves_in(span).filter(move |&leaf| {
        let part = tree[leaf].span.clip(span);
        !matches!(tree[leaf].kind, Kind::Markup | Kind::Layout)
            && !part.is_blank(tree.text())
            && !overlaps_any(inked, part)
    })
}

/// Whether a leaf is read as text, so that what is unseen of it is only a sign that prints nothing.
fn is_running_text(reading: &Reading, leaf: Span) -> bool {
    reading.runs[reading.runs_in(leaf)]
        .iter()
        .any(|run| !run.is_atom())
}

/// Whether a leaf is part of what a remark on a link or an image tells.
fn is_address(tree: &Tree, leaf: NodeId) -> bool {
    let parent = tree[leaf].parent;
    tree.is_target(leaf) || tree[parent].kind == Kind::Link || tree.name(parent) == "alt"
}

/// The node that a value says something about.
fn owner(tree: &Tree, leaf: NodeId) -> NodeId {
    let is_owner = |kind: Kind| !kind.is_leaf() && !matches!(kind, Kind::Attribute | Kind::Tag);
    tree.enclosing(leaf, is_owner).unwrap_or(NodeId::ROOT)
}

/// Of the blocks before and after an edit, the one that it belongs with.
fn nearer(sources: &Sources<'_>, edit: Span, [before, after]: [BlockId; 2]) -> BlockId {
    let (tree, reading) = (sources.trees.new, &sources.readings.new);
    let home = tree[tree.block_at(edit.start())].span;
    let is_at_home = |block: BlockId| reading[block].span.is_some_and(|span| span.overlaps(home));
    if after == BlockId::ROOT || before != BlockId::ROOT && is_at_home(before) && !is_at_home(after)
    {
        before
    } else {
        after
    }
}

/// A remark for each value that came, went or changed.
fn of_values(trees: Pair<&Tree>, edit: Pair<Span>, values: &Pair<Vec<NodeId>>) -> Vec<String> {
    let count = values.old.len().max(values.new.len());
    let mut remarks = Vec::new();
    for index in 0..count {
        let leaves = values.as_ref().map(|leaves| leaves.get(index).copied());
        let told = Pair::from_fn(|side| {
            let leaf =
                leaves[side].or_else(|| edited_value(trees, edit, side, leaves[side.other()]?))?;
            Some(Setting::of(trees[side], leaf, edit[side]))
        });
        match (told.old, told.new) {
            (Some(old), Some(new)) if old.name == new.name => {
                remarks.push(format!(
                    "{} changed from “{}” to “{}”",
                    new.name, old.value, new.value
                ));
            }
            (old, new) => {
                remarks.extend(old.map(|old| format!("{} was removed: “{}”", old.name, old.value)));
                remarks.extend(new.map(|new| format!("{} was added: “{}”", new.name, new.value)));
            }
        }
    }
    remarks
}

/// The value that an edit lies in on a side where it has no text, if it takes only a part of the
/// value on the other side.
fn edited_value(trees: Pair<&Tree>, edit: Pair<Span>, side: Side, other: NodeId) -> Option<NodeId> {
    let (tree, at) = (trees[side], edit[side].start());
    let whole = &trees[side.other()][other];
    let touching = [at.saturating_sub(1), at].map(|offset| tree.leaf_at(offset));
    let value = touching
        .into_iter()
        .find(|&leaf| tree[leaf].kind == whole.kind)?;
    (!edit[side.other()].contains(whole.span)).then_some(value)
}

/// A value that readers do not see, and a name for it.
struct Setting {
    name: String,
    value: String,
}

impl Setting {
    /// Of a long value, only the part around the edit is quoted.
    fn of(tree: &Tree, leaf: NodeId, edit: Span) -> Setting {
        let parent = tree[leaf].parent;
        let name = match (tree[parent].kind, tree.name(parent)) {
            (Kind::Code, "") => "Language".to_owned(),
            (Kind::Link, "") => "A detail of the link".to_owned(),
            (_, "") => "A setting".to_owned(),
            (_, name) => format!("The “{name}” setting"),
        };
        let (text, whole) = (tree.text(), tree[leaf].span);
        let start = text
            .floor_char_boundary(edit.start().saturating_sub(QUOTED_CHARS))
            .max(whole.start());
        let near =
            Span::new(start, text.floor_char_boundary(start + 16 * QUOTED_CHARS)).clip(whole);
        let mut value = tree[leaf].escapes.decode(near.of(text)).into_owned();
        if near.start() > whole.start() {
            value.insert(0, '…');
        }
        // The brackets and colons of an anchor or an option say nothing to a writer.
        let bare = value
            .trim_matches(['[', ']', ':', ' '])
            .trim_start_matches(".. _");
        Setting {
            name,
            value: excerpt(
                if tree.name(parent).is_empty() {
                    bare
                } else {
                    &value
                },
                2 * QUOTED_CHARS,
            ),
        }
    }
}

/// A remark on an edit of markup or blanks alone, unless it only belongs to marked text.
fn of_markup(trees: Pair<&Tree>, spans: Pair<Span>, inked: &Pair<Vec<Span>>) -> Option<String> {
    let texts = Pair::from_fn(|side| spans[side].of(trees[side].text()).trim_ascii());
    let is_number = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
    if is_number(texts.old) && is_number(texts.new) {
        return Some("Renumbered".to_owned());
    }
    if texts.old.is_empty() && texts.new.is_empty() {
        return Some("Spacing changed".to_owned());
    }
    let nodes = Pair::from_fn(|side| {
        let start = spans[side].trimmed(trees[side].text()).start();
        (!texts[side].is_empty()).then(|| owner(trees[side], trees[side].leaf_at(start)))
    });
    let names = Pair::from_fn(|side| nodes[side].map(|node| trees[side].name(node)));
    let serves_marked_text = |side: Side| {
        let (tree, node) = (trees[side], nodes[side]?);
        let leaf = tree.leaf_at(spans[side].trimmed(tree.text()).start());
        // An underline grows with its title, and a border with its table.
        let is_rule = tree.has(tree[leaf].parent, Property::Rule);
        let came_or_went = nodes[side.other()].is_none() && !tree[node].kind.is_block();
        Some((is_rule || came_or_went) && overlaps_any(&inked[side], tree[node].span))
    };
    if Side::BOTH.map(serves_marked_text).contains(&Some(true)) {
        return None;
    }
    Some(match (names.old, names.new) {
        (Some(old), Some(new)) if old != new && !old.is_empty() && !new.is_empty() => {
            format!("Markup changed from “{old}” to “{new}”")
        }
        (None, Some(new)) if !new.is_empty() => format!("Markup added: “{new}”"),
        (Some(old), None) if !old.is_empty() => format!("Markup removed: “{old}”"),
        _ => "Only the markup changed".to_owned(),
    })
}
