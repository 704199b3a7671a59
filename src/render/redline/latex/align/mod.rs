//! Reads from the delta which pieces live on, and where the others stood.
//!
//! A piece lives on if the delta keeps its first byte, and the piece that starts there in the other
//! version reads the same. So a formula with one changed sign goes and comes as a whole.

mod repair;

use std::ops::Range;

use super::formulas;
use super::pieces::{Block, Holder, Inline, Role, Version};
use crate::delta::{Delta, Step, StepKind};
use crate::span::{Pair, Side};

pub struct Alignment {
    /// For each piece, the same piece in the other version.
    pub links: Pair<Vec<Option<usize>>>,
    /// For each new piece, the number of the move that brought it, or 0.
    pub moves: Vec<usize>,
    /// What is gone, with the index of the new piece that it stood before, in that order.
    pub gone: Vec<(usize, Gone)>,
    /// How many visible pieces live on before each index.
    kept_before: Pair<Vec<usize>>,
}

#[derive(Clone, Debug)]
pub enum Gone {
    Pieces(Range<usize>),
    /// The old pieces of the move with this number.
    Moved(usize, Range<usize>),
}

pub fn align(delta: &Delta, versions: Pair<&Version>) -> Alignment {
    let mut aligner = Aligner {
        versions,
        links: versions.map(|version| vec![None; version.pieces.len()]),
        moves: vec![0; versions.new.pieces.len()],
        stays_together: vec![false; versions.old.pieces.len()],
        is_relinked: vec![false; versions.old.pieces.len()],
    };
    for step in delta.flow_as_shown() {
        aligner.link_kept(&step);
    }
    aligner.unlink_stray_closers();
    // The first pass may cut a change into cells, of which some are equal.
    aligner.link_equal_ends(delta);
    aligner.link_equal_ends(delta);
    aligner.link_preambles();
    for side in Side::BOTH {
        aligner.unlink_wholes(side);
    }
    Alignment {
        gone: aligner.gone(delta),
        kept_before: Pair::from_fn(|side| aligner.kept_before(side)),
        links: aligner.links,
        moves: aligner.moves,
    }
}

impl Gone {
    pub fn pieces(&self) -> &Range<usize> {
        let (Gone::Pieces(pieces) | Gone::Moved(_, pieces)) = self;
        pieces
    }
}

impl Alignment {
    /// Whether a reader sees any of these pieces in both versions.
    pub fn keeps_any(&self, side: Side, pieces: Range<usize>) -> bool {
        self.count_kept(side, pieces) > 0
    }

    pub fn count_kept(&self, side: Side, pieces: Range<usize>) -> usize {
        self.kept_before[side][pieces.end] - self.kept_before[side][pieces.start]
    }
}

struct Aligner<'a, 't> {
    versions: Pair<&'a Version<'t>>,
    links: Pair<Vec<Option<usize>>>,
    moves: Vec<usize>,
    /// Whether an old piece is to be shown with the one before it.
    stays_together: Vec<bool>,
    /// Whether an old piece has a link that the delta lacks.
    is_relinked: Vec<bool>,
}

impl Aligner<'_, '_> {
    fn starting_in(&self, side: Side, step: &Step) -> Range<usize> {
        let (version, span) = (self.versions[side], step.spans[side]);
        version.first_from(span.start())..version.first_from(span.end())
    }

    fn link_kept(&mut self, step: &Step) {
        if step.kind != StepKind::Kept {
            return;
        }
        let pieces = self.starting_in(Side::New, step);
        self.moves[pieces].fill(step.moved().map_or(0, |moved| moved.number));
        for old in self.starting_in(Side::Old, step) {
            let offset = self.new_offset(old, step);
            let new = self.versions.new.first_from(offset);
            let piece = self.versions.new.pieces.get(new);
            if piece.is_some_and(|piece| piece.span.start() == offset) {
                self.link_if_equal(Pair::new(old, new));
            }
        }
    }

