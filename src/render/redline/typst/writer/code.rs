//! Copies code as it is, marks the markup in it, and leaves its own changes to the list.

use std::ops::Range;

use super::Writer;
use crate::parse::typst::syntax::SyntaxKind as S;
use crate::render::redline::typst::changes::{Ink, Removal};
use crate::render::redline::typst::version::Role;
use crate::span::{Pair, Span};

/// What changed in some code itself, and not in its markup.
#[derive(Default)]
struct CodeChanges {
    removals: Vec<Removal>,
    has_new_code: bool,
}

impl Writer<'_> {
    /// Writes a `#` with its code, and returns the next element.
    pub(super) fn embedded(&mut self, hash: usize) -> usize {
        let syntax = self.syntax;
        let after = syntax.end_of_embedded(hash);
        let span = syntax[hash].span.union(syntax[after - 1].span);
        self.strike_before(span.start());
        // A mark around a rule or a definition would end its reach.
        let is_call = self.new.role(hash) == Role::Call;
        let is_whole = (self.changes.removals_before(span.end()))
            .all(|removal| removal.old.is_blank(self.old.text));
        if let Some(ink) = self.changes.ink_of(span).filter(|_| is_call && is_whole) {
            self.pen.whole(span, Some(ink));
            self.wrapped.push(span);
            return after;
        }
        let changes = self.code(hash..after, span.end());
        if is_call {
            return self.after_call(
                changes,
                after..syntax[syntax[hash].parent].after,
                span.end(),
            );
        }
        for removal in changes.removals {
            self.striker.pass_over(removal);
        }
        after
    }

    fn code(&mut self, nodes: Range<usize>, end: usize) -> CodeChanges {
        let mut found = CodeChanges::default();
        let mut index = nodes.start;
        while index < nodes.end {
            let node = self.syntax[index];
            if node.kind == S::Markup {
                found.removals.extend(
                    self.changes
                        .take(|removal| removal.place < node.span.start()),
                );
                self.content(index);
                index = node.after;
                continue;
            }
            if self.syntax.is_leaf(index) {
                found.has_new_code |= is_telling(node.kind) && self.changes.has_new_text(node.span);
                self.pen.copy(node.span);
            }
            index += 1;
        }
        found
            .removals
            .extend(self.changes.take(|removal| removal.place < end));
        found
    }

    /// Writes the markup of a content block. One that stands by itself is always typeset.
    fn content(&mut self, markup: usize) {
        if self.syntax.parent_kind(self.syntax[markup].parent) == S::Markup {
            return self.markup(markup);
        }
        let outer = self.pen.enter_block();
        self.markup(markup);
        self.pen.leave_block(outer);
    }

    /// Strikes what a call has lost, and notes that its code changed. A label among the `later`
    /// elements comes first, so that it stays the call's. Returns the next element.
    fn after_call(&mut self, changes: CodeChanges, later: Range<usize>, place: usize) -> usize {
        let (syntax, listed) = (self.syntax, self.striker.unshown.len());
        let mut marks = Vec::new();
        for removal in changes.removals {
            marks.extend(
                self.striker
                    .mark(removal, place)
                    .map(|mark| (mark, removal)),
            );
        }
        let is_listed = changes.has_new_code || self.striker.unshown.len() > listed;
        let mut next = later.start;
        let following = later
            .into_iter()
            .find(|&index| !syntax[index].kind.is_trivia());
        if let Some(label) = following.filter(|&index| syntax[index].kind == S::Label) {
            self.pen.copy(syntax[next].span.union(syntax[label].span));
            next = label + 1;
        }
        for (mark, removal) in marks {
            self.pen
                .mark(&mark, Pair::new(removal.old, Span::at(removal.place)));
        }
        if is_listed {
            self.pen.out += "#redleaf-note(\"see the last page\");";
        }
        next
    }

    /// Lists the code and the comments in each insertion, or all of one that has no mark.
    pub(super) fn list_unmarked_insertions(&mut self) {
        let mut unmarked = Vec::new();
        for &(span, ink) in &self.changes.inks {
            let leaves = self.new.leaves_in(span);
            if !leaves.iter().any(|&leaf| self.is_marked(leaf)) {
                unmarked.push(span);
            } else if ink == Ink::New {
                let runs =
                    leaves.split(|&leaf| self.is_marked(leaf) || self.new.role(leaf) == Role::Sign);
                unmarked.extend(runs.filter_map(|run| Some(self.telling_span(run)?.clip(span))));
            }
        }
        let changes = unmarked
            .into_iter()
            .map(|span| Pair::new(Span::default(), span));
        self.striker.unshown.extend(changes);
    }

    /// Whether a leaf has a mark if it is new.
    fn is_marked(&self, leaf: usize) -> bool {
        let span = self.syntax[leaf].span;
        let call = (self.wrapped).get(self.wrapped.partition_point(|call| call.end() < span.end()));
        matches!(self.new.role(leaf), Role::Text | Role::Atom(_))
            || call.is_some_and(|call| call.contains(span))
    }

    /// The span of some leaves, if they say more than that the text beside them is there.
    fn telling_span(&self, leaves: &[usize]) -> Option<Span> {
        let mut kinds = leaves.iter().map(|&leaf| self.syntax[leaf].kind);
        let spans = leaves.iter().map(|&leaf| self.syntax[leaf].span);
        spans
            .reduce(Span::union)
            .filter(|_| kinds.any(|kind| is_telling(kind) && kind != S::Label))
    }
}

/// Whether a leaf of code says more than where the content beside it starts and ends.
fn is_telling(kind: S) -> bool {
    !matches!(kind, S::Space | S::Comma | S::LeftBracket | S::RightBracket)
}
