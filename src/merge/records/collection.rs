//! The three versions of a collection, and what can be asked about one row of them.

use super::meaning;
use super::rows::Row;
use crate::parse::records::{Event, Records, Rule, Time};
use crate::party::zip;
use crate::span::Versions;
use crate::tree::{NodeId, Tree, excerpt};

/// How much of a key a message quotes.
const KEY_CHARS: usize = 40;

#[derive(Clone, Copy)]
pub struct Collection<'t> {
    pub records: &'t Records,
    pub trees: Versions<&'t Tree>,
}

impl<'t> Collection<'t> {
    /// A version that lacks the part has an empty text.
    pub fn texts(self, row: Row) -> Versions<&'t str> {
        zip(self.trees, row).map(|(tree, id)| id.map_or("", |id| tree.text_of(id)))
    }

    pub fn meanings(self, row: Row) -> Versions<u64> {
        zip(self.trees, row)
            .map(|(tree, id)| id.map_or(0, |id| meaning::of(self.records, tree, id)))
    }

    /// What all the parts of a record that have one rule say together.
    pub fn meanings_of_parts(self, row: Row, rule: Rule) -> Versions<u64> {
        zip(self.trees, row).map(|(tree, id)| {
            let parts = id.into_iter().flat_map(|id| meaning::parts(tree, id));
            let wanted = parts.filter(|&part| (self.records.rule)(tree, part) == rule);
            let meanings = wanted.map(|part| meaning::of(self.records, tree, part));
            meanings.fold(0, u64::wrapping_add)
        })
    }

    /// The rule of a row. If its versions differ in that, it is text.
    pub fn rule(self, row: Row) -> Rule {
        let mut rules = self
            .nodes(row)
            .map(|(tree, id)| (self.records.rule)(tree, id));
        let first = rules.next().unwrap_or(Rule::Text);
        if rules.all(|rule| rule == first) {
            first
        } else {
            Rule::Text
        }
    }

    /// Whether the two sides have nodes of one name, and not an entry and an obsolete one.
    pub fn have_one_name(self, row: Row) -> bool {
        let names = zip(self.trees, row).map(|(tree, id)| Some(tree.name(id?)));
        names.ours == names.theirs
    }

    /// Whether a side's node has another name than the base's.
    pub fn has_changed_kind(self, row: Row) -> bool {
        let before = row.base.map(|id| self.trees.base.name(id));
        self.nodes(row)
            .any(|(tree, id)| Some(tree.name(id)) != before)
    }

    /// The key of a row, for a message.
    pub fn name(self, row: Row) -> String {
        let key = self
            .nodes(row)
            .find_map(|(tree, id)| (self.records.key)(tree, id));
        let key = key.unwrap_or_default();
        let shown = key.split('\0').next().unwrap_or_default();
        excerpt(&shown.replace(char::is_control, " "), KEY_CHARS)
    }

    /// Whether a row has a key beyond the name of its nodes, as a record has and a field has not.
    pub fn is_named(self, row: Row) -> bool {
        let name = self.name(row);
        self.nodes(row)
            .all(|(tree, id)| !tree.name(id).ends_with(&name))
    }

    pub fn times(self, event: Event) -> Versions<Option<Time>> {
        self.trees.map(|tree| (self.records.time)(tree, event))
    }

    /// The versions that a row has, ours first.
    pub fn nodes(self, row: Row) -> impl Iterator<Item = (&'t Tree, NodeId)> {
        let Versions { base, ours, theirs } = zip(self.trees, row);
        [ours, theirs, base]
            .into_iter()
            .filter_map(|(tree, id)| Some((tree, id?)))
    }
}
