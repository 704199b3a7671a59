//! How directives read. One that is unknown shows its name as a chip, and its content as prose.

use super::Rst;
use crate::parse::html::reading::{capitalised, percent_decoded};
use crate::parse::pieces::{self, readable, span_of, within};
use crate::parse::rst::explicit;
use crate::parse::rst::markers::{ListKind, Marker};
use crate::parse::scan::{Line, line_at, lines};
use crate::reading::{Content, Image, Role, Style, Walk};
use crate::span::Span;
use crate::tree::{Kind, NodeId, Property, Tree};

/// The parts of a directive.
pub struct Directive<'t> {
    text: &'t str,
    pub id: NodeId,
    /// From the dots to the colons.
    opener: Span,
    pub argument: Span,
    /// Each option's name, and its value.
    options: Vec<(&'t str, Span)>,
    /// What follows the options.
    pub body: Span,
}

impl<'t> Directive<'t> {
    pub fn at(tree: &'t Tree, id: NodeId) -> Directive<'t> {
        let span = tree[id].span;
        let text = &tree.text()[..span.end()];
        let first = line_at(text, span.start());
        let length = first.text.find("::").map_or(0, |at| at + "::".len());
        let mut directive = Directive {
            text,
            id,
            opener: Span::new(span.start(), span.start() + length),
            argument: first.after(text, length).content,
            options: Vec::new(),
            body: Span::new(first.next, span.end()),
        };
        // Code may start directly below, and has no argument of several lines.
        let has_code = tree
            .children(id)
            .any(|child| tree[child].kind == Kind::Code)
            && !tree
                .children(id)
                .any(|child| tree[child].kind == Kind::Paragraph);
        for line in lines(text, first.next).take_while(|line| !line.is_blank()) {
            if !directive.add_to_head(line, has_code) {
                break;
            }
            directive.body = Span::new(line.next, span.end());
        }
        directive.argument = directive.argument.trimmed(text);
        directive
    }

    /// Takes a line as an option or as more of the argument, and returns whether it is either.
    fn add_to_head(&mut self, line: Line<'t>, has_code: bool) -> bool {
        if let Some(marker) = Marker::of(line.text).filter(|found| found.kind == ListKind::Fields) {
            let name = line.text[..marker.length].trim_matches(':');
            let value = line.after(self.text, marker.length).content;
            self.options.push((name, value));
        } else if let Some((_, value)) = self.options.last_mut() {
            *value = value.union(line.content);
        } else if has_code || line.text.starts_with(".. ") {
            return false;
        } else {
            self.argument = self.argument.union(line.content);
        }
        true
    }

    pub fn option(&self, name: &str) -> Option<Span> {
        let option = self.options.iter().find(|option| option.0 == name)?;
        Some(option.1.trimmed(self.text))
    }

    pub fn image(&self) -> Image {
        let path: String = self.argument.of(self.text).split_whitespace().collect();
        let description = self.option("alt").unwrap_or_default().of(self.text);
        Image {
            source: percent_decoded(path.trim_end_matches(".*")),
            description: description.to_owned(),
        }
    }
}

impl Rst<'_, '_> {
    pub(super) fn directive(&mut self, id: NodeId) {
        let tree = self.tree();
        let full_name = tree.name(id).trim().to_ascii_lowercase();
        if full_name.starts_with('|') {
            return self.aside("Substitution", id);
        }
        // Sphinx puts a domain before the name, as in `py:function`.
        let name = full_name.rsplit(':').next().unwrap_or_default();
        let directive = &Directive::at(tree, id);
        match name {
            _ if let Some(title) = callout_title(name) => {
                self.block(Role::Callout(title), id, |walk| walk.content(directive))
            }
            _ if let Some(title) = aside_title(name) => self.aside(title, id),
            "admonition" | "topic" | "sidebar" | "dropdown" | "card" | "grid-item-card" | "tab"
            | "tab-item" | "group-tab" => self.block(Role::Callout(String::new()), id, |walk| {
                walk.text_block(Role::Caption, id, directive.argument);
                walk.body(directive);
            }),
            "versionadded" => self.version_note("Added in version", directive),
            "versionchanged" => self.version_note("Changed in version", directive),
            "versionremoved" => self.version_note("Removed in version", directive),
            "deprecated" => self.version_note("Deprecated since version", directive),
            "epigraph" | "highlights" | "pull-quote" => {
                self.block(Role::Quote, id, |walk| walk.content(directive))
            }
            "rubric" | "centered" => self.styled(Style::Bold, |walk| {
                walk.text_block(Role::Paragraph, id, directive.argument)
            }),
            "glossary" | "compound" | "tabs" | "tab-set" | "hlist" => self.content(directive),
            "container" | "only" | "ifconfig" | "rst-class" | "cssclass" | "grid" | "grid-item" => {
                self.body(directive)
            }
            "class" if tree.has(id, Property::BindsToNext) => {}
            "image" => self.apart(|walk| walk.image(directive)),
            "figure" => self.figure(directive),
            "math" => self.math(directive),
            "table" | "list-table" | "csv-table" => self.table_directive(name, directive),
            "toctree" | "autosummary" => self.entries(directive),
            "contents" => self.chip("table of contents", directive),
            "include" | "literalinclude" => self.chip("included file", directive),
            "raw" => {
                self.apart(|walk| walk.placeholder(directive.opener, "embedded content"));
                pieces::aside(self, "Embedded content", directive.body);
            }
            "parsed-literal" | "line-block" => self.code(directive, Self::inline),
            _ => self.other_directive(name, directive),
        }
    }

