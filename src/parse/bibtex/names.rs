//! Where the order of a bibliography counts. BibTeX reads it once from the top, so a string must
//! stand before its uses, and an entry after those that cross-refer to it.

use foldhash::HashSet;

use crate::span::Span;
use crate::tree::{Builder, Property};

/// The names that have been met so far, in lower case.
#[derive(Default)]
pub struct Names {
    entries: HashSet<String>,
    strings: HashSet<String>,
    /// The uses of strings that were not yet defined.
    early_uses: Vec<(String, Span)>,
    /// The cross-references to entries that had already been read.
    late_references: Vec<Span>,
    has_rival_definitions: bool,
}

impl Names {
    /// Returns whether it is the first entry with this key.
    pub fn define_entry(&mut self, key: &str) -> bool {
        self.entries.insert(key.to_lowercase())
    }

    pub fn define_string(&mut self, name: &str) {
        self.has_rival_definitions |= !self.strings.insert(name.to_lowercase());
    }

    pub fn use_string(&mut self, name: &str, span: Span) {
        let name = name.to_lowercase();
        if !self.strings.contains(&name) {
            self.early_uses.push((name, span));
        }
    }

    pub fn refer_to(&mut self, key: &str, span: Span) {
        if self.entries.contains(&key.to_lowercase()) {
            self.late_references.push(span);
        }
    }

    /// Reports the uses that stand on the wrong side of their definitions, and says whether the
    /// entries may otherwise stand in any order.
    pub fn finish(self, builder: &mut Builder) {
        let early = self.early_uses.iter();
        let too_early = early.filter(|(name, _)| self.strings.contains(name));
        for span in too_early.map(|&(_, span)| span).chain(self.late_references) {
            builder.unbalanced(span);
        }
        if !self.has_rival_definitions {
            builder.set(Property::Unordered);
        }
    }
}
