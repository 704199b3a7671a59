//! Names a change as an author would: its kind, and the document operation that it amounts to.

use super::{Delta, Relocation, RelocationKind, Segment};
use crate::span::{Pair, Side, Span};
use crate::tree::{Kind, NodeId, Spacing, Tree, excerpt};

/// How many leaves of a change are looked at to tell its kind.
const SAMPLE_LEAVES: usize = 200;

/// What a change touches. Of several, the first in this order counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum ChangeKind {
    Wording,
    Code,
    Link,
    Structure,
    Markup,
}

impl ChangeKind {
    pub fn name(self) -> &'static str {
        match self {
            ChangeKind::Wording => "wording",
            ChangeKind::Code => "code",
            ChangeKind::Link => "link targets",
            ChangeKind::Structure => "structure",
            ChangeKind::Markup => "markup only",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Description {
    pub kind: ChangeKind,
    /// Such as "paragraph split" or "heading promoted".
    pub operation: Option<&'static str>,
}

impl Delta {
    pub(super) fn describe_edit(
        &self,
        trees: Pair<&Tree>,
        spans: Pair<Option<Span>>,
        segment: &Segment,
    ) -> Description {
        let kinds = Side::BOTH
            .into_iter()
            .filter_map(|side| kind_of(trees[side], spans[side]?));
        let kind: Option<ChangeKind> = kinds.min();
        let operation: Option<&'static str> = heading_level(trees, segment)
            .or_else(|| section_cut(trees, spans, segment))
            .or_else(|| {
                kind.is_none_or(|kind| kind >= ChangeKind::Link)
                    .then(|| block_cut(trees, segment).or_else(|| self.wrapping(trees, spans)))
                    .flatten()
            });
        let in_code = |side: Side| {
            trees[side][trees[side].leaf_at(segment.spans[side].start())].kind == Kind::Verbatim
        };
        let kind: ChangeKind = match kind {
            Some(ChangeKind::Markup) if operation.is_some_and(|name| !name.starts_with("text")) => {
                ChangeKind::Structure
            }
            None if in_code(Side::Old) || in_code(Side::New) => ChangeKind::Code,
            kind => kind.unwrap_or(ChangeKind::Structure),
        };
        Description { kind, operation }
    }

    pub fn describe_relocation(&self, relocation: &Relocation) -> Description {
        let reordered = || {
            (relocation.kind == RelocationKind::Move && relocation.abroad.is_none())
                .then(|| self.reordering(relocation))
        };
        Description {
            kind: ChangeKind::Structure,
            operation: reordered().flatten(),
        }
    }

    /// The title of the section that a relocated text starts with.
    pub fn section(&self, relocation: &Relocation) -> Option<String> {
        let side: Side = relocation.shown_side();
        let (tree, span) = (self.trees()[side], relocation.spans[side]);
        let next = tree.headings.get(
            tree.headings
                .partition_point(|heading| heading.scope.start() < span.start()),
        )?;
        let mut before = tree.leaves_in(Span::new(span.start(), next.title.start()));
        (span.contains(next.title) && before.all(|leaf| tree[leaf].kind != Kind::Prose))
            .then(|| tree.title(next))
    }

    /// What was relocated, as in `section "Fees"` or `3 paragraphs`.
    pub fn subject(&self, relocation: &Relocation) -> String {
        let side: Side = relocation.shown_side();
        let (tree, span) = (self.trees()[side], relocation.spans[side]);
        let Some(first) = tree
            .node_opening(span)
            .filter(|&id| tree[id].kind.is_block())
        else {
            return format!("\"{}\"", excerpt(span.of(tree.text()), 30));
        };
        let siblings = std::iter::successors(Some(first), |&id| {
            Some(tree[id].after).filter(|next| *next < tree[tree[first].parent].after)
        });
        let blocks: Vec<NodeId> = siblings
            .take_while(|&id| tree[id].span.start() < span.end())
            .filter(|&id| tree[id].kind.is_block())
            .collect();
        match (blocks.len(), self.section(relocation)) {
            (1, Some(title)) => format!("section \"{title}\""),
            (_, Some(title)) => format!("section \"{title}\" and more"),
            (1, None) if tree[first].kind == Kind::Code => "code block".to_owned(),
            (1, None) => tree[first].kind.name(),
            (count, None)
                if blocks.iter().all(|&id| {
                    tree[id].kind == tree[first].kind && tree[id].kind != Kind::Code
                }) =>
            {
                format!("{count} {}s", tree[first].kind.name())
            }
            (count, None) => format!("{count} blocks"),
        }
    }

    /// Markup that came or went, at both its ends, around text that stays.
    fn wrapping(&self, trees: Pair<&Tree>, spans: Pair<Option<Span>>) -> Option<&'static str> {
        let side: Side = Side::BOTH
            .into_iter()
            .find(|&side| spans[side.other()].is_none())?;
        let tree: &Tree = trees[side];
        let edited = |offset: usize| {
            self.segments
                .get(
                    self.segments
                        .partition_point(|segment| segment.spans[side].end() <= offset),
                )
                .is_some_and(Segment::is_edit)
        };
        let wraps = |id: NodeId| edited(tree[id].span.start()) && edited(tree[id].span.end() - 1);
        tree.pairs_cut_by(spans[side]?)
            .any(wraps)
            .then(|| Pair::new("text unwrapped", "text wrapped")[side])
    }

    /// Whether a block moved past exactly one sibling, or among several.
    fn reordering(&self, relocation: &Relocation) -> Option<&'static str> {
        let (tree, span) = (self.trees().old, relocation.spans.old);
        let node: NodeId = tree
            .node_opening(span)
            .filter(|&id| tree[id].kind.is_block())?;
        let parent: NodeId = tree[node].parent;
        let landing: usize = self.counterpart(Side::New, relocation.spans.new.start());
        let arrived: NodeId = self.trees().new.node_opening(relocation.spans.new)?;
        let siblings: Span = tree[parent].span;
        if landing < siblings.start()
            || !Span::new(siblings.end(), landing).is_blank(tree.text())
            || self.trees().new[arrived].depth != tree[node].depth
        {
            return None;
        }
        let passed: Span = if landing < span.start() {
            Span::new(landing, span.start())
        } else {
            Span::new(span.end(), landing)
        }
        .trimmed(tree.text());
        let is_one = |span: Span| {
            tree.node_opening(span).is_some_and(|id| {
                tree[id].parent == parent && tree[id].span.trimmed(tree.text()) == span
            })
        };
        let among_siblings: bool = passed.is_empty()
            || tree
                .node_opening(passed)
                .is_some_and(|id| tree[id].parent == parent);
        among_siblings.then(|| {
            if is_one(span) && is_one(passed) {
                "siblings swapped"
            } else {
                "siblings permuted"
            }
        })
    }
}

