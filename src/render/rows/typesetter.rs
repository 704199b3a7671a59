//! Turns the steps of a delta into rows. The rows follow the lines of the new text, and every
//! change is on one.

use std::borrow::Cow;

use super::edit_notes::{EditNotes, PlacedNote};
use super::sheet::Sheet;
use super::step_text::{StepText, fills_line, starts_line, without_line_end};
use super::{Look, Row, RowKind};
use crate::delta::{Delta, Relocation, Status, Step, StepKind};
use crate::render::escape::Reveal;
use crate::render::notes::{self, Note};
use crate::render::{Options, counted, duplicates};
use crate::span::{Pair, Side, Span};
use crate::tree::{Tree, excerpt};

/// The two versions of a replaced line fit on one row of 80 columns if neither has more bytes than
/// this.
const SHORT_LINE: usize = 40;
/// How many characters of the moved text a tombstone quotes. One that shares its row gets half as
/// many.
const TOMBSTONE_CHARS: usize = 60;

/// The rows of a delta. Of a long unchanged stretch, only about `margin` rows at each end are made.
pub fn rows(delta: &Delta, options: &Options, margin: usize) -> Vec<Row> {
    let mut typesetter = Typesetter {
        delta,
        options,
        margin,
        sheet: Sheet::new(),
        edit_notes: EditNotes::default(),
        duplicates: Vec::new(),
    };
    for step in delta.flow_as_shown() {
        typesetter.step(&step);
    }
    typesetter.sheet.finish()
}

struct Typesetter<'d> {
    delta: &'d Delta,
    options: &'d Options,
    margin: usize,
    sheet: Sheet,
    edit_notes: EditNotes<'d>,
    /// The copies or glues in the current step that have no note yet, with the next one last.
    duplicates: Vec<&'d Relocation>,
}

impl<'d> Typesetter<'d> {
    fn step(&mut self, step: &Step<'d>) {
        let show_formatting = self.options.show_formatting;
        match (step.kind, step.moved()) {
            (StepKind::Kept, _) if show_formatting && step.segment.status == Status::Layout => {
                self.changed_layout(step);
            }
            (StepKind::Kept, _) => self.kept(step),
            (StepKind::Deleted, _) => self.changed(&StepText::new(step, Side::Old)),
            (StepKind::Inserted, _) => self.changed(&StepText::new(step, Side::New)),
            (StepKind::Left, Some(moved)) => self.tombstone(step, moved),
            (StepKind::Enter, Some(moved)) => self.arrival(step, moved),
            (StepKind::Exit, Some(_)) => self.sheet.exit_move(),
            (StepKind::Enter, None) if show_formatting => self.reordering(step),
            (StepKind::Left | StepKind::Enter | StepKind::Exit, None) => {}
        }
    }

    /// Writes text that both versions have, as the new one spells it.
    fn kept(&mut self, step: &Step<'d>) {
        let (text, span) = (step.trees.new.text(), step.spans.new);
        // Only such text is known to have the same lines at the same place in the old version.
        let in_place = step.segment.status == Status::Same && step.relocation.is_none();
        let blank_row = if self.sheet.is_in_move() {
            RowKind::Arrived
        } else {
            RowKind::Context
        };
        let mut at = span.start();
        let mut rows_ended = 0;
        while at < span.end() {
            let feed = memchr::memchr(b'\n', &text.as_bytes()[at..span.end()]);
            let line = Span::new(at, feed.map_or(span.end(), |length| at + length));
            let shown = kept_text(step.trees.new, line, self.options.show_formatting);
            self.sheet.write(Look::Plain, &shown, Reveal::Controls);
            if !line.is_blank(text) || feed.is_some() && self.sheet.row_is_blank() {
                self.sheet.show_line(Side::New, step.trees.new, at);
                if in_place {
                    let old = step.spans.old.start() + at - span.start();
                    self.sheet.show_line(Side::Old, step.trees.old, old);
                }
            }
            if feed.is_none() {
                break;
            }
            self.sheet.end_row(blank_row);
            rows_ended += 1;
            at = line.end() + 1;
            // The first row may belong to the change before, and one more shows that the margin has
            // ended.
            if in_place && rows_ended == self.margin.saturating_add(2) {
                at = self.skip_to_last_rows(text, Span::new(at, span.end()));
            }
        }
    }

    /// Leaves out all of `rest` but the margin before the next change, and returns where to go on.
    fn skip_to_last_rows(&mut self, text: &str, rest: Span) -> usize {
        // The last row may belong to that change.
        let mut feeds = memchr::memrchr_iter(b'\n', rest.of(text).as_bytes());
        let Some(feed) = feeds.nth(self.margin + 1) else {
            return rest.start();
        };
        self.sheet.leave_gap();
        rest.start() + feed + 1
    }

