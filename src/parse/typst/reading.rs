//! How a Typst document reads. No code is run: the common functions are known by name, and any
//! other shows its content, or else its name.

use crate::reading::{CellShape, Content, Image, Role, Scribe, Style, Walk};
use crate::span::Span;
use crate::tree::{Kind, NodeId, Property, Tree};

const SHORTHANDS: [(&str, &str); 5] = [
    ("---", "—"),
    ("--", "–"),
    ("-?", "\u{ad}"),
    ("...", "…"),
    ("~", "\u{a0}"),
];

pub fn read(scribe: &mut Scribe<'_>) {
    Document(scribe).children(NodeId::ROOT);
}

struct Document<'s, 't>(&'s mut Scribe<'t>);

impl<'t> Walk<'t> for Document<'_, 't> {
    fn scribe(&mut self) -> &mut Scribe<'t> {
        self.0
    }

    fn node(&mut self, id: NodeId) {
        let tree = self.tree();
        let span = tree[id].span;
        match (tree[id].kind, tree.name(id)) {
            (Kind::Prose, _) => self.prose(span),
            (Kind::Formula, _) => self.styled(Style::Code, |walk| walk.children(id)),
            (Kind::Inline, "label") => self.aside("Label", id),
            (Kind::Link, "ref") => {
                let name = tree[id.next().next()].span;
                self.placeholder(name, name.of(tree.text()));
                self.contents(id);
            }
            (Kind::Block, "include") => self.apart(|walk| walk.placeholder(span, tree.text_of(id))),
            (Kind::Block, "let" | "set" | "show" | "import") => self.aside("Code", id),
            _ if tree.has(id, Property::OneValue) => self.call(id),
            _ => self.by_kind(id),
        }
    }
}

impl Document<'_, '_> {
    /// Adds text, with its escapes and shorthands as they print.
    fn prose(&mut self, span: Span) {
        let text = &self.tree().text()[..span.end()];
        let (mut plain, mut at) = (span.start(), span.start());
        while let Some(found) = text[at..].find(['\\', '-', '.', '~']) {
            at += found;
            let Some((length, printed)) = printed(&text[at..]) else {
                at += 1;
                continue;
            };
            self.scribe().text(Span::new(plain, at));
            self.scribe().words(Span::new(at, at + length), printed);
            at += length;
            plain = at;
        }
        self.scribe().text(Span::new(plain, span.end()));
    }

    fn call(&mut self, id: NodeId) {
        let tree = self.tree();
        let name = tree.name(id);
        if let Some(style) = style_of(name) {
            return self.styled(style, |walk| walk.arguments(id));
        }
        let first_string = || positional(tree, id).find_map(|own| string(tree, own));
        match name {
            "footnote" => self.block(Role::Footnote(String::new()), id, |walk| walk.arguments(id)),
            "quote" => self.block(Role::Quote, id, |walk| walk.arguments(id)),
            "heading" => self.block(Role::Heading(1), id, |walk| walk.arguments(id)),
            "table" | "grid" if positional(tree, id).next().is_some() => self.table(id),
            "figure" => self.figure(id),
            "linebreak" => self.scribe().atom(tree[id].span, Content::LineBreak),
            "link" => {
                let target = first_string().map(|span| span.of(tree.text()).to_owned());
                self.linked(target, |walk| match has_content(tree, id) {
                    true => walk.contents(id),
                    false => walk.arguments(id),
                });
            }
            "image" if first_string().is_some() => {
                let alt = named(tree, id, "alt:").and_then(|alt| string(tree, alt));
                let [source, description] = [first_string(), alt]
                    .map(|span| span.unwrap_or_default().of(tree.text()).to_owned());
                self.scribe().atom(
                    tree[id].span,
                    Content::Image(Image {
                        source,
                        description,
                    }),
                );
            }
            _ if has_content(tree, id) => self.contents(id),
            _ => match string(tree, id).filter(|_| name.is_empty()) {
                Some(text) => self.scribe().source(text),
                None => self.placeholder(
                    tree[id].span,
                    crate::tree::excerpt(tree.text_of(id), NAME_CHARS),
                ),
            },
        }
    }

    fn arguments(&mut self, call: NodeId) {
        let tree = self.tree();
        positional(tree, call).for_each(|argument| self.node(argument));
    }

    /// Reads the outermost content blocks in a node, with a space between any two.
    fn contents(&mut self, id: NodeId) {
        let tree = self.tree();
        let mut next = id.next();
        let mut is_first = true;
        while next < tree[id].after {
            if tree.name(next) != "[]" {
                next = next.next();
                continue;
            }
            if !std::mem::take(&mut is_first) {
                self.scribe().words(tree[next.next()].span, " ");
            }
            self.children(next);
            next = tree[next].after;
        }
    }

