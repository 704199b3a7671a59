//! Writes a merge as text, with git's markers around its conflicts.
//!
//! The notes stand after each marker's label, where rerere and editors ignore them.

use foldhash::HashSet;

use super::notes::{self, PATH_SEPARATOR};
use super::regions::{Region, Regions, first_line};
use crate::merge::{Options, marked};

/// The length of git's markers, unless an attribute sets another.
pub const MARKER_SIZE: usize = 7;
/// How many signs markers grow by at a time. One or two more would be hard to see.
const GROWTH: usize = 4;

/// How a conflict is laid out: git's `merge.conflictStyle`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum ConflictStyle {
    /// Ours and theirs
    #[default]
    Merge,
    /// Ours, the base and theirs
    Diff3,
    /// As diff3, without the lines that both sides start or end with
    Zdiff3,
}

/// The merged text with its conflicts. A marker's line gets only characters that are `storable`.
pub fn write(regions: &Regions, options: &Options, storable: impl Fn(char) -> bool) -> String {
    let mut out = String::with_capacity(regions.clean.len());
    let size = marker_size(regions, options);
    let mut at = 0;
    for conflict in &regions.conflicts {
        out.push_str(&regions.clean[at..conflict.at]);
        at = conflict.at;
        if let Some(party) = options.favour {
            out.push_str(&conflict.texts[party]);
            continue;
        }
        let mut writer = Writer {
            out: &mut out,
            options,
            size,
            line_end: line_end(conflict, &regions.clean),
            storable: &storable,
        };
        writer.conflict(conflict);
    }
    out + &regions.clean[at..]
}

/// The size that was asked for, or a larger one if a line between the markers would read as one of
/// them. The usual such line is a heading's underline of seven `=`.
fn marker_size(regions: &Regions, options: &Options) -> usize {
    let mut taken = HashSet::default();
    for Region { texts, .. } in &regions.conflicts {
        taken.extend(marked::marker_lengths(&texts.ours));
        taken.extend(marked::marker_lengths(&texts.theirs));
        if options.style != ConflictStyle::Merge {
            taken.extend(marked::marker_lengths(&texts.base));
        }
    }
    let mut size = options.marker_size;
    while taken.contains(&size) {
        size += GROWTH;
    }
    size
}

/// The line end for a conflict's markers, which is that of its first line or else of the file's.
fn line_end(conflict: &Region, clean: &str) -> &'static str {
    let line = first_line(&conflict.texts.ours)
        .or_else(|| first_line(&conflict.texts.theirs))
        .or_else(|| first_line(clean));
    match line {
        Some(line) if line.ends_with("\r\n") => "\r\n",
        _ => "\n",
    }
}

/// Writes one conflict.
struct Writer<'w> {
    out: &'w mut String,
    options: &'w Options,
    /// How many signs a marker has.
    size: usize,
    line_end: &'static str,
    storable: &'w dyn Fn(char) -> bool,
}

impl Writer<'_> {
    fn conflict(&mut self, conflict: &Region) {
        let labels = &self.options.labels;
        let path = conflict.heading_path.join(PATH_SEPARATOR);
        self.marker("<", &[&labels.ours, &path, &conflict.notes.ours]);
        self.lines(&conflict.texts.ours);
        if self.options.style != ConflictStyle::Merge {
            self.marker("|", &[&labels.base]);
            self.lines(&conflict.texts.base);
        }
        self.marker("=", &[]);
        self.lines(&conflict.texts.theirs);
        let last_note = conflict.notes.theirs.clone() + &notes::aside(&conflict.reason);
        self.marker(">", &[&labels.theirs, &last_note]);
    }

    /// Writes a marker's line, with those of the captions that are not empty.
    fn marker(&mut self, sign: &str, captions: &[&str]) {
        self.out.push_str(&sign.repeat(self.size));
        if !captions.is_empty() {
            self.out.push(' ');
        }
        let mut shown = captions.to_vec();
        shown.retain(|caption| !caption.is_empty());
        for c in shown.join(": ").chars() {
            match c {
                _ if (self.storable)(c) && !c.is_control() => self.out.push(c),
                '›' => self.out.push('>'),
                '…' => self.out.push_str("..."),
                _ => self.out.push('?'),
            }
        }
        self.out.push_str(self.line_end);
    }

    /// Writes a version's text, and ends its last line so that a marker can follow.
    fn lines(&mut self, text: &str) {
        self.out.push_str(text);
        if !text.is_empty() && !text.ends_with('\n') {
            self.out.push_str(self.line_end);
        }
    }
}
