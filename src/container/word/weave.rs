//! Lays two versions of a story over each other, by the links between their texts.
//!
//! Whatever the links say, the result holds both stories whole and in order, and nests are paired
//! only with their like. So poor links give more changes, and never a broken document.

use std::ops::Range;

use foldhash::HashMap;

use super::story::{Content, Kind, Unit};
use crate::container::Links;
use crate::limits::Budget;
use crate::sequence;
use crate::span::{Pair, Side, Span};

/// The steps that the blocks of one gap may be compared with.
const GAP_STEPS: usize = 1 << 20;

/// A stretch of the two stories.
pub enum Strand<'s> {
    /// A text, a mark or an object that both have. Its format may differ.
    Both(Pair<Slice<'s>>),
    /// Two nests that stand for each other, and their contents.
    Nests(Pair<&'s Unit>, Vec<Strand<'s>>),
    Only(Side, Slice<'s>),
}

/// A unit, or some bytes of its text.
#[derive(Clone, Copy)]
pub struct Slice<'s> {
    pub unit: &'s Unit,
    bytes: Span,
}

/// Weaves two bodies, whose units have their spans in `texts`.
pub fn weave<'s>(bodies: Pair<&'s [Unit]>, texts: Pair<&str>, links: &Links) -> Vec<Strand<'s>> {
    Loom::new(bodies, texts, links, true).strands()
}

