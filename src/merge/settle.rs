//! Mends a merge's result, parses it again and acts on what the checks find.
//!
//! Where a fault may come from a change of layout, that layout gives way first. Otherwise the
//! changes that are blamed become conflicts. A result with conflicts is examined twice, once with
//! each side taken.

use super::assembly::Assembly;
use super::check::{self, Draft, Fault, Scrutiny};
use super::chunks::{self, Chunk};
use super::mend::{self, Patches};
use super::reason::Reason;
use crate::limits::{Fallback, both};
use crate::parse::Format;
use crate::party::{Party, PerSide};
use crate::span::{Span, Versions};
use crate::tree::{Kind, Tree};

/// A remedy can expose another fault, and each round parses the whole result. After this many
/// rounds the merge is given up.
const ROUNDS: usize = 16;

/// Changes the chunks until the checks find no more to blame, or fails if the result cannot be
/// trusted.
///
/// Returns the trees of the result with all conflicts taken as ours, and as theirs. The second is
/// of an empty text if there are no conflicts.
pub fn settle(
    format: &Format,
    trees: Versions<&Tree>,
    chunks: &mut [Chunk],
    scrutiny: Scrutiny,
) -> Result<PerSide<Tree>, Fallback> {
    for _ in 0..ROUNDS {
        flag_other_ends(trees, chunks);
        let is_clean = !chunks::any_conflict(chunks);
        let parties: &[Party] = if is_clean {
            &[Party::Ours]
        } else {
            &Party::BOTH
        };
        let results = mend_and_parse(format, trees, chunks, parties)?;
        let assemblies = assemble(trees, chunks, parties);
        let drafts: Vec<Draft<'_>> = assemblies
            .iter()
            .map(|assembly| Draft::new(assembly, &results[assembly.preferred]))
            .collect();
        let faults = check::faults(&drafts, scrutiny);
        if remedy(chunks, &faults) {
            continue;
        }
        // A fault with nothing to blame would leave a wrong result looking clean.
        if is_clean && scrutiny == Scrutiny::Full && !faults.is_empty() {
            break;
        }
        return Ok(results);
    }
    Err(Fallback::Unverified(
        "its structure or its words were not the ones intended",
    ))
}

fn mend_and_parse(
    format: &Format,
    trees: Versions<&Tree>,
    chunks: &mut [Chunk],
    parties: &[Party],
) -> Result<PerSide<Tree>, Fallback> {
    mend::before_parsing(trees, chunks, parties);
    let assemblies = assemble(trees, chunks, parties);
    let results = parse(format, &assemblies)?;
    let mut patches = PerSide::<Patches>::default();
    for assembly in &assemblies {
        let party = assembly.preferred;
        patches[party] = mend::after_parsing(assembly, &results[party]);
    }
    if mend::apply(chunks, patches, parties) {
        return parse(format, &assemble(trees, chunks, parties));
    }
    Ok(results)
}

fn assemble<'a>(
    trees: Versions<&'a Tree>,
    chunks: &'a [Chunk],
    parties: &[Party],
) -> Vec<Assembly<'a>> {
    let parties = parties.iter();
    parties
        .map(|&party| Assembly::new(trees, chunks, party))
        .collect()
}

/// Parses the results, side by side if there are two large ones.
fn parse(format: &Format, assemblies: &[Assembly<'_>]) -> Result<PerSide<Tree>, Fallback> {
    let [ours, theirs] = [0, 1].map(|index| assemblies.get(index).map_or("", |own| &own.text));
    let (ours, theirs) = both(
        2 * theirs.len() * format.slowness,
        || format.parse(ours),
        || format.parse(theirs),
    );
    Ok(PerSide {
        ours: ours?,
        theirs: theirs?,
    })
}

/// Acts on the faults, and returns whether that changed anything.
fn remedy(chunks: &mut [Chunk], faults: &[Fault]) -> bool {
    let (by_layout, by_edits): (Vec<&Fault>, Vec<&Fault>) =
        faults.iter().partition(|fault| !fault.layout.is_empty());
    for &index in by_layout.iter().flat_map(|fault| &fault.layout) {
        if chunks[index].can_give_way() {
            chunks[index].give_way();
        }
    }
    // The other faults may go with that layout. If not, the next round finds them again.
    if !by_layout.is_empty() {
        return true;
    }
    let mut any = false;
    for fault in by_edits {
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
                    if !chunk.is_undisputed(trees) && chunk.flag(&Reason::OtherEndInConflict) {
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
