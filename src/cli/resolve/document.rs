//! One document in conflict: whether it has been edited, and how it is merged again and written.

use std::path::{Path, PathBuf};

use foldhash::HashSet;
use memchr::memmem;

use super::{EDITED_TEXT, NO_TEXT, Outcome, UNCLEAR, UNMARKED, doubts};
use crate::cli::merge::{list_decisions, report};
use crate::cli::{Result, about, files, say};
use crate::decode::{self, Decoded, Form};
use crate::git;
use crate::merge::{self, Merged, Options, Party};
use crate::parse::{Format, VERBATIM};
use crate::render::counted;
use crate::span::{self, Span, Versions};

/// How many of the lines that git would keep are looked for. Each costs a search of the result.
const LINES_SOUGHT: usize = 2000;

/// A document in conflict.
pub struct Unmerged<'a> {
    /// Relative to the top of the work tree.
    pub path: &'a Path,
    pub on_disk: PathBuf,
    pub stored: Versions<Vec<u8>>,
    /// The work tree's file, in the encoding that the repository holds it in.
    pub current: Vec<u8>,
    pub options: Options,
}

impl Unmerged<'_> {
    /// Merges again, and with a `side` settles each conflict that is left in its favour.
    pub fn resolve(&mut self, side: Option<Party>) -> Result<Outcome> {
        let merged = merge::merge(self.versions(), &self.options);
        match side {
            None if self.is_edited(&merged) => Ok(Outcome::LeftAlone(EDITED_TEXT)),
            Some(side) if self.is_edited(&merged) => self.settle_markers(side),
            Some(side) if merged.conflicts > 0 => {
                let settled = self.settled_for(side);
                if settled.conflicts > 0 {
                    return Ok(Outcome::LeftAlone(NO_TEXT));
                }
                self.write_merged(&settled)?;
                self.say_settled(merged.conflicts, side);
                self.say_what_git_would_keep(&settled, side);
                self.say_doubt(&merged, &settled);
                list_decisions(&merged);
                Ok(Outcome::Clean)
            }
            _ => {
                self.write_merged(&merged)?;
                Ok(self.report(&merged))
            }
        }
    }

    pub fn settled_for(&self, side: Party) -> Merged {
        merge::merge(self.versions(), &self.options.favouring(side))
    }

    pub fn report(&self, merged: &Merged) -> Outcome {
        report(self.path, merged, &self.options, || {
            "redleaf resolve --explain".to_owned()
        });
        if merged.conflicts == 0 {
            Outcome::Clean
        } else {
            Outcome::Conflicted
        }
    }

    /// Labels and style aside, a file that nobody has edited is what redleaf's merge or one of
    /// git's wrote.
    pub fn is_edited(&self, merged: &Merged) -> bool {
        let found = self.resolutions(&self.current);
        found != self.resolutions(&merged.bytes)
            && found != self.resolutions(&self.by_line(None).bytes)
            && git::merge_lines(self.versions())
                .is_none_or(|bytes| found != self.resolutions(&bytes))
    }

    /// Whether the file is a merge with the same conflicts. Git joins two that are close together.
    pub fn has_conflicts_of(&self, merged: &Merged) -> bool {
        let count = |bytes: &[u8]| {
            merge::marker_regions(&text(bytes).text, self.options.shortest_marker()).len()
        };
        count(&self.current) == count(&merged.bytes)
            && self.resolutions(&self.current) == self.resolutions(&merged.bytes)
    }

    /// What a file would be with all its conflicts settled for ours, and for theirs.
    pub fn resolutions(&self, bytes: &[u8]) -> [String; 2] {
        merge::both_resolutions(&text(bytes).text, self.options.shortest_marker())
    }

    /// Settles the conflicts that are still marked in an edited file, and keeps the edits.
    fn settle_markers(&mut self, side: Party) -> Result<Outcome> {
        let current = decode::without_guessing(&self.current);
        let conflicts = self.marked_conflicts(&current.text, decode::without_guessing);
        if conflicts.is_empty() {
            return Ok(Outcome::LeftAlone(UNMARKED));
        }
        let Some(settled) = merge::take_side(&current.text, &conflicts, side) else {
            return Ok(Outcome::LeftAlone(UNCLEAR));
        };
        self.write(encoded(current.form, &settled))?;
        self.say_settled(conflicts.len(), side);
        Ok(Outcome::Clean)
    }

    /// The conflicts that are marked in the file's `text`. A manual may show one on purpose, and so
    /// those are left out that a side has committed, as it is read by `decode`.
    pub fn marked_conflicts(&self, text: &str, decode: impl Fn(&[u8]) -> Decoded<'_>) -> Vec<Span> {
        let committed = [&self.stored.ours, &self.stored.theirs]
            .map(|bytes| decode(bytes).text.replace("\r\n", "\n"));
        let mut conflicts = merge::marker_regions(text, self.options.shortest_marker());
        conflicts.retain(|span| {
            let region = span.of(text).replace("\r\n", "\n");
            !committed.iter().any(|version| version.contains(&region))
        });
        conflicts
    }

    pub fn format(&self) -> &'static Format {
        self.options.format.unwrap_or(&VERBATIM)
    }

    /// Reads the work tree's file, and returns whether it differs from what was last read or
    /// written.
    pub fn read_again(&mut self) -> Result<bool> {
        let mut bytes = files::read(&self.on_disk)?;
        if let Some(encoding) = &self.options.working_tree_encoding {
            bytes = git::encoding::to_repository(&bytes, encoding)
                .map_err(|error| about(self.path.display(), error))?;
        }
        Ok(std::mem::replace(&mut self.current, bytes) != self.current)
    }

    /// Git may have converted the line ends on checkout, so the file's own are kept.
    pub fn write_merged(&mut self, merged: &Merged) -> Result<()> {
        let result = text(&merged.bytes);
        let form = Form {
            line_end: text(&self.current).form.line_end,
            ..result.form
        };
        self.write(encoded(form, &result.text))
    }

    /// Writes the file from the bytes that the repository is to hold.
    pub fn write(&mut self, bytes: Vec<u8>) -> Result<()> {
        match &self.options.working_tree_encoding {
            Some(encoding) => {
                let converted = git::encoding::to_working_tree(&bytes, encoding)
                    .map_err(|error| about(self.path.display(), error))?;
                files::write_atomically(&self.on_disk, &converted)?;
            }
            None => files::write_atomically(&self.on_disk, &bytes)?,
        }
        self.current = bytes;
        Ok(())
    }

    pub fn say_settled(&self, conflicts: usize, side: Party) {
        say(about(
            self.path.display(),
            format!("took {} in {}", side.name(), counted(conflicts, "conflict")),
        ));
    }

    /// `settled` is the same merge with one side of every conflict.
    pub fn say_doubt(&self, merged: &Merged, settled: &Merged) {
        if let Some(doubt) = doubts::about_side(self, &merged.questions, &settled.bytes) {
            say(about(self.path.display(), doubt));
        }
    }

    /// A conflict can reach further than git's, as to the other end of a tag, and so hold a line
    /// that git merges.
    fn say_what_git_would_keep(&self, settled: &Merged, side: Party) {
        let by_git = self.by_line(Some(side));
        let [by_git, result, own] =
            [&by_git.bytes, &settled.bytes, &self.stored[side]].map(|bytes| text(bytes).text);
        let known: HashSet<&str> = own.lines().chain(result.lines()).collect();
        let unwrapped: Vec<u8> = span::solid(&result).collect();
        let dropped = by_git
            .lines()
            .filter(|line| !known.contains(line))
            .take(LINES_SOUGHT)
            .find(|line| memmem::find(&unwrapped, &Vec::from_iter(span::solid(line))).is_none());
        let Some(dropped) = dropped else {
            return;
        };
        let other = side.other();
        if let Some(index) = text(&self.stored[other])
            .text
            .lines()
            .position(|line| line == dropped)
        {
            let place = format!("from line {} of {}", index + 1, other.name());
            say(about(
                self.path.display(),
                format!("those conflicts held text that git's -X would keep, {place}"),
            ));
        }
    }

    fn by_line(&self, favour: Option<Party>) -> Merged {
        merge::merge(
            self.versions(),
            &Options {
                format: Some(&VERBATIM),
                favour,
                ..self.options.clone()
            },
        )
    }

    pub fn versions(&self) -> Versions<&[u8]> {
        self.stored.as_ref().map(Vec::as_slice)
    }
}

fn encoded(form: Form, text: &str) -> Vec<u8> {
    form.encode(text)
        .expect("a text fits the encoding that it was read in")
}

/// The bytes as lines. A guess at the encoding could differ between two files that differ only in
/// their markers.
fn text(bytes: &[u8]) -> Decoded<'_> {
    let mut decoded = decode::without_guessing(bytes);
    decode::unify_line_ends(&mut [&mut decoded]);
    decoded
}
