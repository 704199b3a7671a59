//! Walks a tree and lists its items, each with the strength of the boundary before it.

use super::markup::Content;
use super::{Item, Listing, Purpose, Symbols, boundary};
use crate::span::Span;
use crate::tree::{Kind, NodeId, Tree, tokens};

/// To guess the words in a subtree without reading it.
const BYTES_PER_WORD: usize = 6;
/// Deeper blocks part the text no less than those at this depth.
const RANKED_DEPTH: u16 = 50;

/// `subtrees` are the nodes that stay whole, in order, each with its symbol.
pub fn list<'t>(
    tree: &'t Tree,
    subtrees: &[(NodeId, u32)],
    symbols: &mut Symbols<'t>,
    expected_items: usize,
) -> Listing {
    let mut lister = Lister::new(tree, symbols);
    lister.items.reserve(expected_items);
    lister.extents = vec![Span::default(); tree.len()];
    lister.names = tree
        .names()
        .map(|name| lister.symbols.id(name.into()))
        .collect();
    let mut subtrees = subtrees.iter().peekable();
    let mut id = NodeId::ROOT;
    while id.index() < tree.len() {
        lister.close_before(id);
        while subtrees.next_if(|(node, _)| *node < id).is_some() {}
        id = match subtrees.next_if(|(node, _)| *node == id) {
            Some(&(_, symbol)) => lister.add_subtree(id, symbol),
            None => lister.visit(id),
        };
    }
    lister.close_before(id);
    lister.finish()
}

/// The tokens of one stretch of a tree, all as words.
pub fn tokens_in<'t>(tree: &'t Tree, span: Span, symbols: &mut Symbols<'t>) -> Vec<Item> {
    let mut lister = Lister::new(tree, symbols);
    for leaf in tree.leaves_in(span) {
        lister.add_tokens(leaf, tree[leaf].span.clip(span), Purpose::Word);
    }
    lister.items
}

struct Lister<'s, 't> {
    tree: &'t Tree,
    symbols: &'s mut Symbols<'t>,
    /// The symbol of each of the tree's names.
    names: Vec<u32>,
    items: Vec<Item>,
    extents: Vec<Span>,
    open: Vec<OpenNode>,
    /// How many of the open nodes have had a token. The others get their start with their first.
    started: usize,
    /// The least boundary before the next item that is no opening markup.
    owed: u8,
    /// The end of the last sign of prose, if no word has followed it.
    last_sign: Option<usize>,
}

#[derive(Clone, Copy)]
struct OpenNode {
    id: NodeId,
    content: Content,
}

impl<'s, 't> Lister<'s, 't> {
    fn new(tree: &'t Tree, symbols: &'s mut Symbols<'t>) -> Lister<'s, 't> {
        Lister {
            tree,
            symbols,
            names: Vec::new(),
            items: Vec::new(),
            extents: Vec::new(),
            open: Vec::new(),
            started: 0,
            owed: boundary::EDGE,
            last_sign: None,
        }
    }

    fn finish(mut self) -> Listing {
        self.items.shrink_to_fit();
        let mut sums = Vec::with_capacity(self.items.len() + 1);
        let mut sum = 0;
        for item in &self.items {
            sums.push(sum);
            sum += item.text_weight() as u32;
        }
        sums.push(sum);
        Listing {
            items: self.items,
            extents: self.extents,
            sums,
        }
    }

    /// Lists or opens a node, and returns the next one to visit.
    fn visit(&mut self, id: NodeId) -> NodeId {
        let tree = self.tree;
        let parent = self.open.last();
        let purpose = parent.map_or(Purpose::Word, |parent| parent.content.purpose_of(id));
        if purpose == Purpose::Word && !tree[id].kind.is_leaf() {
            let content = Content::of(tree, id);
            self.open.push(OpenNode { id, content });
            return id.next();
        }
        for leaf in tree.subtree(id).filter(|&id| tree[id].kind.is_leaf()) {
            self.add_tokens(leaf, tree[leaf].span, purpose);
        }
        tree[id].after
    }

    fn add_subtree(&mut self, id: NodeId, symbol: u32) -> NodeId {
        let span = self.tree[id].span.trimmed(self.tree.text());
        self.start_open_nodes(span.start());
        self.owe(self.boundary_around(id));
        let words = (span.len() / BYTES_PER_WORD).clamp(1, 255) as u8;
        self.push(Purpose::Subtree, id, span, symbol, words);
        self.extents[id.index()] = Span::new(self.items.len() - 1, self.items.len());
        self.owe(self.boundary_around(id));
        self.tree[id].after
    }

