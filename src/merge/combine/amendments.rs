//! What each side did to the base, and the questions that the rules ask about it.
//!
//! A *unit* here is a sentence, a block or a line of code: the least text that stands by itself.

use foldhash::HashMap;

use super::renumbering::renumbers;
use crate::delta::{Segment, Status};
use crate::merge::structural::Sides;
use crate::party::{Party, PerSide};
use crate::span::{Pair, Span};
use crate::tree::{Kind, Spacing, Tree, tokens};

/// Lists both sides' amendments in the base's order.
pub fn collect(sides: &Sides<'_>) -> Vec<Amendment> {
    let mut amendments = Vec::new();
    let mut counted_lists = HashMap::default();
    for party in Party::BOTH {
        for segment in &sides.deltas[party].segments {
            if segment.status == Status::Same {
                continue;
            }
            let mut amendment = Amendment::new(sides, party, segment);
            if renumbers(sides, &amendment, &mut counted_lists) {
                amendment.status = Status::Layout;
            }
            amendments.push(amendment);
        }
    }
    amendments.sort_by_key(|amendment| (amendment.spans.old, amendment.party));
    for at_one_place in amendments.chunk_by_mut(|a, b| a.spans.old == b.spans.old) {
        order_at_one_place(at_one_place);
    }
    part_neighbouring_deletions(sides, &mut amendments);
    mark_twins(sides, &mut amendments);
    amendments
}

/// One side's replacement of one stretch of the base: an edit, or a change of layout.
#[derive(Clone, Copy, Debug)]
pub struct Amendment {
    pub party: Party,
    pub status: Status,
    /// Old is the base, and new is the side.
    pub spans: Pair<Span>,
    /// What it takes out of the base, without the layout at its ends, if that leaves anything.
    pub removed: Option<Span>,
    /// What it puts in, likewise. This is a span of the side.
    pub added: Option<Span>,
    /// Whether the other side made the same edit.
    pub has_twin: bool,
}

/// Where an amendment goes among those of the same span of the base.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Turn {
    LayoutBefore,
    Edits,
    LayoutAfter,
}

/// Orders the amendments of one span. Layout comes first, unless it follows an insertion.
///
/// Each side's amendments keep their order, which the chunks rely on to tile its text.
fn order_at_one_place(amendments: &mut [Amendment]) {
    let follows = PerSide::from_fn(|party| gap_follows_insertion(amendments, party));
    amendments.sort_by_key(|amendment| {
        // A side that inserts nothing here goes by the side that does.
        let party = amendment.party;
        if amendment.is_edit() {
            Turn::Edits
        } else if follows[party].or(follows[party.other()]) == Some(true) {
            Turn::LayoutAfter
        } else {
            Turn::LayoutBefore
        }
    });
}

/// Whether an empty gap of the base has come to lie after what a side inserted into it.
///
/// It has if the side changed the layout after its insertion, or if the insertion brings its own
/// blanks before it. Returns `None` if the side inserted nothing into an empty gap here.
fn gap_follows_insertion(amendments: &[Amendment], party: Party) -> Option<bool> {
    let mut own = amendments
        .iter()
        .filter(|amendment| amendment.party == party && amendment.spans.old.is_empty());
    let first = own.next()?;
    let last = own.next_back().unwrap_or(first);
    match (first.is_edit(), last.is_edit()) {
        (false, false) => None,
        (false, true) => Some(false),
        (true, false) => Some(true),
        (true, true) => {
            let start = first.spans.new.start();
            Some(first.added.is_some_and(|added| added.start() > start))
        }
    }
}

/// Parts two deletions of neighbouring blocks that both take the blanks between them.
///
/// One of them can as well take the same blanks at its other end.
fn part_neighbouring_deletions(sides: &Sides<'_>, amendments: &mut [Amendment]) {
    let base = sides.trees.base.text();
    for index in 1..amendments.len() {
        let (first, second) = (amendments[index - 1], amendments[index]);
        let shared = Span::new(second.spans.old.start(), first.spans.old.end());
        let only_deletes = |edit: Amendment| edit.removed.is_some() && edit.spans.new.is_empty();
        if !only_deletes(first)
            || !only_deletes(second)
            || shared.is_empty()
            || !shared.is_blank(base)
        {
            continue;
        }
        let room_before = index
            .checked_sub(2)
            .map_or(0, |at| amendments[at].spans.old.end());
        let room_after = amendments
            .get(index + 1)
            .map_or(base.len(), |next| next.spans.old.start());
        let step = shared.len() as isize;
        if Span::new(second.spans.old.end(), room_after)
            .of(base)
            .starts_with(shared.of(base))
        {
            amendments[index].slide(step);
        } else if Span::new(room_before, first.spans.old.start())
            .of(base)
            .ends_with(shared.of(base))
        {
            amendments[index - 1].slide(-step);
        }
    }
}