    /// Writes deleted or inserted text.
    fn changed(&mut self, changed: &StepText<'d>) {
        let StepText {
            step,
            side,
            tree,
            span,
            ..
        } = *changed;
        if changed.blanks_matter && span.is_blank(tree.text()) {
            self.changed_blanks(changed);
            return;
        }
        match side {
            // Blanks that an insertion displaced are no deletion.
            Side::Old if changed.whole_edit.old.trim_ascii().is_empty() => return,
            Side::Old => {}
            Side::New => self.break_after_deletion(tree, span),
        }
        self.duplicates = duplicates::in_step(self.delta, &step, side);
        self.duplicates.reverse();
        if side == Side::Old && changed.is_few_wrapped_words() {
            self.joined_deletion(changed);
            return;
        }
        let mut at = span.start();
        for line in span.of(tree.text()).split_inclusive('\n') {
            self.passage_line(changed, Span::new(at, at + line.len()));
            at += line.len();
        }
    }

    /// Writes one line of a step, with its line end if it has one. The blanks at its edges are not
    /// marked.
    fn passage_line(&mut self, changed: &StepText<'d>, line: Span) {
        let StepText {
            side, tree, reveal, ..
        } = *changed;
        let text = tree.text();
        let ends_row = line.of(text).ends_with('\n');
        let marked = changed.marked_part(line);
        if !marked.is_empty() {
            self.take_notes(changed, marked.end());
            self.sheet.show_line(side, tree, line.start());
        }
        if changed.blanks_matter && marked.is_empty() && !ends_row {
            // This is the indentation of the kept text that follows.
            self.sheet
                .write(changed.look(), &visible(line.of(text)), reveal);
        } else if changed.shows_blanks_of(line) {
            let before = &text[line.start()..marked.start()];
            let after = &text[marked.end()..without_line_end(text, line).end()];
            self.sheet.write(Look::Plain, before, reveal);
            self.sheet.write(changed.look(), marked.of(text), reveal);
            self.sheet.write(Look::Plain, after, reveal);
        }
        if ends_row {
            if self.sheet.row_is_blank() {
                self.sheet.show_line(side, tree, line.start());
            }
            self.sheet.end_row(changed.kind_of_blank_row());
        }
    }

    /// Writes a few deleted words on one row, with a space where the old text wrapped.
    fn joined_deletion(&mut self, changed: &StepText<'d>) {
        let StepText {
            tree, span, reveal, ..
        } = *changed;
        let words = tree.without_layout(span);
        self.take_notes(changed, words.end());
        if words.start() > span.start() && !changed.is_replacement {
            self.sheet.write(Look::Plain, " ", reveal);
        }
        self.sheet
            .write(Look::Deleted, &unwrapped(tree, words), reveal);
        if words.end() < span.end() && !changed.is_replacement {
            self.sheet.write(Look::Plain, " ", reveal);
        }
        self.sheet.show_line(Side::Old, tree, words.start());
        self.sheet.show_line(Side::Old, tree, words.end() - 1);
    }

    /// Draws one side of a change of blanks. The blanks that both sides start with are shown once,
    /// as they are.
    fn changed_blanks(&mut self, changed: &StepText<'d>) {
        let StepText {
            step,
            side,
            tree,
            span,
            ..
        } = *changed;
        let shared = changed.shared_blanks();
        if side == Side::Old && shared > 0 {
            let starts = step.segment.spans.map(Span::start);
            let spans = starts.map(|start| Span::new(start, start + shared));
            self.kept(&Step { spans, ..step });
        }
        let mut at = span.start() + shared;
        for line in tree.text()[at..span.end()].split_inclusive('\n') {
            self.note_edits(&step);
            self.sheet.show_line(side, tree, at);
            self.sheet
                .write(changed.look(), &visible(line), Reveal::Controls);
            if side == Side::New && line.ends_with('\n') {
                self.sheet.end_row(RowKind::Context);
            }
            at += line.len();
        }
    }

    /// Starts a new row if whole lines replace whole lines, unless both are short enough to share
    /// one.
    fn break_after_deletion(&mut self, tree: &Tree, inserted: Span) {
        let row = self.sheet.row();
        let only_removed = !self.sheet.row_is_blank()
            && row
                .solid()
                .all(|snippet| matches!(snippet.look, Look::Deleted | Look::Tombstone(_)));
        if !only_removed || !fills_line(tree, inserted) {
            return;
        }
        let is_long = row.length().max(inserted.len()) > SHORT_LINE
            || inserted.of(tree.text()).trim_ascii().contains('\n');
        if is_long || self.sheet.follows_deleted_row() {
            self.sheet.end_row(RowKind::Context);
            let line_start = tree.line_start(tree.line_at(inserted.start()));
            let indentation = &tree.text()[line_start..inserted.start()];
            self.sheet.write(Look::Plain, indentation, Reveal::Controls);
        }
    }

