//! Reads a repository by asking the git program.

use std::cell::RefCell;
use std::ffi::OsStr;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use super::{
    Backend, Between, Change, Commit, Entry, GitError, Result, SUBMODULE_MODE, bytes_path,
};
use crate::limits;
use crate::span::{Pair, Versions};

pub struct Program {
    pub root: Option<PathBuf>,
    /// A running `git cat-file --batch`.
    batch: RefCell<Option<(Child, BufReader<ChildStdout>)>>,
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

pub fn output(command: &mut Command) -> Result<Vec<u8>> {
    let done = command
        .stdin(Stdio::null())
        .output()
        .map_err(|error| GitError(format!("cannot run git: {error}")))?;
    let complaint = || {
        String::from_utf8_lossy(&done.stderr)
            .lines()
            .next()
            .unwrap_or("git failed")
            .trim_start_matches("fatal: ")
            .to_owned()
    };
    if done.status.success() {
        Ok(done.stdout)
    } else {
        Err(GitError(complaint()))
    }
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

    fn read_object(&self, id: &str) -> std::io::Result<Result<Vec<u8>>> {
        let mut batch = self.batch.borrow_mut();
        if batch.is_none() {
            let mut child: Child = self
                .git(&["cat-file", "--batch"])
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .spawn()?;
            *batch = child.stdout.take().map(|out| (child, BufReader::new(out)));
        }
        let (child, out) = batch.as_mut().ok_or(std::io::ErrorKind::BrokenPipe)?;
        writeln!(
            child.stdin.as_mut().ok_or(std::io::ErrorKind::BrokenPipe)?,
            "{id}"
        )?;
        let mut header: String = String::new();
        out.read_line(&mut header)?;
        let Some(size) = header
            .split_whitespace()
            .nth(2)
            .and_then(|size| size.parse::<usize>().ok())
        else {
            return Ok(Err(GitError(format!("object {id} is missing"))));
        };
        let (mut content, mut discard): (Vec<u8>, std::io::Sink) = (Vec::new(), std::io::sink());
        let wanted: bool = size <= limits::FILE_BYTES && header.contains(" blob ");
        std::io::copy(
            &mut out.take(size as u64 + 1),
            if wanted {
                &mut content as &mut dyn Write
            } else {
                &mut discard
            },
        )?;
        Ok(match content.pop() {
            Some(_) if content.len() == size => Ok(content),
            _ if size > limits::FILE_BYTES => Err(GitError(limits::Refusal.to_string())),
            _ => Err(GitError(format!("object {id} is not a file"))),
        })
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        // Waiting closes its input first, which ends it.
        self.batch
            .take()
            .into_iter()
            .for_each(|(mut child, _)| _ = child.wait());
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
        let mut command: Command = self.git(&[
            "rev-list",
            "--date-order",
            &format!("--max-count={}", limit.min(i32::MAX as usize)),
        ]);
        Ok(text(&output(command.args(tips).arg("--not").args(hidden))?)
            .lines()
            .map(str::to_owned)
            .collect())
    }

    fn commit(&self, id: &str) -> Result<Commit> {
        let fields: String = text(&output(&mut self.git(&[
            "rev-list",
            "--max-count=1",
            "--format=%H%n%P%n%an <%ae>%n%ai%n%B",
            &format!("{id}^{{commit}}"),
        ]))?);
        let mut lines = fields.splitn(6, '\n').skip(1).map(str::to_owned);
        let mut next = || lines.next().unwrap_or_default();
        Ok(Commit {
            id: next(),
            parents: next().split_whitespace().map(str::to_owned).collect(),
            author: next(),
            date: next(),
            message: next(),
        })
    }

    fn changes(&self, between: Between<'_>, paths: &[Vec<u8>]) -> Result<Vec<Change>> {
        let or_empty = |id: Option<&str>| {
            id.map_or_else(
                || {
                    output(&mut self.git(&["hash-object", "-t", "tree", "--stdin"]))
                        .map(|id| text(&id))
                },
                |id| Ok(id.to_owned()),
            )
        };
        let (verb, operands): (&str, Vec<String>) = match between {
            Between::Trees(old, new) => (
                "diff-tree",
                vec!["-r".to_owned(), or_empty(old)?, new.to_owned()],
            ),
            Between::TreeAndIndex(old) => {
                ("diff-index", vec!["--cached".to_owned(), or_empty(old)?])
            }
            Between::TreeAndWork(old) => ("diff-index", vec![old.to_owned()]),
            Between::IndexAndWork => ("diff-files", vec!["-0".to_owned()]),
        };
        let paths = paths
            .iter()
            .map(|path| bytes_path(if path.is_empty() { b"." } else { path }));
        let listing: Vec<u8> = output(
            self.git(&[verb, "--raw", "-z", "-M", "--no-abbrev"])
                .args(operands)
                .arg("--")
                .args(paths),
        )?;
        let (mut fields, mut changes) = (listing.split(|&byte| byte == 0), Vec::new());
        while let (Some(header), Some(old_path)) = (fields.next().map(text), fields.next()) {
            let [old_mode, new_mode, old_id, new_id, status] = header
                .trim_start_matches(':')
                .split(' ')
                .collect::<Vec<&str>>()[..]
            else {
                break;
            };
            let new_path: &[u8] = if status.starts_with('R') {
                fields.next().unwrap_or(old_path)
            } else {
                old_path
            };
            let entry = |mode: &str, id: &str, path: &[u8]| {
                let mode: u32 = u32::from_str_radix(mode, 8)
                    .ok()
                    .filter(|&mode| mode != 0 || status == "U")?;
                Some(Entry {
                    path: path.to_vec(),
                    mode,
                    id: (mode == SUBMODULE_MODE || id.bytes().any(|digit| digit != b'0'))
                        .then(|| id.to_owned()),
                })
            };
            changes.push(Change {
                entries: Pair::new(
                    entry(old_mode, old_id, old_path),
                    entry(new_mode, new_id, new_path),
                ),
                unmerged: status == "U",
            });
        }
        Ok(changes)
    }

    fn blob(&self, id: &str) -> Result<Vec<u8>> {
        self.read_object(id)
            .map_err(|error| GitError(format!("cannot read object {id}: {error}")))?
    }

    fn unmerged(&self) -> Result<Vec<Versions<Option<Entry>>>> {
        let mut paths: std::collections::BTreeMap<Vec<u8>, Versions<Option<Entry>>> =
            Default::default();
        for record in
            output(&mut self.git(&["ls-files", "--unmerged", "-z"]))?.split(|&byte| byte == 0)
        {
            let Some(tab) = record.iter().position(|&byte| byte == b'\t') else {
                continue;
            };
            let (header, path) = (text(&record[..tab]), record[tab + 1..].to_vec());
            if let [mode, id, stage] = header.split(' ').collect::<Vec<&str>>()[..]
                && let Some(index) = ["1", "2", "3"].iter().position(|&number| number == stage)
            {
                *paths.entry(path.clone()).or_default().each_mut()[index] = Some(Entry {
                    path: path.clone(),
                    mode: u32::from_str_radix(mode, 8).unwrap_or(0),
                    id: Some(id.to_owned()),
                });
            }
        }
        Ok(paths.into_values().collect())
    }

    fn attribute(&self, path: &[u8], name: &str) -> Result<Option<String>> {
        let answer: Vec<u8> = output(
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
