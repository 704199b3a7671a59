//! How AsciiDoc reads.

mod constructs;
mod inline;
mod listing;
mod preface;
mod table;

use foldhash::HashMap;

use super::signs;
use crate::parse::html::reading::capitalised;
use crate::parse::pieces::{self, span_of, within};
use crate::parse::scan::{find, line_at};
use crate::reading::{Content, Role, Scribe, Style, Walk};
use crate::span::Span;
use crate::tree::{Kind, NodeId, Property};
use preface::{Preface, titles};

pub fn read(scribe: &mut Scribe<'_>) {
    AsciiDoc {
        text: scribe.tree.text(),
        titles: titles(scribe.tree),
        scribe,
        preface: Preface::default(),
        values: HashMap::default(),
        footnotes: HashMap::default(),
        footnote_count: 0,
        last_list: None,
        keeps_lines: false,
        depth: 0,
    }
    .node(NodeId::ROOT);
}

struct AsciiDoc<'s, 't> {
    scribe: &'s mut Scribe<'t>,
    text: &'t str,
    /// What has been said about the next block.
    preface: Preface<'t>,
    /// The document's attributes that are set at this point.
    values: HashMap<String, String>,
    /// The title of the section or the block that each anchor stands before.
    titles: HashMap<&'t str, String>,
    /// The number of each footnote that has a name.
    footnotes: HashMap<&'t str, usize>,
    footnote_count: usize,
    last_list: Option<NumberedList>,
    /// Whether each line end in running text is a break.
    keeps_lines: bool,
    /// How many constructs enclose the running text that is being read.
    depth: usize,
}

/// The last numbered list, which the tree ends at a comment though its numbers go on.
struct NumberedList {
    end: usize,
    next_number: u32,
}

impl<'t> Walk<'t> for AsciiDoc<'_, 't> {
    fn scribe(&mut self) -> &mut Scribe<'t> {
        self.scribe
    }

    fn node(&mut self, id: NodeId) {
        let tree = self.tree();
        let span = tree[id].span;
        match tree[id].kind {
            Kind::Heading => self.heading(id),
            Kind::Paragraph => self.paragraph(id, span),
            Kind::List => self.list(id),
            Kind::Code => self.listing(id),
            Kind::Table => self.table(id),
            Kind::Comment => {
                self.loose_title();
                self.comment(id);
            }
            Kind::Block | Kind::Quote if tree.name(id).starts_with(['=', '*', '-', '_']) => {
                self.delimited(id)
            }
            Kind::Block => self.line(id, span),
            _ => self.by_kind(id),
        }
    }
}

