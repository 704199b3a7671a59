//! The uses of footnotes, labels and link definitions, and what each one leads to.
//!
//! Readers only note where labels stand. They are compared when [`Tree::citations`] is called, so a
//! diff does not pay for it.

use foldhash::HashMap;

use super::Tree;
use crate::span::Span;

/// A use of a label. Both spans hold the bare name, without signs such as `[^`, `#` or `_`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Citation {
    pub label: Span,
    /// The label of the first definition that it leads to, if this text has one.
    pub definition: Option<Span>,
}

/// A set of labels. A use leads only to a definition of its own family, or else to a title.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Family {
    /// The name of a place, such as an `id` or a `\label`.
    Id,
    /// The key of an entry in a bibliography.
    Source,
    /// The name of a link's definition or target.
    Link,
    Footnote,
    Substitution,
    /// A label that code may look for, even where a reference could not lead to it.
    Marker,
    /// A name in a program.
    Variable,
    /// A section's title, where a format lets it serve as an id or as the name of a link.
    Title,
    /// A title from which renderers make an id, by rules that differ in all but letters and digits.
    Slug,
}

/// Where labels stand, in the order in which the reader met them.
#[derive(Debug, Default)]
pub(super) struct Labels {
    pub uses: Vec<(Family, Span)>,
    pub definitions: Vec<(Family, Span)>,
}

impl Tree {
    /// Every use of a label in document order, whether or not it is defined.
    pub fn citations(&self) -> Vec<Citation> {
        if self.labels.uses.is_empty() {
            return Vec::new();
        }
        let mut defined = HashMap::default();
        for &(family, label) in &self.labels.definitions {
            defined.entry(self.identity(family, label)).or_insert(label);
        }
        let mut citations = Vec::with_capacity(self.labels.uses.len());
        for &(family, label) in &self.labels.uses {
            let mut definition = defined.get(&self.identity(family, label)).copied();
            if definition.is_none() && matches!(family, Family::Id | Family::Link) {
                definition = defined.get(&self.identity(Family::Title, label)).copied();
            }
            if definition.is_none() && family == Family::Id {
                definition = defined.get(&self.identity(Family::Slug, label)).copied();
            }
            citations.push(Citation { label, definition });
        }
        citations.sort_by_key(|citation| citation.label);
        citations
    }

    /// What two labels have in common if they are the same.
    fn identity(&self, family: Family, label: Span) -> (Family, String) {
        let name = match family {
            Family::Id | Family::Source | Family::Marker | Family::Variable => {
                label.of(self.text()).to_owned()
            }
            Family::Slug => {
                let letters = label.of(self.text()).matches(char::is_alphanumeric);
                letters.collect::<String>().to_lowercase()
            }
            // The two steps fold case as Unicode does, so that `ẞ`, `ß` and `SS` are one.
            _ => self.on_one_line(label).to_lowercase().to_uppercase(),
        };
        (family, name)
    }

    /// A label with one space for each run of blanks and line prefixes.
    fn on_one_line(&self, label: Span) -> String {
        let mut name = String::with_capacity(label.len());
        for (at, c) in label.of(self.text()).char_indices() {
            if !self.is_gap_byte(label.start() + at) {
                name.push(c);
            } else if !name.ends_with(' ') {
                name.push(' ');
            }
        }
        name
    }
}
