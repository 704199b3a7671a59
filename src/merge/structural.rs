//! The merge of three texts with the help of their trees.
//!
//! A clean line merge stands if the checks pass. Otherwise the two sides' deltas are merged, by the
//! passes that [`Job::chunks`] lists. Either way [`settle`] has the last word.

use std::sync::Arc;

use super::check::Scrutiny;
use super::chunks::{self, Chunk, Take};
use super::output::Outcome;
use super::settle::settle;
use super::{
    Options, ancestor, by_region, combine, line_outcome, lines, marked, moves, records, repeats,
};
use crate::delta::Delta;
use crate::limits::{CHANGED_NODES, Fallback, MERGE_TOKENS, both};
use crate::matching::{self, Settings};
use crate::parse::Format;
use crate::party::{Party, PerSide};
use crate::span::{Pair, Span, Versions};
use crate::tree::{Tree, tokens};

/// Matching a byte counts as this many bytes of work when deciding whether to start a thread.
const MATCHING_WEIGHT: usize = 8;

/// Merges three texts, given their line merge.
///
/// What the checks find wrong with a clean line merge stays flagged in `by_line` even if this
/// fails, so that the fallback does not hide it.
pub fn merge(
    format: &Format,
    texts: Versions<&str>,
    by_line: &mut [Chunk],
    options: &Options,
) -> Result<Outcome, Fallback> {
    let marker_size = options.shortest_marker();
    // A side that holds markers is a conflict being replayed. Its structure is not the document's.
    if [texts.ours, texts.theirs]
        .iter()
        .any(|text| !marked::marker_regions(text, marker_size).is_empty())
    {
        return Ok(line_outcome(by_line, texts, options));
    }
    let by_key = format.records.and_then(|records| {
        let job = records::Job {
            format,
            records,
            options,
        };
        job.merge(texts, by_line)
    });
    by_key.unwrap_or_else(|| by_node(format, texts, by_line, options))
}

/// As [`merge`], for texts in which order counts and whose sides hold no markers.
pub fn by_node(
    format: &Format,
    texts: Versions<&str>,
    by_line: &mut [Chunk],
    options: &Options,
) -> Result<Outcome, Fallback> {
    let job = Job {
        format,
        options,
        disputed: &[],
    };
    let Some(ancestor) = ancestor::read(texts, by_line, options.shortest_marker()) else {
        return job.merge(texts, by_line);
    };
    let texts = Versions {
        base: ancestor.text.as_str(),
        ..texts
    };
    let job = Job {
        disputed: &ancestor.disputed,
        ..job
    };
    job.merge(texts, &mut lines::merge(texts))
}

/// The three trees, and each side's delta from the base.
pub struct Sides<'t> {
    pub trees: Versions<&'t Tree>,
    pub deltas: PerSide<Delta>,
}

/// What stays the same throughout one merge.
struct Job<'j> {
    format: &'j Format,
    options: &'j Options,
    /// The conflicts that the base itself holds. See [`ancestor`].
    disputed: &'j [Span],
}

