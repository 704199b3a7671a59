//! How XML reads: DocBook, DITA, TEI, xml2rfc, JATS, the W3C's XMLspec and XHTML by the names of
//! their elements, and anything else as data.

mod data;
mod formulas;
mod links;
mod names;
mod records;
mod tables;
mod text;

use foldhash::HashMap;

use crate::parse::html::reading::{self as html, attribute, is_element};
use crate::parse::vocabulary::local_name;
use crate::reading::{Content, Role, Scribe, Style, Walk};
use crate::span::Span;
use crate::tree::{Kind, NodeId, Tree};
use names::Dialect;

pub fn read(scribe: &mut Scribe<'_>) {
    let tree = scribe.tree;
    let mut reader = Reader {
        scribe,
        tree,
        dialect: names::dialect(tree),
        entities: HashMap::default(),
        columns: HashMap::default(),
        sections: 0,
    };
    reader.children(NodeId::ROOT);
}

struct Reader<'s, 't> {
    scribe: &'s mut Scribe<'t>,
    tree: &'t Tree,
    dialect: Dialect,
    /// The text of the entities that the document declares.
    entities: HashMap<&'t str, &'t str>,
    /// The position of each named column of the last CALS table.
    columns: HashMap<String, usize>,
    /// How many sections are open.
    sections: u8,
}

impl<'t> Walk<'t> for Reader<'_, 't> {
    fn scribe(&mut self) -> &mut Scribe<'t> {
        self.scribe
    }

    fn node(&mut self, id: NodeId) {
        let tree = self.tree;
        match tree[id].kind {
            Kind::Tag | Kind::Markup | Kind::Attribute => {}
            Kind::Layout | Kind::Comment => self.by_kind(id),
            kind if kind.is_leaf() => self.leaf(id),
            _ if !is_element(tree, id) => self.declaration(id),
            _ if self.dialect == Dialect::Data => self.datum(id),
            _ if self.dialect == Dialect::Xhtml => self.html_element(id),
            _ => self.element(id),
        }
    }
}

