//! A true unified diff of the stored lines, with the delta's notes after each hunk's second `@@`.

use sha1::{Digest, Sha1};

use super::notes::{self, FileType, Note};
use super::style::{self, RESET, painted};
use super::{Options, duplicates, escape};
use crate::compare::{Compared, File, Report};
use crate::delta::{Delta, Mark, Op, RelocationKind};
use crate::sequence;
use crate::span::{Pair, Side, Span};

/// As many unchanged lines as git shows around a change.
const DEFAULT_CONTEXT: usize = 3;

pub fn write(report: &Report, options: &Options) -> Vec<u8> {
    let file = &report.file;
    let versions = Pair::from_fn(|side| file.paths[side].as_ref().map(|_| &file.bytes[side][..]));
    let types = file.modes.map(FileType::of);
    // git writes a change of type as a deletion and an addition.
    if versions.old.is_some() && versions.new.is_some() && types.old != types.new {
        let deletion = write_one(report, Pair::new(versions.old, None), options);
        let addition = write_one(report, Pair::new(None, versions.new), options);
        return [deletion, addition].concat();
    }
    write_one(report, versions, options)
}

/// One header and its hunks. A version that does not exist is `None`.
fn write_one(report: &Report, versions: Pair<Option<&[u8]>>, options: &Options) -> Vec<u8> {
    let header = header_lines(report, versions);
    let mut out = style::header(options.palette.as_ref(), &header).into_bytes();
    if let Some(text) = &report.text {
        let marks = duplicates::shown_marks(&text.delta);
        let hunks = Hunks {
            delta: &text.delta,
            lines: versions.map(|bytes| Lines::new(bytes.unwrap_or_default())),
            notes: Pair::from_fn(|side| located_notes(text, &marks, side)),
            options,
        };
        hunks.write(&mut out);
    }
    out
}

fn header_lines(report: &Report, versions: Pair<Option<&[u8]>>) -> Vec<String> {
    let file = &report.file;
    let paths = Pair::from_fn(|side| prefixed_path(file, side));
    let mut lines = vec![format!("diff --git {} {}", paths.old, paths.new)];
    let modes = file.modes;
    if versions.old.is_none() {
        lines.push(format!("new file mode {:06o}", modes.new));
    } else if versions.new.is_none() {
        lines.push(format!("deleted file mode {:06o}", modes.old));
    } else if modes.old != modes.new {
        lines.push(format!("old mode {:06o}", modes.old));
        lines.push(format!("new mode {:06o}", modes.new));
    }
    let bare_paths = Pair::from_fn(|side| quoted("", raw_path(file, side)));
    lines.extend(notes::of_rename(file, &bare_paths));
    if versions.old.unwrap_or_default() == versions.new.unwrap_or_default() {
        return lines;
    }
    let names = Pair::from_fn(|side| versions[side].map_or("/dev/null", |_| &paths[side]));
    if report.text.is_some() {
        // A tab ends a name that holds a space, so that `patch` does not take the rest for a date.
        let tabs = names.map(|name| if name.contains(' ') { "\t" } else { "" });
        lines.push(format!("--- {}{}", names.old, tabs.old));
        lines.push(format!("+++ {}{}", names.new, tabs.new));
    } else {
        // With the objects' full names, `git apply` can take a binary file from the repository.
        let ids = versions.map(|bytes| bytes.map_or_else(|| "0".repeat(40), blob_id));
        lines.push(format!("index {}..{}", ids.old, ids.new));
        lines.push(format!(
            "Binary files {} and {} differ",
            names.old, names.new
        ));
    }
    lines
}

/// Writes the hunks of one file.
struct Hunks<'r> {
    delta: &'r Delta,
    lines: Pair<Lines<'r>>,
    /// In the order of each version.
    notes: Pair<Vec<LocatedNote>>,
    options: &'r Options,
}

