//! Writes old content again, struck out and as what it was.
//!
//! No markup is copied. Tags come from a fixed list and keep no attribute but a cell's spans and a
//! list's first number, so no old script, handler, id or address comes back to life.

use super::additions::{self, DELETED};
use super::elements::{Content, Document, Sight};
use super::places::Spot;
use super::wording;
use crate::delta::{Delta, Relocation};
use crate::render::escape;
use crate::span::{Side, Span};
use crate::tree::{Kind, NodeId};

const BLOCKS: [&str; 25] = [
    "p",
    "h1",
    "h2",
    "h3",
    "h4",
    "h5",
    "h6",
    "ul",
    "ol",
    "li",
    "dl",
    "dt",
    "dd",
    "table",
    "caption",
    "thead",
    "tbody",
    "tfoot",
    "tr",
    "td",
    "th",
    "blockquote",
    "pre",
    "figure",
    "figcaption",
];
const INLINE: [&str; 15] = [
    "b", "strong", "i", "em", "cite", "dfn", "var", "code", "kbd", "samp", "tt", "sub", "sup",
    "small", "q",
];
const NUMERIC_ATTRIBUTES: [&str; 3] = ["colspan", "rowspan", "start"];

/// A stretch of the old text that is no longer there.
pub struct Removal<'d> {
    old: &'d Document<'d>,
    span: Span,
    /// The moves that took parts of it away, in order.
    pub moves: Vec<&'d Relocation>,
    /// Whether blanks alone are worth showing.
    pub shows_blanks: bool,
}

/// A whole block, or the words between two.
pub struct Piece {
    /// The name that it comes back under, if it is a block.
    pub block: Option<&'static str>,
    /// Its outermost nodes.
    nodes: Vec<NodeId>,
}

impl<'d> Removal<'d> {
    pub fn new(old: &'d Document<'d>, span: Span) -> Removal<'d> {
        Removal {
            old,
            span,
            moves: Vec::new(),
            shows_blanks: false,
        }
    }

    pub fn pieces(&self) -> Vec<Piece> {
        let (old, tree) = (self.old, self.old.tree);
        let mut pieces: Vec<Piece> = Vec::new();
        let mut at = self.span.start();
        while at < self.span.end() {
            let leaf = tree.leaf_at(at);
            let whole = tree
                .ancestors(leaf)
                .filter(|&id| old.is_element(id))
                .take_while(|&id| self.span.contains(tree[id].span.trimmed(tree.text())));
            let node = whole.last().unwrap_or(leaf);
            at = tree[node].span.end().max(at + 1);
            let is_block = !old.is_inline(node) && old.sight(node) == Sight::Text;
            match pieces.last_mut() {
                Some(words) if !is_block && words.block.is_none() => words.nodes.push(node),
                _ => pieces.push(Piece {
                    block: is_block.then(|| block_name(tree.name(node))),
                    nodes: vec![node],
                }),
            }
        }
        pieces
    }

    /// A piece as HTML that may stand at `spot`. It is empty if the piece showed nothing.
    pub fn html(&self, delta: &Delta, piece: &Piece, spot: Spot) -> String {
        let needs = Content::around(piece.block.unwrap_or("span"));
        let mut writer = Writer {
            removal: self,
            delta,
            is_in_link: spot.is_in_link,
            out: String::new(),
            open: Vec::new(),
            content: if piece.block.is_some() {
                needs
            } else {
                Content::Words
            },
            is_striking: false,
            shows_something: false,
        };
        for &node in &piece.nodes {
            writer.subtree(node);
        }
        writer.stop_striking();
        let shows_blanks = self.shows_blanks && spot.content.takes_text();
        let is_cell = needs == Content::Cells && spot.content == needs;
        if !writer.shows_something && !shows_blanks && !is_cell {
            return String::new();
        }
        let html = writer.out;
        let whole = match needs {
            _ if needs == spot.content => return html,
            Content::Words | Content::Anything => html,
            Content::Items => format!("<ul>{html}</ul>"),
            Content::Terms => format!("<dl>{html}</dl>"),
            Content::Rows => format!("<table>{html}</table>"),
            Content::Cells => format!("<table><tr>{html}</tr></table>"),
        };
        additions::fitted(&whole, spot.content)
    }

    /// The move that took away the byte at `offset`, or else the next one.
    fn move_from(&self, offset: usize) -> Option<&'d Relocation> {
        let passed = self
            .moves
            .partition_point(|moved| moved.spans.old.end() <= offset);
        self.moves.get(passed).copied()
    }
}

fn block_name(name: &str) -> &'static str {
    BLOCKS
        .into_iter()
        .find(|&known| known == name)
        .unwrap_or("div")
}

struct Writer<'w> {
    removal: &'w Removal<'w>,
    delta: &'w Delta,
    is_in_link: bool,
    out: String,
    open: Vec<OpenTag>,
    /// What may be written next.
    content: Content,
    /// Whether a `del` is open.
    is_striking: bool,
    shows_something: bool,
}

struct OpenTag {
    name: &'static str,
    /// The first node that is not in it.
    after: NodeId,
    /// What may stand around it.
    around: Content,
}

