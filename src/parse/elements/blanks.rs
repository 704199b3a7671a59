//! Which blanks count in and beside an element, and whether an XML element is a block or inline.

use super::{Elements, OpenElement};
use crate::parse::styles::Styling;
use crate::parse::tags::{Attribute, Lexeme};
use crate::parse::vocabulary::{ElementType, Outline};
use crate::span::Span;
use crate::tree::{Blanks, Builder, Kind, Property, reads_as_prose};

impl Elements<'_> {
    /// The rule that text at `offset` has from outside its own elements: from a template's block,
    /// or from a `<pre>` whose node the surrounding format had to close.
    pub fn imposed_blanks(&self, offset: usize) -> Option<Blanks> {
        if self.suspended_verbatim > 0 {
            return Some(Blanks::Exact);
        }
        self.templates.blanks_at(offset)
    }

    /// Gives the element just opened what its style says, and returns whether it keeps its blanks.
    pub(super) fn apply_style(
        &self,
        builder: &mut Builder,
        name: &str,
        element: ElementType,
        attributes: &[Attribute],
    ) -> bool {
        let Styling {
            keeps_blanks,
            is_inline,
        } = self.styles.of(self.text, name, attributes);
        let is_preserved = attributes.iter().any(|attribute| {
            let name = attribute.name.of(self.text);
            (name == "xml:space" || name.ends_with("-treatment"))
                && attribute
                    .value
                    .is_some_and(|value| value.of(self.text) == "preserve")
        });
        if keeps_blanks || is_preserved || element.keeps_blanks {
            builder.set_blanks(Blanks::Exact);
        }
        // Nothing in the head is laid out.
        let is_laid_out = !self.innermost(|open| open.element.property == Some(Property::Hidden));
        if element.kind.is_block() && (is_inline || element.is_in_flow && is_laid_out) {
            builder.set(Property::InFlow);
        }
        keeps_blanks || is_preserved
    }

    /// The rule for a stretch of text in the innermost element.
    pub(super) fn blanks_of_text(&self, builder: &Builder, span: Span) -> Blanks {
        let inherited = builder
            .blanks()
            .max(self.imposed_blanks(span.start()).unwrap_or(Blanks::Free));
        let is_data = self
            .innermost(|open| open.may_be_data && open.tag.span.end() == span.start())
            && self.text[span.end()..].starts_with("</");
        let text = span.of(self.text);
        if !is_data {
            inherited
        } else if text.contains('\n') && reads_as_prose(text) {
            // Whoever wrapped it took it for prose. On one line it may be a program's message.
            inherited.max(Blanks::Spaces)
        } else {
            Blanks::Exact
        }
    }

    /// Adapts an XML element to its place: `<b>` is bold in running text, and anything in data.
    pub(super) fn in_mixed_content(
        &mut self,
        builder: &mut Builder,
        tag: Lexeme,
        mut element: ElementType,
    ) -> ElementType {
        // A space between two inline elements on one line shows that the parent holds text.
        let gap = &self.text[builder.at()..tag.span.start()];
        let follows_sibling = self.innermost(|open| builder.at() > open.tag.span.end());
        if !element.kind.is_block() && follows_sibling && !gap.is_empty() && !gap.contains('\n') {
            self.note_text(builder);
        }
        let in_text = self.innermost(OpenElement::is_running_text);
        let is_title = element.outline == Outline::Title;
        if is_title && (in_text || !self.innermost(|o| o.element.outline == Outline::Division)) {
            element = ElementType::of(Kind::Block);
        }
        if element.kind == Kind::Block && in_text {
            element.kind = Kind::Inline;
        } else if !element.kind.is_block() && !in_text && !self.innermost(OpenElement::is_for_text)
        {
            element.kind = Kind::Block;
        }
        element.is_in_flow = in_text || self.innermost(OpenElement::is_for_text);
        element
    }

    /// Whether an XML element that opens here is a value if it holds nothing but text.
    ///
    /// A name alone does not make it prose: `<item>` and `<entry>` are also the records of data.
    pub(super) fn may_be_data(&self, element: ElementType) -> bool {
        let parent = self.open.last().map(|open| open.element.kind);
        let is_prose = match element.kind {
            Kind::Block => element.text == Some(Kind::Prose),
            Kind::Item => matches!(parent, Some(Kind::List | Kind::Item)),
            Kind::Cell => parent == Some(Kind::Row),
            _ => true,
        };
        self.vocabulary.mixed_content && !is_prose
    }
}

impl OpenElement<'_> {
    /// Whether a child stands beside text, or in a place that is made for it.
    fn is_running_text(&self) -> bool {
        self.holds_text
            || !self.element.kind.is_block()
            || matches!(self.element.kind, Kind::Paragraph | Kind::Heading)
    }

    fn is_for_text(&self) -> bool {
        matches!(self.element.kind, Kind::Cell | Kind::Code) || self.element.text.is_some()
    }
}
