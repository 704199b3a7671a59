//! Breaks a row into lines that fit a column.

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::Snippet;

/// A wider stretch without spaces is a URL or a script that uses none, and is broken anywhere to
/// fill the line.
const LONGEST_WORD: usize = 30;

/// Breaks snippets into lines of at most `width` cells: between words, or between graphemes where a
/// word is too long.
pub fn wrapped(snippets: &[Snippet], width: usize) -> Vec<Vec<Snippet>> {
    let mut wrapper = Wrapper {
        width,
        lines: Vec::new(),
        line: Vec::new(),
        used: 0,
    };
    for snippet in snippets {
        for word in snippet.text.replace('\t', "    ").split_inclusive(' ') {
            if word.trim_end().width() <= width && word.width() <= LONGEST_WORD {
                wrapper.add_word(word, snippet);
            } else {
                for grapheme in word.graphemes(true) {
                    wrapper.add(grapheme, snippet);
                }
            }
        }
    }
    wrapper.lines.push(wrapper.line);
    wrapper.lines
}

struct Wrapper {
    width: usize,
    lines: Vec<Vec<Snippet>>,
    line: Vec<Snippet>,
    /// The cells that `line` takes.
    used: usize,
}

impl Wrapper {
    /// Adds a word with the space after it. A space that was dropped still counts, so that no word
    /// follows directly.
    fn add_word(&mut self, word: &str, like: &Snippet) {
        let added = self.add(word, like);
        if added.len() < word.len() {
            self.used += 1;
        }
    }

    /// Adds text that is not to be broken, in the look of `like`. Returns it without any blanks
    /// that did not fit.
    fn add<'t>(&mut self, mut text: &'t str, like: &Snippet) -> &'t str {
        if self.used + text.trim_end().width() > self.width {
            self.lines.push(std::mem::take(&mut self.line));
            self.used = 0;
        }
        if self.used + text.width() > self.width {
            text = text.trim_end();
        }
        self.used += text.width();
        match self.line.last_mut() {
            Some(last) if last.look == like.look && last.moved == like.moved => last.text += text,
            _ => self.line.push(Snippet::new(text, like.look, like.moved)),
        }
        text
    }
}
