//! Byte ranges, and the pairs and triples that travel through every stage.

use std::ops::{Deref, Index, IndexMut, Range};

/// A half-open range of bytes or items. It is stored in 32 bits a side, which the size limit
/// allows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// An `end` before `start` gives an empty span.
    pub fn new(start: usize, end: usize) -> Span {
        Span {
            start: start as u32,
            end: end.max(start) as u32,
        }
    }

    pub fn at(offset: usize) -> Span {
        Span::new(offset, offset)
    }

    pub fn start(self) -> usize {
        self.start as usize
    }

    pub fn end(self) -> usize {
        self.end as usize
    }

    pub fn range(self) -> Range<usize> {
        self.start()..self.end()
    }

    pub fn len(self) -> usize {
        self.end() - self.start()
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    pub fn of(self, text: &str) -> &str {
        &text[self.range()]
    }

    pub fn contains(self, other: Span) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    /// Whether the two share a byte, or an empty one lies strictly inside the other.
    pub fn overlaps(self, other: Span) -> bool {
        self.start < other.end && other.start < self.end
    }

    /// Whether it overlaps one of some spans, which are in order.
    pub fn overlaps_any(self, spans: &[Span]) -> bool {
        let next = spans.partition_point(|own| own.end <= self.start);
        spans.get(next).is_some_and(|own| own.overlaps(self))
    }

    /// Whether the two overlap or meet.
    pub fn touches(self, other: Span) -> bool {
        self.start <= other.end && other.start <= self.end
    }

    /// The smallest span that holds both.
    pub fn union(self, other: Span) -> Span {
        Span {
            start: self.start.min(other.start),
            end: self.end.max(other.end),
        }
    }

    /// The same span, if it was counted from `origin`.
    pub fn after(self, origin: usize) -> Span {
        Span::new(origin + self.start(), origin + self.end())
    }

    /// Whether it holds the byte at `offset`.
    pub fn holds(self, offset: usize) -> bool {
        self.range().contains(&offset)
    }

    /// The part of this span inside `bounds`.
    pub fn clip(self, bounds: Span) -> Span {
        Span {
            start: self.start.clamp(bounds.start, bounds.end),
            end: self.end.clamp(bounds.start, bounds.end),
        }
    }

    /// The span without blanks at its ends; an all-blank one becomes empty at its start.
    pub fn trimmed(self, text: &str) -> Span {
        let bytes: &[u8] = &text.as_bytes()[self.range()];
        match (
            bytes.iter().position(|&b| !is_blank(b)),
            bytes.iter().rposition(|&b| !is_blank(b)),
        ) {
            (Some(first), Some(last)) => Span::new(self.start() + first, self.start() + last + 1),
            _ => Span::at(self.start()),
        }
    }

    pub fn is_blank(self, text: &str) -> bool {
        text.as_bytes()[self.range()].iter().all(|&b| is_blank(b))
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Span {
        Span::new(range.start, range.end)
    }
}

/// ASCII white space. Other spaces, such as the no-break space, are content.
pub fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// The bytes of `text` that are not blank.
pub fn solid(text: &str) -> impl Iterator<Item = u8> + '_ {
    text.bytes().filter(|&b| !is_blank(b))
}

/// One of the two versions of a diff.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Old,
    New,
}

impl Side {
    pub const BOTH: [Side; 2] = [Side::Old, Side::New];

    pub fn other(self) -> Side {
        match self {
            Side::Old => Side::New,
            Side::New => Side::Old,
        }
    }
}

/// A value for each version of a diff.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Pair<T> {
    pub old: T,
    pub new: T,
}

impl<T> Pair<T> {
    pub fn new(old: T, new: T) -> Pair<T> {
        Pair { old, new }
    }

    pub fn from_fn(mut make: impl FnMut(Side) -> T) -> Pair<T> {
        Pair {
            old: make(Side::Old),
            new: make(Side::New),
        }
    }

    pub fn map<U>(self, mut change: impl FnMut(T) -> U) -> Pair<U> {
        Pair {
            old: change(self.old),
            new: change(self.new),
        }
    }

    pub fn as_ref(&self) -> Pair<&T> {
        Pair {
            old: &self.old,
            new: &self.new,
        }
    }
}

impl<T: Deref> Pair<T> {
    pub fn as_deref(&self) -> Pair<&T::Target> {
        Pair::new(&self.old, &self.new)
    }
}

impl<T> Index<Side> for Pair<T> {
    type Output = T;

    fn index(&self, side: Side) -> &T {
        match side {
            Side::Old => &self.old,
            Side::New => &self.new,
        }
    }
}

impl<T> IndexMut<Side> for Pair<T> {
    fn index_mut(&mut self, side: Side) -> &mut T {
        match side {
            Side::Old => &mut self.old,
            Side::New => &mut self.new,
        }
    }
}

/// A value for each version of a merge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Versions<T> {
    /// The common ancestor.
    pub base: T,
    /// The version being merged into.
    pub ours: T,
    /// The version being merged.
    pub theirs: T,
}

impl<T> Versions<T> {
    pub(crate) fn map<U>(self, mut change: impl FnMut(T) -> U) -> Versions<U> {
        Versions {
            base: change(self.base),
            ours: change(self.ours),
            theirs: change(self.theirs),
        }
    }

    pub(crate) fn as_ref(&self) -> Versions<&T> {
        Versions {
            base: &self.base,
            ours: &self.ours,
            theirs: &self.theirs,
        }
    }

    pub(crate) fn each(&self) -> [&T; 3] {
        [&self.base, &self.ours, &self.theirs]
    }

    pub(crate) fn each_mut(&mut self) -> [&mut T; 3] {
        [&mut self.base, &mut self.ours, &mut self.theirs]
    }

    /// The value of the side that changed it; ours if both did.
    pub(crate) fn changed(self) -> T
    where
        T: PartialEq,
    {
        if self.ours == self.base {
            self.theirs
        } else {
            self.ours
        }
    }
}

impl<T> Versions<Option<T>> {
    /// The three values, if each version has one.
    pub(crate) fn all(self) -> Option<Versions<T>> {
        Some(Versions {
            base: self.base?,
            ours: self.ours?,
            theirs: self.theirs?,
        })
    }
}

impl<T, E> Versions<Result<T, E>> {
    pub(crate) fn transpose(self) -> Result<Versions<T>, E> {
        Ok(Versions {
            base: self.base?,
            ours: self.ours?,
            theirs: self.theirs?,
        })
    }
}
