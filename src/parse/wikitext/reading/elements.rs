//! How tags read: MediaWiki's own, and those of HTML that it lets through. Any other is text.

use super::Wikitext;
use crate::parse::html::{VOCABULARY, reading as html};
use crate::parse::pieces::{self, span_of};
use crate::parse::scan::{find, lines};
use crate::parse::tags::{self, Lexeme, LexemeKind};
use crate::parse::wikitext::closers::{end_tag, needs_end_tag, tag_content};
use crate::reading::{CellShape, Content, Image, Opened, Role, Style, Walk};
use crate::span::Span;
use crate::tree::{Kind, NodeId};

const BLOCKS: [&str; 25] = [
    "blockquote",
    "caption",
    "center",
    "dd",
    "details",
    "div",
    "dl",
    "dt",
    "h1",
    "h2",
    "h3",
    "h4",
    "h5",
    "h6",
    "li",
    "ol",
    "p",
    "summary",
    "table",
    "tbody",
    "td",
    "th",
    "thead",
    "tr",
    "ul",
];
const OTHERS: [&str; 38] = [
    "a",
    "abbr",
    "b",
    "bdi",
    "big",
    "br",
    "ce",
    "cite",
    "del",
    "dfn",
    "em",
    "font",
    "hr",
    "i",
    "img",
    "includeonly",
    "ins",
    "kbd",
    "languages",
    "mark",
    "noinclude",
    "onlyinclude",
    "q",
    "references",
    "s",
    "samp",
    "section",
    "small",
    "span",
    "strike",
    "strong",
    "sub",
    "sup",
    "templatestyles",
    "translate",
    "u",
    "var",
    "wbr",
];
/// Blocks nested deeper than this are not opened.
const DEEPEST: usize = 64;

pub struct Element {
    tag: Lexeme,
    /// In lower case.
    name: String,
    /// What stands before its end tag. A block of HTML has none, as it may hold blocks of wikitext.
    content: Option<Span>,
}

pub struct OpenElement {
    name: String,
    block: Opened,
}

/// The element, tag or comment that `rest` starts with, and its end.
pub fn recognise(text: &str, rest: Span) -> Option<(Element, usize)> {
    let source = rest.of(text);
    if source.starts_with("<?") || source.starts_with("<!") && !source.starts_with("<!--") {
        return None;
    }
    let tag = tags::lexeme_at(&text[..rest.end()], rest.start())?;
    let name = match tag.kind {
        LexemeKind::Comment => String::new(),
        _ => tag.inner.of(text).to_ascii_lowercase(),
    };
    let has_content = OTHERS.contains(&&*name) || tag_content(&name).is_some();
    if !has_content && !name.is_empty() && !BLOCKS.contains(&&*name) {
        return None;
    }
    let closer = end_tag(text, tag, rest).filter(|_| has_content && name != "br");
    let content = closer.map(|closer| Span::new(tag.span.end(), closer.start()));
    Some((
        Element { tag, name, content },
        closer.unwrap_or(tag.span).end(),
    ))
}

