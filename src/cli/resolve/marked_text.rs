//! The conflicts of a text file, for the interactive resolver.
//!
//! They are read from the markers in the file as it is now, so edits by hand are kept. A new merge
//! of the three versions only tells what the markers do not: the reason and the base.

use super::document::Unmerged;
use super::doubts;
use super::editor::with_line_end;
use super::interactive::{Answered, Disputed, Prompt};
use crate::cli::Result;
use crate::container::{Choice, Question};
use crate::decode::{self, Form};
use crate::limits::guarded;
use crate::merge::{self, Clash, Merged, ReadConflict};
use crate::parse::Format;
use crate::party::{Party, PerSide};
use crate::render::conflict::Surroundings;
use crate::span::Span;
use crate::tree::Kind;

/// How many lines are shown before a conflict, and after it.
const CONTEXT_LINES: usize = 2;

pub struct MarkedText<'m, 'p> {
    document: &'m mut Unmerged<'p>,
    /// The conflicts of a new merge.
    known: Vec<Question>,
    text: String,
    form: Form,
    /// Those whose markers can be read in only one way.
    conflicts: Vec<(Span, ReadConflict)>,
}

impl<'m, 'p> MarkedText<'m, 'p> {
    pub fn new(document: &'m mut Unmerged<'p>, merged: Merged) -> MarkedText<'m, 'p> {
        let form = decode::without_guessing(&document.current).form;
        let mut marked = MarkedText {
            document,
            known: merged.questions,
            text: String::new(),
            form,
            conflicts: Vec::new(),
        };
        marked.find_conflicts();
        marked
    }

    /// Whether the file has more opening and closing markers than its two sides were committed
    /// with.
    pub fn has_stray_markers(&self) -> bool {
        let size = self.document.options.shortest_marker();
        let count = |text: &str| {
            let lines = text.lines().filter(|line| line.starts_with(['<', '>']));
            lines.filter(|line| merge::is_marker(line, size)).count()
        };
        let committed = Party::BOTH
            .map(|party| count(&decode::without_guessing(&self.document.stored[party]).text));
        count(&self.text) > committed.iter().sum()
    }

    fn find_conflicts(&mut self) {
        let format = self.document.format();
        let mut decoded = decode::decode(&self.document.current, format.declaration);
        decode::unify_line_ends(&mut [&mut decoded]);
        (self.text, self.form) = (decoded.text.into_owned(), decoded.form);
        let spans = self.document.marked_conflicts(&self.text, |bytes| {
            decode::decode(bytes, format.declaration)
        });
        let read = |span: Span| Some((span, merge::read_conflict(span.of(&self.text))?));
        self.conflicts = spans.into_iter().filter_map(read).collect();
    }

    fn question(&self, index: usize) -> Question {
        let (span, marked) = &self.conflicts[index];
        let span = *span;
        let is_same = |known: &&Question| {
            Party::BOTH
                .into_iter()
                .all(|party| known.sides[party].lines().eq(marked.sides[party].lines()))
        };
        // Two conflicts may have the same sides, and earlier ones are settled first.
        let later = self.text[span.end()..].matches(span.of(&self.text)).count();
        let mut twins = self.known.iter().filter(is_same);
        let mut question = match twins.clone().nth_back(later).or(twins.next()) {
            Some(known) => known.clone(),
            None => Question {
                heading_path: self.heading_path(span),
                reason: Clash::SameLines.to_string(),
                base: marked.base.clone(),
                sides: marked.sides.clone(),
                ..Question::default()
            },
        };
        question.key = key(span);
        question.sources = Some(marked.sides.clone());
        question
    }

    /// The lines that are shown around a conflict end at its neighbours.
    fn surroundings(&self, index: usize) -> Surroundings {
        let (span, marked) = &self.conflicts[index];
        let start = self.conflicts[..index]
            .last()
            .map_or(0, |(before, _)| before.end());
        let end = self
            .conflicts
            .get(index + 1)
            .map_or(self.text.len(), |(after, _)| after.start());
        let before = self.text[start..span.start()].lines().rev();
        let mut before = Vec::from_iter(before.take(CONTEXT_LINES).map(str::to_owned));
        before.reverse();
        let after = self.text[span.end()..end].lines().take(CONTEXT_LINES);
        Surroundings {
            line: Some(self.text[..span.start()].lines().count() + 1),
            labels: marked.labels.clone(),
            before,
            after: after.map(str::to_owned).collect(),
        }
    }

