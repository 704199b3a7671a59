//! Finds where in the new document something can be added, so that a browser builds the same
//! elements around it.

use foldhash::HashMap;

use super::elements::{Content, Document, Sight};
use crate::span::Span;
use crate::tree::{Kind, NodeId};

#[derive(Clone, Copy, Debug)]
pub struct Spot {
    pub at: usize,
    /// What may stand there.
    pub content: Content,
    /// Links do not nest.
    pub is_in_link: bool,
    /// Whether it is between blocks rather than in a line of text.
    pub is_own_line: bool,
}

pub struct Places<'d> {
    new: &'d Document<'d>,
    /// The stretch that makes the page.
    body: Span,
    head: Option<NodeId>,
    /// Where the line of text ends that each node stands in, as far as that was looked for.
    line_ends: HashMap<NodeId, usize>,
}

impl<'d> Places<'d> {
    pub fn new(new: &'d Document<'d>) -> Places<'d> {
        Places {
            new,
            body: body_of(new),
            head: named(new, "head").filter(|&id| new.tree[id].paired),
            line_ends: HashMap::default(),
        }
    }

    pub fn for_style(&self) -> usize {
        match self.head {
            Some(head) => self.new.inside(head).end(),
            None => self.outside_markup(self.body.end()),
        }
    }

    pub fn end_of_body(&self) -> Spot {
        self.for_block(self.body.end(), "div")
    }

    /// The place for text at or near `position`.
    pub fn for_words(&self, position: usize) -> Spot {
        let at = self.in_cell(self.outside_markup(position));
        self.spot(at, self.open_at(at), false)
    }

    /// The place for an element `name`, at `position` or else before or after the paragraph or
    /// heading there.
    pub fn for_block(&self, position: usize, name: &str) -> Spot {
        let tree = self.new.tree;
        let wanted = Content::around(name);
        let mut at = self.outside_markup(position);
        if !matches!(wanted, Content::Rows | Content::Cells) {
            at = self.in_cell(at);
        }
        let mut holder = self.open_at(at);
        let above = tree.ancestors(holder);
        if let Some(line) = above
            .filter(|&id| self.content(id) == Content::Words)
            .last()
        {
            at = self.beside(line, at);
            holder = tree[line].parent;
        }
        // An item, row or cell goes beside the one that it would be at the edge of.
        let mut above = tree.ancestors(holder);
        if wanted != Content::Anything
            && self.content(holder) != wanted
            && let Some(sibling) = above.find(|&id| self.content(tree[id].parent) == wanted)
            && (at >= tree[sibling].span.end() || wanted != Content::Items)
        {
            return self.spot(self.beside(sibling, at), tree[sibling].parent, true);
        }
        self.spot(at, holder, true)
    }

    /// The place for a note on an element: after the text that it is or stands in, or else above
    /// it.
    pub fn for_note_on(&mut self, id: NodeId) -> Spot {
        let (new, tree) = (self.new, self.new.tree);
        let start = tree[id].span.start();
        match tree[id].kind {
            _ if tree.name(id) == "br" => self.for_words(start),
            _ if new.is_inline(id) => self.for_note_at(start, true),
            Kind::Paragraph | Kind::Item | Kind::Cell => {
                self.for_note_at(new.inside(id).start(), true)
            }
            Kind::Row => match tree
                .children(id)
                .find(|&cell| tree[cell].kind == Kind::Cell)
            {
                Some(cell) => self.for_note_at(new.inside(cell).start(), true),
                None => self.for_block(start, "div"),
            },
            _ => self.for_block(start, "div"),
        }
    }

    /// The place for a note on what happened at `position`. One on inline markup follows the line
    /// of text, so that it breaks no sentence.
    pub fn for_note_at(&mut self, position: usize, is_inline: bool) -> Spot {
        let (new, tree) = (self.new, self.new.tree);
        let at = self.in_cell(self.outside_markup(position));
        let mut above = tree.ancestors(self.open_at(at));
        let block = above.find(|&id| !new.is_inline(id)).unwrap_or(NodeId::ROOT);
        if !is_inline && !matches!(tree[block].kind, Kind::Paragraph) {
            return self.for_block(at, "div");
        }
        if matches!(tree[block].kind, Kind::Heading | Kind::Code) {
            return self.for_block(new.inside(block).end(), "div");
        }
        let mut above = tree.ancestors(tree.leaf_at(at));
        let child = above.find(|&id| id != block && tree[id].parent == block);
        let end = child.map_or(at, |child| self.line_end(child).max(at));
        self.spot(end.min(self.body.end()), block, false)
    }

    /// Where the text and inline elements end that follow each other from `first` on.
    fn line_end(&mut self, first: NodeId) -> usize {
        let (new, tree) = (self.new, self.new.tree);
        let parent = &tree[tree[first].parent];
        let mut end = tree[first].span.start();
        let mut passed = Vec::new();
        for id in tree.siblings_from(first) {
            let is_end_tag = parent.paired && tree[id].span.end() == parent.span.end();
            if let Some(&known) = self.line_ends.get(&id) {
                end = end.max(known);
                break;
            } else if is_end_tag || !new.is_inline(id) {
                break;
            } else if tree[id].kind != Kind::Layout && !matches!(new.sight(id), Sight::Hidden(_)) {
                end = tree[id].span.end();
            }
            passed.push(id);
        }
        let end = self.outside_markup(end);
        self.line_ends
            .extend(passed.into_iter().map(|id| (id, end)));
        end
    }

    /// The start of an element if none of its text comes before `at`, and else its end.
    fn beside(&self, id: NodeId, at: usize) -> usize {
        let (new, tree) = (self.new, self.new.tree);
        let span = tree[id].span;
        let mut before = tree.leaves_in(Span::new(span.start(), at));
        let has_text = at >= new.inside(id).end()
            || before.any(|leaf| {
                let text = tree[leaf].span.clip(Span::new(0, at));
                new.is_text(leaf) && !text.is_blank(tree.text())
            });
        if has_text {
            span.end().max(at)
        } else {
            span.start()
        }
    }

    /// Moves an offset between cells into the next cell, or else the last. A cell of its own would
    /// shift the columns.
    fn in_cell(&self, at: usize) -> usize {
        let (new, tree) = (self.new, self.new.tree);
        let row = self.open_at(at);
        if self.content(row) != Content::Cells {
            return at;
        }
        let gap = tree.gap_at(at);
        let [next, last] = [gap.end(), gap.start().saturating_sub(1)].map(|offset| {
            let mut above = tree.ancestors(tree.leaf_at(offset));
            above.find(|&id| tree[id].kind == Kind::Cell && tree[id].parent == row)
        });
        match (next, last) {
            (Some(cell), _) => new.inside(cell).start(),
            (None, Some(cell)) => new.inside(cell).end(),
            (None, None) => at,
        }
    }

    /// The nearest offset on the page that is in no tag, and in nothing that takes no marks.
    fn outside_markup(&self, position: usize) -> usize {
        let (new, tree) = (self.new, self.new.tree);
        let at = position.clamp(self.body.start(), self.body.end());
        let Some(before) = at.checked_sub(1) else {
            return at;
        };
        let leaf = tree.leaf_at(before);
        let closed = match new.sight(leaf) {
            Sight::Whole(outer) | Sight::Hidden(outer) => outer,
            Sight::Text if new.is_text(leaf) => return at,
            Sight::Text => tree
                .enclosing(leaf, |kind| kind == Kind::Tag)
                .unwrap_or(leaf),
        };
        let span = tree[closed].span;
        let never_ends = span.end() == tree.text().len()
            && closed != leaf
            && !tree.text_of(closed).ends_with('>');
        if at < span.end() || never_ends {
            span.start()
        } else {
            at
        }
    }

    /// The innermost element that is open at `at`, or the root.
    fn open_at(&self, at: usize) -> NodeId {
        let (new, tree) = (self.new, self.new.tree);
        let mut leaf = tree.leaf_at(at.saturating_sub(1));
        if at == 0 {
            return NodeId::ROOT;
        }
        // The blanks after an element without an end tag are still in it.
        if tree[leaf].kind == Kind::Layout && tree[leaf].span.start() > 0 {
            leaf = tree.leaf_at(tree[leaf].span.start() - 1);
        }
        let mut above = tree.ancestors(leaf).filter(|&id| new.is_element(id));
        let open = above.find(|&id| at < tree[id].span.end() || new.is_left_open(id));
        open.unwrap_or(NodeId::ROOT)
    }

    fn content(&self, id: NodeId) -> Content {
        let mut above = self.new.tree.ancestors(id);
        let element = above.find(|&id| self.new.tree[id].kind != Kind::Section);
        Content::of(element.map_or("", |id| self.new.tree.name(id)))
    }

    fn spot(&self, at: usize, holder: NodeId, is_own_line: bool) -> Spot {
        let tree = self.new.tree;
        Spot {
            at,
            content: self.content(holder),
            is_in_link: tree.enclosing(holder, |kind| kind == Kind::Link).is_some(),
            is_own_line,
        }
    }
}

