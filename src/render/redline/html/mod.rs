//! The redline of an HTML file: the new document, with `ins`, `del` and `mark` around text alone.
//!
//! Nothing of the new text is changed or left out, and `additions` holds what is put into it.
//! `places` knows what a browser accepts where, `removed` writes old content again, and `wording`
//! tells a change of markup in plain words. What no reader of the page would see is counted in
//! `unshown`.

mod additions;
mod elements;
mod places;
mod removed;
mod unshown;
mod wording;

use foldhash::HashSet;

use crate::decode::Form;
use crate::delta::{Delta, Relocation, Status, Step, StepKind};
use crate::span::{Pair, Side, Span};
use crate::tree::{Kind, NodeId};
use additions::{Additions, INSERTED, MOVED};
use elements::{Document, Sight};
use places::Places;
use removed::Removal;
use unshown::Unshown;

/// The redline, in characters that `form` can store.
pub fn write(delta: &Delta, form: Form, warnings: &mut Vec<String>) -> String {
    let documents = delta.trees().map(Document::new);
    let mut redline = Redline {
        delta,
        documents: documents.as_ref(),
        places: Places::new(&documents.new),
        additions: Additions::default(),
        unshown: Unshown::default(),
        partners: Pair::default(),
        told: Pair::default(),
        arrival: None,
    };
    redline.compare_elements();
    let steps: Vec<Step<'_>> = delta.flow_as_shown().collect();
    for run in steps.chunk_by(|a, b| removes(a) && removes(b) && std::ptr::eq(a.segment, b.segment))
    {
        redline.steps(run);
    }
    if let Some(sentence) = redline.unshown.sentence() {
        let spot = redline.places.end_of_body();
        redline.additions.note(spot, sentence.clone());
        warnings.push(sentence);
    }
    let style_at = redline.places.for_style();
    redline
        .additions
        .apply(documents.new.tree.text(), style_at, form)
}

fn removes(step: &Step<'_>) -> bool {
    matches!(step.kind, StepKind::Deleted | StepKind::Left)
}

struct Redline<'d> {
    delta: &'d Delta,
    documents: Pair<&'d Document<'d>>,
    places: Places<'d>,
    additions: Additions,
    unshown: Unshown,
    /// The elements that both versions have.
    partners: Pair<HashSet<NodeId>>,
    /// The elements that have a note.
    told: Pair<HashSet<NodeId>>,
    /// The move whose label waits for its first text.
    arrival: Option<&'d Relocation>,
}

impl<'d> Redline<'d> {
    /// Notes the elements that both versions have, with another name or other attributes.
    fn compare_elements(&mut self) {
        for pair in self.delta.tree.partners() {
            let sights = Pair::from_fn(|side| self.documents[side].sight(pair[side]));
            let are_elements = Side::BOTH
                .into_iter()
                .all(|side| self.documents[side].is_element(pair[side]));
            let is_shown = sights.new == Sight::Text || sights.new == Sight::Whole(pair.new);
            if !are_elements || !is_shown {
                continue;
            }
            let note = wording::of_pair(self.documents, pair);
            for side in Side::BOTH {
                self.partners[side].insert(pair[side]);
                if note.is_some() {
                    self.told[side].insert(pair[side]);
                }
            }
            if let Some(note) = note {
                self.note_element(pair.new, note);
            }
        }
    }

