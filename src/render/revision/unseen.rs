//! Tells of the edits that no stroke shows and no remark explains, so that the reading view hides
//! no change.

use foldhash::HashSet;

use super::remarks::{QUOTED_CHARS, Remarks};
use super::strokes::{Event, Stroke};
use super::{Ink, Sources};
use crate::reading::{BlockId, Reading};
use crate::span::{Pair, Side, Span};
use crate::tree::{Kind, NodeId, Property, Tree, excerpt};

/// A remark names this many of an edit's values. The source views have the rest.
const NAMED_VALUES: usize = 3;

pub fn add_remarks(remarks: &mut Remarks, events: &[Event<'_>], sources: &Sources<'_>) {
    let inked = Pair::from_fn(|side| inked_spans(events, sources, side));
    let mut renumbered = HashSet::default();
    for (event, strokes) in events.iter().zip(sources.surroundings(events)) {
        let Event::Edit(spans) = *event else {
            continue;
        };
        let around = sources.blocks_of(strokes);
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
        } else if is_shown || is_explained(remarks, sources, spans, strokes) {
            continue;
        } else if is_renumbering(sources.trees, spans) {
            let reading = &sources.readings.new;
            if renumbered.insert(reading[reading[block].parent].parent) {
                remarks.add(block, "Renumbered from here on".to_owned());
            }
        } else if !serves_marked_text(sources.trees, spans, &inked) {
            remarks.add(block, of_markup(sources.trees, spans));
        }
    }
}

/// Whether an edit of markup is what a remark on the text or the block beside it is about.
fn is_explained(
    remarks: &Remarks,
    sources: &Sources<'_>,
    edit: Pair<Span>,
    strokes: [Option<&Stroke>; 2],
) -> bool {
    let blocks = sources.blocks_of(strokes);
    let is_between_blocks = blocks[0] != blocks[1];
    let only_closes = Side::BOTH
        .iter()
        .all(|&side| only_closes(sources.trees[side], edit[side]));
    strokes.iter().flatten().any(|stroke| stroke.is_remarked)
        || strokes[1].is_some_and(|next| remarks.joints.contains(&next.span.start()))
        || is_between_blocks && blocks.iter().any(|block| remarks.explained.contains(block))
        || only_closes && remarks.remarked.contains(&blocks[0])
}

/// Whether a span holds nothing, or nothing but the markup that closes a node.
fn only_closes(tree: &Tree, span: Span) -> bool {
    let span = span.trimmed(tree.text());
    let leaf = &tree[tree.leaf_at(span.start())];
    let node = &tree[leaf.parent];
    span.is_empty() || node.paired && leaf.span.contains(span) && leaf.span.end() == node.span.end()
}

fn is_renumbering(trees: Pair<&Tree>, edit: Pair<Span>) -> bool {
    Side::BOTH.iter().all(|&side| {
        let (tree, span) = (trees[side], edit[side].trimmed(trees[side].text()));
        let is_number = span
            .of(tree.text())
            .starts_with(|c: char| c.is_ascii_digit());
        is_number && tree[tree[tree.leaf_at(span.start())].parent].kind == Kind::Item
    })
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
            // A value with a colon is an option and its name.
            (Kind::Code, "") if !tree.text_of(leaf).contains(':') => "Language".to_owned(),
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

/// Whether markup only came or went with the marked text that it belongs to.
fn serves_marked_text(trees: Pair<&Tree>, edit: Pair<Span>, inked: &Pair<Vec<Span>>) -> bool {
    let edit = Pair::from_fn(|side| edit[side].trimmed(trees[side].text()));
    Side::BOTH
        .into_iter()
        .filter(|&side| !edit[side].is_empty())
        .any(|side| {
            let tree = trees[side];
            let leaf = tree.leaf_at(edit[side].start());
            let node = &tree[owner(tree, leaf)];
            // An underline grows with its title, and a border with its table.
            let is_rule = tree.has(tree[leaf].parent, Property::Rule);
            let came_or_went = edit[side.other()].is_empty()
                && !node.kind.is_block()
                && !tree.is_start_tag(tree[tree[leaf].parent].parent);
            (is_rule || came_or_went) && overlaps_any(&inked[side], node.span)
        })
}

/// A remark on an edit of markup or blanks alone. It quotes the words of the markup, not its signs.
fn of_markup(trees: Pair<&Tree>, edit: Pair<Span>) -> String {
    let texts = Pair::from_fn(|side| edit[side].of(trees[side].text()));
    if texts.old.trim_ascii().is_empty() && texts.new.trim_ascii().is_empty() {
        return "Spacing changed".to_owned();
    }
    let words = texts.map(|text| {
        let words = text
            .split(|c: char| !c.is_alphanumeric() && c != '.')
            .filter(|word| word.contains(char::is_alphanumeric));
        excerpt(&words.collect::<Vec<_>>().join(" "), QUOTED_CHARS)
    });
    match (words.old.as_str(), words.new.as_str()) {
        (old, new) if old == new => "The markup changed here".to_owned(),
        ("", new) => format!("Markup added: “{new}”"),
        (old, "") => format!("Markup removed: “{old}”"),
        (old, new) => format!("Markup changed from “{old}” to “{new}”"),
    }
}