impl<'t> AsciiDoc<'_, 't> {
    fn text_block(&mut self, role: Role, id: NodeId, span: Span) {
        self.block(role, id, |walk| walk.inline(span));
    }

    fn heading(&mut self, id: NodeId) {
        self.loose_title();
        self.preface = Preface::default();
        let level = self.tree()[id].level;
        let line = line_at(self.text, self.tree()[id].span.start());
        let mut title = line.text;
        if let Some(level) = signs::prefixed_level(line) {
            let (signs, rest) = title.split_at(level.into());
            let before_signs = rest.strip_suffix(signs).filter(|rest| rest.ends_with(' '));
            title = before_signs.unwrap_or(rest).trim();
        }
        self.text_block(Role::Heading(level), id, span_of(self.text, title));
    }

    /// Reads a line that is no part of a paragraph: a comment, a setting, a title or a macro.
    fn line(&mut self, id: NodeId, span: Span) {
        let source = span.of(self.text);
        if source.starts_with("//") {
            self.hidden("Comment", within(span, "//".len(), 0));
        } else if signs::is_attribute_list(source) {
            self.preface.add(self.text, within(span, 1, 1));
        } else if source.starts_with('.') {
            self.loose_title();
            self.preface.title = Some(within(span, 1, 0));
        } else if signs::is_attribute_entry(source) {
            self.set_value(source);
            self.hidden("Setting", within(span, 1, 0));
        } else if signs::is_block_macro(source) {
            self.block_macro(id, span);
        } else {
            self.text_block(Role::Paragraph, id, span);
        }
    }

    /// Adds an aside. What was said before it about the next block has to be printed first.
    fn hidden(&mut self, name: &'static str, span: Span) {
        self.loose_title();
        pieces::aside(self, name, span);
    }

    /// Prints the title that waits for a block, outside of any.
    fn loose_title(&mut self) {
        let title = self.preface.title.take();
        self.caption(title);
    }

    fn caption(&mut self, title: Option<Span>) {
        if let Some(title) = title {
            let node = pieces::node_for(self, title);
            self.text_block(Role::Caption, node, title);
        }
    }

    /// Takes in `:name: value`, or `:name!:`, which unsets it.
    fn set_value(&mut self, entry: &str) {
        let (name, value) = entry[1..].split_once(':').unwrap_or_default();
        let key = name.trim_matches('!').to_lowercase();
        let words = value.split_whitespace().filter(|&word| word != "\\");
        let value = self.expanded(&words.collect::<Vec<_>>().join(" "));
        if name.contains('!') || value.len() > pieces::NAME_REACH {
            self.values.remove(&key);
        } else {
            self.values.insert(key, value);
        }
    }

    fn block_macro(&mut self, id: NodeId, span: Span) {
        let (name, rest) = span.of(self.text).split_once("::").unwrap_or_default();
        let Some((target, list)) = rest.split_once('[') else {
            return;
        };
        let list = within(span_of(self.text, list), 0, 1);
        match name {
            "endif" => {}
            "ifdef" | "ifndef" if !list.is_empty() && !list.of(self.text).starts_with(':') => {
                self.hidden("Condition", Span::new(span.start(), list.start() - 1));
                if !signs::is_block_macro(list.of(self.text)) {
                    self.text_block(Role::Paragraph, id, list);
                }
            }
            "ifdef" | "ifndef" | "ifeval" => self.hidden("Condition", span),
            "image" => {
                let title = std::mem::take(&mut self.preface).title;
                self.block(Role::Figure, id, |walk| {
                    walk.caption(title);
                    walk.image(span, target, list);
                });
            }
            _ => {
                self.loose_title();
                self.preface = Preface::default();
                let name = self.name_of_macro(name, target);
                self.block(Role::Paragraph, id, |walk| walk.placeholder(span, name));
            }
        }
    }

    /// The words on the chip for a macro whose content is not in this file.
    fn name_of_macro(&self, name: &str, target: &str) -> String {
        match name {
            "toc" => "table of contents".to_owned(),
            "include" => format!("included file {}", self.expanded(target)),
            _ => format!("{name} {}", self.expanded(target))
                .trim_end()
                .to_owned(),
        }
    }

    fn paragraph(&mut self, id: NodeId, span: Span) {
        let source = span.of(self.text);
        let preface = std::mem::take(&mut self.preface);
        let label = signs::admonition_label(source);
        let role = match source.get(..label.saturating_sub(": ".len())) {
            Some(name) if label > 0 => Some(Role::Callout(capitalised(name))),
            _ if source.starts_with("> ") => Some(Role::Quote),
            _ => preface.role(),
        };
        self.container(role, id, &preface, |walk| match source {
            "'''" | "---" | "***" | "___" | "- - -" | "* * *" => {
                walk.apart(|walk| walk.scribe.atom(span, Content::Rule))
            }
            "<<<" | "+" => {}
            _ if preface.style == "comment" => pieces::aside(walk, "Comment", span),
            _ if source.starts_with("> ") => {
                for line in source.split_inclusive('\n') {
                    let line = span_of(walk.text, line.trim_start_matches(['>', ' ']));
                    if line.is_blank(walk.text) {
                        walk.scribe.end_paragraph();
                    }
                    walk.inline(line);
                }
            }
            _ => walk.text_block(Role::Paragraph, id, within(span, label, 0)),
        });
    }

    /// Reads an example, a sidebar, a quotation or an open block.
    fn delimited(&mut self, id: NodeId) {
        let preface = std::mem::take(&mut self.preface);
        let role = preface.role().or(match self.tree().name(id) {
            "__" => Some(Role::Quote),
            "==" => Some(Role::Callout("Example".to_owned())),
            "**" => Some(Role::Callout(String::new())),
            _ => None,
        });
        self.container(role, id, &preface, |walk| {
            walk.children(id);
            walk.loose_title();
        });
    }

    /// Adds the title and the source of a block, and what `read` adds, in a block of `role`.
    fn container(
        &mut self,
        role: Option<Role>,
        id: NodeId,
        preface: &Preface<'t>,
        read: impl FnOnce(&mut Self),
    ) {
        let outer = self.keeps_lines;
        self.keeps_lines |= preface.style == "verse" || preface.has_option("hardbreaks");
        let read = |walk: &mut Self| {
            let source = preface.attribution();
            let is_title_first = preface.title.map(Span::start) < source.first().map(|s| s.start());
            walk.caption(preface.title.filter(|_| is_title_first));
            walk.attribution(&source);
            walk.caption(preface.title.filter(|_| !is_title_first));
            read(walk);
        };
        match role {
            Some(role) => self.block(role, id, read),
            None => self.apart(read),
        }
        self.keeps_lines = outer;
    }

    /// Adds the author and the work that a quotation is from.
    fn attribution(&mut self, parts: &[Span]) {
        let Some(&first) = parts.first() else {
            return;
        };
        let node = pieces::node_for(self, first);
        self.block(Role::Caption, node, |walk| {
            walk.inline(first);
            for pair in parts.windows(2) {
                walk.scribe
                    .words(Span::new(pair[0].end(), pair[1].start()), ", ");
                walk.styled(Style::Italic, |walk| walk.inline(pair[1]));
            }
        });
    }

    fn list(&mut self, id: NodeId) {
        let tree = self.tree();
        self.loose_title();
        let preface = std::mem::take(&mut self.preface);
        let first = line_at(tree.text_of(id), 0).text;
        let marker = signs::item_marker(first).unwrap_or_default().of(first);
        let start = preface
            .named("start")
            .map_or(marker, |start| start.of(self.text));
        let role = if marker.starts_with([':', ';']) {
            Role::Terms
        } else {
            let number = start.trim_matches(['.', '<', '>']).parse().ok();
            let number = number.or(self.resumed_number(id)).unwrap_or(1);
            Role::List(tree.has(id, Property::Numbered).then_some(number))
        };
        self.block(role.clone(), id, |walk| {
            tree.children(id).for_each(|item| walk.item(item))
        });
        if let Role::List(Some(first)) = role {
            let items = tree.children(id).filter(|&id| tree[id].kind == Kind::Item);
            self.last_list = Some(NumberedList {
                end: tree[id].span.end(),
                next_number: first.saturating_add(items.count() as u32),
            });
        }
    }

    /// The next number of the list above, if only comments directly below it part the two.
    fn resumed_number(&mut self, list: NodeId) -> Option<u32> {
        let last = self.last_list.take()?;
        let between = self
            .text
            .get(last.end..self.scribe.tree[list].span.start())?;
        let mut lines = between.lines().skip(1);
        let is_resumed = lines.next()?.starts_with("//")
            && lines.all(|line| line.starts_with("//") || line.trim().is_empty());
        is_resumed.then_some(last.next_number)
    }

    fn item(&mut self, id: NodeId) {
        let tree = self.tree();
        if tree[id].kind != Kind::Item {
            return self.node(id);
        }
        let is_block = |&child: &NodeId| tree[child].kind.is_block();
        let own = tree.children(id).take_while(|child| !is_block(child));
        let own = own
            .map(|child| tree[child].span)
            .reduce(Span::union)
            .unwrap_or_default();
        // A plus on a line of its own attaches the next block.
        let end = find(self.text, own, "\n+").filter(|&at| line_at(self.text, at + 1).text == "+");
        let own = Span::new(own.start(), end.unwrap_or(own.end()));
        let marker = signs::item_marker(line_at(own.of(self.text), 0).text).unwrap_or_default();
        let marker = marker.after(own.start());
        let role = if marker.of(self.text).starts_with([':', ';']) {
            self.text_block(Role::Term, id, Span::new(own.start(), marker.start()));
            Role::Definition
        } else {
            Role::Item(None)
        };
        self.block(role, id, |walk| {
            walk.item_text(Span::new(marker.end(), own.end()).trimmed(walk.text));
            walk.scribe.end_paragraph();
            tree.children(id)
                .filter(is_block)
                .for_each(|child| walk.node(child));
            walk.loose_title();
        });
    }

    fn item_text(&mut self, span: Span) {
        let checkbox = match span.of(self.text).get(..4) {
            Some("[ ] ") => "☐",
            Some("[x] " | "[*] ") => "☑",
            _ => return self.inline(span),
        };
        self.scribe
            .words(Span::new(span.start(), span.start() + 3), checkbox);
        self.inline(within(span, 3, 0));
    }
}
