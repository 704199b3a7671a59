//! Writes stretches of the new text, and opens and closes marks as their ink changes.

use crate::render::redline::typst::changes::Ink;
use crate::render::redline::typst::push_escaped;
use crate::span::{Pair, Span};

pub struct Pen<'t> {
    text: &'t str,
    pub out: String,
    /// For each content block that has marks, the changes that they stand for.
    pub in_blocks: Vec<Vec<Pair<Span>>>,
    block: Block,
    /// The ink of the mark that is open.
    ink: Option<Ink>,
    /// A space that is still to be written, inside the open mark if that goes on.
    space: &'t str,
    /// Whether the last thing written would take a `#` or a `]` after it for its own.
    is_greedy: bool,
}

/// The innermost content block of code that is being written. Only the compiler knows whether it
/// is typeset.
#[derive(Clone, Copy)]
pub enum Block {
    /// There is none.
    Certain,
    Unmarked,
    /// It has marks, and this index among such blocks.
    Marked(usize),
}

impl<'t> Pen<'t> {
    pub fn new(text: &'t str) -> Pen<'t> {
        Pen {
            text,
            out: String::new(),
            in_blocks: Vec::new(),
            block: Block::Certain,
            ink: None,
            space: "",
            is_greedy: false,
        }
    }

    /// Writes plain text. Beside a mark its signs are escaped, since they could read as markup
    /// there.
    pub fn text(&mut self, span: Span, ink: Option<Ink>, is_uncut: bool) {
        self.dip(span, ink);
        let text = span.of(self.text);
        // A bracket's partner may lie in a mark, and a star is text only between two letters.
        if !is_uncut
            || ink.is_some()
            || self.out.ends_with(';')
            || text.contains(['[', ']', '*', '_'])
        {
            push_escaped(&mut self.out, text);
        } else {
            self.out += text;
        }
        self.is_greedy &= may_end_address(text);
    }

    /// Writes an element as it is.
    pub fn whole(&mut self, span: Span, ink: Option<Ink>) {
        self.dip(span, ink);
        self.attach(span);
    }

    /// Writes a stretch outside any mark.
    pub fn copy(&mut self, span: Span) {
        self.whole(span, None);
    }

    /// Writes a stretch within the mark that is open, if one is.
    pub fn attach(&mut self, span: Span) {
        self.out
            .extend([std::mem::take(&mut self.space), span.of(self.text)]);
        self.is_greedy &= !span.is_empty() && may_end_address(span.of(self.text));
    }

    pub fn space(&mut self, span: Span) {
        self.out += std::mem::replace(&mut self.space, span.of(self.text));
    }

    /// Writes a finished mark that stands for a change.
    pub fn mark(&mut self, mark: &str, change: Pair<Span>) {
        self.part_from_greedy();
        self.note(change);
        self.out += mark;
    }

    /// Closes the open mark.
    pub fn lift(&mut self) {
        self.set_ink(None);
    }

    /// Says that what was just written needs a blank before any mark, as an address does.
    pub fn keep_marks_apart(&mut self) {
        self.is_greedy = true;
    }

    /// Returns what [`leave_block`](Self::leave_block) needs.
    pub fn enter_block(&mut self) -> Block {
        std::mem::replace(&mut self.block, Block::Unmarked)
    }

    pub fn leave_block(&mut self, outer: Block) {
        self.block = outer;
    }

    /// Gives the stretch that comes next its ink.
    fn dip(&mut self, span: Span, ink: Option<Ink>) {
        self.set_ink(ink);
        if ink.is_some() {
            self.note(Pair::new(Span::default(), span));
        }
    }

    /// Notes a change that is marked here, so that it can be listed if this place is not typeset.
    fn note(&mut self, change: Pair<Span>) {
        if let Block::Unmarked = self.block {
            self.block = Block::Marked(self.in_blocks.len());
            self.in_blocks.push(Vec::new());
            self.out += &format!("#redleaf-seen({});", self.in_blocks.len());
        }
        if let Block::Marked(index) = self.block {
            self.in_blocks[index].push(change);
        }
    }

    fn set_ink(&mut self, ink: Option<Ink>) {
        if self.ink != ink && self.ink.is_some() {
            self.part_from_greedy();
            self.out += "];";
        }
        if !self.space.is_empty() {
            self.attach(Span::default());
        }
        if let Some(ink) = ink.filter(|&ink| self.ink != Some(ink)) {
            self.part_from_greedy();
            self.out += match ink {
                Ink::New => "#redleaf-new[",
                Ink::Moved => "#redleaf-moved[",
            };
        }
        self.ink = ink;
    }

    fn part_from_greedy(&mut self) {
        if std::mem::take(&mut self.is_greedy) {
            self.out.push(' ');
        }
    }
}

/// Whether an address would take these signs in, if anything but a blank followed them.
fn may_end_address(text: &str) -> bool {
    text.bytes().all(|byte| b"!,.:;?'".contains(&byte))
}
