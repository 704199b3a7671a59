//! Runs files through the stages, from bytes to delta. A fault in one file becomes that file's fallback.

use rayon::prelude::*;

use crate::decode::{self, Clues, Decoded};
use crate::delta::{self, Delta, Mark, Status};
use crate::distance::TooLarge;
use crate::limits::{self, Fallback, both, guarded};
use crate::matching::{self, Matching, Settings};
use crate::parse::{self, Format, Recent, VERBATIM};
use crate::span::{Pair, Side};
use crate::tree::Tree;

/// With fewer files, starting a pool of threads takes longer than it saves.
const PARALLEL_FILES: usize = 8;
pub const REGULAR_MODE: u32 = 0o100_644;

/// The two versions of one file.
#[derive(Debug, Default)]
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

pub struct Report<'a> {
    pub file: &'a File,
    pub fallback: Option<Fallback>,
    /// `None` for a binary file, and for one whose bytes are unchanged.
    pub text: Option<Compared<'a>>,
}

pub struct Compared<'a> {
    pub decoded: Pair<&'a Decoded<'a>>,
    pub delta: Delta<'a>,
    /// Kept only if asked for, and unless the delta is by lines.
    pub matching: Option<Matching>,
}

/// What the caller needs beyond the deltas.
#[derive(Clone, Copy, Debug, Default)]
pub struct Needs {
    pub matchings: bool,
    /// Decode and parse files whose bytes are the same, too.
    pub unchanged: bool,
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

    fn size(&self) -> usize {
        self.bytes.old.len() + self.bytes.new.len()
    }
}

impl Report<'_> {
    pub fn verdict(&self) -> Verdict {
        let has_content = |text: &Compared<'_>| {
            let mut marks: Vec<Mark<'_, '_>> = Vec::new();
            text.delta
                .relocations
                .iter()
                .any(|relocation| relocation.number > 0)
                || text
                    .delta
                    .all_segments()
                    .filter(|(segment, _)| segment.is_edit())
                    .any(|(segment, within)| {
                        text.delta.mark_segment(segment, within, &mut marks);
                        marks.drain(..).any(|mark| mark.description.is_some())
                    })
        };
        match &self.text {
            _ if self.file.bytes.old == self.file.bytes.new => Verdict::Identical,
            Some(text) if !has_content(text) => Verdict::Formatting,
            _ => Verdict::Content,
        }
    }
}

impl Compared<'_> {
    /// How many places differ in layout or in an order that means nothing.
    pub fn formatting_changes(&self) -> usize {
        let in_moves = self
            .delta
            .all_segments()
            .filter(|(_, within)| within.is_none_or(|r| r.owns(Side::Old) && r.owns(Side::New)));
        in_moves
            .filter(|(segment, _)| segment.status == Status::Layout)
            .count()
            + self
                .delta
                .relocations
                .iter()
                .filter(|r| r.number == 0)
                .count()
    }
}

/// Compares the files, together so that moves between them are seen, and hands the reports to `consume`.
pub fn compare<T>(
    files: &[File],
    settings: Settings,
    needs: Needs,
    recent: Option<&Recent>,
    consume: impl FnOnce(&[Report<'_>]) -> T,
) -> Result<T, TooLarge> {
    let indices: Vec<usize> = (0..files.len()).collect();
    let decoded: Vec<Option<Pair<Decoded<'_>>>> =
        each(&indices, |&i| decode_pair(&files[i], needs));
    let parsed: Vec<Option<Parsed<'_>>> = each(&indices, |&i| {
        decoded[i]
            .as_ref()
            .map(|decoded| parse_pair(&files[i], decoded, recent))
    });
    let report = |&i: &usize| match (&decoded[i], &parsed[i]) {
        (Some(decoded), Some(parsed)) => match_pair(&files[i], decoded, parsed, settings, needs),
        _ => Ok(Report {
            file: &files[i],
            fallback: is_binary(&files[i]).then_some(Fallback::Binary),
            text: None,
        }),
    };
    let mut reports: Vec<Report<'_>> = each(&indices, report)
        .into_iter()
        .collect::<Result<_, _>>()?;
    let structured = reports
        .iter_mut()
        .filter(|report| report.fallback.is_none() && report.file.format().is_structured());
    let mut deltas: Vec<(Pair<String>, &mut Delta<'_>)> = structured
        .filter_map(|report| {
            Some((
                Pair::from_fn(|side| report.file.name(side)),
                &mut report.text.as_mut()?.delta,
            ))
        })
        .collect();
    if deltas.len() > 1 {
        delta::link_moves_between_files(&mut deltas);
    }
    let consumed: T = consume(&reports);
    drop(reports);
    for (file, parsed) in files.iter().zip(parsed) {
        if let (
            Some(recent),
            Some(Parsed {
                trees,
                fallback: None,
                ..
            }),
        ) = (recent, parsed)
        {
            recent.keep(file.format(), trees.old);
        }
    }
    Ok(consumed)
}

/// Maps a list in order, on all cores if it is long.
pub fn each<A: Sync, B: Send>(list: &[A], work: impl Fn(&A) -> B + Sync + Send) -> Vec<B> {
    if list.len() < PARALLEL_FILES {
        list.iter().map(work).collect()
    } else {
        list.par_iter().map(work).collect()
    }
}

struct Parsed<'a> {
    trees: Pair<Tree<'a>>,
    fallback: Option<Fallback>,
    /// False if not even the lines could be made nodes.
    matchable: bool,
}

