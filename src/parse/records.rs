//! What a format says about a document that is a collection of records, such as a bibliography, so
//! that a merge can go by their keys and need not know its syntax.
//!
//! The *parts* of a node are the blocks and comments among its children. What lies between two
//! parts must do nothing but part them, so that it can stand between any other two.

use crate::tree::{NodeId, Tree};

/// How the records of one format are merged.
#[derive(Debug)]
pub struct Records {
    /// Whether a document is such a collection.
    pub is_collection: fn(&str) -> bool,
    pub rule: fn(&Tree, NodeId) -> Rule,
    /// What tells a part from its siblings in every version. One without a key is known by its
    /// content and its place. Messages quote a key up to its first NUL.
    pub key: fn(&Tree, NodeId) -> Option<String>,
    /// Whether keys that differ in case are one key.
    pub ignores_case: bool,
    /// The names of the parts that have to stand in this order.
    pub order: &'static [&'static str],
    /// What must stand before and after the text of a part for the reader to take it for one.
    pub frame: [&'static str; 2],
    /// When something last happened to a document, if it says so.
    pub time: fn(&Tree, Event) -> Option<Time>,
    /// How a translation is marked for review, if it can be.
    pub doubt: Option<Doubt>,
}

/// A number that is greater for a later time.
pub type Time = i64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// A tool wrote the [derived](Rule::Derived) parts.
    Derived,
    /// A person saved the file.
    Revised,
}

/// How a node is merged if both sides changed it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// Part by part. It cannot be both removed and changed.
    Record,
    /// Part by part. It is nothing beyond its parts, and is left out if it has none.
    Group,
    /// By word, as any text is.
    Text,
    /// Not at all: it is one value.
    Value,
    /// It is what the record translates, and is one value.
    Source,
    /// By sentence, since two wordings of one sentence are two translations.
    Translation,
    /// A tool writes it anew from other files, so it never conflicts.
    Derived,
    /// It tells of an event, and the later event stands.
    Dated(Event),
}

/// The mark on a record whose translation may not fit its source. Each takes the record's text.
#[derive(Clone, Copy, Debug)]
pub struct Doubt {
    pub is_marked: fn(&str) -> bool,
    pub mark: fn(&str) -> String,
    pub unmark: fn(&str) -> String,
}

impl Records {
    /// What two keys share if they are one.
    pub fn spelling(&self, key: &str) -> String {
        match self.ignores_case {
            true => key.to_lowercase(),
            false => key.to_owned(),
        }
    }

    /// The defaults, for a format whose documents are all collections.
    pub const fn new(
        rule: fn(&Tree, NodeId) -> Rule,
        key: fn(&Tree, NodeId) -> Option<String>,
    ) -> Records {
        Records {
            is_collection: |_| true,
            rule,
            key,
            ignores_case: false,
            order: &[],
            frame: ["", ""],
            time: |_, _| None,
            doubt: None,
        }
    }
}
