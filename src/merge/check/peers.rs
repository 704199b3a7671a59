//! The checks that a new item or heading still matches its peers.
//!
//! Its containers may be right, and yet the other side has made all its neighbours something else.

use std::cmp::Ordering;

use foldhash::HashSet;

use super::draft::{Draft, Fault};
use crate::merge::reason::Reason;
use crate::party::Party;
use crate::tree::{Kind, NodeId, Property, Tree};

/// Finds the lists whose markers are of one style, or all different, on both sides and not now.
pub fn uneven_lists(draft: &Draft<'_>) -> Vec<Fault> {
    let tree = draft.tree;
    let lists = tree.ids().filter(|&id| tree.has(id, Property::Numbered));
    let mut faults = Vec::new();
    for list in lists.filter(|&list| draft.chunks_touching(tree[list].span).len() > 1) {
        let Some(lists) = draft.lists_of(tree, list) else {
            continue;
        };
        let holds_on_sides = |test: fn(&Tree, NodeId) -> bool| {
            Party::BOTH
                .into_iter()
                .all(|party| test(draft.versions[party], lists[party]))
        };
        let tests = [has_one_style, has_no_repeat];
        if tests
            .into_iter()
            .any(|test| !test(tree, list) && holds_on_sides(test))
        {
            faults.extend(draft.blame_within(&[tree[list].span], Reason::OutOfContext));
        }
    }
    faults
}

fn markers(tree: &Tree, list: NodeId) -> impl Iterator<Item = &str> {
    tree.items(list).map(|item| tree.bullet(item))
}

/// Whether the items all count in digits, all in letters of one case, or none at all.
fn has_one_style(tree: &Tree, list: NodeId) -> bool {
    let classes = [
        char::is_ascii_digit,
        char::is_ascii_lowercase,
        char::is_ascii_uppercase,
    ];
    let mut styles =
        markers(tree, list).map(|marker| classes.map(|class| marker.contains(|c| class(&c))));
    styles
        .next()
        .is_none_or(|first| styles.all(|style| style == first))
}

/// Whether a list has several items, and a marker of its own for each.
fn has_no_repeat(tree: &Tree, list: NodeId) -> bool {
    let markers: Vec<&str> = markers(tree, list).collect();
    markers.len() > 1 && markers.iter().collect::<HashSet<_>>().len() == markers.len()
}

/// Finds the new headings that stand otherwise to both their neighbours than on their side.
pub fn misplaced_headings(draft: &Draft<'_>) -> Vec<Fault> {
    let mut faults = Vec::new();
    for (index, heading) in draft.tree.headings.iter().enumerate() {
        let (chunk, within) = draft.locate(heading.title.start());
        let Some(party) = draft.chunks[chunk].author() else {
            continue;
        };
        let side = draft.versions[party];
        let start = draft.offset_in_source(chunk, within);
        let Ok(own) = side
            .headings
            .binary_search_by_key(&start, |own| own.title.start())
        else {
            continue;
        };
        if draft.replaced(chunk).is_none() && has_lost_its_rank(side, own, draft.tree, index) {
            faults.push(Fault::new(vec![chunk], Reason::OutOfContext));
        }
    }
    faults
}

/// Whether a heading has kept a neighbour, and ranks otherwise against each that it kept.
fn has_lost_its_rank(side: &Tree, own: usize, result: &Tree, found: usize) -> bool {
    let mut has_neighbour = false;
    for step in [-1, 1] {
        if let Some(before) = Rank::of(side, own, step)
            && let Some(after) = Rank::of(result, found, step)
            && before.title == after.title
        {
            if before.order == after.order {
                return false;
            }
            has_neighbour = true;
        }
    }
    has_neighbour
}

/// How a heading's level compares with that of the one before or after it.
struct Rank {
    order: Ordering,
    /// The neighbour's title.
    title: String,
}

impl Rank {
    fn of(tree: &Tree, heading: usize, step: isize) -> Option<Rank> {
        let neighbour = tree.headings.get(heading.checked_add_signed(step)?)?;
        Some(Rank {
            order: tree.headings[heading].level.cmp(&neighbour.level),
            title: tree.title(neighbour),
        })
    }
}

/// Finds the new items whose list the other side made into something else.
pub fn stray_items(draft: &Draft<'_>) -> Vec<Fault> {
    let tree = draft.tree;
    let strays = tree
        .ids()
        .filter(|&id| tree[id].kind == Kind::Item && !is_in_list(tree, id));
    let faults = strays.filter_map(|item| {
        let (chunk, within) = draft.locate(tree[item].span.start());
        let party = draft.chunks[chunk].author()?;
        let side = draft.versions[party];
        let leaf = side.leaf_at(draft.offset_in_source(chunk, within));
        let own = side.enclosing(leaf, |kind| kind == Kind::Item)?;
        is_in_list(side, own).then(|| Fault::new(vec![chunk], Reason::OutOfContext))
    });
    faults.collect()
}

fn is_in_list(tree: &Tree, item: NodeId) -> bool {
    tree[tree[item].parent].kind == Kind::List
}
