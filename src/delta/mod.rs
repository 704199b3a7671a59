//! What changed, as every output and the merge read it.
//!
//! The edit script tags the [delta tree](tree). Read from left to right, that tree gives
//! [`Segment`]s, which tile both texts in order. Text that moved lies inside an edit on each side,
//! and a [`Relocation`] links the two places and has segments of its own.

mod across;
mod describe;
mod flatten;
mod flow;
mod guard;
#[cfg(test)]
mod laws;
mod marks;
mod operation;
mod relocation;
mod segments;
mod spelling;
mod tree;

use std::cmp::Reverse;
use std::sync::Arc;

pub use across::link_moves_between_files;
pub use describe::{ChangeKind, Description};
pub use flow::{Step, StepKind};
pub use marks::{Mark, Op};
pub use operation::Operation;
pub use relocation::{Abroad, Relocation, RelocationKind};
pub use segments::{Segment, Status};
use tree::DeltaTree;

use crate::container::{Link, Links};
use crate::matching::Matching;
use crate::script::Script;
use crate::span::{Pair, Side, Span};
use crate::tree::Tree;

#[derive(Debug)]
pub struct Delta {
    trees: Pair<Arc<Tree>>,
    /// These two are empty in a delta of lines.
    pub script: Script,
    pub tree: DeltaTree,
    pub segments: Vec<Segment>,
    pub relocations: Vec<Relocation>,
    /// The relocations that own bytes of each text, by their start and then from the outside in.
    owners: Pair<Vec<usize>>,
    /// The spans of those that lie in no other, in order.
    outermost: Pair<Vec<Span>>,
}

impl Delta {
    pub fn new(trees: Pair<Arc<Tree>>, mut matching: Matching) -> Delta {
        let script = Script::new(trees.as_deref(), &matching);
        let tree = DeltaTree::new(&script, &mut matching);
        let mut tracks = flatten::flatten(trees.as_deref(), &tree, &matching).into_iter();
        let segments = tracks.next().flatten().map(|main| main.segments);
        let mut relocations = Vec::new();
        for (passage, flat) in matching.passages.iter().zip(tracks) {
            let kind = if passage.cosmetic {
                RelocationKind::Reorder
            } else {
                RelocationKind::Move
            };
            // Two nodes that keep no token are deleted and inserted, by the track around them.
            if let Some(flat) = flat.filter(|flat| flat.keeps_text(trees.as_deref())) {
                relocations.push(Relocation::new(kind, flat.spans, flat.segments));
            }
        }
        for duplicate in &matching.duplicates {
            let kind = Pair::new(RelocationKind::Glue, RelocationKind::Copy)[duplicate.side];
            let segments = segments::of_duplicate(trees.as_deref(), duplicate);
            relocations.push(Relocation::new(kind, duplicate.spans, segments));
        }
        let mut delta = Delta {
            script,
            tree,
            relocations,
            ..Delta::of_segments(trees, segments.unwrap_or_default())
        };
        delta.index();
        delta.expose_misread_layout();
        delta
    }

    /// A delta of whole lines, for texts that cannot be matched.
    pub fn by_lines(trees: Pair<Arc<Tree>>) -> Delta {
        let segments = segments::of_lines(trees.as_deref());
        Delta::of_segments(trees, segments)
    }

    fn of_segments(trees: Pair<Arc<Tree>>, segments: Vec<Segment>) -> Delta {
        Delta {
            trees,
            script: Script::default(),
            tree: DeltaTree::default(),
            segments,
            relocations: Vec::new(),
            owners: Pair::default(),
            outermost: Pair::default(),
        }
    }

    pub fn trees(&self) -> Pair<&Tree> {
        self.trees.as_deref()
    }

    pub fn is_by_lines(&self) -> bool {
        self.tree.nodes.is_empty()
    }

    /// Whether the script yields the new text, and the delta tree both.
    pub fn gives_back_both_texts(&self) -> bool {
        let trees = self.trees();
        let applied = self.script.apply(trees, self.tree.split.as_ref());
        applied.as_deref() == Some(trees.new.text())
            && self.tree.accepted(trees.new) == trees.new.text()
            && self.tree.rejected(trees.old) == trees.old.text()
    }

    /// The trees that a relocation's spans refer to.
    pub fn trees_of<'d>(&'d self, relocation: &'d Relocation) -> Pair<&'d Tree> {
        let mut trees = self.trees();
        if let Some(abroad) = &relocation.abroad {
            trees[abroad.side] = &abroad.tree;
        }
        trees
    }

