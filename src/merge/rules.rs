//! When a change of ours and a change of theirs are too close to take both, and when one holds the other.

use super::Sides;
use super::changes::{Change, is_unit_edge, prose_words};
use crate::span::{Side, Span};
use crate::tree::{Kind, NodeId, Tree, tokens};

/// Two edits to the wording of one sentence need this many kept words between them.
const KEPT_WORDS: usize = 3;
/// In a script without spaces, this many characters count as a word.
const CHARS_PER_WORD: usize = 2;
/// No address is longer.
const MAX_WORD: usize = 2000;

/// Whether two edits of different sides that do not overlap, `a` first, have to be decided together.
pub fn too_close(sides: &Sides<'_>, a: &Change, b: &Change, keep_both: bool) -> bool {
    let base: &Tree = sides.trees.base;
    let between: Span = base.without_layout(Span::new(a.place().end(), b.place().start()));
    if between.is_empty() && a.is_insertion() && b.is_insertion() {
        let both = |wanted: fn(Kind) -> bool| {
            a.inserts_whole(sides, wanted) && b.inserts_whole(sides, wanted)
        };
        let independent: bool =
            both(|kind| kind == Kind::Attribute) || keep_both && both(Kind::is_block);
        return !independent || a.twin || holds(sides, a, b) || holds(sides, b, a);
    }
    if a.twin || b.twin {
        return false;
    }
    // With nothing but one closing or opening tag between them, two additions are at one place.
    let same_place: bool = between.is_empty()
        || base[base.leaf_at(between.start())].kind == Kind::Markup
            && base[base.leaf_at(between.start())].span == between
            && !(a.inserts_whole(sides, Kind::is_block) && b.inserts_whole(sides, Kind::is_block));
    if same_place && adds_units(sides, a) && adds_units(sides, b) {
        return true;
    }
    let apart: bool = match between.is_empty() {
        true if joins_what_goes(sides, a, b) => return true,
        true => a.ends_unit(sides) && b.starts_unit(sides),
        false => {
            let mut inner_edges = base.tokens_in(between).skip(1).map(Span::start);
            let ends = |change: &Change| change.texts(sides).next().is_some();
            ends(a) && a.ends_unit(sides)
                || ends(b) && b.starts_unit(sides)
                || inner_edges.any(|at| is_unit_edge(base, at))
        }
    };
    if let Some(whole) = indivisible(base, a).filter(|&node| indivisible(base, b) == Some(node)) {
        return base[whole].kind != Kind::Code || !apart;
    }
    let worth = |word: &str| {
        if word.starts_with(tokens::is_unspaced) {
            1
        } else {
            CHARS_PER_WORD
        }
    };
    let few_kept = || {
        prose_words(base, between)
            .take(KEPT_WORDS * CHARS_PER_WORD)
            .map(worth)
            .sum::<usize>()
            < KEPT_WORDS * CHARS_PER_WORD
    };
    let in_prose = |change: &Change| {
        change.texts(sides).any(|(tree, span)| {
            tree.leaves_in(span)
                .any(|leaf| tree[leaf].kind == Kind::Prose)
        })
    };
    !apart
        && (few_kept() && a.is_wording(sides) && b.is_wording(sides)
            || in_prose(a) && in_prose(b) && in_one_number_or_address(base, a.place(), b.place()))
}

/// Whether `large` puts in all that `small` does, and `small` is whole sentences or blocks.
pub fn holds(sides: &Sides<'_>, large: &Change, small: &Change) -> bool {
    if !small.is_insertion()
        || !small.tokens(sides).any(tokens::is_word)
        || !small.starts_unit(sides)
        || !small.ends_unit(sides)
    {
        return false;
    }
    let tree: &Tree = sides.trees[large.party];
    let (needle, hay): (Vec<&str>, Vec<Span>) = (
        small.tokens(sides).collect(),
        tree.tokens_in(large.cores.new.unwrap_or_default())
            .collect(),
    );
    let same_kind = |offset: usize| {
        small.cores.new.is_some_and(|span| {
            let own: &Tree = sides.trees[small.party];
            own.is_commented(own.leaf_at(span.start())) == tree.is_commented(tree.leaf_at(offset))
                && own[own.leaf_at(span.start())].kind == tree[tree.leaf_at(offset)].kind
        })
    };
    hay.windows(needle.len().max(1)).any(|window| {
        let (start, end) = (window[0].start(), window[window.len() - 1].end());
        window
            .iter()
            .map(|token| token.of(tree.text()))
            .eq(needle.iter().copied())
            && is_unit_edge(tree, start)
            && is_unit_edge(tree, end)
            && same_kind(start)
    })
}

