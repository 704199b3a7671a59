//! The new version as formatted text with the changes marked.
//!
//! It is built from the tree's kinds, with a fixed set of tags and no attribute of the document's, so
//! nothing in a document can run or load.

use super::Ends;
use crate::delta::{Delta, Step, StepKind};
use crate::render::escape::{self, Reveal};
use crate::span::{Side, Span};
use crate::tree::{Kind, NodeId, Tree};

pub fn write(delta: &Delta, ends: &Ends) -> String {
    let mut writer = Writer::new(delta.trees().new);
    for step in delta.flow_as_shown() {
        match (step.kind, step.moved()) {
            (StepKind::Kept, moved) => writer.text(step.spans.new, moved.map(|_| "mark")),
            (StepKind::Inserted, _) => writer.text(step.spans.new, Some("ins")),
            (StepKind::Deleted, _) => writer.deleted(&step),
            (StepKind::Left, Some(relocation)) => {
                let text: String = escape::html(&escape::line(&format!(
                    "#{} moved away: {}",
                    relocation.number,
                    delta.subject(relocation)
                )));
                writer.approach(step.spans.new.start(), true);
                writer.out += &ends.link('f', relocation.number, Side::Old, &text);
            }
            (StepKind::Enter, Some(relocation)) => {
                writer.waiting += &ends.link(
                    'f',
                    relocation.number,
                    Side::New,
                    &format!("#{} moved here", relocation.number),
                );
            }
            _ => {}
        }
    }
    writer.finish()
}

struct Writer<'t> {
    tree: &'t Tree,
    out: String,
    /// The open nodes, with their tags.
    open: Vec<(NodeId, Option<&'static str>)>,
    /// A label to go before the next text.
    waiting: String,
}

