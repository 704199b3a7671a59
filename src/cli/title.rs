//! The titles of pages, in words for someone who does not use git.

use std::ffi::OsString;
use std::path::Path;

use crate::git;
use crate::render::counted;
use crate::span::Pair;

/// An id in SHA-1 has this many digits, and one in SHA-256 more.
const ID_DIGITS: usize = 40;

pub fn of_files(paths: Pair<&Path>) -> String {
    format!("{} → {}", paths.old.display(), paths.new.display())
}

/// The title of a diff in a repository.
pub fn of_diff(revisions: &[&str], cached: bool) -> String {
    match revisions {
        [] | ["HEAD"] if cached => "Changes ready to commit".to_owned(),
        [] | ["HEAD"] => "Uncommitted changes".to_owned(),
        [range] if let Some((base, tip)) = range.split_once("...") => {
            format!("Changes in {} since it left {}", name(tip), name(base))
        }
        [range] if let Some((old, new)) = range.split_once("..") => from_to(old, new),
        [old] => format!("Changes since {}", name(old)),
        [old, .., new] => from_to(old, new),
    }
}

pub fn of_log(revisions: &[&str], limit: Option<usize>) -> String {
    let range = match revisions {
        [] | ["HEAD"] => {
            return match limit {
                None => "History".to_owned(),
                Some(1) => "The last commit".to_owned(),
                Some(limit) => format!("The last {}", counted(limit, "commit")),
            };
        }
        [range]
            if !range.contains("...")
                && let Some((old, new)) = range.split_once("..") =>
        {
            from_to(old, new)
        }
        [first, second] if let Some(old) = first.strip_prefix('^') => from_to(old, second),
        [first, second] if let Some(old) = second.strip_prefix('^') => from_to(old, first),
        _ => Vec::from_iter(revisions.iter().map(|revision| name(revision))).join(" "),
    };
    format!("{range}, commit by commit")
}

/// A title, after the paths that its comparison is limited to.
pub fn limited(title: String, paths: &[OsString]) -> String {
    if paths.is_empty() {
        return title;
    }
    let names: Vec<_> = paths.iter().map(|path| path.to_string_lossy()).collect();
    format!("{}: {title}", names.join(", "))
}

fn from_to(old: &str, new: &str) -> String {
    format!("{} → {}", name(old), name(new))
}

fn name(revision: &str) -> &str {
    let is_id = revision.len() >= ID_DIGITS && revision.bytes().all(|b| b.is_ascii_hexdigit());
    match revision {
        "" | "HEAD" => "the latest version",
        "HEAD~" | "HEAD^" | "HEAD~1" => "the previous version",
        _ if is_id => git::short_id(revision),
        _ => revision,
    }
}
