//! The new document itself, with the changes marked in its own notation, as LaDiff does.
//!
//! Marks go only around running text. What changed elsewhere is shown at the nearest place that can
//! take text.
//!
//! `marker` decides what to mark, `blocks` puts old blocks back among the new ones, and `draft`
//! finds the places and holds what is added. They serve any [`Notation`]. CriticMarkup may stand
//! anywhere and needs none of them.

mod blocks;
mod critic;
mod draft;
mod html;
mod latex;
mod marker;

use super::ink::Ink;
use super::{Neighbours, RenderError, Rendered, page, title};
use crate::compare::Report;
use crate::delta::Delta;
use crate::parse::Dialect;
use crate::span::{Side, Span};
use crate::tree::{Kind, NodeId, Tree};

/// The redline in the new version's encoding.
pub fn write(report: &Report, neighbours: &dyn Neighbours) -> Result<Rendered, RenderError> {
    if let Some(reason) = &report.fallback {
        return Err(refusal(
            report,
            format!("a file compared by line ({reason})"),
        ));
    }
    let format = report.file.format();
    let Some(text) = report.text.as_ref().filter(|_| format.is_structured()) else {
        return Err(refusal(report, format.name.to_owned()));
    };
    let delta = &text.delta;
    let Some(dialect) = format.redline else {
        return as_page(report, delta, neighbours);
    };
    let form = text.documents.new.storage.form;
    let mut warnings = Vec::new();
    let marked = match dialect {
        Dialect::Critic => critic::write(delta, &mut warnings),
        Dialect::Html => html::write(delta, form, &mut warnings),
        Dialect::Latex => marker::write(delta, &latex::Latex::new(delta.trees().new)),
    };
    let bytes = form.encode(&marked).map_err(|c| {
        let code = u32::from(c);
        refusal(
            report,
            format!("a file whose encoding cannot hold U+{code:04X}"),
        )
    })?;
    for warning in &mut warnings {
        *warning = format!("{}: {warning}", title(report));
    }
    Ok(Rendered {
        warnings,
        ..bytes.into()
    })
}

/// The redline of a format that has no notation for changes.
fn as_page(
    report: &Report,
    delta: &Delta,
    neighbours: &dyn Neighbours,
) -> Result<Rendered, RenderError> {
    let html = page::redline(report, delta, neighbours)
        .map_err(|reason| refusal(report, format!("this file ({reason})")))?;
    Ok(html.into_bytes().into())
}

fn refusal(report: &Report, what: String) -> RenderError {
    RenderError::NoRedline(title(report), what)
}

/// How one language marks text.
trait Notation {
    /// Whether the content of a node is running text. A node that is not open is called closed.
    fn is_open(&self, tree: &Tree, node: NodeId) -> bool;
    /// Whether a leaf inside open nodes can be wrapped.
    fn is_text(&self, tree: &Tree, leaf: NodeId) -> bool;
    /// What goes before and after running text to mark it.
    fn wrap(&self, ink: Ink) -> [&'static str; 2];
    /// What goes around a closed node, such as a formula, to show that something in it changed.
    fn wrap_whole(&self, tree: &Tree, node: NodeId) -> Option<[&'static str; 2]>;
    /// Source as text that is safe anywhere in running text of the new version.
    fn quote(&self, tree: &Tree, span: Span) -> String;
    /// A label that links the two ends of a move.
    fn label(&self, text: &str, number: usize, end: Side) -> String;
    /// A deleted heading, paragraph, item or row of cells, to stand among its siblings.
    fn block(&self, kind: Kind, parts: &[String]) -> String;
    fn survey(&self, tree: &Tree) -> Survey;
}

/// What a notation finds in and adds to the document as a whole.
struct Survey {
    /// The definitions that the marks need, each with the offset where it goes.
    definitions: Vec<(usize, String)>,
    /// The stretch that readers see.
    body: Span,
    /// What they see of the rest, such as a title.
    also_shown: Vec<Span>,
}

/// The first block with this name, and what stands between its opening and its closing markup.
fn named_block(tree: &Tree, name: &str) -> Option<(NodeId, Span)> {
    let id = tree
        .ids()
        .find(|&id| tree[id].kind == Kind::Block && tree.name(id) == name)?;
    let mut end = tree[id].span.end();
    if tree[id].paired {
        end = tree[tree.leaf_at(end - 1)].span.start();
    }
    Some((id, Span::new(tree[id.next()].span.end(), end)))
}
