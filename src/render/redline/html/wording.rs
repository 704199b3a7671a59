//! Tells changes of markup in plain words.

use std::collections::BTreeMap;

use super::elements::{Document, Sight};
use crate::delta::{Delta, Relocation};
use crate::render::escape;
use crate::span::{Pair, Side, solid};
use crate::tree::{Kind, NodeId, excerpt};

/// How many characters of an element's text a note quotes, to say which element it means.
const NAMING_CHARS: usize = 30;
/// How many characters of a value a note quotes. Few addresses are longer.
const VALUE_CHARS: usize = 160;

/// What differs between the two versions of an element, its running text aside.
pub fn of_pair(documents: Pair<&Document<'_>>, ids: Pair<NodeId>) -> Option<String> {
    let names = Pair::from_fn(|side| documents[side].tree.name(ids[side]));
    let mut changes = Vec::new();
    if names.old != names.new {
        let nouns = names.map(noun);
        changes.push(if nouns.old == nouns.new {
            format!("tag changed from <{}> to <{}>", names.old, names.new)
        } else {
            format!("{} changed to {}", nouns.old, nouns.new)
        });
    }
    changes.extend(of_attributes(documents, ids));
    if documents.new.sight(ids.new) == Sight::Whole(ids.new) {
        changes.extend(of_content(documents, ids));
    }
    if changes.is_empty() {
        return None;
    }
    let subject = if names.old == names.new {
        subject(documents.new, ids.new)
    } else {
        quoted_words(documents.new, ids.new)
    };
    Some(about(&subject, &changes.join("; ")))
}

/// An element that came or went around text that stays.
pub fn of_wrapper(document: &Document<'_>, id: NodeId, side: Side) -> String {
    let noun = noun(document.tree.name(id));
    let is_style = matches!(
        document.tree[id].kind,
        Kind::Strong | Kind::Emphasis | Kind::Literal
    );
    let event = match side {
        Side::Old if is_style => format!("no longer {noun}"),
        Side::New if is_style => format!("made {noun}"),
        Side::Old if !document.is_inline(id) => format!("no longer in its {noun}"),
        Side::New if !document.is_inline(id) => format!("now in a new {noun}"),
        _ => format!("{noun} {}{}", verb(side), details(document, id)),
    };
    about(&quoted_words(document, id), &event)
}

/// A block that starts, or no longer starts, in text that stays.
pub fn of_boundary(document: &Document<'_>, id: NodeId, side: Side) -> String {
    let noun = noun(document.tree.name(id));
    let event = match side {
        Side::Old => format!("no longer starts its own {noun}"),
        Side::New => format!("now starts its own {noun}"),
    };
    about(&quoted_words(document, id), &event)
}

/// An image or the like that only one version has.
pub fn of_object(document: &Document<'_>, id: NodeId, side: Side) -> String {
    format!(
        "{} {}{}",
        subject(document, id),
        verb(side),
        details(document, id)
    )
}

/// The label at one end of a move, which links to the other end.
pub fn move_label(delta: &Delta, moved: &Relocation, end: Side, is_in_link: bool) -> String {
    let (ends, number) = (Pair::new("from", "to"), moved.number);
    let text = match end {
        Side::Old => format!("move {number}: {} moved away", moved_words(delta, moved)),
        Side::New => format!("move {number}: moved here"),
    };
    let mut html = format!("[{}]", escape::html(&text));
    if !is_in_link {
        html = format!(
            "<a href=\"#redleaf-{}-{number}\">{html}</a>",
            ends[end.other()]
        );
    }
    format!(
        "<small class=\"redleaf-move\" id=\"redleaf-{}-{number}\">{html}</small>",
        ends[end]
    )
}

/// The first words that a move took, without their markup.
fn moved_words(delta: &Delta, moved: &Relocation) -> String {
    let (tree, span) = (delta.trees().old, moved.spans.old);
    let mut words = String::new();
    for leaf in tree.leaves_in(span) {
        let parent = &tree[tree[leaf].parent];
        if words.len() > NAMING_CHARS * 8 {
            break;
        } else if parent.kind == Kind::Tag && tree[parent.parent].kind.is_block() {
            words.push(' ');
        } else if tree[leaf].kind != Kind::Markup
            && !matches!(parent.kind, Kind::Tag | Kind::Attribute | Kind::Comment)
        {
            words += &tree[leaf]
                .escapes
                .decode(tree[leaf].span.clip(span).of(tree.text()));
        }
    }
    match excerpt(&words, NAMING_CHARS) {
        words if words.is_empty() => "something without text".to_owned(),
        words => format!("“{words}”"),
    }
}

