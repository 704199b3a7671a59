//! Three-way merge. A wrong clean merge is far worse than a conflict.
//!
//! Git's line merge stands where it is clean and the trees show nothing wrong with it. Otherwise the two
//! deltas are merged against the base, and the result is parsed again and verified. If that fails, the
//! line merge is given, with the reason.

mod ancestor;
mod changes;
mod check;
mod chunks;
mod combine;
mod doubt;
mod lines;
mod markers;
mod moves;
mod regions;
mod repeats;
mod rules;
mod store;
mod verify;

pub use chunks::Party;
pub use markers::{ConflictStyle, MARKER_SIZE, both_resolutions, marker_regions, take_side};

use std::sync::Arc;

use crate::decode::{self, Clues, Decoded};
use crate::delta::Delta;
use crate::limits::{Fallback, MERGE_TOKENS, both, guarded};
use crate::matching::{self, Settings};
use crate::parse::{Format, VERBATIM};
use crate::span::{Pair, Span, Versions};
use crate::tree::{Tree, tokens};
use chunks::{Chunk, Take};
use regions::Regions;
use store::Written;

#[derive(Clone, Debug)]
pub struct Options {
    pub format: Option<&'static Format>,
    pub style: ConflictStyle,
    pub marker_size: usize,
    pub labels: Versions<String>,
    /// Keep both sides' whole items or blocks added at one place.
    pub keep_both: bool,
    /// Settle each conflict by taking this side.
    pub favour: Option<Party>,
    /// List the decisions.
    pub explain: bool,
    /// The attribute of that name: git will convert the result to it.
    pub working_tree_encoding: Option<String>,
}