    /// Where the new text is when an old piece of a step starts.
    fn new_offset(&self, old: usize, step: &Step) -> usize {
        let into_step = self.versions.old.pieces[old].span.start() - step.spans.old.start();
        step.spans.new.start() + into_step.min(step.spans.new.len())
    }

    fn link_if_equal(&mut self, pair: Pair<usize>) -> bool {
        let is_equal = self.links.new.get(pair.new) == Some(&None) && self.read_the_same(pair);
        if is_equal {
            self.links.old[pair.old] = Some(pair.new);
            self.links.new[pair.new] = Some(pair.old);
        }
        is_equal
    }

    fn read_the_same(&self, pair: Pair<usize>) -> bool {
        let texts = Pair::from_fn(|side| self.versions[side].text(pair[side]));
        let pieces = Pair::from_fn(|side| self.versions[side].pieces[pair[side]]);
        if texts.old == texts.new {
            return true;
        }
        let readings = match pieces.new.role {
            role if role != pieces.old.role => return false,
            Role::Par => return true,
            Role::Inline(Inline::Code) | Role::Block(Block::Listing) => return false,
            Role::Inline(Inline::Formula | Inline::MathCell) | Role::Block(Block::Formula) => {
                Pair::from_fn(|side| formulas::reading(self.versions[side], pair[side]))
            }
            _ => Pair::from_fn(|side| self.versions[side].source.uncommented(pieces[side].span)),
        };
        readings.old.trim_end() == readings.new.trim_end()
    }

    fn kept_before(&self, side: Side) -> Vec<usize> {
        let mut counts = vec![0];
        for (piece, link) in self.versions[side].pieces.iter().zip(&self.links[side]) {
            let is_kept = link.is_some() && piece.role.is_visible();
            counts.push(counts[counts.len() - 1] + usize::from(is_kept));
        }
        counts
    }

    fn gone(&self, delta: &Delta) -> Vec<(usize, Gone)> {
        let starts = self.replacement_starts();
        let mut gone: Vec<(usize, Gone)> = Vec::new();
        for step in delta.flow_as_shown() {
            let old = self.starting_in(Side::Old, &step);
            match (step.kind, step.moved()) {
                (StepKind::Left, Some(moved)) => {
                    let at = self.versions.new.first_from(step.spans.new.start());
                    gone.push((starts[at], Gone::Moved(moved.number, old)));
                }
                (StepKind::Kept | StepKind::Deleted, _) => {
                    for index in old.filter(|&index| self.links.old[index].is_none()) {
                        let at = self.after_relinked(index).unwrap_or_else(|| {
                            starts[self.versions.new.first_from(self.new_offset(index, &step))]
                        });
                        match gone.last_mut() {
                            Some((last_at, Gone::Pieces(last)))
                                if last.end == index
                                    && (*last_at >= at || self.stays_together[index]) =>
                            {
                                last.end += 1;
                            }
                            _ => gone.push((at, Gone::Pieces(index..index + 1))),
                        }
                    }
                }
                _ => {}
            }
        }
        gone.sort_by_key(|&(at, _)| at);
        gone
    }

    /// The place of an old piece that follows a link of ours, of which the steps know nothing.
    fn after_relinked(&self, old: usize) -> Option<usize> {
        let before = old
            .checked_sub(1)
            .filter(|&before| self.is_relinked[before])?;
        Some(self.links.old[before]? + 1)
    }

    /// For each new index, the start of the new text that leads up to it. Old text goes there.
    fn replacement_starts(&self) -> Vec<usize> {
        let mut starts = vec![0];
        for (index, piece) in self.versions.new.pieces.iter().enumerate() {
            let is_new_text = self.links.new[index].is_none()
                && (piece.role.is_visible()
                    || matches!(piece.role, Role::Open(Holder::Font | Holder::Group)));
            starts.push(if is_new_text {
                starts[index]
            } else {
                index + 1
            });
        }
        starts
    }
}
