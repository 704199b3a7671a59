//! How Markdown reads, with the admonitions of its dialects.

use foldhash::HashMap;

use crate::parse::html::reading::{self as html, capitalised, percent_decoded};
use crate::parse::scan::line_at;
use crate::reading::{Alignment, CellShape, Content, Formula, Image, Role, Scribe, Style, Walk};
use crate::span::Span;
use crate::tree::{Kind, NodeId, Property, Tree};

pub fn read(scribe: &mut Scribe<'_>) {
    Markdown::new(scribe).node(NodeId::ROOT);
}

pub struct Markdown<'s, 't> {
    scribe: &'s mut Scribe<'t>,
    /// The address for each label, in lower case.
    definitions: HashMap<String, &'t str>,
    /// Of the columns of the last table.
    alignments: Vec<Alignment>,
}

impl<'t> Walk<'t> for Markdown<'_, 't> {
    fn scribe(&mut self) -> &mut Scribe<'t> {
        self.scribe
    }

    fn node(&mut self, id: NodeId) {
        let tree = self.tree();
        let (span, source) = (tree[id].span, tree.text_of(id));
        match tree[id].kind {
            _ if html::is_element(tree, id) => html::element(self, id),
            Kind::Markup => self.markup(id),
            Kind::Prose => self.prose(id),
            Kind::Link if source.starts_with('!') => self.image(id),
            Kind::Link if tree.has(id, Property::Reference) => self.reference(id),
            Kind::Inline if source.starts_with('~') => {
                self.styled(Style::Struck, |walk| walk.children(id))
            }
            Kind::Formula => self.formula(id, source.starts_with("$$")),
            Kind::Code => self.code(id),
            Kind::Row => self.row(id),
            Kind::Block => self.other_block(id),
            Kind::Tag if tree.has(id, Property::Rule) && is_only_child(tree, id) => {
                self.scribe.atom(span, Content::Rule)
            }
            _ if let Some(role) = role_of(tree, id) => {
                self.block(role, id, |walk| walk.children(id))
            }
            _ => self.by_kind(id),
        }
    }
}

impl<'s, 't> Markdown<'s, 't> {
    pub fn new(scribe: &'s mut Scribe<'t>) -> Markdown<'s, 't> {
        Markdown {
            definitions: definitions(scribe.tree),
            scribe,
            alignments: Vec::new(),
        }
    }

    /// Reads the few pieces of markup that print something.
    fn markup(&mut self, id: NodeId) {
        let tree = self.tree();
        let (span, source) = (tree[id].span, tree.text_of(id));
        let in_text = self.scribe.role().holds_text() && !self.scribe.role().keeps_blanks();
        match source {
            "[ ]" => self.scribe.words(span, "☐"),
            "[x]" | "[X]" => self.scribe.words(span, "☑"),
            _ if in_text && source.contains('\n') && span.is_blank(tree.text()) => {
                let has_backslash = tree.text()[..span.start()].ends_with('\\');
                let start = span.start() - usize::from(has_backslash);
                self.scribe
                    .atom(Span::new(start, span.end()), Content::LineBreak)
            }
            _ if let Some(label) = source.strip_prefix("[^").and_then(|s| s.strip_suffix(']')) => {
                self.scribe.atom(span, Content::NoteMark(label.to_owned()))
            }
            _ => {}
        }
    }

    /// Reads text without the attributes that kramdown and Pandoc allow at its ends.
    fn prose(&mut self, id: NodeId) {
        let tree = self.tree();
        let span = tree[id].span;
        let start = span.start() + inline_attributes(tree, id).unwrap_or(0);
        let end = block_attributes(tree, span).unwrap_or(span.end());
        self.scribe.text(Span::new(start, end.max(start)));
    }

    fn image(&mut self, id: NodeId) {
        let tree = self.tree();
        let prose = tree
            .subtree(id)
            .filter(|&leaf| tree[leaf].kind == Kind::Prose);
        let description: String = prose
            .map(|leaf| tree[leaf].escapes.decode(tree.text_of(leaf)))
            .collect();
        let source = if tree.has(id, Property::Reference) {
            self.definitions.get(&label_of(tree, id)).copied()
        } else {
            let target = tree.children(id).find(|&leaf| tree.is_target(leaf));
            target.map(|leaf| tree.text_of(leaf))
        };
        let source = percent_decoded(source.unwrap_or_default().trim_matches(['<', '>']));
        let image = Image {
            source,
            description,
        };
        self.scribe.atom(tree[id].span, Content::Image(image));
    }

