//! Runs files through the stages, from bytes to delta. A fault in one file becomes that file's
//! fallback.

use std::sync::Arc;

use rayon::prelude::*;

use crate::container::{Container, Extras, Unpacked};
use crate::decode::{self, Clues, Decoded, Storage};
use crate::delta::{self, Delta, Relocation, Status};
use crate::distance::TooLarge;
use crate::limits::{CHANGED_NODES, Fallback, both, guarded};
use crate::matching::{self, Settings};
use crate::parse::{self, Format, Recent, VERBATIM};
use crate::span::{Pair, Side, Span};
use crate::tree::Tree;

/// With fewer files, starting a pool of threads takes longer than it saves.
const PARALLEL_FILES: usize = 8;
pub const REGULAR_MODE: u32 = 0o100_644;

/// The two versions of one file.
#[derive(Clone, Debug, Default)]
pub struct File {
    /// `None` for a version that does not exist.
    pub paths: Pair<Option<Vec<u8>>>,
    pub modes: Pair<u32>,
    /// Whether git says so. Two files named on the command line have two paths and are no rename.
    pub renamed: bool,
    /// Whether the old path of a rename is still there.
    pub copied: bool,
    pub bytes: Pair<Vec<u8>>,
    pub format: Option<&'static Format>,
    pub unordered: bool,
    /// The attribute of that name. A version may be in that encoding, or in UTF-8 as git stores it.
    pub working_tree_encoding: Option<String>,
}

/// How much two files differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// The same bytes.
    Identical,
    /// Nothing that a reader sees has changed.
    Formatting,
    /// Something that a reader sees has changed.
    Content,
}

/// One file, and what was found out about it.
#[derive(Debug)]
pub struct Report {
    pub file: File,
    pub fallback: Option<Fallback>,
    /// `None` for a binary file, and for one whose bytes are unchanged.
    pub text: Option<Compared>,
}

/// Two versions of a text and their delta.
#[derive(Debug)]
pub struct Compared {
    pub documents: Pair<Document>,
    pub delta: Delta,
}

/// One version: its tree, and the way back to its stored bytes.
#[derive(Debug)]
pub struct Document {
    pub tree: Arc<Tree>,
    pub storage: Storage,
    /// What else a container holds. With this, the "stored" bytes are those of the unpacked text.
    pub extras: Option<Extras>,
}

impl Document {
    /// Where a span of the text lies in the stored bytes.
    pub fn stored_span(&self, span: Span) -> Span {
        self.storage.span(self.tree.text(), span)
    }
}

/// What the caller needs beyond the deltas.
#[derive(Clone, Copy, Debug, Default)]
pub struct Needs {
    /// Decode and parse files whose bytes are the same, too.
    pub unchanged: bool,
    /// Compare a container's own bytes, because the output must give them back.
    pub stored_bytes: bool,
}

impl File {
    /// A version's path for display; that of the other if this one does not exist.
    pub fn name(&self, side: Side) -> String {
        String::from_utf8_lossy(
            self.paths[side]
                .as_ref()
                .or(self.paths[side.other()].as_ref())
                .map_or(b"", Vec::as_slice),
        )
        .into_owned()
    }

    /// The new path, or the old one if the file was deleted.
    pub fn path(&self) -> &[u8] {
        let path = self.paths.new.as_ref().or(self.paths.old.as_ref());
        path.map_or(b"", Vec::as_slice)
    }

    pub fn format(&self) -> &'static Format {
        self.format.unwrap_or(&VERBATIM)
    }

    pub fn decode(&self) -> Pair<Decoded<'_>> {
        let clues = Clues {
            declaration: self.format().declaration,
            working_tree: self.working_tree_encoding.as_deref(),
        };
        let [old, new] = decode::together([&self.bytes.old, &self.bytes.new], clues);
        Pair { old, new }
    }
}

impl Report {
    /// The texts that were compared, if they were unpacked from a container.
    pub fn unpacked_texts(&self) -> Option<Pair<&str>> {
        let documents = &self.text.as_ref()?.documents;
        documents.new.extras.as_ref()?;
        Some(documents.as_ref().map(|document| document.tree.text()))
    }

    /// Why a container was not unpacked.
    pub fn why_unreadable(&self) -> Option<&str> {
        match &self.fallback {
            Some(Fallback::Unreadable(cause)) => Some(cause),
            _ => None,
        }
    }

