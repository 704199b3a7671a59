//! The merge driver that git calls, once for each file that both sides changed.

use std::ffi::OsString;
use std::fs;
use std::io::Read;
use std::path::Path;
use std::process::Command;

use sha2::{Digest, Sha256};

use crate::cli::args::Merging;
use crate::cli::session::Session;
use crate::cli::{Error, Result, TROUBLE, about, files, reported, say, setup};
use crate::decode;
use crate::git::{self, Config};
use crate::limits::Fallback;
use crate::merge::{self, MARKER_SIZE, Options};
use crate::parse::Format;
use crate::span::Versions;

/// Git takes any status up to 128 for a conflict, and would keep ours without markers. This one stops the merge.
const ABORT: u8 = 129;
/// How git's labels start when it merges common ancestors. They are never translated.
const ANCESTOR_LABEL: &str = "Temporary merge branch ";

/// What git hands the driver.
struct Call<'a> {
    /// Temporary files. The result replaces ours.
    copies: Versions<&'a Path>,
    marker_size: Option<u16>,
    path: &'a Path,
    /// `None` before git 2.44.
    labels: Versions<Option<String>>,
}

/// `base ours theirs [marker-size [path [base-label ours-label theirs-label]]]`
pub fn merge(arguments: &[OsString]) -> u8 {
    match Call::parse(arguments) {
        Some(call) => reported(ABORT, || merge_file(&call)),
        None => {
            say("git-merge is for git to call, with %O %A %B %L %P %S %X %Y; try `redleaf merge`");
            TROUBLE
        }
    }
}

fn merge_file(call: &Call<'_>) -> Result<u8> {
    let session = Session::new(true);
    setup::warn_of_copied_lines(&session.git);
    let merging = Merging {
        marker_size: call.marker_size,
        ..Merging::default()
    };
    let mut options = session.merge_options(&merging, Some(&git::path_bytes(call.path)))?;
    for (label, given) in options
        .labels
        .each_mut()
        .into_iter()
        .zip(call.labels.each())
    {
        if let Some(given) = given {
            label.clone_from(given);
        }
    }
    if call.merges_ancestors(&session) {
        return merge_ancestors(call, &options);
    }
    let bytes = match call.copies.map(files::read).transpose() {
        Ok(bytes) => bytes,
        Err(error) if call.copies.each().iter().all(|copy| copy.is_file()) => {
            say(format!(
                "{}: {error}; leaving it to git's own merge",
                call.path.display()
            ));
            return if call.is_binary() {
                Ok(1)
            } else {
                merge_with_git(call, &options)
            };
        }
        Err(error) => return Err(error),
    };
    options.format = options
        .format
        .or_else(|| Format::detect(&call.path.to_string_lossy(), &bytes.ours));
    let merged = merge::merge(bytes.as_ref().map(Vec::as_slice), &options);
    files::write_atomically(call.copies.ours, &merged.bytes)?;
    crate::cli::merge::report(call.path, &merged, &options, || {
        let ids = bytes.as_ref().map(|bytes| blob_id(bytes, &session.config));
        let format = options.format.map_or("verbatim", |format| format.name);
        format!(
            "redleaf merge --explain --format {format} {} {} {} >/dev/null",
            ids.base, ids.ours, ids.theirs
        )
    });
    let can_be_settled = merged.fallback != Some(Fallback::Binary)
        && options.format.is_some_and(Format::is_structured);
    if merged.conflicts > 0 && can_be_settled {
        let path = call.path.display();
        say(format!(
            "{path}: to settle the conflicts for one side: redleaf resolve --ours, or redleaf resolve --theirs"
        ));
    }
    Ok(u8::from(merged.conflicts > 0))
}

/// Makes the base of a criss-cross merge just as git would, so that whatever git finds disputed still is.
fn merge_ancestors(call: &Call<'_>, options: &Options) -> Result<u8> {
    if !call.is_binary() {
        return merge_with_git(call, options);
    }
    // Were ours kept, it would look unchanged in the final merge, and silently lose to the other side.
    fs::copy(call.copies.base, call.copies.ours)
        .map_err(|error| about(call.path.display(), error))?;
    Ok(0)
}

/// Git's own line merge, which writes its markers into ours.
fn merge_with_git(call: &Call<'_>, options: &Options) -> Result<u8> {
    let mut command = Command::new("git");
    command.args([
        "merge-file",
        &format!("--marker-size={}", options.marker_size),
    ]);
    // This is the algorithm of `git merge`. The option came in the same release as the labels.
    if call.labels.ours.is_some() {
        command.arg("--diff-algorithm=histogram");
    }
    for label in [
        &options.labels.ours,
        &options.labels.base,
        &options.labels.theirs,
    ] {
        command.args(["-L", label]);
    }
    command
        .arg("--")
        .args([call.copies.ours, call.copies.base, call.copies.theirs]);
    match command.status().ok().and_then(|status| status.code()) {
        Some(conflicts @ 0..=127) => Ok(u8::from(conflicts > 0)),
        _ => Err(Error::Message(format!(
            "{}: git merge-file failed",
            call.path.display()
        ))),
    }
}

impl Call<'_> {
    fn parse(arguments: &[OsString]) -> Option<Call<'_>> {
        let [base, ours, theirs, rest @ ..] = arguments else {
            return None;
        };
        // An older git passes a placeholder that it does not know as it stands.
        let given =
            |index: usize, placeholder: &str| rest.get(index).filter(|value| *value != placeholder);
        let labels = Versions {
            base: given(2, "%S"),
            ours: given(3, "%X"),
            theirs: given(4, "%Y"),
        };
        Some(Call {
            copies: Versions { base, ours, theirs }.map(Path::new),
            marker_size: given(0, "%L").and_then(|size| size.to_str()?.parse().ok()),
            path: Path::new(given(1, "%P").unwrap_or(ours)),
            labels: labels.map(|label| label.map(|label| label.to_string_lossy().into_owned())),
        })
    }

    /// Whether git is merging common ancestors. It asks that of the driver unless `merge.redleaf.recursive` is set.
    fn merges_ancestors(&self, session: &Session) -> bool {
        if let Some(label) = &self.labels.ours {
            return label.starts_with(ANCESTOR_LABEL);
        }
        // Without labels, the only sign is that git makes the markers two longer for each level.
        let called_by_git = std::env::var_os("GIT_EXEC_PATH").is_some();
        let usual = session
            .git
            .marker_size(&git::path_bytes(self.path))
            .map_or(MARKER_SIZE, usize::from);
        called_by_git
            && self
                .marker_size
                .is_some_and(|size| usize::from(size) >= usual + 2)
    }

    /// Whether git takes one of the versions for binary, as it does UTF-16.
    fn is_binary(&self) -> bool {
        self.copies.each().into_iter().any(|copy| {
            let mut head = Vec::new();
            let read = fs::File::open(copy)
                .and_then(|file| file.take(decode::HEAD as u64).read_to_end(&mut head));
            read.is_ok() && head.contains(&0)
        })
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
        _ => git2::Oid::hash_object(git2::ObjectType::Blob, bytes)
            .map(|id| id.to_string())
            .unwrap_or_default(),
    };
    full.chars().take(10).collect()
}
