//! Finds the place for each mark of old text: beside the text that it stood beside, and never where
//! it would end a list or come between a label and its owner.

use super::Writer;
use crate::parse::typst::syntax::SyntaxKind as S;
use crate::render::redline::typst::changes::{Cause, Ink, Removal};
use crate::render::redline::typst::version::Role;
use crate::span::{Pair, Span};

/// Where a mark stands, as seen from the new text that it touches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Beside {
    Before,
    After,
}

impl Writer<'_> {
    /// Strikes what was taken out up to an offset, before what starts there.
    pub(super) fn strike_before(&mut self, offset: usize) {
        self.strike(|removal| removal.place <= offset, offset, Beside::Before);
    }

    /// As [`strike_before`](Self::strike_before), for a heading or an item, which keeps its column.
    pub(super) fn strike_before_line(&mut self, offset: usize) {
        self.pen.lift();
        let length = self.pen.out.len();
        self.strike_before(offset);
        if self.pen.out.len() > length {
            let line = self.new.text[..offset]
                .rsplit('\n')
                .next()
                .unwrap_or_default();
            self.pen.out += &format!("\n{}", " ".repeat(line.chars().count()));
        }
    }

    /// Strikes what went on from the text that ends at `offset`, and also whole items if that text
    /// is one. Between two items they would end the list.
    pub(super) fn strike_ends(&mut self, offset: usize, takes_items: bool) {
        let (old, reach) = (self.old, self.new.after_blanks(offset));
        let wanted = |removal: &Removal| {
            let start = removal.old.trimmed(old.text).start();
            let has_no_words = matches!(removal.cause, Cause::Blanks(_)) || removal.old.is_empty();
            removal.place <= reach
                && (has_no_words
                    || !old.is_block_edge(start)
                    || takes_items && old.starts_item(start))
        };
        if !self.is_before_label(offset) {
            self.strike(wanted, offset, Beside::After);
        }
    }

    /// Strikes what touched the word before a space.
    pub(super) fn strike_ends_within_line(&mut self, space: Span) {
        let text = self.old.text;
        let touches = |removal: &Removal| {
            removal.place <= space.start() && !removal.old.of(text).starts_with([' ', '\n', '\r'])
        };
        if !self.is_before_label(space.start()) && !self.pen.out.ends_with(['\n', ' ']) {
            self.strike(touches, space.start(), Beside::After);
        }
    }

    fn is_before_label(&self, offset: usize) -> bool {
        let next = self.new.leaf_at(self.new.after_blanks(offset));
        next.is_some_and(|leaf| {
            self.syntax[leaf].kind == S::Label && self.syntax.kind_before(leaf) != Some(S::Text)
        })
    }

    /// Writes the marks of the next removals that are `wanted`.
    pub(super) fn strike(
        &mut self,
        wanted: impl Fn(&Removal) -> bool,
        place: usize,
        beside: Beside,
    ) {
        for removal in self.changes.take(wanted) {
            let Some(mark) = self.striker.mark(removal, place) else {
                continue;
            };
            self.pen.lift();
            self.end_line_of_code(place);
            let [lead, trail] = self.spacing(removal, place, beside);
            let change = Pair::new(removal.old, Span::at(removal.place));
            self.pen.mark(&[lead, &mark, trail].concat(), change);
        }
    }

    /// What goes before and after struck text, so that it is set apart as it was.
    fn spacing(&self, removal: Removal, place: usize, beside: Beside) -> [&'static str; 2] {
        let (old, words) = (self.old, removal.old.trimmed(self.old.text));
        let is_blocks =
            !words.is_empty() && old.is_block_edge(words.start()) && old.is_block_edge(words.end());
        if is_blocks && beside == Beside::After {
            return ["#redleaf-line;", ""];
        } else if is_blocks && self.new.is_block_edge(place) {
            return ["", "#redleaf-paragraph;"];
        }
        let is_blank = |c: char| c.is_ascii_whitespace();
        let lacks_lead = old.text[..words.start()].ends_with(is_blank)
            && !self.pen.out.ends_with(is_blank)
            && !self.pen.out.ends_with('[');
        let is_replaced = self.changes.ink_of(Span::new(place, place + 1)) == Some(Ink::New)
            || self.new.atom_around(removal.place).is_some();
        let lacks_trail = (is_replaced || old.text[words.end()..].starts_with(is_blank))
            && beside == Beside::Before;
        [lacks_lead, lacks_trail].map(|lacks| if lacks && !words.is_empty() { " " } else { "" })
    }

    /// Ends the comment or the statement that stands before `place` on its line, if one does.
    fn end_line_of_code(&mut self, place: usize) {
        let before = self.new.text[..place].trim_end_matches([' ', '\t']).len();
        let last = self
            .new
            .leaves_in(Span::new(before.saturating_sub(1), before))
            .first();
        if last.is_some_and(|&leaf| {
            self.new.role(leaf) == Role::Unprinted && self.syntax[leaf].kind != S::Label
        }) {
            self.pen.out.push('\n');
        }
    }
}