/// The kind of the tokens in a span; `None` if it has none.
fn kind_of(tree: &Tree, span: Span) -> Option<ChangeKind> {
    let kind = |leaf: NodeId| {
        let parent = &tree[tree[leaf].parent];
        let is_address = || {
            ["href", "src", "url", "target", "linkend", "xlink:href"]
                .iter()
                .any(|name| *name == tree.name(tree[leaf].parent))
        };
        match (tree[leaf].kind, parent.kind) {
            _ if tree[leaf].span.clip(span).is_blank(tree.text()) => None,
            (Kind::Prose, _) => Some(ChangeKind::Wording),
            (Kind::Verbatim, _) | (Kind::Value, Kind::Literal | Kind::Formula | Kind::Code) => {
                Some(ChangeKind::Code)
            }
            (Kind::Value, Kind::Link) => Some(ChangeKind::Link),
            (Kind::Value, Kind::Attribute) if is_address() => Some(ChangeKind::Link),
            (Kind::Value, Kind::Block)
                if tree.text_of(leaf).contains("]:") || tree.text_of(leaf).contains("://") =>
            {
                Some(ChangeKind::Link)
            }
            (Kind::Layout, _) => None,
            _ => Some(ChangeKind::Markup),
        }
    };
    tree.leaves_in(span)
        .take(SAMPLE_LEAVES)
        .filter_map(kind)
        .min()
}