fn is_binary(file: &File) -> bool {
    decode::is_binary(&file.bytes.old) || decode::is_binary(&file.bytes.new)
}

fn decode_pair(file: &File, needs: Needs) -> Option<Pair<Decoded<'_>>> {
    if is_binary(file) || file.bytes.old == file.bytes.new && !needs.unchanged {
        return None;
    }
    let mut decoded = file.decode();
    decode::unify_line_ends(&mut [&mut decoded.old, &mut decoded.new]);
    Some(decoded)
}

fn parse_pair<'a>(
    file: &File,
    decoded: &'a Pair<Decoded<'_>>,
    recent: Option<&Recent>,
) -> Parsed<'a> {
    let with = |format: &Format| {
        let parse = |side: Side| {
            let text: &str = &decoded[side].text;
            recent
                .and_then(|recent| recent.take(format, text))
                .map_or_else(|| guarded(|| format.parse(text)), Ok)
        };
        let (old, new) = both(
            file.size() * format.slowness,
            || parse(Side::Old),
            || parse(Side::New),
        );
        Ok::<_, Fallback>(Pair::new(old?, new?))
    };
    match with(file.format()) {
        Ok(trees) => Parsed {
            trees,
            fallback: file.format.is_none().then_some(Fallback::UnknownType),
            matchable: true,
        },
        Err(reason) => {
            let lines = (file.size() <= 2 * limits::STRUCTURE_BYTES
                && file.format().is_structured())
            .then(|| with(&VERBATIM).ok())
            .flatten();
            let matchable: bool = lines.is_some();
            Parsed {
                trees: lines
                    .unwrap_or_else(|| decoded.as_ref().map(|d| parse::as_one_piece(&d.text))),
                fallback: Some(reason),
                matchable,
            }
        }
    }
}

fn match_pair<'a>(
    file: &'a File,
    decoded: &'a Pair<Decoded<'a>>,
    parsed: &'a Parsed<'a>,
    settings: Settings,
    needs: Needs,
) -> Result<Report<'a>, TooLarge> {
    let (trees, mut fallback) = (parsed.trees.as_ref(), parsed.fallback.clone());
    let structured: bool = fallback.is_none() && file.format().is_structured();
    let settings = Settings {
        moves: structured,
        unordered: structured && (settings.unordered || file.unordered),
        ..settings
    };
    let matched = || {
        Ok(matching::match_trees(trees, settings).map(|matching| {
            (
                Delta::new(trees, &matching),
                needs.matchings.then_some(matching),
            )
        }))
    };
    let (delta, matching) = match parsed.matchable.then(|| guarded(matched)) {
        Some(Ok(found)) => found?,
        failed => {
            fallback = failed.and_then(Result::err).or(fallback);
            (Delta::by_lines(trees), None)
        }
    };
    Ok(Report {
        file,
        fallback,
        text: Some(Compared {
            decoded: decoded.as_ref(),
            delta,
            matching,
        }),
    })
}
