//! Sorts a command's operands into revisions and paths, by git's rules.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use super::{Error, Result, about};
use crate::git::{self, Endpoint, Git, ObjectKind};

/// A command's operands, sorted into their two kinds.
pub struct Operands {
    pub revisions: Vec<Revision>,
    /// Pathspecs.
    pub paths: Vec<OsString>,
}

/// A revision or a range.
pub struct Revision {
    pub written: OsString,
    pub endpoints: Vec<Endpoint>,
}

impl Operands {
    /// Takes the leading operands that are revisions. The rest must look like paths.
    ///
    /// If `paths` were given after `--`, every operand before it must be a revision.
    pub fn split(git: &Git, operands: &[OsString], paths: &[OsString]) -> Result<Operands> {
        if !git.is_repository() {
            return Err(Error::Message("not in a git repository".to_owned()));
        }
        Operands::after(leading(operands), operands, paths)
    }

    /// The same, with the [`leading`] revisions known.
    pub fn after(
        revisions: Vec<Revision>,
        operands: &[OsString],
        paths: &[OsString],
    ) -> Result<Operands> {
        let rest = &operands[revisions.len()..];
        match rest.iter().find(|word| !paths.is_empty() || !is_path(word)) {
            Some(word) if paths.is_empty() => Err(about(
                word.display(),
                "no such revision or file; a path that is not in the work tree goes after `--`",
            )),
            Some(word) => Err(about(word.display(), "no such revision")),
            None => Ok(Operands {
                revisions,
                paths: [rest, paths].concat(),
            }),
        }
    }

    /// The revisions as the user wrote them.
    pub fn written(&self) -> Vec<OsString> {
        Vec::from_iter(self.revisions.iter().map(|own| own.written.clone()))
    }

    /// The same for a title.
    pub fn names(&self) -> Vec<&str> {
        let names = self.revisions.iter().map(|own| own.written.to_str());
        names.map(Option::unwrap_or_default).collect()
    }

    /// The paths from the top of the work tree, each taken as a plain name.
    pub fn literal_paths(&self, git: &Git) -> Vec<Vec<u8>> {
        let paths = self.paths.iter();
        paths
            .filter_map(|path| git.relative(path.as_ref()))
            .collect()
    }
}

impl Revision {
    /// Whether it stands for the content of files, as `HEAD:guide.md` does.
    pub fn is_blob(&self, git: &Git) -> bool {
        self.kind(git) == Some(ObjectKind::Blob)
    }

    /// Whether it stands for commits, if for anything.
    pub fn is_commit(&self, git: &Git) -> bool {
        self.kind(git).is_none_or(|kind| kind == ObjectKind::Commit)
    }

    fn kind(&self, git: &Git) -> Option<ObjectKind> {
        let id = &self.endpoints.first()?.id;
        git.ask(|git| git.kind(id)).ok()
    }
}

/// The operands at the start that are revisions or ranges.
pub fn leading(operands: &[OsString]) -> Vec<Revision> {
    let revision = |written: &OsString| {
        Some(Revision {
            endpoints: git::endpoints(written)?,
            written: written.clone(),
        })
    };
    operands.iter().map_while(revision).collect()
}

/// A revision's id.
pub fn resolve(git: &Git, name: &str) -> Result<String> {
    Ok(git.ask(|git| git.resolve(name))?)
}

/// Whether git takes a word for a path without `--` before it: it has a wildcard or long magic, or
/// it names a file after any short magic.
pub fn is_path(word: &OsStr) -> bool {
    let bytes = word.as_encoded_bytes();
    match bytes {
        _ if bytes.iter().any(|byte| b"*?[".contains(byte)) => true,
        [b':', b'(' | b'/', ..] | [b':', b'!' | b'^'] => true,
        [b':', b'!' | b'^', name @ ..] => git::bytes_path(name).symlink_metadata().is_ok(),
        _ => Path::new(word).symlink_metadata().is_ok(),
    }
}