fn heading_level(trees: Pair<&Tree>, segment: &Segment) -> Option<&'static str> {
    let level = |side: Side| {
        let (tree, span) = (trees[side], segment.spans[side].trimmed(trees[side].text()));
        let leaf: NodeId = tree.leaf_at(span.start());
        let heading: NodeId = tree.enclosing(leaf, |kind| kind == Kind::Heading)?;
        let only_markup: bool = !span.is_empty()
            && tree[leaf].kind == Kind::Markup
            && tree[heading].span.contains(span);
        tree.heading_at(span.start())
            .filter(|_| only_markup)
            .map(|heading| heading.level)
    };
    match level(Side::New)?.cmp(&level(Side::Old)?) {
        std::cmp::Ordering::Less => Some("heading promoted"),
        std::cmp::Ordering::Equal => None,
        std::cmp::Ordering::Greater => Some("heading demoted"),
    }
}

/// A heading that came or went, while the text below it was there before and stays.
fn section_cut(
    trees: Pair<&Tree>,
    spans: Pair<Option<Span>>,
    segment: &Segment,
) -> Option<&'static str> {
    let side: Side = Side::BOTH
        .into_iter()
        .find(|&side| spans[side.other()].is_none())?;
    let (tree, span, other) = (trees[side], spans[side]?, trees[side.other()]);
    let heading = tree
        .heading_at(span.end() - 1)
        .filter(|heading| span.contains(heading.title) && span.start() <= heading.scope.start())?;
    let rest: Span = Span::new(segment.spans[side].end(), heading.scope.end()).trimmed(tree.text());
    let next_is_text: bool = tree
        .heading_at(rest.start())
        .is_some_and(|owner| owner.scope == heading.scope)
        && tree
            .leaves_in(rest)
            .take(20)
            .any(|id| tree[id].kind == Kind::Prose);
    (next_is_text
        && other
            .heading_at(segment.spans[side.other()].start())
            .is_some())
    .then(|| Pair::new("sections joined", "section split")[side])
}

/// A break between blocks that came or went between kept words, or nesting that changed.
fn block_cut(trees: Pair<&Tree>, segment: &Segment) -> Option<&'static str> {
    let blocks: Pair<Option<[NodeId; 2]>> = Pair::from_fn(|side| {
        let (tree, span) = (trees[side], segment.spans[side]);
        let (before, after) = (
            Span::new(0, span.start()).trimmed(tree.text()),
            Span::new(span.end(), tree.text().len()).trimmed(tree.text()),
        );
        (!before.is_empty() && !after.is_empty()).then(|| {
            [
                tree.block_at(before.end() - 1),
                tree.block_at(after.start()),
            ]
        })
    });
    let blocks: Pair<[NodeId; 2]> = Pair::new(blocks.old?, blocks.new?);
    let is_text = |side: Side| {
        blocks[side]
            .iter()
            .all(|&id| matches!(trees[side][id].kind, Kind::Paragraph | Kind::Item))
    };
    let blank = |side: Side| segment.spans[side].is_blank(trees[side].text());
    let depth = |side: Side| trees[side].indentation_depth(blocks[side][1]);
    let broken = |side: Side| blocks[side][0] != blocks[side][1];
    match (broken(Side::Old), broken(Side::New)) {
        (false, true) if is_text(Side::New) => Some("paragraph split"),
        (true, false) if is_text(Side::Old) => Some("paragraphs joined"),
        _ if !blank(Side::Old) || !blank(Side::New) => None,
        (true, true) if depth(Side::New) > depth(Side::Old) => Some("nested deeper"),
        (true, true) if depth(Side::New) < depth(Side::Old) => Some("nested less deep"),
        _ => match Pair::from_fn(|side| trees[side].joint(segment.spans[side]).spacing) {
            Pair {
                old: Spacing::Glued,
                new: Spacing::Space,
            } => Some("space added"),
            Pair {
                old: Spacing::Space,
                new: Spacing::Glued,
            } => Some("space removed"),
            _ => Some("blanks changed"),
        },
    }
}
