//! Finds the records that are unsound in a parsed result, and were sound on their sides.

use foldhash::HashMap;

use super::collection::Collection;
use super::meaning;
use super::pieces::Joined;
use super::rows::Row;
use crate::merge::reason::Reason;
use crate::parse::records::Records;
use crate::party::{Party, PerSide};
use crate::span::Span;
use crate::tree::{NodeId, Tree};

/// `result` is the parsed text with its conflicts taken as `preferred`.
pub fn faults(
    Collection { records, trees }: Collection<'_>,
    joined: &Joined,
    preferred: Party,
    result: &Tree,
) -> Vec<(Row, Reason)> {
    let found = flaws(records, result);
    if found.is_empty() {
        return Vec::new();
    }
    let mut end = 0;
    let ends: Vec<usize> = joined
        .chunk_texts(preferred)
        .map(|text| {
            end += text.len();
            end
        })
        .collect();
    let on_sides = PerSide::from_fn(|party| by_reason(flaws(records, trees[party])));
    let mut faults = Vec::new();
    for (at, reason) in found {
        let Some(&Some(owner)) = joined.owners.get(ends.partition_point(|&end| end <= at)) else {
            continue;
        };
        let had_it = |party: Party| {
            owner[party]
                .is_some_and(|id| has_flaw(&on_sides[party], trees[party][id].span, &reason))
        };
        if !Party::BOTH.into_iter().any(had_it) {
            faults.push((owner, reason));
        }
    }
    faults
}

/// Where the flaws of each reason are, in order.
type Places = HashMap<String, Vec<usize>>;

fn by_reason(flaws: Vec<(usize, Reason)>) -> Places {
    let mut places = Places::default();
    for (at, reason) in flaws {
        places.entry(reason.to_string()).or_default().push(at);
    }
    places
}

fn has_flaw(places: &Places, span: Span, reason: &Reason) -> bool {
    places.get(&reason.to_string()).is_some_and(|all| {
        let next = all.get(all.partition_point(|&at| at < span.start()));
        next.is_some_and(|&at| at < span.end())
    })
}

/// Where a document is ill-formed, uses a name that it lacks, or repeats a key. They are in order.
fn flaws(records: &Records, tree: &Tree) -> Vec<(usize, Reason)> {
    let unbalanced = tree.unbalanced.iter();
    let mut flaws: Vec<_> = unbalanced
        .map(|span| (span.start(), Reason::Unfit))
        .collect();
    for citation in tree.citations() {
        if citation.definition.is_none() {
            let label = citation.label.of(tree.text()).to_lowercase();
            flaws.push((citation.label.start(), Reason::Undefined(label)));
        }
    }
    let mut holders: HashMap<String, Vec<NodeId>> = HashMap::default();
    for part in meaning::parts(tree, NodeId::ROOT) {
        if let Some(key) = (records.key)(tree, part) {
            holders
                .entry(records.spelling(&key))
                .or_default()
                .push(part);
        }
    }
    for (key, parts) in holders.into_iter().filter(|(_, parts)| parts.len() > 1) {
        let starts = parts.into_iter().map(|part| tree[part].span.start());
        flaws.extend(starts.map(|at| (at, Reason::NameTwice(key.clone()))));
    }
    flaws.sort_by_key(|&(at, _)| at);
    flaws
}
