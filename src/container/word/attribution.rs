//! Finds whose doing each difference is between the two ways of settling a merge's conflicts.
//!
//! Old stands for ours here, and new for theirs. What only one of them has was either inserted by
//! that side or deleted by the other. In doubt it was inserted, so that accepting all loses
//! nothing.

use super::story::{Kind, Story, Unit};
use super::track::{Change, Tracker};
use super::weave::{self, Guide, Slice};
use crate::container::{Links, TextMerger};
use crate::party::Party;
use crate::span::{Pair, Side, Span, Versions};

/// A line is new if less than one in this many of its characters are the base's.
const OLD_ONE_IN: usize = 4;

pub struct Attribution<'a> {
    texts: Pair<&'a str>,
    authors: Pair<&'a str>,
    /// Between the two texts.
    links: Links,
    /// From the base to each text.
    from_base: Pair<Links>,
}

impl<'a> Attribution<'a> {
    pub fn new(texts: Versions<&'a str>, merger: &'a dyn TextMerger) -> Attribution<'a> {
        let sides = Pair::new(texts.ours, texts.theirs);
        Attribution {
            texts: sides,
            authors: Pair::new(Party::Ours, Party::Theirs).map(|party| merger.label(party)),
            links: merger.links(sides),
            from_base: sides.map(|text| merger.links(Pair::new(texts.base, text))),
        }
    }

    /// One story with the differences between the two as tracked changes.
    pub fn tracked(&self, stories: Pair<&[Unit]>) -> Story {
        let own_lines = Pair::from_fn(|side| self.own_lines(side));
        // Two paragraphs, rows, cells or notes that the sides added must not run into one.
        let may_pair = |slices: Pair<Slice<'_>>| {
            let is_in_own_line = |side: Side| {
                let (lines, offset) = (&own_lines[side], slices[side].offset());
                let line = lines.get(lines.partition_point(|line| line.end() <= offset));
                line.is_some_and(|line| line.start() <= offset)
            };
            !Side::BOTH.into_iter().any(is_in_own_line)
                && !self.are_rival_nests(slices.map(|own| own.unit))
        };
        let guide = Guide {
            may_pair: &may_pair,
            ..Guide::new(self.texts, &self.links)
        };
        let tracker = Tracker {
            change_at: &|side, offset| self.change_at(side, offset),
            author_of_properties: self.authors.new,
            home: Side::Old,
        };
        tracker.track(
            &weave::weave(stories, guide),
            stories.old,
            self.texts.old.len(),
        )
    }

    fn change_at(&self, side: Side, offset: usize) -> Change<'a> {
        let in_base = self.in_base(side, self.telling_byte(side, offset));
        let has_stayed = |base: usize| {
            let link = self.from_base[side.other()].at(Side::Old, base);
            link.is_some_and(|link| link.moved.is_none())
        };
        let (side, author) = match in_base {
            Some(base) if !has_stayed(base) => (Side::Old, self.authors[side.other()]),
            _ => (Side::New, self.authors[side]),
        };
        Change {
            side,
            author,
            moved: None,
        }
    }

    /// The byte that tells where a unit is from. For a tag that is its key, and a mark goes with
    /// the last character before it.
    fn telling_byte(&self, side: Side, offset: usize) -> usize {
        let (before, rest) = self.texts[side]
            .as_bytes()
            .split_at(offset.min(self.texts[side].len()));
        match rest.first() {
            Some(b'<') => offset + memchr::memchr(b'=', rest).map_or(0, |sign| sign + 1),
            Some(b'\n') => match memchr::memrchr(b'<', before) {
                Some(tag) if before[..tag].ends_with(b" ") => tag.saturating_sub(2),
                tag => tag.unwrap_or(offset),
            },
            _ => offset,
        }
    }

    /// Where the base has a byte of a text, if it has it at that place.
    fn in_base(&self, side: Side, offset: usize) -> Option<usize> {
        let link = self.from_base[side].at(Side::New, offset)?;
        link.moved
            .is_none()
            .then(|| link.spans.old.start() + offset - link.spans.new.start())
    }

    /// The lines that a side wrote, and of which the other has less than half.
    fn own_lines(&self, side: Side) -> Vec<Span> {
        let text = self.texts[side];
        let mut own = Vec::new();
        let mut start = 0;
        for line in text.split_inclusive('\n') {
            let span = Span::new(start, start + line.len());
            start = span.end();
            let shared: usize = self
                .links
                .within(side, span)
                .map(|link| link.spans.old.len())
                .sum();
            if shared == span.len() {
                continue;
            }
            let letters = letters_in(text, span);
            let old = letters
                .iter()
                .filter(|&&at| self.in_base(side, at).is_some())
                .count();
            let shared = letters
                .iter()
                .filter(|&&at| self.links.at(side, at).is_some())
                .count();
            if OLD_ONE_IN * old < letters.len() && 2 * shared < letters.len() {
                own.push(span);
            }
        }
        own
    }

    /// Whether each side has added a cell or a note of its own at one place.
    fn are_rival_nests(&self, units: Pair<&Unit>) -> bool {
        let is_new = |side: Side| {
            let span = units[side].span;
            self.from_base[side]
                .within(Side::New, span)
                .next()
                .is_none()
        };
        matches!(units.old.kind(), Some(Kind::Cell | Kind::Note))
            && units.old.span.of(self.texts.old) != units.new.span.of(self.texts.new)
            && Side::BOTH.into_iter().all(is_new)
    }
}

/// The offsets of the letters and digits in a line that stand outside its tags.
fn letters_in(text: &str, line: Span) -> Vec<usize> {
    let mut offsets = Vec::new();
    let mut is_in_tag = false;
    for (at, character) in line.of(text).char_indices() {
        match character {
            '<' | '>' => is_in_tag = character == '<',
            _ if !is_in_tag && character.is_alphanumeric() => offsets.push(line.start() + at),
            _ => {}
        }
    }
    offsets
}
