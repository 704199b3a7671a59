//! Gives a new item the bullet that the other side gave to the items around it.
//!
//! In Markdown an item with another bullet starts a list of its own, and in AsciiDoc and wikitext
//! the bullet says how deep the item lies.

use std::collections::BTreeSet;

use super::Mend;
use crate::merge::assembly::{Assembly, Filled};
use crate::merge::chunks::Take;
use crate::merge::party::Party;
use crate::span::Span;
use crate::tree::{Kind, NodeId, Tree};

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

/// What the result has for the bullet of a side's item.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Bullet<'t> {
    /// The side wrote it, and it lies here in the result.
    New(Span),
    /// The base had it.
    Old { was: &'t str, now: &'t str },
}

/// A new item follows its two neighbours. At an end of the list it follows only if all items do.
fn fit_list(assembly: &Assembly<'_>, party: Party, list: NodeId) -> Vec<Mend> {
    let tree = assembly.versions[party];
    let bullets: Vec<Bullet<'_>> = tree
        .items(list)
        .filter_map(|item| bullet(assembly, party, tree.marker(item)?))
        .collect();
    let mut old = bullets.iter().filter(|bullet| !bullet.is_new());
    let of_all = old.next().filter(|&first| old.all(|other| other == first));

    let mut mends = Vec::new();
    let mut start = 0;
    for new in bullets.split(|bullet| !bullet.is_new()) {
        let model = match (bullets[..start].last(), bullets.get(start + new.len())) {
            (Some(before), Some(after)) => (before == after).then_some(before),
            _ => of_all,
        };
        start += new.len() + 1;
        for &bullet in new {
            if let (Bullet::New(span), Some(&Bullet::Old { was, now })) = (bullet, model)
                && span.of(&assembly.text) == was
                && was != now
            {
                let text = now.to_owned();
                mends.push(Mend { span, text });
            }
        }
    }
    mends
}

/// Returns `None` if the other side removed the item, or a conflict holds it.
fn bullet<'t>(assembly: &Assembly<'t>, party: Party, marker: Span) -> Option<Bullet<'t>> {
    let index = assembly.chunk_over(party, marker.start())?;
    let chunk = &assembly.chunks[index];
    let within = marker.start() - chunk.spans[party].start();
    let other = party.other();
    let offset_in_other = match chunk.take {
        Take::One(author) if author == party => {
            let span = Span::new(0, marker.len()).after(assembly.place(index, within));
            let is_whole = chunk.spans[party].contains(marker) && !chunk.is_as_git;
            return is_whole.then_some(Bullet::New(span));
        }
        Take::Base => chunk.spans[other].start() + within,
        Take::One(_) => assembly.replaced(index)?[other].start(),
        Take::Shared(_) | Take::Larger(_) | Take::Conflict(_) => return None,
    };
    Some(Bullet::Old {
        was: marker.of(assembly.versions[party].text()),
        now: marker_at(assembly.versions[other], offset_in_other)?,
    })
}

fn marker_at(tree: &Tree, offset: usize) -> Option<&str> {
    let marker = tree.marker(tree[tree.leaf_at(offset)].parent)?;
    marker.holds(offset).then(|| marker.of(tree.text()))
}

impl Bullet<'_> {
    fn is_new(&self) -> bool {
        matches!(self, Bullet::New(_))
    }
}
