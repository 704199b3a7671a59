//! Where the two versions of a comparison come from, so that the files around a document can be
//! read from the same place. Nothing is looked up until a file is asked for.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use super::files;
use super::snapshot::Snapshot;
use crate::compare::File;
use crate::git::{self, Details, Git, Log, Selection};
use crate::render::Neighbours;
use crate::span::{Pair, Side};

pub struct Sources<'g> {
    pub git: &'g Git,
    pub origins: Pair<Origin>,
    /// The paths that the user limited the comparison to, from the top of the snapshots.
    pub paths: Vec<Vec<u8>>,
    /// The files around the documents that have been used, as they lie on disk.
    used: RefCell<Vec<PathBuf>>,
}

/// Where one version of the compared files comes from.
#[derive(Clone, Debug)]
pub enum Origin {
    /// Temporary copies, as git hands to a driver or a difftool. They have no neighbours.
    Unknown,
    /// The compared files have their paths in this snapshot.
    Snapshot(Snapshot),
    /// One file on the command line: a path, or an object such as `HEAD:main.tex`.
    Operand(PathBuf),
}

/// Where one version of a document lies.
pub struct Home {
    pub snapshot: Snapshot,
    pub path: Vec<u8>,
}

impl<'g> Sources<'g> {
    pub fn unknown(git: &'g Git) -> Sources<'g> {
        Sources::new(git, Pair::new(Origin::Unknown, Origin::Unknown))
    }

    pub fn new(git: &'g Git, origins: Pair<Origin>) -> Sources<'g> {
        Sources {
            git,
            origins,
            paths: Vec::new(),
            used: RefCell::default(),
        }
    }

    pub fn in_repository(
        git: &'g Git,
        snapshots: Pair<Snapshot>,
        paths: &[Vec<u8>],
    ) -> Sources<'g> {
        Sources {
            paths: paths.to_vec(),
            ..Sources::new(git, snapshots.map(Origin::Snapshot))
        }
    }

    /// The files on disk that an output must not replace: the compared ones of the work tree, those
    /// that the user named, and those that were used beside them.
    pub fn inputs<'f>(&self, compared: impl Iterator<Item = &'f [u8]>) -> Vec<PathBuf> {
        let mut inputs = self.used.borrow().clone();
        let compared = Vec::from_iter(compared);
        for side in Side::BOTH {
            let Origin::Snapshot(snapshot) = &self.origins[side] else {
                continue;
            };
            let mut paths = Vec::from_iter(self.paths.iter().map(Vec::as_slice));
            if matches!(snapshot, Snapshot::WorkTree) {
                paths.extend(&compared);
            }
            inputs.extend(
                paths
                    .iter()
                    .flat_map(|path| snapshot.on_disk(self.git, path)),
            );
        }
        inputs
    }

    /// The name of the author of the commit that the new version is from, if it is from one.
    pub fn author(&self) -> Option<String> {
        let revision = match &self.origins.new {
            Origin::Snapshot(Snapshot::Revision(id)) => id.as_str(),
            Origin::Operand(path) if !path.exists() => split_object_name(path.to_str()?)?.0,
            _ => return None,
        };
        let id = self.git.ask(|git| git.resolve(revision)).ok()?;
        let selection = Selection::of(vec!["--no-walk".into(), id.into()]);
        let commit = Log::start(selection, Details::default()).ok()?.next()?;
        Some(commit.ok()?.author)
    }

    /// Records that the output is made from a file.
    pub fn note_use(&self, snapshot: &Snapshot, path: &[u8]) {
        self.used
            .borrow_mut()
            .extend(snapshot.on_disk(self.git, path));
    }

    /// Where a version of a document lies, or would lie if it existed. `None` if that is not known.
    pub fn home(&self, document: &File, side: Side) -> Option<Home> {
        match &self.origins[side] {
            Origin::Unknown => None,
            Origin::Snapshot(snapshot) => Some(Home {
                snapshot: snapshot.clone(),
                path: (document.paths[side].clone()).or(document.paths[side.other()].clone())?,
            }),
            Origin::Operand(path) if files::is_null(path) => Some(Home {
                snapshot: Snapshot::Empty,
                path: Vec::new(),
            }),
            Origin::Operand(path) if files::is_standard_input(path) => None,
            Origin::Operand(path) if path.exists() => home_on_disk(self.git, path),
            Origin::Operand(name) => home_of_object(self.git, name.to_str()?),
        }
    }
}