impl<'t> Reader<'_, 't> {
    fn element(&mut self, id: NodeId) {
        let name = self.name(id);
        if self.link(id) || self.media(id) || self.record(id) || self.table_part(id) {
            return;
        }
        if let Some(what) = names::hidden(name, self.dialect) {
            return self.aside(what, id);
        }
        if let Some(role) = self.role_of(id) {
            return self.titled_block(role, id);
        }
        if let Some(style) = self.style_of(id) {
            return self.styled(style, |reader| reader.children(id));
        }
        match name {
            "title" | "head" => self.title(id),
            "short-name" => self.title(id),
            _ if let Some(words) = names::implied_heading(name, self.dialect)
                && !self.is_empty(id) =>
            {
                let (role, tag) = (
                    Role::Heading(self.sections.saturating_add(2)),
                    self.tree[id.next()].span,
                );
                self.block(role, id, |reader| reader.scribe.words(tag, words));
                self.container(id);
            }
            "name" if self.dialect == Dialect::Rfc => self.title(id),
            "t" | "lt" if self.name(self.tree[id].parent) == "list" => self.rfc_item(id),
            "label" if self.name(self.tree[id].parent) == "sec" => self.aside("Number", id),
            "br" | "lb" | "sbr" | "break" | "vspace" => self.line_break(id),
            "quote" | "q" => self.between("“", id, "”"),
            "cref" => self.styled(Style::Italic, |reader| reader.between("[", id, "]")),
            "hr" | "svg" | "script" | "style" => html::element(self, id),
            _ if names::is_section(name) => self.section(id),
            _ if names::is_paragraph(name) => {
                self.block(Role::Paragraph, id, |reader| reader.children(id))
            }
            _ if self.is_empty(id) => self.empty_element(id),
            _ if names::is_phrase(name) || !self.tree[id].kind.is_block() => self.children(id),
            _ => self.container(id),
        }
    }

    /// Reads an element of XHTML by the rules of HTML. The tree was built by those of XML, in which
    /// headings are nothing special and `head` is one.
    fn html_element(&mut self, id: NodeId) {
        let role = match self.name(id) {
            "head" => return self.container(id),
            "title" => Role::Aside("Page title"),
            "math" => return self.math(id),
            name if let Some(level) = names::heading_level(name) => Role::Heading(level),
            name if let Some(style) = names::style(name) => {
                return self.styled(style, |reader| reader.children(id));
            }
            _ => return html::element(self, id),
        };
        self.block(role, id, |reader| reader.children(id));
    }

    /// The block that an element is, if its name and its place say so.
    fn role_of(&self, id: NodeId) -> Option<Role> {
        let (name, parent) = (self.name(id), self.name(self.tree[id].parent));
        let is_in_terms = *self.scribe.role() == Role::Terms;
        Some(match name {
            "list" => self.list_role(id),
            "ol" | "orderedlist" | "olist" | "steps" | "substeps" => {
                let start = self.first_of(id, &["start", "startingnumber"]);
                Role::List(Some(
                    start.and_then(|start| start.parse().ok()).unwrap_or(1),
                ))
            }
            "procedure" if self.dialect == Dialect::Other => Role::List(Some(1)),
            "term" | "label" | "glossterm" if is_in_terms => Role::Term,
            "listitem" | "item" | "def" | "glossdef" if is_in_terms => Role::Definition,
            "note" if self.dialect == Dialect::Tei && !self.tree[id].kind.is_block() => {
                Role::Footnote(attribute(self.tree, id, "n").unwrap_or_default())
            }
            "note" if let Some(kind) = attribute(self.tree, id, "type") => {
                Role::Callout(html::capitalised(&kind))
            }
            "article-title" if parent != "title-group" => return None,
            "fn" if parent == "fn-group" => return None,
            "quote" if self.dialect == Dialect::Tei && self.tree[id].kind.is_block() => Role::Quote,
            // Its title and its paragraphs are blocks of their own.
            "caption"
                if self
                    .elements(id)
                    .any(|child| matches!(self.name(child), "p" | "title")) =>
            {
                return None;
            }
            _ => return names::role(name),
        })
    }

    /// xml2rfc, TEI and JATS each have a `list`, and an attribute for its kind.
    fn list_role(&self, id: NodeId) -> Role {
        let kind = self
            .first_of(id, &["style", "list-type", "type", "rend"])
            .unwrap_or_default();
        match kind.split(' ').next().unwrap_or_default() {
            "hanging" | "gloss" => Role::Terms,
            "numbers" | "letters" | "format" | "order" | "ordered" | "numbered" | "alpha-lower"
            | "alpha-upper" | "roman-lower" | "roman-upper" => Role::List(Some(1)),
            // These are only indented.
            "" | "empty" if self.dialect == Dialect::Rfc => Role::Quote,
            _ => Role::List(None),
        }
    }

    fn style_of(&self, id: NodeId) -> Option<Style> {
        let name = self.name(id);
        if !matches!(name, "emphasis" | "hi" | "spanx") {
            return names::style(name);
        }
        let look = self
            .first_of(id, &["role", "rend", "style"])
            .unwrap_or_default();
        Some(names::style(&look).unwrap_or(Style::Italic))
    }

    /// Reads a block. The title of a list stands before it, since a list holds only items.
    fn titled_block(&mut self, role: Role, id: NodeId) {
        let is_title = |child: &NodeId| matches!(self.name(*child), "title" | "head");
        let is_list = matches!(role, Role::List(_) | Role::Terms);
        let title = self
            .elements(id)
            .next()
            .filter(|child| is_list && is_title(child));
        if let Some(title) = title {
            self.title(title);
        }
        let is_code = role.keeps_blanks();
        self.block(role, id, |reader| {
            if is_code {
                return reader.children(id);
            }
            reader.attribute_as(Role::Caption, id, "title");
            for child in reader
                .tree
                .siblings_from(title.unwrap_or(id.next()))
                .skip(1)
            {
                reader.node(child);
            }
        });
    }

    fn section(&mut self, id: NodeId) {
        let outer = self.sections;
        let is_root = self.tree[id].parent == NodeId::ROOT;
        self.sections = outer.saturating_add(u8::from(!is_root));
        self.attribute_as(Role::Heading(self.sections.saturating_add(1)), id, "title");
        self.container(id);
        self.sections = outer;
    }

    /// Reads an element that only keeps its content apart from the text around it.
    fn container(&mut self, id: NodeId) {
        self.apart(|reader| reader.children(id));
    }

    /// Reads a title as what its place makes it: a heading, a caption, or the name of a work.
    fn title(&mut self, id: NodeId) {
        let tree = self.tree;
        let mut owners = tree.ancestors(id).skip(1);
        let owner = owners.find(|&above| !names::is_front_matter(self.name(above)));
        let owner = owner.unwrap_or(NodeId::ROOT);
        let role = if tree[owner].parent == NodeId::ROOT || names::is_section(self.name(owner)) {
            Role::Heading(self.sections.saturating_add(1))
        } else if self.scribe.role().holds_text() {
            return self.styled(Style::Italic, |reader| reader.children(id));
        } else {
            Role::Caption
        };
        self.block(role, id, |reader| reader.children(id));
    }

    /// Reads an entry of xml2rfc's `list`, whose term is an attribute.
    fn rfc_item(&mut self, id: NodeId) {
        self.scribe.end_paragraph();
        let role = match self.scribe.role() {
            Role::Terms => Role::Definition,
            Role::List(_) => Role::Item(None),
            _ => Role::Paragraph,
        };
        if role == Role::Definition {
            self.attribute_as(Role::Term, id, "hangText");
        }
        self.block(role, id, |reader| reader.children(id));
    }

    fn line_break(&mut self, id: NodeId) {
        if self.scribe.role().holds_text() {
            self.scribe.atom(self.tree[id].span, Content::LineBreak);
        }
    }

    /// Reads an element whose tags print as signs.
    fn between(&mut self, opener: &str, id: NodeId, closer: &str) {
        let tree = self.tree;
        self.scribe.words(tree[id.next()].span, opener);
        self.children(id);
        if tree[id].paired {
            self.scribe
                .words(tree[tree.leaf_at(tree[id].span.end() - 1)].span, closer);
        }
    }

    /// Adds the value of an attribute as a block, if the element has it.
    fn attribute_as(&mut self, role: Role, id: NodeId, name: &str) {
        if let Some(value) = self.value(id, name) {
            self.block(role, id, |reader| reader.text(value));
        }
    }

    /// Where the value of an attribute is, unless it is blank.
    fn value(&self, id: NodeId, name: &str) -> Option<Span> {
        let tree = self.tree;
        let found = tree
            .children(id.next())
            .find(|&child| local_name(tree.name(child)) == name)?;
        let value = tree
            .children(found)
            .find(|&part| tree[part].kind == Kind::Value)?;
        Some(tree[value].span).filter(|span| !span.is_blank(tree.text()))
    }

    /// The decoded value of the first of these attributes that an element has, with any prefix.
    fn first_of(&self, id: NodeId, names: &[&str]) -> Option<String> {
        let value = names.iter().find_map(|name| self.value(id, name))?;
        Some(html_escape::decode_html_entities(value.of(self.tree.text()).trim()).into_owned())
    }

    fn name(&self, id: NodeId) -> &'t str {
        local_name(self.tree.name(id))
    }

    fn elements(&self, id: NodeId) -> impl Iterator<Item = NodeId> + use<'t> {
        let tree = self.tree;
        tree.children(id)
            .filter(move |&child| is_element(tree, child))
    }

    /// Whether an element has nothing but its tags.
    fn is_empty(&self, id: NodeId) -> bool {
        let tree = self.tree;
        tree.children(id)
            .all(|child| matches!(tree[child].kind, Kind::Tag | Kind::Markup))
    }
}
