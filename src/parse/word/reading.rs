//! How a Word file reads.

use crate::container::word::syntax::{BULLET, MARK, NUMBER};
use crate::reading::{
    CellShape, Content, Formula, Image, Opened, Role, Scribe, Style, Styles, Walk,
};
use crate::span::Span;
use crate::tree::{Kind, NodeId, Tree};

/// The short tags, and the attributes of the others, that a reading has a style for.
const STYLES: [(&str, &str, Style); 7] = [
    ("b", "bold", Style::Bold),
    ("i", "italic", Style::Italic),
    ("u", "underline", Style::Underlined),
    ("s", "strike", Style::Struck),
    ("sub", "subscript", Style::Lowered),
    ("sup", "superscript", Style::Raised),
    ("", "small-caps", Style::SmallCapitals),
];

pub fn read(scribe: &mut Scribe<'_>) {
    Word { scribe }.node(NodeId::ROOT);
}

struct Word<'s, 't> {
    scribe: &'s mut Scribe<'t>,
}

/// A list that is open at one level, and its last item.
struct Level {
    is_numbered: bool,
    list: Opened,
    item: Opened,
}

impl<'t> Walk<'t> for Word<'_, 't> {
    fn scribe(&mut self) -> &mut Scribe<'t> {
        self.scribe
    }

    fn node(&mut self, id: NodeId) {
        let tree = self.tree();
        let span = tree[id].span;
        let attribute = |name: &str| attribute(tree, id, name);
        match (tree[id].kind, tree.name(id)) {
            // The notation's own blanks are all that a Word file has for layout.
            (Kind::Layout | Kind::Tag | Kind::Markup, _) => {}
            (Kind::Cell, _) => {
                let columns = attribute("span")
                    .and_then(|own| own.parse().ok())
                    .unwrap_or(1);
                self.block(
                    Role::Cell(CellShape {
                        columns,
                        ..CellShape::PLAIN
                    }),
                    id,
                    |walk| walk.children(id),
                );
            }
            (Kind::Formula, _) => {
                let tex = attribute("tex").unwrap_or_else(|| characters(tree, id));
                let is_displayed = attribute("display").is_some();
                self.scribe
                    .atom(span, Content::Formula(Formula { tex, is_displayed }));
            }
            (_, "footnote" | "endnote") => self.holder(Role::Footnote(String::new()), id),
            (_, "comment") => self.holder(Role::Aside("Comment"), id),
            (_, "box") => self.holder(Role::Aside("Text box"), id),
            (_, "header") => self.holder(Role::Aside("Header"), id),
            (_, "footer") => self.holder(Role::Aside("Footer"), id),
            (_, "style") => self.aside("Style", id),
            (_, "list") => self.aside("List", id),
            (_, "part") => self.aside("Other part of the file", id),
            (_, "image") => {
                let [source, description] =
                    ["id", "alt"].map(|name| attribute(name).unwrap_or_default());
                self.scribe.atom(
                    span,
                    Content::Image(Image {
                        source,
                        description,
                    }),
                );
            }
            (_, "br" | MARK)
                if tree.name(id) == "br" || tree[tree[id].parent].kind == Kind::Inline =>
            {
                self.scribe.atom(span, Content::LineBreak);
            }
            (_, "computed") => {
                let code = attribute("code").unwrap_or_default();
                self.placeholder(span, field_name(&code));
            }
            (_, name @ ("object" | "block-object" | "symbol")) if !tree[id].paired => {
                self.placeholder(span, attribute("from").unwrap_or(name.to_owned()));
            }
            (_, "word") => self.word(id),
            (Kind::Inline, name) => {
                let around = self.scribe.styles;
                self.scribe.styles = with_styles(around, |tag, word| {
                    tag == name || attribute(word).is_some_and(|own| own != "off")
                });
                self.children(id);
                self.scribe.styles = around;
            }
            _ => self.by_kind(id),
        }
    }

    /// Paragraphs that are items make up lists, by their levels.
    fn children(&mut self, id: NodeId) {
        let tree = self.tree();
        let mut levels: Vec<Level> = Vec::new();
        for child in tree.children(id) {
            let is_item = tree[child].kind == Kind::Paragraph && tree.name(child) == "item";
            self.enter_list(
                &mut levels,
                if is_item {
                    tree.text_of(child.next())
                } else {
                    ""
                },
                child,
            );
            self.node(child);
        }
        self.enter_list(&mut levels, "", id);
    }
}

