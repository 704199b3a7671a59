//! How wikitext reads. Templates are not in the file, so each is a chip with its parameters' text.

mod elements;
mod inline;
mod links;
mod lists;
mod templates;

use foldhash::HashMap;

use super::logical_line;
use crate::parse::html::reading as html;
use crate::parse::pieces::{self, span_of, within};
use crate::parse::scan::Line;
use crate::reading::{CellShape, Content, Role, Scribe, Walk};
use crate::span::Span;
use crate::tree::{Kind, NodeId, Tree};
use elements::OpenElement;

pub fn read(scribe: &mut Scribe<'_>) {
    Wikitext {
        text: scribe.tree.text(),
        scribe,
        elements: Vec::new(),
        footnotes: HashMap::default(),
        footnote_count: 0,
        depth: 0,
    }
    .node(NodeId::ROOT);
}

struct Wikitext<'s, 't> {
    scribe: &'s mut Scribe<'t>,
    text: &'t str,
    /// The blocks of HTML that wait for their end tags, outermost first.
    elements: Vec<OpenElement>,
    /// The number of each `<ref>` that has a name.
    footnotes: HashMap<&'t str, usize>,
    footnote_count: usize,
    /// How many constructs enclose the running text that is being read.
    depth: usize,
}

impl<'t> Walk<'t> for Wikitext<'_, 't> {
    fn scribe(&mut self) -> &mut Scribe<'t> {
        self.scribe
    }

    fn node(&mut self, id: NodeId) {
        let tree = self.tree();
        let span = tree[id].span;
        match tree[id].kind {
            Kind::Heading => {
                let signs = usize::from(tree[id].level);
                let title = within(span, signs, signs).trimmed(self.text);
                self.block(Role::Heading(tree[id].level), id, |walk| walk.inline(title));
            }
            Kind::Paragraph => self.block(Role::Paragraph, id, |walk| walk.paragraph(span)),
            Kind::List => self.list(&lines_of(self.text, span)),
            Kind::Code => self.block(Role::Code, id, |walk| walk.preformatted(span)),
            Kind::Table => self.block(Role::Table, id, |walk| walk.contents(id)),
            Kind::Row => self.row(id),
            Kind::Block if span.of(self.text).starts_with("----") => {
                let after = span_of(self.text, span.of(self.text).trim_start_matches('-'));
                let rule = Span::new(span.start(), after.start());
                self.apart(|walk| walk.scribe.atom(rule, Content::Rule));
                self.apart(|walk| walk.inline(after));
            }
            Kind::Block => self.block(Role::Caption, id, |walk| walk.contents(id)),
            _ => self.apart(|walk| walk.contents(id)),
        }
    }
}

impl Wikitext<'_, '_> {
    /// Reads the blocks in a node, and the running text between them. A table and its parts have
    /// markup of their own, which is left out.
    fn contents(&mut self, id: NodeId) {
        let tree = self.tree();
        let mut stretch: Option<Span> = None;
        for child in tree.children(id) {
            let kind = tree[child].kind;
            let is_opener = child == id.next() && matches!(kind, Kind::Markup | Kind::Tag);
            let is_own = matches!(tree[id].kind, Kind::Table | Kind::Row)
                && matches!(kind, Kind::Markup | Kind::Value);
            if is_block(tree, child) {
                self.passage(stretch.take().unwrap_or_default());
                self.node(child);
            } else if !is_opener && !is_own {
                let span = tree[child].span;
                stretch = Some(stretch.map_or(span, |stretch| stretch.union(span)));
            }
        }
        self.passage(stretch.unwrap_or_default());
    }

    fn row(&mut self, id: NodeId) {
        let tree = self.tree();
        let mut is_header = false;
        self.block(Role::Row, id, |walk| {
            for child in tree
                .children(id)
                .filter(|&child| tree[child].kind.is_block())
            {
                if tree[child].kind != Kind::Cell {
                    walk.node(child);
                    continue;
                }
                // Two bars go on with the kind of cell that their line starts with.
                let source = tree.text_of(child);
                let goes_on = !walk.text[..tree[child].span.start()].ends_with('\n');
                is_header =
                    source.starts_with('!') || is_header && goes_on && source.starts_with("||");
                let count = |name| html::attribute(tree, child, name)?.trim().parse().ok();
                let has_attributes = tree[child.next()].kind == Kind::Tag;
                let [columns, rows] = ["colspan", "rowspan"]
                    .map(|name| has_attributes.then(|| count(name)).flatten().unwrap_or(1));
                let shape = CellShape {
                    is_header,
                    columns,
                    rows,
                    ..CellShape::PLAIN
                };
                walk.block(Role::Cell(shape), child, |walk| walk.contents(child));
            }
        });
    }

    /// Reads the lines of a paragraph. Quotes that are left open end with their line.
    fn paragraph(&mut self, span: Span) {
        for line in lines_of(self.text, span) {
            self.inline(line.content);
            self.scribe.blanks(Span::new(line.content.end(), line.next));
        }
    }

    /// Reads text that may hold lists and paragraphs for which the tree has no nodes, as that of a
    /// footnote or of a parameter does.
    fn passage(&mut self, span: Span) {
        let lines = lines_of(self.text, span);
        let text = self.text;
        let is_item = |line: &Line<'_>| {
            text[..line.content.start()].ends_with('\n')
                && line.text.starts_with(['*', '#', ':', ';'])
        };
        for group in lines.chunk_by(|a, b| is_item(a) && is_item(b)) {
            let line = group[0];
            if is_item(&line) {
                self.list(group);
            } else if line.is_blank() && line.start > span.start() && line.next < span.end() {
                self.scribe.end_paragraph();
            } else {
                self.inline(Span::new(line.start, line.next));
            }
        }
    }

    /// The first blank of each line is markup, and so is what would be markup elsewhere.
    fn preformatted(&mut self, span: Span) {
        for (index, line) in lines_of(self.text, span).into_iter().enumerate() {
            let margin = usize::from(index > 0 && line.is_indented());
            self.inline(Span::new(line.start + margin, line.next));
        }
    }

    /// Puts what `read` adds into a block that has no node of its own.
    fn block_over(&mut self, role: Role, span: Span, read: impl FnOnce(&mut Self)) {
        let node = pieces::node_for(self, span);
        self.block(role, node, read);
    }
}

/// Whether a node is a block by its lines. A tag such as `<pre>` is a part of running text.
fn is_block(tree: &Tree, id: NodeId) -> bool {
    let is_tag = tree.text_of(id).starts_with('<') && html::is_element(tree, id);
    tree[id].kind.is_block() && !is_tag
}

fn lines_of(text: &str, span: Span) -> Vec<Line<'_>> {
    let mut lines = Vec::new();
    let mut at = span.start();
    while at < span.end() {
        let line = logical_line(&text[..span.end()], at);
        at = line.next;
        lines.push(line);
    }
    lines
}
