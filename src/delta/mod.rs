//! The delta: what a matching means, in bytes. Every output and the merge are made from it.
//!
//! Its [`Segment`]s tile both texts in order. Text that moved lies inside an edit on each side, and
//! a [`Relocation`] links the two places and has segments of its own.

mod across;
mod describe;
mod flow;
mod marks;
mod segments;

use std::cmp::Reverse;
use std::sync::Arc;

pub use across::link_moves_between_files;
pub use describe::{ChangeKind, Description};
pub use flow::{Step, StepKind};
pub use marks::{Mark, Op};

use crate::matching::Matching;
use crate::span::{Pair, Side, Span};
use crate::tree::Tree;

#[derive(Debug)]
pub struct Delta {
    trees: Pair<Arc<Tree>>,
    pub segments: Vec<Segment>,
    pub relocations: Vec<Relocation>,
    /// The relocations that own bytes of each text, by their start and then from the outside in.
    holes: Pair<Vec<usize>>,
    /// The spans of those that lie in no other, in order.
    outermost: Pair<Vec<Span>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Segment {
    pub status: Status,
    pub spans: Pair<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The same bytes.
    Same,
    /// Other bytes that read the same.
    Layout,
    Edit,
    /// An edit whose blanks are part of what it changes, and have to be shown.
    BlankEdit,
}

impl Segment {
    pub fn is_edit(&self) -> bool {
        matches!(self.status, Status::Edit | Status::BlankEdit)
    }
}

#[derive(Debug)]
pub struct Relocation {
    pub kind: RelocationKind,
    pub spans: Pair<Span>,
    pub segments: Vec<Segment>,
    /// What the reader sees it called; 0 for a reordering.
    pub number: usize,
    /// The other end, if that is in another file.
    pub abroad: Option<Abroad>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RelocationKind {
    Move,
    /// A move among siblings whose order means nothing.
    Reorder,
    Copy,
    Glue,
}

#[derive(Clone, Debug)]
pub struct Abroad {
    /// The end that is in the other file.
    pub side: Side,
    pub path: String,
    pub tree: Arc<Tree>,
    /// Shared by the two ends, and unique among the files compared together.
    pub id: usize,
}

impl Relocation {
    /// Whether it owns its span on this side, rather than pointing at it.
    pub fn owns(&self, side: Side) -> bool {
        match (self.kind, &self.abroad) {
            (_, Some(abroad)) => abroad.side != side,
            (RelocationKind::Copy, _) => side == Side::New,
            (RelocationKind::Glue, _) => side == Side::Old,
            _ => true,
        }
    }

    /// The end whose text is shown: the new one, unless only the old one is its own.
    pub fn shown_side(&self) -> Side {
        if self.owns(Side::New) {
            Side::New
        } else {
            Side::Old
        }
    }

    pub fn edits(&self) -> usize {
        self.segments
            .iter()
            .filter(|segment| segment.is_edit())
            .count()
    }
}

impl Delta {
    pub fn new(owned: Pair<Arc<Tree>>, matching: &Matching) -> Delta {
        let trees = owned.as_deref();
        let items = matching.items.as_ref().map(Vec::as_slice);
        let mut tracks = matching.runs_by_track().into_iter();
        let mut of_track = |track: usize, bytes: Pair<Span>| {
            let runs = tracks.next().unwrap_or_default();
            (!runs.is_empty() || track == 0).then(|| {
                segments::build(
                    trees,
                    items,
                    matching.extent(track),
                    bytes,
                    runs.iter().flat_map(|run| run.pairs()),
                )
            })
        };
        let mut delta = Delta::of(
            owned.clone(),
            of_track(0, trees.map(Tree::whole)).unwrap_or_default(),
        );
        for (index, moved) in matching.moves.iter().enumerate() {
            let spans: Pair<Span> = Pair::from_fn(|side| matching.bytes(side, moved.items[side]));
            let kind: RelocationKind = if moved.cosmetic {
                RelocationKind::Reorder
            } else {
                RelocationKind::Move
            };
            delta
                .relocations
                .extend(of_track(index + 1, spans).map(|segments| Relocation {
                    kind,
                    spans,
                    segments,
                    number: 0,
                    abroad: None,
                }));
        }
        for duplicate in &matching.duplicates {
            let kind: RelocationKind =
                Pair::new(RelocationKind::Glue, RelocationKind::Copy)[duplicate.side];
            let segments: Vec<Segment> = segments::of_duplicate(trees, duplicate);
            delta.relocations.push(Relocation {
                kind,
                spans: duplicate.spans,
                segments,
                number: 0,
                abroad: None,
            });
        }
        delta.index();
        delta.expose_restructuring();
        delta
    }

    /// A delta of whole lines, for texts that cannot be matched.
    pub fn by_lines(trees: Pair<Arc<Tree>>) -> Delta {
        let segments = segments::of_lines(trees.as_deref());
        Delta::of(trees, segments)
    }

    pub fn trees(&self) -> Pair<&Tree> {
        self.trees.as_deref()
    }

    fn of(trees: Pair<Arc<Tree>>, segments: Vec<Segment>) -> Delta {
        Delta {
            trees,
            segments,
            relocations: Vec::new(),
            holes: Pair::default(),
            outermost: Pair::default(),
        }
    }

    /// The trees that a relocation's spans refer to.
    pub fn trees_of<'d>(&'d self, relocation: &'d Relocation) -> Pair<&'d Tree> {
        Pair::from_fn(|side| {
            relocation
                .abroad
                .as_ref()
                .filter(|abroad| abroad.side == side)
                .map_or(&*self.trees[side], |abroad| &abroad.tree)
        })
    }

