//! Lists the items of a tree: whole subtrees where the versions agree, and tokens where they do not.

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::fast::FixedState;

use super::{Links, Matching, Work, columns};
use crate::limits::Budget;
use crate::span::{Pair, Side, Span};
use crate::tree::{Kind, Node, NodeId, Tree, tokens};

/// The steps that matching may take: so many in any case, and so many more for each item.
const BASE_STEPS: usize = 20_000_000;
const STEPS_PER_ITEM: usize = 40;

/// How strongly the text is parted before an item.
pub mod boundary {
    pub const SPACE: u8 = 1;
    pub const INLINE: u8 = 3;
    /// Also the start of a line of code.
    pub const SENTENCE: u8 = 8;
    /// And more, the shallower the block.
    pub const BLOCK: u8 = 16;
    pub const EDGE: u8 = 128;
}

#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub span: Span,
    /// Equal for equal tokens, and for the two ends of a matched subtree.
    pub id: u32,
    /// The token's leaf, or the subtree.
    pub node: NodeId,
    pub boundary: u8,
    /// 1 for a word, 0 for a sign or markup, and an estimate for a subtree.
    pub words: u8,
    /// The table column, numbered alike in both versions; 0 outside tables.
    pub column: u16,
}

impl Item {
    pub fn weight(&self) -> usize {
        self.span.len()
    }

    /// Equal values in different columns are not the same value.
    pub fn matches(&self, other: &Item) -> bool {
        self.id == other.id
            && (self.column == other.column || self.column == 0 || other.column == 0)
    }
}

pub fn weight(items: &[Item]) -> usize {
    items.iter().map(Item::weight).sum()
}

/// Equal for equal lists of items.
pub fn hash(items: &[Item]) -> u64 {
    items.iter().fold(0, |hash, item| {
        FixedState::with_seed(hash).hash_one(item.id)
    })
}

pub fn word_count(items: &[Item]) -> usize {
    items.iter().map(|item| usize::from(item.words)).sum()
}

/// The boundary before `index`, which may be the length.
pub fn boundary_at(items: &[Item], index: usize) -> u8 {
    items
        .get(index)
        .map_or(boundary::EDGE, |item| item.boundary)
}

/// Gives each distinct token a number.
#[derive(Default)]
pub struct Symbols<'t> {
    /// Most tokens fit in their key, behind a 1 that marks their start. That spares a look into a far part of the text.
    short: HashMap<(u32, u32, u32), u32>,
    long: HashMap<&'t str, u32>,
    /// The numbers below this belong to matched subtrees.
    reserved: u32,
}

impl<'t> Symbols<'t> {
    fn id(&mut self, token: &'t str) -> u32 {
        let next: u32 = self.len();
        if token.len() >= 12 {
            return *self.long.entry(token).or_insert(next);
        }
        let packed: u128 = token
            .bytes()
            .fold(1, |packed, byte| packed << 8 | u128::from(byte));
        *self
            .short
            .entry((packed as u32, (packed >> 32) as u32, (packed >> 64) as u32))
            .or_insert(next)
    }

    pub fn len(&self) -> u32 {
        self.reserved + (self.short.len() + self.long.len()) as u32
    }
}

impl<'t> Work<'t> {
    /// Starts a matching in which each of `subtrees` is one item. Nothing is paired yet.
    pub fn new(trees: Pair<&'t Tree>, subtrees: &[Pair<NodeId>]) -> Work<'t> {
        let mut symbols = Symbols {
            reserved: subtrees.len() as u32,
            ..Symbols::default()
        };
        let matched: usize = subtrees
            .iter()
            .map(|pair| 2 * trees.old[pair.old].span.len())
            .sum();
        let unmatched: usize =
            (trees.old.text().len() + trees.new.text().len()).saturating_sub(matched);
        symbols.short.reserve((unmatched / 16).min(1 << 14));
        let mut items: Pair<Vec<Item>> = Pair::from_fn(|side| {
            let mut whole: Vec<(NodeId, u32)> = subtrees
                .iter()
                .zip(0..)
                .map(|(pair, id)| (pair[side], id))
                .collect();
            whole.sort_unstable();
            let mut lister = Lister::new(trees[side], &mut symbols);
            lister.items.reserve(unmatched / 8);
            lister.walk(&whole);
            lister.items
        });
        columns::number(trees, &mut items);
        let lengths: Pair<usize> = items.as_ref().map(Vec::len);
        let track: Pair<Vec<u32>> = lengths.map(|length| vec![0; length]);
        let matching = Matching {
            items,
            links: Links::new(lengths),
            moves: Vec::new(),
            track,
            duplicates: Vec::new(),
            nodes: Vec::new(),
        };
        Work {
            trees,
            matching,
            symbols,
            budget: Budget(BASE_STEPS + STEPS_PER_ITEM * (lengths.old + lengths.new)),
        }
    }

    /// Pairs the two ends of each subtree that was matched by hash.
    pub fn link_subtrees(&mut self) {
        let mut old_of: Vec<Option<usize>> = vec![None; self.symbols.reserved as usize];
        for side in Side::BOTH {
            for (index, item) in self.matching.items[side].iter().enumerate() {
                match (old_of.get_mut(item.id as usize), side) {
                    (Some(slot), Side::Old) => *slot = Some(index),
                    (Some(&mut Some(old)), Side::New) => {
                        self.matching.links.link(Pair::new(old, index))
                    }
                    _ => {}
                }
            }
        }
    }
}

/// The tokens of one stretch of a tree.
pub fn tokens_in<'t>(tree: &'t Tree, span: Span, symbols: &mut Symbols<'t>) -> Vec<Item> {
    let mut lister = Lister::new(tree, symbols);
    tree.leaves_in(span)
        .for_each(|leaf| lister.leaf(leaf, tree[leaf].span.clip(span)));
    lister.items
}

