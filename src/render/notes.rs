//! The words that say what happened: in a hunk's header, and for a whole file.

use encoding_rs::UTF_8;

use super::{counted, escape};
use crate::compare::{Compared, Report};
use crate::decode::Form;
use crate::delta::{ChangeKind, Delta, Mark, Op, Relocation, RelocationKind};
use crate::span::{Pair, Side};

/// A header names this many relocations and counts the rest.
const NAMED_RELOCATIONS: usize = 4;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Note {
    Word(&'static str),
    /// One end of a relocation: what it is, where the other end is, and what else there is to say.
    Relocation {
        subject: String,
        /// The title, if it is a section.
        section: Option<String>,
        end: Side,
        way: String,
        remarks: String,
    },
}

/// What a header says of one relocation. A hunk may hold both its ends.
#[derive(Default)]
struct Phrase<'n> {
    subject: &'n str,
    ways: Pair<&'n str>,
    remarks: String,
}

pub fn of_edit(mark: &Mark<'_>) -> Option<Note> {
    let description = mark.description?;
    Some(Note::Word(
        match (description.operation, description.kind, mark.op) {
            (Some(operation), ..) => operation,
            (_, ChangeKind::Markup, Op::Insert) => "markup added",
            (_, ChangeKind::Markup, Op::Delete) => "markup removed",
            (_, ChangeKind::Markup, _) => "markup changed",
            (_, ChangeKind::Link, Op::Update) => "link target changed",
            (_, _, Op::Insert) => "insert",
            (_, _, Op::Delete) => "delete",
            _ => "update",
        },
    ))
}

/// The note at one end of a relocation, which points to the other.
pub fn of_relocation(delta: &Delta, relocation: &Relocation, end: Side) -> Note {
    let other: Side = end.other();
    let line: usize = delta.trees_of(relocation)[other].line_numbers(relocation.spans[other])[0];
    let file: String = relocation
        .abroad
        .as_ref()
        .map(|abroad| format!("{} ", abroad.path))
        .unwrap_or_default();
    let (name, way) = match relocation.kind {
        RelocationKind::Copy => ("copy", "of"),
        RelocationKind::Glue => ("glue", "into"),
        _ => ("move", Pair::new("to", "from")[end]),
    };
    let mut remarks: String = String::new();
    if relocation.edits() > 0 && (end == Side::New || relocation.kind == RelocationKind::Glue) {
        remarks += &format!(", with {}", counted(relocation.edits(), "edit"));
    }
    if let Some(operation) = delta
        .describe_relocation(relocation)
        .operation
        .filter(|_| end == Side::New)
    {
        remarks += &format!(" ({operation})");
    }
    Note::Relocation {
        subject: format!(
            "{name} #{}, {}",
            relocation.number,
            delta.subject(relocation)
        ),
        section: delta.section(relocation),
        end,
        way: format!("{way} {file}line {line}"),
        remarks,
    }
}

/// "Boats › Hours: update, markup added".
pub fn sentence<'n>(path: &[String], notes: impl Iterator<Item = &'n Note>) -> String {
    let (mut words, mut named, mut more): (Vec<&str>, Vec<Phrase<'_>>, usize) = Default::default();
    for note in notes {
        match note {
            Note::Word(word) => words.extend((!words.contains(word)).then_some(word)),
            Note::Relocation {
                subject,
                end,
                way,
                remarks,
                ..
            } => {
                let index: usize = named
                    .iter()
                    .position(|known| known.subject == subject)
                    .unwrap_or(named.len());
                if index == named.len() && index < NAMED_RELOCATIONS {
                    named.push(Phrase {
                        subject,
                        ..Phrase::default()
                    });
                }
                match named.get_mut(index) {
                    Some(phrase) => {
                        phrase.ways[*end] = way;
                        phrase.remarks += remarks;
                    }
                    None => more += 1,
                }
            }
        }
    }
    let phrase = |Phrase {
                      subject,
                      ways,
                      remarks,
                  }: Phrase<'_>| {
        format!(
            "{subject}, {}{remarks}",
            [ways.new, ways.old].join(" ").trim()
        )
    };
    let mut parts: Vec<String> = named
        .into_iter()
        .map(phrase)
        .chain((more > 0).then(|| format!("{more} more")))
        .collect();
    parts.extend((!words.is_empty()).then(|| words.join(", ")));
    let halves: [String; 2] = [path.join(" › "), parts.join("; ")];
    escape::line(
        &halves
            .into_iter()
            .filter(|half| !half.is_empty())
            .collect::<Vec<_>>()
            .join(": "),
    )
}

