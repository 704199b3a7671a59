//! What is marked in each version's own text, and the notes on it.

use super::{line_count, line_span};
use crate::delta::{Delta, Status, Step, StepKind};
use crate::render::escape::{self, Reveal};
use crate::render::notes::{self, Note};
use crate::render::rows::edit_notes::{EditNotes, PlacedNote};
use crate::render::rows::step_text::{StepText, without_line_end};
use crate::render::rows::typesetter::{kept_text, visible};
use crate::render::rows::{Look, RowKind, Snippet};
use crate::render::{Options, duplicates};
use crate::span::{Pair, Side, Span};

pub struct Strokes<'d> {
    delta: &'d Delta,
    show_formatting: bool,
    /// In the order of each text, and without overlaps.
    strokes: Pair<Vec<Stroke>>,
    pub notes: Vec<PlacedNote>,
    /// The numbers of the moves that the next step lies in, outermost first.
    moves: Vec<usize>,
    edit_notes: EditNotes<'d>,
}

/// A marked stretch of one text. An empty one stands where only the other text changed.
#[derive(Clone, Copy)]
struct Stroke {
    span: Span,
    look: Look,
    moved: Option<usize>,
    reveal: Reveal,
    /// Whether it is blanks that are drawn as signs.
    is_drawn: bool,
    /// The kind that it gives an empty line.
    blank_line: RowKind,
}

