//! What the git hooks do.

use std::path::Path;

use super::args::{CheckArgs, View};
use super::session::{Plan, Session};
use super::{Result, diff, files, say};
use crate::compare::File;
use crate::decode;
use crate::git::{self, Between, Scratch};
use crate::merge::{self, MARKER_SIZE};
use crate::render::{self, Output};
use crate::span::{Pair, Side, Span};
use crate::tree::{Kind, Tree};

/// A commit message gets at most this many lines of summary.
const SUMMARY_LINES: usize = 40;

pub fn check_markers(args: &CheckArgs) -> Result<u8> {
    let session = Session::new(true);
    let plan: Plan = session.plan(&View::default())?;
    let named = |path: &Path| {
        let mut file = File {
            paths: Pair::new(None, Some(git::path_bytes(path))),
            bytes: Pair::new(Vec::new(), files::read(path)?),
            ..File::default()
        };
        files::classify(
            &mut file,
            session.git.relative(path).as_deref(),
            &session.git,
            &plan,
        );
        Ok(file)
    };
    let files: Vec<File> = if args.files.is_empty() {
        staged_documents(&session, &plan)?
    } else {
        args.files
            .iter()
            .map(|path| named(path))
            .collect::<Result<_>>()?
    };
    let mut status: u8 = 0;
    for file in files
        .iter()
        .filter(|file| file.format.is_some() && !decode::is_binary(&file.bytes.new))
    {
        let size = file
            .paths
            .new
            .as_deref()
            .and_then(|path| session.git.marker_size(path));
        let size = size.map_or(MARKER_SIZE, usize::from).clamp(1, MARKER_SIZE);
        let texts = file.decode().map(|decoded| decoded.text);
        let tree: Option<Tree> = file.format().parse(&texts.new).ok();
        // A manual may show a conflict on purpose. Such an example is one that was committed before.
        let is_new = |marker: &Span| !texts.old.contains(marker.of(&texts.new));
        let regions: Vec<Span> = merge::marker_regions(&texts.new, size);
        let strays = stray_markers(&texts.new, size, tree.as_ref())
            .filter(|line| !regions.iter().any(|region| region.contains(*line)));
        for marker in regions.iter().copied().chain(strays).filter(is_new) {
            say(format!(
                "{}:{}: conflict marker",
                file.name(Side::New),
                texts.new[..marker.start()].matches('\n').count() + 1
            ));
            status = 1;
        }
    }
    Ok(status)
}

/// Opening and closing markers with a label that were left behind alone, outside code.
fn stray_markers<'t>(
    text: &'t str,
    size: usize,
    tree: Option<&'t Tree>,
) -> impl Iterator<Item = Span> {
    let markers: [String; 2] = ["<", ">"].map(|sign| sign.repeat(size.max(MARKER_SIZE)) + " ");
    let lines = text.split_inclusive('\n').scan(0, |at, line| {
        Some(Span::new(*at, *at + line.len())).inspect(|span| *at = span.end())
    });
    let in_code = move |line: &Span| {
        tree.is_some_and(|tree| tree[tree.leaf_at(line.start())].kind == Kind::Verbatim)
    };
    lines.filter(move |line| {
        markers
            .iter()
            .any(|marker| line.of(text).starts_with(marker))
            && !in_code(line)
    })
}

/// Adds a summary of the staged documents to a commit message, if git is going to strip it again.
pub fn commit_summary(path: &Path) -> Result<u8> {
    let session = Session::new(true);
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
    let documents = staged_documents(&session, &plan)?;
    let message = files::read(path)?;
    if documents.is_empty() || !promises_to_strip_comments(&message, sign) {
        return Ok(0);
    }
    let summary: String =
        String::from_utf8_lossy(&diff::show(documents, &plan, None)?.bytes).into_owned();
    let lines = ["Changes to documents:"]
        .into_iter()
        .chain(summary.lines().take(SUMMARY_LINES))
        .chain(summary.lines().nth(SUMMARY_LINES).map(|_| "…"));
    let comments: String = lines
        .map(|line| format!("{sign} {line}\n"))
        .chain([format!("{sign}\n")])
        .collect();
    let before: usize = message
        .split_inclusive(|&byte| byte == b'\n')
        .take_while(|line| !line.starts_with(sign.as_bytes()))
        .map(<[u8]>::len)
        .sum();
    let parted: &[u8] = if message[..before].ends_with(b"\n") {
        b""
    } else {
        b"\n"
    };
    files::write_atomically(
        path,
        &[
            &message[..before],
            parted,
            comments.as_bytes(),
            &message[before..],
        ]
        .concat(),
    )?;
    Ok(0)
}

/// A hook is not told of `--cleanup`. The one sign of it is the hint that git has put into the message.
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
    let lines = prepared
        .trim_ascii_start()
        .split_inclusive(|&byte| byte == b'\n');
    let hint: Vec<&[u8]> = lines
        .take_while(|line| line.trim_ascii_end() != sign.as_bytes())
        .collect();
    (!hint.is_empty()).then(|| hint.concat())
}

fn staged_documents(session: &Session, plan: &Plan) -> Result<Vec<File>> {
    let head: Option<String> = diff::resolve(&session.git, "HEAD").ok();
    let mut changes = session
        .git
        .ask(|git| git.changes(Between::TreeAndIndex(head.as_deref()), &[]))?;
    changes.retain(|change| {
        let path: &[u8] = change
            .entries
            .new
            .as_ref()
            .or(change.entries.old.as_ref())
            .map_or(b"", |entry| &entry.path);
        crate::parse::Format::detect(&String::from_utf8_lossy(path), b"").is_some()
            || session.git.attribute(path, "redleaf-format").is_some()
    });
    Ok(diff::readable(diff::load_changes(&session.git, &changes, plan, false)).0)
}
