//! `redleaf resolve`: merges again, from the index's stages, what a stopped merge left in conflict.
//!
//! It never writes over what the user has edited since the merge stopped.

use std::path::{Path, PathBuf};

use foldhash::HashSet;
use memchr::memmem;

use super::args::ResolveArgs;
use super::session::Session;
use super::{Error, Result, TROUBLE, about, files, format, load, say};
use crate::container::{Container, Unpacked};
use crate::decode::{self, Decoded, Form};
use crate::git::{self, Entry};
use crate::limits::Fallback;
use crate::merge::{self, Merged, Options, Party};
use crate::parse::{Format, VERBATIM};
use crate::render::counted;
use crate::span::{self, Versions};

/// How many of the lines that git would keep are looked for. Each costs a search of the result.
const LINES_SOUGHT: usize = 2000;

const EDITED: &str = "it has been edited by hand; `git checkout --merge` on it starts again";

type Stages = Versions<Option<Entry>>;

/// A document in conflict.
struct Unmerged<'a> {
    /// Relative to the top of the work tree.
    path: &'a Path,
    on_disk: PathBuf,
    stored: Versions<Vec<u8>>,
    /// The work tree's file, in the encoding that the repository holds it in.
    current: Vec<u8>,
    options: Options,
}

enum Outcome {
    Clean,
    Conflicted,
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
    let mut status = 0;
    for stages in &unmerged {
        let path = path_of(stages);
        if !wanted.is_empty() && !wanted.iter().any(|wanted| path.starts_with(wanted)) {
            continue;
        }
        status = status.max(match resolve(&session, args, &root, &path, stages) {
            Ok(Outcome::Clean) => 0,
            Ok(Outcome::Conflicted) => 1,
            Ok(Outcome::LeftAlone(why)) => {
                say(about(path.display(), format!("left as it is: {why}")));
                1
            }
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
    path: &Path,
    stages: &Stages,
) -> Result<Outcome> {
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
    let mut current = files::read(&on_disk)?;
    if let Some(encoding) = &options.working_tree_encoding {
        current = git::encoding::to_repository(&current, encoding)
            .map_err(|error| about(path.display(), error))?;
    }
    let document = Unmerged {
        path,
        on_disk,
        stored,
        current,
        options,
    };
    let outcome = match document.options.container() {
        Some(container) => document.resolve_container(container, args.side())?,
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

impl Unmerged<'_> {
    /// Merges again, and with a `side` settles each conflict that is left in its favour.
    fn resolve(&self, side: Option<Party>) -> Result<Outcome> {
        let merged = merge::merge(self.versions(), &self.options);
        match side {
            None if self.is_edited(&merged) => Ok(Outcome::LeftAlone(EDITED)),
            Some(side) if self.is_edited(&merged) => self.settle_markers(side),
            Some(side) if merged.conflicts > 0 => {
                let settled = self.settled_for(side);
                if settled.conflicts > 0 {
                    return Ok(Outcome::LeftAlone("its versions cannot be merged as text"));
                }
                self.write_merged(&settled)?;
                self.say_settled(merged.conflicts, side);
                self.say_what_git_would_keep(&settled, side);
                super::merge::list_decisions(&merged);
                Ok(Outcome::Clean)
            }
            _ => {
                self.write_merged(&merged)?;
                Ok(self.report(&merged))
            }
        }
    }

    /// The same for a container, which is only ever written as a whole.
    fn resolve_container(&self, container: &Container, side: Option<Party>) -> Result<Outcome> {
        let merged = merge::merge(self.versions(), &self.options);
        let read = |bytes: &[u8]| {
            let Unpacked { text, extras } = (container.unpack)(bytes).ok()?;
            Some((self.resolutions(text.as_bytes()), extras.incidentals))
        };
        let is_as_merged =
            read(&self.current).is_some_and(|found| Some(found) == read(&merged.bytes));
        // Git's own merge keeps our version of a binary file.
        let is_as_git = match container.is_binary {
            true => self.current == self.stored.ours,
            false => !self.is_edited(&merged),
        };
        if !is_as_merged && !is_as_git {
            return Ok(Outcome::LeftAlone(EDITED));
        }
        if let Some(side) = side.filter(|_| merged.conflicts > 0) {
            let settled = self.settled_for(side);
            if settled.conflicts > 0 || matches!(settled.fallback, Some(Fallback::Unreadable(_))) {
                self.report(&settled);
                return Ok(Outcome::LeftAlone("its versions cannot be merged"));
            }
            files::write_atomically(&self.on_disk, &settled.bytes)?;
            self.say_settled(merged.conflicts, side);
            return Ok(Outcome::Clean);
        }
        files::write_atomically(&self.on_disk, &merged.bytes)?;
        Ok(self.report(&merged))
    }

    fn settled_for(&self, side: Party) -> Merged {
        merge::merge(self.versions(), &self.options.favouring(side))
    }

    fn report(&self, merged: &Merged) -> Outcome {
        super::merge::report(self.path, merged, &self.options, || {
            "redleaf resolve --explain".to_owned()
        });
        if merged.conflicts == 0 {
            Outcome::Clean
        } else {
            Outcome::Conflicted
        }
    }

    /// Labels and style aside, a file that nobody has edited is what redleaf's merge or one of
    /// git's wrote.
    fn is_edited(&self, merged: &Merged) -> bool {
        let found = self.resolutions(&self.current);
        found != self.resolutions(&merged.bytes)
            && found != self.resolutions(&self.by_line(None).bytes)
            && git::merge_lines(self.versions())
                .is_none_or(|bytes| found != self.resolutions(&bytes))
    }

    /// What a file would be with all its conflicts settled for ours, and for theirs.
    fn resolutions(&self, bytes: &[u8]) -> [String; 2] {
        merge::both_resolutions(&text(bytes).text, self.options.shortest_marker())
    }

    /// Settles the conflicts that are still marked in an edited file, and keeps the edits.
    fn settle_markers(&self, side: Party) -> Result<Outcome> {
        let current = decode::without_guessing(&self.current);
        let committed = [&self.stored.ours, &self.stored.theirs].map(|bytes| text(bytes));
        let mut conflicts = merge::marker_regions(&current.text, self.options.shortest_marker());
        // A manual may show a conflict on purpose.
        conflicts.retain(|span| {
            let region = span.of(&current.text).replace("\r\n", "\n");
            !committed
                .iter()
                .any(|version| version.text.contains(&region))
        });
        if conflicts.is_empty() {
            return Ok(Outcome::LeftAlone(
                "it has no conflict markers; `git add` it if it is as you want it",
            ));
        }
        let Some(settled) = merge::take_side(&current.text, &conflicts, side) else {
            return Ok(Outcome::LeftAlone(
                "it has been edited by hand, and its markers can be read in two ways",
            ));
        };
        self.write(current.form, &settled)?;
        self.say_settled(conflicts.len(), side);
        Ok(Outcome::Clean)
    }

    /// Git may have converted the line ends on checkout, so the file's own are kept.
    fn write_merged(&self, merged: &Merged) -> Result<()> {
        let result = text(&merged.bytes);
        self.write(
            Form {
                line_end: text(&self.current).form.line_end,
                ..result.form
            },
            &result.text,
        )
    }

    fn write(&self, form: Form, text: &str) -> Result<()> {
        let mut bytes = form
            .encode(text)
            .expect("a text fits the encoding that it was read in");
        if let Some(encoding) = &self.options.working_tree_encoding {
            bytes = git::encoding::to_working_tree(&bytes, encoding)
                .map_err(|error| about(self.path.display(), error))?;
        }
        files::write_atomically(&self.on_disk, &bytes)
    }

    fn say_settled(&self, conflicts: usize, side: Party) {
        say(about(
            self.path.display(),
            format!("took {} in {}", side.name(), counted(conflicts, "conflict")),
        ));
    }

    /// A conflict can reach further than git's, as to the other end of a tag, and so hold a line
    /// that git merges.
    fn say_what_git_would_keep(&self, settled: &Merged, side: Party) {
        let by_git = self.by_line(Some(side));
        let [by_git, result, own] =
            [&by_git.bytes, &settled.bytes, &self.stored[side]].map(|bytes| text(bytes).text);
        let known: HashSet<&str> = own.lines().chain(result.lines()).collect();
        let unwrapped: Vec<u8> = span::solid(&result).collect();
        let dropped = by_git
            .lines()
            .filter(|line| !known.contains(line))
            .take(LINES_SOUGHT)
            .find(|line| memmem::find(&unwrapped, &Vec::from_iter(span::solid(line))).is_none());
        let Some(dropped) = dropped else {
            return;
        };
        let other = side.other();
        if let Some(index) = text(&self.stored[other])
            .text
            .lines()
            .position(|line| line == dropped)
        {
            let place = format!("from line {} of {}", index + 1, other.name());
            say(about(
                self.path.display(),
                format!("those conflicts held text that git's -X would keep, {place}"),
            ));
        }
    }

    fn by_line(&self, favour: Option<Party>) -> Merged {
        merge::merge(
            self.versions(),
            &Options {
                format: Some(&VERBATIM),
                favour,
                ..self.options.clone()
            },
        )
    }

    fn versions(&self) -> Versions<&[u8]> {
        self.stored.as_ref().map(Vec::as_slice)
    }
}

/// The bytes as lines. A guess at the encoding could differ between two files that differ only in
/// their markers.
fn text(bytes: &[u8]) -> Decoded<'_> {
    let mut decoded = decode::without_guessing(bytes);
    decode::unify_line_ends(&mut [&mut decoded]);
    decoded
}
