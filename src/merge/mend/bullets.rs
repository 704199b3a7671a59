//! Gives a new item the bullet that the other side gave to the items around it.
//!
//! In Markdown an item with another bullet starts a list of its own, and in AsciiDoc and wikitext
//! the bullet says how deep the item lies.

use std::collections::BTreeSet;

use super::Mend;
use crate::merge::assembly::{Assembly, Filled};
use crate::merge::chunks::Take;
use crate::party::Party;
use crate::span::Span;
use crate::tree::{Kind, NodeId};

pub fn fit(assembly: &Assembly<'_>, filled: &[Filled]) -> Vec<Mend> {
    let mut lists = BTreeSet::new();
    for &member in filled {
        let chunk = &assembly.chunks[member.chunk];
        if let (&Take::One(party), false) = (&chunk.take, chunk.is_as_git) {
            let tree = assembly.versions[party];
            let parents = tree
                .leaves_in(assembly.in_source(member))
                .map(|leaf| tree[leaf].parent);
            let items = parents.filter(|&id| tree[id].kind == Kind::Item);
            lists.extend(items.map(|item| (party, tree[item].parent)));
        }
    }
    lists
        .into_iter()
        .flat_map(|(party, list)| fit_list(assembly, party, list))
        .collect()
}

/// The bullet of a side's item, and what the result has for it.
#[derive(Clone, Copy)]
struct Bullet<'t> {
    /// Without its number, so that the items of a numbered list have one sign.
    sign: [&'t str; 2],
    own: &'t str,
    fate: Fate<'t>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate<'t> {
    /// The side wrote it, and it lies here in the result.
    New(Span),
    Kept,
    /// The other side put this one in its place.
    Changed(&'t str),
}

fn fit_list(assembly: &Assembly<'_>, party: Party, list: NodeId) -> Vec<Mend> {
    let items = assembly.versions[party].items(list);
    let bullets: Vec<Bullet<'_>> = items
        .filter_map(|item| bullet(assembly, party, item))
        .collect();
    // Wikitext has the items of all depths in one list.
    let peers = bullets.chunk_by(|a, b| a.sign == b.sign);
    peers.flat_map(fit_peers).collect()
}

/// A new item follows its two neighbours. At an end it follows only if all its peers changed alike.
fn fit_peers(peers: &[Bullet<'_>]) -> Vec<Mend> {
    let mut old = peers
        .iter()
        .filter(|bullet| !bullet.is_new())
        .map(|bullet| bullet.fate);
    let of_all = old.next().filter(|&first| old.all(|other| other == first));

    let mut mends = Vec::new();
    let mut start = 0;
    for new in peers.split(|bullet| !bullet.is_new()) {
        let model = match (peers[..start].last(), peers.get(start + new.len())) {
            (Some(before), Some(after)) => (before.fate == after.fate).then_some(before.fate),
            _ => of_all,
        };
        start += new.len() + 1;
        for bullet in new {
            if let (Fate::New(span), Some(Fate::Changed(now))) = (bullet.fate, model)
                && now != bullet.own
            {
                let text = now.to_owned();
                mends.push(Mend { span, text });
            }
        }
    }
    mends
}

/// Returns `None` if the other side removed the item, or a conflict holds it.
fn bullet<'t>(assembly: &Assembly<'t>, party: Party, item: NodeId) -> Option<Bullet<'t>> {
    let tree = assembly.versions[party];
    let marker = tree.marker(item)?;
    let number = tree
        .counter(item)
        .map_or(Span::at(marker.end()), |counter| counter.span);
    let parts = [
        Span::new(marker.start(), number.start()),
        Span::new(number.end(), marker.end()),
    ];
    Some(Bullet {
        sign: parts.map(|part| part.of(tree.text())),
        own: marker.of(tree.text()),
        fate: fate(assembly, party, marker)?,
    })
}

fn fate<'t>(assembly: &Assembly<'t>, party: Party, marker: Span) -> Option<Fate<'t>> {
    let index = assembly.chunk_over(party, marker.start())?;
    let chunk = &assembly.chunks[index];
    let within = marker.start() - chunk.spans[party].start();
    let other = party.other();
    let offset_in_other = match chunk.take {
        Take::One(author) if author == party => {
            let span = Span::new(0, marker.len()).after(assembly.place(index, within));
            let is_whole = chunk.spans[party].contains(marker) && !chunk.is_as_git;
            return is_whole.then_some(Fate::New(span));
        }
        Take::Base => chunk.spans[other].start() + within,
        Take::One(_) => assembly.replaced(index)?[other].start(),
        Take::Shared(_) | Take::Larger(_) | Take::Conflict(_) => return None,
    };
    let (tree, own) = (
        assembly.versions[other],
        marker.of(assembly.versions[party].text()),
    );
    let item = tree[tree.leaf_at(offset_in_other)].parent;
    let now = tree
        .marker(item)
        .filter(|now| now.holds(offset_in_other))?
        .of(tree.text());
    // Another number is no other bullet.
    let is_kept = now == own || tree.counter(item).is_some();
    Some(if is_kept {
        Fate::Kept
    } else {
        Fate::Changed(now)
    })
}

impl Bullet<'_> {
    fn is_new(&self) -> bool {
        matches!(self.fate, Fate::New(_))
    }
}
