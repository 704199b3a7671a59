//! What the git hooks do: refuse conflict markers, and summarise a commit in its message.

use std::path::Path;

use super::args::{CheckArgs, View};
use super::session::{Plan, Session};
use super::sources::Sources;
use super::{Result, diff, files, format, load, revisions, say};
use crate::compare::File;
use crate::decode;
use crate::git::{self, Between, Git, Renames, Scratch};
use crate::merge::{self, MARKER_SIZE};
use crate::render::{self, Output};
use crate::span::{Pair, Side, Span};
use crate::tree::{Kind, Tree};

/// A commit message gets at most this many lines of summary.
const SUMMARY_LINES: usize = 40;

/// Names each conflict marker that is left in a document, and exits with 1 if there is one.
pub fn check_markers(args: &CheckArgs) -> Result<u8> {
    let session = Session::lenient();
    let git = &session.git;
    let plan = session.plan(&View::default())?;
    let files = if args.files.is_empty() {
        staged_documents(git, &plan)?
    } else {
        args.files
            .iter()
            .map(|path| read_as_added(git, &plan, path))
            .collect::<Result<_>>()?
    };
    let mut status = 0;
    for file in &files {
        if file.format.is_none() || decode::is_binary(&file.bytes.new) {
            continue;
        }
        for line in lines_with_new_markers(git, file) {
            say(format!("{}:{line}: conflict marker", file.name(Side::New)));
            status = 1;
        }
    }
    Ok(status)
}

/// Adds a summary of the staged documents to a commit message, if git is going to strip it again.
pub fn commit_summary(path: &Path) -> Result<u8> {
    let session = Session::lenient();
    let sign = session
        .config
        .get("core.commentString")
        .or(session.config.get("core.commentChar"))
        .unwrap_or("#");
    // Git sets the editor to `:` when it opens none, and then keeps comments.
    let is_edited = std::env::var_os("GIT_EDITOR").is_none_or(|editor| editor != ":");
    if !is_edited || sign == "auto" {
        return Ok(0);
    }
    let plan = Plan {
        render: render::Options {
            output: Output::Stat,
            ..render::Options::default()
        },
        ..session.plan(&View::default())?
    };
    let documents = staged_documents(&session.git, &plan)?;
    let message = files::read(path)?;
    if documents.is_empty() || !promises_to_strip_comments(&message, sign) {
        return Ok(0);
    }
    let summary = diff::show(documents, &Sources::unknown(&session.git), &plan, None)?.bytes;
    let comments = as_comments(&String::from_utf8_lossy(&summary), sign);
    files::write_atomically(path, &with_comments(&message, &comments, sign))?;
    Ok(0)
}

/// The staged files that are documents by their attribute or their name.
fn staged_documents(git: &Git, plan: &Plan) -> Result<Vec<File>> {
    let head = revisions::resolve(git, "HEAD").ok();
    let between = Between::TreeAndIndex(head.as_deref());
    let mut changes = git.ask(|git| git.changes(between, &[], Renames::Sought))?;
    // A format that a setting chooses tells how to read documents, not that every file is one.
    changes.retain(|change| format::of_tracked(git, None, change.path(), b"").is_some());
    Ok(load::changed_files(git, &changes, plan, false).files)
}

/// A file on disk, with no old version.
fn read_as_added(git: &Git, plan: &Plan, path: &Path) -> Result<File> {
    let mut file = File {
        paths: Pair::new(None, Some(git::path_bytes(path))),
        bytes: Pair::new(Vec::new(), files::read(path)?),
        ..File::default()
    };
    load::classify(&mut file, git.relative(path).as_deref(), git, plan);
    Ok(file)
}