    /// Cuts one side of an edit into what relocations own and what was deleted or inserted.
    pub fn pieces(&self, side: Side, span: Span) -> Vec<(Span, Option<&Relocation>)> {
        let mut pieces = Vec::new();
        let mut at = span.start();
        while at < span.end() {
            let mut starting = self.starting_in(side, Span::new(at, span.end()));
            let owner = starting.find(|relocation| span.contains(relocation.spans[side]));
            let owned = owner.map_or(Span::at(span.end()), |owner| owner.spans[side]);
            if at < owned.start() {
                pieces.push((Span::new(at, owned.start()), None));
            }
            if owner.is_some() {
                pieces.push((owned, owner));
            }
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
        let outermost = &self.outermost[side];
        let first = outermost.partition_point(|outer| outer.end() <= span.start());
        let from = outermost
            .get(first)
            .map_or(span.end(), |outer| outer.start());
        self.starting_in(side, Span::new(from, span.end()))
            .filter(move |relocation| relocation.spans[side].overlaps(span))
    }

    /// The segments of this file: its own, and those of relocations within it.
    pub fn all_segments(&self) -> impl Iterator<Item = (&Segment, Option<&Relocation>)> {
        let own = self.segments.iter().map(|segment| (segment, None));
        let local = self.relocations.iter().filter(|r| r.abroad.is_none());
        own.chain(local.flat_map(|r| r.segments.iter().map(move |segment| (segment, Some(r)))))
    }

    /// What the two texts have in common, for a container to splice by.
    pub fn links(&self) -> Links {
        let same = self
            .all_segments()
            .filter(|(segment, _)| segment.status == Status::Same);
        let links = same.filter_map(|(segment, within)| {
            let spans = segment.spans;
            match within {
                None => Some(Link { spans, moved: None }),
                Some(own) if own.kind == RelocationKind::Move => Some(Link {
                    spans,
                    moved: Some(own.number),
                }),
                Some(_) => None,
            }
        });
        Links::new(links.collect())
    }

    /// The segments that overlap or meet a span of the old text.
    pub fn segments_touching(&self, span: Span) -> &[Segment] {
        let segments = &self.segments;
        let start = segments.partition_point(|segment| segment.spans.old.end() < span.start());
        let end = segments.partition_point(|segment| segment.spans.old.start() <= span.end());
        &segments[start..end]
    }

    /// Where the other text is, in order, when this one is at `offset`.
    pub fn counterpart(&self, side: Side, offset: usize) -> usize {
        let other = side.other();
        match self.segments.get(self.segment_at(side, offset)) {
            None => self.trees[other].text().len(),
            Some(Segment {
                status: Status::Same,
                spans,
            }) => spans[other].start() + offset - spans[side].start(),
            Some(segment) => segment.spans[other].start(),
        }
    }

    fn segment_at(&self, side: Side, offset: usize) -> usize {
        self.segments
            .partition_point(|segment| segment.spans[side].end() <= offset)
    }

    fn starting_in(&self, side: Side, span: Span) -> impl Iterator<Item = &Relocation> {
        let start_of = move |&index: &usize| self.relocations[index].spans[side].start();
        let first = self.owners[side].partition_point(|index| start_of(index) < span.start());
        self.owners[side][first..]
            .iter()
            .take_while(move |index| start_of(index) < span.end())
            .map(|&index| &self.relocations[index])
    }

    /// Sorts the relocations by place, and numbers the moves in the order that a reader meets them.
    fn index(&mut self) {
        let all = 0..self.relocations.len();
        for side in Side::BOTH {
            let span_of = |&index: &usize| self.relocations[index].spans[side];
            let mut owners: Vec<usize> = all
                .clone()
                .filter(|&i| self.relocations[i].owns(side))
                .collect();
            owners.sort_by_key(|index| (span_of(index).start(), Reverse(span_of(index).end())));
            self.outermost[side] = owners.iter().map(span_of).collect();
            self.outermost[side].dedup_by(|inner, outer| outer.contains(*inner));
            self.owners[side] = owners;
        }
        let mut moves: Vec<usize> = all
            .filter(|&i| self.relocations[i].kind == RelocationKind::Move)
            .collect();
        moves.sort_by_cached_key(|&index| self.first_met(&self.relocations[index]));
        for (index, number) in moves.into_iter().zip(1..) {
            self.relocations[index].number = number;
        }
    }

    /// Within a segment, a reader meets the old text first.
    fn first_met(&self, relocation: &Relocation) -> impl Ord + use<> {
        let ends = Side::BOTH.into_iter().filter(|&side| relocation.owns(side));
        ends.map(|side| {
            let span = relocation.spans[side];
            (self.segment_at(side, span.start()), side == Side::New, span)
        })
        .min()
    }
}
