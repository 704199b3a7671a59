//! Layout that is not blank, such as the quotes where a string goes on in the next line. It has no
//! tokens, and the text reads as if it were not there.

use std::borrow::Cow;

use super::{Property, Tree};
use crate::span::Span;

impl Tree {
    /// The parts of `span` that are fillers, in order.
    pub fn fillers_in(&self, span: Span) -> impl Iterator<Item = Span> {
        let leaves = self.has_fillers.then(|| self.leaves_in(span));
        (leaves.into_iter().flatten())
            .filter(|&leaf| self.has(leaf, Property::Filler))
            .map(move |leaf| self[leaf].span.clip(span))
    }

    /// The text of a span as it reads.
    pub fn without_fillers(&self, span: Span) -> Cow<'_, str> {
        self.text_without(span, self.fillers_in(span))
    }
}
