//! The JSON output: marks with offsets into the files as stored. `docs/outputs.md` describes it.

use serde::Serialize;

use super::{duplicates, notes};
use crate::compare::{Document, Report, Verdict};
use crate::decode::Form;
use crate::delta::{ChangeKind, Delta, Mark, Op, Operation, Relocation, Segment, Status};
use crate::span::{Pair, Side, Span, is_blank};

pub const SCHEMA: u32 = 1;

/// One line of JSON.
pub fn write(reports: &[Report], commit: Option<&str>) -> Vec<u8> {
    let envelope = Envelope {
        schema: SCHEMA,
        commit,
        files: reports.iter().map(file_entry).collect(),
    };
    line(&envelope)
}

/// A value as one line of JSON that is safe on a terminal.
pub fn line(envelope: &impl Serialize) -> Vec<u8> {
    let json = serde_json::to_string(envelope).expect("the entries are plain data");
    (without_controls(json) + "\n").into_bytes()
}

/// The marks of one file. A binary file that changed has one, over all of it.
pub fn marks(report: &Report) -> Vec<MarkEntry> {
    let unpacked = report
        .unpacked_texts()
        .map(|texts| texts.map(str::as_bytes));
    let stored = unpacked.unwrap_or(report.file.bytes.as_deref());
    let Some(text) = &report.text else {
        if report.verdict() == Verdict::Identical {
            return Vec::new();
        }
        let whole = stored.map(|bytes| Span::new(0, bytes.len()));
        return Vec::from_iter(bare_entry(whole));
    };
    let text = StoredText {
        delta: &text.delta,
        documents: text.documents.as_ref(),
        forms: text
            .documents
            .as_ref()
            .map(|document| document.storage.form),
        stored,
    };
    let marks = text.delta.marks();
    let entries = marks.iter().filter_map(|mark| text.entry(mark));
    entries.chain(text.encoding_entries()).collect()
}

/// A half-open range of stored bytes.
pub type Bytes = [usize; 2];

#[derive(Serialize)]
struct Envelope<'a> {
    schema: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    commit: Option<&'a str>,
    files: Vec<FileEntry>,
}

#[derive(Serialize)]
struct FileEntry {
    old_path: Option<String>,
    new_path: Option<String>,
    format: &'static str,
    verdict: Verdict,
    fallback: Option<String>,
    marks: Vec<MarkEntry>,
    /// Of a container: what the marks' ranges are offsets into.
    #[serde(skip_serializing_if = "Option::is_none")]
    texts: Option<Texts>,
}

#[derive(Serialize)]
struct Texts {
    old: String,
    new: String,
}

#[derive(Serialize)]
pub struct MarkEntry {
    pub op: Op,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub old: Option<Bytes>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub new: Option<Bytes>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub cosmetic: bool,
    #[serde(flatten)]
    pub details: Details,
}

