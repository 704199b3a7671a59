//! Finds where formulas end, and adds them.

use super::{Reader, math};
use crate::parse::latex::names::{self, Environment};
use crate::reading::{Content, Formula, Walk};
use crate::span::Span;
use crate::tree::Kind;

/// A formula with one of these is a picture.
const DIAGRAMS: [&str; 5] = [
    "\\xymatrix",
    "\\begin{tikz",
    "\\tikz",
    "\\begin{xy}",
    "\\begin{CD}",
];

impl Reader<'_, '_> {
    pub(super) fn dollar(&mut self) {
        let start = self.cursor.at;
        let sign = if self.cursor.remaining().starts_with("$$") {
            "$$"
        } else {
            "$"
        };
        self.cursor.eat(sign);
        self.delimited_formula(start, sign);
    }

    /// Reads a formula whose opener the cursor has passed. An opener without a closer is text.
    pub(super) fn delimited_formula(&mut self, start: usize, closer: &str) {
        let rest = self.cursor.rest();
        let known = self
            .node_at(start, Kind::Formula)
            .map(|node| self.tree[node].span.end());
        let content = match known.filter(|&end| end <= rest.end()) {
            Some(end) => {
                self.cursor.move_to(end);
                Some(Span::new(rest.start(), end - closer.len()))
            }
            // The tree has no formulas within options.
            None => self.cursor.between("", closer),
        };
        match content {
            Some(content) => {
                let is_displayed = matches!(closer, "$$" | "\\]");
                self.add_formula(self.since(start), content.of(self.text), "", is_displayed);
            }
            None => self.scribe.source(self.since(start)),
        }
    }

    /// Reads `\be … \ee`, if the macro with this body opens a display and another closes it.
    pub(super) fn abbreviated_display(&mut self, start: usize, body: &str) -> bool {
        let Some(name) = body
            .strip_prefix("\\begin{")
            .and_then(|rest| rest.strip_suffix('}'))
        else {
            return false;
        };
        if names::environment(name) != Environment::Math {
            return false;
        }
        let content = self.cursor.until(|cursor| {
            let next = cursor.peek_command().and_then(|name| self.macros.get(name));
            let is_closer = next.is_some_and(|closer| closer.body.starts_with("\\end{"));
            if is_closer {
                cursor.command();
            }
            is_closer
        });
        if let Some(content) = content {
            let name = name.trim_end_matches('*');
            self.add_formula(self.since(start), content.of(self.text), name, true);
        }
        content.is_some()
    }

    /// Adds the formula `tex`, which stands in the unstarred `environment` or in none.
    pub(super) fn add_formula(
        &mut self,
        span: Span,
        tex: &str,
        environment: &str,
        is_displayed: bool,
    ) {
        if DIAGRAMS.iter().any(|sign| tex.contains(sign)) {
            return match is_displayed {
                true => self.apart(|reader| reader.drawing(span)),
                false => self.drawing(span),
            };
        }
        let expanded = self.macros.expand(tex);
        let tex = math::translate(expanded.as_deref().unwrap_or(tex), environment);
        self.scribe
            .atom(span, Content::Formula(Formula { tex, is_displayed }));
    }
}
