//! Formulas. Each is one value, apart from the comments in it.

use super::{Reader, arguments};
use crate::span::{Span, is_blank};
use crate::tree::Kind;

impl Reader<'_, '_> {
    /// Reads the formula that the `$` or `$$` at `at` opens.
    pub(super) fn dollar_formula(&mut self, at: usize) -> usize {
        let sign = if self.text[at..].starts_with("$$") {
            "$$"
        } else {
            "$"
        };
        self.formula(Span::new(at, at + sign.len()), sign, "")
    }

    /// Reads a formula up to `closer`. One that no environment opens has an empty name.
    pub(super) fn formula(&mut self, opener: Span, closer: &str, name: &str) -> usize {
        self.enter_text(opener.start());
        let Some(close) = self.search(opener.end(), |text, rest| formula_end(text, rest, closer))
        else {
            self.builder.unbalanced(opener);
            return self.markup(opener.start(), opener.end());
        };
        let outer = self.builder.depth();
        let is_displayed = closer != "$" && closer != "\\)";
        if is_displayed {
            self.builder.open(Kind::Block, opener.start());
        }
        let depth = self.builder.open_named(Kind::Formula, name, opener.start());
        self.markup(opener.start(), opener.end());
        self.formula_content(Span::new(opener.end(), close));
        self.builder
            .close_pair(depth, Span::new(close, close + closer.len()));
        self.builder.close_to(outer);
        self.builder.at()
    }

    /// Adds the math and the comments of the open formula, and gives it its labels as keys.
    fn formula_content(&mut self, content: Span) {
        let bytes = &self.text.as_bytes()[..content.end()];
        let mut at = content.start();
        while let Some(found) = memchr::memchr2(b'%', b'\\', &bytes[at.min(bytes.len())..]) {
            at += found;
            if bytes[at] == b'%' {
                self.builder.leaf(Kind::Value, content.start(), at);
                at = self.comment(at);
                continue;
            }
            if self.text[at..].starts_with("\\label{")
                && let Some(name) = arguments::braced(self.text, at + "\\label".len())
            {
                self.builder.key(self.builder.current(), name);
            }
            at += 2;
        }
        self.builder
            .leaf(Kind::Value, content.start(), content.end());
    }
}

/// Where `closer` stands outside comments.
///
/// A sign such as `$` must also stand outside braces and before the next blank line, since a stray
/// one is common. An `\end{…}` counts anywhere.
fn formula_end(text: &str, rest: Span, closer: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let is_sign = closer.len() <= 2;
    let (mut at, mut depth) = (rest.start(), 0_usize);
    while at < rest.end() {
        match bytes[at] {
            b'$' | b'\\'
                if (depth == 0 || !is_sign) && bytes[at..].starts_with(closer.as_bytes()) =>
            {
                return Some(at);
            }
            b'\\' => at += 1,
            b'%' => at += memchr::memchr(b'\n', &bytes[at..rest.end()])? - 1,
            b'{' => depth += 1,
            b'}' if is_sign => depth = depth.checked_sub(1)?,
            b'\n' if is_sign && starts_with_blank_line(&bytes[at + 1..]) => return None,
            _ => {}
        }
        at += 1;
    }
    None
}

fn starts_with_blank_line(bytes: &[u8]) -> bool {
    bytes.iter().find(|&&b| b == b'\n' || !is_blank(b)) == Some(&b'\n')
}
