//! The two sides of a merge, and values that come one for each.

use std::ops::{Index, IndexMut};

use crate::span::Versions;

/// One of the two sides of a merge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Party {
    Ours,
    Theirs,
}

/// A value for each side, where the base has none.
#[derive(Clone, Debug, Default)]
pub struct PerSide<T> {
    pub ours: T,
    pub theirs: T,
}

/// Pairs each version's values.
pub fn zip<A, B>(first: Versions<A>, second: Versions<B>) -> Versions<(A, B)> {
    Versions {
        base: (first.base, second.base),
        ours: (first.ours, second.ours),
        theirs: (first.theirs, second.theirs),
    }
}

/// The same value for all three versions.
pub fn thrice<T: Clone>(value: T) -> Versions<T> {
    Versions {
        base: value.clone(),
        ours: value.clone(),
        theirs: value,
    }
}

impl Party {
    pub const BOTH: [Party; 2] = [Party::Ours, Party::Theirs];

    pub fn other(self) -> Party {
        match self {
            Party::Ours => Party::Theirs,
            Party::Theirs => Party::Ours,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Party::Ours => "ours",
            Party::Theirs => "theirs",
        }
    }
}

impl<T> PerSide<T> {
    pub fn from_fn(mut make: impl FnMut(Party) -> T) -> PerSide<T> {
        PerSide {
            ours: make(Party::Ours),
            theirs: make(Party::Theirs),
        }
    }
}

impl<T> Index<Party> for PerSide<T> {
    type Output = T;

    fn index(&self, party: Party) -> &T {
        match party {
            Party::Ours => &self.ours,
            Party::Theirs => &self.theirs,
        }
    }
}

impl<T> IndexMut<Party> for PerSide<T> {
    fn index_mut(&mut self, party: Party) -> &mut T {
        match party {
            Party::Ours => &mut self.ours,
            Party::Theirs => &mut self.theirs,
        }
    }
}

impl<T> Index<Party> for Versions<T> {
    type Output = T;

    fn index(&self, party: Party) -> &T {
        match party {
            Party::Ours => &self.ours,
            Party::Theirs => &self.theirs,
        }
    }
}

impl<T> IndexMut<Party> for Versions<T> {
    fn index_mut(&mut self, party: Party) -> &mut T {
        match party {
            Party::Ours => &mut self.ours,
            Party::Theirs => &mut self.theirs,
        }
    }
}