/// What is true of the file as a whole: that it is new, renamed, a link, or compared by line.
pub fn of_file(report: &Report) -> Vec<String> {
    let (file, mut lines) = (&report.file, Vec::new());
    let what = |mode: u32| match mode >> 12 {
        0o12 => "symbolic link",
        0o16 => "submodule",
        _ => "file",
    };
    match (&file.paths.old, &file.paths.new) {
        (None, _) => lines.push(format!(
            "new {} mode {:06o}",
            what(file.modes.new),
            file.modes.new
        )),
        (_, None) => lines.push(format!(
            "deleted {} mode {:06o}",
            what(file.modes.old),
            file.modes.old
        )),
        _ if file.modes.old != file.modes.new => lines.extend([
            format!("old mode {:06o}", file.modes.old),
            format!("new mode {:06o}", file.modes.new),
        ]),
        _ if what(file.modes.new) != "file" => lines.push(what(file.modes.new).to_owned()),
        _ => {}
    }
    if file.renamed {
        let verb: &str = if file.copied { "copy" } else { "rename" };
        lines.extend(
            [("from", Side::Old), ("to", Side::New)]
                .map(|(way, side)| format!("{verb} {way} {}", escape::line(&file.name(side)))),
        );
    }
    lines
}

/// The format, and why it was not used if it was not.
pub fn of_format(report: &Report) -> String {
    match (&report.fallback, report.file.format) {
        (None, _) => report.file.format().name.to_owned(),
        (Some(reason), None) => format!("by line: {reason}"),
        (Some(reason), Some(format)) => {
            escape::line(&format!("{}, by line: {reason}", format.name))
        }
    }
}

/// The one line that formatting changes fold into.
pub fn of_formatting(report: &Report, text: &Compared) -> Option<String> {
    let forms: Pair<Form> = text
        .documents
        .as_ref()
        .map(|document| document.storage.form);
    let mut parts: Vec<String> = Vec::new();
    if !report.file.bytes.old.is_empty() && !report.file.bytes.new.is_empty() {
        let plain: bool = text.documents.old.storage.fits_any_code_page && !forms.new.is_utf16()
            || text.documents.new.storage.fits_any_code_page && !forms.old.is_utf16();
        if forms.old.encoding != forms.new.encoding && !plain {
            parts.push(format!(
                "encoding {} → {}",
                forms.old.encoding.name(),
                forms.new.encoding.name()
            ));
        }
        if forms.old.bom != forms.new.bom
            && (parts.is_empty()
                || [forms.old, forms.new]
                    .iter()
                    .any(|form| form.bom && form.encoding == UTF_8))
        {
            parts.push(format!(
                "byte-order mark {}",
                if forms.new.bom { "added" } else { "removed" }
            ));
        }
        if forms.old.line_end != forms.new.line_end {
            parts.push(format!(
                "line ends {} → {}",
                forms.old.line_end.name(),
                forms.new.line_end.name()
            ));
        }
    }
    parts.extend(
        Some(text.formatting_changes())
            .filter(|&count| count > 0)
            .map(|count| format!("{} of layout or order", counted(count, "change"))),
    );
    (!parts.is_empty()).then(|| parts.join(", "))
}
