//! The JSON output: marks with offsets into the files as stored. `docs/outputs.md` describes it.

use serde::Serialize;

use crate::compare::{self, Report, Verdict};
use crate::decode::Form;
use crate::delta::{ChangeKind, Delta, Mark, Op, Relocation, Segment, Status};
use crate::span::{Pair, Side, Span, is_blank};

const SCHEMA: u32 = 1;

pub type Bytes = [usize; 2];

#[derive(Serialize)]
struct Document<'a> {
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

/// A compared text beside its stored bytes.
#[derive(Clone, Copy)]
struct Text<'r> {
    delta: &'r Delta,
    documents: Pair<&'r compare::Document>,
    stored: Pair<&'r [u8]>,
}

impl Text<'_> {
    fn forms(self) -> Pair<Form> {
        self.documents.map(|document| document.storage.form)
    }
}

/// One line of JSON.
pub fn write(reports: &[Report], commit: Option<&str>) -> Vec<u8> {
    let entry = |report: &Report| FileEntry {
        old_path: report
            .file
            .paths
            .old
            .as_ref()
            .map(|_| report.file.name(Side::Old)),
        new_path: report
            .file
            .paths
            .new
            .as_ref()
            .map(|_| report.file.name(Side::New)),
        format: report.file.format().name,
        verdict: report.verdict(),
        fallback: report.fallback.as_ref().map(ToString::to_string),
        marks: marks(report),
    };
    let text: String = serde_json::to_string(&Document {
        schema: SCHEMA,
        commit,
        files: reports.iter().map(entry).collect(),
    })
    .expect("the entries are plain data");
    // JSON lets these control characters stand, and a terminal would act on them.
    let safe = |c: char| {
        if c.is_control() {
            format!("\\u{:04x}", u32::from(c))
        } else {
            c.to_string()
        }
    };
    (if text.contains(char::is_control) {
        text.chars().map(safe).collect()
    } else {
        text
    } + "\n")
        .into_bytes()
}

pub fn marks(report: &Report) -> Vec<MarkEntry> {
    let text = report.text.as_ref().map(|text| Text {
        delta: &text.delta,
        documents: text.documents.as_ref(),
        stored: report.file.bytes.as_deref(),
    });
    match text {
        Some(text) => text
            .delta
            .marks()
            .iter()
            .filter_map(|mark| entry(text, mark))
            .chain(encoding_marks(text))
            .collect(),
        None if report.verdict() == Verdict::Identical => Vec::new(),
        None => bare(
            report
                .file
                .bytes
                .as_ref()
                .map(|bytes| Span::new(0, bytes.len())),
            false,
        )
        .into_iter()
        .collect(),
    }
}

fn entry(text: Text<'_>, mark: &Mark<'_>) -> Option<MarkEntry> {
    let stored: Pair<Option<Span>> =
        Pair::from_fn(|side| mark.spans[side].map(|span| text.documents[side].stored_span(span)));
    if mark.description.is_none() && mark.relocation.is_none() {
        return cosmetic(text, stored.map(Option::unwrap_or_default));
    }
    let lines =
        |side: Side| mark.spans[side].map(|span| text.delta.trees()[side].line_numbers(span));
    let side: Side = if mark.spans.new.is_some() && mark.op != Op::Glue {
        Side::New
    } else {
        Side::Old
    };
    let abroad = mark
        .relocation
        .and_then(|relocation| relocation.abroad.as_ref());
    let differing = |relocation: &Relocation, side: Side, edits_only: bool| {
        let decoded = &text.documents[side];
        let segments = relocation
            .segments
            .iter()
            .filter(|segment| segment.is_edit() || segment.status == Status::Layout && !edits_only);
        let spans = segments.map(|segment| decoded.stored_span(segment.spans[side]));
        spans
            .filter(|span| solid(text.stored[side], *span).next().is_some())
            .map(bytes)
            .collect::<Vec<Bytes>>()
    };
    let details = Details {
        old_lines: lines(Side::Old),
        new_lines: lines(Side::New),
        heading_path: Some(text.delta.trees()[side].heading_path(mark.place[side])),
        kind: mark.description.map(|description| description.kind),
        operation: mark
            .description
            .and_then(|description| description.operation),
        omitted: mark
            .relocation
            .filter(|_| matches!(mark.op, Op::Copy | Op::Glue))
            .map(|relocation| {
                let runs = relocation
                    .segments
                    .iter()
                    .flat_map(|segment| recoded(text, segment));
                let mut ranges: Vec<Bytes> = differing(relocation, side.other(), false);
                ranges.extend(runs.map(|run| bytes(run[side.other()])));
                ranges.sort_unstable();
                ranges
            }),
        move_id: abroad.map(|abroad| abroad.id),
        other_path: abroad.map(|abroad| abroad.path.clone()),
        edited: abroad
            .and(mark.relocation)
            .map(|relocation| differing(relocation, side, true)),
    };
    Some(MarkEntry {
        op: mark.op,
        old: stored.old.map(bytes),
        new: stored.new.map(bytes),
        cosmetic: mark.description.is_none(),
        details,
    })
}