impl<'d> Strokes<'d> {
    pub fn new(delta: &'d Delta, options: &Options) -> Strokes<'d> {
        let mut strokes = Strokes {
            delta,
            show_formatting: options.show_formatting,
            strokes: Pair::default(),
            notes: Vec::new(),
            moves: Vec::new(),
            edit_notes: EditNotes::default(),
        };
        for step in delta.flow_as_shown() {
            strokes.step(&step);
        }
        for side in Side::BOTH {
            put_in_order(&mut strokes.strokes[side]);
        }
        strokes
    }

    /// The kind that each line of a version would have on a row of its own.
    pub fn kinds_of_lines(&self, side: Side) -> Vec<RowKind> {
        let tree = self.delta.trees()[side];
        let mut kinds = Vec::new();
        for stroke in self.strokes[side].iter().filter(|s| !s.span.is_empty()) {
            let [first, last] = tree.line_numbers(stroke.span);
            kinds.resize(kinds.len().max(first - 1), RowKind::Context);
            kinds.extend((kinds.len()..last).map(|line| self.kind_of_line(side, line)));
        }
        kinds.resize(line_count(tree), RowKind::Context);
        kinds
    }

    /// The text of a line, cut where its look changes.
    pub fn snippets(&self, side: Side, line: usize) -> Vec<Snippet> {
        let tree = self.delta.trees()[side];
        let (text, whole) = (tree.text(), line_span(tree, line));
        let content = without_line_end(text, whole);
        let words = content.trimmed(text);
        let kept = |span: Span| kept_text(tree, span, self.show_formatting);
        let mut snippets = Vec::new();
        let mut at = whole.start();
        for stroke in self.on_line(side, whole) {
            // The blanks at a line's edges, and blanks that only make way for words, stay unmarked.
            let part = stroke
                .span
                .clip(if stroke.is_drawn { whole } else { words });
            let is_marked = stroke.is_drawn || !part.is_blank(text) || stroke.look == Look::Plain;
            let start = part.start().max(at);
            push_plain(&mut snippets, &kept(Span::new(at, start).clip(content)));
            at = start;
            if is_marked && start < part.end() {
                stroke.push(&mut snippets, &text[start..part.end()]);
                at = part.end();
            }
        }
        push_plain(&mut snippets, &kept(Span::new(at, content.end())));
        snippets
    }

    fn kind_of_line(&self, side: Side, line: usize) -> RowKind {
        let snippets = self.snippets(side, line);
        let mut solid = snippets.iter().filter(|snippet| !snippet.is_blank());
        let Some(first) = solid.next() else {
            let span = line_span(self.delta.trees()[side], line);
            let mut strokes = self.on_line(side, span);
            let at_end = strokes.find(|stroke| stroke.span.holds(span.end() - 1));
            return at_end.map_or(RowKind::Context, |stroke| stroke.blank_line);
        };
        let whole = line_span(self.delta.trees()[side], line);
        let has_signs = self.on_line(side, whole).any(|stroke| stroke.is_drawn);
        let is_uniform = solid.all(|snippet| {
            snippet.moved == first.moved && (first.moved.is_some() || snippet.look == first.look)
        });
        match first.look {
            _ if !is_uniform => RowKind::Changed,
            _ if first.moved.is_some() => moved_kind(side),
            Look::Plain => RowKind::Context,
            Look::Deleted if !has_signs => RowKind::Deleted,
            Look::Inserted if !has_signs => RowKind::Inserted,
            _ => RowKind::Changed,
        }
    }

    fn on_line(&self, side: Side, line: Span) -> impl Iterator<Item = &Stroke> {
        let strokes = &self.strokes[side];
        let first = strokes.partition_point(|stroke| stroke.span.end() <= line.start());
        strokes[first..]
            .iter()
            .take_while(move |stroke| stroke.span.start() < line.end())
    }

    fn step(&mut self, step: &Step<'d>) {
        match (step.kind, step.moved()) {
            (StepKind::Kept, _) => self.kept(step),
            (StepKind::Deleted, _) => self.changed(&StepText::new(step, Side::Old)),
            (StepKind::Inserted, _) => self.changed(&StepText::new(step, Side::New)),
            (StepKind::Left, Some(moved)) => {
                let note = notes::of_relocation(self.delta, moved, Side::Old);
                self.note(note, Side::Old, step.spans.old);
                // No steps follow for text that went to another file.
                if moved.abroad.is_some() {
                    self.moves.push(moved.number);
                    let stroke = self.stroke(Side::Old, step.spans.old, Look::Plain);
                    self.strokes.old.push(stroke);
                    self.moves.pop();
                }
            }
            (StepKind::Enter, Some(moved)) => {
                let note = notes::of_relocation(self.delta, moved, Side::New);
                self.note(note, Side::New, step.spans.new);
                self.moves.push(moved.number);
            }
            (StepKind::Exit, Some(_)) => drop(self.moves.pop()),
            (StepKind::Enter, None) if self.show_formatting => {
                self.note(Note::Word("reordered"), Side::New, step.spans.new);
            }
            (StepKind::Left | StepKind::Enter | StepKind::Exit, None) => {}
        }
    }

    /// Text that both versions have is marked if it moved, or if its formatting is asked for.
    fn kept(&mut self, step: &Step<'d>) {
        let is_drawn = self.show_formatting && step.segment.status == Status::Layout;
        let is_reordered = self.show_formatting && step.relocation.is_some_and(|r| r.is_cosmetic());
        if is_drawn {
            self.note(Note::Word("formatting"), Side::New, step.spans.new);
        }
        for side in Side::BOTH {
            let look = if is_drawn {
                Pair::new(Look::Deleted, Look::Inserted)[side]
            } else if is_reordered {
                Look::Formatting
            } else if self.moves.is_empty() {
                continue;
            } else {
                Look::Plain
            };
            let stroke = self.stroke(side, step.spans[side], look);
            self.add(step, side, Stroke { is_drawn, ..stroke });
        }
    }

    fn changed(&mut self, changed: &StepText<'d>) {
        let (step, side, span) = (&changed.step, changed.side, changed.span);
        let text = changed.tree.text();
        let mut stroke = self.stroke(side, span, changed.look());
        stroke.reveal = changed.reveal;
        if self.moves.is_empty() {
            stroke.blank_line = changed.kind_of_blank_row();
        }
        // Blanks that matter are drawn if they are the whole change, or indent the text after it.
        let drawn_from = match span.of(text).rfind('\n') {
            _ if !changed.blanks_matter => span.end(),
            _ if span.is_blank(text) => span.start() + changed.shared_blanks(),
            Some(feed) if span.of(text)[feed..].trim_ascii().is_empty() => span.start() + feed + 1,
            _ => span.end(),
        };
        if !changed.blanks_matter || !span.is_blank(text) {
            let span = Span::new(span.start(), drawn_from);
            self.add(step, side, Stroke { span, ..stroke });
        }
        if drawn_from < span.end() {
            (stroke.span, stroke.is_drawn) = (Span::new(drawn_from, span.end()), true);
            self.add(step, side, stroke);
        }
        let opposite = self.stroke(side.other(), step.spans[side.other()], Look::Plain);
        self.add(step, side.other(), opposite);
        self.note_edits(step, side);
    }

    fn stroke(&self, side: Side, span: Span, look: Look) -> Stroke {
        Stroke {
            span,
            look,
            moved: self.moves.last().copied(),
            reveal: Reveal::Controls,
            is_drawn: false,
            blank_line: moved_kind(side),
        }
    }

    /// Adds a stroke, unless its text is in another file.
    fn add(&mut self, step: &Step<'d>, side: Side, stroke: Stroke) {
        if std::ptr::eq(step.trees[side], self.delta.trees()[side]) {
            self.strokes[side].push(stroke);
        }
    }

    /// Notes a step's copies or glues, and its segment's edits.
    fn note_edits(&mut self, step: &Step<'d>, side: Side) {
        for duplicate in duplicates::in_step(self.delta, step, side) {
            let note = notes::of_relocation(self.delta, duplicate, side);
            self.note(note, side, duplicate.spans[side]);
        }
        let is_in_move = !self.moves.is_empty();
        let notes = self.edit_notes.of_step(self.delta, step, is_in_move);
        self.notes.extend(notes);
    }

    fn note(&mut self, note: Note, side: Side, span: Span) {
        self.notes.push(PlacedNote { note, side, span });
    }
}

impl Stroke {
    /// Appends a part of its text, escaped.
    fn push(&self, snippets: &mut Vec<Snippet>, text: &str) {
        let mut safe = String::new();
        if self.is_drawn {
            escape::push(&mut safe, &visible(text), self.reveal);
        } else {
            escape::push(&mut safe, text, self.reveal);
        }
        snippets.push(Snippet::new(safe, self.look, self.moved));
    }
}

/// Sorts strokes, since the old end of a move is met at its new place, and joins the parts of a
/// move that differ only in being layout or not.
fn put_in_order(strokes: &mut Vec<Stroke>) {
    strokes.sort_by_key(|stroke| stroke.span);
    strokes.dedup_by(|next, last| {
        next.span = Span::new(next.span.start().max(last.span.end()), next.span.end());
        let is_moved_on = [&*next, &*last]
            .iter()
            .all(|s| s.look == Look::Plain && s.moved == last.moved && !s.span.is_empty());
        let joins = is_moved_on && last.span.end() == next.span.start();
        if joins {
            last.span = last.span.union(next.span);
        }
        joins
    });
}

fn push_plain(snippets: &mut Vec<Snippet>, text: &str) {
    if !text.is_empty() {
        let mut safe = String::new();
        escape::push(&mut safe, text, Reveal::Controls);
        snippets.push(Snippet::new(safe, Look::Plain, None));
    }
}

fn moved_kind(side: Side) -> RowKind {
    Pair::new(RowKind::Left, RowKind::Arrived)[side]
}