    /// Takes one step, or all the steps that remove the old side of one edit.
    fn steps(&mut self, run: &[Step<'d>]) {
        let step = &run[0];
        match (step.kind, step.moved()) {
            (StepKind::Kept, _) => self.kept(step),
            (StepKind::Inserted, _) => self.changed(run, Side::New),
            (StepKind::Deleted | StepKind::Left, _) => self.changed(run, Side::Old),
            (StepKind::Enter, Some(moved)) => {
                self.label_arrival(step.spans.new.start());
                self.arrival = Some(moved);
            }
            (StepKind::Exit, Some(_)) => self.label_arrival(step.spans.new.start()),
            (StepKind::Enter | StepKind::Exit, None) => {}
        }
    }

    /// Kept text is marked if it moved, or if markup such as a comment's now hides or shows it.
    fn kept(&mut self, step: &Step<'d>) {
        let Pair { old, new } = self.documents;
        let mut hidden: Option<Pair<Span>> = None;
        for leaf in new.tree.leaves_in(step.spans.new) {
            let span = new.tree[leaf].span.clip(step.spans.new);
            let span = span.trimmed(new.tree.text());
            if span.is_empty() || new.tree[leaf].kind == Kind::Markup {
                continue;
            }
            let old_span = match step.segment.status {
                Status::Same => Span::new(0, span.len())
                    .after(step.spans.old.start() + span.start() - step.spans.new.start()),
                _ => step.spans.old,
            };
            let was_text = old.is_text(old.tree.leaf_at(old_span.start()));
            match (was_text, new.is_text(leaf)) {
                (false, true) => self.additions.wrap(new.markable_part(span), INSERTED),
                (true, true) if step.moved().is_some() => {
                    self.label_arrival(span.start());
                    self.additions.wrap(new.markable_part(span), MOVED);
                }
                (true, false) => {
                    let first = hidden.unwrap_or(Pair::new(old_span, span));
                    hidden = Some(Pair::new(first.old.union(old_span), first.new));
                }
                _ => {}
            }
        }
        if let Some(spans) = hidden {
            self.put_back(&Removal::new(old, spans.old), spans.new.start());
        }
    }

    /// Shows one side of an edit, and counts it if nothing of it could be shown.
    fn changed(&mut self, run: &[Step<'d>], side: Side) {
        let (document, segment) = (self.documents[side], run[0].segment);
        let span = run[0].spans[side].union(run[run.len() - 1].spans[side]);
        let position = run[0].spans.new.start();
        let before = self.additions.count();
        self.note_lone_elements(&run[0], side, span);
        let is_blank_edit =
            segment.status == Status::BlankEdit && span.is_blank(document.tree.text());
        if side == Side::New {
            self.mark_inserted(span, is_blank_edit);
        } else {
            let mut removal = Removal::new(document, span);
            removal.shows_blanks = is_blank_edit;
            removal.moves = run
                .iter()
                .filter(|step| step.kind == StepKind::Left)
                .filter_map(Step::moved)
                .collect();
            self.put_back(&removal, position);
        }
        let is_shown = self.additions.count() > before;
        for leaf in document.tree.leaves_in(span) {
            let part = document.tree[leaf].span.clip(span);
            if part.is_blank(document.tree.text()) && !is_blank_edit {
                continue;
            }
            if let Sight::Hidden(outer) = document.sight(leaf) {
                self.unshown.add(document, outer, segment);
            } else if !is_shown && !self.is_accounted_for(side, leaf) {
                self.unshown.add_markup(segment);
            }
        }
    }

    /// Whether a changed leaf has a note, or is in a start tag that still says the same.
    fn is_accounted_for(&self, side: Side, leaf: NodeId) -> bool {
        let document = self.documents[side];
        let owner = document.owner(leaf);
        self.told[side].contains(&owner)
            || self.partners[side].contains(&owner) && leaf < document.tree[owner.next()].after
    }

    /// Wraps each stretch of text in a span. Blanks alone are marked only if they are the change.
    fn mark_inserted(&mut self, span: Span, is_blank_edit: bool) {
        let (new, tree) = (self.documents.new, self.documents.new.tree);
        let leaves: Vec<NodeId> = tree.leaves_in(span).filter(|&id| new.is_text(id)).collect();
        for run in leaves.chunk_by(|&a, &b| a.next() == b && tree[a].parent == tree[b].parent) {
            let text = tree[run[0]]
                .span
                .union(tree[run[run.len() - 1]].span)
                .clip(span);
            if !text.is_blank(tree.text()) || is_blank_edit && new.holds_words(run[0]) {
                self.additions.wrap(new.markable_part(text), INSERTED);
            }
        }
    }

    /// Notes the elements that start in a span and that only this version has, unless their marked
    /// text tells as much.
    fn note_lone_elements(&mut self, step: &Step<'d>, side: Side, span: Span) {
        let (document, tree) = (self.documents[side], self.documents[side].tree);
        for leaf in tree.leaves_in(span) {
            let id = document.owner(leaf);
            let is_lone = id.next().next() == leaf
                && document.is_element(id)
                && !matches!(document.sight(id), Sight::Hidden(_))
                && !self.partners[side].contains(&id)
                && !self.has_moved(step, side, id);
            if !is_lone {
                continue;
            }
            let Some(note) = self.note_on_lone(step, side, id) else {
                continue;
            };
            self.told[side].insert(id);
            if side == Side::New {
                self.note_element(id, note);
            } else {
                let position = step.spans.new.start();
                let spot = self.places.for_note_at(position, document.is_inline(id));
                self.additions.note(spot, note);
            }
        }
    }

    fn note_on_lone(&self, step: &Step<'d>, side: Side, id: NodeId) -> Option<String> {
        let (document, tree) = (self.documents[side], self.documents[side].tree);
        let is_whole = step.segment.spans[side].contains(tree[id].span.trimmed(tree.text()));
        if document.is_object(id) {
            // One that is gone as a whole is named among the old content.
            (side == Side::New || !is_whole).then(|| wording::of_object(document, id, side))
        } else if is_whole && !document.is_inline(id) {
            None
        } else if self.delta.tree.is_wrapper(side, id) || !is_whole && document.is_inline(id) {
            Some(wording::of_wrapper(document, id, side))
        } else {
            (!is_whole).then(|| wording::of_boundary(document, id, side))
        }
    }

    /// Whether an element on the old side of an edit went with a move. The move's steps tell of it.
    fn has_moved(&self, step: &Step<'d>, side: Side, id: NodeId) -> bool {
        let start = self.documents[side].tree[id].span.start();
        let mut over = self
            .delta
            .relocations_over(side, Span::new(start, start + 1));
        over.any(|r| r.number > 0 && step.segment.spans[side].contains(r.spans[side]))
    }

    fn note_element(&mut self, id: NodeId, note: String) {
        let new = self.documents.new;
        if new.can_be_outlined(id) {
            self.additions.outline(new.tree[id].span);
        }
        let spot = self.places.for_note_on(id);
        self.additions.note(spot, note);
    }

    /// Puts old content where it stood, or as near to that as a browser accepts it.
    fn put_back(&mut self, removal: &Removal<'_>, mut position: usize) {
        for piece in removal.pieces() {
            let spot = match piece.block {
                Some(name) => self.places.for_block(position, name),
                None => self.places.for_words(position),
            };
            let html = removal.html(self.delta, &piece, spot);
            self.additions
                .old_content(spot, html, piece.block.is_some());
            position = position.max(spot.at);
        }
    }

    fn label_arrival(&mut self, position: usize) {
        let new = self.documents.new;
        let Some(moved) = self.arrival.take() else {
            return;
        };
        match new.sight(
            new.tree
                .leaf_at(moved.spans.new.trimmed(new.tree.text()).start()),
        ) {
            Sight::Hidden(_) if !new.is_text(new.tree.leaf_at(position)) => {}
            _ => {
                let spot = self.places.for_words(position);
                let label = wording::move_label(self.delta, moved, Side::New, spot.is_in_link);
                self.additions.label(spot, &label);
            }
        }
    }
}
