//! Copies the new version and marks its markup. It recurses as deep as markup nests, which the
//! parser bounds.
//!
//! [`code`] finds the markup within code, [`removals`] places what was taken out, and the [`pen`]
//! opens and closes the marks.

mod code;
mod pen;
mod removals;

use super::changes::{Changes, Ink};
use super::list::Unmarked;
use super::struck::Striker;
use super::version::{Role, Version};
use crate::parse::typst::syntax::{Syntax, SyntaxKind as S};
use crate::span::{Pair, Span};
use pen::Pen;
use removals::Beside;

/// The marked text, and the changes that it does not show.
pub fn write(versions: Pair<&Version<'_>>, changes: Changes) -> (String, Unmarked) {
    let mut writer = Writer {
        old: versions.old,
        new: versions.new,
        syntax: &versions.new.syntax,
        striker: Striker::new(versions),
        changes,
        pen: Pen::new(versions.new.text),
        wrapped: Vec::new(),
        keeps_plain_text: versions.new.reads_text_of_content(),
    };
    writer.markup(Syntax::ROOT);
    writer.list_unmarked_insertions();
    let unmarked = Unmarked {
        certain: writer.striker.unshown,
        in_blocks: writer.pen.in_blocks,
    };
    (writer.pen.out, unmarked)
}

struct Writer<'w> {
    old: &'w Version<'w>,
    new: &'w Version<'w>,
    syntax: &'w Syntax,
    striker: Striker<'w>,
    changes: Changes,
    pen: Pen<'w>,
    /// The calls that are marked as wholes, in order.
    wrapped: Vec<Span>,
    /// Whether content that is nothing but text must stay so.
    keeps_plain_text: bool,
}

impl<'w> Writer<'w> {
    fn markup(&mut self, markup: usize) {
        let syntax = self.syntax;
        let mut index = markup + 1;
        let is_plain = syntax[markup].after == index + 1 && syntax[index].kind == S::Text;
        if self.keeps_plain_text
            && is_plain
            && matches!(syntax.parent_kind(markup), S::ContentBlock | S::Heading)
        {
            return self.copy_and_list(syntax[index].span);
        }
        while index < syntax[markup].after {
            index = self.element(index);
        }
        let end = syntax[markup].span.end();
        match syntax.parent_kind(markup) {
            S::Markup => self.strike(|_| true, end, Beside::After),
            S::Heading => self.strike_ends(end, false),
            S::ListItem | S::EnumItem | S::TermItem => self.strike_ends(end, true),
            _ => self.strike(|removal| removal.place <= end, end, Beside::After),
        }
        self.pen.lift();
    }

    /// Writes one element with what belongs to it, and returns the next.
    fn element(&mut self, index: usize) -> usize {
        let (kind, span) = (self.syntax[index].kind, self.syntax[index].span);
        match kind {
            S::Space => {
                self.strike_ends_within_line(span);
                self.pen.space(span);
            }
            S::Parbreak => {
                self.strike_ends(span.start(), false);
                self.pen.copy(span);
            }
            S::Text => self.text(span),
            S::Hash => return self.embedded(index),
            // A label belongs to what stands before it, within its mark.
            S::Label => self.pen.attach(span),
            S::Heading | S::ListItem | S::EnumItem | S::TermItem => {
                self.strike_before_line(span.start());
                self.parts(index);
            }
            S::Strong | S::Emph => {
                self.strike_before(span.start());
                self.parts(index);
            }
            S::BlockComment => {
                self.pen.copy(span);
                self.pen.out += &" */".repeat(left_open(span.of(self.new.text)));
            }
            _ if self.new.role(index) == Role::Unprinted => self.pen.copy(span),
            _ => self.atom(kind, span),
        }
        self.syntax[index].after
    }

    fn parts(&mut self, index: usize) {
        for child in self.syntax.children(index) {
            match self.syntax[child].kind {
                S::Markup => self.markup(child),
                _ => self.pen.copy(self.syntax[child].span),
            }
        }
    }

    /// Cuts text where its ink changes or something was taken out.
    fn text(&mut self, whole: Span) {
        let mut at = whole.start();
        while at < whole.end() {
            self.strike_before(at);
            let piece = self.changes.first_piece(Span::new(at, whole.end()));
            self.pen
                .text(piece, self.changes.ink_of(piece), piece == whole);
            at = piece.end();
        }
    }

    /// Writes something that is new as a whole if any of it changed.
    fn atom(&mut self, kind: S, span: Span) {
        let is_edited = self.changes.has_new_text(span)
            || self
                .changes
                .removals_before(span.end())
                .any(|removal| removal.place > span.start());
        self.strike(
            |removal| removal.place < span.end(),
            span.start(),
            Beside::Before,
        );
        let ink = match is_edited {
            true => Some(Ink::New),
            false => self.changes.ink_of(span),
        };
        self.pen.whole(span, ink);
        if matches!(kind, S::Link | S::Linebreak) {
            self.pen.keep_marks_apart();
        }
    }

    /// Copies text without marks, and leaves its changes to the list.
    fn copy_and_list(&mut self, span: Span) {
        for removal in self.changes.take(|removal| removal.place <= span.end()) {
            self.striker.pass_over(removal);
        }
        let inks = self.changes.inks_in(span).iter();
        let inserted = inks.map(|(own, _)| Pair::new(Span::default(), own.clip(span)));
        self.striker.unshown.extend(inserted);
        self.pen.copy(span);
    }
}

/// How many nested comments are still open at the end of one. The end of the file closes them, and
/// they would swallow what a redline adds there.
fn left_open(mut comment: &str) -> usize {
    let mut depth = 0_usize;
    while let Some(at) = comment.find(['/', '*']) {
        let step = match comment.as_bytes()[at..] {
            [b'/', b'*', ..] => 1,
            [b'*', b'/', ..] => -1,
            _ => 0,
        };
        depth = depth.saturating_add_signed(step);
        comment = &comment[at + 1 + step.unsigned_abs()..];
    }
    depth
}
