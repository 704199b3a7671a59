//! A blame for the terminal, and as JSON. Its page is in `page/blame.rs`.

use std::collections::BTreeMap;

use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::rows::{Look, Snippet, wrapped};
use super::style::{self, painted};
use super::{Options, escape, json};
use crate::blame::{Attributed, Blame, is_margin};
use crate::span::Span;
use crate::tree::{Kind, excerpt};

/// As many digits as `git blame` shows in most repositories.
const ID_DIGITS: usize = 8;
/// A longer name is cut, to leave room for the text.
const AUTHOR_CHARS: usize = 20;
/// In a narrower column the text is left for the terminal to wrap.
const NARROWEST_TEXT: usize = 24;

/// A row for each sentence, with the last commit that changed its wording.
pub fn rows(blame: &Blame, options: &Options) -> String {
    let tree = &blame.document.tree;
    let palette = options.palette.as_ref();
    let authors = Vec::from_iter(
        blame
            .origins
            .iter()
            .map(|own| escape::line(&excerpt(&own.author, AUTHOR_CHARS))),
    );
    let shown = blame
        .sentences
        .iter()
        .map(|own| authors[own.origin].width());
    let author_width = shown.max().unwrap_or_default();
    let line_of = |sentence: &Attributed| tree.line_at(sentence.span.start()) + 1;
    let line_width = blame
        .sentences
        .last()
        .map_or(0, |last| line_of(last).to_string().len());
    let mut out = String::new();
    for sentence in &blame.sentences {
        let (origin, author) = (&blame.origins[sentence.origin], &authors[sentence.origin]);
        // As in git, a caret takes the place of one digit.
        let caret = if origin.is_boundary { "^" } else { "" };
        let id = &format!("{caret}{}", origin.id)[..ID_DIGITS];
        let padding = " ".repeat(author_width - author.width());
        let facts = format!(
            "({author}{padding} {:10} {:line_width$})",
            origin.day(),
            line_of(sentence)
        );
        out += &format!("{} {facts} ", painted(palette, |own| &own.commit, id));
        let margin = id.len() + facts.width() + 2;
        let snippets = snippets(blame, sentence);
        let lines = match options.width.saturating_sub(margin) {
            room @ NARROWEST_TEXT.. if options.terminal => wrapped(&snippets, room),
            _ => vec![snippets],
        };
        for (index, line) in lines.iter().enumerate() {
            out += &" ".repeat(if index == 0 { 0 } else { margin });
            style::push_snippets(&mut out, line, palette);
            out.push('\n');
        }
    }
    out
}

/// A sentence on one line. If it has words from before its commit, that commit's own stand out.
fn snippets(blame: &Blame, sentence: &Attributed) -> Vec<Snippet> {
    let tree = &blame.document.tree;
    let text = tree.text();
    let words = Vec::from_iter(blame.words_in(sentence.span));
    let has_others = words.iter().any(|word| word.origin != sentence.origin);
    let mut snippets = Vec::new();
    let mut at = sentence.span.start();
    // A line of code keeps its indentation.
    let margin = Span::new(tree.start_of_line(at), at);
    if tree[tree.leaf_at(at)].kind == Kind::Verbatim && margin.is_blank(text) {
        at = margin.start();
    }
    for word in words
        .iter()
        .filter(|word| has_others && word.origin == sentence.origin)
    {
        snippets.push(snippet(
            blame,
            Span::new(at, word.span.start()),
            Look::Plain,
        ));
        snippets.push(snippet(blame, word.span, Look::Inserted));
        at = word.span.end();
    }
    snippets.push(snippet(
        blame,
        Span::new(at, sentence.span.end()),
        Look::Plain,
    ));
    snippets
}

/// Some text, with a space for each line end and the margin after it.
fn snippet(blame: &Blame, span: Span, look: Look) -> Snippet {
    let tree = &blame.document.tree;
    let mut plain = String::new();
    for leaf in tree.leaves_in(span) {
        let part = tree[leaf].span.clip(span);
        let mut at = part.start();
        for line in part.of(tree.text()).split_inclusive('\n') {
            if is_margin(tree, leaf, at) {
                plain.extend(line.matches(char::is_whitespace));
            } else if !tree.is_quiet(part) {
                plain += line;
            }
            at += line.len();
        }
    }
    let mut shown = String::new();
    for (index, mut line) in plain.split(['\n', '\r']).enumerate() {
        if index > 0 {
            shown.truncate(shown.trim_ascii_end().len());
            shown.push(' ');
            line = line.trim_ascii_start();
        }
        escape::push(&mut shown, line, escape::Reveal::Controls);
    }
    Snippet::new(shown, look, None)
}

#[derive(Serialize)]
struct Envelope<'b> {
    schema: u32,
    spans: Vec<SpanEntry<'b>>,
    commits: BTreeMap<&'b str, CommitEntry<'b>>,
    /// What the ranges count in, for a container.
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<&'b str>,
}

#[derive(Serialize)]
struct SpanEntry<'b> {
    range: [usize; 2],
    commit: &'b str,
}

#[derive(Serialize)]
struct CommitEntry<'b> {
    author: &'b str,
    date: &'b str,
    subject: &'b str,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    boundary: bool,
}

/// One line of JSON, with offsets into the file as it is stored.
pub fn json(blame: &Blame) -> Vec<u8> {
    let document = &blame.document;
    let mut envelope = Envelope {
        schema: json::SCHEMA,
        spans: Vec::new(),
        commits: Default::default(),
        text: document.extras.as_ref().map(|_| document.tree.text()),
    };
    for token in &blame.tokens {
        let (span, origin) = (
            document.stored_span(token.span),
            &blame.origins[token.origin],
        );
        envelope.spans.push(SpanEntry {
            range: [span.start(), span.end()],
            commit: &origin.id,
        });
        if origin.is_committed() {
            envelope.commits.entry(&origin.id).or_insert(CommitEntry {
                author: &origin.author,
                date: &origin.date,
                subject: &origin.subject,
                boundary: origin.is_boundary,
            });
        }
    }
    json::line(&envelope)
}
