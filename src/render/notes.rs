//! The words that say what happened: in a hunk's header, and for a whole file.

use std::collections::BTreeSet;

use encoding_rs::UTF_8;

use super::{counted, duplicates, escape};
use crate::compare::{Compared, File, Report};
use crate::delta::{ChangeKind, Delta, Mark, Op, Relocation};
use crate::span::{Pair, Side};

/// A header names this many relocations and counts the rest, so that it stays within a few lines.
const NAMED_RELOCATIONS: usize = 4;

/// One thing that happens in a hunk.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Note {
    /// A kind of edit, such as "update" or "paragraph split".
    Word(&'static str),
    Move(MoveEnd),
    /// A copy or a glue, as in "item added at line 5, like old line 3".
    Duplicate(String),
}

/// One end of a move.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MoveEnd {
    pub end: Side,
    /// The title, if a section moved.
    pub section: Option<String>,
    /// As in "move #1, paragraph". Both ends have the same.
    subject: String,
    /// As in "from line 3".
    other_end: String,
    /// As in ", with 2 edits".
    remarks: String,
}

/// A hunk's heading path and notes on one line, as in "Boats › Hours: update, markup added".
pub fn sentence<'n>(path: &[String], notes: impl Iterator<Item = &'n Note>) -> String {
    let mut summary = Summary::default();
    for note in notes {
        summary.add(note);
    }
    let mut line = path.join(" › ");
    let events = summary.text();
    if !line.is_empty() && !events.is_empty() {
        line += ": ";
    }
    escape::line(&(line + &events))
}

/// The notes of a hunk, without repetitions.
#[derive(Default)]
struct Summary<'n> {
    named: Vec<Phrase<'n>>,
    /// How many notes on relocations found no room in `named`.
    unnamed: usize,
    words: Vec<&'static str>,
}

/// What a header says of one relocation. A hunk may hold both ends of a move.
#[derive(Default)]
struct Phrase<'n> {
    subject: &'n str,
    /// What each end that is in the hunk says of the other.
    other_ends: Pair<&'n str>,
    remarks: String,
}

impl<'n> Summary<'n> {
    fn add(&mut self, note: &'n Note) {
        match note {
            Note::Word(word) if self.words.contains(word) => {}
            Note::Word(word) => self.words.push(word),
            Note::Move(moved) => {
                if let Some(phrase) = self.name(&moved.subject) {
                    phrase.other_ends[moved.end] = &moved.other_end;
                    phrase.remarks += &moved.remarks;
                }
            }
            Note::Duplicate(text) => {
                self.name(text);
            }
        }
    }

    /// Finds or starts the phrase for a subject. If there is no room for it, it is only counted.
    fn name(&mut self, subject: &'n str) -> Option<&mut Phrase<'n>> {
        if let Some(known) = self.named.iter().position(|p| p.subject == subject) {
            return self.named.get_mut(known);
        }
        if self.named.len() == NAMED_RELOCATIONS {
            self.unnamed += 1;
            return None;
        }
        self.named.push(Phrase {
            subject,
            ..Phrase::default()
        });
        self.named.last_mut()
    }

    fn text(&self) -> String {
        let mut parts: Vec<String> = self.named.iter().map(Phrase::text).collect();
        if self.unnamed > 0 {
            parts.push(format!("{} more", self.unnamed));
        }
        if !self.words.is_empty() {
            parts.push(self.words.join(", "));
        }
        parts.join("; ")
    }
}

impl Phrase<'_> {
    fn text(&self) -> String {
        let route = format!("{} {}", self.other_ends.new, self.other_ends.old);
        match route.trim() {
            "" => self.subject.to_owned(),
            route => format!("{}, {route}{}", self.subject, self.remarks),
        }
    }
}

/// The version whose headings a mark stands under: the new one, unless the mark has no text of its
/// own there.
pub fn home_side(mark: &Mark<'_>) -> Side {
    if mark.spans.new.is_some() && mark.op != Op::Glue {
        Side::New
    } else {
        Side::Old
    }
}

/// The note on a deletion, insertion or update. A cosmetic one has none.
pub fn of_edit(mark: &Mark<'_>) -> Option<Note> {
    let description = mark.description?;
    if let Some(operation) = description.operation {
        return Some(Note::Word(operation.name()));
    }
    Some(Note::Word(match (description.kind, mark.op) {
        (ChangeKind::Markup, Op::Insert) => "markup added",
        (ChangeKind::Markup, Op::Delete) => "markup removed",
        (ChangeKind::Markup, _) => "markup changed",
        (ChangeKind::Output, Op::Insert) => "output added",
        (ChangeKind::Output, Op::Delete) => "output removed",
        (ChangeKind::Output, _) => "output changed",
        (ChangeKind::Link, Op::Update) => "link target changed",
        (_, Op::Insert) => "insert",
        (_, Op::Delete) => "delete",
        _ => "update",
    }))
}

