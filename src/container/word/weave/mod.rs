//! Lays two versions of a story over each other, by the links between their texts.
//!
//! Whatever the links say, the result holds both stories whole and in order, and nests are paired
//! only with their like. So poor links give more changes, and never a broken document.

mod gaps;

use foldhash::HashMap;

use super::story::{Content, Kind, Unit};
use crate::container::Links;
use crate::span::{Pair, Side, Span};
use gaps::Strands;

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

/// What a weave goes by.
#[derive(Clone, Copy)]
pub struct Guide<'g> {
    /// The units have their spans in these.
    pub texts: Pair<&'g str>,
    pub links: &'g Links,
    /// Whether two slices that are alike may be taken for one.
    pub may_pair: &'g dyn Fn(Pair<Slice<'_>>) -> bool,
}

pub fn weave<'s>(bodies: Pair<&'s [Unit]>, guide: Guide<'_>) -> Vec<Strand<'s>> {
    Loom::new(bodies, guide, true).strands()
}

impl<'g> Guide<'g> {
    pub fn new(texts: Pair<&'g str>, links: &'g Links) -> Guide<'g> {
        Guide {
            texts,
            links,
            may_pair: &|_| true,
        }
    }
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

struct Loom<'s, 'l> {
    stories: Pair<&'s [Unit]>,
    guide: Guide<'l>,
    /// Passengers are left out.
    atoms: Pair<Vec<Atom>>,
    /// Whether the last mark is one that Word cannot delete.
    keeps_last_mark: bool,
}

impl<'s, 'l> Loom<'s, 'l> {
    fn new(stories: Pair<&'s [Unit]>, guide: Guide<'l>, keeps_last_mark: bool) -> Self {
        Loom {
            stories,
            guide,
            atoms: stories.map(atoms),
            keeps_last_mark,
        }
    }

    fn strands(&self) -> Vec<Strand<'s>> {
        let mut out = Strands::new(self);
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
            .guide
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
            .guide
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
        if !(self.guide.may_pair)(Pair::from_fn(|side| self.slice(side, pair[side]))) {
            return false;
        }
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
                _ => Identity::Nest(unit.span.of(self.guide.texts[side])),
            },
        }
    }

    /// Whether two atoms that no link pairs are the same. What moved is left to be tracked as such.
    fn are_same(&self, pair: Pair<usize>) -> bool {
        let has_moved = |side: Side| {
            let link = self.guide.links.at(side, self.offset(side, pair[side]));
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
        let is_letter = |atom: usize| match self.identity(side, atom) {
            Identity::Character(character) => character.is_alphanumeric(),
            _ => false,
        };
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