impl<'s> Slice<'s> {
    pub fn whole(unit: &'s Unit) -> Slice<'s> {
        let length = match &unit.content {
            Content::Text(text) => text.len(),
            _ => 0,
        };
        let bytes = Span::new(0, length);
        Slice { unit, bytes }
    }

    /// A nest is given without its story.
    pub fn content(&self) -> Content {
        match &self.unit.content {
            Content::Nest(nest) => Content::Nest(Box::new(nest.around(Vec::new()))),
            Content::Text(text) => Content::Text(self.bytes.of(text).to_owned()),
            other => other.clone(),
        }
    }

    /// Where it starts in its version's text.
    pub fn offset(&self) -> usize {
        self.unit.span.start() + self.bytes.start()
    }
}

/// A character, or any other unit.
#[derive(Clone, Copy)]
struct Atom {
    unit: u32,
    byte: u32,
}

/// Atoms with equal identities can be paired.
#[derive(PartialEq, Eq, Hash)]
enum Identity<'s> {
    Character(char),
    Mark,
    Object(&'s str),
    /// A nest that stands for any other of its kind at its place.
    Slot(&'s str),
    /// With its text.
    Nest(&'s str),
}

/// Indices of atoms, in each version.
type Gap = Pair<Range<usize>>;

struct Loom<'s, 'l> {
    stories: Pair<&'s [Unit]>,
    texts: Pair<&'l str>,
    links: &'l Links,
    /// Passengers are left out.
    atoms: Pair<Vec<Atom>>,
    /// Whether the last mark is one that Word cannot delete.
    keeps_last_mark: bool,
}

impl<'s, 'l> Loom<'s, 'l> {
    fn new(
        stories: Pair<&'s [Unit]>,
        texts: Pair<&'l str>,
        links: &'l Links,
        keeps_last_mark: bool,
    ) -> Self {
        Loom {
            stories,
            texts,
            links,
            atoms: stories.map(atoms),
            keeps_last_mark,
        }
    }

    fn strands(&self) -> Vec<Strand<'s>> {
        let mut out = Strands {
            loom: self,
            list: Vec::new(),
            next_unit: Pair::default(),
        };
        let ends = self.atoms.as_ref().map(Vec::len);
        let closing = self.closing_pairs();
        let limit = closing.first().copied().unwrap_or(ends);
        let mut at = Pair::<usize>::default();
        for pair in self.linked_pairs(limit).chain(closing) {
            if pair != at {
                let is_before_section =
                    self.unit(Side::New, pair.new).kind() == Some(Kind::Section);
                out.gap(
                    Pair::from_fn(|side| at[side]..pair[side]),
                    is_before_section,
                );
            }
            out.pair(pair);
            at = pair.map(|index| index + 1);
        }
        out.gap(
            Pair::from_fn(|side| at[side]..ends[side]),
            self.keeps_last_mark,
        );
        for side in Side::BOTH {
            out.passengers(side, self.stories[side].len());
        }
        out.list
    }

    /// The last section and the unused notes, which end a body.
    fn closing_pairs(&self) -> Vec<Pair<usize>> {
        let mut ends = self.atoms.as_ref().map(Vec::len);
        let mut pairs = Vec::new();
        for kind in [Kind::Unused, Kind::Section] {
            let has = Pair::from_fn(|side| {
                ends[side] > 0 && self.unit(side, ends[side] - 1).kind() == Some(kind)
            });
            ends = Pair::from_fn(|side| ends[side] - usize::from(has[side]));
            if has.old && has.new {
                pairs.insert(0, ends);
            }
        }
        pairs
    }

    /// The pairs that the links give, in order and before `limit`.
    fn linked_pairs(&self, limit: Pair<usize>) -> impl Iterator<Item = Pair<usize>> {
        let old_units = self.old_units_by_offset(limit.old);
        let mut next_old = 0;
        (0..limit.new).filter_map(move |new| {
            let old = self.partner(new, next_old, &old_units)?;
            let pair = Pair::new(old, new);
            let is_usable = (next_old..limit.old).contains(&old) && self.can_pair(pair);
            is_usable.then(|| {
                next_old = old + 1;
                pair
            })
        })
    }

    /// The first atom of each old unit that has a place in the text, by that place.
    fn old_units_by_offset(&self, limit: usize) -> Vec<usize> {
        let is_start = |&atom: &usize| {
            self.atoms.old[atom].byte == 0 && !self.unit(Side::Old, atom).span.is_empty()
        };
        let mut starts: Vec<usize> = (0..limit).filter(is_start).collect();
        starts.sort_by_key(|&atom| self.offset(Side::Old, atom));
        starts
    }

    /// The old atom that the links give for a new one. It is mostly the `expected` one.
    fn partner(&self, new: usize, expected: usize, old_units: &[usize]) -> Option<usize> {
        let unit = self.unit(Side::New, new);
        if unit.span.is_empty() || unit.is_mark() {
            return None;
        }
        if unit.nest().is_some() {
            return self.partner_of_nest(unit, old_units);
        }
        let offset = self.offset(Side::New, new);
        let link = self
            .links
            .at(Side::New, offset)
            .filter(|link| link.moved.is_none())?;
        let wanted = link.spans.old.start() + (offset - link.spans.new.start());
        let is_expected = expected < self.atoms.old.len()
            && self.offset(Side::Old, expected) == wanted
            && !self.unit(Side::Old, expected).span.is_empty();
        if is_expected {
            return Some(expected);
        }
        let first = self.old_unit_at(wanted, old_units)?;
        let byte = wanted - self.offset(Side::Old, first);
        let unit = self.atoms.old[first].unit;
        let is_before = |atom: &Atom| atom.unit == unit && (atom.byte as usize) < byte;
        let found = first + self.atoms.old[first..].partition_point(is_before);
        (self.atoms.old.get(found)?.unit == unit).then_some(found)
    }

    /// The old nest of the same kind that has the most in common with a new one.
    fn partner_of_nest(&self, nest: &Unit, old_units: &[usize]) -> Option<usize> {
        let mut shared = HashMap::<usize, usize>::default();
        for link in self
            .links
            .within(Side::New, nest.span)
            .filter(|link| link.moved.is_none())
        {
            let span = link.spans.old;
            let is_before = |&atom: &usize| self.unit(Side::Old, atom).span.end() <= span.start();
            for &atom in &old_units[old_units.partition_point(is_before)..] {
                let other = self.unit(Side::Old, atom);
                if other.span.start() >= span.end() {
                    break;
                }
                if other.kind() == nest.kind() {
                    *shared.entry(atom).or_default() += other.span.clip(span).len();
                }
            }
        }
        let best = shared
            .into_iter()
            .max_by_key(|&(atom, bytes)| (bytes, atom));
        best.map(|(atom, _)| atom)
    }

    fn old_unit_at(&self, offset: usize, old_units: &[usize]) -> Option<usize> {
        let started = old_units.partition_point(|&atom| self.offset(Side::Old, atom) <= offset);
        let atom = *old_units[..started].last()?;
        (offset < self.unit(Side::Old, atom).span.end()).then_some(atom)
    }

    /// Only the properties of tables, their parts and sections can be tracked, so other nests must
    /// have the same.
    fn can_pair(&self, pair: Pair<usize>) -> bool {
        let Pair { old, new } = Pair::from_fn(|side| self.unit(side, pair[side]).nest());
        let (Some(old), Some(new)) = (old, new) else {
            return self.identity(Side::Old, pair.old) == self.identity(Side::New, pair.new);
        };
        let has_tracked_properties = matches!(
            new.shell.kind,
            Kind::Table | Kind::Row | Kind::Cell | Kind::Section
        );
        old.shell.kind == new.shell.kind
            && (has_tracked_properties || old.shell.label.key == new.shell.label.key)
    }

    fn identity(&self, side: Side, atom: usize) -> Identity<'_> {
        let unit = self.unit(side, atom);
        match &unit.content {
            Content::Text(text) => {
                let rest = &text[self.atoms[side][atom].byte as usize..];
                Identity::Character(rest.chars().next().unwrap_or_default())
            }
            Content::Mark => Identity::Mark,
            Content::Object(object) => Identity::Object(&object.label.key),
            Content::Nest(nest) => match nest.shell.kind {
                Kind::Cell | Kind::TextBox => Identity::Slot(nest.shell.label.name),
                Kind::Margin | Kind::Drawing => Identity::Slot(&nest.shell.label.key),
                _ => Identity::Nest(unit.span.of(self.texts[side])),
            },
        }
    }

    /// Whether two atoms that no link pairs are the same. What moved is left to be tracked as such.
    fn are_same(&self, pair: Pair<usize>) -> bool {
        let has_moved = |side: Side| {
            let link = self.links.at(side, self.offset(side, pair[side]));
            let is_text = matches!(self.identity(side, pair[side]), Identity::Character(_));
            is_text && link.is_some_and(|own| own.moved.is_some())
        };
        self.identity(Side::Old, pair.old) == self.identity(Side::New, pair.new)
            && self.can_pair(pair)
            && !Side::BOTH
                .into_iter()
                .any(|side| has_moved(side) || self.ends_section(side, pair[side]))
    }

    /// Whether an atom is a section or the mark that holds its properties. The two come and go
    /// together, and are paired only by links. The last section stands by itself.
    fn ends_section(&self, side: Side, atom: usize) -> bool {
        let kind_at = |atom: usize| {
            let unit = self.atoms[side].get(atom).map(|_| self.unit(side, atom));
            unit.map(Unit::kind)
        };
        let is_last = matches!(kind_at(atom + 2), None | Some(Some(Kind::Unused)));
        let is_section = |atom: usize| kind_at(atom) == Some(Some(Kind::Section));
        is_section(atom) || self.unit(side, atom).is_mark() && is_section(atom + 1) && !is_last
    }

    /// Whether a word goes on across the place before an atom.
    fn is_within_word(&self, side: Side, atom: usize) -> bool {
        let is_letter = |atom: usize| matches!(self.identity(side, atom), Identity::Character(own) if own.is_alphanumeric());
        0 < atom && atom < self.atoms[side].len() && is_letter(atom - 1) && is_letter(atom)
    }

    fn ends_block(&self, side: Side, atom: usize) -> bool {
        let unit = self.unit(side, atom);
        unit.is_mark() || unit.is_block()
    }

    fn unit(&self, side: Side, atom: usize) -> &'s Unit {
        &self.stories[side][self.atoms[side][atom].unit as usize]
    }

