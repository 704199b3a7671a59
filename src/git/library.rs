//! Reads a repository through libgit2.

use git2::{
    AttrCheckFlags, AttrValue, Delta, DiffFile, DiffFindOptions, DiffOptions, IndexEntry, Oid,
    Repository, Sort,
};

use super::{
    Backend, Between, Change, Commit, Entry, GitError, Result, SUBMODULE_MODE, bytes_path, date,
};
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
        tips.iter()
            .try_for_each(|id| Ok::<_, GitError>(walk.push(peeled(self, id)?.id())?))?;
        hidden
            .iter()
            .try_for_each(|id| Ok::<_, GitError>(walk.hide(peeled(self, id)?.id())?))?;
        walk.take(limit).map(|id| Ok(id?.to_string())).collect()
    }

    fn commit(&self, id: &str) -> Result<Commit> {
        let commit: git2::Commit<'_> = peeled(self, id)?;
        let (author, text) = (commit.author(), |bytes: &[u8]| {
            String::from_utf8_lossy(bytes).into_owned()
        });
        Ok(Commit {
            id: commit.id().to_string(),
            parents: commit.parent_ids().map(|id| id.to_string()).collect(),
            author: format!(
                "{} <{}>",
                text(author.name_bytes()),
                text(author.email_bytes())
            ),
            date: date(author.when().seconds(), author.when().offset_minutes()),
            message: text(commit.message_bytes()),
        })
    }

    fn changes(&self, between: Between<'_>, paths: &[Vec<u8>]) -> Result<Vec<Change>> {
        let mut options = DiffOptions::new();
        options.include_typechange(true).skip_binary_check(true);
        paths
            .iter()
            .filter(|path| !path.is_empty() && !paths.contains(&Vec::new()))
            .for_each(|path| _ = options.pathspec(&path[..]));
        let tree = |id: Option<&str>| {
            id.map(|id| self.find_object(Oid::from_str(id)?, None)?.peel_to_tree())
                .transpose()
        };
        let in_work: bool = matches!(between, Between::TreeAndWork(_) | Between::IndexAndWork);
        if in_work && std::env::var_os("GIT_WORK_TREE").is_some() {
            return Err(GitError(
                "the work tree is given by the environment".to_owned(),
            ));
        }
        let mut diff = match between {
            Between::Trees(old, new) => self.diff_tree_to_tree(
                tree(old)?.as_ref(),
                tree(Some(new))?.as_ref(),
                Some(&mut options),
            )?,
            Between::TreeAndIndex(old) => self.diff_tree_to_index(
                tree(old)?.as_ref(),
                Some(&self.index()?),
                Some(&mut options),
            )?,
            Between::TreeAndWork(old) => {
                self.diff_tree_to_workdir_with_index(tree(Some(old))?.as_ref(), Some(&mut options))?
            }
            Between::IndexAndWork => {
                self.diff_index_to_workdir(Some(&self.index()?), Some(&mut options))?
            }
        };
        if [Delta::Added, Delta::Deleted]
            .iter()
            .all(|&status| diff.deltas().any(|delta| delta.status() == status))
        {
            diff.find_similar(Some(DiffFindOptions::new().renames(true)))?;
        }
        let entry = |file: DiffFile<'_>, in_work: bool| {
            let mode: u32 = u32::from(file.mode());
            let id: Option<String> =
                (!in_work || mode == SUBMODULE_MODE).then(|| file.id().to_string());
            Some(Entry {
                path: file.path_bytes()?.to_vec(),
                mode,
                id,
            })
        };
        let change = |delta: git2::DiffDelta<'_>| Change {
            entries: Pair::new(
                entry(delta.old_file(), false).filter(|_| delta.status() != Delta::Added),
                entry(delta.new_file(), in_work).filter(|_| delta.status() != Delta::Deleted),
            ),
            unmerged: delta.status() == Delta::Conflicted,
        };
        Ok(diff.deltas().map(change).collect())
    }

    fn blob(&self, id: &str) -> Result<Vec<u8>> {
        let blob = self.find_blob(Oid::from_str(id)?)?;
        if blob.size() > crate::limits::FILE_BYTES {
            Err(GitError(crate::limits::Refusal.to_string()))
        } else {
            Ok(blob.content().to_vec())
        }
    }

    fn unmerged(&self) -> Result<Vec<Versions<Option<Entry>>>> {
        let entry = |stage: Option<IndexEntry>| {
            stage.map(|stage| Entry {
                path: stage.path,
                mode: stage.mode,
                id: Some(stage.id.to_string()),
            })
        };
        let stages = |conflict: git2::IndexConflict| {
            Versions {
                base: conflict.ancestor,
                ours: conflict.our,
                theirs: conflict.their,
            }
            .map(entry)
        };
        self.index()?
            .conflicts()?
            .map(|conflict| Ok(stages(conflict?)))
            .collect()
    }

    fn attribute(&self, path: &[u8], name: &str) -> Result<Option<String>> {
        Ok(
            match AttrValue::always_bytes(self.get_attr_bytes(
                &bytes_path(path),
                name,
                AttrCheckFlags::FILE_THEN_INDEX,
            )?) {
                AttrValue::True => Some("set".to_owned()),
                AttrValue::False => Some("unset".to_owned()),
                AttrValue::Bytes(value) => Some(String::from_utf8_lossy(value).into_owned()),
                _ => None,
            },
        )
    }
}

fn peeled<'r>(repository: &'r Repository, id: &str) -> Result<git2::Commit<'r>> {
    Ok(repository
        .find_object(Oid::from_str(id)?, None)?
        .peel_to_commit()?)
}
