//! Reads a repository by asking the git program.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use super::{
    Backend, Between, ChangedFile, Commit, Entry, GitError, Result, SUBMODULE_MODE, bytes_path,
};
use crate::limits;
use crate::span::{Pair, Versions};

pub struct Program {
    pub root: Option<PathBuf>,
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
    output(Command::new("git").args(arguments))
}

/// A path that git answers with.
pub fn ask_path(arguments: &[&str]) -> Option<PathBuf> {
    run(arguments)
        .ok()
        .map(|answer| bytes_path(answer.strip_suffix(b"\n").unwrap_or(&answer)))
}

/// Runs `git add` on one file.
pub fn stage(path: &Path) -> Result<()> {
    let mut command = Command::new("git");
    output(command.args(["--literal-pathspecs", "add", "--"]).arg(path))?;
    Ok(())
}

/// Runs a git command. If it fails, the first line of its complaint is the error.
pub fn output(command: &mut Command) -> Result<Vec<u8>> {
    let done = command
        .stdin(Stdio::null())
        .output()
        .map_err(|error| GitError(format!("cannot run git: {error}")))?;
    if done.status.success() {
        return Ok(done.stdout);
    }
    let complaint = String::from_utf8_lossy(&done.stderr);
    let first_line = complaint.lines().next().unwrap_or("git failed");
    Err(GitError(
        first_line.trim_start_matches("fatal: ").to_owned(),
    ))
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).trim_end().to_owned()
}

impl Program {
    pub fn discover() -> Option<Program> {
        let root = ask_path(&["rev-parse", "--show-toplevel"]);
        (root.is_some() || run(["rev-parse", "--git-dir"]).is_ok()).then(|| Program {
            root,
            batch: RefCell::new(None),
        })
    }

    fn git(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new("git");
        command
            .current_dir(self.root.as_deref().unwrap_or(Path::new(".")))
            .args(arguments);
        command
    }

    /// A command that lists changes in the form that [`parse_raw_diff`] reads. Paths may follow.
    fn raw_diff(&self, verb: &str, operands: &[&str]) -> Command {
        let mut command = self.git(&[verb, "--raw", "-z", "-M", "--no-abbrev"]);
        command.args(operands).arg("--");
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

    fn history(&self, tips: &[String], hidden: &[String], limit: usize) -> Result<Vec<String>> {
        let max_count = format!("--max-count={}", limit.min(i32::MAX as usize));
        let mut command = self.git(&["rev-list", "--date-order", &max_count]);
        let ids = output(command.args(tips).arg("--not").args(hidden))?;
        Ok(text(&ids).lines().map(str::to_owned).collect())
    }

    fn commit(&self, id: &str) -> Result<Commit> {
        let answer = text(&output(&mut self.git(&[
            "rev-list",
            "--max-count=1",
            "--format=%H%n%P%n%an <%ae>%n%ai%n%B",
            &format!("{id}^{{commit}}"),
        ]))?);
        // Git puts a line of its own before the five fields.
        let mut fields = answer.splitn(6, '\n').skip(1);
        let [id, parents, author, date, message] =
            std::array::from_fn(|_| fields.next().unwrap_or_default().to_owned());
        let parents = parents.split_whitespace().map(str::to_owned).collect();
        Ok(Commit {
            id,
            parents,
            author,
            date,
            message,
        })
    }

    fn changes(&self, between: Between<'_>, paths: &[Vec<u8>]) -> Result<Vec<ChangedFile>> {
        let mut command = match between {
            Between::Trees(old, new) => {
                self.raw_diff("diff-tree", &["-r", &self.or_empty_tree(old)?, new])
            }
            Between::TreeAndIndex(old) => {
                self.raw_diff("diff-index", &["--cached", &self.or_empty_tree(old)?])
            }
            Between::TreeAndWork(old) => self.raw_diff("diff-index", &[old]),
            Between::IndexAndWork => self.raw_diff("diff-files", &["-0"]),
        };
        for path in paths {
            command.arg(bytes_path(if path.is_empty() { b"." } else { path }));
        }
        Ok(parse_raw_diff(&output(&mut command)?))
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

/// Reads records of `:old-mode new-mode old-id new-id status` and a path. A rename has two paths.
fn parse_raw_diff(listing: &[u8]) -> Vec<ChangedFile> {
    let mut fields = listing.split(|&byte| byte == 0);
    let mut changes = Vec::new();
    while let (Some(header), Some(old_path)) = (fields.next().map(text), fields.next()) {
        let words: Vec<_> = header.trim_start_matches(':').split(' ').collect();
        let [old_mode, new_mode, old_id, new_id, status] = words[..] else {
            break;
        };
        let new_path = if status.starts_with('R') {
            fields.next().unwrap_or(old_path)
        } else {
            old_path
        };
        let unmerged = status == "U";
        let entries = Pair::new(
            raw_entry(old_mode, old_id, old_path),
            raw_entry(new_mode, new_id, new_path),
        );
        // The mode 0 stands for an absent version, but an unmerged file has it too.
        let entries = entries.map(|entry| entry.filter(|entry| entry.mode != 0 || unmerged));
        changes.push(ChangedFile { entries, unmerged });
    }
    changes
}

/// Git gives an id of zeros to a file that has to be read from the work tree.
fn raw_entry(mode: &str, id: &str, path: &[u8]) -> Option<Entry> {
    let mode = u32::from_str_radix(mode, 8).ok()?;
    let has_id = mode == SUBMODULE_MODE || id.bytes().any(|digit| digit != b'0');
    Some(Entry {
        path: path.to_vec(),
        mode,
        id: has_id.then(|| id.to_owned()),
    })
}

/// Reads a tree's `mode type id` or the index's `mode id 0`, a tab and a path.
fn parse_listed(record: &[u8]) -> Option<Entry> {
    let tab = memchr::memchr(b'\t', record)?;
    let header = text(&record[..tab]);
    match header.split(' ').collect::<Vec<_>>()[..] {
        [mode, id, "0"] | [mode, "blob" | "tree" | "commit", id] => {
            raw_entry(mode, id, &record[tab + 1..])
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
