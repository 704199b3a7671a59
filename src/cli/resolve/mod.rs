//! `redleaf resolve`: merges again, from the index's stages, what a stopped merge left in conflict.
//!
//! It never writes over what the user has edited since the merge stopped.

mod document;
mod doubts;
mod editor;
mod interactive;
mod marked_text;
mod packed;
mod store;

use std::path::{Path, PathBuf};

use super::args::{ResolveArgs, View};
use super::session::Session;
use super::{Error, Result, TROUBLE, about, format, load, say};
use crate::decode;
use crate::git::{self, Entry};
use crate::merge;
use crate::parse::Format;
use crate::render::counted;
use crate::span::Versions;
use document::Unmerged;
use interactive::{Disputed, Walk};
use marked_text::MarkedText;
use packed::Packed;
use store::{Store, Stores};

const EDITED: &str = "it has been edited by hand; `git checkout --merge` on it starts again";
const EDITED_TEXT: &str = "it has been edited by hand; `redleaf resolve --interactive` goes on with it, \
                           and `git checkout --merge` on it starts again";
const UNCLEAR: &str = "it has been edited by hand, and its markers can be read in two ways";
const UNMARKED: &str = "it has no conflict markers; `git add` it if it is as you want it";
const NO_TEXT: &str = "its versions cannot be merged as text";

type Stages = Versions<Option<Entry>>;

