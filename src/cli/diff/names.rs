//! `--name-only` and `--name-status`, byte for byte as git writes them.

use crate::compare::File;
use crate::git::{ChangedFile, Entry};
use crate::render::escape;
use crate::span::Pair;

/// How changed files are listed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NameList {
    pub with_status: bool,
    /// Whether each field ends with a NUL and is not quoted, as with `-z`.
    pub is_raw: bool,
    /// Git's `core.quotePath`.
    pub quotes_beyond_ascii: bool,
    /// What `diff.relative` leaves off the start of each path.
    pub hidden_prefix: Vec<u8>,
}

impl NameList {
    pub fn write<'c>(&self, changes: impl Iterator<Item = &'c ChangedFile>) -> Vec<u8> {
        let [between, end] = if self.is_raw { [0, 0] } else { *b"\t\n" };
        let mut out = Vec::new();
        for change in changes {
            let mut fields = Vec::new();
            if self.with_status {
                fields.push(change.status.clone().into_bytes());
                fields.extend(change.has_two_paths().then(|| self.path(change.old_path())));
            }
            fields.push(self.path(change.path()));
            out.extend(fields.join(&between));
            out.push(end);
        }
        out
    }

    fn path(&self, path: &[u8]) -> Vec<u8> {
        let path = path.strip_prefix(&self.hidden_prefix[..]).unwrap_or(path);
        if self.is_raw {
            path.to_vec()
        } else {
            escape::path_as_git(path, self.quotes_beyond_ascii)
        }
    }
}

/// How git would list two files that were read from the disk. They are no rename, whatever their
/// names.
pub fn as_change(file: &File) -> ChangedFile {
    let entries = Pair::from_fn(|side| {
        file.paths[side].as_ref()?;
        Some(Entry {
            path: file.path().to_vec(),
            mode: file.modes[side],
            id: None,
        })
    });
    let status = match (&entries.old, &entries.new) {
        (None, _) => "A",
        (_, None) => "D",
        _ => "M",
    };
    ChangedFile {
        entries,
        status: status.to_owned(),
    }
}