/// The items that lie within a range of bytes.
pub fn within(items: &[Item], bytes: Span) -> Span {
    Span::new(
        items.partition_point(|item| item.span.start() < bytes.start()),
        items.partition_point(|item| item.span.end() <= bytes.end()),
    )
}

struct Lister<'s, 't> {
    tree: &'t Tree,
    symbols: &'s mut Symbols<'t>,
    items: Vec<Item>,

    /// The end of the last sign of prose, if no word has followed it.
    last_sign: Option<usize>,
}

impl<'s, 't> Lister<'s, 't> {
    fn new(tree: &'t Tree, symbols: &'s mut Symbols<'t>) -> Lister<'s, 't> {
        Lister {
            tree,
            symbols,
            items: Vec::new(),
            last_sign: None,
        }
    }

    fn walk(&mut self, subtrees: &[(NodeId, u32)]) {
        let mut subtrees = subtrees.iter().peekable();
        let mut id: NodeId = NodeId::ROOT;
        while id.index() < self.tree.len() {
            while subtrees.next_if(|(node, _)| *node < id).is_some() {}
            let node: &Node = &self.tree[id];
            if let Some(&(_, symbol)) = subtrees.next_if(|(node, _)| *node == id) {
                let span: Span = node.span.trimmed(self.tree.text());
                self.push(span, symbol, id, (span.len() / 6).clamp(1, 255) as u8);
                id = node.after;
                continue;
            }
            if node.kind.is_leaf() {
                self.leaf(id, node.span);
            }
            id = id.next();
        }
    }

    fn leaf(&mut self, leaf: NodeId, span: Span) {
        let (text, kind) = (self.tree.text(), self.tree[leaf].kind);
        if kind != Kind::Layout {
            for token in tokens::tokens(text, span) {
                let (id, word) = (
                    self.symbols.id(token.of(text)),
                    kind != Kind::Markup && tokens::is_word(token.of(text)),
                );
                self.push(token, id, leaf, u8::from(word));
                if kind != Kind::Markup {
                    self.last_sign = (!word && kind == Kind::Prose).then_some(token.end());
                }
            }
        }
    }

    fn push(&mut self, span: Span, id: u32, node: NodeId, words: u8) {
        let mut strength: u8 = boundary::EDGE;
        if let Some(last) = self.items.last() {
            strength = if last.node == node {
                0
            } else {
                self.between(last.node, node)
            };
            strength += if last.span.end() < span.start() {
                boundary::SPACE
            } else {
                0
            };
            let ends = |sign: usize| {
                tokens::ends_sentence(
                    &self.tree.text()[..sign],
                    &self.tree.text()[last.span.end()..],
                )
            };
            if strength < boundary::SENTENCE
                && self.last_sign.is_some_and(ends)
                && !self.closes_its_parent(node)
            {
                strength += boundary::SENTENCE;
            }
        }
        if strength >= boundary::SENTENCE {
            self.last_sign = None;
        }
        self.items.push(Item {
            span,
            id,
            node,
            boundary: strength,
            words,
            column: 0,
        });
    }

    fn closes_its_parent(&self, leaf: NodeId) -> bool {
        self.tree[leaf].kind == Kind::Markup
            && self.tree[self.tree[leaf].parent].after == leaf.next()
    }

    fn between(&self, left: NodeId, right: NodeId) -> u8 {
        let tree: &Tree = self.tree;
        let closed = tree
            .ancestors(left)
            .take_while(|&id| tree[id].after <= right);
        let opened = tree.ancestors(right).take_while(|&id| id > left);
        let strength = |id: NodeId| match tree[id].kind {
            kind if kind.is_block() => boundary::BLOCK + 2 * (50 - tree[id].depth.min(50) as u8),
            Kind::Verbatim if tree.text_of(id).ends_with('\n') && id == left => boundary::SENTENCE,
            kind if kind.is_leaf() => 1,
            Kind::Tag => 2,
            _ => boundary::INLINE,
        };
        closed.chain(opened).map(strength).max().unwrap_or(0)
    }
}
