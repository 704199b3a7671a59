//! The walk over a tree that makes a reading. A format says what is special, and leaves the rest to
//! the kinds of the nodes. It recurses as deep as the tree is, which the depth limit bounds.

use super::{CellShape, Content, Formula, Role, Scribe, Style};
use crate::span::Span;
use crate::tree::{Kind, NodeId, Property, Tree};

pub trait Walk<'t>: Sized {
    fn scribe(&mut self) -> &mut Scribe<'t>;

    /// Reads one node, by [`by_kind`](Self::by_kind) if there is nothing special about it.
    fn node(&mut self, id: NodeId);

    fn tree(&mut self) -> &'t Tree {
        self.scribe().tree
    }

    /// Reads all the children of a node, the layout too.
    fn children(&mut self, id: NodeId) {
        let tree = self.tree();
        if id.next() < tree[id].after {
            for child in tree.siblings_from(id.next()) {
                self.node(child);
            }
        }
    }

    /// Reads a node by what the tree says of it. Markup prints nothing.
    fn by_kind(&mut self, id: NodeId) {
        let tree = self.tree();
        let span = tree[id].span;
        match tree[id].kind {
            Kind::Prose | Kind::Verbatim => self.scribe().text(span),
            Kind::Value if is_printed(tree, id) => self.scribe().text(span),
            Kind::Layout if span.is_blank(tree.text()) => self.scribe().blanks(span),
            Kind::Tag if tree.has(id, Property::LineBreak) => {
                self.scribe().atom(span, Content::LineBreak);
            }
            Kind::Value | Kind::Layout | Kind::Markup | Kind::Tag | Kind::Attribute => {}
            Kind::Comment => self.comment(id),
            Kind::Emphasis => self.styled(Style::Italic, |walk| walk.children(id)),
            Kind::Strong => self.styled(Style::Bold, |walk| walk.children(id)),
            Kind::Literal => self.styled(Style::Code, |walk| walk.children(id)),
            Kind::Link => self.linked(target_of(tree, id), |walk| walk.children(id)),
            Kind::Formula => self.formula(id, false),
            Kind::Inline | Kind::Group => self.children(id),
            Kind::Document | Kind::Section | Kind::Block => self.apart(|walk| walk.children(id)),
            _ => self.block(role_of(tree, id), id, |walk| walk.children(id)),
        }
    }

    /// Puts what `read` adds into a block. A block that floats takes no style from the text around
    /// it.
    fn block(&mut self, role: Role, id: NodeId, read: impl FnOnce(&mut Self)) {
        let scribe = self.scribe();
        let (styles, link) = (scribe.styles, scribe.link);
        if role.floats() {
            (scribe.styles, scribe.link) = Default::default();
        }
        let is_paragraph = role == Role::Paragraph;
        let opened = scribe.open(role, id);
        read(self);
        let scribe = self.scribe();
        scribe.close(opened);
        // A block within the paragraph has ended it, and the text after that is in another.
        if is_paragraph {
            scribe.end_paragraph();
        }
        (scribe.styles, scribe.link) = (styles, link);
    }

    /// Keeps what `read` adds out of the paragraphs before and after it.
    fn apart(&mut self, read: impl FnOnce(&mut Self)) {
        self.scribe().end_paragraph();
        read(self);
        self.scribe().end_paragraph();
    }

    fn styled(&mut self, style: Style, read: impl FnOnce(&mut Self)) {
        let outer = self.scribe().styles;
        self.scribe().styles = outer.with(style);
        read(self);
        self.scribe().styles = outer;
    }

    /// Makes a link of what `read` adds, if there is a target.
    fn linked(&mut self, target: Option<String>, read: impl FnOnce(&mut Self)) {
        let scribe = self.scribe();
        let outer = scribe.link;
        if let Some(target) = target {
            scribe.link = scribe.add_target(target);
        }
        read(self);
        self.scribe().link = outer;
    }

    /// Adds the name of something whose text is not in this file.
    fn placeholder(&mut self, span: Span, name: impl Into<String>) {
        self.styled(Style::Placeholder, |walk| walk.scribe().words(span, name));
    }

    /// Adds a node whose values are TeX.
    fn formula(&mut self, id: NodeId, is_displayed: bool) {
        let tree = self.tree();
        let values = tree
            .children(id)
            .filter(|&leaf| tree[leaf].kind == Kind::Value);
        let tex = values
            .map(|leaf| tree.text_of(leaf))
            .collect::<Vec<_>>()
            .join(" ");
        let content = Content::Formula(Formula { tex, is_displayed });
        self.scribe().atom(tree[id].span, content);
    }

    /// Adds the text of a comment without its signs.
    fn comment(&mut self, id: NodeId) {
        let tree = self.tree();
        self.block(Role::Aside("Comment"), id, |walk| {
            let inner = tree
                .children(id)
                .filter(|&child| tree[child].kind != Kind::Markup);
            let span = inner
                .map(|child| tree[child].span)
                .reduce(Span::union)
                .unwrap_or_default();
            walk.block(Role::Verse, id, |walk| {
                walk.scribe().source(span.trimmed(tree.text()))
            });
        });
    }

    /// Adds a node that readers do not see as its source, under a word for what it is.
    fn aside(&mut self, name: &'static str, id: NodeId) {
        let span = self.tree()[id].span;
        self.block(Role::Aside(name), id, |walk| {
            walk.block(Role::Code, id, |walk| walk.scribe().source(span));
        });
    }
}

fn role_of(tree: &Tree, id: NodeId) -> Role {
    match tree[id].kind {
        Kind::Heading => Role::Heading(tree[id].level),
        Kind::List => Role::List(tree.has(id, Property::Numbered).then_some(1)),
        Kind::Item => Role::Item(None),
        Kind::Quote => Role::Quote,
        Kind::Table => Role::Table,
        Kind::Row => Role::Row,
        Kind::Cell => Role::Cell(CellShape::PLAIN),
        Kind::Code => Role::Code,
        _ => Role::Paragraph,
    }
}

/// Whether a value is part of the text. A link prints its target if it has nothing else to show.
fn is_printed(tree: &Tree, value: NodeId) -> bool {
    let parent = tree[value].parent;
    match tree[parent].kind {
        Kind::Link => {
            let mut others = tree.children(parent).filter(|&other| other != value);
            !tree.is_target(value) || others.all(|other| tree[other].kind == Kind::Markup)
        }
        kind => !kind.is_block(),
    }
}

/// The first target among the children of a link, or among those of its start tag's attributes.
fn target_of(tree: &Tree, link: NodeId) -> Option<String> {
    let tag = tree.children(link).find(|&id| tree[id].kind == Kind::Tag);
    let in_tag = tag.into_iter().flat_map(|tag| tree.subtree(tag));
    let leaf = tree
        .children(link)
        .chain(in_tag)
        .find(|&id| tree.is_target(id))?;
    Some(
        tree[leaf]
            .escapes
            .decode(tree.text_of(leaf).trim())
            .into_owned(),
    )
}
