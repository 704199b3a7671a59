//! typst-syntax's tree as a flat list, in which each node knows its bytes.
//!
//! That crate bounds nesting but not a chain such as `1 + 1 + …`, whose tree is as deep as the
//! chain is long, and is dropped by recursion. So its tree lives only here, on a stack that is
//! large enough for the text.

use std::ops::Index;

pub use typst_syntax::SyntaxKind;

use crate::span::Span;

/// The most stack that one link of a chain takes to drop, with room to spare.
const STACK_PER_LINK: usize = 256;
/// What the parser needs at its own limit of nesting.
const LEAST_STACK: usize = 4 << 20;
/// A text that is shorter fits on any thread's stack.
const SHORT_BYTES: usize = 2000;

/// The nodes in document order. The first is the root.
pub struct Syntax(Vec<Element>);

#[derive(Clone, Copy)]
pub struct Element {
    pub kind: SyntaxKind,
    pub span: Span,
    pub parent: usize,
    /// The first node after this subtree.
    pub after: usize,
}

impl Index<usize> for Syntax {
    type Output = Element;

    fn index(&self, index: usize) -> &Element {
        &self.0[index]
    }
}

impl Syntax {
    pub const ROOT: usize = 0;

    pub fn parse(text: &str) -> Syntax {
        if text.len() < SHORT_BYTES {
            return flattened(text);
        }
        // Each link of a chain has a sign or a blank.
        let links = text
            .bytes()
            .filter(|b| b.is_ascii() && !b.is_ascii_alphanumeric())
            .count();
        let builder = std::thread::Builder::new().stack_size(LEAST_STACK + links * STACK_PER_LINK);
        std::thread::scope(|scope| {
            let thread = builder.spawn_scoped(scope, || flattened(text));
            let outcome = thread.expect("the system has room for a thread").join();
            outcome.unwrap_or_else(|payload| std::panic::resume_unwind(payload))
        })
    }

    pub fn children(&self, index: usize) -> impl Iterator<Item = usize> + Clone {
        let end = self[index].after;
        let within = move |&child: &usize| child < end;
        let first = Some(index + 1).filter(within);
        std::iter::successors(first, move |&child| Some(self[child].after).filter(within))
    }

    /// The node and all below it.
    pub fn subtree(&self, index: usize) -> std::ops::Range<usize> {
        index..self[index].after
    }

    pub fn is_leaf(&self, index: usize) -> bool {
        self[index].after == index + 1
    }

    pub fn parent_kind(&self, index: usize) -> SyntaxKind {
        self[self[index].parent].kind
    }

    /// The next sibling that is no blank or comment.
    pub fn next_sibling(&self, index: usize) -> Option<usize> {
        let end = self[self[index].parent].after;
        let mut later = std::iter::successors(Some(self[index].after), |&next| {
            (next < end).then(|| self[next].after)
        });
        later.find(|&next| next < end && !self[next].kind.is_trivia())
    }

    /// The node after a `#`, its expression and the `;` that may end that.
    pub fn end_of_embedded(&self, hash: usize) -> usize {
        let (code, end) = (hash + 1, self[self[hash].parent].after);
        if code == end {
            return end;
        }
        let ends_it = |&next: &usize| self[next].kind == SyntaxKind::Semicolon;
        let semicolon = self.next_sibling(code).filter(ends_it);
        self[semicolon.unwrap_or(code)].after
    }

    /// The kind of the nearest leaf before a node that is no blank or comment.
    pub fn kind_before(&self, index: usize) -> Option<SyntaxKind> {
        let mut leaves = (0..index).rev().filter(|&earlier| self.is_leaf(earlier));
        leaves.find_map(|leaf| Some(self[leaf].kind).filter(|kind| !kind.is_trivia()))
    }

    /// What a name in code or in a formula does where it stands.
    pub fn usage(&self, name: usize) -> Usage {
        use SyntaxKind as S;
        let next = self.next_sibling(name).map(|next| self[next].kind);
        let parent = self[name].parent;
        match (self.kind_before(name), self[parent].kind) {
            (Some(S::Dot), _) => Usage::Member,
            (Some(S::Let | S::For | S::As), _) => Usage::Binding,
            (_, S::Params | S::Destructuring | S::ImportItemPath) => Usage::Binding,
            (_, S::Named) if next == Some(S::Colon) && self.parent_kind(parent) != S::Params => {
                Usage::Member
            }
            (_, S::Named) if next == Some(S::Colon) => Usage::Binding,
            _ => Usage::Value,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usage {
    /// It is given a value.
    Binding,
    /// It stands for its value.
    Value,
    /// It names a field or an argument.
    Member,
}

fn flattened(text: &str) -> Syntax {
    let root = typst_syntax::parse(text);
    let mut elements = Vec::with_capacity(text.len() / 4);
    // The nodes whose children are being listed. The root is the only child of nothing.
    let mut open = vec![(Syntax::ROOT, std::slice::from_ref(&root).iter())];
    let mut at = 0;
    while let Some((parent, children)) = open.last_mut() {
        let (parent, index) = (*parent, elements.len());
        let Some(node) = children.next() else {
            let Element { after, .. } = &mut elements[parent];
            *after = index;
            open.pop();
            continue;
        };
        elements.push(Element {
            kind: node.kind(),
            span: Span::new(at, at + node.len()),
            parent,
            after: index + 1,
        });
        match node.children().len() {
            0 => at += node.len(),
            _ => open.push((index, node.children())),
        }
    }
    Syntax(elements)
}
