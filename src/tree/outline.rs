//! The headings of a document, and the path of headings that leads to an offset.

use super::{Kind, NodeId, Property, Tree};
use crate::span::Span;

/// Longer titles are cut in paths.
const TITLE_CHARS: usize = 60;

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
        let offset: usize = offset.min(self.text.len().saturating_sub(1));
        let last: usize = self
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
        let alone: bool = self[self.node_around(heading.title)].kind.is_leaf();
        let shown = |id| match self[id].kind {
            Kind::Prose | Kind::Layout => self
                .enclosing(id, |kind| matches!(kind, Kind::Tag | Kind::Comment))
                .is_none(),
            Kind::Value => {
                alone || matches!(self[self[id].parent].kind, Kind::Literal | Kind::Formula)
            }
            _ => false,
        };
        let breaks = |id: NodeId| self.has(self[id].parent, Property::LineBreak);
        let leaves = self
            .leaves_in(heading.title)
            .take(TITLE_CHARS * 2)
            .filter(|&id| alone || shown(id) || breaks(id));
        let words = leaves.flat_map(|id| {
            if breaks(id) {
                " "
            } else {
                self[id].span.clip(heading.title).of(self.text())
            }
            .chars()
        });
        excerpt(
            &words.take(TITLE_CHARS * 8).collect::<String>(),
            TITLE_CHARS,
        )
    }

    fn heading_chain<'t>(&'t self, heading: &'t Heading) -> impl Iterator<Item = &'t Heading> {
        std::iter::successors(Some(heading), |heading| {
            heading.parent.map(|index| &self.headings[index])
        })
    }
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
