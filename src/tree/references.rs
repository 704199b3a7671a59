//! Reads character references, such as `&gt;` and `&#233;`.

use std::borrow::Cow;

use super::{Escapes, tokens};
use crate::span::Span;

impl Escapes {
    /// The characters that a text stands for.
    pub fn decode(self, text: &str) -> Cow<'_, str> {
        match self {
            Escapes::Html => html_escape::decode_html_entities(text),
            Escapes::Xml if has_only_xml_references(text) => {
                html_escape::decode_html_entities(text)
            }
            Escapes::Synonyms if matches!(text, "{" | "}" | "(" | ")") => Cow::Borrowed("\""),
            Escapes::Synonyms if text.contains(char::is_uppercase) => text.to_lowercase().into(),
            Escapes::Synonyms | Escapes::Xml | Escapes::None => Cow::Borrowed(text),
        }
    }

    /// Whether [`decode`](Self::decode) may give anything but the text itself.
    pub fn may_respell(self, text: &str) -> bool {
        match self {
            Escapes::None => false,
            Escapes::Xml | Escapes::Html => text.contains('&'),
            Escapes::Synonyms => true,
        }
    }

    /// The tokens within `span`, with a reference to a letter as part of its word.
    pub fn tokens(self, text: &str, span: Span) -> impl Iterator<Item = Span> {
        let has_references = self != Escapes::None && span.of(text).contains('&');
        let is_letters = move |token: Span| {
            let decoded = self.decode(token.of(text));
            decoded
                .chars()
                .all(|c| c.is_alphanumeric() && !tokens::is_unspaced(c))
        };
        let mut all = tokens::tokens(text, span).peekable();
        std::iter::from_fn(move || {
            let mut last = all.next()?;
            let start = last.start();
            while has_references
                && let Some(next) = all.next_if(|&next| {
                    next.start() == last.end() && is_letters(last) && is_letters(next)
                })
            {
                last = next;
            }
            Some(Span::new(start, last.end()))
        })
    }
}

/// Any other name stands for whatever the document type says.
fn has_only_xml_references(text: &str) -> bool {
    let known = ["#", "amp;", "lt;", "gt;", "quot;", "apos;"];
    let mut references = text.split('&').skip(1);
    references.all(|rest| known.iter().any(|name| rest.starts_with(name)))
}
