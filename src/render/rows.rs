//! Lays a delta out as rows of marked text, and groups them into hunks. Every view of the source shares this.

use super::escape::{self, Reveal};
use super::notes::{self, Note};
use super::{Options, counted, duplicates};
use crate::delta::{Delta, Mark, Relocation, RelocationKind, Segment, Status, Step, StepKind};
use crate::span::{Pair, Side, Span, is_blank};
use crate::tree::{Kind, Node, Tree, excerpt};

/// A replaced line longer than this is shown as a deleted row and an inserted one.
const SHORT_LINE: usize = 40;
/// Deleted words up to this length are shown on one row, even if they were wrapped.
const JOINED_BYTES: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Plain,
    Deleted,
    Inserted,
    /// Stands where moved text was.
    Tombstone,
    /// Stands for text left out of a long line.
    Cut,
    /// Layout that changed, made visible.
    Formatting,
}

#[derive(Clone, Debug)]
pub struct Piece {
    /// Safe to print.
    pub text: String,
    pub role: Role,
    /// The number of the relocation that brought it here.
    pub moved: Option<usize>,
}

impl Piece {
    pub fn is_blank(&self) -> bool {
        self.role == Role::Plain && self.text.bytes().all(is_blank)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowKind {
    Context,
    Changed,
    Deleted,
    Inserted,
    /// Wholly the place that text has left, or wholly folded into a duplicate.
    Left,
    Arrived,
}

impl RowKind {
    pub fn sign(self) -> char {
        match self {
            RowKind::Context => ' ',
            RowKind::Changed => '~',
            RowKind::Deleted => '-',
            RowKind::Inserted => '+',
            RowKind::Left => '<',
            RowKind::Arrived => '>',
        }
    }
}

#[derive(Clone, Debug)]
pub struct Row {
    pub kind: RowKind,
    pub pieces: Vec<Piece>,
    /// The lines, counted from 0, that it shows of each version. If none, how many come before it.
    pub lines: Pair<Span>,
    /// What happens in it, with the heading path of the first change.
    pub notes: Vec<Note>,
    pub path: Option<Vec<String>>,
    /// Whether unchanged rows before it were left out.
    pub after_gap: bool,
}

/// The rows of a delta. Of a long unchanged stretch, only `margin` rows at each end are made.
pub fn rows(delta: &Delta, options: &Options, margin: usize) -> Vec<Row> {
    let mut layout = Layout {
        delta,
        rows: Vec::new(),
        row: Layout::empty_row(Pair::default()),
        around: Vec::new(),
        noted: None,
        duplicates: Vec::new(),
        margin,
        show_formatting: options.show_formatting,
    };
    delta.flow_as_shown().for_each(|step| layout.step(&step));
    if !layout.row.pieces.is_empty() || !layout.row.notes.is_empty() {
        layout.end_row(None);
    }
    layout.rows
}

/// The ranges of rows that are changed or within `context` rows of a change.
///
/// Changes in different sections get a hunk each, so that each has its heading path, if a row stands between them.
pub fn hunks(rows: &[Row], context: usize) -> Vec<Span> {
    let mut hunks: Vec<Span> = Vec::new();
    let (mut path, mut after_change): (Option<&[String]>, usize) = (None, 0);
    for (index, row) in rows
        .iter()
        .enumerate()
        .filter(|(_, row)| row.kind != RowKind::Context)
    {
        let start: usize = index.saturating_sub(context);
        let end: usize = rows
            .len()
            .min(index.saturating_add(context).saturating_add(1));
        let mut run = rows[index..]
            .iter()
            .take_while(|row| row.kind != RowKind::Context);
        let elsewhere: bool = index > after_change
            && path
                .zip(run.find_map(|row| row.path.as_deref()))
                .is_some_and(|(a, b)| a != b);
        match hunks.last_mut() {
            Some(last) if last.end() >= start && !elsewhere => *last = Span::new(last.start(), end),
            last => {
                let start: usize = start.max(after_change);
                last.into_iter()
                    .for_each(|last| *last = Span::new(last.start(), last.end().min(start)));
                hunks.push(Span::new(start, end));
                path = None;
            }
        }
        (path, after_change) = (path.or(row.path.as_deref()), index + 1);
    }
    hunks
}

/// A hunk's lines as in a unified diff, its heading path, and what happens in it.
pub fn header(rows: &[Row]) -> (String, String) {
    let range = |side: Side| {
        let lines: Span = rows
            .iter()
            .map(|row| row.lines[side])
            .filter(|lines| !lines.is_empty())
            .reduce(Span::cover)
            .unwrap_or(rows[0].lines[side]);
        format!(
            "{},{}",
            lines.start() + usize::from(!lines.is_empty()),
            lines.len()
        )
    };
    let path: &[String] = rows
        .iter()
        .find_map(|row| row.path.as_deref())
        .unwrap_or_default();
    (
        format!("@@ -{} +{} @@", range(Side::Old), range(Side::New)),
        notes::sentence(path, rows.iter().flat_map(|row| &row.notes)),
    )
}

struct Layout<'d> {
    delta: &'d Delta,
    rows: Vec<Row>,
    row: Row,
    /// The relocations entered, outermost first.
    around: Vec<&'d Relocation>,
    /// The last segment whose notes were taken.
    noted: Option<&'d Segment>,
    /// The copies or glues in the current step that have no note yet, the next one last.
    duplicates: Vec<&'d Relocation>,
    margin: usize,
    show_formatting: bool,
}

impl<'d> Layout<'d> {
    fn step(&mut self, step: &Step<'d>) {
        let shown: Option<&Relocation> = step
            .relocation
            .filter(|relocation| relocation.kind != RelocationKind::Reorder);
        match (step.kind, shown) {
            (StepKind::Kept, _)
                if step.segment.status == Status::Layout && self.show_formatting =>
            {
                self.formatting(step)
            }
            (StepKind::Kept, _) => self.kept(step, Side::New),
            (StepKind::Deleted, _) => self.changed(step, Side::Old),
            (StepKind::Inserted, _) => self.changed(step, Side::New),
            (StepKind::Left, Some(relocation)) => self.tombstone(step, relocation),
            (StepKind::Enter, Some(relocation)) => {
                let side: Side = relocation.shown_side();
                self.break_after_deletion(step.spans.new, step.trees.new);
                self.note_around(
                    notes::of_relocation(self.delta, relocation, side),
                    step.trees[side],
                    step.spans[side],
                );
                self.around.push(relocation);
            }
            (StepKind::Exit, Some(_)) => drop(self.around.pop()),
            (StepKind::Enter, None) if self.show_formatting => {
                self.note(
                    Note::Word("reordered"),
                    step.trees.new,
                    step.spans.new.start(),
                );
                self.push(Role::Formatting, "⇄".to_owned());
            }
            (StepKind::Left | StepKind::Enter | StepKind::Exit, None) => {}
        }
    }

