//! Recognises the document operation that a change amounts to.

use std::cmp::Ordering;

use super::{Delta, Relocation, Segment};
use crate::span::{Pair, Side, Span};
use crate::tree::{Kind, NodeId, Spacing, Tree};

/// How many leaves below a heading are looked at to see whether it has text.
const SAMPLE_LEAVES: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    HeadingPromoted,
    HeadingDemoted,
    SectionSplit,
    SectionsJoined,
    ParagraphSplit,
    ParagraphsJoined,
    NestedDeeper,
    NestedLessDeep,
    SpaceAdded,
    SpaceRemoved,
    BlanksChanged,
    /// A node came around text that stays.
    MarkupAdded,
    MarkupRemoved,
    SiblingsSwapped,
    SiblingsPermuted,
}

impl Operation {
    pub fn name(self) -> &'static str {
        match self {
            Operation::HeadingPromoted => "heading promoted",
            Operation::HeadingDemoted => "heading demoted",
            Operation::SectionSplit => "section split",
            Operation::SectionsJoined => "sections joined",
            Operation::ParagraphSplit => "paragraph split",
            Operation::ParagraphsJoined => "paragraphs joined",
            Operation::NestedDeeper => "nested deeper",
            Operation::NestedLessDeep => "nested less deep",
            Operation::SpaceAdded => "space added",
            Operation::SpaceRemoved => "space removed",
            Operation::BlanksChanged => "blanks changed",
            Operation::MarkupAdded => "markup added",
            Operation::MarkupRemoved => "markup removed",
            Operation::SiblingsSwapped => "siblings swapped",
            Operation::SiblingsPermuted => "siblings permuted",
        }
    }

    /// The value in JSON schema 1, which programs rely on.
    pub fn name_in_json(self) -> &'static str {
        match self {
            Operation::MarkupAdded => "text wrapped",
            Operation::MarkupRemoved => "text unwrapped",
            other => other.name(),
        }
    }
}

/// A heading whose markup alone changed its level.
pub fn of_heading(trees: Pair<&Tree>, segment: &Segment) -> Option<Operation> {
    let level = |side: Side| {
        let tree = trees[side];
        let span = segment.spans[side].trimmed(tree.text());
        let leaf = tree.leaf_at(span.start());
        let heading = &tree[tree.enclosing(leaf, |kind| kind == Kind::Heading)?];
        let is_its_markup =
            !span.is_empty() && tree[leaf].kind == Kind::Markup && heading.span.contains(span);
        (is_its_markup && heading.level > 0).then_some(heading.level)
    };
    match level(Side::New)?.cmp(&level(Side::Old)?) {
        Ordering::Less => Some(Operation::HeadingPromoted),
        Ordering::Equal => None,
        Ordering::Greater => Some(Operation::HeadingDemoted),
    }
}

/// A heading that came or went, while the text below it was there before and stays.
pub fn of_section(
    trees: Pair<&Tree>,
    spans: Pair<Option<Span>>,
    segment: &Segment,
) -> Option<Operation> {
    let (side, span) = only_side(spans)?;
    let tree = trees[side];
    let heading = tree.heading_at(span.end() - 1)?;
    if !span.contains(heading.title) || heading.scope.start() < span.start() {
        return None;
    }
    let rest = Span::new(segment.spans[side].end(), heading.scope.end()).trimmed(tree.text());
    let owns_rest = tree
        .heading_at(rest.start())
        .is_some_and(|owner| owner.scope == heading.scope);
    let mut leaves = tree.leaves_in(rest).take(SAMPLE_LEAVES);
    let other_heading = trees[side.other()].heading_at(segment.spans[side.other()].start());
    (owns_rest && leaves.any(|id| tree[id].kind == Kind::Prose) && other_heading.is_some())
        .then_some(Pair::new(Operation::SectionsJoined, Operation::SectionSplit)[side])
}

