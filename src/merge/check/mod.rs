//! Parses a merge's result again, and makes conflicts of the changes that are wrong together.
//!
//! [`faults`] lists the checks. Each reads a [`Draft`] and names the chunks to blame, and only
//! [`settle`] changes them. A result with conflicts is checked twice, once with each side taken.

mod contradictions;
mod draft;
mod intent;

use super::chunks::{self, Chunk};
use super::party::{Party, PerSide};
use super::reason::Reason;
use crate::limits::{Fallback, both};
use crate::parse::Format;
use crate::span::{Span, Versions};
use crate::tree::{Kind, Tree};
use draft::{Assembled, Draft, Fault};

/// A new conflict can expose another fault, and each round parses the whole result. After this many
/// rounds the merge is given up.
const ROUNDS: usize = 12;

/// How closely a result is checked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scrutiny {
    /// Only for what is plainly wrong. A clean line merge is given the benefit of the doubt.
    PlainFaults,
    /// Also for structure and words that the sides did not intend.
    Full,
}

/// Flags chunks until the checks find no more to blame, or fails if the result cannot be trusted.
///
/// Returns the trees of the result with all conflicts taken as ours, and as theirs. The second is
/// of an empty text if there are no conflicts.
pub fn settle(
    format: &Format,
    trees: Versions<&Tree>,
    chunks: &mut [Chunk],
    scrutiny: Scrutiny,
) -> Result<PerSide<Tree>, Fallback> {
    let texts = trees.map(Tree::text);
    for _ in 0..ROUNDS {
        flag_other_ends(trees, chunks);
        let is_clean = !chunks::any_conflict(chunks);
        let parties: &[Party] = if is_clean {
            &[Party::Ours]
        } else {
            &Party::BOTH
        };
        let mut assembled = PerSide::<Assembled>::default();
        for &party in parties {
            assembled[party] = Assembled::new(chunks, texts, party);
        }
        let results = parse(format, &assembled)?;

        let mut found = Vec::new();
        for &party in parties {
            let draft = Draft {
                versions: trees,
                chunks,
                preferred: party,
                tree: &results[party],
                spans: &assembled[party].spans,
            };
            found.extend(faults(&draft, scrutiny));
        }
        if flag_all(chunks, &found) {
            continue;
        }
        // A fault with nothing to blame would leave a wrong result looking clean.
        if is_clean && scrutiny == Scrutiny::Full && !found.is_empty() {
            break;
        }
        return Ok(results);
    }
    Err(Fallback::Unverified(
        "its structure or its words were not the ones intended",
    ))
}

/// Runs the checks. The general ones wait until the specific ones pass, because the same fault
/// would trip them too and they would blame more chunks for it.
fn faults(draft: &Draft<'_>, scrutiny: Scrutiny) -> Vec<Fault> {
    let mut faults = Vec::new();

    // Needs the keys that the reader records. No id or label stands more often than on a side.
    faults.extend(contradictions::repeated_keys(draft));
    // Needs the attributes' names. No tag gets the same attribute from both sides.
    faults.extend(contradictions::repeated_attributes(draft));
    // Needs rows and cells. A side's row fits its table as well as it did on that side.
    faults.extend(contradictions::ragged_tables(draft));
    // Needs the comments. An edit that was live on its side is live in the result.
    faults.extend(contradictions::commented_edits(draft));
    if !faults.is_empty() {
        return faults;
    }

    // Needs the unbalanced markup that the reader records. There is no more of it than on a side.
    faults.extend(contradictions::unbalanced(draft));
    if !faults.is_empty() || scrutiny == Scrutiny::PlainFaults {
        return faults;
    }

    // Needs all four trees. Each node starts and ends where its author had it.
    faults.extend(intent::structure(draft));
    // Needs only the texts. No word is lost, brought back or made of two.
    faults.extend(intent::words(draft));
    faults
}

/// Parses the two results, side by side if both are large.
fn parse(format: &Format, assembled: &PerSide<Assembled>) -> Result<PerSide<Tree>, Fallback> {
    let (ours, theirs) = both(
        2 * assembled.theirs.text.len() * format.slowness,
        || format.parse(&assembled.ours.text),
        || format.parse(&assembled.theirs.text),
    );
    Ok(PerSide {
        ours: ours?,
        theirs: theirs?,
    })
}

/// Flags the chunks that the faults blame, and returns whether that made a new conflict.
fn flag_all(chunks: &mut [Chunk], faults: &[Fault]) -> bool {
    let mut any = false;
    for fault in faults {
        for &index in &fault.chunks {
            any |= chunks[index].flag(&fault.reason);
        }
    }
    any
}

/// Where one end of an element is in conflict, makes a conflict of a change to its other end.
///
/// Taking a side then leaves the pair whole.
fn flag_other_ends(trees: Versions<&Tree>, chunks: &mut [Chunk]) {
    let mut pending: Vec<_> = chunks
        .iter()
        .filter(|chunk| chunk.is_conflict())
        .map(|chunk| chunk.spans)
        .collect();
    while let Some(spans) = pending.pop() {
        // If the two sides have the same loose ends, either fits what stands outside.
        if loose_ends(trees.ours, spans.ours).eq(loose_ends(trees.theirs, spans.theirs)) {
            continue;
        }
        for party in Party::BOTH {
            let tree = trees[party];
            let elements = tree.pairs_cut_by(spans[party]).map(|id| tree[id].span);
            for end in elements.flat_map(|element| [element.start(), element.end() - 1]) {
                for chunk in chunks::over_side(chunks, party, Span::new(end, end + 1)) {
                    if chunk.flag(&Reason::OtherEndInConflict) {
                        pending.push(chunk.spans);
                    }
                }
            }
        }
    }
}

/// The one end that a span has of an element.
#[derive(PartialEq, Eq)]
struct LooseEnd<'t> {
    kind: Kind,
    name: &'t str,
    is_start: bool,
}

fn loose_ends(tree: &Tree, span: Span) -> impl Iterator<Item = LooseEnd<'_>> {
    tree.pairs_cut_by(span).map(move |id| LooseEnd {
        kind: tree[id].kind,
        name: tree.name(id),
        is_start: span.contains(Span::at(tree[id].span.start())),
    })
}
