//! What the parser's tags are in the tree.

use pulldown_cmark::{LinkType, Tag};

use crate::tree::{Blanks, Builder, Escapes, Kind, Property};

/// Gives the node just opened what its tag says about it.
pub fn set_properties(builder: &mut Builder, tag: &Tag<'_>) {
    match tag {
        Tag::List(Some(_)) => builder.set(Property::Numbered),
        // A term is one line.
        Tag::DefinitionListTitle => builder.set_blanks(Blanks::Lines),
        Tag::Link { link_type, .. } | Tag::Image { link_type, .. } => {
            builder.set(Property::HoldsTarget);
            match link_type {
                LinkType::Inline => {}
                LinkType::Autolink | LinkType::Email => builder.set_escapes(Escapes::None),
                _ => builder.set(Property::Reference),
            }
        }
        _ => {}
    }
}

/// The node for a tag, and the leaf for its text.
pub fn kind_of(tag: &Tag<'_>) -> (Kind, Kind) {
    let kind = match tag {
        Tag::CodeBlock(_) => return (Kind::Code, Kind::Verbatim),
        Tag::Link {
            link_type: LinkType::Autolink | LinkType::Email,
            ..
        } => return (Kind::Link, Kind::Value),
        Tag::Paragraph => Kind::Paragraph,
        Tag::Heading { .. } => Kind::Heading,
        Tag::BlockQuote(_) => Kind::Quote,
        Tag::List(_) | Tag::DefinitionList => Kind::List,
        Tag::Item | Tag::DefinitionListTitle | Tag::DefinitionListDefinition => Kind::Item,
        Tag::Table(_) => Kind::Table,
        Tag::TableHead | Tag::TableRow => Kind::Row,
        Tag::TableCell => Kind::Cell,
        Tag::Emphasis => Kind::Emphasis,
        Tag::Strong => Kind::Strong,
        Tag::Link { .. } | Tag::Image { .. } => Kind::Link,
        Tag::Strikethrough => Kind::Inline,
        _ => Kind::Block,
    };
    (kind, Kind::Prose)
}
