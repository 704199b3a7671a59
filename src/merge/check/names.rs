//! The checks that each name stands once.

use std::borrow::Cow;
use std::collections::BTreeMap;

use foldhash::HashMap;

use super::draft::{Draft, Fault};
use crate::merge::reason::Reason;
use crate::party::Party;
use crate::span::Span;
use crate::tree::{Key, Kind, NodeId, Property, Tree, tokens};

/// A block with fewer words than this, such as a rule or "None.", may well stand twice.
const TELLING_WORDS: usize = 3;

/// Finds the ids and labels that stand more than once, and more often than on either side.
pub fn repeated_keys(draft: &Draft<'_>) -> Vec<Fault> {
    let text = draft.tree.text();
    let mut uses: BTreeMap<Cow<'_, str>, Vec<&Key>> = BTreeMap::new();
    for key in &draft.tree.keys {
        uses.entry(spelling(draft.tree, key)).or_default().push(key);
    }
    uses.retain(|_, keys| keys.len() > 1);
    if uses.is_empty() {
        return Vec::new();
    }
    let on_sides = Party::BOTH.map(|party| key_counts(draft.versions[party]));
    let mut faults = Vec::new();
    for (name, keys) in uses {
        let mut counts = on_sides.iter().filter_map(|counts| counts.get(&name));
        if counts.all(|&count| keys.len() > count) {
            let spans: Vec<_> = keys.iter().map(|key| key.name).collect();
            let reason = Reason::NameTwice(keys[0].shown.of(text).to_owned());
            faults.extend(draft.blame_within(&spans, reason));
        }
    }
    faults
}

/// What two keys must share to be the same. A definition's label is read in any case and spacing.
fn spelling<'t>(tree: &'t Tree, key: &Key) -> Cow<'t, str> {
    let name = key.name.of(tree.text());
    if tree.has(key.owner, Property::Entry) {
        let words: Vec<&str> = name.split_whitespace().collect();
        return Cow::Owned(words.join(" ").to_lowercase());
    }
    Cow::Borrowed(name)
}

fn key_counts(tree: &Tree) -> HashMap<Cow<'_, str>, usize> {
    let mut counts = HashMap::default();
    for key in &tree.keys {
        *counts.entry(spelling(tree, key)).or_default() += 1;
    }
    counts
}

/// Finds the attributes that repeat an earlier one of their tag, which came from another chunk.
pub fn repeated_attributes(draft: &Draft<'_>) -> Vec<Fault> {
    let tree = draft.tree;
    let mut faults = Vec::new();
    for id in tree.ids().filter(|&id| is_named_attribute(tree, id)) {
        let earlier = tree
            .children(tree[id].parent)
            .take_while(|&sibling| sibling < id)
            .find(|&sibling| tree[sibling].name == tree[id].name);
        let Some(earlier) = earlier else { continue };
        let spans = [tree[earlier].span, tree[id].span];
        if draft.chunk_at(spans[0].start()) != draft.chunk_at(spans[1].start()) {
            let reason = Reason::AttributeTwice(tree.text_of(id.next()).to_owned());
            faults.extend(draft.blame_within(&spans, reason));
        }
    }
    faults
}

/// Whether a node is an attribute whose first leaf is its name.
fn is_named_attribute(tree: &Tree, id: NodeId) -> bool {
    tree[id].kind == Kind::Attribute && tree[id.next()].kind == Kind::Markup
}

/// What makes two children of one node the same thing.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Identity<'t> {
    /// A key's family and name.
    Named(usize, &'t str),
    /// A section's level, and its title in lower case.
    Titled(u8, String),
    /// The hash of a block.
    Copy(u64),
}

/// Finds the children of one node that are the same thing, and that each side added once.
pub fn repeated_siblings(draft: &Draft<'_>) -> Vec<Fault> {
    let tree = draft.tree;
    let mut groups: BTreeMap<(usize, Identity<'_>), Vec<Span>> = BTreeMap::new();
    for key in &tree.local_keys {
        let identity = Identity::Named(key.family.index(), key.name.of(tree.text()));
        groups
            .entry((key.scope, identity))
            .or_default()
            .push(key.name);
    }
    for heading in &tree.headings {
        let parent = heading.parent.map_or(0, |index| index + 1);
        if !draft.chunks[draft.chunk_at(heading.title.start())].is_untouched() {
            let identity = Identity::Titled(heading.level, tree.title(heading).to_lowercase());
            groups
                .entry((parent, identity))
                .or_default()
                .push(heading.title);
        }
    }
    for block in new_blocks(draft) {
        let place = (tree[block].parent.index(), Identity::Copy(tree[block].hash));
        groups
            .entry(place)
            .or_default()
            .push(tree[block].span.trimmed(tree.text()));
    }
    let mut faults = Vec::new();
    for ((_, identity), spans) in groups {
        let [first, second] = spans[..] else { continue };
        let [one, another] = [first, second].map(|span| author_of(draft, span));
        if one.is_none() || another != one.map(Party::other) {
            continue;
        }
        let reason = match identity {
            Identity::Named(_, name) => Reason::NameTwice(name.to_owned()),
            Identity::Titled(..) => Reason::NameTwice(first.of(tree.text()).trim().to_owned()),
            Identity::Copy(_) if may_recur(draft, first, second) => continue,
            Identity::Copy(_) => Reason::AddedTwice,
        };
        faults.extend(draft.blame_within(&spans, reason));
    }
    faults
}

/// The outermost blocks that are wholly new.
fn new_blocks(draft: &Draft<'_>) -> Vec<NodeId> {
    let tree = draft.tree;
    let mut blocks = Vec::new();
    for &filled in &draft.filled {
        if draft.chunks[filled.chunk].author().is_none() {
            continue;
        }
        let mut rest = draft.in_result(filled);
        while !rest.is_empty() {
            let node = tree
                .node_opening(rest)
                .unwrap_or(tree.leaf_at(rest.start()));
            let is_block = tree[node].kind.is_block() && tree[node].kind != Kind::Cell;
            if is_block {
                blocks.push(node);
            }
            rest = tree.without_layout(Span::new(tree[node].span.end(), rest.end()));
        }
    }
    blocks
}

/// The side that wrote all of a span of the result, and that the other side has nothing of.
fn author_of(draft: &Draft<'_>, span: Span) -> Option<Party> {
    let index = draft.chunk_at(span.start());
    let chunk = &draft.chunks[index];
    let party = chunk.author()?;
    let had_it = chunk
        .spans
        .base
        .of(draft.versions.base.text())
        .contains(span.of(&draft.text));
    (draft.spans[index].contains(span) && !had_it).then_some(party)
}

/// Whether two equal blocks are apart, and too short to tell or of a kind that the base has too.
fn may_recur(draft: &Draft<'_>, first: Span, second: Span) -> bool {
    let text = first.of(&draft.text);
    let are_apart = !draft
        .tree
        .without_layout(Span::new(first.end(), second.start()))
        .is_empty();
    let is_short = tokens::words(text).nth(TELLING_WORDS - 1).is_none();
    are_apart && (is_short || draft.versions.base.text().contains(text))
}
