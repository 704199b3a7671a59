//! `redleaf find`: the places closest to a fragment, in files on disk or in a commit.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::args::FindArgs;
use super::load::{self, Readable};
use super::session::Session;
use super::{Error, Result, TROUBLE, about, files, format, print, revisions, say};
use crate::compare::each;
use crate::decode;
use crate::find::{self, Fragment, Hit};
use crate::git::{self, Between, Git, Renames};
use crate::parse::{Format, VERBATIM};
use crate::render::escape;
use crate::tree::Tree;

/// A file to search.
struct Searched {
    name: String,
    format: &'static Format,
    bytes: Vec<u8>,
}

pub fn run(args: &FindArgs) -> Result<u8> {
    let session = Session::strict();
    let chosen = session.chosen_format(args.format.as_deref())?;
    let fragment = read_fragment(&session.git, args.fragment.as_ref())?;
    let Readable {
        mut files,
        troubled,
    } = match &args.rev {
        Some(revision) => in_commit(&session, chosen, revision, &args.paths)?,
        None => on_disk(&session.git, chosen, &args.paths)?,
    };
    files.retain(|file| file.format.container.is_some() || !decode::is_binary(&file.bytes));
    let found = each(&files, |file| search(file, &fragment, args.max_count));
    let mut hits = Vec::new();
    for (file, found) in files.iter().zip(found) {
        hits.extend(found.into_iter().map(|hit| (&file.name, hit)));
    }
    hits.sort_by_key(|(_, hit)| (hit.distance, hit.excess));
    let mut out = String::new();
    for (name, hit) in hits.iter().take(args.max_count) {
        let line = if args.json {
            as_json(name, hit)
        } else {
            as_text(name, hit)
        };
        out += &escape::line(&line);
        out.push('\n');
    }
    print(out)?;
    Ok(if troubled {
        TROUBLE
    } else {
        u8::from(hits.is_empty())
    })
}

/// `given` is the name of a file that holds the fragment, or else the fragment itself.
fn read_fragment(git: &Git, given: &Path) -> Result<Fragment> {
    let (bytes, format) = if files::is_standard_input(given) || given.is_file() {
        let bytes = files::read_input(given)?;
        let format = format::of_named(git, None, given, &bytes);
        (bytes, format)
    } else {
        (given.as_os_str().as_encoded_bytes().to_vec(), None)
    };
    // Markdown reads plain text and pasted HTML alike.
    let format = format.or(Format::named("markdown")).unwrap_or(&VERBATIM);
    let fragment = Fragment::new(&parse(format, &bytes)?);
    match fragment.len() {
        1..=find::MAX_WORDS => Ok(fragment),
        count => Err(Error::Message(format!(
            "the fragment has {count} words; give between 1 and {}, or compare whole files with \
             `redleaf diff`",
            find::MAX_WORDS
        ))),
    }
}

/// The documents that a commit has in `paths`.
fn in_commit(
    session: &Session,
    chosen: Option<&'static Format>,
    revision: &str,
    paths: &[OsString],
) -> Result<Readable<Searched>> {
    let git = &session.git;
    let id = revisions::resolve(git, revision)?;
    let paths = session.pathspecs(paths)?;
    let listing =
        git.ask(|git| git.changes(Between::Trees(None, &id), &paths, Renames::Ignored))?;
    let mut results = Vec::new();
    for entry in listing.into_iter().filter_map(|change| change.entries.new) {
        let format = format::of_tracked(git, chosen, &entry.path, b"");
        if let Some(format) = text_if_named(format, paths.contains(&entry.path)) {
            let name = git::bytes_path(&entry.path).display().to_string();
            let bytes = load::content(git, Some(&entry));
            results.push(bytes.map(|bytes| Searched {
                name,
                format,
                bytes,
            }));
        }
    }
    Ok(Readable::from_iter(results))
}

/// The documents in `paths`, or else in the current folder.
fn on_disk(
    git: &Git,
    chosen: Option<&'static Format>,
    paths: &[OsString],
) -> Result<Readable<Searched>> {
    let mut paths: Vec<_> = paths.iter().map(Path::new).collect();
    if paths.is_empty() {
        paths.push(Path::new("."));
    }
    let mut results = Vec::new();
    for path in paths {
        for file in files_at(path)? {
            let name = file.strip_prefix(".").unwrap_or(&file);
            let format = format::of_named(git, chosen, name, b"");
            if let Some(format) = text_if_named(format, file == path) {
                let name = name.display().to_string();
                results.push(files::read(&file).map(|bytes| Searched {
                    name,
                    format,
                    bytes,
                }));
            }
        }
    }
    Ok(Readable::from_iter(results))
}

/// The files below a folder, or else the path itself.
fn files_at(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let below = files::walk(path)?.into_iter().map(|file| path.join(file));
    Ok(below.filter(|file| file.is_file()).collect())
}

/// A file of unknown type is searched only if the user named it, and then as plain text.
fn text_if_named(format: Option<&'static Format>, is_named: bool) -> Option<&'static Format> {
    match format {
        None if is_named => Format::named("text"),
        format => format,
    }
}

/// A file that cannot be parsed is reported, and has no hits.
fn search(file: &Searched, fragment: &Fragment, count: usize) -> Vec<Hit> {
    match parse(file.format, &file.bytes) {
        Ok(tree) => fragment.closest(&tree, count),
        Err(error) => {
            say(about(&file.name, error));
            Vec::new()
        }
    }
}

fn parse(format: &Format, bytes: &[u8]) -> Result<Tree> {
    format
        .text_of(bytes)
        .and_then(|text| format.parse(&text))
        .map_err(|reason| Error::Message(reason.to_string()))
}

fn as_json(name: &str, hit: &Hit) -> String {
    let object = serde_json::json!({
        "path": name,
        "line": hit.line,
        "heading_path": hit.heading_path,
        "kind": hit.kind,
        "distance": hit.distance,
        "text": hit.text,
    });
    object.to_string()
}

fn as_text(name: &str, hit: &Hit) -> String {
    let mut line = format!("{name}:{}:", hit.line);
    if !hit.heading_path.is_empty() {
        line += &format!(" {}:", hit.heading_path.join(" › "));
    }
    line + &format!(" distance {}, {}: {}", hit.distance, hit.kind, hit.text)
}