/// The value, formula or block of code that a change lies in.
fn indivisible(base: &Tree, change: &Change) -> Option<NodeId> {
    let place: Span = change.place();
    let offsets: [usize; 3] = [
        place.start(),
        place.end().saturating_sub(1),
        place.start().saturating_sub(1),
    ];
    offsets
        .into_iter()
        .take(if change.is_insertion() { 3 } else { 2 })
        .find_map(|offset| {
            let leaf: NodeId = base.leaf_at(offset);
            match base[leaf].kind {
                Kind::Verbatim => base
                    .enclosing(leaf, |kind| kind == Kind::Code)
                    .or(Some(leaf)),
                Kind::Value => base
                    .enclosing(leaf, |kind| kind == Kind::Formula)
                    .or(Some(leaf)),
                _ => None,
            }
        })
}

/// Whether one of two touching changes adds to a node that the other removes.
fn joins_what_goes(sides: &Sides<'_>, a: &Change, b: &Change) -> bool {
    let joins = |added: &Change, removed: &Change, after: bool| {
        let (tree, delta) = (sides.trees[added.party], sides.delta(added.party));
        let (Some(new), Some(gone)) = (
            added.cores.new.filter(|_| added.is_insertion()),
            removed.cores.old,
        ) else {
            return false;
        };
        let gap: Span = tree.gap_at(if after { new.start() } else { new.end() });
        let node: NodeId = tree.node_around(Span::new(
            gap.start().saturating_sub(1),
            tree.text().len().min(gap.end() + 1),
        ));
        let container: Span = tree[node].span.trimmed(tree.text());
        // The container's far end, in the base, is among the tokens that go; and the container ends with the addition.
        let (far, flush) = if after {
            (container.start(), container.end() <= new.end())
        } else {
            (container.end() - 1, container.start() >= new.start())
        };
        node != NodeId::ROOT && flush && gone.range().contains(&delta.counterpart(Side::New, far))
    };
    joins(b, a, true) || joins(a, b, false)
}

/// Whether a change brings a sentence, block or line more than it takes.
fn adds_units(sides: &Sides<'_>, change: &Change) -> bool {
    let edges = |tree: &Tree, span: Option<Span>| {
        span.map_or(0, |span| {
            tree.tokens_in(span)
                .map(Span::start)
                .chain([span.end()])
                .filter(|&at| is_unit_edge(tree, at))
                .count()
        })
    };
    let before: usize = if change.is_insertion() {
        1
    } else {
        edges(sides.trees.base, change.cores.old)
    };
    edges(sides.trees[change.party], change.cores.new) > before
}

/// Whether two places lie within one number, version, date or address.
fn in_one_number_or_address(base: &Tree, a: Span, b: Span) -> bool {
    let leaf: Span = base[base.leaf_at(a.end())].span;
    let part = |&at: &usize| base.text().as_bytes()[at].is_ascii_graphic();
    let start: usize = (leaf.start()..a.end())
        .rev()
        .take(MAX_WORD)
        .take_while(part)
        .last()
        .unwrap_or(a.end());
    let end: usize = (a.end()..leaf.end())
        .take(MAX_WORD)
        .take_while(part)
        .last()
        .map_or(a.end(), |last| last + 1);
    // The quotes and stops around it are not part of it.
    let word: &str = base.text()[start..end].trim_end_matches(|c: char| !c.is_ascii_alphanumeric());
    let lead: usize = word.len()
        - word
            .trim_start_matches(|c: char| !c.is_ascii_alphanumeric())
            .len();
    let core: Span = Span::new(start + lead, start + word.len());
    word.contains(|c: char| c.is_ascii_digit() || c == '/' || c == '@')
        && core.overlaps(a)
        && (core.overlaps(b) || b.is_empty() && core.end() == b.start())
}
