//! Writes the pieces of the new version, with marks on those that are new or have moved.

use std::ops::Range;

use super::super::pieces::{Block, Column, Effect, Holder, Inline, Role};
use super::super::places::Room;
use super::super::scan::is_wide;
use super::super::source::ends_in_command;
use super::super::{struck, vocabulary};
use super::Writer;
use crate::span::{Pair, Side, is_blank};

/// A longer formula is only coloured, and so keeps the places where it may break.
const LONGEST_UNDERLINED: usize = 50;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Ink {
    New,
    /// With the number of the move.
    Moved(usize),
}

impl Ink {
    fn colour(self) -> &'static str {
        match self {
            Ink::New => "\\RLnew",
            Ink::Moved(_) => "\\RLmoved",
        }
    }
}

impl Writer<'_, '_> {
    pub(super) fn write_piece(&mut self, index: usize) {
        if index < self.next {
            return;
        }
        self.copy_gap(index);
        let Some(role) = self.new.role(index) else {
            return self.finish();
        };
        let room = self.places[index].room;
        let ink = self.ink(index);
        if matches!(room, Room::Line | Room::Page) {
            self.write_signs(index, role, ink);
        } else if ink.is_some() && role.is_visible() {
            self.replaced = None;
            self.bar(index);
            return self.copy(index..index + 1);
        }
        match (ink, role) {
            (Some(ink), _) if self.is_wordlike(index) => self.words(index, ink),
            (Some(ink), Role::Inline(_)) => self.coloured(index, ink),
            (Some(ink), Role::Block(kind)) => self.block(kind, index, ink),
            (Some(Ink::New), Role::Open(Holder::Table)) if self.is_new_table(index) => {
                self.table(index)
            }
            _ => self.copy(index..index + 1),
        }
    }

    /// A bar that found no text to stand beside was not shown after all.
    fn finish(&mut self) {
        if self.wants_bar {
            self.unshown.unmarked.extend(self.unshown.barred.pop());
        }
        if !self.queue.is_empty() || !self.queued_rows.is_empty() {
            self.give_up(self.new.pieces.len());
        }
    }

    fn ink(&self, index: usize) -> Option<Ink> {
        match self.alignment.moves.get(index)? {
            _ if self.is_inserted(index) => Some(Ink::New),
            0 => None,
            &number => Some(Ink::Moved(number)),
        }
    }

    /// Writes the bar, the label of a move, or the sign of a new break, that goes before a piece.
    fn write_signs(&mut self, index: usize, role: Role, ink: Option<Ink>) {
        let mut signs = String::new();
        let is_last = index + 1 == self.new.pieces.len() && role == Role::Silent;
        // A label is set in a box, where the bar would stand in the midst of the line.
        let in_label = self.places[index].holder == Some(Holder::Label);
        if (role.is_visible() && !in_label || is_last) && std::mem::take(&mut self.wants_bar) {
            signs += if role.is_in_line() {
                "\\leavevmode\\RLbar{}"
            } else {
                "\\RLbar{}"
            };
        }
        if let Some(Ink::Moved(number)) = ink
            && role.is_visible()
            && self.labelled.insert(number)
        {
            signs += &format!("\\RLnote\\RLmoved{{moved from {number}}} ");
        }
        if role == Role::Par && ink == Some(Ink::New) && self.splits_paragraph(index) {
            signs += "\\RLadd{\\P}\n";
        }
        if self.places[index].column == Column::Number && !signs.is_empty() {
            signs = format!("{{{signs}}}");
        }
        self.out += &signs;
    }

    /// Whether a new break parts text that was one paragraph.
    fn splits_paragraph(&self, index: usize) -> bool {
        let links = &self.alignment.links.new;
        let before = index.checked_sub(1).and_then(|before| links[before]);
        let after = links.get(index + 1).copied().flatten();
        before.is_some_and(|before| after == Some(before + 1))
            && self.is_in_line(index - 1)
            && self.is_in_line(index + 1)
    }