    pub fn verdict(&self) -> Verdict {
        match &self.text {
            _ if self.file.bytes.old == self.file.bytes.new => Verdict::Identical,
            Some(text) if !text.changes_content() => Verdict::Formatting,
            _ => Verdict::Content,
        }
    }
}

impl Compared {
    /// How many places differ in layout or in an order that means nothing.
    pub fn formatting_changes(&self) -> usize {
        let is_shown = |within: Option<&Relocation>| {
            within.is_none_or(|r| r.owns(Side::Old) && r.owns(Side::New))
        };
        let segments = self.delta.all_segments();
        let layout = segments
            .filter(|&(segment, within)| segment.status == Status::Layout && is_shown(within));
        let reorderings = self.delta.relocations.iter().filter(|r| r.is_cosmetic());
        layout.count() + reorderings.count()
    }

    /// Whether some mark is not cosmetic.
    fn changes_content(&self) -> bool {
        if !self.delta.relocations.iter().all(Relocation::is_cosmetic) {
            return true;
        }
        let mut edits = self
            .delta
            .all_segments()
            .filter(|(segment, _)| segment.is_edit());
        edits.any(|(segment, within)| {
            let mut marks = Vec::new();
            self.delta.mark_segment(segment, within, &mut marks);
            marks.iter().any(|mark| mark.description.is_some())
        })
    }
}

/// Compares the files, together so that moves between them are seen.
pub fn compare(
    files: Vec<File>,
    settings: Settings,
    needs: Needs,
    recent: Option<&Recent>,
) -> Result<Vec<Report>, TooLarge> {
    let outcomes = each(&files, |file| compare_file(file, settings, needs, recent));
    let mut reports = Vec::with_capacity(files.len());
    for (file, outcome) in files.into_iter().zip(outcomes) {
        let (text, fallback) = outcome?;
        reports.push(Report {
            file,
            fallback,
            text,
        });
    }
    link_moves_between_files(&mut reports);
    Ok(reports)
}

/// Maps a list in order, on all cores if it is long.
pub fn each<A: Sync, B: Send>(list: &[A], work: impl Fn(&A) -> B + Sync + Send) -> Vec<B> {
    if list.len() < PARALLEL_FILES {
        list.iter().map(work).collect()
    } else {
        list.par_iter().map(work).collect()
    }
}

fn link_moves_between_files(reports: &mut [Report]) {
    let mut deltas = Vec::new();
    for report in reports {
        if report.fallback.is_none()
            && report.file.format().is_structured()
            && let Some(text) = &mut report.text
        {
            let paths = Pair::from_fn(|side| report.file.name(side));
            deltas.push((paths, &mut text.delta));
        }
    }
    if deltas.len() > 1 {
        delta::link_moves_between_files(&mut deltas);
    }
}

/// What is known of a file, and why it was compared by line or not at all.
type Outcome = (Option<Compared>, Option<Fallback>);

fn compare_file(
    file: &File,
    settings: Settings,
    needs: Needs,
    recent: Option<&Recent>,
) -> Result<Outcome, TooLarge> {
    let is_needed = file.bytes.old != file.bytes.new || needs.unchanged;
    let Some(container) = file.format().container else {
        return compare_stored(file, file.format, is_needed, settings, recent);
    };
    if needs.stored_bytes {
        return compare_stored(file, Some(&VERBATIM), is_needed, settings, None);
    } else if !is_needed {
        return Ok((None, None));
    }
    match unpack(container, file) {
        Ok(Pair { old, new }) => {
            let texts = Pair::new(&old.text, &new.text).map(|text| decode::as_it_is(text));
            let (mut compared, fallback) =
                compare_texts(texts, file, file.format, settings, recent)?;
            compared.documents.old.extras = Some(old.extras);
            compared.documents.new.extras = Some(new.extras);
            Ok((Some(compared), fallback))
        }
        Err(reason) => {
            let (compared, _) = compare_stored(file, Some(&VERBATIM), true, settings, None)?;
            Ok((compared, Some(reason)))
        }
    }
}

fn unpack(container: &Container, file: &File) -> Result<Pair<Unpacked>, Fallback> {
    let version = |side: Side| {
        let name = Pair::new("the old version", "the new version")[side];
        let unpacked = guarded(|| Ok((container.unpack)(&file.bytes[side])))?;
        unpacked.map_err(|cause| Fallback::from(cause.of(name)))
    };
    let bytes = file.bytes.old.len() + file.bytes.new.len();
    let (old, new) = both(bytes, || version(Side::Old), || version(Side::New));
    Ok(Pair::new(old?, new?))
}

