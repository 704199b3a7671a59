//! What stands between two parts: blanks, a comma or the like. Each part brings its own, which is
//! the one before it.

use super::pieces::Piece;
use super::rows::{Row, Table};
use crate::merge::reason::{Clash, Reason};
use crate::party::{PerSide, zip};
use crate::span::{Span, Versions};
use crate::tree::{NodeId, Tree};

/// Parts the records of a document that has never had two.
const EMPTY_LINE: &str = "\n\n";

pub struct Spacers<'t> {
    /// For each row, what each version has before it. The first part of a version has nothing.
    own: Vec<Versions<Option<&'t str>>>,
    /// What a part gets that has always been the first.
    usual: &'t str,
    /// Whether the base has had a part so far, and the result as each side would have it.
    is_started: Versions<bool>,
}

impl<'t> Spacers<'t> {
    pub fn new(trees: Versions<&'t Tree>, table: &Table) -> Spacers<'t> {
        let of_row = |&row: &Row| zip(trees, row).map(|(tree, id)| before(tree, id?));
        let own: Vec<_> = table.rows.iter().map(of_row).collect();
        let second = |sequence: &Vec<usize>| chosen(own[*sequence.get(1)?]);
        let usual = table.sequences.each().into_iter().find_map(second);
        Spacers {
            usual: usual.unwrap_or_else(|| layout_before_first(trees, table)),
            own,
            is_started: Versions::default(),
        }
    }

    /// What goes before the next row. `has_text` tells whether the result has that row, as each
    /// side would have it.
    pub fn before(&mut self, index: usize, row: Row, has_text: PerSide<bool>) -> Piece<'t> {
        let spacer = chosen(self.own[index]).unwrap_or(self.usual);
        // What both sides added is set apart in the base too, so that it lies in no other record.
        let is_present = Versions {
            base: row.base.or(row.ours.and(row.theirs)).is_some(),
            ours: has_text.ours,
            theirs: has_text.theirs,
        };
        let both = zip(is_present, self.is_started);
        self.is_started = both.map(|(is_present, is_started)| is_present || is_started);
        let mut texts = both.map(|both| if both == (true, true) { spacer } else { "" });
        if !texts.base.is_empty() {
            texts.base = self.own[index].base.unwrap_or(spacer);
        }
        match texts.ours == texts.theirs {
            true => Piece::layout(texts.base, texts.ours),
            false => Piece::rivals(texts, Reason::Clash(Clash::Overlap)),
        }
    }

    /// Whether the result has had no part so far.
    pub fn is_empty(&self) -> bool {
        !self.is_started.ours && !self.is_started.theirs
    }
}

/// That of the side that changed it.
fn chosen(own: Versions<Option<&str>>) -> Option<&str> {
    let filled = own.map(|spacer| spacer.or(own.base));
    filled.changed().or(own.theirs)
}

/// The text between a part and the one before it.
fn before(tree: &Tree, id: NodeId) -> Option<&str> {
    let earlier = tree
        .siblings_before(id)
        .find(|&other| super::meaning::is_part(tree, other))?;
    Some(Span::new(tree[earlier].span.end(), tree[id].span.start()).of(tree.text()))
}

/// The layout that ends the head of a node, for one in which no version has two parts.
fn layout_before_first<'t>(trees: Versions<&'t Tree>, table: &Table) -> &'t str {
    let firsts = table.rows.iter().flat_map(|&row| {
        let Versions { base, ours, theirs } = zip(trees, row);
        [base, ours, theirs]
    });
    let mut layouts = firsts.filter_map(|(tree, id)| {
        let (node, parent) = (&tree[id?], &tree[tree[id?].parent]);
        let gap = tree.gap_at(node.span.start()).clip(parent.span);
        Some(match (node.parent, gap.is_empty()) {
            (NodeId::ROOT, _) => EMPTY_LINE,
            (_, true) => "\n",
            (_, false) => gap.of(tree.text()),
        })
    });
    layouts.next().unwrap_or(EMPTY_LINE)
}
