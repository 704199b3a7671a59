//! Adds a start tag and its attributes to the tree, for HTML, XML and wikitext.

use super::scan::parts;
use super::tags::{Attribute, Lexeme};
use super::vocabulary::{Vocabulary, local_name};
use crate::span::{Span, is_blank};
use crate::tree::{Blanks, Builder, Family, Kind, NodeId, Property};

/// The attributes that say where a link leads.
const TARGET_ATTRIBUTES: [&str; 6] = ["href", "src", "url", "target", "linkend", "xlink:href"];
/// The attributes whose value is the key of their element.
const KEY_ATTRIBUTES: [&str; 3] = ["id", "xml:id", "anchor"];

/// Adds the start tag of the element that was just opened.
pub fn add(
    builder: &mut Builder,
    text: &str,
    vocabulary: &Vocabulary,
    tag: Lexeme,
    attributes: &[Attribute],
) {
    let element = builder.current();
    let name = vocabulary.case.fold(tag.inner.of(text));
    let depth = builder.open_named(Kind::Tag, &name, tag.span.start());
    if !order_matters(text, attributes) {
        builder.set(Property::Unordered);
    }
    builder.set_escapes(vocabulary.escapes);
    if name == "br" {
        builder.set(Property::LineBreak);
    }
    builder.leaf(Kind::Markup, tag.span.start(), tag.inner.end());
    let element_name = local_name(&name);
    // Nothing has two titles.
    if element_name == "title" && attributes.is_empty() {
        builder.sibling_key(element, tag.inner);
    }
    for &attribute in attributes {
        let name = vocabulary.case.fold(attribute.name.of(text));
        if let Some(value) = attribute.value {
            note_labels(builder, text, element_name, &name, value);
            if vocabulary.sibling_key == Some(local_name(&name)) && !value.is_blank(text) {
                builder.sibling_key(element, value);
            }
        }
        let has_string = attribute
            .value
            .is_some_and(|value| value.of(text).contains(['"', '\'']));
        let blanks = if (vocabulary.collapses_value)(&name) && !has_string {
            Blanks::Collapsed
        } else {
            Blanks::Exact
        };
        add_attribute(builder, text, &name, attribute, blanks, element);
    }
    builder.fill(tag.span.end());
    builder.close_to(depth);
}

/// Records the id that an attribute's value defines, or those in this document that it points to.
fn note_labels(builder: &mut Builder, text: &str, element: &str, attribute: &str, value: Span) {
    match (element, attribute) {
        ("a", "name") => builder.define(Family::Id, value),
        _ if KEY_ATTRIBUTES.contains(&attribute) => builder.define(Family::Id, value),
        (_, "href" | "xlink:href") => cite_fragment(builder, text, value),
        // DocBook and xml2rfc write an id without `#`.
        (_, "linkend" | "linkends" | "endterm") | ("xref", "target") => {
            for id in parts(text, value, is_blank) {
                builder.cite(Family::Id, id);
            }
        }
        (_, "target") => {
            for address in parts(text, value, is_blank) {
                cite_fragment(builder, text, address);
            }
        }
        _ => {}
    }
}

/// Records the id in an address such as `#fees`. Any other address leads out of the document.
pub fn cite_fragment(builder: &mut Builder, text: &str, address: Span) {
    if address.of(text).starts_with('#') {
        builder.cite(Family::Id, Span::new(address.start() + 1, address.end()));
    }
}

/// A template's tag governs the attributes after it, and of two with one name the first holds.
fn order_matters(text: &str, attributes: &[Attribute]) -> bool {
    attributes.iter().enumerate().any(|(index, attribute)| {
        let name = attribute.name.of(text);
        let mut earlier = attributes[..index].iter();
        name.contains('{') || earlier.any(|other| other.name.of(text).eq_ignore_ascii_case(name))
    })
}

fn add_attribute(
    builder: &mut Builder,
    text: &str,
    name: &str,
    attribute: Attribute,
    blanks: Blanks,
    element: NodeId,
) {
    let depth = builder.open_named(Kind::Attribute, name, attribute.span.start());
    if TARGET_ATTRIBUTES.contains(&name) {
        builder.set(Property::HoldsTarget);
    }
    if name.starts_with('{') {
        builder.leaf_with(Kind::Value, attribute.name, Blanks::Spaces);
    } else {
        builder.leaf(Kind::Markup, attribute.name.start(), attribute.name.end());
    }
    if let Some(value) = attribute.value {
        builder.fill(value.start());
        builder.leaf_with(Kind::Value, value, blanks);
        if KEY_ATTRIBUTES
            .iter()
            .any(|key| key.eq_ignore_ascii_case(name))
            && !value.is_blank(text)
        {
            builder.key(element, value);
        }
    }
    builder.fill(attribute.span.end());
    builder.close_to(depth);
}