    fn figure(&mut self, id: NodeId) {
        let tree = self.tree();
        self.block(Role::Figure, id, |walk| {
            for argument in arguments(tree, id) {
                match tree.name(argument) {
                    "caption:" => walk.block(Role::Caption, argument, |walk| {
                        match string(tree, argument) {
                            Some(text) => walk.scribe().source(text),
                            None => walk.contents(argument),
                        }
                    }),
                    name if name.ends_with(':') => {}
                    _ => walk.node(argument),
                }
            }
        });
    }

    fn table(&mut self, id: NodeId) {
        let tree = self.tree();
        let mut cells = Vec::new();
        for argument in positional(tree, id) {
            let source = tree.text_of(argument);
            if source.starts_with("table.header") || source.starts_with("table.footer") {
                cells.extend(
                    positional(tree, argument).map(|cell| (cell, source.starts_with("table.h"))),
                );
            } else if !source.starts_with("table.hline") && !source.starts_with("table.vline") {
                cells.push((argument, false));
            }
        }
        self.block(Role::Table, id, |walk| {
            for row in cells.chunks(columns(tree, id)) {
                walk.block(Role::Row, row[0].0, |walk| {
                    for &(cell, is_header) in row {
                        let shape = CellShape {
                            is_header,
                            ..CellShape::PLAIN
                        };
                        walk.block(Role::Cell(shape), cell, |walk| match tree.name(cell) {
                            "table" | "grid" => walk.contents(cell),
                            _ => walk.node(cell),
                        });
                    }
                });
            }
        });
    }
}

/// How much of some code stands for what it prints.
const NAME_CHARS: usize = 40;

/// The length of the escape or shorthand that a text starts with, and what it prints.
fn printed(text: &str) -> Option<(usize, String)> {
    if let Some(rest) = text.strip_prefix("\\u{") {
        let (digits, _) = rest.split_once('}')?;
        let character = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
        return Some((digits.len() + 4, character.into()));
    }
    if let Some(rest) = text.strip_prefix('\\') {
        let character = rest.chars().next()?;
        return Some((1 + character.len_utf8(), character.into()));
    }
    let (signs, printed) = SHORTHANDS
        .into_iter()
        .find(|(signs, _)| text.starts_with(signs))?;
    Some((signs.len(), printed.to_owned()))
}

fn style_of(function: &str) -> Option<Style> {
    Some(match function {
        "strong" => Style::Bold,
        "emph" => Style::Italic,
        "raw" => Style::Code,
        "underline" => Style::Underlined,
        "strike" => Style::Struck,
        "super" => Style::Raised,
        "sub" => Style::Lowered,
        "smallcaps" => Style::SmallCapitals,
        _ => return None,
    })
}

/// The arguments of a call: those in its parentheses or their rows, and the content after them.
fn arguments(tree: &Tree, call: NodeId) -> impl Iterator<Item = NodeId> {
    let opened = |id: NodeId, name: &str| -> Vec<NodeId> {
        match tree.name(id) == name {
            true => tree.children(id).collect(),
            false => vec![id],
        }
    };
    let members = tree.children(call).flat_map(move |id| opened(id, "()"));
    let members = members.flat_map(move |id| {
        opened(
            id,
            if tree[id].kind == Kind::Block {
                "row"
            } else {
                "()"
            },
        )
    });
    members.filter(|&id| tree[id].kind == Kind::Group)
}

fn positional(tree: &Tree, call: NodeId) -> impl Iterator<Item = NodeId> {
    arguments(tree, call).filter(|&id| !tree.name(id).ends_with(':'))
}

fn named(tree: &Tree, call: NodeId, name: &str) -> Option<NodeId> {
    arguments(tree, call).find(|&id| tree.name(id) == name)
}

fn has_content(tree: &Tree, id: NodeId) -> bool {
    tree.subtree(id).any(|inner| tree.name(inner) == "[]")
}

/// The text of an argument that ends in a string, without the quotes.
fn string(tree: &Tree, argument: NodeId) -> Option<Span> {
    let last = last_value(tree, argument)?;
    let span = tree[last].span;
    let is_string = tree[last].kind == Kind::Value && tree.text_of(last).starts_with('"');
    is_string.then(|| Span::new(span.start() + 1, span.end() - 1))
}

/// What an argument ends with, its comma aside.
fn last_value(tree: &Tree, argument: NodeId) -> Option<NodeId> {
    let children = tree.children(argument);
    children.filter(|&child| tree.text_of(child) != ",").last()
}

/// The number in `columns:`, or the length of its list.
fn columns(tree: &Tree, table: NodeId) -> usize {
    let count = named(tree, table, "columns:").and_then(|columns| {
        let number = tree.text_of(last_value(tree, columns)?).parse().ok();
        number.or_else(|| Some(arguments(tree, columns).count()))
    });
    count.unwrap_or(1).max(1)
}