    /// Reads code, the description of a part of a program, or a directive of unknown meaning.
    fn other_directive(&mut self, name: &str, directive: &Directive<'_>) {
        let id = directive.id;
        match explicit::Directive::named(name) {
            explicit::Directive::Code => {
                self.code(directive, |walk, line| walk.scribe.source(line))
            }
            explicit::Directive::Description => {
                let signatures = &self.text[..directive.argument.end()];
                for line in lines(signatures, directive.argument.start()) {
                    self.block(Role::Term, id, |walk| {
                        walk.styled(Style::Code, |walk| walk.scribe.source(line.content))
                    });
                }
                self.block(Role::Definition, id, |walk| walk.body(directive));
            }
            _ => {
                self.chip(&readable(name), directive);
                self.body(directive);
            }
        }
    }

    /// Reads the blocks after the argument and the options.
    pub(super) fn body(&mut self, directive: &Directive<'_>) {
        self.read_to = directive.body.start();
        self.apart(|walk| walk.children(directive.id));
    }

    /// Reads a directive that takes no argument, so that its text may start on its first line.
    fn content(&mut self, directive: &Directive<'_>) {
        if directive.options.is_empty() {
            return self.children(directive.id);
        }
        self.text_block(Role::Paragraph, directive.id, directive.argument);
        self.body(directive);
    }

    /// Names what is not in this file, with the argument that says which it is.
    fn chip(&mut self, name: &str, directive: &Directive<'_>) {
        self.block(Role::Paragraph, directive.id, |walk| {
            walk.placeholder(directive.opener, name);
            walk.inline(Span::new(directive.opener.end(), directive.argument.end()));
        });
    }

    /// The argument is a version, and perhaps the first words about it.
    fn version_note(&mut self, title: &str, directive: &Directive<'_>) {
        let argument = directive.argument;
        let version = argument.of(self.text).split_ascii_whitespace().next();
        let length = version.map_or(0, str::len);
        self.block(Role::Callout(String::new()), directive.id, |walk| {
            walk.block(Role::Caption, directive.id, |walk| {
                walk.scribe.words(directive.opener, title);
                let end = argument.start() + length;
                walk.scribe.source(Span::new(directive.opener.end(), end));
            });
            let words = within(argument, length, 0).trimmed(walk.text);
            walk.text_block(Role::Paragraph, directive.id, words);
            walk.body(directive);
        });
    }

    fn image(&mut self, directive: &Directive<'_>) {
        let target = directive
            .option("target")
            .map(|target| target.of(self.text).to_owned());
        let span = directive.opener.union(directive.argument);
        self.linked(target, |walk| {
            walk.scribe.atom(span, Content::Image(directive.image()))
        });
        if let Some(description) = directive.option("alt") {
            pieces::aside(self, "Image description", description);
        }
    }

