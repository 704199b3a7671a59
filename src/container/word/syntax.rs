//! Parses the notation that [`text`](super::text) writes. Any text parses.
//!
//! ```text
//! # A heading
//!
//! A paragraph with <b>bold</b> text.<footnote>And a note.</footnote> <¶ align=center>
//!
//! <table columns="4000 4000">
//! | one | <cell shading=…/> two |
//! </table>
//! ```

use crate::span::Span;

/// Tags nested deeper than this are text. No document that can be read gives such a one.
const DEEPEST: usize = 256;

/// The name of the tag that ends a paragraph and has its properties.
pub const MARK: &str = "¶";
/// The signs that a list's item starts with, once for each level.
pub const BULLET: &str = "•";
pub const NUMBER: &str = "#.";

/// The tags that stand between paragraphs.
const BLOCKS: [&str; 11] = [
    "table",
    "group",
    "section",
    "header",
    "footer",
    "unused",
    "block-marker",
    "block-object",
    "style",
    "list",
    "part",
];
/// The tags that hold paragraphs.
const HOLDERS_OF_BLOCKS: [&str; 9] = [
    "group", "section", "header", "footer", "unused", "footnote", "endnote", "comment", "box",
];

pub enum Item {
    Text(Span),
    /// A tag without content.
    Void(Tag),
    Element(Element),
    Paragraph(Paragraph),
    Row(Row),
}

pub struct Tag {
    pub span: Span,
    pub name: Span,
    pub attributes: Vec<Attribute>,
}

pub struct Attribute {
    pub span: Span,
    pub name: Span,
    /// Without its quotes.
    pub value: Span,
}

pub struct Element {
    pub tag: Tag,
    pub items: Vec<Item>,
    /// Empty if the end tag is missing.
    pub end_tag: Span,
}

pub struct Paragraph {
    pub span: Span,
    /// The signs of a heading or an item, without the space after them.
    pub prefix: Span,
    pub items: Vec<Item>,
    pub mark: Option<Tag>,
}

pub struct Row {
    pub span: Span,
    pub tag: Option<Tag>,
    pub cells: Vec<Cell>,
}

pub struct Cell {
    /// From its bar to the next.
    pub span: Span,
    pub tag: Option<Tag>,
    pub items: Vec<Item>,
}

/// The blocks of a text.
pub fn parse(text: &str) -> Vec<Item> {
    let mut parser = Parser {
        text,
        at: 0,
        depth: 0,
        cells: 0,
    };
    let mut items = parser.blocks();
    // An end tag that ends nothing is text.
    while parser.at < text.len() {
        let start = parser.at;
        parser.at = text.ceil_char_boundary(start + 1);
        items.push(Item::Text(Span::new(start, parser.at)));
        items.append(&mut parser.blocks());
    }
    items
}

pub fn is_block(name: &str) -> bool {
    BLOCKS.contains(&name)
}

pub fn holds_blocks(name: &str) -> bool {
    HOLDERS_OF_BLOCKS.contains(&name)
}

struct Parser<'t> {
    text: &'t str,
    at: usize,
    depth: usize,
    /// How many cells are open. Within one, a bar is never text.
    cells: usize,
}