    /// Marks the place that a move left.
    fn tombstone(&mut self, step: &Step<'d>, moved: &Relocation) {
        let (tree, span) = (step.trees.old, step.spans.old);
        let note = notes::of_relocation(self.delta, moved, Side::Old);
        self.sheet.note_around(note, tree, span);
        let text = format!("#{} {}", moved.number, opening(tree, span));
        self.sheet
            .write(Look::Tombstone(moved.number), &text, Reveal::Controls);
        self.sheet.show_line(Side::Old, tree, span.start());
        self.sheet.show_line(Side::Old, tree, span.end() - 1);
    }

    /// Begins the text that a move brought here.
    fn arrival(&mut self, step: &Step<'d>, moved: &Relocation) {
        let (tree, span) = (step.trees.new, step.spans.new);
        self.break_after_deletion(tree, span);
        let note = notes::of_relocation(self.delta, moved, Side::New);
        self.sheet.note_around(note, tree, span);
        self.sheet.enter_move(moved.number);
    }

    fn reordering(&mut self, step: &Step<'d>) {
        let (tree, span) = (step.trees.new, step.spans.new);
        self.sheet.note(Note::Word("reordered"), tree, span.start());
        self.sheet.write(Look::Formatting, "⇄", Reveal::Controls);
    }

    /// Draws the old and the new layout.
    fn changed_layout(&mut self, step: &Step<'d>) {
        let Pair { old, new } = Pair::from_fn(|side| step.spans[side].of(step.trees[side].text()));
        let start = step.spans.new.start();
        self.sheet
            .note(Note::Word("formatting"), step.trees.new, start);
        self.sheet
            .write(Look::Deleted, &visible(old), Reveal::Controls);
        self.sheet
            .write(Look::Inserted, &visible(new), Reveal::Controls);
        if new.contains('\n') {
            self.sheet.end_row(RowKind::Context);
        }
    }

    /// Notes the step's edits, and each copy or glue in it that starts before `end`.
    fn take_notes(&mut self, changed: &StepText<'d>, end: usize) {
        let side = changed.side;
        while let Some(duplicate) = self.duplicates.pop_if(|d| d.spans[side].start() < end) {
            let note = notes::of_relocation(self.delta, duplicate, side);
            self.sheet
                .note(note, changed.tree, duplicate.spans[side].start());
        }
        self.note_edits(&changed.step);
    }

    fn note_edits(&mut self, step: &Step<'d>) {
        let is_in_move = self.sheet.is_in_move();
        for PlacedNote { note, side, span } in self.edit_notes.of_step(self.delta, step, is_in_move)
        {
            self.sheet.note(note, step.trees[side], span.start());
        }
    }
}

/// The first words of moved text, and how many lines it has if there are several.
fn opening(tree: &Tree, span: Span) -> String {
    let limit = if starts_line(tree, span.start()) {
        TOMBSTONE_CHARS
    } else {
        TOMBSTONE_CHARS / 2
    };
    let words = excerpt(span.of(tree.text()).lines().next().unwrap_or(""), limit);
    let [first, last] = tree.line_numbers(span);
    if first == last {
        return words;
    }
    let lines = counted(last - first + 1, "line");
    format!("{} … {lines}", words.trim_end_matches('…'))
}

/// The text of a span with one space in place of each line break and the layout around it.
fn unwrapped(tree: &Tree, span: Span) -> String {
    let text = tree.text();
    let mut words = String::new();
    let mut rest = span;
    while let Some(feed) = rest.of(text).find('\n') {
        let gap = tree.gap_at(rest.start() + feed);
        words += Span::new(rest.start(), gap.start()).of(text);
        words.push(' ');
        rest = Span::new(gap.end(), rest.end());
    }
    words + rest.of(text)
}

/// What is shown of text that has not changed.
pub fn kept_text(tree: &Tree, span: Span, show_formatting: bool) -> Cow<'_, str> {
    match show_formatting {
        true => Cow::Borrowed(span.of(tree.text())),
        false => tree.without_quiet_markup(span),
    }
}

/// Blanks drawn as signs.
pub fn visible(blanks: &str) -> String {
    blanks
        .replace(' ', "·")
        .replace('\t', "→")
        .replace('\n', "↵")
        .replace('\r', "␍")
}