/// The stretch that makes the page. Without a `body`, that starts after the doctype and what
/// belongs in a head.
fn body_of(new: &Document<'_>) -> Span {
    let tree = new.tree;
    if let Some(body) = named(new, "body").filter(|&id| new.sight(id) == Sight::Text) {
        return new.inside(body);
    }
    let all = named(new, "html").map_or(tree.whole(), |html| new.inside(html));
    let mut shown = tree.leaves_in(all).filter(|&leaf| {
        let is_hidden = matches!(new.sight(leaf), Sight::Hidden(_));
        !is_hidden && tree[leaf].kind != Kind::Layout && tree.name(new.owner(leaf)) != "title"
    });
    let Some(first) = shown.next() else {
        return Span::at(all.end());
    };
    // A fragment with one root may be read as XML, which allows nothing beside that.
    let root = new.owner(first);
    let is_only_root = tree[root].paired
        && tree[root].kind == Kind::Block
        && new.sight(root) == Sight::Text
        && tree[root].span.start() == tree[first].span.start()
        && Content::of(tree.name(root)) == Content::Anything
        && shown.all(|leaf| leaf < tree[root].after);
    if is_only_root {
        new.inside(root)
    } else {
        Span::new(tree[first].span.start(), all.end())
    }
}

fn named(new: &Document<'_>, name: &str) -> Option<NodeId> {
    let mut ids = new.tree.ids();
    ids.find(|&id| new.is_element(id) && new.tree.name(id) == name)
}