impl Writer<'_> {
    fn subtree(&mut self, root: NodeId) {
        let tree = self.removal.old.tree;
        let mut id = root;
        while id < tree[root].after {
            id = if self.node(id) {
                id.next()
            } else {
                tree[id].after
            };
            while let Some(tag) = self.open.pop_if(|tag| tag.after <= id) {
                self.stop_striking();
                self.out += &format!("</{}>", tag.name);
                self.content = tag.around;
            }
        }
    }

    /// Writes a leaf or the start of a node, and returns whether its children are to follow.
    fn node(&mut self, id: NodeId) -> bool {
        let (old, tree) = (self.removal.old, self.removal.old.tree);
        let span = tree[id].span.clip(self.removal.span);
        if matches!(old.sight(id), Sight::Hidden(_)) || tree[id].kind == Kind::Tag {
            return false;
        }
        if tree[id].kind.is_leaf() {
            self.leaf(id, span);
            return false;
        }
        let solid = span.trimmed(tree.text());
        let moved = self.removal.move_from(solid.start());
        if let Some(moved) = moved.filter(|moved| moved.spans.old.contains(solid))
            && tree[id].kind != Kind::Cell
        {
            self.tombstone(moved, solid);
            return false;
        }
        if old.is_object(id) {
            self.object(id);
        } else if old.is_element(id) && old.sight(id) == Sight::Text {
            self.start_tag(id);
        }
        old.sight(id) == Sight::Text
    }

    /// Writes the text of a leaf, with a label in place of each part that moved.
    fn leaf(&mut self, leaf: NodeId, mut rest: Span) {
        let (old, tree) = (self.removal.old, self.removal.old.tree);
        let is_text = old.is_text(leaf);
        // Words on both sides of a block's tag were apart.
        if !is_text && self.open.is_empty() && self.is_striking && !old.is_inline(old.owner(leaf)) {
            self.strike(" ");
        }
        while !rest.is_empty() {
            let moved = self.removal.move_from(rest.start());
            let taken = moved.map_or(Span::at(rest.end()), |moved| moved.spans.old.clip(rest));
            if is_text {
                let own = &tree.text()[rest.start()..taken.start()];
                self.strike(&tree[leaf].escapes.decode(own));
            }
            if let Some(moved) = moved.filter(|_| !taken.is_empty()) {
                self.tombstone(moved, taken);
            }
            rest = Span::new(taken.end(), rest.end());
        }
    }

    fn strike(&mut self, text: &str) {
        let is_blank = text.trim_ascii().is_empty();
        if text.is_empty() || is_blank && !self.content.takes_text() {
            return;
        }
        self.shows_something |= !is_blank;
        let html = escape::html_with_references(&text.replace('&', "&amp;"));
        if !self.content.takes_text() {
            return self.put(&format!("{}{html}{}", DELETED[0], DELETED[1]));
        }
        // Blanks between blocks need no mark.
        let needs_mark = !is_blank || self.content == Content::Words;
        if needs_mark && !std::mem::replace(&mut self.is_striking, true) {
            self.out += DELETED[0];
        }
        self.out += &html;
    }

    fn stop_striking(&mut self) {
        if std::mem::take(&mut self.is_striking) {
            self.out += DELETED[1];
        }
    }

    /// Writes the label of a move, if `part` is the first of what it took.
    fn tombstone(&mut self, moved: &Relocation, part: Span) {
        let text = self.removal.old.tree.text();
        if part.holds(moved.spans.old.trimmed(text).start()) {
            let label = wording::move_label(self.delta, moved, Side::Old, self.is_in_link);
            if self.open.is_empty() && self.content == Content::Anything {
                self.put(&format!("<div class=\"redleaf-aside\">{label}</div>"));
            } else {
                self.put(&label);
            }
        }
    }

    fn object(&mut self, id: NodeId) {
        let old = self.removal.old;
        if old.tree.name(id) == "br" && !self.open.is_empty() && self.content.takes_text() {
            self.out += "<br/>";
        } else {
            self.put(&additions::note(&wording::of_object(old, id, Side::Old)));
        }
    }

    /// Writes something that is not struck out, in an item, row or cell if it needs one.
    fn put(&mut self, html: &str) {
        self.stop_striking();
        self.shows_something = true;
        self.out += &additions::fitted(html, self.content);
    }

    /// Opens an element, unless a browser would not accept it here.
    fn start_tag(&mut self, id: NodeId) {
        let old = self.removal.old;
        let own = old.tree.name(id);
        let name = if old.is_inline(id) {
            INLINE
                .into_iter()
                .find(|&known| known == own && self.content.takes_text())
        } else if Content::around(own) == self.content {
            Some(block_name(own))
        } else {
            (self.content == Content::Anything).then_some("div")
        };
        let Some(name) = name else {
            return;
        };
        self.stop_striking();
        self.out += &format!("<{name}");
        if self.open.is_empty() && !old.is_inline(id) {
            self.out += " class=\"redleaf-gone\"";
        }
        for attribute in NUMERIC_ATTRIBUTES {
            if let Some(number) = old
                .attribute(id, attribute)
                .and_then(|value| value.parse::<u32>().ok())
            {
                self.out += &format!(" {attribute}=\"{number}\"");
            }
        }
        self.out.push('>');
        self.open.push(OpenTag {
            name,
            after: old.tree[id].after,
            around: self.content,
        });
        self.content = if old.is_inline(id) {
            Content::Words
        } else {
            Content::of(name)
        };
    }
}