/// A break between blocks that came or went between kept words, or blanks that changed the nesting.
pub fn of_blocks(trees: Pair<&Tree>, segment: &Segment) -> Option<Operation> {
    let blocks = Pair::new(
        blocks_around(trees.old, segment.spans.old)?,
        blocks_around(trees.new, segment.spans.new)?,
    );
    let holds_text = |side: Side| {
        let mut kinds = blocks[side].iter().map(|&id| trees[side][id].kind);
        kinds.all(|kind| matches!(kind, Kind::Paragraph | Kind::Item))
    };
    let breaks = blocks.map(|[before, after]| before != after);
    match (breaks.old, breaks.new) {
        (false, true) if holds_text(Side::New) => return Some(Operation::ParagraphSplit),
        (true, false) if holds_text(Side::Old) => return Some(Operation::ParagraphsJoined),
        _ => {}
    }
    if Side::BOTH
        .into_iter()
        .any(|side| !segment.spans[side].is_blank(trees[side].text()))
    {
        return None;
    }
    let depths = Pair::from_fn(|side| trees[side].indentation_depth(blocks[side][1]));
    let spacing = Pair::from_fn(|side| trees[side].joint(segment.spans[side]).spacing);
    Some(match (spacing.old, spacing.new) {
        _ if breaks.old && breaks.new && depths.new > depths.old => Operation::NestedDeeper,
        _ if breaks.old && breaks.new && depths.new < depths.old => Operation::NestedLessDeep,
        (Spacing::Glued, Spacing::Space) => Operation::SpaceAdded,
        (Spacing::Space, Spacing::Glued) => Operation::SpaceRemoved,
        _ => Operation::BlanksChanged,
    })
}

/// One end of a node that came or went around text that stays.
pub fn of_wrapper(delta: &Delta, spans: Pair<Option<Span>>) -> Option<Operation> {
    let (side, span) = only_side(spans)?;
    let mut cut = delta.trees[side].pairs_cut_by(span);
    cut.any(|node| delta.tree.is_wrapper(side, node))
        .then_some(Pair::new(Operation::MarkupRemoved, Operation::MarkupAdded)[side])
}

/// Blocks that moved and kept their parent: past exactly one sibling, or among several.
pub fn of_move(delta: &Delta, relocation: &Relocation) -> Option<Operation> {
    let (trees, span) = (delta.trees(), relocation.spans.old);
    let tree = trees.old;
    let node = tree
        .node_opening(span)
        .filter(|&id| tree[id].kind.is_block())?;
    let arrived = trees.new.node_opening(relocation.spans.new)?;
    let parent = tree[node].parent;
    let landing = delta.counterpart(Side::New, relocation.spans.new.start());
    if landing < tree[parent].span.start()
        || !Span::new(tree[parent].span.end(), landing).is_blank(tree.text())
        || trees.new[arrived].depth != tree[node].depth
    {
        return None;
    }
    let passed = if landing < span.start() {
        Span::new(landing, span.start())
    } else {
        Span::new(span.end(), landing)
    };
    let passed = passed.trimmed(tree.text());
    let sibling = |span: Span| {
        tree.node_opening(span)
            .filter(|&id| tree[id].parent == parent)
    };
    let is_one =
        |span: Span| sibling(span).is_some_and(|id| tree[id].span.trimmed(tree.text()) == span);
    if is_one(span) && is_one(passed) {
        Some(Operation::SiblingsSwapped)
    } else {
        (passed.is_empty() || sibling(passed).is_some()).then_some(Operation::SiblingsPermuted)
    }
}

fn only_side(spans: Pair<Option<Span>>) -> Option<(Side, Span)> {
    match (spans.old, spans.new) {
        (Some(old), None) => Some((Side::Old, old)),
        (None, Some(new)) => Some((Side::New, new)),
        _ => None,
    }
}

/// The blocks of the last text before a span and of the first after it.
fn blocks_around(tree: &Tree, span: Span) -> Option<[NodeId; 2]> {
    let before = Span::new(0, span.start()).trimmed(tree.text());
    let after = Span::new(span.end(), tree.text().len()).trimmed(tree.text());
    if before.is_empty() || after.is_empty() {
        return None;
    }
    Some([
        tree.block_at(before.end() - 1),
        tree.block_at(after.start()),
    ])
}
