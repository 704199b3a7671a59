//! Decides which main file a redline is about. That file itself need not have changed.

use super::Paper;
use crate::cli::session::Plan;
use crate::cli::snapshot::{Snapshot, Unread};
use crate::cli::sources::{Origin, Sources};
use crate::cli::{Error, Result, about, format, load};
use crate::compare::{File, REGULAR_MODE};
use crate::span::{Pair, Side};

/// The paper that the user named, or else the only one that all the `changed` files are parts of.
pub fn paper(changed: &[File], sources: &Sources<'_>, plan: &Plan) -> Result<Option<Paper>> {
    let only = match changed {
        [only] if only.format().includes.is_some() => Some(only),
        _ => None,
    };
    let alone = || only.map(|only| Paper::new(only.clone(), sources));
    let (Origin::Snapshot(old), Origin::Snapshot(new)) =
        (&sources.origins.old, &sources.origins.new)
    else {
        return Ok(alone());
    };
    let snapshots = Pair::new(old, new);
    if let [path] = &sources.paths[..]
        && let Some(named) = document_at(path, changed, snapshots, sources, plan)?
    {
        return Ok(Some(Paper::new(named, sources)));
    }
    // The search reads every document that may be a main file, so it is kept for when it can help.
    if !changed.iter().any(may_be_part) || only.is_some_and(is_main) {
        return Ok(alone());
    }
    let mut papers = papers_with_changes(changed, snapshots, sources, plan)?;
    match &papers[..] {
        [paper] if changed.iter().all(|file| paper.has_part(file)) => Ok(papers.pop()),
        _ if papers.is_empty() || changed.len() == 1 => Ok(alone()),
        _ => Err(ambiguous(&papers)),
    }
}

/// Whether a file is of a kind that a paper may take in or depend on: a chapter, a bibliography, a
/// drawing, a style or anything unknown.
fn may_be_part(file: &File) -> bool {
    let format = file.format();
    format.includes.is_some() || format.records.is_some() || !format.is_structured()
}

/// Each main file of the new version that one of the `changed` files is a part of.
fn papers_with_changes(
    changed: &[File],
    snapshots: Pair<&Snapshot>,
    sources: &Sources<'_>,
    plan: &Plan,
) -> Result<Vec<Paper>> {
    let mut papers = Vec::new();
    for path in snapshots.new.list(sources.git)? {
        if let Ok(Some(file)) = document_at(&path, changed, snapshots, sources, plan)
            && is_main(&file)
        {
            let paper = Paper::new(file, sources);
            if changed.iter().any(|file| paper.has_part(file)) {
                papers.push(paper);
            }
        }
    }
    Ok(outermost(papers))
}

/// Leaves out each paper that is a part of another. A chapter that takes in its sections may look
/// like a main file too.
fn outermost(papers: Vec<Paper>) -> Vec<Paper> {
    let holds =
        |outer: &Paper, inner: &Paper| outer.has_part(&inner.file) && !inner.has_part(&outer.file);
    let are_parts: Vec<bool> = (papers.iter())
        .map(|paper| papers.iter().any(|other| holds(other, paper)))
        .collect();
    let all = papers.into_iter().zip(are_parts);
    all.filter_map(|(paper, is_part)| (!is_part).then_some(paper))
        .collect()
}

/// Both versions of the file at `path`, if there is one and its format can take in others.
fn document_at(
    path: &[u8],
    changed: &[File],
    snapshots: Pair<&Snapshot>,
    sources: &Sources<'_>,
    plan: &Plan,
) -> Result<Option<File>> {
    let format = format::of_tracked(sources.git, plan.format, path, b"");
    if format.is_none_or(|format| format.includes.is_none()) {
        return Ok(None);
    }
    if let Some(file) = changed.iter().find(|file| is_at(file, path)) {
        return Ok(Some(file.clone()));
    }
    let mut file = File::default();
    for side in Side::BOTH {
        match snapshots[side].read(sources.git, path) {
            Ok(bytes) => file.bytes[side] = bytes,
            Err(Unread::Missing) => continue,
            Err(error) => return Err(about(String::from_utf8_lossy(path), error)),
        }
        file.paths[side] = Some(path.to_vec());
        file.modes[side] = REGULAR_MODE;
    }
    // Git lists no change, so whatever differs in the work tree is the checkout's doing.
    if file.paths.old.is_some() && file.paths.new.is_some() {
        let is_link = snapshots
            .new
            .find(sources.git, path)
            .is_ok_and(|found| found.path != path);
        if matches!(snapshots.new, Snapshot::WorkTree) && !is_link {
            file.bytes.new = file.bytes.old.clone();
        }
    }
    load::classify(&mut file, Some(path), sources.git, plan);
    Ok(is_at(&file, path).then_some(file))
}

fn is_at(file: &File, path: &[u8]) -> bool {
    file.paths
        .new
        .as_ref()
        .or(file.paths.old.as_ref())
        .is_some_and(|own| own == path)
}

fn is_main(file: &File) -> bool {
    let format = file.format();
    let (Some(includes), Ok(tree)) = (format.includes, format.parse(&file.decode().new.text))
    else {
        return false;
    };
    (includes.is_main)(&tree)
}

impl Paper {
    fn has_part(&self, file: &File) -> bool {
        let mut paths = Side::BOTH
            .iter()
            .filter_map(|&side| file.paths[side].as_ref());
        paths.any(|path| self.parts.contains(path))
    }
}

fn ambiguous(papers: &[Paper]) -> Error {
    let names: Vec<_> = papers
        .iter()
        .map(|paper| format!("`-- {}`", paper.file.name(Side::New)))
        .collect();
    Error::Message(format!(
        "a redline holds one document, and more than that has changed; name its main file: {}",
        names.join(" or ")
    ))
}
