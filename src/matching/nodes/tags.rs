//! Links the opening or closing markup of two paired nodes. Attributes are paired by name.

use crate::matching::alignment;
use crate::matching::items::{self, Item};
use crate::matching::links::Links;
use crate::matching::work::Work;
use crate::sequence::heaviest_rising;
use crate::span::{Pair, Side, Span};
use crate::tree::{Kind, NodeId, Property, Tree};

#[derive(Clone, Copy)]
struct Attribute {
    node: NodeId,
    items: Span,
}

/// `markup` are free items at the same end of `nodes`.
pub fn link_markup(work: &mut Work<'_>, nodes: Pair<NodeId>, markup: Pair<Span>) {
    if markup.old.is_empty() || markup.new.is_empty() {
        return;
    }
    if items::are_equal(work.slices(markup)) {
        let starts = markup.map(Span::start);
        let pairs = (0..markup.old.len()).map(|step| starts.map(|start| start + step));
        return work.links.link_all(pairs);
    }
    let tags = nodes.map(NodeId::next);
    if !Side::BOTH
        .into_iter()
        .all(|side| work.trees[side].is_start_tag(tags[side]))
    {
        return link_tokens(work, markup);
    }
    // A name is one leaf, and is kept or replaced as a whole. An end tag is nothing else.
    let names = Pair::from_fn(|side| leading_leaf(work.items(side), markup[side]));
    let rest = Pair::from_fn(|side| Span::new(names[side].end(), markup[side].end()));
    let lists = Pair::from_fn(|side| attributes(work.trees[side], work.items(side), rest[side]));
    let may_reorder = Side::BOTH
        .into_iter()
        .all(|side| work.trees[side].has(tags[side], Property::Unordered));
    let keeps_attributes = link_attributes(work, &lists, may_reorder);
    if work.have_one_label(nodes) {
        link_tokens(work, names);
    } else if !keeps_attributes {
        // Its `>` would be all that is kept of the tag.
        return;
    }
    let closer = Pair::from_fn(|side| {
        let last = lists[side].last();
        let start = last.map_or(rest[side].start(), |last| last.items.end());
        Span::new(start, rest[side].end())
    });
    link_tokens(work, closer);
}

fn leading_leaf(all: &[Item], range: Span) -> Span {
    let items = &all[range.range()];
    let count = items.iter().take_while(|item| item.node == items[0].node);
    Span::new(range.start(), range.start() + count.count())
}

fn link_tokens(work: &mut Work<'_>, ranges: Pair<Span>) {
    let items = Pair::from_fn(|side| &work.listings[side].items[ranges[side].range()]);
    for pair in alignment::align(items, &mut work.budget) {
        work.links
            .link(Pair::from_fn(|side| ranges[side].start() + pair[side]));
    }
}

/// Returns whether any were paired. One that is out of order makes a cosmetic passage, or
/// is deleted and inserted where the order matters.
fn link_attributes(work: &mut Work<'_>, lists: &Pair<Vec<Attribute>>, may_reorder: bool) -> bool {
    let pairs: Vec<Pair<Span>> = pair_attributes(work.trees, lists)
        .pairs()
        .map(|pair| Pair::from_fn(|side| lists[side][pair[side]].items))
        .collect();
    let entries: Vec<_> = pairs
        .iter()
        .map(|items| (items.new.start(), items.new.len()))
        .collect();
    for (&items, stays) in pairs.iter().zip(heaviest_rising(&entries)) {
        if !stays && may_reorder {
            work.add_passage(items, true);
        }
        if stays || may_reorder {
            link_tokens(work, items);
        }
    }
    !pairs.is_empty()
}

fn attributes(tree: &Tree, all: &[Item], range: Span) -> Vec<Attribute> {
    let mut list: Vec<Attribute> = Vec::new();
    for index in range.range() {
        let node = tree[all[index].node].parent;
        match list.last_mut() {
            _ if tree[node].kind != Kind::Attribute => {}
            Some(last) if last.node == node => {
                last.items = Span::new(last.items.start(), index + 1)
            }
            _ => list.push(Attribute {
                node,
                items: Span::new(index, index + 1),
            }),
        }
    }
    list
}

/// By name, and those that are left by value, as when `name` becomes `id`.
fn pair_attributes(trees: Pair<&Tree>, lists: &Pair<Vec<Attribute>>) -> Links {
    let mut links = Links::new(lists.as_ref().map(Vec::len));
    let keys: [fn(&Tree, NodeId) -> &str; 2] = [Tree::name, value_of];
    for key in keys {
        for (old, attribute) in lists.old.iter().enumerate() {
            let wanted = key(trees.old, attribute.node);
            let found = (0..lists.new.len()).find(|&new| {
                links.are_free(Pair::new(old, new)) && key(trees.new, lists.new[new].node) == wanted
            });
            if let Some(new) = found
                && !wanted.is_empty()
            {
                links.link(Pair::new(old, new));
            }
        }
    }
    links
}

fn value_of(tree: &Tree, attribute: NodeId) -> &str {
    tree.children(attribute)
        .find(|&child| tree[child].kind == Kind::Value)
        .map_or("", |value| tree.text_of(value))
}