fn compare_stored(
    file: &File,
    format: Option<&'static Format>,
    is_needed: bool,
    settings: Settings,
    recent: Option<&Recent>,
) -> Result<Outcome, TooLarge> {
    if decode::is_binary(&file.bytes.old) || decode::is_binary(&file.bytes.new) {
        return Ok((None, Some(Fallback::Binary)));
    } else if !is_needed {
        return Ok((None, None));
    }
    let mut decoded = file.decode();
    decode::unify_line_ends(&mut [&mut decoded.old, &mut decoded.new]);
    let (compared, fallback) = compare_texts(decoded, file, format, settings, recent)?;
    Ok((Some(compared), fallback))
}

/// `format` is `None` for a file of unknown type.
fn compare_texts(
    decoded: Pair<Decoded<'_>>,
    file: &File,
    format: Option<&'static Format>,
    settings: Settings,
    recent: Option<&Recent>,
) -> Result<(Compared, Option<Fallback>), TooLarge> {
    let storage = decoded.as_ref().map(Storage::of);
    let Parsed {
        trees,
        mut fallback,
        matchable,
    } = parse_or_fall_back(
        format,
        decoded.as_ref().map(|version| &*version.text),
        recent,
    );
    drop(decoded);

    let structured = fallback.is_none() && format.is_some_and(Format::is_structured);
    let settings = Settings {
        moves: structured,
        unordered: structured && (settings.unordered || file.unordered),
        ..settings
    };
    let mut matched = None;
    if matchable {
        let fits = matching::check_size(trees.as_deref(), CHANGED_NODES);
        match fits.and_then(|()| guarded(|| Ok(match_trees(&trees, settings)))) {
            Ok(found) => matched = Some(found?),
            Err(reason) => fallback = Some(reason),
        }
    }
    let delta = matched.unwrap_or_else(|| Delta::by_lines(trees.clone()));
    let documents = Pair::new(
        Document {
            tree: trees.old,
            storage: storage.old,
            extras: None,
        },
        Document {
            tree: trees.new,
            storage: storage.new,
            extras: None,
        },
    );
    Ok((Compared { documents, delta }, fallback))
}

fn match_trees(trees: &Pair<Arc<Tree>>, settings: Settings) -> Result<Delta, TooLarge> {
    let matching = matching::match_trees(trees.as_deref(), settings)?;
    Ok(Delta::new(trees.clone(), matching))
}

struct Parsed {
    trees: Pair<Arc<Tree>>,
    fallback: Option<Fallback>,
    /// False if not even the lines could be made nodes.
    matchable: bool,
}

/// Parses in the file's format; failing that, into lines; and failing that, as one piece.
fn parse_or_fall_back(
    format: Option<&Format>,
    texts: Pair<&str>,
    recent: Option<&Recent>,
) -> Parsed {
    let reason = match parse_as(format.unwrap_or(&VERBATIM), texts, recent) {
        Ok(trees) => {
            let fallback = format.is_none().then_some(Fallback::UnknownType);
            return Parsed {
                trees,
                fallback,
                matchable: true,
            };
        }
        Err(reason) => reason,
    };
    if format.is_some_and(Format::is_structured)
        && let Ok(trees) = parse_as(&VERBATIM, texts, None)
    {
        return Parsed {
            trees,
            fallback: Some(reason),
            matchable: true,
        };
    }
    Parsed {
        trees: texts.map(|text| Arc::new(parse::as_one_piece(text))),
        fallback: Some(reason),
        matchable: false,
    }
}

fn parse_as(
    format: &Format,
    texts: Pair<&str>,
    recent: Option<&Recent>,
) -> Result<Pair<Arc<Tree>>, Fallback> {
    let trees = match texts.map(|text| recent?.take(format, text)) {
        Pair {
            old: None,
            new: None,
        } => format
            .parse_versions([texts.old, texts.new])
            .map(|tree| tree.map(Arc::new)),
        kept => [(kept.old, texts.old), (kept.new, texts.new)].map(|(kept, text)| match kept {
            Some(tree) => Ok(tree),
            None => guarded(|| format.parse(text).map(Arc::new)),
        }),
    };
    let [old, new] = trees;
    let trees = Pair::new(old?, new?);
    if let Some(recent) = recent {
        recent.keep(format, &trees.old);
    }
    Ok(trees)
}
