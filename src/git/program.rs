//! Reads a repository by asking the git program.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use super::{
    Backend, Between, ChangedFile, Entry, GitError, ObjectKind, Renames, Result, bytes_path,
    environment, raw,
};
use crate::limits;
use crate::span::Versions;

pub struct Program {
    pub root: Option<PathBuf>,
    /// The git folder, where git might not find it from the root.
    folder: Option<PathBuf>,
    /// Started when the first blob is read.
    batch: RefCell<Option<Batch>>,
}

/// A running `git cat-file --batch`, which saves starting a process for each blob.
struct Batch {
    child: Child,
    answers: BufReader<ChildStdout>,
}

/// Runs git in the current directory, and returns its output.
pub fn run<S: AsRef<OsStr>>(arguments: impl IntoIterator<Item = S>) -> Result<Vec<u8>> {
    output(environment::command().args(arguments))
}

/// A path that git answers with.
pub fn ask_path(arguments: &[&str]) -> Option<PathBuf> {
    run(arguments)
        .ok()
        .map(|answer| bytes_path(answer.strip_suffix(b"\n").unwrap_or(&answer)))
}

/// Runs `git add` on one file.
pub fn stage(path: &Path) -> Result<()> {
    let mut command = environment::command();
    output(command.args(["--literal-pathspecs", "add", "--"]).arg(path))?;
    Ok(())
}

/// Runs a git command. If it fails, its complaint is the error.
pub fn output(command: &mut Command) -> Result<Vec<u8>> {
    let done = command.stdin(Stdio::null()).output().map_err(not_started)?;
    if done.status.success() {
        Ok(done.stdout)
    } else {
        Err(GitError::from_complaint(&done.stderr))
    }
}

pub fn not_started(error: io::Error) -> GitError {
    GitError(format!("cannot run git: {error}"))
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).trim_end().to_owned()
}

impl Program {
    pub fn discover() -> Option<Program> {
        let root = ask_path(&["rev-parse", "--show-toplevel"]);
        let mut folder = None;
        if root.is_none() || environment::names_a_place() {
            folder = Some(ask_path(&["rev-parse", "--absolute-git-dir"])?);
        }
        Some(Program {
            root,
            folder,
            batch: RefCell::new(None),
        })
    }

    /// A command that runs at the top of the work tree.
    pub fn git(&self, arguments: &[&str]) -> Command {
        let mut command = environment::command();
        if let Some(root) = &self.root {
            command.current_dir(root);
            if let Some(folder) = &self.folder {
                command.env("GIT_DIR", folder).env("GIT_WORK_TREE", root);
            }
        }
        command.args(arguments);
        command
    }

    /// The given id, or that of the empty tree, which depends on the repository's hash function.
    fn or_empty_tree(&self, id: Option<&str>) -> Result<String> {
        match id {
            Some(id) => Ok(id.to_owned()),
            None => Ok(text(&output(&mut self.git(&[
                "hash-object",
                "-t",
                "tree",
                "--stdin",
            ]))?)),
        }
    }

    /// The outer error is a failure to talk to git, and the inner one is its answer.
    fn read_blob(&self, id: &str) -> io::Result<Result<Vec<u8>>> {
        let mut slot = self.batch.borrow_mut();
        let batch = match &mut *slot {
            Some(batch) => batch,
            None => slot.insert(Batch::start(self.git(&["cat-file", "--batch"]))?),
        };
        batch.read_blob(id)
    }
}

impl Batch {
    fn start(mut command: Command) -> io::Result<Batch> {
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let answers = BufReader::new(child.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?);
        Ok(Batch { child, answers })
    }

    /// Git answers with the line `id type size`, the content, and a line feed.
    fn read_blob(&mut self, id: &str) -> io::Result<Result<Vec<u8>>> {
        let questions = self.child.stdin.as_mut().ok_or(io::ErrorKind::BrokenPipe)?;
        writeln!(questions, "{id}")?;
        let mut header = String::new();
        self.answers.read_line(&mut header)?;
        let Some(Ok(size)) = header.split_whitespace().nth(2).map(str::parse::<usize>) else {
            return Ok(Err(GitError(format!("object {id} is missing"))));
        };
        let mut answer = (&mut self.answers).take(size as u64 + 1);
        let mut content = Vec::new();
        if size <= limits::FILE_BYTES && header.contains(" blob ") {
            answer.read_to_end(&mut content)?;
        } else {
            // An unwanted answer is still read, or it would be taken for the next one.
            io::copy(&mut answer, &mut io::sink())?;
        }
        Ok(match content.pop() {
            Some(_) if content.len() == size => Ok(content),
            _ if size > limits::FILE_BYTES => Err(GitError(limits::Refusal.to_string())),
            _ => Err(GitError(format!("object {id} is not a file"))),
        })
    }
}

impl Drop for Batch {
    fn drop(&mut self) {
        // Waiting closes its input first, which ends it.
        _ = self.child.wait();
    }
}

