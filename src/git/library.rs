//! Reads a repository through libgit2.

use git2::{
    AttrCheckFlags, AttrValue, Delta, Diff, DiffDelta, DiffFile, DiffFindOptions, DiffOptions,
    IndexEntry, MergeFileInput, Oid, Repository, Sort, Tree,
};

use super::date::date;
use super::{
    Backend, Between, ChangedFile, Commit, Entry, GitError, Result, SUBMODULE_MODE, bytes_path,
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

    fn history(&self, tips: &[String], hidden: &[String], limit: usize) -> Result<Vec<String>> {
        let mut walk = self.revwalk()?;
        // Unsorted, the walk is by date and needs no look at the whole history.
        walk.set_sorting(if limit == usize::MAX {
            Sort::TIME | Sort::TOPOLOGICAL
        } else {
            Sort::NONE
        })?;
        for id in tips {
            walk.push(peeled(self, id)?.id())?;
        }
        for id in hidden {
            walk.hide(peeled(self, id)?.id())?;
        }
        walk.take(limit).map(|id| Ok(id?.to_string())).collect()
    }

    fn commit(&self, id: &str) -> Result<Commit> {
        let commit = peeled(self, id)?;
        let author = commit.author();
        let name = String::from_utf8_lossy(author.name_bytes());
        let email = String::from_utf8_lossy(author.email_bytes());
        Ok(Commit {
            id: commit.id().to_string(),
            parents: commit.parent_ids().map(|id| id.to_string()).collect(),
            author: format!("{name} <{email}>"),
            date: date(author.when().seconds(), author.when().offset_minutes()),
            message: String::from_utf8_lossy(commit.message_bytes()).into_owned(),
        })
    }

    fn changes(&self, between: Between<'_>, paths: &[Vec<u8>]) -> Result<Vec<ChangedFile>> {
        let in_work_tree = matches!(between, Between::TreeAndWork(_) | Between::IndexAndWork);
        // libgit2 would look in the wrong folder, so the git program has to answer.
        if in_work_tree && std::env::var_os("GIT_WORK_TREE").is_some() {
            return Err(GitError(
                "the work tree is given by the environment".to_owned(),
            ));
        }
        let mut diff = diff(self, between, paths)?;
        // The search for renames is slow, and finds none unless files both came and went.
        if has_status(&diff, Delta::Added) && has_status(&diff, Delta::Deleted) {
            diff.find_similar(Some(DiffFindOptions::new().renames(true)))?;
        }
        Ok(diff
            .deltas()
            .map(|delta| changed_file(&delta, in_work_tree))
            .collect())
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
        Between::TreeAndWork(old) => {
            let old = tree(repository, Some(old))?;
            repository.diff_tree_to_workdir_with_index(old.as_ref(), options)?
        }
        Between::IndexAndWork => {
            repository.diff_index_to_workdir(Some(&repository.index()?), options)?
        }
    })
}

fn has_status(diff: &Diff<'_>, status: Delta) -> bool {
    diff.deltas().any(|delta| delta.status() == status)
}

/// `in_work_tree` tells where the new version is.
fn changed_file(delta: &DiffDelta<'_>, in_work_tree: bool) -> ChangedFile {
    let old = listed_entry(&delta.old_file(), false);
    let new = listed_entry(&delta.new_file(), in_work_tree);
    ChangedFile {
        entries: match delta.status() {
            Delta::Added => Pair::new(None, new),
            Delta::Deleted => Pair::new(old, None),
            _ => Pair::new(old, new),
        },
        unmerged: delta.status() == Delta::Conflicted,
    }
}

fn listed_entry(file: &DiffFile<'_>, in_work_tree: bool) -> Option<Entry> {
    let mode = u32::from(file.mode());
    // A submodule has no content but its id, even in the work tree.
    let has_id = !in_work_tree || mode == SUBMODULE_MODE;
    Some(Entry {
        path: file.path_bytes()?.to_vec(),
        mode,
        id: has_id.then(|| file.id().to_string()),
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
