//! What git calls: the external diff and the merge driver. Arguments are raw, and never read as options.

use std::env::var;
use std::ffi::OsString;
use std::path::Path;

use sha2::{Digest, Sha256};

use super::args::{Merging, View};
use super::diff::{self, Shown};
use super::session::{Plan, Session};
use super::{Error, Result, TROUBLE, about, files, print, reported, say};
use crate::compare::File;
use crate::git::{self, Config};
use crate::merge::{self, Merged};
use crate::parse::Format;
use crate::render::{Output, escape, page};
use crate::span::{Pair, Side, Versions};

/// Git takes any status up to 128 for a conflict, and would keep ours without markers. This one stops the merge.
const ABORT: u8 = 129;

/// Whether the arguments are those that git gives to `GIT_EXTERNAL_DIFF`.
pub fn is_external_diff(arguments: &[OsString]) -> bool {
    let is_id = |id: &OsString| id == "." || id.len() >= 40 && id.as_encoded_bytes().iter().all(u8::is_ascii_hexdigit);
    match arguments {
        [_] => std::env::var_os("GIT_DIFF_PATH_COUNTER").is_some(),
        [_, _, old, _, _, new, _, rest @ ..] => rest.len() <= 2 && is_id(old) && is_id(new),
        _ => false,
    }
}

/// Any status but 0 would end git's whole diff, so trouble with a file is only reported.
pub fn diff(arguments: &[OsString]) -> u8 {
    match arguments {
        [path] => reported(0, || print(format!("* Unmerged path {}\n", escape::line(&path.to_string_lossy())))),
        _ if (7..=9).contains(&arguments.len()) => reported(0, || {
            diff_file(arguments)
                .map_err(|error| if let Error::Closed = error { error } else { about(arguments[0].display(), error) })
        }),
        _ => reported(TROUBLE, || {
            Err(Error::Message(
                "git-diff is for git to call, with 1, 7, 8 or 9 arguments; try `redleaf diff`".to_owned(),
            ))
        }),
    }
}

/// `path old-file old-id old-mode new-file new-id new-mode [new-path [header]]`
fn diff_file(arguments: &[OsString]) -> Result<u8> {
    let session = Session::new(true);
    let plan: Plan = session.plan(&View::default())?;
    let (names, copies) =
        (Pair::new(&arguments[0], arguments.get(7).unwrap_or(&arguments[0])), Pair::new(&arguments[1], &arguments[4]));
    let modes: Pair<u32> = Pair::new(&arguments[3], &arguments[6])
        .map(|mode| u32::from_str_radix(&mode.to_string_lossy(), 8).unwrap_or(0));
    let header: String = arguments.get(8).map(|header| header.to_string_lossy().into_owned()).unwrap_or_default();
    let says = |start: &str| header.lines().any(|line| line.starts_with(start));
    let mut file = File {
        paths: Pair::from_fn(|side| (modes[side] != 0).then(|| git::path_bytes(names[side].as_ref()))),
        modes,
        renamed: says("rename from ") || says("copy from "),
        copied: says("copy from "),
        bytes: Pair::new(files::read(copies.old.as_ref())?, files::read(copies.new.as_ref())?),
        ..File::default()
    };
    let tracked: Option<Vec<u8>> =
        file.paths.new.clone().or(file.paths.old.clone()).filter(|_| Path::new(names.new).is_relative());
    files::classify(&mut file, tracked.as_deref(), &session.git, &plan);
    let (title, file) = (file.name(Side::New), [file]);
    let shown: Shown = diff::show(&file, &plan, None).or_else(|error| {
        say(error);
        let render = crate::render::Options { output: Output::Inline, ..plan.render.clone() };
        diff::show(
            &file,
            &Plan {
                settings: crate::matching::Settings { matcher: Default::default(), ..plan.settings },
                render,
                ..plan.clone()
            },
            None,
        )
    })?;
    print(if plan.render.output == Output::Html { page::whole(&title, &shown.bytes) } else { shown.bytes })?;
    let trusted: bool = ["diff.redleaf.trustExitCode", "diff.trustExitCode"]
        .iter()
        .any(|key| session.config.is_true(key) == Some(true))
        || var("GIT_EXTERNAL_DIFF_TRUST_EXIT_CODE").is_ok_and(|value| Config::truth(&value) == Some(true));
    Ok(u8::from(trusted && shown.differs))
}

