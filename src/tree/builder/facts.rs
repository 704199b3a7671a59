//! What a reader records beside the nodes: headings, keys, labels and flaws.

use super::Builder;
use crate::span::Span;
use crate::tree::{Family, Heading, Key, LocalKey, Name, Node, NodeId};

impl Builder {
    /// Records a heading for the outline.
    pub fn heading(&mut self, level: u8, start: usize, title: Span) {
        let headings = &mut self.tree.headings;
        while let Some(last) = self.chapters.pop_if(|last| headings[*last].level >= level) {
            headings[last].scope = Span::new(headings[last].scope.start(), start);
        }
        let scope = Span::new(start, self.tree.text.len());
        headings.push(Heading {
            level,
            title,
            scope,
            parent: self.chapters.last().copied(),
        });
        self.chapters.push(headings.len() - 1);
    }

    /// Where the outermost heading starts that is in force and stands at or after `start`.
    pub fn first_heading_from(&self, start: usize) -> Option<usize> {
        self.chapters
            .iter()
            .map(|&index| self.tree.headings[index].scope.start())
            .find(|&heading| heading >= start)
    }

    /// Ends, here, the reach of every heading that stands at or after `start`.
    pub fn end_headings_from(&mut self, start: usize) {
        let headings = &mut self.tree.headings;
        while let Some(last) = self
            .chapters
            .pop_if(|last| headings[*last].scope.start() >= start)
        {
            headings[last].scope = Span::new(headings[last].scope.start(), self.at);
        }
    }

    /// Records a name that identifies `owner`.
    pub fn key(&mut self, owner: NodeId, name: Span) {
        let shown = name;
        self.tree.keys.push(Key { owner, name, shown });
    }

    /// Gives the innermost open node a key whose first byte sets its family apart, as `[` does for
    /// labels.
    pub fn signed_key(&mut self, name: Span) {
        let owner = self.current();
        let sign = self.tree.text[name.range()].chars().next();
        let shown = Span::new(name.start() + sign.map_or(0, char::len_utf8), name.end());
        self.tree.keys.push(Key { owner, name, shown });
    }

    /// Gives the innermost open node a key whose end sets its family apart, as `:` does for the
    /// keys of front matter.
    pub fn suffixed_key(&mut self, name: Span, shown: Span) {
        let owner = self.current();
        self.tree.keys.push(Key { owner, name, shown });
    }

    /// Records a name that sets `owner` apart from its siblings, and may stand again elsewhere.
    pub fn sibling_key(&mut self, owner: NodeId, name: Span) {
        let Node {
            parent,
            name: family,
            ..
        } = self.tree[owner];
        let scope = self.tree[parent].span.start();
        self.tree.local_keys.push(LocalKey {
            scope,
            family,
            name,
        });
    }

    /// Records a name that may stand once in the scope that starts at an offset.
    pub fn local_key(&mut self, scope: usize, name: Span) {
        let family = Name::NONE;
        self.tree.local_keys.push(LocalKey {
            scope,
            family,
            name,
        });
    }

    /// Records a use of a label, without the signs around it.
    pub fn cite(&mut self, family: Family, label: Span) {
        let label = label.trimmed(&self.tree.text);
        if !label.is_empty() {
            self.tree.labels.uses.push((family, label));
        }
    }

    /// Records the label of something that can be cited, without the signs around it.
    pub fn define(&mut self, family: Family, label: Span) {
        let label = label.trimmed(&self.tree.text);
        self.tree.labels.definitions.push((family, label));
    }

    /// Records markup that lacks its partner, or may not stand where it does.
    pub fn unbalanced(&mut self, markup: Span) {
        self.tree.unbalanced.push(markup);
    }

    /// Records markup that is so common and says so little that it is shown only where it changes.
    pub fn quiet(&mut self, markup: Span) {
        if self
            .tree
            .quiet
            .last()
            .is_none_or(|last| last.end() <= markup.start())
        {
            self.tree.quiet.push(markup);
        }
    }
}