impl Parser<'_> {
    fn blocks(&mut self) -> Vec<Item> {
        let mut items = Vec::new();
        loop {
            while self.eat("\n") {}
            if self.is_at_end() {
                return items;
            }
            match self.tag().filter(|tag| is_block(tag.name.of(self.text))) {
                Some(tag) => items.push(self.element(tag, false)),
                None => items.push(Item::Paragraph(self.paragraph())),
            }
        }
    }

    fn paragraph(&mut self) -> Paragraph {
        let start = self.at;
        let signs = self.rest().trim_start_matches(['#', '.', '•']);
        let mut prefix = Span::at(start);
        if signs.starts_with(' ') && self.rest().starts_with(['#', '•']) {
            prefix = Span::new(start, self.text.len() - signs.len());
            self.at = prefix.end() + 1;
        }
        let mut items = self.inline(true);
        let mark = self.tag().filter(|tag| tag.name.of(self.text) == MARK);
        if let Some(mark) = &mark {
            self.at = mark.span.end();
            // One space parts the text from the tag.
            if let Some(Item::Text(last)) = items.last_mut()
                && last.of(self.text).ends_with(' ')
            {
                *last = Span::new(last.start(), last.end() - 1);
            }
        }
        Paragraph {
            span: Span::new(start, self.at),
            prefix,
            items,
            mark,
        }
    }

    /// A mark ends the text of a paragraph. Within a field it is an item like any other.
    fn inline(&mut self, ends_at_mark: bool) -> Vec<Item> {
        let mut items = Vec::new();
        while !self.is_at_end() && !self.rest().starts_with('\n') {
            match self.tag() {
                Some(tag) if ends_at_mark && tag.name.of(self.text) == MARK => break,
                Some(tag) => items.push(self.element(tag, false)),
                None => items.push(Item::Text(self.words())),
            }
        }
        items
    }

    /// At least one character, and all up to the next sign that may be syntax.
    fn words(&mut self) -> Span {
        let start = self.at;
        let rest = &self.text.as_bytes()[start + 1..];
        let length = memchr::memchr3(b'<', b'\n', b'|', rest).unwrap_or(rest.len());
        self.at = start + 1 + length;
        if self.cells > 0 && length > 0 && self.text.as_bytes()[self.at - 1..].starts_with(b" |") {
            self.at -= 1;
        }
        Span::new(start, self.at)
    }

    fn element(&mut self, tag: Tag, is_among_rows: bool) -> Item {
        self.at = tag.span.end();
        let name = tag.name.of(self.text);
        if name == MARK || tag.span.of(self.text).ends_with("/>") {
            return Item::Void(tag);
        }
        self.depth += 1;
        let items = match name {
            "table" => self.rows(),
            "group" if is_among_rows => self.rows(),
            _ if holds_blocks(name) => self.blocks(),
            _ => self.inline(false),
        };
        self.depth -= 1;
        let start = self.at;
        self.eat(&format!("</{name}>"));
        Item::Element(Element {
            tag,
            items,
            end_tag: Span::new(start, self.at),
        })
    }

    fn rows(&mut self) -> Vec<Item> {
        let mut items = Vec::new();
        loop {
            while self.eat("\n") {}
            match self.tag() {
                Some(tag) if tag.name.of(self.text) == "group" => {
                    items.push(self.element(tag, true))
                }
                Some(tag) if tag.name.of(self.text) == "row" => items.push(self.row()),
                None if self.rest().starts_with('|') && self.depth < DEEPEST => {
                    items.push(self.row())
                }
                _ => return items,
            }
        }
    }

    fn row(&mut self) -> Item {
        let start = self.at;
        let tag = self.leading_tag("row");
        let mut cells = Vec::new();
        self.cells += 1;
        while self.rest().starts_with("| ") {
            let bar = self.at;
            self.at += 2;
            let tag = self.leading_tag("cell");
            let items = self.blocks();
            self.eat(" ");
            let span = Span::new(bar, self.at);
            cells.push(Cell { span, tag, items });
        }
        self.cells -= 1;
        self.eat("|");
        let span = Span::new(start, self.at);
        Item::Row(Row { span, tag, cells })
    }

    /// Takes the tag of a row or a cell, and the space after it.
    fn leading_tag(&mut self, name: &str) -> Option<Tag> {
        let tag = self.tag().filter(|tag| tag.name.of(self.text) == name)?;
        self.at = tag.span.end();
        self.eat(" ");
        Some(tag)
    }

    /// The tag that starts here. It is not taken.
    fn tag(&self) -> Option<Tag> {
        let inner = self.rest().strip_prefix('<')?;
        let is_named =
            inner.starts_with(|c: char| c.is_ascii_alphabetic()) || inner.starts_with(MARK);
        if !is_named || self.depth >= DEEPEST {
            return None;
        }
        let length = memchr::memchr3(b'>', b'<', b'\n', inner.as_bytes())?;
        if !inner[length..].starts_with('>') {
            return None;
        }
        let content = &inner[..length];
        let content = content.strip_suffix('/').unwrap_or(content);
        let start = self.at + 1;
        let name = Span::new(0, content.find(' ').unwrap_or(content.len())).after(start);
        Some(Tag {
            span: Span::new(self.at, start + length + 1),
            name,
            attributes: attributes(self.text, Span::new(name.end(), start + content.len())),
        })
    }

    /// Whether whatever is open ends here.
    fn is_at_end(&self) -> bool {
        let rest = self.rest();
        rest.is_empty()
            || rest.starts_with("</")
            || self.cells > 0 && (rest.starts_with(" |") || rest.starts_with('|'))
    }

    fn eat(&mut self, expected: &str) -> bool {
        let is_there = self.rest().starts_with(expected);
        if is_there {
            self.at += expected.len();
        }
        is_there
    }

    fn rest(&self) -> &str {
        &self.text[self.at..]
    }
}

fn attributes(text: &str, within: Span) -> Vec<Attribute> {
    let end_at = |from: usize, signs: &[char]| {
        let rest = &text[from..within.end()];
        from + rest.find(signs).unwrap_or(rest.len())
    };
    let mut list = Vec::new();
    let mut at = within.start();
    while at < within.end() {
        let name = Span::new(at, end_at(at, &[' ', '=']));
        let rest = &text[name.end()..within.end()];
        let (value, quote) = if rest.starts_with("=\"") {
            (Span::new(name.end() + 2, end_at(name.end() + 2, &['"'])), 1)
        } else if rest.starts_with('=') {
            (Span::new(name.end() + 1, end_at(name.end() + 1, &[' '])), 0)
        } else {
            (Span::at(name.end()), 0)
        };
        let span = Span::new(at, within.end().min(value.end() + quote));
        if !name.is_empty() {
            list.push(Attribute { span, name, value });
        }
        at = span.end().max(at + 1);
    }
    list
}
