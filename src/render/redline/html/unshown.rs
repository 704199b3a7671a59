//! Counts the changes that make no mark on the page, by where they are.

use std::collections::{BTreeMap, BTreeSet};

use super::elements::Document;
use crate::delta::Segment;
use crate::render::counted;
use crate::span::Span;
use crate::tree::{Kind, NodeId};

const OTHER_MARKUP: &str = "markup without text";

#[derive(Default)]
pub struct Unshown {
    /// The edits in each kind of place, by their old and new spans.
    edits: BTreeMap<&'static str, BTreeSet<[Span; 2]>>,
}

impl Unshown {
    /// Counts an edit that reaches into the hidden node `outer`.
    pub fn add(&mut self, document: &Document<'_>, outer: NodeId, edit: &Segment) {
        let place = match (document.tree[outer].kind, document.tree.name(outer)) {
            (Kind::Comment, _) => "comments",
            (Kind::Code, "") => "the front matter",
            (_, "head" | "meta" | "link" | "base") => "the head",
            (_, "script") => "scripts",
            (_, "style") => "styles",
            _ => OTHER_MARKUP,
        };
        self.count(place, edit);
    }

    /// Counts an edit of tags around nothing, or of blanks between blocks.
    pub fn add_markup(&mut self, edit: &Segment) {
        self.count(OTHER_MARKUP, edit);
    }

    /// As in "not shown: 2 changes in the head, 1 change in scripts".
    pub fn sentence(&self) -> Option<String> {
        let parts: Vec<String> = self
            .edits
            .iter()
            .map(|(place, edits)| format!("{} in {place}", counted(edits.len(), "change")))
            .collect();
        (!parts.is_empty()).then(|| format!("not shown: {}", parts.join(", ")))
    }

    fn count(&mut self, place: &'static str, edit: &Segment) {
        let edits = self.edits.entry(place).or_default();
        edits.insert([edit.spans.old, edit.spans.new]);
    }
}
