//! Builds a [`Tree`] from left to right.
//!
//! Whatever a parser asks for, the leaves tile the text: bytes that it skips become layout if they
//! are blank and markup if not, and bytes that it names twice count the first time.

mod facts;

use std::hash::{BuildHasher, Hasher};
use std::sync::OnceLock;

use foldhash::fast::FixedState;

use super::citations::Labels;
use super::names::Names;
use super::properties::Properties;
use super::{Blanks, Escapes, Kind, Name, Node, NodeId, Property, Tree, UnknownSigns};
use crate::limits::{self, Fallback};
use crate::span::{Span, is_blank};

pub struct Builder {
    tree: Tree,
    at: usize,
    open: Vec<NodeId>,
    /// The headings in force, outermost first.
    chapters: Vec<usize>,
    next_gap: Option<NextGap>,
    failure: Option<Fallback>,
}

/// The rule for blanks that are still to be added, if they start at this offset.
#[derive(Clone, Copy)]
struct NextGap {
    at: usize,
    blanks: Blanks,
}

impl Builder {
    pub fn new(text: &str) -> Builder {
        let nodes = Vec::with_capacity((text.len() / 12).min(limits::NODES) + 4);
        let tree = Tree {
            text: text.to_owned(),
            nodes,
            names: Names::new(),
            headings: Vec::new(),
            keys: Vec::new(),
            local_keys: Vec::new(),
            labels: Labels::default(),
            unbalanced: Vec::new(),
            quiet: Vec::new(),
            unknown_signs: UnknownSigns::Any,
            has_fillers: false,
            find_template_comments: |_| Vec::new(),
            line_starts: OnceLock::new(),
        };
        let mut builder = Builder {
            tree,
            at: 0,
            open: Vec::new(),
            chapters: Vec::new(),
            next_gap: None,
            failure: None,
        };
        builder.open(Kind::Document, 0);
        builder
    }

    pub fn finish(mut self) -> Result<Tree, Fallback> {
        self.close_to(1);
        self.fill(self.tree.text.len());
        if let Some(failure) = self.failure {
            return Err(failure);
        }
        self.seal(NodeId::ROOT);
        Ok(self.tree)
    }

    /// Whether a limit was passed. Parsers stop when it was, which also bounds their recursion.
    pub fn failed(&self) -> bool {
        self.failure.is_some()
    }

    /// The end of what has been built.
    pub fn at(&self) -> usize {
        self.at
    }

    /// How many nodes are open.
    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// The innermost open node.
    pub fn current(&self) -> NodeId {
        self.open.last().copied().unwrap_or(NodeId::ROOT)
    }

    pub fn current_kind(&self) -> Kind {
        self.tree[self.current()].kind
    }

    /// The name of the node around the innermost open one.
    pub fn parent_name(&self) -> &str {
        self.tree.name(self.tree[self.current()].parent)
    }

    /// Whether a node of this kind is open.
    pub fn is_within(&self, kind: Kind) -> bool {
        self.open.iter().any(|&id| self.tree[id].kind == kind)
    }

    /// Opens a node at `start`, and returns the depth to [`close_to`](Self::close_to) at its end.
    pub fn open(&mut self, kind: Kind, start: usize) -> usize {
        self.open_named(kind, "", start)
    }

    /// As [`open`](Self::open). Where a format ignores the case of a name, give it in lower case.
    pub fn open_named(&mut self, kind: Kind, name: &str, start: usize) -> usize {
        self.fill(start);
        let depth = self.open.len();
        if depth > limits::DEPTH {
            self.failure = Some(Fallback::TooDeep);
        }
        let name = self.tree.names.intern(name);
        let id = self.push(kind, name, self.at, 0);
        self.open.push(id);
        depth
    }

    /// Opens a heading, and returns its depth as [`open`](Self::open) does.
    pub fn open_heading(&mut self, level: u8, start: usize) -> usize {
        let depth = self.open(Kind::Heading, start);
        self.set_level(level);
        depth
    }

    /// Whether the innermost open node has a property.
    pub fn has(&self, property: Property) -> bool {
        self.tree.has(self.current(), property)
    }

    /// Gives the innermost open node a level.
    pub fn set_level(&mut self, level: u8) {
        self.current_mut().level = level;
    }