impl<'t> Writer<'t> {
    fn new(tree: &'t Tree) -> Writer<'t> {
        Writer {
            tree,
            out: String::new(),
            open: vec![(NodeId::ROOT, None)],
            waiting: String::new(),
        }
    }

    fn finish(mut self) -> String {
        self.enter(NodeId::ROOT);
        self.out + &self.waiting
    }

    fn text(&mut self, span: Span, ink: Option<&str>) {
        let tree: &'t Tree = self.tree;
        let any_visible: bool = tree.leaves_in(span).any(|leaf| {
            is_visible(tree, leaf) && !tree[leaf].span.clip(span).is_blank(tree.text())
        });
        for leaf in tree.leaves_in(span) {
            let piece: Span = tree[leaf].span.clip(span);
            // What a reader of the formatted text would not see is shown as source, if it is all that changed.
            let as_source: bool = !is_visible(tree, leaf)
                && !any_visible
                && matches!(ink, Some("ins" | "del"))
                && !piece.is_blank(tree.text());
            self.enter(tree[leaf].parent);
            if is_visible(tree, leaf) || as_source {
                let text: String = safe(
                    piece.of(tree.text()),
                    tree[leaf].kind == Kind::Prose,
                    ink.is_some_and(|ink| ink != "mark"),
                );
                match ink.filter(|_| !piece.is_blank(tree.text())) {
                    Some(ink) => {
                        self.out += &format!(
                            "{}<{ink}{}>{text}</{ink}>",
                            std::mem::take(&mut self.waiting),
                            if as_source { " class=\"syntax\"" } else { "" }
                        )
                    }
                    None => self.out += &text,
                }
            } else if piece.is_blank(tree.text())
                && !self.open.iter().any(|&(_, tag)| tag == Some("pre"))
            {
                self.out += if tree[leaf].kind == Kind::Markup && !tree.is_commented(leaf) {
                    "<br>"
                } else {
                    " "
                };
            }
        }
    }

    fn deleted(&mut self, step: &Step<'_>) {
        let (old, span) = (
            step.trees.old,
            step.spans.old.trimmed(step.trees.old.text()),
        );
        let block: Option<NodeId> = old.node_opening(span).filter(|&id| old[id].kind.is_block());
        self.approach(step.spans.new.start(), block.is_some());
        let mut inner = Writer::new(old);
        // What is around the deleted text is open already.
        let around =
            old.ancestors(block.map_or(old[old.leaf_at(span.start())].parent, |id| old[id].parent));
        inner.open = around.map(|id| (id, None)).collect();
        inner.open.reverse();
        inner.text(step.spans.old, Some("del"));
        self.out += &inner.finish();
    }

    /// Moves to the node that something taken out at `offset` stood in.
    fn approach(&mut self, offset: usize, among_blocks: bool) {
        let (tree, gap) = (self.tree, self.tree.gap_at(offset));
        let seam: NodeId = tree.node_around(Span::new(
            gap.start().saturating_sub(1),
            tree.text().len().min(gap.end() + 1),
        ));
        let inline: NodeId = tree.leaf_at(if offset == gap.end() {
            offset
        } else {
            gap.start().saturating_sub(1)
        });
        let node: NodeId = if among_blocks || !tree[seam].kind.is_block() {
            seam
        } else {
            inline
        };
        self.enter(if tree[node].kind.is_leaf() {
            tree[node].parent
        } else {
            node
        });
    }

    /// Closes and opens nodes until `node` is the innermost.
    fn enter(&mut self, node: NodeId) {
        let tree: &Tree = self.tree;
        while let Some((_, tag)) = self
            .open
            .pop_if(|&mut (id, _)| id > node || tree[id].after <= node)
        {
            self.out.extend(tag.map(|tag| format!("</{tag}>")));
        }
        let top: NodeId = self.open.last().map_or(NodeId::ROOT, |&(id, _)| id);
        for id in tree
            .ancestors(node)
            .take_while(|&id| id != top)
            .collect::<Vec<NodeId>>()
            .into_iter()
            .rev()
        {
            let tag: Option<&'static str> = tag(tree, id);
            self.out.extend(tag.map(|tag| format!("<{tag}>")));
            self.open.push((id, tag));
        }
    }
}

fn tag(tree: &Tree, node: NodeId) -> Option<&'static str> {
    let source: &str = tree.text_of(node);
    Some(match tree[node].kind {
        _ if is_hidden(tree, node) => return None,
        Kind::Heading => ["h1", "h2", "h3", "h4", "h5", "h6"][tree
            .heading_at(tree[node].span.start())
            .map_or(3, |heading| usize::from(heading.level).clamp(1, 6) - 1)],
        Kind::Paragraph if tree.children(node).any(|child| tree[child].kind.is_block()) => "div",
        Kind::Paragraph => "p",
        Kind::List
            if source.starts_with(|c: char| c.is_ascii_digit())
                || ["ol", "enumerate"].contains(&tree.name(node)) =>
        {
            "ol"
        }
        Kind::List => "ul",
        Kind::Item => "li",
        Kind::Quote => "blockquote",
        Kind::Table => "table",
        Kind::Row => "tr",
        Kind::Cell => "td",
        Kind::Code => "pre",
        Kind::Block
            if !tree
                .children(node)
                .any(|child| tree[child].kind == Kind::Row) =>
        {
            "div"
        }
        Kind::Emphasis => "em",
        Kind::Strong => "strong",
        Kind::Link => "u",
        Kind::Literal | Kind::Formula => "code",
        _ => return None,
    })
}

fn is_hidden(tree: &Tree, node: NodeId) -> bool {
    matches!(tree[node].kind, Kind::Tag | Kind::Comment)
        || ["head", "script", "style"]
            .iter()
            .any(|name| *name == tree.name(node))
}

fn is_visible(tree: &Tree, leaf: NodeId) -> bool {
    let parent: NodeId = tree[leaf].parent;
    let shows: bool = match (tree[leaf].kind, tree[parent].kind) {
        (Kind::Prose | Kind::Verbatim, _) => true,
        (Kind::Value, Kind::Link) => !tree
            .subtree(parent)
            .any(|id| id != leaf && matches!(tree[id].kind, Kind::Prose | Kind::Value)),
        (Kind::Value, kind) => !kind.is_block(),
        _ => false,
    };
    shows && !tree.ancestors(parent).any(|id| is_hidden(tree, id))
}

/// Escaped text. In prose, a character reference stays one.
fn safe(text: &str, prose: bool, changed: bool) -> String {
    let mut shown: String = String::new();
    for line in text.split_inclusive('\n') {
        escape::push(
            &mut shown,
            line.trim_end_matches(['\r', '\n']),
            if changed {
                Reveal::Invisible
            } else {
                Reveal::Controls
            },
        );
        shown.extend(line.ends_with('\n').then_some('\n'));
    }
    if prose {
        shown.replace('<', "&lt;").replace('>', "&gt;")
    } else {
        escape::html(&shown)
    }
}
