//! How running text reads: styles, links, macros and the uses of attributes.

use super::AsciiDoc;
use super::constructs::{self, Construct, Macro};
use super::preface::Preface;
use crate::parse::html::reading::percent_decoded;
use crate::parse::pieces::{self, pieces, readable, span_of, within};
use crate::parse::scan::find;
use crate::parse::tags;
use crate::reading::{Content, Image, Role, Style, Walk};
use crate::span::Span;

impl<'t> AsciiDoc<'_, 't> {
    pub(super) fn inline(&mut self, span: Span) {
        if self.depth > pieces::DEEPEST {
            return self.scribe.source(span);
        }
        self.depth += 1;
        let text = self.text;
        for piece in pieces(text, span, |rest| constructs::recognise(text, rest)) {
            match piece.construct {
                None => self.plain(piece.span),
                Some(construct) => self.construct(piece.span, construct),
            }
        }
        self.depth -= 1;
    }

    fn plain(&mut self, span: Span) {
        let mut start = span.start();
        if self.keeps_lines
            || ["hardbreaks", "hardbreaks-option"]
                .iter()
                .any(|name| self.values.contains_key(*name))
        {
            while let Some(at) = find(self.text, Span::new(start, span.end()), "\n") {
                self.scribe.source(Span::new(start, at));
                self.scribe.atom(Span::new(at, at + 1), Content::LineBreak);
                start = at + 1;
            }
        }
        self.scribe.source(Span::new(start, span.end()));
    }

    fn construct(&mut self, span: Span, construct: Construct<'t>) {
        match construct {
            Construct::Raw(inner) => self.scribe.source(inner),
            Construct::Html(inner) => self.html(inner),
            Construct::Styled(Some(style), inner) => self.styled(style, |walk| walk.inline(inner)),
            Construct::Styled(None, inner) => self.inline(inner),
            Construct::Quoted([open, close]) => {
                let inner = within(span, 2, 2);
                self.scribe
                    .words(Span::new(span.start(), inner.start()), open);
                self.inline(inner);
                self.scribe.words(Span::new(inner.end(), span.end()), close);
            }
            Construct::Words(words) => self.scribe.words(span, words),
            Construct::LineBreak => self.scribe.atom(span, Content::LineBreak),
            Construct::Value(name) => self.value_use(span, name),
            Construct::Reference(inner) => {
                let source = inner.of(self.text);
                let (id, words) = source.split_once(',').unwrap_or((source, &source[..0]));
                self.reference(span, id, span_of(self.text, words.trim()));
            }
            Construct::IndexTerm(term) => pieces::aside(self, "Index entry", term),
            Construct::Anchor => {}
            Construct::Address(address) => pieces::address(self, address),
            Construct::Macro(found) => self.inline_macro(span, found),
        }
    }

    /// Adds the text of a passthrough without its tags.
    fn html(&mut self, span: Span) {
        let text = &self.text[..span.end()];
        let markup = |rest: Span| match text.as_bytes()[rest.start()] {
            b'<' => Some((
                String::new(),
                tags::lexeme_at(text, rest.start())?.span.end(),
            )),
            b'&' => pieces::entity(text, rest),
            _ => None,
        };
        for piece in pieces(text, span, markup) {
            match piece.construct {
                None => self.scribe.source(piece.span),
                Some(_) if piece.span.of(text).starts_with("<br") => {
                    self.scribe.atom(piece.span, Content::LineBreak)
                }
                Some(words) if words.is_empty() => {}
                Some(words) => self.scribe.words(piece.span, words),
            }
        }
    }

    /// An attribute that is not set here may be set by the document that includes this one.
    fn value_use(&mut self, span: Span, name: &str) {
        let is_code = self.scribe.styles.iter().any(|style| style == Style::Code);
        match self.value(name).map(str::to_owned) {
            Some(value) if value.contains(['[', '`', '*', '<']) && value.len() > 1 => {
                self.placeholder(span, readable(name))
            }
            Some(value) if is_code || built_in(name).is_some() || value.chars().count() < 2 => {
                self.scribe.words(span, value)
            }
            Some(value) => self.placeholder(span, value),
            None if is_code => self.scribe.source(span),
            None => self.placeholder(span, readable(name)),
        }
    }

    fn value(&self, name: &str) -> Option<&str> {
        match self.values.get(&name.to_lowercase()) {
            Some(value) => Some(value),
            None => built_in(name),
        }
    }

    /// A text with the values of its attributes, as far as they are known.
    pub(super) fn expanded(&self, text: &str) -> String {
        let uses = pieces(text, Span::new(0, text.len()), |rest| {
            rest.of(text).strip_prefix('{')?;
            constructs::value(text, rest)
        });
        let parts = uses.iter().map(|piece| match piece.construct {
            Some(Construct::Value(name)) if let Some(value) = self.value(name) => value,
            _ => piece.span.of(text),
        });
        parts.collect()
    }

    fn reference(&mut self, span: Span, id: &str, words: Span) {
        let is_elsewhere = id.contains('#') || id.ends_with(".adoc");
        let target = if is_elsewhere {
            id.to_owned()
        } else {
            format!("#{id}")
        };
        self.linked(Some(target), |walk| {
            if words.is_empty() {
                let name = id
                    .rsplit(['#', '/'])
                    .find(|part| !part.is_empty())
                    .unwrap_or(id);
                let title = walk.titles.get(id).cloned();
                walk.placeholder(
                    span,
                    title.unwrap_or(readable(name.trim_end_matches(".adoc"))),
                );
            } else {
                walk.inline(super::preface::unquoted(walk.text, words));
            }
        });
    }

    fn inline_macro(&mut self, span: Span, found: Macro<'t>) {
        let Macro {
            name,
            target,
            content,
        } = found;
        match name {
            "link" | "mailto" => self.link(found),
            "xref" => self.reference(span, target, self.link_text(content)),
            "image" => self.image(span, target, content),
            "icon" => self.placeholder(span, format!("{} icon", readable(target))),
            "footnote" => self.footnote(span, target, content),
            "footnoteref" => {
                let source = content.of(self.text);
                let (id, words) = source.split_once(',').unwrap_or((source, &source[..0]));
                self.footnote(span, id, span_of(self.text, words));
            }
            "stem" | "latexmath" | "asciimath" if self.is_tex(name, content) => {
                let tex = content.of(self.text).replace("\\]", "]");
                pieces::formula(self, span, tex.trim_matches('$'), false);
            }
            "stem" | "asciimath" | "kbd" => {
                self.styled(Style::Code, |walk| walk.scribe.source(content))
            }
            "btn" => self.styled(Style::Bold, |walk| walk.inline(content)),
            "menu" => self.styled(Style::Bold, |walk| walk.menu(target, content)),
            "indexterm" => pieces::aside(self, "Index entry", content),
            "indexterm2" => self.inline(content),
            "anchor" => {}
            _ if target.contains('q') => self.inline(content),
            _ if target.contains('c') => self.scribe.source(content),
            _ => self.html(content),
        }
    }

    fn link(&mut self, found: Macro<'t>) {
        let address = found.target.trim_matches('+');
        let scheme = if found.name == "mailto" {
            "mailto:"
        } else {
            ""
        };
        let target = format!("{scheme}{}", self.expanded(address));
        let words = self.link_text(found.content);
        self.linked(Some(target), |walk| {
            if !words.is_empty() {
                walk.inline(words);
            } else if address.contains('{') {
                walk.scribe
                    .words(span_of(walk.text, address), walk.expanded(address));
            } else {
                walk.scribe.source(span_of(walk.text, address));
            }
        });
    }

    /// A link's text without its attributes, and without the `^` that asks for a new window.
    fn link_text(&self, content: Span) -> Span {
        let list = Preface::of(self.text, content);
        let names = [
            "window",
            "role",
            "title",
            "id",
            "rel",
            "target",
            "xrefstyle",
        ];
        let words = if names.iter().any(|name| list.named(name).is_some()) {
            list.positional
                .first()
                .copied()
                .unwrap_or(Span::at(content.end()))
        } else {
            content
        };
        span_of(self.text, words.of(self.text).trim_end_matches('^'))
    }

    pub(super) fn image(&mut self, span: Span, target: &str, list: Span) {
        let list = Preface::of(self.text, list);
        let description = list.named("alt").or(list.positional.first().copied());
        let mut source = percent_decoded(&self.expanded(target));
        if let Some(folder) = self.value("imagesdir").filter(|folder| !folder.is_empty())
            && !source.starts_with('/')
            && !source.contains("://")
        {
            source = format!("{}/{source}", folder.trim_end_matches('/'));
        }
        let image = Image {
            source,
            description: description.unwrap_or_default().of(self.text).to_owned(),
        };
        let link = list
            .named("link")
            .map(|link| self.expanded(link.of(self.text)));
        self.linked(link, |walk| walk.scribe.atom(span, Content::Image(image)));
    }

    /// A footnote with a name and no text repeats an earlier one.
    fn footnote(&mut self, span: Span, name: &'t str, content: Span) {
        if content.is_empty() {
            let label = self
                .footnotes
                .get(name)
                .map_or(readable(name), usize::to_string);
            return self.scribe.atom(span, Content::NoteMark(label));
        }
        self.footnote_count += 1;
        self.footnotes.insert(name, self.footnote_count);
        let node = pieces::node_for(self, span);
        self.text_block(Role::Footnote(String::new()), node, content);
    }

    fn menu(&mut self, menu: &str, items: Span) {
        let mut last = span_of(self.text, menu);
        self.scribe.source(last);
        for item in items
            .of(self.text)
            .split('>')
            .filter(|item| !item.trim().is_empty())
        {
            let item = span_of(self.text, item.trim());
            self.scribe
                .words(Span::new(last.end(), item.start()), " ‣ ");
            self.inline(item);
            last = item;
        }
    }
}

/// The attributes that stand for characters.
fn built_in(name: &str) -> Option<&'static str> {
    Some(match name {
        "empty" | "blank" => "",
        "sp" => " ",
        "nbsp" => "\u{a0}",
        "zwsp" => "\u{200b}",
        "wj" => "\u{2060}",
        "apos" => "'",
        "quot" => "\"",
        "lsquo" => "‘",
        "rsquo" => "’",
        "ldquo" => "“",
        "rdquo" => "”",
        "deg" => "°",
        "plus" => "+",
        "brvbar" => "¦",
        "vbar" => "|",
        "amp" => "&",
        "lt" => "<",
        "gt" => ">",
        "startsb" => "[",
        "endsb" => "]",
        "caret" => "^",
        "asterisk" => "*",
        "tilde" => "~",
        "backslash" => "\\",
        "backtick" => "`",
        "two-colons" => "::",
        "two-semicolons" => ";;",
        "cpp" | "cxx" => "C++",
        "pp" => "++",
        _ => return None,
    })
}