/// The numbers of the lines at which a whole conflict or a stray marker starts.
fn lines_with_new_markers(git: &Git, file: &File) -> Vec<usize> {
    let attribute = file
        .paths
        .new
        .as_deref()
        .and_then(|path| git.marker_size(path));
    let shortest = attribute
        .map_or(MARKER_SIZE, usize::from)
        .clamp(1, MARKER_SIZE);
    // A notebook has its markers within its cells, unless git's own merge has left it unreadable.
    let unpacked = |side: Side| {
        let format = file.format.filter(|format| format.container.is_some())?;
        format.text_of(&file.bytes[side]).ok()
    };
    let decoded = file.decode().map(|decoded| decoded.text);
    let texts = Pair::new(
        unpacked(Side::Old).unwrap_or(decoded.old),
        unpacked(Side::New).unwrap_or(decoded.new),
    );
    let tree = file.format().parse(&texts.new).ok();
    let conflicts = merge::marker_regions(&texts.new, shortest);
    let mut strays = labelled_markers(&texts.new, tree.as_ref());
    strays.retain(|&line| !conflicts.iter().any(|conflict| conflict.contains(line)));
    conflicts
        .into_iter()
        .chain(strays)
        // A manual may show a conflict on purpose. Such an example was committed before.
        .filter(|marker| !texts.old.contains(marker.of(&texts.new)))
        .map(|marker| texts.new[..marker.start()].matches('\n').count() + 1)
        .collect()
}

/// The lines outside code that hold an opening or a closing marker with a label.
fn labelled_markers(text: &str, tree: Option<&Tree>) -> Vec<Span> {
    let mut found = Vec::new();
    let mut start = 0;
    for line in text.split_inclusive('\n') {
        if is_labelled_marker(line)
            && tree.is_none_or(|tree| tree[tree.leaf_at(start)].kind != Kind::Verbatim)
        {
            found.push(Span::new(start, start + line.len()));
        }
        start += line.len();
    }
    found
}

/// Whether a line is an opening or a closing marker with a label, of the usual size or longer.
fn is_labelled_marker(line: &str) -> bool {
    ['<', '>'].into_iter().any(|sign| {
        let rest = line.trim_start_matches(sign);
        line.len() - rest.len() >= MARKER_SIZE && rest.starts_with(' ')
    })
}

/// The summary under a heading, with the comment `sign` before each line.
fn as_comments(summary: &str, sign: &str) -> String {
    let mut comments = format!("{sign} Changes to documents:\n");
    let mut lines = summary.lines();
    for line in lines.by_ref().take(SUMMARY_LINES) {
        comments += &format!("{sign} {line}\n");
    }
    if lines.next().is_some() {
        comments += &format!("{sign} …\n");
    }
    comments + sign + "\n"
}

/// The message with `comments` put before git's own.
fn with_comments(message: &[u8], comments: &str, sign: &str) -> Vec<u8> {
    let text_length = message
        .split_inclusive(|&byte| byte == b'\n')
        .take_while(|line| !line.starts_with(sign.as_bytes()))
        .map(<[u8]>::len)
        .sum();
    let (text, gits_comments) = message.split_at(text_length);
    let line_end = if text.ends_with(b"\n") { "" } else { "\n" };
    [
        text,
        line_end.as_bytes(),
        comments.as_bytes(),
        gits_comments,
    ]
    .concat()
}

/// A hook is not told of `--cleanup`. The one sign of it is the hint that git has put into the
/// message.
fn promises_to_strip_comments(message: &[u8], sign: &str) -> bool {
    stripping_hint(sign).is_some_and(|hint| memchr::memmem::find(message, &hint).is_some())
}

/// The hint that comments will be ignored, in this git's words and the user's language.
fn stripping_hint(sign: &str) -> Option<Vec<u8>> {
    let scratch = Scratch::new().ok()?;
    let settings = [
        "user.name=x",
        "user.email=x",
        "core.editor=false",
        &format!("core.commentChar={sign}"),
    ];
    let mut arguments: Vec<&str> = settings
        .iter()
        .flat_map(|setting| ["-c", setting])
        .collect();
    arguments.extend(["commit", "--allow-empty", "--cleanup=strip"]);
    // The editor fails, and git leaves the message that it had prepared.
    _ = scratch.git(&arguments);
    let prepared = scratch.read(".git/COMMIT_EDITMSG").ok()?;
    let hint: Vec<_> = prepared
        .trim_ascii_start()
        .split_inclusive(|&byte| byte == b'\n')
        .take_while(|line| line.trim_ascii_end() != sign.as_bytes())
        .collect();
    (!hint.is_empty()).then(|| hint.concat())
}
