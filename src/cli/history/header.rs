//! The lines above a commit's diff, as git's log writes them.

use crate::git::{self, Commit};
use crate::render::{Palette, escape, painted};

/// The commit's id, author, date and message, and an empty line.
pub fn full(commit: &Commit, palette: Option<&Palette>) -> String {
    let mut header = first_words(&format!("commit {}", commit.id), commit, palette) + "\n";
    if commit.is_merge() {
        let parents: Vec<_> = commit.parents.iter().map(|id| git::short_id(id)).collect();
        header += &format!("Merge:  {}\n", parents.join(" "));
    }
    header += &format!("Author: {}\n", escape::line(&commit.signature()));
    header += &format!("Date:   {}\n\n", commit.date);
    for line in escape::lines(commit.message.trim_end()).lines() {
        header += &format!("    {line}\n");
    }
    header + "\n"
}

/// The header of `--oneline`.
pub fn one_line(commit: &Commit, palette: Option<&Palette>) -> String {
    let id = first_words(&commit.short_id, commit, palette);
    format!("{id} {}\n", escape::line(&commit.subject))
}

/// What names the commit, with its branches and tags after it.
fn first_words(name: &str, commit: &Commit, palette: Option<&Palette>) -> String {
    let words = match commit.decorations.as_str() {
        "" => name.to_owned(),
        decorations => format!("{name} ({})", escape::line(decorations)),
    };
    painted(palette, |palette| &palette.commit, &words)
}
