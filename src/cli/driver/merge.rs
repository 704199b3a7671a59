//! The merge driver that git calls, once for each file that both sides changed.

use std::ffi::OsString;
use std::fs;
use std::io::Read;
use std::path::Path;
use std::process::Command;

use sha1::Sha1;
use sha2::{Digest, Sha256};

use crate::cli::args::Merging;
use crate::cli::session::Session;
use crate::cli::{Error, Result, TROUBLE, about, files, format, reported, say, setup};
use crate::decode;
use crate::git::{self, Config};
use crate::limits::Fallback;
use crate::merge::{self, MARKER_SIZE, Merged, Options};
use crate::parse::Format;
use crate::span::Versions;

/// Git takes any status up to 128 for a conflict, and would keep ours without markers. This one
/// stops the merge.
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
    let session = Session::lenient();
    setup::warn_of_copied_lines(&session.git);
    let mut options = call.options(&session)?;
    if call.merges_ancestors(&session) {
        return merge_ancestors(call, &options);
    }
    let bytes = match call.copies.map(files::read).transpose() {
        Ok(bytes) => bytes,
        // The copies are there, so one is too large for redleaf, and git may still manage it.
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
    let path = git::path_bytes(call.path);
    options.format = format::of_tracked(&session.git, options.format, &path, &bytes.ours);
    let versions = bytes.as_ref().map(Vec::as_slice);
    let merged = merge::merge(versions, &options);
    files::write_atomically(call.copies.ours, &merged.bytes)?;
    crate::cli::merge::report(call.path, &merged, &options, || {
        explain_command(versions, &options, &session.config)
    });
    if can_be_settled(&merged, &options) {
        say(about(
            call.path.display(),
            "to settle the conflicts for one side: redleaf resolve --ours, or redleaf resolve --theirs",
        ));
    }
    Ok(u8::from(merged.conflicts > 0))
}

/// The command that explains this merge. It names blobs, since git removes its temporary copies.
fn explain_command(versions: Versions<&[u8]>, options: &Options, config: &Config) -> String {
    let Versions { base, ours, theirs } = versions.map(|bytes| blob_name(bytes, config));
    let format = options.format.map_or("verbatim", |format| format.name);
    let keep_both = if options.keep_both {
        " --keep-both"
    } else {
        ""
    };
    format!(
        "redleaf merge --explain --format {format}{keep_both} {base} {ours} {theirs} >/dev/null"
    )
}

/// Whether conflicts are left in a file that `redleaf resolve` will take on.
fn can_be_settled(merged: &Merged, options: &Options) -> bool {
    merged.conflicts > 0
        && !matches!(
            merged.fallback,
            Some(Fallback::Binary | Fallback::Unreadable(_))
        )
        && options.format.is_some_and(Format::is_structured)
}

/// Makes the base of a criss-cross merge just as git would, so that whatever git finds disputed
/// still is.
fn merge_ancestors(call: &Call<'_>, options: &Options) -> Result<u8> {
    if !call.is_binary() {
        return merge_with_git(call, options);
    }
    // Were ours kept, it would look unchanged in the final merge, and silently lose to the other
    // side.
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
        let labels = Versions {
            base: expanded(rest.get(2), "%S"),
            ours: expanded(rest.get(3), "%X"),
            theirs: expanded(rest.get(4), "%Y"),
        };
        Some(Call {
            copies: Versions { base, ours, theirs }.map(Path::new),
            marker_size: expanded(rest.first(), "%L").and_then(|size| size.to_str()?.parse().ok()),
            path: Path::new(expanded(rest.get(1), "%P").unwrap_or(ours)),
            labels: labels.map(|label| label.map(|label| label.to_string_lossy().into_owned())),
        })
    }

    /// The file's options, with the marker size and the labels that git asks for.
    fn options(&self, session: &Session) -> Result<Options> {
        let merging = Merging {
            marker_size: self.marker_size,
            ..Merging::default()
        };
        let mut options = session.merge_options(&merging, Some(&git::path_bytes(self.path)))?;
        for (label, given) in options
            .labels
            .each_mut()
            .into_iter()
            .zip(self.labels.each())
        {
            if let Some(given) = given {
                label.clone_from(given);
            }
        }
        Ok(options)
    }

    /// Whether git is merging common ancestors. It asks that of the driver unless
    /// `merge.redleaf.recursive` is set.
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

/// An argument, unless it is still its placeholder. An older git passes on those it does not know.
fn expanded<'a>(argument: Option<&'a OsString>, placeholder: &str) -> Option<&'a OsString> {
    argument.filter(|argument| *argument != placeholder)
}

/// A name by which `redleaf merge` finds these bytes. An empty base may never have been stored.
fn blob_name(bytes: &[u8], config: &Config) -> String {
    if bytes.is_empty() {
        return "/dev/null".to_owned();
    }
    let id = match config.get("extensions.objectFormat") {
        Some("sha256") => blob_id::<Sha256>(bytes),
        _ => blob_id::<Sha1>(bytes),
    };
    git::short_id(&id).to_owned()
}

fn blob_id<Hash: Digest>(bytes: &[u8]) -> String {
    let digest = Hash::new()
        .chain_update(format!("blob {}\0", bytes.len()))
        .chain_update(bytes)
        .finalize();
    digest.iter().map(|byte| format!("{byte:02x}")).collect()
}
