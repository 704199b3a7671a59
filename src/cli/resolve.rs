//! `redleaf resolve`: merges again, from the index's stages, what a stopped merge left in conflict.
//!
//! It never writes over what the user has edited since the merge stopped.

use std::path::{Path, PathBuf};

use foldhash::HashSet;
use memchr::memmem;

use super::args::ResolveArgs;
use super::session::Session;
use super::{Error, Result, TROUBLE, about, files, say};
use crate::decode::{self, Decoded, Form};
use crate::git::{self, Entry};
use crate::merge::{self, Merged, Options, Party};
use crate::parse::{Format, VERBATIM};
use crate::render::counted;
use crate::span::{self, Versions};

/// Each costs a search of the whole result.
const LINES_SOUGHT: usize = 2000;

type Stages = Versions<Option<Entry>>;

/// A document in conflict.
struct Document<'a> {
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
    let session = Session::new(false);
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
    let is_plain = stages
        .each()
        .into_iter()
        .flatten()
        .all(|entry| files::is_regular(entry.mode));
    if stages.ours.is_none() || stages.theirs.is_none() || !is_plain {
        return Ok(Outcome::LeftAlone(
            "one side deleted it, or it is not a plain file",
        ));
    }
    let on_disk = root.join(path);
    if !on_disk.is_file()
        || on_disk.canonicalize().ok() != root.canonicalize().ok().map(|root| root.join(path))
    {
        return Ok(Outcome::LeftAlone(
            "it is missing, or behind a symbolic link",
        ));
    }
    let stored = stages
        .as_ref()
        .map(|stage| {
            stage.as_ref().map_or(Ok(Vec::new()), |entry| {
                files::read_entry(&session.git, entry)
            })
        })
        .transpose()?;
    let mut options = session.merge_options(&args.merging, Some(&git::path_bytes(path)))?;
    options.format = options
        .format
        .or_else(|| Format::detect(&path.to_string_lossy(), &stored.ours));
    let is_binary = stored.each().iter().any(|bytes| decode::is_binary(bytes));
    if is_binary || !options.format.is_some_and(Format::is_structured) {
        return Ok(Outcome::LeftAlone("not a document"));
    }
    let mut current = files::read(&on_disk)?;
    if let Some(encoding) = &options.working_tree_encoding {
        current = git::encoding::to_repository(&current, encoding)
            .map_err(|error| about(path.display(), error))?;
    }
    let document = Document {
        path,
        on_disk,
        stored,
        current,
        options,
    };
    let outcome = document.resolve(args.side())?;
    match outcome {
        Outcome::Clean if args.add => {
            git::run([
                "--literal-pathspecs".as_ref(),
                "add".as_ref(),
                "--".as_ref(),
                document.on_disk.as_os_str(),
            ])?;
        }
        Outcome::Clean => say(about(
            path.display(),
            "resolved; look it over, then `git add` it",
        )),
        _ => {}
    }
    Ok(outcome)
}

impl Document<'_> {
    /// Merges again, and with a `side` settles each conflict that is left in its favour.
    fn resolve(&self, side: Option<Party>) -> Result<Outcome> {
        let merged = merge::merge(self.versions(), &self.options);
        match side {
            None if self.is_edited(&merged) => Ok(Outcome::LeftAlone(
                "it has been edited by hand; `git checkout --merge` on it starts again",
            )),
            Some(side) if self.is_edited(&merged) => self.settle_markers(side),
            Some(side) if merged.conflicts > 0 => {
                let settled = merge::merge(
                    self.versions(),
                    &Options {
                        favour: Some(side),
                        ..self.options.clone()
                    },
                );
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
                super::merge::report(self.path, &merged, &self.options, || {
                    "redleaf resolve --explain".to_owned()
                });
                Ok(if merged.conflicts == 0 {
                    Outcome::Clean
                } else {
                    Outcome::Conflicted
                })
            }
        }
    }

    /// Labels and style aside, a file that nobody has edited is what redleaf's merge or one of git's wrote.
    fn is_edited(&self, merged: &Merged) -> bool {
        let sides = |bytes: &[u8]| {
            merge::both_resolutions(&text(bytes).text, self.options.shortest_marker())
        };
        let found = sides(&self.current);
        found != sides(&merged.bytes)
            && found != sides(&self.by_line(None).bytes)
            && by_libgit2(self.versions()).is_none_or(|bytes| found != sides(&bytes))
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

    /// A conflict can reach further than git's, as to the other end of a tag, and so hold a line that git merges.
    fn say_what_git_would_keep(&self, settled: &Merged, side: Party) {
        let by_git = self.by_line(Some(side));
        let [by_git, result, own] =
            [&by_git.bytes, &settled.bytes, &self.stored[side]].map(|bytes| text(bytes).text);
        let known: HashSet<&str> = own.lines().chain(result.lines()).collect();
        let unwrapped: Vec<u8> = span::solid(&result).collect();
        let is_dropped = |line: &&str| {
            memmem::find(&unwrapped, &span::solid(line).collect::<Vec<u8>>()).is_none()
        };
        let mut changed = by_git
            .lines()
            .filter(|line| !known.contains(line))
            .take(LINES_SOUGHT);
        let Some(dropped) = changed.find(is_dropped) else {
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

/// The bytes as lines. A guess at the encoding could differ between two files that differ only in their markers.
fn text(bytes: &[u8]) -> Decoded<'_> {
    let mut decoded = decode::without_guessing(bytes);
    decode::unify_line_ends(&mut [&mut decoded]);
    decoded
}

/// The line merge with Myers' diff, which older gits and `git checkout --merge` use.
fn by_libgit2(stored: Versions<&[u8]>) -> Option<Vec<u8>> {
    // Merging needs the library initialised, and yields no buffer for bytes that it takes for binary.
    git2::Config::new()
        .ok()
        .filter(|_| !stored.each().iter().any(|bytes| bytes.contains(&0)))?;
    let inputs: Versions<git2::MergeFileInput<'_>> = stored.map(|bytes| {
        let mut input = git2::MergeFileInput::new();
        input.content(bytes);
        input
    });
    git2::merge_file(&inputs.base, &inputs.ours, &inputs.theirs, None)
        .ok()
        .map(|result| result.content().to_vec())
}
