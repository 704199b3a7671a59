//! The comments of template languages, such as `{# … #}` in Jinja and `<%# … %>` in ERB.
//!
//! A template runs before the document is read, so its comments need not nest with the document's
//! nodes, and are none themselves. They are found on demand, in one pass over the text.

use super::scan::{find, run_end};
use super::templates;
use crate::span::Span;
use crate::tree::{Kind, Tree};

/// Openers and their closers. An opener comes before those that it starts with.
const DELIMITERS: [(&str, &str); 8] = [
    ("{#", "#}"),
    ("<%#", "%>"),
    ("<%--", "--%>"),
    ("{{!--", "--}}"),
    ("{{!", "}}"),
    ("{{/*", "*/"),
    ("{{- /*", "*/"),
    ("{/*", "*/"),
];

/// The comments of a text in order, with their delimiters. One that is never closed is none.
pub fn find_all(tree: &Tree) -> Vec<Span> {
    let mut finder = Finder {
        text: tree.text(),
        missing: Vec::new(),
    };
    let mut comments: Vec<Span> = Vec::new();
    for at in memchr::memchr2_iter(b'{', b'<', tree.text().as_bytes()) {
        if comments.last().is_none_or(|last| last.end() <= at)
            && let Some(opener) = opener_at(tree.text(), at)
            && !is_quoted(tree, at)
            && let Some(end) = finder.end_of(opener)
        {
            comments.push(Span::new(at, end));
        }
    }
    comments
}

#[derive(Clone, Copy)]
struct Opener {
    end: usize,
    closer: Closer,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Closer {
    Signs(&'static str),
    /// `{% endcomment %}`, whose blanks may vary.
    EndTag,
}

struct Finder<'t> {
    text: &'t str,
    /// The closers that the rest of the text lacks. None is sought again, which keeps this linear.
    missing: Vec<Closer>,
}

impl Finder<'_> {
    fn end_of(&mut self, opener: Opener) -> Option<usize> {
        if self.missing.contains(&opener.closer) {
            return None;
        }
        let rest = Span::new(opener.end, self.text.len());
        let end = match opener.closer {
            Closer::Signs(signs) => end_of_signs(self.text, rest, signs),
            Closer::EndTag => end_of_end_tag(self.text, rest),
        };
        if end.is_none() {
            self.missing.push(opener.closer);
        }
        end
    }
}

fn opener_at(text: &str, at: usize) -> Option<Opener> {
    if let Some(tag) = templates::tag_at(text, at) {
        return (tag.name == "comment" && !tag.is_closer).then_some(Opener {
            end: tag.span.end(),
            closer: Closer::EndTag,
        });
    }
    let mut delimiters = DELIMITERS.into_iter();
    let (open, close) = delimiters.find(|(open, _)| text[at..].starts_with(open))?;
    // `{{#each}}` is a block of Handlebars.
    if open == "{#" && (text[..at].ends_with('{') || is_name_in_braces(&text[at + open.len()..])) {
        return None;
    }
    Some(Opener {
        end: at + open.len(),
        closer: Closer::Signs(close),
    })
}

/// Whether the text after a `{#` makes it an id, as in `{#fees .wide}`, or a block of Svelte.
fn is_name_in_braces(rest: &str) -> bool {
    rest.starts_with(|c: char| c.is_alphanumeric() || c == '_')
        && rest
            .find(['{', '}'])
            .is_some_and(|at| rest[at..].starts_with('}') && !rest[..at].ends_with('#'))
}

/// Whether the signs at `at` are shown or run as they are, or stand in a comment already.
fn is_quoted(tree: &Tree, at: usize) -> bool {
    let quotes = |kind| {
        matches!(
            kind,
            Kind::Code | Kind::Literal | Kind::Formula | Kind::Comment
        )
    };
    tree.enclosing(tree.leaf_at(at), quotes).is_some()
}

/// The end of the first closer in `rest`. The braces after a `*/` belong to it.
fn end_of_signs(text: &str, rest: Span, signs: &str) -> Option<usize> {
    let end = find(text, rest, signs)? + signs.len();
    let brace = run_end(text, end, |b| b == b' ' || b == b'-');
    match text.as_bytes()[brace..] {
        [b'}', b'}', ..] if signs == "*/" => Some(brace + 2),
        [b'}', ..] if signs == "*/" => Some(brace + 1),
        _ => Some(end),
    }
}

fn end_of_end_tag(text: &str, rest: Span) -> Option<usize> {
    memchr::memchr_iter(b'{', rest.of(text).as_bytes())
        .filter_map(|found| templates::tag_at(text, rest.start() + found))
        .find(|tag| tag.is_closer && tag.name == "comment")
        .map(|tag| tag.span.end())
}
