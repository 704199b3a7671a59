//! The new document itself, with the changes marked in its own notation, as LaDiff does.
//!
//! Marks go only around running text. What changed elsewhere is shown at the nearest place that can take text.

mod critic;
mod html;
mod latex;

use std::cell::Cell;
use std::collections::BTreeMap;

use super::{RenderError, title};
use crate::compare::Report;
use crate::delta::{Delta, Relocation, RelocationKind, Step, StepKind};
use crate::parse::Dialect;
use crate::span::{Pair, Side, Span};
use crate::tree::{Kind, NodeId, Tree};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Ink {
    Inserted,
    Deleted,
    Moved,
}

/// How one language marks text.
trait Notation {
    /// Whether the content of a node is running text.
    fn is_open(&self, tree: &Tree, node: NodeId) -> bool;
    /// Whether a leaf inside open nodes can be wrapped.
    fn is_text(&self, tree: &Tree, leaf: NodeId) -> bool;
    fn wrap(&self, ink: Ink) -> [&'static str; 2];
    /// What goes around a closed node, such as a formula, to show that something in it changed.
    fn wrap_whole(&self, tree: &Tree, node: NodeId) -> Option<[&'static str; 2]>;
    /// Source as text that is safe anywhere in running text of the new version.
    fn quote(&self, old: &Tree, span: Span) -> String;
    /// A label that links the two ends of a move.
    fn label(&self, text: &str, number: usize, end: Side) -> String;
    /// A deleted heading, paragraph, item or row of cells, to stand among its siblings.
    fn block(&self, kind: Kind, parts: &[String]) -> String;
    fn frame(&self, tree: &Tree) -> Frame;
}

/// What a notation finds in and adds to the document as a whole.
struct Frame {
    /// The definitions that the marks need, and where they go.
    definitions: Vec<(usize, String)>,
    /// The stretch that readers see.
    body: Span,
    /// What they see of the rest, such as a title.
    also_shown: Vec<Span>,
}

pub fn write(report: &Report) -> Result<Vec<u8>, RenderError> {
    let refusal = |what: String| RenderError::NoRedline(title(report), what);
    if let Some(reason) = &report.fallback {
        return Err(refusal(format!("a file compared by line ({reason})")));
    }
    let (Some(text), Some(dialect)) = (&report.text, report.file.format().redline) else {
        return Err(refusal(report.file.format().name.to_owned()));
    };
    let marked: String = match dialect {
        Dialect::Critic => critic::write(&text.delta),
        Dialect::Html => Redline::write(&text.delta, &html::Html),
        Dialect::Latex => Redline::write(&text.delta, &latex::Latex::new(text.delta.trees().new)),
    };
    text.documents
        .new
        .storage
        .form
        .encode(&marked)
        .map_err(|c| {
            refusal(format!(
                "a file whose encoding cannot hold U+{:04X}",
                u32::from(c)
            ))
        })
}

struct Redline<'r, 't, N> {
    notation: &'r N,
    tree: &'t Tree,
    body: Span,
    also_shown: Vec<Span>,
    /// Notes that get a paragraph of their own, by its offset and by whether they come from outside the body.
    asides: BTreeMap<(usize, bool), Vec<String>>,
    /// Text to put into the new document. At one offset, closers come first, then notes, then openers.
    additions: Vec<(usize, u8, String)>,
    /// The last closed node of each version that was shown as a whole.
    shown: Pair<Option<NodeId>>,
    /// The last leaf found to be markable or not. Telling takes a look at all of it, and it may hold many changes.
    judged: Cell<Option<(NodeId, bool)>>,
}

/// How many leaves further on a note may stand from the change it tells of.
const NOTE_REACH: usize = 200;

/// Whether a node holds rows, and how wide they are, is judged by this many of its children.
const SAMPLE_CHILDREN: usize = 64;

const CLOSER: u8 = 0;
const NOTE: u8 = 1;
const OPENER: u8 = 2;

impl<'r, 't, N: Notation> Redline<'r, 't, N> {
    fn write(delta: &'t Delta, notation: &'r N) -> String {
        let tree: &'t Tree = delta.trees().new;
        let Frame {
            definitions,
            body,
            also_shown,
        } = notation.frame(tree);
        let additions = definitions
            .into_iter()
            .map(|(at, text)| (at, CLOSER, text))
            .collect();
        let mut redline = Redline {
            notation,
            tree,
            body,
            also_shown,
            asides: BTreeMap::new(),
            additions,
            shown: Pair::default(),
            judged: Cell::new(None),
        };
        let mut position: usize = 0;
        for step in delta.flow_as_shown() {
            redline.step(delta, &step, position);
            position = match step.kind {
                StepKind::Enter => step.spans.new.start(),
                StepKind::Kept | StepKind::Inserted => step.spans.new.end(),
                _ => position,
            };
        }
        for ((offset, outside), notes) in std::mem::take(&mut redline.asides) {
            let text: String = format!(
                "{}{}",
                if outside { "Outside the text: " } else { "" },
                notes.join(" ")
            );
            // A last line without an end may be a comment.
            let line_end: &str = if offset == tree.text().len() {
                "\n"
            } else {
                ""
            };
            redline.additions.push((
                offset,
                CLOSER,
                format!("{line_end}{}", notation.block(Kind::Paragraph, &[text])),
            ));
        }
        redline
            .additions
            .sort_by_key(|&(offset, rank, _)| (offset, rank));
        let (mut out, mut at): (String, usize) = (String::new(), 0);
        for (offset, _, text) in &redline.additions {
            out.extend([&tree.text()[at..*offset], text]);
            at = *offset;
        }
        out + &tree.text()[at..]
    }

    fn step(&mut self, delta: &Delta, step: &Step<'_>, position: usize) {
        let kind: Option<RelocationKind> = step.relocation.map(|relocation| relocation.kind);
        let label = |relocation: &Relocation, end: Side| {
            self.notation.label(
                &format!(
                    "{} {}",
                    Pair::new("moved to", "moved from")[end],
                    relocation.number
                ),
                relocation.number,
                end,
            )
        };
        match (step.kind, step.relocation) {
            (StepKind::Kept, _) => self.kept(step, kind == Some(RelocationKind::Move)),
            (StepKind::Inserted, _) => {
                // An addition to a formula shows the formula as it was, too.
                let node: NodeId = self.tree.node_around(step.spans.new);
                if self
                    .whole(self.tree, node)
                    .is_some_and(|whole| !step.spans.new.contains(self.tree[whole].span))
                    && step.spans.old.start() > 0
                {
                    let old: &Tree = step.trees.old;
                    self.whole(old, old.leaf_at(step.spans.old.start() - 1))
                        .into_iter()
                        .for_each(|whole| self.deleted(old, old[whole].span, position));
                }
                self.mark(step.spans.new, Ink::Inserted);
            }
            (StepKind::Deleted, _) => self.deleted(step.trees.old, step.spans.old, position),
            (StepKind::Left, Some(relocation)) if kind == Some(RelocationKind::Move) => {
                let text: String = self.notation.label(
                    &format!(
                        "moved to {}: {}",
                        relocation.number,
                        delta.subject(relocation)
                    ),
                    relocation.number,
                    Side::Old,
                );
                self.place(
                    position,
                    step.trees.old,
                    step.spans.old,
                    &|_| text.clone(),
                    true,
                );
            }
            (StepKind::Enter, Some(relocation)) if kind == Some(RelocationKind::Move) => {
                self.note(step.spans.new.start(), label(relocation, Side::New))
            }
            _ => {}
        }
    }

    /// Kept text is marked if it moved, and if a comment has come to hide it or ceased to.
    fn kept(&mut self, step: &Step<'_>, moved: bool) {
        let (old, new) = (step.trees.old, self.tree);
        if step.spans.old.len() != step.spans.new.len() {
            return;
        }
        for leaf in new.leaves_in(step.spans.new) {
            let span: Span = new[leaf].span.clip(step.spans.new).trimmed(new.text());
            let before: Span = Span::new(
                span.start() - step.spans.new.start() + step.spans.old.start(),
                span.end() - step.spans.new.start() + step.spans.old.start(),
            );
            match (
                old.is_commented(old.leaf_at(before.start())),
                new.is_commented(leaf),
            ) {
                _ if span.is_empty() => {}
                (false, true) => self.deleted(old, before, span.start()),
                (true, false) => self.mark(span, Ink::Inserted),
                _ if moved => self.mark(span, Ink::Moved),
                _ => {}
            }
        }
    }

    fn mark(&mut self, span: Span, ink: Ink) {
        let tree: &'t Tree = self.tree;
        let mut unmarked: Option<Span> = None;
        for leaf in tree
            .leaves_in(span)
            .filter(|&leaf| !tree.is_commented(leaf))
        {
            let piece: Span = tree[leaf].span.clip(span).trimmed(tree.text());
            if piece.is_empty() {
            } else if self.is_markable(leaf) {
                self.surround(piece, self.notation.wrap(ink));
            } else if let Some(whole) = self
                .whole(tree, leaf)
                .filter(|&whole| self.body.contains(tree[whole].span))
            {
                if ink != Ink::Moved && self.shown.new.replace(whole) != Some(whole) {
                    self.notation
                        .wrap_whole(tree, whole)
                        .into_iter()
                        .for_each(|pair| self.surround(tree[whole].span, pair));
                }
            } else if ink != Ink::Moved
                && tree[leaf].kind != Kind::Markup
                && tree[leaf].kind != Kind::Layout
            {
                unmarked = Some(unmarked.map_or(piece, |so_far| so_far.cover(piece)));
            }
        }
        // New text that cannot be marked in place is quoted, unless marked text beside it shows the change.
        if let Some(span) = unmarked.filter(|_| {
            !tree.leaves_in(span).any(|leaf| {
                self.is_markable(leaf) && !tree[leaf].span.clip(span).is_blank(tree.text())
            })
        }) {
            let [open, close] = self.notation.wrap(Ink::Inserted);
            self.note(
                span.end(),
                format!("{open}[{}]{close}", self.notation.quote(tree, span)),
            );
        }
    }

    fn deleted(&mut self, old: &Tree, span: Span, position: usize) {
        let mut span: Span = span.trimmed(old.text());
        if let Some(whole) = self
            .whole(old, old.node_around(span))
            .filter(|_| !span.is_empty())
        {
            if self.shown.old.replace(whole) == Some(whole) {
                return;
            }
            span = old[whole].span;
        }
        let (notation, new) = (self.notation, self.tree);
        let [open, close] = notation.wrap(Ink::Deleted);
        let struck = |span: Span| {
            Some(notation.quote(old, span))
                .filter(|text| !text.is_empty())
                .map(|text| format!("{open}{text}{close}"))
                .unwrap_or_default()
        };
        if let Some(whole) = self
            .whole(
                new,
                new.node_around(Span::new(
                    position.saturating_sub(1),
                    new.text().len().min(position + 1),
                )),
            )
            .filter(|&id| self.body.contains(new[id].span))
        {
            self.note(new[whole].span.start(), struck(span));
            return self.mark(new[whole].span, Ink::Inserted);
        }
        self.place(position, old, span, &struck, false);
    }

    /// Puts text for a span of the old version at `position`: as blocks among blocks if it can, else as running text.
    fn place(
        &mut self,
        position: usize,
        old: &Tree,
        span: Span,
        text: &dyn Fn(Span) -> String,
        as_one: bool,
    ) {
        let (tree, gap) = (self.tree, self.tree.gap_at(position));
        let container: NodeId = tree.node_around(Span::new(
            gap.start().saturating_sub(1),
            tree.text().len().min(gap.end() + 1),
        ));
        let first: Option<NodeId> = old.node_opening(span).filter(|&id| old[id].kind.is_block());
        let between_blocks: bool = tree.joint(gap).spacing == crate::tree::Spacing::Break
            && self.body.contains(gap)
            && tree
                .ancestors(container)
                .all(|id| self.notation.is_open(tree, id));
        let holds_rows: bool = rows(tree, container).next().is_some();
        let kind: Option<Kind> = first.filter(|_| between_blocks).and_then(|first| {
            match (old[first].kind, tree[container].kind) {
                (Kind::Row, _) if holds_rows => Some(Kind::Row),
                (Kind::Item, Kind::List) => Some(Kind::Item),
                (_, Kind::Document | Kind::Section | Kind::Block | Kind::Quote) if !holds_rows => {
                    Some(Kind::Paragraph)
                }
                _ => None,
            }
        });
        let Some(kind) = kind else {
            // The blank that stood before the old text may have gone with it.
            let lost_blank: bool = gap.start() == position
                && old.text()[..span.start()].ends_with(char::is_whitespace);
            let text: String = text(span);
            return self.note(
                position,
                if lost_blank && !text.is_empty() {
                    format!(" {text}")
                } else {
                    text
                },
            );
        };
        let width: usize = rows(tree, container)
            .map(|row| {
                tree.children(row)
                    .filter(|&id| tree[id].kind == Kind::Cell)
                    .count()
            })
            .max()
            .unwrap_or(1);
        let unit = |leaf: NodeId| {
            old.enclosing(leaf, |k| {
                if kind == Kind::Paragraph {
                    k.is_block() && k != Kind::Cell
                } else {
                    k == kind
                }
            })
        };
        let mut units: Vec<NodeId> = old
            .leaves_in(span)
            .filter(|&leaf| old[leaf].kind != Kind::Layout)
            .filter_map(unit)
            .take(if as_one { 1 } else { usize::MAX })
            .collect();
        units.dedup();
        let mut at: usize = span.start();
        for (index, &node) in units.iter().enumerate() {
            let next: usize = units.get(index + 1).map_or(span.end(), |&next| {
                if old[next].span.start() > at {
                    old[next].span.start()
                } else {
                    old[node].span.end()
                }
            });
            let own: Span = Span::new(at, next).clip(span);
            let cells = old
                .children(node)
                .filter(|&id| old[id].kind == Kind::Cell && kind == Kind::Row && !as_one)
                .map(|id| text(old[id].span));
            let mut parts: Vec<String> = cells.collect();
            if parts.is_empty() || parts.len() > width {
                parts = vec![text(own)];
            }
            if parts.iter().any(|part| !part.is_empty()) {
                let kind: Kind = if old[node].kind == Kind::Heading {
                    Kind::Heading
                } else {
                    kind
                };
                self.additions
                    .push((gap.end(), NOTE, self.notation.block(kind, &parts)));
            }
            at = own.end();
        }
    }

    /// Adds running text at `position`, or at the next place in its block that can take it, or else after that block.
    fn note(&mut self, position: usize, text: String) {
        let tree: &Tree = self.tree;
        if text.is_empty() {
            return;
        }
        let fits = |offset: usize| self.is_markable(tree.leaf_at(offset));
        let starts_whole: bool = self
            .whole(tree, tree.leaf_at(position))
            .is_some_and(|whole| {
                tree[whole].span.start() == position && self.body.contains(tree[whole].span)
            });
        if position < tree.text().len() && fits(position)
            || position > 0 && fits(position - 1)
            || starts_whole
        {
            let spaced: bool = !tree.text()[position..]
                .starts_with(|c: char| c.is_whitespace() || ".,;:!?)}<".contains(c))
                && tree.text()[..position]
                    .ends_with(|c: char| c.is_whitespace() || "{>~".contains(c));
            return self
                .additions
                .push((position, NOTE, if spaced { text + " " } else { text }));
        }
        if !self.body.contains(Span::at(position)) {
            return self
                .asides
                .entry((self.body.end(), true))
                .or_default()
                .push(text);
        }
        let block: Span = self.block_around(position).clip(self.body);
        let solid =
            |&leaf: &NodeId| self.is_markable(leaf) && !tree[leaf].span.is_blank(tree.text());
        match tree
            .leaves_in(Span::new(position, block.end().max(position)))
            .take(NOTE_REACH)
            .find(solid)
        {
            Some(leaf) => self.additions.push((
                tree[leaf].span.trimmed(tree.text()).start().max(position),
                NOTE,
                text + " ",
            )),
            None => self
                .asides
                .entry((tree.gap_at(block.end()).end().min(self.body.end()), false))
                .or_default()
                .push(text),
        }
    }

    /// The smallest block at `position` that a paragraph may follow.
    fn block_around(&self, position: usize) -> Span {
        let tree: &Tree = self.tree;
        let mut path: Vec<NodeId> = tree.ancestors(tree.leaf_at(position)).collect();
        path.reverse();
        let takes_paragraphs = |id: NodeId| {
            matches!(
                tree[id].kind,
                Kind::Document | Kind::Section | Kind::Block | Kind::Quote | Kind::Item
            ) && rows(tree, id).next().is_none()
        };
        let open = path
            .windows(2)
            .take_while(|pair| self.notation.is_open(tree, pair[0]));
        let block = open
            .filter(|pair| takes_paragraphs(pair[0]) && tree[pair[1]].kind.is_block())
            .last();
        block.map_or(self.body, |pair| tree[pair[1]].span)
    }

    fn surround(&mut self, span: Span, [open, close]: [&str; 2]) {
        self.additions.extend([
            (span.start(), OPENER, open.to_owned()),
            (span.end(), CLOSER, close.to_owned()),
        ]);
    }

    fn is_markable(&self, leaf: NodeId) -> bool {
        let tree: &Tree = self.tree;
        if let Some((_, markable)) = self.judged.get().filter(|&(last, _)| last == leaf) {
            return markable;
        }
        let markable: bool = self
            .also_shown
            .iter()
            .chain([&self.body])
            .any(|shown| shown.contains(tree[leaf].span.trimmed(tree.text())))
            && self.notation.is_text(tree, leaf)
            && tree
                .ancestors(leaf)
                .skip(1)
                .all(|id| self.notation.is_open(tree, id));
        self.judged.set(Some((leaf, markable)));
        markable
    }

    /// The outermost closed node at or above `node`, if it can be wrapped as a whole.
    fn whole(&self, tree: &Tree, node: NodeId) -> Option<NodeId> {
        let closed = tree
            .ancestors(node)
            .filter(|&id| !tree[id].kind.is_leaf() && !self.notation.is_open(tree, id));
        closed
            .last()
            .filter(|&id| self.notation.wrap_whole(tree, id).is_some())
    }
}

fn rows(tree: &Tree, node: NodeId) -> impl Iterator<Item = NodeId> {
    tree.children(node)
        .take(SAMPLE_CHILDREN)
        .filter(|&id| tree[id].kind == Kind::Row)
}
