//! Reads commits from a running `git log`, as they come. Git applies replace refs, the mailmap and
//! each commit's encoding.

use std::ffi::OsString;
use std::io::{BufRead, BufReader, Read};
use std::iter::Peekable;
use std::process::{Child, Command, Stdio};
use std::thread::JoinHandle;

use super::selection::{RAW, Selection};
use super::{ChangedFile, Git, GitError, Result, bytes_path, environment, program, raw};

/// How many fields the format of a commit has.
const FIELDS: usize = 10;

#[derive(Clone, Debug, Default)]
pub struct Commit {
    pub id: String,
    /// Git shortens it only in a log without changes, where [`shorten_ids`] is not needed.
    pub short_id: String,
    pub parents: Vec<String>,
    pub author: String,
    pub email: String,
    /// When it was written, as in `2024-03-09 14:05:00 +0100`.
    pub date: String,
    /// The same in seconds since 1970.
    pub time: i64,
    /// The branches and tags that point to it, if they were asked for.
    pub decorations: String,
    /// The first paragraph of the message, on one line.
    pub subject: String,
    pub message: String,
    /// Empty unless they were asked for.
    pub changes: Vec<ChangedFile>,
}

/// What to learn of each commit, beyond the plain facts.
#[derive(Clone, Copy, Debug, Default)]
pub struct Details {
    pub changes: bool,
    pub decorations: bool,
    /// The author as the commit has it, whatever the mailmap says.
    pub unmapped: bool,
}

/// The commits of a selection. Git is stopped when this is dropped.
pub struct Log {
    child: Child,
    fields: Peekable<Box<dyn Iterator<Item = Vec<u8>> + Send>>,
    /// Reads standard error, lest git wait for room in that pipe. `None` after the end.
    complaint: Option<JoinHandle<Vec<u8>>>,
    selection: Selection,
}

/// How the history of a file is listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// The first commit comes at once. A clock that was wrong can put a parent before its child.
    ByDate,
    /// Git first walks the whole history.
    ParentsLast,
}

impl Git {
    /// The commits that changed a file, back from the `tips` to where it was added. Their parents
    /// are their nearest ancestors among them.
    pub fn history_of<'t>(
        &self,
        tips: impl Iterator<Item = &'t String>,
        path: &[u8],
        order: Order,
    ) -> Result<Log> {
        let mut words = vec!["--parents".into(), "--remove-empty".into()];
        words.extend((order == Order::ParentsLast).then(|| "--date-order".into()));
        words.extend(tips.map(OsString::from));
        self.log_of_file(words, path)
    }

    /// The commit from which another has its version of a file.
    pub fn last_change(&self, commit: &str, path: &[u8]) -> Result<String> {
        let mut log = self.log_of_file(vec!["--max-count=1".into(), commit.into()], path)?;
        let found = log.next().transpose()?;
        Ok(found.map_or(commit.to_owned(), |found| found.id))
    }

    fn log_of_file(&self, mut words: Vec<OsString>, path: &[u8]) -> Result<Log> {
        let program = self
            .program()
            .ok_or_else(|| GitError("cannot run git".to_owned()))?;
        words.push("--no-follow".into());
        let selection = Selection {
            paths: vec![bytes_path(path).into()],
            ..Selection::of(words)
        };
        Log::by(
            program.git(&["--literal-pathspecs"]),
            selection,
            Details::default(),
        )
    }
}

impl Commit {
    pub fn is_merge(&self) -> bool {
        self.parents.len() > 1
    }

    /// The author's name and address.
    pub fn signature(&self) -> String {
        format!("{} <{}>", self.author, self.email)
    }
}

impl Log {
    pub fn start(selection: Selection, details: Details) -> Result<Log> {
        Log::by(environment::command(), selection, details)
    }

