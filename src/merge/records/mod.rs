//! Merges a collection of records by their keys, wherever they stand.
//!
//! [`rows`] finds the three versions of each part, and [`order`] puts the rows in the order of the
//! result. [`merger`] decides each by the format's [rule](crate::parse::records::Rule), and writes
//! [`pieces`]. Where both sides changed one text, [`wording`] has the merge by word try. The result
//! is parsed again, and [`check`] names the records that must conflict after all.
//!
//! Git's bytes stand if its merge is clean and says the same.

mod check;
mod collection;
mod doubt;
mod meaning;
mod merger;
mod order;
mod pieces;
mod rows;
mod spacers;
mod successors;
mod wording;

use super::chunks::{self, Chunk};
use super::output::Outcome;
use super::{Options, line_outcome, lines, marked};
use crate::limits::Fallback;
use crate::parse::Format;
use crate::parse::records::Records;
use crate::party::Party;
use crate::span::Versions;
use crate::tree::{NodeId, Tree};
use collection::Collection;
use merger::Merger;
use pieces::Joined;

/// A conflict can expose another fault, and each round merges and parses everything again.
const ROUNDS: usize = 4;

/// What stays the same throughout one merge.
#[derive(Clone, Copy)]
pub struct Job<'j> {
    pub format: &'j Format,
    pub records: &'j Records,
    pub options: &'j Options,
}

impl Job<'_> {
    /// Returns `None` if the texts must be merged by node, as they are no collections of records or
    /// their base is in dispute.
    pub fn merge(
        self,
        texts: Versions<&str>,
        by_line: &[Chunk],
    ) -> Option<Result<Outcome, Fallback>> {
        let is_collection = self.records.is_collection;
        if !is_collection(texts.ours) || !is_collection(texts.theirs) {
            return None;
        }
        let size = self.options.shortest_marker();
        if marked::marker_regions(texts.base, size).is_empty() {
            return Some(self.merge_from_agreed_base(texts, by_line));
        }
        // A base with conflicts serves if it makes no difference how they are resolved.
        let [first, second] = marked::both_resolutions(texts.base, size).map(|base| {
            let base = &(base + "\n");
            self.by_key(Versions { base, ..texts }).ok()
        });
        match (first, second) {
            (Some(first), Some(second)) if first.joined.is_like(&second.joined) => {
                Some(Ok(first.outcome(self.options)))
            }
            // A merge by node would not mark the translations that it puts under a new source.
            _ if self.records.doubt.is_some() => {
                Some(Ok(line_outcome(by_line, texts, self.options)))
            }
            _ => None,
        }
    }

    fn merge_from_agreed_base(
        self,
        texts: Versions<&str>,
        by_line: &[Chunk],
    ) -> Result<Outcome, Fallback> {
        let merged = self.by_key(texts)?;
        if !chunks::any_conflict(by_line)
            && merged.joined.is_clean()
            && self.says_the_same(&lines::joined(by_line, texts), &merged.results[0])?
        {
            return Ok(line_outcome(by_line, texts, self.options));
        }
        Ok(merged.outcome(self.options))
    }

    /// Merges with our order and layout first, or with theirs if only that gives a clean result.
    /// Whether a merge is clean must not depend on who makes it.
    fn by_key(self, texts: Versions<&str>) -> Result<Checked, Fallback> {
        let [base, ours, theirs] =
            (self.format).parse_versions([texts.base, texts.ours, texts.theirs]);
        let Versions { base, ours, theirs } = &Versions { base, ours, theirs }.transpose()?;
        let merged = self.checked(Versions { base, ours, theirs })?;
        if merged.has_refused {
            let mut other = self.checked(Versions {
                base,
                ours: theirs,
                theirs: ours,
            })?;
            if other.joined.is_clean() {
                other.joined.exchange_sides();
                return Ok(other);
            }
        }
        Ok(merged)
    }

    /// Merges and checks, until no more records are blamed.
    fn checked(self, trees: Versions<&Tree>) -> Result<Checked, Fallback> {
        let records = self.records;
        let versions = Collection { records, trees };
        let mut merger = Merger::new(self, versions);
        for round in 0..ROUNDS {
            let joined = merger.document();
            let parties = &Party::BOTH[..if joined.is_clean() { 1 } else { 2 }];
            let mut results = Vec::new();
            let mut is_sound = true;
            for &party in parties {
                let result = self.format.parse(&joined.result(party))?;
                for (record, reason) in check::faults(versions, &joined, party, &result) {
                    is_sound &= !merger.refuse(record, reason);
                }
                results.push(result);
            }
            if is_sound {
                let needs_outline = !joined.is_clean() || self.options.explain;
                let base = needs_outline.then(|| self.format.parse(&joined.texts.base));
                return Ok(Checked {
                    base: base.transpose()?,
                    joined,
                    results,
                    has_refused: round > 0,
                });
            }
        }
        Err(Fallback::Unverified("its records do not fit together"))
    }

    /// Whether a text has the records of a sound result, and no more flaws.
    fn says_the_same(self, text: &str, result: &Tree) -> Result<bool, Fallback> {
        if text == result.text() {
            return Ok(true);
        }
        let tree = self.format.parse(text)?;
        let [one, other] = [&tree, result].map(|own| meaning::of(self.records, own, NodeId::ROOT));
        Ok(one == other && tree.unbalanced.len() <= result.unbalanced.len())
    }
}

/// A merge that has passed the check.
struct Checked {
    joined: Joined,
    /// The base in the order of the result, if its headings are needed.
    base: Option<Tree>,
    /// The result with its conflicts taken as ours, and then as theirs if it has any.
    results: Vec<Tree>,
    /// Whether the check made a conflict of anything.
    has_refused: bool,
}

impl Checked {
    fn outcome(&self, options: &Options) -> Outcome {
        let parsed = self.base.as_ref().map(|base| Versions {
            base,
            ours: &self.results[0],
            theirs: &self.results[self.results.len() - 1],
        });
        let texts = self.joined.texts.as_ref().map(String::as_str);
        let mut outcome = Outcome::new(&self.joined.chunks, texts, parsed, options);
        if options.explain {
            outcome.decisions.extend(self.joined.notes.iter().cloned());
        }
        outcome
    }
}
