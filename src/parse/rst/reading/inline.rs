//! How running text reads: emphasis, roles, links, substitutions and the marks of footnotes.

use super::Rst;
use super::names::Substitute;
use crate::parse::inline::is_in_word;
use crate::parse::pieces::{self, address_end, near, pieces, readable, span_of, within};
use crate::parse::rst::markup::{BACKTICKS, INLINE, role_length};
use crate::parse::scan::run_end;
use crate::reading::{Content, Style, Walk};
use crate::span::{Span, is_blank};
use crate::tree::Kind;

enum Construct<'t> {
    /// A backslash, and the character that it quotes.
    Escape,
    Styled(Style, Span),
    Substitution(Span),
    /// Text in backticks, with its role, which may be empty.
    Interpreted(&'t str, Span),
    /// A name, or `text <address>`, that one or two underscores follow.
    Reference(Span),
    /// `` _`text` ``, which links can lead to.
    Target(Span),
    NoteMark(&'t str),
    Address,
}

impl Rst<'_, '_> {
    /// Reads running text. Its markup does not nest.
    pub(super) fn inline(&mut self, span: Span) {
        let text = self.text;
        for piece in pieces(text, span, |rest| recognise(text, rest)) {
            let span = piece.span;
            match piece.construct {
                None => self.scribe.source(span),
                Some(Construct::Escape) => self.plain(span),
                Some(Construct::Styled(Style::Code, inner)) => {
                    self.styled(Style::Code, |walk| walk.scribe.source(inner))
                }
                Some(Construct::Styled(style, inner)) => self.plain_in(style, inner),
                Some(Construct::Substitution(name)) => self.substitution(span, name.of(text)),
                Some(Construct::Interpreted(role, inner)) => self.interpreted(span, role, inner),
                Some(Construct::Reference(inner)) => self.reference(span, inner),
                Some(Construct::Target(inner)) => self.plain(inner),
                Some(Construct::NoteMark(label)) => self.note_mark(span, label),
                Some(Construct::Address) => pieces::address(self, span),
            }
        }
    }

    /// Adds text without its backslashes. A quoted blank prints nothing.
    fn plain(&mut self, span: Span) {
        let text = self.text;
        for piece in pieces(text, span, |rest| Some(((), escape_end(text, rest)?))) {
            let quoted = within(piece.span, 1, 0);
            match piece.construct {
                None => self.scribe.source(piece.span),
                Some(()) if quoted.is_blank(text) => {}
                Some(()) => self.scribe.source(quoted),
            }
        }
    }

    fn plain_in(&mut self, style: Style, span: Span) {
        self.styled(style, |walk| walk.plain(span));
    }

    fn note_mark(&mut self, span: Span, label: &str) {
        let label = self.names.mark_label(label);
        self.scribe.atom(span, Content::NoteMark(label));
    }

    fn substitution(&mut self, span: Span, name: &str) {
        let target = self.target_of(span, name);
        self.linked(target, |walk| match walk.names.substitute(name) {
            Some(Substitute::Words(words)) => walk.placeholder(span, words),
            Some(Substitute::Characters(words)) => walk.scribe.words(span, words),
            Some(Substitute::Image(image)) => walk.scribe.atom(span, Content::Image(image)),
            None => walk.placeholder(span, readable(name)),
        });
    }

    /// Where a construct leads, by the underscores at its end.
    fn target_of(&mut self, span: Span, name: &str) -> Option<String> {
        match span.of(self.text).as_bytes() {
            [.., b'_', b'_'] => self.names.next_anonymous(),
            [.., b'_'] => Some(self.names.address(name)),
            _ => None,
        }
    }

    fn reference(&mut self, span: Span, inner: Span) {
        let (title, target) = match titled(self.text, inner) {
            Some((title, address)) => {
                let source = address.of(self.text);
                let target = match source.strip_suffix('_').filter(|_| !source.contains('/')) {
                    Some(name) => self.names.address(name.trim_matches('`')),
                    None => source.split_whitespace().collect(),
                };
                (if title.is_empty() { address } else { title }, Some(target))
            }
            None => (inner, self.target_of(span, inner.of(self.text))),
        };
        self.linked(target, |walk| walk.plain(title));
    }

    fn interpreted(&mut self, span: Span, role: &str, inner: Span) {
        let text = self.text;
        // Sphinx puts a domain before the name, as in `py:func`.
        match role
            .trim_matches(':')
            .rsplit(':')
            .next()
            .unwrap_or_default()
        {
            "" | "emphasis" | "title" | "title-reference" | "t" | "dfn" | "manpage" => {
                self.plain_in(Style::Italic, inner)
            }
            "strong" | "command" | "program" | "guilabel" => self.plain_in(Style::Bold, inner),
            "sub" | "subscript" => self.plain_in(Style::Lowered, inner),
            "sup" | "superscript" => self.plain_in(Style::Raised, inner),
            "code" | "literal" | "file" | "samp" | "kbd" | "regexp" => {
                self.plain_in(Style::Code, inner)
            }
            "math" => pieces::formula(self, span, inner.of(text), false),
            "menuselection" => self.styled(Style::Bold, |walk| walk.menu(inner)),
            role => self.cross_reference(span, role, inner),
        }
    }

    fn menu(&mut self, path: Span) {
        let mut start = path.start();
        for (at, arrow) in path.of(self.text).match_indices("-->") {
            let arrow = Span::new(at, at + arrow.len()).after(path.start());
            self.plain(Span::new(start, arrow.start()));
            self.scribe.words(arrow, "‣");
            start = arrow.end();
        }
        self.plain(Span::new(start, path.end()));
    }

    /// Reads a role that names something, and may give the text to show for it.
    fn cross_reference(&mut self, span: Span, role: &str, inner: Span) {
        let text = self.text;
        let titled = titled(text, inner).filter(|(title, _)| !title.is_empty());
        let name = titled.map_or(inner, |(_, name)| name).of(text);
        let name = name.trim_start_matches(['~', '!', '.']);
        let (number, fragment) = name.split_at(name.find('#').unwrap_or(name.len()));
        let target = match role {
            "pep" => format!("https://peps.python.org/pep-{number:0>4}/{fragment}"),
            "rfc" => format!("https://www.rfc-editor.org/rfc/rfc{number}{fragment}"),
            _ => format!("#{}", name.split_whitespace().collect::<Vec<_>>().join(" ")),
        };
        let is_code = names_code(role);
        let is_link = titled.is_some() || matches!(role, "pep" | "rfc" | "ref" | "doc" | "term");
        self.linked(is_link.then_some(target), |walk| match (role, titled) {
            (_, Some((title, _))) if is_code => walk.plain_in(Style::Code, title),
            (_, Some((title, _))) => walk.plain(title),
            ("pep" | "rfc", _) => {
                let opener = Span::new(span.start(), inner.start());
                walk.scribe
                    .words(opener, format!("{} ", role.to_uppercase()));
                walk.scribe.source(span_of(text, number));
            }
            ("ref" | "doc" | "numref" | "eq" | "cite" | "p" | "footcite", _) => {
                let title = walk.names.title(name);
                walk.placeholder(
                    span,
                    title.unwrap_or(readable(name.trim_start_matches('/'))),
                )
            }
            _ if is_code => {
                let last = name
                    .rsplit('.')
                    .next()
                    .filter(|_| inner.of(text).starts_with('~'));
                walk.plain_in(Style::Code, span_of(text, last.unwrap_or(name)));
                if matches!(role, "func" | "meth") && !name.ends_with(')') {
                    let closer = Span::new(inner.end(), span.end());
                    walk.styled(Style::Code, |walk| walk.scribe.words(closer, "()"));
                }
            }
            _ => walk.plain(inner),
        });
    }
}

fn names_code(role: &str) -> bool {
    const ROLES: [&str; 21] = [
        "any", "attr", "class", "confval", "const", "data", "download", "envvar", "exc", "expr",
        "func", "keyword", "macro", "member", "meth", "mod", "obj", "option", "struct", "type",
        "var",
    ];
    ROLES.contains(&role)
}

/// The two parts of `text <target>`.
fn titled(text: &str, inner: Span) -> Option<(Span, Span)> {
    let (title, target) = inner.of(text).strip_suffix('>')?.rsplit_once('<')?;
    let is_parted = title.bytes().next_back().is_none_or(is_blank);
    is_parted.then(|| (span_of(text, title.trim_end()), span_of(text, target)))
}

fn escape_end(text: &str, rest: Span) -> Option<usize> {
    let quoted = rest.of(text).strip_prefix('\\')?.chars().next();
    Some(rest.start() + 1 + quoted.map_or(0, char::len_utf8))
}

fn recognise(text: &str, rest: Span) -> Option<(Construct<'_>, usize)> {
    let source = rest.of(text);
    match source.as_bytes()[0] {
        b'\\' => Some((Construct::Escape, escape_end(text, rest)?)),
        b'*' | b'|' => pair(text, rest),
        b'`' => pair(text, rest).or_else(|| interpreted(text, rest)),
        b':' => interpreted(text, rest),
        b'_' if source.starts_with("_`") && !follows_word(text, rest) => {
            let inner = BACKTICKS.content_in(text, within(rest, 1, 0))?;
            Some((Construct::Target(inner), inner.end() + 1))
        }
        b'[' => {
            let source = near(text, rest);
            let end = run_end(source, 1, |b| {
                b.is_ascii_alphanumeric() || b"#*-_.".contains(&b)
            });
            let is_mark = end > 1 && source[end..].starts_with("]_") && !follows_word(text, rest);
            is_mark.then(|| (Construct::NoteMark(&source[1..end]), rest.start() + end + 2))
        }
        _ if let Some(end) = address_end(text, rest) => Some((Construct::Address, end)),
        _ => simple_reference(text, rest),
    }
}

/// Whether `rest` follows a word. The blank after a backslash parts the two.
fn follows_word(text: &str, rest: Span) -> bool {
    is_in_word(text[..rest.start()].chars().next_back())
}

fn pair(text: &str, rest: Span) -> Option<(Construct<'_>, usize)> {
    let (delimiters, inner) = INLINE.pair_at(text, rest)?;
    // A sign between quotes or brackets, as in `"*"`, opens nothing.
    let around = (
        text[..rest.start()].bytes().next_back(),
        text.as_bytes()[inner.start()],
    );
    if matches!(
        around,
        (Some(b'"'), b'"') | (Some(b'\''), b'\'') | (Some(b'('), b')')
    ) {
        return None;
    }
    let end = inner.end() + delimiters.close.len();
    Some(match delimiters.kind {
        Kind::Literal => {
            // Further backticks at the end belong to the content.
            let end = run_end(&text[..rest.end()], end, |b| b == b'`');
            (
                Construct::Styled(Style::Code, Span::new(inner.start(), end - 2)),
                end,
            )
        }
        Kind::Strong => (Construct::Styled(Style::Bold, inner), end),
        Kind::Emphasis => (Construct::Styled(Style::Italic, inner), end),
        _ => (
            Construct::Substitution(inner),
            run_end(&text[..rest.end()], end, |b| b == b'_'),
        ),
    })
}

/// Text in backticks, with a role before or after it, or with underscores after it.
fn interpreted(text: &str, rest: Span) -> Option<(Construct<'_>, usize)> {
    let role = &rest.of(text)[..role_length(rest.of(text))?];
    let inner = BACKTICKS.content_in(text, within(rest, role.len(), 0))?;
    let (text, end) = (&text[..rest.end()], inner.end() + 1);
    if !role.is_empty() {
        return Some((Construct::Interpreted(role, inner), end));
    }
    if text[end..].starts_with('_') {
        return Some((
            Construct::Reference(inner),
            run_end(text, end, |b| b == b'_'),
        ));
    }
    let after = near(text, Span::new(end, rest.end()));
    let role = match &after[..run_end(after, 0, |b| {
        b.is_ascii_alphanumeric() || b":-".contains(&b)
    })] {
        role if role.len() > 2 && role.starts_with(':') && role.ends_with(':') => role,
        _ => "",
    };
    Some((Construct::Interpreted(role, inner), end + role.len()))
}

/// A name such as `tides_`: words with single signs between them, and underscores at the end.
fn simple_reference(text: &str, rest: Span) -> Option<(Construct<'_>, usize)> {
    let source = near(text, rest);
    let before = text[..rest.start()].chars().next_back();
    let may_start = before.is_none_or(|c| c.is_whitespace() || "([{<\"'/:“‘—".contains(c));
    if !may_start || !source.starts_with(char::is_alphanumeric) {
        return None;
    }
    let length = source.find(|c: char| !c.is_alphanumeric() && !"-_.+".contains(c));
    let word = source[..length.unwrap_or(source.len())].trim_end_matches(['.', '-']);
    let name = word.strip_suffix("__").or(word.strip_suffix('_'))?;
    let is_name = name.ends_with(char::is_alphanumeric) && !name.contains("__");
    let is_ended = !source[word.len()..].starts_with(['*', '=', '(', '{', '[', '`', '<', '$']);
    (is_name && is_ended).then(|| {
        (
            Construct::Reference(span_of(text, name)),
            rest.start() + word.len(),
        )
    })
}
