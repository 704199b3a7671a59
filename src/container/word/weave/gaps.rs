//! Collects the strands of one story, and decides what the gaps between linked atoms share.

use std::ops::Range;

use super::{Loom, Slice, Strand};
use crate::limits::Budget;
use crate::sequence;
use crate::span::{Pair, Side};

/// The steps that the blocks of one gap may be compared with.
const GAP_STEPS: usize = 1 << 20;

/// Indices of atoms, in each version.
type Gap = Pair<Range<usize>>;

pub(super) struct Strands<'w, 's, 'l> {
    loom: &'w Loom<'s, 'l>,
    pub list: Vec<Strand<'s>>,
    /// The first unit of each story that no strand has reached.
    next_unit: Pair<usize>,
}

impl<'w, 's, 'l> Strands<'w, 's, 'l> {
    pub fn new(loom: &'w Loom<'s, 'l>) -> Self {
        Strands {
            loom,
            list: Vec::new(),
            next_unit: Pair::default(),
        }
    }

    pub fn gap(&mut self, gap: Gap, keeps_last_mark: bool) {
        let loom = self.loom;
        let ends_in_mark = |side: Side| {
            gap[side]
                .clone()
                .last()
                .is_some_and(|last| loom.unit(side, last).is_mark())
        };
        if keeps_last_mark && Side::BOTH.into_iter().all(ends_in_mark) {
            self.open_gap(gap.clone().map(|own| own.start..own.end - 1));
            self.pair(gap.map(|own| own.end - 1));
        } else {
            self.open_gap(gap);
        }
    }

    /// A gap has up to three parts: the rest of a paragraph, whole blocks, and the start of a
    /// paragraph. Each is settled by itself, so that whole paragraphs come and go with their marks.
    fn open_gap(&mut self, mut gap: Gap) {
        let loom = self.loom;
        let is_in_paragraph = gap.new.start > 0 && !loom.ends_block(Side::New, gap.new.start - 1);
        let marks = Pair::from_fn(|side| {
            gap[side]
                .clone()
                .find(|&atom| loom.unit(side, atom).is_mark())
        });
        if is_in_paragraph {
            let (Some(old), Some(new)) = (marks.old, marks.new) else {
                return self.text_gap(gap);
            };
            let marks = Pair::new(old, new);
            if !Side::BOTH
                .into_iter()
                .any(|side| loom.ends_section(side, marks[side]))
            {
                self.text_gap(Pair::from_fn(|side| gap[side].start..marks[side]));
                self.pair(marks);
                gap = Pair::from_fn(|side| marks[side] + 1..gap[side].end);
            }
        }
        let blocks = Pair::from_fn(|side| {
            let last = gap[side].clone().rfind(|&atom| loom.ends_block(side, atom));
            gap[side].start..last.map_or(gap[side].start, |last| last + 1)
        });
        let rest = Pair::from_fn(|side| blocks[side].end..gap[side].end);
        self.block_gap(blocks);
        self.text_gap(rest);
    }

    /// Keeps the whole words that a gap starts and ends with in both versions.
    fn text_gap(&mut self, gap: Gap) {
        let loom = self.loom;
        let (starts, ends) = (
            gap.as_ref().map(|own| own.start),
            gap.as_ref().map(|own| own.end),
        );
        let cuts_word = |at: Pair<usize>| {
            Side::BOTH
                .into_iter()
                .any(|side| loom.is_within_word(side, at[side]))
        };
        let room = gap.old.len().min(gap.new.len());
        let mut head = (0..room)
            .take_while(|step| loom.are_same(starts.map(|at| at + step)))
            .count();
        while head > 0 && cuts_word(starts.map(|at| at + head)) {
            head -= 1;
        }
        let mut tail = (1..=room - head)
            .take_while(|step| loom.are_same(ends.map(|at| at - step)))
            .count();
        while tail > 0 && cuts_word(ends.map(|at| at - tail)) {
            tail -= 1;
        }
        self.pairs(starts, head);
        self.unpaired(Pair::from_fn(|side| starts[side] + head..ends[side] - tail));
        self.pairs(ends.map(|at| at - tail), tail);
    }

