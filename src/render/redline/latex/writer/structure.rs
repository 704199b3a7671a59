//! Changes to what holds or shapes the text. They get a bar in the margin, or are counted.

use std::ops::Range;

use super::super::formulas;
use super::super::pieces::{Block, Holder, Inline, Role, Version};
use super::super::places::Room;
use super::Writer;
use crate::span::Side;

impl Writer<'_, '_> {
    /// Looks at the new pieces that start at `index`, or at the kept one there.
    pub(super) fn note_new_structure(&mut self, index: usize) {
        match self.alignment.links.new.get(index) {
            Some(None) if index == 0 || !self.is_inserted(index - 1) => {
                let end = (index..).find(|&end| !self.is_inserted(end));
                self.note_structure(Side::New, index..end.unwrap_or(index), index);
            }
            Some(&Some(old)) => self.note_kept(old, index),
            _ => {}
        }
    }

    /// Looks at pieces that only one version has, and that belong before the new piece `at`.
    pub(super) fn note_structure(&mut self, side: Side, pieces: Range<usize>, at: usize) {
        let version = if side == Side::New {
            self.new
        } else {
            self.old.version
        };
        // What comes or goes along with text is part of that change.
        let has_text = version.count_visible(&pieces) > 0;
        for index in pieces {
            let piece = version.pieces[index];
            let offset = if side == Side::New {
                piece.span.start()
            } else {
                self.offset(at)
            };
            match piece.role {
                Role::Preamble => self.unshown.in_preamble.push(offset),
                Role::Definition => self.unshown.unmarked.push(offset),
                Role::Silent if !has_text => self.unshown.unmarked.push(offset),
                Role::Open(Holder::Group) => {}
                Role::Open(_) if self.alignment.keeps_any(side, index..piece.end) => self.bar(at),
                Role::Open(_)
                | Role::Layout
                | Role::Rule
                | Role::Item
                | Role::NextCell
                | Role::RowEnd
                    if !has_text && !self.is_next_to_text_change(side, index) =>
                {
                    self.bar(at);
                }
                Role::Close if !has_text && has_arguments(version, index) => self.bar(at),
                _ => {}
            }
        }
    }

    /// Whether a piece only parts changed text from its neighbours, as the `\\` of a new row does.
    fn is_next_to_text_change(&self, side: Side, index: usize) -> bool {
        let version = if side == Side::New {
            self.new
        } else {
            self.old.version
        };
        let parts = matches!(version.pieces[index].role, Role::NextCell | Role::RowEnd);
        parts && self.alignment.links[side].get(index + 1) == Some(&None)
    }

    /// A piece that lives on may still have other labels, another end, or other blanks before it.
    fn note_kept(&mut self, old: usize, new: usize) {
        let version = self.old.version;
        let pieces = (version.pieces[old], self.new.pieces[new]);
        let is_formula = matches!(
            pieces.1.role,
            Role::Block(Block::Formula) | Role::Inline(Inline::Formula)
        );
        if is_formula
            && version.text(old) != self.new.text(new)
            && formulas::labels(version, old) != formulas::labels(self.new, new)
        {
            self.unshown.unmarked.push(self.offset(new));
        }
        if self.reaches_elsewhere(old, new) {
            self.bar(new);
        }
        let follows_same = new > 0 && old > 0 && self.alignment.links.new[new - 1] == Some(old - 1);
        if follows_same
            && pieces.0.is_spaced != pieces.1.is_spaced
            && self.is_in_line(new)
            && self.is_in_line(new - 1)
        {
            self.bar(new);
        }
    }

    /// Whether a holder that lives on ends at another place among the text that stays.
    fn reaches_elsewhere(&self, old: usize, new: usize) -> bool {
        let (old_end, new_end) = (self.old.version.pieces[old].end, self.new.pieces[new].end);
        self.is_inserted(new_end - 1)
            && self.alignment.count_kept(Side::Old, old..old_end)
                != self.alignment.count_kept(Side::New, new..new_end)
    }

    /// Asks for a bar at the next thing that a reader sees.
    pub(super) fn bar(&mut self, at: usize) {
        if self.places[at].room == Room::Never {
            self.give_up(at);
        } else {
            self.wants_bar = true;
            self.unshown.barred.push(self.offset(at));
        }
    }

    /// Counts a change that has no place on the pages.
    pub(super) fn give_up(&mut self, at: usize) {
        let offset = self.offset(at);
        if self
            .new
            .source
            .document
            .is_some_and(|begin| offset <= begin)
        {
            self.unshown.in_preamble.push(offset);
        } else {
            self.unshown.unmarked.push(offset);
        }
    }
}

/// Whether a closing piece holds arguments that are not text, as that of `\texorpdfstring` does.
fn has_arguments(version: &Version, close: usize) -> bool {
    let text = version.text(close);
    text.len() > 1 && text.starts_with(['}', ']'])
}