/// The note at one end of a relocation, which points to the other end.
pub fn of_relocation(delta: &Delta, relocation: &Relocation, end: Side) -> Note {
    let other = end.other();
    let [line, _] = delta.trees_of(relocation)[other].line_numbers(relocation.spans[other]);
    let subject = delta.subject(relocation);
    if duplicates::is_duplicate(relocation) {
        // The hunk may hold much other new or deleted text, so the note says which line it means.
        let [own, _] = delta.trees()[end].line_numbers(relocation.spans[end]);
        let (verb, relation) = match (end, relocation.edits()) {
            (Side::New, 0) => ("added", "copy of old"),
            (Side::New, _) => ("added", "like old"),
            (Side::Old, 0) => ("removed", "duplicate of new"),
            (Side::Old, _) => ("removed", "like new"),
        };
        return Note::Duplicate(format!(
            "{subject} {verb} at line {own}, {relation} line {line}"
        ));
    }
    let (direction, remarks) = match end {
        Side::Old => ("to", String::new()),
        Side::New => ("from", remarks_on_arrival(delta, relocation)),
    };
    Note::Move(MoveEnd {
        end,
        section: delta.section(relocation),
        subject: format!("move #{}, {subject}", relocation.number),
        other_end: match &relocation.abroad {
            Some(abroad) => format!("{direction} {} line {line}", abroad.path),
            None => format!("{direction} line {line}"),
        },
        remarks,
    })
}

fn remarks_on_arrival(delta: &Delta, relocation: &Relocation) -> String {
    let mut remarks = String::new();
    if relocation.edits() > 0 {
        remarks += &format!(", with {}", counted(relocation.edits(), "edit"));
    }
    if let Some(operation) = delta.describe_relocation(relocation).operation {
        remarks += &format!(" ({})", operation.name());
    }
    remarks
}

/// What is true of the file as a whole: that it is new, deleted, renamed or a link, or has another
/// mode.
pub fn of_file(report: &Report) -> Vec<String> {
    let file = &report.file;
    let Pair { old, new } = file.modes;
    let types = file.modes.map(FileType::of);
    let mut lines = Vec::new();
    if file.paths.old.is_none() {
        lines.push(format!("new {} mode {new:06o}", types.new.name()));
    } else if file.paths.new.is_none() {
        lines.push(format!("deleted {} mode {old:06o}", types.old.name()));
    } else if old != new {
        lines.push(format!("old mode {old:06o}"));
        lines.push(format!("new mode {new:06o}"));
    } else if types.new != FileType::Regular {
        lines.push(types.new.name().to_owned());
    }
    let names = Pair::from_fn(|side| escape::line(&file.name(side)));
    lines.extend(of_rename(file, &names));
    lines
}

/// The two lines in which git tells of a renamed or copied file, or none.
pub fn of_rename(file: &File, names: &Pair<String>) -> Vec<String> {
    if !file.renamed {
        return Vec::new();
    }
    let verb = if file.copied { "copy" } else { "rename" };
    vec![
        format!("{verb} from {}", names.old),
        format!("{verb} to {}", names.new),
    ]
}

/// What the upper bits of a git mode stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FileType {
    Regular,
    SymbolicLink,
    Submodule,
}

impl FileType {
    pub fn of(mode: u32) -> FileType {
        match mode & 0o170_000 {
            0o120_000 => FileType::SymbolicLink,
            0o160_000 => FileType::Submodule,
            _ => FileType::Regular,
        }
    }

    fn name(self) -> &'static str {
        match self {
            FileType::Regular => "file",
            FileType::SymbolicLink => "symbolic link",
            FileType::Submodule => "submodule",
        }
    }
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
    let mut parts = Vec::new();
    // An empty version has no encoding or line ends to compare.
    if !report.file.bytes.old.is_empty() && !report.file.bytes.new.is_empty() {
        parts = of_storage(text);
        parts.extend(of_incidentals(text));
    }
    let changes = text.formatting_changes();
    if changes > 0 {
        parts.push(format!("{} of layout or order", counted(changes, "change")));
    }
    (!parts.is_empty()).then(|| parts.join(", "))
}

/// What has changed in a container besides its text.
fn of_incidentals(text: &Compared) -> Vec<String> {
    let Pair {
        old: Some(old),
        new: Some(new),
    } = text
        .documents
        .as_ref()
        .map(|document| document.extras.as_ref())
    else {
        return Vec::new();
    };
    let names: BTreeSet<&String> = old
        .incidentals
        .keys()
        .chain(new.incidentals.keys())
        .collect();
    let changed = names
        .into_iter()
        .filter(|&name| old.incidentals.get(name) != new.incidentals.get(name));
    let mut parts: Vec<String> = changed.map(|name| escape::line(name)).collect();
    if parts.is_empty() && text.documents.old.tree.text() == text.documents.new.tree.text() {
        parts.push("saved again".to_owned());
    }
    parts
}

/// How the encoding, the byte-order mark and the line ends changed.
fn of_storage(text: &Compared) -> Vec<String> {
    let storage = text.documents.as_ref().map(|document| &document.storage);
    let Pair { old, new } = storage.map(|storage| storage.form);
    let mut parts = Vec::new();

    // A version that reads the same in every code page may as well be in that of the other.
    let may_be_same_encoding = storage.old.fits_any_code_page && !new.is_utf16()
        || storage.new.fits_any_code_page && !old.is_utf16();
    let recoded = old.encoding != new.encoding && !may_be_same_encoding;
    if recoded {
        let (from, to) = (old.encoding.name(), new.encoding.name());
        parts.push(format!("encoding {from} → {to}"));
    }
    // The mark that comes or goes with UTF-16 is no news.
    let marks_utf8 = old.bom && old.encoding == UTF_8 || new.bom && new.encoding == UTF_8;
    if old.bom != new.bom && (!recoded || marks_utf8) {
        let verb = if new.bom { "added" } else { "removed" };
        parts.push(format!("byte-order mark {verb}"));
    }
    if old.line_end != new.line_end {
        let (from, to) = (old.line_end.name(), new.line_end.name());
        parts.push(format!("line ends {from} → {to}"));
    }
    parts
}
