//! The headings of a document, and the path of headings that leads to an offset.

use super::{Kind, NodeId, Property, Tree};
use crate::span::Span;

/// Longer titles are cut in paths.
const TITLE_CHARS: usize = 60;
/// A title is made from no more leaves and characters than these, so that a huge heading costs
/// little.
const TITLE_LEAVES: usize = TITLE_CHARS * 2;
const TITLE_SOURCE_CHARS: usize = TITLE_CHARS * 8;

#[derive(Clone, Debug)]
pub struct Heading {
    pub level: u8,
    pub title: Span,
    /// The heading and all that it owns.
    pub scope: Span,
    /// The index of the heading above.
    pub parent: Option<usize>,
}

impl Tree {
    /// The innermost heading that owns `offset`.
    pub fn heading_at(&self, offset: usize) -> Option<&Heading> {
        let offset = offset.min(self.text.len().saturating_sub(1));
        let last = self
            .headings
            .partition_point(|heading| heading.scope.start() <= offset)
            .checked_sub(1)?;
        self.heading_chain(&self.headings[last])
            .find(|heading| offset < heading.scope.end())
    }

    /// The titles that lead to `offset`, outermost first.
    pub fn heading_path(&self, offset: usize) -> Vec<String> {
        let chain = self
            .heading_at(offset)
            .into_iter()
            .flat_map(|heading| self.heading_chain(heading));
        let mut titles: Vec<String> = chain
            .map(|heading| self.title(heading))
            .filter(|title| !title.is_empty())
            .collect();
        titles.reverse();
        titles
    }

    /// A heading's words, without markup.
    pub fn title(&self, heading: &Heading) -> String {
        let span = heading.title;
        if self[self.node_around(span)].kind.is_leaf() {
            return shortened_title(span.of(self.text()).chars());
        }
        let leaves = self.leaves_in(span).take(TITLE_LEAVES);
        shortened_title(leaves.flat_map(|leaf| self.title_part(leaf, span).chars()))
    }

    /// What a leaf adds to a title: its words, a space for a line break, or nothing.
    fn title_part(&self, leaf: NodeId, title: Span) -> &str {
        let parent = self[leaf].parent;
        if self.has(parent, Property::LineBreak) {
            return " ";
        }
        let is_shown = match self[leaf].kind {
            _ if self.has(leaf, Property::Filler) => false,
            Kind::Prose | Kind::Layout => self
                .enclosing(leaf, |kind| matches!(kind, Kind::Tag | Kind::Comment))
                .is_none(),
            Kind::Value => matches!(self[parent].kind, Kind::Literal | Kind::Formula),
            _ => false,
        };
        if is_shown {
            self[leaf].span.clip(title).of(self.text())
        } else {
            ""
        }
    }

    /// A heading and those above it, upwards.
    pub fn heading_chain<'t>(&'t self, heading: &'t Heading) -> impl Iterator<Item = &'t Heading> {
        std::iter::successors(Some(heading), |heading| {
            heading.parent.map(|index| &self.headings[index])
        })
    }
}

fn shortened_title(chars: impl Iterator<Item = char>) -> String {
    excerpt(
        &chars.take(TITLE_SOURCE_CHARS).collect::<String>(),
        TITLE_CHARS,
    )
}

/// The start of `text` on one line, at most `limit` characters and an ellipsis.
pub fn excerpt(text: &str, limit: usize) -> String {
    let mut chars = text
        .split_ascii_whitespace()
        .flat_map(|word| " ".chars().chain(word.chars()))
        .skip(1);
    let mut out: String = chars.by_ref().take(limit).collect();
    if chars.next().is_some() {
        out.truncate(out.trim_end().len());
        out.push('…');
    }
    out
}