    /// Gives the innermost open node a property.
    pub fn set(&mut self, property: Property) {
        self.current_mut().properties.insert(property);
    }

    /// Says which references the text holds from here to the end of the innermost open node.
    ///
    /// Nodes opened later inherit this, except for code, formulas and comments.
    pub fn set_escapes(&mut self, escapes: Escapes) {
        self.current_mut().escapes = escapes;
    }

    /// The references that text added here would hold.
    pub fn escapes(&self) -> Escapes {
        self.tree[self.current()].escapes
    }

    /// Says which blanks count from here to the end of the innermost open node.
    pub fn set_blanks(&mut self, blanks: Blanks) {
        self.current_mut().blanks = blanks;
    }

    /// As [`set_blanks`](Self::set_blanks), unless the rule in force keeps more.
    pub fn keep_at_least(&mut self, blanks: Blanks) {
        self.set_blanks(blanks.max(self.blanks()));
    }

    /// As [`set_blanks`](Self::set_blanks), to the end of the node that was opened at `depth`.
    pub fn set_blanks_from(&mut self, depth: usize, blanks: Blanks) {
        for id in self.open.iter().skip(depth) {
            self.tree.nodes[id.index()].blanks = blanks;
        }
    }

    /// The rule for blanks that are added here.
    pub fn blanks(&self) -> Blanks {
        self.tree[self.current()].blanks
    }

    /// Gives the blanks that come next a rule of their own, whichever node they end up in.
    ///
    /// Of two rules for one gap, the one that keeps more holds.
    pub fn set_next_gap(&mut self, blanks: Blanks) {
        let earlier = self.next_gap.filter(|gap| gap.at == self.at);
        self.next_gap = Some(NextGap {
            at: self.at,
            blanks: earlier.map_or(blanks, |gap| gap.blanks.max(blanks)),
        });
    }

    /// Says that an empty line makes no difference in the next gap, as between two items. That
    /// holds only among ordinary blocks, and not where more is kept.
    pub fn free_next_gap(&mut self) {
        if self.blanks() == Blanks::Wrapped {
            self.set_next_gap(Blanks::Collapsed);
        }
    }

    /// Says which signs at the start of a line may be unknown syntax, in the whole document.
    pub fn set_unknown_signs(&mut self, signs: UnknownSigns) {
        self.tree.unknown_signs = signs;
    }

    /// Says how [`Tree::template_comments`] finds them, in a format that templates are written in.
    pub fn set_template_comments(&mut self, find: fn(&Tree) -> Vec<Span>) {
        self.tree.find_template_comments = find;
    }

    /// Whether the last leaf that is not blank is markup.
    pub fn ends_in_markup(&self) -> bool {
        let mut nodes = self.tree.nodes.iter().rev();
        nodes
            .find(|node| node.kind.is_leaf() && !node.span.is_blank(&self.tree.text))
            .is_some_and(|leaf| leaf.kind == Kind::Markup)
    }

    /// Closes the innermost open node.
    pub fn close(&mut self) {
        self.close_to(self.depth() - 1);
    }

    /// Closes nodes until `depth` are open. The root stays open.
    pub fn close_to(&mut self, depth: usize) {
        while self.open.len() > depth.max(1) {
            if let Some(id) = self.open.pop() {
                self.seal(id);
            }
        }
    }

    /// Ends the node opened at `depth` with its closing markup.
    pub fn close_pair(&mut self, depth: usize, closer: Span) {
        self.close_to(depth + 1);
        self.leaf(Kind::Markup, closer.start(), closer.end());
        self.mark_paired();
        self.close_to(depth);
    }

    /// Notes that the innermost open node ends in closing markup.
    pub fn mark_paired(&mut self) {
        let id = self.current();
        self.tree.nodes[id.index()].paired =
            self.at > self.tree[id].span.start() && id != NodeId::ROOT;
    }

    /// Adds a leaf. Verbatim text becomes a leaf for each line.
    pub fn leaf(&mut self, kind: Kind, start: usize, end: usize) {
        if end <= start.max(self.at) {
            return;
        }
        self.fill(start);
        while kind == Kind::Verbatim
            && let Some(feed) = memchr::memchr(b'\n', &self.tree.text.as_bytes()[self.at..end - 1])
            && !self.failed()
        {
            self.push_leaf(kind, self.at + feed + 1);
        }
        self.push_leaf(kind, end);
    }

