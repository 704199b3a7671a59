//! Notebooks, in the [notation] that they unpack to: Markdown cells by word, the others by line.

use super::markdown::{self, reading::Markdown};
use crate::container::notebook::notation::{self, FACT, METADATA, Written};
use crate::reading::{Content, Image, Role, Scribe, Walk};
use crate::span::Span;
use crate::tree::{Blanks, Builder, Kind, NodeId, Property};

/// The name of the node for a line on an output, an attachment or a piece of metadata. No element
/// of HTML in a Markdown cell can have it.
const FACT_NODE: &str = "line of a cell";

pub fn parse(builder: &mut Builder, text: &str) {
    builder.set_blanks(Blanks::Collapsed);
    for cell in notation::cells(text) {
        if builder.failed() {
            return;
        }
        let depth = builder.open_named(Kind::Block, "cell", cell.span.start());
        builder.leaf(Kind::Markup, cell.span.start(), cell.kind.end());
        add_source(builder, text, &cell);
        for &fact in &cell.facts {
            let content = Span::new(fact.start() + FACT.len(), fact.end());
            builder.open_named(Kind::Block, FACT_NODE, fact.start());
            if !content.of(text).starts_with(METADATA) {
                builder.set(Property::Output);
            }
            builder.fill(content.start());
            builder.leaf_with(Kind::Value, content, Blanks::Exact);
            builder.close();
        }
        builder.close_to(depth);
    }
}

fn add_source(builder: &mut Builder, text: &str, cell: &Written) {
    let source = cell.source;
    if source.is_empty() {
        return;
    }
    builder.fill(source.start());
    if cell.kind.of(text).starts_with("markdown")
        && let Ok(tree) = super::build(source.of(text), markdown::parse)
    {
        return builder.graft(&tree);
    }
    builder.open(Kind::Code, source.start());
    builder.leaf(Kind::Verbatim, source.start(), source.end());
    builder.close();
}

/// An output reads as an image, which the notebook's enclosures hold under its digest.
pub fn read(scribe: &mut Scribe<'_>) {
    let tree = scribe.tree;
    let mut walk = Markdown::new(scribe);
    for id in tree
        .children(NodeId::ROOT)
        .flat_map(|cell| tree.children(cell))
    {
        match (tree[id].kind, tree.name(id)) {
            (Kind::Markup, _) => walk.scribe().end_paragraph(),
            _ if tree.has(id, Property::Output) => walk.block(Role::Paragraph, id, |walk| {
                walk.scribe()
                    .atom(tree[id].span, Content::Image(output(tree.text_of(id))));
            }),
            (Kind::Block, FACT_NODE) => walk.aside("Metadata", id),
            _ => walk.node(id),
        }
    }
}

fn output(line: &str) -> Image {
    let (description, digest) = line[FACT.len()..].rsplit_once(' ').unwrap_or_default();
    Image {
        source: digest.to_owned(),
        description: description.to_owned(),
    }
}