impl Word<'_, '_> {
    /// Closes and opens lists for a paragraph with this prefix, and opens its item.
    fn enter_list(&mut self, levels: &mut Vec<Level>, prefix: &str, id: NodeId) {
        let is_numbered = prefix.starts_with(NUMBER);
        let depth = prefix
            .matches(if is_numbered { NUMBER } else { BULLET })
            .count();
        while levels.len() > depth
            || levels.len() == depth
                && levels
                    .last()
                    .is_some_and(|last| last.is_numbered != is_numbered)
        {
            if let Some(level) = levels.pop() {
                self.scribe.close(level.list);
            }
        }
        if levels.len() < depth {
            let list = self.scribe.open(Role::List(is_numbered.then_some(1)), id);
            let item = self.scribe.open(Role::Item(None), id);
            levels.resize_with(depth, || Level {
                is_numbered,
                list,
                item,
            });
        } else if let Some(level) = levels.last_mut() {
            self.scribe.close(level.item);
            level.item = self.scribe.open(Role::Item(None), id);
        }
    }

    fn holder(&mut self, role: Role, id: NodeId) {
        self.block(role, id, |walk| walk.children(id));
    }

    /// A word whose tag says which of its letters have another format.
    fn word(&mut self, id: NodeId) {
        let tree = self.tree();
        let Some(letters) = tree
            .children(id)
            .find(|&child| tree[child].kind == Kind::Prose)
        else {
            return;
        };
        if let Some(with_signs) = attribute(tree, id, "as") {
            return self.scribe.words(tree[letters].span, with_signs);
        }
        let (span, around) = (tree[letters].span, self.scribe.styles);
        let offset = |count: usize| {
            let letter = span.of(tree.text()).char_indices().nth(count);
            letter.map_or(span.end(), |(at, _)| span.start() + at)
        };
        for (name, format) in attributes(tree, id) {
            let numbers = name.split_once('-').and_then(|(first, last)| {
                Some((
                    first.parse::<usize>().ok()?.checked_sub(1)?,
                    last.parse().ok()?,
                ))
            });
            let Some((before, last)) = numbers.filter(|(before, last)| before < last) else {
                continue;
            };
            self.scribe.text(Span::new(span.start(), offset(before)));
            self.scribe.styles = with_styles(Styles::default(), |_, word| {
                format.split(", ").any(|own| own == word)
            });
            self.scribe.text(Span::new(offset(before), offset(last)));
            self.scribe.styles = around;
        }
        self.scribe.text(span);
    }
}

/// Adds each style for whose tag and attribute `applies` is true.
fn with_styles(around: Styles, applies: impl Fn(&str, &str) -> bool) -> Styles {
    let applying = STYLES.iter().filter(|(tag, word, _)| applies(tag, word));
    applying.fold(around, |styles, &(_, _, style)| styles.with(style))
}

/// What a computed field stands for. Its result is not in the text.
fn field_name(code: &str) -> String {
    let mut words = code.split(' ');
    let name = match words.next().unwrap_or_default() {
        "TOC" => "table of contents",
        "PAGE" | "PAGEREF" => "page number",
        "REF" | "NOTEREF" => "cross-reference",
        "SEQ" => "number",
        _ => code,
    };
    name.to_owned()
}

fn attribute(tree: &Tree, element: NodeId, name: &str) -> Option<String> {
    attributes(tree, element)
        .find(|(own, _)| *own == name)
        .map(|(_, value)| value)
}

/// The names and values in an element's tag.
fn attributes(tree: &Tree, element: NodeId) -> impl Iterator<Item = (&str, String)> {
    let tag = tree
        .children(element)
        .take(2)
        .find(|&child| tree[child].kind == Kind::Tag);
    let children = tag.into_iter().flat_map(|tag| tree.children(tag));
    let attributes = children.filter(|&child| tree[child].kind == Kind::Attribute);
    attributes.map(|own| (tree.name(own), characters(tree, own)))
}

/// The value that a formula or an attribute has.
fn characters(tree: &Tree, id: NodeId) -> String {
    let value = tree
        .children(id)
        .find(|&leaf| tree[leaf].kind == Kind::Value);
    value.map_or_else(String::new, |leaf| {
        tree[leaf].escapes.decode(tree.text_of(leaf)).into_owned()
    })
}
