//! Finds syntax that a reader does not know, above all at the start of a line.
//!
//! What a reader knows becomes markup or a value, so a sign that is still prose at the start of a
//! line is unknown. It may belong to a dialect or a template language, and those go by lines:
//! `:::`, `!!!`, `{%`, `%`, `ifdef::`. Such a line keeps its line ends and its indentation.

use super::{Kind, NodeId, Property, Tree};
use crate::span::Span;

/// These open a line of prose in every format.
const PLAIN_SIGNS: &[u8] = b"(\"'";
/// These seldom stand in a sentence without a word before them.
const SIGNS_OF_SYNTAX: &[u8] = b":;%!?|^{}";
/// These open the lines of template languages.
const SIGNS_OF_TEMPLATES: [char; 6] = ['{', '%', '<', '#', '@', '!'];
/// A line with more words than this looks like a wrapped line of a paragraph.
const SHORT_LINE_WORDS: usize = 5;
/// No more of a line is read, so that a long one costs little.
const SAMPLE_BYTES: usize = 120;
/// A line's bullets and quote marks take no more leaves than this.
const PREFIX_LEAVES: usize = 16;

/// Which signs may be syntax that a reader does not know.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnknownSigns {
    Any,
    /// Tags give the structure, so only a template language can add any.
    OfTemplates,
    /// The reader knows every sign of the format.
    None,
}

/// How a line opens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Opener {
    Word,
    /// `Name:`, which opens a field if the line beside it has one too.
    Label,
    /// What may as well be a word that a rewrap brought here, as `@name`, `-` and `b.` may.
    Doubtful,
    Syntax,
}

impl Tree {
    /// Whether a gap starts, ends or lies in a line that opens with an unknown sign.
    pub(super) fn borders_sign_line(&self, gap: Span) -> bool {
        if self.unknown_signs == UnknownSigns::None {
            return false;
        }
        if gap.start() == 0 {
            return self.opener(self.unread_line(gap.end())) == Opener::Syntax;
        }
        if !gap.of(self.text()).contains('\n') {
            return self.is_early_in_sign_line(gap);
        }
        let above = self.unread_line(self.start_of_line(gap.start()));
        match (self.opener(above), self.opener(self.unread_line(gap.end()))) {
            (_, Opener::Syntax) => true,
            // Past an empty line, the tree shows what the indentation means.
            (Opener::Syntax, _) => !self.holds_empty_line(gap),
            (Opener::Doubtful, Opener::Doubtful) | (Opener::Label, Opener::Label) => true,
            (_, Opener::Doubtful) => !self.is_in_sentence(gap),
            (Opener::Doubtful, _) => self.is_short_line_of_its_own(gap, above),
            _ => false,
        }
    }

    /// Whether a gap follows a backslash, or lies in a string within braces, as a template's or a
    /// script's does: `{{ names | split: " " }}`.
    pub(super) fn is_quoted_by_unknown_syntax(&self, gap: Span) -> bool {
        let is_prose = |offset: usize| self[self.leaf_at(offset)].kind == Kind::Prose;
        if self.unknown_signs == UnknownSigns::None || !is_prose(gap.start()) {
            return false;
        }
        let block = self[self.block_at(gap.start())].span;
        let from = gap.start().saturating_sub(SAMPLE_BYTES).max(block.start());
        let from = self.text.ceil_char_boundary(from);
        let before = &self.text[from..gap.start()];
        let opener = before.rfind('{').max(before.rfind("<%"));
        before.ends_with('\\')
            || opener.is_some_and(|at| is_prose(from + at) && ends_in_string(&before[at..]))
    }

    /// Only the start of a line is sought out, which is where its signs have their arguments.
    fn is_early_in_sign_line(&self, gap: Span) -> bool {
        let from = gap.start().saturating_sub(SAMPLE_BYTES);
        let start = match memchr::memrchr(b'\n', &self.text.as_bytes()[from..gap.start()]) {
            Some(at) => from + at + 1,
            None if from == 0 => 0,
            None => return false,
        };
        let line = self.unread_line(start);
        match self.opener(line) {
            Opener::Syntax => true,
            // `B.` numbers an item only with two spaces after it.
            Opener::Doubtful => is_counter(Span::new(line.start(), gap.start()).of(self.text())),
            _ => false,
        }
    }

    /// The start of the line at `offset`, past any bullet, if the reader took it for prose.
    fn unread_line(&self, offset: usize) -> Span {
        let start = self.gap_at(offset).end();
        let rest = Span::new(start, self.text.len());
        let mut leaves = self.leaves_in(rest).take(PREFIX_LEAVES);
        let Some(leaf) = leaves.find(|&leaf| !self.is_container_prefix(leaf)) else {
            return Span::at(start);
        };
        let first = self[leaf].span.clip(rest).start();
        let is_on_line = !self.text[start..first].contains('\n');
        if self[leaf].kind != Kind::Prose || !is_on_line || self.is_commented(leaf) {
            return Span::at(start);
        }
        let sample = &self.text[first..self.text.floor_char_boundary(first + SAMPLE_BYTES)];
        let length = sample.find('\n').unwrap_or(sample.len());
        Span::new(first, first + length).trimmed(self.text())
    }

