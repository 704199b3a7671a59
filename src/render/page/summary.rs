//! What a page holds, in figures: for one file, and for all of a range.

use std::collections::BTreeMap;

use super::plain;
use crate::render::counted;
use crate::span::Pair;

/// The summary names this many authors, and counts the rest.
const NAMED_AUTHORS: usize = 4;
/// With more files than this, their table starts out closed.
const LISTED_FILES: usize = 12;

#[derive(Debug, Default)]
pub struct Summary {
    /// How many commits each author made.
    authors: BTreeMap<String, usize>,
    files: BTreeMap<String, Tally>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    /// The words removed from the old text and added to the new.
    pub words: Pair<usize>,
    pub moves: usize,
}

impl Summary {
    pub fn add_commit(&mut self, author: &str) {
        *self.authors.entry(name_of(author).to_owned()).or_default() += 1;
    }

    pub(super) fn add_file(&mut self, path: String, tally: Tally) {
        self.files.entry(path).or_default().add(tally);
    }

    pub fn absorb(&mut self, other: Summary) {
        for (author, commits) in other.authors {
            *self.authors.entry(author).or_default() += commits;
        }
        for (path, tally) in other.files {
            self.add_file(path, tally);
        }
    }

    /// Nothing for one file of one commit, whose own card says it all.
    pub(super) fn html(&self) -> String {
        let commits: usize = self.authors.values().sum();
        if commits <= 1 && self.files.len() <= 1 {
            return String::new();
        }
        let mut total = Tally::default();
        let mut rows = String::new();
        for (path, tally) in &self.files {
            total.add(*tally);
            let words = tally.sentence().unwrap_or("changed".to_owned());
            rows += &format!("<tr><th>{}</th><td>{words}</td></tr>", plain(path));
        }
        let mut line = format!("{} changed", counted(self.files.len(), "file"));
        if commits > 1 {
            line += &format!(
                " in {} by {}",
                counted(commits, "commit"),
                plain(&self.named_authors())
            );
        }
        line.extend(total.sentence().map(|words| format!(": {words}")));
        let open = if self.files.len() <= LISTED_FILES {
            " open"
        } else {
            ""
        };
        format!(
            "<details class=\"summary\"{open}><summary>{line}.</summary><table>{rows}</table></details>"
        )
    }

    /// The authors with the most commits first.
    fn named_authors(&self) -> String {
        let mut authors: Vec<(&String, &usize)> = self.authors.iter().collect();
        authors.sort_by_key(|&(_, commits)| std::cmp::Reverse(commits));
        let mut names: Vec<String> = authors
            .iter()
            .take(NAMED_AUTHORS)
            .map(|&(name, _)| name.clone())
            .collect();
        if authors.len() > NAMED_AUTHORS {
            names.push(counted(authors.len() - NAMED_AUTHORS, "other"));
        }
        match &names[..] {
            [earlier @ .., last] if !earlier.is_empty() => {
                format!("{} and {last}", earlier.join(", "))
            }
            _ => names.concat(),
        }
    }
}

impl Tally {
    fn add(&mut self, other: Tally) {
        self.words = Pair::from_fn(|side| self.words[side] + other.words[side]);
        self.moves += other.moves;
    }

    /// As in "3 words added, 1 word removed, 1 passage moved".
    pub(super) fn sentence(&self) -> Option<String> {
        let mut parts = Vec::new();
        if self.words.new > 0 {
            parts.push(counted(self.words.new, "word") + " added");
        }
        if self.words.old > 0 {
            parts.push(counted(self.words.old, "word") + " removed");
        }
        if self.moves > 0 {
            parts.push(counted(self.moves, "passage") + " moved");
        }
        (!parts.is_empty()).then(|| parts.join(", "))
    }
}

/// An author without the address that git keeps after the name.
pub(super) fn name_of(author: &str) -> &str {
    author.split_once(" <").map_or(author, |(name, _)| name)
}