impl Job<'_> {
    /// Checks the line merge if it is clean, and otherwise merges the deltas.
    fn merge(&self, texts: Versions<&str>, by_line: &mut [Chunk]) -> Result<Outcome, Fallback> {
        if !chunks::any_conflict(by_line) {
            repeats::flag_brought_back(by_line, texts);
            let trees = self.parse(texts)?;
            let outcome = self.settle(trees.as_ref(), by_line, Scrutiny::PlainFaults)?;
            if !may_be_mended(by_line) {
                return Ok(outcome);
            }
        }
        for text in texts.each() {
            tokens::within(text, MERGE_TOKENS)?;
        }
        // Following a move rewrites the base, which would lose track of what is disputed in it.
        let rounds = if self.disputed.is_empty() {
            moves::ROUNDS
        } else {
            0
        };
        self.merge_deltas(texts, by_line.to_vec(), rounds)
    }

    /// Merges the deltas, after up to `rounds` rounds of making edits follow moves.
    fn merge_deltas(
        &self,
        texts: Versions<&str>,
        by_line: Vec<Chunk>,
        rounds: usize,
    ) -> Result<Outcome, Fallback> {
        let trees = self.parse(texts)?.map(Arc::new);
        for side in [&trees.ours, &trees.theirs] {
            // The two deltas are made at once, so each gets half.
            matching::check_size(Pair::new(&trees.base, side), CHANGED_NODES / 2)?;
        }
        let sides = Sides::new(&trees);
        if rounds > 0
            && let Some(followed) = moves::follow(&sides)
        {
            let texts = followed.texts.as_ref().map(String::as_str);
            let mut outcome = self.merge_deltas(texts, lines::merge(texts), rounds - 1)?;
            if self.options.explain {
                outcome.decisions.splice(..0, followed.decisions);
            }
            return Ok(outcome);
        }
        self.merge_with_either_layout(&sides, &by_line)
    }

    /// Merges with our layout, or with theirs if only that gives a clean result.
    ///
    /// Our layout may spoil a merge that is sound with theirs, and whether a merge is clean must
    /// not depend on who makes it.
    fn merge_with_either_layout(
        &self,
        sides: &Sides<'_>,
        by_line: &[Chunk],
    ) -> Result<Outcome, Fallback> {
        let texts = sides.texts();
        let by_node = self.by_node(sides, Party::Ours);
        let with_ours = self.merge_by_region(sides, by_line, &by_node);
        if !with_ours.as_ref().is_ok_and(Outcome::is_clean)
            && by_node.iter().any(|chunk| chunk.has_two_layouts(texts))
            && !chunks::any_conflict(&self.chunks(sides, by_line, &by_node))
        {
            let by_node = self.by_node(sides, Party::Theirs);
            let with_theirs = self.merge_by_region(sides, by_line, &by_node);
            if with_theirs.as_ref().is_ok_and(Outcome::is_clean) {
                return with_theirs;
            }
        }
        with_ours
    }

    /// Combines the deltas. Where both sides changed one layout, `preferred` stands.
    fn by_node(&self, sides: &Sides<'_>, preferred: Party) -> Vec<Chunk> {
        combine::combine(sides, self.disputed, self.options.keep_both, preferred)
    }

    /// Settles the merge with git's lines where it has no conflict. If the checks refuse some of
    /// those, a second attempt merges them by node.
    fn merge_by_region(
        &self,
        sides: &Sides<'_>,
        by_line: &[Chunk],
        by_node: &[Chunk],
    ) -> Result<Outcome, Fallback> {
        let mut chunks = self.chunks(sides, by_line, by_node);
        let outcome = self.settle(sides.trees, &mut chunks, Scrutiny::Full);
        let mut by_line = by_line.to_vec();
        if !flag_refused(&mut by_line, &chunks) {
            return outcome;
        }
        let mut chunks = self.chunks(sides, &by_line, by_node);
        self.settle(sides.trees, &mut chunks, Scrutiny::Full)
    }

    /// Runs the passes over the chunks.
    ///
    /// The first pass makes the chunks, and the others only turn some into conflicts. A conflict
    /// keeps the first reason that is worth printing, so the more specific passes come first.
    fn chunks(&self, sides: &Sides<'_>, by_line: &[Chunk], by_node: &[Chunk]) -> Vec<Chunk> {
        let texts = sides.texts();

        // Needs both merges. Afterwards the chunks tile the texts, no two edits that clash are both
        // taken, and no conflict holds a change that git merges.
        let mut chunks = if self.disputed.is_empty() {
            by_region::choose(sides, by_line, by_node)
        } else {
            // Git's lines would take the rival texts of the base for text that was agreed on.
            by_node.to_vec()
        };

        // Needs the base's own conflicts. Afterwards no side settles one of them alone.
        ancestor::flag_disputed(&mut chunks, self.disputed);

        // Needs the conflicts so far. Afterwards a move that is in dispute is a conflict at its
        // new place, or the conflict at its old place tells of it.
        moves::flag_unfollowed(sides, &mut chunks);

        // Needs only the words. Afterwards text that both sides took from its place is not back
        // elsewhere, even if the deltas saw no move.
        repeats::flag_brought_back(&mut chunks, texts);

        // Needs only the words. Afterwards no word that stood once stands twice.
        repeats::flag_doubled_words(&mut chunks, texts);

        // Needs only the words. Afterwards no long new text is taken once from each side.
        repeats::flag_added_twice(&mut chunks, texts);

        chunks
    }

    fn settle(
        &self,
        trees: Versions<&Tree>,
        chunks: &mut [Chunk],
        scrutiny: Scrutiny,
    ) -> Result<Outcome, Fallback> {
        let results = settle(self.format, trees, chunks, scrutiny)?;
        let parsed = Versions {
            base: trees.base,
            ours: &results.ours,
            theirs: &results.theirs,
        };
        let texts = trees.map(Tree::text);
        Ok(Outcome::new(chunks, texts, Some(parsed), self.options))
    }

    /// Parses the three versions, side by side if they are large.
    fn parse(&self, texts: Versions<&str>) -> Result<Versions<Tree>, Fallback> {
        let format = self.format;
        let [base, ours, theirs] = format.parse_versions([texts.base, texts.ours, texts.theirs]);
        Versions { base, ours, theirs }.transpose()
    }
}

impl<'t> Sides<'t> {
    fn new(trees: &'t Versions<Arc<Tree>>) -> Sides<'t> {
        let (ours, theirs) = both(
            MATCHING_WEIGHT * trees.base.text().len(),
            || delta(&trees.base, &trees.ours),
            || delta(&trees.base, &trees.theirs),
        );
        Sides {
            trees: trees.as_ref().map(|tree| &**tree),
            deltas: PerSide { ours, theirs },
        }
    }

    pub fn texts(&self) -> Versions<&'t str> {
        self.trees.map(Tree::text)
    }
}

/// Whether a line merge has conflicts, and a merge by node may avoid them.
fn may_be_mended(by_line: &[Chunk]) -> bool {
    let mut reasons = by_line.iter().filter_map(Chunk::reason).peekable();
    reasons.peek().is_some() && reasons.all(|reason| reason.may_be_mended())
}

/// Makes conflicts of git's changes that the checks refused, and returns whether there were any.
fn flag_refused(by_line: &mut [Chunk], settled: &[Chunk]) -> bool {
    let mut any = false;
    for refused in settled.iter().filter(|chunk| chunk.is_as_git) {
        if let Take::Conflict(reason) = &refused.take {
            for chunk in chunks::around_base(by_line, refused.spans.base) {
                any |= chunk.flag(reason);
            }
        }
    }
    any
}

/// What a side did to the base, with its moves.
pub fn delta(base: &Arc<Tree>, side: &Arc<Tree>) -> Delta {
    let trees = Pair::new(base, side).map(Arc::clone);
    let settings = Settings {
        moves: true,
        ..Settings::default()
    };
    let matching = matching::match_trees(trees.as_deref(), settings)
        .expect("the default matcher has no size limit of its own");
    Delta::new(trees, matching)
}
