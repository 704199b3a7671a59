//! Puts what is gone at the first place that can take it.

use std::ops::Range;

use super::super::align::Gone;
use super::super::pieces::{Block, Column, Holder, Role};
use super::super::places::{Place, Room, RowPlace};
use super::super::{struck, vocabulary};
use super::Writer;
use crate::span::Side;

impl Writer<'_, '_> {
    /// Takes in something that stood before the new piece `at`.
    pub(super) fn queue(&mut self, gone: &Gone, at: usize) {
        let in_table = self.places[at].table.is_some();
        match gone {
            Gone::Moved(_, pieces) if !self.alignment.keeps_any(Side::Old, pieces.clone()) => {
                if pieces
                    .clone()
                    .any(|index| self.alignment.links.old[index].is_some())
                {
                    self.give_up(at);
                }
            }
            Gone::Moved(_, pieces) if in_table && self.is_rows(pieces) => {
                self.queued_rows.push(gone.clone());
            }
            Gone::Moved(..) => self.queue.push_back(gone.clone()),
            Gone::Pieces(pieces) => {
                let pieces = self.without_replaced_block(pieces.clone(), at);
                self.note_structure(Side::Old, pieces.clone(), at);
                if in_table {
                    self.queue_rows(pieces);
                } else {
                    self.queue.push_back(Gone::Pieces(pieces));
                }
            }
        }
    }

    fn is_rows(&self, pieces: &Range<usize>) -> bool {
        self.old_rows
            .get(&pieces.start)
            .is_some_and(|&end| end <= pieces.end)
    }

    /// Takes off a last block that the new piece `at` replaces. The two are shown as one change.
    fn without_replaced_block(&mut self, pieces: Range<usize>, at: usize) -> Range<usize> {
        let last = pieces.end - 1;
        let role = self.old.version.role(last);
        let is_replaced = match role {
            _ if role != self.new.role(at) || !self.is_inserted(at) || at < self.next => false,
            Some(Role::Block(Block::Formula)) => false,
            Some(Role::Block(Block::Command))
                if vocabulary::command(self.new.name(at)).is_none() =>
            {
                false
            }
            Some(Role::Block(_)) => self.old.version.name(last) == self.new.name(at),
            _ => false,
        };
        if !is_replaced || self.replaced.is_some() {
            return pieces;
        }
        self.replaced = Some(last);
        pieces.start..last
    }

    /// Parts the whole rows among old pieces from the rest.
    fn queue_rows(&mut self, pieces: Range<usize>) {
        let mut rest = pieces.start;
        let mut index = pieces.start;
        while index < pieces.end {
            if self.is_rows(&(index..pieces.end)) {
                let end = self.old_rows[&index];
                self.queue.push_back(Gone::Pieces(rest..index));
                if self.old.version.count_visible(&(index..end)) > 0 {
                    self.queued_rows.push(Gone::Pieces(index..end));
                }
                (rest, index) = (end, end);
            } else {
                index += 1;
            }
        }
        self.queue.push_back(Gone::Pieces(rest..pieces.end));
    }

    /// Writes what waits, if the place before a piece can take it.
    pub(super) fn write_queued(&mut self, index: usize) {
        if index < self.next {
            return;
        }
        let place = self.places[index];
        if place.row != RowPlace::Within && !self.queued_rows.is_empty() {
            self.write_rows(index, place);
        } else if place.table.is_none() {
            self.queue.extend(self.queued_rows.drain(..));
        }
        if self.queue.is_empty() {
            return;
        }
        let starts_item = self.starts_with_item();
        match place.room {
            Room::Never => self.drop_queue(index),
            Room::Later if !(place.takes_items && starts_item) => {}
            _ => self.write_text(index, place),
        }
    }

    fn starts_with_item(&self) -> bool {
        let Some(pieces) = self.queue.front().map(Gone::pieces) else {
            return false;
        };
        let mut roles = self.old.version.pieces[pieces.clone()]
            .iter()
            .map(|piece| piece.role);
        roles.find(|&role| role == Role::Item || role.is_visible()) == Some(Role::Item)
    }

    fn drop_queue(&mut self, index: usize) {
        for gone in std::mem::take(&mut self.queue) {
            if self.old.version.count_visible(gone.pieces()) > 0 {
                self.give_up(index);
            }
        }
    }

    fn write_rows(&mut self, index: usize, place: Place) {
        let Some(table) = place.table.and_then(|open| self.new.tables.get(&open)) else {
            return;
        };
        // The length keeps a `[` or a `*` in the next row from being taken for an argument.
        let end = if table.avoids_backslashes {
            "\\tabularnewline[0pt]\n"
        } else {
            "\\\\[0pt]\n"
        };
        self.copy_gap(index);
        if place.row == RowPlace::End {
            self.out += end;
        }
        for gone in std::mem::take(&mut self.queued_rows) {
            let row = match gone {
                Gone::Pieces(pieces) => struck::row(self.old, pieces, table),
                Gone::Moved(number, _) => {
                    let (count, label) = (
                        table.columns.len().max(1),
                        struck::tombstone(self.old, number, 0..0),
                    );
                    format!("\\multicolumn{{{count}}}{{l}}{{{label}}}")
                }
            };
            self.out.extend([&row, " ", end]);
        }
    }