#[derive(Default, Serialize)]
pub struct Details {
    #[serde(skip_serializing_if = "Option::is_none")]
    old_lines: Option<[usize; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    new_lines: Option<[usize; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub heading_path: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    kind: Option<ChangeKind>,
    #[serde(skip_serializing_if = "Option::is_none")]
    operation: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub omitted: Option<Vec<Bytes>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    move_id: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    other_path: Option<String>,
    /// Of a move between files: the ranges of this end that the other lacks.
    #[serde(skip_serializing_if = "Option::is_none")]
    edited: Option<Vec<Bytes>>,
}

fn file_entry(report: &Report) -> FileEntry {
    let file = &report.file;
    let paths = Pair::from_fn(|side| file.paths[side].is_some().then(|| file.name(side)));
    FileEntry {
        old_path: paths.old,
        new_path: paths.new,
        format: file.format().name,
        verdict: report.verdict(),
        fallback: report.fallback.as_ref().map(ToString::to_string),
        marks: marks(report),
        texts: report.unpacked_texts().map(|texts| Texts {
            old: texts.old.to_owned(),
            new: texts.new.to_owned(),
        }),
    }
}

/// Escapes the control characters that JSON lets stand, because a terminal would act on them.
fn without_controls(json: String) -> String {
    if !json.contains(char::is_control) {
        return json;
    }
    let mut safe = String::with_capacity(json.len());
    for c in json.chars() {
        if c.is_control() {
            safe += &format!("\\u{:04x}", u32::from(c));
        } else {
            safe.push(c);
        }
    }
    safe
}

/// A compared text beside its stored bytes.
struct StoredText<'r> {
    delta: &'r Delta,
    documents: Pair<&'r Document>,
    forms: Pair<Form>,
    stored: Pair<&'r [u8]>,
}

impl StoredText<'_> {
    /// The entry for a mark, unless the mark covers only blanks that mean nothing.
    fn entry(&self, mark: &Mark<'_>) -> Option<MarkEntry> {
        let stored =
            Pair::from_fn(|side| Some(self.documents[side].stored_span(mark.spans[side]?)));
        if mark.description.is_none() && mark.relocation.is_none() {
            return self.cosmetic_entry(stored.map(Option::unwrap_or_default));
        }
        Some(MarkEntry {
            op: mark.op,
            old: stored.old.map(bytes),
            new: stored.new.map(bytes),
            cosmetic: mark.description.is_none(),
            details: self.details(mark),
        })
    }

    fn details(&self, mark: &Mark<'_>) -> Details {
        let trees = self.delta.trees();
        let lines = Pair::from_fn(|side| Some(trees[side].line_numbers(mark.spans[side]?)));
        let side = notes::home_side(mark);
        let mut details = Details {
            old_lines: lines.old,
            new_lines: lines.new,
            heading_path: Some(trees[side].heading_path(mark.place[side])),
            ..Details::default()
        };
        if let Some(description) = mark.description {
            details.kind = Some(description.kind);
            details.operation = description.operation.map(Operation::name_in_json);
        }
        if let Some(relocation) = mark.relocation {
            if let Some(abroad) = &relocation.abroad {
                let edits = relocation.segments.iter().filter(|s| s.is_edit());
                details.move_id = Some(abroad.id);
                details.other_path = Some(abroad.path.clone());
                details.edited = Some(self.solid_ranges(edits, side));
            } else if duplicates::is_duplicate(relocation) {
                details.omitted = Some(self.omitted(relocation, side.other()));
            }
        }
        details
    }

    /// The ranges of the twin that a copy or glue lacks, or stores in other bytes.
    fn omitted(&self, duplicate: &Relocation, twin: Side) -> Vec<Bytes> {
        let segments = &duplicate.segments;
        let differing = segments.iter().filter(|s| s.status != Status::Same);
        let mut ranges = self.solid_ranges(differing, twin);
        for segment in segments {
            for run in self.recoded_runs(segment) {
                ranges.push(bytes(run[twin]));
            }
        }
        ranges.sort_unstable();
        ranges
    }

