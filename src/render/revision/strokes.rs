//! Cuts the runs of both readings where the delta's steps do, and gives each part its ink.

use super::{Ink, Purpose, Sources};
use crate::delta::{Delta, Relocation, Status, Step, StepKind};
use crate::reading::{BlockId, Content, Image, Run};
use crate::span::{Pair, Side, Span, solid};
use crate::tree::{Kind, Tree};

/// What happens, in reading order. All of the new reading is there, in its own order.
pub enum Event<'d> {
    Stroke(Stroke),
    /// Words that were dropped from text on its way here from another file.
    Dropped(String),
    Left(&'d Relocation),
    Arrived(&'d Relocation),
    /// An edit of the source, which the strokes after it may or may not show.
    Edit(Pair<Span>),
    /// Two blocks have the same bytes at this place, which read otherwise now.
    Facing(Pair<BlockId>),
}

/// A run, or a part of one.
#[derive(Clone, Copy)]
pub struct Stroke {
    pub side: Side,
    pub run: usize,
    pub span: Span,
    pub ink: Option<Ink>,
    /// For new text that is kept, the old run that it was in.
    pub twin: Option<usize>,
    pub is_remarked: bool,
    /// The number of the move that it is one end of, if that is tracked.
    pub passage: Option<usize>,
    /// In a blame, the index of its origin.
    pub written_by: Option<usize>,
}

pub fn events<'d>(
    delta: &'d Delta,
    sources: &Sources<'_>,
    purpose: Purpose,
    is_replaced: &dyn Fn(&Image) -> bool,
) -> Vec<Event<'d>> {
    let steps: Vec<Step<'d>> = delta.flow_as_shown().collect();
    let mut cutter = Cutter {
        sources,
        twins: twin_atoms(&steps, sources, purpose, is_replaced),
        is_drawn: sources.readings.as_ref().map(|r| vec![false; r.runs.len()]),
        events: Vec::new(),
        arrivals: Vec::new(),
    };
    for (index, step) in steps.iter().enumerate() {
        let previous = index.checked_sub(1).map(|index| &steps[index]);
        if let Some(edit) = edit_starting_at(step, previous, steps.get(index + 1))
            && sources.is_at_home(step)
            && !is_gap_of_a_move(step, edit)
        {
            cutter.events.push(Event::Edit(edit));
        }
        match purpose {
            Purpose::Reading => cutter.step(step),
            Purpose::Tracking => cutter.tracked_step(step),
        }
    }
    cutter.events
}

/// The spans of a deletion and of the insertion that replaces it, given once for the two.
fn edit_starting_at(
    step: &Step<'_>,
    previous: Option<&Step<'_>>,
    next: Option<&Step<'_>>,
) -> Option<Pair<Span>> {
    let is_partner = |other: &&Step<'_>, kind| other.kind == kind && other.segment == step.segment;
    match step.kind {
        StepKind::Deleted => {
            let inserted = next.filter(|next| is_partner(next, StepKind::Inserted));
            Some(Pair::new(
                step.spans.old,
                inserted.unwrap_or(step).spans.new,
            ))
        }
        StepKind::Inserted if previous.is_some_and(|p| is_partner(&p, StepKind::Deleted)) => None,
        StepKind::Inserted => Some(step.spans),
        _ => None,
    }
}

/// Whether an edit is only the blanks that came or went with moved text.
fn is_gap_of_a_move(step: &Step<'_>, edit: Pair<Span>) -> bool {
    let is_blank = |spans: Pair<Span>| {
        Side::BOTH
            .iter()
            .all(|&side| spans[side].is_blank(step.trees[side].text()))
    };
    is_blank(edit) && !is_blank(step.segment.spans)
}

struct Cutter<'c, 'd> {
    sources: &'c Sources<'c>,
    /// For each run that is an atom, the one that reads the same in the other version.
    twins: Pair<Vec<Option<usize>>>,
    /// An atom may reach over several steps, and is drawn at the first.
    is_drawn: Pair<Vec<bool>>,
    events: Vec<Event<'d>>,
    /// The numbers of the tracked moves whose new end is being drawn, outermost first.
    arrivals: Vec<usize>,
}

