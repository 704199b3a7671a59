//! Tells a node's own markup from its content.

use super::{Item, Purpose};
use crate::span::{Pair, Side};
use crate::tree::{Blanks, Kind, NodeId, Tree};

/// A link with more children than an opener, a value and a closer has text besides its target.
const BARE_LINK_CHILDREN: usize = 3;

/// Where the content lies among a node's children.
#[derive(Clone, Copy)]
pub struct Content {
    first: NodeId,
    after: NodeId,
}

impl Content {
    /// The markup that a node starts and ends with is its own. If it has nothing else, its first
    /// child opens it and the rest close it, or in code such as `year = {}` the last alone.
    pub fn of(tree: &Tree, node: NodeId) -> Content {
        let (first, after) = (node.next(), tree[node].after);
        match tree[node].kind {
            Kind::Document | Kind::Section => return Content { first, after },
            Kind::Paragraph if tree.name(node).is_empty() => return Content { first, after },
            Kind::Tag => {
                return Content {
                    first: after,
                    after,
                };
            }
            _ => {}
        }
        let values_are_markup = match tree[node].kind {
            Kind::Link => tree.children(node).nth(BARE_LINK_CHILDREN).is_some(),
            kind => kind == Kind::Code,
        };
        let mut content = tree.children(node).filter(|&child| match tree[child].kind {
            Kind::Markup | Kind::Tag => false,
            Kind::Value => !values_are_markup,
            _ => true,
        });
        match content.next() {
            Some(first) => Content {
                first,
                after: tree[content.last().unwrap_or(first)].after,
            },
            None => {
                let closer = match tree[node].blanks == Blanks::Free {
                    true => tree.children(node).skip(1).last(),
                    false => tree.children(node).nth(1),
                };
                let closer = closer.unwrap_or(after);
                Content {
                    first: closer,
                    after: closer,
                }
            }
        }
    }

    pub fn purpose_of(self, child: NodeId) -> Purpose {
        if child < self.first {
            Purpose::Opening
        } else if child < self.after {
            Purpose::Word
        } else {
            Purpose::Closing
        }
    }
}

/// Drops from an alignment of tokens every tag and delimiter that it keeps only in part.
pub fn keep_whole_markup(trees: Pair<&Tree>, items: Pair<&[Item]>, pairs: &mut Vec<Pair<usize>>) {
    // What is dropped for one side may leave a part on the other, and seldom a third.
    for side in [Side::Old, Side::New, Side::Old] {
        let unit = |pair: &Pair<usize>| markup_unit(trees[side], &items[side][pair[side]]);
        let is_whole = |group: &&[Pair<usize>]| match unit(&group[0]) {
            None => true,
            Some(node) => {
                let (first, last) = (group[0], group[group.len() - 1]);
                let kept = Item::bytes_of(&items[side][first[side]..=last[side]]);
                last == first.map(|index| index + group.len() - 1)
                    && kept == trees[side][node].span.trimmed(trees[side].text())
            }
        };
        *pairs = pairs
            .chunk_by(|a, b| unit(a) == unit(b))
            .filter(is_whole)
            .flatten()
            .copied()
            .collect();
    }
}

/// The tag or the leaf of markup that a token is a part of. A link's target is none, since a bare
/// address may be edited while it becomes one.
fn markup_unit(tree: &Tree, token: &Item) -> Option<NodeId> {
    // A token of a tag is at most in a leaf in an attribute.
    let mut above = tree.ancestors(token.node).take(3);
    let is_markup = token.purpose.is_markup() && !tree.is_target(token.node)
        || tree[token.node].kind == Kind::Markup;
    above
        .find(|&id| tree.is_start_tag(id))
        .or(is_markup.then_some(token.node))
}
