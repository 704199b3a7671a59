//! Writes down a [`Reading`] as a reader describes it, and keeps it well formed.

use super::{Block, BlockId, CellShape, Content, Reading, Role, Run, Styles};
use crate::limits;
use crate::span::Span;
use crate::tree::{Escapes, NodeId, Tree};

/// Blocks nested deeper than this are flattened into the one around them. Browsers stop nesting at
/// [`limits::DEPTH`], and a block may take several elements.
const DEEPEST: usize = limits::DEPTH / 8;

pub struct Scribe<'t> {
    pub tree: &'t Tree,
    /// What the next run gets.
    pub styles: Styles,
    pub link: Option<usize>,
    reading: Reading,
    /// Outermost first.
    open: Vec<OpenBlock>,
    footnotes: usize,
}

struct OpenBlock {
    id: BlockId,
    /// Whether the scribe opened it, because what came next needed it.
    is_implied: bool,
    /// How many items a list has so far.
    items: u32,
}

/// What [`Scribe::open`] did, for [`Scribe::close`].
#[derive(Clone, Copy)]
#[must_use]
pub struct Opened(Option<BlockId>);

impl<'t> Scribe<'t> {
    pub fn new(tree: &'t Tree) -> Scribe<'t> {
        let mut scribe = Scribe {
            tree,
            styles: Styles::default(),
            link: None,
            reading: Reading {
                blocks: Vec::new(),
                runs: Vec::new(),
                targets: Vec::new(),
            },
            open: Vec::new(),
            footnotes: 0,
        };
        scribe.push(Role::Document, NodeId::ROOT, false);
        scribe
    }

    pub fn finish(mut self) -> Reading {
        self.close_from(0);
        self.reading
    }

    /// Opens a block, which ends an open paragraph unless it floats. Within a heading, code and
    /// the like, only blocks that float are opened.
    pub fn open(&mut self, role: Role, node: NodeId) -> Opened {
        if !role.floats() {
            self.end_paragraph();
        }
        if self.open.len() > DEEPEST || self.role().holds_text() && !role.floats() {
            return Opened(None);
        }
        if !role.floats() {
            self.make_room_for(&role);
        }
        Opened(Some(self.push(role, node, false)))
    }

    /// Closes a block and all in it, unless something has ended it already.
    pub fn close(&mut self, opened: Opened) {
        if let Some(index) = self.open.iter().rposition(|open| Some(open.id) == opened.0) {
            self.close_from(index);
        }
    }

    /// Makes the next text start a paragraph, if one is open.
    pub fn end_paragraph(&mut self) {
        if *self.role() == Role::Paragraph {
            self.close_from(self.open.len() - 1);
        }
    }

    /// The role of the innermost open block.
    pub fn role(&self) -> &Role {
        &self.reading[self.current()].role
    }

    /// Records where a link leads, and returns the value for [`link`](Self::link).
    pub fn add_target(&mut self, target: String) -> Option<usize> {
        self.reading.targets.push(target);
        Some(self.reading.targets.len() - 1)
    }

    /// Adds a part of a leaf as it is written, but for its character references.
    pub fn text(&mut self, span: Span) {
        let escapes = self.tree[self.tree.leaf_at(span.start())].escapes;
        self.add_text(span, escapes);
    }

    /// Adds any stretch of the source exactly as it is written.
    pub fn source(&mut self, span: Span) {
        self.add_text(span, Escapes::None);
    }

    /// Adds blanks that part two words. Between blocks they are nothing.
    pub fn blanks(&mut self, span: Span) {
        if !self.role().keeps_blanks() {
            return self.source(span);
        }
        // Here the layout is the margin of some container, and only its line ends are shown.
        let text = span.of(self.tree.text());
        for at in memchr::memchr_iter(b'\n', text.as_bytes()) {
            self.source(Span::new(span.start() + at, span.start() + at + 1));
        }
    }

    /// Adds what a span prints.
    pub fn words(&mut self, span: Span, words: impl Into<String>) {
        self.atom(span, Content::Words(words.into()));
    }

    /// Adds something that is kept or replaced whole. A span that reaches back over earlier runs
    /// is cut short.
    pub fn atom(&mut self, span: Span, content: Content) {
        let at = self.at();
        let span = Span::new(span.start().max(at), span.end().max(at));
        if !self.role().holds_text() {
            self.make_room_for(&Role::Paragraph);
            self.imply(Role::Paragraph);
        }
        let block = self.current();
        self.extend(block, span);
        self.reading.runs.push(Run {
            span,
            block,
            styles: self.styles,
            link: self.link,
            content,
        });
    }

    fn add_text(&mut self, span: Span, escapes: Escapes) {
        let span = span.clip(Span::new(self.at(), self.tree.text().len()));
        let has_text = self.role().holds_text() && self.reading[self.current()].span.is_some();
        let is_needed = has_text || self.role().keeps_blanks() || !span.is_blank(self.tree.text());
        if is_needed && !span.is_empty() {
            self.atom(span, Content::Text(escapes));
        }
    }

    /// Where the last run ends.
    fn at(&self) -> usize {
        self.reading.runs.last().map_or(0, |run| run.span.end())
    }

    fn current(&self) -> BlockId {
        self.open.last().map_or(BlockId::ROOT, |open| open.id)
    }

    /// Closes and opens implied blocks until the innermost one can hold a block of this role.
    fn make_room_for(&mut self, role: &Role) {
        while self.open.last().is_some_and(|open| open.is_implied) && !self.leads_to(role) {
            self.close_from(self.open.len() - 1);
        }
        while let Some(between) = missing_between(self.role(), role) {
            self.imply(between);
        }
    }

    /// Whether the innermost block is one that `role` needs around it.
    fn leads_to(&self, role: &Role) -> bool {
        match role {
            Role::Item(_) => matches!(self.role(), Role::List(_)),
            Role::Term | Role::Definition => *self.role() == Role::Terms,
            Role::Row => *self.role() == Role::Table,
            Role::Cell(_) => matches!(self.role(), Role::Table | Role::Row),
            _ => matches!(
                self.role(),
                Role::Item(_) | Role::Definition | Role::Cell(_)
            ),
        }
    }

    fn imply(&mut self, role: Role) {
        let node = self.reading[self.current()].node;
        self.push(role, node, true);
    }

    fn push(&mut self, role: Role, node: NodeId, is_implied: bool) -> BlockId {
        let id = BlockId(self.reading.blocks.len());
        let role = self.numbered(role, is_implied);
        let parent = self.current();
        let is_hidden =
            matches!(role, Role::Aside(_)) || id != BlockId::ROOT && self.reading[parent].is_hidden;
        self.reading.blocks.push(Block {
            role,
            parent,
            node,
            span: None,
            is_hidden,
        });
        self.open.push(OpenBlock {
            id,
            is_implied,
            items: 0,
        });
        id
    }

    /// Gives an item or a footnote its number.
    fn numbered(&mut self, role: Role, is_implied: bool) -> Role {
        match role {
            Role::Item(_) if !is_implied => {
                let (&Role::List(Some(first)), Some(list)) =
                    (&self.role().clone(), self.open.last_mut())
                else {
                    return Role::Item(None);
                };
                list.items += 1;
                Role::Item(Some(first.saturating_add(list.items - 1)))
            }
            Role::Footnote(label) if label.is_empty() => {
                self.footnotes += 1;
                Role::Footnote(self.footnotes.to_string())
            }
            role => role,
        }
    }

    fn close_from(&mut self, index: usize) {
        while self.open.len() > index {
            let block = &self.reading[self.current()];
            if matches!(block.role, Role::Cell(_)) && block.span.is_none() {
                let start = self.tree[block.node].span.start();
                self.atom(Span::at(start), Content::Nothing);
                continue;
            }
            let (parent, span) = (block.parent, block.span);
            self.open.pop();
            if let Some(span) = span {
                self.extend(parent, span);
            }
        }
    }

    fn extend(&mut self, id: BlockId, span: Span) {
        let known = &mut self.reading.blocks[id.0].span;
        *known = Some(known.map_or(span, |known| Span::new(known.start(), span.end())));
    }
}

/// The outermost block that has to stand between a container and a block that is to go into it.
fn missing_between(outer: &Role, inner: &Role) -> Option<Role> {
    match (outer, inner) {
        (Role::List(_), Role::Item(_))
        | (Role::Terms, Role::Term | Role::Definition)
        | (Role::Table, Role::Row | Role::Caption)
        | (Role::Row, Role::Cell(_)) => None,
        (Role::List(_), _) => Some(Role::Item(None)),
        (Role::Terms, _) => Some(Role::Definition),
        (Role::Table, _) => Some(Role::Row),
        (Role::Row, _) => Some(Role::Cell(CellShape::PLAIN)),
        (_, Role::Item(_)) => Some(Role::List(None)),
        (_, Role::Term | Role::Definition) => Some(Role::Terms),
        (_, Role::Row | Role::Cell(_)) => Some(Role::Table),
        _ => None,
    }
}
