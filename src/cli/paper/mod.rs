//! Makes one document of a main file and the files that it takes in, for a redline. Each version is
//! put together from its own files before they are compared, so a move between chapters is seen.

mod assemble;
mod choose;

use std::collections::BTreeSet;

use super::session::Plan;
use super::sources::{Home, Sources};
use super::{Result, say};
use crate::compare::File;
use crate::git::Git;
use crate::render::counted;
use crate::span::{Pair, Side};
use assemble::Assembly;

/// Git LFS stores a note that starts so in place of a picture.
const LFS_POINTER: &[u8] = b"version https://git-lfs";

/// What a redline is made of.
pub struct Marked {
    pub files: Vec<File>,
    /// Whether a file that the document depends on has changed in a way that no mark shows.
    pub hides_changes: bool,
}

/// A main file with its parts in it.
struct Paper {
    file: File,
    /// The paths of the files that either version is made of or depends on.
    parts: BTreeSet<Vec<u8>>,
    warnings: Vec<String>,
    hides_changes: bool,
}

/// The document that a redline of the `changed` files is about. If they are not one document or
/// parts of one, they come back as they are.
pub fn for_redline(changed: Vec<File>, sources: &Sources<'_>, plan: &Plan) -> Result<Marked> {
    let Some(paper) = choose::paper(&changed, sources, plan)? else {
        return Ok(Marked {
            files: changed,
            hides_changes: false,
        });
    };
    for home in Side::BOTH
        .into_iter()
        .filter_map(|side| sources.home(&paper.file, side))
    {
        for path in &paper.parts {
            sources.note_use(&home.snapshot, path);
        }
    }
    paper.warnings.iter().for_each(say);
    Ok(Marked {
        files: vec![paper.file],
        hides_changes: paper.hides_changes,
    })
}

impl Paper {
    fn new(file: File, sources: &Sources<'_>) -> Paper {
        let mut paper = Paper {
            parts: BTreeSet::from_iter(Side::BOTH.iter().filter_map(|&s| file.paths[s].clone())),
            file,
            warnings: Vec::new(),
            hides_changes: false,
        };
        let homes = Pair::from_fn(|side| sources.home(&paper.file, side));
        let outcome = match (homes.old, homes.new) {
            (Some(old), Some(new)) => paper.take_in_parts(sources.git, &Pair::new(old, new)),
            _ if assemble::has_parts(&paper.file) => Err("it is a copy, away from its folder"),
            _ => Ok(()),
        };
        if let Err(reason) = outcome {
            paper.warn(&format!("its included files are not compared: {reason}"));
        }
        paper
    }

    fn take_in_parts(&mut self, git: &Git, homes: &Pair<Home>) -> assemble::Result<()> {
        let old = assemble::version(&self.file, Side::Old, git, homes)?;
        let new = assemble::version(&self.file, Side::New, git, homes)?;
        let unshown = changed_dependencies(git, homes, Pair::new(&old, &new));
        let mut told = BTreeSet::new();
        for (side, assembly) in [(Side::New, new), (Side::Old, old)] {
            for (name, reason) in assembly.left {
                if told.insert(name.clone()) {
                    self.warn(&format!("\"{name}\" is not taken in: {reason}"));
                }
            }
            self.parts.extend(assembly.parts);
            if let Some(bytes) = assembly.bytes {
                self.file.bytes[side] = bytes;
            }
            if let Some(encoding) = assembly.encoding {
                self.file
                    .working_tree_encoding
                    .get_or_insert(encoding.to_owned());
            }
        }
        if !unshown.is_empty() {
            self.hides_changes = true;
            self.warn(&format!(
                "the changes in {} cannot be shown: {}",
                counted(unshown.len(), "file"),
                unshown.join(", ")
            ));
        }
        Ok(())
    }

    fn warn(&mut self, message: &str) {
        let name = self.file.name(Side::New);
        self.warnings.push(format!("{name}: {message}"));
    }
}

/// The names of the files that both versions use without taking them in, and that differ.
fn changed_dependencies(git: &Git, homes: &Pair<Home>, versions: Pair<&Assembly>) -> Vec<String> {
    let mut changed = Vec::new();
    for (key, new_name) in &versions.new.dependencies {
        let Some(old_name) = versions.old.dependencies.get(key) else {
            continue;
        };
        let read = |home: &Home, name| home.snapshot.read(git, &home.beside(name));
        if let (Ok(old), Ok(new)) = (read(&homes.old, old_name), read(&homes.new, new_name))
            && differ(&old, &new)
        {
            changed.push(new_name.clone());
        }
    }
    changed
}

/// Whether two files differ by more than what a checkout does to them.
fn differ(old: &[u8], new: &[u8]) -> bool {
    let is_kept = |byte: &&u8| **byte != b'\r';
    old.starts_with(LFS_POINTER) == new.starts_with(LFS_POINTER)
        && old.iter().filter(is_kept).ne(new.iter().filter(is_kept))
}