fn of_attributes(documents: Pair<&Document<'_>>, ids: Pair<NodeId>) -> Vec<String> {
    let mut values: BTreeMap<&str, Pair<Option<String>>> = BTreeMap::new();
    for side in Side::BOTH {
        for (name, value) in documents[side].attributes(ids[side]) {
            // Of two attributes with one name, the first holds.
            values.entry(name).or_default()[side].get_or_insert(value);
        }
    }
    let changed = values
        .into_iter()
        .filter(|(_, value)| value.old != value.new);
    changed
        .map(|(name, value)| {
            let name = attribute_noun(name);
            match (value.old, value.new) {
                (Some(old), Some(new)) => format!("{name} {}", from_to(&old, &new)),
                (Some(old), None) => format!("{name}{} removed", after_blank(&old)),
                (None, new) => format!("{name}{} added", after_blank(&new.unwrap_or_default())),
            }
        })
        .collect()
}

/// What changed inside an element that takes no marks.
fn of_content(documents: Pair<&Document<'_>>, ids: Pair<NodeId>) -> Option<String> {
    let source = Pair::from_fn(|side| {
        documents[side]
            .inside(ids[side])
            .of(documents[side].tree.text())
    });
    let words = Pair::from_fn(|side| documents[side].words(ids[side], VALUE_CHARS));
    if words.old != words.new {
        Some(from_to(&words.old, &words.new))
    } else {
        solid(source.old)
            .ne(solid(source.new))
            .then(|| "content changed".to_owned())
    }
}

fn from_to(old: &str, new: &str) -> String {
    let (old, new) = (quoted(old), quoted(new));
    if old == new {
        format!("changed after {old}")
    } else {
        format!("changed from {old} to {new}")
    }
}

/// What tells an element from others of its name, as in ` (href “a.html”)`.
fn details(document: &Document<'_>, id: NodeId) -> String {
    let mut names = ["href", "src", "class", "id", "name"].into_iter();
    let found = names.find_map(|name| Some((name, document.attribute(id, name)?)));
    found.map_or(String::new(), |(name, value)| {
        format!(" ({} {})", attribute_noun(name), quoted(&value))
    })
}

/// An element's noun, with its first words if it stands among others in a line.
fn subject(document: &Document<'_>, id: NodeId) -> String {
    let noun = noun(document.tree.name(id));
    let words = match document.attribute(id, "alt") {
        Some(alt) => excerpt(&alt, NAMING_CHARS),
        None if document.is_inline(id) => document.words(id, NAMING_CHARS),
        None => String::new(),
    };
    format!("{noun}{}", after_blank(&words))
}

fn quoted_words(document: &Document<'_>, id: NodeId) -> String {
    after_blank(&document.words(id, NAMING_CHARS))
        .trim_start()
        .to_owned()
}

fn about(subject: &str, event: &str) -> String {
    if subject.is_empty() {
        event.to_owned()
    } else {
        format!("{subject}: {event}")
    }
}

fn quoted(value: &str) -> String {
    format!("“{}”", excerpt(value, VALUE_CHARS))
}

/// A blank and a quoted value, or nothing for an empty one.
fn after_blank(value: &str) -> String {
    if value.is_empty() {
        String::new()
    } else {
        format!(" {}", quoted(value))
    }
}

fn verb(side: Side) -> &'static str {
    Pair::new("removed", "added")[side]
}

fn attribute_noun(name: &str) -> &str {
    match name {
        "href" => "target",
        "src" => "source",
        "alt" => "description",
        "title" => "tooltip",
        "lang" => "language",
        "start" => "first number",
        "colspan" => "columns spanned",
        "rowspan" => "rows spanned",
        "target" => "window",
        other => other,
    }
}

fn noun(name: &str) -> String {
    let known = match name {
        "h1" | "h2" | "h3" | "h4" | "h5" | "h6" => return format!("level {} heading", &name[1..]),
        "p" => "paragraph",
        "ul" => "bulleted list",
        "ol" => "numbered list",
        "dl" => "list of terms",
        "li" => "list item",
        "dt" => "term",
        "dd" => "definition",
        "tr" => "row",
        "td" => "cell",
        "th" => "header cell",
        "thead" => "table header",
        "tbody" => "table body",
        "blockquote" | "q" => "quotation",
        "pre" => "preformatted text",
        "div" => "block",
        "b" | "strong" => "bold",
        "i" | "em" | "cite" | "dfn" | "var" => "italic",
        "code" | "kbd" | "samp" | "tt" => "code",
        "abbr" => "abbreviation",
        "u" => "underlining",
        "s" | "strike" => "strikethrough",
        "sub" => "subscript",
        "sup" => "superscript",
        "a" => "link",
        "img" | "picture" => "image",
        "svg" | "canvas" => "drawing",
        "math" => "formula",
        "br" => "line break",
        "hr" => "dividing line",
        "input" | "textarea" => "form field",
        "select" => "list of choices",
        "iframe" => "embedded page",
        "title" => "page title",
        "html" | "body" => "page",
        "figcaption" => "caption",
        "table" | "caption" | "figure" | "section" | "button" | "video" | "audio" | "form" => name,
        _ => return format!("<{name}> element"),
    };
    known.to_owned()
}
