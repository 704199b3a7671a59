//! Walks the grammar's tree, and lists the elements that it has read soundly.
//!
//! An element is sound if it holds no error and the grammar has nested it as HTML does. The grammar
//! lacks some of HTML's rules. It puts a `ul` inside an open `p`, for one, and `body` inside an
//! open `head`. The sound elements inside an unsound one are still used.

use std::ops::Range;

use tree_sitter::{Node, TreeCursor};

use super::grammar::SyntaxTree;
use super::names::{element_type, ends_before};
use super::nodes::{self, Symbol, SymbolTable};
use crate::parse::tags::{Attribute, Lexeme, LexemeKind};
use crate::parse::vocabulary::{EndTag, local_name};
use crate::span::Span;

/// The grammar's tags in document order, and which of them can be used.
#[derive(Default)]
pub struct Events {
    pub list: Vec<Event>,
    pub attributes: Vec<Attribute>,
    /// The largest sound elements in order, or one run for a document that is sound as a whole.
    pub runs: Vec<BalancedEvents>,
}

pub enum Event {
    Open {
        tag: Lexeme,
        /// Indices into [`Events::attributes`].
        attributes: Span,
    },
    /// The end tag of the innermost element.
    Close(Span),
    /// The innermost element has no end tag, and ends before this offset.
    ImpliedClose(usize),
    /// A comment or the doctype.
    Other(Lexeme),
}

/// Events that close every element that they open.
pub struct BalancedEvents {
    /// The offset at which the first one starts.
    pub start: usize,
    pub events: Range<usize>,
}

impl Event {
    pub fn start(&self) -> usize {
        match self {
            Event::Open { tag: lexeme, .. } | Event::Other(lexeme) => lexeme.span.start(),
            Event::Close(end_tag) => end_tag.start(),
            Event::ImpliedClose(at) => *at,
        }
    }
}

pub fn events(syntax: &SyntaxTree, text: &str) -> Events {
    let root = syntax.root();
    let mut walker = Walker {
        text,
        symbols: SymbolTable::new(&root.language()),
        events: Events::default(),
        parents: Vec::new(),
        ended: Vec::new(),
    };
    let mut cursor = root.walk();
    if !cursor.goto_first_child() {
        return walker.events;
    }
    walker.enter(root);
    loop {
        if walker.visit(&mut cursor) {
            continue;
        }
        while !cursor.goto_next_sibling() {
            cursor.goto_parent();
            if walker.parents.len() == 1 {
                return walker.finish();
            }
            walker.leave();
        }
    }
}

struct Walker<'t> {
    text: &'t str,
    symbols: SymbolTable,
    events: Events,
    /// The nodes above the cursor, from the document down.
    parents: Vec<Parent<'t>>,
    /// The names of the elements that just ended without an end tag. What comes next must imply
    /// that.
    ended: Vec<&'t str>,
}

struct Parent<'t> {
    /// The name in its start tag. It is empty for the document, an error and a misread tag.
    name: &'t str,
    /// The end tag that it still waits for.
    end_tag: EndTag,
    first_event: usize,
    is_sound: bool,
}

impl<'t> Walker<'t> {
    /// Reads the node at the cursor. Returns whether the cursor went down to a child that is still
    /// to read.
    fn visit(&mut self, cursor: &mut TreeCursor<'_>) -> bool {
        let node = cursor.node();
        let is_sound = match self.symbols.of(node) {
            Symbol::Element => {
                self.element(cursor);
                return false;
            }
            Symbol::EndTag => self.end_tag(node),
            Symbol::Text => self.ended.is_empty(),
            Symbol::RawText => nodes::is_whole_raw_text(node, self.text),
            Symbol::Comment => self.other(Some(nodes::comment(node))),
            Symbol::Doctype => self.other(nodes::doctype(node, self.text)),
            _ if node.is_error() && cursor.goto_first_child() => {
                self.enter(node);
                return true;
            }
            _ => false,
        };
        self.require(is_sound);
        false
    }