impl Default for Options {
    fn default() -> Options {
        let labels: Versions<String> = Versions {
            base: "base",
            ours: "ours",
            theirs: "theirs",
        }
        .map(str::to_owned);
        Options {
            format: None,
            style: ConflictStyle::Merge,
            marker_size: MARKER_SIZE,
            labels,
            keep_both: false,
            favour: None,
            explain: false,
            working_tree_encoding: None,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Merged {
    pub bytes: Vec<u8>,
    /// How many conflicts are left.
    pub conflicts: usize,
    /// How many git's line merge leaves.
    pub line_conflicts: usize,
    /// Why the line merge was given.
    pub fallback: Option<Fallback>,
    pub decisions: Vec<String>,
}

/// A merge in text, before it is stored.
struct Outcome {
    regions: Regions,
    decisions: Vec<String>,
}

/// The three trees, and each side's delta from the base.
struct Sides<'t> {
    trees: Versions<&'t Tree>,
    ours: Delta,
    theirs: Delta,
}

pub fn merge(stored: Versions<&[u8]>, options: &Options) -> Merged {
    if stored.ours == stored.theirs || stored.base == stored.ours || stored.base == stored.theirs {
        return Merged {
            bytes: stored.changed().to_vec(),
            ..Merged::default()
        };
    }
    if stored.each().iter().any(|bytes| decode::is_binary(bytes)) {
        return Merged::binary(stored);
    }
    let [base, ours, theirs] =
        decode::together([stored.base, stored.ours, stored.theirs], options.clues());
    let mut decoded = Versions { base, ours, theirs };
    decode::unify_line_ends(&mut decoded.each_mut());
    let decoded = decoded.as_ref();
    if !doubt::exists(decoded) {
        return by_texts(decoded, options).0;
    }
    let by_bytes = match doubt::merge_bytes(decoded, options) {
        Some(clean) if clean.line_conflicts == 0 => return clean,
        conflicted => conflicted,
    };
    let (merged, written) = by_texts(decoded, options);
    if !doubt::converts_a_word(&written.text, written.form, decoded) {
        return merged;
    }
    match by_bytes {
        Some(merged) => Merged {
            fallback: Some(Fallback::EncodingInDoubt),
            ..merged
        },
        None => Merged::binary(stored),
    }
}

/// Merges by structure if that works, and else by line.
fn by_texts(decoded: Versions<&Decoded<'_>>, options: &Options) -> (Merged, Written) {
    let texts = decoded.map(|decoded| &*decoded.text);
    let mut by_line = lines::merge(texts);
    let line_conflicts = lines::conflicts_shown(&by_line, texts.base);
    let form = store::form(decoded);
    let unfit = store::refuse_unfit(&mut by_line, texts, form);
    let attempt = match options.format {
        None => Err(Fallback::UnknownType),
        _ if decoded.each().iter().any(|decoded| decoded.damaged) => Err(Fallback::Undecodable),
        Some(format) if format.is_structured() && !unfit => {
            guarded(|| by_structure(format, texts, &mut by_line, options))
        }
        Some(_) => Ok(outcome(&by_line, texts, None, options)),
    };
    let (result, fallback) = match attempt {
        Ok(result) => (result, None),
        Err(reason) => (outcome(&by_line, texts, None, options), Some(reason)),
    };
    let (bytes, written) = store::store(&result.regions, decoded, form, options);
    let conflicts = result.regions.left_in_conflict(options.favour);
    (
        Merged {
            bytes,
            conflicts,
            line_conflicts,
            fallback,
            decisions: result.decisions,
        },
        written,
    )
}

/// What the checks find wrong with a clean line merge stays in `by_line`, even if this fails.
fn by_structure(
    format: &Format,
    texts: Versions<&str>,
    by_line: &mut [Chunk],
    options: &Options,
) -> Result<Outcome, Fallback> {
    // A side that holds markers is a conflict being replayed; its structure is not the document's.
    let size = options.shortest_marker();
    if !marker_regions(texts.ours, size).is_empty()
        || !marker_regions(texts.theirs, size).is_empty()
    {
        return Ok(outcome(by_line, texts, None, options));
    }
    match ancestor::read(texts, by_line, size) {
        None => by_trees(format, texts, by_line, &[], options),
        Some(ancestor) => {
            let texts = Versions {
                base: ancestor.text.as_str(),
                ..texts
            };
            by_trees(
                format,
                texts,
                &mut lines::merge(texts),
                &ancestor.disputed,
                options,
            )
        }
    }
}

/// Checks a clean line merge, and otherwise merges the deltas. `disputed` are the base's own conflicts.
fn by_trees(
    format: &Format,
    texts: Versions<&str>,
    by_line: &mut [Chunk],
    disputed: &[Span],
    options: &Options,
) -> Result<Outcome, Fallback> {
    if chunks::conflicts(by_line) > 0 {
        texts
            .each()
            .into_iter()
            .try_for_each(|text| tokens::within(text, MERGE_TOKENS))?;
        // Following a move rewrites the base, which would lose track of what is disputed in it.
        let rounds = if disputed.is_empty() {
            moves::ROUNDS
        } else {
            0
        };
        return by_deltas(format, texts, disputed, options, rounds);
    }
    repeats::flag_brought_back(by_line, texts);
    check::settle(
        format,
        parse(format, texts)?.as_ref(),
        by_line,
        check::Depth::Faults,
        options,
    )
}

/// Recurses once for each of `rounds` of moves that edits have to follow.
fn by_deltas(
    format: &Format,
    texts: Versions<&str>,
    disputed: &[Span],
    options: &Options,
    rounds: usize,
) -> Result<Outcome, Fallback> {
    let trees = parse(format, texts)?.map(Arc::new);
    let delta = |new| {
        let pair = Pair::new(&trees.base, new).map(Arc::clone);
        let matching = matching::match_trees(
            pair.as_deref(),
            Settings {
                moves: true,
                ..Settings::default()
            },
        );
        Delta::new(
            pair,
            &matching.expect("the default matcher has no size limit of its own"),
        )
    };
    let (ours, theirs) = both(
        8 * texts.base.len(),
        || delta(&trees.ours),
        || delta(&trees.theirs),
    );
    let sides = Sides {
        trees: trees.as_ref().map(|tree| &**tree),
        ours,
        theirs,
    };
    if rounds > 0
        && let Some((moved, mut decisions)) = moves::follow(&sides)
    {
        let mut result: Outcome = by_deltas(
            format,
            moved.as_ref().map(String::as_str),
            &[],
            options,
            rounds - 1,
        )?;
        decisions.retain(|_| options.explain);
        decisions.append(&mut result.decisions);
        return Ok(Outcome {
            decisions,
            ..result
        });
    }
    let combined = |preferred: Party| {
        let mut chunks: Vec<Chunk> =
            combine::combine(&sides, disputed, options.keep_both, preferred);
        ancestor::flag_disputed(&mut chunks, disputed);
        moves::flag_unfollowed(&sides, &mut chunks);
        repeats::flag_brought_back(&mut chunks, texts);
        repeats::flag_added_twice(&mut chunks, texts);
        chunks
    };
    let settled = |mut chunks: Vec<Chunk>| {
        check::settle(
            format,
            sides.trees,
            &mut chunks,
            check::Depth::Everything,
            options,
        )
    };
    let is_clean = |result: &Result<Outcome, Fallback>| {
        result
            .as_ref()
            .is_ok_and(|result| result.regions.conflicts.is_empty())
    };
    let chunks: Vec<Chunk> = combined(Party::Ours);
    let has_choice: bool =
        chunks::conflicts(&chunks) == 0 && chunks.iter().any(|chunk| chunk.has_two_layouts(texts));
    let result: Result<Outcome, Fallback> = settled(chunks);
    // Our layout may spoil a merge that is sound with theirs. Whether it is clean must not depend on who merges.
    let other = (has_choice && !is_clean(&result)).then(|| settled(combined(Party::Theirs)));
    other.filter(is_clean).unwrap_or(result)
}

fn parse(format: &Format, texts: Versions<&str>) -> Result<Versions<Tree>, Fallback> {
    let size: usize = (texts.ours.len() + texts.theirs.len()) * format.slowness;
    let (ours, (base, theirs)) = both(
        size,
        || format.parse(texts.ours),
        || {
            both(
                size,
                || format.parse(texts.base),
                || format.parse(texts.theirs),
            )
        },
    );
    Versions { base, ours, theirs }.transpose()
}

/// `parsed` has the base's tree, and the trees of the result with all conflicts taken as ours and as theirs.
fn outcome(
    chunks: &[Chunk],
    texts: Versions<&str>,
    parsed: Option<Versions<&Tree>>,
    options: &Options,
) -> Outcome {
    let base: Option<&Tree> = parsed.map(|trees| trees.base);
    let decided = chunks
        .iter()
        .filter(|chunk| options.explain && chunk.take != Take::Base && !chunk.layout);
    Outcome {
        regions: Regions::new(chunks, texts, parsed, options.style),
        decisions: decided.map(|chunk| chunk.decision(texts, base)).collect(),
    }
}

impl Options {
    /// The shortest marker to look for in a text, which may have been written before a longer one was asked for.
    pub fn shortest_marker(&self) -> usize {
        self.marker_size.min(MARKER_SIZE)
    }

    fn clues(&self) -> Clues<'_> {
        Clues {
            declaration: self.format.unwrap_or(&VERBATIM).declaration,
            working_tree: self.working_tree_encoding.as_deref(),
        }
    }
}

impl Merged {
    /// What git does with a binary file.
    fn binary(stored: Versions<&[u8]>) -> Merged {
        let fallback = Some(Fallback::Binary);
        Merged {
            bytes: stored.ours.to_vec(),
            conflicts: 1,
            line_conflicts: 1,
            fallback,
            decisions: Vec::new(),
        }
    }
}

impl<'t> Sides<'t> {
    fn delta(&self, party: Party) -> &Delta {
        match party {
            Party::Ours => &self.ours,
            Party::Theirs => &self.theirs,
        }
    }

    fn texts(&self) -> Versions<&'t str> {
        self.trees.map(|tree| tree.text())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_gives_the_line_merge_and_says_so() {
        let options = Options {
            format: Some(&crate::parse::PANICKING),
            ..Options::default()
        };
        let merged = merge(
            Versions {
                base: b"a b c d e\n",
                ours: b"A b c d e\n",
                theirs: b"a b c d E\n",
            },
            &options,
        );
        assert_eq!(
            merged.fallback,
            Some(Fallback::Panic("injected".to_owned()))
        );
        let text = String::from_utf8(merged.bytes).unwrap();
        assert_eq!(merged.conflicts, 1);
        assert!(
            text.starts_with("<<<<<<< ours")
                && text.contains("\nA b c d e\n=======\na b c d E\n>>>>>>> theirs"),
            "{text}"
        );
    }
}
