//! Reads the revisions and ranges on a command line, as git spells them.

use std::ffi::OsString;
use std::path::Path;

use super::{Error, Result, about};
use crate::git::Git;

/// A command's operands, sorted into their two kinds.
pub struct Operands<'a> {
    /// Revisions and ranges.
    pub revisions: Vec<&'a str>,
    pub paths: Vec<OsString>,
}

/// Takes the leading operands that are revisions. The rest must be paths that exist.
///
/// If `paths` were given after `--`, every operand before it must be a revision.
pub fn split_operands<'a>(
    git: &Git,
    operands: &'a [OsString],
    paths: &[OsString],
) -> Result<Operands<'a>> {
    if !paths.is_empty() {
        return Ok(Operands {
            revisions: only_revisions(git, operands)?,
            paths: paths.to_vec(),
        });
    }
    let revisions = leading_revisions(git, operands);
    let paths = operands[revisions.len()..].to_vec();
    match paths
        .iter()
        .find(|path| Path::new(path).symlink_metadata().is_err())
    {
        Some(operand) => Err(unknown(operand)),
        None => Ok(Operands { revisions, paths }),
    }
}

/// The operands, which must all be revisions or ranges.
pub fn only_revisions<'a>(git: &Git, operands: &'a [OsString]) -> Result<Vec<&'a str>> {
    let revisions = leading_revisions(git, operands);
    match operands.get(revisions.len()) {
        Some(operand) => Err(unknown(operand)),
        None => Ok(revisions),
    }
}

/// A revision's id. An empty name, as at the end of a range, is HEAD.
pub fn resolve(git: &Git, name: &str) -> Result<String> {
    let name = if name.is_empty() { "HEAD" } else { name };
    Ok(git.ask(|git| git.resolve(name))?)
}

/// The commits that revisions and ranges select, newest first.
pub fn commits(git: &Git, range: &[&str], limit: usize) -> Result<Vec<String>> {
    let range = if range.is_empty() { &["HEAD"] } else { range };
    let mut tips = Vec::new();
    let mut hidden = Vec::new();
    for name in range {
        if let Some((left, right)) = name.split_once("...") {
            let (left, right) = (resolve(git, left)?, resolve(git, right)?);
            // Unrelated histories have no common commits to hide.
            if let Ok(base) = git.ask(|git| git.merge_base(&left, &right)) {
                hidden.push(base);
            }
            tips.extend([left, right]);
        } else if let Some((left, right)) = name.split_once("..") {
            hidden.push(resolve(git, left)?);
            tips.push(resolve(git, right)?);
        } else if name.starts_with('^') {
            hidden.push(resolve(git, name.trim_start_matches('^'))?);
        } else {
            tips.push(resolve(git, name)?);
        }
    }
    Ok(git.ask(|git| git.history(&tips, &hidden, limit))?)
}

fn leading_revisions<'a>(git: &Git, operands: &'a [OsString]) -> Vec<&'a str> {
    operands
        .iter()
        .map_while(|operand| operand.to_str())
        .take_while(|name| is_revision_or_range(git, name))
        .collect()
}

/// A name of dots alone, such as `..`, is a folder.
fn is_revision_or_range(git: &Git, name: &str) -> bool {
    let range = name.trim_start_matches('^').replace("...", "..");
    !name.trim_matches('.').is_empty()
        && range
            .split("..")
            .all(|end| end.is_empty() || resolve(git, end).is_ok())
}

fn unknown(operand: &OsString) -> Error {
    about(operand.display(), "no such revision or file")
}