    /// Reads a link that leads where the definition of its label says.
    fn reference(&mut self, id: NodeId) {
        let label = label_of(self.tree(), id);
        let target = self
            .definitions
            .get(&label)
            .map(|&target| target.to_owned());
        self.linked(target.or(Some(label)), |walk| walk.children(id));
    }

    fn row(&mut self, id: NodeId) {
        let tree = self.tree();
        let mut rows = tree.children(tree[id].parent);
        let is_header = rows.next() == Some(id);
        if is_header {
            let delimiters = rows.next().map_or("", |rule| tree.text_of(rule));
            self.alignments = delimiters
                .trim_matches('|')
                .split('|')
                .map(alignment)
                .collect();
        }
        self.block(Role::Row, id, |walk| {
            let cells = tree
                .children(id)
                .filter(|&cell| tree[cell].kind == Kind::Cell);
            for (column, cell) in cells.enumerate() {
                let shape = CellShape {
                    is_header,
                    alignment: walk
                        .alignments
                        .get(column)
                        .copied()
                        .unwrap_or(Alignment::Start),
                    ..CellShape::PLAIN
                };
                walk.block(Role::Cell(shape), cell, |walk| walk.children(cell));
            }
        });
    }

    fn code(&mut self, id: NodeId) {
        let tree = self.tree();
        let span = tree[id].span;
        if span.start() == 0 && tree.text().starts_with(['-', '+']) {
            let lines = tree
                .subtree(id)
                .filter(|&leaf| tree[leaf].kind == Kind::Verbatim);
            let entries = lines.map(|leaf| tree[leaf].span).reduce(Span::union);
            return self.block(Role::Aside("Document settings"), id, |walk| {
                walk.block(Role::Code, id, |walk| {
                    walk.scribe.source(entries.unwrap_or_default())
                });
            });
        }
        let info = tree
            .children(id)
            .find(|&leaf| tree[leaf].kind == Kind::Value);
        if info.is_some_and(|info| matches!(tree.text_of(info).trim(), "math" | "{math}")) {
            let lines = tree
                .children(id)
                .filter(|&leaf| tree[leaf].kind == Kind::Verbatim);
            let formula = Formula {
                tex: lines.map(|leaf| tree.text_of(leaf)).collect(),
                is_displayed: true,
            };
            return self.apart(|walk| walk.scribe.atom(span, Content::Formula(formula)));
        }
        self.by_kind(id);
    }

    /// Reads a footnote, a link definition, an admonition or a block of HTML.
    fn other_block(&mut self, id: NodeId) {
        let tree = self.tree();
        let (name, source) = (tree.name(id), tree.text_of(id));
        if let Some((label, _)) = source.strip_prefix("[^").and_then(|s| s.split_once(']')) {
            self.block(Role::Footnote(label.to_owned()), id, |walk| {
                walk.children(id)
            });
        } else if tree.has(id, Property::HoldsTarget) {
            self.aside("Link address", id);
        } else if name.is_empty() || source.starts_with("[!") {
            self.by_kind(id);
        } else {
            self.block(Role::Callout(capitalised(name)), id, |walk| {
                walk.admonition(id)
            });
        }
    }

    /// The prose on an admonition's first line is its title.
    fn admonition(&mut self, id: NodeId) {
        let tree = self.tree();
        let first_line = line_at(tree.text(), tree[id].span.start()).content;
        for child in tree.siblings_from(id.next()) {
            let span = tree[child].span;
            if tree[child].kind != Kind::Prose || !first_line.contains(span) {
                self.node(child);
                continue;
            }
            let title = match tree.text_of(child).as_bytes() {
                [b'"', _, .., b'"'] => Span::new(span.start() + 1, span.end() - 1),
                _ => span,
            };
            self.block(Role::Caption, id, |walk| walk.scribe.text(title));
        }
    }
}

