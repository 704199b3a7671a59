//! Finds the other files that a commit took text from: the file's old name, or files that lost
//! passages which it gained.

use std::cmp::Reverse;
use std::sync::Arc;

use rayon::prelude::*;

use super::version::Version;
use crate::blame::{Descent, Found, Sought};
use crate::cli::{Result, format, load};
use crate::decode;
use crate::git::{self, ChangedFile, Entry, Git};
use crate::parse::{Format, VERBATIM};
use crate::span::{Pair, Span};
use crate::tree::Tree;

/// A new file is a deleted one renamed, or a part of it, if one in this many of its runs of words
/// stood there. Git asks for half of the lines, and so loses a file that is rewrapped as it moves.
const RENAMED_ONE_IN: usize = 3;

/// A search among what a commit changed since one of its parents.
pub struct Search<'s> {
    pub path: &'s [u8],
    pub version: &'s Version,
    /// The text that this parent's version of the file does not explain.
    pub sought: Sought,
    /// Whether the parent has no such file.
    pub is_new: bool,
    pub is_ignored: bool,
    /// The format that an option gives to every file.
    pub chosen: Option<&'static Format>,
}

/// A file of the parent that has lost some of the sought text.
pub struct Source<'s> {
    pub entry: &'s Entry,
    /// The runs of words that it lost.
    clues: Vec<Span>,
    /// Whether it is the file itself, under an earlier name.
    is_predecessor: bool,
}

impl Search<'_> {
    /// The likeliest first.
    pub fn sources<'c>(&self, git: &Git, changes: &'c [ChangedFile]) -> Vec<Source<'c>> {
        let is_document = |path: &[u8]| format::of_tracked(git, self.chosen, path, b"").is_some();
        let mut candidates = Vec::new();
        for change in changes {
            let Some(entry) = change
                .entries
                .old
                .as_ref()
                .filter(|own| git::is_regular(own.mode))
            else {
                continue;
            };
            let may_be_old_name = self.is_new && change.entries.new.is_none();
            if may_be_old_name && entry.id == self.version.id {
                return vec![Source {
                    entry,
                    clues: Vec::new(),
                    is_predecessor: true,
                }];
            }
            let is_alike = is_document(&entry.path) == is_document(self.path);
            if entry.path != self.path && (is_alike || may_be_old_name) {
                candidates.push((entry, change.entries.new.as_ref()));
            }
        }
        let found = candidates
            .into_par_iter()
            .map(|(old, new)| Git::on_this_thread(|git| self.source(git, old, new)));
        let mut sources: Vec<Source<'c>> = found.collect();
        sources.retain(|source| !source.clues.is_empty());
        sources.sort_by_key(|source| Reverse((source.is_predecessor, source.clues.len())));
        sources
    }

    /// What the file has from a source.
    pub fn descent(&self, git: &Git, source: &Source<'_>) -> Result<Option<Descent>> {
        let Some(old) = Version::of(git, self.chosen, source.entry)? else {
            return Ok(None);
        };
        let trees: Pair<Arc<Tree>> = Pair::new(old.tree, self.version.tree.clone());
        Ok(Some(match source.is_predecessor {
            true => Descent::new(&trees, self.is_ignored),
            false => Descent::of_passages(&trees, &source.clues, self.is_ignored),
        }))
    }

    fn source<'c>(&self, git: &Git, old: &'c Entry, new: Option<&Entry>) -> Source<'c> {
        let before = self.find_in(git, old);
        let after = match new {
            Some(new) if !before.is_empty() => self.find_in(git, new),
            _ => Found::default(),
        };
        let clues = self.sought.lost_by(&before, &after);
        Source {
            entry: old,
            is_predecessor: self.is_new
                && new.is_none()
                && RENAMED_ONE_IN * clues.len() >= self.sought.len(),
            clues,
        }
    }

    /// A file that cannot be read, or is too large, holds nothing.
    fn find_in(&self, git: &Git, entry: &Entry) -> Found {
        let bytes = load::content(git, Some(entry)).unwrap_or_default();
        let format = format::of_tracked(git, self.chosen, &entry.path, &bytes).unwrap_or(&VERBATIM);
        if format.container.is_none() && decode::is_binary(&bytes) {
            return Found::default();
        }
        self.sought
            .find_in(&format.text_of(&bytes).unwrap_or_default())
    }
}

impl Source<'_> {
    /// Whether it may explain any of these spans, which are in order.
    pub fn may_explain(&self, spans: &[Span]) -> bool {
        self.is_predecessor || self.clues.iter().any(|clue| clue.overlaps_any(spans))
    }
}
