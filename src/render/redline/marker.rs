//! Walks the steps of a delta and decides what each one adds to the new document.

use super::Notation;
use super::blocks::{self, Remains, Removal};
use super::draft::Draft;
use crate::delta::{Delta, Relocation, Step, StepKind};
use crate::render::ink::{self, Ink};
use crate::span::{Pair, Side, Span};
use crate::tree::{Kind, NodeId, Tree};

/// The new text with the changes marked in `notation`.
pub fn write(delta: &Delta, notation: &dyn Notation) -> String {
    let mut marker = Marker {
        delta,
        draft: Draft::new(delta.trees().new, notation),
        position: 0,
        last_whole: Pair::default(),
    };
    for step in delta.flow_as_shown() {
        marker.step(&step);
    }
    marker.draft.finish()
}

struct Marker<'d> {
    delta: &'d Delta,
    draft: Draft<'d>,
    /// How far the steps have come in the new text. Old text is put back here.
    position: usize,
    /// The last closed node of each version that was shown as a whole. It is shown once for all its
    /// changes.
    last_whole: Pair<Option<NodeId>>,
}

impl Marker<'_> {
    fn step(&mut self, step: &Step<'_>) {
        match (step.kind, step.moved()) {
            (StepKind::Kept, _) => self.kept(step),
            (StepKind::Inserted, _) => self.inserted(step),
            (StepKind::Deleted, _) => self.deleted(step.trees.old, step.spans.old, self.position),
            (StepKind::Left, Some(moved)) => self.tombstone(step, moved),
            (StepKind::Enter, Some(moved)) => self.arrival(step, moved),
            (StepKind::Left | StepKind::Enter | StepKind::Exit, _) => {}
        }
        match step.kind {
            StepKind::Enter => self.position = step.spans.new.start(),
            StepKind::Kept | StepKind::Inserted => self.position = step.spans.new.end(),
            StepKind::Deleted | StepKind::Left | StepKind::Exit => {}
        }
    }

    /// Kept text is marked if it moved, and if a comment has come to hide it or ceased to.
    fn kept(&mut self, step: &Step<'_>) {
        let (old, new) = (step.trees.old, self.draft.tree);
        // Only layout can differ in length, and it has nothing to mark.
        if step.spans.old.len() != step.spans.new.len() {
            return;
        }
        for leaf in new.leaves_in(step.spans.new) {
            let span = new[leaf].span.clip(step.spans.new).trimmed(new.text());
            if span.is_empty() {
                continue;
            }
            let old_start = step.spans.old.start() + span.start() - step.spans.new.start();
            let was_commented = old.is_commented(old.leaf_at(old_start));
            let is_commented = new.is_commented(leaf);
            if is_commented && !was_commented {
                let old_span = Span::new(old_start, old_start + span.len());
                self.deleted(old, old_span, span.start());
            } else if was_commented && !is_commented {
                self.mark_inserted(span);
            } else if step.moved().is_some() && !is_commented && self.draft.is_markable(leaf) {
                let wrapper = self.draft.notation.wrap(Ink::Moved);
                self.draft.surround(span, wrapper);
            }
        }
    }

    fn inserted(&mut self, step: &Step<'_>) {
        let (old, new) = (step.trees.old, self.draft.tree);
        let span = step.spans.new;
        // An addition to a formula shows the formula as it was, too.
        if let Some(whole) = self.draft.whole(new, new.node_around(span))
            && !span.contains(new[whole].span)
            && let Some(before) = step.spans.old.start().checked_sub(1)
            && let Some(old_whole) = self.draft.whole(old, old.leaf_at(before))
        {
            self.deleted(old, old[old_whole].span, self.position);
        }
        self.mark_inserted(span);
    }

    /// Marks the running text of a span, and the closed nodes that it reaches into, as inserted.
    fn mark_inserted(&mut self, span: Span) {
        let (tree, notation) = (self.draft.tree, self.draft.notation);
        let mut unmarked: Option<Span> = None;
        for leaf in tree.leaves_in(span) {
            let part = tree[leaf].span.clip(span).trimmed(tree.text());
            if part.is_empty() || tree.is_commented(leaf) {
                continue;
            }
            if self.draft.is_markable(leaf) {
                self.draft.surround(part, notation.wrap(Ink::Inserted));
            } else if let Some(whole) = self.draft.whole_in_body(leaf) {
                self.mark_whole(whole);
            } else if !matches!(tree[leaf].kind, Kind::Markup | Kind::Layout) {
                unmarked = Some(unmarked.map_or(part, |earlier| earlier.union(part)));
            }
        }
        // New text that cannot be marked in place is quoted, unless marked text beside it shows the
        // change.
        if let Some(unmarked) = unmarked
            && !self.has_running_text(span)
        {
            let [open, close] = notation.wrap(Ink::Inserted);
            let quoted = notation.quote(tree, unmarked);
            self.draft
                .note(unmarked.end(), format!("{open}[{quoted}]{close}"));
        }
    }

    fn mark_whole(&mut self, whole: NodeId) {
        let tree = self.draft.tree;
        if self.last_whole.new.replace(whole) != Some(whole)
            && let Some(wrapper) = self.draft.notation.wrap_whole(tree, whole)
        {
            self.draft.surround(tree[whole].span, wrapper);
        }
    }

    fn has_running_text(&self, span: Span) -> bool {
        let tree = self.draft.tree;
        tree.leaves_in(span).any(|leaf| {
            self.draft.is_markable(leaf) && !tree[leaf].span.clip(span).is_blank(tree.text())
        })
    }

    /// Shows old text struck out at `position`. A part of a closed node, such as a formula, brings
    /// all of it.
    fn deleted(&mut self, old: &Tree, span: Span, position: usize) {
        let mut span = span.trimmed(old.text());
        if !span.is_empty()
            && let Some(whole) = self.draft.whole(old, old.node_around(span))
        {
            if self.last_whole.old.replace(whole) == Some(whole) {
                return;
            }
            span = old[whole].span;
        }
        let removal = Removal::Deleted;
        let remains = Remains { old, span, removal };
        let new = self.draft.tree;
        let around = ink::node_across(new, Span::at(position));
        // Nothing can go inside a closed node, so the old text goes before it and all of it counts
        // as new.
        if let Some(whole) = self.draft.whole_in_body(around) {
            let struck = remains.text(self.draft.notation, span);
            self.draft.note(new[whole].span.start(), struck);
            self.mark_inserted(new[whole].span);
        } else {
            blocks::put_back(&mut self.draft, position, &remains);
        }
    }

    /// Labels the place that a move left.
    fn tombstone(&mut self, step: &Step<'_>, moved: &Relocation) {
        let text = format!("moved to {}: {}", moved.number, self.delta.subject(moved));
        let label = self.draft.notation.label(&text, moved.number, Side::Old);
        let remains = Remains {
            old: step.trees.old,
            span: step.spans.old,
            removal: Removal::Moved { label },
        };
        blocks::put_back(&mut self.draft, self.position, &remains);
    }

    /// Labels the text that a move brought here.
    fn arrival(&mut self, step: &Step<'_>, moved: &Relocation) {
        let text = format!("moved from {}", moved.number);
        let label = self.draft.notation.label(&text, moved.number, Side::New);
        self.draft.note(step.spans.new.start(), label);
    }
}