enum Outcome {
    Clean,
    Conflicted,
    /// The user has quit, with conflicts left.
    Quit,
    /// Why the file was not touched.
    LeftAlone(&'static str),
}

pub fn run(args: &ResolveArgs) -> Result<u8> {
    let session = Session::strict();
    let unmerged = session.git.ask(|git| git.unmerged())?;
    let root = session
        .git
        .root()
        .ok_or_else(|| Error::Message("this repository has no work tree".to_owned()))?;
    let wanted: Vec<PathBuf> = session
        .pathspecs(&args.paths)?
        .iter()
        .map(|path| git::bytes_path(path))
        .collect();
    if let Some(idle) = wanted.iter().find(|path| {
        !unmerged
            .iter()
            .any(|stages| path_of(stages).starts_with(path))
    }) {
        return Err(about(idle.display(), "not in conflict"));
    }
    if unmerged.is_empty() {
        say("no file is in conflict");
    }
    let stores = Stores::find()?;
    stores.keep_only(unmerged.iter().map(path_of));
    let mut status = 0;
    for stages in &unmerged {
        let path = path_of(stages);
        if !wanted.is_empty() && !wanted.iter().any(|wanted| path.starts_with(wanted)) {
            continue;
        }
        status = status.max(match resolve(&session, args, &root, stages, &stores) {
            Ok(Outcome::Clean) => 0,
            Ok(Outcome::Conflicted) => 1,
            Ok(Outcome::Quit) => return Ok(status.max(1)),
            Ok(Outcome::LeftAlone(why)) => {
                say(about(path.display(), format!("left as it is: {why}")));
                1
            }
            // Nobody sees the questions any more.
            Err(Error::Closed) => return Ok(status.max(1)),
            Err(error) => {
                say(error);
                TROUBLE
            }
        });
    }
    Ok(status)
}

fn path_of(stages: &Stages) -> PathBuf {
    stages
        .each()
        .into_iter()
        .flatten()
        .next()
        .map(|entry| git::bytes_path(&entry.path))
        .unwrap_or_default()
}

fn resolve(
    session: &Session,
    args: &ResolveArgs,
    root: &Path,
    stages: &Stages,
    stores: &Stores,
) -> Result<Outcome> {
    let path = &path_of(stages);
    let on_disk = root.join(path);
    if !is_plain_on_both_sides(stages) {
        return Ok(Outcome::LeftAlone(
            "one side deleted it, or it is not a plain file",
        ));
    }
    if !is_reached_directly(root, path) {
        return Ok(Outcome::LeftAlone(
            "it is missing, or behind a symbolic link",
        ));
    }
    let stored = load::versions(&session.git, stages.as_ref().map(Option::as_ref))?;
    let tracked = git::path_bytes(path);
    let mut options = session.merge_options(&args.merging, Some(&tracked))?;
    options.format = format::of_tracked(&session.git, options.format, &tracked, &stored.ours);
    let is_container = options.container().is_some();
    let is_binary = !is_container && stored.each().iter().any(|bytes| decode::is_binary(bytes));
    if is_binary || !options.format.is_some_and(Format::is_structured) {
        return Ok(Outcome::LeftAlone("not a document"));
    }
    let mut document = Unmerged {
        path,
        on_disk,
        stored,
        current: Vec::new(),
        options,
    };
    document.read_again()?;
    let store = stores.of(path, is_container);
    let outcome = match document.options.container() {
        Some(container) => match Packed::open(&mut document, container, &store) {
            None => Outcome::LeftAlone(EDITED),
            Some(mut packed) if args.interactive && packed.has_questions() => {
                ask(session, &mut packed, path, &store)?
            }
            Some(packed) => packed.resolve(args.side())?,
        },
        None if args.interactive => ask_about_text(session, &mut document, &store)?,
        None => document.resolve(args.side())?,
    };
    match outcome {
        Outcome::Clean if args.add => git::stage(&document.on_disk)?,
        Outcome::Clean => say(about(
            path.display(),
            "resolved; look it over, then `git add` it",
        )),
        _ => {}
    }
    Ok(outcome)
}

fn ask_about_text(
    session: &Session,
    document: &mut Unmerged<'_>,
    store: &Store,
) -> Result<Outcome> {
    let path = document.path;
    let merged = merge::merge(document.versions(), &document.options);
    let is_edited = document.is_edited(&merged);
    // If the file is this merge already, it keeps the names that git gave to the sides.
    if !is_edited && !document.has_conflicts_of(&merged) {
        document.write_merged(&merged)?;
    }
    // Git leaves our version, with no markers, when a merge driver cannot be started.
    if is_edited && document.current == document.stored.ours {
        return Ok(Outcome::LeftAlone(UNMARKED));
    }
    let expected = if is_edited { 0 } else { merged.conflicts };
    let mut text = MarkedText::new(document, merged);
    if text.keys().len() < expected {
        return Ok(Outcome::LeftAlone(NO_TEXT));
    }
    Ok(match ask(session, &mut text, path, store)? {
        Outcome::Clean if text.has_stray_markers() => Outcome::LeftAlone(UNCLEAR),
        outcome => outcome,
    })
}

fn ask(session: &Session, file: &mut dyn Disputed, path: &Path, store: &Store) -> Result<Outcome> {
    let options = session.plan(&View::default())?.render;
    let mut walk = Walk {
        file,
        path,
        store,
        options: &options,
    };
    let has_quit = walk.run()?;
    let left = walk.file.keys().len();
    if left == 0 {
        return Ok(Outcome::Clean);
    }
    let left = counted(left, "conflict");
    say(about(
        path.display(),
        format!("{left} left; `redleaf resolve --interactive` goes on from here"),
    ));
    Ok(if has_quit {
        Outcome::Quit
    } else {
        Outcome::Conflicted
    })
}

fn is_plain_on_both_sides(stages: &Stages) -> bool {
    let mut entries = stages.each().into_iter().flatten();
    stages.ours.is_some()
        && stages.theirs.is_some()
        && entries.all(|entry| git::is_regular(entry.mode))
}

/// Whether a file is there with no link on the way, through which a write could leave the work
/// tree.
fn is_reached_directly(root: &Path, path: &Path) -> bool {
    let on_disk = root.join(path);
    on_disk.is_file()
        && on_disk.canonicalize().ok() == root.canonicalize().ok().map(|root| root.join(path))
}
