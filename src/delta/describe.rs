//! Names a change as an author would: its kind, and the document operation that it amounts to.

use super::operation::{self, Operation};
use super::{Delta, Relocation, RelocationKind, Segment};
use crate::span::{Pair, Side, Span};
use crate::tree::{Kind, NodeId, Property, Tree, excerpt};

/// How many leaves of a change are looked at to tell its kind.
const SAMPLE_LEAVES: usize = 200;

/// How much of a moved sentence names it.
const SUBJECT_CHARS: usize = 30;

/// What a change touches. Of several, the first in this order counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum ChangeKind {
    Wording,
    Code,
    Link,
    Output,
    Structure,
    Markup,
}

impl ChangeKind {
    pub fn name(self) -> &'static str {
        match self {
            ChangeKind::Wording => "wording",
            ChangeKind::Code => "code",
            ChangeKind::Link => "link targets",
            ChangeKind::Output => "outputs",
            ChangeKind::Structure => "structure",
            ChangeKind::Markup => "markup only",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Description {
    pub kind: ChangeKind,
    pub operation: Option<Operation>,
}

impl Delta {
    /// `spans` are what a mark covers of `segment`.
    pub(super) fn describe_edit(
        &self,
        trees: Pair<&Tree>,
        spans: Pair<Option<Span>>,
        segment: &Segment,
    ) -> Description {
        let kinds = Side::BOTH
            .into_iter()
            .filter_map(|side| kind_of(trees[side], spans[side]?));
        let kind = kinds.min();
        let mut operation = operation::of_heading(trees, segment)
            .or_else(|| operation::of_section(trees, spans, segment));
        if operation.is_none()
            && !matches!(
                kind,
                Some(ChangeKind::Wording | ChangeKind::Code | ChangeKind::Output)
            )
        {
            operation =
                operation::of_wrapper(self, spans).or_else(|| operation::of_blocks(trees, segment));
        }
        let is_in_code = |side: Side| {
            let tree = trees[side];
            tree[tree.leaf_at(segment.spans[side].start())].kind == Kind::Verbatim
        };
        let restructures = !matches!(
            operation,
            None | Some(Operation::MarkupAdded | Operation::MarkupRemoved)
        );
        let kind = match kind {
            Some(ChangeKind::Markup) if restructures => ChangeKind::Structure,
            Some(kind) => kind,
            None if is_in_code(Side::Old) || is_in_code(Side::New) => ChangeKind::Code,
            None => ChangeKind::Structure,
        };
        Description { kind, operation }
    }

    pub fn describe_relocation(&self, relocation: &Relocation) -> Description {
        let is_local_move = relocation.kind == RelocationKind::Move && relocation.abroad.is_none();
        Description {
            kind: ChangeKind::Structure,
            operation: if is_local_move {
                operation::of_move(self, relocation)
            } else {
                None
            },
        }
    }

    /// The title of the section that a relocated text starts with.
    pub fn section(&self, relocation: &Relocation) -> Option<String> {
        let side = relocation.shown_side();
        let (tree, span) = (self.trees()[side], relocation.spans[side]);
        let next = tree
            .headings
            .partition_point(|heading| heading.scope.start() < span.start());
        let heading = tree.headings.get(next)?;
        let mut before = tree.leaves_in(Span::new(span.start(), heading.title.start()));
        let starts_with_it =
            span.contains(heading.title) && before.all(|leaf| tree[leaf].kind != Kind::Prose);
        starts_with_it.then(|| tree.title(heading))
    }

    /// What was relocated, as in `section "Fees"` or `3 paragraphs`.
    pub fn subject(&self, relocation: &Relocation) -> String {
        let side = relocation.shown_side();
        let (tree, span) = (self.trees()[side], relocation.spans[side]);
        let kinds = kinds_of_blocks(tree, span);
        match (&kinds[..], self.section(relocation)) {
            ([], _) => format!("\"{}\"", excerpt(span.of(tree.text()), SUBJECT_CHARS)),
            ([_], Some(title)) => format!("section \"{title}\""),
            (_, Some(title)) => format!("section \"{title}\" and more"),
            ([Kind::Code], None) => "code block".to_owned(),
            ([kind], None) => kind.name(),
            ([first, rest @ ..], None)
                if *first != Kind::Code && rest.iter().all(|kind| kind == first) =>
            {
                format!("{} {}s", kinds.len(), first.name())
            }
            (_, None) => format!("{} blocks", kinds.len()),
        }
    }
}

/// The kinds of the block that a span starts with and of its siblings in the span.
fn kinds_of_blocks(tree: &Tree, span: Span) -> Vec<Kind> {
    let Some(first) = tree
        .node_opening(span)
        .filter(|&id| tree[id].kind.is_block())
    else {
        return Vec::new();
    };
    let after_siblings = tree[tree[first].parent].after;
    let mut kinds = Vec::new();
    let mut id = first;
    while id < after_siblings && tree[id].span.start() < span.end() {
        if tree[id].kind.is_block() {
            kinds.push(tree[id].kind);
        }
        id = tree[id].after;
    }
    kinds
}

/// The kind of the tokens in a span; `None` if it has none.
fn kind_of(tree: &Tree, span: Span) -> Option<ChangeKind> {
    tree.leaves_in(span)
        .take(SAMPLE_LEAVES)
        .filter(|&leaf| !tree[leaf].span.clip(span).is_blank(tree.text()))
        .filter_map(|leaf| kind_of_leaf(tree, leaf))
        .min()
}

fn kind_of_leaf(tree: &Tree, leaf: NodeId) -> Option<ChangeKind> {
    Some(match (tree[leaf].kind, tree[tree[leaf].parent].kind) {
        (Kind::Layout, _) => return None,
        _ if tree.has(tree[leaf].parent, Property::Output) => ChangeKind::Output,
        (Kind::Prose, _) => ChangeKind::Wording,
        (Kind::Verbatim, _) | (Kind::Value, Kind::Literal | Kind::Formula | Kind::Code) => {
            ChangeKind::Code
        }
        _ if tree.is_target(leaf) => ChangeKind::Link,
        (Kind::Value, _) if tree.has(tree[leaf].parent, Property::OneValue) => ChangeKind::Code,
        _ => ChangeKind::Markup,
    })
}
