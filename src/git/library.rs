//! Reads a repository through libgit2.

use git2::{
    AttrCheckFlags, AttrValue, Delta, Diff, DiffDelta, DiffFile, DiffFindOptions, DiffOptions,
    IndexEntry, MergeFileInput, ObjectType, Oid, Repository, Tree,
};

use super::{
    Backend, Between, ChangedFile, Entry, GitError, ObjectKind, Renames, Result, bytes_path,
    environment,
};
use crate::limits;
use crate::span::{Pair, Versions};

impl From<git2::Error> for GitError {
    fn from(error: git2::Error) -> GitError {
        GitError(error.message().to_owned())
    }
}

impl Backend for Repository {
    fn resolve(&self, revision: &str) -> Result<String> {
        Ok(self.revparse_single(revision)?.id().to_string())
    }

    fn merge_base(&self, a: &str, b: &str) -> Result<String> {
        Ok(Repository::merge_base(self, peeled(self, a)?.id(), peeled(self, b)?.id())?.to_string())
    }

    fn parents(&self, id: &str) -> Result<Vec<String>> {
        let commit = peeled(self, id)?;
        Ok(commit.parent_ids().map(|id| id.to_string()).collect())
    }

    fn changes(
        &self,
        between: Between<'_>,
        paths: &[Vec<u8>],
        renames: Renames,
    ) -> Result<Vec<ChangedFile>> {
        let mut diff = diff(self, between, paths)?;
        // The search for renames finds none unless files both came and went.
        if renames == Renames::Sought
            && has_status(&diff, Delta::Added)
            && has_status(&diff, Delta::Deleted)
        {
            diff.find_similar(Some(DiffFindOptions::new().renames(true)))?;
        }
        Ok(diff.deltas().map(|delta| changed_file(&delta)).collect())
    }

    fn kind(&self, id: &str) -> Result<ObjectKind> {
        let mut object = self.find_object(Oid::from_str(id)?, None)?;
        if object.kind() == Some(ObjectType::Tag) {
            object = object.peel(ObjectType::Any)?;
        }
        Ok(match object.kind() {
            Some(ObjectType::Blob) => ObjectKind::Blob,
            Some(ObjectType::Tree) => ObjectKind::Tree,
            _ => ObjectKind::Commit,
        })
    }

    fn blob(&self, id: &str) -> Result<Vec<u8>> {
        let blob = self.find_blob(Oid::from_str(id)?)?;
        if blob.size() > limits::FILE_BYTES {
            return Err(GitError(limits::Refusal.to_string()));
        }
        Ok(blob.content().to_vec())
    }

    fn entry(&self, id: Option<&str>, path: &[u8]) -> Result<Option<Entry>> {
        let Some(tree) = tree(self, id)? else {
            let staged = self.index()?.get_path(&bytes_path(path), 0);
            return Ok(staged.map(staged_entry));
        };
        match tree.get_path(&bytes_path(path)) {
            Ok(entry) => Ok(Some(Entry {
                path: path.to_vec(),
                mode: entry.filemode().cast_unsigned(),
                id: Some(entry.id().to_string()),
            })),
            // A tree that a partial clone lacks is not found either, but by the object database.
            Err(error) if error.class() == git2::ErrorClass::Tree => Ok(None),
            Err(error) => Err(error.into()),
        }
    }

    fn unmerged(&self) -> Result<Vec<Versions<Option<Entry>>>> {
        let mut unmerged = Vec::new();
        for conflict in self.index()?.conflicts()? {
            let conflict = conflict?;
            unmerged.push(Versions {
                base: conflict.ancestor.map(staged_entry),
                ours: conflict.our.map(staged_entry),
                theirs: conflict.their.map(staged_entry),
            });
        }
        Ok(unmerged)
    }

    fn attribute(&self, path: &[u8], name: &str) -> Result<Option<String>> {
        let value =
            self.get_attr_bytes(&bytes_path(path), name, AttrCheckFlags::FILE_THEN_INDEX)?;
        Ok(match AttrValue::always_bytes(value) {
            AttrValue::True => Some("set".to_owned()),
            AttrValue::False => Some("unset".to_owned()),
            AttrValue::Bytes(value) => Some(String::from_utf8_lossy(value).into_owned()),
            _ => None,
        })
    }
}