    fn kept(&mut self, step: &Step<'d>, side: Side) {
        let (text, span) = (step.trees[side].text(), step.spans[side]);
        let aligned: bool = step.segment.status == Status::Same
            && self.around.is_empty()
            && step.relocation.is_none();
        let (mut at, mut ended): (usize, usize) = (span.start(), 0);
        while at < span.end() {
            let feed: Option<usize> =
                memchr::memchr(b'\n', &text.as_bytes()[at..span.end()]).map(|found| at + found);
            let end: usize = feed.unwrap_or(span.end());
            self.text(Role::Plain, &text[at..end], Reveal::Controls);
            if !Span::new(at, end).is_blank(text)
                || feed.is_some() && self.row.pieces.iter().all(Piece::is_blank)
            {
                self.touch(side, step.trees[side], at);
                if aligned {
                    self.touch(
                        Side::Old,
                        step.trees.old,
                        step.spans.old.start() + at - span.start(),
                    );
                }
            }
            at = end + usize::from(feed.is_some());
            if feed.is_some() {
                self.end_row(
                    self.around
                        .last()
                        .map(|_| Pair::new(RowKind::Left, RowKind::Arrived)[side]),
                );
                ended += 1;
            }
            // The first row may belong to the change before, and so may the last to the change after.
            if aligned && ended == self.margin.saturating_add(2) {
                let tail: Option<usize> =
                    memchr::memrchr_iter(b'\n', &text.as_bytes()[at..span.end()])
                        .nth(self.margin + 1);
                self.row.after_gap |= tail.is_some();
                at += tail.map_or(0, |feed| feed + 1);
            }
        }
    }

