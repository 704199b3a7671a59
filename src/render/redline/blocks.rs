//! Shows old text at the place where it stood: as blocks among blocks if it can, and otherwise as
//! running text.

use super::Notation;
use super::draft::{self, Draft};
use crate::render::ink::{self, Ink};
use crate::span::Span;
use crate::tree::{Kind, NodeId, Spacing, Tree};

/// Puts what remains of some old text at `position` of the new.
pub fn put_back(draft: &mut Draft<'_>, position: usize, remains: &Remains<'_>) {
    let gap = draft.tree.gap_at(position);
    let container = ink::node_across(draft.tree, gap);
    if let Some(kind) = kind_among_blocks(draft, gap, container, remains) {
        put_back_as_blocks(draft, gap.end(), container, kind, remains);
        return;
    }
    let mut text = remains.text(draft.notation, remains.span);
    // The blank that stood before the old text may have gone with it.
    let before = &remains.old.text()[..remains.span.start()];
    if gap.start() == position && before.ends_with(char::is_whitespace) && !text.is_empty() {
        text.insert(0, ' ');
    }
    draft.note(position, text);
}

/// Old text that is no longer at its place.
pub struct Remains<'o> {
    pub old: &'o Tree,
    pub span: Span,
    pub removal: Removal,
}

pub enum Removal {
    /// The text is shown struck out.
    Deleted,
    /// One label stands for all of the text.
    Moved { label: String },
}

impl Remains<'_> {
    /// What is written for a part of the old text. It is empty if that part shows nothing.
    pub fn text(&self, notation: &dyn Notation, part: Span) -> String {
        if let Removal::Moved { label } = &self.removal {
            return label.clone();
        }
        let quoted = notation.quote(self.old, part);
        if quoted.is_empty() {
            return quoted;
        }
        let [open, close] = notation.wrap(Ink::Deleted);
        format!("{open}{quoted}{close}")
    }
}

/// The kind of block that the remains become in `container`, or `None` if they must be running
/// text.
fn kind_among_blocks(
    draft: &Draft<'_>,
    gap: Span,
    container: NodeId,
    remains: &Remains<'_>,
) -> Option<Kind> {
    let tree = draft.tree;
    let first = ink::block_opening(remains.old, remains.span)?;
    let is_between_blocks = tree.joint(gap).spacing == Spacing::Break
        && draft.body.contains(gap)
        && draft.is_open_throughout(container);
    match remains.old[first].kind {
        _ if !is_between_blocks => None,
        Kind::Row if draft::holds_rows(tree, container) => Some(Kind::Row),
        Kind::Item if tree[container].kind == Kind::List => Some(Kind::Item),
        _ if draft::takes_paragraphs(tree, container) => Some(Kind::Paragraph),
        _ => None,
    }
}

fn put_back_as_blocks(
    draft: &mut Draft<'_>,
    offset: usize,
    container: NodeId,
    kind: Kind,
    remains: &Remains<'_>,
) {
    let old = remains.old;
    let columns = draft::first_rows(draft.tree, container)
        .map(|row| cells(draft.tree, row).count())
        .max()
        .unwrap_or(1);
    for (block, share) in shares(remains, kind) {
        let mut parts = Vec::new();
        if kind == Kind::Row && matches!(remains.removal, Removal::Deleted) {
            parts
                .extend(cells(old, block).map(|cell| remains.text(draft.notation, old[cell].span)));
        }
        // A row with more cells than the table now has would break it, so it goes into the first
        // cell.
        if parts.is_empty() || parts.len() > columns {
            parts = vec![remains.text(draft.notation, share)];
        }
        if parts.iter().all(String::is_empty) {
            continue;
        }
        match old[block].kind {
            Kind::Heading => draft.add_block(offset, Kind::Heading, &parts),
            _ => draft.add_block(offset, kind, &parts),
        }
    }
}

/// Divides the remains among the old blocks that are shown as `kind`. No text is left out or given
/// twice.
fn shares(remains: &Remains<'_>, kind: Kind) -> Vec<(NodeId, Span)> {
    let (old, span) = (remains.old, remains.span);
    let of_each_leaf = old
        .leaves_in(span)
        .filter(|&leaf| old[leaf].kind != Kind::Layout)
        .filter_map(|leaf| old.enclosing(leaf, |found| is_shown_as(found, kind)));
    let mut blocks: Vec<NodeId> = match remains.removal {
        Removal::Deleted => of_each_leaf.collect(),
        Removal::Moved { .. } => of_each_leaf.take(1).collect(),
    };
    blocks.dedup();
    let mut shares = Vec::new();
    let mut at = span.start();
    for (index, &block) in blocks.iter().enumerate() {
        let end = match blocks.get(index + 1) {
            None => span.end(),
            Some(&next) if old[next].span.start() > at => old[next].span.start(),
            // The next block is one around this, which goes on after it.
            Some(_) => old[block].span.end(),
        };
        let share = Span::new(at, end).clip(span);
        shares.push((block, share));
        at = share.end();
    }
    shares
}

/// Any block can be shown as a paragraph, but the cells of a row share one.
fn is_shown_as(found: Kind, kind: Kind) -> bool {
    match kind {
        Kind::Paragraph => found.is_block() && found != Kind::Cell,
        _ => found == kind,
    }
}

fn cells(tree: &Tree, row: NodeId) -> impl Iterator<Item = NodeId> {
    tree.children(row).filter(|&id| tree[id].kind == Kind::Cell)
}