impl<'d> Cutter<'_, 'd> {
    fn step(&mut self, step: &Step<'d>) {
        let is_at_home = self.sources.is_at_home(step);
        let kept_ink = step.moved().map(|_| Ink::Moved);
        match (step.kind, step.moved()) {
            (StepKind::Kept, _) if is_at_home && step.segment.status == Status::Same => {
                self.kept(step.spans, kept_ink);
            }
            (StepKind::Kept, _) if is_at_home => {
                self.rewritten_alike(step.spans, kept_ink);
            }
            (StepKind::Kept, _) => self.all(Side::New, step.spans.new, kept_ink),
            (StepKind::Inserted, _) => self.all(Side::New, step.spans.new, Some(Ink::Inserted)),
            (StepKind::Deleted, _) if is_at_home => {
                self.all(Side::Old, step.spans.old, Some(Ink::Deleted));
            }
            (StepKind::Deleted, _) => {
                let words = without_markup(step.trees.old, step.spans.old);
                self.events.push(Event::Dropped(words));
            }
            (StepKind::Left, Some(moved)) => self.events.push(Event::Left(moved)),
            (StepKind::Enter, Some(moved)) => self.events.push(Event::Arrived(moved)),
            (StepKind::Left | StepKind::Enter | StepKind::Exit, _) => {}
        }
    }

    /// Draws all of a move's old text at the place that it left, and none of it at the new place.
    fn tracked_step(&mut self, step: &Step<'d>) {
        match (step.kind, step.moved()) {
            (StepKind::Enter, Some(moved)) => self.arrivals.push(moved.number),
            (StepKind::Exit, Some(_)) => drop(self.arrivals.pop()),
            (StepKind::Left, Some(moved)) if self.arrivals.is_empty() => {
                let (span, first) = (moved.spans.old, self.events.len());
                for run in self.sources.readings.old.runs_in(span) {
                    self.draw(Side::Old, run, span, Some(Ink::Deleted), None);
                }
                self.set_passage(first, moved.number);
            }
            _ if self.arrivals.is_empty() => self.step(step),
            (StepKind::Kept | StepKind::Inserted, moved) => {
                let first = self.events.len();
                let ink = if step.kind == StepKind::Kept {
                    Ink::Moved
                } else {
                    Ink::Inserted
                };
                for run in self.sources.readings.new.runs_in(step.spans.new) {
                    self.draw(Side::New, run, step.spans.new, Some(ink), None);
                }
                if let (Ink::Moved, Some(moved)) = (ink, moved) {
                    self.set_passage(first, moved.number);
                }
            }
            _ => {}
        }
    }

    /// Makes the strokes from an index on parts of a move.
    fn set_passage(&mut self, first: usize, number: usize) {
        for event in &mut self.events[first..] {
            if let Event::Stroke(stroke) = event {
                stroke.passage = Some(number);
            }
        }
    }

    /// Draws all that one version shows of a span.
    fn all(&mut self, side: Side, span: Span, ink: Option<Ink>) {
        for run in self.sources.readings[side].runs_in(span) {
            if self.twins[side][run].is_some() {
                self.draw_unmatched(side, run, span, None);
            } else {
                self.draw(side, run, span, ink, None);
            }
        }
    }

    /// Draws bytes that differ and mean the same, such as the blanks of a rewrapped line.
    fn rewritten_alike(&mut self, spans: Pair<Span>, ink: Option<Ink>) {
        for side in Side::BOTH {
            for run in self.sources.readings[side].runs_in(spans[side]) {
                if self.sources.readings[side].runs[run].is_atom() {
                    self.draw_unmatched(side, run, spans[side], ink);
                } else if side == Side::New {
                    self.draw(side, run, spans.new, ink, None);
                }
            }
        }
    }

    /// Draws equal bytes. They may still be text in one version alone, as when they are commented
    /// out or become part of a formula.
    fn kept(&mut self, spans: Pair<Span>, ink: Option<Ink>) {
        let sources = self.sources;
        for Overlap { spans, runs } in overlaps(sources, spans) {
            if let (Some(old), Some(new)) = (runs.old, runs.new)
                && sources.are_both_text(Pair::new(old, new))
            {
                self.draw(Side::New, new, spans.new, ink, Some(old));
                continue;
            }
            if let (Some(old), Some(new)) = (runs.old, runs.new) {
                let runs = Pair::new(
                    &sources.readings.old.runs[old],
                    &sources.readings.new.runs[new],
                );
                if self.twins.new[new].is_none() && sources.are_shown_alike(runs) {
                    self.events.push(Event::Facing(runs.map(|run| run.block)));
                }
            }
            for side in Side::BOTH {
                if let Some(run) = runs[side] {
                    self.draw_unmatched(side, run, spans[side], ink);
                }
            }
        }
    }

    /// Draws what has no text at its place in the other version: as kept if it has a twin, and
    /// otherwise as deleted or inserted.
    fn draw_unmatched(&mut self, side: Side, run: usize, span: Span, kept_ink: Option<Ink>) {
        match (side, self.twins[side][run]) {
            (Side::Old, Some(_)) => {}
            (Side::New, Some(twin)) => self.draw(side, run, span, kept_ink, Some(twin)),
            (Side::Old, None) => self.draw(side, run, span, Some(Ink::Deleted), None),
            (Side::New, None) => self.draw(side, run, span, Some(Ink::Inserted), None),
        }
    }

    fn draw(
        &mut self,
        side: Side,
        run: usize,
        within: Span,
        ink: Option<Ink>,
        twin: Option<usize>,
    ) {
        let drawn = &self.sources.readings[side].runs[run];
        let span = if !drawn.is_atom() {
            drawn.span.clip(within)
        } else if std::mem::replace(&mut self.is_drawn[side][run], true) {
            return;
        } else {
            drawn.span
        };
        self.events.push(Event::Stroke(Stroke {
            side,
            run,
            span,
            ink,
            twin,
            is_remarked: false,
            passage: None,
            written_by: None,
        }));
    }
}