    fn changed(&mut self, step: &Step<'d>, side: Side) {
        let (tree, span, segment) = (step.trees[side], step.spans[side], step.segment);
        let (role, kind) = Pair::new(
            (Role::Deleted, RowKind::Deleted),
            (Role::Inserted, RowKind::Inserted),
        )[side];
        let texts: Pair<&str> =
            Pair::from_fn(|side| segment.spans[side].of(step.trees[side].text()));
        let blanks_matter: bool =
            segment.status == Status::BlankEdit && span == segment.spans[side];
        if span.is_blank(tree.text()) && blanks_matter {
            return self.blanks(step, side, texts);
        }
        let cores: Pair<&str> = texts.map(str::trim_ascii);
        // Empty lines beside moved text went with it.
        let kind: RowKind = if span.is_blank(tree.text()) && span != segment.spans[side] {
            Pair::new(RowKind::Left, RowKind::Arrived)[side]
        } else {
            kind
        };
        if side == Side::Old && cores.old.is_empty() {
            return;
        } else if side == Side::New {
            self.break_after_deletion(span, tree);
        }
        self.duplicates = duplicates::in_step(self.delta, step, side);
        self.duplicates.reverse();
        let reveal: Reveal = Reveal::for_change(cores.old, cores.new);
        let replaced: bool =
            !cores.old.is_empty() && !cores.new.is_empty() && span == segment.spans[side];
        if side == Side::Old && !blanks_matter && self.rewrapped_deletion(step, reveal, replaced) {
            return;
        }
        let mut at: usize = span.start();
        for line in span.of(tree.text()).split_inclusive('\n') {
            let (whole, ends) = (
                Span::new(at, at + line.trim_end_matches(['\r', '\n']).len()),
                line.ends_with('\n'),
            );
            let mut core: Span = whole.trimmed(tree.text());
            // A space that came or went with a replaced word is part of the change.
            if replaced && !core.is_empty() {
                core = Span::new(
                    if at == span.start() && !starts_line(tree, at) {
                        at
                    } else {
                        core.start()
                    },
                    if ends { core.end() } else { whole.end() },
                );
            }
            if !core.is_empty() {
                self.note_duplicates(side, tree, core.end());
                self.take_notes(step);
                self.touch(side, tree, at);
            }
            if blanks_matter && core.is_empty() && !ends {
                // The indentation of the kept text that follows.
                self.text(role, &visible(line), reveal);
            } else {
                // The blanks of a deleted line that is not whole would only double those that stay.
                let spaced: bool = side == Side::New
                    || !core.is_empty()
                    || !ends && at > span.start() && !replaced;
                self.text(
                    Role::Plain,
                    if spaced {
                        &tree.text()[at..core.start()]
                    } else {
                        ""
                    },
                    reveal,
                );
                self.text(role, core.of(tree.text()), reveal);
                self.text(
                    Role::Plain,
                    if spaced {
                        &tree.text()[core.end()..whole.end()]
                    } else {
                        ""
                    },
                    reveal,
                );
            }
            if ends {
                if self.row.pieces.iter().all(Piece::is_blank) {
                    self.touch(side, tree, at);
                }
                self.end_row(Some(kind));
            }
            at += line.len();
        }
    }

    /// Shows a few deleted words on one row, if the line break among them was only where the old text wrapped.
    fn rewrapped_deletion(&mut self, step: &Step<'d>, reveal: Reveal, replaced: bool) -> bool {
        let (tree, span) = (step.trees.old, step.spans.old);
        let core: Span = tree.without_layout(span);
        let block: &Node = &tree[tree.block_at(core.start())];
        let whole_lines: bool = starts_line(tree, core.start())
            && tree.gap_at(core.end()).of(tree.text()).contains('\n');
        let wraps: bool = span.of(tree.text()).contains('\n')
            && !core.is_empty()
            && core.len() <= JOINED_BYTES
            && !whole_lines;
        if !wraps
            || block.kind == Kind::Code
            || !block.span.contains(span)
            || tree
                .leaves_in(span)
                .any(|leaf| tree[leaf].kind == Kind::Verbatim || tree.is_commented(leaf))
        {
            return false;
        }
        let mut rest: Span = core;
        let mut words: String = String::new();
        while let Some(feed) = rest.of(tree.text()).find('\n') {
            let gap: Span = tree.gap_at(rest.start() + feed);
            words.extend([&tree.text()[rest.start()..gap.start()], " "]);
            rest = Span::new(gap.end(), rest.end());
        }
        let space = |edge: bool| if edge && !replaced { " " } else { "" };
        self.note_duplicates(Side::Old, tree, core.end());
        self.take_notes(step);
        self.text(Role::Plain, space(core.start() > span.start()), reveal);
        self.text(Role::Deleted, &(words + rest.of(tree.text())), reveal);
        self.text(Role::Plain, space(core.end() < span.end()), reveal);
        [core.start(), core.end() - 1]
            .into_iter()
            .for_each(|offset| self.touch(Side::Old, tree, offset));
        true
    }