    /// Adds a leaf that has a rule of its own for its blanks. It must not be verbatim.
    pub fn leaf_with(&mut self, kind: Kind, span: Span, blanks: Blanks) {
        if let Some(leaf) = self.new_leaf(kind, span) {
            leaf.blanks = blanks;
        }
    }

    /// Adds the prefix that continues a container on a later line.
    pub fn line_prefix(&mut self, start: usize, end: usize) {
        if let Some(leaf) = self.new_leaf(Kind::Layout, Span::new(start, end)) {
            leaf.properties.insert(Property::LinePrefix);
        }
    }

    /// Adds layout that is not blank, and reads as if it were not there.
    pub fn filler(&mut self, span: Span) {
        if let Some(leaf) = self.new_leaf(Kind::Layout, span) {
            leaf.properties.insert(Property::Filler);
            leaf.blanks = Blanks::Free;
            self.tree.has_fillers = true;
        }
    }

    /// Adds markup that has other spellings. See [`Escapes::Synonyms`].
    pub fn synonym(&mut self, span: Span) {
        if let Some(leaf) = self.new_leaf(Kind::Markup, span) {
            leaf.escapes = Escapes::Synonyms;
        }
    }

    /// Adds a node with opening markup, content that is taken as written, and closing markup.
    pub fn enclosed(&mut self, kind: Kind, whole: Span, content: Kind, inner: Span) {
        self.open(kind, whole.start());
        self.enclose(whole, content, inner);
    }

    /// Fills the node just opened as [`enclosed`](Self::enclosed) does, and closes it.
    pub fn enclose(&mut self, whole: Span, content: Kind, inner: Span) {
        let depth = self.depth() - 1;
        self.set_escapes(Escapes::None);
        self.leaf(Kind::Markup, whole.start(), inner.start());
        self.leaf(content, inner.start(), inner.end());
        if inner.end() < whole.end() {
            self.close_pair(depth, Span::new(inner.end(), whole.end()));
        }
        self.close_to(depth);
    }

    /// Opens the section that a heading at `start` owns, after closing those that it ends.
    pub fn open_section(&mut self, level: u8, start: usize) {
        while self.current_kind() == Kind::Section && self.tree[self.current()].level >= level {
            self.close();
        }
        self.open(Kind::Section, start);
        self.set_level(level);
    }

    /// Puts the blocks directly below `parent` in the flow of its text, once it has shown itself to
    /// hold some. The generic ones become inline.
    pub fn inline_children(&mut self, parent: NodeId) {
        let mut child = parent.next();
        // A node that is still open has no `after` yet, and ends the walk.
        while let Some(node) = self.tree.nodes.get_mut(child.index())
            && node.after > child
        {
            if node.kind == Kind::Block {
                node.kind = Kind::Inline;
            } else if node.kind.is_block() {
                node.properties.insert(Property::InFlow);
            }
            child = node.after;
        }
    }

    /// Adds the nodes and headings of a tree whose text stands here, as children of the innermost
    /// open node. Its keys and labels are left out, since they hold only within it.
    pub fn graft(&mut self, other: &Tree) {
        let (start, shift) = (self.at, self.tree.nodes.len() - 1);
        let (parent, depth) = (self.current(), self.open.len() as u16 - 1);
        if shift + other.len() > limits::NODES {
            self.failure = Some(Fallback::TooManyNodes);
        } else if other
            .nodes
            .iter()
            .any(|node| usize::from(node.depth + depth) > limits::DEPTH)
        {
            self.failure = Some(Fallback::TooDeep);
        }
        let moved = |id: NodeId| NodeId::from_index(id.index() + shift);
        for id in other.ids().skip(1) {
            let node = &other[id];
            let name = self.tree.names.intern(other.name(id));
            self.tree.nodes.push(Node {
                span: node.span.after(start),
                depth: node.depth + depth,
                name,
                parent: if node.parent == NodeId::ROOT {
                    parent
                } else {
                    moved(node.parent)
                },
                after: moved(node.after),
                ..node.clone()
            });
        }
        self.fold_into(parent, other[NodeId::ROOT].hash);
        for heading in &other.headings {
            self.heading(
                heading.level,
                start + heading.scope.start(),
                heading.title.after(start),
            );
        }
        self.tree
            .unbalanced
            .extend(other.unbalanced.iter().map(|span| span.after(start)));
        self.at = start + other.text.len();
    }