/// Equal bytes that lie in at most one run of each version.
struct Overlap {
    spans: Pair<Span>,
    runs: Pair<Option<usize>>,
}

/// Cuts two equal spans wherever a run of either starts or ends. A run without bytes gets an
/// overlap of its own.
fn overlaps(sources: &Sources<'_>, spans: Pair<Span>) -> Vec<Overlap> {
    let mut pending = Pair::from_fn(|side| sources.readings[side].runs_in(spans[side]));
    let mut overlaps = Vec::new();
    let mut at = 0;
    while !pending.old.is_empty() || !pending.new.is_empty() {
        // The next run of each version, counted from the start of its span.
        let next = Pair::from_fn(|side| {
            let run = &sources.readings[side].runs[pending[side].clone().next()?];
            let (part, origin) = (run.span.clip(spans[side]), spans[side].start());
            Some(Span::new(part.start() - origin, part.end() - origin))
        });
        let edges = [next.old, next.new].into_iter().flatten();
        let edges = edges.map(|run| {
            if run.start() > at {
                run.start()
            } else {
                run.end()
            }
        });
        let end = edges.min().unwrap_or(at);
        let runs = Pair::from_fn(|side| {
            let run = next[side]?;
            let is_here = run.start() <= at && (end > at || run.is_empty());
            is_here.then_some(pending[side].start)
        });
        overlaps.push(Overlap {
            spans: spans.map(|span| Span::new(span.start() + at, span.start() + end)),
            runs,
        });
        for side in Side::BOTH {
            if runs[side].is_some() && next[side].is_some_and(|run| run.end() <= end) {
                pending[side].next();
            }
        }
        at = end;
    }
    overlaps
}

/// Pairs the atoms that share kept bytes and read the same.
fn twin_atoms(
    steps: &[Step<'_>],
    sources: &Sources<'_>,
    purpose: Purpose,
    is_replaced: &dyn Fn(&Image) -> bool,
) -> Pair<Vec<Option<usize>>> {
    let mut twins = sources.readings.as_ref().map(|r| vec![None; r.runs.len()]);
    let kept = steps.iter().filter(|step| step.kind == StepKind::Kept);
    for step in kept.filter(|step| sources.is_at_home(step)) {
        for Pair { old, new } in facing_runs(sources, step) {
            let runs = Pair::new(
                &sources.readings.old.runs[old],
                &sources.readings.new.runs[new],
            );
            if twins.old[old].is_none()
                && twins.new[new].is_none()
                && runs.old.is_atom()
                && runs.new.is_atom()
                && sources.are_shown_alike(runs)
                && read_alike(sources, runs, purpose, is_replaced)
            {
                (twins.old[old], twins.new[new]) = (Some(new), Some(old));
            }
        }
    }
    twins
}

/// The runs of the two versions that stand at one place of a kept step.
fn facing_runs(sources: &Sources<'_>, step: &Step<'_>) -> Vec<Pair<usize>> {
    if step.segment.status != Status::Same {
        let runs = Pair::from_fn(|side| sources.readings[side].runs_in(step.spans[side]));
        return runs
            .old
            .zip(runs.new)
            .map(|(old, new)| Pair::new(old, new))
            .collect();
    }
    let overlaps = overlaps(sources, step.spans).into_iter();
    overlaps
        .filter_map(|overlap| Some(Pair::new(overlap.runs.old?, overlap.runs.new?)))
        .collect()
}

fn read_alike(
    sources: &Sources<'_>,
    atoms: Pair<&Run>,
    purpose: Purpose,
    is_replaced: &dyn Fn(&Image) -> bool,
) -> bool {
    match (&atoms.old.content, &atoms.new.content) {
        (Content::Image(old), Content::Image(new)) => old.source == new.source && !is_replaced(new),
        (Content::Formula(old), Content::Formula(new))
            if old.is_displayed == new.is_displayed && solid(&old.tex).eq(solid(&new.tex)) =>
        {
            true
        }
        (old, new) if purpose == Purpose::Tracking => old == new,
        // What a macro prints may change with its definition, which is marked where it stands.
        (old, new) => {
            old == new
                || atoms.old.span.of(sources.trees.old.text())
                    == atoms.new.span.of(sources.trees.new.text())
        }
    }
}

fn without_markup(tree: &Tree, span: Span) -> String {
    let leaves = tree
        .leaves_in(span)
        .filter(|&leaf| tree[leaf].kind != Kind::Markup);
    leaves
        .map(|leaf| {
            tree[leaf]
                .escapes
                .decode(tree[leaf].span.clip(span).of(tree.text()))
        })
        .collect()
}
