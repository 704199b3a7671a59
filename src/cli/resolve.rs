//! `redleaf resolve`: merges again, from the index's stages, what a stopped merge left in conflict.

use std::path::{Path, PathBuf};

use super::args::ResolveArgs;
use super::session::Session;
use super::{Error, Result, TROUBLE, about, files, say};
use crate::decode::{self, Decoded};
use crate::git::{self, Entry};
use crate::merge::{self, Merged, Options};
use crate::parse::{Format, VERBATIM};
use crate::span::Versions;

pub fn run(args: &ResolveArgs) -> Result<u8> {
    let session = Session::new(false);
    let unmerged: Vec<Versions<Option<Entry>>> = session.git.ask(|git| git.unmerged())?;
    let root: PathBuf =
        session.git.root().ok_or_else(|| Error::Message("this repository has no work tree".to_owned()))?;
    let wanted: Vec<Vec<u8>> = session.pathspecs(&args.paths)?;
    let path_of = |stages: &Versions<Option<Entry>>| {
        stages.each().into_iter().flatten().next().map(|entry| git::bytes_path(&entry.path)).unwrap_or_default()
    };
    if let Some(idle) = wanted
        .iter()
        .map(|path| git::bytes_path(path))
        .find(|path| !unmerged.iter().any(|stages| path_of(stages).starts_with(path)))
    {
        return Err(about(idle.display(), "not in conflict"));
    }
    if unmerged.is_empty() {
        say("no file is in conflict");
    }
    let is_wanted = |stages: &&Versions<Option<Entry>>| {
        wanted.is_empty() || wanted.iter().any(|path| path_of(stages).starts_with(git::bytes_path(path)))
    };
    let status = |stages: &Versions<Option<Entry>>| {
        resolve(&session, args, &root, &path_of(stages), stages).map_err(say).map_or(TROUBLE, |clean| u8::from(!clean))
    };
    Ok(unmerged.iter().filter(is_wanted).map(status).max().unwrap_or(0))
}

/// Returns whether the file came out clean.
fn resolve(
    session: &Session,
    args: &ResolveArgs,
    root: &Path,
    path: &Path,
    stages: &Versions<Option<Entry>>,
) -> Result<bool> {
    let left_alone = |why: &str| Ok(false).inspect(|_| say(about(path.display(), format!("left as it is: {why}"))));
    if stages.ours.is_none()
        || stages.theirs.is_none()
        || stages.each().into_iter().flatten().any(|entry| !files::is_regular(entry.mode))
    {
        return left_alone("one side deleted it, or it is not a plain file");
    }
    let on_disk: PathBuf = root.join(path);
    if !on_disk.is_file() || on_disk.canonicalize().ok() != root.canonicalize().ok().map(|root| root.join(path)) {
        return left_alone("it is missing, or behind a symbolic link");
    }
    let stored: Versions<Vec<u8>> = stages
        .as_ref()
        .map(|stage| stage.as_ref().map_or(Ok(Vec::new()), |entry| files::read_entry(&session.git, entry)))
        .transpose()?;
    let mut options: Options = session.merge_options(&args.merging, Some(&git::path_bytes(path)))?;
    options.format = options.format.or_else(|| Format::detect(&path.to_string_lossy(), &stored.ours));
    let Some(format) = options
        .format
        .filter(|format| format.is_structured() && !stored.each().iter().any(|bytes| decode::is_binary(bytes)))
    else {
        return left_alone("not a document");
    };
    let (stored, current) = (stored.as_ref().map(Vec::as_slice), files::read(&on_disk)?);
    let merged: Merged = merge::merge(stored, &options);
    let by_line = || merge::merge(stored, &Options { format: Some(&VERBATIM), ..options.clone() }).bytes;
    let sides = |bytes: &[u8]| merge::both_resolutions(&text(bytes, format).text, options.marker_size.min(7));
    let found: [String; 2] = sides(&current);
    // Labels and style aside, an untouched file is what one of these merges wrote.
    if found != sides(&merged.bytes)
        && found != sides(&by_line())
        && by_libgit2(stored).is_none_or(|bytes| found != sides(&bytes))
    {
        return left_alone("it has been edited by hand; `git checkout --merge` on it starts again");
    }
    // The work tree may hold the file in other line ends or another encoding than the repository does.
    let (checked_out, result) = (text(&current, format).form, text(&merged.bytes, format));
    let form = decode::Form {
        line_end: checked_out.line_end,
        ..if checked_out.is_utf16() { checked_out } else { result.form }
    };
    let bytes: Vec<u8> = form.encode(&result.text).unwrap_or_else(|_| merged.bytes.clone());
    files::write_atomically(&on_disk, &bytes)?;
    super::merge::report(path, &merged, &options, || "redleaf resolve --explain".to_owned());
    match (merged.conflicts, args.add) {
        (0, true) => {
            drop(git::run(["--literal-pathspecs".as_ref(), "add".as_ref(), "--".as_ref(), on_disk.as_os_str()])?)
        }
        (0, false) => say(about(path.display(), "resolved; look it over, then `git add` it")),
        _ => {}
    }
    Ok(merged.conflicts == 0)
}

fn text<'a>(bytes: &'a [u8], format: &Format) -> Decoded<'a> {
    let mut decoded: Decoded<'a> = decode::decode(bytes, format.declaration);
    decode::unify_line_ends(&mut [&mut decoded]);
    decoded
}

/// The line merge with Myers' diff, which older gits and `git checkout --merge` use.
fn by_libgit2(stored: Versions<&[u8]>) -> Option<Vec<u8>> {
    // Merging needs the library initialised, and yields no buffer for bytes that it takes for binary.
    git2::Config::new().ok().filter(|_| !stored.each().iter().any(|bytes| bytes.contains(&0)))?;
    let inputs: Versions<git2::MergeFileInput<'_>> = stored.map(|bytes| {
        let mut input = git2::MergeFileInput::new();
        input.content(bytes);
        input
    });
    git2::merge_file(&inputs.base, &inputs.ours, &inputs.theirs, None).ok().map(|result| result.content().to_vec())
}
