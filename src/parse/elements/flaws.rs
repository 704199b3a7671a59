//! Records what makes a document ill-formed though each of its tags has a partner.

use super::Elements;
use crate::parse::tags::{Attribute, Lexeme};
use crate::span::Span;
use crate::tree::{Builder, Kind};

/// What has been seen of an XML document.
///
/// Only the first flaw of each kind is recorded. A fragment with many roots, or a template with
/// bare ampersands, is no worse for one more.
#[derive(Default)]
pub(super) struct Flaws {
    roots: usize,
    has_bare_ampersand: bool,
    has_bare_bracket: bool,
}

impl Elements<'_> {
    /// Looks at a start tag before its element is opened.
    pub(super) fn check_start_tag(
        &mut self,
        builder: &mut Builder,
        tag: Lexeme,
        kind: Kind,
        attributes: &[Attribute],
    ) {
        if self.vocabulary.is_strict {
            self.check_root(builder, tag);
            for value in attributes.iter().filter_map(|attribute| attribute.value) {
                self.check_signs(builder, value);
            }
        } else if kind == Kind::Link {
            self.check_link(builder, tag.span);
        }
    }

    /// Looks for a link around the one that is about to be opened.
    ///
    /// One inside an `<a>` is recorded at the end tag. Old pages leave `<a name=…>` open, which is
    /// no fault of the links after it.
    pub fn check_link(&mut self, builder: &mut Builder, opener: Span) {
        let mut open = self.open.iter_mut();
        match open.rfind(|open| open.element.kind == Kind::Link) {
            Some(outer) => outer.inner_link = Some(opener),
            None if builder.is_within(Kind::Link) => builder.unbalanced(opener),
            None => {}
        }
    }

    /// Looks in the text or an attribute's value of XML for a `<`, or a `&` that starts no
    /// reference.
    pub(super) fn check_signs(&mut self, builder: &mut Builder, span: Span) {
        if !self.vocabulary.is_strict {
            return;
        }
        let text = span.of(self.text);
        for at in memchr::memchr2_iter(b'&', b'<', text.as_bytes()) {
            let was_seen = match text[at..].strip_prefix('&') {
                Some(rest) if completes_reference(rest) => continue,
                Some(_) => &mut self.flaws.has_bare_ampersand,
                None => &mut self.flaws.has_bare_bracket,
            };
            if !std::mem::replace(was_seen, true) {
                builder.unbalanced(Span::new(span.start() + at, span.start() + at + 1));
            }
        }
    }

    fn check_root(&mut self, builder: &mut Builder, tag: Lexeme) {
        if self.open.is_empty() {
            self.flaws.roots += 1;
            if self.flaws.roots == 2 {
                builder.unbalanced(tag.span);
            }
        }
    }
}

/// Whether the text after a `&` starts like `name;`, `#38;` or `#x26;`.
fn completes_reference(text: &str) -> bool {
    let (body, is_in_body): (&str, fn(char) -> bool) = match text.as_bytes() {
        [b'#', b'x', ..] => (&text[2..], |c| c.is_ascii_hexdigit()),
        [b'#', ..] => (&text[1..], |c| c.is_ascii_digit()),
        [b'0'..=b'9' | b'-' | b'.', ..] => return false,
        _ => (text, |c| c.is_alphanumeric() || "-_.:".contains(c)),
    };
    let after = body.trim_start_matches(is_in_body);
    after.len() < body.len() && after.starts_with(';')
}