    /// Covers the bytes up to `end` that the parser did not name.
    pub fn fill(&mut self, end: usize) {
        while self.at < end && !self.failed() {
            let rest = &self.tree.text.as_bytes()[self.at..end];
            let blank = is_blank(rest[0]);
            let length = rest
                .iter()
                .position(|&b| is_blank(b) != blank)
                .unwrap_or(rest.len());
            self.push_leaf(
                if blank { Kind::Layout } else { Kind::Markup },
                self.at + length,
            );
        }
    }

    /// Adds a leaf that is not verbatim, and returns it unless it is empty.
    fn new_leaf(&mut self, kind: Kind, span: Span) -> Option<&mut Node> {
        if span.end() <= span.start().max(self.at) {
            return None;
        }
        self.leaf(kind, span.start(), span.end());
        self.tree.nodes.last_mut()
    }

    fn current_mut(&mut self) -> &mut Node {
        let id = self.current();
        &mut self.tree.nodes[id.index()]
    }

    fn push_leaf(&mut self, kind: Kind, end: usize) {
        let mut hasher = FixedState::with_seed(kind as u64).build_hasher();
        hasher.write(&self.tree.text.as_bytes()[self.at..end]);
        let hash = hasher.finish();
        let id = self.push(kind, Name::NONE, end, hash);
        let leaf = &mut self.tree.nodes[id.index()];
        leaf.after = id.next();
        if let Some(NextGap { at, blanks }) = self.next_gap.take()
            && at == self.at
            && kind == Kind::Layout
        {
            leaf.blanks = blanks;
        }
        self.at = end;
        self.fold_into(self.current(), hash);
    }

    fn push(&mut self, kind: Kind, name: Name, end: usize, hash: u64) -> NodeId {
        if self.tree.nodes.len() >= limits::NODES {
            self.failure = Some(Fallback::TooManyNodes);
        }
        let (span, depth) = (Span::new(self.at, end), self.open.len() as u16);
        let parent = self.tree.nodes.get(self.current().index());
        let escapes = match kind {
            Kind::Markup | Kind::Layout => Escapes::None,
            Kind::Code | Kind::Literal | Kind::Formula | Kind::Comment => Escapes::None,
            _ => parent.map_or(Escapes::None, |parent| parent.escapes),
        };
        let blanks = parent.map_or(Blanks::Exact, |parent| parent.blanks.inherited_by(kind));
        let mut properties = Properties::default();
        if kind == Kind::Comment
            || parent.is_some_and(|parent| parent.properties.contains(Property::Hidden))
        {
            properties.insert(Property::Hidden);
        }
        self.tree.nodes.push(Node {
            span,
            kind,
            paired: false,
            depth,
            name,
            level: 0,
            escapes,
            blanks,
            properties,
            parent: self.current(),
            after: NodeId::ROOT,
            hash,
        });
        NodeId(self.tree.nodes.len() as u32 - 1)
    }

    /// Fixes the end and the hash of a node that has all its children.
    fn seal(&mut self, id: NodeId) {
        let after = NodeId(self.tree.nodes.len() as u32);
        // A title's level may follow from its place alone, and a move must not change its hash.
        let level = match self.tree[id].kind {
            Kind::Section => self.tree[id].level,
            _ => 0,
        };
        let identity = (self.tree.label(id), level);
        self.fold_into(id, FixedState::default().hash_one(identity));
        let node = &mut self.tree.nodes[id.index()];
        (node.span, node.after) = (Span::new(node.span.start(), self.at), after);
        let (parent, hash) = (node.parent, node.hash);
        if id != NodeId::ROOT {
            self.fold_into(parent, hash);
        }
    }

    fn fold_into(&mut self, id: NodeId, value: u64) {
        let hash = &mut self.tree.nodes[id.index()].hash;
        *hash = (hash.rotate_left(23) ^ value).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    }
}
