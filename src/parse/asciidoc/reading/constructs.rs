//! Recognises what prints something other than itself in running text.

use crate::parse::asciidoc::markup::{INLINE, closing_bracket};
use crate::parse::inline::{REACH, is_in_word};
use crate::parse::pieces::{address_end, entity, near, span_of, within};
use crate::parse::scan::{find, run_end};
use crate::reading::Style;
use crate::span::{Span, is_blank};
use crate::tree::Kind;

/// Other names before a colon are text, as they are to a processor without extensions.
const MACROS: [&str; 17] = [
    "anchor",
    "asciimath",
    "btn",
    "footnote",
    "footnoteref",
    "icon",
    "image",
    "indexterm",
    "indexterm2",
    "kbd",
    "latexmath",
    "link",
    "mailto",
    "menu",
    "pass",
    "stem",
    "xref",
];

const REPLACEMENTS: [(&str, &str); 9] = [
    ("(C)", "©"),
    ("(R)", "®"),
    ("(TM)", "™"),
    ("...", "…"),
    ("->", "→"),
    ("=>", "⇒"),
    ("<-", "←"),
    ("<=", "⇐"),
    ("`'", "’"),
];

pub enum Construct<'t> {
    /// Text that is shown as it is written.
    Raw(Span),
    /// Text that goes to the browser as it is.
    Html(Span),
    Styled(Option<Style>, Span),
    /// Text in curved quotation marks, which each take two bytes.
    Quoted([&'static str; 2]),
    Words(String),
    LineBreak,
    /// The use of an attribute.
    Value(&'t str),
    Reference(Span),
    IndexTerm(Span),
    Anchor,
    Address(Span),
    Macro(Macro<'t>),
}

/// The parts of `name:target[content]`. An address with a text is a `link`.
pub struct Macro<'t> {
    pub name: &'t str,
    pub target: &'t str,
    pub content: Span,
}

/// The construct that `rest` starts with, and its end.
pub fn recognise(text: &str, rest: Span) -> Option<(Construct<'_>, usize)> {
    let (source, start) = (rest.of(text), rest.start());
    let found = match source.as_bytes()[0] {
        b'\\' => return escaped(text, rest),
        b'&' => entity(text, rest).map(|(words, end)| (Construct::Words(words), end)),
        b'{' => link_with_text(text, rest).or_else(|| value(text, rest)),
        b'"' | b'\'' | b'`' => quoted(text, rest),
        b'+' if text[..start].ends_with(' ') && ends_line(text, start + 1) => {
            Some((Construct::LineBreak, start + 1))
        }
        b'+' if let Some((inner, end)) = enclosed(text, rest, "+++", "+++") => {
            Some((Construct::Html(inner), end))
        }
        b'+' => enclosed(text, rest, "++", "++").map(|(inner, end)| (Construct::Raw(inner), end)),
        b'^' | b'~' => raised_or_lowered(text, rest),
        b'(' => index_term(text, rest),
        b'<' => in_angle_brackets(text, rest),
        b'[' => in_brackets(text, rest),
        b'-' => dash(text, rest),
        b'a'..=b'z' => named_macro(text, rest)
            .or_else(|| link_with_text(text, rest))
            .or_else(|| address(text, rest)),
        _ => None,
    };
    found.or_else(|| pair(text, rest)).or_else(|| {
        let (signs, words) = REPLACEMENTS
            .iter()
            .find(|(signs, _)| source.starts_with(signs))?;
        Some((Construct::Words((*words).to_owned()), start + signs.len()))
    })
}

/// A backslash is dropped only before what would be markup.
fn escaped(text: &str, rest: Span) -> Option<(Construct<'_>, usize)> {
    let after = within(rest, 1, 0);
    let end = match after.of(text).as_bytes().first()? {
        b'\\' => return None,
        b'|' | b']' | b'\'' => after.start() + 1,
        b'-' if after.of(text).starts_with("-- ") => after.start() + 2,
        // The reader's search for a pair takes a backslash for a part of a word.
        &sign @ (b'*' | b'_' | b'`' | b'#' | b'+') => {
            let signs = run_end(near(text, after), 0, |b| b == sign);
            near(text, after)[signs..].find(char::from(sign))?;
            after.start() + signs
        }
        _ => recognise(text, after)?.1,
    };
    Some((Construct::Raw(Span::new(after.start(), end)), end))
}

/// What stands between two signs, and the end of the second.
fn enclosed(text: &str, rest: Span, open: &str, close: &str) -> Option<(Span, usize)> {
    rest.of(text).strip_prefix(open)?;
    let start = rest.start() + open.len();
    let end = find(text, Span::new(start, rest.end().min(start + REACH)), close)?;
    (end > start).then_some((Span::new(start, end), end + close.len()))
}

fn pair(text: &str, rest: Span) -> Option<(Construct<'_>, usize)> {
    let source = rest.of(text);
    if !source.starts_with(['`', '*', '_', '+', '#']) {
        return None;
    }
    // A passthrough in monospace may hold backticks.
    if source.starts_with("`+")
        && let Some((inner, end)) = enclosed(text, rest, "`+", "+`")
        && !inner.of(text).contains("` ")
    {
        let passthrough = Span::new(inner.start() - 1, inner.end() + 1);
        return Some((Construct::Styled(Some(Style::Code), passthrough), end));
    }
    let (delimiters, inner) = INLINE.pair_at(text, rest)?;
    let construct = match delimiters.kind {
        Kind::Literal if source.starts_with('+') => Construct::Raw(inner),
        Kind::Literal => Construct::Styled(Some(Style::Code), inner),
        Kind::Strong => Construct::Styled(Some(Style::Bold), inner),
        Kind::Emphasis => Construct::Styled(Some(Style::Italic), inner),
        _ => Construct::Styled(None, inner),
    };
    Some((construct, inner.end() + delimiters.close.len()))
}

fn quoted(text: &str, rest: Span) -> Option<(Construct<'_>, usize)> {
    let (signs, marks) = match rest.of(text).get(..2)? {
        "\"`" => (["\"`", "`\""], ["“", "”"]),
        "'`" => (["'`", "`'"], ["‘", "’"]),
        // The first AsciiDoc took TeX's way, and older documents keep it.
        "``" => (["``", "''"], ["“", "”"]),
        _ => return None,
    };
    let (inner, end) = enclosed(text, rest, signs[0], signs[1])?;
    let is_monospace = signs[0] == "``" && inner.of(text).contains("``");
    (!is_monospace).then_some((Construct::Quoted(marks), end))
}

fn raised_or_lowered(text: &str, rest: Span) -> Option<(Construct<'_>, usize)> {
    let sign = &rest.of(text)[..1];
    let (inner, end) = enclosed(text, rest, sign, sign)?;
    let style = if sign == "^" {
        Style::Raised
    } else {
        Style::Lowered
    };
    let is_one_word = !inner.of(text).bytes().any(|b| is_blank(b) || b == b'`');
    is_one_word.then_some((Construct::Styled(Some(style), inner), end))
}

/// Two hyphens are a dash between blanks, and between words.
fn dash(text: &str, rest: Span) -> Option<(Construct<'_>, usize)> {
    let after = rest.of(text).strip_prefix("--")?.chars().next()?;
    let before = text[..rest.start()].chars().next_back().unwrap_or(' ');
    let is_dash = before.is_whitespace() && after.is_whitespace()
        || before.is_alphanumeric() && after.is_alphanumeric();
    is_dash.then(|| (Construct::Words("—".to_owned()), rest.start() + 2))
}

fn index_term(text: &str, rest: Span) -> Option<(Construct<'_>, usize)> {
    if let Some((inner, end)) = enclosed(text, rest, "(((", ")))") {
        let end = run_end(&text[..rest.end()], end, |b| b == b')');
        return Some((Construct::IndexTerm(Span::new(inner.start(), end - 3)), end));
    }
    let (inner, end) = enclosed(text, rest, "((", "))")?;
    Some((Construct::Styled(None, inner), end))
}

/// A cross reference, or an address whose brackets are not shown.
fn in_angle_brackets(text: &str, rest: Span) -> Option<(Construct<'_>, usize)> {
    if let Some((inner, end)) = enclosed(text, rest, "<<", ">>") {
        let is_name = inner
            .of(text)
            .starts_with(|c: char| c.is_alphanumeric() || "_#/.:{".contains(c));
        return is_name.then_some((Construct::Reference(inner), end));
    }
    let end = address_end(text, within(rest, 1, 0))?;
    let address = Span::new(rest.start() + 1, end);
    text[end..rest.end()]
        .starts_with('>')
        .then_some((Construct::Address(address), end + 1))
}

/// An anchor, or a role such as `[.underline]` with the styled text after it.
fn in_brackets(text: &str, rest: Span) -> Option<(Construct<'_>, usize)> {
    if let Some((inner, end)) = enclosed(text, rest, "[[[", "]]]") {
        let label = inner.of(text).rsplit(',').next().unwrap_or_default();
        return Some((Construct::Words(format!("[{}]", label.trim())), end));
    }
    if let Some((inner, end)) = enclosed(text, rest, "[[", "]]") {
        let id = inner.of(text).split(',').next().unwrap_or_default();
        return (!id.contains([' ', '\n'])).then_some((Construct::Anchor, end));
    }
    let source = near(text, rest);
    let close = run_end(source, 1, |b| !b"[]\n".contains(&b));
    let follows_word = is_in_word(text[..rest.start()].chars().next_back());
    let is_doubled = source[close..].starts_with("]##") || source[close..].starts_with("]**");
    if close == 1 || !source[close..].starts_with(']') || follows_word && !is_doubled {
        return None;
    }
    let (construct, end) = pair(text, within(rest, close + 1, 0))?;
    let style = match &source[1..close] {
        role if role.contains("underline") => Some(Style::Underlined),
        role if role.contains("line-through") => Some(Style::Struck),
        _ => None,
    };
    match construct {
        Construct::Styled(own, inner) => Some((Construct::Styled(own.or(style), inner), end)),
        other => Some((other, end)),
    }
}

pub fn value(text: &str, rest: Span) -> Option<(Construct<'_>, usize)> {
    let source = near(text, rest);
    let end = run_end(source, 1, |b| {
        b.is_ascii_alphanumeric() || b"-_".contains(&b)
    });
    let is_name = end > 1 && source[end..].starts_with('}');
    is_name.then(|| (Construct::Value(&source[1..end]), rest.start() + end + 1))
}

fn address(text: &str, rest: Span) -> Option<(Construct<'_>, usize)> {
    let end = address_end(text, rest)?;
    Some((Construct::Address(Span::new(rest.start(), end)), end))
}

fn named_macro(text: &str, rest: Span) -> Option<(Construct<'_>, usize)> {
    let source = near(text, rest);
    let length = run_end(source, 0, |b| b.is_ascii_alphanumeric());
    let target = source[length..].strip_prefix(':')?;
    let name = MACROS.into_iter().find(|&name| name == &source[..length])?;
    let start = span_of(text, target).start();
    with_content(text, name, Span::new(start, rest.end()))
}

/// `https://host[text]`, or `{address}/path[text]`.
fn link_with_text(text: &str, rest: Span) -> Option<(Construct<'_>, usize)> {
    let source = rest.of(text);
    let has_scheme = ["https://", "http://", "ftp://", "irc://"]
        .iter()
        .any(|s| source.starts_with(s));
    if !has_scheme && (!source.starts_with('{') || value(text, rest).is_none()) {
        return None;
    }
    with_content(text, "link", rest)
}

/// A macro whose target starts `rest`.
fn with_content<'t>(text: &'t str, name: &'t str, rest: Span) -> Option<(Construct<'t>, usize)> {
    let source = near(text, rest);
    let may_have_spaces = matches!(name, "image" | "menu") && !source.starts_with(' ');
    let length = run_end(source, 0, |b| {
        b != b'[' && (!is_blank(b) || may_have_spaces && b == b' ')
    });
    source[length..].strip_prefix('[')?;
    let start = rest.start() + length + 1;
    let close = closing_bracket(text, Span::new(start, rest.end().min(start + REACH)))?;
    let found = Macro {
        name,
        target: &source[..length],
        content: Span::new(start, close),
    };
    Some((Construct::Macro(found), close + 1))
}

/// Whether only spaces stand between an offset and a line end.
fn ends_line(text: &str, at: usize) -> bool {
    text[run_end(text, at, |byte| byte == b' ')..].starts_with(['\r', '\n'])
}
