//! Words added and removed, blocks moved and the kinds of change, by file and by section.

use std::collections::BTreeSet;
use std::fmt;

use foldhash::HashMap;

use super::style::painted;
use super::{Options, counted, duplicates, escape, notes, title};
use crate::compare::{Report, Verdict};
use crate::delta::{ChangeKind, Delta, Description, Mark, Op, Relocation};
use crate::span::{Pair, Side, Span};
use crate::tree::{Kind, NodeId, Tree, tokens};

/// A line for each file and each of its changed sections, and a sum if there are several files.
pub fn write(reports: &[&Report], options: &Options) -> String {
    let mut out = String::new();
    let mut all = Totals::default();
    for report in reports {
        let sections = match &report.text {
            Some(text) => Sections::of(&text.delta),
            None => Sections::default(),
        };
        let totals = sections.sum();
        let name = painted(options.palette.as_ref(), |p| &p.meta, &title(report));
        out += &format!("{name} | {}\n", facts(report, &totals).join("; "));
        sections.write(&mut out);
        all.absorb(&totals);
    }
    if reports.len() > 1 {
        all.operations.clear();
        out += &format!("{} changed | {all}\n", counted(reports.len(), "file"));
    }
    out
}

/// The totals of one file in brief, without the names of its document operations.
pub fn summary(delta: &Delta) -> String {
    let mut totals = Totals::of(delta);
    totals.operations.clear();
    totals.to_string()
}

/// What a file's line says after its name.
fn facts(report: &Report, totals: &Totals) -> Vec<String> {
    let mut facts = notes::of_file(report);
    match (&report.text, report.verdict()) {
        (_, Verdict::Identical) => {}
        (None, _) => facts.push("binary".to_owned()),
        (Some(text), Verdict::Formatting) => {
            let changes = notes::of_formatting(report, text).unwrap_or_default();
            facts.push(format!("formatting only: {changes}"));
        }
        (Some(_), Verdict::Content) => facts.push(totals.to_string()),
    }
    facts
}

/// The totals under each heading path, in order of first appearance.
#[derive(Default)]
struct Sections {
    list: Vec<(String, Totals)>,
    indices: HashMap<String, usize>,
}

impl Sections {
    fn of(delta: &Delta) -> Sections {
        let mut sections = Sections::default();
        for mark in &duplicates::shown_marks(delta) {
            if let Some(description) = mark.description {
                sections.count(delta, mark, description);
            }
        }
        sections
    }

    /// Counts a mark in the section where it starts, and its words in each section that it reaches
    /// into.
    fn count(&mut self, delta: &Delta, mark: &Mark<'_>, description: Description) {
        let side = notes::home_side(mark);
        let tree = delta.trees()[side];
        let span = mark.spans[side].unwrap_or_default();
        if is_move(mark) {
            self.at(tree, span.start()).count(delta, mark);
            return;
        }
        for (index, part) in cut_at_headings(tree, span).into_iter().enumerate() {
            let totals = self.at(tree, part.start());
            if index == 0 {
                let mut first = mark.clone();
                first.spans[side] = Some(part);
                totals.count(delta, &first);
            } else {
                totals.describe(description);
                totals.count_text(mark.op, tree, side, part);
            }
        }
    }

    /// The totals of the section that holds `offset`.
    fn at(&mut self, tree: &Tree, offset: usize) -> &mut Totals {
        let path = tree.heading_path(offset).join(" › ");
        let index = *self.indices.entry(path.clone()).or_insert(self.list.len());
        if index == self.list.len() {
            self.list.push((path, Totals::default()));
        }
        &mut self.list[index].1
    }

    fn sum(&self) -> Totals {
        let mut sum = Totals::default();
        for (_, totals) in &self.list {
            sum.absorb(totals);
        }
        sum
    }

    fn write(&self, out: &mut String) {
        for (path, totals) in &self.list {
            if !path.is_empty() {
                *out += &format!("  {} | {totals}\n", escape::line(path));
            } else if self.list.len() > 1 {
                *out += &format!("  (top) | {totals}\n");
            }
        }
    }
}

/// The parts of a span, of which each but the first starts with a heading.
fn cut_at_headings(tree: &Tree, span: Span) -> Vec<Span> {
    let earlier = tree
        .headings
        .partition_point(|heading| heading.scope.start() <= span.start());
    let mut parts = Vec::new();
    let mut start = span.start();
    for heading in &tree.headings[earlier..] {
        if heading.scope.start() >= span.end() {
            break;
        }
        parts.push(Span::new(start, heading.scope.start()));
        start = heading.scope.start();
    }
    parts.push(Span::new(start, span.end()));
    parts
}

/// Whether a mark is a move, or one end of a move between files.
fn is_move(mark: &Mark<'_>) -> bool {
    mark.relocation
        .is_some_and(|relocation| !duplicates::is_duplicate(relocation))
}

