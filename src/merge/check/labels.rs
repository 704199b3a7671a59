//! The check that each label that is used means what it meant on its side.

use foldhash::{HashMap, HashSet};

use super::draft::{Draft, Fault};
use crate::merge::chunks;
use crate::merge::reason::Reason;
use crate::party::{Party, PerSide};
use crate::span::Span;
use crate::tree::{Citation, Property, Tree};

/// Finds the uses of a label that the result does not define as the sides that have the use do.
pub fn undefined(draft: &Draft<'_>) -> Vec<Fault> {
    let citations = draft.tree.citations();
    let is_new = |citation: &Citation| draft.origin(citation.label.start()).base.is_none();
    let suspects = citations
        .iter()
        .filter(|citation| citation.definition.is_none() || is_new(citation));
    let mut suspects = suspects.peekable();
    if suspects.peek().is_none() {
        return Vec::new();
    }
    let on_sides = PerSide::from_fn(|party| definitions(draft.versions[party].citations()));
    let defined = citations.iter().filter_map(|citation| citation.definition);
    let meanings: HashSet<&str> = defined.map(|label| meaning(draft.tree, label)).collect();
    let mut faults = Vec::new();
    for &Citation { label, definition } in suspects {
        let origin = draft.origin(label.start());
        let intended: Option<Vec<(Party, Span)>> = Party::BOTH
            .into_iter()
            .filter_map(|party| Some((party, origin[party]?)))
            .map(|(party, at)| Some((party, *on_sides[party].get(&at)?)))
            .collect();
        let blamed: Vec<usize> = match (intended.as_deref(), definition) {
            (Some([_]), None) => draft.chunks_within(label).collect(),
            // The other side gave the label to something else, as when footnotes are renumbered.
            (Some(&[(party, own)]), Some(found)) => {
                let own = meaning(draft.versions[party], own);
                if own == meaning(draft.tree, found) || !meanings.contains(own) {
                    continue;
                }
                draft.chunks_within(label).collect()
            }
            // Both sides have the use, so each removed a definition that the other kept.
            (Some(both), None) => both
                .iter()
                .flat_map(|&(party, span)| chunks::indices_over_side(draft.chunks, party, span))
                .collect(),
            _ => continue,
        };
        let reason = Reason::Undefined(label.of(&draft.text).to_owned());
        faults.push(Fault::new(blamed, reason));
    }
    faults
}

/// What a definition says after its label, if it is one that stands by itself.
fn meaning(tree: &Tree, label: Span) -> &str {
    let mut above = tree.ancestors(tree.leaf_at(label.start()));
    let entry = above.find(|&id| tree.has(id, Property::Entry));
    entry.map_or("", |id| {
        Span::new(label.end(), tree[id].span.end())
            .of(tree.text())
            .trim()
    })
}

/// The definition of each label that has one, by where the label is used.
fn definitions(citations: Vec<Citation>) -> HashMap<usize, Span> {
    let citations = citations.into_iter();
    citations
        .filter_map(|citation| Some((citation.label.start(), citation.definition?)))
        .collect()
}