impl Hunks<'_> {
    fn write(&self, out: &mut Vec<u8>) {
        let context = self.options.context.unwrap_or(DEFAULT_CONTEXT);
        let bytes = self.lines.as_ref().map(|lines| lines.bytes);
        let changes: Vec<Pair<Span>> = sequence::line_hunks(bytes)
            .iter()
            .map(|spans| Pair::from_fn(|side| self.lines[side].lines_of(spans[side])))
            .collect();
        // Changes share a hunk if their contexts meet.
        let reach = context.saturating_mul(2);
        for group in changes.chunk_by(|a, b| b.old.start() - a.old.end() <= reach) {
            self.write_hunk(out, group, context);
        }
    }

    /// Writes neighbouring changes, each given as the lines that it removes and adds, with their
    /// context.
    fn write_hunk(&self, out: &mut Vec<u8>, changes: &[Pair<Span>], context: usize) {
        let (Some(first), Some(last)) = (changes.first(), changes.last()) else {
            return;
        };
        let changed = Pair::from_fn(|side| first[side].union(last[side]));
        let before = context.min(changed.old.start());
        let after = context.min(self.lines.old.starts.len() - changed.old.end());
        let shown = changed.map(|lines| Span::new(lines.start() - before, lines.end() + after));

        let ranges = format!(
            "@@ -{} +{} @@",
            line_range(shown.old),
            line_range(shown.new)
        );
        let ranges = painted(self.options.palette.as_ref(), |p| &p.frag, &ranges);
        let header = format!("{ranges} {}", self.sentence(changed));
        out.extend(header.trim_end().bytes());
        out.push(b'\n');

        let mut at = shown.old.start();
        for change in changes {
            self.write_lines(out, Sign::Context, Span::new(at, change.old.start()));
            self.write_lines(out, Sign::Removed, change.old);
            self.write_lines(out, Sign::Added, change.new);
            at = change.old.end();
        }
        self.write_lines(out, Sign::Context, Span::new(at, shown.old.end()));
    }

    /// The heading path and the notes for some changed lines. Those of the new version come first.
    fn sentence(&self, changed: Pair<Span>) -> String {
        let Pair { old, new } = Pair::from_fn(|side| self.notes_on(side, changed[side]));
        let trees = self.delta.trees();
        let path = match (new.first(), old.first()) {
            (Some(first), _) => trees.new.heading_path(first.offset),
            (None, Some(first)) => trees.old.heading_path(first.offset),
            (None, None) => Vec::new(),
        };
        notes::sentence(&path, new.iter().chain(old).map(|located| &located.note))
    }

    fn notes_on(&self, side: Side, lines: Span) -> &[LocatedNote] {
        let (notes, bytes) = (&self.notes[side], self.lines[side].bytes_of(lines));
        let from = notes.partition_point(|note| note.stored_offset < bytes.start());
        let to = notes.partition_point(|note| note.stored_offset < bytes.end());
        &notes[from..to]
    }

    fn write_lines(&self, out: &mut Vec<u8>, sign: Sign, lines: Span) {
        let palette = self.options.palette.as_ref();
        let (version, prefix) = match sign {
            Sign::Context => (&self.lines.old, b' '),
            Sign::Removed => (&self.lines.old, b'-'),
            Sign::Added => (&self.lines.new, b'+'),
        };
        let colour = match (palette, sign) {
            (Some(palette), Sign::Removed) => palette.old.as_str(),
            (Some(palette), Sign::Added) => palette.new.as_str(),
            _ => "",
        };
        let bytes = &version.bytes[version.bytes_of(lines).range()];
        for line in bytes.split_inclusive(|&byte| byte == b'\n') {
            out.extend(colour.bytes());
            out.push(prefix);
            // Such a patch is for the eye, so nothing in it may act on the terminal.
            if palette.is_some() || self.options.terminal {
                let safe = escape::lines(&String::from_utf8_lossy(line));
                out.extend(safe.trim_end_matches('\n').bytes());
            } else {
                out.extend(line.strip_suffix(b"\n").unwrap_or(line));
            }
            if !colour.is_empty() {
                out.extend(RESET.bytes());
            }
            out.push(b'\n');
            if !line.ends_with(b"\n") {
                out.extend(b"\\ No newline at end of file\n");
            }
        }
    }
}

