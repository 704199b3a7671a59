//! Reads single nodes of the grammar: tags with their attributes, comments and the doctype.
//!
//! The grammar is looser than HTML in places, and knows no templates. Each function here returns
//! `None` for a node that it has misread.

use tree_sitter::{Language, Node, TreeCursor};

use crate::parse::tags::{self, Attribute, Lexeme, LexemeKind};
use crate::span::{Span, is_blank};

/// The kinds of node that the grammar has, as far as they differ here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    Element,
    StartTag,
    SelfClosingTag,
    EndTag,
    Attribute,
    QuotedValue,
    Text,
    RawText,
    Comment,
    Doctype,
    /// An error, a stray end tag, or a token such as `=`.
    Other,
}

/// The symbol for each of the grammar's numbers, which saves comparing names at every node.
pub struct SymbolTable(Vec<Symbol>);

impl SymbolTable {
    pub fn new(language: &Language) -> SymbolTable {
        let ids = 0..language.node_kind_count() as u16;
        let symbols = ids.map(|id| match language.node_kind_for_id(id) {
            _ if !language.node_kind_is_named(id) => Symbol::Other,
            Some("element" | "script_element" | "style_element") => Symbol::Element,
            Some("start_tag") => Symbol::StartTag,
            Some("self_closing_tag") => Symbol::SelfClosingTag,
            Some("end_tag") => Symbol::EndTag,
            Some("attribute") => Symbol::Attribute,
            Some("quoted_attribute_value") => Symbol::QuotedValue,
            Some("text" | "entity") => Symbol::Text,
            Some("raw_text") => Symbol::RawText,
            Some("comment") => Symbol::Comment,
            Some("doctype") => Symbol::Doctype,
            _ => Symbol::Other,
        });
        SymbolTable(symbols.collect())
    }

    pub fn of(&self, node: Node<'_>) -> Symbol {
        let symbol = self.0.get(usize::from(node.kind_id()));
        symbol.copied().unwrap_or(Symbol::Other)
    }
}

/// Reads the start tag at the cursor, and appends its attributes. The cursor ends where it began.
pub fn start_tag(
    cursor: &mut TreeCursor<'_>,
    symbols: &SymbolTable,
    text: &str,
    attributes: &mut Vec<Attribute>,
) -> Option<Lexeme> {
    let node = cursor.node();
    let kind = match symbols.of(node) {
        Symbol::StartTag => LexemeKind::StartTag,
        Symbol::SelfClosingTag => LexemeKind::EmptyTag,
        _ => return None,
    };
    let span = span_of(node);
    if node.has_error() || holds_template(text, span) || !cursor.goto_first_child() {
        return None;
    }
    let name = name_and_attributes(cursor, symbols, attributes);
    cursor.goto_parent();
    let inner = name?;
    // The grammar takes `< b>` and `<3>` for tags, and reads `<a_b>` as `<a _b>`.
    let bytes = text.as_bytes();
    let is_name = inner.start() == span.start() + 1
        && bytes[inner.start()].is_ascii_alphabetic()
        && (inner.end() + 1 == span.end()
            || is_blank(bytes[inner.end()])
            || bytes[inner.end()] == b'/');
    is_name.then_some(Lexeme { kind, span, inner })
}

/// The span of an end tag for an element whose name is `name_length` bytes long.
pub fn end_tag(node: Node<'_>, text: &str, name_length: usize) -> Option<Span> {
    let span = span_of(node);
    let after_name = Span::new(span.start() + "</".len() + name_length, span.end() - 1);
    (!node.has_error() && after_name.end() < span.end() && after_name.is_blank(text))
        .then_some(span)
}

pub fn comment(node: Node<'_>) -> Lexeme {
    let span = span_of(node);
    let inner = Span::new(span.start() + "<!--".len(), span.end() - "-->".len());
    Lexeme {
        kind: LexemeKind::Comment,
        span,
        inner,
    }
}

/// Reads a doctype. The grammar does not know the internal subset that `[` opens.
pub fn doctype(node: Node<'_>, text: &str) -> Option<Lexeme> {
    let span = span_of(node);
    let inner = Span::new(span.start() + "<!".len(), span.end() - 1);
    let is_sound = !node.has_error() && !text.get(inner.range())?.contains(['<', '[']);
    is_sound.then_some(Lexeme {
        kind: LexemeKind::Declaration,
        span,
        inner,
    })
}

/// Whether the grammar found the end of raw text. It misses the end tag in `<</script>`.
pub fn is_whole_raw_text(node: Node<'_>, text: &str) -> bool {
    let raw = &text.as_bytes()[node.byte_range()];
    !memchr::memmem::find_iter(raw, "</").any(|at| {
        let rest = &raw[at + 2..];
        ["script", "style"].iter().any(|name| {
            rest.get(..name.len())
                .is_some_and(|found| found.eq_ignore_ascii_case(name.as_bytes()))
        })
    })
}

/// Reads the children of a start tag from its `<` on, and returns its name.
fn name_and_attributes(
    cursor: &mut TreeCursor<'_>,
    symbols: &SymbolTable,
    attributes: &mut Vec<Attribute>,
) -> Option<Span> {
    cursor.goto_next_sibling();
    let name = span_of(cursor.node());
    let earlier = attributes.len();
    while cursor.goto_next_sibling() {
        let node = cursor.node();
        match symbols.of(node) {
            Symbol::Attribute => attributes.push(attribute(cursor, symbols)?),
            Symbol::Comment => return None,
            _ => {}
        }
    }
    (attributes.len() - earlier <= tags::MAX_ATTRIBUTES).then_some(name)
}

/// Reads the attribute at the cursor, which is a name, or a name, `=` and a value.
fn attribute(cursor: &mut TreeCursor<'_>, symbols: &SymbolTable) -> Option<Attribute> {
    let whole = cursor.node();
    let span = span_of(whole);
    match whole.child_count() {
        1 => {
            return Some(Attribute {
                span,
                name: span,
                value: None,
            });
        }
        3 => {}
        _ => return None,
    }
    cursor.goto_first_child();
    let name = span_of(cursor.node());
    cursor.goto_next_sibling();
    cursor.goto_next_sibling();
    let value = cursor.node();
    cursor.goto_parent();
    // The grammar leaves the blanks at the start of a quoted value out of it, so go by the quotes.
    let quotes = usize::from(symbols.of(value) == Symbol::QuotedValue);
    let value = Span::new(value.start_byte() + quotes, span.end() - quotes);
    Some(Attribute {
        span,
        name,
        value: Some(value),
    })
}

/// Whether a template expression starts within `span`.
fn holds_template(text: &str, span: Span) -> bool {
    memchr::memchr_iter(b'{', &text.as_bytes()[span.range()])
        .any(|at| tags::template_end(text, span.start() + at).is_some())
}

fn span_of(node: Node<'_>) -> Span {
    node.byte_range().into()
}