    /// Whether a leaf is layout, a bullet or the sign that opens a quote.
    fn is_container_prefix(&self, leaf: NodeId) -> bool {
        let parent = &self[self[leaf].parent];
        match self[leaf].kind {
            Kind::Layout => !self.has(self[leaf].parent, Property::Rule),
            Kind::Markup => matches!(parent.kind, Kind::Item | Kind::Quote) && !parent.paired,
            _ => false,
        }
    }

    fn opener(&self, line: Span) -> Opener {
        let line = line.of(self.text());
        let word = line.split_ascii_whitespace().next().unwrap_or_default();
        match self.unknown_signs {
            _ if word.is_empty() => Opener::Word,
            UnknownSigns::OfTemplates if !word.starts_with(SIGNS_OF_TEMPLATES) => Opener::Word,
            _ if is_placeholder(line) => Opener::Syntax,
            _ => opener_of(word),
        }
    }

    /// Whether a gap lies within a block, after a word that ends no sentence.
    fn is_in_sentence(&self, gap: Span) -> bool {
        gap.start() > 0
            && !self.text[..gap.start()].ends_with(['.', '!', '?', ':'])
            && self.block_at(gap.start() - 1) == self.block_at(gap.end())
    }

    /// Whether the line that `gap` ends has few words, and continues no sentence.
    fn is_short_line_of_its_own(&self, gap: Span, line: Span) -> bool {
        let words = line.of(self.text()).split_ascii_whitespace();
        line.end() == gap.start()
            && words.count() <= SHORT_LINE_WORDS
            && !self.is_in_sentence(self.gap_at(line.start()))
    }
}

/// Whether the code that a text starts with has an open string at the text's end.
fn ends_in_string(code: &str) -> bool {
    let mut quote = None;
    for (at, c) in code.char_indices() {
        match quote {
            Some(open) if c == open => quote = None,
            Some(_) => {}
            None if c == '}' || code[at..].starts_with("%>") => return false,
            None if "\"'`".contains(c) => quote = Some(c),
            None => {}
        }
    }
    quote.is_some()
}

/// What the first word of a line says about it.
fn opener_of(word: &str) -> Opener {
    let bytes = word.as_bytes();
    let signs = bytes.iter().take_while(|b| b.is_ascii_punctuation());
    let (signs, rest) = word.split_at(signs.count());
    match signs.as_bytes() {
        _ if is_counter(word) => Opener::Doubtful,
        [] => opener_of_name(word),
        [first, ..] if PLAIN_SIGNS.contains(first) => Opener::Word,
        // An entity, or a number such as `$5`, `#12` and `-3`.
        [b'&'] | [b'&', b'#'] if !rest.is_empty() => Opener::Word,
        [_] if rest.starts_with(|c: char| c.is_ascii_digit()) => Opener::Word,
        // Words in brackets, or the text of a link.
        b"[" if !rest.is_empty() && !rest.contains([']', ',', '=']) => Opener::Word,
        // A template's variable, a dash and an ellipsis stand in sentences.
        b"{{" | b"--" | b"---" | b"..." => Opener::Doubtful,
        b"{" if rest.contains('}') => Opener::Doubtful,
        [first, ..] if SIGNS_OF_SYNTAX.contains(first) => Opener::Syntax,
        [b'#' | b'@' | b'+' | b'=' | b'<', _, ..] => Opener::Syntax,
        [_, _, ..] if rest.is_empty() => Opener::Syntax,
        _ => Opener::Doubtful,
    }
}

/// Judges a word that starts with no sign: `ifdef::x[]`, `key::` and `Author:`.
fn opener_of_name(word: &str) -> Opener {
    let after_name = word.trim_start_matches(|c: char| c.is_alphanumeric() || "-_".contains(c));
    match after_name.strip_prefix("::") {
        Some(rest) if rest.contains('[') => Opener::Syntax,
        _ if after_name == ":" || after_name == "::" => Opener::Label,
        _ => Opener::Word,
    }
}

/// Whether a whole line is one sign, or a name in capitals and brackets such as `[TOC]`.
fn is_placeholder(line: &str) -> bool {
    match line.as_bytes() {
        [sign] => sign.is_ascii_punctuation(),
        [b'[', name @ .., b']'] => name
            .iter()
            .all(|b| b.is_ascii_uppercase() || b"[_]".contains(b)),
        _ => false,
    }
}

/// Whether a word may number an item, as `b.`, `iv)`, `(12)` and `•` may.
fn is_counter(word: &str) -> bool {
    let Some(counter) = word.strip_suffix(['.', ')']) else {
        return word == "•";
    };
    match counter.strip_prefix('(').unwrap_or(counter).as_bytes() {
        [] => false,
        [single] => single.is_ascii_alphanumeric() || b"#@".contains(single),
        digits @ [_, _] if digits.iter().all(u8::is_ascii_digit) => true,
        numeral => numeral.iter().all(|letter| b"ivx".contains(letter)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn first_words() {
        for (words, opener) in [
            (
                "::: !!! {% % {: +++ /// | : #+TITLE: <%= ifdef::a[]",
                Opener::Syntax,
            ),
            (
                "@name --flag - b. (iv) 12) {{ [TOC] .PP •",
                Opener::Doubtful,
            ),
            ("tide é (see \"so $5 #12 &amp; std::vec 1920.", Opener::Word),
            ("Author: key::", Opener::Label),
        ] {
            for word in words.split(' ') {
                assert_eq!(opener_of(word), opener, "{word}");
            }
        }
    }
}