impl Backend for Program {
    fn resolve(&self, revision: &str) -> Result<String> {
        run(["rev-parse", "--verify", "--end-of-options", revision])
            .map(|id| text(&id))
            .map_err(|_| GitError(format!("unknown revision \"{revision}\"")))
    }

    fn merge_base(&self, a: &str, b: &str) -> Result<String> {
        output(&mut self.git(&["merge-base", a, b]))
            .map(|id| text(&id))
            .map_err(|_| GitError(format!("{a} and {b} have no common ancestor")))
    }

    fn parents(&self, id: &str) -> Result<Vec<String>> {
        let ids = output(&mut self.git(&["rev-parse", &format!("{id}^@")]))?;
        Ok(text(&ids).lines().map(str::to_owned).collect())
    }

    fn changes(
        &self,
        between: Between<'_>,
        paths: &[Vec<u8>],
        renames: Renames,
    ) -> Result<Vec<ChangedFile>> {
        let mut command = match between {
            Between::Trees(old, new) => {
                self.git(&["diff-tree", "-r", &self.or_empty_tree(old)?, new])
            }
            Between::TreeAndIndex(old) => {
                self.git(&["diff-index", "--cached", &self.or_empty_tree(old)?])
            }
        };
        command.arg(match renames {
            Renames::Sought => "-M",
            Renames::Ignored => "--no-renames",
        });
        command.args(["--raw", "-z", "--no-abbrev", "--"]);
        for path in paths {
            command.arg(bytes_path(if path.is_empty() { b"." } else { path }));
        }
        Ok(raw::changes(&output(&mut command)?))
    }

    fn kind(&self, id: &str) -> Result<ObjectKind> {
        let name = output(&mut self.git(&["cat-file", "-t", &format!("{id}^{{}}")]))?;
        Ok(match text(&name).as_str() {
            "blob" => ObjectKind::Blob,
            "tree" => ObjectKind::Tree,
            _ => ObjectKind::Commit,
        })
    }

    fn blob(&self, id: &str) -> Result<Vec<u8>> {
        self.read_blob(id)
            .map_err(|error| GitError(format!("cannot read object {id}: {error}")))?
    }

    fn entry(&self, tree: Option<&str>, path: &[u8]) -> Result<Option<Entry>> {
        let mut command = self.git(&["--literal-pathspecs"]);
        match tree {
            Some(id) => command.args(["ls-tree", "--full-tree", "-z", id]),
            None => command.args(["ls-files", "--stage", "-z"]),
        };
        let listing = output(command.arg("--").arg(bytes_path(path)))?;
        let mut entries = listing.split(|&byte| byte == 0).filter_map(parse_listed);
        Ok(entries.find(|entry| entry.path == path))
    }

    fn unmerged(&self) -> Result<Vec<Versions<Option<Entry>>>> {
        let listing = output(&mut self.git(&["ls-files", "--unmerged", "-z"]))?;
        let mut by_path = BTreeMap::<_, Versions<_>>::new();
        for (stage, entry) in listing.split(|&byte| byte == 0).filter_map(parse_stage) {
            let stages = by_path.entry(entry.path.clone()).or_default();
            *stages.each_mut()[stage - 1] = Some(entry);
        }
        Ok(by_path.into_values().collect())
    }

    fn attribute(&self, path: &[u8], name: &str) -> Result<Option<String>> {
        let answer = output(
            self.git(&["check-attr", "-z", name, "--"])
                .arg(bytes_path(path)),
        )?;
        Ok(answer
            .split(|&byte| byte == 0)
            .nth(2)
            .map(text)
            .filter(|value| value != "unspecified"))
    }
}

/// Reads a tree's `mode type id` or the index's `mode id 0`, a tab and a path.
fn parse_listed(record: &[u8]) -> Option<Entry> {
    let tab = memchr::memchr(b'\t', record)?;
    let header = text(&record[..tab]);
    match header.split(' ').collect::<Vec<_>>()[..] {
        [mode, id, "0"] | [mode, "blob" | "tree" | "commit", id] => {
            raw::entry(mode, id, record[tab + 1..].to_vec())
        }
        _ => None,
    }
}

/// Reads `mode id stage`, a tab and a path. The stages 1 to 3 are base, ours and theirs.
fn parse_stage(record: &[u8]) -> Option<(usize, Entry)> {
    let tab = memchr::memchr(b'\t', record)?;
    let header = text(&record[..tab]);
    let words: Vec<_> = header.split(' ').collect();
    let [mode, id, stage] = words[..] else {
        return None;
    };
    let Ok(stage @ 1..=3) = stage.parse() else {
        return None;
    };
    let entry = Entry {
        path: record[tab + 1..].to_vec(),
        mode: u32::from_str_radix(mode, 8).unwrap_or(0),
        id: Some(id.to_owned()),
    };
    Some((stage, entry))
}