    /// Keeps the blocks that are the same in both versions, such as empty paragraphs and cells.
    fn block_gap(&mut self, gap: Gap) {
        let loom = self.loom;
        let mut at = gap.as_ref().map(|own| own.start);
        if !gap.old.is_empty() && !gap.new.is_empty() {
            let blocks = Pair::from_fn(|side| blocks_in(loom, side, gap[side].clone()));
            let contents = Pair::from_fn(|side| {
                let content = move |block: &Range<usize>| {
                    Vec::from_iter(block.clone().map(|atom| loom.identity(side, atom)))
                };
                blocks[side].iter().map(content)
            });
            for found in sequence::common(contents, &mut Budget(GAP_STEPS)) {
                let starts = Pair::from_fn(|side| blocks[side][found[side]].start);
                let length = blocks.new[found.new].len();
                if (0..length).all(|step| loom.are_same(starts.map(|start| start + step))) {
                    self.unpaired(Pair::from_fn(|side| at[side]..starts[side]));
                    self.pairs(starts, length);
                    at = starts.map(|start| start + length);
                }
            }
        }
        self.unpaired(Pair::from_fn(|side| at[side]..gap[side].end));
    }

    fn pairs(&mut self, starts: Pair<usize>, count: usize) {
        for step in 0..count {
            self.pair(starts.map(|start| start + step));
        }
    }

    pub fn pair(&mut self, pair: Pair<usize>) {
        let loom = self.loom;
        let slices = Pair::from_fn(|side| self.reach(side, pair[side]));
        if let Pair {
            old: Some(old),
            new: Some(new),
        } = slices.map(|slice| slice.unit.nest())
        {
            let stories = Pair::new(&old.story[..], &new.story[..]);
            let inner = Loom::new(stories, loom.guide, new.shell.kind.ends_in_mark());
            self.list.push(Strand::Nests(
                slices.map(|slice| slice.unit),
                inner.strands(),
            ));
        } else if let Some(Strand::Both(last)) = self.list.last_mut()
            && Side::BOTH
                .into_iter()
                .all(|side| std::ptr::eq(last[side].unit, slices[side].unit))
        {
            for side in Side::BOTH {
                last[side].bytes = last[side].bytes.union(slices[side].bytes);
            }
        } else {
            self.list.push(Strand::Both(slices));
        }
    }

    /// What is old comes first.
    fn unpaired(&mut self, gap: Gap) {
        for side in Side::BOTH {
            for atom in gap[side].clone() {
                let slice = self.reach(side, atom);
                match self.list.last_mut() {
                    Some(Strand::Only(_, last)) if std::ptr::eq(last.unit, slice.unit) => {
                        last.bytes = last.bytes.union(slice.bytes);
                    }
                    _ => self.list.push(Strand::Only(side, slice)),
                }
            }
        }
    }

    /// Adds the passengers that stand before an atom, and returns its slice.
    fn reach(&mut self, side: Side, atom: usize) -> Slice<'s> {
        let unit = self.loom.atoms[side][atom].unit as usize;
        self.passengers(side, unit);
        self.next_unit[side] = unit + 1;
        self.loom.slice(side, atom)
    }

    pub fn passengers(&mut self, side: Side, end: usize) {
        let skipped = self.loom.stories[side].get(self.next_unit[side]..end);
        let strands = skipped
            .into_iter()
            .flatten()
            .map(|unit| Strand::Only(side, Slice::whole(unit)));
        self.list.extend(strands);
    }
}

/// The paragraphs and other blocks that some atoms are.
fn blocks_in(loom: &Loom<'_, '_>, side: Side, atoms: Range<usize>) -> Vec<Range<usize>> {
    let mut start = atoms.start;
    let ends = atoms.filter(|&atom| loom.ends_block(side, atom));
    ends.map(|last| std::mem::replace(&mut start, last + 1)..last + 1)
        .collect()
}
