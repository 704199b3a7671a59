//! How LaTeX reads.
//!
//! Which groups are a command's arguments depends on the command, so the tree cannot say. This
//! reader therefore moves through the source with a [`Cursor`], as TeX does, and asks the tree only
//! where comments, formulas and verbatim text are.

mod commands;
mod cursor;
mod definitions;
mod environments;
mod formulas;
mod macros;
mod math;
mod plain;
mod references;
mod signatures;
mod symbols;
mod tables;
mod units;

use foldhash::HashMap;

use crate::parse::scan::run_end;
use crate::reading::{Opened, Role, Scribe, Style, Walk};
use crate::span::{Span, is_blank};
use crate::tree::{Kind, NodeId, Tree};
use cursor::{Cursor, Ends};
use macros::Macros;

/// Groups and environments that are nested deeper than this are shown as their source.
const DEEPEST: usize = 64;

pub fn read(scribe: &mut Scribe<'_>) {
    let tree = scribe.tree;
    let ends = Ends::of_tree(tree);
    let mut reader = Reader {
        scribe,
        tree,
        text: tree.text(),
        cursor: Cursor::new(tree.text(), &ends),
        skipped: tree.template_comments(),
        macros: Macros::for_text(tree.text()),
        theorems: HashMap::default(),
        image_folder: "",
        item: None,
        depth: 0,
    };
    reader.preamble();
    reader.flow(reader.cursor.rest());
}

struct Reader<'r, 't> {
    scribe: &'r mut Scribe<'t>,
    tree: &'t Tree,
    text: &'t str,
    cursor: Cursor<'r, 't>,
    /// What `\iffalse` hides, in order.
    skipped: Vec<Span>,
    macros: Macros,
    /// The word that announces each environment from `\newtheorem`.
    theorems: HashMap<&'t str, String>,
    /// The first folder of `\graphicspath`.
    image_folder: &'t str,
    /// The item or definition that the next `\item` in this group ends.
    item: Option<Opened>,
    depth: usize,
}

impl<'t> Walk<'t> for Reader<'_, 't> {
    fn scribe(&mut self) -> &mut Scribe<'t> {
        self.scribe
    }

    fn node(&mut self, id: NodeId) {
        self.flow(self.tree[id].span);
    }
}

impl Reader<'_, '_> {
    /// Reads a stretch of text as a group: the declarations and the items in it end with it.
    fn flow(&mut self, span: Span) {
        self.within(span, Self::steps);
    }

    /// Runs `read` with the cursor on another stretch, and then puts it back.
    fn within(&mut self, span: Span, read: impl FnOnce(&mut Self)) {
        if self.depth >= DEEPEST {
            return self.scribe.source(span);
        }
        let (cursor, styles, item) = (self.cursor, self.scribe.styles, self.item.take());
        self.cursor = cursor.over(span);
        self.depth += 1;
        read(self);
        self.end_item();
        self.depth -= 1;
        (self.cursor, self.scribe.styles, self.item) = (cursor, styles, item);
    }

    /// Reads all that the cursor has left.
    fn steps(&mut self) {
        while !self.cursor.is_done() {
            self.step();
        }
    }

    fn step(&mut self) {
        let at = self.cursor.at;
        match self.text.as_bytes()[at] {
            b'%' => self.percent(),
            _ if let Some(code) = self.inline_code() => self.verb(code),
            b'\\' => self.command(),
            b'$' => self.dollar(),
            b'{' if let Some(group) = self.cursor.group() => self.flow(group),
            b'{' | b'}' => self.cursor.at += 1,
            b'&' => {
                self.cursor.at += 1;
                self.scribe.words(self.since(at), " ");
            }
            byte if is_blank(byte) => self.blanks(),
            _ if let Some((source, printed)) = symbols::ligature(self.cursor.remaining()) => {
                self.ligature(source, printed);
            }
            _ => self.prose(),
        }
    }

    /// Reads words and the spaces between them, up to a sign that may mean something.
    fn prose(&mut self) {
        let start = self.cursor.at;
        let text = &self.text[..self.cursor.rest().end()];
        let first = text.ceil_char_boundary(start + 1);
        self.cursor.at = run_end(text, first, |b| {
            !b.is_ascii_punctuation() && !matches!(b, b'\n' | b'\r')
        });
        self.scribe.source(self.since(start));
    }

    /// Typewriter fonts have no ligatures, so that `--help` stays as it is.
    fn ligature(&mut self, source: &str, printed: &str) {
        let start = self.cursor.at;
        self.cursor.at += source.len();
        let styles = self.scribe.styles;
        if source != "~" && styles.with(Style::Code) == styles {
            self.scribe.source(self.since(start));
        } else {
            self.scribe.words(self.since(start), printed);
        }
    }

    /// Reads blanks. An empty line among them ends the paragraph.
    fn blanks(&mut self) {
        let start = self.cursor.at;
        self.cursor.skip_blanks();
        let blanks = self.since(start);
        if blanks.of(self.text).matches('\n').count() > 1 {
            self.scribe.end_paragraph();
        }
        self.scribe.source(blanks);
    }

    /// Reads a comment. It takes its line end and the next line's indentation with it.
    fn percent(&mut self) {
        let start = self.cursor.at;
        self.cursor.skip_line();
        let line = self.since(start);
        let words = run_end(&self.text[..line.end()], start, |b| b == b'%');
        self.remark(line, Span::new(words, line.end()));
        let line_end = self.cursor.at;
        self.cursor.skip_blanks();
        if self.since(line_end).of(self.text).matches('\n').count() > 1 {
            self.scribe.end_paragraph();
        }
    }

    fn remark(&mut self, whole: Span, words: Span) {
        self.enclosed(Role::Aside("Comment"), whole, |reader| {
            reader.scribe.source(words);
        });
    }

    /// Adds source that prints nothing, under a word for what it is.
    fn hidden(&mut self, name: &'static str, span: Span) {
        self.enclosed(Role::Aside(name), span, |reader| {
            reader.enclosed(Role::Code, span, |reader| reader.scribe.source(span));
        });
    }

    /// Puts what `read` adds into a block that stands for `span`.
    fn enclosed(&mut self, role: Role, span: Span, read: impl FnOnce(&mut Self)) {
        self.block(role, self.tree.node_around(span), read);
    }

    /// The node of this kind whose first leaf starts at `at`.
    fn node_at(&self, at: usize, kind: Kind) -> Option<NodeId> {
        let node = self.tree[self.tree.leaf_at(at)].parent;
        (self.tree[node].kind == kind && self.tree[node].span.start() == at).then_some(node)
    }

    /// The `\verb` or the like that starts at the cursor.
    fn inline_code(&self) -> Option<NodeId> {
        let may_open = self.text.as_bytes()[self.cursor.at].is_ascii_punctuation();
        may_open.then(|| self.node_at(self.cursor.at, Kind::Literal))?
    }

    fn verb(&mut self, code: NodeId) {
        self.styled(Style::Code, |reader| {
            for leaf in reader.tree.children(code) {
                if reader.tree[leaf].kind == Kind::Verbatim {
                    reader.scribe.source(reader.tree[leaf].span);
                }
            }
        });
        self.cursor.move_to(self.tree[code].span.end());
    }

    fn end_item(&mut self) {
        if let Some(item) = self.item.take() {
            self.scribe.close(item);
        }
    }

    /// From `start` to the cursor.
    fn since(&self, start: usize) -> Span {
        Span::new(start, self.cursor.at)
    }
}