#[derive(Clone, Copy)]
enum Sign {
    Context,
    Removed,
    Added,
}

/// A version's stored bytes, and where each of its lines starts.
struct Lines<'r> {
    bytes: &'r [u8],
    starts: Vec<usize>,
}

impl<'r> Lines<'r> {
    fn new(bytes: &'r [u8]) -> Lines<'r> {
        let after_feeds = memchr::memchr_iter(b'\n', bytes).map(|feed| feed + 1);
        let starts = std::iter::once(0)
            .chain(after_feeds)
            .filter(|&start| start < bytes.len())
            .collect();
        Lines { bytes, starts }
    }

    /// The lines, counted from 0, that start within a range of bytes.
    fn lines_of(&self, bytes: Span) -> Span {
        let first = self.starts.partition_point(|&start| start < bytes.start());
        let end = self.starts.partition_point(|&start| start < bytes.end());
        Span::new(first, end)
    }

    fn bytes_of(&self, lines: Span) -> Span {
        Span::new(self.start_of(lines.start()), self.start_of(lines.end()))
    }

    fn start_of(&self, line: usize) -> usize {
        self.starts.get(line).copied().unwrap_or(self.bytes.len())
    }
}

/// A range of lines as a unified diff gives it. An empty one is named by the line before it.
fn line_range(lines: Span) -> String {
    if lines.is_empty() {
        format!("{},0", lines.start())
    } else {
        format!("{},{}", lines.start() + 1, lines.len())
    }
}

/// A note, and where it belongs in the text and in the stored file.
struct LocatedNote {
    offset: usize,
    stored_offset: usize,
    note: Note,
}

/// The notes on one version, in its order.
fn located_notes(text: &Compared, marks: &[Mark<'_>], side: Side) -> Vec<LocatedNote> {
    let mut located = Vec::new();
    for mark in marks {
        if let Some(span) = mark.spans[side]
            && let Some(note) = note_on(&text.delta, mark, side)
        {
            let stored = text.documents[side].stored_span(Span::at(span.start()));
            located.push(LocatedNote {
                offset: span.start(),
                stored_offset: stored.start(),
                note,
            });
        }
    }
    located.sort_by_key(|note| note.offset);
    located
}

/// What a mark says of one version. A patch shows changes of layout as well, so they get a note
/// too.
fn note_on(delta: &Delta, mark: &Mark<'_>, side: Side) -> Option<Note> {
    match mark.relocation {
        Some(relocation) if relocation.kind == RelocationKind::Reorder => None,
        Some(relocation) if !relocation.owns(side) => None,
        Some(relocation) => Some(notes::of_relocation(delta, relocation, side)),
        None if mark.description.is_none() && mark.op == Op::Update => {
            Some(Note::Word("formatting"))
        }
        None => notes::of_edit(mark),
    }
}

/// A version's path, or that of the other if this one does not exist.
fn raw_path(file: &File, side: Side) -> &[u8] {
    let path = file.paths[side].as_deref();
    path.or(file.paths[side.other()].as_deref())
        .unwrap_or_default()
}

fn prefixed_path(file: &File, side: Side) -> String {
    let prefix = match side {
        Side::Old => "a/",
        Side::New => "b/",
    };
    let path = raw_path(file, side);
    quoted(prefix, path.strip_prefix(b"/").unwrap_or(path))
}

/// A path as git writes it: in C's quotes if it has anything but printable ASCII.
fn quoted(prefix: &str, path: &[u8]) -> String {
    let quoted = escape::path_as_git(&[prefix.as_bytes(), path].concat(), true);
    String::from_utf8_lossy(&quoted).into_owned()
}

/// The name that git gives to a blob with these contents.
fn blob_id(contents: &[u8]) -> String {
    let digest = Sha1::new()
        .chain_update(format!("blob {}\0", contents.len()))
        .chain_update(contents)
        .finalize();
    digest.iter().map(|byte| format!("{byte:02x}")).collect()
}