/// Cosmetic marks for text that is the same and stored otherwise.
fn encoding_marks(text: Text<'_>) -> Vec<MarkEntry> {
    let forms = text.forms();
    if forms.old == forms.new {
        return Vec::new();
    }
    let mut marks: Vec<MarkEntry> =
        cosmetic(text, forms.map(|form| Span::new(0, form.bom_bytes().len())))
            .into_iter()
            .collect();
    for (segment, within) in text.delta.all_segments() {
        // A copy or glue marks only its own end. The other lists these runs as omitted.
        let owned = |run: Pair<Span>| {
            Pair::from_fn(|side| {
                if within.is_none_or(|r| r.owns(side)) {
                    run[side]
                } else {
                    Span::at(0)
                }
            })
        };
        marks.extend(
            recoded(text, segment)
                .into_iter()
                .filter_map(|run| cosmetic(text, owned(run))),
        );
    }
    marks
}

/// The runs of a segment's stored bytes that are the same text and differ in more than blanks.
fn recoded(text: Text<'_>, segment: &Segment) -> Vec<Pair<Span>> {
    let forms = text.forms();
    if forms.old == forms.new || segment.status != Status::Same {
        return Vec::new();
    }
    // In code pages only the characters outside ASCII differ; with UTF-16 on one side, all do.
    let all_differ: bool =
        forms.old.encoding != forms.new.encoding && (forms.old.is_utf16() || forms.new.is_utf16());
    let (same, mut at): (&[u8], Pair<usize>) = (
        segment
            .spans
            .old
            .of(text.documents.old.tree.text())
            .as_bytes(),
        segment.spans.map(Span::start),
    );
    let stored = |run: &[u8]| {
        Pair::from_fn(|side| {
            at[side] += run.len();
            text.documents[side].stored_span(Span::new(at[side] - run.len(), at[side]))
        })
    };
    let runs = same
        .chunk_by(|a, b| all_differ || (a.is_ascii(), *a == b'\n') == (b.is_ascii(), *b == b'\n'));
    runs.map(stored)
        .filter(|run| solid(text.stored.old, run.old).ne(solid(text.stored.new, run.new)))
        .collect()
}

/// A cosmetic mark on stored bytes, if they differ in more than blanks.
fn cosmetic(text: Text<'_>, stored: Pair<Span>) -> Option<MarkEntry> {
    if solid(text.stored.old, stored.old).eq(solid(text.stored.new, stored.new)) {
        return None;
    }
    // An underline that grew is marked for what it gained.
    let raw: Pair<&[u8]> = Pair::from_fn(|side| &text.stored[side][stored[side].range()]);
    let narrow: bool = !text.forms().old.is_utf16() && !text.forms().new.is_utf16();
    let shared: usize = raw
        .old
        .iter()
        .zip(raw.new)
        .take_while(|(a, b)| a == b && a.is_ascii_punctuation() && narrow)
        .count();
    bare(
        stored.map(|span| Span::new(span.start() + shared, span.end())),
        true,
    )
}

fn bare(stored: Pair<Span>, cosmetic: bool) -> Option<MarkEntry> {
    let ranges: Pair<Option<Bytes>> = stored.map(|span| (!span.is_empty()).then(|| bytes(span)));
    Some(MarkEntry {
        op: Op::for_sides(ranges.map(|range| range.is_some()))?,
        old: ranges.old,
        new: ranges.new,
        cosmetic,
        details: Details::default(),
    })
}

fn solid(bytes: &[u8], stored: Span) -> impl Iterator<Item = u8> {
    bytes[stored.range()]
        .iter()
        .copied()
        .filter(|&byte| !is_blank(byte))
}

fn bytes(span: Span) -> Bytes {
    [span.start(), span.end()]
}