    /// One side of a change of blanks, made visible. The blanks that both sides start with are shown as they are.
    fn blanks(&mut self, step: &Step<'d>, side: Side, texts: Pair<&str>) {
        let (tree, span) = (step.trees[side], step.spans[side]);
        let shared: usize = texts
            .old
            .bytes()
            .zip(texts.new.bytes())
            .take_while(|(a, b)| a == b)
            .count();
        let shared: usize = if texts[side.other()].trim_ascii().is_empty() {
            shared
        } else {
            0
        };
        if side == Side::Old && shared > 0 {
            self.kept(
                &Step {
                    spans: step
                        .segment
                        .spans
                        .map(|span| Span::new(span.start(), span.start() + shared)),
                    ..*step
                },
                Side::New,
            );
        }
        let mut at: usize = span.start() + shared;
        for line in texts[side][shared..].split_inclusive('\n') {
            self.take_notes(step);
            self.touch(side, tree, at);
            self.text(
                Pair::new(Role::Deleted, Role::Inserted)[side],
                &visible(line),
                Reveal::Controls,
            );
            if side == Side::New && line.ends_with('\n') {
                self.end_row(None);
            }
            at += line.len();
        }
    }

    /// Whole lines that replace whole lines start a row of their own.
    fn break_after_deletion(&mut self, inserted: Span, tree: &Tree) {
        let only_removed: bool = self.row.pieces.iter().any(|piece| !piece.is_blank())
            && self.row.pieces.iter().all(|piece| {
                piece.is_blank() || matches!(piece.role, Role::Deleted | Role::Tombstone)
            });
        let rest: &str = &tree.text()[inserted.end()..];
        let fills_line: bool = inserted.of(tree.text()).trim_ascii_start().contains('\n')
            || rest.is_empty()
            || rest.starts_with(['\r', '\n']);
        let long: bool = self
            .row
            .pieces
            .iter()
            .map(|piece| piece.text.len())
            .sum::<usize>()
            .max(inserted.len())
            > SHORT_LINE
            || inserted.of(tree.text()).trim_ascii().contains('\n');
        if only_removed
            && fills_line
            && starts_line(tree, inserted.start())
            && (long
                || self
                    .rows
                    .last()
                    .is_some_and(|row| row.kind == RowKind::Deleted))
        {
            self.end_row(None);
            self.text(
                Role::Plain,
                &tree.text()[tree.line_start(tree.line_at(inserted.start()))..inserted.start()],
                Reveal::Controls,
            );
        }
    }

    fn tombstone(&mut self, step: &Step<'d>, relocation: &Relocation) {
        let (tree, span) = (step.trees.old, step.spans.old);
        let [first, last] = tree.line_numbers(span);
        let first_line: &str = span.of(tree.text()).lines().next().unwrap_or("");
        let lines: String = if last > first {
            format!(" … {}", counted(last - first + 1, "line"))
        } else {
            String::new()
        };
        let opening: String = excerpt(
            first_line,
            if starts_line(tree, span.start()) {
                60
            } else {
                30
            },
        );
        self.note_around(
            notes::of_relocation(self.delta, relocation, Side::Old),
            tree,
            span,
        );
        self.text(
            Role::Tombstone,
            &format!(
                "#{} {}{lines}",
                relocation.number,
                if last > first {
                    opening.trim_end_matches('…')
                } else {
                    &opening
                }
            ),
            Reveal::Controls,
        );
        self.touch(Side::Old, tree, span.start());
        self.touch(Side::Old, tree, span.end() - 1);
    }

    fn formatting(&mut self, step: &Step<'d>) {
        let shown = |side: Side| visible(step.spans[side].of(step.trees[side].text()));
        self.note(
            Note::Word("formatting"),
            step.trees.new,
            step.spans.new.start(),
        );
        self.text(Role::Deleted, &shown(Side::Old), Reveal::Controls);
        self.text(Role::Inserted, &shown(Side::New), Reveal::Controls);
        if step.spans.new.of(step.trees.new.text()).contains('\n') {
            self.end_row(None);
        }
    }

    /// Notes the twin of each copy or glue of the current step that starts before `end`.
    fn note_duplicates(&mut self, side: Side, tree: &Tree, end: usize) {
        while let Some(duplicate) = self
            .duplicates
            .pop_if(|next| next.spans[side].start() < end)
        {
            let note = notes::of_relocation(self.delta, duplicate, side);
            self.note(note, tree, duplicate.spans[side].start());
        }
    }

