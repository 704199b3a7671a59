//! HTML, read by tree-sitter-html.
//!
//! The grammar's nodes give the elements, their nesting, their attributes and their text. The tag
//! scanner reads what the grammar cannot: its error nodes, the few constructs that it misreads,
//! and whole files on which it would be slow. Both give the same tree, so that a file which grows
//! past the size limit, or gains an error, does not seem to change elsewhere.

mod grammar;
mod names;
mod nodes;
pub mod reading;
#[cfg(test)]
mod tests;
mod walk;

pub use names::VOCABULARY;

use super::elements::Elements;
use super::{IncrementalReader, front_matter, template_comments};
use crate::span::Span;
use crate::tree::{Blanks, Builder, Escapes, UnknownSigns};
use grammar::SyntaxTree;
use walk::{Event, Events};

pub fn parse(builder: &mut Builder, text: &str) {
    build(builder, text, SyntaxTree::new(text).as_ref());
}

/// A reader that parses the later `versions` as edits of the first, if the grammar suits them all.
pub fn incremental_reader(versions: &[&str]) -> Option<IncrementalReader> {
    if !versions.iter().all(|text| grammar::suits(text)) {
        return None;
    }
    let mut first: Option<SyntaxTree> = None;
    Some(Box::new(move |builder, text| match &first {
        Some(first) => build(builder, text, first.edited(text).as_ref()),
        None => {
            first = SyntaxTree::new(text);
            build(builder, text, first.as_ref());
        }
    }))
}

/// Builds the tree from the grammar's nodes, and has the scanner read the text between them.
fn build(builder: &mut Builder, text: &str, syntax: Option<&SyntaxTree>) {
    builder.set_escapes(Escapes::Html);
    builder.set_blanks(Blanks::Collapsed);
    builder.set_template_comments(template_comments::find_all);
    builder.set_unknown_signs(UnknownSigns::OfTemplates);
    front_matter::add(builder, text);
    let mut elements = Elements::new(text, &VOCABULARY);
    let events = syntax.map_or_else(Events::default, |syntax| walk::events(syntax, text));
    let mut scanned = 0;
    for run in &events.runs {
        elements.scan_lexemes(builder, text, Span::new(scanned, run.start));
        scanned = run.start;
        // After an error, the grammar may see elements inside a comment, a tag or raw text.
        if builder.at() <= run.start && !elements.is_in_raw_text() {
            add_run(
                builder,
                &mut elements,
                &events,
                &events.list[run.events.clone()],
            );
        }
    }
    elements.scan_lexemes(builder, text, Span::new(scanned, text.len()));
    elements.text_until(builder, text.len());
    elements.finish(builder);
}

/// Adds whole elements, nested as the grammar has them.
///
/// The text and entity nodes between two tags make one leaf, together with the blanks that the
/// grammar skips around them.
fn add_run(builder: &mut Builder, elements: &mut Elements<'_>, events: &Events, run: &[Event]) {
    if let Some(Event::Open { tag, .. }) = run.first() {
        // The run may end an element that the scanner opened.
        elements.text_until(builder, tag.span.start());
        elements.close_implied(builder, *tag);
    }
    for event in run {
        if builder.failed() {
            return;
        }
        elements.text_until(builder, event.start());
        match event {
            Event::Open { tag, attributes } => {
                elements.open(builder, *tag, &events.attributes[attributes.range()]);
            }
            Event::Close(end_tag) => elements.close(builder, Some(*end_tag)),
            Event::ImpliedClose(_) => elements.close(builder, None),
            Event::Other(lexeme) => elements.add(builder, *lexeme),
        }
    }
}