    /// Whether a piece may be in the argument of a mark.
    fn is_wordlike(&self, index: usize) -> bool {
        let text = self.new.text(index);
        match self.new.pieces[index].role {
            Role::Word => !text.starts_with('#'),
            Role::Inline(Inline::Number) => true,
            Role::Inline(Inline::Formula | Inline::Reference | Inline::Citation) => {
                text.len() <= LONGEST_UNDERLINED
                    && !text.contains(['%', '#', '&'])
                    && !text.contains("\\foot")
                    && !text.contains("autocite")
            }
            _ => false,
        }
    }

    /// Marks the words from `first` on, as far as nothing comes between them.
    fn words(&mut self, first: usize, ink: Ink) {
        let mut end = first + 1;
        while self.continues_words(end, ink) {
            end += 1;
        }
        let is_braced = self.places[first].column == Column::Number;
        self.out += if is_braced { "{" } else { "" };
        self.out += if ink == Ink::New {
            "\\RLadd{"
        } else {
            "\\RLmove{"
        };
        for index in first..end {
            self.copy_gap(index);
            self.word(index);
        }
        self.out += if is_braced { "}}" } else { "}" };
        if is_wide(self.new.text(end - 1)) {
            self.out += "\\RLbreak{}";
        } else if ends_in_command(self.new.text(end - 1)) {
            // The blank after a command is no space, and must not become one.
            self.out += "\\ignorespaces ";
        }
    }

    fn continues_words(&self, index: usize, ink: Ink) -> bool {
        if self.ink(index) != Some(ink) || !self.is_wordlike(index) || self.has_gone_at(index) {
            return false;
        }
        let gap = self.new.pieces[index - 1].span.end()..self.offset(index);
        self.new.source.text[gap].bytes().all(is_blank)
            && !is_wide(self.new.text(index - 1))
            && self.places[index].room != Room::Later
    }

    fn has_gone_at(&self, index: usize) -> bool {
        let gone = &self.alignment.gone;
        gone.binary_search_by_key(&index, |&(at, _)| at).is_ok()
    }

    /// A mark takes its argument apart at spaces, so what has spaces of its own goes in braces.
    fn word(&mut self, index: usize) {
        let piece = self.new.pieces[index];
        match piece.role {
            Role::Word => self.copy(index..index + 1),
            Role::Inline(Inline::Number) => {
                self.out += &struck::number(self.new.text(index));
                (self.copied, self.next) = (piece.span.end(), index + 1);
            }
            _ => self.between("{", index..index + 1, "}"),
        }
    }

    fn between(&mut self, before: &str, pieces: Range<usize>, after: &str) {
        self.out += before;
        self.copy(pieces);
        self.out += after;
    }

    /// Colours a piece without making it an argument or putting it in a group.
    fn coloured(&mut self, index: usize, ink: Ink) {
        let piece = self.new.pieces[index];
        if piece.column == Column::Number {
            return self.between(
                &format!("{{\\RLon{}", ink.colour()),
                index..index + 1,
                "\\RLoff}",
            );
        }
        let is_command = matches!(piece.role, Role::Inline(Inline::Command) | Role::Block(_));
        let start = if is_command { "" } else { "\\leavevmode" };
        // The braces keep `\xspace` from seeing our command.
        let end = if ends_in_command(self.new.text(index)) {
            "{}\\RLoff{}"
        } else {
            "\\RLoff{}"
        };
        self.between(
            &format!("{start}\\RLon{}{{}}", ink.colour()),
            index..index + 1,
            end,
        );
    }