/// A repository with the work tree that git would use. `None` if libgit2 will not take that one.
pub fn with_work_tree(repository: Repository) -> Option<Repository> {
    if let Some(top) = environment::work_tree(&repository) {
        repository.set_workdir(&top, false).ok()?;
    }
    Some(repository)
}

pub fn has_replacements(repository: &Repository) -> bool {
    let found = repository.references_glob("refs/replace/*");
    std::env::var_os("GIT_REPLACE_REF_BASE").is_some()
        || found.is_ok_and(|mut references| references.next().is_some())
}

/// The commit that is checked out in a submodule's folder.
pub fn submodule_head(folder: &std::path::Path) -> Option<String> {
    let id = Repository::open(folder).ok()?.head().ok()?.target()?;
    Some(id.to_string())
}

/// The line merge with Myers' diff, which older gits and `git checkout --merge` use.
pub fn merge_lines(versions: Versions<&[u8]>) -> Option<Vec<u8>> {
    // libgit2 yields no buffer for bytes that it takes for binary.
    if versions.each().iter().any(|bytes| bytes.contains(&0)) {
        return None;
    }
    // This call initialises the library, which merging does not do by itself.
    git2::Config::new().ok()?;
    let inputs = versions.map(|bytes| {
        let mut input = MergeFileInput::new();
        input.content(bytes);
        input
    });
    let merged = git2::merge_file(&inputs.base, &inputs.ours, &inputs.theirs, None).ok()?;
    Some(merged.content().to_vec())
}

fn diff<'r>(
    repository: &'r Repository,
    between: Between<'_>,
    paths: &[Vec<u8>],
) -> Result<Diff<'r>> {
    let mut options = DiffOptions::new();
    options.include_typechange(true).skip_binary_check(true);
    // The empty path is the top of the work tree, which holds all the others.
    if !paths.iter().any(Vec::is_empty) {
        for path in paths {
            options.pathspec(path.as_slice());
        }
    }
    let options = Some(&mut options);
    Ok(match between {
        Between::Trees(old, new) => {
            let (old, new) = (tree(repository, old)?, tree(repository, Some(new))?);
            repository.diff_tree_to_tree(old.as_ref(), new.as_ref(), options)?
        }
        Between::TreeAndIndex(old) => {
            let old = tree(repository, old)?;
            repository.diff_tree_to_index(old.as_ref(), Some(&repository.index()?), options)?
        }
    })
}

fn has_status(diff: &Diff<'_>, status: Delta) -> bool {
    diff.deltas().any(|delta| delta.status() == status)
}

fn changed_file(delta: &DiffDelta<'_>) -> ChangedFile {
    let (old, new) = (
        listed_entry(&delta.old_file()),
        listed_entry(&delta.new_file()),
    );
    let (status, entries) = match delta.status() {
        Delta::Added => ("A", Pair::new(None, new)),
        Delta::Deleted => ("D", Pair::new(old, None)),
        Delta::Renamed => ("R", Pair::new(old, new)),
        Delta::Conflicted => ("U", Pair::new(old, new)),
        Delta::Typechange => ("T", Pair::new(old, new)),
        _ => ("M", Pair::new(old, new)),
    };
    ChangedFile {
        entries,
        status: status.to_owned(),
    }
}

fn listed_entry(file: &DiffFile<'_>) -> Option<Entry> {
    Some(Entry {
        path: file.path_bytes()?.to_vec(),
        mode: u32::from(file.mode()),
        id: Some(file.id().to_string()),
    })
}

fn staged_entry(stage: IndexEntry) -> Entry {
    Entry {
        path: stage.path,
        mode: stage.mode,
        id: Some(stage.id.to_string()),
    }
}

/// The tree of a commit, a tag or a tree. libgit2 takes `None` for the empty tree.
fn tree<'r>(repository: &'r Repository, id: Option<&str>) -> Result<Option<Tree<'r>>> {
    let Some(id) = id else {
        return Ok(None);
    };
    let object = repository.find_object(Oid::from_str(id)?, None)?;
    Ok(Some(object.peel_to_tree()?))
}

/// The commit that an id names, directly or through a tag.
fn peeled<'r>(repository: &'r Repository, id: &str) -> Result<git2::Commit<'r>> {
    let object = repository.find_object(Oid::from_str(id)?, None)?;
    Ok(object.peel_to_commit()?)
}