    /// Whether an empty line, or nothing, stands before a conflict.
    fn starts_block(&self, span: Span) -> bool {
        let before = self.text[..span.start()].lines().next_back();
        before.is_none_or(|line| line.trim().is_empty())
    }

    /// Markers would be misread, so the text before the conflict is parsed with our side of the
    /// others.
    fn heading_path(&self, span: Span) -> Vec<String> {
        let [before, _] = merge::both_resolutions(
            &self.text[..span.start()],
            self.document.options.shortest_marker(),
        );
        let tree = guarded(|| self.document.format().parse(&before));
        tree.map_or(Vec::new(), |tree| tree.heading_path(before.len()))
    }
}

impl Disputed for MarkedText<'_, '_> {
    fn keys(&self) -> Vec<String> {
        self.conflicts.iter().map(|&(span, _)| key(span)).collect()
    }

    fn prompt(&self, index: usize) -> Prompt {
        Prompt {
            question: self.question(index),
            surroundings: self.surroundings(index),
        }
    }

    fn answer(&mut self, key: &str, choice: Choice, is_confirmed: bool) -> Result<Answered> {
        if self.document.read_again()? {
            self.find_conflicts();
            return Ok(Answered::Outdated);
        }
        let index = self.keys().iter().position(|own| own == key);
        let index = index.expect("the key is that of a question");
        let (span, question) = (self.conflicts[index].0, &self.question(index));
        let format = self.starts_block(span).then(|| self.document.format());
        let settled = settled(question, &choice, format);
        let text = [
            &self.text[..span.start()],
            &settled,
            &self.text[span.end()..],
        ]
        .concat();
        let bytes = match self.form.encode(&text) {
            Ok(bytes) => bytes,
            Err(character) => {
                let encoding = self.form.encoding.name();
                return Ok(Answered::Refused(format!(
                    "The file is in {encoding}, which has no \"{character}\"."
                )));
            }
        };
        let is_last = self.conflicts.len() == 1;
        if !is_confirmed
            && let Some(doubt) =
                doubts::about_answer(self.document, question, &choice, &bytes, is_last)
        {
            return Ok(Answered::Doubted(doubt));
        }
        self.document.write(bytes)?;
        self.find_conflicts();
        Ok(Answered::Written)
    }
}

/// Only later text changes while a conflict is skipped, so it is known by its start.
fn key(conflict: Span) -> String {
    conflict.start().to_string()
}

/// The text for a conflict. A marker needs a line end before it, which a side at the end of the
/// file may not have had. With a `format`, two new paragraphs are kept apart.
fn settled(question: &Question, choice: &Choice, format: Option<&Format>) -> String {
    let sources: PerSide<String> = question.sources.clone().unwrap_or_default();
    let as_written = |party: Party| match question.sides[party].ends_with('\n') {
        true => sources[party].as_str(),
        false => sources[party].trim_end_matches(['\r', '\n']),
    };
    match choice {
        Choice::Ours => as_written(Party::Ours).to_owned(),
        Choice::Theirs => as_written(Party::Theirs).to_owned(),
        Choice::Both => {
            let (ours, theirs) = (with_line_end(&sources.ours), as_written(Party::Theirs));
            let are_new = question
                .base
                .as_ref()
                .is_some_and(|base| base.trim().is_empty());
            let gap = if are_new && format.is_some_and(|format| run_together(&ours, theirs, format))
            {
                "\n"
            } else {
                ""
            };
            [&ours, gap, theirs].concat()
        }
        Choice::Text(text) => text.clone(),
    }
}

/// Whether two paragraphs would be one if nothing stood between them.
fn run_together(first: &str, second: &str, format: &Format) -> bool {
    let Ok(tree) = guarded(|| format.parse(&[first, second].concat())) else {
        return false;
    };
    let [before, after] =
        [first.trim_end().len().saturating_sub(1), first.len()].map(|at| tree.block_at(at));
    !first.is_empty()
        && !second.is_empty()
        && before == after
        && tree[before].kind == Kind::Paragraph
}
