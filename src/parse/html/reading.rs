//! How HTML's elements read, in a page or within another format.

use crate::parse::mathml;
use crate::reading::{CellShape, Content, Formula, Image, Role, Scribe, Style, Walk};
use crate::span::Span;
use crate::tree::{Kind, NodeId, Tree};

/// Classes by which sites set a block apart, and which say what it is.
const CALLOUT_CLASSES: [&str; 10] = [
    "note",
    "warning",
    "caution",
    "important",
    "tip",
    "hint",
    "danger",
    "example",
    "issue",
    "ednote",
];

pub fn read(scribe: &mut Scribe<'_>) {
    Page(scribe).node(NodeId::ROOT);
}

struct Page<'s, 't>(&'s mut Scribe<'t>);

impl<'t> Walk<'t> for Page<'_, 't> {
    fn scribe(&mut self) -> &mut Scribe<'t> {
        self.0
    }

    fn node(&mut self, id: NodeId) {
        if is_element(self.tree(), id) {
            element(self, id);
        } else {
            self.by_kind(id);
        }
    }
}

/// Whether a node starts with a start tag.
pub fn is_element(tree: &Tree, id: NodeId) -> bool {
    id.next() < tree[id].after && tree.is_start_tag(id.next())
}

/// Reads an element of HTML. One of unknown meaning is only its content.
pub fn element<'t>(walk: &mut impl Walk<'t>, id: NodeId) {
    let tree = walk.tree();
    let span = tree[id].span;
    let name = tree.name(id);
    if let Some(role) = role_of(tree, id) {
        return walk.block(role, id, |walk| walk.children(id));
    }
    if let Some(style) = style_of(name) {
        return walk.styled(style, |walk| walk.children(id));
    }
    match name {
        "script" => walk.aside("Script", id),
        "style" => walk.aside("Style sheet", id),
        "meta" | "link" | "base" => walk.aside("Page setting", id),
        "svg" | "canvas" | "iframe" | "object" | "embed" | "video" | "audio" | "template" => {
            embedded(walk, id)
        }
        "br" => walk.scribe().atom(span, Content::LineBreak),
        "hr" => walk.apart(|walk| walk.scribe().atom(span, Content::Rule)),
        "img" => {
            let image = Image {
                source: percent_decoded(&attribute(tree, id, "src").unwrap_or_default()),
                description: attribute(tree, id, "alt").unwrap_or_default(),
            };
            walk.scribe().atom(span, Content::Image(image));
        }
        "input" => walk.placeholder(span, attribute(tree, id, "type").unwrap_or("field".into())),
        "math" => {
            let formula = Formula {
                tex: mathml::as_tex(tree, id),
                is_displayed: attribute(tree, id, "display").as_deref() == Some("block"),
            };
            walk.scribe().atom(span, Content::Formula(formula));
        }
        "q" => quotation(walk, id),
        _ => walk.by_kind(id),
    }
}

/// The decoded value of an element's attribute.
pub fn attribute(tree: &Tree, element: NodeId, name: &str) -> Option<String> {
    let mut attributes = tree.children(element.next());
    let attribute = attributes.find(|&id| tree.name(id) == name)?;
    let mut parts = tree.children(attribute);
    let value = parts.find(|&id| tree[id].kind == Kind::Value)?;
    Some(tree[value].escapes.decode(tree.text_of(value)).into_owned())
}

/// The path in an address, in which `%20` is a space.
pub fn percent_decoded(address: &str) -> String {
    percent_encoding::percent_decode_str(address.trim())
        .decode_utf8_lossy()
        .into_owned()
}

/// A name as the word that announces a callout: "Note" for `note`.
pub fn capitalised(name: &str) -> String {
    let mut letters = name.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(letters.flat_map(char::to_lowercase)).collect()
}

pub fn role_of(tree: &Tree, id: NodeId) -> Option<Role> {
    let number = |name: &str| attribute(tree, id, name)?.trim().parse::<u16>().ok();
    Some(match tree.name(id) {
        "ol" => Role::List(Some(number("start").map_or(1, u32::from))),
        "dl" => Role::Terms,
        "dt" => Role::Term,
        "dd" => Role::Definition,
        name @ ("td" | "th") => Role::Cell(CellShape {
            is_header: name == "th",
            columns: number("colspan").unwrap_or(1),
            rows: number("rowspan").unwrap_or(1),
            ..CellShape::PLAIN
        }),
        "figure" => Role::Figure,
        "caption" | "figcaption" | "legend" | "summary" => Role::Caption,
        "title" => Role::Aside("Page title"),
        "div" | "p" | "aside" | "section" => {
            let classes = attribute(tree, id, "class")?;
            let mut classes = classes.split_ascii_whitespace();
            match classes.find(|class| CALLOUT_CLASSES.contains(class))? {
                "ednote" => Role::Callout("Editor's note".to_owned()),
                class => Role::Callout(capitalised(class)),
            }
        }
        _ => return None,
    })
}

pub fn style_of(name: &str) -> Option<Style> {
    match name {
        "u" | "ins" => Some(Style::Underlined),
        "s" | "strike" | "del" => Some(Style::Struck),
        "sup" => Some(Style::Raised),
        "sub" => Some(Style::Lowered),
        _ => None,
    }
}

/// Names what cannot be shown safely. Its source appears beside the text if it changes.
fn embedded<'t>(walk: &mut impl Walk<'t>, id: NodeId) {
    let tree = walk.tree();
    let name = match tree.name(id) {
        "svg" | "canvas" => "drawing",
        name @ ("video" | "audio" | "template") => name,
        _ => "embedded content",
    };
    walk.placeholder(Span::at(tree[id].span.start()), name);
    walk.aside("Embedded content", id);
}

/// A browser puts quotation marks where the tags of a `q` are.
fn quotation<'t>(walk: &mut impl Walk<'t>, id: NodeId) {
    let tree = walk.tree();
    walk.scribe().words(tree[id.next()].span, "“");
    walk.children(id);
    if tree[id].paired {
        let end_tag = tree.leaf_at(tree[id].span.end() - 1);
        walk.scribe().words(tree[end_tag].span, "”");
    }
}