    fn take_notes(&mut self, step: &Step<'d>) {
        if self
            .noted
            .replace(step.segment)
            .is_some_and(|noted| std::ptr::eq(noted, step.segment))
            || !self.around.is_empty()
        {
            return;
        }
        let mut marks: Vec<Mark<'_>> = Vec::new();
        self.delta
            .mark_segment(step.segment, step.relocation, &mut marks);
        for mark in &marks {
            let side: Side = if mark.spans.new.is_some() {
                Side::New
            } else {
                Side::Old
            };
            notes::of_edit(mark)
                .into_iter()
                .for_each(|note| self.note(note, step.trees[side], mark.place[side]));
        }
    }

    fn note(&mut self, note: Note, tree: &Tree, offset: usize) {
        self.row.notes.push(note);
        self.row
            .path
            .get_or_insert_with(|| tree.heading_path(offset));
    }

    /// A note on a whole stretch. A section stands under the heading above it, not under its own or its neighbour's.
    fn note_around(&mut self, note: Note, tree: &Tree, span: Span) {
        let start: usize = span.trimmed(tree.text()).start();
        let own = tree
            .heading_at(start)
            .filter(|heading| heading.scope.trimmed(tree.text()).start() == start);
        let above: Option<usize> = own.map_or(Some(start), |own| {
            Some(tree.headings[own.parent?].scope.start())
        });
        self.row.notes.push(note);
        self.row.path.get_or_insert_with(|| {
            above
                .map(|offset| tree.heading_path(offset))
                .unwrap_or_default()
        });
    }

    /// Records that the row shows the line at `offset`, unless that line belongs to a place far off.
    fn touch(&mut self, side: Side, tree: &Tree, offset: usize) {
        if self
            .around
            .last()
            .is_none_or(|relocation| side == relocation.shown_side())
        {
            let line: usize = tree.line_at(offset);
            let (lines, this) = (&mut self.row.lines[side], Span::new(line, line + 1));
            *lines = if lines.is_empty() {
                this
            } else {
                lines.cover(this)
            };
        }
    }

    fn text(&mut self, role: Role, text: &str, reveal: Reveal) {
        let mut safe: String = String::new();
        escape::push(&mut safe, text.strip_suffix('\r').unwrap_or(text), reveal);
        self.push(role, safe);
    }

    fn push(&mut self, role: Role, text: String) {
        let moved: Option<usize> = self.around.last().map(|relocation| relocation.number);
        match self.row.pieces.last_mut() {
            _ if text.is_empty() => {}
            Some(last) if last.role == role && last.moved == moved && role != Role::Tombstone => {
                last.text.push_str(&text)
            }
            _ => self.row.pieces.push(Piece { text, role, moved }),
        }
    }

    /// `if_empty` is the kind of an empty row.
    fn end_row(&mut self, if_empty: Option<RowKind>) {
        let next: Row = Layout::empty_row(self.row.lines.map(Span::end));
        let mut row: Row = std::mem::replace(&mut self.row, next);
        let solid = || row.pieces.iter().filter(|piece| !piece.is_blank());
        let all = |role: Role| solid().all(|piece| piece.role == role);
        row.kind = match solid().next() {
            None => if_empty.unwrap_or(RowKind::Context),
            Some(_) if all(Role::Tombstone) => RowKind::Left,
            Some(first)
                if first.moved.is_some() && solid().all(|piece| piece.moved == first.moved) =>
            {
                if row.lines.new.is_empty() && !row.lines.old.is_empty() {
                    RowKind::Left
                } else {
                    RowKind::Arrived
                }
            }
            Some(_) if solid().any(|piece| piece.moved.is_some()) => RowKind::Changed,
            Some(_) if all(Role::Plain) => RowKind::Context,
            Some(_) if all(Role::Deleted) => RowKind::Deleted,
            Some(_) if all(Role::Inserted) => RowKind::Inserted,
            Some(_) => RowKind::Changed,
        };
        // A move that starts with a line end is noted before its first row is reached.
        if row.kind == RowKind::Context {
            (self.row.notes, self.row.path) = (std::mem::take(&mut row.notes), row.path.take());
        }
        self.rows.push(row);
    }

    fn empty_row(before: Pair<usize>) -> Row {
        Row {
            kind: RowKind::Context,
            pieces: Vec::new(),
            lines: before.map(Span::at),
            notes: Vec::new(),
            path: None,
            after_gap: false,
        }
    }
}

/// Whether only blanks stand before `offset` on its line.
fn starts_line(tree: &Tree, offset: usize) -> bool {
    tree.text().as_bytes()[..offset]
        .iter()
        .rev()
        .find(|&&b| b != b' ' && b != b'\t')
        .is_none_or(|&b| b == b'\n')
}

fn visible(blanks: &str) -> String {
    blanks
        .replace(' ', "·")
        .replace('\t', "→")
        .replace('\n', "↵")
        .replace('\r', "␍")
}