/// Marks the edits that both sides made alike. Twins are next to each other, layout aside.
fn mark_twins(sides: &Sides<'_>, amendments: &mut [Amendment]) {
    let mut edits = amendments
        .iter_mut()
        .filter(|amendment| amendment.is_edit());
    let Some(mut previous) = edits.next() else {
        return;
    };
    for edit in edits {
        if are_twins(sides, previous, edit) {
            previous.has_twin = true;
            edit.has_twin = true;
        }
        previous = edit;
    }
}

fn are_twins(sides: &Sides<'_>, first: &Amendment, second: &Amendment) -> bool {
    let between = Span::new(first.spans.old.end(), second.spans.old.start());
    first.party != second.party
        && first.removed == second.removed
        && between.is_blank(sides.trees.base.text())
        && first.added_tokens(sides).eq(second.added_tokens(sides))
}

impl Amendment {
    fn new(sides: &Sides<'_>, party: Party, segment: &Segment) -> Amendment {
        Amendment {
            party,
            status: segment.status,
            spans: segment.spans,
            removed: content(sides.trees.base, segment.spans.old),
            added: content(sides.trees[party], segment.spans.new),
            has_twin: false,
        }
    }

    /// Moves it over untouched blanks.
    fn slide(&mut self, step: isize) {
        let moved = |offset: usize| offset.wrapping_add_signed(step);
        self.spans = self
            .spans
            .map(|span| Span::new(moved(span.start()), moved(span.end())));
    }

    /// Whether it only adds or removes empty lines.
    pub fn changes_empty_lines(&self, sides: &Sides<'_>) -> bool {
        let trees = Pair::new(sides.trees.base, sides.trees[self.party]);
        let margins = Pair::from_fn(|side| {
            let (_, margin) = self.spans[side].of(trees[side].text()).rsplit_once('\n')?;
            Some(margin)
        });
        !self.has_content() && margins.old.is_some() && margins.old == margins.new
    }

    /// Whether it changes more than layout.
    pub fn is_edit(&self) -> bool {
        self.status != Status::Layout
    }

    /// Whether it takes out nothing but layout.
    pub fn is_insertion(&self) -> bool {
        self.removed.is_none()
    }

    /// Whether it takes out or puts in anything but layout.
    pub fn has_content(&self) -> bool {
        self.removed.is_some() || self.added.is_some()
    }

    /// Whether both it and `other` change only the layout, and of the same gap.
    pub fn lays_out_same_gap_as(&self, other: &Amendment) -> bool {
        !self.is_edit() && !other.is_edit() && self.spans.old == other.spans.old
    }

    /// By how many bytes it lengthens the text.
    pub fn growth(&self) -> isize {
        self.spans.new.len() as isize - self.spans.old.len() as isize
    }

    /// Where in the base it is: the tokens that it replaces, or else the gap that it goes into.
    pub fn place(&self) -> Span {
        self.removed.unwrap_or(self.spans.old)
    }