    /// `command` is git, with the options that go before `log`.
    fn by(mut command: Command, selection: Selection, details: Details) -> Result<Log> {
        command.args(["log", "-z", "--no-show-signature", "--encoding=UTF-8"]);
        command.arg(format(details));
        if details.changes {
            command.args(RAW).arg("--root");
        } else {
            command.arg("--no-textconv");
        }
        selection.add_to(&mut command);
        let mut child = command
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .map_err(program::not_started)?;
        let output = child.stdout.take().expect("git was started with a pipe");
        let mut errors = child.stderr.take().expect("git was started with a pipe");
        let complaint = std::thread::Builder::new().spawn(move || {
            let mut bytes = Vec::new();
            _ = errors.read_to_end(&mut bytes);
            bytes
        });
        let fields = BufReader::new(output)
            .split(0)
            .map_while(std::io::Result::ok);
        let fields: Box<dyn Iterator<Item = Vec<u8>> + Send> = Box::new(fields);
        Ok(Log {
            child,
            fields: fields.peekable(),
            complaint: Some(complaint.map_err(program::not_started)?),
            selection,
        })
    }

    /// Waits until git has found a commit or has ended, and fails if git has.
    pub fn check(&mut self) -> Result<()> {
        match self.fields.peek() {
            Some(_) => Ok(()),
            None => self.finish(),
        }
    }

    fn read_commit(&mut self) -> Option<Commit> {
        let fields = self.fields.by_ref().take(FIELDS);
        let texts: Vec<String> = fields
            .map(|field| String::from_utf8_lossy(&field).into_owned())
            .collect();
        let [
            id,
            short_id,
            parents,
            author,
            email,
            date,
            time,
            decorations,
            subject,
            message,
        ] = <[String; FIELDS]>::try_from(texts).ok()?;
        Some(Commit {
            id,
            short_id,
            parents: parents.split_whitespace().map(str::to_owned).collect(),
            author,
            email,
            date,
            time: time.parse().unwrap_or_default(),
            decorations,
            subject,
            message,
            changes: std::iter::from_fn(|| self.read_change()).collect(),
        })
    }

    fn read_change(&mut self) -> Option<ChangedFile> {
        let header = self.fields.next_if(|field| raw::is_header(field))?;
        let mut change = raw::change(&header, &mut self.fields)?;
        self.selection.complete(&mut change);
        Some(change)
    }

    fn finish(&mut self) -> Result<()> {
        let Some(complaint) = self.complaint.take() else {
            return Ok(());
        };
        match self.child.wait() {
            Ok(status) if status.success() => Ok(()),
            _ => Err(GitError::from_complaint(
                &complaint.join().unwrap_or_default(),
            )),
        }
    }
}

impl Iterator for Log {
    type Item = Result<Commit>;

    fn next(&mut self) -> Option<Result<Commit>> {
        match self.read_commit() {
            Some(commit) => Some(Ok(commit)),
            None => self.finish().err().map(Err),
        }
    }
}

impl Drop for Log {
    fn drop(&mut self) {
        // Both fail only if git has ended already.
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

/// Gives commits the short ids that git would, by its settings and the size of the repository.
pub fn shorten_ids(commits: &mut [Commit]) -> Result<()> {
    let mut words = vec!["--no-walk=unsorted".into()];
    words.extend(commits.iter().map(|commit| (&commit.id).into()));
    for short in Log::start(Selection::of(words), Details::default())? {
        let short = short?;
        // The log of a reflog may list a commit twice.
        for commit in commits.iter_mut().filter(|commit| commit.id == short.id) {
            commit.short_id.clone_from(&short.short_id);
        }
    }
    Ok(())
}

/// The option that makes git write a commit's fields in the order of [`Commit`].
fn format(details: Details) -> String {
    let author = if details.unmapped {
        "%an%x00%ae"
    } else {
        "%aN%x00%aE"
    };
    // Git reads every ref for this one.
    let decorations = if details.decorations { "%D" } else { "" };
    format!(
        "--format=tformat:%H%x00%h%x00%P%x00{author}%x00%ai%x00%at%x00{decorations}%x00%s%x00%B"
    )
}
