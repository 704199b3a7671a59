//! The matchers that are lists of passes. A pass may rely on those above it.
//!
//! Every pass leaves this true: linked items are equal, and keep their order within their track.

use super::nodes::{ancestors, columns, identical, keys, repair, top_down, unordered};
use super::text::{islands, reparsed, slide, substrings, words};
use super::work::Work;
use super::{Settings, duplicates, moves};
use crate::span::Pair;
use crate::tree::Tree;

pub type Pass = fn(&mut Work<'_>);

pub struct Recipe {
    /// Identical subtrees of this many bytes stay whole (HDDiff's phase 1). Smaller ones are cut
    /// into words, so that they can still align with their neighbours.
    pub subtree_bytes: usize,
    pub passes: &'static [Pass],
}

/// The default matcher.
pub const AUTO: Recipe = Recipe {
    subtree_bytes: 32,
    passes: &[
        // What the document itself says. After these, a value only matches within its column, and
        // nodes that keep their key and change places have moved.
        columns::number,
        columns::number_fields,
        keys::find,
        unordered::pair_siblings,
        keys::move_reordered,
        // Common substrings (phase 2). Those in order are linked, and the others are strays.
        substrings::link_in_order,
        // Moves. Each has to keep more text than the trial alignment keeps in place. After these,
        // all text that is out of order and worth keeping is in a passage.
        moves::from_short_equals,
        words::try_in_place,
        moves::from_strays,
        moves::from_leftovers,
        keys::move_rewritten,
        moves::from_similar_blocks,
        moves::join_neighbours,
        words::adopt_trial,
        slide::to_boundaries,
        // Blocks. Text carries its ancestors with it (phase 3), and those without any are paired
        // from the top down (phase 4). A node's markup is linked when the node is paired.
        repair::drop_chance_links,
        repair::bring_children_home,
        moves::from_changed_parents,
        moves::join_neighbours,
        ancestors::pair,
        top_down::pair_blocks,
        // Words, inside the paired blocks and across a split, a join or new markup.
        words::align_gaps,
        slide::to_boundaries,
        repair::drop_chance_links,
        repair::bring_children_home,
        moves::undo_idle,
        // The nodes that those words have revealed, the inline nodes, and the words in them.
        ancestors::pair,
        top_down::pair_all,
        words::align_paired_blocks,
        reparsed::link_markup_to_text,
        // Taste, and what is said of the text that is left.
        islands::absorb,
        slide::to_boundaries,
        duplicates::find,
    ],
};

/// HDDiff's four phases alone.
pub const HDDIFF: Recipe = Recipe {
    subtree_bytes: substrings::MIN_WEIGHT,
    passes: &[
        substrings::link_all_in_order,
        moves::from_any_stray,
        moves::join_neighbours,
        ancestors::pair,
        top_down::pair_all,
        words::align_paired_blocks,
    ],
};

/// For a file that is only lines: nothing moves, and there are no nodes to pair.
pub const LINES: Recipe = Recipe {
    subtree_bytes: 1,
    passes: &[
        substrings::link_in_order,
        words::align_gaps,
        islands::absorb,
        slide::to_boundaries,
    ],
};

pub fn run(trees: Pair<&Tree>, settings: Settings, recipe: Recipe) -> Work<'_> {
    let subtrees = identical::subtrees(trees, recipe.subtree_bytes);
    let mut work = Work::new(trees, &subtrees, settings);
    for pass in recipe.passes {
        work.renew_budget();
        pass(&mut work);
    }
    work
}
