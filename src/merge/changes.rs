//! One side's change to the base, and what the rules need to know about it.

use super::Sides;
use super::chunks::Party;
use crate::delta::Status;
use crate::span::{Pair, Side, Span, Versions};
use crate::tree::{Kind, Spacing, Tree, tokens};

#[derive(Clone, Copy, Debug)]
pub struct Change {
    pub party: Party,
    pub status: Status,
    /// Old is the base, new the side.
    pub spans: Pair<Span>,
    /// The same without blanks at the ends; `None` where nothing else is left.
    pub cores: Pair<Option<Span>>,
    /// Whether the other side made the same change.
    pub twin: bool,
}

/// Both sides' changes, in the base's order.
pub fn collect(sides: &Sides<'_>) -> Vec<Change> {
    let of = |party: Party| {
        let delta = sides.delta(party);
        delta
            .segments
            .iter()
            .filter(|segment| segment.status != Status::Same)
            .map(move |segment| {
                let cores = Pair::from_fn(|side| {
                    Some(delta.trees()[side].without_layout(segment.spans[side]))
                        .filter(|core| !core.is_empty())
                });
                Change {
                    party,
                    status: segment.status,
                    spans: segment.spans,
                    cores,
                    twin: false,
                }
            })
    };
    let mut changes: Vec<Change> = of(Party::Ours).chain(of(Party::Theirs)).collect();
    changes.sort_by_key(|change| (change.spans.old, change.party));
    changes
        .chunk_by_mut(|a, b| a.spans.old == b.spans.old)
        .for_each(order_at_one_place);
    let edits: Vec<usize> = (0..changes.len())
        .filter(|&index| changes[index].is_edit())
        .collect();
    for pair in edits.windows(2) {
        let (a, b) = (&changes[pair[0]], &changes[pair[1]]);
        let same_place: bool = a.cores.old == b.cores.old
            && Span::new(a.spans.old.end(), b.spans.old.start()).is_blank(sides.trees.base.text());
        if a.party != b.party && same_place && a.tokens(sides).eq(b.tokens(sides)) {
            pair.iter().for_each(|&index| changes[index].twin = true);
        }
    }
    changes
}

/// Puts layout before the edits, or after an insertion that an empty gap of the base has come to follow.
/// Each side's changes keep their order, which the chunks rely on to tile its text.
fn order_at_one_place(place: &mut [Change]) {
    let gap_follows = |party: Party| {
        let mut own = place
            .iter()
            .filter(|change| change.party == party && change.spans.old.is_empty());
        let first: &Change = own.next()?;
        let last: &Change = own.next_back().unwrap_or(first);
        let brings_blanks: bool = first
            .cores
            .new
            .is_some_and(|core| core.start() > first.spans.new.start());
        (first.is_edit() || last.is_edit())
            .then(|| first.is_edit() && (!last.is_edit() || brings_blanks))
    };
    let follows: Versions<Option<bool>> = Versions {
        base: None,
        ours: gap_follows(Party::Ours),
        theirs: gap_follows(Party::Theirs),
    };
    place.sort_by_key(|change| match change.is_edit() {
        true => 1,
        false => {
            2 * u8::from(follows[change.party].or(follows[change.party.other()]) == Some(true))
        }
    });
}

impl Change {
    pub fn is_edit(&self) -> bool {
        self.status != Status::Layout
    }

    pub fn is_insertion(&self) -> bool {
        self.cores.old.is_none()
    }

    pub fn growth(&self) -> isize {
        self.spans.new.len() as isize - self.spans.old.len() as isize
    }

    /// Where in the base it is: the tokens that it replaces, or else the gap that it goes into.
    pub fn place(&self) -> Span {
        self.cores.old.unwrap_or(self.spans.old)
    }

    /// The tokens that it puts in.
    pub fn tokens<'t>(&self, sides: &Sides<'t>) -> impl Iterator<Item = &'t str> {
        let tree: &'t Tree = sides.trees[self.party];
        tree.tokens_in(self.cores.new.unwrap_or_default())
            .map(|token| token.of(tree.text()))
    }

    /// What it takes out and what it puts in, each with its tree.
    pub fn texts<'t>(&self, sides: &Sides<'t>) -> impl Iterator<Item = (&'t Tree, Span)> {
        let (trees, cores) = (
            Pair::new(sides.trees.base, sides.trees[self.party]),
            self.cores,
        );
        Side::BOTH
            .into_iter()
            .filter_map(move |side| Some((trees[side], cores[side]?)))
    }

    /// Whether it adds or removes a word of prose, and not just signs or markup.
    pub fn is_wording(&self, sides: &Sides<'_>) -> bool {
        self.texts(sides)
            .any(|(tree, span)| prose_words(tree, span).next().is_some())
    }

    /// Whether its texts start where a sentence, a block or a line of code does.
    pub fn starts_unit(&self, sides: &Sides<'_>) -> bool {
        self.texts(sides)
            .all(|(tree, span)| is_unit_edge(tree, span.start()))
    }

    pub fn ends_unit(&self, sides: &Sides<'_>) -> bool {
        self.texts(sides)
            .all(|(tree, span)| is_unit_edge(tree, span.end()))
    }

    /// Whether it inserts whole nodes of a wanted kind and nothing else.
    pub fn inserts_whole(&self, sides: &Sides<'_>, wanted: impl Fn(Kind) -> bool) -> bool {
        let tree: &Tree = sides.trees[self.party];
        self.is_insertion()
            && self.cores.new.is_some_and(|span| {
                let edge = |offset: usize, end: fn(Span) -> usize| {
                    tree.ancestors(tree.leaf_at(offset)).any(|id| {
                        wanted(tree[id].kind)
                            && end(tree[id].span.trimmed(tree.text())) == end(span)
                    })
                };
                edge(span.start(), Span::start)
                    && edge(span.end() - 1, Span::end)
                    && tree.pairs_cut_by(span).next().is_none()
            })
    }
}

pub fn prose_words(tree: &Tree, span: Span) -> impl Iterator<Item = &str> {
    let prose = tree
        .leaves_in(span)
        .filter(|&leaf| tree[leaf].kind == Kind::Prose);
    prose.flat_map(move |leaf| tokens::words(tree[leaf].span.clip(span).of(tree.text())))
}

/// Whether a sentence, a block or a line of code ends in the gap at `offset`.
pub fn is_unit_edge(tree: &Tree, offset: usize) -> bool {
    let gap: Span = tree.gap_at(offset);
    let joint = tree.joint(gap);
    let frames_block = |offset: usize| {
        let leaf = tree.leaf_at(offset);
        let owner = tree
            .ancestors(leaf)
            .skip(1)
            .find(|&id| tree[id].kind != Kind::Tag);
        tree[leaf].kind == Kind::Markup && owner.is_some_and(|id| tree[id].kind.is_block())
    };
    match joint.spacing {
        Spacing::Break => true,
        _ if joint.exact != 0 => gap.of(tree.text()).contains('\n'),
        Spacing::Free => {
            tree.enclosing(
                tree.node_around(Span::new(gap.start() - 1, gap.end() + 1)),
                |kind| kind == Kind::Tag,
            )
            .is_none()
                && (frames_block(gap.start() - 1) || frames_block(gap.end()))
        }
        _ => tokens::ends_sentence(&tree.text()[..gap.start()], &tree.text()[gap.start()..]),
    }
}