impl<'t> Wikitext<'_, 't> {
    pub(super) fn element(&mut self, span: Span, element: Element) {
        let Element {
            tag,
            ref name,
            content,
        } = element;
        let inner = content.unwrap_or(Span::at(span.end()));
        match name.as_str() {
            "" => pieces::aside(self, "Comment", tag.inner),
            "br" => self.scribe.atom(span, Content::LineBreak),
            name if BLOCKS.contains(&name) => self.block_tag(tag, name),
            _ if tag.kind == LexemeKind::EndTag => {}
            "hr" => self.apart(|walk| walk.scribe.atom(span, Content::Rule)),
            "ref" => self.footnote(span, self.attribute(tag, "name"), inner),
            "nowiki" => self.unformatted(inner),
            "references" => {
                self.placeholder(tag.span, "list of footnotes");
                self.passage(inner);
            }
            "math" => {
                let is_displayed = self.attribute(tag, "display") == Some("block");
                pieces::formula(self, span, inner.of(self.text), is_displayed);
            }
            "chem" | "ce" => self.styled(Style::Code, |walk| walk.scribe.source(inner)),
            "pre" | "source" | "syntaxhighlight" => self.code(span, &element, inner),
            "poem" => self.poem(inner),
            "gallery" => self.gallery(inner),
            "includeonly" => pieces::aside(self, "Text for other pages", inner),
            "img" => {
                let image = Image {
                    source: html::percent_decoded(self.attribute(tag, "src").unwrap_or_default()),
                    description: self.attribute(tag, "alt").unwrap_or_default().to_owned(),
                };
                self.scribe.atom(tag.span, Content::Image(image));
                self.passage(inner);
            }
            "a" => {
                let target = self.attribute(tag, "href").map(str::to_owned);
                self.linked(target, |walk| walk.passage(inner));
            }
            name if matches!(tag_content(name), Some((Kind::Code, _))) => {
                self.placeholder(tag.span, name);
                pieces::aside(self, "Embedded content", inner);
            }
            name => match style_of(name) {
                Some(style) => self.styled(style, |walk| walk.passage(inner)),
                None => self.passage(inner),
            },
        }
    }

    fn attribute(&self, tag: Lexeme, name: &str) -> Option<&'t str> {
        let text = self.text;
        let mut attributes = tags::attributes(text, tag);
        let found = attributes.find(|found| found.name.of(text).eq_ignore_ascii_case(name))?;
        // In `<ref name=x/>` the slash ends the tag.
        Some(
            found
                .value
                .map_or("", |value| value.of(text).trim_end_matches('/')),
        )
    }

    /// A footnote with a name and no text points to another.
    pub(super) fn footnote(&mut self, span: Span, name: Option<&'t str>, content: Span) {
        let known = name.and_then(|name| self.footnotes.get(name).copied());
        let number = known.unwrap_or(self.footnote_count + 1);
        if known.is_none() {
            self.footnote_count = number;
            self.footnotes.extend(name.map(|name| (name, number)));
        }
        if content.is_blank(self.text) {
            return self
                .scribe
                .atom(span, Content::NoteMark(number.to_string()));
        }
        self.block_over(Role::Footnote(number.to_string()), span, |walk| {
            walk.passage(content)
        });
    }

    fn code(&mut self, span: Span, element: &Element, content: Span) {
        if self.attribute(element.tag, "inline").is_some() {
            return self.styled(Style::Code, |walk| walk.scribe.source(content));
        }
        let text = self.text;
        let mut code = span_of(
            text,
            content.of(text).trim_start_matches(['\r', '\n']).trim_end(),
        );
        self.block_over(Role::Code, span, |walk| {
            if element.name != "pre" {
                return walk.scribe.source(code);
            }
            while let Some(open) = find(text, code, "<nowiki>")
                && let Some(close) = find(text, Span::new(open, code.end()), "</nowiki>")
            {
                walk.unformatted(Span::new(code.start(), open));
                walk.unformatted(Span::new(open + "<nowiki>".len(), close));
                code = Span::new(close + "</nowiki>".len(), code.end());
            }
            walk.unformatted(code);
        });
    }

    fn poem(&mut self, content: Span) {
        let content = content.trimmed(self.text);
        self.block_over(Role::Verse, content, |walk| {
            for line in lines(&walk.text[..content.end()], content.start()) {
                walk.inline(Span::new(line.start, line.next));
            }
        });
    }

    /// Opens or closes a block of HTML.
    fn block_tag(&mut self, tag: Lexeme, name: &str) {
        self.scribe.end_paragraph();
        if tag.kind == LexemeKind::EndTag {
            let index = self.elements.iter().rposition(|open| open.name == name);
            return self.close_elements(index.unwrap_or(self.elements.len()));
        }
        while let Some(last) = self.elements.last()
            && (VOCABULARY.ends_before)(&last.name, name)
        {
            self.close_elements(self.elements.len() - 1);
        }
        let node = pieces::node_for(self, tag.span);
        if let Some(role) = self.role_of(tag, name, node)
            && needs_end_tag(self.text, tag)
            && self.elements.len() < DEEPEST
        {
            let block = self.scribe.open(role, node);
            let name = name.to_owned();
            self.elements.push(OpenElement { name, block });
        }
    }

    fn close_elements(&mut self, first: usize) {
        for element in self.elements.drain(first..).rev() {
            self.scribe.close(element.block);
        }
    }

    /// The role that HTML gives a block. A class on a `div` means nothing certain in a wiki.
    fn role_of(&mut self, tag: Lexeme, name: &str, node: NodeId) -> Option<Role> {
        let tree = self.tree();
        let is_node = html::is_element(tree, node) && tree[node].span.start() == tag.span.start();
        match (VOCABULARY.element_type)(name).kind {
            _ if matches!(name, "div" | "p") => None,
            _ if is_node && let Some(role) = html::role_of(tree, node) => Some(role),
            Kind::Heading => Some(Role::Heading(name.as_bytes()[1] - b'0')),
            Kind::List => Some(Role::List(None)),
            Kind::Item => Some(Role::Item(None)),
            Kind::Quote => Some(Role::Quote),
            Kind::Table => Some(Role::Table),
            Kind::Row => Some(Role::Row),
            Kind::Cell => Some(Role::Cell(CellShape::PLAIN)),
            _ => None,
        }
    }
}

fn style_of(name: &str) -> Option<Style> {
    match (VOCABULARY.element_type)(name).kind {
        Kind::Strong => Some(Style::Bold),
        Kind::Emphasis => Some(Style::Italic),
        Kind::Literal => Some(Style::Code),
        _ => html::style_of(name),
    }
}
