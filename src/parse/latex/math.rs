//! Formulas. Each is a value in which blanks are free, apart from its comments and its text.

use super::{Reader, arguments, labels, names};
use crate::parse::scan::run_end;
use crate::span::{Span, is_blank};
use crate::tree::{Blanks, Kind};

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
        let is_displayed = closer != "$" && closer != "\\)" && name != "math";
        if is_displayed {
            self.builder.open(Kind::Block, opener.start());
        }
        let depth = self.builder.open_named(Kind::Formula, name, opener.start());
        // In an environment that may be code, a `$` need not be math.
        if self.builder.blanks() == Blanks::Wrapped
            || is_displayed && self.builder.blanks() == Blanks::Unknown
        {
            self.builder.set_blanks(Blanks::Free);
        }
        self.markup(opener.start(), opener.end());
        self.formula_content(Span::new(opener.end(), close));
        self.builder
            .close_pair(depth, Span::new(close, close + closer.len()));
        self.builder.close_to(outer);
        self.builder.at()
    }

    /// Adds the math and the comments of the open formula, and gives it its labels as keys.
    fn formula_content(&mut self, content: Span) {
        let text = &self.text[..content.end()];
        let bytes = text.as_bytes();
        // The stretch that was last found to be text. It may hold commands and comments.
        let mut words = Span::at(content.start());
        let mut at = content.start();
        while let Some(found) = memchr::memchr3(b'%', b'\\', b'\n', &bytes[at.min(bytes.len())..]) {
            at += found;
            if bytes[at] == b'%' {
                self.math_until(at, words);
                at = self.comment(at);
                continue;
            }
            if bytes[at] == b'\\' {
                labels::note(self.builder, text, at);
            }
            if text[at..].starts_with("\\label{")
                && let Some(name) = arguments::braced(text, at + "\\label".len())
            {
                self.builder.key(self.builder.current(), name);
            }
            if at >= words.end()
                && let Some(next) = text_in_math(text, at)
            {
                self.math_until(next.start(), words);
                words = next;
            }
            at += if bytes[at] == b'\\' { 2 } else { 1 };
        }
        self.math_until(content.end(), words);
    }

    /// Adds the open formula's value up to `end`. Blanks count in `words` as they do in text.
    fn math_until(&mut self, end: usize, words: Span) {
        let blanks = self.builder.blanks();
        let words = words.clip(Span::new(self.builder.at(), end));
        self.builder
            .leaf_with(Kind::Value, words, blanks.max(Blanks::Wrapped));
        self.builder
            .leaf_with(Kind::Value, Span::new(self.builder.at(), end), blanks);
    }
}

/// What the backslash or the line end at `at` makes text of, in a formula that ends with `text`.
///
/// That is an argument that is not known to be math, a control space, the blank that keeps a `[`
/// from being the option of `\\`, or a blank line, which is an error.
fn text_in_math(text: &str, at: usize) -> Option<Span> {
    let blanks_from = |start: usize| Span::new(start, run_end(text, start, is_blank));
    match text.as_bytes()[at..] {
        [b'\n', ref rest @ ..] => starts_with_blank_line(rest).then(|| blanks_from(at)),
        [_, next, ..] if is_blank(next) => Some(blanks_from(at + 1)),
        [_, b'\\', ..] => {
            let blanks = blanks_from(at + 2);
            text[blanks.end()..]
                .starts_with(['[', '*'])
                .then_some(blanks)
        }
        _ => {
            let name_end = run_end(text, at + 1, |b| b.is_ascii_alphabetic());
            let name = &text[at + 1..name_end];
            let star = usize::from(text[name_end..].starts_with('*'));
            let brace = arguments::first_brace(text, name_end + star);
            if name.is_empty() || names::takes_math(name) || !text[brace..].starts_with('{') {
                return None;
            }
            let mut last = arguments::braced(text, brace);
            // `\parbox{3cm}{…}` has its text in a later argument.
            while let Some(next) = last.and_then(|last| arguments::braced(text, last.end() + 1)) {
                last = Some(next);
            }
            Some(Span::new(brace + 1, last.map_or(text.len(), Span::end)))
        }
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