    fn add_tokens(&mut self, leaf: NodeId, span: Span, purpose: Purpose) {
        let (text, kind) = (self.tree.text(), self.tree[leaf].kind);
        if kind == Kind::Layout {
            return;
        }
        let escapes = self.tree[leaf].escapes;
        let may_respell = escapes.may_respell(span.of(text));
        for token in escapes.tokens(text, span) {
            self.start_open_nodes(token.start());
            let characters = if may_respell {
                escapes.decode(token.of(text))
            } else {
                token.of(text).into()
            };
            let is_word = kind != Kind::Markup && tokens::is_word(&characters);
            let id = self.symbols.id(characters);
            self.push(purpose, leaf, token, id, u8::from(is_word));
            if kind != Kind::Markup && purpose == Purpose::Word {
                self.last_sign = (!is_word && kind == Kind::Prose).then_some(token.end());
            }
        }
        if kind == Kind::Verbatim && span.of(text).ends_with('\n') {
            self.owe(boundary::SENTENCE);
        }
    }

    fn start_open_nodes(&mut self, offset: usize) {
        while let Some(&OpenNode { id, .. }) = self.open.get(self.started) {
            self.started += 1;
            self.extents[id.index()] = Span::at(self.items.len());
            if self.has_ends(id) {
                self.owe(self.boundary_around(id));
                self.push(Purpose::Start, id, Span::at(offset), self.label(id), 0);
                if self.tree[id].kind.is_block() {
                    self.owe(boundary::SENTENCE);
                }
            }
        }
    }

    /// Closes the nodes that end before `next`.
    fn close_before(&mut self, next: NodeId) {
        let tree = self.tree;
        while let Some(OpenNode { id, .. }) = self.open.pop_if(|top| tree[top.id].after <= next) {
            if self.started <= self.open.len() {
                continue;
            }
            self.started = self.open.len();
            if self.has_ends(id) {
                self.end_node(id);
            }
            let start = self.extents[id.index()].start();
            self.extents[id.index()] = Span::new(start, self.items.len());
        }
    }

    fn end_node(&mut self, id: NodeId) {
        let offset = self.items.last().map_or(0, |last| last.span.end());
        let closing = self.items.iter().rev();
        let closing = closing.take_while(|item| item.purpose == Purpose::Closing);
        let content_end = self.items.len() - closing.count();
        self.push(Purpose::End, id, Span::at(offset), self.label(id), 0);
        if self.tree[id].kind.is_block() {
            let edge = &mut self.items[content_end].boundary;
            *edge = boundary::SENTENCE.max(*edge);
        }
        self.owe(self.boundary_around(id));
    }

    fn push(&mut self, purpose: Purpose, node: NodeId, span: Span, id: u32, words: u8) {
        let mut strength = match purpose {
            Purpose::Opening => 0,
            _ => std::mem::take(&mut self.owed),
        };
        let last_end = self.items.last().map_or(0, |last| last.span.end());
        if strength < boundary::SENTENCE
            && matches!(purpose, Purpose::Start | Purpose::Word)
            && self.sentence_ends_at(last_end)
        {
            strength += boundary::SENTENCE;
        }
        if strength >= boundary::SENTENCE {
            self.last_sign = None;
        }
        if last_end < span.start() {
            strength += boundary::SPACE;
        }
        self.items.push(Item {
            span,
            id,
            node,
            purpose,
            boundary: strength,
            words,
            column: 0,
        });
    }

    fn sentence_ends_at(&self, offset: usize) -> bool {
        let text = self.tree.text();
        self.last_sign
            .is_some_and(|sign| tokens::ends_sentence(&text[..sign], &text[offset..]))
    }

    fn owe(&mut self, strength: u8) {
        self.owed = self.owed.max(strength);
    }

    fn has_ends(&self, id: NodeId) -> bool {
        !matches!(self.tree[id].kind, Kind::Document | Kind::Section)
    }

    /// A number for a node's kind and name. There are fewer than 32 kinds.
    fn label(&self, id: NodeId) -> u32 {
        let node = &self.tree[id];
        self.names[node.name.index()] << 5 | node.kind as u32
    }

    fn boundary_around(&self, id: NodeId) -> u8 {
        let node = &self.tree[id];
        match node.kind {
            Kind::Verbatim | Kind::Comment => boundary::SENTENCE,
            kind if kind.is_block() => {
                boundary::BLOCK + 2 * RANKED_DEPTH.saturating_sub(node.depth) as u8
            }
            _ => boundary::INLINE,
        }
    }
}