    /// Opens the element at the cursor, and leaves the cursor on its start tag.
    fn element(&mut self, cursor: &mut TreeCursor<'_>) {
        let node = cursor.node();
        if !cursor.goto_first_child() {
            return self.require(false);
        }
        let earlier = self.events.attributes.len();
        let Some(tag) = nodes::start_tag(
            cursor,
            &self.symbols,
            self.text,
            &mut self.events.attributes,
        ) else {
            self.enter(node);
            return self.require(false);
        };
        let name = tag.inner.of(self.text);
        self.require(self.may_start(local_name(name)));
        self.close_ended(tag.span.start());
        self.enter(node);
        let attributes = Span::new(earlier, self.events.attributes.len());
        self.events.list.push(Event::Open { tag, attributes });
        if let Some(parent) = self.parents.last_mut() {
            parent.name = name;
            if tag.kind == LexemeKind::StartTag {
                parent.end_tag = element_type(local_name(name)).end_tag;
            }
        }
    }

    /// Whether HTML agrees that an element of this name starts here, after the ends just implied.
    fn may_start(&self, name: &str) -> bool {
        let Some(parent) = self.parents.last() else {
            return false;
        };
        let fits_parent = match parent.end_tag {
            EndTag::Needed => true,
            EndTag::Optional => !ends_before(local_name(parent.name), name),
            EndTag::Never => parent.name.is_empty(),
            EndTag::Raw => false,
        };
        fits_parent
            && self
                .ended
                .iter()
                .all(|ended| ends_before(local_name(ended), name))
    }

    /// Closes the innermost element with its end tag. Returns whether HTML agrees.
    fn end_tag(&mut self, node: Node<'_>) -> bool {
        let Some(parent) = self.parents.last_mut() else {
            return false;
        };
        let awaited = std::mem::replace(&mut parent.end_tag, EndTag::Never);
        let name = parent.name;
        let Some(span) = nodes::end_tag(node, self.text, name.len()) else {
            return false;
        };
        let closes_child = self
            .ended
            .iter()
            .any(|ended| ended.eq_ignore_ascii_case(name));
        self.close_ended(span.start());
        self.events.list.push(Event::Close(span));
        awaited != EndTag::Never && !closes_child
    }

    /// Lists a comment or a doctype. Returns whether HTML sees it as one, and in the same element.
    fn other(&mut self, lexeme: Option<Lexeme>) -> bool {
        self.events.list.extend(lexeme.map(Event::Other));
        let in_raw_text = self
            .parents
            .last()
            .is_some_and(|parent| parent.end_tag == EndTag::Raw);
        lexeme.is_some() && self.ended.is_empty() && !in_raw_text
    }

    fn enter(&mut self, node: Node<'_>) {
        self.parents.push(Parent {
            name: "",
            end_tag: EndTag::Never,
            first_event: self.events.list.len(),
            is_sound: !node.has_error(),
        });
    }

    /// Leaves an element or an error. A sound element that has its own end becomes a run.
    fn leave(&mut self) {
        let Some(left) = self.parents.pop() else {
            return;
        };
        match left.end_tag {
            EndTag::Never if left.is_sound => self.add_run(left.first_event),
            EndTag::Optional if left.is_sound => self.ended.push(left.name),
            _ => {
                self.ended.clear();
                self.require(false);
            }
        }
    }

    fn finish(mut self) -> Events {
        if self.parents.iter().all(|document| document.is_sound) {
            self.close_ended(self.text.len());
            self.add_run(0);
        }
        self.events
    }

    /// Makes a run of the events from `first` on, in place of the runs among them.
    fn add_run(&mut self, first: usize) {
        let Events { list, runs, .. } = &mut self.events;
        while runs.pop_if(|run| run.events.start >= first).is_some() {}
        if let Some(event) = list.get(first) {
            runs.push(BalancedEvents {
                start: event.start(),
                events: first..list.len(),
            });
        }
    }

    fn close_ended(&mut self, at: usize) {
        let closes = self.ended.drain(..).map(|_| Event::ImpliedClose(at));
        self.events.list.extend(closes);
    }

    /// Makes the innermost parent unsound unless `condition` holds.
    fn require(&mut self, condition: bool) {
        if let Some(parent) = self.parents.last_mut() {
            parent.is_sound &= condition;
        }
    }
}