    /// The tokens that it puts in.
    pub fn added_tokens<'t>(&self, sides: &Sides<'t>) -> impl Iterator<Item = &'t str> {
        super::token_texts(sides.trees[self.party], self.added.unwrap_or_default())
    }

    /// Whether it adds or removes a word of prose, and not only signs or markup.
    pub fn changes_wording(&self, sides: &Sides<'_>) -> bool {
        self.contents(sides)
            .any(|(tree, span)| prose_words(tree, span).next().is_some())
    }

    /// Whether it adds or removes any prose, even a sign.
    pub fn changes_prose(&self, sides: &Sides<'_>) -> bool {
        self.contents(sides).any(|(tree, span)| {
            tree.leaves_in(span)
                .any(|leaf| tree[leaf].kind == Kind::Prose)
        })
    }

    /// Whether what it takes out and what it puts in both start where a unit does.
    pub fn starts_unit(&self, sides: &Sides<'_>) -> bool {
        self.contents(sides)
            .all(|(tree, span)| is_unit_edge(tree, span.start()))
    }

    /// Whether what it takes out and what it puts in both end where a unit does.
    pub fn ends_unit(&self, sides: &Sides<'_>) -> bool {
        self.contents(sides)
            .all(|(tree, span)| is_unit_edge(tree, span.end()))
    }

    /// Whether it puts in more units than it takes out.
    pub fn adds_units(&self, sides: &Sides<'_>) -> bool {
        let Some(added) = self.added else {
            return false;
        };
        // The gap that an insertion goes into counts as one edge.
        let before = self
            .removed
            .map_or(1, |removed| unit_edges(sides.trees.base, removed));
        unit_edges(sides.trees[self.party], added) > before
    }

    /// Whether it inserts whole nodes of a wanted kind, and does nothing else.
    pub fn inserts_whole(&self, sides: &Sides<'_>, wanted: fn(Kind) -> bool) -> bool {
        let (None, Some(added)) = (self.removed, self.added) else {
            return false;
        };
        let tree = sides.trees[self.party];
        nodes_at(tree, added.start(), wanted).any(|node| node.start() == added.start())
            && nodes_at(tree, added.end() - 1, wanted).any(|node| node.end() == added.end())
            && tree.pairs_cut_by(added).next().is_none()
    }

    /// What it takes out and what it puts in, each with its tree.
    fn contents<'t>(&self, sides: &Sides<'t>) -> impl Iterator<Item = (&'t Tree, Span)> {
        let removed = self.removed.map(|span| (sides.trees.base, span));
        let added = self.added.map(|span| (sides.trees[self.party], span));
        removed.into_iter().chain(added)
    }
}

/// A span without the layout at its ends, if that leaves anything.
fn content(tree: &Tree, span: Span) -> Option<Span> {
    let content = tree.without_layout(span);
    (!content.is_empty()).then_some(content)
}

/// The trimmed spans of the nodes of a wanted kind that hold the byte at `offset`.
fn nodes_at(tree: &Tree, offset: usize, wanted: fn(Kind) -> bool) -> impl Iterator<Item = Span> {
    tree.ancestors(tree.leaf_at(offset))
        .filter(move |&id| wanted(tree[id].kind))
        .map(|id| tree[id].span.trimmed(tree.text()))
}

/// The words of running text in a span, without those of markup, values and code.
pub fn prose_words(tree: &Tree, span: Span) -> impl Iterator<Item = &str> {
    tree.leaves_in(span)
        .filter(|&leaf| tree[leaf].kind == Kind::Prose)
        .flat_map(move |leaf| tokens::words(tree[leaf].span.clip(span).of(tree.text())))
}

/// How many edges of units a span has, counting its own two ends.
fn unit_edges(tree: &Tree, span: Span) -> usize {
    tree.tokens_in(span)
        .map(Span::start)
        .chain([span.end()])
        .filter(|&offset| is_unit_edge(tree, offset))
        .count()
}

/// Whether a sentence, a block or a line of code ends in the gap at `offset`.
pub fn is_unit_edge(tree: &Tree, offset: usize) -> bool {
    let gap = tree.gap_at(offset);
    let joint = tree.joint(gap);
    match joint.spacing {
        Spacing::Break => true,
        // Where the exact blanks count, the text is code and its units are lines.
        _ if joint.exact != 0 => gap.of(tree.text()).contains('\n'),
        Spacing::Free => {
            let around = tree.node_around(Span::new(gap.start() - 1, gap.end() + 1));
            let is_in_tag = tree.enclosing(around, |kind| kind == Kind::Tag).is_some();
            !is_in_tag && (frames_block(tree, gap.start() - 1) || frames_block(tree, gap.end()))
        }
        _ => {
            let (before, after) = tree.text().split_at(gap.start());
            tokens::ends_sentence(before, after)
        }
    }
}

/// Whether the byte at `offset` is markup that opens or closes a block.
fn frames_block(tree: &Tree, offset: usize) -> bool {
    let leaf = tree.leaf_at(offset);
    let mut above = tree.ancestors(leaf).skip(1).map(|id| tree[id].kind);
    let owner = above.find(|&kind| kind != Kind::Tag);
    tree[leaf].kind == Kind::Markup && owner.is_some_and(Kind::is_block)
}