/// `base ours theirs [marker-size [path [base-label ours-label theirs-label]]]`; the result replaces ours.
pub fn merge(arguments: &[OsString]) -> u8 {
    match arguments {
        [base, ours, theirs, rest @ ..] => {
            reported(ABORT, || merge_file(Versions { base, ours, theirs }.map(Path::new), rest))
        }
        _ => reported(TROUBLE, || {
            Err(Error::Message(
                "git-merge is for git to call, with %O %A %B %L %P %S %X %Y; try `redleaf merge`".to_owned(),
            ))
        }),
    }
}

fn merge_file(copies: Versions<&Path>, rest: &[OsString]) -> Result<u8> {
    let session = Session::new(true);
    // An older git passes a placeholder that it does not know as it stands.
    let given = |index: usize, placeholder: &str| rest.get(index).filter(|value| *value != placeholder);
    let path: &Path = given(1, "%P").map_or(copies.ours, Path::new);
    let merging =
        Merging { marker_size: given(0, "%L").and_then(|size| size.to_str()?.parse().ok()), ..Merging::default() };
    let mut options: merge::Options = session.merge_options(&merging, Some(&git::path_bytes(path)))?;
    for (label, (index, placeholder)) in options.labels.each_mut().into_iter().zip([(2, "%S"), (3, "%X"), (4, "%Y")]) {
        given(index, placeholder).into_iter().for_each(|value| *label = value.to_string_lossy().into_owned());
    }
    let bytes: Versions<Vec<u8>> = match copies.map(files::read).transpose() {
        Ok(bytes) => bytes,
        Err(error) if copies.each().iter().all(|copy| copy.is_file()) => {
            return merge_with_git(copies, &options, &about(path.display(), error));
        }
        Err(error) => return Err(error),
    };
    options.format = options.format.or_else(|| Format::detect(&path.to_string_lossy(), &bytes.ours));
    let merged: Merged = merge::merge(bytes.as_ref().map(Vec::as_slice), &options);
    files::write_atomically(copies.ours, &merged.bytes)?;
    super::merge::report(path, &merged, &options, || {
        let ids: Versions<String> = bytes.as_ref().map(|bytes| blob_id(bytes, &session.config));
        format!(
            "redleaf merge --explain --format {} {} {} {} >/dev/null",
            options.format.map_or("verbatim", |format| format.name),
            ids.base,
            ids.ours,
            ids.theirs
        )
    });
    Ok(u8::from(merged.conflicts > 0))
}

/// For files that redleaf will not read: git's own line merge, which writes its markers into ours.
fn merge_with_git(copies: Versions<&Path>, options: &merge::Options, cause: &Error) -> Result<u8> {
    say(format!("{cause}; handing it to git merge-file"));
    let mut command = std::process::Command::new("git");
    command.args(["merge-file", &format!("--marker-size={}", options.marker_size)]);
    command.args(
        [&options.labels.ours, &options.labels.base, &options.labels.theirs]
            .into_iter()
            .flat_map(|label| ["-L", label]),
    );
    match command
        .arg("--")
        .args([copies.ours, copies.base, copies.theirs])
        .status()
        .ok()
        .and_then(|status| status.code())
    {
        Some(conflicts @ 0..=127) => Ok(u8::from(conflicts > 0)),
        _ => Err(about(copies.ours.display(), "git merge-file failed")),
    }
}

/// The start of the name that git has stored these bytes under.
fn blob_id(bytes: &[u8], config: &Config) -> String {
    let full: String = match config.get("extensions.objectFormat") {
        _ if bytes.is_empty() => return "/dev/null".to_owned(),
        Some("sha256") => Sha256::new()
            .chain_update(format!("blob {}\0", bytes.len()))
            .chain_update(bytes)
            .finalize()
            .iter()
            .map(|byte| format!("{byte:02x}"))
            .collect(),
        _ => git2::Oid::hash_object(git2::ObjectType::Blob, bytes).map(|id| id.to_string()).unwrap_or_default(),
    };
    full.chars().take(10).collect()
}
