//! Text with its entities, CDATA, and the declarations around it.

use super::Reader;
use crate::parse::scan::run_end;
use crate::reading::Walk;
use crate::span::Span;
use crate::tree::{Escapes, Kind, NodeId};

/// An entity that is longer than this is a passage, and is shown by its name.
const LONGEST_ENTITY: usize = 200;

impl Reader<'_, '_> {
    pub(super) fn leaf(&mut self, id: NodeId) {
        let tree = self.tree;
        // This ends the declarations within a doctype.
        if tree[id].parent == NodeId::ROOT && tree.text_of(id).trim() == "]>" {
            return;
        }
        let span = self.without_empty_lines(id);
        match tree[id].escapes {
            Escapes::None => self.scribe.source(span),
            _ => self.text(span),
        }
    }

    /// Adds text, with the entities in it that XML itself does not define.
    pub(super) fn text(&mut self, span: Span) {
        let text = &self.tree.text()[..span.end()];
        let mut from = span.start();
        for at in memchr::memchr_iter(b'&', span.of(text).as_bytes()).map(|at| span.start() + at) {
            let end = run_end(text, at + 1, |b| {
                b.is_ascii_alphanumeric() || b"-_.".contains(&b)
            });
            let name = &text[at + 1..end];
            let is_entity = !name.is_empty() && text[end..].starts_with(';');
            if is_entity && !matches!(name, "amp" | "lt" | "gt" | "quot" | "apos") {
                self.scribe.text(Span::new(from, at));
                self.entity(Span::new(at, end + 1), name);
                from = end + 1;
            } else if !is_entity && !text[at + 1..].starts_with('#') {
                // Text with a bare `&` in it would keep all its references as they are written.
                self.scribe.text(Span::new(from, at));
                self.scribe.source(Span::new(at, at + 1));
                from = at + 1;
            }
        }
        self.scribe.text(Span::new(from, span.end()));
    }

    /// The usual doctypes define HTML's entities. One that holds markup is shown by its name.
    fn entity(&mut self, span: Span, name: &str) {
        let source = self
            .entities
            .get(name)
            .copied()
            .unwrap_or(span.of(self.tree.text()));
        let words = html_escape::decode_html_entities(source);
        if source.contains('<') || words.contains('&') && words.contains(';') {
            self.placeholder(span, name);
        } else {
            self.scribe.words(span, words);
        }
    }

    /// Code starts and ends on lines of its own, which are not part of it.
    fn without_empty_lines(&self, leaf: NodeId) -> Span {
        let tree = self.tree;
        let (span, text) = (tree[leaf].span, tree.text());
        let is_cdata = |id: NodeId| tree.text_of(id).starts_with("<![CDATA[");
        let mut block = tree[leaf].parent;
        if is_cdata(block) {
            block = tree[block].parent;
        }
        let is_code = super::names::role(self.name(block)).is_some_and(|role| role.keeps_blanks());
        if !is_code {
            return span;
        }
        let inner_end = match tree[block].paired {
            true => tree[tree.leaf_at(tree[block].span.end() - 1)].span.start(),
            false => tree[block].span.end(),
        };
        let before =
            text[Span::new(tree[block.next()].span.end(), span.start()).range()].trim_ascii_end();
        let after = text[Span::new(span.end(), inner_end).range()].trim_ascii_start();
        let solid = span.trimmed(text);
        let is_first = before
            .trim_end_matches("<![CDATA[")
            .trim_ascii_end()
            .is_empty();
        let is_last = after
            .trim_start_matches("]]>")
            .trim_ascii_start()
            .is_empty();
        if solid.is_empty() {
            return if is_first || is_last { solid } else { span };
        }
        let margin = text[span.start()..solid.start()]
            .rfind('\n')
            .filter(|_| is_first);
        let start = span.start() + margin.map_or(0, |at| at + 1);
        Span::new(start, if is_last { solid.end() } else { span.end() })
    }

    /// Reads what is neither an element nor text: CDATA, an instruction or a declaration.
    pub(super) fn declaration(&mut self, id: NodeId) {
        let source = self.tree.text_of(id);
        if self.tree[id].kind == Kind::Section || source.starts_with("<![CDATA[") {
            return self.children(id);
        }
        if let Some(rest) = source.strip_prefix("<!ENTITY")
            && let Some((name, rest)) = rest.trim_start().split_once(char::is_whitespace)
            && let Some(value) = rest.trim_end_matches('>').trim().strip_prefix(['"', '\''])
            && value.len() <= LONGEST_ENTITY
        {
            self.entities
                .insert(name, value.strip_suffix(['"', '\'']).unwrap_or(value));
        }
        self.aside(
            if source.starts_with("<!") {
                "Declaration"
            } else {
                "Setting"
            },
            id,
        );
    }
}