    fn offset(&self, side: Side, atom: usize) -> usize {
        self.unit(side, atom).span.start() + self.atoms[side][atom].byte as usize
    }

    fn slice(&self, side: Side, atom: usize) -> Slice<'s> {
        let start = self.atoms[side][atom].byte as usize;
        let length = match self.identity(side, atom) {
            Identity::Character(character) => character.len_utf8(),
            _ => 0,
        };
        Slice {
            unit: self.unit(side, atom),
            bytes: Span::new(start, start + length),
        }
    }
}

fn atoms(story: &[Unit]) -> Vec<Atom> {
    let mut atoms = Vec::new();
    for (index, own) in story.iter().enumerate() {
        let unit = index as u32;
        match &own.content {
            Content::Text(text) => {
                atoms.extend(text.char_indices().map(|(at, _)| Atom {
                    unit,
                    byte: at as u32,
                }));
            }
            _ if own.is_passenger() => {}
            _ => atoms.push(Atom { unit, byte: 0 }),
        }
    }
    atoms
}

/// Collects the strands, and decides what the gaps between linked atoms share.
struct Strands<'w, 's, 'l> {
    loom: &'w Loom<'s, 'l>,
    list: Vec<Strand<'s>>,
    /// The first unit of each story that no strand has reached.
    next_unit: Pair<usize>,
}

impl<'s> Strands<'_, 's, '_> {
    fn gap(&mut self, gap: Gap, keeps_last_mark: bool) {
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

    fn pair(&mut self, pair: Pair<usize>) {
        let loom = self.loom;
        let slices = Pair::from_fn(|side| self.reach(side, pair[side]));
        if let Pair {
            old: Some(old),
            new: Some(new),
        } = slices.map(|slice| slice.unit.nest())
        {
            let stories = Pair::new(&old.story[..], &new.story[..]);
            let inner = Loom::new(
                stories,
                loom.texts,
                loom.links,
                new.shell.kind.ends_in_mark(),
            );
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

    fn passengers(&mut self, side: Side, end: usize) {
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