    fn block(&mut self, kind: Block, index: usize, ink: Ink) {
        let replaced = self.replaced.take();
        let colour = ink.colour();
        let piece = index..index + 1;
        match kind {
            Block::Formula => self.display(index, colour),
            Block::Listing => self.listing(index, replaced, colour),
            Block::Image if replaced.is_some_and(|old| self.is_same_image(old, index)) => {
                self.unshown.barred.push(self.offset(index));
                self.between("\\leavevmode\\RLbar{}", piece, "");
            }
            Block::Image | Block::Drawing => {
                self.between(&format!("\\RLframe{colour}{{}}"), piece, "\\RLendframe{}");
                if replaced.is_some() {
                    let note = format!("changed {}", struck::block_name(kind));
                    self.out += &format!("\\RLaside{{{note}}}");
                }
            }
            // What it prints may start a page, or have marks of its own.
            Block::Command if vocabulary::command(self.new.name(index)).is_some() => {
                self.unshown.barred.push(self.offset(index));
                self.between("\\RLbar{}", piece, "");
            }
            Block::Command => {
                if !self.only_prints(index) {
                    self.out += "\\RLbar{}";
                }
                self.coloured(index, ink);
            }
            Block::Environment => {
                if replaced.is_some() {
                    self.unshown.barred.push(self.offset(index));
                }
                self.between(&format!("\\RLbar\\RLon{colour}\n"), piece, "");
                self.end_colour_on_next_line();
            }
        }
    }

    fn only_prints(&self, index: usize) -> bool {
        let defined = self.new.macros.get(self.new.name(index));
        defined.is_some_and(|defined| defined.effect == Effect::Prints)
    }

    fn is_same_image(&self, old: usize, new: usize) -> bool {
        self.old.version.last_argument(old) == self.new.last_argument(new)
    }

    /// If the paragraph ends with the display, the colour ends after that. Before, it would make an
    /// empty line.
    fn display(&mut self, index: usize, colour: &str) {
        let ends_paragraph = self.places[index + 1].room == Room::Page
            && match self.new.role(index + 1) {
                None | Some(Role::Par | Role::Item | Role::Open(Holder::Heading)) => true,
                Some(Role::Close) => self.new.text(index + 1).starts_with("\\end"),
                _ => false,
            };
        let end = if ends_paragraph {
            "\\RLpar\\RLoff{}"
        } else {
            "\\RLoff\\ignorespaces "
        };
        self.between(&format!("\\RLdisplay{colour}"), index..index + 1, end);
    }

    /// No mark can stand in a listing, so the lines that changed are quoted before it.
    fn listing(&mut self, index: usize, replaced: Option<usize>, colour: &str) {
        if let Some(old) = replaced {
            let code = (
                struck::code_lines(self.old.version, old),
                struck::code_lines(self.new, index),
            );
            if let (Some(old), Some(new)) = code
                && let Some(lines) = struck::changed_lines(self.old, Pair::new(old, new))
            {
                if lines.is_empty() {
                    self.unshown.barred.push(self.offset(index));
                } else {
                    let note = "\\RLnote\\RLgrey{changed in the listing below}";
                    self.out += &format!("\\RLpar\\noindent{note}\\RLpar\n{lines}");
                }
                return self.between("\\RLbar\n", index..index + 1, "");
            }
            self.out += &struck::text(self.old, old..old + 1, self.places[index]);
        }
        self.between(
            &format!("\\RLpar\\RLbar\\RLon{colour}\n"),
            index..index + 1,
            "",
        );
        self.end_colour_on_next_line();
    }

    /// Verbatim environments drop or refuse what follows their end on its line.
    fn end_colour_on_next_line(&mut self) {
        self.out += "\n\\RLoff\\relax ";
    }

    fn is_new_table(&self, open: usize) -> bool {
        let whole = open..self.new.pieces[open].end;
        matches!(self.places[open].room, Room::Line | Room::Page)
            && !self.new.pieces[open].span.is_empty()
            && !self.alignment.keeps_any(Side::New, whole.clone())
            && self.alignment.links.new[whole].iter().all(Option::is_none)
    }

    /// A table that breaks across pages cannot be framed.
    fn table(&mut self, open: usize) {
        let whole = open..self.new.pieces[open].end;
        let name = self.new.name(open);
        if name.contains("long") || name.starts_with("super") || name == "xltabular" {
            self.between(
                "\\RLpar\\RLbar\\begingroup\\RLink\\RLnew",
                whole,
                "\\endgroup{}",
            );
        } else {
            self.between("\\RLframe\\RLnew", whole, "\\RLendframe{}");
        }
    }
}
