//! Fits what each side wrote into the containers as both sides left them.
//!
//! A line that one side adds gets the container's merged margin, bullet and number. A mend never
//! touches a word or a conflict, and the checks judge its work like any other part of the result.

mod bullets;
mod items;
mod margins;
mod shifts;
mod underlines;

use super::assembly::Assembly;
use super::chunks::{Chunk, Patch};
use crate::party::{Party, PerSide};
use crate::span::{Span, Versions};
use crate::tree::Tree;

/// A replacement in an assembled result.
pub struct Mend {
    span: Span,
    text: String,
}

/// A patch, and the chunk that it is for.
pub type Patches = Vec<(usize, Patch)>;

/// Gives the chunks the patches that follow from the three trees, in place of those that they had.
///
/// `parties` are the sides from which conflicts may be taken.
pub fn before_parsing(trees: Versions<&Tree>, chunks: &mut [Chunk], parties: &[Party]) {
    for chunk in chunks.iter_mut() {
        chunk.patches.clear();
    }
    if chunks.iter().all(|own| own.is_untouched() || own.is_as_git) {
        return;
    }
    let mut patches = PerSide::<Patches>::default();
    for &party in parties {
        let assembly = Assembly::new(trees, chunks, party);
        let filled = assembly.filled();
        let mut mends = margins::fit(&assembly, &filled);
        mends.extend(bullets::fit(&assembly, &filled));
        patches[party] = as_patches(&assembly, mends);
    }
    apply(chunks, patches, parties);
    underlines::lengthen(trees, chunks);
}

/// The further patches that the parsed result calls for.
pub fn after_parsing(assembly: &Assembly<'_>, tree: &Tree) -> Patches {
    as_patches(assembly, items::fit(assembly, tree))
}

/// Adds the patches that are right whichever side a conflict is settled for, and returns whether
/// there were any.
pub fn apply(chunks: &mut [Chunk], mut patches: PerSide<Patches>, parties: &[Party]) -> bool {
    if parties.contains(&Party::Theirs) {
        let PerSide { ours, theirs } = &mut patches;
        ours.retain(|patch| theirs.binary_search(patch).is_ok());
    }
    for group in patches.ours.chunk_by(|a, b| a.0 == b.0) {
        let own = &mut chunks[group[0].0].patches;
        own.extend(group.iter().map(|(_, patch)| patch.clone()));
        own.sort();
        own.dedup_by(|later, earlier| later.span.start() < earlier.span.end());
    }
    !patches.ours.is_empty()
}

/// Divides mends among the chunks that they lie in, and sorts them.
fn as_patches(assembly: &Assembly<'_>, mends: Vec<Mend>) -> Patches {
    let mut patches = Patches::new();
    for Mend { span, mut text } in mends {
        let first = assembly.chunk_at(span.start());
        let over = first..assembly.chunks_within(span).end.max(first + 1);
        if assembly.chunks[over.clone()].iter().any(Chunk::is_conflict) {
            continue;
        }
        for chunk in over {
            let own = span.clip(assembly.spans[chunk]);
            if own.is_empty() && text.is_empty() {
                continue;
            }
            let (_, start) = assembly.locate(own.start());
            let patch = Patch {
                span: Span::new(start, start + own.len()),
                text: std::mem::take(&mut text),
            };
            if is_copied(assembly, chunk, own, patch.span) {
                patches.push((chunk, patch));
            }
        }
    }
    patches.sort();
    patches
}

/// Whether a span of the result is this span of a chunk's source, with no earlier patch in it.
fn is_copied(assembly: &Assembly<'_>, chunk: usize, result: Span, source: Span) -> bool {
    let own = assembly.chunks[chunk].text(assembly.versions.map(Tree::text), assembly.preferred);
    assembly.locate(result.start()).0 == chunk
        && own.get(source.range()) == Some(result.of(&assembly.text))
}
