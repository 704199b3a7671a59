//! One version's syntax, with what each node is to a redline.

use crate::parse::typst::syntax::{Syntax, SyntaxKind as S};
use crate::span::Span;

pub struct Version<'t> {
    pub text: &'t str,
    pub syntax: Syntax,
    roles: Vec<Role>,
    /// The leaves that have bytes, in order.
    leaves: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Running text.
    Text,
    /// A part of this formula, listing, address or reference, which is marked as a whole.
    Atom(usize),
    /// The sign of a heading, an item or an emphasis, or a blank in markup.
    Sign,
    /// Code that prints something where it stands.
    Call,
    /// A rule, a definition, a label or a comment.
    Unprinted,
}

impl<'t> Version<'t> {
    pub fn new(text: &'t str) -> Version<'t> {
        let syntax = Syntax::parse(text);
        let mut roles = vec![Role::Sign];
        for index in syntax.subtree(Syntax::ROOT).skip(1) {
            roles.push(role(&syntax, index, roles[syntax[index].parent]));
        }
        let all = syntax.subtree(Syntax::ROOT);
        let leaves = all.filter(|&index| syntax.is_leaf(index) && !syntax[index].span.is_empty());
        Version {
            text,
            leaves: leaves.collect(),
            syntax,
            roles,
        }
    }

    pub fn role(&self, index: usize) -> Role {
        self.roles[index]
    }

    pub fn text_of(&self, index: usize) -> &'t str {
        self.syntax[index].span.of(self.text)
    }

    /// The leaves that share a byte with a span, or that have an empty one strictly inside.
    pub fn leaves_in(&self, span: Span) -> &[usize] {
        let span_of = |&leaf: &usize| self.syntax[leaf].span;
        let first = (self.leaves).partition_point(|leaf| span_of(leaf).end() <= span.start());
        let end = (self.leaves).partition_point(|leaf| span_of(leaf).start() < span.end());
        &self.leaves[first..end.max(first)]
    }

    /// The leaf that holds the byte at an offset.
    pub fn leaf_at(&self, offset: usize) -> Option<usize> {
        self.leaves_in(Span::new(offset, offset + 1))
            .first()
            .copied()
    }

    /// Where the blanks end that start at an offset.
    pub fn after_blanks(&self, offset: usize) -> usize {
        self.text.len() - self.text[offset..].trim_ascii_start().len()
    }

    /// Whether the marker of an item stands at an offset.
    pub fn starts_item(&self, offset: usize) -> bool {
        let kind = self.leaf_at(offset).map(|leaf| self.syntax[leaf].kind);
        matches!(kind, Some(S::ListMarker | S::EnumMarker | S::TermMarker))
    }

    /// The atom that has an offset strictly inside it.
    pub fn atom_around(&self, offset: usize) -> Option<usize> {
        let leaf = self.leaf_at(offset)?;
        match self.role(leaf) {
            Role::Atom(atom) if self.syntax[atom].span.start() < offset => Some(atom),
            _ => None,
        }
    }

    /// Whether some code takes the text out of content, as `title.text` does. That fails on content
    /// with a mark in it. The `it.text` of a rule for raw text is no such case.
    pub fn reads_text_of_content(&self) -> bool {
        self.leaves.windows(3).any(|three| {
            let [owner, dot, field] = [0, 1, 2].map(|at| self.text_of(three[at]));
            self.syntax[three[2]].kind == S::Ident
                && (dot, field) == (".", "text")
                && !["it", "std"].contains(&owner)
        })
    }

    /// Whether a heading, an item or a paragraph starts in the blanks around an offset, or the text
    /// starts or ends there.
    pub fn is_block_edge(&self, offset: usize) -> bool {
        let start = self.text[..offset].trim_ascii_end().len();
        let end = self.after_blanks(offset);
        let ends_heading = self.text[start..end].contains('\n')
            && self.text[..start]
                .rsplit('\n')
                .next()
                .is_some_and(|line| line.trim_start().starts_with('='));
        let mut kinds = self
            .leaves_in(Span::new(start, end + 1))
            .iter()
            .map(|&leaf| self.syntax[leaf].kind);
        start == 0
            || end == self.text.len()
            || ends_heading
            || kinds.any(|kind| kind == S::Parbreak || opens_line(kind))
    }
}

fn opens_line(kind: S) -> bool {
    matches!(
        kind,
        S::HeadingMarker | S::ListMarker | S::EnumMarker | S::TermMarker
    )
}

fn role(syntax: &Syntax, index: usize, of_parent: Role) -> Role {
    let kind = syntax[index].kind;
    let is_statement = |index: usize| syntax[index].kind.is_stmt();
    match (of_parent, kind) {
        (Role::Atom(_), _) => of_parent,
        (_, S::LineComment | S::BlockComment | S::Shebang) => Role::Unprinted,
        (_, S::Markup) => Role::Sign,
        (Role::Call | Role::Unprinted, _) => of_parent,
        (_, S::Text | S::SmartQuote | S::Shorthand | S::Escape | S::Linebreak) => Role::Text,
        (_, S::Equation | S::Raw | S::Link | S::Ref) => Role::Atom(index),
        (_, S::Label | S::Semicolon | S::Error) => Role::Unprinted,
        (_, S::Hash) if syntax.next_sibling(index).is_some_and(is_statement) => Role::Unprinted,
        _ if is_statement(index) => Role::Unprinted,
        (_, S::Space | S::Parbreak | S::Strong | S::Emph | S::Star | S::Underscore | S::Colon) => {
            Role::Sign
        }
        (_, S::Heading | S::ListItem | S::EnumItem | S::TermItem) => Role::Sign,
        _ if opens_line(kind) => Role::Sign,
        _ => Role::Call,
    }
}