    /// The first paragraph of a figure is its caption.
    fn figure(&mut self, directive: &Directive<'_>) {
        let tree = self.tree();
        let mut blocks = tree.children(directive.id);
        let first = blocks.find(|&id| tree[id].span.start() >= directive.body.start());
        self.block(Role::Figure, directive.id, |walk| {
            walk.apart(|walk| walk.image(directive));
            walk.read_to = directive.body.start();
            if let Some(caption) = first.filter(|&id| tree[id].kind == Kind::Paragraph) {
                walk.text_block(Role::Caption, caption, tree[caption].span);
                walk.read_to = tree[caption].span.end();
            }
            walk.children(directive.id);
        });
    }

    /// Blank lines part the formulas of one directive.
    fn math(&mut self, directive: &Directive<'_>) {
        let mut formulas = vec![directive.argument];
        let mut goes_on = false;
        for line in lines(directive.text, directive.body.start()) {
            match formulas.last_mut() {
                _ if line.is_blank() => {}
                Some(last) if goes_on => *last = last.union(line.content),
                _ => formulas.push(line.content),
            }
            goes_on = !line.is_blank() || directive.option("nowrap").is_some();
        }
        for span in formulas.into_iter().filter(|span| !span.is_empty()) {
            self.apart(|walk| pieces::formula(walk, span, span.of(walk.text), true));
        }
    }

    fn code(&mut self, directive: &Directive<'_>, read_line: fn(&mut Self, Span)) {
        let tree = self.tree();
        if let Some(caption) = directive.option("caption") {
            self.text_block(Role::Caption, directive.id, caption);
        }
        let body = directive.body.trimmed(self.text);
        let filled = lines(directive.text, directive.body.start()).filter(|line| !line.is_blank());
        let margin = filled.map(|line| line.margin()).min().unwrap_or(0);
        let mut children = tree.children(directive.id);
        let code = children.find(|&id| tree[id].kind == Kind::Code);
        self.block(Role::Code, code.unwrap_or(directive.id), |walk| {
            for line in lines(directive.text, directive.body.start()) {
                if line.is_blank() && line.next > body.start() {
                    walk.scribe.blanks(Span::new(line.start, line.next));
                } else if !line.is_blank() {
                    read_line(walk, Span::new(line.start + margin, line.next));
                }
            }
        });
    }

    /// Reads a list of other documents, each given as `path` or as `Title <path>`.
    fn entries(&mut self, directive: &Directive<'_>) {
        if let Some(caption) = directive.option("caption") {
            self.text_block(Role::Caption, directive.id, caption);
        }
        if directive.option("hidden").is_some() {
            return pieces::aside(self, "Table of contents", directive.body);
        }
        self.block(Role::List(None), directive.id, |walk| {
            let entries = lines(directive.text, directive.body.start());
            for line in entries.filter(|line| !line.is_blank()) {
                let (title, path) = line.text.split_once(" <").unwrap_or((line.text, line.text));
                walk.block(Role::Item(None), directive.id, |walk| {
                    walk.linked(Some(path.trim_end_matches('>').to_owned()), |walk| {
                        walk.scribe.source(span_of(walk.text, title))
                    });
                });
            }
        });
    }
}

fn callout_title(name: &str) -> Option<String> {
    match name {
        "attention" | "caution" | "danger" | "error" | "hint" | "important" | "note" | "tip"
        | "warning" => Some(capitalised(name)),
        "seealso" => Some("See also".to_owned()),
        "todo" => Some("To do".to_owned()),
        _ => None,
    }
}

/// The word for a directive that prints nothing.
fn aside_title(name: &str) -> Option<&'static str> {
    match name {
        "index" => Some("Index entry"),
        "testsetup" | "testcleanup" => Some("Hidden test code"),
        "meta" | "title" | "sectnum" | "highlight" | "role" | "default-role" | "default-domain"
        | "module" | "currentmodule" | "program" | "tabularcolumns" | "sectionauthor"
        | "moduleauthor" | "codeauthor" | "target-notes" => Some("Setting"),
        _ => None,
    }
}