    /// The stored range of one side of each segment, without those that are all blanks.
    fn solid_ranges<'s>(
        &self,
        segments: impl Iterator<Item = &'s Segment>,
        side: Side,
    ) -> Vec<Bytes> {
        segments
            .map(|segment| self.documents[side].stored_span(segment.spans[side]))
            .filter(|&span| self.solid(side, span).next().is_some())
            .map(bytes)
            .collect()
    }

    /// Cosmetic entries for text that is the same in both versions and is stored in other bytes.
    fn encoding_entries(&self) -> Vec<MarkEntry> {
        let mut entries = Vec::new();
        if self.forms.old == self.forms.new {
            return entries;
        }
        let byte_order_marks = self.forms.map(|form| Span::new(0, form.bom_bytes().len()));
        entries.extend(self.cosmetic_entry(byte_order_marks));
        for (segment, within) in self.delta.all_segments() {
            for mut run in self.recoded_runs(segment) {
                // A copy or glue marks only its own end. The runs of its twin are listed as
                // omitted.
                for side in Side::BOTH {
                    if within.is_some_and(|relocation| !relocation.owns(side)) {
                        run[side] = Span::at(0);
                    }
                }
                entries.extend(self.cosmetic_entry(run));
            }
        }
        entries
    }

    /// The runs of a segment's stored bytes that are the same text and differ in more than blanks.
    fn recoded_runs(&self, segment: &Segment) -> Vec<Pair<Span>> {
        let Pair { old, new } = self.forms;
        let mut runs = Vec::new();
        if old == new || segment.status != Status::Same {
            return runs;
        }
        // Between code pages only the characters outside ASCII differ. With UTF-16 on one side, all
        // do.
        let all_differ = old.encoding != new.encoding && (old.is_utf16() || new.is_utf16());
        let text = segment.spans.old.of(self.documents.old.tree.text());
        let mut at = segment.spans.map(Span::start);
        for run in text
            .as_bytes()
            .chunk_by(|&a, &b| all_differ || are_stored_alike(a, b))
        {
            let spans = at.map(|start| Span::new(start, start + run.len()));
            let stored = Pair::from_fn(|side| self.documents[side].stored_span(spans[side]));
            if self.differ_beyond_blanks(stored) {
                runs.push(stored);
            }
            at = spans.map(Span::end);
        }
        runs
    }

    /// A cosmetic entry for stored bytes, if they differ in more than blanks.
    fn cosmetic_entry(&self, stored: Pair<Span>) -> Option<MarkEntry> {
        if !self.differ_beyond_blanks(stored) {
            return None;
        }
        // An underline that grew is marked only for what it gained.
        let shared = self.shared_signs(stored);
        let rest = stored.map(|span| Span::new(span.start() + shared, span.end()));
        Some(MarkEntry {
            cosmetic: true,
            ..bare_entry(rest)?
        })
    }

    /// How many punctuation signs both stored spans start with. In UTF-16 a byte is not a sign, so
    /// none count. Nor does the `&` of a reference, which would leave its name to look like a word.
    fn shared_signs(&self, stored: Pair<Span>) -> usize {
        if self.forms.old.is_utf16() || self.forms.new.is_utf16() {
            return 0;
        }
        let Pair { old, new } = Pair::from_fn(|side| &self.stored[side][stored[side].range()]);
        old.iter()
            .zip(new)
            .take_while(|(old, new)| old == new && old.is_ascii_punctuation() && **old != b'&')
            .count()
    }

    fn differ_beyond_blanks(&self, stored: Pair<Span>) -> bool {
        let Pair { old, new } = Pair::from_fn(|side| self.solid(side, stored[side]));
        old.ne(new)
    }

    /// The stored bytes of a span that are not blank.
    fn solid(&self, side: Side, stored: Span) -> impl Iterator<Item = u8> {
        let bytes = self.stored[side][stored.range()].iter().copied();
        bytes.filter(|&byte| !is_blank(byte))
    }
}

/// Line feeds, the rest of ASCII and all other characters are three classes, and each may be stored
/// in its own way.
fn are_stored_alike(a: u8, b: u8) -> bool {
    a.is_ascii() == b.is_ascii() && (a == b'\n') == (b == b'\n')
}

/// An entry with ranges and no details, or `None` if both ranges are empty.
fn bare_entry(stored: Pair<Span>) -> Option<MarkEntry> {
    let ranges = stored.map(|span| (!span.is_empty()).then(|| bytes(span)));
    Some(MarkEntry {
        op: Op::for_sides(ranges.map(|range| range.is_some()))?,
        old: ranges.old,
        new: ranges.new,
        cosmetic: false,
        details: Details::default(),
    })
}

fn bytes(span: Span) -> Bytes {
    [span.start(), span.end()]
}