    fn write_text(&mut self, index: usize, place: Place) {
        let queue = std::mem::take(&mut self.queue);
        let (Some(first), Some(last)) = (queue.front(), queue.back()) else {
            return;
        };
        let whole = first.pieces().start..last.pieces().end;
        let parts = queue.iter().map(|gone| self.struck(gone, index, place));
        let parts: Vec<String> = parts.filter(|part| !part.is_empty()).collect();
        if parts.is_empty() {
            return;
        }
        let mut text = parts.join(" ");
        if place.room == Room::Later && !text.trim_start().starts_with("\\item") {
            text.insert_str(0, "\\item[]");
        } else if place.column != Column::Text {
            text = format!("{{{text}}}");
        }
        self.insert_with_blanks(index, &text, whole);
    }

    fn struck(&self, gone: &Gone, index: usize, place: Place) -> String {
        let version = self.old.version;
        match gone {
            Gone::Moved(number, pieces) => {
                let label = struck::tombstone(self.old, *number, pieces.clone());
                if place.takes_items && version.role(pieces.start) == Some(Role::Item) {
                    format!("\\item[]{label}\n")
                } else if place.room == Room::Page && self.stood_apart(pieces) {
                    format!("\\RLpar{label}\\RLpar\n")
                } else {
                    label
                }
            }
            Gone::Pieces(pieces) if self.joins_paragraphs(pieces, index) => {
                "\\RLdel{\\P}".to_owned()
            }
            Gone::Pieces(pieces) => struck::text(self.old, pieces.clone(), place),
        }
    }

    /// Whether old pieces were blocks, and not a part of a paragraph.
    fn stood_apart(&self, pieces: &Range<usize>) -> bool {
        let version = self.old.version;
        let is_break = |index: usize| version.role(index) == Some(Role::Par);
        let starts_in_line = matches!(
            version.role(pieces.start),
            Some(Role::Word | Role::Inline(_) | Role::Open(Holder::Font))
        );
        let is_paragraph = pieces.start > 0 && is_break(pieces.start - 1) && is_break(pieces.end);
        !starts_in_line || is_paragraph || pieces.clone().any(is_break)
    }

    /// Whether all that went is the break between two paragraphs.
    fn joins_paragraphs(&self, pieces: &Range<usize>, index: usize) -> bool {
        pieces.len() == 1
            && self.old.version.role(pieces.start) == Some(Role::Par)
            && index > 0
            && self.is_in_line(index - 1)
            && self.is_in_line(index)
    }

    /// Writes old text before a piece, with the spaces that it had on its two sides.
    fn insert_with_blanks(&mut self, index: usize, text: &str, pieces: Range<usize>) {
        let version = self.old.version;
        let is_spaced = |index: usize| {
            version
                .pieces
                .get(index)
                .is_some_and(|piece| piece.is_spaced)
        };
        let follows_text =
            index > 0 && (self.is_in_line(index - 1) || self.new.text(index - 1) == "}");
        let starts_in_line = version.role(pieces.start).is_some_and(Role::is_in_line);
        let gap = &self.new.source.text[self.copied.min(self.offset(index))..self.offset(index)];
        if follows_text && starts_in_line && !is_spaced(pieces.start) && !gap.is_empty() {
            // A sign that clung to the word before it still does.
            self.out += text.trim_end_matches('\n');
            self.out += if text.ends_with('\n') { "{}" } else { "" };
            return;
        }
        self.copy_gap(index);
        if gap.is_empty() && follows_text && is_spaced(pieces.start) {
            self.out.push(' ');
        } else if gap
            .rsplit('\n')
            .next()
            .is_some_and(|line| line.contains('%'))
        {
            // The text ends in a comment.
            self.out.push('\n');
        }
        let is_at_line_start = gap.trim_end_matches([' ', '\t']).ends_with('\n');
        self.out += text;
        self.out += match self.new.role(index) {
            _ if text.ends_with('\n') => "",
            Some(Role::Par) => "\n",
            // Some environments must begin or end on a line of their own.
            Some(Role::Close | Role::Block(_) | Role::Item) if is_at_line_start => "\n",
            Some(Role::Close) => "",
            _ if text.ends_with(' ') => "",
            _ if self.is_inserted(index) && !self.new.pieces[index].is_spaced => "\\RLgap{}",
            _ if is_spaced(pieces.end) || self.is_inserted(index) => " ",
            _ => "",
        };
    }
}