impl Neighbours for Sources<'_> {
    fn read(&self, document: &File, side: Side, name: &str) -> Option<Vec<u8>> {
        let home = self.home(document, side)?;
        let path = match name.strip_prefix('/') {
            Some(from_top) => from_top.as_bytes().to_vec(),
            None => home.beside(name),
        };
        self.note_use(&home.snapshot, &path);
        home.snapshot.read(self.git, &path).ok()
    }
}

impl Home {
    /// The path of what the document calls `name`. An absolute name stays one, and is not read.
    pub fn beside(&self, name: &str) -> Vec<u8> {
        let folder = match memchr::memrchr(b'/', &self.path) {
            Some(slash) if !name.starts_with('/') => &self.path[..=slash],
            _ => &[],
        };
        [folder, name.as_bytes()].concat()
    }
}

/// A file of the work tree may reach all of that, and any other its own folder.
fn home_on_disk(git: &Git, file: &Path) -> Option<Home> {
    let folder = std::path::absolute(file)
        .ok()?
        .parent()?
        .canonicalize()
        .ok()?;
    // A pipe such as `/dev/fd/63` has no neighbours, even if a file stands behind it.
    let is_stream = ["/dev", "/dev/fd"]
        .map(Path::new)
        .contains(&folder.as_path());
    if !file.is_file() || is_stream || folder.starts_with("/proc") {
        return None;
    }
    let name = file.file_name()?;
    let top = git.root().and_then(|top| top.canonicalize().ok());
    Some(match top.and_then(|top| folder.strip_prefix(top).ok()) {
        Some(within) => Home {
            snapshot: Snapshot::WorkTree,
            path: git::path_bytes(&within.join(name)),
        },
        None => Home {
            path: git::path_bytes(name.as_ref()),
            snapshot: Snapshot::Folder(folder),
        },
    })
}

/// The home of `REV:path`, `:path` or `:0:path`. The stages of a conflict have none.
fn home_of_object(git: &Git, name: &str) -> Option<Home> {
    let (revision, path) = split_object_name(name)?;
    let (snapshot, path) = match (revision, path.split_once(':')) {
        ("", Some(("0", path))) => (Snapshot::Index, path),
        ("", Some(("1" | "2" | "3", _))) => return None,
        ("", _) => (Snapshot::Index, path),
        _ => {
            let id = git.ask(|git| git.resolve(revision)).ok()?;
            (Snapshot::Revision(id), path)
        }
    };
    let path = if path.starts_with("./") || path.starts_with("../") {
        git.relative(Path::new(path))?
    } else {
        path.as_bytes().to_vec()
    };
    Some(Home { snapshot, path })
}

/// Splits at the first colon outside braces, since `main@{10:30}` is a revision.
pub fn split_object_name(name: &str) -> Option<(&str, &str)> {
    let mut depth = 0_usize;
    name.split_once(|sign| {
        match sign {
            '{' => depth += 1,
            '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        sign == ':' && depth == 0
    })
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_neighbour_is_named_from_its_document_or_from_the_top() {
        let around = tempfile::tempdir().unwrap();
        fs::write(around.path().join("private.png"), "private").unwrap();
        let tops = Pair::new("old", "new").map(|version| {
            let top = around.path().join(version);
            fs::create_dir_all(top.join("docs")).unwrap();
            fs::write(top.join("map.png"), version).unwrap();
            Origin::Snapshot(Snapshot::Folder(top))
        });
        let git = Git::discover();
        let sources = Sources::new(&git, tops);
        let document = File {
            paths: Pair::from_fn(|_| Some(b"docs/guide.md".to_vec())),
            ..File::default()
        };
        let read = |side, name| sources.read(&document, side, name);
        assert_eq!(read(Side::Old, "../map.png").unwrap(), b"old");
        assert_eq!(read(Side::New, "/map.png").unwrap(), b"new");
        let absolute = around.path().join("private.png");
        for name in [
            "map.png",
            "../../private.png",
            "/../private.png",
            absolute.to_str().unwrap(),
        ] {
            assert_eq!(read(Side::New, name), None, "{name}");
        }
    }
}
