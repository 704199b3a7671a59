//! MDX's additions to Markdown: tags of components, and imports and exports.

use crate::parse::scan::{Line, run_end};
use crate::parse::tags::{Attribute, Lexeme, LexemeKind, MAX_ATTRIBUTES};
use crate::span::{Span, is_blank};

/// A longer tag is text.
const REACH: usize = 2000;

/// The tag of a component, such as `<Tabs values={[1, 2]}>`, that starts at `at`.
pub fn tag_at(text: &str, at: usize) -> Option<(Lexeme, Vec<Attribute>)> {
    let text = &text[..text.floor_char_boundary(at + REACH)];
    let is_end = text[at..].strip_prefix('<')?.starts_with('/');
    let start = at + 1 + usize::from(is_end);
    let inner = Span::new(
        start,
        run_end(text, start, |b| b.is_ascii_alphanumeric() || b == b'.'),
    );
    // A name in capitals alone is HTML as it used to be written.
    let name = inner.of(text);
    if !name.starts_with(char::is_uppercase) || !name.contains(char::is_lowercase) {
        return None;
    }
    let mut attributes = Vec::new();
    let mut next = run_end(text, inner.end(), is_blank);
    while !text[next..].starts_with(['/', '>']) && attributes.len() < MAX_ATTRIBUTES {
        let attribute = attribute_at(text, next)?;
        next = run_end(text, attribute.span.end(), is_blank);
        attributes.push(attribute);
    }
    let (kind, end) = match text.as_bytes()[next..] {
        [b'>', ..] if is_end => (LexemeKind::EndTag, next + 1),
        [b'>', ..] => (LexemeKind::StartTag, next + 1),
        [b'/', b'>', ..] if !is_end => (LexemeKind::EmptyTag, next + 2),
        _ => return None,
    };
    let span = Span::new(at, end);
    Some((Lexeme { kind, span, inner }, attributes))
}

/// Whether a line starts an `import` or an `export`, and not a sentence with that word.
pub fn starts_module_code(line: Line<'_>) -> bool {
    let second = line.text.split(' ').nth(1).unwrap_or_default();
    match line.text.split(' ').next() {
        _ if line.is_indented() => false,
        Some("import") => {
            second.starts_with(['{', '*', '"', '\''])
                || line.text.contains(" from \"")
                || line.text.contains(" from '")
        }
        Some("export") => {
            second.starts_with(['{', '*'])
                || ["const", "let", "var", "default", "function", "async"].contains(&second)
        }
        _ => false,
    }
}

fn attribute_at(text: &str, start: usize) -> Option<Attribute> {
    let name_end = match text.as_bytes().get(start)? {
        b'{' => expression_end(text, start)?,
        _ => run_end(text, start, |b| {
            b.is_ascii_alphanumeric() || b"-_:".contains(&b)
        }),
    };
    let name = Span::new(start, name_end);
    let (value, end) = match text.as_bytes()[name_end..] {
        _ if name.is_empty() => return None,
        [b'=', b'{', ..] => {
            let end = expression_end(text, name_end + 1)?;
            (Some(Span::new(name_end + 1, end)), end)
        }
        [b'=', quote @ (b'"' | b'\''), ..] => {
            let close = name_end + 2 + text[name_end + 2..].find(char::from(quote))?;
            (Some(Span::new(name_end + 2, close)), close + 1)
        }
        _ => (None, name_end),
    };
    let span = Span::new(start, end);
    Some(Attribute { span, name, value })
}

/// The end of the braces that open at `at`.
fn expression_end(text: &str, at: usize) -> Option<usize> {
    let mut depth = 0;
    let length = text[at..].bytes().position(|b| {
        depth += i32::from(b == b'{') - i32::from(b == b'}');
        depth == 0
    })?;
    Some(at + length + 1)
}