/// The role of a block, where its kind does not say all.
fn role_of(tree: &Tree, id: NodeId) -> Option<Role> {
    let source = tree.text_of(id);
    match tree[id].kind {
        Kind::List if tree.has(id, Property::Numbered) => {
            let first = source.split(['.', ')']).next()?.trim().parse().ok()?;
            Some(Role::List(Some(first)))
        }
        Kind::List if is_list_of_terms(tree, id) => Some(Role::Terms),
        Kind::Item if is_list_of_terms(tree, tree[id].parent) => Some(match source.as_bytes() {
            [b':', ..] => Role::Definition,
            _ => Role::Term,
        }),
        Kind::Quote => {
            let first = tree
                .children(id)
                .find(|&child| tree[child].kind.is_block())?;
            let is_alert = tree[first].kind == Kind::Block && tree.text_of(first).starts_with("[!");
            is_alert.then(|| Role::Callout(capitalised(tree.name(first))))
        }
        _ => None,
    }
}

/// The length of attributes such as `{width=50%}`, right after a link, an image or a piece of code.
fn inline_attributes(tree: &Tree, prose: NodeId) -> Option<usize> {
    let (inside, _) = tree.text_of(prose).strip_prefix('{')?.split_once('}')?;
    let first = inside.split_ascii_whitespace().next()?;
    let before = &tree[tree.leaf_at(tree[prose].span.start().checked_sub(1)?)];
    let has_owner = before.kind == Kind::Markup
        && matches!(tree[before.parent].kind, Kind::Link | Kind::Literal);
    let is_attribute = first.starts_with([':', '.', '#']) || first.contains('=');
    (has_owner && is_attribute).then_some(inside.len() + "{}".len())
}

/// Where the last line of some text starts, if all of it is attributes such as `{: .note}`.
fn block_attributes(tree: &Tree, span: Span) -> Option<usize> {
    let (before, list) = span.of(tree.text()).rsplit_once("{:")?;
    let above = tree.text()[..span.start() + before.len()].trim_end_matches([' ', '>']);
    let is_own_line = above.is_empty() || above.ends_with('\n');
    let is_closed = list.find('}').is_some_and(|at| at + 1 == list.len());
    (is_own_line && is_closed).then_some(span.start() + before.len())
}

/// What the colons in one cell of a table's second line say.
fn alignment(dashes: &str) -> Alignment {
    match dashes.trim().as_bytes() {
        [b':', .., b':'] => Alignment::Centre,
        [.., b':'] => Alignment::End,
        _ => Alignment::Start,
    }
}

/// A list of terms has no bullet before its first item.
fn is_list_of_terms(tree: &Tree, list: NodeId) -> bool {
    let bullet = tree.text_of(list).split_ascii_whitespace().next();
    !tree.has(list, Property::Numbered) && !matches!(bullet, Some("-" | "+" | "*"))
}

fn is_only_child(tree: &Tree, id: NodeId) -> bool {
    tree.children(tree[id].parent).eq([id])
}

/// The label of a reference link, which is its text unless another follows.
fn label_of(tree: &Tree, link: NodeId) -> String {
    let label = match tree.children(link).find(|&leaf| tree.is_target(leaf)) {
        Some(label) => tree.text_of(label),
        None => tree.text_of(link).trim_matches(['!', '[', ']']),
    };
    normalised(label)
}

fn definitions(tree: &Tree) -> HashMap<String, &str> {
    let mut definitions = HashMap::default();
    for id in tree.ids() {
        if tree[id].kind == Kind::Block
            && tree.has(id, Property::HoldsTarget)
            && let Some((label, _)) = tree.text_of(id).split_once("]:")
            // The address may stand on the next line.
            && let rest = &tree.text()[tree[id].span.start() + label.len() + "]:".len()..]
            && let Some(address) = rest.split_ascii_whitespace().next()
        {
            let label = normalised(label.trim_start_matches('['));
            definitions.entry(label).or_insert(address);
        }
    }
    definitions
}

fn normalised(label: &str) -> String {
    let words: Vec<&str> = label.split_whitespace().collect();
    words.join(" ").to_lowercase()
}