    /// Cuts one side of an edit into what relocations own and what is left, which was deleted or inserted.
    pub fn pieces(&self, side: Side, span: Span) -> Vec<(Span, Option<&Relocation>)> {
        let (holes, mut at) = (&self.holes[side], span.start());
        let mut pieces: Vec<(Span, Option<&Relocation>)> = Vec::new();
        while at < span.end() {
            let later: &[usize] = &holes
                [holes.partition_point(|&hole| self.relocations[hole].spans[side].start() < at)..];
            let mut starting_inside = later
                .iter()
                .map(|&hole| &self.relocations[hole])
                .take_while(|hole| hole.spans[side].start() < span.end());
            let hole: Option<&Relocation> =
                starting_inside.find(|hole| span.contains(hole.spans[side]));
            let owned: Span = hole.map_or(Span::at(span.end()), |hole| hole.spans[side]);
            pieces.extend(
                [(Span::new(at, owned.start()), None), (owned, hole)]
                    .into_iter()
                    .filter(|(span, _)| !span.is_empty()),
            );
            at = owned.end();
        }
        pieces
    }

    /// Whether a relocation that lies in no other owns exactly this span.
    pub fn is_outermost(&self, side: Side, span: Span) -> bool {
        self.outermost[side].binary_search(&span).is_ok()
    }

    /// The relocations that own some of a span.
    pub fn relocations_over(&self, side: Side, span: Span) -> impl Iterator<Item = &Relocation> {
        let (outermost, holes) = (&self.outermost[side], &self.holes[side]);
        let from: usize = outermost
            .get(outermost.partition_point(|outer| outer.end() <= span.start()))
            .map_or(span.end(), |outer| outer.start());
        let later: &[usize] = &holes
            [holes.partition_point(|&hole| self.relocations[hole].spans[side].start() < from)..];
        later
            .iter()
            .map(|&hole| &self.relocations[hole])
            .take_while(move |hole| hole.spans[side].start() < span.end())
            .filter(move |hole| hole.spans[side].overlaps(span))
    }

    /// The segments of this file: its own, and those of relocations within it.
    pub fn all_segments(&self) -> impl Iterator<Item = (&Segment, Option<&Relocation>)> {
        let local = self
            .relocations
            .iter()
            .filter(|relocation| relocation.abroad.is_none());
        self.segments
            .iter()
            .map(|segment| (segment, None))
            .chain(local.flat_map(|r| r.segments.iter().map(move |segment| (segment, Some(r)))))
    }

    /// Sorts the holes, and numbers the relocations in the order in which a reader meets them.
    fn index(&mut self) {
        let relocations: &[Relocation] = &self.relocations;
        self.holes = Pair::from_fn(|side| {
            let mut holes: Vec<usize> = (0..relocations.len())
                .filter(|&index| relocations[index].owns(side))
                .collect();
            holes.sort_by_key(|&index| {
                (
                    relocations[index].spans[side].start(),
                    Reverse(relocations[index].spans[side].end()),
                )
            });
            holes
        });
        self.outermost = Pair::from_fn(|side| {
            let mut spans: Vec<Span> = self.holes[side]
                .iter()
                .map(|&hole| relocations[hole].spans[side])
                .collect();
            spans.dedup_by(|inner, outer| outer.contains(*inner));
            spans
        });
        let first_met = |relocation: &Relocation| {
            let place = |side: Side| {
                (
                    self.segments
                        .partition_point(|s| s.spans[side].end() <= relocation.spans[side].start()),
                    side == Side::New,
                    relocation.spans[side],
                )
            };
            Side::BOTH
                .into_iter()
                .filter(|&side| relocation.owns(side))
                .map(place)
                .min()
        };
        let mut order: Vec<usize> = (0..relocations.len())
            .filter(|&index| relocations[index].kind != RelocationKind::Reorder)
            .collect();
        order.sort_by_cached_key(|&index| first_met(&relocations[index]));
        order
            .into_iter()
            .zip(1..)
            .for_each(|(index, number)| self.relocations[index].number = number);
    }

    /// The last guard against a hidden change: if only layout differs and yet the trees have other
    /// shapes, the layout at the first difference was content.
    fn expose_restructuring(&mut self) {
        if self.segments.iter().any(Segment::is_edit) {
            return;
        }
        let trees = self.trees.as_deref();
        let shapes = trees.map(|tree| {
            let inner = tree.ids().filter(|&id| !tree[id].kind.is_leaf());
            inner
                .map(|id| Some((&tree[id], tree.label(id))))
                .chain([None])
        });
        let name = |node: Option<(&crate::tree::Node, _)>| {
            node.map(|(node, label)| (label, node.level, node.depth))
        };
        let Some((old, new)) = shapes
            .old
            .zip(shapes.new)
            .find(|&(old, new)| name(old) != name(new))
        else {
            return;
        };
        let (old, new) = (old.map(|old| old.0), new.map(|new| new.0));
        let distance = |segment: &&mut Segment| {
            let from = |node: Option<&crate::tree::Node>, side: Side| {
                node.map(|node| node.span.start().abs_diff(segment.spans[side].end()))
            };
            from(old, Side::Old)
                .into_iter()
                .chain(from(new, Side::New))
                .min()
        };
        if let Some(nearest) = self
            .segments
            .iter_mut()
            .filter(|segment| segment.status == Status::Layout)
            .min_by_key(distance)
        {
            nearest.status = Status::BlankEdit;
        }
    }
}