#[derive(Default)]
pub struct Totals {
    /// The words removed from the old text and added to the new.
    pub words: Pair<usize>,
    pub moves: usize,
    copies: usize,
    glues: usize,
    kinds: BTreeSet<ChangeKind>,
    operations: BTreeSet<&'static str>,
}

impl Totals {
    /// The totals of one file.
    pub fn of(delta: &Delta) -> Totals {
        let mut totals = Totals::default();
        for mark in &duplicates::shown_marks(delta) {
            totals.count(delta, mark);
        }
        totals
    }

    fn count(&mut self, delta: &Delta, mark: &Mark<'_>) {
        let Some(description) = mark.description else {
            return;
        };
        self.describe(description);
        if is_move(mark) {
            self.moves += 1;
            if let (Op::Insert, Some(arrival)) = (mark.op, mark.relocation) {
                self.count_edits_on_arrival(delta, arrival);
            }
            return;
        }
        self.copies += usize::from(mark.op == Op::Copy);
        self.glues += usize::from(mark.op == Op::Glue);
        for side in Side::BOTH {
            let is_twin = mark.relocation.is_some_and(|pair| !pair.owns(side));
            if !is_twin && let Some(span) = mark.spans[side] {
                self.count_text(mark.op, delta.trees()[side], side, span);
            }
        }
    }

    fn describe(&mut self, description: Description) {
        self.kinds.insert(description.kind);
        if let Some(operation) = description.operation {
            self.operations.insert(operation.name());
        }
    }

    /// Counts the words of a span as removed or added.
    fn count_text(&mut self, op: Op, tree: &Tree, side: Side, span: Span) {
        self.words[side] += words(tree, span);
        // The mark of a copy or glue says only "structure", yet its text came or went.
        if matches!(op, Op::Copy | Op::Glue) {
            self.kinds.extend(kind_of_text(tree, span));
        }
    }

    /// The edits of a move between files have no marks, so they are counted where the text arrives.
    fn count_edits_on_arrival(&mut self, delta: &Delta, arrival: &Relocation) {
        let trees = delta.trees_of(arrival);
        for segment in arrival.segments.iter().filter(|s| s.is_edit()) {
            self.words.old += words(trees.old, segment.spans.old);
            self.words.new += words(trees.new, segment.spans.new);
            self.kinds.insert(ChangeKind::Wording);
        }
    }

    fn absorb(&mut self, other: &Totals) {
        self.words.old += other.words.old;
        self.words.new += other.words.new;
        self.moves += other.moves;
        self.copies += other.copies;
        self.glues += other.glues;
        self.kinds.extend(&other.kinds);
        self.operations.extend(&other.operations);
    }
}

impl fmt::Display for Totals {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "+{} -{} words", self.words.new, self.words.old)?;
        let relocations = [
            (self.moves, "moved"),
            (self.copies, "copied"),
            (self.glues, "glued"),
        ];
        for (count, verb) in relocations {
            if count > 0 {
                write!(f, ", {count} {verb}")?;
            }
        }
        let mut names = Vec::new();
        for &kind in &self.kinds {
            // Its full name is "markup only", which would be untrue beside another kind.
            if kind == ChangeKind::Markup && self.kinds.len() > 1 {
                names.push("markup");
            } else {
                names.push(kind.name());
            }
        }
        names.extend(&self.operations);
        if !names.is_empty() {
            write!(f, " ({})", names.join(", "))?;
        }
        Ok(())
    }
}

/// Wording if a span holds any prose, and otherwise code if it holds any of that.
fn kind_of_text(tree: &Tree, span: Span) -> Option<ChangeKind> {
    tree.leaves_in(span)
        .filter(|&leaf| !tree[leaf].span.clip(span).is_blank(tree.text()))
        .filter_map(|leaf| match tree[leaf].kind {
            Kind::Prose => Some(ChangeKind::Wording),
            Kind::Verbatim => Some(ChangeKind::Code),
            _ => None,
        })
        .min()
}

/// How many words of text and code a span holds.
fn words(tree: &Tree, span: Span) -> usize {
    tree.leaves_in(span)
        .filter(|&leaf| holds_words(tree, leaf))
        .map(|leaf| tokens::words(tree[leaf].span.clip(span).of(tree.text())).count())
        .sum()
}

/// The names of tags, the values of attributes and the targets of links are not words.
fn holds_words(tree: &Tree, leaf: NodeId) -> bool {
    // A text that could not be parsed is a root with one leaf, whatever the kind of that leaf.
    let is_unparsed = tree.len() == 2;
    match tree[leaf].kind {
        _ if is_unparsed => true,
        Kind::Markup => false,
        Kind::Value => !matches!(tree[tree[leaf].parent].kind, Kind::Attribute | Kind::Link),
        _ => true,
    }
}
